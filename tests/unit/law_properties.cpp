// What must hold for every form, with parameters and truncations drawn from the mild to the extreme.

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "gsl_watch.h"
#include "problem/law.hpp"

// Last, since CMocka's macro `fail` would hide the library's function.
#include "targets.hpp"

using namespace rareprob;

namespace {

struct Case {
    std::string title;
    std::shared_ptr<const Law> law;
    double offset;  // the size of what x is measured from, whose rounding x shares
};

class CaseMaker {
public:
    std::vector<Case> cases(int tries_per_form) {
        std::vector<Case> made;
        for (const LawDescription &description : describe_laws()) {
            const std::size_t before = made.size();
            for (int i = 0; i < tries_per_form; ++i) try_form(description.name, i % 3, made);
            if (made.size() == before) fail_msg("no parameters suit %s", description.name.c_str());
        }
        return made;
    }

private:
    double uniform() { return (static_cast<double>(engine_() >> 11U) + 0.5) * 0x1p-53; }
    double size(double decades) { return std::pow(10, decades * (2 * uniform() - 1)); }

    std::vector<double> table_rows(bool rising, double unit) {
        std::vector<double> rows{rising ? 0.0 : 1.0, -unit * uniform()};
        for (const double below : {uniform() / 2, 0.5 + uniform() / 2, 1.0}) {
            const double value = rows.back() + unit * size(3);
            rows.push_back(rising ? below : 1 - below);
            rows.push_back(value);
        }
        return rows;
    }

    double parameter(const std::string &name, double unit, double decades) {
        const double sign = uniform() < 0.3 ? -1 : 1;
        if (name == "shape") return sign * size(decades);
        if (name == "alpha" || name == "beta" || name == "degrees" || name == "sdlog") return size(decades);
        if (name == "meanlog") return std::log(unit);
        if (name == "location" || name == "lower") return uniform() < 0.3 ? 0 : sign * unit * uniform();
        if (name == "upper") return unit * (1 + size(decades));
        if (name == "mean" || name == "mode") return unit * (uniform() < 0.5 ? 1 : uniform());
        return name == "rate" ? 1 / unit : unit * size(decades) / 3;
    }

    void try_form(const std::string &form, int wildness, std::vector<Case> &made) {
        const double unit = wildness == 0 ? 1 : size(wildness == 1 ? 5 : 140);
        std::vector<double> numbers;
        double offset = 0;
        for (std::size_t start = form.find('(') + 1; start < form.size();) {
            const std::size_t end = form.find_first_of(",)", start);
            const std::string name = form.substr(start, end - start);
            numbers.push_back(parameter(name, unit, wildness == 0 ? 0.7 : wildness == 1 ? 3.5 : 14));
            if (name == "location") offset = std::abs(numbers.back());
            start = end + 1;
        }
        if (form.starts_with("table")) numbers = table_rows(form.starts_with("table(p"), unit);
        if (!add(form, numbers, offset, made)) return;

        // Windows of all kinds: one-sided, far in a tail, and down to a few doubles wide.
        const Law &whole = *made.back().law;
        const Tail tail = uniform() < 0.5 ? Tail::lower : Tail::upper;
        const double inner = uniform() < 0.6 ? uniform() : std::pow(10, -190 * std::pow(uniform(), 3));
        const double outer = uniform() < 0.3 ? 0 : inner * (1 - std::pow(10, -15 * std::pow(uniform(), 3)));
        const double first = whole.quantile(tail, inner);
        const double second = whole.quantile(tail, outer);
        numbers.insert(numbers.end(), {std::min(first, second), std::max(first, second)});
        add(form.substr(0, form.size() - 1) + ",truncate_lower,truncate_upper)", numbers, offset, made);
    }

    static bool add(const std::string &form, const std::vector<double> &numbers, double offset,
                    std::vector<Case> &made) {
        std::string title = form;
        for (const double number : numbers) title += concat(" ", number);
        try {
            made.push_back({title, make_law(form, numbers), offset});
        } catch (const Error &error) {
            assert_int_equal(error.status(), RAREPROB_ERROR_ARGUMENT);
            return false;
        }
        return true;
    }

