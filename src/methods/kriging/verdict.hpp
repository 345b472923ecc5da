// Whether a surrogate has earned an interval that rests on it.
#pragma once

#include "methods/kriging/training_set.hpp"
#include "surrogate/layout.hpp"
#include "surrogate/validation.hpp"

namespace rareprob {

struct Verdict {
    // `threshold` is on the kriging's scale, or NaN if there is none.
    static Verdict on(const Surrogate &surrogate, const TrainingSet &data, double threshold);

    [[nodiscard]] bool exists() const { return validation.count > 0; }
    [[nodiscard]] bool is_validated() const { return validation.passes() && blind_spot == BlindSpot::none; }
    [[nodiscard]] bool is_good() const { return is_validated() && !is_far && !is_sparse; }
    // A sentence, for one that is not good.
    [[nodiscard]] std::string complaint() const;
    // The factor on the sds that the leave-one-out residuals call for.
    [[nodiscard]] double widening() const;

    void archive(Archive &archive);

    Validation validation;
    // The threshold lies far outside the values, and the fit is not exact. Leaving out one point tests
    // nothing of that.
    bool is_far = false;
    // There are few runs for each range, and the fit is not exact. The ranges then flatter the residuals.
    bool is_sparse = false;
    BlindSpot blind_spot = BlindSpot::none;
};

}  // namespace rareprob
