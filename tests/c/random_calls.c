/* Seeded sequences of valid and invalid calls. At the end the handle must behave like a fresh one that was given
 * the last accepted value of each setting. With an argument, the calls for structures are among them, and with
 * "solids" those for solids too. With "spectra" the calls with many wavenumbers and the gradients follow at the end. */
#include "expect.h"

/* The first calls of each list change a setting. */
enum { SETTINGS = 10, CALLS = 22, STRUCTURE_SETTINGS = 6, STRUCTURE_CALLS = 12, SOLID_CALLS = 8, ROOM = 4096 };
/* They are slow. It is odd, so that both dimensions get them. */
enum { ROUNDS_TO_A_SPECTRUM = 7 };
enum { FIRST_SOLID_CALL = CALLS + STRUCTURE_CALLS };

static uint64_t next(uint64_t *state) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return *state >> 33;
}

/* Mostly a value between the bounds, and otherwise a nasty one. */
static double number(uint64_t *state, double low, double high) {
    const double nasty[] = {NAN, INFINITY, -INFINITY, 0.0, -1.0, 1e300, 1e-300};
    return next(state) % 8 ? low + (high - low) * (double)(next(state) % 1000) / 1000.0 : nasty[next(state) % 7];
}

static int64_t whole(uint64_t *state, int64_t low, int64_t high) {
    const int64_t nasty[] = {-1, 0, INT64_MAX, INT64_MIN, 1LL << 50};
    return next(state) % 8 ? low + (int64_t)next(state) % (high - low + 1) : nasty[next(state) % 5];
}

static int32_t weaken(int64_t count, const double *x, const double *y, double *b, void *user) {
    const int dim = *(int *)user;
    for (int64_t i = 0; i < count; i++) b[i] = fabs(x[dim * i] + y[dim * i] - 1.4) < 0.15 ? 0.5 : 1.0;
    return 0;
}

static double complex in[ROOM], out[ROOM];
static int with_structures, with_solids;

/* Makes one axis periodic, or gives its ends two other kinds. */
static int32_t set_sides(nlpml_problem *p, int32_t axis, uint64_t *s) {
    const int32_t kind = (int32_t)whole(s, 1, 5), other = 1 + (int32_t)(next(s) % 4);
    const int32_t status = nlpml_set_side(p, axis, NLPML_END_LOWER, kind);
    return status ? status : nlpml_set_side(p, axis, NLPML_END_UPPER, kind == NLPML_SIDE_PERIODIC ? kind : other);
}

static int32_t make_structure_call(nlpml_problem *p, int dim, int which, uint64_t *s) {
    const int64_t nodes = dim == 1 ? 9 : 81;
    const int32_t axis = (int32_t)whole(s, 0, dim - 1), end = (int32_t)whole(s, 0, 1);
    const double a = number(s, 0.3, 0.9), b = number(s, 0.3, 0.9);
    double stiffness[ROOM], *to = (double *)out;
    int32_t flags[ROOM];
    int64_t count;
    for (int i = 0; i < nodes; i++) {
        stiffness[i] = next(s) % 9 ? 1.0 : next(s) % 2 ? a : 0.0;
        flags[i] = next(s) % 12 == 0;
    }
    switch (which) {
        case 0:
        case 1:
            return set_sides(p, which, s);
        case 2:
            return nlpml_set_bloch(p, (double[]){a, b});
        case 3:
            return nlpml_set_stiffness(p, end ? stiffness : NULL, nodes);
        case 4:
            return nlpml_set_fixed(p, end ? flags : NULL, nodes);
        case 5:
            return nlpml_set_option(p, "volume_correction", end);
        case 6:
            return nlpml_solve_incoming(p, end, 0, to, nodes);
        case 7:
            return nlpml_get_guide_modes(p, axis, end, to, flags, stiffness, whole(s, 0, 3), &count);
        case 8:
            return nlpml_solve_mode(p, axis, end, whole(s, 0, 1), to, nodes);
        case 9:
            return nlpml_get_outgoing_waves(p, axis, end, to, flags, to + 8, stiffness, whole(s, 0, 3), &count);
        case 10:
            return nlpml_power_through(p, (double *)in, nodes, axis, a, to);
        default:
            return nlpml_get_damage(p, to, nodes);
    }
}

static int32_t make_solid_call(nlpml_problem *p, int which, uint64_t *s) {
    const int32_t branch = (int32_t)whole(s, 0, 1);
    const double first[] = {number(s, 0.3, 0.9), number(s, 0.3, 0.9)}, second[] = {number(s, -1, 1), number(s, -1, 1)};
    double *from = (double *)in, *to = (double *)out;
    int64_t count;
    switch (which) {
        case 0:
            return nlpml_set_elastic(p, branch ? number(s, -0.5, 4.0) : first[0], first[0]);
        case 1:
            return nlpml_point_force(p, first, second, to, 81);
        case 2:
            return nlpml_branch_wave(p, branch, first, second, to, 81);
        case 3:
            return nlpml_get_branch_roots(p, branch, to, to + 16, whole(s, 0, 3), &count);
        case 4:
            return nlpml_cross_sections(p, branch, from, from, 81, to);
        case 5:
            return nlpml_solve_incoming(p, (int32_t)whole(s, 0, 1), branch, to, 81);
        case 6:
            return nlpml_get_dilatation(p, from, to, 81);
        default:
            return nlpml_get_rotation(p, from, to, 81);
    }
}

