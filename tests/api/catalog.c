/* rareprob_list and rareprob_describe tell the truth about every name, whatever is added later. */
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "krigings.h"
#include "margins.h"
#include "refusals.h"

struct text {
    char letters[1024];
};

struct names {
    int count;
    char name[200][100];
};

static struct names listed(const char *kind, const char *method) {
    struct names names = {0};
    char lines[sizeof names.name];
    assert_ok(rareprob_list(kind, method, sizeof lines, lines, NULL));
    for (const char *line = strtok(lines, "\n"); line != NULL; line = strtok(NULL, "\n")) {
        assert_true(names.count < COUNT_OF(names.name) && strlen(line) < sizeof names.name[0]);
        memcpy(names.name[names.count++], line, strlen(line));
    }
    assert_true(names.count > 0);
    return names;
}

static int times_listed(const struct names *names, const char *name) {
    int times = 0;
    for (int i = 0; i < names->count; ++i) times += strcmp(names->name[i], name) == 0;
    return times;
}

static struct text described(const char *kind, const char *method, const char *name, const char *field) {
    struct text text;
    assert_ok(rareprob_describe(kind, method, name, field, sizeof text.letters, text.letters, NULL));
    return text;
}

static int has_type(const char *kind, const char *method, const char *name, const char *type) {
    return strcmp(described(kind, method, name, "type").letters, type) == 0;
}

typedef void (*name_check)(rareprob_study *study, const char *method, const char *name);

/* With no option set. */
static rareprob_study *new_study(const char *method) {
    rareprob_problem *problem = with_event(normal_inputs(1), ">", 2);
    const struct text kinds = described("methods", NULL, method, "problems");
    if (!strstr(described("methods", NULL, method, "range").letters, "event")) with_expectation(problem);
    if (strcmp(kinds.letters, "levels") == 0)
        assert_ok(rareprob_problem_set_levels(problem, (double[]){1, 9}, 2));
    if (strcmp(kinds.letters, "chain") == 0)
        assert_ok(rareprob_problem_set_chain(problem, 3, (double[]){0}, 1));
    rareprob_study *study = NULL;
    assert_ok(rareprob_study_create(problem, method, &study));
    rareprob_problem_free(problem);
    return study;
}

/* Checks each name of each method, on a new study. */
static void for_each_name(const char *kind, name_check check) {
    const struct names methods = listed("methods", NULL);
    for (int m = 0; m < methods.count; ++m) {
        const struct names names = listed(kind, methods.name[m]);
        for (int i = 0; i < names.count; ++i) {
            rareprob_study *study = new_study(methods.name[m]);
            check(study, methods.name[m], names.name[i]);
            rareprob_study_free(study);
        }
    }
}

static void assert_lists(const char *kind, const char *method, const char *expected) {
    const struct names names = listed(kind, method);
    char words[1024];
    snprintf(words, sizeof words, "%s", expected);
    for (const char *word = strtok(words, " "); word != NULL; word = strtok(NULL, " ")) {
        if (times_listed(&names, word) != 1) fail_msg("%s does not hold %s once", kind, word);
    }
}

static void the_names_that_programs_rely_on_are_listed(void **state) {
    assert_lists("methods", NULL, "auto monte_carlo subset last_particle lipschitz particle_system");
    assert_lists(
        "laws", NULL,
        "normal(mean,sd) lognormal(mean,sd) lognormal(meanlog,sdlog) gumbel(mean,sd) gumbel(location,scale) "
        "weibull(shape,scale) exponential(rate) uniform(lower,upper) triangular(lower,mode,upper) "
        "beta(alpha,beta,lower,upper)");
    assert_lists("options", NULL,
                 "max_calls target_cov seed confidence reissue batch threads model_threads on_failed_call "
                 "checkpoint verbose");
    assert_lists(
        "results", "",
        "done calls failed_calls point_size answer_size probability lower upper upper_bound cov beta "
        "quantile quantile_lower quantile_upper mean mean_lower mean_upper variance interval stop_reason "
        "warnings report json points values event_points trace open_ids callback_code");
}

