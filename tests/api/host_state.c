/* A host's floating-point traps, rounding, locale and handlers neither disturb the library nor are disturbed
 * by it, and nothing is printed. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for feenableexcept */
#include <fcntl.h>
#include <fenv.h>
#include <locale.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "gsl_watch.h"
#include "krigings.h"
#include "margins.h"

#define TRAPS (FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW)

static int is_hosts_environment(void) { return fegetround() == FE_UPWARD && fegetexcept() == TRAPS; }

/* Its values need no rounding, so they are the same in any environment. */
static int32_t watchful_model(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    if (!is_hosts_environment()) atomic_store((atomic_int *)user, 1);
    const int64_t size = margin_answer_size(point_size);
    for (int64_t i = 0; i < count * size; ++i) y[i] = x[i / size * point_size];
    return 0;
}

static int32_t watchful_draw(int64_t count, int64_t point_size, int64_t seed, double *x, void *user) {
    if (!is_hosts_environment()) atomic_store((atomic_int *)user, 1);
    uint64_t state = (uint64_t)seed;
    return host_generator(count * point_size, x, &state);
}

static int32_t watchful_move(int64_t count, int64_t point_size, int64_t seed, double step, double *x,
                             void *user) {
    return watchful_draw(count, point_size, seed, x, user);
}

static int gsl_errors;

static void count_gsl_error(const char *reason, const char *file, int line, int code) { ++gsl_errors; }

typedef struct {
    void (*handlers[NSIG])(int);
    int is_blocked[NSIG];
    int first_free_descriptor;
} Process;

static void look_at(Process *process) {
    sigset_t blocked;
    sigprocmask(SIG_BLOCK, NULL, &blocked);
    memset(process, 0, sizeof *process);
    for (int number = 1; number < NSIG; ++number) {
        struct sigaction action;
        if (sigaction(number, NULL, &action) == 0) process->handlers[number] = action.sa_handler;
        process->is_blocked[number] = sigismember(&blocked, number);
    }
    process->first_free_descriptor = dup(STDERR_FILENO);
    close(process->first_free_descriptor);
}

/* Gives a hash of its results. */
typedef uint64_t Work(Case which, atomic_int *saw_other_environment);

/* With stdout and stderr going to a file. */
static uint64_t assert_silent(Work *work, Case which, atomic_int *saw_other_environment) {
    fflush(NULL);
    const int file = open("printed.txt", O_WRONLY | O_CREAT | O_TRUNC, 0666);
    const int usual[] = {dup(STDOUT_FILENO), dup(STDERR_FILENO)};
    assert_true(dup2(file, STDOUT_FILENO) >= 0 && dup2(file, STDERR_FILENO) >= 0);
    const uint64_t result = work(which, saw_other_environment);
    fflush(NULL);
    assert_true(dup2(usual[0], STDOUT_FILENO) >= 0 && dup2(usual[1], STDERR_FILENO) >= 0);
    assert_int_equal(lseek(file, 0, SEEK_END), 0);
    assert_int_equal(close(file) + close(usual[0]) + close(usual[1]), 0);
    return result;
}

static void assert_good_guest(Work *work, Case which) {
    atomic_int saw_other_environment = 0;
    Process before;
    Process after;
    look_at(&before);
    const uint64_t expected = work(which, &saw_other_environment);
    assert_int_equal(atomic_exchange(&saw_other_environment, 0), 1);

    if (setlocale(LC_ALL, "comma") == NULL)
        fail_msg("no locale with a decimal comma: apt install locales, and build");
    GslHandler *const usual_handler = exchange_gsl_handler(count_gsl_error);
    feclearexcept(FE_ALL_EXCEPT);
    fesetround(FE_UPWARD);
    const int has_traps = feenableexcept(TRAPS) != -1;
    const uint64_t result = assert_silent(work, which, &saw_other_environment);
    const int is_unchanged = is_hosts_environment() && fetestexcept(FE_ALL_EXCEPT) == 0;
    fesetenv(FE_DFL_ENV);
    assert_string_equal(localeconv()->decimal_point, ",");
    setlocale(LC_ALL, "C");
    assert_true(exchange_gsl_handler(usual_handler) == count_gsl_error);
    assert_int_equal(gsl_errors, 0);
    look_at(&after);
    assert_memory_equal(&before, &after, sizeof before);
    if (!has_traps) skip(); /* some processors have none */
    assert_true(is_unchanged);
    assert_int_equal(saw_other_environment, 0);
    assert_int_equal(result, expected);
}

static uint64_t run_and_reload(Case which, atomic_int *saw_other_environment) {
    rareprob_study *study = margin_study(which, is_lipschitz(which) ? 30 : calls_for(which, 3000));
    assert_ok(rareprob_study_set_int(study, "model_threads", 2));
    if (has_kind(which, "sampler"))
        assert_ok(rareprob_study_set_sampler(study, watchful_draw, watchful_move, saw_other_environment));
    assert_ok(rareprob_study_run(study, watchful_model, saw_other_environment));
    assert_ok(rareprob_study_save(study, "study.saved"));
    rareprob_study_free(study);
    assert_ok(rareprob_study_load("study.saved", &study));
    const uint64_t result = fingerprint(study);
    rareprob_study_free(study);
    return result;
}

static void check_study(Case which) { assert_good_guest(run_and_reload, which); }

static void of_every_method(void **state) { for_sampled_cases(NULL, check_study); }

static Runs runs;

/* Far tails, where GSL reports underflow; a fit; and a message with numbers in it. */
static uint64_t use_laws_and_a_kriging(Case which, atomic_int *saw_other_environment) {
    if (!is_hosts_environment()) *saw_other_environment = 1;
    const char *const laws[] = {"gamma(shape,rate)", "lognormal(mean,sd)", "weibull(shape,scale)"};
    double numbers[COUNT_OF(laws)][4];
    for (int i = 0; i < COUNT_OF(laws); ++i) {
        rareprob_problem *problem = one_input(laws[i], (double[]){50.5, 1.5}, 2);
        assert_ok(rareprob_problem_input_cdf(problem, "x", ">", 2, (double[]){1e-300, 1e300}, numbers[i]));
        assert_ok(
            rareprob_problem_input_quantile(problem, "x", ">", 2, (double[]){1e-300, 0.5}, &numbers[i][2]));
        assert_refused(rareprob_problem_set_quantile(problem, ">", 1.5), RAREPROB_ERROR_ARGUMENT, "1.5");
        rareprob_problem_free(problem);
    }
    rareprob_kriging *kriging = fitted_to(new_kriging(PLANE), &runs);
    const KrigingText json = kriging_text(kriging, "json");
    rareprob_kriging_free(kriging);
    return hash_of(hash_of(0, numbers, sizeof numbers), json.letters, strlen(json.letters));
}

static void of_laws_and_krigings(void **state) {
    runs = hill_runs(20, 1);
    assert_good_guest(use_laws_and_a_kriging, (Case){0});
}

int main(void) {
    setenv("LOCPATH", LOCALES, 1);
    const struct CMUnitTest tests[] = {cmocka_unit_test(of_every_method),
                                       cmocka_unit_test(of_laws_and_krigings)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
