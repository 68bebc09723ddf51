/* Writes the fields that every binding must reproduce: the small lopsided problem with its built-in kernel, and with
 * a sheared one. Each line has a node's two indices, from 1, and the parts of both fields. */
#include "expect.h"

static int32_t sheared(int64_t count, const double *x, const double *y, const double *r, double *gamma, void *user) {
    const double complex *from = (const double complex *)x, *to = (const double complex *)y;
    (void)r, (void)user;
    for (int64_t i = 0; i < count; i++) {
        const double complex dx = from[2 * i] - to[2 * i], dy = from[2 * i + 1] - to[2 * i + 1];
        ((double complex *)gamma)[i] = 8e5 * cexp(-625.0 * (dx * dx + 0.4 * dx * dy + 1.7 * dy * dy));
    }
    return 0;
}

int main(void) {
    double complex u[SMALL_NODES], v[SMALL_NODES];
    nlpml_problem *problem = create_small();
    OK(problem, solve_small(problem, u));
    OK(problem, nlpml_set_kernel_callback(problem, sheared, NULL, 0.19, 0.0, 0.0, 0));
    OK(problem, solve_small(problem, v));
    nlpml_destroy(&problem);
    FILE *file = fopen("reference.txt", "w");
    EXPECT(file && difference(u, v, SMALL_NODES) > 0.05);
    for (int i = 0; i < SMALL_NODES; i++) {
        fprintf(file, "%d %d %.17g %.17g %.17g %.17g\n", i % SMALL_X + 1, i / SMALL_X + 1, creal(u[i]), cimag(u[i]),
                creal(v[i]), cimag(v[i]));
    }
    return fclose(file);
}
