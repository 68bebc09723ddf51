/* An anisotropic kernel g(|B (x - y)|) det B from a callback. Usage: callback [picture.png [coarsening]] */
#include <math.h>
#include <stddef.h>

#include "example.h"

static const double delta = 0.03, pi = 3.141592653589793;

static int32_t anisotropic_gaussian(int64_t count, const double *x, const double *y, const double *r, double *gamma,
                                    void *user) {
    const experiment *setup = user;
    const double(*map)[2] = setup->map;
    const double height = 4.0 / (pi * pow(delta, 4)) * (map[0][0] * map[1][1] - map[0][1] * map[1][0]);
    const double complex *from = (const double complex *)x, *to = (const double complex *)y;
    (void)r;
    for (int64_t i = 0; i < count; i++) {
        /* The PML method's points are complex in its layer, so the square must not become a squared modulus. */
        const double complex dx = from[2 * i] - to[2 * i], dy = from[2 * i + 1] - to[2 * i + 1];
        const double complex p = map[0][0] * dx + map[0][1] * dy, q = map[1][0] * dx + map[1][1] * dy;
        ((double complex *)gamma)[i] = height * cexp(-(p * p + q * q) / (delta * delta));
    }
    return 0;
}

int main(int argc, char **argv) {
    const int coarse = coarsening(argc, argv);
    experiment setup = {
        .b = 6.0, .centre = {0.1}, .map = {{1.2, 0.3}, {-0.1, 0.85}}, .radius = INFINITY, .limit = 1e-5};
    const double lower[2] = {-0.75, -0.75}, h = coarse / 24.0, k = 12.0;
    const int64_t shape[2] = {36 / coarse + 1, 36 / coarse + 1};
    nlpml_problem *problem;
    check(NULL, nlpml_create(2, &problem));
    check(problem, nlpml_set_grid(problem, lower, shape, h));
    check(problem, nlpml_set_kernel_callback(problem, anisotropic_gaussian, &setup, 5.5 * delta, 0.0, 0.0,
                                             NLPML_FLAG_THREAD_SAFE));
    check(problem, nlpml_set_wavenumber(problem, k, 0.0));
    check(problem, nlpml_set_method(problem, NLPML_METHOD_AUTO));

    /* In the coordinates B x this is the radial problem. */
    const exact_field exact = exact_prepare(2, gaussian_symbol, delta, k, setup.b);
    return solve_and_compare(problem, &setup, &exact, argc > 1 ? argv[1] : NULL);
}
