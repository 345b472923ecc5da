#include "numeric/minimise.hpp"

#include <nlopt.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <exception>
#include <memory>
#include <new>
#include <optional>

#include "core/error.hpp"

namespace rareprob {
namespace {

// By name, since NLopt 2.9 renumbered its algorithms. A build of NLopt without its LGPL parts has no L-BFGS.
constexpr std::array algorithm_names{"LD_LBFGS", "LD_SLSQP"};

// Stands between NLopt and the objective: scales it, keeps its best point and its exception, and stops.
class Descent {
public:
    Descent(const Objective &objective, const std::vector<double> &start, const Search &search)
        : objective_(objective),
          search_(search),
          best_{start, 0},
          best_gradient_(start.size()),
          gradient_(start.size()) {
        best_.value = objective_(start, best_gradient_);
        scale_ = search.curvature;
        for (std::size_t i = 0; i < start.size(); ++i) {
            const bool is_blocked = start[i] == (best_gradient_[i] > 0 ? search.lower[i] : search.upper[i]);
            if (!is_blocked) scale_ = std::max(scale_, std::abs(best_gradient_[i]));
        }
    }

    // Nothing, if NLopt lacks the algorithm.
    std::optional<Minimum> run(const char *algorithm_name) {
        const int algorithm = nlopt_algorithm_from_string(algorithm_name);
        if (algorithm < 0) return std::nullopt;
        const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> optimiser(
            nlopt_create(static_cast<nlopt_algorithm>(algorithm), static_cast<unsigned>(best_.point.size())),
            nlopt_destroy);
        optimiser_ = optimiser.get();
        if (optimiser_ == nullptr) throw std::bad_alloc();
        std::vector<double> point = best_.point;
        double value = 0;
        nlopt_result status = std::min({
            nlopt_set_min_objective(optimiser_, answer_nlopt, this),
            nlopt_set_lower_bounds(optimiser_, search_.lower.data()),
            nlopt_set_upper_bounds(optimiser_, search_.upper.data()),
            nlopt_set_maxeval(optimiser_, search_.most_evaluations),
            nlopt_set_vector_storage(optimiser_, 30),  // by default it takes and clears 20 MB
        });
        if (status == NLOPT_SUCCESS) status = nlopt_optimize(optimiser_, point.data(), &value);
        if (failure_) std::rethrow_exception(failure_);
        if (status == NLOPT_OUT_OF_MEMORY) throw std::bad_alloc();
        // A search that has begun often ends in a "failure": its line search can gain no more.
        if (status < 0 && !has_begun_) return std::nullopt;
        return best_;
    }

private:
    // SLSQP does not always want the gradient.
    static double answer_nlopt(unsigned size, const double *point, double *gradient, void *self) noexcept {
        Descent &descent = *static_cast<Descent *>(self);
        descent.has_begun_ = true;
        double value = 0;
        try {
            value = descent.evaluate({point, size}, descent.gradient_);
        } catch (...) {
            descent.failure_ = std::current_exception();
            value = descent.stop(descent.gradient_);
        }
        for (unsigned i = 0; gradient != nullptr && i < size; ++i)
            gradient[i] = descent.gradient_[i] / descent.scale_;
        return value / descent.scale_;
    }

    double evaluate(std::span<const double> point, std::span<double> gradient) {
        if (std::ranges::equal(point, best_.point)) {
            std::ranges::copy(best_gradient_, gradient.begin());
            return best_.value;
        }
        // A step to the bottom of a parabola gains half of what its first slope promises.
        double promise = 0;
        for (std::size_t i = 0; i < point.size(); ++i)
            promise += best_gradient_[i] * (best_.point[i] - point[i]) / 2;
        const double tolerance = std::max(search_.tolerance, (best_.value - search_.value_to_beat) / 100);
        idle_steps_ = std::abs(promise) < tolerance ? idle_steps_ + 1 : 0;
        // One short step may only show that the curvature is not yet known.
        if (has_stopped_ || idle_steps_ == 2) return stop(gradient);

        const double value = objective_(point, gradient);
        if (value < best_.value) {
            best_ = {{point.begin(), point.end()}, value};
            std::ranges::copy(gradient, best_gradient_.begin());
        }
        return value;
    }

    // NLopt ends its line search before it obeys.
    double stop(std::span<double> gradient) noexcept {
        has_stopped_ = true;
        nlopt_force_stop(optimiser_);
        std::ranges::fill(gradient, 0);
        return best_.value;
    }

    const Objective &objective_;
    const Search &search_;
    Minimum best_;
    std::vector<double> best_gradient_;
    std::vector<double> gradient_;  // of the latest point
    double scale_ = 1;
    nlopt_opt optimiser_ = nullptr;
    int idle_steps_ = 0;
    bool has_begun_ = false;
    bool has_stopped_ = false;
    std::exception_ptr failure_;
};

}  // namespace

void Search::confine(std::span<double> point) const {
    for (std::size_t i = 0; i < point.size(); ++i) point[i] = std::clamp(point[i], lower[i], upper[i]);
}

Minimum minimise(const Objective &objective, std::vector<double> start, const Search &search) {
    if (start.empty()) return {{}, objective({}, {})};
    search.confine(start);
    Descent descent(objective, start, search);
    // NLopt prints a line when it lacks an algorithm, so one that it has refused is not tried again.
    static std::atomic<std::size_t> first_available = 0;
    for (std::size_t i = first_available; i < algorithm_names.size(); ++i) {
        if (std::optional<Minimum> minimum = descent.run(algorithm_names.at(i))) {
            first_available = i;
            return *std::move(minimum);
        }
    }
    fail(RAREPROB_ERROR_UNSUPPORTED,
         "the NLopt library that is loaded runs neither L-BFGS nor SLSQP, and a kriging cannot be fitted "
         "without one; install a whole NLopt, version 2.7 or later");
}

}  // namespace rareprob
