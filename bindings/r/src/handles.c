/* External pointers, and what studies and krigings share: options, results and the generator. */
#include "glue.h"

SEXP new_handle(const char *kind, R_CFinalizer_t finalizer) {
    SEXP handle = PROTECT(R_MakeExternalPtr(NULL, R_NilValue, R_NilValue));
    R_RegisterCFinalizerEx(handle, finalizer, TRUE);
    Rf_setAttrib(handle, R_ClassSymbol, PROTECT(Rf_mkString(kind)));
    UNPROTECT(2);
    return handle;
}

void *address_of(SEXP handle) { return R_ExternalPtrAddr(handle); }

const char *text_of(SEXP text) { return Rf_translateCharUTF8(STRING_ELT(text, 0)); }

const char *path_of(SEXP path) { return Rf_translateChar(STRING_ELT(path, 0)); }

/* Calls rareprob_kriging_<verb> or rareprob_study_<verb>, whichever suits the handle. */
#define ON_HANDLE(handle, verb, ...)                                                                   \
    (Rf_inherits(handle, "kriging_pointer") ? rareprob_kriging_##verb(address_of(handle), __VA_ARGS__) \
                                            : rareprob_study_##verb(address_of(handle), __VA_ARGS__))

/* A pointer that R has unserialised is NULL. */
static SEXP is_live(SEXP handle) { return Rf_ScalarLogical(address_of(handle) != NULL); }

static SEXP set_real(SEXP handle, SEXP name, SEXP value) {
    check(ON_HANDLE(handle, set_real, text_of(name), Rf_asReal(value)));
    return R_NilValue;
}

/* The one free text is a path, so it goes in the system's encoding. */
static SEXP set_text(SEXP handle, SEXP name, SEXP value) {
    check(ON_HANDLE(handle, set_text, text_of(name), path_of(value)));
    return R_NilValue;
}

static SEXP set_array(SEXP handle, SEXP name, SEXP values) {
    check(ON_HANDLE(handle, set_array, text_of(name), REAL(values), XLENGTH(values)));
    return R_NilValue;
}

static SEXP use_r_generator(SEXP handle, SEXP uses) {
    check(ON_HANDLE(handle, set_rng, Rf_asLogical(uses) == TRUE ? call_rng : NULL, NULL));
    return R_NilValue;
}

/* As a double: R's integers have 32 bits. */
static SEXP get_integer(SEXP handle, SEXP name) {
    int64_t value = 0;
    check(ON_HANDLE(handle, get_int, text_of(name), &value));
    return Rf_ScalarReal((double)value);
}

static SEXP get_real(SEXP handle, SEXP name) {
    double value = 0;
    check(ON_HANDLE(handle, get_real, text_of(name), &value));
    return Rf_ScalarReal(value);
}

static SEXP get_text(SEXP handle, SEXP name) {
    int64_t length = 0;
    check(ON_HANDLE(handle, get_text, text_of(name), 0, NULL, &length));
    char *text = R_alloc((size_t)length + 1, 1);
    check(ON_HANDLE(handle, get_text, text_of(name), length + 1, text, NULL));
    return Rf_ScalarString(Rf_mkCharCE(text, CE_UTF8));
}

static SEXP get_array(SEXP handle, SEXP name) {
    int64_t count = 0;
    check(ON_HANDLE(handle, get_array, text_of(name), 0, NULL, &count));
    SEXP values = PROTECT(Rf_allocVector(REALSXP, count));
    if (count > 0) check(ON_HANDLE(handle, get_array, text_of(name), count, REAL(values), &count));
    UNPROTECT(1);
    return values;
}

const R_CallMethodDef handle_routines[] = {
    ROUTINE(is_live, 1),         ROUTINE(set_real, 3),    ROUTINE(set_text, 3), ROUTINE(set_array, 3),
    ROUTINE(use_r_generator, 2), ROUTINE(get_integer, 2), ROUTINE(get_real, 2), ROUTINE(get_text, 2),
    ROUTINE(get_array, 2),       {NULL, NULL, 0}};
