/* Each function of rareprob.h as a subroutine for Fortran 77, with the status as its last argument.
 *
 * The calling convention is that of Linux's Fortran compilers: a name is in lower case with an underscore
 * after it, arguments come by address, and the length of each text follows them all as a size_t. A handle is
 * C's own, in an INTEGER*8. A callback travels to its adapter as C's `user`, so nothing here is shared. */
#include <rareprob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef int32_t integer;
typedef int64_t handle;

/* ---- Errors --------------------------------------------------------------------------------- */

/* The message of this thread's latest failed call, if the failure was found here and not in the library. */
static _Thread_local char own_message[400];

static integer checked(rareprob_status status) {
    if (status != RAREPROB_OK) own_message[0] = '\0';
    return status;
}

#define REFUSE(status, ...) (snprintf(own_message, sizeof own_message, __VA_ARGS__), (status))

/* A later minor release of the library only adds to an earlier one, and so will do. */
static integer check_release(void) {
    char *rest = NULL;
    const long major = strtol(rareprob_version(), &rest, 10);
    const long minor = *rest == '.' ? strtol(rest + 1, NULL, 10) : -1;
    if (major == RAREPROB_VERSION_MAJOR && minor >= RAREPROB_VERSION_MINOR) return RAREPROB_OK;
    return REFUSE(RAREPROB_ERROR_UNSUPPORTED,
                  "this program was built for rareprob %d.%d, but has loaded %s; put the folder of the right "
                  "librareprob.so first in LD_LIBRARY_PATH, or build the program again with the flags of "
                  "`pkg-config --cflags --libs rareprob-fortran`",
                  RAREPROB_VERSION_MAJOR, RAREPROB_VERSION_MINOR, rareprob_version());
}

/* Gives a number that came with the status `status`. */
static integer narrow(rareprob_status status, const char *name, int64_t wide, const char *remedy,
                      integer *number) {
    const int fits = wide >= INT32_MIN && wide <= INT32_MAX;
    *number = fits ? (integer)wide : 0;
    if (fits) return checked(status);
    return REFUSE(RAREPROB_ERROR_LIMIT, "rareprob: %.100s is %lld, which does not fit an INTEGER; %s", name,
                  (long long)wide, remedy);
}

/* ---- Handles and texts ---------------------------------------------------------------------- */

static void *pointer_in(const handle *number) {
    return (void *)(intptr_t)*number;  // NOLINT(performance-no-int-to-ptr)
}

static handle handle_of(const void *pointer) { return (intptr_t)pointer; }

/* One byte more than the library takes, so that it refuses a longer text, and the NUL. */
enum { TEXT_ROOM = 4098 };

static const char *terminate(const char *text, size_t length, char *room) {
    while (length > 0 && text[length - 1] == ' ') --length;
    if (length > TEXT_ROOM - 1) length = TEXT_ROOM - 1;
    memcpy(room, text, length);
    room[length] = '\0';
    return room;
}

/* The argument `name` and its hidden `name_size`, as a C text that lasts to the end of the block. */
#define TEXT(name) terminate(name, name##_size, (char[TEXT_ROOM]){0})

static void pad(const char *source, char *text, size_t text_size) {
    memset(text, ' ', text_size);
    for (size_t i = 0; i < text_size && source[i] != '\0'; ++i) text[i] = source[i];
}

/* Stands for one of the functions that give a text, with its first arguments. */
struct text_source {
    const rareprob_study *study;
    const rareprob_kriging *kriging;
    const char *kind, *method, *name, *field;
    enum { LIST, DESCRIPTION, OF_STUDY, OF_KRIGING } which;
};

static rareprob_status read_text(const struct text_source *from, int64_t capacity, char *buffer,
                                 int64_t *length) {
    switch (from->which) {
        case LIST:
            return rareprob_list(from->kind, from->method, capacity, buffer, length);
        case DESCRIPTION:
            return rareprob_describe(from->kind, from->method, from->name, from->field, capacity, buffer,
                                     length);
        case OF_STUDY:
            return rareprob_study_get_text(from->study, from->name, capacity, buffer, length);
        default:
            return rareprob_kriging_get_text(from->kriging, from->name, capacity, buffer, length);
    }
}

