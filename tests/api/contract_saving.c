/* Every method gives the same result after a save and a load, at any step. */
#include <stdio.h>

#include "margins.h"

static const char *const path = "study.saved";

static int is_costly(Case which) { return is_frugal(which) || is_lipschitz(which); }

/* Frees the study, and gives what its file holds. */
static rareprob_study *reopened(Case which, rareprob_study *study) {
    rareprob_study_free(study);
    assert_ok(rareprob_study_load(path, &study));
    restore_margin_law(which, study);
    return study;
}

static void assert_same_end(rareprob_study *study, rareprob_study *undisturbed) {
    assert_ok(rareprob_study_run(undisturbed, margin, NULL));
    assert_int_equal(fingerprint(study), fingerprint(undisturbed));
    rareprob_study_free(study);
    rareprob_study_free(undisturbed);
}

/* Asks for `capacity` points and answers all but the first, so that one is open at the next save. */
static void answer_all_but_one(rareprob_study *study, int64_t capacity) {
    double x[64 * MOST_MARGIN_POINT];
    double y[64 * MOST_MARGIN_ANSWER];
    int64_t ids[64];
    int64_t count = 0;
    assert_ok(rareprob_study_ask(study, capacity, x, ids, &count));
    assert_true(count > 0);
    margin(count, int_of(study, "point_size"), x, y, NULL);
    const int64_t skipped = count > 1;
    assert_ok(rareprob_study_tell(study, count - skipped, ids + skipped,
                                  y + skipped * int_of(study, "answer_size")));
}

static rareprob_study *sized_study(Case which, int64_t max_calls, int64_t batch) {
    rareprob_study *study = margin_study(which, max_calls);
    assert_ok(rareprob_study_set_int(study, "batch", batch));
    return study;
}

static void save_at_each_step(Case which, int64_t max_calls, int64_t batch, int64_t capacity) {
    rareprob_study *study = sized_study(which, max_calls, batch);
    for (int is_done = 0; !is_done;) {
        assert_ok(rareprob_study_save(study, path));
        study = reopened(which, study);
        is_done = int_of(study, "done") == 1;
        if (!is_done) answer_all_but_one(study, capacity);
    }
    assert_same_end(study, sized_study(which, max_calls, batch));
}

static void check_each_step(Case which) {
    save_at_each_step(which, is_costly(which) ? 40 : 200, 1, 3);
    save_at_each_step(which, is_costly(which) ? 150 : 5200, 48, 64); /* several runs of a splitting method */
}

static void a_save_and_load_at_each_step_changes_nothing(void **state) {
    for_sampled_cases(NULL, check_each_step);
}

static void check_checkpoint(Case which) {
    const int64_t budget = is_costly(which) ? 70 : 1500;
    rareprob_study *study = sized_study(which, budget, 8);
    remove(path);
    assert_ok(rareprob_study_set_text(study, "checkpoint", path));
    for (int round = 1; !int_of(study, "done"); ++round) {
        if (round % (is_costly(which) ? 3 : 20) != 0) {
            step(study, margin, 5, 0);
            continue;
        }
        answer_all_but_one(study, 5);
        const uint64_t before = fingerprint(study);
        study = reopened(which, study);
        assert_int_equal(fingerprint(study), before);
    }
    assert_same_end(reopened(which, study), sized_study(which, budget, 8));
}

static void the_checkpoint_holds_all_that_was_told(void **state) {
    for_sampled_cases(NULL, check_checkpoint);
}

static void check_host_generator(Case which) {
    if (has_fixed_plan(which)) return; /* it draws no random number */
    const int64_t budget = is_costly(which) ? 50 : 5000;
    uint64_t generator = 5;
    rareprob_study *study = margin_study(which, budget);
    assert_ok(rareprob_study_set_rng(study, host_generator, &generator));
    while (int_of(study, "calls") < budget / 3) step(study, margin, 10, 0);
    assert_ok(rareprob_study_save(study, path));
    study = reopened(which, study);
    assert_refused(rareprob_study_run(study, margin, NULL), RAREPROB_ERROR_ORDER, "rareprob_study_set_rng");
    assert_ok(rareprob_study_set_rng(study, host_generator, &generator));
    assert_ok(rareprob_study_run(study, margin, NULL));

    generator = 5;
    rareprob_study *undisturbed = margin_study(which, budget);
    assert_ok(rareprob_study_set_rng(undisturbed, host_generator, &generator));
    assert_same_end(study, undisturbed);
}

static void a_loaded_study_needs_the_hosts_generator_again(void **state) {
    for_sampled_cases(NULL, check_host_generator);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_save_and_load_at_each_step_changes_nothing),
        cmocka_unit_test(the_checkpoint_holds_all_that_was_told),
        cmocka_unit_test(a_loaded_study_needs_the_hosts_generator_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
