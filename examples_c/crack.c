/* A plane wave on a cracked peridynamic plate, with a progress bar. It writes crack.png and crack.vti. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "example.h"

int main(int argc, char **argv) {
    const int coarse = coarsening(argc, argv);
    const double lower[2] = {-1.5, -1.0}, h = coarse / 128.0, delta = 3.015 * h, direction[2] = {1.0, 0.0};
    const double crack[3][2][2] = {
        {{-0.5, -0.5}, {-0.3, -0.1}}, {{-0.3, -0.1}, {-0.35, 0.2}}, {{-0.35, 0.2}, {-0.1, 0.5}}};
    const int64_t shape[2] = {384 / coarse + 1, 256 / coarse + 1}, nodes = shape[0] * shape[1];
    nlpml_problem *problem;
    check(NULL, nlpml_create(2, &problem));
    accept_coarse(problem, coarse);
    check(problem, nlpml_set_grid(problem, lower, shape, h));
    check(problem, nlpml_set_kernel(problem, NLPML_KERNEL_CONSTANT, &delta, 1));
    check(problem, nlpml_set_wavenumber(problem, 16.0 / coarse, 0.0));
    check(problem, nlpml_set_method(problem, NLPML_METHOD_AUTO));
    check(problem, nlpml_set_cracks(problem, &crack[0][0][0], 3));
    check(problem, nlpml_set_progress(problem, draw_progress, NULL));
    return scatter_and_check(problem, direction, nodes, argc > 1 ? argv[1] : "crack");
}
