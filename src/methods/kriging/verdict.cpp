#include "methods/kriging/verdict.hpp"

#include <cmath>

#include "numeric/running_moments.hpp"

namespace rareprob {

Verdict Verdict::on(const Surrogate &surrogate, const TrainingSet &data, double threshold) {
    const Kriging &kriging = surrogate.kriging;
    LeaveOneOut left_out = kriging.leave_one_out();
    // The nugget is the same everywhere, but significant digits round some values more than others.
    const double usual_rounding = data.rounding_sd(surrogate.warp);
    for (std::size_t row = 0; row < data.steps.size(); ++row) {
        const double more = sd_beyond(data.rounding_sd(surrogate.warp, row), usual_rounding);
        left_out.residuals[row] /= std::hypot(1, more / left_out.sds[row]);
    }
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
    if (blind_spot != BlindSpot::none) return blind_spot_text(blind_spot);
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
    if (archive.loading() ? archive.has("blind_spot") : blind_spot != BlindSpot::none)
        archive.field("blind_spot", blind_spot, BlindSpot::few_points);
}

}  // namespace rareprob
