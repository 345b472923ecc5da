// The likelihood's gradient, and the search for its peak.
#include <stdexcept>

#include "kriging_cases.hpp"
#include "numeric/minimise.hpp"
#include "surrogate/likelihood.hpp"
#include "surrogate/simulation.hpp"

namespace rareprob {
namespace {

double likelihood_of(const Kriging &kriging) { return kriging.log_likelihood(Likelihood::restricted); }

FitPlan plan_with(Kernel kernel) {
    FitPlan plan;
    plan.kernel = kernel;
    return plan;
}

void check_gradient(std::size_t count, const Hyperparameters &at, Likelihood likelihood, double sd,
                    double least_noise = 0) {
    PointMatrix points = uniform_points(count, 3, 1);
    std::ranges::copy(points[0], points[count - 1].begin());
    const Observations observations(points, values_at(points), at.trend, true);
    Workers workers(1);
    LikelihoodSurface surface(observations, likelihood, sd, workers, least_noise);
    surface.evaluate(at, least_jitter);
    const std::vector<double> gradient = surface.gradient();
    for (std::size_t j = 0; j < gradient.size(); ++j) {
        const auto moved_by = [&](double step) {
            Hyperparameters moved = at;
            (j < 3 ? moved.ranges[j] : moved.nugget) *= std::exp(step);
            return surface.evaluate(moved, least_jitter);
        };
        assert_near(gradient[j], (moved_by(1e-5) - moved_by(-1e-5)) / 2e-5, 1e-5);
    }
}

void gradients_match_finite_differences(void ** /*state*/) {
    on_every_target([] {
        for (const Kernel kernel : all_kernels) {
            for (const Trend trend : all_trends) {
                const Hyperparameters at{kernel, trend, {0.3, 0.6, 0.9}, 1, 1e-3};
                check_gradient(31, at, Likelihood::restricted, 0);
                check_gradient(25, at, Likelihood::plain, 0);
                check_gradient(14, at, Likelihood::restricted, 0.7);
                check_gradient(20, at, Likelihood::restricted, 0, 0.5);
            }
        }
    });
    check_gradient(333, {Kernel::matern32, Trend::linear, {0.3, 0.6, 0.9}, 1, 1e-3}, Likelihood::restricted,
                   0);
}

std::vector<double> with_noise(std::vector<double> values, double sd) {
    std::vector<double> noise(values.size());
    philox_normals(5, 0, noise);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] += sd * noise[i];
    return values;
}

void no_neighbour_of_a_fit_is_likelier(void ** /*state*/) {
    const PointMatrix points = uniform_points(80, 2, 2);
    const std::vector<double> values = with_noise(values_at(points), 0.05);
    for (const Likelihood likelihood : {Likelihood::restricted, Likelihood::plain}) {
        for (const Kernel kernel : {Kernel::matern52, Kernel::gaussian}) {
            FitPlan plan = plan_with(kernel);
            plan.likelihood = likelihood;
            plan.estimates_nugget = true;
            const Kriging kriging = fitted(points, values, plan);
            const Hyperparameters &best = kriging.hyperparameters();
            assert_near(best.sd * std::sqrt(best.nugget), 0.05, 0.012);
            for (std::size_t move = 0; move < 8; ++move) {
                Hyperparameters near = best;
                const std::array parts{near.ranges.data(), &near.ranges[1], &near.sd, &near.nugget};
                *parts.at(move / 2) *= move % 2 == 0 ? 1.03 : 0.97;
                assert_true(Kriging(points, values, near).log_likelihood(likelihood) <
                            kriging.log_likelihood(likelihood));
            }
        }
    }
}

void what_is_fixed_stays(void ** /*state*/) {
    const PointMatrix points = uniform_points(40, 3, 3);
    FitPlan plan = plan_with(Kernel::matern32);
    plan.ranges = {0, 0.7, 0};
    plan.sd = 2.5;
    plan.nugget = 1e-4;
    const Hyperparameters found = fitted(points, values_at(points), plan).hyperparameters();
    assert_true(found.kernel == Kernel::matern32 && found.ranges[1] == 0.7 && found.sd == 2.5 &&
                found.nugget == 1e-4);
    assert_true(found.ranges[2] > 2 * found.ranges[0]);
}

void the_likeliest_kernel_wins(void ** /*state*/) {
    const PointMatrix points = uniform_points(90, 1, 4);
    for (const Kernel truth : all_kernels) {
        std::vector<double> path(points.rows());
        RandomStream random;
        Workers workers(1);
        simulate({uniform_points(1, 1, 9), {0}, {truth, Trend::constant, {0.1}, 1, 0}}, all_of(points),
                 random, path, workers);
        const Kriging chosen = fitted(points, path);
        assert_true(chosen.hyperparameters().kernel == truth);
        assert_near(likelihood_of(chosen), likelihood_of(fitted(points, path, plan_with(truth))), 0.01);
        assert_between(chosen.hyperparameters().ranges[0], 0.04, 0.25);
    }
}

// One climb from equal ranges takes an idle input for the second.
void further_starts_find_the_inputs_that_matter(void ** /*state*/) {
    const PointMatrix points = uniform_points(80, 8, 82);
    const auto ishigami = [](std::span<const double> x) {
        const auto angle = [&](std::size_t j) { return 6.28 * x[j] - 3.14; };
        return std::sin(angle(0)) * (1 + 0.1 * std::pow(angle(2), 4)) + 7 * std::pow(std::sin(angle(1)), 2);
    };
    const std::vector<double> ranges =
        fitted(points, values_at(points, ishigami), plan_with(Kernel::gaussian)).hyperparameters().ranges;
    for (std::size_t j = 0; j < 8; ++j) assert_true(j < 3 ? ranges[j] < 1 : ranges[j] > 2);
}

void a_warm_start_and_a_prior_steer_the_search(void ** /*state*/) {
    const PointMatrix points = uniform_points(50, 4, 5);
    const std::vector<double> values = values_at(points);
    FitPlan plan = plan_with(Kernel::matern52);
    const Kriging cold = fitted(points, values, plan);
    plan.start = Hyperparameters{Kernel::gaussian, Trend::constant, {1, 1, 1, 1}, 1, 0};
    const Kriging warm = fitted(points, values, plan);
    assert_true(warm.hyperparameters().kernel == Kernel::matern52);
    assert_near(likelihood_of(warm), likelihood_of(cold), 0.02);

    plan.tolerance = 1e3;
    assert_true(likelihood_of(fitted(points, values, plan)) < likelihood_of(cold) - 1);
    plan.start = cold.hyperparameters();
    assert_near(likelihood_of(fitted(points, values, plan)), likelihood_of(cold), 0.01);

    const auto spread = [](const Kriging &kriging) {
        const auto [shortest, longest] = std::ranges::minmax(kriging.hyperparameters().ranges);
        return longest / shortest;
    };
    plan.tolerance = 1e-3;
    plan.range_spread = 0.02;
    assert_true(spread(cold) > 3 && spread(fitted(points, values, plan)) < 1.1);
}

void a_large_fit_reaches_the_peak_with_any_threads(void ** /*state*/) {
    const PointMatrix points = uniform_points(460, 3, 6);
    const std::vector<double> values = values_at(points, [](auto x) { return std::abs(wave(x) - 4.5); });
    const Kriging alone = fitted(points, values);
    const Kriging shared = fitted(points, values, {}, 3);
    assert_true(alone.hyperparameters().ranges == shared.hyperparameters().ranges);
    const PointMatrix targets = uniform_points(500, 3, 7);
    assert_true(Prediction(alone, targets) == Prediction(shared, targets, 3));

    FitPlan plan;
    plan.start = Hyperparameters{Kernel::matern52, Trend::constant, {0.3, 0.3, 0.3}, 1, 0};
    assert_near(likelihood_of(alone), likelihood_of(fitted(points, values, plan)), 0.05);
}

void a_search_keeps_to_its_box_and_passes_on_an_exception(void ** /*state*/) {
    int calls_left = 1000;
    const Objective bowl = [&](std::span<const double> x, std::span<double> gradient) {
        if (--calls_left < 0) throw std::length_error("no more");
        gradient[0] = 2 * (x[0] - 5);
        gradient[1] = 20 * (x[1] - 1);
        return std::pow(x[0] - 5, 2) + 10 * std::pow(x[1] - 1, 2);
    };
    const Search search{{-3, -3}, {3, 3}, 1, 1e-12, infinity, 100};
    const Minimum found = minimise(bowl, {-9, -2}, search);
    assert_true(found.point[0] == 3);
    assert_near(found.point[1], 1, 1e-6);
    calls_left = 2;
    try {
        minimise(bowl, {-9, -2}, search);
    } catch (const std::length_error &) {
        calls_left -= 100;
    }
    assert_int_equal(calls_left, -101);
}

}  // namespace
}  // namespace rareprob

int main() {
    using namespace rareprob;
    const CMUnitTest tests[] = {
        cmocka_unit_test(gradients_match_finite_differences),
        cmocka_unit_test(no_neighbour_of_a_fit_is_likelier),
        cmocka_unit_test(what_is_fixed_stays),
        cmocka_unit_test(the_likeliest_kernel_wins),
        cmocka_unit_test(further_starts_find_the_inputs_that_matter),
        cmocka_unit_test(a_warm_start_and_a_prior_steer_the_search),
        cmocka_unit_test(a_large_fit_reaches_the_peak_with_any_threads),
        cmocka_unit_test(a_search_keeps_to_its_box_and_passes_on_an_exception),
    };
    return cmocka_run_group_tests(tests, nullptr, nullptr);
}
