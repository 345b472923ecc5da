/* The library's callbacks, as calls of R functions. */
#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "glue.h"

/* The places in the list that callback() makes. */
enum { CALL, BINDINGS, DIMNAMES, WIDTH, VECTORISED };

struct request {
    SEXP callback;
    int64_t count;
    int64_t point_size;
    const double *in;
    const double *above; /* for a quantile */
    double *out;
    double seed, step; /* for a sampler */
};

static int64_t width_of(SEXP callback) { return (int64_t)Rf_asReal(VECTOR_ELT(callback, WIDTH)); }

/* Arguments go by name, so that an error shows `model(x)` and not all the numbers. */
static void define(SEXP callback, const char *name, SEXP value) {
    PROTECT(value);
    Rf_defineVar(Rf_install(name), value, VECTOR_ELT(callback, BINDINGS));
    UNPROTECT(1);
}

static SEXP vector_of(const double *numbers, int64_t count) {
    SEXP vector = Rf_allocVector(REALSXP, count);
    memcpy(REAL(vector), numbers, (size_t)count * sizeof *numbers);
    return vector;
}

static bool can_reuse(SEXP matrix, int rows) {
    return Rf_isMatrix(matrix) && Rf_nrows(matrix) == rows && !MAYBE_SHARED(matrix);
}

/* Fresh memory costs more than a cheap model does, so a matrix is used again if the R function has kept no
 * reference to it. Two are at hand, since full helpings alternate with the rest of a batch. */
static SEXP empty_matrix(SEXP callback, int rows, int columns) {
    SEXP latest = Rf_eval(Rf_install("x"), VECTOR_ELT(callback, BINDINGS));
    if (can_reuse(latest, rows)) return latest;
    SEXP spare = Rf_eval(Rf_install("spare"), VECTOR_ELT(callback, BINDINGS));
    SEXP matrix = PROTECT(can_reuse(spare, rows) ? spare : Rf_allocMatrix(REALSXP, rows, columns));
    define(callback, "spare", latest);
    UNPROTECT(1);
    return matrix;
}

static SEXP matrix_of(const struct request *request) {
    const int64_t rows = request->count;
    const int64_t columns = request->point_size;
    SEXP matrix = PROTECT(empty_matrix(request->callback, (int)rows, (int)columns));
    double *out = REAL(matrix);
    enum { ROWS_IN_CACHE = 128 };
    for (int64_t first = 0; first < rows; first += ROWS_IN_CACHE) {
        const int64_t end = first + ROWS_IN_CACHE < rows ? first + ROWS_IN_CACHE : rows;
        for (int64_t j = 0; j < columns; ++j) {
            for (int64_t i = first; i < end; ++i) out[j * rows + i] = request->in[i * columns + j];
        }
    }
    Rf_setAttrib(matrix, R_DimNamesSymbol, VECTOR_ELT(request->callback, DIMNAMES));
    UNPROTECT(1);
    return matrix;
}

static bool has_shape(SEXP value, int64_t rows, int64_t columns) {
    if (!Rf_isNumeric(value) || XLENGTH(value) != rows * columns) return false;
    return rows == 1 || columns == 1 || (Rf_isMatrix(value) && Rf_nrows(value) == rows);
}

static void refuse_answer(SEXP callback, SEXP value, int64_t rows) {
    SEXP count = PROTECT(Rf_ScalarReal((double)rows));
    SEXP quoted = PROTECT(Rf_lang2(R_QuoteSymbol, value));
    eval_in_package(Rf_lang4(Rf_install("stop_for_answer"), callback, quoted, count));
    UNPROTECT(2);
}

/* No R code runs between the function's return and the copy, so an interrupt cannot lose its value. */
static void evaluate(SEXP callback, int64_t rows, double *out) {
    SEXP call = VECTOR_ELT(callback, CALL);
    SEXP value = PROTECT(R_forceAndCall(call, Rf_length(call) - 1, VECTOR_ELT(callback, BINDINGS)));
    const int64_t columns = width_of(callback);
    if (!has_shape(value, rows, columns)) refuse_answer(callback, value, rows);
    const double *numbers = REAL(PROTECT(Rf_coerceVector(value, REALSXP)));
    for (int64_t j = 0; j < columns; ++j) {
        for (int64_t i = 0; i < rows; ++i) out[i * columns + j] = numbers[j * rows + i];
    }
    UNPROTECT(2);
}

