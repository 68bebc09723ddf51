/* One status and one message on all ranks. */
#include <stdarg.h>

#include "internal.h"

static _Thread_local char message[512];

const char *nlpml_petsc_message(void) { return message; }

int32_t fail(int32_t status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    return status;
}

int32_t from_library(const nlpml_petsc *system, int32_t status) {
    return status ? fail(status, "%s", nlpml_message(system->problem)) : NLPML_OK;
}

int32_t from_petsc(PetscErrorCode code) {
    const char *text = NULL;
    if (!code) return NLPML_OK;
    PetscErrorMessage(code, &text, NULL);
    return fail(code == PETSC_ERR_MEM ? NLPML_ERROR_MEMORY : NLPML_ERROR_INTERNAL, "PETSc failed: %s",
                text ? text : "no cause given");
}

int32_t agree(MPI_Comm comm, int32_t status) {
    int rank, size, culprit;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &size);
    const int own = status ? rank : size;
    if (MPI_Allreduce(&own, &culprit, 1, MPI_INT, MPI_MIN, comm) == MPI_SUCCESS && culprit == size) return NLPML_OK;
    if (MPI_Bcast(&status, 1, MPI_INT32_T, culprit, comm) ||
        MPI_Bcast(message, sizeof message, MPI_CHAR, culprit, comm)) {
        return fail(NLPML_ERROR_INTERNAL, "MPI failed");
    }
    return status;
}