/* Gives as much as fits, and the full length. */
static integer give_text(const struct text_source *from, char *text, size_t text_size, integer *length) {
    int64_t full = 0;
    pad("", text, text_size);
    integer status = checked(read_text(from, 0, NULL, &full));
    status = status ? status : narrow(status, "the text's length", full, "read it from C", length);
    if (status != RAREPROB_OK) {
        *length = 0;
        return status;
    }
    char *buffer = malloc((size_t)full + 1);
    if (buffer == NULL)
        return REFUSE(RAREPROB_ERROR_MEMORY, "rareprob: out of memory; free some and call again");
    status = checked(read_text(from, full + 1, buffer, NULL));
    if (status == RAREPROB_OK) pad(buffer, text, text_size);
    free(buffer);
    if (status != RAREPROB_OK || (size_t)full <= text_size) return status;
    return REFUSE(RAREPROB_ERROR_BUFFER,
                  "rareprob: TEXT has room for %zu characters, and was cut; declare it with at least %lld",
                  text_size, (long long)full);
}

/* ---- Callbacks ------------------------------------------------------------------------------ */

typedef void (*any_subroutine)(void);
typedef void (*model_subroutine)(const integer *count, const integer *point_size, const double *x, double *y,
                                 integer *code);
typedef void (*rng_subroutine)(const integer *count, double *uniform, integer *code);
typedef void (*progress_subroutine)(const handle *study, integer *code);
typedef void (*quantile_subroutine)(const integer *count, const double *below, const double *above, double *x,
                                    integer *code);
/* `user` has room for one subroutine, so this one both draws, when `step` is 0, and moves. */
typedef void (*sampler_subroutine)(const integer *count, const integer *point_size, const integer *seed,
                                   const double *step, double *x, integer *code);

/* POSIX lets a pointer to data hold the address of a function. */
union callback {
    void *user;
    any_subroutine any;
    model_subroutine model;
    rng_subroutine rng;
    progress_subroutine progress;
    quantile_subroutine quantile;
    sampler_subroutine sampler;
};

void rareprob_null_(void) {}

static void *user_of(any_subroutine subroutine) { return (union callback){.any = subroutine}.user; }

static union callback callback_in(void *user) { return (union callback){.user = user}; }

/* C's two arguments for a callback. */
#define CALLBACK(adapter, subroutine) ((subroutine) == rareprob_null_ ? NULL : (adapter)), user_of(subroutine)

/* The library's limits keep counts of points, their sizes and seeds within an INTEGER. */
static int32_t call_model(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    integer code = 0;
    callback_in(user).model(&(integer){(integer)count}, &(integer){(integer)point_size}, x, y, &code);
    return code;
}

static int32_t call_rng(int64_t count, double *uniform, void *user) {
    integer code = 0;
    for (int64_t done = 0; done < count && code == 0; done += INT32_MAX) {
        const integer part = count - done < INT32_MAX ? (integer)(count - done) : INT32_MAX;
        callback_in(user).rng(&part, uniform + done, &code);
    }
    return code;
}

static int32_t call_progress(const rareprob_study *study, void *user) {
    integer code = 0;
    callback_in(user).progress(&(handle){handle_of(study)}, &code);
    return code;
}

static int32_t call_quantile(int64_t count, const double *below, const double *above, double *x, void *user) {
    integer code = 0;
    callback_in(user).quantile(&(integer){(integer)count}, below, above, x, &code);
    return code;
}

static int32_t call_move(int64_t count, int64_t point_size, int64_t seed, double step, double *x,
                         void *user) {
    integer code = 0;
    callback_in(user).sampler(&(integer){(integer)count}, &(integer){(integer)point_size},
                              &(integer){(integer)seed}, &step, x, &code);
    return code;
}

