// Climbs the likelihood of one set of data, over ln(range / extent) for each free range and ln(nugget).
#pragma once

#include "numeric/minimise.hpp"
#include "surrogate/fit.hpp"
#include "surrogate/likelihood.hpp"

namespace rareprob {

struct LikelihoodPeak {
    Hyperparameters hyperparameters;
    double score = -infinity;  // the log-likelihood and the log-prior, up to a constant
};

class LikelihoodSearch {
public:
    LikelihoodSearch(const Observations &observations, const FitPlan &plan, Workers &workers);

    // From the usual starts. Like refine, it gives up early on a climb far below an earlier one.
    LikelihoodPeak explore(Kernel kernel);
    // From the ranges and the nugget of `start`.
    LikelihoodPeak refine(Kernel kernel, const Hyperparameters &start);

private:
    using Point = std::vector<double>;

    [[nodiscard]] double extent(std::size_t input) const;
    void move_to(std::span<const double> point);
    double loss(std::span<const double> point, std::span<double> gradient);
    Point likeliest_stretch(const Point &point, std::span<const double> log_factors);
    [[nodiscard]] Point scattered(Point point, std::size_t round) const;
    double climb(Point start);  // gives the score reached

    const Observations &observations_;
    const FitPlan &plan_;
    LikelihoodSurface surface_;
    std::vector<std::size_t> free_inputs_;
    Search search_;
    Hyperparameters trial_;
    LikelihoodPeak best_;               // for the present kernel
    double highest_score_ = -infinity;  // of any kernel
};

}  // namespace rareprob
