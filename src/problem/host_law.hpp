// The part of a problem's law that only the host can compute. It is called on the host's thread alone.
#pragma once

#include <functional>

#include "numeric/random.hpp"
#include "problem/problem.hpp"

namespace rareprob {

class HostLaw {
public:
    // These throw if the host's callback fails.
    using LogWeight = std::function<void(const PointMatrix &points, std::span<double> log_weights)>;
    using Draw = std::function<void(std::int64_t seed, PointMatrix &points)>;
    using Move = std::function<void(std::int64_t seed, double step, PointMatrix &points)>;

    explicit HostLaw(const Problem &problem) : problem_(problem) {}

    void set_log_weight(LogWeight log_weight);
    void set_sampler(Draw draw, Move move);

    // Whether it lacks a callback, as after a load; and the error for that.
    [[nodiscard]] bool is_incomplete() const;
    void check_complete() const;
    void check_has_move() const;

    // Of points in the inputs' own units. Each is finite, or -infinity.
    [[nodiscard]] std::vector<double> log_weights(const PointMatrix &points) const;
    void draw(RandomStream &random, PointMatrix &points) const;
    void move(double step, RandomStream &random, PointMatrix &points) const;

private:
    void check_takes(ProblemKind kind) const;

    const Problem &problem_;
    LogWeight log_weight_;
    Draw draw_;
    Move move_;
};

}  // namespace rareprob
