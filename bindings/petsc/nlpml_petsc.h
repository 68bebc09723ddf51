/* Hands an nlpml problem to PETSc.
 *
 * Every rank sets up the same problem, without a medium. Calls that return a status are collective, and give
 * the same NLPML_ status and the same message on all ranks. Each rank owns a range of the unknowns, and with it
 * some of the grid's nodes. A "local" array has one value for each of those nodes. */
#ifndef NLPML_PETSC_H
#define NLPML_PETSC_H

#include <nlpml.h>
#include <petscksp.h>

#if !defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE)
#error "nlpml needs a complex PETSc in double precision (--with-scalar-type=complex), and this one is not"
#endif
#if PETSC_VERSION_LT(3, 17, 0)
#error "nlpml needs PETSc 3.17 or later"
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef struct nlpml_petsc nlpml_petsc;

/* Assembles this rank's rows. `rows` is how many it owns, or PETSC_DECIDE. The problem must outlive the
 * system and stay unchanged. On failure *system is null. */
int32_t nlpml_petsc_create(nlpml_problem *problem, MPI_Comm comm, PetscInt rows, nlpml_petsc **system);
/* Accepts null, and clears the handle. Destroy a preconditioner that uses the system first. */
void nlpml_petsc_destroy(nlpml_petsc **system);
/* This thread's last error. */
const char *nlpml_petsc_message(void);

/* The system matrix, which belongs to the system. */
Mat nlpml_petsc_matrix(const nlpml_petsc *system);
/* This rank's nodes, as ascending places in a field on the grid. `count` receives how many there are. */
const int64_t *nlpml_petsc_nodes(const nlpml_petsc *system, int64_t *count);

/* Puts the local medium m into the matrix, in place of an earlier one. Call it before making a preconditioner. */
int32_t nlpml_petsc_set_medium(nlpml_petsc *system, const PetscScalar *m, int64_t count);
/* Makes the right-hand side of the local source f. The caller destroys it. */
int32_t nlpml_petsc_source(const nlpml_petsc *system, const PetscScalar *f, int64_t count, Vec *b);
/* Reads the local field out of a solution. */
int32_t nlpml_petsc_field(const nlpml_petsc *system, Vec x, PetscScalar *u, int64_t count);
/* Collects the whole field on rank 0, where u has `nodes` values. Other ranks ignore u and nodes. */
int32_t nlpml_petsc_gather(const nlpml_petsc *system, Vec x, PetscScalar *u, int64_t nodes);

/* Makes `pc` the preconditioner from the narrow local operator. The options of its inner solver have the prefix
 * nlpml_, and by default that is an LU factorisation. */
int32_t nlpml_petsc_set_preconditioner(nlpml_petsc *system, PC pc);

#ifdef __cplusplus
}
#endif

#endif
