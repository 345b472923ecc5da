#include "problem/host_law.hpp"

#include <array>
#include <cmath>

namespace rareprob {
namespace {

// The seeds that the simplest generators accept.
std::int64_t next_seed(RandomStream &random) {
    constexpr std::size_t seeds = 0x7FFF'FFFE;
    std::array<double, 1> uniform{};
    random.uniforms(uniform);
    return static_cast<std::int64_t>(1 + random_index(uniform[0], seeds));
}

void check_finite(const PointMatrix &points, std::string_view callback) {
    for (std::size_t i = 0; i < points.all().size(); ++i) {
        if (std::isfinite(points.all()[i])) continue;
        fail(RAREPROB_ERROR_ARGUMENT, "the ", callback, " callback left ", points.all()[i], " at place ",
             i % points.columns() + 1, " of point ", i / points.columns() + 1,
             "; it must give a finite number at each place of each point");
    }
}

}  // namespace

void HostLaw::check_takes(ProblemKind kind) const {
    if (problem_.kind() == kind) return;
    fail(RAREPROB_ERROR_ORDER, "this study's problem has no ", kind_name(kind),
         "; call rareprob_problem_set_", kind_name(kind), " before creating the study");
}

void HostLaw::set_log_weight(LogWeight log_weight) {
    check_takes(ProblemKind::log_weight);
    log_weight_ = std::move(log_weight);
}

void HostLaw::set_sampler(Draw draw, Move move) {
    check_takes(ProblemKind::sampler);
    draw_ = std::move(draw);
    move_ = std::move(move);
}

bool HostLaw::is_incomplete() const {
    return problem_.kind() == ProblemKind::log_weight ? !log_weight_
                                                      : problem_.kind() == ProblemKind::sampler && !draw_;
}

void HostLaw::check_complete() const {
    if (!is_incomplete()) return;
    const std::string_view kind = kind_name(problem_.kind());
    fail(RAREPROB_ERROR_ORDER, "this study's problem has a ", kind,
         ", and callbacks are not saved; call rareprob_study_set_", kind, " before going on");
}

void HostLaw::check_has_move() const {
    if (move_) return;
    fail(RAREPROB_ERROR_ORDER, "the sampler's move is NULL, and this method moves its points; give one with ",
         "rareprob_study_set_sampler, or use the method monte_carlo");
}

std::vector<double> HostLaw::log_weights(const PointMatrix &points) const {
    std::vector<double> logs(points.rows(), not_a_number);
    if (!logs.empty()) log_weight_(points, logs);
    for (std::size_t row = 0; row < logs.size(); ++row) {
        if (logs[row] < infinity) continue;
        fail(RAREPROB_ERROR_ARGUMENT, "the log_weight callback gave ", logs[row], " at (",
             problem_.point_text(points[row]), "); it must give a finite number, or -infinity for no weight");
    }
    return logs;
}

void HostLaw::draw(RandomStream &random, PointMatrix &points) const {
    std::ranges::fill(points.all(), not_a_number);
    draw_(next_seed(random), points);
    check_finite(points, "draw");
}

void HostLaw::move(double step, RandomStream &random, PointMatrix &points) const {
    move_(next_seed(random), step, points);
    check_finite(points, "move");
}

}  // namespace rareprob
