/* Makes every call for materials, shapes and sources. The other languages must find the field of bodies.txt. */
#include "expect.h"

enum { NODES = 23 * 16 };

static int32_t graded(int64_t count, const double *x, int32_t components, double *values, void *user) {
    (void)components, (void)user;
    for (int64_t i = 0; i < count; i++) ((double complex *)values)[i] = 1.5 + 0.2 * x[2 * i] - 0.1 * x[2 * i + 1];
    return 0;
}

static int32_t bump(int64_t count, const double *x, int32_t components, double *values, void *user) {
    (void)components, (void)user;
    for (int64_t i = 0; i < count; i++)
        ((double complex *)values)[i] = exp(-30 * (pow(x[2 * i] - 0.1, 2) + pow(x[2 * i + 1], 2)));
    return 0;
}

int main(void) {
    const double complex pixels[2][3] = {{1.1, 1.2, 1.3}, {1.4, 1.5, 1.6}}, amplitude = 1 - 2 * I;
    double complex u[NODES], stiffness[NODES], by_medium[NODES], by_media[2], by_stiffnesses[2];
    double lower[2], shares[NODES], by_stiffness[NODES], volumes[NODES];
    int64_t shape[2];
    int32_t materials[2], gone;
    nlpml_problem *p;
    OK(NULL, nlpml_create(2, &p));
    OK(p, nlpml_add_material(p, &materials[0]));
    OK(p, nlpml_add_material(p, &materials[1]));
    OK(p, nlpml_add_material(p, &gone));
    OK(p, nlpml_set_material(p, materials[0], "medium", 2.0, 0.1));
    OK(p, nlpml_set_material_function(p, materials[1], "stiffness", graded, NULL));
    OK(p, nlpml_set_material(p, gone, "fixed", 1.0, 0.0));
    OK(p, nlpml_set_material_image(p, NLPML_MATERIAL_BASE, "medium", (double[]){-0.6, -0.5}, (double[]){0.5, 0.23},
                                   (int32_t[]){3, 2}, (const double *)pixels, 6));
    OK(p, nlpml_add_shape(p, NLPML_SHAPE_BALL, (double[]){-0.2, 0.7, 0.33}, 3, materials[0]));
    OK(p, nlpml_add_shape(p, NLPML_SHAPE_POLYGON, (double[]){-0.3, 0.1, 0.7, 0.2, 0.1, 0.62}, 6, materials[1]));
    OK(p, nlpml_add_shape(p, NLPML_SHAPE_BOX, (double[]){0.0, 0.0, 0.5, 0.5}, 4, gone));
    OK(p, nlpml_remove_material(p, gone));
    OK(p, nlpml_add_source(p, NLPML_SOURCE_POINT, (double[]){0.0, 0.0}, 2, (const double *)&amplitude, 1));
    OK(p, nlpml_clear_sources(p));
    OK(p, nlpml_add_source(p, NLPML_SOURCE_GAUSSIAN, (double[]){0.3, -0.7, 0.15}, 3, (const double *)&amplitude, 1));
    OK(p, nlpml_add_source_function(p, bump, NULL, 1));
    OK(p, nlpml_set_extent(p, (double[]){-1.0, -0.8}, (double[]){1.25, 0.8}, 0.1));
    OK(p, nlpml_set_side(p, 1, NLPML_END_LOWER, NLPML_SIDE_PERIODIC));
    OK(p, nlpml_set_side(p, 1, NLPML_END_UPPER, NLPML_SIDE_PERIODIC));
    OK(p, nlpml_set_kernel(p, NLPML_KERNEL_CONSTANT, &(double){0.23}, 1));
    OK(p, nlpml_set_wavenumber(p, 3.0, 0.0));

    OK(p, nlpml_get_grid(p, lower, shape));
    EXPECT(shape[0] * shape[1] == NODES && fabs(lower[0] + 0.975) < 1e-12);
    OK(p, nlpml_get_source(p, (double *)u, NODES));
    OK(p, nlpml_solve(p, (double *)u, (double *)u, NODES, 1));
    OK(p, nlpml_get_property(p, "stiffness", (double *)stiffness, NODES));
    OK(p, nlpml_get_coverage(p, materials[0], shares, NODES));
    OK(p, nlpml_get_volumes(p, volumes, NODES));
    OK(p, nlpml_gradient(p, (double *)u, (double *)u, NODES, 1, (double *)by_medium, by_stiffness));
    OK(p, nlpml_material_gradient(p, "medium", materials, 2, (double *)by_media));
    OK(p, nlpml_material_gradient(p, "stiffness", materials, 2, (double *)by_stiffnesses));
    FAILS(p, nlpml_add_shape(p, 9, lower, 2, materials[0]), NLPML_ERROR_ARGUMENT, "kind 9");
    FAILS(p, nlpml_set_material(p, gone, "medium", 1.0, 0.0), NLPML_ERROR_ARGUMENT, "does not exist");
    FAILS(p, nlpml_set_material_function(p, materials[0], "medium", NULL, NULL), NLPML_ERROR_ARGUMENT, "null");
    nlpml_destroy(&p);

    FILE *file = fopen("bodies.txt", "w");
    EXPECT(file != NULL);
    for (int i = 0; i < NODES; i++)
        fprintf(file, "%.17g %.17g %.17g %.17g\n", creal(u[i]), cimag(u[i]), creal(stiffness[i]),
                shares[i] + volumes[i]);
    fprintf(file, "%.17g %.17g %.17g %.17g\n", creal(by_media[0]), cimag(by_media[0]), creal(by_stiffnesses[1]),
            lower[0]);
    return fclose(file);
}