static int32_t call_draw(int64_t count, int64_t point_size, int64_t seed, double *x, void *user) {
    return call_move(count, point_size, seed, 0, x, user);
}

static rareprob_draw_fn draw_by(any_subroutine sampler) {
    return sampler == rareprob_null_ ? NULL : call_draw;
}

/* ---- The library ---------------------------------------------------------------------------- */

void rareprob_version_(char *text, size_t text_size) { pad(rareprob_version(), text, text_size); }

void rareprob_last_error_(char *text, size_t text_size) {
    pad(own_message[0] != '\0' ? own_message : rareprob_last_error(), text, text_size);
}

void rareprob_list_(const char *kind, const char *method, char *text, integer *length, integer *status,
                    size_t kind_size, size_t method_size, size_t text_size) {
    const struct text_source from = {.which = LIST, .kind = TEXT(kind), .method = TEXT(method)};
    *status = give_text(&from, text, text_size, length);
}

void rareprob_describe_(const char *kind, const char *method, const char *name, const char *field, char *text,
                        integer *length, integer *status, size_t kind_size, size_t method_size,
                        size_t name_size, size_t field_size, size_t text_size) {
    const struct text_source from = {.which = DESCRIPTION,
                                     .kind = TEXT(kind),
                                     .method = TEXT(method),
                                     .name = TEXT(name),
                                     .field = TEXT(field)};
    *status = give_text(&from, text, text_size, length);
}

/* ---- Problems -------------------------------------------------------------------------------- */

void rareprob_problem_create_(handle *problem, integer *status) {
    rareprob_problem *created = NULL;
    *status = check_release();
    if (*status == RAREPROB_OK) *status = checked(rareprob_problem_create(&created));
    *problem = handle_of(created);
}

void rareprob_problem_free_(handle *problem) {
    rareprob_problem_free(pointer_in(problem));
    *problem = 0;
}

void rareprob_problem_add_input_(const handle *problem, const char *name, const char *law,
                                 const double *parameters, const integer *count, integer *status,
                                 size_t name_size, size_t law_size) {
    *status =
        checked(rareprob_problem_add_input(pointer_in(problem), TEXT(name), TEXT(law), parameters, *count));
}

void rareprob_problem_add_custom_input_(const handle *problem, const char *name, any_subroutine quantile,
                                        integer *status, size_t name_size) {
    *status = checked(rareprob_problem_add_custom_input(pointer_in(problem), TEXT(name),
                                                        CALLBACK(call_quantile, quantile)));
}

void rareprob_problem_set_correlation_(const handle *problem, const double *matrix, const integer *dimension,
                                       integer *status) {
    *status = checked(rareprob_problem_set_correlation(pointer_in(problem), matrix, *dimension));
}

void rareprob_problem_set_spearman_(const handle *problem, const double *matrix, const integer *dimension,
                                    integer *status) {
    *status = checked(rareprob_problem_set_spearman(pointer_in(problem), matrix, *dimension));
}

void rareprob_problem_set_log_weight_(const handle *problem, any_subroutine log_weight, integer *status) {
    *status = checked(rareprob_problem_set_log_weight(pointer_in(problem), CALLBACK(call_model, log_weight)));
}

void rareprob_problem_set_sampler_(const handle *problem, const integer *point_size, any_subroutine sampler,
                                   integer *status) {
    *status = checked(rareprob_problem_set_sampler(pointer_in(problem), *point_size, draw_by(sampler),
                                                   CALLBACK(call_move, sampler)));
}

void rareprob_problem_set_chain_(const handle *problem, const integer *steps, const double *start,
                                 const integer *state_size, integer *status) {
    *status = checked(rareprob_problem_set_chain(pointer_in(problem), *steps, start, *state_size));
}

