/* The rareprob_kriging_* functions. A matrix of points has a column for each. */
#include <stdbool.h>

#include "glue.h"

static void free_kriging(SEXP kriging) {
    rareprob_kriging_free(address_of(kriging));
    R_ClearExternalPtr(kriging);
}

static SEXP kriging_create(SEXP dimension) {
    SEXP handle = PROTECT(new_handle("kriging_pointer", free_kriging));
    rareprob_kriging *kriging = NULL;
    check(rareprob_kriging_create(Rf_asInteger(dimension), &kriging));
    R_SetExternalPtrAddr(handle, kriging);
    UNPROTECT(1);
    return handle;
}

static SEXP kriging_from_study(SEXP study) {
    SEXP handle = PROTECT(new_handle("kriging_pointer", free_kriging));
    rareprob_kriging *kriging = NULL;
    check(rareprob_kriging_from_study(address_of(study), &kriging));
    R_SetExternalPtrAddr(handle, kriging);
    UNPROTECT(1);
    return handle;
}

static SEXP kriging_latin_hypercube(SEXP kriging, SEXP count, SEXP lower, SEXP upper) {
    SEXP x = PROTECT(Rf_allocMatrix(REALSXP, Rf_length(lower), Rf_asInteger(count)));
    check(rareprob_kriging_latin_hypercube(address_of(kriging), Rf_ncols(x), REAL(lower), REAL(upper),
                                           REAL(x)));
    UNPROTECT(1);
    return x;
}

static SEXP kriging_fit(SEXP kriging, SEXP x, SEXP y) {
    check(rareprob_kriging_fit(address_of(kriging), Rf_ncols(x), REAL(x), REAL(y)));
    return R_NilValue;
}

static SEXP kriging_add(SEXP kriging, SEXP x, SEXP y) {
    check(rareprob_kriging_add(address_of(kriging), Rf_ncols(x), REAL(x), REAL(y)));
    return R_NilValue;
}

/* A column of means, then one of variances if they are wanted. */
static SEXP kriging_predict(SEXP kriging, SEXP x, SEXP variance) {
    const int count = Rf_ncols(x);
    const bool wants_variance = Rf_asLogical(variance) == TRUE;
    SEXP moments = PROTECT(Rf_allocMatrix(REALSXP, count, wants_variance ? 2 : 1));
    check(rareprob_kriging_predict(address_of(kriging), count, REAL(x), REAL(moments),
                                   wants_variance ? REAL(moments) + count : NULL));
    UNPROTECT(1);
    return moments;
}

/* The library writes row by row and R reads column by column, so `a` and `b` change places. */
static SEXP kriging_covariance(SEXP kriging, SEXP a, SEXP b) {
    SEXP matrix = PROTECT(Rf_allocMatrix(REALSXP, Rf_ncols(a), Rf_ncols(b)));
    check(rareprob_kriging_covariance(address_of(kriging), Rf_ncols(b), REAL(b), Rf_ncols(a), REAL(a),
                                      REAL(matrix)));
    UNPROTECT(1);
    return matrix;
}

static SEXP kriging_simulate(SEXP kriging, SEXP x, SEXP path_count) {
    SEXP paths = PROTECT(Rf_allocMatrix(REALSXP, Rf_ncols(x), Rf_asInteger(path_count)));
    check(rareprob_kriging_simulate(address_of(kriging), Rf_ncols(x), REAL(x), Rf_ncols(paths), REAL(paths)));
    UNPROTECT(1);
    return paths;
}

const R_CallMethodDef kriging_routines[] = {
    ROUTINE(kriging_create, 1),     ROUTINE(kriging_from_study, 1), ROUTINE(kriging_latin_hypercube, 4),
    ROUTINE(kriging_fit, 3),        ROUTINE(kriging_add, 3),        ROUTINE(kriging_predict, 3),
    ROUTINE(kriging_covariance, 3), ROUTINE(kriging_simulate, 3),   {NULL, NULL, 0}};
