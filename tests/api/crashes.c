/* A checkpoint under `kill -9`, and what it costs. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "margins.h"

static const char *const path = "study.checkpoint";

enum { KILLS = 200, MOST_CALLS = 1500, CAPACITY = 5 };

/* What the killed processes leave for their parent. */
typedef struct {
    volatile char is_told[MOST_CALLS + 1]; /* by id, once `tell` has returned */
    volatile int is_done;
} Witness;

static uint64_t generator = 1;
static int kills;

static int64_t random_below(int64_t end) {
    double uniform = 0;
    host_generator(1, &uniform, &generator);
    return (int64_t)(uniform * (double)end);
}

static rareprob_study *new_study(Case which) {
    rareprob_study *study = margin_study(which, is_frugal(which)      ? 32
                                                : is_lipschitz(which) ? 100
                                                                      : MOST_CALLS);
    assert_ok(rareprob_study_set_int(study, "batch", 8));
    return study;
}

static void die_in(int64_t microseconds) {
    timer_t timer;
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGKILL};
    const struct itimerspec delay = {.it_value = {.tv_nsec = 1 + 1000 * microseconds}};
    if (timer_create(CLOCK_MONOTONIC, &event, &timer) != 0 || timer_settime(timer, 0, &delay, NULL) != 0)
        _exit(1);
}

static void require(int holds) {
    if (holds) return;
    fprintf(stderr, "a resumed study failed: %s\n", rareprob_last_error());
    _exit(1);
}

/* In a child: resumes the study, and is killed soon after `rounds` of ask and tell. */
static void resume_and_die(Case which, Witness *witness, int64_t rounds, int64_t microseconds) {
    rareprob_study *study = NULL;
    if (rounds == 0) die_in(10 * microseconds);
    require(rareprob_study_load(path, &study) == RAREPROB_OK);
    restore_margin_law(which, study);
    for (int64_t count = 1, round = 1; count > 0; ++round) {
        double x[CAPACITY * MOST_MARGIN_POINT];
        double y[CAPACITY * MOST_MARGIN_ANSWER];
        int64_t ids[CAPACITY];
        if (round == rounds) die_in(microseconds);
        require(rareprob_study_ask(study, CAPACITY, x, ids, &count) == RAREPROB_OK);
        for (int64_t i = 0; i < count; ++i) require(!witness->is_told[ids[i]]);
        margin(count, int_of(study, "point_size"), x, y, NULL);
        require(rareprob_study_tell(study, count, ids, y) == RAREPROB_OK);
        for (int64_t i = 0; i < count; ++i) witness->is_told[ids[i]] = 1;
    }
    witness->is_done = 1;
    raise(SIGKILL);
}

static void check_kills(Case which) {
    rareprob_study *undisturbed = ran(new_study(which), margin);
    const int64_t rounds = int_of(undisturbed, "calls") / CAPACITY + 1;
    rareprob_study *study = new_study(which);
    remove(path);
    assert_ok(rareprob_study_set_text(study, "checkpoint", path));
    rareprob_study_free(study);

    Witness *witness = mmap(NULL, sizeof *witness, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    assert_true(witness != MAP_FAILED);
    while (!witness->is_done) {
        const int64_t lifetime = random_below(5) == 0 ? 0 : 1 + random_below(rounds);
        const int64_t microseconds = random_below(400);
        const pid_t child = fork();
        if (child == 0) resume_and_die(which, witness, lifetime, microseconds);
        int status = 0;
        assert_int_equal(waitpid(child, &status, 0), child);
        assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
        kills += !witness->is_done;
    }
    munmap(witness, sizeof *witness);
    assert_ok(rareprob_study_load(path, &study));
    assert_int_equal(fingerprint(study), fingerprint(undisturbed));
    rareprob_study_free(study);
    rareprob_study_free(undisturbed);
}

static void a_killed_study_resumes_to_the_same_bits_and_asks_for_nothing_twice(void **state) {
    while (kills < KILLS) {
        const int before = kills;
        for_each_case(NULL, check_kills);
        if (kills == before) skip(); /* RAREPROB_TEST_METHOD left no case */
    }
    print_message("%d kills\n", kills);
}

static double bytes_written(void) {
    char text[400] = "";
    FILE *file = fopen("/proc/self/io", "r");
    if (file == NULL) skip();
    assert_true(fread(text, 1, sizeof text - 1, file) > 0);
    fclose(file);
    return strtod(strstr(text, "wchar:") + strlen("wchar:"), NULL);
}

/* With one answer at a time, until the study is done. */
static double bytes_for_each_call(Case which, int64_t max_calls) {
    rareprob_study *study = margin_study(which, max_calls);
    if (strcmp(which.method, "last_particle") == 0) assert_ok(rareprob_study_set_int(study, "particles", 20));
    remove(path);
    assert_ok(rareprob_study_set_text(study, "checkpoint", path));
    const double before = bytes_written();
    const int64_t calls = drive(study, margin, 1, 0);
    const double bytes = bytes_written() - before;
    rareprob_study_free(study);
    return bytes / (double)calls;
}

/* A kriging's state is its design, which is small beside the work of each fit. */
static void check_cost(Case which) {
    if (is_frugal(which) || (is_lipschitz(which) && has_kind(which, "log_weight"))) return;
    const double in_short = bytes_for_each_call(which, 1000);
    const double in_long = bytes_for_each_call(which, 8000);
    print_message("      %.0f and %.0f bytes a call\n", in_short, in_long);
    assert_true(in_long < 2 * in_short);
}

static void what_is_written_for_a_call_does_not_grow_with_the_study(void **state) {
    for_sampled_cases("event", check_cost);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_killed_study_resumes_to_the_same_bits_and_asks_for_nothing_twice),
        cmocka_unit_test(what_is_written_for_a_call_does_not_grow_with_the_study),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
