/* A wave on a line, with the exponential kernel. Usage: line [picture.png [coarsening]] */
#include <math.h>
#include <stddef.h>

#include "example.h"

int main(int argc, char **argv) {
    const int coarse = coarsening(argc, argv);
    const double lower = -1.0, h = coarse / 128.0, c = 0.02, k = 10.0;
    const int64_t shape = 256 / coarse + 1;
    nlpml_problem *problem;
    check(NULL, nlpml_create(1, &problem));
    check(problem, nlpml_set_grid(problem, &lower, &shape, h));
    check(problem, nlpml_set_kernel(problem, NLPML_KERNEL_EXPONENTIAL, &c, 1));
    check(problem, nlpml_set_wavenumber(problem, k, 0.0));
    check(problem, nlpml_set_method(problem, NLPML_METHOD_AUTO));

    const experiment setup = {.b = 8.0, .centre = {0.2}, .map = {{1.0}}, .radius = INFINITY, .limit = 1e-5};
    const exact_field exact = exact_prepare(1, exponential_symbol, c, k, setup.b);
    return solve_and_compare(problem, &setup, &exact, argc > 1 ? argv[1] : NULL);
}
