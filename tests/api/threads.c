/* Studies side by side on threads, and in a forked process. CI also runs this under the thread sanitizer. */
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "margins.h"

enum { THREADS = 8, MOST_CASES = 64 };

typedef struct {
    Case which;
    char method[40];
    uint64_t results[2];
} Job;

static Job jobs[MOST_CASES];
static int job_count;

static void add_job(Case which) {
    if (is_lipschitz(which) && !has_kind(which, "ordinary")) return; /* slow, and no other code */
    assert_true(job_count < MOST_CASES);
    Job *job = &jobs[job_count++];
    snprintf(job->method, sizeof job->method, "%s", which.method);
    job->which = which;
    job->which.method = job->method;
}

static uint64_t result_of(Case which, int64_t threads, const char *path) {
    rareprob_study *study = margin_study(which, is_frugal(which) || is_lipschitz(which) ? 24 : 1500);
    assert_ok(rareprob_study_set_int(study, "batch", 8));
    assert_ok(rareprob_study_set_int(study, "threads", threads));
    assert_ok(rareprob_study_set_int(study, "model_threads", threads));
    assert_refused(rareprob_study_set_int(study, path, 1), RAREPROB_ERROR_NAME, path);
    assert_ok(rareprob_study_save(ran(study, margin), path));
    rareprob_study_free(study);
    assert_ok(rareprob_study_load(path, &study));
    assert_contains(rareprob_last_error(), path); /* this thread's own */
    const uint64_t result = fingerprint(study);
    rareprob_study_free(study);
    return result;
}

/* Two threads take each job, so that every method meets itself too. */
static void *take_jobs(void *argument) {
    const int thread = *(int *)argument;
    char path[20];
    snprintf(path, sizeof path, "thread%d.saved", thread);
    for (int i = thread / 2; i < job_count; i += THREADS / 2)
        jobs[i].results[thread % 2] = result_of(jobs[i].which, 1 + thread % 2, path);
    return NULL;
}

static void eight_threads_run_eight_studies(void **state) {
    for_each_case("event", add_job);
    for_each_case("expectation", add_job);
    pthread_t threads[THREADS];
    int numbers[THREADS];
    for (int i = 0; i < THREADS; ++i) {
        numbers[i] = i;
        assert_int_equal(pthread_create(&threads[i], NULL, take_jobs, &numbers[i]), 0);
    }
    for (int i = 0; i < THREADS; ++i) assert_int_equal(pthread_join(threads[i], NULL), 0);
    for (int i = 0; i < job_count; ++i) {
        assert_int_equal(jobs[i].results[0], jobs[i].results[1]);
        if (!is_frugal(jobs[i].which))
            assert_int_equal(jobs[i].results[0], result_of(jobs[i].which, 1, "alone.saved"));
    }
}

/* The parent has used its threads and OpenBLAS by then. */
static void a_study_goes_on_in_both_processes_after_a_fork(void **state) {
    rareprob_study *study =
        margin_study((Case){.method = "subset", .goal = "event", .kind = "ordinary"}, 60000);
    assert_ok(rareprob_study_set_int(study, "threads", 2));
    assert_ok(rareprob_study_set_int(study, "model_threads", 2));
    step(study, margin, 100000, 0);
    const Case kriging = {.method = "kriging_posterior", .goal = "event", .kind = "ordinary"};
    const uint64_t kriged = result_of(kriging, 2, "parent.saved");
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    const pid_t child = fork();
    uint64_t results[] = {fingerprint(ran(study, margin)),
                          child == 0 ? result_of(kriging, 2, "child.saved") : kriged};
    if (child == 0) _exit(write(ends[1], results, sizeof results) != sizeof results);
    uint64_t childs[2];
    close(ends[1]);
    assert_int_equal(read(ends[0], childs, sizeof childs), sizeof childs);
    assert_memory_equal(childs, results, sizeof results);
    assert_int_equal(waitpid(child, NULL, 0), child);
    rareprob_study_free(study);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(eight_threads_run_eight_studies),
        cmocka_unit_test(a_study_goes_on_in_both_processes_after_a_fork),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
