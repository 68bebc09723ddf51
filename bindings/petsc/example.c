/* A source beside a crack in a plate, or with -inclusion a plane wave on a ball in 3D. It writes a .vti file.
 * Options: -intact (no crack), -side NODES, -horizon CELLS, -k_delta K, -output FILE, and PETSc's own. */
#include <nlpml_petsc.h>
#include <sys/resource.h>

#define CHECK(call, message) PetscCheck((call) == NLPML_OK, PETSC_COMM_WORLD, PETSC_ERR_LIB, "%s", (message))
#define LIBRARY(call) CHECK(call, nlpml_message(problem))
#define BINDING(call) CHECK(call, nlpml_petsc_message())

int main(int argc, char **argv) {
    PetscBool inclusion = PETSC_FALSE, intact = PETSC_FALSE;
    PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
    PetscCall(PetscOptionsGetBool(NULL, NULL, "-inclusion", &inclusion, NULL));
    PetscCall(PetscOptionsGetBool(NULL, NULL, "-intact", &intact, NULL));
    PetscInt side = inclusion ? 17 : 129;
    PetscReal horizon = inclusion ? 1.5 : 3.015, k_delta = 0.6;
    char output[PETSC_MAX_PATH_LEN] = "field.vti";
    PetscCall(PetscOptionsGetInt(NULL, NULL, "-side", &side, NULL));
    PetscCall(PetscOptionsGetReal(NULL, NULL, "-horizon", &horizon, NULL));
    PetscCall(PetscOptionsGetReal(NULL, NULL, "-k_delta", &k_delta, NULL));
    PetscCall(PetscOptionsGetString(NULL, NULL, "-output", output, sizeof output, NULL));

    const double lower[3] = {-1, -1, -1}, h = 2.0 / (side - 1), delta = horizon * h, k = k_delta / delta;
    const double crack[4] = {-0.1, -0.4, 0.2, 0.4};
    const int64_t shape[3] = {side, side, side}, all = side * side * (inclusion ? side : 1);
    double wavenumber;
    nlpml_problem *problem = NULL;
    LIBRARY(nlpml_create(inclusion ? 3 : 2, &problem));
    LIBRARY(nlpml_set_threads(problem, 1));
    LIBRARY(nlpml_set_grid(problem, lower, shape, h));
    LIBRARY(nlpml_set_kernel(problem, NLPML_KERNEL_CONSTANT, &delta, 1));
    LIBRARY(nlpml_set_wavenumber(problem, k, 0));
    if (inclusion) LIBRARY(nlpml_set_stretching_auto(problem, NLPML_STRETCHING_CARTESIAN, 1e-2));
    LIBRARY(nlpml_set_cracks(problem, crack, inclusion || intact ? 0 : 1));
    LIBRARY(nlpml_get_info(problem, "wavenumber_re", &wavenumber));

    nlpml_petsc *system;
    const double start = MPI_Wtime();
    BINDING(nlpml_petsc_create(problem, PETSC_COMM_WORLD, PETSC_DECIDE, &system));
    const double assembled = MPI_Wtime();

    /* Each rank fills only its own nodes. The ball's source gives the scattered field. */
    int64_t count;
    const int64_t *nodes = nlpml_petsc_nodes(system, &count);
    PetscScalar *f, *m, *u;
    PetscCall(PetscMalloc2(count, &f, count, &m));
    for (int64_t i = 0; i < count; i++) {
        const double x = -1 + h * (double)(nodes[i] % side), y = -1 + h * (double)(nodes[i] / side % side);
        const double z = -1 + h * (double)(nodes[i] / side / side);
        m[i] = inclusion ? 1 + 0.5 * exp(-pow((x * x + y * y + z * z) / 0.25, 2)) : 1;
        f[i] = inclusion ? k * k * (m[i] - 1) * cexp(PETSC_i * wavenumber * x) : exp(-200 * (pow(x + 0.5, 2) + y * y));
    }
    Vec b, x;
    BINDING(nlpml_petsc_set_medium(system, m, count));
    BINDING(nlpml_petsc_source(system, f, count, &b));
    PetscCall(VecDuplicate(b, &x));

    KSP ksp;
    PC pc;
    PetscCall(KSPCreate(PETSC_COMM_WORLD, &ksp));
    PetscCall(KSPSetOperators(ksp, nlpml_petsc_matrix(system), nlpml_petsc_matrix(system)));
    PetscCall(KSPGetPC(ksp, &pc));
    BINDING(nlpml_petsc_set_preconditioner(system, pc));
    /* The true residual is wanted. GMRES has it with the preconditioner on the right, and BiCG on the left. */
    PetscCall(KSPSetNormType(ksp, KSP_NORM_UNPRECONDITIONED));
    PetscCall(KSPGMRESSetRestart(ksp, 100));
    PetscCall(KSPSetTolerances(ksp, 1e-8, PETSC_DEFAULT, PETSC_DEFAULT, 1000));
    PetscCall(KSPSetErrorIfNotConverged(ksp, PETSC_TRUE));
    PetscCall(KSPSetFromOptions(ksp));
    PetscCall(KSPSolve(ksp, b, x));
    const double solved = MPI_Wtime();

    int rank;
    PetscInt iterations, unknowns;
    struct rusage usage;
    long peak;
    getrusage(RUSAGE_SELF, &usage);
    PetscCallMPI(MPI_Reduce(&usage.ru_maxrss, &peak, 1, MPI_LONG, MPI_MAX, 0, PETSC_COMM_WORLD));
    PetscCallMPI(MPI_Comm_rank(PETSC_COMM_WORLD, &rank));
    PetscCall(KSPGetIterationNumber(ksp, &iterations));
    PetscCall(VecGetSize(x, &unknowns));
    PetscCall(PetscMalloc1(rank ? 0 : all, &u));
    BINDING(nlpml_petsc_gather(system, x, u, all));
    if (rank == 0) {
        printf("%lld unknowns, assembly %.2f s, solve %.2f s in %lld iterations, largest rank %ld MB\n",
               (long long)unknowns, assembled - start, solved - assembled, (long long)iterations, peak / 1024);
        LIBRARY(nlpml_write_vti(problem, output, "u", (double *)u, all));
    }
    PetscCall(PetscFree(u));
    PetscCall(PetscFree2(f, m));
    PetscCall(KSPDestroy(&ksp));
    PetscCall(VecDestroy(&b));
    PetscCall(VecDestroy(&x));
    nlpml_petsc_destroy(&system);
    nlpml_destroy(&problem);
    return PetscFinalize();
}
