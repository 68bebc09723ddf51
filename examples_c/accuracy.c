#include <complex.h>
#include <nlpml.h>
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    const double lower[2] = {-1, -1}, upper[2] = {1, 1}, disk[3] = {0, 0, 0.5}, wave[3] = {NLPML_BRANCH_P, 1, 0};
    double nodes = 0, error = 0, section = 0;
    int32_t hole;
    nlpml_problem *problem;
    int failed = nlpml_create(2, &problem) || nlpml_set_extent(problem, lower, upper, 0) ||
                 nlpml_set_option(problem, "accuracy", 1e-3) ||
                 nlpml_set_kernel(problem, NLPML_KERNEL_LOCAL, NULL, 0) || nlpml_set_wavenumber(problem, 4, 0) ||
                 nlpml_add_material(problem, &hole) || nlpml_set_material(problem, hole, "stiffness", 0, 0) ||
                 nlpml_add_shape(problem, NLPML_SHAPE_BALL, disk, 3, hole) ||
                 nlpml_find_field(problem, NLPML_EXCITATION_PLANE_WAVE, wave, 3) ||
                 nlpml_get_info(problem, "nodes", &nodes) || nlpml_get_info(problem, "error_estimate", &error);

    double *total = failed ? NULL : malloc((size_t)nodes * sizeof(double complex));
    failed = failed || nlpml_get_field(problem, total, (int64_t)nodes) ||
             nlpml_scattered_power(problem, NULL, total, (int64_t)nodes, &section);
    if (failed)
        fprintf(stderr, "%s\n", nlpml_message(problem));
    else
        printf("The cross section is %.3f, from %.0f nodes with an error of %.0e.\n", section, nodes, error);
    free(total);
    nlpml_destroy(&problem);
    return failed;
}
