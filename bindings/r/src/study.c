/* The rareprob_study_* functions. A pointer's tag keeps the callbacks that the handle uses. */
#include "glue.h"

static void free_study(SEXP study) {
    rareprob_study_free(address_of(study));
    R_ClearExternalPtr(study);
}

static SEXP new_study_handle(void) {
    SEXP handle = PROTECT(new_handle("study_pointer", free_study));
    R_SetExternalPtrProtected(handle, new_snapshot(handle));
    UNPROTECT(1);
    return handle;
}

static SEXP study_create(SEXP problem, SEXP method) {
    SEXP handle = PROTECT(new_study_handle());
    rareprob_study *study = NULL;
    check(rareprob_study_create(address_of(problem), text_of(method), &study));
    R_SetExternalPtrAddr(handle, study);
    R_SetExternalPtrTag(handle, R_ExternalPtrTag(problem));
    UNPROTECT(1);
    return handle;
}

static SEXP study_load(SEXP path) {
    SEXP handle = PROTECT(new_study_handle());
    rareprob_study *study = NULL;
    check(rareprob_study_load(path_of(path), &study));
    R_SetExternalPtrAddr(handle, study);
    UNPROTECT(1);
    return handle;
}

static SEXP study_save(SEXP study, SEXP path) {
    check(rareprob_study_save(address_of(study), path_of(path)));
    return R_NilValue;
}

static SEXP study_snapshot(SEXP study) { return R_ExternalPtrProtected(study); }

static SEXP study_set_log_weight(SEXP study, SEXP log_weight) {
    check(rareprob_study_set_log_weight(address_of(study), call_model, log_weight));
    R_SetExternalPtrTag(study, log_weight);
    return R_NilValue;
}

static SEXP study_set_sampler(SEXP study, SEXP sampler) {
    check(rareprob_study_set_sampler(address_of(study), call_draw, move_of(sampler), sampler));
    R_SetExternalPtrTag(study, sampler);
    return R_NilValue;
}

/* SplitMix64, whose state is at `user`. */
static int32_t draw_privately(int64_t count, double *uniform, void *user) {
    uint64_t *state = user;
    for (int64_t i = 0; i < count; ++i) {
        uint64_t bits = *state += 0x9E3779B97F4A7C15U;
        bits = (bits ^ bits >> 30U) * 0xBF58476D1CE4E5B9U;
        bits = (bits ^ bits >> 27U) * 0x94D049BB133111EBU;
        uniform[i] = (double)((bits ^ bits >> 31U) >> 11U) * 0x1p-53;
    }
    return 0;
}

static SEXP use_private_stream(SEXP study, SEXP seed) {
    SEXP room = PROTECT(Rf_allocVector(RAWSXP, sizeof(uint64_t)));
    Rf_setAttrib(study, Rf_install("stream"), room); /* it lives as long as the handle */
    uint64_t *state = (uint64_t *)RAW(room);
    *state = (uint64_t)Rf_asReal(seed);
    check(rareprob_study_set_rng(address_of(study), draw_privately, state));
    UNPROTECT(1);
    return R_NilValue;
}

static SEXP study_add_evaluations(SEXP study, SEXP x, SEXP y) {
    check(rareprob_study_add_evaluations(address_of(study), Rf_ncols(x), REAL(x), REAL(y)));
    return R_NilValue;
}

/* A list of the ids and the points. */
static SEXP study_ask(SEXP study, SEXP most, SEXP point_size) {
    const int64_t capacity = (int64_t)Rf_asReal(most);
    const int64_t size = (int64_t)Rf_asReal(point_size);
    int64_t *ids = (int64_t *)R_alloc((size_t)capacity, sizeof *ids);
    SEXP x = PROTECT(Rf_allocVector(REALSXP, capacity * size));
    int64_t count = 0;
    check(rareprob_study_ask(address_of(study), capacity, REAL(x), ids, &count));
    SEXP asked = PROTECT(Rf_allocVector(VECSXP, 2));
    double *numbers = REAL(SET_VECTOR_ELT(asked, 0, Rf_allocVector(REALSXP, count)));
    for (int64_t i = 0; i < count; ++i) numbers[i] = (double)ids[i];
    SET_VECTOR_ELT(asked, 1, Rf_xlengthgets(x, count * size));
    UNPROTECT(2);
    return asked;
}

static const int64_t *ids_of(SEXP numbers) {
    int64_t *ids = (int64_t *)R_alloc((size_t)XLENGTH(numbers) + 1, sizeof *ids);
    for (R_xlen_t i = 0; i < XLENGTH(numbers); ++i) ids[i] = (int64_t)REAL_ELT(numbers, i);
    return ids;
}

static SEXP study_tell(SEXP study, SEXP ids, SEXP y) {
    check(rareprob_study_tell(address_of(study), XLENGTH(ids), ids_of(ids), REAL(y)));
    return R_NilValue;
}

static SEXP study_release(SEXP study, SEXP ids) {
    check(rareprob_study_release(address_of(study), XLENGTH(ids), ids_of(ids)));
    return R_NilValue;
}

static SEXP study_run(SEXP handle, SEXP model, SEXP progress) {
    rareprob_study *study = address_of(handle);
    check(rareprob_study_set_progress(study, Rf_isNull(progress) ? NULL : call_progress, progress));
    const rareprob_status status = rareprob_study_run(study, call_model, model);
    rareprob_study_set_progress(study, NULL, NULL); /* `progress` may not outlive this call */
    check(status);
    return R_NilValue;
}

const R_CallMethodDef study_routines[] = {ROUTINE(study_create, 2),
                                          ROUTINE(study_load, 1),
                                          ROUTINE(study_save, 2),
                                          ROUTINE(study_snapshot, 1),
                                          ROUTINE(study_set_log_weight, 2),
                                          ROUTINE(study_set_sampler, 2),
                                          ROUTINE(use_private_stream, 2),
                                          ROUTINE(study_add_evaluations, 3),
                                          ROUTINE(study_ask, 3),
                                          ROUTINE(study_tell, 3),
                                          ROUTINE(study_release, 2),
                                          ROUTINE(study_run, 3),
                                          {NULL, NULL, 0}};
