// The second way of `auto`, which needs no surrogate. Splitting finds the event by the model's slope, and a
// descent finds it without. Pilot draws then fit a mixture to it, as in the cross-entropy method, and
// importance sampling measures it. Where no mixture does better than splitting, splitting goes on.
//
// A region that none of k independent families and chains reached may be missing from the mixture too. It
// could hold a few k-ths of the probability, and the upper bound allows for that.
#pragma once

#include "methods/automatic/descent.hpp"
#include "methods/automatic/event_sample.hpp"
#include "methods/automatic/ledger.hpp"
#include "methods/kriging/mixture.hpp"
#include "methods/splitting/splitting.hpp"
#include "methods/stream_key.hpp"

namespace rareprob {

class SamplingRounds {
public:
    explicit SamplingRounds(const Task &task);

    [[nodiscard]] bool is_active() const { return stage_ != Stage::idle; }
    void pause() noexcept { stage_ = Stage::idle; }
    // `hint` is where a surrogate put the event, and may have no parts.
    void begin(Mixture hint, const Settings &settings) noexcept;

    // As for a Method, but the points that it gives are in the inputs' own units.
    bool propose(const Context &context, PointMatrix &points);
    void absorb(std::span<const double> scores, const Settings &settings, Workers &workers);
    [[nodiscard]] StopReason stop_reason(const Settings &settings) const;
    [[nodiscard]] Report report(const Settings &settings) const;
    [[nodiscard]] PointMatrix event_points(double threshold) const;  // in standard space
    [[nodiscard]] bool rests_on_draws() const { return ledger_.hits() >= std::int64_t{fewest_hits}; }

    void archive(Archive &archive);

private:
    enum class Stage { idle, scouting, descending, piloting, drawing, splitting };

    void begin_scouting(const Settings &settings) noexcept;
    void advance(const Settings &settings);
    bool propose_in_stage(const Context &context);
    void begin_descent(const Settings &settings);
    void begin_pilots(const Settings &settings);
    [[nodiscard]] Settings splitting_settings(const Settings &settings, bool is_scout) const;
    [[nodiscard]] std::size_t draws_wanted(const Settings &settings) const;
    [[nodiscard]] std::vector<double> weights_of(std::span<const double> scores, double least_score,
                                                 Workers &workers) const;
    [[nodiscard]] Integral pilot_of(std::span<const double> scores, std::span<const double> masses,
                                    double threshold) const;
    void absorb_pilot(std::span<const double> scores, const Settings &settings, Workers &workers);
    [[nodiscard]] bool beats_splitting(const Mixture &mixture, const Integral &pilot) const;
    [[nodiscard]] double unseen_share() const;

    Task task_;
    Stage stage_ = Stage::idle;
    std::int64_t stage_end_ = 0;    // in calls: of the scouting, or the soonest that the drawing may give way
    std::int64_t planned_for_ = 0;  // max_calls, when it began
    PointMatrix drawn_;             // the batch in hand, in standard space

    bool is_unmapped_ = false;  // memory ran out before it was given in the inputs' units
    StreamKey key_;

    std::unique_ptr<Splitting> splitting_;
    std::int64_t splitting_calls_ = 0;
    Downhill descent_;
    Mixture first_;  // on what the surrogate, and then the scout and the descent, found
    Mixture mixture_;
    std::int64_t pilots_ = 0;
    double variance_ = 0;  // relative, of one draw
    Ledger ledger_;
    EventSample event_sample_;
};

// `later`, widened if the `earlier` estimate, at a high confidence, lies wholly above it: that one may
// have met a region that this one missed.
void reconcile(Report &later, const Estimate &earlier);
Settings with_high_confidence(Settings settings);

}  // namespace rareprob
