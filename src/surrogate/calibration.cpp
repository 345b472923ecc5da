#include "surrogate/calibration.hpp"

#include <algorithm>
#include <cmath>

namespace rareprob {
namespace {

// The evidence for these is from generated functions of 2 to 4 inputs, a few hundred on each kind of design.
// Past this excess a rougher kernel gives intervals that are both narrower and likelier to hold. The
// matern32 kernel needs no more than this factor: its larger excesses come from folds that leave two levels.
constexpr double large_excess = 3;
// A fold that leaves a constant or a polynomial has an excess of 1e15, which says nothing of the whole.
constexpr double largest_widening = 1000;
// With more points for each hyperparameter, the likeliest fit's 95% intervals hold about 85% of a smooth
// model, and the folds would cost several fits.
constexpr std::size_t ample_points = 8;

// Whether a fit takes milliseconds.
bool is_cheap_to_fit(const PointMatrix &points) {
    return points.rows() * points.rows() * (points.rows() + 4 * points.columns()) < 1'000'000;
}

std::size_t most_folds(const PointMatrix &points) { return is_cheap_to_fit(points) ? 18 : 4; }

// `count` folds, which take the numbered groups in turn.
std::vector<Fold> dealt(std::span<const std::size_t> groups, std::size_t count) {
    std::vector<Fold> folds(count);
    for (std::size_t row = 0; row < groups.size(); ++row) folds[groups[row] % count].push_back(row);
    std::erase_if(folds, [](const Fold &fold) { return fold.empty(); });
    return folds;
}

// 1 if no fold leaves enough points for a fit.
double excess_of(const PointMatrix &points, std::span<const double> values, FitPlan plan,
                 const Hyperparameters &fitted, std::span<const Fold> folds, Workers &workers) {
    plan.kernel = fitted.kernel;
    plan.tolerance = std::max(plan.tolerance, 0.05);
    plan.start = is_cheap_to_fit(points) ? std::nullopt : std::optional(fitted);
    double squares = 0;
    double count = 0;
    for (const Fold &fold : folds) {
        PointMatrix others(points.columns());
        std::vector<double> their_values;
        for (std::size_t row = 0; row < points.rows(); ++row) {
            if (std::ranges::binary_search(fold, row)) continue;
            others.append(points[row]);
            their_values.push_back(values[row]);
        }
        if (count_distinct(others) < fewest_points(plan, points.columns())) continue;
        const Hyperparameters refitted = fit_hyperparameters(others, their_values, plan, workers);
        std::vector<double> means(fold.size());
        std::vector<double> sds(fold.size());
        Kriging(std::move(others), std::move(their_values), refitted)
            .predict(points.select(fold).all(), means, sds, workers);
        for (std::size_t i = 0; i < fold.size(); ++i) {
            const double sd = std::hypot(sds[i], refitted.sd * std::sqrt(refitted.nugget));
            squares += std::pow((values[fold[i]] / 2 - means[i] / 2) / sd * 2, 2);
            ++count;
        }
    }
    return count > 0 ? std::sqrt(squares / count) : 1;
}

}  // namespace

std::vector<Fold> folds_by_level(const PointMatrix &points, std::span<const Levels> levels) {
    constexpr std::size_t most_for_an_input = 6;
    std::vector<Fold> all;
    for (const Levels &its : levels) {
        if (its.sizes.size() < 3) continue;
        std::vector<std::size_t> numbers(points.rows());
        for (std::size_t row = 0; row < numbers.size(); ++row)
            numbers[row] = its.number_of(points[row][its.input]);
        for (Fold &fold : dealt(numbers, most_for_an_input)) {
            if (2 * fold.size() <= points.rows()) all.push_back(std::move(fold));
        }
    }
    std::vector<Fold> folds(std::min(all.size(), most_folds(points)));
    for (std::size_t i = 0; i < folds.size(); ++i)
        folds[i] = std::move(all[(2 * i + 1) * all.size() / (2 * folds.size())]);
    return folds;
}

std::vector<Fold> folds_for(const PointMatrix &points, const FitPlan &plan) {
    const std::vector<std::size_t> inputs = inputs_with_free_range(plan, points);
    if (inputs.empty()) return {};
    std::vector<Fold> folds = folds_by_level(points, levels_of(points, inputs));
    if (!folds.empty() || count_distinct(points) >= ample_points * count_estimated(plan, points))
        return folds;
    return dealt(first_copies(points), most_folds(points));
}

Calibration calibrate(const PointMatrix &points, std::span<const double> values, FitPlan plan,
                      Hyperparameters likeliest, std::span<const Fold> folds, Workers &workers) {
    Hyperparameters fitted = std::move(likeliest);
    if (folds.empty() || Observations(points, values, plan.trend, fitted.nugget > 0).follows_trend)
        return {std::move(fitted)};
    const bool chooses_kernel = !plan.kernel;
    double excess = excess_of(points, values, plan, fitted, folds, workers);
    while (excess > large_excess && chooses_kernel && fitted.kernel > Kernel::matern32) {
        plan.kernel = fitted.kernel == Kernel::gaussian ? Kernel::matern52 : Kernel::matern32;
        fitted = fit_hyperparameters(points, values, plan, workers);
        excess = excess_of(points, values, plan, fitted, folds, workers);
    }
    if (plan.sd > 0) return {std::move(fitted), excess > large_excess};

    // Each estimated hyperparameter also takes a degree of freedom from the sd.
    const auto size = static_cast<double>(count_distinct(points));
    const double freedom = std::max(size - static_cast<double>(count_estimated(plan, points)), size / 4);
    const double most = fitted.kernel > Kernel::matern32 ? largest_widening : large_excess;
    const double factor = std::clamp(excess, 1.0, most) * std::sqrt(size / freedom);
    fitted.sd = kept_finite(fitted.sd * factor);
    const bool is_too_sure = fitted.kernel > Kernel::matern32 && excess > large_excess;
    return {std::move(fitted), is_too_sure};
}

}  // namespace rareprob
