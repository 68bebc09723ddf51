/* The distributed system, and fields to and from it. */
#include <stdlib.h>

#include "internal.h"

static int32_t info(const nlpml_petsc *system, const char *name, double *value) {
    return from_library(system, nlpml_get_info(system->problem, name, value));
}

static int32_t count_unknowns(nlpml_petsc *system) {
    double unknowns, dim;
    TRY(info(system, "unknowns", &unknowns));
    TRY(info(system, "dim", &dim));
    if (unknowns > (double)PETSC_MAX_INT) {
        return fail(NLPML_ERROR_REFUSED,
                    "the problem has %.0f unknowns, more than PetscInt holds: use a PETSc with 64-bit indices",
                    unknowns);
    }
    system->unknowns = (PetscInt)unknowns;
    system->dim = (int)dim;
    return NLPML_OK;
}

static int32_t share_rows(nlpml_petsc *system, PetscInt rows) {
    int rank, size;
    MPI_Comm_rank(system->comm, &rank);
    MPI_Comm_size(system->comm, &size);
    const int64_t own = rows == PETSC_DECIDE ? system->unknowns / size + (rank < system->unknowns % size) : rows;
    int64_t end, total;
    MPI_Scan(&own, &end, 1, MPI_INT64_T, MPI_SUM, system->comm);
    if (MPI_Allreduce(&own, &total, 1, MPI_INT64_T, MPI_SUM, system->comm) || own < 0 || total != system->unknowns) {
        return fail(NLPML_ERROR_ARGUMENT,
                    "the ranks' rows do not add up to the %lld unknowns, or their problems differ",
                    (long long)system->unknowns);
    }
    system->first = (PetscInt)(end - own);
    system->rows = (PetscInt)own;
    return NLPML_OK;
}

static int32_t find_nodes(nlpml_petsc *system) {
    double lower[3];
    int64_t box[3], offset[3];
    TRY(from_library(system, nlpml_get_layout(system->problem, lower, box, offset)));
    TRY_PETSC(PetscMalloc2(system->rows, &system->nodes, system->rows, &system->node_rows));
    TRY(from_library(system, nlpml_get_unknown_nodes(system->problem, system->first, system->rows, system->nodes)));
    for (int a = 0; a < system->dim; a++) system->shape[a] = box[a] - 2 * offset[a];
    for (PetscInt row = 0; row < system->rows; row++) {
        int64_t place = system->nodes[row], node = 0, stride = 1;
        int inside = 1;
        for (int a = 0; a < system->dim; place /= box[a], stride *= system->shape[a], a++) {
            const int64_t i = place % box[a] - offset[a];
            inside &= i >= 0 && i < system->shape[a];
            node += i * stride;
        }
        if (inside) {
            system->nodes[system->count] = node;
            system->node_rows[system->count++] = row;
        }
    }
    return NLPML_OK;
}

static int32_t set_up(nlpml_petsc *system, PetscInt rows) {
    double exterior, waves = 1;
    TRY(agree(system->comm, count_unknowns(system)));
    TRY(agree(system->comm, share_rows(system, rows)));
    TRY(agree(system->comm, find_nodes(system)));
    TRY(assemble(system, nlpml_get_matrix, &system->matrix));
    TRY(info(system, "local_exterior", &exterior));
    if (exterior) TRY(info(system, "waves", &waves));
    /* Only local rows break the symmetry, and without a wave there are none. */
    if (!exterior || !waves) {
        TRY_PETSC(MatSetOption(system->matrix, MAT_SYMMETRIC, PETSC_TRUE));
        TRY_PETSC(MatSetOption(system->matrix, MAT_SYMMETRY_ETERNAL, PETSC_TRUE));
    }
    return from_petsc(MatCreateVecs(system->matrix, &system->potential, NULL));
}

