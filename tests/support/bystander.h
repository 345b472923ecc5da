/* A problem, and a study of it with points open, that bad calls are aimed at. After each test both must
 * be as they were, and the study must end with the same bits as one that met no bad call. */
#ifndef RAREPROB_TESTS_BYSTANDER_H
#define RAREPROB_TESTS_BYSTANDER_H

#include "check.h"

enum { BYSTANDER_POINT_SIZE = 2, BYSTANDER_OPEN = 3 };

struct bystander {
    rareprob_problem *problem; /* of strength - load <= 0 */
    rareprob_study *study;     /* by subset */
    int64_t answered_id;
    int64_t open_ids[BYSTANDER_OPEN];
};

/* The test's state is a struct bystander. */
#define bystander_test(test) cmocka_unit_test_setup_teardown(test, bystander_set_up, bystander_check_and_free)

int bystander_set_up(void **state);
int bystander_check_and_free(void **state);

int32_t bystander_model(int64_t count, int64_t point_size, const double *x, double *y, void *user);

#endif
