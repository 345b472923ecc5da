// An exception from any callback is a status, and the work goes on. The sanitizers show that nothing leaks.
#include <atomic>
#include <new>
#include <stdexcept>

extern "C" {
#include "studies.h"
}

namespace {

// Throws at its second call, and never again.
struct Fuse {
    void (*blow)();
    std::atomic<int> calls = 0;

    static void pass(void *user) {
        auto *fuse = static_cast<Fuse *>(user);
        if (fuse != nullptr && ++fuse->calls == 2) fuse->blow();
    }
};

constexpr void (*ways_to_throw[])() = {[] { throw std::runtime_error("no convergence"); },
                                       [] { throw std::bad_alloc(); },
                                       [] { throw 42; }};  // NOLINT(bugprone-std-exception-baseclass)

int32_t model(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    Fuse::pass(user);
    return first_input(count, point_size, x, y, nullptr);
}

int32_t flat_weight(int64_t count, int64_t /*point_size*/, const double * /*x*/, double *y, void *user) {
    Fuse::pass(user);
    for (int64_t i = 0; i < count; ++i) y[i] = 0;
    return 0;
}

int32_t generator(int64_t count, double *uniform, void *user) {
    static uint64_t state = 1;
    Fuse::pass(user);
    return host_generator(count, uniform, &state);
}

int32_t progress(const rareprob_study * /*study*/, void *user) {
    Fuse::pass(user);
    return 0;
}

int32_t move(int64_t count, int64_t point_size, int64_t seed, double step, double *x, void *user) {
    Fuse::pass(user);
    return move_normals(count, point_size, seed, step, x, nullptr);
}

enum class Callback { of_model, of_model_on_threads, of_rng, of_progress, of_log_weight, of_move };

rareprob_study *study_with(Callback thrower, Fuse &fuse) {
    rareprob_problem *problem = with_event(normal_inputs(thrower == Callback::of_move ? 0 : 1), ">", 2);
    if (thrower == Callback::of_log_weight)
        assert_ok(rareprob_problem_set_log_weight(problem, flat_weight, &fuse));
    if (thrower == Callback::of_move)
        assert_ok(rareprob_problem_set_sampler(problem, 1, draw_normals, move, &fuse));
    rareprob_study *study = study_of(problem, "subset", 8000, 1);
    if (thrower == Callback::of_rng) assert_ok(rareprob_study_set_rng(study, generator, &fuse));
    if (thrower == Callback::of_progress) assert_ok(rareprob_study_set_progress(study, progress, &fuse));
    if (thrower == Callback::of_model_on_threads)
        assert_ok(rareprob_study_set_int(study, "model_threads", 3));
    return study;
}

void a_study_goes_on(void ** /*state*/) {
    using enum Callback;
    for (const Callback thrower :
         {of_model, of_model_on_threads, of_rng, of_progress, of_log_weight, of_move}) {
        for (void (*blow)() : ways_to_throw) {
            Fuse fuse{blow};
            rareprob_study *study = study_with(thrower, fuse);
            void *user = thrower == of_model || thrower == of_model_on_threads ? &fuse : nullptr;
            assert_int_equal(rareprob_study_run(study, model, user), RAREPROB_ERROR_CALLBACK);
            assert_contains(rareprob_last_error(),
                            blow == ways_to_throw[0] ? "no convergence" : "callback threw");
            assert_ok(rareprob_study_run(study, model, user));
            assert_near(real_of(study, "probability") / normal_tail(2), 1, 4 * real_of(study, "cov"));
            rareprob_study_free(study);
        }
    }
}

int32_t throwing_quantile(int64_t /*count*/, const double * /*below*/, const double * /*above*/,
                          double * /*x*/, void * /*user*/) {
    throw std::domain_error("no table");
}

void a_problem_is_left_as_it_was(void ** /*state*/) {
    rareprob_problem *problem = with_event(normal_inputs(1), ">", 2);
    assert_int_equal(rareprob_problem_add_custom_input(problem, "x", throwing_quantile, nullptr),
                     RAREPROB_ERROR_CALLBACK);
    assert_contains(rareprob_last_error(), "no table");
    rareprob_study *study = study_of(problem, "monte_carlo", 10, 0);
    assert_int_equal(int_of(study, "point_size"), 1);
    rareprob_study_free(study);
}

}  // namespace

int main() {
    const CMUnitTest tests[] = {cmocka_unit_test(a_study_goes_on),
                                cmocka_unit_test(a_problem_is_left_as_it_was)};
    return cmocka_run_group_tests(tests, nullptr, nullptr);
}
