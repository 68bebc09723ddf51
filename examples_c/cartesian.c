/* The paper's method, with a Cartesian layer. Usage: cartesian [picture.png [coarsening]] */
#include <math.h>
#include <stddef.h>

#include "example.h"

int main(int argc, char **argv) {
    const int coarse = coarsening(argc, argv);
    const double lower[2] = {-1.0, -0.75}, h = coarse / 64.0, delta = 0.015, k = 12.0;
    const int64_t shape[2] = {128 / coarse + 1, 96 / coarse + 1};
    nlpml_problem *problem;
    check(NULL, nlpml_create(2, &problem));
    accept_coarse(problem, coarse);
    check(problem, nlpml_set_grid(problem, lower, shape, h));
    check(problem, nlpml_set_kernel(problem, NLPML_KERNEL_GAUSSIAN, &delta, 1));
    check(problem, nlpml_set_wavenumber(problem, k, 0.0));
    check(problem, nlpml_set_stretching(problem, NLPML_STRETCHING_CARTESIAN, 0.5, 45.0, 30.0, 2.0));

    const experiment setup = {.b = 10.0,
                              .centre = {0.3, 0.15},
                              .map = {{1.0, 0.0}, {0.0, 1.0}},
                              .radius = INFINITY,
                              .limit = 0.008 * pow(coarse, 2.5)};
    const exact_field exact = exact_prepare(2, gaussian_symbol, delta, k, setup.b);
    return solve_and_compare(problem, &setup, &exact, argc > 1 ? argv[1] : NULL);
}
