// The rareprob_study_* functions.
#include <thread>

#include "api/problem_handle.hpp"
#include "api/study_handle.hpp"
#include "core/names.hpp"
#include "methods/registry.hpp"
#include "study/results.hpp"
#include "study/saving.hpp"

using namespace rareprob;

namespace {

void set_log_weight(Driver &driver, rareprob_model_fn log_weight, void *user) {
    if (log_weight == nullptr) fail_null("log_weight", "the function that the problem was given");
    const auto point_size = static_cast<int64_t>(driver.study().point_size());
    driver.set_log_weight([=](std::span<const double> x, std::span<double> logs) {
        const auto call = [&] {
            return log_weight(std::ssize(logs), point_size, x.data(), logs.data(), user);
        };
        return call_host("log_weight", host_environment(), std::cref(call));
    });
}

void set_sampler(Driver &driver, rareprob_draw_fn draw, rareprob_move_fn move, void *user) {
    if (draw == nullptr) fail_null("draw", "the function that the problem was given");
    const auto size = static_cast<int64_t>(driver.study().point_size());
    const auto draw_points = [=](int64_t seed, PointMatrix &x) {
        const auto call = [&] {
            return draw(static_cast<int64_t>(x.rows()), size, seed, x.all().data(), user);
        };
        return call_host("draw", host_environment(), std::cref(call));
    };
    const auto move_points = [=](int64_t seed, double step, PointMatrix &x) {
        const auto call = [&] {
            return move(static_cast<int64_t>(x.rows()), size, seed, step, x.all().data(), user);
        };
        return call_host("move", host_environment(), std::cref(call));
    };
    driver.set_sampler(draw_points, move == nullptr ? Driver::Move() : move_points);
}

}  // namespace

void rareprob_study::set(std::string_view name, Value value) {
    if (!study().options().has(name) && find_named(result_specs(&study().method_entry()), name) != nullptr)
        fail_read_only(name);
    set_option(name, std::move(value));
}

Value rareprob_study::read(std::string_view name) const { return read_value(*this, name); }

rareprob_status rareprob_study_create(const rareprob_problem *problem, const char *method,
                                      rareprob_study **study) {
    return guard(__func__, [&] {
        output(study, "study") = nullptr;
        const Problem &source = handle(problem, "problem");
        auto made = std::make_unique<rareprob_study>(
            std::make_unique<Study>(source, method_named(text_argument(method, "method"))));
        if (source.kind() == ProblemKind::log_weight)
            set_log_weight(*made, problem->log_weight, problem->user);
        if (source.kind() == ProblemKind::sampler)
            set_sampler(*made, problem->draw, problem->move, problem->user);
        *study = made.release();
    });
}

void rareprob_study_free(rareprob_study *study) { free_handle(study); }

rareprob_status rareprob_study_set_int(rareprob_study *study, const char *name, int64_t value) {
    return set_number(__func__, study, name, value);
}

rareprob_status rareprob_study_set_real(rareprob_study *study, const char *name, double value) {
    return set_number(__func__, study, name, value);
}

rareprob_status rareprob_study_set_text(rareprob_study *study, const char *name, const char *value) {
    return set_text(__func__, study, name, value);
}

rareprob_status rareprob_study_set_array(rareprob_study *study, const char *name, const double *values,
                                         int64_t count) {
    return set_array(__func__, study, name, values, count);
}

rareprob_status rareprob_study_set_rng(rareprob_study *study, rareprob_rng_fn rng, void *user) {
    return set_rng(__func__, study, rng, user);
}

rareprob_status rareprob_study_set_progress(rareprob_study *study, rareprob_progress_fn progress,
                                            void *user) {
    return change(__func__, study, [&] {
        if (progress == nullptr) return study->set_progress({});
        study->set_progress([=] {
            const auto call = [&] { return progress(study, user); };
            return call_host("progress", host_environment(), std::cref(call));
        });
    });
}

