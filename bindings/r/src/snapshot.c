/* Lets saveRDS() keep a study. R serialises no address, but it does serialise the value that an external
 * pointer protects. For a study that is an ALTREP raw vector, which saves the study only when it is read.
 * It has no serialised state of its own, so it comes back as plain bytes, in any version of R's format. */
#include "glue.h"

/* It needs the types of the headers above. */
#include <R_ext/Altrep.h>

static R_altrep_class_t snapshot_class;

/* data1 is the study. data2 is a pair: the bytes, and the epoch at which they were saved. */
static SEXP current_bytes(SEXP snapshot) {
    SEXP saved = R_altrep_data2(snapshot);
    if (Rf_isNull(saved) || Rf_asReal(CDR(saved)) != epoch()) {
        SEXP bytes = PROTECT(eval_in_package(Rf_lang2(Rf_install("saved_bytes"), R_altrep_data1(snapshot))));
        saved = Rf_cons(bytes, Rf_ScalarReal(epoch()));
        R_set_altrep_data2(snapshot, saved);
        UNPROTECT(1);
    }
    return CAR(saved);
}

static R_xlen_t snapshot_length(SEXP snapshot) { return XLENGTH(current_bytes(snapshot)); }

/* R asks for the length first. The bytes must then stay those that it measured. */
static void *snapshot_data(SEXP snapshot, Rboolean is_writeable) {
    (void)is_writeable;
    SEXP saved = R_altrep_data2(snapshot);
    return RAW(Rf_isNull(saved) ? current_bytes(snapshot) : CAR(saved));
}

void init_snapshot(DllInfo *dll) {
    snapshot_class = R_make_altraw_class("snapshot", "rareprob", dll);
    R_set_altrep_Length_method(snapshot_class, snapshot_length);
    R_set_altvec_Dataptr_method(snapshot_class, snapshot_data);
}

SEXP new_snapshot(SEXP study) { return R_new_altrep(snapshot_class, study, R_NilValue); }
