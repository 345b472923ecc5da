// A surrogate on normal scores and warped values answers in the model's own units.
#include <cmath>
#include <numbers>

#include "surrogate/handle_results.hpp"
#include "surrogate/warped_moments.hpp"

// Last: CMocka defines a macro `fail`.
#include "check.h"

namespace rareprob {
namespace {

using Numbers = std::vector<double>;

constexpr Warp warp{.centre = 10, .scale = 2};

// E[f(U)] for a standard normal U. For entire functions the trapezoid rule is exact to rounding.
template <class Function>
double normal_mean(const Function &f) {
    constexpr double step = 0.25;
    double sum = 0;
    for (double u = -14; u <= 14; u += step) sum += f(u) * std::exp(-u * u / 2);
    return sum * step / std::sqrt(2 * std::numbers::pi);
}

void the_closed_forms_match_quadrature(void **state) {
    const Moments a{0.7, 0.9};
    const Moments b{-1.6, 0.4};
    const auto value = [](Moments z, double u) { return warp.invert(z.mean + z.sd * u); };
    const double mean_a = normal_mean([&](double u) { return value(a, u); });
    const double mean_b = normal_mean([&](double u) { return value(b, u); });
    assert_near(unwarped_mean(warp, a), mean_a, 1e-12);
    assert_near(unwarped_mean(warp, b), mean_b, 1e-12);
    for (const double rho : {-1.0, -0.3, 0.0, 0.6, 1.0}) {
        const double covariance = normal_mean([&](double u) {
            const auto other = [&](double w) { return value(b, rho * u + std::sqrt(1 - rho * rho) * w); };
            return (value(a, u) - mean_a) * (normal_mean(other) - mean_b);
        });
        assert_near(unwarped_covariance(warp, a, b, rho * a.sd * b.sd), covariance, 1e-12);
    }
}

void the_closed_forms_neither_cancel_nor_overflow_early(void **state) {
    const Moments sharp{30, 1e-12};  // the variance is then (slope sd)^2
    const double slope = warp.scale * std::cosh(sharp.mean);
    assert_near(unwarped_covariance(warp, sharp, sharp, 1e-24) / (slope * slope * 1e-24), 1, 1e-12);

    const Warp tiny{0, 1e-300};
    const Moments far{-800, 1e-3};  // sinh(800) is past the doubles
    const double expected = -std::exp(800 + 0.5e-6 - 300 * std::numbers::ln10) / 2;
    assert_near(unwarped_mean(tiny, far) / expected, 1, 1e-12);
    assert_near(unwarped_covariance(tiny, far, far, 1e-6) / (expected * expected * std::expm1(1e-6)), 1,
                1e-11);

    assert_near(unwarped_mean(warp, {0, 1e200}), warp.centre, 0);
    assert_near(unwarped_mean(warp, {-1, 100}), -infinity, 0);
    assert_near(unwarped_covariance(warp, {0, 100}, {0, 100}, 1e4), infinity, 0);
}

// The score of the first input is its logarithm; the second is a constant.
Laws laws() {
    return {make_law("lognormal(meanlog,sdlog)", Numbers{0, 1}), make_law("normal(mean,sd)", Numbers{5, 0})};
}

Numbers design() { return {0.1, 5, 0.4, 5, 1, 5, 3, 5, 12, 5}; }
Numbers design_values() { return {-20, 7, 10, 14, 90}; }

Surrogate scaled_surrogate(const Laws &scored, const Numbers &x, Numbers y) {
    PointMatrix points(scored.size());
    points.append(coordinates_of(x, scored), y.size());
    for (double &value : y) value = warp.apply(value);
    return {scored, warp, Kriging(points, y, {.ranges = Numbers(scored.size(), 1.0), .sd = 0.8})};
}

KrigingHandle scaled_handle() {
    KrigingHandle kriging(2);
    kriging.adopt(scaled_surrogate(laws(), design(), design_values()));
    return kriging;
}

template <class T>
T read(const KrigingHandle &kriging, std::string_view name) {
    return std::get<T>(read_kriging_value(kriging, name));
}

void assert_all_near(const Numbers &actual, const Numbers &expected, double tolerance) {
    assert_int_equal(actual.size(), expected.size());
    for (std::size_t i = 0; i < actual.size(); ++i) assert_near(actual[i], expected[i], tolerance);
}

void the_data_are_read_and_met_in_their_own_units(void **state) {
    const KrigingHandle kriging = scaled_handle();
    assert_all_near(read<Numbers>(kriging, "points"), design(), 1e-12);
    assert_all_near(read<Numbers>(kriging, "values"), design_values(), 1e-12);
    Numbers means(5);
    kriging.predict(design(), means, {});
    assert_all_near(means, design_values(), 1e-6);
    assert_true(read<std::string>(kriging, "input_scale") == "normal_scores");
    assert_near(read<double>(kriging, "warp_centre"), warp.centre, 0);
    assert_near(read<double>(kriging, "warp_scale"), warp.scale, 0);
    assert_contains(read<std::string>(kriging, "report").c_str(), "centre 10 and scale 2");
}

void the_atoms_of_a_law_come_back_exactly(void **state) {
    Numbers atoms(40);
    Numbers table;
    for (std::size_t i = 0; i < atoms.size(); ++i) {
        const auto step = static_cast<double>(i);
        atoms[i] = step * step;
        table.insert(table.end(), {step / 40, atoms[i], (step + 1) / 40, atoms[i]});
    }
    KrigingHandle kriging(1);
    kriging.adopt(scaled_surrogate({make_law("table(probability,value)", table)}, atoms, atoms));
    assert_all_near(read<Numbers>(kriging, "points"), atoms, 0);
}

void predictions_are_the_moments_of_the_unwarped_process(void **state) {
    constexpr std::size_t count = 9000;  // several blocks
    Numbers x;
    Numbers scores;
    for (std::size_t i = 0; i < count; ++i) {
        scores.insert(scores.end(), {-3 + 6 * static_cast<double>(i) / count, 0});
        x.insert(x.end(), {std::exp(scores[2 * i]), 5});
    }
    Numbers means(count);
    Numbers variances(count);
    Numbers means_alone(count);
    const KrigingHandle kriging = scaled_handle();
    kriging.predict(x, means, variances);
    kriging.predict(x, means_alone, {});
    assert_all_near(means_alone, means, 0);

    Workers workers(1);
    Numbers inner_means(count);
    Numbers inner_sds(count);
    kriging.fitted()->emulator.kriging().predict(scores, inner_means, inner_sds, workers);
    for (std::size_t i = 0; i < count; i += 97) {
        const auto value = [&](double u) { return warp.invert(inner_means[i] + inner_sds[i] * u); };
        assert_near(means[i], normal_mean(value), 1e-9);
        assert_near(variances[i], normal_mean([&](double u) { return std::pow(value(u) - means[i], 2); }),
                    1e-8);
    }
}

void paths_have_the_unwarped_covariance(void **state) {
    constexpr std::size_t path_count = 40'000;
    const Numbers x{0.6, 5, 0.7, 5, 1.7, 5};
    KrigingHandle kriging = scaled_handle();
    Numbers means(3);
    Numbers matrix(6);
    Numbers paths(3 * path_count);
    kriging.predict(x, means, {});
    kriging.covariance(std::span(x).first(4), x, matrix);
    kriging.simulate(x, paths);
    for (std::size_t entry = 0; entry < matrix.size(); ++entry) {
        const std::size_t i = entry / 3;
        const std::size_t j = entry % 3;
        double sum = 0;
        double squares = 0;
        for (std::size_t p = 0; p < path_count; ++p) {
            const double product = (paths[3 * p + i] - means[i]) * (paths[3 * p + j] - means[j]);
            sum += product;
            squares += product * product;
        }
        assert_near(sum / path_count, matrix[entry], 4 * std::sqrt(squares) / path_count);
    }
}

void adding_keeps_the_scales_and_fitting_drops_them(void **state) {
    KrigingHandle kriging = scaled_handle();
    const Numbers point{2, 5};
    Numbers mean(1);
    Numbers variance(1);
    kriging.predict(point, mean, variance);
    kriging.add(point, Numbers{infinity});
    assert_near(read<Numbers>(kriging, "values").back(), 101, 1e-12);
    assert_near(read<Numbers>(kriging, "loo_means").back(), mean[0], 1e-8);
    assert_near(read<Numbers>(kriging, "loo_variances").back(), variance[0], 1e-8);
    kriging.predict(point, mean, variance);
    assert_near(mean[0], 101, 1e-6);
    assert_near(read<double>(kriging, "warp_scale"), warp.scale, 0);

    kriging.fit(design(), design_values());
    assert_true(read<std::string>(kriging, "input_scale") == "own_units");
    assert_near(read<double>(kriging, "warp_scale"), 0, 0);
}

}  // namespace
}  // namespace rareprob

int main() {
    using namespace rareprob;
    const CMUnitTest tests[] = {
        cmocka_unit_test(the_closed_forms_match_quadrature),
        cmocka_unit_test(the_closed_forms_neither_cancel_nor_overflow_early),
        cmocka_unit_test(the_data_are_read_and_met_in_their_own_units),
        cmocka_unit_test(the_atoms_of_a_law_come_back_exactly),
        cmocka_unit_test(predictions_are_the_moments_of_the_unwarped_process),
        cmocka_unit_test(paths_have_the_unwarped_covariance),
        cmocka_unit_test(adding_keeps_the_scales_and_fitting_drops_them),
    };
    return cmocka_run_group_tests(tests, nullptr, nullptr);
}
