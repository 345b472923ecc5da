// What draws random numbers: conditional paths and Latin hypercubes.
#include "kriging_cases.hpp"
#include "surrogate/latin_hypercube.hpp"
#include "surrogate/simulation.hpp"

namespace rareprob {
namespace {

std::vector<double> paths_of(const Kriging &kriging, const PointMatrix &points, std::size_t count,
                             std::size_t threads = 1) {
    RandomStream random;
    Workers workers(threads);
    std::vector<double> paths(count * points.rows());
    simulate(kriging, all_of(points), random, paths, workers);
    return paths;
}

void paths_have_the_conditional_law(void ** /*state*/) {
    const PointMatrix data = uniform_points(15, 2, 1);
    const PointMatrix points = uniform_points(70, 2, 2);
    const std::size_t size = points.rows();
    constexpr std::size_t count = 4000;
    for (const Kernel kernel : {Kernel::matern32, Kernel::gaussian}) {  // of full rank, and not
        const Kriging kriging(data, values_at(data), {kernel, Trend::linear, {0.6, 0.9}, 3, 0});
        const std::vector<double> paths = paths_of(kriging, points, count);
        assert_true(paths == paths_of(kriging, points, count, 3));
        const Prediction law(kriging, points);
        std::vector<double> covariance(size * size);
        Workers workers(1);
        kriging.covariance(all_of(points), all_of(points), covariance, workers);
        for (std::size_t i = 0; i < size; ++i) {
            for (const std::size_t j : {i, (i + 1) % size, (i + 33) % size}) {
                const auto score = [&](std::size_t path, std::size_t k) {
                    return (paths[path * size + k] - law.means[k]) / law.sds[k];
                };
                double mean = 0;
                double product = 0;
                for (std::size_t path = 0; path < count; ++path) {
                    mean += score(path, i) / count;
                    product += score(path, i) * score(path, j) / count;
                }
                assert_near(mean, 0, 0.07);
                assert_near(product, 9 * covariance[i * size + j] / (law.sds[i] * law.sds[j]), 0.1);
            }
        }
    }
}

void paths_pass_through_the_data_and_agree_at_a_repeated_point(void ** /*state*/) {
    const PointMatrix data = uniform_points(80, 2, 1);
    PointMatrix points = uniform_points(3, 2, 1);
    for (int copy = 0; copy < 2; ++copy) points.append(std::vector{1.5, -0.5});
    for (const double nugget : {0.0, 0.01}) {
        const Kriging kriging(data, values_at(data), {Kernel::gaussian, Trend::constant, {1, 1}, 1, nugget});
        const std::vector<double> paths = paths_of(kriging, points, 2);
        for (std::size_t i = 0; i < 3; ++i)
            assert_true((paths[5 + i] == kriging.values()[i]) == (nugget == 0));
        assert_true(paths[3] == paths[4] && paths[8] == paths[9] && paths[3] != paths[8]);
        if (nugget == 0) assert_true(paths_of(kriging, data, 1) == kriging.values());
    }
}

void a_covariance_at_rounding_level_gives_paths_as_narrow(void ** /*state*/) {
    const PointMatrix data = uniform_points(150, 2, 1);
    const PointMatrix points = uniform_points(400, 2, 2);
    for (const double range : {1.0, 30.0, 1e9}) {
        const Kriging kriging(data, values_at(data),
                              {Kernel::gaussian, Trend::constant, {range, range}, 1e6, 0});
        const Prediction law(kriging, points);
        const std::vector<double> paths = paths_of(kriging, points, 50);
        double squares = 0;
        for (std::size_t i = 0; i < paths.size(); ++i) {
            const double score = (paths[i] - law.means[i % 400]) / law.sds[i % 400];
            assert_between(score, -8, 8);
            squares += score * score / static_cast<double>(paths.size());
        }
        assert_between(squares, 0.5, 2);
    }
}

void check_latin(const PointMatrix &points, std::size_t count, std::size_t dimension) {
    assert_true(points.rows() == count && points.columns() == dimension);
    for (std::size_t j = 0; j < dimension; ++j) {
        std::vector<int> in_slice(count);
        for (std::size_t i = 0; i < count; ++i) {
            assert_true(points[i][j] > 0 && points[i][j] < 1);
            ++in_slice[static_cast<std::size_t>(points[i][j] * static_cast<double>(count))];
        }
        assert_int_equal(std::ranges::count(in_slice, 1), count);
    }
}

void hypercubes_are_latin_with_any_generator(void ** /*state*/) {
    for (const double stuck_at : {not_a_number, 0.0, 0.5, 1.0}) {
        RandomStream random;
        if (!std::isnan(stuck_at))
            random.set_host([&](std::span<double> out) { std::ranges::fill(out, stuck_at); });
        for (const std::size_t count : {0U, 1U, 2U, 3U, 57U}) {
            for (const std::size_t dimension : {0U, 1U, 2U, 30U}) {
                check_latin(latin_hypercube(count, dimension, random), count, dimension);
                check_latin(maximin_latin_hypercube(count, dimension, random), count, dimension);
            }
        }
    }
}

double least_distance(const PointMatrix &points) {
    double least = infinity;
    for (std::size_t i = 0; i < points.rows(); ++i) {
        for (std::size_t k = 0; k < i; ++k) {
            double square = 0;
            for (std::size_t j = 0; j < points.columns(); ++j)
                square += std::pow(points[i][j] - points[k][j], 2);
            least = std::min(least, square);
        }
    }
    return std::sqrt(least);
}

void maximin_beats_the_best_of_many_plain_hypercubes(void ** /*state*/) {
    RandomStream random;
    for (const std::size_t dimension : {2U, 6U}) {
        const double spread = least_distance(maximin_latin_hypercube(100, dimension, random));
        for (int draw = 0; draw < 100; ++draw)
            assert_true(spread > 1.25 * least_distance(latin_hypercube(100, dimension, random)));
    }
}

}  // namespace
}  // namespace rareprob

int main() {
    using namespace rareprob;
    const CMUnitTest tests[] = {
        cmocka_unit_test(paths_have_the_conditional_law),
        cmocka_unit_test(paths_pass_through_the_data_and_agree_at_a_repeated_point),
        cmocka_unit_test(a_covariance_at_rounding_level_gives_paths_as_narrow),
        cmocka_unit_test(hypercubes_are_latin_with_any_generator),
        cmocka_unit_test(maximin_beats_the_best_of_many_plain_hypercubes),
    };
    return cmocka_run_group_tests(tests, nullptr, nullptr);
}