static void a_method_adds_its_own_names(void **state) {
    assert_lists("options", "subset", "max_calls particles");
    assert_lists(" Results", "LAST_PARTICLE ", "probability tail_curve");
    const struct names common = listed("options", NULL);
    const struct names sampling = listed("options", "monte_carlo");
    assert_int_equal(times_listed(&common, "particles") + times_listed(&sampling, "particles"), 0);
}

static void assert_explained(const char *kind, const char *method) {
    const struct names names = listed(kind, method);
    const char *fields[] = {"type", "range", "help"};
    for (int i = 0; i < names.count; ++i) {
        assert_int_equal(times_listed(&names, names.name[i]), 1);
        for (int f = 0; f < COUNT_OF(fields); ++f) {
            const struct text text = described(kind, method, names.name[i], fields[f]);
            if (text.letters[0] == '\0' || strchr(text.letters, '\n') != NULL) {
                fail_msg("the %s of %s is not one line: \"%s\"", fields[f], names.name[i], text.letters);
            }
        }
    }
}

static void every_name_is_listed_once_and_explained(void **state) {
    assert_explained("laws", NULL);
    assert_explained("methods", NULL);
    assert_explained("options", "kriging");
    assert_explained("results", "kriging");
    const struct names methods = listed("methods", NULL);
    for (int m = 0; m < methods.count; ++m) {
        assert_explained("options", methods.name[m]);
        assert_explained("results", methods.name[m]);
    }
}

static void check_default(rareprob_study *study, const char *method, const char *name) {
    const struct text stated = described("options", method, name, "default");
    if (has_type("options", method, name, "text")) {
        char *value = text_of(study, name);
        assert_string_equal(value, stated.letters);
        assert_ok(rareprob_study_set_text(study, name, value));
        free(value);
        return;
    }
    if (has_type("options", method, name, "array")) {
        int64_t count = -1;
        free(array_of(study, name, &count));
        assert_int_equal(count, 0);
        assert_string_equal(stated.letters, "");
        assert_ok(rareprob_study_set_array(study, name, NULL, 0));
        return;
    }
    char *end = NULL;
    const double value = strtod(stated.letters, &end);
    assert_true(end != stated.letters && *end == '\0');
    assert_near(real_of(study, name), value, 0);
    assert_ok(rareprob_study_set_real(study, name, value));
}

static void every_option_starts_at_its_stated_default(void **state) {
    for_each_name("options", check_default);
}

static void check_range(rareprob_study *study, const char *method, const char *name) {
    if (has_type("options", method, name, "text") || has_type("options", method, name, "array")) return;
    const struct text range = described("options", method, name, "range");
    assert_contains(range.letters, "from ");
    assert_contains(range.letters, " to ");
    const char *ends[] = {strstr(range.letters, "from ") + strlen("from "),
                          strstr(range.letters, " to ") + strlen(" to ")};
    for (int side = 0; side < 2; ++side) {
        if (has_type("options", method, name, "integer")) {
            const int64_t end = strtoll(ends[side], NULL, 10);
            assert_ok(rareprob_study_set_int(study, name, end));
            if (end != INT64_MIN && end != INT64_MAX) {
                /* 0 may stand for "automatic" below the range. */
                const int64_t beyond = side == 0 ? (end == 1 ? -1 : end - 1) : end + 1;
                assert_invalid(rareprob_study_set_int(study, name, beyond), name, range.letters);
            }
            assert_int_equal(int_of(study, name), end);
        } else {
            const double end = strtod(ends[side], NULL);
            const double beyond = nextafter(end, side == 0 ? -INFINITY : INFINITY);
            assert_ok(rareprob_study_set_real(study, name, end));
            assert_invalid(rareprob_study_set_real(study, name, beyond), name, range.letters);
            assert_near(real_of(study, name), end, 0);
        }
    }
}

