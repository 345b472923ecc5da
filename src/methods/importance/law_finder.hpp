// Finds the law to draw from: by a search for design points, or level by level as in the cross-entropy
// method. Each level is the score that a set share of a round's draws reach, and the law is then fitted to
// those. With a cheap model all this is done on its level, for as long as its share of the budget lasts.
//
// The levels of a thin region may never reach the event with a set share of their draws. So once the event
// has been met, they also end when they stop rising, or have taken most of the budget.
//
// Levels follow the slope, and a cheap model may lack a mode of failure. So they end with a round of scouts
// on the model that the goal is about.
#pragma once

#include <optional>

#include "methods/importance/fitted_law.hpp"
#include "methods/importance/near_misses.hpp"
#include "methods/importance/region_search.hpp"
#include "methods/importance/strays.hpp"
#include "methods/method.hpp"

namespace rareprob {

struct FindingPlan {
    std::size_t design_points = 0;  // the most to look for
    std::size_t particles = 0;      // the draws of a level; 0 to size them from the budget
    double kept_share = 0.1;
};

class LawFinder {
public:
    enum class Stage { starting, searching, climbing, scouting, found };

    LawFinder(const Task &task, const FindingPlan &plan);

    [[nodiscard]] LawFinder anew() const { return {*task_, plan_}; }
    [[nodiscard]] Stage stage() const { return stage_; }
    [[nodiscard]] bool is_on_cheap_model() const { return is_on_cheap_model_; }
    [[nodiscard]] const FittedLaw &law() const { return law_; }
    [[nodiscard]] std::int64_t levels() const { return levels_; }
    [[nodiscard]] const SearchDoubts &doubts() const { return doubts_; }
    // What the levels may have lost on their way to a thin event, over what they kept.
    [[nodiscard]] double lost_share() const { return lost_share_; }

    // Before each batch: leaves a stage that the budget has no more room for.
    void prepare(const Settings &settings);
    // Whether the batch is one of a search or of scouts, and no draw of the law. The next two are for those.
    [[nodiscard]] bool places_points() const {
        return stage_ == Stage::searching || stage_ == Stage::scouting;
    }
    void propose(const Settings &settings, RandomStream &random, PointMatrix &points) const;
    void absorb(const Round &round, const Settings &settings);
    // And these for a level.
    [[nodiscard]] std::size_t level_size(const Settings &settings) const;
    void climb(const Round &round, const Settings &settings);

    // Whether the `first` round of the law that was found shows it to be of no use. It then climbs again.
    bool reconsider(const Round &first, const Settings &settings);
    void improve(const Round &round, double threshold);
    // Whether the round had strays. The law then reaches for them.
    bool follow_strays(const Round &round, double threshold);

    void archive(Archive &archive);

private:
    // Whether the levels still rise.
    struct Pace {
        double level = infinity;  // the latest,
        double share = 0;         // and the share of its own round that reached it
        std::int64_t slow_levels = 0;
        bool has_hit = false;

        // Of a round and its level. Gives whether the levels have come to rest.
        bool note(std::span<const double> scores, double next_level);
        void archive(Archive &archive);
    };

    // The calls that it may still ask for, on the model that it is on.
    [[nodiscard]] std::size_t room(const Settings &settings) const;
    [[nodiscard]] double goal_threshold(const Round &round) const;
    [[nodiscard]] bool is_late(const Settings &settings) const;
    [[nodiscard]] bool can_climb_from_start(const Settings &settings) const;
    [[nodiscard]] bool is_overdue(const Settings &settings) const;
    [[nodiscard]] std::size_t scout_count(const Settings &settings) const;
    void start(const Settings &settings);
    void make_search();
    void end_search(const Settings &settings);
    // False if the levels start anew.
    bool move_to(const Integral &sample, const Round &round, const Settings &settings);
    void note_losses(const Mixture &thin);
    void climb_to_mean(const Round &round, const Settings &settings);
    void end_climb(double threshold, const Integral &sample);
    void end_scouting(const Round &round, const Settings &settings);
    void finish();

    const Task *task_;
    FindingPlan plan_;
    Stage stage_ = Stage::starting;
    bool is_on_cheap_model_;
    std::size_t search_budget_ = 0;
    std::optional<RegionSearch> search_;
    SearchDoubts doubts_;
    Sightings sightings_;
    HitPool pool_;
    FittedLaw law_;
    Pace pace_;
    NearMisses near_misses_;
    double lost_share_ = 0;
    std::int64_t levels_ = 0;
    std::int64_t levels_at_goal_ = 0;
    double threshold_ = not_a_number;  // these two are of the last level, once the scouts are due
    double log_p_ = 0;
    bool is_tried_ = false;  // on the model that the goal is about
};

}  // namespace rareprob
