/* A shear wave runs along a steel plate and meets a notch, in SI units. It writes notch.png and notch.vti. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "example.h"

enum { MOST_MODES = 16 };
static const double THICKNESS = 0.01, LENGTH = 0.06, NOTCH_WIDTH = 0.002, NOTCH_DEPTH = 0.004;
static const double SHEAR_MODULUS = 80e9, DENSITY = 7850.0, FREQUENCY = 400e3;

static nlpml_problem *create_plate(int coarse) {
    const int64_t rows = 100 / coarse;
    const double h = THICKNESS / (double)rows, delta = 3.015 * h;
    /* The faces lie half a cell beyond the outer nodes. */
    const double lower[2] = {(h - LENGTH) / 2, h / 2};
    const int64_t shape[2] = {lround(LENGTH / h), rows};
    nlpml_problem *problem;
    check(NULL, nlpml_create(2, &problem));
    check(problem, nlpml_set_grid(problem, lower, shape, h));
    check(problem, nlpml_set_kernel(problem, NLPML_KERNEL_CONSTANT, &delta, 1));
    /* With the modulus as the stiffness and the density as the medium, k is the angular frequency. */
    check(problem, nlpml_set_wavenumber(problem, 2 * acos(-1.0) * FREQUENCY / coarse, 0.0));
    for (int32_t end = NLPML_END_LOWER; end <= NLPML_END_UPPER; end++) {
        check(problem, nlpml_set_side(problem, 0, end, NLPML_SIDE_CONTINUED));
        check(problem, nlpml_set_side(problem, 1, end, NLPML_SIDE_FREE));
    }

    const int64_t nodes = shape[0] * shape[1];
    double(*x)[2] = allocate(nodes, sizeof *x);
    double *stiffness = allocate(nodes, sizeof *stiffness);
    double complex *density = allocate(nodes, sizeof *density);
    check(problem, nlpml_get_nodes(problem, x[0], nodes));
    for (int64_t i = 0; i < nodes; i++) {
        const int in_notch = fabs(x[i][0]) < NOTCH_WIDTH / 2 && x[i][1] > THICKNESS - NOTCH_DEPTH;
        stiffness[i] = in_notch ? 0.0 : SHEAR_MODULUS;
        density[i] = DENSITY;
    }
    check(problem, nlpml_set_stiffness(problem, stiffness, nodes));
    check(problem, nlpml_set_medium(problem, (double *)density, nodes));
    free(x);
    free(stiffness);
    free(density);
    return problem;
}

/* Prints the modes that leave through one end, and returns their share of the power. */
static double print_outgoing(nlpml_problem *problem, int32_t end, const char *label) {
    double complex wavenumbers[MOST_MODES];
    double powers[MOST_MODES], sum = 0.0;
    int64_t count;
    check(problem,
          nlpml_get_outgoing_waves(problem, 0, end, (double *)wavenumbers, NULL, NULL, powers, MOST_MODES, &count));
    for (int i = 0; i < count && i < MOST_MODES; i++) {
        printf("%s as SH%d, %4.1f mm long: %4.1f%%\n", label, i, 2e3 * acos(-1.0) / creal(wavenumbers[i]),
               100 * powers[i]);
        sum += powers[i];
    }
    return sum;
}

static void write_files(nlpml_problem *problem, const double complex *total, int64_t nodes, const char *name) {
    double *damage = allocate(nodes, sizeof *damage);
    double complex *fields = allocate(2 * nodes, sizeof *fields);
    check(problem, nlpml_get_damage(problem, damage, nodes));
    for (int64_t i = 0; i < nodes; i++) {
        fields[i] = total[i];
        fields[nodes + i] = damage[i];
    }
    char path[1024];
    snprintf(path, sizeof path, "%s.vti", name);
    check(problem, nlpml_write_vti_fields(problem, path, "total, damage", (double *)fields, nodes, 2));
    snprintf(path, sizeof path, "%s.png", name);
    check(problem, nlpml_write_png(problem, path, (const double *)total, nodes, NLPML_PART_REAL));
    free(damage);
    free(fields);
}

int main(int argc, char **argv) {
    nlpml_problem *problem = create_plate(coarsening(argc, argv));
    const int64_t nodes = (int64_t)info(problem, "nodes");
    double complex *total = allocate(nodes, sizeof *total);
    check(problem, nlpml_solve_mode(problem, 0, NLPML_END_LOWER, 0, (double *)total, nodes));
    print_warnings(problem);
    const double reflected = print_outgoing(problem, NLPML_END_LOWER, "  reflected");
    const double transmitted = print_outgoing(problem, NLPML_END_UPPER, "transmitted");
    write_files(problem, total, nodes, argc > 1 ? argv[1] : "notch");
    free(total);
    nlpml_destroy(&problem);
    return fabs(reflected + transmitted - 1) < 1e-5 ? EXIT_SUCCESS : EXIT_FAILURE;
}
