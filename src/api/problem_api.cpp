// The rareprob_problem_* functions.
#include <algorithm>

#include "api/arguments.hpp"
#include "api/guard.hpp"
#include "api/problem_handle.hpp"
#include "core/limits.hpp"

using namespace rareprob;

namespace {

Relation relation_argument(const char *relation) {
    return parse_relation(text_argument(relation, "relation"));
}

void set_correlation(rareprob_problem *problem, const double *matrix, int64_t dimension,
                     CorrelationKind kind) {
    const std::size_t size = non_negative(dimension, "dimension");
    handle(problem, "problem").check_correlation_size(size);
    problem->set_correlation(array_argument(matrix, size * size, "matrix"), kind);
}

const Input &input_argument(const rareprob_problem *problem, const char *name) {
    return handle(problem, "problem").input(text_argument(name, "name"));
}

// Writes nothing unless every number is accepted. `from` and `to` may be one array.
void apply(const Input &input, double (Input::*function)(Relation, double) const, Relation relation,
           std::span<const double> from, std::span<double> to) {
    std::vector<double> results(from.size());
    std::ranges::transform(from, results.begin(),
                           [&](double number) { return (input.*function)(relation, number); });
    std::ranges::copy(results, to.begin());
}

}  // namespace

rareprob_status rareprob_problem_create(rareprob_problem **problem) {
    return guard(__func__, [&] {
        output(problem, "problem") = nullptr;
        *problem = new rareprob_problem;
    });
}

void rareprob_problem_free(rareprob_problem *problem) { delete problem; }

rareprob_status rareprob_problem_add_input(rareprob_problem *problem, const char *name, const char *law,
                                           const double *parameters, int64_t count) {
    return guard(__func__, [&] {
        Problem &target = handle(problem, "problem");
        const std::size_t size = non_negative(count, "count");
        if (size > limits::law_parameters) {
            fail(RAREPROB_ERROR_LIMIT, "count is ", count, ", past the limit of ", limits::law_parameters,
                 " parameters; give the number that the law names, or a shorter table");
        }
        target.add_input(Input::make(text_argument(name, "name"), text_argument(law, "law"),
                                     array_argument(parameters, size, "parameters")));
    });
}

rareprob_status rareprob_problem_add_custom_input(rareprob_problem *problem, const char *name,
                                                  rareprob_quantile_fn quantile, void *user) {
    return guard(__func__, [&] {
        Problem &target = handle(problem, "problem");
        if (quantile == nullptr) fail_null("quantile", "the law's quantile function");
        const auto host = [&](std::span<const double> below, std::span<const double> above,
                              std::span<double> x) {
            const auto call = [&] {
                return quantile(std::ssize(x), below.data(), above.data(), x.data(), user);
            };
            if (const int32_t code = call_host("quantile", host_environment(), std::cref(call)); code != 0)
                fail(RAREPROB_ERROR_CALLBACK, "the quantile callback returned ", code,
                     "; no input was added");
        };
        target.add_input(Input::make_custom(text_argument(name, "name"), host));
    });
}

rareprob_status rareprob_problem_set_log_weight(rareprob_problem *problem, rareprob_model_fn log_weight,
                                                void *user) {
    return guard(__func__, [&] {
        handle(problem, "problem").set_weighted(log_weight != nullptr);
        problem->log_weight = log_weight;
        if (log_weight != nullptr) problem->user = user;
    });
}

rareprob_status rareprob_problem_set_sampler(rareprob_problem *problem, int64_t point_size,
                                             rareprob_draw_fn draw, rareprob_move_fn move, void *user) {
    return guard(__func__, [&] {
        Problem &target = handle(problem, "problem");
        if (draw == nullptr) fail_null("draw", "the function that draws from the law");
        target.set_sampler(
            count_at_most(point_size, "point_size", limits::inputs, "; describe a point with fewer"));
        problem->draw = draw;
        problem->move = move;
        problem->user = user;
    });
}

rareprob_status rareprob_problem_set_chain(rareprob_problem *problem, int64_t steps, const double *start,
                                           int64_t state_size) {
    return guard(__func__, [&] {
        Problem &target = handle(problem, "problem");
        const std::size_t size = count_at_most(state_size, "state_size", limits::state_numbers,
                                               "; keep each state in a file, and give its number");
        target.set_chain(Chain::make(non_negative(steps, "steps"), array_argument(start, size, "start")));
    });
}

rareprob_status rareprob_problem_set_levels(rareprob_problem *problem, const double *costs, int64_t count) {
    return guard(__func__, [&] {
        Problem &target = handle(problem, "problem");
        const std::size_t size = count_at_most(count, "count", limits::levels, "; leave some levels out");
        target.set_levels(array_argument(costs, size, "costs"));
    });
}

rareprob_status rareprob_problem_set_chain_watch(rareprob_problem *problem, const char *watch) {
    return guard(__func__,
                 [&] { handle(problem, "problem").set_chain_watch(text_argument(watch, "watch")); });
}

rareprob_status rareprob_problem_set_correlation(rareprob_problem *problem, const double *matrix,
                                                 int64_t dimension) {
    return guard(__func__, [&] { set_correlation(problem, matrix, dimension, CorrelationKind::gaussian); });
}

rareprob_status rareprob_problem_set_spearman(rareprob_problem *problem, const double *matrix,
                                              int64_t dimension) {
    return guard(__func__, [&] { set_correlation(problem, matrix, dimension, CorrelationKind::spearman); });
}

rareprob_status rareprob_problem_set_event(rareprob_problem *problem, const char *relation,
                                           double threshold) {
    return guard(__func__, [&] {
        handle(problem, "problem").set_goal(Goal::event(relation_argument(relation), threshold));
    });
}

rareprob_status rareprob_problem_set_quantile(rareprob_problem *problem, const char *relation,
                                              double probability) {
    return guard(__func__, [&] {
        handle(problem, "problem").set_goal(Goal::quantile(relation_argument(relation), probability));
    });
}

rareprob_status rareprob_problem_set_expectation(rareprob_problem *problem) {
    return guard(__func__, [&] { handle(problem, "problem").set_goal(Goal::expectation()); });
}

rareprob_status rareprob_problem_input_cdf(const rareprob_problem *problem, const char *name,
                                           const char *relation, int64_t count, const double *x,
                                           double *probability) {
    return guard(__func__, [&] {
        const std::size_t size = count_argument(count, "count");
        apply(input_argument(problem, name), &Input::probability, relation_argument(relation),
              array_argument(x, size, "x"), array_argument(probability, size, "probability"));
    });
}

rareprob_status rareprob_problem_input_quantile(const rareprob_problem *problem, const char *name,
                                                const char *relation, int64_t count,
                                                const double *probability, double *x) {
    return guard(__func__, [&] {
        const std::size_t size = count_argument(count, "count");
        apply(input_argument(problem, name), &Input::quantile, relation_argument(relation),
              array_argument(probability, size, "probability"), array_argument(x, size, "x"));
    });
}

rareprob_status rareprob_problem_input_moments(const rareprob_problem *problem, const char *name,
                                               double *mean, double *sd) {
    return guard(__func__, [&] {
        const Input &input = input_argument(problem, name);
        double &mean_out = output(mean, "mean");
        double &sd_out = output(sd, "sd");
        const Moments moments = input.law->moments();
        mean_out = moments.mean;
        sd_out = moments.sd;
    });
}