void rareprob_problem_set_chain_watch_(const handle *problem, const char *watch, integer *status,
                                       size_t watch_size) {
    *status = checked(rareprob_problem_set_chain_watch(pointer_in(problem), TEXT(watch)));
}

void rareprob_problem_set_levels_(const handle *problem, const double *costs, const integer *count,
                                  integer *status) {
    *status = checked(rareprob_problem_set_levels(pointer_in(problem), costs, *count));
}

void rareprob_problem_set_event_(const handle *problem, const char *relation, const double *threshold,
                                 integer *status, size_t relation_size) {
    *status = checked(rareprob_problem_set_event(pointer_in(problem), TEXT(relation), *threshold));
}

void rareprob_problem_set_quantile_(const handle *problem, const char *relation, const double *probability,
                                    integer *status, size_t relation_size) {
    *status = checked(rareprob_problem_set_quantile(pointer_in(problem), TEXT(relation), *probability));
}

void rareprob_problem_set_expectation_(const handle *problem, integer *status) {
    *status = checked(rareprob_problem_set_expectation(pointer_in(problem)));
}

void rareprob_problem_input_cdf_(const handle *problem, const char *name, const char *relation,
                                 const integer *count, const double *x, double *probability, integer *status,
                                 size_t name_size, size_t relation_size) {
    *status = checked(
        rareprob_problem_input_cdf(pointer_in(problem), TEXT(name), TEXT(relation), *count, x, probability));
}

void rareprob_problem_input_quantile_(const handle *problem, const char *name, const char *relation,
                                      const integer *count, const double *probability, double *x,
                                      integer *status, size_t name_size, size_t relation_size) {
    *status = checked(rareprob_problem_input_quantile(pointer_in(problem), TEXT(name), TEXT(relation), *count,
                                                      probability, x));
}

void rareprob_problem_input_moments_(const handle *problem, const char *name, double *mean, double *sd,
                                     integer *status, size_t name_size) {
    *status = checked(rareprob_problem_input_moments(pointer_in(problem), TEXT(name), mean, sd));
}

/* ---- Studies --------------------------------------------------------------------------------- */

void rareprob_study_create_(const handle *problem, const char *method, handle *study, integer *status,
                            size_t method_size) {
    rareprob_study *created = NULL;
    *status = checked(rareprob_study_create(pointer_in(problem), TEXT(method), &created));
    *study = handle_of(created);
}

void rareprob_study_free_(handle *study) {
    rareprob_study_free(pointer_in(study));
    *study = 0;
}

void rareprob_study_set_int_(const handle *study, const char *name, const integer *value, integer *status,
                             size_t name_size) {
    *status = checked(rareprob_study_set_int(pointer_in(study), TEXT(name), *value));
}

void rareprob_study_set_real_(const handle *study, const char *name, const double *value, integer *status,
                              size_t name_size) {
    *status = checked(rareprob_study_set_real(pointer_in(study), TEXT(name), *value));
}

void rareprob_study_set_text_(const handle *study, const char *name, const char *value, integer *status,
                              size_t name_size, size_t value_size) {
    *status = checked(rareprob_study_set_text(pointer_in(study), TEXT(name), TEXT(value)));
}

void rareprob_study_set_array_(const handle *study, const char *name, const double *values,
                               const integer *count, integer *status, size_t name_size) {
    *status = checked(rareprob_study_set_array(pointer_in(study), TEXT(name), values, *count));
}

void rareprob_study_set_rng_(const handle *study, any_subroutine rng, integer *status) {
    *status = checked(rareprob_study_set_rng(pointer_in(study), CALLBACK(call_rng, rng)));
}

void rareprob_study_set_progress_(const handle *study, any_subroutine progress, integer *status) {
    *status = checked(rareprob_study_set_progress(pointer_in(study), CALLBACK(call_progress, progress)));
}

void rareprob_study_set_log_weight_(const handle *study, any_subroutine log_weight, integer *status) {
    *status = checked(rareprob_study_set_log_weight(pointer_in(study), CALLBACK(call_model, log_weight)));
}

