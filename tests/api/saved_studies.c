/* The studies in tests/data/saved were written by earlier releases. Each opens whole, and goes on to its end.
 *
 * A file's name is its method, goal, kind of problem, and design or stage. The text beside it has its calls,
 * a hash of its runs, its estimate, the estimate and cov that it went on to, and in later files the ends of
 * its interval.
 *
 * With a folder as its argument, this program writes the studies that the folder lacks. */
#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "margins.h"

#define FOLDER RAREPROB_TEST_DATA "/saved"

static const char *folder = FOLDER;

typedef struct {
    char letters[400];
} Path;

static Path path_of(Case which, const char *ending) {
    Path path;
    snprintf(path.letters, sizeof path.letters, "%s/%s-%s-%s-%s.%s", folder, which.method, which.goal,
             which.kind, which.sampling ? which.sampling : "default", ending);
    return path;
}

static const char *estimate_name(Case which) {
    if (strcmp(which.goal, "event") == 0) return "probability";
    return strcmp(which.goal, "quantile") == 0 ? "quantile" : "mean";
}

static double end_of_interval(const rareprob_study *study, Case which, const char *end) {
    if (strcmp(which.goal, "event") == 0) return real_of(study, end);
    char name[40];
    snprintf(name, sizeof name, "%s_%s", estimate_name(which), end);
    return real_of(study, name);
}

static uint64_t hash_of_evaluations(const rareprob_study *study) {
    uint64_t hash = 0;
    const char *const names[] = {"points", "values", "open_ids", "open_points"};
    for (int i = 0; i < COUNT_OF(names); ++i) {
        int64_t count = 0;
        double *numbers = array_of(study, names[i], &count);
        hash = hash_of(hash, numbers, (size_t)count * sizeof *numbers);
        free(numbers);
    }
    return hash;
}

static rareprob_study *small_study(Case which) {
    rareprob_study *study = margin_study(which, is_frugal(which) || is_lipschitz(which) ? 40 : 400);
    assert_ok(rareprob_study_set_int(study, "batch", 4));
    if (is_lipschitz(which)) assert_ok(rareprob_study_set_int(study, "particles", 200));
    return study;
}

/* Three quarters of the way, with a point open. An event's is a checkpoint, so as to hold every kind of
 * record. */
static void write_if_absent(Case which) {
    const Path path = path_of(which, "rareprob");
    if (access(path.letters, F_OK) == 0) return;
    rareprob_study *whole = ran(small_study(which), margin);
    rareprob_study *study = small_study(which);
    while (int_of(study, "calls") < int_of(whole, "calls") * 3 / 4 - 2) step(study, margin, 1, 0);
    const int is_checkpoint = strcmp(which.goal, "event") == 0;
    if (is_checkpoint) assert_ok(rareprob_study_set_text(study, "checkpoint", "study.checkpoint"));
    for (int i = 0; i < 2; ++i) step(study, margin, 1, 0);
    double x[MOST_MARGIN_POINT];
    int64_t id = 0;
    int64_t count = 0;
    assert_ok(rareprob_study_ask(study, 1, x, &id, &count));

    FILE *file = fopen(path_of(which, "txt").letters, "w");
    assert_non_null(file);
    fprintf(file, "%lld %llx %.17g %.17g %.17g %.17g %.17g\n", (long long)int_of(study, "calls"),
            (unsigned long long)hash_of_evaluations(study), real_of(study, estimate_name(which)),
            real_of(whole, estimate_name(which)), real_of(whole, "cov"),
            end_of_interval(study, which, "lower"), end_of_interval(study, which, "upper"));
    fclose(file);
    if (!is_checkpoint) assert_ok(rareprob_study_save(study, "study.checkpoint"));
    rareprob_study_free(study);
    rareprob_study_free(whole);
    assert_int_equal(rename("study.checkpoint", path.letters), 0);
}

static void assert_same_or_both_nan(double actual, double expected, double relative) {
    if (!isnan(actual) || !isnan(expected)) assert_near(actual, expected, relative * fabs(expected));
}

static void open_and_finish(Case which) {
    char line[200] = "";
    FILE *file = fopen(path_of(which, "txt").letters, "r");
    assert_non_null(file);
    assert_non_null(fgets(line, sizeof line, file));
    fclose(file);

    rareprob_study *study = NULL;
    assert_ok(rareprob_study_load(path_of(which, "rareprob").letters, &study));
    char *rest = line;
    const int64_t calls = strtoll(rest, &rest, 10);
    assert_int_equal(int_of(study, "calls"), calls);
    assert_int_equal(hash_of_evaluations(study), strtoull(rest, &rest, 16));
    assert_same_or_both_nan(real_of(study, estimate_name(which)), strtod(rest, &rest), 1e-6);
    const double expected = strtod(rest, &rest);
    const double cov = strtod(rest, &rest);
    if (*rest == ' ') {
        assert_same_or_both_nan(end_of_interval(study, which, "lower"), strtod(rest, &rest), 1e-6);
        assert_same_or_both_nan(end_of_interval(study, which, "upper"), strtod(rest, &rest), 1e-6);
    }

    assert_ok(rareprob_study_set_text(study, "checkpoint", ""));
    restore_margin_law(which, study);
    if (int_of(study, "done")) assert_ok(rareprob_study_set_int(study, "max_calls", 2 * calls));
    assert_true(calls < int_of(ran(study, margin), "calls"));
    /* Another processor or release may go on by other points, but not to another answer. */
    const double actual = real_of(study, estimate_name(which));
    if (cov < 0.3 && strcmp(which.goal, "quantile") != 0)
        assert_same_or_both_nan(actual, expected, 4 * cov + 1e-6);
    rareprob_study_free(study);
}

static void each_opens_whole_and_goes_on(void **state) {
    DIR *files = opendir(folder);
    assert_non_null(files);
    for (const struct dirent *entry = NULL; (entry = readdir(files)) != NULL;) {
        char words[4][40];
        if (strstr(entry->d_name, ".rareprob") == NULL) continue;
        print_message("    %s\n", entry->d_name);
        assert_int_equal(
            sscanf(entry->d_name, "%39[^-]-%39[^-]-%39[^-]-%39[^.]", words[0], words[1], words[2], words[3]),
            4);
        open_and_finish((Case){.method = words[0], .goal = words[1], .kind = words[2], .sampling = words[3]});
    }
    closedir(files);
}

static void assert_present(Case which) {
    assert_int_equal(access(path_of(which, "rareprob").letters, R_OK), 0);
}

static void there_is_one_for_each_method_goal_and_kind(void **state) { for_each_case(NULL, assert_present); }

int main(int argc, char **argv) {
    if (argc > 1) {
        folder = argv[1];
        for_each_case(NULL, write_if_absent);
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_opens_whole_and_goes_on),
        cmocka_unit_test(there_is_one_for_each_method_goal_and_kind),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