int32_t nlpml_petsc_create(nlpml_problem *problem, MPI_Comm comm, PetscInt rows, nlpml_petsc **result) {
    if (result) *result = NULL;
    if (!PetscInitializeCalled || comm == MPI_COMM_NULL)
        return fail(NLPML_ERROR_ARGUMENT, "call PetscInitialize first, and give a communicator");
    nlpml_petsc *system = result ? calloc(1, sizeof *system) : NULL;
    int32_t status =
        agree(comm, system ? NLPML_OK : fail(NLPML_ERROR_ARGUMENT, "system is a null pointer, or memory is exhausted"));
    if (!status) {
        *system = (nlpml_petsc){.problem = problem, .comm = comm};
        status = set_up(system, rows);
    }
    if (status) {
        nlpml_petsc_destroy(&system);
    } else {
        *result = system;
    }
    return status;
}

void nlpml_petsc_destroy(nlpml_petsc **system) {
    if (!system || !*system) return;
    MatDestroy(&(*system)->matrix);
    VecDestroy(&(*system)->potential);
    PetscFree2((*system)->nodes, (*system)->node_rows);
    free(*system);
    *system = NULL;
}

Mat nlpml_petsc_matrix(const nlpml_petsc *system) { return system ? system->matrix : NULL; }

const int64_t *nlpml_petsc_nodes(const nlpml_petsc *system, int64_t *count) {
    if (count) *count = system ? system->count : 0;
    return system ? system->nodes : NULL;
}

static int32_t check_length(const nlpml_petsc *system, const char *name, const void *values, int64_t count) {
    if (count == system->count && (values || !count)) return NLPML_OK;
    return fail(NLPML_ERROR_ARGUMENT, "%s is null or its length is %lld: this rank has %lld nodes", name,
                (long long)count, (long long)system->count);
}

static int32_t check_values(const nlpml_petsc *system, const char *name, const PetscScalar *values, int64_t count) {
    TRY(check_length(system, name, values, count));
    for (int64_t i = 0; i < count; i++) {
        if (PetscIsInfOrNanScalar(values[i]))
            return fail(NLPML_ERROR_ARGUMENT, "%s is not finite at node %lld", name, (long long)system->nodes[i]);
    }
    return NLPML_OK;
}

/* Sets the vector to scale (values - shift) at the nodes, and to 0 in the layer. */
static int32_t spread(const nlpml_petsc *system, const PetscScalar *values, PetscScalar shift, PetscScalar scale,
                      Vec vector) {
    PetscScalar *entries;
    TRY_PETSC(VecSet(vector, 0.0));
    TRY_PETSC(VecGetArray(vector, &entries));
    for (int64_t i = 0; i < system->count; i++) entries[system->node_rows[i]] = scale * (values[i] - shift);
    return from_petsc(VecRestoreArray(vector, &entries));
}

static int32_t check_medium(const nlpml_petsc *system, const PetscScalar *m, int64_t count) {
    double kind, radius = INFINITY;
    TRY(check_values(system, "the medium", m, count));
    TRY(info(system, "stretching", &kind));
    for (int a = 0; a < system->dim && kind == NLPML_STRETCHING_POLAR; a++)
        radius = fmin(radius, 0.5 * (double)(system->shape[a] - 1));
    for (int64_t i = 0; i < count; i++) {
        double distance = 0;
        int at_edge = 0;
        for (int64_t a = 0, rest = system->nodes[i]; a < system->dim; rest /= system->shape[a++]) {
            const int64_t index = rest % system->shape[a];
            at_edge |= index == 0 || index == system->shape[a] - 1;
            distance = hypot(distance, (double)index - 0.5 * (double)(system->shape[a] - 1));
        }
        if (at_edge && PetscImaginaryPart(m[i]) < -1e-9)
            return fail(NLPML_ERROR_REFUSED, "the medium has gain at the edge of the grid");
        if (distance > radius && PetscAbsScalar(m[i] - 1.0) > 1e-3)
            return fail(NLPML_ERROR_REFUSED, "the medium must be 1 outside the ball of a polar layer");
    }
    return NLPML_OK;
}

