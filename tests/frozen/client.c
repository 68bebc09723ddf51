/* A program written against the first release. Neither it nor the header beside it is ever edited.
 * It is built against that header and run with today's library, and also compiled against today's header, where the
 * old declarations and constants must still agree. */
#ifdef WITH_CURRENT_HEADER
#include "../../include/nlpml.h"
#undef NLPML_H
#endif
#include <math.h>

#include "nlpml.h"

static int32_t step(int64_t count, const double *r, double *gamma, void *user) {
    for (int64_t i = 0; i < count; i++) gamma[i] = r[i] <= 0.25 ? *(double *)user : 0.0;
    return 0;
}

int main(void) {
    static double u[2 * 513];
    const double lower = -1.0, b = 6.283185307179586;
    const int64_t shape = 513;
    double height = 192.0, waves = 0.0;
    nlpml_problem *problem;
    for (int i = 0; i < 513; i++) u[2 * i] = 3.544907701811032 * exp(-pow(b * (lower + i / 256.0), 2));
    const int failed = nlpml_create(1, &problem) || nlpml_set_grid(problem, &lower, &shape, 1.0 / 256.0) ||
                       nlpml_set_kernel_profile(problem, step, &height, 0.25, 0.0, 0) ||
                       nlpml_set_wavenumber(problem, b, 0.0) || nlpml_set_option(problem, "tolerance", 1e-9) ||
                       nlpml_set_stretching_auto(problem, NLPML_STRETCHING_CARTESIAN, 1e-6) ||
                       nlpml_solve(problem, u, u, 513, 1) || nlpml_get_info(problem, "waves", &waves) ||
                       nlpml_set_method(problem, 99) != NLPML_ERROR_ARGUMENT;
    nlpml_destroy(&problem);
    /* The exact field at x = 1, from tests/data/exact.csv. */
    return failed || waves != 1.0 || !(hypot(u[1024] - (-3.35134273490e-02), u[1025] - (6.68251690820e-02)) < 5e-5);
}
