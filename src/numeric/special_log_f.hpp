// The law of S = log((A / a) / (B / b)), for independent gamma variables A and B of shapes a and b:
// the logarithm of Fisher's F. Three laws are changes of variable away from it:
//
//   beta(a, b)   has the odds (a / b) e^S;
//   gamma(a)     is a e^S, as b grows without bound;
//   Student(n)   has the square e^S, with a = 1/2 and b = n / 2.
//
// S has its mode at 0 and a log-concave density, whatever the shapes. So it neither underflows in a far
// tail nor loses the width of a narrow law, and Newton's method on its log-probability always converges.
//
// GSL's incomplete gamma and beta functions and their inverses abort, hang or lose every digit for large
// shapes and far tails, which is why they are not used.
#pragma once

#include "core/limits.hpp"
#include "numeric/special.hpp"

namespace rareprob {

class LogF {
public:
    LogF(double a, double b);
    static LogF of_gamma(double shape);
    static LogF of_student(double degrees) { return {0.5, degrees / 2}; }

    [[nodiscard]] double log_density(double s) const { return at(s).log_density; }
    [[nodiscard]] double probability(Tail tail, double s) const;
    [[nodiscard]] double quantile(Tail tail, double probability) const;

private:
    struct Point {
        double x;      // the beta variable
        double y;      // 1 - x
        double slope;  // of the log-density: a y - b x
        double log_density;
    };
    struct LowerTail {
        double log_probability;
        double slope;  // of the log-probability
    };
    struct Guess {
        double least;
        double likely;
        double most;
    };

    [[nodiscard]] LogF mirrored() const;  // the law of -S
    [[nodiscard]] Point at(double s) const;
    [[nodiscard]] double continued_fraction(const Point &point) const;
    [[nodiscard]] LowerTail near_lower_tail(double s, const Point &point) const;
    [[nodiscard]] LowerTail lower_tail(double s, const Point &point) const;
    [[nodiscard]] Guess guess_quantile(double probability, double log_probability) const;
    [[nodiscard]] double lower_quantile(double probability) const;

    double a_;
    double b_;
    double a_share_;      // a / (a + b)
    double b_share_;      // b / (a + b)
    double curvature_;    // of minus the log-density at the mode: a b / (a + b)
    double log_peak_;     // the log-density at the mode
    double lower_level_;  // log P(S <= s) rises to a s + lower_level as s falls
    double upper_level_;  // the same for -S

    // Near the mode of a narrow law the continued fraction is slow. Past the anchor, the density is
    // integrated from there instead.
    double anchor_ = infinity;
    double lower_anchor_tail_ = 0;
    double upper_anchor_tail_ = 0;
};

// S of a beta variable that lies `below` above its lower bound and `above` below its upper one.
double beta_to_log_f(double below, double above, double alpha, double beta);
// The beta variable on [0, 1]. Its distance from 1 is beta_from_log_f(-s, beta, alpha).
double beta_from_log_f(double s, double alpha, double beta);

// `square` is LogF::of_student.
double student_tail(Tail tail, double x, const LogF &square);
double student_quantile(Tail tail, double probability, const LogF &square);

}  // namespace rareprob
