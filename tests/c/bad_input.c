/* Bad input gets a status and a message that names the cause, and leaves the handle as it was. */
#include "process.h"

#define BAD(call, word) FAILS(p, call, NLPML_ERROR_ARGUMENT, word)

static double complex expected[SMALL_NODES], u[SMALL_NODES], f[SMALL_NODES];

static void expect_unharmed(nlpml_problem *p) {
    OK(p, solve_small(p, u));
    EXPECT(difference(u, expected, SMALL_NODES) < 1e-12);
}

static void without_a_handle(void) {
    nlpml_problem *p = NULL;
    char text[8];
    BAD(nlpml_create(0, &p), "dim");
    BAD(nlpml_create(-1, &p), "dim");
    BAD(nlpml_create(4, &p), "dim");
    BAD(nlpml_create(2, NULL), "null");
    BAD(nlpml_assemble(NULL), "null");
    EXPECT(nlpml_copy_message(NULL, text, sizeof text) == NLPML_OK && strlen(text) == sizeof text - 1);
    EXPECT(nlpml_copy_message(NULL, NULL, 8) == NLPML_ERROR_ARGUMENT);
    nlpml_destroy(NULL);
    nlpml_destroy(&p);
    OK(NULL, nlpml_create(2, &p));
    FAILS(p, nlpml_assemble(p), NLPML_ERROR_INCOMPLETE, "grid");
    OK(p, nlpml_set_grid(p, SMALL_LOWER, SMALL_SHAPE, SMALL_H));
    FAILS(p, nlpml_assemble(p), NLPML_ERROR_INCOMPLETE, "kernel");
    OK(p, nlpml_set_kernel(p, NLPML_KERNEL_GAUSSIAN, &(double){0.1}, 1));
    FAILS(p, nlpml_assemble(p), NLPML_ERROR_INCOMPLETE, "wavenumber");
    nlpml_destroy(&p);
    EXPECT(p == NULL);
}

static void setters(nlpml_problem *p) {
    const double one[3] = {1.0, 1.0, 1.0};
    BAD(nlpml_set_grid(p, NULL, SMALL_SHAPE, 0.1), "lower");
    BAD(nlpml_set_grid(p, SMALL_LOWER, NULL, 0.1), "shape");
    BAD(nlpml_set_grid(p, (double[]){0.0, NAN}, SMALL_SHAPE, 0.1), "NaN");
    BAD(nlpml_set_grid(p, SMALL_LOWER, (int64_t[]){5, -3}, 0.1), "-3");
    BAD(nlpml_set_grid(p, SMALL_LOWER, (int64_t[]){5, 1}, 0.1), "at least 2");
    BAD(nlpml_set_grid(p, SMALL_LOWER, (int64_t[]){INT64_MAX, INT64_MAX}, 0.1), "overflow");
    BAD(nlpml_set_grid(p, SMALL_LOWER, SMALL_SHAPE, 0.0), "spacing");
    BAD(nlpml_set_grid(p, SMALL_LOWER, SMALL_SHAPE, INFINITY), "spacing");
    BAD(nlpml_set_wavenumber(p, 0.0, 0.0), "Re k");
    BAD(nlpml_set_wavenumber(p, NAN, 0.0), "NaN");
    BAD(nlpml_set_wavenumber(p, 1.0, -0.1), "Im k");
    BAD(nlpml_set_kernel(p, 99, one, 1), "99");
    BAD(nlpml_set_kernel(p, NLPML_KERNEL_GAUSSIAN, one, 2), "count");
    BAD(nlpml_set_kernel(p, NLPML_KERNEL_GAUSSIAN, NULL, 1), "null");
    BAD(nlpml_set_kernel(p, NLPML_KERNEL_EXPONENTIAL, &(double){-1.0}, 1), "positive");
    BAD(nlpml_set_kernel(p, NLPML_KERNEL_FRACTIONAL, one, 1), "order s");
    BAD(nlpml_set_kernel(p, NLPML_KERNEL_TEMPERED, (double[]){0.0, 1.0}, 2), "order s");
    BAD(nlpml_set_kernel_callback(p, NULL, NULL, 1.0, 0.0, 0.0, 0), "null");
    BAD(nlpml_set_kernel_callback(p, small_kernel, NULL, NAN, 0.0, 0.0, 0), "horizon");
    BAD(nlpml_set_kernel_callback(p, small_kernel, NULL, 1.0, 4.0, 0.0, 0), "singularity");
    BAD(nlpml_set_kernel_callback(p, small_kernel, NULL, INFINITY, 0.0, 2.0, 0), "decay");
    BAD(nlpml_set_kernel_callback(p, small_kernel, NULL, 1.0, 0.0, 0.0, 4), "flag");
    BAD(nlpml_set_stretching(p, 3, 1.0, 1.0, 1.0, 1.0), "kind");
    BAD(nlpml_set_stretching(p, 1, 0.0, 1.0, 1.0, 1.0), "width");
    BAD(nlpml_set_stretching(p, 1, 1.0, 1.0, -1.0, 1.0), "Im z");
    BAD(nlpml_set_stretching(p, 1, 1.0, -1.0, 1.0, 1.0), "Re z");
    BAD(nlpml_set_stretching(p, 1, 1.0, 1.0, 1.0, NAN), "power");
    BAD(nlpml_set_stretching_axes(p, one, NULL, 1.0), "null");
    BAD(nlpml_set_threads(p, -1), "threads");
    BAD(nlpml_set_option(p, "colour", 1.0), "colour");
    BAD(nlpml_set_option(p, "tolerance", NAN), "tolerance");
    BAD(nlpml_set_option(p, NULL, 1.0), "null");
}

