#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for RTLD_DEFAULT */
#include "gsl_watch.h"

#include <dlfcn.h>

#include "check.h"

GslHandler *exchange_gsl_handler(GslHandler *handler) {
    GslHandler *(*set)(GslHandler *) = NULL;
    *(void **)&set = dlsym(RTLD_DEFAULT, "gsl_set_error_handler");
    assert_int_equal(set != NULL, RAREPROB_GSL);
    if (set != NULL) return set(handler);

    static GslHandler *unused;
    GslHandler *const before = unused;
    unused = handler;
    return before;
}
