/* The field from PETSc equals the library's own, and an error on one rank reaches all. */
#include <nlpml_petsc.h>

#include "expect.h"

#define BINDING(call, status, word) \
    expect((call) == (status) && strstr(nlpml_petsc_message(), word), __LINE__, #call, nlpml_petsc_message())
#define PETSC(call) EXPECT((call) == 0)

static int rank, size;
static double complex f[SMALL_NODES], m[SMALL_NODES], expected[SMALL_NODES], u[SMALL_NODES];

#ifdef WITHOUT_PARALLEL_LU
static int is_asked;

/* Takes the place of PETSc's own, as if that had been built with no package for a parallel LU. */
PetscErrorCode MatGetFactorAvailable(Mat matrix, MatSolverType package, MatFactorType kind, PetscBool *is_there) {
    (void)matrix, (void)package, (void)kind;
    *is_there = PETSC_FALSE;
    is_asked = 1;
    return 0;
}
#endif

/* <M x, y> = <x, M^T y> for the preconditioner M. */
static void check_transpose(PC pc, Vec x) {
    Vec y, image;
    PetscScalar forward, backward;
    PETSC(VecDuplicate(x, &y));
    PETSC(VecDuplicate(x, &image));
    PETSC(VecSetRandom(y, NULL));
    PETSC(PCApply(pc, x, image));
    PETSC(VecTDot(image, y, &forward));
    PETSC(PCApplyTranspose(pc, y, image));
    PETSC(VecTDot(x, image, &backward));
    EXPECT(cabs(forward - backward) < 1e-9 * cabs(forward));
    PETSC(VecDestroy(&y));
    PETSC(VecDestroy(&image));
}

static void compare(nlpml_problem *problem, PetscInt rows, PetscBool symmetric) {
    nlpml_petsc *system;
    OK(problem, nlpml_set_medium(problem, (double *)m, SMALL_NODES));
    OK(problem, nlpml_set_option(problem, "tolerance", 1e-11));
    OK(problem, nlpml_set_option(problem, "accuracy", INFINITY));
    OK(problem, solve_small(problem, expected));
    OK(problem, nlpml_set_medium(problem, NULL, 0));
    BINDING(nlpml_petsc_create(problem, PETSC_COMM_WORLD, rows, &system), NLPML_OK, "");

    Mat matrix = nlpml_petsc_matrix(system);
    MatInfo storage;
    PetscBool known, flag;
    PETSC(MatGetInfo(matrix, MAT_GLOBAL_SUM, &storage));
    PETSC(MatIsSymmetricKnown(matrix, &known, &flag));
    EXPECT(storage.mallocs == 0 && storage.nz_unneeded == 0 && storage.nz_allocated == storage.nz_used &&
           (known && flag) == symmetric);

    int64_t count;
    const int64_t *nodes = nlpml_petsc_nodes(system, &count);
    double complex own_f[SMALL_NODES], own_m[SMALL_NODES], own_u[SMALL_NODES];
    for (int64_t i = 0; i < count; i++) own_f[i] = f[nodes[i]], own_m[i] = m[nodes[i]];
    Vec b, x;
    for (int repeat = 0; repeat < 2; repeat++) BINDING(nlpml_petsc_set_medium(system, own_m, count), NLPML_OK, "");
    BINDING(nlpml_petsc_source(system, own_f, count + (rank == size - 1), &b), NLPML_ERROR_ARGUMENT, "length");
    BINDING(nlpml_petsc_source(system, own_f, count, &b), NLPML_OK, "");
    PETSC(VecDuplicate(b, &x));
    for (int direct = 0; direct < 2; direct++) {
        KSP ksp;
        PC pc;
        PetscInt iterations;
        PETSC(KSPCreate(PETSC_COMM_WORLD, &ksp));
        PETSC(KSPSetOperators(ksp, matrix, matrix));
        PETSC(KSPGetPC(ksp, &pc));
        if (direct) {
            PETSC(KSPSetType(ksp, KSPPREONLY));
            PETSC(PCSetType(pc, PCLU));
            PETSC(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
        } else {
            BINDING(nlpml_petsc_set_preconditioner(system, pc), NLPML_OK, "");
            PETSC(KSPSetPCSide(ksp, PC_RIGHT));
            PETSC(KSPSetTolerances(ksp, 1e-10, PETSC_DEFAULT, PETSC_DEFAULT, 200));
            PETSC(KSPSetUp(ksp));
            check_transpose(pc, b);
        }
        PETSC(KSPSolve(ksp, b, x));
        PETSC(KSPGetIterationNumber(ksp, &iterations));
        PETSC(KSPDestroy(&ksp));
        BINDING(nlpml_petsc_gather(system, x, u, SMALL_NODES), NLPML_OK, "");
        BINDING(nlpml_petsc_field(system, x, own_u, count), NLPML_OK, "");
        EXPECT(iterations < 40 && (rank != 0 || difference(u, expected, SMALL_NODES) < 1e-7));
        for (int64_t i = 0; i < count; i++)
            EXPECT(cabs(own_u[i] - expected[nodes[i]]) < 1e-7 * cabs(expected[12 + 7 * SMALL_X]));
    }
    PETSC(VecDestroy(&b));
    PETSC(VecDestroy(&x));
    nlpml_petsc_destroy(&system);
}

static int32_t fails_on_one_rank(int64_t count, const double *x, const double *y, double *b, void *user) {
    (void)x, (void)y, (void)user;
    for (int64_t i = 0; i < count; i++) b[i] = 1.0;
    return rank == size / 2 ? 77 : 0;
}

int main(int argc, char **argv) {
    PETSC(PetscInitialize(&argc, &argv, NULL, NULL));
    MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
    MPI_Comm_size(PETSC_COMM_WORLD, &size);
    fill_small_source(f);
    for (int i = 0; i < SMALL_NODES; i++) m[i] = hypot(i % SMALL_X - 9, i / SMALL_X - 8) < 4 ? 1.6 + 0.1 * I : 1.0;
    nlpml_problem *problem = create_small();
    OK(problem, nlpml_set_threads(problem, 1));
    OK(problem, nlpml_set_cracks(problem, (double[]){1.1, -0.5, 1.3, -0.1}, 1));
    for (int kind = NLPML_STRETCHING_POLAR; kind >= NLPML_STRETCHING_CARTESIAN; kind--) {
        set_small(problem);
        OK(problem, nlpml_set_stretching(problem, kind, 0.8, 25.0, 15.0, 2.0));
        compare(problem, PETSC_DECIDE, PETSC_TRUE);
        OK(problem, nlpml_set_kernel(problem, NLPML_KERNEL_CONSTANT, &(double){0.25}, 1));
        compare(problem, PETSC_DECIDE, PETSC_FALSE);
    }
    /* The last rank takes every row, and the others have none. */
    compare(problem, rank == size - 1 ? (PetscInt)read_info(problem, "unknowns") : 0, PETSC_FALSE);

    nlpml_petsc *system;
    BINDING(nlpml_petsc_create(problem, PETSC_COMM_WORLD, 3, &system), NLPML_ERROR_ARGUMENT, "add up");
    OK(problem, nlpml_set_bond_factor(problem, fails_on_one_rank, NULL, 0));
    BINDING(nlpml_petsc_create(problem, PETSC_COMM_WORLD, PETSC_DECIDE, &system), NLPML_ERROR_CALLBACK, "77");
    OK(problem, nlpml_set_grid(problem, SMALL_LOWER, (int64_t[]){50000, 50000}, SMALL_H));
    if (sizeof(PetscInt) == 4)
        BINDING(nlpml_petsc_create(problem, PETSC_COMM_WORLD, PETSC_DECIDE, &system), NLPML_ERROR_REFUSED, "PetscInt");
    EXPECT(system == NULL);
#ifdef WITHOUT_PARALLEL_LU
    EXPECT(is_asked);
#endif
    nlpml_destroy(&problem);
    return PetscFinalize();
}
