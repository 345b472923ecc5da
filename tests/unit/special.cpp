// The special functions at the sizes that intervals need. The laws' reference values cover moderate sizes.
#include "numeric/special.hpp"

#include <gsl/gsl_errno.h>

#include <array>
#include <cmath>
#include <numbers>

#include "check.h"
#include "core/limits.hpp"

using namespace rareprob;

namespace {

#define assert_close(actual, expected, relative) assert_near(actual, expected, (relative)*std::abs(expected))

constexpr std::array probabilities{1e-100, 1e-12, 1e-4, 0.024, 0.3, 0.5};

void beta_quantiles_match_closed_forms(void ** /*state*/) {
    for (const double n : {1.0, 7.0, 1e3, 1e9, 1e15}) {
        for (const double p : probabilities) {
            assert_close(beta_quantile(Tail::upper, p, 1, n), -std::expm1(std::log(p) / n), 1e-12);
            assert_close(beta_quantile(Tail::lower, p, 1, n), -std::expm1(std::log1p(-p) / n), 1e-12);
            assert_close(beta_quantile(Tail::lower, p, n, 1), std::exp(std::log(p) / n), 1e-12);
        }
    }
}

// P(Poisson(mean) < count), for a mean above the count, by its terms from the largest down.
long double poisson_below(double count, long double mean) {
    long double term =
        std::exp((count - 1) * std::log(mean) - mean - std::lgamma(static_cast<long double>(count)));
    long double sum = 0;
    for (double k = count - 1; k >= 0 && term > 1e-20L * sum; --k) {
        sum += term;
        term *= k / mean;
    }
    return sum;
}

void gamma_quantiles_match_poisson_sums(void ** /*state*/) {
    for (const double count : {1.0, 50.0, 1500.0, 1e6}) {
        for (const double p : probabilities) {
            const double mean = gamma_quantile(Tail::upper, p, count);
            assert_close(static_cast<double>(poisson_below(count, mean)), p, 2e-11);
            assert_close(gamma_tail(Tail::upper, mean, count), p, 2e-11);
            // Among 1e30 trials, a binomial count is a Poisson one.
            assert_close(1e30 * beta_quantile(Tail::upper, p, count, 1e30), mean, 1e-13);
        }
    }
}

// Cornish and Fisher's expansion, whose next terms are far below an ulp at these sizes.
void huge_shapes_are_nearly_normal(void ** /*state*/) {
    for (const double n : {1e11, 1e15}) {
        for (const double p : probabilities) {
            const double z = normal_quantile(Tail::lower, p);
            const double root = std::sqrt(n);
            const double gamma = n + z * root + (z * z - 1) / 3 + z * (z * z - 7) / (36 * root);
            assert_close(gamma_quantile(Tail::lower, p, n), gamma, 1e-15);
            assert_near(student_quantile(Tail::lower, p, n), z + z * (z * z + 1) / (4 * n), 1e-12);
            const double beta = 0.5 + z * (1 - (z * z - 3) / (8 * n)) / std::sqrt(8 * n + 4);
            assert_close(beta_quantile(Tail::lower, p, n, n), beta, 1e-15);
            assert_close(beta_tail(Tail::lower, beta, n, n), p, 1e-6);
        }
    }
}

void student_matches_cauchy(void ** /*state*/) {
    for (const double p : {1e-300, 1e-12, 0.1, 0.45, 0.9}) {
        const double x = 1 / std::tan(std::numbers::pi * p);
        assert_close(student_quantile(Tail::upper, p, 1), x, 1e-12);
        assert_close(student_tail(Tail::lower, -x, 1), p, 1e-12);
    }
    assert_near(student_quantile(Tail::lower, 0.5, 3.3), 0, 0);
}

void the_ends_are_exact(void ** /*state*/) {
    assert_near(beta_quantile(Tail::lower, 0, 2, 3), 0, 0);
    assert_near(beta_quantile(Tail::lower, 1, 2, 3), 1, 0);
    assert_near(gamma_quantile(Tail::upper, 0, 2), infinity, 0);
    assert_near(gamma_quantile(Tail::upper, 1, 2), 0, 0);
    assert_near(student_quantile(Tail::lower, 0, 2), -infinity, 0);
    assert_near(gamma_tail(Tail::upper, -1, 2), 1, 0);
    assert_near(gamma_tail(Tail::upper, infinity, 2), 0, 0);
    assert_near(beta_tail(Tail::upper, 1, 2, 3), 0, 0);
    assert_near(student_tail(Tail::upper, 0, 2), 0.5, 0);
}

void log_factorials_keep_their_digits_near_zero(void ** /*state*/) {
    assert_close(log_factorial(1e-30), -std::numbers::egamma * 1e-30, 1e-15);
    assert_close(log_central_binomial(-1e-30), std::pow(std::numbers::pi * 1e-30, 2) / 6, 1e-15);
    for (const long double x : {-0.4375L, -0.046875L, -0.03125L, 0.03125L, 0.046875L, 0.5L, 90.0L}) {
        const auto expected = static_cast<double>(std::lgamma(1 + 2 * x) - 2 * std::lgamma(1 + x));
        assert_close(log_central_binomial(static_cast<double>(x)), expected, 1e-12);
    }
}

int handler_calls = 0;

void count_call(const char * /*reason*/, const char * /*file*/, int /*line*/, int /*status*/) {
    ++handler_calls;
}

// Nonsense may give NaN, but must return, and without a word to the host's handler.
void the_gsl_handler_is_neither_reached_nor_changed(void ** /*state*/) {
    constexpr std::array wild{not_a_number, -infinity, -3.0,  -1.0, -1 + 1e-16, -0.5,      0.0,
                              5e-324,       1e-300,    1e-30, 1e-3, 0.5,        1 - 1e-16, 1.0,
                              2.0,          171.7,     1e6,   1e15, 1e40,       1e306,     infinity};
    gsl_error_handler_t *const previous = gsl_set_error_handler(count_call);
    signgam = 7;
    for (const double x : wild) {
        log_central_binomial(x);
        for (const Tail tail : {Tail::lower, Tail::upper}) {
            normal_quantile(tail, x);
            for (const double a : wild) {
                gamma_tail(tail, x, a);
                gamma_quantile(tail, x, a);
                student_tail(tail, x, a);
                student_quantile(tail, x, a);
                for (const double b : wild) {
                    beta_tail(tail, x, a, b);
                    beta_quantile(tail, x, a, b);
                }
            }
        }
    }
    assert_true(gsl_set_error_handler(previous) == count_call);
    assert_int_equal(handler_calls, 0);
    assert_int_equal(signgam, 7);
}

}  // namespace

int main() {
    const CMUnitTest tests[] = {
        cmocka_unit_test(beta_quantiles_match_closed_forms),
        cmocka_unit_test(gamma_quantiles_match_poisson_sums),
        cmocka_unit_test(huge_shapes_are_nearly_normal),
        cmocka_unit_test(student_matches_cauchy),
        cmocka_unit_test(the_ends_are_exact),
        cmocka_unit_test(log_factorials_keep_their_digits_near_zero),
        cmocka_unit_test(the_gsl_handler_is_neither_reached_nor_changed),
    };
    return cmocka_run_group_tests(tests, nullptr, nullptr);
}