/* Whatever they return, they change no setting. */
static void make_spectral_calls(nlpml_problem *p, int dim, uint64_t *s) {
    const int64_t nodes = dim == 1 ? 9 : 81, few = whole(s, 1, 3);
    const double at[] = {number(s, 0.3, 0.9), number(s, 0.3, 0.9), 0.2, 0.7, 0.5, 0.5},
                 k[] = {number(s, 1, 5), 2.0, 3.0};
    const double tolerance = number(s, 1e-3, 1e-2), signal[] = {0.0, 0.1, number(s, 0.2, 1.0), 0.1, 0.0, 0.0};
    double *from = (double *)in, *to = (double *)out;
    int64_t count;
    const int32_t statuses[] = {
        nlpml_sweep(p, from, nodes, at, 2, k, few, tolerance, to),
        nlpml_sweep_cross_sections(p, 0, at, NULL, k, few, tolerance, to),
        nlpml_sweep_incoming(p, (int32_t)whole(s, 0, 1), 0, at, k, few, tolerance, to),
        nlpml_resonances(p, at[0], k[0], number(s, 1, 9), to, few, &count),
        nlpml_resonance_field(p, 0, to, nodes),
        nlpml_pulse(p, from, nodes, signal, 6, number(s, 2, 9), at, few, to),
        nlpml_pulse_many(p, from, nodes, at, whole(s, 0, 2), signal, 6, 3.0, at, 1, to, NULL, NULL, 0),
        nlpml_gradient(p, from, from, nodes, few, to, next(s) % 2 ? to + 512 : NULL),
        nlpml_far_field_gradient(p, from, nodes, 1, at, from, few, to, NULL)};
    for (size_t i = 0; i < sizeof statuses / sizeof *statuses; i++) EXPECT(statuses[i] != NLPML_ERROR_INTERNAL);
}

static int is_setting(int which) {
    return which < SETTINGS || (which >= CALLS && which < CALLS + STRUCTURE_SETTINGS) || which == FIRST_SOLID_CALL;
}

/* The same seed makes the same call. */
static int32_t make_call(nlpml_problem *p, int *dim, int which, uint64_t seed) {
    uint64_t *s = &seed;
    if (which >= FIRST_SOLID_CALL) return make_solid_call(p, which - FIRST_SOLID_CALL, s);
    if (which >= CALLS) return make_structure_call(p, *dim, which - CALLS, s);
    const int64_t side = 9 + (int64_t)next(s) % 4 / 3, nodes = *dim == 1 ? side : side * side, small = whole(s, 1, 2);
    const double a = number(s, 0.3, 0.9), b = number(s, 0.3, 0.9), c = number(s, 0.3, 0.9);
    const double *from = next(s) % 16 ? (double *)in : NULL;
    double *to = (double *)out;
    int64_t indices[ROOM];
    switch (which) {
        case 0:
            return nlpml_set_grid(p, (double[]){0.0, 0.0}, (int64_t[]){side, small > 0 ? side : small},
                                  isnormal(a) && a > 0 && a < 1 ? 0.15 : a);
        case 1:
            return nlpml_set_wavenumber(p, 5 * a, small == 2 ? b : 0.0);
        case 2: {
            const int32_t kind = (int32_t)whole(s, 1, 5);
            if (with_structures && !with_solids && next(s) % 2) {
                const int64_t offsets[2][6] = {{1, 2, small}, {1, 0, 0, 1, 1, small}};
                return nlpml_set_kernel_springs(p, offsets[*dim - 1], (double[]){60 * a, 60 * b, 20 * c - 10}, 3);
            }
            return nlpml_set_kernel(p, kind,
                                    (double[]){a * (kind == 1   ? 0.03
                                                    : kind == 2 ? 0.1
                                                                : 0.4),
                                               0.1 * b, 0.1 * c},
                                    kind == 4   ? 3
                                    : kind == 5 ? 2
                                                : 1);
        }
        case 3:
            return next(s) % 2 ? nlpml_set_stretching(p, (int32_t)small, a, 20 + 10 * b, 10 * c, 2.0)
                               : nlpml_set_stretching_auto(p, (int32_t)small, 0.05 * a);
        case 4:
            return nlpml_set_method(p, next(s) % 4 ? (int32_t)(next(s) % 4) : (int32_t)small);
        case 5:
            return nlpml_set_threads(p, (int32_t)small);
        case 6:
            return nlpml_set_option(p, "solver", (double)whole(s, 0, 2));
        case 7:
            return nlpml_set_medium(p, small == 1 ? from : NULL, nodes);
        case 8:
            return nlpml_set_bond_factor(p, next(s) % 2 ? weaken : NULL, dim, (int32_t)whole(s, 0, 1));
        case 9:
            return nlpml_set_cracks(p, (double[]){a, b, c, 0.35}, small < 0 || small > 2 ? small : small - 1);
        case 10:
            return nlpml_assemble(p);
        case 11:
            return nlpml_solve(p, from, to, nodes, small);
        case 12:
            return nlpml_solve_scattered(p, from, to, nodes, small);
        case 13:
            return nlpml_get_info(
                p, (const char *[]){"unknowns", "warnings", "memory_forecast", "waves", "solver", "?"}[next(s) % 6],
                to);
        case 14:
            return nlpml_get_matrix(p, whole(s, 0, 40), small, indices, indices + 4, to, ROOM - 4);
        case 15:
            return nlpml_get_local_matrix(p, whole(s, 0, 40), small, indices, indices + 4, to, ROOM - 4);
        case 16:
            return nlpml_get_symbol(p, (double[]){10 * a, b}, to, to + 2, 1);
        case 17:
            return nlpml_far_field(p, NULL, from, nodes, (double[]){a, b}, to, 1);
        case 18:
            return nlpml_interpolate(p, from, nodes, (double[]){a, b}, to, 1);
        case 19:
            return nlpml_radiated_field(p, from, from, nodes, (double[]){9 * a, b}, to, 1);
        case 20:
            return nlpml_point_source(p, (double[]){a, b}, to, nodes);
        default:
            return nlpml_weighted_average(p, from, to, nodes);
    }
}

