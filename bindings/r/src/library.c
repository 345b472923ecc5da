/* The calls that take no handle, and the package's entry point. */
#include <R_ext/Visibility.h>

#include "glue.h"

static SEXP library_version(void) { return Rf_mkString(rareprob_version()); }

static SEXP list_names(SEXP kind, SEXP method) {
    int64_t length = 0;
    check(rareprob_list(text_of(kind), text_of(method), 0, NULL, &length));
    char *text = R_alloc((size_t)length + 1, 1);
    check(rareprob_list(text_of(kind), text_of(method), length + 1, text, NULL));
    return Rf_ScalarString(Rf_mkCharCE(text, CE_UTF8));
}

/* NULL if there is no such name. */
static SEXP describe_name(SEXP kind, SEXP method, SEXP name, SEXP field) {
    int64_t length = 0;
    const rareprob_status status =
        rareprob_describe(text_of(kind), text_of(method), text_of(name), text_of(field), 0, NULL, &length);
    if (status == RAREPROB_ERROR_NAME) return R_NilValue;
    check(status);
    char *text = R_alloc((size_t)length + 1, 1);
    check(rareprob_describe(text_of(kind), text_of(method), text_of(name), text_of(field), length + 1, text,
                            NULL));
    return Rf_ScalarString(Rf_mkCharCE(text, CE_UTF8));
}

const R_CallMethodDef library_routines[] = {
    ROUTINE(library_version, 0), ROUTINE(list_names, 2), ROUTINE(describe_name, 4), {NULL, NULL, 0}};

attribute_visible void R_init_rareprob(DllInfo *dll) {
    /* R takes one table. Each of these ends with an empty row. */
    const R_CallMethodDef *tables[] = {library_routines, handle_routines,  problem_routines,
                                       study_routines,   kriging_routines, NULL};
    size_t count = 0;
    for (const R_CallMethodDef **table = tables; *table != NULL; ++table) {
        for (const R_CallMethodDef *row = *table; row->name != NULL; ++row) ++count;
    }
    R_CallMethodDef *all = R_Calloc(count + 1, R_CallMethodDef);
    R_CallMethodDef *next = all;
    for (const R_CallMethodDef **table = tables; *table != NULL; ++table) {
        for (const R_CallMethodDef *row = *table; row->name != NULL; ++row) *next++ = *row;
    }
    R_registerRoutines(dll, NULL, all, NULL, NULL);
    R_Free(all);
    R_useDynamicSymbols(dll, FALSE);
    init_guard();
    init_snapshot(dll);
}
