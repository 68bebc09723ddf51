/* Makes every call for many wavenumbers, and for gradients, on a small solid with a lump. The other languages must find
 * the figures of spectra.txt. */
#include "expect.h"

enum { X = 9, Y = 8, NODES = X * Y, LENGTH = 2 * NODES, PLACE = 4 + 3 * X, SAMPLES = 40 };

static const double K[] = {2.0, 1.5, 2.5}, POINTS[] = {0.25, 0.1, 0.6, 0.55}, TIMES[] = {1.0, 5.0}, DT = 0.2,
                    TOLERANCE = 1e-3;
static FILE *file;

static void note(double figure) { fprintf(file, "%.17g\n", figure); }

static void sweeps(nlpml_problem *p, const double complex *f) {
    double complex values[3][2][2];
    double sections[3][2];
    OK(p, nlpml_sweep(p, (double *)f, NODES, POINTS, 2, K, 3, TOLERANCE, (double *)values));
    note(creal(values[2][1][0]));
    OK(p, nlpml_sweep_far_field(p, (double *)f, NODES, POINTS, 2, K, 3, TOLERANCE, (double *)values));
    note(creal(values[1][0][1]));
    OK(p, nlpml_sweep_scattered(p, NLPML_BRANCH_S, POINTS, NULL, POINTS, 2, K, 3, TOLERANCE, (double *)values));
    note(creal(values[2][1][0]));
    OK(p, nlpml_sweep_cross_sections(p, NLPML_BRANCH_S, POINTS, NULL, K, 3, TOLERANCE, sections[0]));
    note(sections[2][0]);
    FAILS(p, nlpml_sweep(p, (double *)f, NODES, POINTS, 2, K, 3, TOLERANCE, NULL), NLPML_ERROR_ARGUMENT,
          "values is a null");
    FAILS(p, nlpml_sweep(p, (double *)f, NODES, POINTS, 2, K, -3, TOLERANCE, (double *)values), NLPML_ERROR_ARGUMENT,
          "count is -3");
}

static int is_near(double complex value, double complex expected) { return cabs(value / expected - 1) < 1e-2; }

/* The second source is the first one, doubled and late. */
static void stacks(nlpml_problem *p, const double complex *f) {
    const double delays[] = {0.0, 2 * DT}, twice[] = {0.25, 0.1, 0.5, 0.2};
    const double complex lag = cexp(I * K[2] * delays[1]);
    double complex both[2][LENGTH], values[2][3][2][2], read[2][2][2];
    double forces[2][LENGTH], sections[2][3][2], signal[SAMPLES], traces[2][SAMPLES][2][2];
    for (int i = 0; i < 2 * LENGTH; i++) {
        both[i / LENGTH][i % LENGTH] = (1 + i / LENGTH) * f[i % LENGTH];
        forces[i / LENGTH][i % LENGTH] = creal(both[i / LENGTH][i % LENGTH]);
    }
    for (int i = 0; i < SAMPLES; i++) signal[i] = exp(-pow(DT * i - 4, 2));
    double *from = (double *)both, *to = (double *)values;
    OK(p, nlpml_sweep_many(p, from, NODES, delays, 2, POINTS, 2, K, 3, TOLERANCE, to));
    EXPECT(is_near(values[1][2][1][0], 2 * lag * values[0][2][1][0]));
    OK(p, nlpml_sweep_far_field_many(p, from, NODES, NULL, 2, POINTS, 2, K, 3, TOLERANCE, to));
    EXPECT(is_near(values[1][2][1][0], 2 * values[0][2][1][0]));
    OK(p, nlpml_sweep_scattered_many(p, NLPML_BRANCH_S, twice, NULL, delays, 2, POINTS, 2, K, 3, TOLERANCE, to));
    EXPECT(is_near(values[1][2][1][0], lag * values[0][2][1][0]));
    OK(p, nlpml_sweep_cross_sections_many(p, NLPML_BRANCH_S, twice, NULL, 2, K, 3, TOLERANCE, sections[0][0]));
    EXPECT(is_near(sections[1][2][0], sections[0][2][0]));
    OK(p, nlpml_interpolate_many(p, from, NODES, 2, (double[]){0.3, 0.4, 0.32, 0.41}, (double *)read, 2));
    EXPECT(is_near(read[1][1][0], 2 * read[0][1][0]));
    OK(p, nlpml_pulse_many(p, forces[0], NODES, delays, 2, signal, SAMPLES, DT, POINTS, 2, traces[0][0][0], NULL, NULL,
                           0));
    EXPECT(is_near(traces[1][24][1][0], 2 * traces[0][22][1][0]));
    FAILS(p, nlpml_sweep_many(p, from, NODES, NULL, 0, POINTS, 2, K, 3, TOLERANCE, to), NLPML_ERROR_ARGUMENT,
          "sources is 0");
    FAILS(p, nlpml_sweep_many(p, from, NODES, NULL, INT64_MAX, POINTS, 2, K, 3, TOLERANCE, to), NLPML_ERROR_ARGUMENT,
          "at most");
}

/* Two parts that are alike split a gradient by their shares. */
static void mixture(nlpml_problem *p, const double complex *by_medium) {
    double complex m[2][NODES], by_parts[2][NODES];
    double shares[2][NODES];
    for (int i = 0; i < NODES; i++) {
        m[0][i] = m[1][i] = i == PLACE ? 9.0 : 1.0;
        shares[0][i] = 1.0;
        shares[1][i] = 3.0;
    }
    FAILS(p, nlpml_mixture_gradient(p, (double *)m, shares[0], NODES, 2, (double *)by_medium, (double *)by_parts),
          NLPML_ERROR_ARGUMENT, "set_medium_mixture");
    OK(p, nlpml_set_medium_mixture(p, (double *)m, shares[0], NODES, 2));
    OK(p, nlpml_mixture_gradient(p, (double *)m, shares[0], NODES, 2, (double *)by_medium, (double *)by_parts));
    EXPECT(by_parts[1][PLACE] == 0.75 * by_medium[PLACE]);
}

