/* u(r) is the inverse Fourier transform of f(xi) / (mu(xi) - k^2), on a path below the pole. That is a
 * principal value plus half the residue. */
#define _XOPEN_SOURCE 700
#include "exact.h"

#include <math.h>

double exponential_symbol(double xi, int dim, double c) {
    return 2.0 / ((dim + 1) * c * c) * (1.0 - pow(1.0 + c * c * xi * xi, -0.5 * (dim + 1)));
}

double gaussian_symbol(double xi, int dim, double delta) {
    (void)dim;
    return -4.0 / (delta * delta) * expm1(-0.25 * delta * delta * xi * xi);
}

/* The source's transform, with the measure of the sphere and the factor of the inverse transform. */
static double spectrum(int dim, double b, double xi) {
    const double measure = dim == 1 ? 1.0 / (sqrt(M_PI) * b) : xi / (2.0 * b * b);
    return measure * exp(-xi * xi / (4.0 * b * b));
}

exact_field exact_prepare(int dim, symbol_fn symbol, double parameter, double k, double b) {
    static const double nodes[4] = {0.1834346424956498, 0.5255324099163290, 0.7966664774136267, 0.9602898564975363};
    static const double weights[4] = {0.3626837833783620, 0.3137066458778873, 0.2223810344533745, 0.1012285362903763};
    exact_field field = {.dim = dim};
    double pole = 0.0;
    for (double step = 8.0 * b; step > 1e-17 * b; step /= 2.0) {
        if (symbol(pole + step, dim, parameter) < k * k) pole += step;
    }
    /* The first 8 panels are symmetric about the pole, so their plain sum is the principal value. */
    double low = 0.0;
    for (int panel = 0, n = 0; panel < 40; panel++) {
        const double width = panel < 8 ? pole / 4.0 : 10.0 * b / 32.0;
        for (int i = 0; i < 8; i++, n++) {
            const double xi = low + 0.5 * width * (1.0 + (i < 4 ? -1.0 : 1.0) * nodes[i % 4]);
            field.xi[n] = xi;
            field.weight[n] =
                0.5 * width * weights[i % 4] * spectrum(dim, b, xi) / (symbol(xi, dim, parameter) - k * k);
        }
        low += width;
    }
    const double step = 1e-4 * pole;
    const double slope = (symbol(pole + step, dim, parameter) - symbol(pole - step, dim, parameter)) / (2.0 * step);
    field.xi[EXACT_NODES - 1] = pole;
    field.weight[EXACT_NODES - 1] = I * M_PI * spectrum(dim, b, pole) / slope;
    return field;
}

double complex exact_at(const exact_field *field, double r) {
    double complex sum = 0.0;
    for (int n = 0; n < EXACT_NODES; n++) {
        sum += field->weight[n] * (field->dim == 1 ? cos(field->xi[n] * r) : j0(field->xi[n] * r));
    }
    return sum;
}
