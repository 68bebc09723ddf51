#ifndef NLPML_PETSC_INTERNAL_H
#define NLPML_PETSC_INTERNAL_H

#include "nlpml_petsc.h"

#if defined(__GNUC__) && !defined(_WIN32)
#pragma GCC visibility push(hidden)
#endif

struct nlpml_petsc {
    nlpml_problem *problem;
    MPI_Comm comm;
    PetscInt first, rows, unknowns;
    Mat matrix;
    /* k^2 (m - 1) for each unknown. */
    Vec potential;
    int dim;
    int64_t shape[3];
    /* This rank's nodes: their places in the grid, and their local rows. */
    int64_t count, *nodes;
    PetscInt *node_rows;
};

typedef int32_t (*row_reader)(nlpml_problem *, int64_t, int64_t, int64_t *, int64_t *, double *, int64_t);

/* Each records a message for a failure, and returns an NLPML_ status. */
int32_t fail(int32_t status, const char *format, ...) PETSC_ATTRIBUTE_FORMAT(2, 3);
int32_t from_library(const nlpml_petsc *system, int32_t status);
int32_t from_petsc(PetscErrorCode code);
/* The first failure of any rank, on all of them. It must stand between local work and collective calls. */
int32_t agree(MPI_Comm comm, int32_t status);

/* Builds a matrix, exactly preallocated, from this rank's rows. */
int32_t assemble(const nlpml_petsc *system, row_reader read, Mat *matrix);

#define TRY(expression)                       \
    do {                                      \
        const int32_t status_ = (expression); \
        if (status_) return status_;          \
    } while (0)
#define TRY_PETSC(call) TRY(from_petsc(call))

#if defined(__GNUC__) && !defined(_WIN32)
#pragma GCC visibility pop
#endif

#endif