#define NEEDS(pointer) \
    if (!(pointer)) return fail(NLPML_ERROR_ARGUMENT, #pointer " is a null pointer")

int32_t nlpml_petsc_set_medium(nlpml_petsc *system, const PetscScalar *m, int64_t count) {
    double re, im;
    NEEDS(system);
    TRY(agree(system->comm, check_medium(system, m, count)));
    TRY(info(system, "k_re", &re));
    TRY(info(system, "k_im", &im));
    const PetscScalar k = PetscCMPLX(re, im);
    TRY_PETSC(MatDiagonalSet(system->matrix, system->potential, ADD_VALUES));
    TRY(spread(system, m, 1.0, -k * k, system->potential));
    TRY_PETSC(MatDiagonalSet(system->matrix, system->potential, ADD_VALUES));
    return from_petsc(VecScale(system->potential, -1.0));
}

int32_t nlpml_petsc_source(const nlpml_petsc *system, const PetscScalar *f, int64_t count, Vec *b) {
    NEEDS(system);
    TRY(agree(system->comm,
              b ? check_values(system, "the source", f, count) : fail(NLPML_ERROR_ARGUMENT, "b is a null pointer")));
    TRY_PETSC(VecDuplicate(system->potential, b));
    return spread(system, f, 0.0, 1.0, *b);
}

static int32_t read_field(const nlpml_petsc *system, Vec x, PetscScalar *u, int64_t count) {
    const PetscScalar *entries;
    PetscInt rows;
    NEEDS(x);
    TRY(check_length(system, "the field", u, count));
    TRY_PETSC(VecGetLocalSize(x, &rows));
    if (rows != system->rows) return fail(NLPML_ERROR_ARGUMENT, "the vector is not laid out like the matrix");
    TRY_PETSC(VecGetArrayRead(x, &entries));
    for (int64_t i = 0; i < count; i++) u[i] = entries[system->node_rows[i]];
    return from_petsc(VecRestoreArrayRead(x, &entries));
}

int32_t nlpml_petsc_field(const nlpml_petsc *system, Vec x, PetscScalar *u, int64_t count) {
    NEEDS(system);
    return agree(system->comm, read_field(system, x, u, count));
}

static int32_t prepare_gather(const nlpml_petsc *system, Vec x, int is_root, const PetscScalar *u, int64_t nodes,
                              PetscScalar **local) {
    double expected;
    TRY(info(system, "nodes", &expected));
    if (is_root && (!u || (double)nodes != expected))
        return fail(NLPML_ERROR_ARGUMENT, "on rank 0 the field needs a length of %.0f", expected);
    TRY_PETSC(PetscMalloc1(system->count, local));
    return read_field(system, x, *local, system->count);
}

int32_t nlpml_petsc_gather(const nlpml_petsc *system, Vec x, PetscScalar *u, int64_t nodes) {
    int rank;
    NEEDS(system);
    MPI_Comm_rank(system->comm, &rank);
    PetscScalar *local = NULL;
    Vec whole = NULL;
    int32_t status = agree(system->comm, prepare_gather(system, x, rank == 0, u, nodes, &local));
    if (!status)
        status = from_petsc(VecCreateMPIWithArray(system->comm, 1, rank ? 0 : (PetscInt)nodes, PETSC_DETERMINE,
                                                  rank ? NULL : u, &whole));
    if (!status) status = from_petsc(VecSet(whole, 0.0));
    for (int64_t i = 0; !status && i < system->count; i++)
        status = from_petsc(VecSetValue(whole, (PetscInt)system->nodes[i], local[i], INSERT_VALUES));
    status = agree(system->comm, status);
    if (!status) status = from_petsc(VecAssemblyBegin(whole));
    if (!status) status = from_petsc(VecAssemblyEnd(whole));
    VecDestroy(&whole);
    PetscFree(local);
    return status;
}
