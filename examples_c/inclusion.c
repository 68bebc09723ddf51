/* A plane wave on a dense ball in 3D. It writes inclusion.png, the middle slice, and inclusion.vti. */
#include <math.h>
#include <stdlib.h>

#include "example.h"

int main(int argc, char **argv) {
    const int coarse = coarsening(argc, argv);
    const double lower[3] = {-1.0, -0.75, -0.75}, h = coarse / 32.0, delta = 2.0 * h, direction[3] = {1.0, 0.0, 0.0};
    const int64_t shape[3] = {80 / coarse + 1, 48 / coarse + 1, 48 / coarse + 1},
                  nodes = shape[0] * shape[1] * shape[2];
    nlpml_problem *problem;
    check(NULL, nlpml_create(3, &problem));
    accept_coarse(problem, coarse);
    check(problem, nlpml_set_grid(problem, lower, shape, h));
    check(problem, nlpml_set_kernel(problem, NLPML_KERNEL_CONSTANT, &delta, 1));
    check(problem, nlpml_set_wavenumber(problem, 6.0 / coarse, 0.0));
    check(problem, nlpml_set_method(problem, NLPML_METHOD_AUTO));
    check(problem, nlpml_set_progress(problem, draw_progress, NULL));

    double(*x)[3] = allocate(nodes, sizeof *x);
    double complex *m = allocate(nodes, sizeof *m);
    check(problem, nlpml_get_nodes(problem, x[0], nodes));
    /* A node on the surface gets the share of its cell that is inside. */
    for (int64_t i = 0; i < nodes; i++)
        m[i] = 1.0 + fmin(1.0, fmax(0.0, 0.5 + (0.5 - hypot(hypot(x[i][0], x[i][1]), x[i][2])) / h));
    check(problem, nlpml_set_medium(problem, (double *)m, nodes));
    free(x);
    free(m);
    return scatter_and_check(problem, direction, nodes, argc > 1 ? argv[1] : "inclusion");
}
