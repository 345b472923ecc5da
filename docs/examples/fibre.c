/* A rare event of a dynamic system: how far can random birefringence spread a pulse in an optical fibre?
 * (After Del Moral and Garnier, 2005.)
 *
 * The fibre is a chain of segments. Each delays one polarisation against the other, by a random vector b.
 * The pulse's spread is the growth of its mean square time. Two models give it:
 *
 * - In the asymptotic one the delays add up, and the spread is |sum of b|^2 / 4. Its law is chi-square.
 * - The full one solves the coupled nonlinear Schrodinger equations for the two polarisations A,
 *       i dA/dz + (i/2) (b . Pauli) dA/dt / length + (1/2) d2A/dt2 + |A|^2 A = 0,
 *   by split steps. Its state is the whole field: 2,048 numbers.
 *
 * Times are in widths of the first pulse, a soliton. Link it with -lgsl.
 */
#include <complex.h>
#include <gsl/gsl_fft_complex.h>
#include <math.h>
#include <rareprob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "example.h"

enum { SEGMENTS = 15, TIMES = 512, FIELD_SIZE = 4 * TIMES };
enum { DELAY = 0, STATE = 4 }; /* a point is b, the step, and the state */
static const double segment_length = 0.1;
static const double delay_sd = 0.05; /* of each coordinate of b */
static const double window = 32;
static const double pi = 3.141592653589793;

/* The spread over this has the chi-square law with 3 degrees of freedom, in the asymptotic model. */
static double spread_unit(void) { return SEGMENTS * delay_sd * delay_sd / 4; }

static double exact_tail(double spread) {
    const double x = spread / spread_unit();
    return erfc(sqrt(x / 2)) + sqrt(2 * x / pi) * exp(-x / 2);
}

/* An answer is the spread, then the new state. */
static int32_t asymptotic_segment(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    (void)user;
    for (int64_t i = 0; i < count; ++i, x += point_size, y += 4) {
        for (int axis = 0; axis < 3; ++axis) y[1 + axis] = x[STATE + axis] + x[DELAY + axis];
        y[0] = (y[1] * y[1] + y[2] * y[2] + y[3] * y[3]) / 4;
    }
    return 0;
}

typedef struct {
    double complex along[2][TIMES]; /* each polarisation */
} Field;

static double time_at(int k) { return (k - TIMES / 2.0) * window / TIMES; }
static double frequency_at(int k) { return 2 * pi * (k < TIMES / 2 ? k : k - TIMES) / window; }
static double square(double complex z) { return creal(z) * creal(z) + cimag(z) * cimag(z); }
static double power_at(const Field *field, int k) {
    return square(field->along[0][k]) + square(field->along[1][k]);
}
static double complex turn(double angle) { return cos(angle) + (double complex)I * sin(angle); }

/* Dispersion and birefringence over that share of a segment: exact, frequency by frequency. */
static void disperse(Field *field, const double b[3], double share) {
    const double delay = sqrt(b[0] * b[0] + b[1] * b[1] + b[2] * b[2]);
    const double complex across = b[1] + (double complex)I * b[2];
    for (int i = 0; i < 2; ++i) gsl_fft_complex_radix2_forward((double *)field->along[i], 1, TIMES);
    for (int k = 0; k < TIMES; ++k) {
        const double w = frequency_at(k);
        const double complex phase = turn(-w * w / 2 * segment_length * share);
        const double complex rotation = turn(-w * delay * share / 2);
        const double complex mixing = (double complex)I * cimag(rotation) / delay;
        const double complex u = field->along[0][k];
        const double complex v = field->along[1][k];
        field->along[0][k] = phase * (creal(rotation) * u + mixing * (b[0] * u + conj(across) * v));
        field->along[1][k] = phase * (creal(rotation) * v + mixing * (across * u - b[0] * v));
    }
    for (int i = 0; i < 2; ++i) gsl_fft_complex_radix2_inverse((double *)field->along[i], 1, TIMES);
}