static void buffers(nlpml_problem *p) {
    double value, *in = (double *)f, *out = (double *)u;
    int64_t offsets[3], columns[2];
    BAD(nlpml_solve(p, NULL, out, SMALL_NODES, 1), "null");
    BAD(nlpml_solve(p, in, NULL, SMALL_NODES, 1), "null");
    BAD(nlpml_solve(p, in, out, SMALL_NODES - 1, 1), "length");
    BAD(nlpml_solve(p, in, out, SMALL_NODES, 0), "sources");
    BAD(nlpml_solve(p, in, out, SMALL_NODES, INT64_MAX), "overflow");
    BAD(nlpml_solve_extended(p, in, out, SMALL_NODES, 1), "length");
    BAD(nlpml_apply(p, in, out, 3), "length");
    BAD(nlpml_apply_transpose(p, in, out, 3), "length");
    BAD(nlpml_get_nodes(p, out, 3), "length");
    BAD(nlpml_get_info(p, "colour", &value), "colour");
    BAD(nlpml_get_info(p, "unknowns", NULL), "null");
    BAD(nlpml_get_matrix(p, INT64_MAX, 2, offsets, NULL, NULL, 0), "out of range");
    BAD(nlpml_get_matrix(p, 0, 2, offsets, columns, NULL, 2), "capacity");
    BAD(nlpml_get_warning(p, 99, &(int32_t){0}, (char *)out, 64), "99");
    f[7] = INFINITY;
    BAD(nlpml_solve(p, in, in, SMALL_NODES, 1), "f[7]");
    EXPECT(isinf(creal(f[7])));
}

typedef struct {
    enum { STOP, GIVE_NAN, FORGET, REENTER, LOPSIDED, STEP } fault;
    int calls_left;
    nlpml_problem *problem;
} misbehaviour;

static int32_t faulty(int64_t count, const double *x, const double *y, const double *r, double *gamma, void *user) {
    misbehaviour *plan = user;
    const int due = plan->calls_left-- <= 0;
    if (due && plan->fault == FORGET) return 0;
    small_kernel(count, x, y, r, gamma, NULL);
    for (int64_t i = 0; i < count && plan->fault == LOPSIDED; i++) gamma[2 * i] *= 2.0 + tanh(x[4 * i]);
    for (int64_t i = 0; i < count && plan->fault == STEP; i++) gamma[2 * i] = 1.0;
    if (due && plan->fault == GIVE_NAN) gamma[2 * count - 1] = NAN;
    if (due && plan->fault == REENTER) {
        FAILS(plan->problem, nlpml_set_wavenumber(plan->problem, 1.0, 0.0), NLPML_ERROR_BUSY, "busy");
        nlpml_destroy(&plan->problem);
        EXPECT(plan->problem != NULL);
    }
    return due && (plan->fault == STOP || plan->fault == REENTER) ? 42 : 0;
}

static void callbacks(nlpml_problem *p) {
    const char *words[] = {"42", "NaN", "NaN", "42", "symmetric", "horizon"};
    for (int fault = STOP; fault <= STEP; fault++) {
        for (int delay = 0; delay <= 400; delay += 400) {
            misbehaviour plan = {fault, delay, p};
            OK(p, nlpml_set_kernel_callback(p, faulty, &plan, 5.0 * SMALL_DELTA, 0.0, 0.0, 0));
            FAILS(p, solve_small(p, u), fault == STEP ? NLPML_ERROR_REFUSED : NLPML_ERROR_CALLBACK, words[fault]);
        }
    }
}

