#include "study/study_options.hpp"

#include <limits>

#include "core/names.hpp"
#include "methods/registry.hpp"

namespace rareprob {

const OptionTable &common_options() {
    using Integer = std::numeric_limits<std::int64_t>;
    static const OptionTable table{
        integer_option("max_calls", 1'000'000, 1, limits::calls,
                       "the budget of calls of the model; it is never exceeded"),
        real_option("max_cost", 0, 0, 1e300,
                    "a budget in the units of the levels' costs, where any other call costs 1; 0 is none"),
        real_option(
            "target_cov", 0.05, 0, 10,
            "stop at this coefficient of variation; 0, the default once a budget is set, spends the budget"),
        integer_option("seed", 0, Integer::min(), Integer::max(), "chooses the library's random stream"),
        real_option("confidence", 0.95, 0.5, 0.999999999999, "the level of the intervals and bounds"),
        integer_option("batch", 1, 1, limits::batch, "how many points the host can evaluate at once"),
        integer_option("threads", 1, 0, limits::threads,
                       "threads for the library's own work; 0 is all cores"),
        integer_option("model_threads", 1, 0, limits::threads,
                       "threads that call the model at once in rareprob_study_run; 0 is all cores"),
        choice_option(
            "on_failed_call", {"error", "event", "safe"},
            "what NaN from the model is: an error that leaves the point open, or a point on that side"),
        integer_option("reissue", 1, 0, 1,
                       "whether a loaded study hands its open points out again; 0 waits until they are told "
                       "or released"),
        path_option("checkpoint", "a file that is kept up to date with the study, for rareprob_study_load"),
        integer_option("verbose", 0, 0, 1, "1 draws progress on stderr"),
        integer_option("max_kept_points", 100'000, 0, limits::calls,
                       "the most evaluations kept in `points`; unless set, no more than fit 8 MB"),
        integer_option("max_event_points", 10'000, 0, limits::calls,
                       "the most points in `event_points`; unless set, no more than fit 8 MB"),
    };
    return table;
}

bool StudyOptions::has(std::string_view name) const {
    return find_named(common_.table(), name) != nullptr || find_named(own_.table(), name) != nullptr;
}

bool StudyOptions::is_fixed_at_start(std::string_view name) const {
    return plain_name(name) == "seed" || find_named(own_.table(), name) != nullptr;
}

void StudyOptions::set(std::string_view name, Value value) {
    if (!has(name)) fail_unknown_for(*method_, "option", name, option_names(method_));
    (find_named(own_.table(), name) != nullptr ? own_ : common_).set(name, std::move(value));
}

Value StudyOptions::get(std::string_view name, std::size_t row_size) const {
    if (find_named(own_.table(), name) != nullptr) return own_.get(name);
    const std::string plain = plain_name(name);
    const bool has_max_cost = common_.real("max_cost") > 0;
    if (plain == "max_calls" && !common_.is_set(plain) && has_max_cost) return std::int64_t{limits::calls};
    if (plain == "target_cov" && !common_.is_set(plain) && (common_.is_set("max_calls") || has_max_cost))
        return 0.0;
    if ((plain == "max_kept_points" || plain == "max_event_points") && !common_.is_set(plain)) {
        constexpr std::size_t numbers = 1'000'000;
        return count_value(std::clamp<std::size_t>(numbers / row_size, 1, common_.count(plain)));
    }
    return common_.get(plain);
}

Settings StudyOptions::settings(std::size_t row_size) const {
    const auto count = [&](std::string_view name) {
        return static_cast<std::size_t>(std::get<std::int64_t>(get(name, row_size)));
    };
    return {.max_calls = std::get<std::int64_t>(get("max_calls", row_size)),
            .target_cov = std::get<double>(get("target_cov", row_size)),
            .confidence = common_.real("confidence"),
            .batch = count("batch"),
            .max_kept_points = count("max_kept_points"),
            .max_event_points = count("max_event_points"),
            .max_cost = common_.real("max_cost") > 0 ? common_.real("max_cost") : infinity};
}

FailedCallPolicy StudyOptions::failed_call_policy() const {
    const std::string &policy = common_.text("on_failed_call");
    if (policy == "error") return FailedCallPolicy::error;
    return policy == "event" ? FailedCallPolicy::event : FailedCallPolicy::safe;
}

void StudyOptions::archive(Archive &archive) {
    archive.field("common", common_);
    archive.field("own", own_);
}

void fail_unknown_for(const MethodEntry &method, std::string_view what, std::string_view name,
                      const std::vector<std::string> &choices) {
    std::vector<std::string> owners;
    for (const MethodEntry &other : methods()) {
        const bool owns =
            find_named(other.options, name) != nullptr || find_named(other.results, name) != nullptr;
        if (owns && &other != &method) owners.emplace_back(other.name);
    }
    if (owners.empty()) fail_unknown(what, name, choices);
    fail(RAREPROB_ERROR_NAME, "method ", quote(method.name), " has no ", what, " ", quote(name),
         ", which belongs to ", join(owners, "and"),
         "; leave it out, or create the study with such a method");
}

std::vector<std::string> option_names(const MethodEntry *method) {
    std::vector<std::string> names = names_of(common_options());
    if (method != nullptr) std::ranges::copy(names_of(method->options), std::back_inserter(names));
    return names;
}

}  // namespace rareprob