/* The Kerr effect: exact, time by time. */
static void focus(Field *field, double share) {
    for (int k = 0; k < TIMES; ++k) {
        const double complex phase = turn(power_at(field, k) * segment_length * share);
        for (int i = 0; i < 2; ++i) field->along[i][k] *= phase;
    }
}

static double mean_square_time(const Field *field) {
    double energy = 0;
    double moment = 0;
    for (int k = 0; k < TIMES; ++k) {
        energy += power_at(field, k);
        moment += power_at(field, k) * time_at(k) * time_at(k);
    }
    return moment / energy;
}

/* `user` is the first pulse. */
static int32_t full_segment(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    const double at_first = mean_square_time(user);
    for (int64_t i = 0; i < count; ++i, x += point_size, y += 1 + FIELD_SIZE) {
        Field field;
        memcpy(&field, x + STATE, sizeof field);
        for (int half = 0; half < 2; ++half) {
            focus(&field, half == 0 ? 0.25 : 0.5);
            disperse(&field, x + DELAY, 0.5);
        }
        focus(&field, 0.25);
        y[0] = mean_square_time(&field) - at_first;
        memcpy(y + 1, &field, sizeof field);
    }
    return 0;
}

/* Asks for the spread that is passed with that probability. The run traces the whole tail up to there. */
static rareprob_study *tail_study(const double *start, int64_t state_size, double probability,
                                  int64_t max_calls) {
    const char *const names[] = {"b1", "b2", "b3"};
    rareprob_problem *problem = NULL;
    check(rareprob_problem_create(&problem));
    for (int axis = 0; axis < 3; ++axis)
        check(
            rareprob_problem_add_input(problem, names[axis], "normal(mean,sd)", (double[]){0, delay_sd}, 2));
    check(rareprob_problem_set_chain(problem, SEGMENTS, start, state_size));
    check(rareprob_problem_set_quantile(problem, ">", probability));
    rareprob_study *study = NULL;
    check(rareprob_study_create(problem, "particle_system", &study));
    rareprob_problem_free(problem);
    check(rareprob_study_set_int(study, "max_calls", max_calls));
    check(rareprob_study_set_text(study, "potential", "rank")); /* particles for every decade of the tail */
    return study;
}

static void print_tail_at(const rareprob_study *study, double spread) {
    int64_t count = 0;
    check(rareprob_study_get_array(study, "tail_curve", 0, NULL, &count));
    double *rows = malloc((size_t)count * sizeof *rows);
    check(rareprob_study_get_array(study, "tail_curve", count, rows, &count));
    int64_t row = 0;
    while (row < count && rows[row] < spread) row += 2;
    row < count ? printf("%14.1e", rows[row + 1]) : printf("%14s", "");
    free(rows);
}

static void print_report(const char *title, const rareprob_study *study) {
    char report[2000];
    check(rareprob_study_get_text(study, "report", sizeof report, report, NULL));
    printf("\n%s\n%s", title, report);
}

int main(void) {
    rareprob_study *asymptotic = tail_study((double[]){0, 0, 0}, 3, 3e-9, 3000000);
    check(rareprob_study_run(asymptotic, asymptotic_segment, NULL));

    static Field soliton;
    for (int k = 0; k < TIMES; ++k) soliton.along[0][k] = 1 / cosh(time_at(k));
    rareprob_study *full = tail_study((const double *)soliton.along, FIELD_SIZE, 1e-6, 75000);
    check(rareprob_study_set_int(full, "model_threads", 2));
    check(rareprob_study_run(full, full_segment, &soliton));

    puts("The probability that the pulse spreads by more than:");
    printf("%8s%14s%14s%14s\n", "spread", "asymptotic:", "", "full:");
    printf("%8s%14s%14s%14s\n", "", "exact", "estimated", "estimated");
    for (int i = 1; i <= 10; ++i) {
        const double spread = 4 * i * spread_unit();
        printf("%8.4f%14.1e", spread, exact_tail(spread));
        print_tail_at(asymptotic, spread);
        print_tail_at(full, spread);
        puts("");
    }
    print_report("The full model:", full);
    rareprob_study_free(asymptotic);
    rareprob_study_free(full);
    return 0;
}
