/* Makes every call for solids on a lopsided cracked one. The other languages must find the figures of solids.txt. */
#include "expect.h"

enum { PROBE = 4 + 2 * SMALL_X, LENGTH = 2 * SMALL_NODES };

static nlpml_problem *create_solid(void) {
    nlpml_problem *p;
    OK(NULL, nlpml_create(2, &p));
    OK(p, nlpml_set_grid(p, SMALL_LOWER, SMALL_SHAPE, SMALL_H));
    OK(p, nlpml_set_kernel(p, NLPML_KERNEL_CONSTANT, &(double){0.15}, 1));
    OK(p, nlpml_set_wavenumber(p, 4.0, 0.0));
    OK(p, nlpml_set_elastic(p, 2.0, 1.3));
    OK(p, nlpml_set_option(p, "accuracy", INFINITY));
    OK(p, nlpml_set_cracks(p, (double[]){1.02, -0.33, 1.56, -0.14}, 1));
    return p;
}

static void bad_arguments(nlpml_problem *p, double *field) {
    const double along[] = {1.0, 0.0};
    FAILS(p, nlpml_set_elastic(p, -2.0, 1.0), NLPML_ERROR_ARGUMENT, "not stable");
    FAILS(p, nlpml_solve(p, field, field, LENGTH, 1), NLPML_ERROR_ARGUMENT, "nodes");
    FAILS(p, nlpml_point_force(p, along, NULL, field, SMALL_NODES), NLPML_ERROR_ARGUMENT, "force is a null");
    FAILS(p, nlpml_branch_wave(p, 2, along, NULL, field, SMALL_NODES), NLPML_ERROR_ARGUMENT, "branch is 2");
    FAILS(p, nlpml_cross_sections(p, -1, NULL, field, SMALL_NODES, field), NLPML_ERROR_ARGUMENT, "branch is -1");
    FAILS(p, nlpml_get_rotation(p, field, NULL, SMALL_NODES), NLPML_ERROR_ARGUMENT, "rotation is a null");
    FAILS(p, nlpml_write_vti_arrays(p, "never.vti", "u", field, SMALL_NODES, (int32_t[]){3}, 1), NLPML_ERROR_ARGUMENT,
          "3 components");
}

int main(void) {
    nlpml_problem *p = create_solid();
    FILE *file = fopen("solids.txt", "w");
    EXPECT(file != NULL);
    double complex f[LENGTH], u[LENGTH], values[2][2], root, velocity, symbol, slope;
    int64_t count;

    OK(p, nlpml_get_branch_roots(p, NLPML_BRANCH_S, (double *)&root, (double *)&velocity, 1, &count));
    OK(p, nlpml_get_branch_symbol(p, NLPML_BRANCH_S, (double *)&root, (double *)&symbol, (double *)&slope, 1));
    EXPECT(cabs(symbol - 16.0) < 1e-10);
    OK(p, nlpml_point_force(p, (double[]){0.8, 0.1}, (double[]){0.5, -1.0}, (double *)f, SMALL_NODES));
    OK(p, nlpml_solve(p, (double *)f, (double *)u, SMALL_NODES, 1));
    OK(p, nlpml_interpolate(p, (double *)u, SMALL_NODES, (double[]){0.5, 0.0, 1.9, -0.6}, (double *)values, 2));
    fprintf(file, "%.17g %.17g %.17g %.17g\n", creal(root), creal(slope), creal(values[0][1]), cimag(values[1][0]));

    double complex dilatation[SMALL_NODES], rotation[SMALL_NODES];
    double sections[2];
    OK(p, nlpml_branch_wave(p, NLPML_BRANCH_S, (double[]){0.6, 0.8}, (double[]){1.0, 0.0}, (double *)f, SMALL_NODES));
    OK(p, nlpml_solve_scattered(p, (double *)f, (double *)u, SMALL_NODES, 1));
    for (int i = 0; i < LENGTH; i++) u[i] += f[i];
    OK(p, nlpml_branch_far_field(p, NLPML_BRANCH_P, NULL, (double *)u, SMALL_NODES, (double[]){1.0, 2.0},
                                 (double *)values, 1));
    OK(p, nlpml_cross_sections(p, NLPML_BRANCH_S, NULL, (double *)u, SMALL_NODES, sections));
    OK(p, nlpml_get_dilatation(p, (double *)u, (double *)dilatation, SMALL_NODES));
    OK(p, nlpml_get_rotation(p, (double *)u, (double *)rotation, SMALL_NODES));
    fprintf(file, "%.17g %.17g %.17g %.17g\n", creal(values[0][1]), sections[NLPML_BRANCH_S], creal(dilatation[PROBE]),
            cimag(rotation[PROBE]));

    bad_arguments(p, (double *)u);
    nlpml_destroy(&p);
    return fclose(file);
}
