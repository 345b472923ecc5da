#include "methods/chains/plain_paths.hpp"

#include <numeric>

namespace rareprob {

PlainPaths::PlainPaths(const Task &task, std::size_t count)
    : flock_(task, count, 0), paths_(count), last_points_(task.problem.point_size()), outcomes_(count) {
    std::iota(paths_.begin(), paths_.end(), 0);
    last_points_.resize(count);
    std::ranges::fill(last_points_.all(), 0);
}

void PlainPaths::propose(const Context &context, PointMatrix &points) {
    if (flock_.is_between_steps()) go_on(context.settings);
    flock_.propose(context, points);
}

// If the budget was lowered, the last paths of the block are given up.
void PlainPaths::go_on(const Settings &settings) {
    std::vector<std::size_t> parents = flock_.going();
    const std::size_t affordable = static_cast<std::size_t>(settings.calls_left()) / flock_.later_steps();
    const std::size_t kept = affordable < parents.size() ? paths_[parents[affordable]] : outcomes_.size();
    parents.resize(std::min(parents.size(), affordable));
    std::vector<std::size_t> paths(parents.size());
    std::ranges::transform(parents, paths.begin(), [&](std::size_t parent) { return paths_[parent]; });
    flock_.go_on(std::move(parents));
    paths_ = std::move(paths);
    last_points_.resize(kept);
    outcomes_.resize(kept);
}

void PlainPaths::absorb(const Answers &answers) {
    const std::size_t first = flock_.moved();
    const std::size_t size = last_points_.columns();
    flock_.absorb(answers);
    for (std::size_t particle = first; particle < flock_.moved(); ++particle) {
        if (flock_.later_steps() > 0 && !flock_.has_stopped(particle)) continue;
        outcomes_[paths_[particle]] = flock_.outcome(particle);
        std::ranges::copy(answers.points.subspan((particle - first) * size, size),
                          last_points_[paths_[particle]].begin());
    }
}

void PlainPaths::archive(Archive &archive) {
    archive.field("flock", flock_);
    archive.field("paths", paths_);
    archive.field("last_points", last_points_);
    archive.field("outcomes", outcomes_);
    archive.require(paths_.size() == flock_.size() && last_points_.rows() == outcomes_.size() &&
                        std::ranges::is_sorted(paths_) && paths_.back() < outcomes_.size(),
                    "a block of paths");
}

}  // namespace rareprob
