#include <complex.h>
#include <math.h>
#include <nlpml.h>
#include <stdio.h>

int main(void) {
    static double complex u[97][129]; /* The first axis runs fastest. */
    const double lower[2] = {-1.0, -0.75}, h = 1.0 / 64, delta = 0.1;
    const int64_t shape[2] = {129, 97};
    for (int j = 0; j < 97; j++)
        for (int i = 0; i < 129; i++) u[j][i] = exp(-100 * (pow(lower[0] + i * h - 0.3, 2) + pow(lower[1] + j * h, 2)));

    nlpml_problem *problem;
    const int failed = nlpml_create(2, &problem) || nlpml_set_grid(problem, lower, shape, h) ||
                       nlpml_set_kernel(problem, NLPML_KERNEL_CONSTANT, &delta, 1) ||
                       nlpml_set_wavenumber(problem, 10.0, 0.0) ||
                       nlpml_solve(problem, (double *)u, (double *)u, 129 * 97, 1);
    if (failed)
        fprintf(stderr, "%s\n", nlpml_message(problem));
    else
        printf("|u| at the source: %.5f\n", cabs(u[48][83]));
    nlpml_destroy(&problem);
    return failed;
}
