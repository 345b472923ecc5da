/* Before paying for runs of a model, check that an input's law is the one you meant. */
#include <rareprob.h>
#include <stdio.h>

#include "example.h"

int main(void) {
    rareprob_problem *problem = NULL;
    check(rareprob_problem_create(&problem));
    /* The year's strongest wind, in m/s. */
    check(rareprob_problem_add_input(problem, "wind", "gumbel(location,scale)", (double[]){25, 4}, 2));

    double mean = 0;
    double sd = 0;
    check(rareprob_problem_input_moments(problem, "wind", &mean, &sd));
    printf("mean %.2f m/s, standard deviation %.2f m/s\n", mean, sd);

    /* ">" asks for the upper tail, which keeps its digits where 1 - cdf has none left. */
    const double speeds[] = {40, 200};
    double tails[2];
    check(rareprob_problem_input_cdf(problem, "wind", ">", 2, speeds, tails));
    for (int i = 0; i < 2; ++i) printf("P(wind > %.0f m/s) = %.3e\n", speeds[i], tails[i]);

    double speed = 0;
    check(rareprob_problem_input_quantile(problem, "wind", ">", 1, (double[]){1.0 / 50}, &speed));
    printf("the 50-year wind is %.2f m/s\n", speed);

    /* A mistake gives a status and a message, and leaves the problem as it was. */
    if (rareprob_problem_add_input(problem, "snow", "gumble(mean,sd)", (double[]){1, 0.3}, 2) !=
        RAREPROB_OK) {
        printf("refused: %s\n", rareprob_last_error());
    }

    rareprob_problem_free(problem);
    return 0;
}
