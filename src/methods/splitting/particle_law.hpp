// The law of the particles, where it is not the standard normal one.
#pragma once

#include "methods/method.hpp"

namespace rareprob {

class ParticleLaw {
public:
    virtual ~ParticleLaw() = default;

    // Fills `points` with independent draws.
    virtual void draw(const Context &context, PointMatrix &points) = 0;
    // By a reversible kernel, which may leave a point where it is. `step` is in (0, 1].
    virtual void move(double step, const Context &context, PointMatrix &points) const = 0;
    // False once it has found that its draws are not independent.
    [[nodiscard]] virtual bool mixes() const { return true; }

    virtual void archive(Archive & /*archive*/) {}
};

// In standard normal space for a log-weight, and in the host's units for a sampler. Otherwise null.
std::unique_ptr<ParticleLaw> make_particle_law(const Task &task);

std::unique_ptr<ParticleLaw> make_weighted_law(const Task &task);

// Takes back what an estimate of a probability or a quantile claims beyond what the law's draws allow.
void allow_for_draws(const Task &task, const ParticleLaw *law, Report &report);

}  // namespace rareprob
