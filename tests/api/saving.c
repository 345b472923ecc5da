/* Files: open points after a load, checkpoints, and damage. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "studies.h"

static const char *const path = "study.saved";

typedef struct {
    unsigned char bytes[65536];
    size_t size;
} Content;

static void read_content(Content *content) {
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    content->size = fread(content->bytes, 1, sizeof content->bytes, file);
    assert_true(feof(file));
    fclose(file);
}

static void write_content(const Content *content, size_t size) {
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(content->bytes, 1, size, file), size);
    fclose(file);
}

static rareprob_study *load(const char *name) {
    rareprob_study *study = NULL;
    assert_ok(rareprob_study_load(name, &study));
    return study;
}

static int64_t calls_in(const char *name) {
    rareprob_study *study = load(name);
    const int64_t calls = int_of(study, "calls");
    rareprob_study_free(study);
    return calls;
}

static rareprob_study *small_study(void) {
    remove(path);
    return study_of(with_event(normal_inputs(1), ">", 1), "monte_carlo", 20, 0);
}

/* Saved with three points open. */
static rareprob_study *loaded_with_open_points(double *x, int64_t *ids) {
    rareprob_study *study = small_study();
    int64_t count = 0;
    assert_ok(rareprob_study_ask(study, 3, x, ids, &count));
    assert_ok(rareprob_study_save(study, path));
    rareprob_study_free(study);
    return load(path);
}

static void open_points_come_again_under_their_ids_or_are_answered_unasked(void **state) {
    double x[3];
    int64_t ids[3];
    rareprob_study *study = loaded_with_open_points(x, ids);
    assert_ok(rareprob_study_tell(study, 1, &ids[1], &x[1]));
    double again[2];
    int64_t ids_again[2];
    int64_t count = 0;
    assert_ok(rareprob_study_ask(study, 2, again, ids_again, &count));
    assert_true(count == 2 && ids_again[0] == ids[0] && ids_again[1] == ids[2]);
    assert_true(again[0] == x[0] && again[1] == x[2]);
    rareprob_study_free(study);
}

static void without_reissue_they_wait_to_be_told_or_released(void **state) {
    double x[3];
    int64_t ids[3];
    rareprob_study *study = loaded_with_open_points(x, ids);
    assert_ok(rareprob_study_set_int(study, "reissue", 0));
    assert_refused(rareprob_study_run(study, first_input, NULL), RAREPROB_ERROR_ORDER, "3 points",
                   "open_ids");
    assert_int_equal(int_of(study, "calls"), 17);
    assert_ok(rareprob_study_release(study, 1, &ids[2]));
    assert_ok(rareprob_study_save(study, path));
    rareprob_study_free(study);

    study = load(path);
    assert_int_equal(step(study, first_input, 10, 0), 1);
    assert_ok(rareprob_study_tell(study, 2, ids, x));
    assert_int_equal(int_of(study, "done"), 1);
    rareprob_study_free(study);
}

static void any_cut_or_changed_byte_is_refused(void **state) {
    rareprob_study *study = small_study();
    step(study, first_input, 5, 0);
    assert_ok(rareprob_study_save(study, path));
    rareprob_study_free(study);
    static Content content;
    read_content(&content);
    for (size_t at = 0; at < content.size; ++at) {
        write_content(&content, at);
        assert_refused(rareprob_study_load(path, &study), RAREPROB_ERROR_FORMAT, path);
        content.bytes[at] ^= 0x10U;
        write_content(&content, content.size);
        assert_refused(rareprob_study_load(path, &study), RAREPROB_ERROR_FORMAT,
                       at == 8 ? "version 17" : path);
        content.bytes[at] ^= 0x10U;
    }
}

/* Gives the file as a crash would leave it, after 4 answers and then 3 more; and its size after the 4. */
static size_t write_unflushed_checkpoint(Content *content) {
    rareprob_study *study = small_study();
    assert_ok(rareprob_study_set_text(study, "checkpoint", path));
    step(study, first_input, 4, 0);
    read_content(content);
    const Content after_four = *content;
    step(study, first_input, 3, 0);
    rareprob_study_free(study);
    read_content(content);
    memcpy(content->bytes, after_four.bytes, after_four.size);
    return after_four.size;
}