static void every_number_takes_its_stated_range_and_no_more(void **state) {
    for_each_name("options", check_range);
}

static void assert_reads_as_stated(const rareprob_study *study, const char *method, const char *name) {
    if (has_type("results", method, name, "integer")) {
        assert_near(real_of(study, name), (double)int_of(study, name), 0);
    } else if (has_type("results", method, name, "real")) {
        real_of(study, name);
    } else if (has_type("results", method, name, "text")) {
        free(text_of(study, name));
    } else {
        assert_true(has_type("results", method, name, "array"));
        int64_t count = 0;
        free(array_of(study, name, &count));
        char row_size[128];
        snprintf(row_size, sizeof row_size, "%s_row_size", name);
        assert_true(has_type("results", method, row_size, "integer"));
        assert_int_equal(count % int_of(study, row_size), 0);
    }
}

static void check_results(rareprob_study *study, const char *method) {
    const struct names names = listed("results", method);
    for (int n = 0; n < names.count; ++n) {
        const char *name = names.name[n];
        char shouted[sizeof names.name[0] + 1] = " ";
        for (size_t i = 0; name[i] != '\0'; ++i) shouted[i + 1] = (char)toupper(name[i]);
        assert_reads_as_stated(study, method, shouted);
        assert_refused(rareprob_study_set_int(study, name, 1), RAREPROB_ERROR_NAME, name, "result");
    }
}

static void check_results_at_each_stage(Case which) {
    rareprob_study *study = margin_study(which, is_frugal(which) || is_lipschitz(which) ? 60 : 2000);
    check_results(study, which.method);
    double x[MOST_MARGIN_POINT];
    int64_t id = 0;
    int64_t count = 0;
    assert_ok(rareprob_study_ask(study, 1, x, &id, &count));
    check_results(study, which.method);
    check_results(ran(study, margin), which.method);
    rareprob_study_free(study);
}

static void every_result_can_be_read_at_any_time_and_never_set(void **state) {
    for_each_case(NULL, check_results_at_each_stage);
}

static void a_kriging_has_names_of_its_own_and_is_no_method(void **state) {
    assert_lists("options", " Kriging",
                 "kernel trend likelihood ranges process_variance nugget estimate_nugget seed threads");
    assert_lists("results", "kriging",
                 "dimension size fitted log_likelihood jitter trend_coefficients points values loo_means "
                 "loo_variances loo_residuals loo_outliers loo_largest loo_limit validated input_scale "
                 "warp_centre warp_scale warnings report json callback_code");
    const struct names options = listed("options", "kriging");
    const struct names methods = listed("methods", NULL);
    assert_int_equal(times_listed(&options, "max_calls") + times_listed(&methods, "kriging"), 0);
    assert_offers(rareprob_list("options", "krigging", 0, NULL, &(int64_t){0}), "krigging", "kriging");

    rareprob_kriging *kriging = new_kriging(PLANE);
    for (int i = 0; i < options.count; ++i) {
        const char *name = options.name[i];
        const struct text stated = described("options", "kriging", name, "default");
        if (has_type("options", "kriging", name, "text")) {
            assert_string_equal(kriging_text(kriging, name).letters, stated.letters);
        } else if (has_type("options", "kriging", name, "array")) {
            assert_int_equal((size_t)kriging_array(kriging, name).count + strlen(stated.letters), 0);
        } else {
            assert_near(kriging_number(kriging, name), strtod(stated.letters, NULL), 0);
        }
    }
    rareprob_kriging_free(kriging);
}

static void check_kriging_result(rareprob_kriging *kriging, const char *name) {
    if (has_type("results", "kriging", name, "integer")) {
        assert_ok(rareprob_kriging_get_int(kriging, name, &(int64_t){0}));
    } else if (has_type("results", "kriging", name, "real")) {
        kriging_number(kriging, name);
    } else if (has_type("results", "kriging", name, "text")) {
        kriging_text(kriging, name);
    } else {
        char row_size[128];
        snprintf(row_size, sizeof row_size, "%s_row_size", name);
        const double rows =
            kriging_number(kriging, strcmp(name, "trend_coefficients") == 0 ? "fitted" : "size");
        assert_near((double)kriging_array(kriging, name).count, rows * kriging_number(kriging, row_size), 0);
    }
    assert_refused(rareprob_kriging_set_int(kriging, name, 1), RAREPROB_ERROR_NAME, name, "result");
}