void rareprob_study_set_sampler_(const handle *study, any_subroutine sampler, integer *status) {
    *status = checked(
        rareprob_study_set_sampler(pointer_in(study), draw_by(sampler), CALLBACK(call_move, sampler)));
}

void rareprob_study_add_evaluations_(const handle *study, const integer *count, const double *x,
                                     const double *y, integer *status) {
    *status = checked(rareprob_study_add_evaluations(pointer_in(study), *count, x, y));
}

void rareprob_study_ask_(const handle *study, const integer *capacity, double *x, int64_t *ids,
                         integer *count, integer *status) {
    int64_t given = 0;
    *status = checked(rareprob_study_ask(pointer_in(study), *capacity, x, ids, &given));
    *count = (integer)given;
}

void rareprob_study_tell_(const handle *study, const integer *count, const int64_t *ids, const double *y,
                          integer *status) {
    *status = checked(rareprob_study_tell(pointer_in(study), *count, ids, y));
}

void rareprob_study_release_(const handle *study, const integer *count, const int64_t *ids, integer *status) {
    *status = checked(rareprob_study_release(pointer_in(study), *count, ids));
}

void rareprob_study_run_(const handle *study, any_subroutine model, integer *status) {
    *status = checked(rareprob_study_run(pointer_in(study), CALLBACK(call_model, model)));
}

void rareprob_study_get_int_(const handle *study, const char *name, integer *value, integer *status,
                             size_t name_size) {
    int64_t wide = 0;
    const rareprob_status read = rareprob_study_get_int(pointer_in(study), TEXT(name), &wide);
    *status = narrow(read, TEXT(name), wide, "read it as a real", value);
}

void rareprob_study_get_real_(const handle *study, const char *name, double *value, integer *status,
                              size_t name_size) {
    *status = checked(rareprob_study_get_real(pointer_in(study), TEXT(name), value));
}

void rareprob_study_get_text_(const handle *study, const char *name, char *text, integer *length,
                              integer *status, size_t name_size, size_t text_size) {
    const struct text_source from = {.which = OF_STUDY, .study = pointer_in(study), .name = TEXT(name)};
    *status = give_text(&from, text, text_size, length);
}

void rareprob_study_get_array_(const handle *study, const char *name, const integer *capacity, double *values,
                               integer *count, integer *status, size_t name_size) {
    int64_t wide = 0;
    const rareprob_status read =
        rareprob_study_get_array(pointer_in(study), TEXT(name), *capacity, values, &wide);
    *status = narrow(read, "the array's size", wide, "read it from C", count);
}

void rareprob_study_save_(const handle *study, const char *path, integer *status, size_t path_size) {
    *status = checked(rareprob_study_save(pointer_in(study), TEXT(path)));
}

void rareprob_study_load_(const char *path, handle *study, integer *status, size_t path_size) {
    rareprob_study *created = NULL;
    *status = check_release();
    if (*status == RAREPROB_OK) *status = checked(rareprob_study_load(TEXT(path), &created));
    *study = handle_of(created);
}

/* ---- Kriging --------------------------------------------------------------------------------- */

void rareprob_kriging_create_(const integer *dimension, handle *kriging, integer *status) {
    rareprob_kriging *created = NULL;
    *status = check_release();
    if (*status == RAREPROB_OK) *status = checked(rareprob_kriging_create(*dimension, &created));
    *kriging = handle_of(created);
}

void rareprob_kriging_from_study_(const handle *study, handle *kriging, integer *status) {
    rareprob_kriging *created = NULL;
    *status = checked(rareprob_kriging_from_study(pointer_in(study), &created));
    *kriging = handle_of(created);
}

void rareprob_kriging_free_(handle *kriging) {
    rareprob_kriging_free(pointer_in(kriging));
    *kriging = 0;
}

