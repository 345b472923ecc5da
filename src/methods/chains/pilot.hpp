// Chooses the potential from a few small runs.
//
// An exponential potential is best when the law that it tilts to ends, on average, at the threshold. Newton's
// method finds that alpha. `rank` is chosen where no such tilt serves: for an event at any step, for a
// skewed value, or where the chances are so uneven that a few particles take all.
#pragma once

#include "methods/chains/particle_run.hpp"

namespace rareprob {

class Pilot {
public:
    // From the options `potential` and `alpha`. Each pilot run has that many particles.
    Pilot(const Task &task, const Options &options, std::size_t particles);

    [[nodiscard]] std::size_t particles() const { return particles_; }
    [[nodiscard]] std::size_t runs() const { return runs_; }
    [[nodiscard]] bool has_chosen() const { return has_chosen_; }
    // The one chosen, or the next to try.
    [[nodiscard]] const Potential &potential() const { return potential_; }

    void learn(const ParticleRun &run, const Findings &findings, const Settings &settings);
    void archive(Archive &archive);

private:
    void turn_to_rank();
    void set_depth(const Ascent &ascent);
    void set_tilt(const ParticleRun &run, const Ascent &ascent, bool is_last_run);
    [[nodiscard]] double gap(const PairMoments &tilted, const Ascent &ascent) const;
    [[nodiscard]] double smallest_tail_for(double probability) const;

    const Goal *goal_;
    const Chain *chain_;
    std::size_t particles_;
    bool is_free_;  // the user named no potential
    Potential potential_;
    std::size_t runs_ = 0;
    bool has_chosen_ = false;
};

}  // namespace rareprob
