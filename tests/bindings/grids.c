/* Lets the library choose the grids of a notched strip. The other languages must find the figures of grids.txt. */
#include "expect.h"

enum { ROOM = 20000, SAMPLES = 30 };

static const double MODE[] = {0, NLPML_END_LOWER, 0}, POINT[] = {0.9, 0.2}, K[] = {1.5, 2.5}, DT = 0.2;

int main(void) {
    static double complex u[ROOM], rough[ROOM];
    double complex at_point, swept[2];
    double spacings[8], lower[2], signal[SAMPLES], trace[SAMPLES];
    int64_t count, shape[2];
    int32_t air;
    nlpml_problem *p;
    FILE *file = fopen("grids.txt", "w");
    EXPECT(file != NULL);
    OK(NULL, nlpml_create(2, &p));
    OK(p, nlpml_set_extent(p, (double[]){-0.6, 0.0}, (double[]){1.0, 0.7}, 0.0));
    for (int end = 0; end < 2; end++) {
        OK(p, nlpml_set_side(p, 0, end, NLPML_SIDE_CONTINUED));
        OK(p, nlpml_set_side(p, 1, end, NLPML_SIDE_FREE));
    }
    OK(p, nlpml_set_kernel(p, NLPML_KERNEL_LOCAL, NULL, 0));
    OK(p, nlpml_set_wavenumber(p, 2.0, 0.0));
    OK(p, nlpml_add_material(p, &air));
    OK(p, nlpml_set_material(p, air, "stiffness", 0.0, 0.0));
    OK(p, nlpml_add_shape(p, NLPML_SHAPE_BALL, (double[]){0.1, 0.7, 0.3}, 3, air));
    OK(p, nlpml_add_source(p, NLPML_SOURCE_GAUSSIAN, (double[]){-0.3, 0.2, 0.1}, 3, (double[]){1.0, 0.0}, 1));
    FAILS(p, nlpml_get_grid(p, lower, shape), NLPML_ERROR_INCOMPLETE, "yet to choose");
    FAILS(p, nlpml_set_option(p, "accuracy", 0.0), NLPML_ERROR_ARGUMENT, "positive");
    FAILS(p, nlpml_find_field(p, 9, NULL, 0), NLPML_ERROR_ARGUMENT, "9");

    OK(p, nlpml_set_option(p, "accuracy", 5e-3));
    OK(p, nlpml_find_field(p, NLPML_EXCITATION_MODE, MODE, 3));
    OK(p, nlpml_get_grids(p, spacings, 8, &count));
    OK(p, nlpml_get_grid(p, lower, shape));
    const int64_t nodes = shape[0] * shape[1];
    const double h = read_info(p, "spacing");
    EXPECT(nodes <= ROOM && count > 1 && count <= 8 && spacings[count - 1] == h);
    EXPECT(read_info(p, "error_estimate") <= 5e-3);
    OK(p, nlpml_get_field(p, (double *)u, nodes));
    fprintf(file, "%.17g %.17g %.17g\n", read_info(p, "reflectance"), spacings[0], creal(u[0]));

    for (int i = 0; i < SAMPLES; i++) signal[i] = exp(-pow(DT * i - 3, 2));
    OK(p, nlpml_sweep(p, NULL, 0, POINT, 1, K, 2, 1e-3, (double *)swept));
    OK(p, nlpml_pulse(p, NULL, 0, signal, SAMPLES, DT, POINT, 1, trace));
    fprintf(file, "%.17g %.17g\n", creal(swept[1]), trace[25]);

    OK(p, nlpml_set_option(p, "accuracy", 1e-6));
    OK(p, nlpml_set_option(p, "max_unknowns", 3000));
    FAILS(p, nlpml_find_field(p, NLPML_EXCITATION_MODE, MODE, 3), NLPML_ERROR_INACCURATE, "max_unknowns");
    OK(p, nlpml_get_field(p, (double *)rough, (int64_t)read_info(p, "nodes")));
    OK(p, nlpml_use_grid(p, lower, shape, h));
    OK(p, nlpml_interpolate(p, (double *)u, nodes, POINT, (double *)&at_point, 1));
    fprintf(file, "%.17g %.17g\n", creal(rough[0]), creal(at_point));
    nlpml_destroy(&p);
    return fclose(file);
}
