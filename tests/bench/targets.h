/* Prints a figure beside its target. */
#ifndef TARGETS_H
#define TARGETS_H

#include <stdio.h>

/* Returns 1 for a miss. */
static inline int report(const char *name, double figure, double least, double most) {
    const int met = least <= figure && figure <= most;
    printf("  %-26s %6.3f  [from %g to %g: %s]\n", name, figure, least, most, met ? "met" : "MISSED");
    return !met;
}

#endif
