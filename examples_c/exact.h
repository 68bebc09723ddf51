/* The exact outgoing field of a Gaussian source, for the examples to check themselves against. */
#ifndef EXACT_H
#define EXACT_H

#include <complex.h>

/* A radial kernel's symbol mu(xi), which must increase. */
typedef double (*symbol_fn)(double xi, int dim, double parameter);

double exponential_symbol(double xi, int dim, double c);
double gaussian_symbol(double xi, int dim, double delta);

enum { EXACT_NODES = 321 };

typedef struct {
    int dim;
    double xi[EXACT_NODES];
    double complex weight[EXACT_NODES];
} exact_field;

/* For the source exp(-(b r)^2) in 1D or 2D and a real k with one travelling wave. Good up to r = 20 / b. */
exact_field exact_prepare(int dim, symbol_fn symbol, double parameter, double k, double b);
double complex exact_at(const exact_field *field, double r);

#endif
