#include "methods/kriging/two_stage.hpp"

#include <cmath>

#include "methods/sampling/tally.hpp"

namespace rareprob {
namespace {

double kinship_of(const Integral &integral, std::vector<std::size_t> rows, std::size_t draws) {
    for (std::size_t &row : rows) row = integral.families[row];
    std::ranges::sort(rows);
    std::size_t related_pairs = 0;
    for (std::size_t i = 1, earlier = 0; i < rows.size(); ++i) {
        earlier = rows[i] == rows[i - 1] ? earlier + 1 : 0;
        related_pairs += earlier;
    }
    return 1 + 2 * static_cast<double>(related_pairs) / static_cast<double>(draws);
}

}  // namespace

std::size_t TwoStage::design_size(const Settings &settings) const {
    constexpr std::size_t largest_usual = 500;
    // Towards a target, the budget says little of what the user means to spend.
    const std::size_t modest =
        std::clamp<std::size_t>(25 * rules_.task.inputs.dimension(), 60, largest_usual);
    return design_goal(settings, design_share(), settings.target_cov > 0 ? modest : largest_usual);
}

std::size_t TwoStage::batch_still_wanted(const Settings &settings) const {
    return is_drawing_ ? Method::batch_still_wanted(settings)
                       : room_under(design_size(settings), design_.size());
}

bool TwoStage::propose(const Context &context, PointMatrix &points) {
    key_.draw(context.random);
    RandomStream random = key_.stream(StreamKey::Use::proposing);
    if (const std::size_t wanted = design_size(context.settings); !is_drawing_ && design_.size() < wanted) {
        design_.propose(wanted, context.settings, random, context.workers, points);
    } else {
        propose_draws(context.settings, random, context.workers, points);
    }
    return true;
}

// Towards a target, as monte_carlo does: most of the draws that still seem needed, at most as many again.
std::size_t TwoStage::draws_wanted(const Settings &settings) const {
    const std::size_t largest = settings.largest_batch(rules_.task.inputs.point_size());
    if (settings.target_cov == 0) return settings.affordable(largest);
    constexpr double first_round = 50;
    const double growth = std::clamp(0.75 * (std::pow(cov() / settings.target_cov, 2) - 1), 0.1, 1.0);
    const double wanted = draws() == 0 ? first_round : std::ceil(growth * static_cast<double>(draws()));
    return settings.affordable(
        std::min(settings.in_whole_batches(static_cast<std::size_t>(wanted)), largest));
}

void TwoStage::propose_draws(const Settings &settings, RandomStream &random, Workers &workers,
                             PointMatrix &points) {
    if (!is_drawing_) design_.settle(workers);
    const std::optional<Belief> belief = is_drawing_ && !is_guided_ ? std::nullopt : design_.belief(caution_);
    std::size_t count = draws_wanted(settings);
    Integral integral(rules_.task.inputs.dimension());
    if (belief) {
        Effort effort = Effort::thorough(integral_cov(), surrogate_calls_);
        effort.worth = 10 * static_cast<double>(count);
        integral = integrate(*belief, weight(), effort, random, workers);
        // Every round must estimate the same thing, so one that loses the weight looks again.
        constexpr int most_tries = 5;
        for (int tries = 1; is_guided_ && !integral.is_found() && tries < most_tries; ++tries)
            integral = integrate(*belief, weight(), effort, random, workers);
    }
    Round round;
    if (belief && integral.is_found()) {
        if (!is_drawing_) prepare(*belief, integral, random, workers);
        const double unrelated = std::max({integral.unrelated_draws(), integral.worth() / 6, 16.0});
        count = std::min(count, settings.in_whole_batches(static_cast<std::size_t>(unrelated)));
        PointMatrix standard(belief->dimension());
        standard.resize(count);
        round.kinship =
            kinship_of(integral, draw(*belief, integral, random, workers, standard, round), count);
        rules_.task.inputs.to_inputs(standard, points, workers);
    } else {
        round.factors.assign(count, 1);
        points.resize(count);
        rules_.task.inputs.draw(random, points, workers);
    }
    round_ = std::move(round);
    is_sound_ = is_sound_ && integral.is_sound;
    if (is_drawing_) return;
    if (belief) verdict_ = design_.verdict(*belief);
    is_guided_ = integral.is_found();
    is_drawing_ = true;
}

void TwoStage::absorb(const Answers &answers, const Settings &settings, Workers & /*workers*/) {
    if (is_drawing_) {
        const std::size_t count = answers.scores.size();
        if (count > round_.factors.size())
            fail(RAREPROB_ERROR_FORMAT, "the batch does not match its weights");
        if (is_of_event()) keep_hits(answers, settings);
        for (std::size_t i = 0; i < count; ++i) {
            const double score = answers.scores[i];
            const bool is_hit = is_of_event() ? score >= rules_.task.goal.event_score() : score < 0;
            const double value = is_of_event() ? (is_hit ? 1 : 0) : score;
            const double term = round_.factors[i] * value;
            const double square = term * value;
            terms_.add({&term, 1});
            squares_.add({&square, 1});
            hits_ += is_hit ? 1 : 0;
            largest_term_ = std::max(largest_term_, term);
        }
        factors_.add(std::span(round_.factors).first(count));
        variance_sum_ += round_.variance * std::pow(count, 2);
        kinship_sum_ += round_.kinship * static_cast<double>(count);
        round_.factors.clear();
    } else {
        design_.add(answers);
    }
    variety_.note(answers.scores);
    key_.spend();
}

// A hit is kept while its factor, over a uniform number, is at least the largest factor of any hit.
// That is rejection sampling, so those kept follow the law of the inputs given the event.
void TwoStage::keep_hits(const Answers &answers, const Settings &settings) {
    const std::size_t size = hit_points_.columns();
    const auto is_hit = [&](std::size_t i) { return answers.scores[i] >= rules_.task.goal.event_score(); };
    std::vector<double> uniforms(answers.scores.size());
    key_.stream(StreamKey::Use::assessing).uniforms(uniforms);
    double largest = largest_term_;
    for (std::size_t i = 0; i < uniforms.size(); ++i)
        largest = std::max(largest, is_hit(i) ? round_.factors[i] : 0);
    PointMatrix points(size);
    std::vector<double> keys;
    const auto offer = [&](std::span<const double> point, double key) {
        if (key < largest || keys.size() >= settings.max_event_points) return;
        points.append(point);
        keys.push_back(key);
    };
    for (std::size_t row = 0; row < hit_keys_.size(); ++row) offer(hit_points_[row], hit_keys_[row]);
    for (std::size_t i = 0; i < uniforms.size(); ++i) {
        if (is_hit(i)) offer(answers.points.subspan(i * size, size), round_.factors[i] / uniforms[i]);
    }
    hit_points_ = std::move(points);
    hit_keys_ = std::move(keys);
}

double TwoStage::integral_variance() const { return variance_sum_ / std::pow(draws(), 2); }

double TwoStage::cov() const {
    if (draws() < 2 || terms_.mean() == 0 || !std::isfinite(terms_.mean())) return infinity;
    const auto count = static_cast<double>(draws());
    // Draws that all hit would otherwise claim to have no error.
    const double unseen = is_of_event() ? 1 / (count * count) : 0;
    return std::sqrt(std::pow(terms_.sd() / terms_.mean(), 2) * kinship() / count + unseen +
                     integral_variance());
}

bool TwoStage::is_settled() const {
    constexpr double enough_carriers = 15;
    return is_of_event() ? static_cast<double>(hits_) >= enough_carriers
                         : static_cast<double>(draws()) >= enough_carriers * terms_.kurtosis();
}

// Calls are costly, and at this variance a target of 5% would take 40,000 of them.
bool TwoStage::is_hopeless(const Settings &settings) const {
    constexpr std::int64_t fair_trial = 2000;
    constexpr double variance_of_a_draw = 100;
    return draws() >= fair_trial && settings.target_cov > 0 && cov() > settings.target_cov &&
           static_cast<double>(draws()) * cov() * cov() > variance_of_a_draw;
}

StopReason TwoStage::stop_reason(const Settings &settings) const {
    if (is_hopeless(settings)) return StopReason::stalled;
    if (is_settled() && variety_.has_varied() && cov() <= settings.target_cov) {
        // More draws would not mend a surrogate that leaves the result without an interval.
        return report(settings).estimate.interval == IntervalKind::none ? StopReason::stalled
                                                                        : StopReason::target;
    }
    return settings.calls_left() > 0 ? StopReason::running : StopReason::budget;
}

Report TwoStage::report(const Settings &settings) const {
    Report report{.estimate = {}, .account = design_account(), .warnings = {}};
    if (is_of_event()) report.estimate = {.lower = 0, .upper = 1};
    if (late_ > 0) {
        report.warnings.push_back(concat("The ", late_,
                                         " evaluations added after the first draw are kept in `points`, but "
                                         "came too late for the surrogate. Add them to a new study."));
    }
    if (is_hopeless(settings)) {
        report.warnings.emplace_back(
            "The surrogate guides the draws too badly to reach target_cov. Start anew with an adaptive or a "
            "larger design, or set target_cov to 0 to go on.");
    }
    if (draws() == 0) {
        if (settings.calls_left() == 0) {
            report.warnings.emplace_back(
                "The design took every call, and the estimate comes from draws after it. "
                "Raise max_calls, or use kriging_posterior.");
        }
        return report;
    }
    if (!is_guided_) {
        report.account += concat(" The other ", draws(), " calls are plain independent draws.");
        report.warnings.push_back(
            !verdict_.exists()
                ? design_.why_no_surrogate()
                : concat("The surrogate puts the event nowhere, or below a probability of ",
                         smallest_integral,
                         ", so it cannot guide the draws. Check the relation and the threshold."));
    }
    if (is_guided_ || !is_of_event()) {
        estimate(settings, report);
    } else {
        report.estimate = binomial_estimate(hits_, draws(), settings);
    }
    if (is_of_event() && hits_ == 0)
        report.warnings.emplace_back("No draw fell in the event, so there is only a bound. Raise max_calls.");
    if (!is_sound_) {
        report.estimate = {.value = report.estimate.value, .lower = 0, .upper = is_of_event() ? 1 : infinity};
        report.warnings.emplace_back(
            "The integral on the surrogate rests on too few independent points to have "
            "an interval. Raise surrogate_calls.");
    }
    return report;
}

void TwoStage::Round::archive(Archive &archive) {
    archive.field("factors", factors);
    archive.field("variance", variance);
    archive.field("kinship", kinship);
}

void TwoStage::archive(Archive &archive) {
    archive_shared(archive);
    archive.field("is_drawing", is_drawing_);
    archive.field("is_guided", is_guided_);
    archive.field("is_sound", is_sound_);
    archive.field("round", round_);
    archive.field("terms", terms_);
    archive.field("squares", squares_);
    archive.field("factors", factors_);
    archive.field("hits", hits_);
    archive.field("largest_term", largest_term_);
    archive.field("variance_sum", variance_sum_);
    archive.field("kinship_sum", kinship_sum_);
    archive.field("variety", variety_);
    archive.field("hit_points", hit_points_);
    archive.field("hit_keys", hit_keys_);
    archive.require(hits_ >= 0 && hits_ <= draws() && hit_keys_.size() == hit_points_.rows(), "the hits");
    archive_own(archive);
}

}  // namespace rareprob
