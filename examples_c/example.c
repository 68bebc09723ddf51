#include "example.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

void check(nlpml_problem *problem, int32_t status) {
    if (status != NLPML_OK) {
        fprintf(stderr, "nlpml: %s\n", nlpml_message(problem));
        exit(EXIT_FAILURE);
    }
}

double info(nlpml_problem *problem, const char *name) {
    double value;
    check(problem, nlpml_get_info(problem, name, &value));
    return value;
}

void print_warnings(nlpml_problem *problem) {
    for (int64_t i = 0; i < (int64_t)info(problem, "warnings"); i++) {
        char text[512];
        int32_t kind;
        check(problem, nlpml_get_warning(problem, i, &kind, text, sizeof text));
        printf("warning: %s\n", text);
    }
}

void *allocate(int64_t count, int64_t size) {
    void *memory = calloc((size_t)count, (size_t)size);
    if (!memory) {
        perror("calloc");
        exit(EXIT_FAILURE);
    }
    return memory;
}

int coarsening(int argc, char **argv) { return argc > 2 && atoi(argv[2]) > 1 ? atoi(argv[2]) : 1; }

void accept_coarse(nlpml_problem *problem, int coarse) {
    if (coarse > 1) check(problem, nlpml_set_option(problem, "accuracy", INFINITY));
}

static double distance(const experiment *setup, int dim, const double *x) {
    const double dx = x[0] - setup->centre[0], dy = dim > 1 ? x[1] - setup->centre[1] : 0.0;
    return hypot(setup->map[0][0] * dx + setup->map[0][1] * dy, setup->map[1][0] * dx + setup->map[1][1] * dy);
}

int solve_and_compare(nlpml_problem *problem, const experiment *setup, const exact_field *exact, const char *picture) {
    const int dim = exact->dim;
    const int64_t nodes = (int64_t)info(problem, "nodes"), all = (int64_t)info(problem, "extended_nodes");
    double *x = allocate(nodes * dim, sizeof *x);
    double complex *field = allocate(nodes, sizeof *field), *extended = allocate(all, sizeof *extended);
    check(problem, nlpml_get_nodes(problem, x, nodes));
    for (int64_t i = 0; i < nodes; i++) field[i] = exp(-pow(setup->b * distance(setup, dim, x + i * dim), 2));

    /* nlpml_solve would do for the grid alone. The extended box also shows the PML method's layer. */
    check(problem, nlpml_extend(problem, (double *)field, nodes, (double *)extended, all));
    check(problem, nlpml_solve_extended(problem, (double *)extended, (double *)extended, all, 1));
    check(problem, nlpml_restrict(problem, (double *)extended, all, (double *)field, nodes));
    print_warnings(problem);

    double error = 0.0, size = 0.0;
    for (int64_t i = 0; i < nodes; i++) {
        if (hypot(x[i * dim], dim > 1 ? x[i * dim + 1] : 0.0) > setup->radius) continue;
        const double complex expected = exact_at(exact, distance(setup, dim, x + i * dim));
        error += pow(cabs(field[i] - expected), 2);
        size += pow(cabs(expected), 2);
    }
    error = sqrt(error / size);
    printf("%.0f unknowns, relative error against the exact solution %.2e\n", info(problem, "unknowns"), error);
    if (info(problem, "method") != NLPML_METHOD_PML) printf("its estimate is %.2e\n", info(problem, "error_estimate"));
    if (picture) {
        check(problem, nlpml_write_png(problem, picture, (double *)extended, all, NLPML_PART_REAL));
        printf("wrote %s\n", picture);
    }
    free(x);
    free(field);
    free(extended);
    nlpml_destroy(&problem);
    return error < setup->limit ? EXIT_SUCCESS : EXIT_FAILURE;
}

int32_t draw_progress(int32_t stage, double fraction, void *user) {
    static const char *names[] = {"", "assembling", "factoring", "solving"};
    (void)user;
    if (isatty(STDOUT_FILENO)) {
        printf("\r%-10s [%-30.*s]%s", names[stage], (int)(30 * fraction), "##############################",
               fraction < 1 ? "" : "\n");
        fflush(stdout);
    }
    return 0;
}

int scatter_and_check(nlpml_problem *problem, const double *direction, int64_t nodes, const char *name) {
    double complex *incident = allocate(nodes, sizeof *incident), *u = allocate(nodes, sizeof *u), forward;
    double power;
    char path[1024];
    check(problem, nlpml_plane_wave(problem, direction, (double *)incident, nodes));
    check(problem, nlpml_solve_scattered(problem, (double *)incident, (double *)u, nodes, 1));
    print_warnings(problem);
    for (int64_t i = 0; i < nodes; i++) u[i] += incident[i];
    check(problem, nlpml_scattered_power(problem, NULL, (double *)u, nodes, &power));
    check(problem, nlpml_far_field(problem, NULL, (double *)u, nodes, direction, (double *)&forward, 1));
    snprintf(path, sizeof path, "%s.png", name);
    check(problem, nlpml_write_png(problem, path, (double *)u, nodes, NLPML_PART_REAL));
    snprintf(path, sizeof path, "%s.vti", name);
    check(problem, nlpml_write_vti(problem, path, "total", (double *)u, nodes));

    /* What is scattered is missing from the wave that goes on. */
    const double pi = acos(-1.0), xi = info(problem, "wavenumber_re");
    const double missing = info(problem, "dim") == 2 ? -sqrt(8 * pi / xi) * creal(cexp(I * pi / 4) * forward)
                                                     : 4 * pi / xi * cimag(forward);
    printf("%.0f unknowns, %.0f iterations, cross section %.4f, by the optical theorem %.4f\n",
           info(problem, "unknowns"), info(problem, "iterations"), power, missing);
    free(incident);
    free(u);
    nlpml_destroy(&problem);
    return fabs(power / missing - 1) < 0.02 ? EXIT_SUCCESS : EXIT_FAILURE;
}