static SEXP answer_matrix(void *data) {
    const struct request *request = data;
    R_CheckUserInterrupt();
    define(request->callback, "x", matrix_of(request));
    evaluate(request->callback, request->count, request->out);
    return R_NilValue;
}

/* Each answer is written at once: the library keeps it even if a later point fails. */
static SEXP answer_each_point(void *data) {
    const struct request *request = data;
    SEXP names = VECTOR_ELT(VECTOR_ELT(request->callback, DIMNAMES), 1);
    const int64_t width = width_of(request->callback);
    for (int64_t i = 0; i < request->count; ++i) {
        R_CheckUserInterrupt();
        SEXP point = PROTECT(vector_of(request->in + i * request->point_size, request->point_size));
        Rf_setAttrib(point, R_NamesSymbol, names);
        define(request->callback, "x", point);
        UNPROTECT(1);
        evaluate(request->callback, 1, request->out + i * width);
    }
    return R_NilValue;
}

int32_t call_model(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    struct request request = {.callback = user, .count = count, .point_size = point_size, .in = x, .out = y};
    const bool is_vectorised = Rf_asLogical(VECTOR_ELT(user, VECTORISED)) == TRUE;
    return guarded(is_vectorised ? answer_matrix : answer_each_point, &request);
}

static SEXP answer_quantiles(void *data) {
    const struct request *request = data;
    define(request->callback, "below", vector_of(request->in, request->count));
    define(request->callback, "above", vector_of(request->above, request->count));
    evaluate(request->callback, request->count, request->out);
    return R_NilValue;
}

int32_t call_quantile(int64_t count, const double *below, const double *above, double *x, void *user) {
    struct request request = {.callback = user, .count = count, .in = below, .above = above, .out = x};
    return guarded(answer_quantiles, &request);
}

static SEXP draw_points(void *data) {
    const struct request *request = data;
    define(request->callback, "seed", Rf_ScalarReal(request->seed));
    define(request->callback, "n", Rf_ScalarReal((double)request->count));
    evaluate(request->callback, request->count, request->out);
    return R_NilValue;
}

int32_t call_draw(int64_t count, int64_t point_size, int64_t seed, double *x, void *user) {
    struct request request = {.callback = VECTOR_ELT(user, 0),
                              .count = count,
                              .point_size = point_size,
                              .out = x,
                              .seed = (double)seed};
    return guarded(draw_points, &request);
}

static SEXP move_points(void *data) {
    const struct request *request = data;
    define(request->callback, "seed", Rf_ScalarReal(request->seed));
    define(request->callback, "step", Rf_ScalarReal(request->step));
    return answer_matrix(data);
}

static int32_t call_move(int64_t count, int64_t point_size, int64_t seed, double step, double *x,
                         void *user) {
    struct request request = {.callback = VECTOR_ELT(user, 1),
                              .count = count,
                              .point_size = point_size,
                              .in = x,
                              .out = x,
                              .seed = (double)seed,
                              .step = step};
    return guarded(move_points, &request);
}

rareprob_move_fn move_of(SEXP sampler) { return Rf_isNull(VECTOR_ELT(sampler, 1)) ? NULL : call_move; }

static SEXP show_progress(void *callback) {
    Rf_eval(VECTOR_ELT(callback, CALL), VECTOR_ELT(callback, BINDINGS));
    return R_NilValue;
}

int32_t call_progress(const rareprob_study *study, void *user) {
    (void)study;
    return guarded(show_progress, user);
}

/* R's generators give about 32 bits, which would cut each tail off at 2e-10. Two draws fill a double. */
static SEXP draw_uniforms(void *data) {
    const struct request *request = data;
    const double cells = 0x1p26;
    GetRNGstate();
    for (int64_t i = 0; i < request->count; ++i) {
        const double cell = floor(cells * unif_rand());
        request->out[i] = (cell + unif_rand()) / cells;
    }
    PutRNGstate();
    return R_NilValue;
}

int32_t call_rng(int64_t count, double *uniform, void *user) {
    (void)user;
    struct request request = {.count = count, .out = uniform};
    return guarded(draw_uniforms, &request);
}
