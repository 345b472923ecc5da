#include "methods/kriging/verdict.hpp"

#include <cmath>

#include "numeric/running_moments.hpp"

namespace rareprob {

Verdict Verdict::on(const Kriging &kriging, double threshold) {
    const LeaveOneOut left_out = kriging.leave_one_out();
    const std::vector<double> &values = kriging.values();
    std::vector<double> errors(values.size());
    std::ranges::transform(values, left_out.means, errors.begin(), std::minus());
    RunningMoments of_values;
    RunningMoments of_errors;
    of_values.add(values);
    of_errors.add(errors);
    const auto [lowest, highest] = std::ranges::minmax(values);
    const double distance = std::max(threshold - highest, lowest - threshold);
    const bool is_exact = of_errors.sd() <= 0.01 * of_values.sd();
    return {.validation = Validation::of(left_out.residuals),
            .is_far = !is_exact && distance > 3 * of_values.sd(),
            .is_sparse = !is_exact && kriging.size() < 4 * kriging.dimension()};
}

std::string Verdict::complaint() const {
    if (!validation.passes()) return validation.complaint();
    return concat(is_sparse
                      ? "The design has fewer than 4 runs for each input"
                      : "The threshold lies more than 3 standard deviations outside the values of the design",
                  ", so leave-one-out validation cannot vouch for the surrogate.");
}

double Verdict::widening() const {
    return std::clamp(std::max(validation.root_mean_square, validation.largest / validation.limit()), 1.0,
                      1e12);
}

void Verdict::archive(Archive &archive) {
    archive.field("validation", validation);
    archive.field("is_far", is_far);
    archive.field("is_sparse", is_sparse);
}

}  // namespace rareprob