    std::mt19937_64 engine_{2024};
};

// RAREPROB_LAW_TRIES asks for a longer search.
const std::vector<Case> &cases() {
    const char *tries = std::getenv("RAREPROB_LAW_TRIES");
    static const std::vector<Case> made = CaseMaker().cases(tries != nullptr ? std::stoi(tries) : 60);
    return made;
}

int faults = 0;

template <class... Parts>
void expect(bool holds, const Case &tried, const Parts &...what) {
    if (!holds && ++faults <= 20) print_error("%s: %s\n", tried.title.c_str(), concat(what...).c_str());
}

int no_faults(void ** /*state*/) { return std::exchange(faults, 0) == 0 ? 0 : -1; }

double slack(const Case &tried, double x) { return 2e-12 * std::abs(x) + 1e-15 * tried.offset + 1e-307; }

// x is finite, in the support, and within rounding of where the tail has this probability.
void expect_quantile(const Case &tried, Tail tail, double probability, double x, double tolerance) {
    const Law &law = *tried.law;
    expect(std::isfinite(x) && x >= law.support().lower && x <= law.support().upper, tried, x, " is outside");
    if (probability < 1e-100 || std::abs(x) > 1e307) return;
    const double outward = tail == Tail::lower ? -slack(tried, x) : slack(tried, x);
    const double less = law.probability(tail, x + outward);
    const double more = law.probability(tail, x - outward);
    expect(less <= probability * (1 + tolerance) && more >= probability * (1 - tolerance), tried,
           tail == Tail::lower ? "lower" : "upper", " tail ", probability, " gives ", x, ", where it is ",
           less, " to ", more);
}

void expect_increasing(const Case &tried, const std::vector<double> &values) {
    for (std::size_t i = 1; i < values.size(); ++i) {
        expect(values[i] >= values[i - 1] - 1e-3 * slack(tried, values[i]), tried, values[i], " follows ",
               values[i - 1]);
    }
}

void quantiles_invert_the_tails(void ** /*state*/) {
    for (const Case &tried : cases()) {
        for (const Tail tail : {Tail::lower, Tail::upper}) {
            for (const double p :
                 {1e-320, 1e-200, 1e-100, 1e-40, 1e-12, 1e-6, 1e-3, 0.02, 0.2, 0.4999, 0.5, 0.8}) {
                const double x = tried.law->quantile(tail, p);
                expect_quantile(tried, tail, p, x, 1e-10);
                const double sum =
                    tried.law->probability(Tail::lower, x) + tried.law->probability(Tail::upper, x);
                const double rounding = 1e-15 * (tried.offset + std::abs(x));
                const double blur =
                    tried.law->probability(tail, x + rounding) - tried.law->probability(tail, x - rounding);
                expect(std::abs(sum - 1) < 1e-10 + std::abs(blur), tried, "the tails at ", x, " sum to ",
                       sum);
            }
        }
    }
}

// By Cantelli's inequality, the median is within one sd of the mean.
void moments_agree_with_the_quantiles(void ** /*state*/) {
    for (std::size_t i = 0; i < cases().size(); i += 7) {
        const Case &tried = cases()[i];
        const auto [mean, sd] = tried.law->moments();
        const Support support = tried.law->support();
        const double median = tried.law->quantile(Tail::lower, 0.5);
        if (std::isfinite(support.upper - support.lower)) {
            expect(mean >= support.lower - slack(tried, mean) && mean <= support.upper + slack(tried, mean) &&
                       sd <= support.upper - support.lower,
                   tried, "the moments are ", mean, " and ", sd);
        }
        if (std::isnan(mean)) {
            expect(tried.title.starts_with("student"), tried, "the mean is NaN");
        } else {
            expect(std::abs(mean - median) <= sd + slack(tried, median), tried, "the moments are ", mean,
                   " and ", sd, ", the median ", median);
        }
    }
}

// Integration must find the closed forms again, even when nearly all of a moment lies very far out.
void a_slight_truncation_keeps_the_moments(void ** /*state*/) {
    const std::pair<std::string, std::vector<double>> laws[] = {
        {"lognormal(meanlog,sdlog", {0, 15}}, {"weibull(shape,scale", {0.01, 1}},
        {"frechet(shape,scale", {2.001, 1}},  {"gev(location,scale,shape", {0, 1, 0.499}},
        {"gumbel_min(mean,sd", {5, 1}},       {"student(degrees,location,scale", {40, 1, 1}},
        {"gamma(shape,scale", {0.001, 1}},    {"gamma(shape,scale", {1e7, 1}},
        {"beta(alpha,beta", {0.01, 0.002}}};
    for (auto [form, numbers] : laws) {
        const Case whole{form, make_law(form + ")", numbers), 0};
        const bool reaches_zero =
            whole.law->probability(Tail::lower, 1e-300) > 1e-30 && whole.law->support().lower == 0;
        numbers.push_back(whole.law->quantile(Tail::lower, 1e-30));
        const Moments cut = make_law(form + ",truncate_lower)", numbers)->moments();
        // What is cut off then lies at 0, and only the mass changes.
        const double kept = reaches_zero ? whole.law->probability(Tail::upper, numbers.back()) : 1;
        const auto [mean, sd] = whole.law->moments();
        const double expected_sd =
            sd * std::sqrt(1 / kept + std::pow(mean / sd, 2) * (kept - 1) / (kept * kept));
        expect(std::abs(cut.mean * kept / mean - 1) < 1e-10, whole, "the mean is ", cut.mean, ", not ",
               mean / kept);
        expect(std::abs(cut.sd / expected_sd - 1) < 1e-10, whole, "the sd is ", cut.sd, ", not ",
               expected_sd);
    }
}

using Draw = void (Law::*)(std::span<double>) const;

std::vector<double> drawn(const Case &tried, Draw draw, const std::vector<double> &from) {
    std::vector<double> column = from;
    (*tried.law.*draw)(column);
    expect_increasing(tried, column);
    std::vector<double> pieces = from;
    for (std::size_t start = 0, length = 1; start < from.size(); start += length++) {
        (*tried.law.*draw)(std::span(pieces).subspan(start, std::min(length, from.size() - start)));
    }
    expect(pieces == column, tried, "a draw depends on its place in the column");
    return column;
}

std::vector<double> mirrored(std::vector<double> half, double centre) {
    half.push_back(centre);
    for (std::size_t i = half.size() - 1; i-- > 0;) half.push_back(2 * centre - half[i]);
    return half;
}

void check_draws(const Case &tried) {
    static const auto normals = mirrored(
        {-infinity, -1e300, -40, -38, -37, -30, -21, -15, -9, -8, -6, -5, -4, -3, -2, -1, -0.3, -1e-3, -1e-9},
        0);
    static const auto uniforms = mirrored({0, 5e-324, 1e-300, 1e-90, 1e-30, 0x1p-53, 1e-12, 1e-9, 1e-6, 1e-4,
                                           1e-3, 0.01, 0.07, 0.08, 0.2, 0.3, 0.4, 0.499},
                                          0.5);
    const std::vector<double> by_normal = drawn(tried, &Law::from_normal, normals);
    for (std::size_t i = 0; i < normals.size(); ++i) {
        const Tail tail = normals[i] < 0 ? Tail::lower : Tail::upper;
        expect_quantile(tried, tail, normal_tail(tail, normals[i]), by_normal[i], 1e-9);
    }
    const std::vector<double> by_uniform = drawn(tried, &Law::from_uniform, uniforms);
    for (std::size_t i = 0; i < uniforms.size(); ++i) {
        const double u = uniforms[i];
        expect_quantile(tried, u < 0.5 ? Tail::lower : Tail::upper, std::min(u, 1 - u), by_uniform[i], 1e-9);
    }
}

void draws_are_quantiles_on_every_target(void ** /*state*/) {
    on_every_target([] {
        for (const Case &tried : cases()) check_draws(tried);
    });
}

void a_long_truncated_column_is_drawn_in_parts(void ** /*state*/) {
    const Case tried{"normal", make_law("normal(mean,sd,lower)", std::vector{0.0, 1.0, 0.0}), 0};
    std::vector<double> ranks(1000);
    for (std::size_t i = 0; i < ranks.size(); ++i)
        ranks[i] = std::pow(0.9, static_cast<double>(ranks.size() - i));
    const std::vector<double> column = drawn(tried, &Law::from_uniform, ranks);
    for (std::size_t i = 0; i < ranks.size(); ++i)
        expect_quantile(tried, Tail::lower, ranks[i], column[i], 1e-10);
}

}  // namespace

int main() {
    exchange_gsl_handler([](const char *reason, const char * /*file*/, int /*line*/, int /*status*/) {
        print_error("GSL's error handler was reached: %s\n", reason);
        ++faults;
    });
    const CMUnitTest tests[] = {
        cmocka_unit_test_teardown(quantiles_invert_the_tails, no_faults),
        cmocka_unit_test_teardown(moments_agree_with_the_quantiles, no_faults),
        cmocka_unit_test_teardown(a_slight_truncation_keeps_the_moments, no_faults),
        cmocka_unit_test_teardown(draws_are_quantiles_on_every_target, no_faults),
        cmocka_unit_test_teardown(a_long_truncated_column_is_drawn_in_parts, no_faults),
    };
    return cmocka_run_group_tests(tests, nullptr, nullptr);
}
