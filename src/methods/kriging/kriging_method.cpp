#include "methods/kriging/kriging_method.hpp"

#include <cmath>

#include "surrogate/fit_options.hpp"

namespace rareprob {

KrigingMethod::KrigingMethod(const Task &task, const Options &options)
    : rules_(task, options),
      surrogate_calls_(options.count("surrogate_calls")),
      caution_(options.real("caution")),
      design_(rules_) {}

OptionTable KrigingMethod::options(double usual_caution, const OptionTable &own) {
    OptionTable table = DesignRules::options();
    table.push_back(real_option("caution", usual_caution, 1, 100,
                                "multiplies the surrogate's sd, which a real model often exceeds"));
    table.push_back(
        integer_option("surrogate_calls", 300'000, 1000, 1'000'000'000,
                       "the most predictions that the last run of one integral on the surrogate takes"));
    table.insert(table.end(), own.begin(), own.end());
    return table;
}

std::vector<ResultSpec> KrigingMethod::results(const std::vector<ResultSpec> &own) {
    using enum ValueType;
    std::vector<ResultSpec> table{
        {"design_runs", integer, "0 or more", "the runs in the design so far, added evaluations included"},
        {"ranges_row_size", integer, "1", "the length of a row of the option ranges"},
        {"validated", integer, "0 or 1",
         "1 if the design can test the surrogate, and it passed leave-one-out validation"},
        {"loo_outliers", integer, "0 or more", "the standardised leave-one-out residuals beyond 3"},
        {"loo_largest", real, "0 or more",
         "the size of the largest of those residuals; NaN with no surrogate"},
        {"loo_limit", real, "0 or more", "the largest that passes validation; NaN with no surrogate"}};
    table.insert(table.end(), own.begin(), own.end());
    return table;
}

Value KrigingMethod::shared_result(std::string_view name) const {
    const Validation &validation = verdict_.validation;
    if (name == "design_runs") return count_value(design_.size());
    if (name == "ranges_row_size") return count_value(1);
    if (name == "validated") return count_value(verdict_.is_validated() ? 1 : 0);
    if (name == "loo_outliers") return count_value(validation.beyond_three);
    if (validation.count == 0) return not_a_number;
    return name == "loo_largest" ? validation.largest : validation.limit();
}

void KrigingMethod::add_evaluations(const Answers &added) {
    if (!takes_more_runs()) {
        late_ += added.scores.size();
        return;
    }
    if (design_.size() + added.scores.size() > limits::kriging_points) {
        fail(RAREPROB_ERROR_LIMIT, "count is ", added.scores.size(), " and the design has ", design_.size(),
             " runs, past the limit of ", limits::kriging_points,
             " for kriging; give fewer, those nearest the threshold first. Nothing was added.");
    }
    Design design = design_;
    design.add_foreign(added);
    repeats_ += added.scores.size() + design_.distinct_size() - design.distinct_size();
    design_ = std::move(design);
    added_ += added.scores.size();
}

std::size_t KrigingMethod::design_goal(const Settings &settings, double share, std::size_t usual_most) const {
    const std::size_t affordable = design_.size() + settings.affordable(limits::kriging_points);
    if (rules_.given_size > 0) return std::min(rules_.given_size, affordable);
    const std::size_t at_hand = added_ - repeats_;
    const double all_runs = static_cast<double>(at_hand) + static_cast<double>(settings.max_calls);
    const double largest_share = (1 + share) / 2;  // must leave calls for the draws
    const auto fewest = static_cast<double>(rules_.chooser.fewest_points());
    const double wanted = std::max(std::min(share * all_runs, static_cast<double>(usual_most)),
                                   fewest <= largest_share * all_runs ? fewest : 0);
    const std::size_t calls = room_under(static_cast<std::size_t>(wanted), at_hand);
    const std::size_t rounded = settings.in_whole_batches(calls);
    const bool fits = share == 1 || static_cast<double>(at_hand + rounded) <= largest_share * all_runs;
    return std::min({added_ + (fits ? rounded : calls), affordable, limits::kriging_points});
}

std::string KrigingMethod::design_account() const {
    std::string account = concat("The design has ", design_.size() - added_,
                                 rules_.is_adaptive ? " adaptive" : " space-filling", " runs",
                                 added_ > 0 ? concat(" and ", added_, " added ones") : "", ".");
    const Validation &validation = verdict_.validation;
    const std::optional<SurrogateForm> &form = design_.form();
    if (!form || validation.count == 0) return account;
    return concat(account, " The surrogate has a ", kernel_name(form->prior.kernel), " kernel and a ",
                  trend_name(form->prior.trend), " trend",
                  form->has_normal_scores ? ", on the inputs' normal scores" : "",
                  form->warp.scale > 0 ? ", with the values on an asinh scale" : "", "; it ",
                  validation.passes() ? "passes" : "fails", " leave-one-out validation, with ",
                  validation.beyond_three, " of ", validation.count, " residuals beyond 3.");
}

void KrigingMethod::archive_shared(Archive &archive) {
    archive.field("design", design_);
    archive.field("verdict", verdict_);
    key_.archive(archive);
    archive.field("added", added_);
    archive.field("repeats", repeats_);
    archive.field("late", late_);
    archive.require(repeats_ <= added_ && added_ <= design_.size(), "the design's counts");
}

}  // namespace rareprob