int main(int argc, char **argv) {
    with_structures = argc > 1;
    with_solids = with_structures && !strcmp(argv[1], "solids");
    const int with_spectra = with_structures && !strcmp(argv[1], "spectra");
    const int calls = CALLS + (with_structures ? STRUCTURE_CALLS : 0) + (with_solids ? SOLID_CALLS : 0);
    int solved = 0;
    for (int i = 0; i < ROOM; i++) in[i] = 1.0 + 0.0004 * (i % 7 % 3);
    for (uint64_t round = 1; round <= 150; round++) {
        uint64_t state = round, accepted[FIRST_SOLID_CALL + SOLID_CALLS] = {0};
        int dim = with_solids ? 2 : 1 + (int)(round % 2);
        int has_read_rows = 0;
        nlpml_problem *used, *fresh;
        OK(NULL, nlpml_create(dim, &used));
        OK(NULL, nlpml_create(dim, &fresh));
        /* The limit turns the large problems that nasty values can make into quick refusals. */
        OK(used, nlpml_set_option(used, "memory_limit", 4e7));
        OK(fresh, nlpml_set_option(fresh, "memory_limit", 4e7));
        for (int step = 0; step < 60; step++) {
            int which = step < 3 ? step : (int)(next(&state) % (uint64_t)calls);
            if (with_solids && step == 3) which = FIRST_SOLID_CALL;
            const uint64_t seed = next(&state) + 1;
            const int32_t status = make_call(used, &dim, which, seed);
            expect(status != NLPML_ERROR_INTERNAL && (status == NLPML_OK || *nlpml_message(used)), __LINE__, "a call",
                   nlpml_message(used));
            if (status == NLPML_OK && is_setting(which)) accepted[which] = seed;
            has_read_rows |= status == NLPML_OK && (which == 14 || which == 15);
        }
        if (with_spectra && round % ROUNDS_TO_A_SPECTRUM == 0) make_spectral_calls(used, dim, &state);
        for (int which = calls - 1; which >= 0; which--) {
            if (accepted[which]) OK(fresh, make_call(fresh, &dim, which, accepted[which]));
        }
        /* Reading rows selects the PML method, so that is a setting too. */
        if (has_read_rows && !accepted[4]) {
            OK(used, nlpml_set_method(used, NLPML_METHOD_PML));
            OK(fresh, nlpml_set_method(fresh, NLPML_METHOD_PML));
        }
        static double complex theirs[ROOM];
        double nodes = 1;
        nlpml_get_info(used, "nodes", &nodes);
        const int64_t length = (int64_t)(nodes * read_info(used, "components"));
        const int32_t status = nlpml_solve(used, (double *)in, (double *)out, (int64_t)nodes, 1);
        EXPECT(status == nlpml_solve(fresh, (double *)in, (double *)theirs, (int64_t)nodes, 1));
        const int has_field = status == NLPML_OK || status == NLPML_ERROR_INACCURATE;
        EXPECT(!has_field || difference(out, theirs, length) < 1e-12);
        solved += has_field;
        nlpml_destroy(&used);
        nlpml_destroy(&fresh);
    }
    EXPECT(solved > (with_solids ? 8 : with_structures ? 15 : 40));
    return 0;
}
