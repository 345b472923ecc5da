// Streaming statistics and row kernels against direct calculations, and intervals against their definitions.
#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <vector>

#include "numeric/intervals.hpp"
#include "numeric/linear_algebra.hpp"
#include "numeric/philox.hpp"
#include "numeric/rank_window.hpp"
#include "numeric/running_moments.hpp"
#include "numeric/vector_rows.hpp"
#include "targets.hpp"

namespace rareprob {
namespace {

std::vector<double> normals(std::size_t count, std::uint64_t seed) {
    std::vector<double> values(count);
    philox_normals(seed, 0, values);
    return values;
}

void check_window(std::vector<double> values, double tail) {
    RankWindow window(tail);
    constexpr std::size_t piece = 50'000;
    for (std::size_t first = 0; first < values.size(); first += piece) {
        window.prepare(piece);
        window.add(std::span(values).subspan(first, piece));
    }
    std::ranges::sort(values, std::greater());
    const auto centre = static_cast<std::int64_t>(tail * static_cast<double>(values.size()));
    for (const std::int64_t offset : {-10'000, -1, 1, 10'000}) {
        const std::int64_t rank = std::clamp<std::int64_t>(centre + offset, 1, std::ssize(values));
        assert_near(window.at_rank(rank).value_or(not_a_number), values[static_cast<std::size_t>(rank - 1)],
                    0);
    }
    assert_int_equal(window.count(), values.size());
    assert_false(window.at_rank(0) || window.at_rank(std::ssize(values) + 1));
}

void the_window_gives_exact_order_statistics_with_any_ties(void ** /*state*/) {
    const std::vector<std::function<double(double)>> shapes{
        [](double u) { return u; }, [](double u) { return std::floor(u); },
        [](double u) { return std::max(u, 0.0); },
        [](double u) { return std::abs(u) > 2 ? u * infinity : u; }};
    for (const auto &shape : shapes) {
        std::vector<double> values = normals(1'200'000, 1);
        std::ranges::transform(values, values.begin(), shape);
        for (const double tail : {1e-4, 0.5, 0.99}) check_window(values, tail);
    }
}

void running_moments_match_two_passes(void ** /*state*/) {
    std::vector<double> values = normals(1000, 2);
    for (double &value : values) value = 1e6 + std::exp(value);
    RunningMoments moments;
    moments.add(values);
    const double mean = std::accumulate(values.begin(), values.end(), 0.0) / 1000;
    const auto central = [&](int power) {
        double sum = 0;
        for (const double value : values) sum += std::pow(value - mean, power);
        return sum / 1000;
    };
    assert_near(moments.mean(), mean, 1e-8);
    assert_near(moments.sd(), std::sqrt(central(2) * 1000 / 999), 1e-8);
    assert_near(moments.skewness(), central(3) / std::pow(central(2), 1.5), 1e-7);
    assert_near(moments.kurtosis(), central(4) / std::pow(central(2), 2), 1e-6);
}

double binomial_at_most(std::int64_t hits, std::int64_t draws, double p) {
    double term = std::pow(1 - p, draws);
    double sum = 0;
    for (std::int64_t k = 0; k <= hits; ++k) {
        sum += term;
        term *= p / (1 - p) * static_cast<double>(draws - k) / static_cast<double>(k + 1);
    }
    return sum;
}

void exact_bounds_leave_their_risk(void ** /*state*/) {
    assert_near(binomial_at_most(10, 100'000, binomial_bound(Tail::upper, 0.025, 10, 100'000)), 0.025, 1e-9);
    assert_near(binomial_at_most(9, 100'000, binomial_bound(Tail::lower, 0.025, 10, 100'000)), 0.975, 1e-9);
    assert_near(poisson_bound(Tail::upper, 0.05, 0), -std::log(0.05), 1e-12);
    assert_near(poisson_bound(Tail::lower, 0.05, 1), -std::log(0.95), 1e-12);

    // The k-th largest value is below the quantile when fewer than k draws are above it.
    const std::int64_t upper = quantile_bound_rank(Tail::upper, 0.025, 0.05, 1000);
    assert_between(0.025, binomial_at_most(upper - 1, 1000, 0.05), binomial_at_most(upper, 1000, 0.05));
    const std::int64_t lower = quantile_bound_rank(Tail::lower, 0.025, 0.05, 1000);
    assert_between(0.975, binomial_at_most(lower - 2, 1000, 0.05), binomial_at_most(lower - 1, 1000, 0.05));
}

void row_kernels_match_plain_loops_at_every_width(void ** /*state*/) {
    on_every_target([] {
        for (std::size_t width = 1; width < 14; ++width) {
            const std::vector<double> other = normals(width, 3);
            const std::vector<double> row = normals(width, 4);
            const double *const other_start = other.data();
            const double *const row_start = row.data();
            double product = 0;
            dot_rows({&row_start, 1}, {&other_start, 1}, width, {&product, 1});
            assert_near(product, std::inner_product(row.begin(), row.end(), other.begin(), 0.0), 1e-14);
            std::vector<double> combined = row;
            combine_rows(combined, 2, {&other_start, 1}, 3);
            for (std::size_t j = 0; j < width; ++j)
                assert_near(combined[j], 2 * row[j] + 3 * other[j], 1e-14);
            assert_int_equal(count_at_least(row, row[0]), count_above(row, row[0]) + 1);
        }
    });
}

void small_and_large_products_with_a_factor_agree(void ** /*state*/) {
    constexpr std::size_t size = 30;
    const std::vector<double> factor = normals(size * size, 5);
    std::vector<double> many = normals(100 * size, 6);
    std::vector<double> one(many.end() - size, many.end());
    multiply_by_factor(factor, size, many);
    multiply_by_factor(factor, size, one);
    for (std::size_t j = 0; j < size; ++j) assert_near(one[j], many[99 * size + j], 1e-13);
}

}  // namespace
}  // namespace rareprob

int main() {
    using namespace rareprob;
    const CMUnitTest tests[] = {
        cmocka_unit_test(the_window_gives_exact_order_statistics_with_any_ties),
        cmocka_unit_test(running_moments_match_two_passes),
        cmocka_unit_test(exact_bounds_leave_their_risk),
        cmocka_unit_test(row_kernels_match_plain_loops_at_every_width),
        cmocka_unit_test(small_and_large_products_with_a_factor_agree),
    };
    return cmocka_run_group_tests(tests, nullptr, nullptr);
}
