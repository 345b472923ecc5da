/* GSL's error handler, for tests that must also run in a build without GSL. */
#ifndef RAREPROB_TESTS_GSL_WATCH_H
#define RAREPROB_TESTS_GSL_WATCH_H

#ifdef __cplusplus
extern "C" {
#endif

typedef void GslHandler(const char *reason, const char *file, int line, int code);

/* Sets the handler of the GSL that the library has loaded, and gives the one before. */
GslHandler *exchange_gsl_handler(GslHandler *handler);

#ifdef __cplusplus
}
#endif

#endif
