// Data that make the correlation matrix or the trend singular, or that strain the range of a double.
#include "kriging_cases.hpp"
#include "surrogate/validation.hpp"

namespace rareprob {
namespace {

void check_finite(const Kriging &kriging, const PointMatrix &targets) {
    const Prediction prediction(kriging, targets);
    const LeaveOneOut left_out = kriging.leave_one_out();
    for (const auto &numbers : {prediction.means, left_out.means, left_out.residuals})
        for (const double number : numbers) assert_true(std::isfinite(number));
    for (const auto &sds : {prediction.sds, left_out.sds})
        for (const double sd : sds) assert_true(std::isfinite(sd) && sd > 0);
    assert_true(std::isfinite(kriging.log_likelihood(Likelihood::restricted)));
}

// Each error is within `tolerance`, and within a few predicted sds.
void check_predicts(const Kriging &kriging, const PointMatrix &targets, const std::vector<double> &truth,
                    double tolerance) {
    check_finite(kriging, targets);
    const Prediction prediction(kriging, targets);
    for (std::size_t i = 0; i < truth.size(); ++i)
        assert_near(prediction.means[i], truth[i], std::min(tolerance, 6 * prediction.sds[i]));
}

double largest_residual(const Kriging &kriging) {
    return Validation::of(kriging.leave_one_out().residuals).largest;
}

PointMatrix mapped(PointMatrix points, const std::function<void(std::span<double>)> &map) {
    for (std::size_t i = 0; i < points.rows(); ++i) map(points[i]);
    return points;
}

void repeated_and_close_points_do_no_harm(void ** /*state*/) {
    const PointMatrix targets = uniform_points(30, 2, 2);
    for (const double gap : {0.0, 1e-12, 1e-7}) {
        for (const Kernel kernel : all_kernels) {
            PointMatrix points = uniform_points(50, 2, 1);
            points.append(all_of(mapped(uniform_points(10, 2, 1), [&](auto x) { x[0] += gap; })), 10);
            FitPlan plan;
            plan.kernel = kernel;
            const Kriging kriging = fitted(points, values_at(points), plan);
            check_predicts(kriging, targets, values_at(targets), 0.4);
            assert_between(largest_residual(kriging), 0.5, 6);
        }
    }
}

void a_point_with_two_values_gets_their_mean(void ** /*state*/) {
    const PointMatrix points = uniform_points(30, 2, 1);
    const PointMatrix first = uniform_points(1, 2, 1);
    Kriging kriging(points, values_at(points), {Kernel::matern32, Trend::linear, {0.3, 0.3}, 1, 0});
    const LeaveOneOut before = kriging.leave_one_out();
    kriging.add(first[0], std::vector{wave(first[0]) + 0.2});
    assert_true(kriging.size() == 31 && kriging.jitter() == 0);
    assert_near(Prediction(kriging, first).means[0], wave(first[0]) + 0.1, 1e-12);
    const LeaveOneOut after = kriging.leave_one_out();
    assert_near(after.residuals[0], before.residuals[0], 1e-9);
    assert_near(after.residuals[30], before.residuals[0] + 0.2 / before.sds[0], 1e-9);
    check_finite(fitted(kriging.points(), kriging.values()), points);
}

void an_added_point_that_is_too_close_brings_jitter(void ** /*state*/) {
    const PointMatrix points = uniform_points(30, 2, 1);
    const PointMatrix close = mapped(uniform_points(1, 2, 1), [](auto x) { x[1] += 1e-12; });
    Kriging kriging(points, values_at(points), {Kernel::matern52, Trend::constant, {0.5, 0.5}, 1, 0});
    const PointMatrix targets = uniform_points(20, 2, 2);
    const Prediction before(kriging, targets);
    kriging.add(close[0], values_at(close));
    assert_between(kriging.jitter(), 1e-15, 1e-13);
    check_predicts(kriging, targets, before.means, 1e-4);
}

void values_on_the_trend_are_predicted_to_rounding(void ** /*state*/) {
    using Model = std::function<double(std::span<const double>)>;
    const std::vector<std::pair<Trend, Model>> cases{
        {Trend::constant, [](auto) { return 0.0; }},
        {Trend::quadratic, [](auto) { return -0.1; }},
        {Trend::linear, [](auto x) { return 100.1 + 3 * x[0] - 0.7 * x[2]; }},
        {Trend::quadratic, [](auto x) { return 0.3 + x[0] * x[1] - 7 * x[2] * x[2]; }}};
    const PointMatrix targets = uniform_points(50, 3, 2);
    for (const auto &[trend, model] : cases) {
        for (const std::size_t count : {12U, 300U}) {
            const PointMatrix points = uniform_points(count, 3, 1);
            FitPlan plan;
            plan.trend = trend;
            plan.estimates_nugget = count == 12;
            const Kriging kriging = fitted(points, values_at(points, model), plan);
            check_predicts(kriging, targets, values_at(targets, model), 1e-12);
            assert_between(std::ranges::max(Prediction(kriging, targets).sds), 0, 1e-12);
            assert_between(largest_residual(kriging), 0, 1);
        }
    }
}

void any_fixed_range_works(void ** /*state*/) {
    const PointMatrix points = uniform_points(60, 2, 1);
    for (const double range : {5e-324, 1e-300, 1e-12, 1e3, 1e12, 1.7e308}) {
        for (const Kernel kernel : all_kernels) {
            FitPlan plan;
            plan.kernel = kernel;
            plan.ranges = {range, range};
            const Kriging kriging = fitted(points, values_at(points), plan);
            check_finite(kriging, uniform_points(20, 2, 2));
            assert_between(largest_residual(kriging), 0.5, 7);
            if (range < 1) check_predicts(kriging, points, values_at(points), 1e-12);
        }
    }
}

void units_and_offsets_change_nothing(void ** /*state*/) {
    const PointMatrix points = uniform_points(40, 3, 1);
    const PointMatrix targets = uniform_points(20, 3, 2);
    FitPlan plan;
    plan.kernel = Kernel::matern32;
    plan.trend = Trend::quadratic;
    const Kriging plain = fitted(points, values_at(points), plan);
    const Prediction expected(plain, targets);
    for (const double size : {1e12, 1e300}) {
        const auto rescale = [&](std::span<double> x) { x[0] *= size, x[1] /= size, x[2] += 1e7; };
        for (const auto &[unit, offset] : {std::pair{size, 0.0}, {1 / size, 0.0}, {1.0, 1e8}}) {
            std::vector<double> values = values_at(points);
            for (double &value : values) value = value * unit + offset;
            const Kriging kriging = fitted(mapped(points, rescale), values, plan);
            const Prediction prediction(kriging, mapped(targets, rescale));
            for (std::size_t i = 0; i < targets.rows(); ++i) {
                assert_near((prediction.means[i] - offset) / unit, expected.means[i], 0.01 * expected.sds[i]);
                assert_near(prediction.sds[i] / unit / expected.sds[i], 1, 0.01);
            }
            assert_near(kriging.log_likelihood(Likelihood::restricted) + 30 * std::log(unit),
                        plain.log_likelihood(Likelihood::restricted), 0.01);
        }
    }
}

void the_largest_numbers_stay_finite(void ** /*state*/) {
    const auto widen = [](std::span<double> x) { x[0] = (2 * x[0] - 1) * 1.7e308; };
    const PointMatrix points = uniform_points(30, 2, 1);
    const std::vector<double> values =
        values_at(points, [](auto x) { return 1.7e308 * std::sin(9 * x[0] * x[1]); });
    const PointMatrix far = mapped(uniform_points(20, 2, 2), widen);
    for (const Trend trend : all_trends) {
        FitPlan plan;
        plan.trend = trend;
        check_finite(fitted(mapped(points, widen), values, plan), far);
        check_finite(fitted(points, values, plan), far);
    }
}

void the_trend_drops_what_the_points_cannot_tell_apart(void ** /*state*/) {
    const auto onto_line = [](std::span<double> x) { x[1] = 0.3 * x[0] + 2, x[2] = 7; };
    const auto model = [](std::span<const double> x) { return std::sin(5 * x[0]); };
    const PointMatrix points = mapped(uniform_points(25, 3, 1), onto_line);
    const PointMatrix on_line = mapped(uniform_points(20, 3, 2), onto_line);
    for (const Trend trend : all_trends) {
        FitPlan plan;
        plan.trend = trend;
        const Kriging kriging = fitted(points, values_at(points, model), plan);
        check_predicts(kriging, on_line, values_at(on_line, model), 1e-4);
        const PointMatrix elsewhere = uniform_points(20, 3, 3);
        check_finite(kriging, elsewhere);
        assert_true(std::ranges::min(Prediction(kriging, elsewhere).sds) > 0.1);
        const std::vector<double> coefficients = kriging.trend_coefficients();
        assert_int_equal(std::ssize(coefficients) - std::ranges::count(coefficients, 0.0),
                         static_cast<int>(trend) + 1);
    }
}

void clustered_points_give_accuracy_and_honest_sds(void ** /*state*/) {
    const auto onto_circle = [](std::span<double> x) {
        const double radius = 0.4 + 1e-4 * x[1];
        x[1] = 0.5 + radius * std::sin(7 * x[0]);
        x[0] = 0.5 + radius * std::cos(7 * x[0]);
    };
    PointMatrix points = uniform_points(30, 2, 1);
    points.append(all_of(mapped(uniform_points(170, 2, 2), onto_circle)), 170);
    const PointMatrix targets = mapped(uniform_points(200, 2, 3), onto_circle);
    const Kriging kriging = fitted(points, values_at(points));
    assert_true(kriging.hyperparameters().kernel == Kernel::gaussian);
    check_predicts(kriging, targets, values_at(targets), 1e-6);
}

std::string refusal(const std::function<void()> &action) {
    try {
        action();
    } catch (const Error &error) {
        return error.what();
    }
    return "";
}

void too_few_and_too_many_points_are_refused(void ** /*state*/) {
    PointMatrix points = uniform_points(3, 2, 1);
    points.append(all_of(uniform_points(3, 2, 1)), 3);
    FitPlan plan;
    plan.trend = Trend::linear;
    assert_contains(refusal([&] { fitted(points, values_at(points), plan); }).c_str(),
                    "4 distinct points, and has 3");
    assert_contains(refusal([] { fitted(PointMatrix(2), {}); }).c_str(), "and has 0");

    const PointMatrix many = uniform_points(limits::kriging_points + 1, 2, 2);
    assert_contains(refusal([&] { fitted(many, values_at(many)); }).c_str(), "5001 points");
    Kriging kriging = fitted(points, values_at(points));
    const Prediction before(kriging, many);
    assert_contains(refusal([&] { kriging.add(all_of(many), values_at(many)); }).c_str(), "5007 points");
    assert_true(Prediction(kriging, many) == before);
}

}  // namespace
}  // namespace rareprob

int main() {
    using namespace rareprob;
    const CMUnitTest tests[] = {
        cmocka_unit_test(repeated_and_close_points_do_no_harm),
        cmocka_unit_test(a_point_with_two_values_gets_their_mean),
        cmocka_unit_test(an_added_point_that_is_too_close_brings_jitter),
        cmocka_unit_test(values_on_the_trend_are_predicted_to_rounding),
        cmocka_unit_test(any_fixed_range_works),
        cmocka_unit_test(units_and_offsets_change_nothing),
        cmocka_unit_test(the_largest_numbers_stay_finite),
        cmocka_unit_test(the_trend_drops_what_the_points_cannot_tell_apart),
        cmocka_unit_test(clustered_points_give_accuracy_and_honest_sds),
        cmocka_unit_test(too_few_and_too_many_points_are_refused),
    };
    return cmocka_run_group_tests(tests, nullptr, nullptr);
}
