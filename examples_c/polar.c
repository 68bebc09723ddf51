/* The paper's method, with a polar layer. Usage: polar [picture.png [coarsening]] */
#include <math.h>
#include <stddef.h>

#include "example.h"

int main(int argc, char **argv) {
    const int coarse = coarsening(argc, argv);
    const double lower[2] = {-1.0, -1.0}, h = coarse / 24.0, c = 0.004, k = 6.0;
    const int64_t shape[2] = {48 / coarse + 1, 48 / coarse + 1};
    nlpml_problem *problem;
    check(NULL, nlpml_create(2, &problem));
    accept_coarse(problem, coarse);
    check(problem, nlpml_set_grid(problem, lower, shape, h));
    check(problem, nlpml_set_kernel(problem, NLPML_KERNEL_EXPONENTIAL, &c, 1));
    check(problem, nlpml_set_wavenumber(problem, k, 0.0));
    check(problem, nlpml_set_stretching(problem, NLPML_STRETCHING_POLAR, 0.6, 30.0, 30.0, 2.0));

    /* Only the disk inside the grid is physical. */
    const experiment setup = {.b = 6.0,
                              .centre = {-0.2, 0.1},
                              .map = {{1.0, 0.0}, {0.0, 1.0}},
                              .radius = 1.0,
                              .limit = 0.012 * pow(coarse, 2.5)};
    const exact_field exact = exact_prepare(2, exponential_symbol, c, k, setup.b);
    return solve_and_compare(problem, &setup, &exact, argc > 1 ? argv[1] : NULL);
}
