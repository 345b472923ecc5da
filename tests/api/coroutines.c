/* A host with coroutines may leave one study's callback to run another study, so that calls do not nest. */
#include <fenv.h>
#include <ucontext.h>

#include "studies.h"

static ucontext_t contexts[3]; /* two coroutines, then the test */
static int running;
static int is_finished[2];
static int wrong_roundings;
static const int roundings[] = {FE_UPWARD, FE_DOWNWARD};

static int32_t yielding_model(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    const int own = running;
    wrong_roundings += fegetround() != roundings[own];
    if (!is_finished[1 - own]) swapcontext(&contexts[own], &contexts[running = 1 - own]);
    return first_input(count, point_size, x, y, NULL);
}

static void run_a_study(void) {
    const int own = running;
    fesetround(roundings[own]);
    rareprob_study_free(finished_study(with_event(normal_inputs(1), ">", 2), "subset",
                                       INT64_C(500) * (own + 1), 0, yielding_model));
    is_finished[own] = 1;
}

static void each_callback_gets_the_environment_of_its_own_call(void **state) {
    static char stacks[2][1U << 20U];
    for (int i = 0; i < 2; ++i) {
        getcontext(&contexts[i]);
        contexts[i].uc_stack = (stack_t){.ss_sp = stacks[i], .ss_size = sizeof stacks[i]};
        contexts[i].uc_link = &contexts[2];
        makecontext(&contexts[i], run_a_study, 0);
    }
    while (!is_finished[0] || !is_finished[1]) swapcontext(&contexts[2], &contexts[running = is_finished[0]]);
    assert_int_equal(wrong_roundings, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_callback_gets_the_environment_of_its_own_call)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
