/* The usual peridynamic scheme, for a bond-based solid with the constant kernel and mu = lambda = 1: a node in the
 * middle of each cell, partial volumes at the horizon, a list of neighbours for each node, and velocity Verlet. */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

typedef struct {
    int offset[3];
    /* The bond's direction, times the root of its stiffness. */
    double pull[3];
} Bond;

typedef struct {
    int32_t node, bond;
} Neighbour;

/* The stiffness is scaled so that the grid's long waves have the right speeds. */
static int list_bonds(int dim, double h, double delta, Bond *bonds) {
    const int reach = (int)(delta / h + 0.5), deep = dim == 3 ? reach : 0;
    int count = 0;
    double moment = 0;
    for (int z = -deep; z <= deep; z++)
        for (int y = -reach; y <= reach; y++)
            for (int x = -reach; x <= reach; x++) {
                const double r = sqrt(x * x + y * y + z * z), volume = fmin(delta / h + 0.5 - r, 1);
                if (r == 0 || volume <= 0) continue;
                const double root = sqrt(volume) / r;
                bonds[count++] = (Bond){{x, y, z}, {root * x, root * y, root * z}};
                moment += volume * r * r * h * h;
            }
    for (int i = 0; i < 3 * count; i++) bonds[i / 3].pull[i % 3] *= sqrt(2 * dim * (dim + 2) / moment);
    return count;
}

/* The crack runs from (c[0], c[1]) to (c[2], c[3]), and along z from c[4] to c[5]. All are in cells. */
static int is_cut(const double *c, const int *at, const int *by) {
    const double along[] = {c[2] - c[0], c[3] - c[1]}, to[] = {c[0] - at[0], c[1] - at[1]};
    const double cross = by[0] * along[1] - by[1] * along[0];
    const double share = (to[0] * along[1] - to[1] * along[0]) / cross, place = (to[0] * by[1] - to[1] * by[0]) / cross;
    const double z = at[2] + share * by[2];
    return share > 0 && share < 1 && place >= 0 && place <= 1 && z >= c[4] && z <= c[5];
}

static int list_neighbours(const int *shape, const double *crack, int node, const Bond *bonds, int count,
                           Neighbour *list) {
    const int at[] = {node % shape[0], node / shape[0] % shape[1], node / shape[0] / shape[1]};
    int found = 0;
    for (int bond = 0; bond < count; bond++) {
        const int *by = bonds[bond].offset;
        int is_inside = 1;
        for (int a = 0; a < 3; a++) is_inside &= at[a] + by[a] >= 0 && at[a] + by[a] < shape[a];
        if (is_inside && !is_cut(crack, at, by))
            list[found++] = (Neighbour){node + by[0] + shape[0] * (by[1] + shape[1] * by[2]), bond};
    }
    return found;
}

static inline void add_forces(const int dim, const double *u, const double *own, const Neighbour *list, int count,
                              const Bond *bonds, double *force) {
    for (int n = 0; n < count; n++) {
        const double *pull = bonds[list[n].bond].pull, *other = u + dim * list[n].node;
        double stretch = 0;
        for (int a = 0; a < dim; a++) stretch += pull[a] * (other[a] - own[a]);
        for (int a = 0; a < dim; a++) force[a] += stretch * pull[a];
    }
}

/* Fields have the component fastest. At each step, the `record` gets the values at so many `places` of a field. It
 * returns 0 if the memory does not suffice. */
int verlet(int dim, const int *shape, double h, double delta, const double *crack, const double *f,
           const double *signal, int steps, double dt, const int *places, int gauges, double *record) {
    const int nodes = shape[0] * shape[1] * shape[2];
    Bond *bonds = malloc(sizeof(Bond) * (size_t)pow(2 * delta / h + 2, dim));
    const int most = bonds ? list_bonds(dim, h, delta, bonds) : 0;
    Neighbour *lists = malloc(sizeof(Neighbour) * nodes * most);
    int *counts = malloc(sizeof(int) * nodes);
    double *u = calloc(2 * dim * nodes, sizeof(double));
    const int fits = bonds && lists && counts && u;
#pragma omp parallel if (fits)
    if (fits) {
        double *v = u + dim * nodes;
#pragma omp for
        for (int i = 0; i < nodes; i++)
            counts[i] = list_neighbours(shape, crack, i, bonds, most, lists + (size_t)i * most);
        /* The two half kicks that meet at a step are one. */
        for (int step = 0; step < steps; step++) {
#pragma omp single nowait
            for (int g = 0; g < gauges; g++) record[step * gauges + g] = u[places[g]];
#pragma omp for
            for (int i = 0; i < nodes; i++) {
                double force[3] = {0};
                if (dim == 2) add_forces(2, u, u + 2 * i, lists + (size_t)i * most, counts[i], bonds, force);
                if (dim == 3) add_forces(3, u, u + 3 * i, lists + (size_t)i * most, counts[i], bonds, force);
                for (int a = 0; a < dim; a++) v[dim * i + a] += dt * (force[a] + signal[step] * f[dim * i + a]);
            }
#pragma omp for
            for (int i = 0; i < dim * nodes; i++) u[i] += dt * v[i];
        }
    }
    free(bonds), free(lists), free(counts), free(u);
    return fits;
}
