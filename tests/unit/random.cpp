// The random streams, against Random123's Philox and against the normal law.
#include "numeric/random.hpp"

#include <Random123/philox.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "numeric/philox.hpp"
#include "numeric/special.hpp"
#include "targets.hpp"

namespace rareprob {
namespace {

constexpr std::uint64_t key = 0x0123456789ABCDEFU;
constexpr std::uint64_t first_block = 0xFFFFFFF0U;  // so that the counter carries into its second word

struct Half {
    double uniform;
    double angle;
};

Half reference_half(std::size_t index) {
    const std::uint64_t block =
        first_block + index / (2 * philox_group) * philox_group + index % philox_group;
    const philox4x32_ctr_t counter{
        {static_cast<std::uint32_t>(block), static_cast<std::uint32_t>(block >> 32U), 0, 0}};
    const philox4x32_key_t halves_of_key{{static_cast<std::uint32_t>(key), key >> 32U}};
    const philox4x32_ctr_t words = philox4x32(counter, halves_of_key);
    const std::size_t first = index / philox_group % 2 * 2;
    const double second = words.v[first + 1];
    return {words.v[first] * 0x1p-32 + std::fmod(second, 0x1p20) * 0x1p-52 + 0x1p-53,
            2 * std::numbers::pi * (second * 0x1p-32 - 0.5)};
}

void uniforms_are_random123s_bits(void ** /*state*/) {
    on_every_target([] {
        for (const std::size_t count : {1U, 16U, 17U, 1001U}) {
            std::vector<double> uniforms(count);
            philox_uniforms(key, first_block, uniforms);
            for (std::size_t i = 0; i < count; ++i) assert_near(uniforms[i], reference_half(i).uniform, 0);
        }
    });
}

void normals_are_their_box_muller_transform(void ** /*state*/) {
    on_every_target([] {
        constexpr std::size_t halves = 2 * philox_group;
        std::vector<double> normals(2011);
        philox_normals(key, first_block, normals);
        for (std::size_t i = 0; i < normals.size(); ++i) {
            const auto [uniform, angle] = reference_half(i / (2 * halves) * halves + i % halves);
            const double factor = i / halves % 2 == 0 ? std::cos(angle) : std::sin(angle);
            assert_near(normals[i], std::sqrt(-2 * std::log(uniform)) * factor, 1e-12);
        }
    });
}

void normals_have_the_right_tails_and_pairs_are_independent(void ** /*state*/) {
    std::vector<double> normals(std::size_t{1} << 23U);
    philox_normals(1, 0, normals);
    const auto assert_share = [](std::size_t hits, std::size_t count, double p) {
        const auto n = static_cast<double>(count);
        assert_near(static_cast<double>(hits), n * p, 4 * std::sqrt(n * p * (1 - p)));
    };
    for (const double x : {-4.0, -3.0, -1.0, 0.0, 0.5, 2.0, 4.0}) {
        const auto hits = std::ranges::count_if(normals, [&](double u) { return u > x; });
        assert_share(static_cast<std::size_t>(hits), normals.size(), normal_tail(Tail::upper, x));
    }
    for (const std::size_t lag : {1U, 8U, 16U}) {
        std::size_t both = 0;
        for (std::size_t i = lag; i < normals.size(); ++i)
            both += normals[i] > 2 && normals[i - lag] < -2 ? 1 : 0;
        assert_share(both, normals.size() - lag, std::pow(normal_tail(Tail::upper, 2), 2));
    }
}

void no_slice_or_later_draw_repeats_a_number(void ** /*state*/) {
    RandomStream stream;
    std::vector<double> numbers;
    for (const std::size_t slice_size : {1U, 7U, 16U, 50U}) {
        const std::size_t count = 3 * slice_size + 1;
        const Draws draws = stream.take(count, slice_size);
        for (std::size_t first = 0; first < count; first += slice_size) {
            const std::size_t size = std::min(slice_size, count - first);
            numbers.resize(numbers.size() + size);
            draws.uniforms(first / slice_size, std::span(numbers).last(size));
        }
    }
    std::ranges::sort(numbers);
    assert_true(std::ranges::adjacent_find(numbers) == numbers.end());
}

}  // namespace
}  // namespace rareprob

int main() {
    using namespace rareprob;
    const CMUnitTest tests[] = {
        cmocka_unit_test(uniforms_are_random123s_bits),
        cmocka_unit_test(normals_are_their_box_muller_transform),
        cmocka_unit_test(normals_have_the_right_tails_and_pairs_are_independent),
        cmocka_unit_test(no_slice_or_later_draw_repeats_a_number),
    };
    return cmocka_run_group_tests(tests, nullptr, nullptr);
}
