/* The spectrum of a row of dense rods, for a wave at a slant. It writes grating.csv, and grating.png with the
 * reflectance against k. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "example.h"

static const double PERIOD = 1.0, RADIUS = 0.25, ROD_DENSITY = 2.5, SLANT = 0.2, LOWEST_K = 2.0, HIGHEST_K = 7.0;
static const double TOLERANCE = 1e-3;

static nlpml_problem *create_grating(int64_t cells) {
    const double h = PERIOD / (double)cells, delta = 2.0 * h, lower[2] = {-PERIOD / 2, -PERIOD / 2};
    nlpml_problem *problem;
    check(NULL, nlpml_create(2, &problem));
    check(problem, nlpml_set_grid(problem, lower, (int64_t[]){cells + 1, cells}, h));
    check(problem, nlpml_set_kernel(problem, NLPML_KERNEL_CONSTANT, &delta, 1));
    check(problem, nlpml_set_side(problem, 1, NLPML_END_LOWER, NLPML_SIDE_PERIODIC));
    check(problem, nlpml_set_side(problem, 1, NLPML_END_UPPER, NLPML_SIDE_PERIODIC));

    const int64_t nodes = (cells + 1) * cells;
    double(*x)[2] = allocate(nodes, sizeof *x);
    double complex *m = allocate(nodes, sizeof *m);
    check(problem, nlpml_get_nodes(problem, x[0], nodes));
    for (int64_t i = 0; i < nodes; i++) {
        const double share_inside = fmin(1.0, fmax(0.0, 0.5 + (RADIUS - hypot(x[i][0], x[i][1])) / h));
        m[i] = 1.0 + (ROD_DENSITY - 1.0) * share_inside;
    }
    check(problem, nlpml_set_medium(problem, (double *)m, nodes));
    free(x);
    free(m);
    return problem;
}

/* A problem in 1D draws its fields as curves, so one on the grid of wavenumbers draws a spectrum.
 * Its values run from -1 at the bottom to 1 at the top. */
static void draw_spectrum(const char *path, const double complex *values, int64_t count, double step) {
    nlpml_problem *canvas;
    check(NULL, nlpml_create(1, &canvas));
    check(canvas, nlpml_set_grid(canvas, &LOWEST_K, &count, step));
    check(canvas, nlpml_write_png(canvas, path, (const double *)values, count, NLPML_PART_REAL));
    nlpml_destroy(&canvas);
}

int main(int argc, char **argv) {
    const char *name = argc > 1 ? argv[1] : "grating";
    const int64_t count = 300 / coarsening(argc, argv);
    const double step = (HIGHEST_K - LOWEST_K) / (double)(count - 1);
    nlpml_problem *problem = create_grating(48);
    double *k = allocate(count, sizeof *k), (*shares)[2] = allocate(count, sizeof *shares);
    for (int64_t i = 0; i < count; i++) k[i] = LOWEST_K + (double)i * step;
    check(problem, nlpml_sweep_incoming(problem, NLPML_END_LOWER, 0, (double[]){0.0, sin(SLANT)}, k, count, TOLERANCE,
                                        shares[0]));
    print_warnings(problem);

    char path[1024];
    snprintf(path, sizeof path, "%s.csv", name);
    FILE *table = fopen(path, "w");
    if (!table) {
        perror(path);
        return EXIT_FAILURE;
    }
    double complex *curve = allocate(count, sizeof *curve);
    double imbalance = 0.0;
    fputs("k,reflectance,transmittance\n", table);
    for (int64_t i = 0; i < count; i++) {
        fprintf(table, "%.6f,%.6f,%.6f\n", k[i], shares[i][0], shares[i][1]);
        curve[i] = 2 * shares[i][0] - 1;
        imbalance = fmax(imbalance, fabs(shares[i][0] + shares[i][1] - 1));
    }
    printf("%d wavenumbers took %.0f solves, and R + T is 1 to %.0e\n", (int)count, info(problem, "solves"), imbalance);
    snprintf(path, sizeof path, "%s.png", name);
    draw_spectrum(path, curve, count, step);
    free(k);
    free(shares);
    free(curve);
    nlpml_destroy(&problem);
    return fclose(table) == 0 && imbalance < TOLERANCE ? EXIT_SUCCESS : EXIT_FAILURE;
}