void rareprob_kriging_set_int_(const handle *kriging, const char *name, const integer *value, integer *status,
                               size_t name_size) {
    *status = checked(rareprob_kriging_set_int(pointer_in(kriging), TEXT(name), *value));
}

void rareprob_kriging_set_real_(const handle *kriging, const char *name, const double *value, integer *status,
                                size_t name_size) {
    *status = checked(rareprob_kriging_set_real(pointer_in(kriging), TEXT(name), *value));
}

void rareprob_kriging_set_text_(const handle *kriging, const char *name, const char *value, integer *status,
                                size_t name_size, size_t value_size) {
    *status = checked(rareprob_kriging_set_text(pointer_in(kriging), TEXT(name), TEXT(value)));
}

void rareprob_kriging_set_array_(const handle *kriging, const char *name, const double *values,
                                 const integer *count, integer *status, size_t name_size) {
    *status = checked(rareprob_kriging_set_array(pointer_in(kriging), TEXT(name), values, *count));
}

void rareprob_kriging_set_rng_(const handle *kriging, any_subroutine rng, integer *status) {
    *status = checked(rareprob_kriging_set_rng(pointer_in(kriging), CALLBACK(call_rng, rng)));
}

void rareprob_kriging_latin_hypercube_(const handle *kriging, const integer *count, const double *lower,
                                       const double *upper, double *x, integer *status) {
    *status = checked(rareprob_kriging_latin_hypercube(pointer_in(kriging), *count, lower, upper, x));
}

void rareprob_kriging_fit_(const handle *kriging, const integer *count, const double *x, const double *y,
                           integer *status) {
    *status = checked(rareprob_kriging_fit(pointer_in(kriging), *count, x, y));
}

void rareprob_kriging_add_(const handle *kriging, const integer *count, const double *x, const double *y,
                           integer *status) {
    *status = checked(rareprob_kriging_add(pointer_in(kriging), *count, x, y));
}

void rareprob_kriging_predict_(const handle *kriging, const integer *count, const double *x, double *mean,
                               double *variance, integer *status) {
    *status = checked(rareprob_kriging_predict(pointer_in(kriging), *count, x, mean, variance));
}

void rareprob_kriging_covariance_(const handle *kriging, const integer *count_a, const double *a,
                                  const integer *count_b, const double *b, double *matrix, integer *status) {
    *status = checked(rareprob_kriging_covariance(pointer_in(kriging), *count_a, a, *count_b, b, matrix));
}

void rareprob_kriging_simulate_(const handle *kriging, const integer *count, const double *x,
                                const integer *path_count, double *paths, integer *status) {
    *status = checked(rareprob_kriging_simulate(pointer_in(kriging), *count, x, *path_count, paths));
}

void rareprob_kriging_get_int_(const handle *kriging, const char *name, integer *value, integer *status,
                               size_t name_size) {
    int64_t wide = 0;
    const rareprob_status read = rareprob_kriging_get_int(pointer_in(kriging), TEXT(name), &wide);
    *status = narrow(read, TEXT(name), wide, "read it as a real", value);
}

void rareprob_kriging_get_real_(const handle *kriging, const char *name, double *value, integer *status,
                                size_t name_size) {
    *status = checked(rareprob_kriging_get_real(pointer_in(kriging), TEXT(name), value));
}

void rareprob_kriging_get_text_(const handle *kriging, const char *name, char *text, integer *length,
                                integer *status, size_t name_size, size_t text_size) {
    const struct text_source from = {.which = OF_KRIGING, .kriging = pointer_in(kriging), .name = TEXT(name)};
    *status = give_text(&from, text, text_size, length);
}

void rareprob_kriging_get_array_(const handle *kriging, const char *name, const integer *capacity,
                                 double *values, integer *count, integer *status, size_t name_size) {
    int64_t wide = 0;
    const rareprob_status read =
        rareprob_kriging_get_array(pointer_in(kriging), TEXT(name), *capacity, values, &wide);
    *status = narrow(read, "the array's size", wide, "read it from C", count);
}
