// The vector logarithm, exponential and normal tail, on every target, against the C library's long doubles.
#include <cfloat>
#include <cmath>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "unit/vector_math.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "numeric/vector_math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rareprob::HWY_NAMESPACE {

using Tag = hn::ScalableTag<double>;

double log_on(double x) { return hn::GetLane(log_positive(Tag(), Set(Tag(), x))); }
double exp_on(double factor, double x) { return hn::GetLane(times_exp(Tag(), factor, Set(Tag(), x))); }
double decay_on(double x) { return hn::GetLane(decay<2>(Tag(), Set(Tag(), x))); }
double tail_on(double x) { return hn::GetLane(normal_upper_tail(Tag(), Set(Tag(), x))); }

}  // namespace rareprob::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include "targets.hpp"

namespace rareprob {
namespace {

HWY_EXPORT(log_on);
HWY_EXPORT(exp_on);
HWY_EXPORT(decay_on);
HWY_EXPORT(tail_on);

// Calls `check` with numbers spread evenly over (0, 1), on each target.
template <class Check>
void sweep(const Check &check) {
    on_every_target([&] {
        for (int i = 1; i <= 20'000; ++i) check(std::fmod(i * std::numbers::phi, 1));
    });
}

void assert_within(double epsilons, double actual, long double expected) {
    assert_between(static_cast<double>(actual / expected - 1) / DBL_EPSILON, -epsilons, epsilons);
}

void the_logarithm_is_within_two_ulps(void ** /*state*/) {
    sweep([](double u) {
        for (const double x : {u, 1 + u, 1 - std::pow(1e-16, u), std::exp(1416 * u - 708)}) {
            assert_within(1.5, HWY_DYNAMIC_DISPATCH(log_on)(x), std::log(static_cast<long double>(x)));
        }
        assert_near(HWY_DYNAMIC_DISPATCH(log_on)(1), 0, 0);
        assert_between(HWY_DYNAMIC_DISPATCH(log_on)(u * DBL_MIN), -710, std::log(DBL_MIN));
    });
}

void the_exponential_is_within_two_ulps(void ** /*state*/) {
    sweep([](double u) {
        for (const double factor : {1.0, -3.7, 1e-200, 1e200}) {
            const double x = 1400 * u - 700 - std::log(std::abs(factor));
            assert_within(2, HWY_DYNAMIC_DISPATCH(exp_on)(factor, x),
                          factor * std::exp(static_cast<long double>(x)));
            assert_near(HWY_DYNAMIC_DISPATCH(exp_on)(factor, -1200 / u), 0, 0);
            assert_between(std::abs(HWY_DYNAMIC_DISPATCH(exp_on)(factor, 1200 / u)), 0x1p1022, DBL_MAX);
        }
    });
}

void the_decay_is_within_two_ulps(void ** /*state*/) {
    sweep([](double u) {
        for (const double x : {0.0, std::pow(1e-16, u), 1400 * u * u})
            assert_within(2, HWY_DYNAMIC_DISPATCH(decay_on)(x), std::exp(-x / 2.0L));
    });
}

void the_normal_tail_keeps_its_digits(void ** /*state*/) {
    sweep([](double u) {
        const double x = 37.5 * u * u;
        assert_within(16 + x * x / 2, HWY_DYNAMIC_DISPATCH(tail_on)(x), std::erfc(x / std::sqrt(2.0L)) / 2);
    });
}

}  // namespace
}  // namespace rareprob

int main() {
    using namespace rareprob;
    const CMUnitTest tests[] = {
        cmocka_unit_test(the_logarithm_is_within_two_ulps),
        cmocka_unit_test(the_exponential_is_within_two_ulps),
        cmocka_unit_test(the_decay_is_within_two_ulps),
        cmocka_unit_test(the_normal_tail_keeps_its_digits),
    };
    return cmocka_run_group_tests(tests, nullptr, nullptr);
}
#endif
