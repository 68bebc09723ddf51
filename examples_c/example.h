/* What the examples share: error handling, a Gaussian source, and the check against the exact field. */
#ifndef EXAMPLE_H
#define EXAMPLE_H

#include <nlpml.h>

#include "exact.h"

/* Prints the library's message and exits unless the status is NLPML_OK. */
void check(nlpml_problem *problem, int32_t status);
double info(nlpml_problem *problem, const char *name);
void print_warnings(nlpml_problem *problem);
void *allocate(int64_t count, int64_t size);

/* The second argument multiplies the grid spacing, for slow runs under valgrind. It is 1 if absent. */
int coarsening(int argc, char **argv);
/* A coarsened run is not meant to be accurate. */
void accept_coarse(nlpml_problem *problem, int coarse);

typedef struct {
    /* The source is exp(-(b |map (x - centre)|)^2). */
    double b, centre[2], map[2][2];
    /* The error is measured this near to the origin, and must stay below the limit. */
    double radius, limit;
} experiment;

/* Solves, prints the error, draws the field if picture is not null, and destroys the problem. Returns an exit code. */
int solve_and_compare(nlpml_problem *problem, const experiment *setup, const exact_field *exact, const char *picture);

/* A progress callback that draws a bar, if the output is a terminal. */
int32_t draw_progress(int32_t stage, double fraction, void *user);

/* Scatters a plane wave, checks the optical theorem, writes NAME.png and NAME.vti, and destroys the problem. */
int scatter_and_check(nlpml_problem *problem, const double *direction, int64_t nodes, const char *name);

#endif
