/* What the examples share: they stop at the first call that fails. */
#ifndef EXAMPLE_H
#define EXAMPLE_H

#include <rareprob.h>
#include <stdio.h>
#include <stdlib.h>

static inline void check(rareprob_status status) {
    if (status != RAREPROB_OK) {
        fprintf(stderr, "%s\n", rareprob_last_error());
        exit(EXIT_FAILURE);
    }
}

#endif
