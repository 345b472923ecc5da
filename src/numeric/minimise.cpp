#include "numeric/minimise.hpp"

#include <nlopt.h>

#include <algorithm>
#include <exception>
#include <memory>
#include <new>

#include "core/limits.hpp"

namespace rareprob {
namespace {

struct Descent {
    const Objective &objective;
    nlopt_opt optimiser;
    Minimum best;
    std::exception_ptr failure;
};

double evaluate(unsigned size, const double *point, double *gradient, void *data) noexcept {
    Descent &descent = *static_cast<Descent *>(data);
    try {
        const double value = descent.objective({point, size}, {gradient, size});
        if (value < descent.best.value) descent.best = {{point, point + size}, value};
        return value;
    } catch (...) {
        descent.failure = std::current_exception();
        nlopt_force_stop(descent.optimiser);
        std::fill_n(gradient, size, 0.0);
        return 0;
    }
}

}  // namespace

Minimum minimise(const Objective &objective, std::vector<double> start, const Search &search) {
    if (start.empty()) return {{}, objective({}, {})};
    for (std::size_t i = 0; i < start.size(); ++i)
        start[i] = std::clamp(start[i], search.lower[i], search.upper[i]);
    const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> optimiser(
        nlopt_create(NLOPT_LD_LBFGS, static_cast<unsigned>(start.size())), nlopt_destroy);
    if (!optimiser) throw std::bad_alloc();
    Descent descent{objective, optimiser.get(), {start, infinity}, nullptr};
    nlopt_set_min_objective(optimiser.get(), evaluate, &descent);
    nlopt_set_lower_bounds(optimiser.get(), search.lower.data());
    nlopt_set_upper_bounds(optimiser.get(), search.upper.data());
    nlopt_set_ftol_abs(optimiser.get(), search.tolerance);
    nlopt_set_maxeval(optimiser.get(), search.most_evaluations);
    nlopt_set_vector_storage(optimiser.get(), 30);
    double value = 0;
    const nlopt_result status = nlopt_optimize(optimiser.get(), start.data(), &value);
    if (descent.failure) std::rethrow_exception(descent.failure);
    if (status == NLOPT_OUT_OF_MEMORY) throw std::bad_alloc();
    return descent.best;
}

}  // namespace rareprob
