/* Holds R's jumps at the edge of a callback, and resumes them once the library has returned. */
#include <setjmp.h>
#include <stdbool.h>

#include "glue.h"

/* One of each is enough for nested studies: no R code runs while a jump is held. */
static SEXP held_jump;
static bool is_holding;
static double changes;

void init_guard(void) {
    held_jump = R_MakeUnwindCont();
    R_PreserveObject(held_jump);
}

static void return_to_callback(void *callback, Rboolean is_jumping) {
    if (is_jumping) longjmp(*(jmp_buf *)callback, 1);
}

int32_t guarded(SEXP (*body)(void *), void *data) {
    if (is_holding) return 1;
    ++changes;
    jmp_buf callback;
    if (setjmp(callback) != 0) {
        is_holding = true;
        return 1;
    }
    R_UnwindProtect(body, data, return_to_callback, &callback, held_jump);
    return 0;
}

void check(rareprob_status status) {
    ++changes;
    if (is_holding) {
        is_holding = false;
        R_ContinueUnwind(held_jump);
    }
    if (status == RAREPROB_OK) return;
    SEXP message = PROTECT(Rf_ScalarString(Rf_mkCharCE(rareprob_last_error(), CE_UTF8)));
    SEXP code = PROTECT(Rf_ScalarInteger(status));
    eval_in_package(Rf_lang3(Rf_install("stop_with_status"), code, message));
    UNPROTECT(2);
}

double epoch(void) { return changes; }

SEXP eval_in_package(SEXP call) {
    PROTECT(call);
    SEXP name = PROTECT(Rf_mkString("rareprob"));
    SEXP package = PROTECT(R_FindNamespace(name));
    SEXP value = Rf_eval(call, package);
    UNPROTECT(3);
    return value;
}
