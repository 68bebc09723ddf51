/* Times one feature on a grid with so many rows. Usage: features NAME ROWS
 * It prints the best of five times, and the modulus of the result's first value, or of a trace's last. It
 * alone of the languages also prints its memory. */
#include <complex.h>
#include <math.h>
#include <nlpml.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { WAVENUMBERS = 100, SAMPLES = 300 };
static const char *feature;
static nlpml_problem *p;

static int is(const char *names) { return strstr(names, feature) != NULL; }

static void check(int32_t status) {
    if (status == NLPML_OK) return;
    fprintf(stderr, "%s\n", nlpml_message(p));
    exit(1);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

static void create(int rows) {
    const double h = 4.0 / rows, delta = 3.01 * h;
    const int chooses = is("refinement");
    int32_t material;
    check(nlpml_create(2, &p));
    check(nlpml_set_extent(p, (double[]){0, 0}, (double[]){6, 4}, chooses ? 0 : h));
    check(nlpml_set_kernel(p, chooses ? NLPML_KERNEL_LOCAL : NLPML_KERNEL_CONSTANT, &delta, !chooses));
    check(nlpml_set_option(p, "accuracy", chooses ? 200.0 / (rows * rows) : INFINITY));
    check(nlpml_set_wavenumber(p, 3, 0));
    if (!is("solves receivers modes files")) {
        const int is_void = is("shapes refinement pulses");
        check(nlpml_add_material(p, &material));
        check(nlpml_set_material(p, material, is_void ? "stiffness" : "medium", is_void ? 0 : 4, 0));
        check(nlpml_add_shape(p, NLPML_SHAPE_BALL, (double[]){4.2, 2.1, 0.8}, 3, material));
    }
    for (int face = 0; face < 4 && is("modes pulses bands"); face++) {
        const int32_t of_plate = face < 2 ? NLPML_SIDE_CONTINUED : NLPML_SIDE_FREE;
        check(nlpml_set_side(p, face / 2, face % 2, is("bands") ? NLPML_SIDE_PERIODIC : of_plate));
    }
    check(nlpml_add_source(p, NLPML_SOURCE_GAUSSIAN, (double[]){1.4, 1.8, 0.25}, 3, (double[]){1, 0}, 1));
}

/* It returns the seconds. */
static double run(int rows, double *figure) {
    int64_t nodes = rows * rows * 3 / 2, count = is("far_fields") ? 360 : rows * rows / 10, found;
    double *points = malloc(2 * count * sizeof(double)), k[WAVENUMBERS], signal[SAMPLES], nodes_chosen;
    for (int i = 0; i < count; i++) points[2 * i] = 2 + cos(i), points[2 * i + 1] = 2 + sin(i);
    for (int i = 0; i < WAVENUMBERS; i++) k[i] = 1 + 0.02 * i;
    for (int i = 0; i < SAMPLES; i++) signal[i] = exp(-pow(0.05 * i - 4, 2)) * sin(0.15 * i);
    double start = now();
    create(rows);
    if (is("refinement")) {
        check(nlpml_find_field(p, NLPML_EXCITATION_SOURCES, NULL, 0));
        check(nlpml_get_info(p, "nodes", &nodes_chosen));
        nodes = (int64_t)nodes_chosen;
    }
    const size_t bytes = (nodes + SAMPLES) * sizeof(double complex);
    double *f = malloc(bytes), *u = malloc(bytes), *result = malloc(bytes);
    if (is("solves shapes far_fields receivers gradients files")) {
        check(nlpml_get_source(p, f, nodes));
        check(nlpml_solve(p, f, u, nodes, 1));
    }
    if (is("far_fields receivers gradients files")) start = now();
    if (is("refinement")) check(nlpml_get_field(p, u, nodes));
    if (is("far_fields")) check(nlpml_far_field(p, f, u, nodes, points, result, count));
    if (is("receivers")) check(nlpml_interpolate(p, u, nodes, points, result, count));
    if (is("modes")) check(nlpml_get_guide_modes(p, 0, NLPML_END_LOWER, result, NULL, NULL, 100, &found));
    if (is("bands")) check(nlpml_bands(p, (double[]){0.1, 0, 0.5, 0}, 2, 1, 3, result, 4));
    if (is("sweeps")) check(nlpml_sweep(p, NULL, 0, points, 1, k, WAVENUMBERS, 1e-3, result));
    if (is("resonances")) check(nlpml_resonances(p, 1, 3, 2, result, 100, &found));
    if (is("pulses")) check(nlpml_pulse(p, NULL, 0, signal, SAMPLES, 0.05, points, 1, result));
    if (is("gradients")) check(nlpml_gradient(p, u, u, nodes, 1, result, NULL));
    if (is("files")) check(nlpml_write_vti(p, "features.vti", "u", u, nodes));
    const double seconds = now() - start, *first = is("solves shapes refinement files") ? u : result;
    *figure = is("pulses") ? fabs(result[SAMPLES - 1]) : hypot(first[0], first[1]);
    nlpml_destroy(&p);
    free(points), free(f), free(u), free(result);
    return seconds;
}

/* The most kilobytes that the process has held. */
static long peak_memory(void) {
    FILE *status = fopen("/proc/self/status", "r");
    char line[256];
    long kilobytes = 0;
    while (status && fgets(line, sizeof line, status)) sscanf(line, "VmHWM: %ld", &kilobytes);
    if (status) fclose(status);
    return kilobytes;
}

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    feature = argv[1];
    double best = INFINITY, figure;
    for (int repeat = 0; repeat < 5; repeat++) best = fmin(best, run(atoi(argv[2]), &figure));
    printf("%g %.12g %ld\n", best, figure, peak_memory());
}