static void combinations(nlpml_problem *p) {
    OK(p, nlpml_set_stretching(p, NLPML_STRETCHING_CARTESIAN, 0.8, 0.0, 20.0, 1.0));
    FAILS(p, nlpml_assemble(p), NLPML_ERROR_REFUSED, "45 degrees");
    OK(p, nlpml_set_kernel_callback(p, small_kernel, NULL, 5.0 * SMALL_DELTA, 0.0, 0.0, 0));
    EXPECT(nlpml_assemble(p) != NLPML_OK);
    set_small(p);
    OK(p, nlpml_set_stretching(p, NLPML_STRETCHING_CARTESIAN, 1e300, 2.0, 1.0, 1.0));
    FAILS(p, nlpml_assemble(p), NLPML_ERROR_MEMORY, "too large");
    for (int kind = NLPML_STRETCHING_CARTESIAN; kind <= NLPML_STRETCHING_POLAR; kind++) {
        set_small(p);
        OK(p, nlpml_set_stretching(p, kind, 0.8, 25.0, 15.0, 2.0));
        OK(p, nlpml_set_grid(p, SMALL_LOWER, (int64_t[]){1000000, 1000000}, SMALL_H));
        FAILS(p, nlpml_assemble(p), NLPML_ERROR_MEMORY, "too large");
        OK(p, nlpml_set_kernel(p, NLPML_KERNEL_FRACTIONAL, &(double){0.5}, 1));
        FAILS(p, nlpml_assemble(p), NLPML_ERROR_MEMORY, "too large");
    }
#ifdef __linux__
    EXPECT(status_figure("VmHWM:") < 100 * 1024);
#endif
}

static void structures(nlpml_problem *p) {
    static double reals[SMALL_NODES] = {[7] = -1.0};
    const int32_t flags[1] = {0};
    int64_t count;
    BAD(nlpml_set_side(p, 2, NLPML_END_LOWER, NLPML_SIDE_FREE), "axis");
    BAD(nlpml_set_side(p, -1, NLPML_END_LOWER, NLPML_SIDE_FREE), "axis");
    BAD(nlpml_set_side(p, 0, 2, NLPML_SIDE_FREE), "end");
    BAD(nlpml_set_side(p, 0, NLPML_END_LOWER, 99), "99");
    BAD(nlpml_set_bloch(p, NULL), "null");
    BAD(nlpml_set_bloch(p, (double[]){0.0, NAN}), "NaN");
    BAD(nlpml_set_stiffness(p, reals, SMALL_NODES), "negative");
    BAD(nlpml_set_stiffness(p, reals, -1), "-1");
    BAD(nlpml_set_fixed(p, flags, -1), "-1");
    BAD(nlpml_set_kernel_springs(p, NULL, reals, 1), "null");
    BAD(nlpml_set_kernel_springs(p, (int64_t[]){INT64_MIN, 0}, (double[]){1.0}, 1), "cells");
    BAD(nlpml_set_kernel_springs(p, (int64_t[]){1, 0}, (double[]){NAN}, 1), "NaN");
    BAD(nlpml_get_damage(p, NULL, SMALL_NODES), "null");
    BAD(nlpml_get_damage(p, reals, SMALL_NODES - 1), "nodes");
    BAD(nlpml_get_guide_modes(p, 0, NLPML_END_LOWER, NULL, NULL, NULL, 0, NULL), "null");
    BAD(nlpml_get_guide_modes(p, 0, NLPML_END_LOWER, NULL, NULL, NULL, -1, &count), "-1");
    BAD(nlpml_solve_incoming(p, NLPML_END_LOWER, 0, NULL, SMALL_NODES), "null");
    BAD(nlpml_solve_mode(p, 0, NLPML_END_LOWER, -1, (double *)u, SMALL_NODES), "-1");
    BAD(nlpml_power_through(p, (double *)u, SMALL_NODES, 0, 1.0, NULL), "null");
    BAD(nlpml_write_vti_fields(p, "never.vti", "a, b", (double *)u, SMALL_NODES, 1), "names");
    BAD(nlpml_write_vti_fields(p, "never.vti", "a", (double *)u, SMALL_NODES, INT64_MAX), "names");
}

int main(void) {
    without_a_handle();
    nlpml_problem *p = create_small();
    OK(p, solve_small(p, expected));
    setters(p);
    buffers(p);
    structures(p);
    expect_unharmed(p);
    callbacks(p);
    set_small(p);
    combinations(p);
    set_small(p);
    expect_unharmed(p);
    nlpml_destroy(&p);
    return 0;
}
