/* A study on a batch queue, where no process stays alive. Each start of this program loads the study, tells
 * the jobs that have finished, asks for more, saves, and exits. pass.sh then submits the new jobs.
 *
 * The job for the point with id N reads jobs/N.in and writes jobs/N.out. The exit status is 0 while the study
 * goes on, and 3 once it is done.
 */
#include <rareprob.h>
#include <stdio.h>
#include <stdlib.h>

#include "../example.h"

enum { STRENGTH, LOAD, POINT_SIZE };
enum { SLOTS = 8, DONE = 3 }; /* the jobs in the queue at once; an exit status */

static const char *const saved = "study.rareprob";

static int exists(const char *path) {
    FILE *file = fopen(path, "r");
    if (file != NULL) fclose(file);
    return file != NULL;
}

static rareprob_study *create_study(void) {
    rareprob_problem *problem = NULL;
    rareprob_study *study = NULL;
    check(rareprob_problem_create(&problem));
    check(rareprob_problem_add_input(problem, "strength", "normal(mean,sd)", (double[]){400, 40}, 2));
    check(rareprob_problem_add_input(problem, "load", "normal(mean,sd)", (double[]){200, 30}, 2));
    check(rareprob_problem_set_event(problem, "<", 0.0));
    check(rareprob_study_create(problem, "auto", &study));
    rareprob_problem_free(problem);
    check(rareprob_study_set_int(study, "max_calls", 48));
    check(rareprob_study_set_int(study, "batch", SLOTS));
    check(rareprob_study_set_int(study, "reissue", 0)); /* the job of an open point may still be running */
    return study;
}

/* The points that are handed out and not answered. */
typedef struct {
    int64_t count;
    double ids[SLOTS];
    double x[SLOTS][POINT_SIZE];
} OpenPoints;

static OpenPoints open_points(const rareprob_study *study) {
    OpenPoints open;
    check(
        rareprob_study_get_array(study, "open_points", (int64_t)SLOTS * POINT_SIZE, open.x[0], &open.count));
    check(rareprob_study_get_array(study, "open_ids", SLOTS, open.ids, &open.count));
    return open;
}

static void tell_if_finished(rareprob_study *study, int64_t id) {
    char path[64];
    char line[64] = "";
    snprintf(path, sizeof path, "jobs/%lld.out", (long long)id);
    FILE *file = fopen(path, "r");
    if (file == NULL) return;
    char *end = line;
    const double value = fgets(line, sizeof line, file) != NULL ? strtod(line, &end) : 0;
    fclose(file);
    if (end == line) {
        fprintf(stderr, "%s holds no number. Remove it and its .submitted folder to run it again.\n", path);
    } else if (rareprob_study_tell(study, 1, &id, &value) != RAREPROB_OK) {
        fprintf(stderr, "%s\n", rareprob_last_error());
    }
}

/* Under another name first, so that no job can read half of it. */
static void write_input(int64_t id, const double *x) {
    char path[64];
    snprintf(path, sizeof path, "jobs/%lld.in", (long long)id);
    if (exists(path)) return;
    FILE *file = fopen("jobs/next", "w");
    if (file == NULL || fprintf(file, "%.17g %.17g\n", x[STRENGTH], x[LOAD]) < 0 || fclose(file) != 0 ||
        rename("jobs/next", path) != 0) {
        perror(path);
        exit(EXIT_FAILURE);
    }
}

int main(void) {
    rareprob_study *study = NULL;
    if (exists(saved)) {
        check(rareprob_study_load(saved, &study));
    } else {
        study = create_study();
    }

    OpenPoints open = open_points(study);
    for (int64_t i = 0; i < open.count; ++i) tell_if_finished(study, (int64_t)open.ids[i]);
    double x[SLOTS * POINT_SIZE];
    int64_t ids[SLOTS];
    int64_t count = 0;
    check(rareprob_study_ask(study, SLOTS - open_points(study).count, x, ids, &count));
    /* Saved before any job exists: a pass that is cut off anywhere is made good by the next. */
    check(rareprob_study_save(study, saved));
    open = open_points(study);
    for (int64_t i = 0; i < open.count; ++i) write_input((int64_t)open.ids[i], open.x[i]);

    int64_t is_done = 0;
    char report[4000];
    check(rareprob_study_get_int(study, "done", &is_done));
    check(rareprob_study_get_text(study, "report", sizeof report, report, NULL));
    if (is_done) fputs(report, stdout);
    rareprob_study_free(study);
    return is_done ? DONE : EXIT_SUCCESS;
}
