/* The rareprob_problem_* functions. A pointer's tag keeps the callbacks that the handle uses. */
#include "glue.h"

static void free_problem(SEXP problem) {
    rareprob_problem_free(address_of(problem));
    R_ClearExternalPtr(problem);
}

static SEXP problem_create(void) {
    SEXP handle = PROTECT(new_handle("problem_pointer", free_problem));
    rareprob_problem *problem = NULL;
    check(rareprob_problem_create(&problem));
    R_SetExternalPtrAddr(handle, problem);
    UNPROTECT(1);
    return handle;
}

static SEXP problem_add_input(SEXP problem, SEXP name, SEXP law, SEXP parameters) {
    check(rareprob_problem_add_input(address_of(problem), text_of(name), text_of(law), REAL(parameters),
                                     XLENGTH(parameters)));
    return R_NilValue;
}

static SEXP problem_add_custom_input(SEXP problem, SEXP name, SEXP quantile) {
    check(rareprob_problem_add_custom_input(address_of(problem), text_of(name), call_quantile, quantile));
    return R_NilValue;
}

static SEXP problem_set_correlation(SEXP problem, SEXP matrix) {
    check(rareprob_problem_set_correlation(address_of(problem), REAL(matrix), Rf_nrows(matrix)));
    return R_NilValue;
}

static SEXP problem_set_spearman(SEXP problem, SEXP matrix) {
    check(rareprob_problem_set_spearman(address_of(problem), REAL(matrix), Rf_nrows(matrix)));
    return R_NilValue;
}

static SEXP problem_set_log_weight(SEXP problem, SEXP log_weight) {
    check(rareprob_problem_set_log_weight(address_of(problem), call_model, log_weight));
    R_SetExternalPtrTag(problem, log_weight);
    return R_NilValue;
}

static SEXP problem_set_sampler(SEXP problem, SEXP point_size, SEXP sampler) {
    check(rareprob_problem_set_sampler(address_of(problem), (int64_t)Rf_asReal(point_size), call_draw,
                                       move_of(sampler), sampler));
    R_SetExternalPtrTag(problem, sampler);
    return R_NilValue;
}

static SEXP problem_set_chain(SEXP problem, SEXP steps, SEXP start, SEXP watch) {
    check(rareprob_problem_set_chain(address_of(problem), (int64_t)Rf_asReal(steps), REAL(start),
                                     XLENGTH(start)));
    check(rareprob_problem_set_chain_watch(address_of(problem), text_of(watch)));
    return R_NilValue;
}

static SEXP problem_set_levels(SEXP problem, SEXP costs) {
    check(rareprob_problem_set_levels(address_of(problem), REAL(costs), XLENGTH(costs)));
    return R_NilValue;
}

static SEXP problem_set_event(SEXP problem, SEXP relation, SEXP threshold) {
    check(rareprob_problem_set_event(address_of(problem), text_of(relation), Rf_asReal(threshold)));
    return R_NilValue;
}

static SEXP problem_set_quantile(SEXP problem, SEXP relation, SEXP probability) {
    check(rareprob_problem_set_quantile(address_of(problem), text_of(relation), Rf_asReal(probability)));
    return R_NilValue;
}

static SEXP problem_set_expectation(SEXP problem) {
    check(rareprob_problem_set_expectation(address_of(problem)));
    return R_NilValue;
}

static SEXP input_cdf(SEXP problem, SEXP name, SEXP relation, SEXP x) {
    SEXP probability = PROTECT(Rf_allocVector(REALSXP, XLENGTH(x)));
    check(rareprob_problem_input_cdf(address_of(problem), text_of(name), text_of(relation), XLENGTH(x),
                                     REAL(x), REAL(probability)));
    UNPROTECT(1);
    return probability;
}

static SEXP input_quantile(SEXP problem, SEXP name, SEXP relation, SEXP probability) {
    SEXP x = PROTECT(Rf_allocVector(REALSXP, XLENGTH(probability)));
    check(rareprob_problem_input_quantile(address_of(problem), text_of(name), text_of(relation), XLENGTH(x),
                                          REAL(probability), REAL(x)));
    UNPROTECT(1);
    return x;
}

static SEXP input_moments(SEXP problem, SEXP name) {
    SEXP moments = PROTECT(Rf_allocVector(REALSXP, 2));
    check(
        rareprob_problem_input_moments(address_of(problem), text_of(name), REAL(moments), REAL(moments) + 1));
    UNPROTECT(1);
    return moments;
}

const R_CallMethodDef problem_routines[] = {ROUTINE(problem_create, 0),
                                            ROUTINE(problem_add_input, 4),
                                            ROUTINE(problem_add_custom_input, 3),
                                            ROUTINE(problem_set_correlation, 2),
                                            ROUTINE(problem_set_spearman, 2),
                                            ROUTINE(problem_set_log_weight, 2),
                                            ROUTINE(problem_set_sampler, 3),
                                            ROUTINE(problem_set_chain, 4),
                                            ROUTINE(problem_set_levels, 2),
                                            ROUTINE(problem_set_event, 3),
                                            ROUTINE(problem_set_quantile, 3),
                                            ROUTINE(problem_set_expectation, 1),
                                            ROUTINE(input_cdf, 4),
                                            ROUTINE(input_quantile, 4),
                                            ROUTINE(input_moments, 2),
                                            {NULL, NULL, 0}};
