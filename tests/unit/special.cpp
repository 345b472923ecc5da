// The special functions at the sizes that intervals need. The laws' reference values cover moderate sizes.
#include "numeric/special.hpp"

#include <array>
#include <cmath>
#include <numbers>

#include "check.h"
#include "core/limits.hpp"
#include "gsl_watch.h"
#include "numeric/special_library.hpp"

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

// The values are mpmath's, at 40 digits. Either library is held to them.
void the_borrowed_functions_match_their_references(void ** /*state*/) {
    struct Case {
        double actual;
        double expected;
    };
    namespace borrowed = special_library;
    for (const auto [actual, expected] : std::initializer_list<Case>{
             {borrowed::log_gamma(1e-3), 6.907178885383853},
             {borrowed::log_gamma(0.5), 0.5723649429247001},
             {borrowed::log_gamma(1.5), -0.12078223763524522},
             {borrowed::log_gamma(7.25), 7.0521854507385395},
             {borrowed::log_gamma(171.5), 709.1431630309282},
             {borrowed::log_gamma(1e12), 26631021115915.652},
             {borrowed::stirling_ratio(1e-90), 3.9894228040143265e+44},
             {borrowed::stirling_ratio(0.01), 4.195480832378425},
             {borrowed::stirling_ratio(0.5), 1.165821990798562},
             {borrowed::stirling_ratio(3), 1.0280645179187893},
             {borrowed::stirling_ratio(9.99), 1.0083737622433706},
             {borrowed::stirling_ratio(10), 1.0083653591324002},
             {borrowed::stirling_ratio(250), 1.000333388717226},
             {borrowed::stirling_ratio(1e30), 1.0},
             {borrowed::zeta(2), 1.6449340668482264},
             {borrowed::zeta(3), 1.2020569031595942},
             {borrowed::zeta(16), 1.0000152822594086},
             {borrowed::normal_quantile(1e-300), -37.0470962993612},
             {borrowed::normal_quantile(1e-20), -9.262340089798407},
             {borrowed::normal_quantile(0.025), -1.9599639845400543},
             {borrowed::normal_quantile(0.4999), -0.00025066283008800747},
             {borrowed::normal_quantile(0.999999), 4.753424308817087},
         })
        assert_near(actual, expected, 1e-14 * std::abs(expected));
    assert_near(borrowed::normal_quantile(0), -infinity, 0);
    assert_near(borrowed::normal_quantile(0.5), 0, 0);
    assert_near(borrowed::normal_quantile(1), infinity, 0);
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
    GslHandler *const previous = exchange_gsl_handler(count_call);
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
    assert_true(exchange_gsl_handler(previous) == count_call);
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
        cmocka_unit_test(the_borrowed_functions_match_their_references),
        cmocka_unit_test(the_gsl_handler_is_neither_reached_nor_changed),
    };
    return cmocka_run_group_tests(tests, nullptr, nullptr);
}