static void gradients(nlpml_problem *p, const double complex *f) {
    static double complex sources[2][LENGTH], u[2][LENGTH], patterns[2][2][2], by_medium[NODES];
    double by_stiffness[NODES];
    OK(p, nlpml_solve(p, (double *)f, (double *)u[0], NODES, 1));
    OK(p, nlpml_solve(p, (double *)u[0], (double *)u[1], NODES, 1));
    memcpy(sources[0], f, sizeof u[0]);
    memcpy(sources[1], u[0], sizeof u[0]);
    OK(p, nlpml_far_fields(p, (double *)sources, (double *)u, NODES, 2, POINTS, (double *)patterns, 2));
    note(creal(patterns[1][0][1]));
    OK(p, nlpml_far_field_gradient(p, (double *)u, NODES, 2, POINTS, (double *)patterns, 2, (double *)by_medium, NULL));
    note(cimag(by_medium[PLACE]));
    for (int end = 0; end < 2; end++) OK(p, nlpml_set_side(p, 1, end, NLPML_SIDE_PERIODIC));
    OK(p, nlpml_gradient(p, (double *)u, (double *)u, NODES, 2, (double *)by_medium, by_stiffness));
    note(creal(by_medium[PLACE]));
    note(by_stiffness[PLACE]);
    mixture(p, by_medium);
    OK(p, nlpml_gradient(p, (double *)u, (double *)u, NODES, 2, NULL, NULL));
    FAILS(p, nlpml_gradient(p, (double *)u, NULL, NODES, 2, NULL, by_stiffness), NLPML_ERROR_ARGUMENT, "w is a null");
}

static void guided(nlpml_problem *p) {
    double shares[3][4];
    OK(p, nlpml_sweep_incoming(p, NLPML_END_UPPER, NLPML_BRANCH_S, (double[]){0.0, 0.2}, K, 3, TOLERANCE, shares[0]));
    note(shares[2][1]);
    OK(p, nlpml_sweep_mode(p, 0, NLPML_END_LOWER, 0, K, 3, TOLERANCE, shares[0]));
    note(shares[0][3]);
}

static void closed(nlpml_problem *p, const double complex *f) {
    double complex k[3][4], u[LENGTH];
    int64_t count, again;
    for (int end = 0; end < 2; end++) OK(p, nlpml_set_side(p, 0, end, NLPML_SIDE_FIXED));
    OK(p, nlpml_resonances(p, 1.0, 6.0, 1.0, NULL, 0, &count));
    OK(p, nlpml_resonances(p, 1.0, 6.0, 1.0, (double *)k, 2, &again));
    EXPECT(count == again && count >= 2);
    note(creal(k[0][1]));
    OK(p, nlpml_resonance_field(p, 1, (double *)u, NODES));
    note(creal(u[PLACE]));
    OK(p, nlpml_bands(p, (double[]){0.0, 0.0, 0.0, 2.0}, 2, 2, 6.0, (double *)k, 4));
    note(creal(k[2][0]));

    double force[LENGTH], signal[SAMPLES], traces[SAMPLES][2][2], snapshots[2][LENGTH];
    for (int i = 0; i < LENGTH; i++) force[i] = creal(f[i]);
    for (int i = 0; i < SAMPLES; i++) signal[i] = exp(-pow(DT * i - 4, 2));
    OK(p, nlpml_pulse(p, force, NODES, signal, SAMPLES, DT, POINTS, 2, traces[0][0]));
    note(traces[22][1][0]);
    OK(p, nlpml_pulse_snapshots(p, force, NODES, signal, SAMPLES, DT, NULL, 0, NULL, TIMES, snapshots[0], 2));
    note(snapshots[1][PLACE]);
    OK(p, nlpml_write_series(p, "spectra.pvd", "u", snapshots[0], NODES, TIMES, 2));
    FAILS(p, nlpml_pulse(p, force, NODES, signal, INT64_MAX, DT, POINTS, 2, traces[0][0]), NLPML_ERROR_ARGUMENT,
          "signal");
    FAILS(p, nlpml_bands(p, POINTS, 2, INT64_MAX, 6.0, (double *)k, 4), NLPML_ERROR_ARGUMENT, "overflows");
}

int main(void) {
    nlpml_problem *p;
    double complex m[NODES], f[LENGTH];
    file = fopen("spectra.txt", "w");
    EXPECT(file != NULL);
    for (int i = 0; i < NODES; i++) m[i] = i == PLACE ? 9.0 : 1.0;
    OK(NULL, nlpml_create(2, &p));
    OK(p, nlpml_set_grid(p, (double[]){0.0, 0.0}, (int64_t[]){X, Y}, 0.1));
    OK(p, nlpml_set_kernel(p, NLPML_KERNEL_CONSTANT, &(double){0.15}, 1));
    OK(p, nlpml_set_elastic(p, 1.0, 1.0));
    OK(p, nlpml_set_option(p, "accuracy", INFINITY));
    OK(p, nlpml_set_medium(p, (double *)m, NODES));
    OK(p, nlpml_point_force(p, (double[]){0.3, 0.4}, (double[]){0.5, -1.0}, (double *)f, NODES));
    sweeps(p, f);
    stacks(p, f);
    OK(p, nlpml_set_wavenumber(p, 3.0, 0.0));
    gradients(p, f);
    guided(p);
    closed(p, f);
    nlpml_destroy(&p);
    return fclose(file);
}
