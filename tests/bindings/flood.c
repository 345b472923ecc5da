/* The flood example's study with seed 1, and all the digits of its result. */
#define main run_example
#include "../../docs/examples/flood.c"  // NOLINT(bugprone-suspicious-include)
#undef main

int main(void) {
    rareprob_problem *river = describe_river();
    rareprob_study *study = NULL;
    check(rareprob_study_create(river, "auto", &study));
    check(rareprob_study_set_int(study, "max_calls", 200));
    check(rareprob_study_set_int(study, "seed", 1));
    check(rareprob_study_run(study, freeboard, NULL));

    const char *names[] = {"probability", "lower", "upper"};
    for (int i = 0; i < 3; ++i) {
        double value = 0;
        check(rareprob_study_get_real(study, names[i], &value));
        printf("%.17g%c", value, i < 2 ? ' ' : '\n');
    }
    rareprob_study_free(study);
    rareprob_problem_free(river);
    return 0;
}
