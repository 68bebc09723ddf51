/* Rows go from the library to PETSc in slices, so that a rank never holds them twice. */
#include "internal.h"

enum { SLICE_ENTRIES = 1 << 19 };

typedef struct {
    int64_t capacity;
    /* For all of the rank's rows, and for one slice. */
    int64_t *starts, *offsets, *columns;
    PetscScalar *values;
    PetscInt *inside, *outside, *narrow;
} buffers;

static int32_t allocate(const nlpml_petsc *system, row_reader read, buffers *b) {
    const size_t rows = (size_t)system->rows;
    TRY_PETSC(PetscCalloc4(rows + 1, &b->starts, rows + 1, &b->offsets, rows, &b->inside, rows, &b->outside));
    TRY(from_library(system, read(system->problem, system->first, system->rows, b->starts, NULL, NULL, 0)));
    if (b->starts[rows] > PETSC_MAX_INT) {
        return fail(NLPML_ERROR_REFUSED,
                    "a rank has %lld entries, more than PetscInt holds: use more ranks, or a PETSc with 64-bit indices",
                    (long long)b->starts[rows]);
    }
    b->capacity = SLICE_ENTRIES;
    for (size_t row = 0; row < rows; row++) b->capacity = PetscMax(b->capacity, b->starts[row + 1] - b->starts[row]);
    return from_petsc(PetscMalloc3(b->capacity, &b->columns, b->capacity, &b->values, b->capacity, &b->narrow));
}

/* Without a matrix, counts each row's entries in and outside the rank's own columns. With one, inserts them. */
static int32_t pass(const nlpml_petsc *system, row_reader read, buffers *b, Mat matrix) {
    for (PetscInt from = 0, to = 0; from < system->rows; from = to) {
        while (to < system->rows && b->starts[to + 1] - b->starts[from] <= b->capacity) to++;
        double *values = matrix ? (double *)b->values : NULL;
        TRY(from_library(system, read(system->problem, system->first + from, to - from, b->offsets, b->columns, values,
                                      b->capacity)));
        for (PetscInt row = from; row < to; row++) {
            const int64_t start = b->offsets[row - from];
            const PetscInt length = (PetscInt)(b->offsets[row - from + 1] - start), global = system->first + row;
            for (PetscInt i = 0; i < length; i++) b->narrow[i] = (PetscInt)b->columns[start + i];
            if (matrix) {
                TRY_PETSC(MatSetValues(matrix, 1, &global, length, b->narrow, b->values + start, INSERT_VALUES));
                continue;
            }
            for (PetscInt i = 0; i < length; i++)
                b->inside[row] += b->narrow[i] >= system->first && b->narrow[i] < system->first + system->rows;
            b->outside[row] = length - b->inside[row];
        }
    }
    return NLPML_OK;
}

static int32_t build(const nlpml_petsc *system, row_reader read, buffers *b, Mat *matrix) {
    const PetscInt rows = system->rows, all = system->unknowns;
    TRY(agree(system->comm, allocate(system, read, b)));
    TRY(agree(system->comm, pass(system, read, b, NULL)));
    TRY(agree(system->comm,
              from_petsc(MatCreateAIJ(system->comm, rows, rows, all, all, 0, b->inside, 0, b->outside, matrix))));
    TRY_PETSC(MatSetOption(*matrix, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
    TRY(agree(system->comm, pass(system, read, b, *matrix)));
    TRY_PETSC(MatAssemblyBegin(*matrix, MAT_FINAL_ASSEMBLY));
    return agree(system->comm, from_petsc(MatAssemblyEnd(*matrix, MAT_FINAL_ASSEMBLY)));
}

int32_t assemble(const nlpml_petsc *system, row_reader read, Mat *matrix) {
    buffers b = {0};
    const int32_t status = build(system, read, &b, matrix);
    PetscFree4(b.starts, b.offsets, b.inside, b.outside);
    PetscFree3(b.columns, b.values, b.narrow);
    if (status) MatDestroy(matrix);
    return status;
}
