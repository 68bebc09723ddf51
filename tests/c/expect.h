/* Assertions for the C tests. A test prints nothing unless it fails, so ctest can check the library's silence. */
#ifndef EXPECT_H
#define EXPECT_H

#include <complex.h>
#include <math.h>
#include <nlpml.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(condition) expect((condition), __LINE__, #condition, "")
#define OK(problem, call) expect_status((problem), (call), NLPML_OK, "", __LINE__, #call)
/* The call fails with this status, and its message has this word. */
#define FAILS(problem, call, status, word) expect_status((problem), (call), (status), (word), __LINE__, #call)

static inline void expect(int holds, int line, const char *what, const char *detail) {
    if (!holds) {
        fprintf(stderr, "line %d: %s\n  %s\n", line, what, detail);
        exit(EXIT_FAILURE);
    }
}

static inline void expect_status(nlpml_problem *problem, int32_t status, int32_t wanted, const char *word, int line,
                                 const char *what) {
    expect(status == wanted && strstr(nlpml_message(problem), word), line, what, nlpml_message(problem));
}

static inline double read_info(nlpml_problem *problem, const char *name) {
    double value;
    OK(problem, nlpml_get_info(problem, name, &value));
    return value;
}

/* The largest difference, relative to the largest value of b. NaN if any value is. */
static inline double difference(const double complex *a, const double complex *b, int64_t count) {
    double error = 0.0, size = 0.0;
    for (int64_t i = 0; i < count; i++) {
        if (isnan(cabs(a[i] - b[i]))) return NAN;
        error = fmax(error, cabs(a[i] - b[i]));
        size = fmax(size, cabs(b[i]));
    }
    return error / size;
}

/* A small lopsided problem that many tests start from. */
enum { SMALL_X = 21, SMALL_Y = 16, SMALL_NODES = SMALL_X * SMALL_Y };
#define SMALL_LOWER ((const double[]){0.3, -1.0})
#define SMALL_SHAPE ((const int64_t[]){SMALL_X, SMALL_Y})
#define SMALL_H 0.1
#define SMALL_DELTA 0.04
#define SMALL_K 3.0

static inline void set_small(nlpml_problem *problem) {
    OK(problem, nlpml_set_grid(problem, SMALL_LOWER, SMALL_SHAPE, SMALL_H));
    OK(problem, nlpml_set_kernel(problem, NLPML_KERNEL_GAUSSIAN, &(double){SMALL_DELTA}, 1));
    OK(problem, nlpml_set_wavenumber(problem, SMALL_K, 0.0));
    OK(problem, nlpml_set_stretching(problem, NLPML_STRETCHING_CARTESIAN, 0.8, 25.0, 15.0, 2.0));
}

static inline nlpml_problem *create_small(void) {
    nlpml_problem *problem;
    OK(NULL, nlpml_create(2, &problem));
    set_small(problem);
    return problem;
}

static inline void fill_small_source(double complex *f) {
    for (int i = 0; i < SMALL_NODES; i++)
        f[i] = (1.0 + 0.5 * I) * exp(-(pow(i % SMALL_X - 12, 2) + pow(i / SMALL_X - 7, 2)) / 5.0);
}

static inline int32_t solve_small(nlpml_problem *problem, double complex *u) {
    fill_small_source(u);
    return nlpml_solve(problem, (double *)u, (double *)u, SMALL_NODES, 1);
}

/* The small problem's kernel as a callback. */
static inline int32_t small_kernel(int64_t count, const double *x, const double *y, const double *r, double *gamma,
                                   void *user) {
    (void)x, (void)y, (void)user;
    for (int64_t i = 0; i < count; i++) {
        const double complex t = ((const double complex *)r)[i] / SMALL_DELTA;
        ((double complex *)gamma)[i] = 4.0 / (3.141592653589793 * pow(SMALL_DELTA, 4)) * cexp(-t * t);
    }
    return 0;
}

#endif
