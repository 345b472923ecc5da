/* An extreme quantile, and the whole tail from the same run: what total load do five machines exceed
 * with a probability of 1e-9? The answer is 31.5 kN.
 */
#include <rareprob.h>
#include <stdio.h>
#include <stdlib.h>

#include "example.h"

static int32_t total_load(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    (void)user;
    for (int64_t i = 0; i < count; ++i) {
        y[i] = 0;
        for (int64_t j = 0; j < point_size; ++j) y[i] += x[i * point_size + j];
    }
    return 0;
}

/* The curve has rows of (value, probability of exceeding it). This prints about one a decade. */
static void print_tail(const rareprob_study *study) {
    int64_t count = 0;
    check(rareprob_study_get_array(study, "tail_curve", 0, NULL, &count)); /* capacity 0 asks for the size */
    double *curve = malloc((size_t)count * sizeof *curve);
    check(rareprob_study_get_array(study, "tail_curve", count, curve, &count));

    puts("load (kN)  probability of more");
    double decade = 0.1;
    for (int64_t i = 0; i < count; i += 2) {
        if (curve[i + 1] > decade) continue;
        printf("%9.2f  %.1e\n", curve[i], curve[i + 1]);
        decade /= 10;
    }
    free(curve);
}

int main(void) {
    const char *machines[] = {"press", "lathe", "mill", "crane", "pump"};
    rareprob_problem *problem = NULL;
    check(rareprob_problem_create(&problem));
    for (int i = 0; i < 5; ++i) {
        check(rareprob_problem_add_input(problem, machines[i], "exponential(rate)", (double[]){1}, 1));
    }
    check(rareprob_problem_set_quantile(problem, ">", 1e-9));

    rareprob_study *study = NULL;
    check(rareprob_study_create(problem, "last_particle", &study));
    rareprob_problem_free(problem);
    check(rareprob_study_set_int(study, "max_calls", 200000));
    check(rareprob_study_run(study, total_load, NULL));

    double load[3] = {0};
    check(rareprob_study_get_real(study, "quantile", &load[0]));
    check(rareprob_study_get_real(study, "quantile_lower", &load[1]));
    check(rareprob_study_get_real(study, "quantile_upper", &load[2]));
    printf("The design load is %.2f kN (95%% interval: %.2f to %.2f).\n\n", load[0], load[1], load[2]);
    print_tail(study);

    rareprob_study_free(study);
    return 0;
}
