/* The kinds of bad input that every function can meet, with what its message must name. */
#ifndef RAREPROB_TESTS_REFUSALS_H
#define RAREPROB_TESTS_REFUSALS_H

#include <string.h>

#include "check.h"

#define assert_invalid(call, ...) assert_refused(call, RAREPROB_ERROR_ARGUMENT, __VA_ARGS__)
#define assert_null_refused(call, argument) assert_invalid(call, argument " is NULL", "give")
#define assert_negative_refused(call, argument) assert_invalid(call, argument " is -", "0 or more")
#define assert_past_limit(call, ...) assert_refused(call, RAREPROB_ERROR_LIMIT, __VA_ARGS__)
#define assert_out_of_order(call, ...) assert_refused(call, RAREPROB_ERROR_ORDER, __VA_ARGS__)
#define assert_offers(call, given, nearest) \
    assert_refused(call, RAREPROB_ERROR_NAME, "'" given "'", "did you mean '" nearest "'")

/* The limits that the reference states. */
enum { MOST_NAME_BYTES = 1000, MOST_TEXT_BYTES = 4096 };

/* A text of at most MOST_TEXT_BYTES + 1 letters, valid until the next call. */
static inline const char *text_of_length(size_t length) {
    static char text[MOST_TEXT_BYTES + 2];
    memset(text, 'x', length);
    text[length] = '\0';
    return text;
}

#endif