rareprob_status rareprob_study_set_log_weight(rareprob_study *study, rareprob_model_fn log_weight,
                                              void *user) {
    return change(__func__, study, [&] { set_log_weight(*study, log_weight, user); });
}

rareprob_status rareprob_study_set_sampler(rareprob_study *study, rareprob_draw_fn draw,
                                           rareprob_move_fn move, void *user) {
    return change(__func__, study, [&] { set_sampler(*study, draw, move, user); });
}

rareprob_status rareprob_study_add_evaluations(rareprob_study *study, int64_t count, const double *x,
                                               const double *y) {
    return change(__func__, study, [&] {
        const std::size_t point_size = study->study().point_size();
        const std::size_t size = count_argument(count, "count", point_size);
        study->add_evaluations(array_argument(x, size * point_size, "x"),
                               array_argument(y, size * study->study().answer_size(), "y"));
    });
}

rareprob_status rareprob_study_ask(rareprob_study *study, int64_t capacity, double *x, int64_t *ids,
                                   int64_t *count) {
    if (count != nullptr) *count = 0;  // so that a loop which ignores the status ends
    return change(__func__, study, [&] {
        int64_t &given = output(count, "count");
        const std::size_t point_size = study->study().point_size();
        const std::size_t size = count_argument(capacity, "capacity", point_size);
        given = static_cast<int64_t>(
            study->ask(array_argument(x, size * point_size, "x"), array_argument(ids, size, "ids")));
    });
}

rareprob_status rareprob_study_tell(rareprob_study *study, int64_t count, const int64_t *ids,
                                    const double *y) {
    return change(__func__, study, [&] {
        const std::size_t answer_size = study->study().answer_size();
        const std::size_t size = count_argument(count, "count", answer_size);
        study->tell(array_argument(ids, size, "ids"), array_argument(y, size * answer_size, "y"));
    });
}

rareprob_status rareprob_study_release(rareprob_study *study, int64_t count, const int64_t *ids) {
    return change(__func__, study,
                  [&] { study->release(array_argument(ids, count_argument(count, "count"), "ids")); });
}

rareprob_status rareprob_study_run(rareprob_study *study, rareprob_model_fn model, void *user) {
    return change(__func__, study, [&] {
        if (model == nullptr) fail_null("model", "the function that evaluates points");
        const auto point_size = static_cast<int64_t>(study->study().point_size());
        const std::thread::id caller = std::this_thread::get_id();
        const std::fenv_t at_start = host_environment();
        study->run([&](std::span<const double> x, std::span<double> y) {
            const auto call = [&] {
                return model(std::ssize(x) / point_size, point_size, x.data(), y.data(), user);
            };
            std::fenv_t copy = at_start;
            return call_host("model", std::this_thread::get_id() == caller ? host_environment() : copy,
                             std::cref(call));
        });
    });
}

rareprob_status rareprob_study_get_int(const rareprob_study *study, const char *name, int64_t *value) {
    return get_number(__func__, study, name, value);
}

rareprob_status rareprob_study_get_real(const rareprob_study *study, const char *name, double *value) {
    return get_number(__func__, study, name, value);
}

rareprob_status rareprob_study_get_text(const rareprob_study *study, const char *name, int64_t capacity,
                                        char *buffer, int64_t *length) {
    return get_text(__func__, study, name, capacity, buffer, length);
}

rareprob_status rareprob_study_get_array(const rareprob_study *study, const char *name, int64_t capacity,
                                         double *values, int64_t *count) {
    return get_array(__func__, study, name, capacity, values, count);
}

rareprob_status rareprob_study_save(const rareprob_study *study, const char *path) {
    return guard(__func__, [&] { save_study(handle(study, "study").study(), path_argument(path)); });
}

rareprob_status rareprob_study_load(const char *path, rareprob_study **study) {
    return guard(__func__, [&] {
        output(study, "study") = nullptr;
        *study = new rareprob_study(load_study(path_argument(path)));
    });
}
