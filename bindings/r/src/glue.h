/* The C side of the R package. The R code checks the type and the length of each argument, and passes
 * points in the library's order: one after another. */
#ifndef RAREPROB_GLUE_H
#define RAREPROB_GLUE_H

#define R_NO_REMAP
#define STRICT_R_HEADERS
#include <R.h>
#include <R_ext/Rdynload.h>
#include <Rinternals.h>
#include <rareprob.h>

/* ---- guard.c: R leaves a function by longjmp, which must never cross the library ---- */

void init_guard(void);

/* Runs `body` for a callback of the library. If R jumps out of it, as for an error or an interrupt, the
 * jump is held and the result is non-zero. */
int32_t guarded(SEXP (*body)(void *), void *data);

/* Takes the status of each call of the library. Resumes a held jump, or signals the library's error. */
void check(rareprob_status status);

/* Grows whenever a handle may have changed. */
double epoch(void);

/* Evaluates a call in the package's namespace. */
SEXP eval_in_package(SEXP call);

/* ---- callbacks.c: `user` is a list that the R function callback() made ---- */

int32_t call_model(int64_t count, int64_t point_size, const double *x, double *y, void *user);
int32_t call_quantile(int64_t count, const double *below, const double *above, double *x, void *user);
int32_t call_progress(const rareprob_study *study, void *user);
int32_t call_rng(int64_t count, double *uniform, void *user);

/* For these two, `user` is a list of two such: the draw, and the move or NULL. */
int32_t call_draw(int64_t count, int64_t point_size, int64_t seed, double *x, void *user);
rareprob_move_fn move_of(SEXP sampler);

/* ---- handles.c ---- */

/* An empty external pointer of this class. Make it before the handle that it will own, which then
 * cannot leak. */
SEXP new_handle(const char *kind, R_CFinalizer_t finalizer);
void *address_of(SEXP handle);
const char *text_of(SEXP text);
const char *path_of(SEXP path);

/* ---- snapshot.c ---- */

void init_snapshot(DllInfo *dll);

/* A raw vector whose bytes, whenever R reads them, are the saved form of the study as it then is. */
SEXP new_snapshot(SEXP study);

/* ---- What R calls, by file ---- */

extern const R_CallMethodDef handle_routines[], library_routines[], problem_routines[], study_routines[],
    kriging_routines[];

/* The cast through a function of no arguments tells the compiler that the change of type is meant. */
#define ROUTINE(name, arguments) \
    { #name, (DL_FUNC)(void (*)(void))(name), arguments }

#endif