static void a_checkpoint_cut_off_in_a_write_holds_every_earlier_answer(void **state) {
    static Content content;
    for (size_t size = write_unflushed_checkpoint(&content); size <= content.size; ++size) {
        write_content(&content, size);
        assert_int_equal(calls_in(path), size < content.size ? 4 : 7);
    }
    write_content(&content, content.size - 1);
    rareprob_study *study = load(path);
    assert_ok(rareprob_study_run(study, first_input, NULL));
    rareprob_study_free(study);
    assert_int_equal(calls_in(path), 20);
}

static void a_checkpoint_that_was_closed_is_refused_if_cut(void **state) {
    rareprob_study *study = small_study();
    assert_ok(rareprob_study_set_text(study, "checkpoint", path));
    step(study, first_input, 4, 0);
    rareprob_study_free(study);
    static Content content;
    read_content(&content);
    for (size_t size = 1; size < content.size; ++size) {
        write_content(&content, size);
        assert_refused(rareprob_study_load(path, &study), RAREPROB_ERROR_FORMAT, "cut short");
    }
}

static void damage_by_a_power_cut_is_refused_with_a_remedy_that_works(void **state) {
    static Content content;
    write_unflushed_checkpoint(&content);
    memset(&content.bytes[content.size - 10], 0, 10);
    write_content(&content, content.size);
    rareprob_study *study = NULL;
    assert_refused(rareprob_study_load(path, &study), RAREPROB_ERROR_FORMAT, "damaged", "its first ");
    write_content(&content,
                  strtoul(strstr(rareprob_last_error(), "its first ") + strlen("its first "), NULL, 10));
    assert_int_equal(calls_in(path), 4);
}

/* To the process, a limit on the size of its files is a disk that fills up. */
static void a_full_disk_leaves_the_file_and_the_study_whole(void **state) {
    rareprob_study *study = small_study();
    assert_ok(rareprob_study_set_text(study, "checkpoint", path));
    step(study, first_input, 4, 0);
    assert_ok(rareprob_study_save(study, "older.saved"));
    double x[2];
    int64_t ids[2];
    int64_t count = 0;
    assert_ok(rareprob_study_ask(study, 2, x, ids, &count));

    struct rlimit usual;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){100, usual.rlim_max}), 0);
    const rareprob_status told = rareprob_study_tell(study, 2, ids, x);
    const rareprob_status saved = rareprob_study_save(study, "older.saved");
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &usual), 0);
    assert_int_equal(told, RAREPROB_ERROR_FILE);
    assert_refused(saved, RAREPROB_ERROR_FILE, "older.saved", "room");
    assert_int_equal(calls_in(path), 4);
    assert_int_equal(calls_in("older.saved"), 4);
    assert_int_equal(drive(study, first_input, 5, 0), 14);
    assert_int_equal(calls_in(path), 20);
    rareprob_study_free(study);
}

static void a_checkpoint_stays_within_a_few_times_the_study(void **state) {
    rareprob_study *study = study_of(with_event(normal_inputs(20), ">", 3), "last_particle", 1500, 0);
    assert_ok(rareprob_study_set_int(study, "particles", 200));
    remove("long.saved");
    assert_ok(rareprob_study_set_text(study, "checkpoint", "long.saved"));
    assert_ok(rareprob_study_run(study, scaled_sum, NULL));
    struct stat status;
    assert_int_equal(stat("long.saved", &status), 0);
    assert_in_range(status.st_size, 1, 6000000); /* its 1,300 states take 50 MB */
    rareprob_study *loaded = load("long.saved");
    assert_int_equal(fingerprint(loaded), fingerprint(study));
    rareprob_study_free(loaded);
    rareprob_study_free(study);
}

