/* One lopsided field from each of the library's routes, which every machine must find alike.
 * Usage: portable_fields write|compare FILE */
#include "expect.h"

enum { MOST_VALUES = 3 * 14 * 11 * 9 };
static const double AGREEMENT = 1e-10;

typedef enum { PML, FREE_SPACE, LATTICE, FRACTIONAL, CRACK, PLATE, HALF_SPACE, SOLID, SOLID_IN_3D, ROUTES } route;
static const char *const NAMES[ROUTES] = {"PML",   "free space", "lattice", "fractional", "crack",
                                          "plate", "half-space", "solid",   "3D solid"};

static void set_sides(nlpml_problem *problem, int axis, int lower, int upper) {
    OK(problem, nlpml_set_side(problem, axis, NLPML_END_LOWER, lower));
    OK(problem, nlpml_set_side(problem, axis, NLPML_END_UPPER, upper));
}

static void set_route(nlpml_problem *problem, route way) {
    const int method = way == PML          ? NLPML_METHOD_PML
                       : way == FREE_SPACE ? NLPML_METHOD_FREE_SPACE
                                           : NLPML_METHOD_LATTICE;
    OK(problem, nlpml_set_method(problem, method));
    if (way == FRACTIONAL) OK(problem, nlpml_set_kernel(problem, NLPML_KERNEL_FRACTIONAL, &(double){0.7}, 1));
    if (way == CRACK || way == SOLID) OK(problem, nlpml_set_cracks(problem, (double[]){0.93, -0.52, 1.31, 0.87}, 1));
    if (way == PLATE || way == HALF_SPACE) {
        set_sides(problem, 0, NLPML_SIDE_CONTINUED, NLPML_SIDE_CONTINUED);
        set_sides(problem, 1, way == PLATE ? NLPML_SIDE_FIXED : NLPML_SIDE_CONTINUED, NLPML_SIDE_FREE);
    }
    if (way == SOLID || way == SOLID_IN_3D) OK(problem, nlpml_set_elastic(problem, 1.5, 1.0));
}

/* Returns how many values the field has. */
static int64_t solve(route way, double complex *u) {
    static double complex m[MOST_VALUES];
    const int dim = way == SOLID_IN_3D ? 3 : 2;
    const int64_t *shape = dim == 3 ? (const int64_t[]){14, 11, 9} : (const int64_t[]){43, 30, 1};
    const int64_t nodes = shape[0] * shape[1] * shape[2];
    nlpml_problem *problem;
    OK(NULL, nlpml_create(dim, &problem));
    OK(problem, nlpml_set_grid(problem, (double[]){0.3, -1.0, 0.1}, shape, 0.1));
    OK(problem, nlpml_set_kernel(problem, NLPML_KERNEL_CONSTANT, &(double){0.27}, 1));
    OK(problem, nlpml_set_wavenumber(problem, 3.7, 0.0));
    OK(problem, nlpml_set_option(problem, "tolerance", 0.01 * AGREEMENT));
    OK(problem, nlpml_set_option(problem, "accuracy", INFINITY));
    set_route(problem, way);
    const int64_t count = nodes * (int64_t)read_info(problem, "components");
    for (int64_t i = 0; i < count; i++) {
        const int64_t place[3] = {i % shape[0], i / shape[0] % shape[1], i % nodes / (shape[0] * shape[1])};
        double from_source = 0, from_inclusion = 0;
        for (int axis = 0; axis < dim; axis++) {
            from_source += pow(place[axis] - 0.4 * shape[axis], 2);
            from_inclusion += pow(place[axis] - 0.55 * shape[axis], 2);
        }
        u[i] = (1.0 + 0.5 * I * (i / nodes)) * exp(-from_source / 5);
        m[i % nodes] = from_inclusion < 9 ? 1.8 + 0.05 * I : 1.0;
    }
    OK(problem, nlpml_set_medium(problem, (double *)m, nodes));
    OK(problem, nlpml_solve(problem, (double *)u, (double *)u, nodes, 1));
    nlpml_destroy(&problem);
    return count;
}

int main(int argc, char **argv) {
    static double complex u[MOST_VALUES], stored[MOST_VALUES];
    EXPECT(argc == 3);
    const int is_writing = !strcmp(argv[1], "write");
    FILE *file = fopen(argv[2], is_writing ? "wb" : "rb");
    EXPECT(file != NULL);
    int is_same = 1;
    for (route way = PML; way < ROUTES; way++) {
        const size_t count = (size_t)solve(way, u);
        EXPECT((is_writing ? fwrite(u, sizeof *u, count, file) : fread(stored, sizeof *u, count, file)) == count);
        if (is_writing) continue;
        const double error = difference(u, stored, (int64_t)count);
        printf("%s: %.1e\n", NAMES[way], error);
        is_same &= error < AGREEMENT;
    }
    EXPECT(fclose(file) == 0 && is_same);
    return 0;
}
