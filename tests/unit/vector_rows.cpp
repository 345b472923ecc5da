// The kernels on rows that splitting and the study use, against plain loops.
#include "numeric/vector_rows.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "methods/splitting/population.hpp"
#include "numeric/dot.hpp"
#include "numeric/philox.hpp"
#include "targets.hpp"

namespace rareprob {
namespace {

constexpr std::size_t widest = 13;

std::vector<double> normals(std::size_t count, std::uint64_t seed) {
    std::vector<double> values(count);
    philox_normals(seed, 0, values);
    return values;
}

void check_landings(std::size_t width) {
    constexpr std::size_t count = 70;
    std::vector<double> direction = normals(width, 1);
    const double length = std::sqrt(sum_of_squares(direction));
    for (double &coordinate : direction) coordinate /= length;
    const RowAxis axis{direction.data(), 0.1};
    const std::vector<double> before = normals(count * width, 2);
    const std::vector<double> others = normals(count * width, 3);
    const std::vector<double> landings = normals(count, 4);
    std::vector<const double *> starts(count);
    for (std::size_t i = 0; i < count; ++i) starts[i] = &others[i * width];
    std::vector<double> rows = before;
    combine_and_land_rows(rows, 0.6, starts, 0.8, std::vector(count, &axis), landings);

    std::size_t low = 0;
    for (std::size_t i = 0; i < count; ++i) {
        std::vector<double> combined(width);
        for (std::size_t j = 0; j < width; ++j)
            combined[j] = 0.6 * before[i * width + j] + 0.8 * starts[i][j];
        const double height = dot(direction, {starts[i], width});
        low += height < axis.cut ? 1 : 0;
        const double shift = (height < axis.cut ? height : landings[i]) - dot(direction, combined);
        for (std::size_t j = 0; j < width; ++j)
            assert_near(rows[i * width + j], combined[j] + shift * direction[j], 1e-14);
    }
    assert_true(low > 0 && low < count);
}

void rows_land_at_their_heights(void ** /*state*/) {
    on_every_target([] {
        for (std::size_t width = 1; width <= widest; ++width) check_landings(width);
    });
}

void kept_particles_keep_their_points_and_drop_the_other_states(void ** /*state*/) {
    on_every_target([] {
        for (std::size_t width = 0; width <= widest; ++width) {
            Population before(width);
            before.states.append(normals(6 * width, 5), 6);
            before.state_of = {5, 1, 2, 0, 5, 3, 4, 2};
            before.scores = {0, 1, 2, 3, 4, 5, 6, 7};
            before.ancestors = {7, 6, 5, 4, 3, 2, 1, 0};
            const std::array<Population::Index, 5> chosen{0, 3, 4, 6, 7};
            Population after = before;
            after.keep(chosen);
            assert_int_equal(after.size(), chosen.size());
            assert_int_equal(after.states.rows(), 4);
            for (std::size_t i = 0; i < chosen.size(); ++i) {
                assert_true(std::ranges::equal(after.point(i), before.point(chosen[i])));
                assert_true(after.scores[i] == before.scores[chosen[i]]);
                assert_int_equal(after.ancestors[i], before.ancestors[chosen[i]]);
            }
        }
    });
}

void several_bounds_are_counted_as_each_alone(void ** /*state*/) {
    on_every_target([] {
        const std::vector<double> values = normals(5001, 6);
        const std::array bounds{-infinity, values[0], values[5000], 2.0, infinity};
        std::array<std::size_t, bounds.size()> counts{9, 9, 9, 9, 9};
        count_above(values, bounds, counts);
        for (std::size_t i = 0; i < bounds.size(); ++i)
            assert_int_equal(counts[i],
                             std::ranges::count_if(values, [&](double x) { return x > bounds[i]; }));
    });
}

void turned_values_have_no_negative_zero_and_a_nan_is_seen_anywhere(void ** /*state*/) {
    on_every_target([] {
        constexpr std::size_t count = 19;
        std::vector<double> copies(count);
        std::vector<double> turned(count);
        for (std::size_t place = 0; place < count; ++place) {
            std::vector<double> values(count, infinity);
            values[place] = 0;
            assert_false(copy_and_turn(values, copies, -1, turned));
            assert_true(copies == values && turned[place] == 0 && !std::signbit(turned[place]));
            assert_int_equal(std::ranges::count(turned, -infinity), count - 1);
            values[place] = not_a_number;
            assert_true(copy_and_turn(values, copies, -1, turned));
        }
    });
}

}  // namespace
}  // namespace rareprob

int main() {
    using namespace rareprob;
    const CMUnitTest tests[] = {
        cmocka_unit_test(rows_land_at_their_heights),
        cmocka_unit_test(kept_particles_keep_their_points_and_drop_the_other_states),
        cmocka_unit_test(several_bounds_are_counted_as_each_alone),
        cmocka_unit_test(turned_values_have_no_negative_zero_and_a_nan_is_seen_anywhere),
    };
    return cmocka_run_group_tests(tests, nullptr, nullptr);
}
