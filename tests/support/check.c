#include "check.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int is_long_check(void) {
    const char *setting = getenv("RAREPROB_LONG");
    return setting != NULL && strcmp(setting, "1") == 0;
}

void check_ok(rareprob_status status, const char *expression, const char *file, int line) {
    if (status == RAREPROB_OK) return;
    print_error("%s gave status %d: %s\n", expression, status, rareprob_last_error());
    _fail(file, line);
}

void check_refused(rareprob_status status, rareprob_status expected, const char *const *texts,
                   const char *expression, const char *file, int line) {
    if (status != expected) {
        print_error("%s gave status %d, not %d: %s\n", expression, status, expected,
                    status == RAREPROB_OK ? "accepted" : rareprob_last_error());
        _fail(file, line);
    }
    for (; *texts != NULL; ++texts) check_contains(rareprob_last_error(), *texts, expression, file, line);
}

void check_near(double actual, double expected, double tolerance, const char *expression, const char *file,
                int line) {
    if (actual == expected || (isfinite(expected) && fabs(actual - expected) <= tolerance)) return;
    print_error("%s is %.17g, not within %.3g of %.17g\n", expression, actual, tolerance, expected);
    _fail(file, line);
}

void check_between(double actual, double lower, double upper, const char *expression, const char *file,
                   int line) {
    if (lower <= actual && actual <= upper) return;
    print_error("%s is %.17g, not in [%.17g, %.17g]\n", expression, actual, lower, upper);
    _fail(file, line);
}

void check_contains(const char *text, const char *part, const char *expression, const char *file, int line) {
    if (strstr(text, part) != NULL) return;
    print_error("%s: no \"%s\" in \"%s\"\n", expression, part, text);
    _fail(file, line);
}

int64_t int_of(const rareprob_study *study, const char *name) {
    int64_t value = 0;
    assert_ok(rareprob_study_get_int(study, name, &value));
    return value;
}

double real_of(const rareprob_study *study, const char *name) {
    double value = 0;
    assert_ok(rareprob_study_get_real(study, name, &value));
    return value;
}

char *text_of(const rareprob_study *study, const char *name) {
    int64_t length = 0;
    assert_ok(rareprob_study_get_text(study, name, 0, NULL, &length));
    const int64_t capacity = length + 1;
    char *text = malloc((size_t)capacity);
    assert_non_null(text);
    assert_ok(rareprob_study_get_text(study, name, capacity, text, &length));
    return text;
}

double *array_of(const rareprob_study *study, const char *name, int64_t *count) {
    assert_ok(rareprob_study_get_array(study, name, 0, NULL, count));
    double *values = malloc(((size_t)*count + 1) * sizeof *values);
    assert_non_null(values);
    assert_ok(rareprob_study_get_array(study, name, *count, values, count));
    return values;
}
