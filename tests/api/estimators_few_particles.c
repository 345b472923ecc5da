/* Splitting runs that die, or all but die, with budget left. */
#include "replicates.h"

static const char *const methods[] = {"subset", "last_particle"};

MODEL(sum_of_two, x[0] + x[1])
MODEL(yes_or_no, x[0] > 2.5)

static rareprob_study *with_particles(rareprob_problem *problem, const char *method, int64_t max_calls,
                                      int seed, int64_t particles) {
    rareprob_study *study = study_of(problem, method, max_calls, seed);
    assert_ok(rareprob_study_set_int(study, "particles", particles));
    return study;
}

static rareprob_problem *sum_from_four(void) { return with_event(normal_inputs(2), ">=", 4); }

static void few_particles_give_an_honest_estimate(void **state) {
    const struct {
        const char *method;
        int64_t particles;
        double spread;
    } cases[] = {{"subset", 20, 0.2}, {"subset", 2, 0.2}, {"last_particle", 2, 0.8}};
    for (int i = 0; i < COUNT_OF(cases); ++i) {
        Replicates all = {0};
        for (int seed = 0; seed < seed_count(100, 400); ++seed) {
            rareprob_study *study =
                with_particles(sum_from_four(), cases[i].method, 5000, seed, cases[i].particles);
            add_replicate(&all, ran(study, sum_of_two), normal_tail(4 / sqrt(2)));
        }
        assert_unbiased(&all, 0.02);
        assert_spread_at_most(&all, cases[i].spread);
        assert_covers(&all, 0.99);
    }
}

static void copies_of_one_state_are_no_plateau(void **state) {
    for (int seed = 0; seed < 50; ++seed) {
        rareprob_study *study = ran(with_particles(sum_from_four(), "subset", 300, seed, 20), sum_of_two);
        assert_true(real_of(study, "probability") > 0);
        rareprob_study_free(study);
    }
}

/* A run of 20 dies 88 times in 100. If those with one hit were kept, the mean would be over twice the truth.
 */
static void lucky_survivors_do_not_bias_the_estimate(void **state) {
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        Replicates all = {0};
        for (int seed = 0; seed < seed_count(100, 400); ++seed) {
            rareprob_problem *problem = with_event(normal_inputs(1), ">=", 1);
            add_replicate(&all, ran(with_particles(problem, methods[i], 20000, seed, 20), yes_or_no),
                          normal_tail(2.5));
        }
        /* To stop at 10 hits has a bias of at most the largest Poisson probability of 9. */
        assert_unbiased(&all, 0.13);
        assert_covers(&all, 0.98);
    }
}

static void enough_particles_make_one_run(void **state) {
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        rareprob_study *study = ran(with_particles(sum_from_four(), methods[i], 200000, 1, 500), sum_of_two);
        assert_true(text_is(study, "stop_reason", "complete"));
        assert_int_equal(int_of(study, "particles_used"), 500);
        rareprob_study_free(study);
    }
}

static int32_t count_and_stay(int64_t count, int64_t point_size, int64_t seed, double step, double *x,
                              void *user) {
    *x += 0;
    return ++*(int64_t *)user > 10000000; /* an error ends the study */
}

static void a_run_whose_moves_need_no_call_is_given_up(void **state) {
    int64_t moves = 0;
    rareprob_problem *problem = with_event(normal_inputs(0), ">", 5);
    assert_ok(rareprob_problem_set_sampler(problem, 1, draw_normals, count_and_stay, &moves));
    rareprob_study *study = with_particles(problem, "last_particle", 101, 1, 100);
    assert_ok(rareprob_study_set_int(study, "moves", 1000000));
    assert_true(text_is(ran(study, first_input), "stop_reason", "stalled"));
    assert_true(text_has(study, "warnings", "do not mix"));
    assert_between(normal_tail(5), real_of(study, "lower"), real_of(study, "upper"));
    rareprob_study_free(study);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(few_particles_give_an_honest_estimate),
        cmocka_unit_test(copies_of_one_state_are_no_plateau),
        cmocka_unit_test(lucky_survivors_do_not_bias_the_estimate),
        cmocka_unit_test(enough_particles_make_one_run),
        cmocka_unit_test(a_run_whose_moves_need_no_call_is_given_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
