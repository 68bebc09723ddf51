/* A P wave meets a crack in steel and turns partly into S, in SI units. It draws both kinds of wave, in steel_p.png and
 * steel_s.png, and writes steel.vti. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "example.h"

static const double YOUNG = 210e9, POISSON = 0.3, DENSITY = 7850.0, FREQUENCY = 2e6;
static const double WIDTH = 0.024, CRACK[2][2] = {{-0.0024, -0.0032}, {0.0024, 0.0032}};
static const double DIRECTION[2] = {1.0, 0.0};
enum { NODES_A_SIDE = 360 };

static nlpml_problem *create_steel(int coarse) {
    const double mu = YOUNG / (2 * (1 + POISSON)), lambda = 2 * mu * POISSON / (1 - 2 * POISSON);
    const int64_t side = NODES_A_SIDE / coarse;
    const double h = WIDTH / (double)side, delta = 3.015 * h;
    nlpml_problem *problem;
    check(NULL, nlpml_create(2, &problem));
    check(problem, nlpml_set_grid(problem, (double[]){-WIDTH / 2, -WIDTH / 2}, (int64_t[]){side, side}, h));
    check(problem, nlpml_set_kernel(problem, NLPML_KERNEL_CONSTANT, &delta, 1));
    check(problem, nlpml_set_elastic(problem, lambda, mu));
    /* k^2 is the density times the squared angular frequency. */
    check(problem, nlpml_set_wavenumber(problem, 2 * acos(-1.0) * FREQUENCY / coarse * sqrt(DENSITY), 0.0));
    check(problem, nlpml_set_cracks(problem, CRACK[0], 1));
    return problem;
}

/* Prints where the scattered power goes, and returns it over what the wave that goes on has lost. */
static double print_powers(nlpml_problem *problem, const double complex *total, int64_t nodes) {
    double sections[2];
    double complex forward[2];
    check(problem, nlpml_cross_sections(problem, NLPML_BRANCH_P, NULL, (const double *)total, nodes, sections));
    check(problem, nlpml_branch_far_field(problem, NLPML_BRANCH_P, NULL, (const double *)total, nodes, DIRECTION,
                                          (double *)forward, 1));
    const double pi = acos(-1.0), both = sections[NLPML_BRANCH_P] + sections[NLPML_BRANCH_S];
    printf("The crack takes the power of %.2f mm of the wave, and turns %.0f%% of that into S.\n", 1e3 * both,
           100 * sections[NLPML_BRANCH_S] / both);
    return both / (sqrt(8 * pi / info(problem, "wavenumber_re")) * cimag(cexp(-I * pi / 4) * forward[0]));
}

/* `fields` holds the two components of the displacement, and has room for two more fields. */
static void write_files(nlpml_problem *problem, double complex *fields, int64_t nodes, const char *name) {
    double *dilatation = (double *)(fields + 2 * nodes), *rotation = (double *)(fields + 3 * nodes);
    check(problem, nlpml_get_dilatation(problem, (double *)fields, dilatation, nodes));
    check(problem, nlpml_get_rotation(problem, (double *)fields, rotation, nodes));
    char path[1024];
    snprintf(path, sizeof path, "%s_p.png", name);
    check(problem, nlpml_write_png(problem, path, dilatation, nodes, NLPML_PART_REAL));
    snprintf(path, sizeof path, "%s_s.png", name);
    check(problem, nlpml_write_png(problem, path, rotation, nodes, NLPML_PART_REAL));
    snprintf(path, sizeof path, "%s.vti", name);
    check(problem, nlpml_write_vti_arrays(problem, path, "displacement, dilatation, rotation", (double *)fields, nodes,
                                          (int32_t[]){2, 1, 1}, 3));
}

int main(int argc, char **argv) {
    nlpml_problem *problem = create_steel(coarsening(argc, argv));
    const int64_t nodes = (int64_t)info(problem, "nodes");
    double complex *incident = allocate(2 * nodes, sizeof *incident), *total = allocate(4 * nodes, sizeof *total);
    check(problem, nlpml_branch_wave(problem, NLPML_BRANCH_P, DIRECTION, NULL, (double *)incident, nodes));
    check(problem, nlpml_solve_scattered(problem, (double *)incident, (double *)total, nodes, 1));
    print_warnings(problem);
    for (int64_t i = 0; i < 2 * nodes; i++) total[i] += incident[i];
    const double balance = print_powers(problem, total, nodes);
    write_files(problem, total, nodes, argc > 1 ? argv[1] : "steel");
    free(incident);
    free(total);
    nlpml_destroy(&problem);
    return fabs(balance - 1) < 1e-4 ? EXIT_SUCCESS : EXIT_FAILURE;
}