static void a_checkpoint_with_more_runs_is_copied_before_it_is_replaced(void **state) {
    remove("study.saved.previous");
    remove("study.saved.previous2");
    rareprob_study *study = small_study();
    assert_ok(rareprob_study_set_text(study, "checkpoint", path));
    step(study, first_input, 2, 0);
    assert_ok(rareprob_study_save(study, "older.saved"));
    step(study, first_input, 7, 0);
    rareprob_study_free(study);

    study = load("older.saved");
    step(study, first_input, 1, 0);
    rareprob_study_free(study);
    for (int restart = 0; restart < 3; ++restart) {
        study = study_of(with_event(normal_inputs(1), ">", 1), "subset", 20, 0);
        assert_ok(rareprob_study_set_text(study, "checkpoint", path));
        rareprob_study_free(study);
    }
    assert_int_equal(calls_in(path), 0);
    assert_int_equal(calls_in("study.saved.previous"), 9);
    assert_int_equal(calls_in("study.saved.previous2"), 3);
    assert_int_not_equal(access("study.saved.previous3", F_OK), 0);
}

static void a_checkpoint_stays_where_it_was_when_the_host_changes_folder(void **state) {
    rareprob_study *study = small_study();
    assert_ok(rareprob_study_set_text(study, "checkpoint", path));
    mkdir("elsewhere", 0777);
    assert_int_equal(chdir("elsewhere"), 0);
    const rareprob_status status = rareprob_study_run(study, first_input, NULL);
    assert_int_equal(chdir(".."), 0);
    assert_ok(status);
    assert_int_equal(calls_in(path), 20);
    rareprob_study_free(study);
}

static void values_are_kept_when_the_checkpoint_cannot_be_written(void **state) {
    rareprob_study *study = small_study();
    mkdir("folder", 0777);
    assert_ok(rareprob_study_set_text(study, "checkpoint", "folder/study"));
    double x[2];
    int64_t ids[2];
    int64_t count = 0;
    assert_ok(rareprob_study_ask(study, 2, x, ids, &count));
    assert_true(remove("folder/study") == 0 && rmdir("folder") == 0);
    assert_refused(rareprob_study_tell(study, 2, ids, x), RAREPROB_ERROR_FILE, "folder/study", "kept");
    assert_refused(rareprob_study_ask(study, 2, x, ids, &count), RAREPROB_ERROR_FILE, "folder/study");
    assert_int_equal(mkdir("folder", 0777), 0);
    assert_int_equal(drive(study, first_input, 5, 0), 18);
    assert_int_equal(calls_in("folder/study"), 20);
    remove("folder/study");
    rareprob_study_free(study);
}

static void saving_through_a_link_keeps_the_link_and_the_files_mode(void **state) {
    rareprob_study *study = small_study();
    assert_ok(rareprob_study_save(study, path));
    remove("link");
    assert_true(chmod(path, 0600) == 0 && symlink(path, "link") == 0);
    step(study, first_input, 3, 0);
    assert_ok(rareprob_study_save(study, "link"));
    assert_int_equal(calls_in(path), 3);
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    assert_int_equal(status.st_mode & 0777U, 0600);
    rareprob_study_free(study);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(open_points_come_again_under_their_ids_or_are_answered_unasked),
        cmocka_unit_test(without_reissue_they_wait_to_be_told_or_released),
        cmocka_unit_test(any_cut_or_changed_byte_is_refused),
        cmocka_unit_test(a_checkpoint_cut_off_in_a_write_holds_every_earlier_answer),
        cmocka_unit_test(a_checkpoint_that_was_closed_is_refused_if_cut),
        cmocka_unit_test(damage_by_a_power_cut_is_refused_with_a_remedy_that_works),
        cmocka_unit_test(a_full_disk_leaves_the_file_and_the_study_whole),
        cmocka_unit_test(a_checkpoint_stays_within_a_few_times_the_study),
        cmocka_unit_test(a_checkpoint_with_more_runs_is_copied_before_it_is_replaced),
        cmocka_unit_test(a_checkpoint_stays_where_it_was_when_the_host_changes_folder),
        cmocka_unit_test(values_are_kept_when_the_checkpoint_cannot_be_written),
        cmocka_unit_test(saving_through_a_link_keeps_the_link_and_the_files_mode),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
