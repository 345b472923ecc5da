// One run of an interacting particle system (Del Moral and Garnier, 2005). The particles follow the chain's
// own law. Between steps, once their chances under the potential have grown uneven, they are resampled.
//
// A family is the descendants of one first particle. With the potential `rank` it is an island instead: a
// share of the particles that is resampled apart, and so cannot die out however long the chain.
#pragma once

#include "methods/chains/ancestry.hpp"
#include "methods/chains/findings.hpp"
#include "methods/chains/path_ends.hpp"
#include "methods/chains/potential.hpp"
#include "methods/chains/trial.hpp"

namespace rareprob {

class ParticleRun {
public:
    struct Plan {
        std::size_t particles;
        std::size_t extra_answers;
        std::size_t paths;  // to keep
        bool is_pilot;
    };

    ParticleRun(const Task &task, Potential potential, const Plan &plan);

    [[nodiscard]] const Flock &flock() const { return flock_; }
    [[nodiscard]] const Potential &potential() const { return potential_; }
    [[nodiscard]] bool is_pilot() const { return plan_.is_pilot; }
    [[nodiscard]] bool can_finish(const Settings &settings) const {
        return flock_.can_finish(islands(), settings);
    }

    void propose(const Context &context, PointMatrix &points);
    // If it throws, nothing has changed.
    void absorb(const Answers &answers);

    // These three are for when the flock has ended.
    [[nodiscard]] Findings findings(const Settings &settings) const;
    [[nodiscard]] Trial trial() const;
    // Of the trail, x, and the last score, y, under the law that the potential tilts to.
    [[nodiscard]] PairMoments tilted_moments() const;

    void add_live_states(PointMatrix &states) const;
    void archive(Archive &archive);

private:
    // What each particle carries besides its state.
    struct Lineages {
        void add_copy(const Lineages &from, std::size_t particle, double log_weight);
        void archive(Archive &archive);

        std::vector<double> log_weights;  // the probability that it stands for
        std::vector<double> trails;
        std::vector<std::size_t> families;
        std::vector<std::size_t> nodes;
    };

    [[nodiscard]] std::size_t islands() const;
    [[nodiscard]] std::size_t sample_size(const Settings &settings) const;
    void select(const Context &context);
    // They add up to 1. It may put the particles in another order.
    [[nodiscard]] std::vector<double> chances(std::span<std::size_t> particles) const;
    [[nodiscard]] double carry_over() const;
    void add_sample(Findings &findings, const Settings &settings) const;

    Task task_;
    Potential potential_;
    Plan plan_;
    Flock flock_;
    Lineages lineages_;
    std::vector<double> former_trails_;  // of a pilot
    std::vector<double> stopped_high_;   // for each family, the weight of the paths that stopped in the event
    std::int64_t stopped_hits_ = 0;
    std::int64_t selections_ = 0;
    // Uniform numbers: one for each island's next selection, and one for the sample.
    std::vector<double> offsets_;
    double sample_offset_ = 0.5;
    PathEnds ends_;
    Ancestry ancestry_;
    Trial trial_;
};

inline std::size_t path_size(const Task &task) {
    return task.problem.chain().steps * task.problem.answer_size();
}

}  // namespace rareprob
