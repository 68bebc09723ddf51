/* r -> t (d r + P^-1 (t r)), with the library's local operator P and diagonal d. With the medium's potential q,
 * t = 1 / (1 - d q), and P has q t taken off its diagonal. */
#include "internal.h"

typedef struct {
    KSP solver;
    Mat local;
    Vec diagonal, tempering, work;
} context;

static PetscErrorCode apply(PC pc, Vec r, Vec z) {
    context *c;
    KSPConvergedReason reason;
    PetscFunctionBeginUser;
    PetscCall(PCShellGetContext(pc, &c));
    PetscCall(VecPointwiseMult(c->work, c->tempering, r));
    PetscCall(KSPSolve(c->solver, c->work, z));
    PetscCall(KSPGetConvergedReason(c->solver, &reason));
    if (reason == KSP_DIVERGED_PC_FAILED) PetscCall(PCSetFailedReason(pc, PC_SUBPC_ERROR));
    PetscCall(VecPointwiseMult(c->work, c->diagonal, r));
    PetscCall(VecAXPY(z, 1.0, c->work));
    PetscCall(VecPointwiseMult(z, c->tempering, z));
    PetscFunctionReturn(0);
}

static PetscErrorCode destroy(PC pc) {
    context *c;
    PetscFunctionBeginUser;
    PetscCall(PCShellGetContext(pc, &c));
    PetscCall(KSPDestroy(&c->solver));
    PetscCall(MatDestroy(&c->local));
    PetscCall(VecDestroy(&c->diagonal));
    PetscCall(VecDestroy(&c->tempering));
    PetscCall(VecDestroy(&c->work));
    PetscCall(PetscFree(c));
    PetscFunctionReturn(0);
}

/* Leaves -q t in the work vector. */
static int32_t fill_vectors(const nlpml_petsc *system, context *c) {
    PetscScalar *d, *t, *shift;
    const PetscScalar *q;
    TRY_PETSC(VecGetArray(c->diagonal, &d));
    TRY_PETSC(VecGetArray(c->tempering, &t));
    TRY_PETSC(VecGetArray(c->work, &shift));
    TRY_PETSC(VecGetArrayRead(system->potential, &q));
    const int32_t status =
        from_library(system, nlpml_get_local_diagonal(system->problem, system->first, system->rows, (double *)d));
    for (PetscInt i = 0; i < system->rows; i++) {
        const PetscScalar rest = 1.0 - d[i] * q[i];
        t[i] = PetscAbsScalar(rest) > 0.2 ? 1.0 / rest : 5.0 * PETSC_i;
        shift[i] = -q[i] * t[i];
    }
    TRY_PETSC(VecRestoreArray(c->diagonal, &d));
    TRY_PETSC(VecRestoreArray(c->tempering, &t));
    TRY_PETSC(VecRestoreArray(c->work, &shift));
    TRY_PETSC(VecRestoreArrayRead(system->potential, &q));
    return status;
}

/* PETSc's own LU works on one rank only. So without a package for more, each rank factorises a copy of the whole. */
static int32_t choose_factorisation(Mat local, PC inner) {
    PetscBool has_mumps, has_any;
    TRY_PETSC(MatGetFactorAvailable(local, MATSOLVERMUMPS, MAT_FACTOR_LU, &has_mumps));
    TRY_PETSC(MatGetFactorAvailable(local, NULL, MAT_FACTOR_LU, &has_any));
    TRY_PETSC(PCSetType(inner, has_any ? PCLU : PCREDUNDANT));
    return has_mumps ? from_petsc(PCFactorSetMatSolverType(inner, MATSOLVERMUMPS)) : NLPML_OK;
}

int32_t nlpml_petsc_set_preconditioner(nlpml_petsc *system, PC pc) {
    context *c;
    PC inner;
    if (!system || !pc) return fail(NLPML_ERROR_ARGUMENT, "the system or the preconditioner is a null pointer");
    TRY(agree(system->comm, from_petsc(PetscNew(&c))));
    /* Changing the type frees what an earlier call left. */
    TRY_PETSC(PCSetType(pc, PCNONE));
    TRY_PETSC(PCSetType(pc, PCSHELL));
    TRY_PETSC(PCShellSetContext(pc, c));
    TRY_PETSC(PCShellSetDestroy(pc, destroy));
    TRY_PETSC(PCShellSetName(pc, "nlpml local operator"));
    TRY(assemble(system, nlpml_get_local_matrix, &c->local));
    TRY_PETSC(MatCreateVecs(c->local, &c->diagonal, &c->tempering));
    TRY_PETSC(VecDuplicate(c->diagonal, &c->work));
    TRY(agree(system->comm, fill_vectors(system, c)));
    TRY_PETSC(MatDiagonalSet(c->local, c->work, ADD_VALUES));
    TRY_PETSC(MatSetOption(c->local, MAT_SYMMETRIC, PETSC_TRUE));
    TRY_PETSC(KSPCreate(system->comm, &c->solver));
    TRY_PETSC(KSPSetOptionsPrefix(c->solver, "nlpml_"));
    TRY_PETSC(KSPSetOperators(c->solver, c->local, c->local));
    TRY_PETSC(KSPSetType(c->solver, KSPPREONLY));
    TRY_PETSC(KSPGetPC(c->solver, &inner));
    TRY(choose_factorisation(c->local, inner));
    TRY_PETSC(KSPSetFromOptions(c->solver));
    /* P is symmetric and the rest is diagonal, so the preconditioner is its own transpose. */
    TRY_PETSC(PCShellSetApply(pc, apply));
    return from_petsc(PCShellSetApplyTranspose(pc, apply));
}
