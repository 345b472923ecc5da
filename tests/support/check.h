/* Assertions and getters for tests that go through the public header. */
#ifndef RAREPROB_TESTS_CHECK_H
#define RAREPROB_TESTS_CHECK_H

/* cmocka.h needs these first. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#include <cmocka.h>

#include "rareprob.h"

#define COUNT_OF(array) ((int64_t)(sizeof(array) / sizeof((array)[0])))

/* Where an assertion stands, and what it says. */
#define CHECK_SITE(expression) #expression, __FILE__, __LINE__

/* The call succeeds; if not, the library's message is shown. */
#define assert_ok(call) check_ok((call), CHECK_SITE(call))

/* The call returns `status`, with a message that holds each of the texts that follow. */
#define assert_refused(call, status, ...) \
    check_refused((call), (status), (const char *const[]){__VA_ARGS__, NULL}, CHECK_SITE(call))

/* |actual - expected| <= tolerance, or both are the same infinity. NaN always fails. */
#define assert_near(actual, expected, tolerance) \
    check_near((actual), (expected), (tolerance), CHECK_SITE(actual))

/* lower <= actual <= upper. NaN always fails. */
#define assert_between(actual, lower, upper) check_between((actual), (lower), (upper), CHECK_SITE(actual))

#define assert_contains(text, part) check_contains((text), (part), CHECK_SITE(text))

/* Whether this is the long form of the tests, which RAREPROB_LONG=1 asks for. */
int is_long_check(void);

/* A result or an option of a study; the test fails if it cannot be read. */
int64_t int_of(const rareprob_study *study, const char *name);
double real_of(const rareprob_study *study, const char *name);
/* The caller frees these two. Neither is NULL, even when empty. */
char *text_of(const rareprob_study *study, const char *name);
double *array_of(const rareprob_study *study, const char *name, int64_t *count);

void check_ok(rareprob_status status, const char *expression, const char *file, int line);
void check_refused(rareprob_status status, rareprob_status expected, const char *const *texts,
                   const char *expression, const char *file, int line);
void check_near(double actual, double expected, double tolerance, const char *expression, const char *file,
                int line);
void check_between(double actual, double lower, double upper, const char *expression, const char *file,
                   int line);
void check_contains(const char *text, const char *part, const char *expression, const char *file, int line);

#ifdef __cplusplus
}
#endif

#endif