static void every_result_of_a_kriging_can_be_read_before_and_after_a_fit(void **state) {
    const struct names results = listed("results", "kriging");
    const Runs data = hill_runs(10, 1);
    rareprob_kriging *kriging = new_kriging(PLANE);
    for (int i = 0; i < results.count; ++i) check_kriging_result(kriging, results.name[i]);
    fitted_to(kriging, &data);
    for (int i = 0; i < results.count; ++i) check_kriging_result(kriging, results.name[i]);
    rareprob_kriging_free(kriging);
}

static void a_bad_list_or_description_is_refused(void **state) {
    char text[8] = "";
    int64_t length = 0;
    assert_null_refused(rareprob_list(NULL, NULL, 0, NULL, &length), "kind");
    assert_null_refused(rareprob_list("laws", NULL, sizeof text, NULL, &length), "buffer");
    assert_negative_refused(rareprob_list("laws", NULL, -1, text, &length), "capacity");
    assert_offers(rareprob_list("option", NULL, 0, NULL, &length), "option", "options");
    assert_offers(rareprob_list("options", "subsets", 0, NULL, &length), "subsets", "subset");

    assert_null_refused(rareprob_describe(NULL, NULL, "seed", "help", 0, NULL, &length), "kind");
    assert_null_refused(rareprob_describe("options", NULL, NULL, "help", 0, NULL, &length), "name");
    assert_null_refused(rareprob_describe("options", NULL, "seed", NULL, 0, NULL, &length), "field");
    assert_null_refused(rareprob_describe("options", NULL, "seed", "help", 1, NULL, &length), "buffer");
    assert_negative_refused(rareprob_describe("options", NULL, "seed", "help", -1, text, &length),
                            "capacity");
    assert_offers(rareprob_describe("options", NULL, "sead", "help", 0, NULL, &length), "sead", "seed");
    assert_offers(rareprob_describe("options", NULL, "seed", "defualt", 0, NULL, &length), "defualt",
                  "default");
    assert_int_equal(length, 0);

    assert_refused(rareprob_describe("options", NULL, "seed", "type", 7, text, &length),
                   RAREPROB_ERROR_BUFFER, "8 is needed");
    assert_int_equal(length, strlen("integer"));
    assert_refused(rareprob_list("methods", NULL, sizeof text, text, &length), RAREPROB_ERROR_BUFFER,
                   "capacity is 8");
    assert_true(length > COUNT_OF(text));
    assert_string_equal(text, "");
}

static void the_version_is_the_headers(void **state) {
    char version[32];
    snprintf(version, sizeof version, "%d.%d.%d", RAREPROB_VERSION_MAJOR, RAREPROB_VERSION_MINOR,
             RAREPROB_VERSION_PATCH);
    assert_string_equal(rareprob_version(), version);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_names_that_programs_rely_on_are_listed),
        cmocka_unit_test(a_method_adds_its_own_names),
        cmocka_unit_test(every_name_is_listed_once_and_explained),
        cmocka_unit_test(every_option_starts_at_its_stated_default),
        cmocka_unit_test(every_number_takes_its_stated_range_and_no_more),
        cmocka_unit_test(every_result_can_be_read_at_any_time_and_never_set),
        cmocka_unit_test(a_kriging_has_names_of_its_own_and_is_no_method),
        cmocka_unit_test(every_result_of_a_kriging_can_be_read_before_and_after_a_fit),
        cmocka_unit_test(a_bad_list_or_description_is_refused),
        cmocka_unit_test(the_version_is_the_headers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
