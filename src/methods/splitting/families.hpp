// The variance of ln(estimate), measured from who descends from whom.
//
// The square of a splitting estimate, times the share of pairs of particles from different families,
// is unbiased for p^2 (Chan and Lai, 2013; Lee and Whiteley, 2018). That needs no mixing.
#pragma once

#include "methods/splitting/ascent.hpp"

namespace rareprob {

// `kinship` is the sum of the squared shares of the families of `founders` first particles.
double family_variance(double kinship, std::size_t founders);

// For a population of fixed size whose particles are replaced by copies of random others. Copying
// alone relates particles, which is allowed for. It also ends families, so they are counted anew
// whenever few are left, and the variances of these stretches are added.
class Families {
public:
    // Takes the families from the population's ancestors.
    void count(const Population &population);
    // One step removes `count` particles; it has the variance `ideal` if copies forget their parents.
    void note_step(std::size_t count, double ideal);
    void note_copy(Population &population, Population::Index copy, Population::Index parent);
    void recount_if_few(Population &population) noexcept;

    [[nodiscard]] double kinship() const;
    // Whether one family has grown far more than chance allows.
    [[nodiscard]] bool is_swept() const;
    // With the larger of the ideal and the measured variance. A last share of the particles, whose
    // kinship is given, adds `share_variance` to the ideal one.
    [[nodiscard]] LogEstimate estimate(double log_p, double kinship, double share_variance) const;

    void archive(Archive &archive);

private:
    std::vector<Population::Index> sizes_;
    std::size_t squares_ = 0;
    double ideal_variance_ = 0;
    double doubt_ = 0;          // the sum of its parts squared, each over its degrees of freedom
    double past_variance_ = 0;  // measured, over the stretches that have ended
    double log_unrelated_ = 0;  // ln of the share of pairs that copying alone leaves unrelated
    bool has_recounted_ = false;
};

}  // namespace rareprob
