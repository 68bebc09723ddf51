/* Solves a system from a file with MUMPS or LAPACK, and prints the time of the solve alone.
 * Usage: peer mumps|lapack system.bin solution.bin
 * The file has the order, a flag for symmetry, the right-hand side, and the entries (of the lower triangle if
 * symmetric). */
#define _POSIX_C_SOURCE 200809L
#include <complex.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <zmumps_c.h>

void zgesv_(const int *n, const int *sources, double complex *a, const int *lda, int *pivots, double complex *b,
            const int *ldb, int *status);

typedef struct {
    int32_t row, column;
    double complex value;
} entry;

static void require(int condition, const char *what) {
    if (!condition) {
        fprintf(stderr, "peer: %s\n", what);
        exit(EXIT_FAILURE);
    }
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* With OpenBLAS the general LU is faster than the symmetric factorisation, so the peer gets that. */
static double with_lapack(int n, int symmetric, FILE *file, double complex *b) {
    double complex *a = calloc((size_t)n * (size_t)n, sizeof *a);
    int *pivots = calloc((size_t)n, sizeof *pivots), one = 1, status;
    require(a && pivots, "out of memory");
    for (entry e; fread(&e, sizeof e, 1, file) == 1;) {
        a[e.row + (size_t)n * (size_t)e.column] = e.value;
        if (symmetric) a[e.column + (size_t)n * (size_t)e.row] = e.value;
    }
    const double start = now();
    zgesv_(&n, &one, a, &n, pivots, b, &n, &status);
    require(status == 0, "zgesv failed");
    return now() - start;
}

static double with_mumps(int n, int symmetric, FILE *file, double complex *b) {
    const long first = ftell(file);
    fseek(file, 0, SEEK_END);
    const size_t count = (size_t)(ftell(file) - first) / sizeof(entry);
    fseek(file, first, SEEK_SET);
    MUMPS_INT *rows = malloc(count * sizeof *rows), *columns = malloc(count * sizeof *columns);
    double complex *values = malloc(count * sizeof *values);
    require(rows && columns && values, "out of memory");
    for (size_t i = 0; i < count; i++) {
        entry e;
        require(fread(&e, sizeof e, 1, file) == 1, "the file is short");
        rows[i] = e.row + 1, columns[i] = e.column + 1, values[i] = e.value;
    }
    ZMUMPS_STRUC_C mumps = {.job = -1, .par = 1, .sym = symmetric ? 2 : 0, .comm_fortran = -987654};
    zmumps_c(&mumps);
    mumps.icntl[2] = -1; /* No statistics on the terminal. */
    mumps.n = n, mumps.nnz = (MUMPS_INT8)count, mumps.irn = rows, mumps.jcn = columns;
    mumps.a = (ZMUMPS_COMPLEX *)values, mumps.rhs = (ZMUMPS_COMPLEX *)b;
    mumps.job = 6; /* Analyse, factor and solve, with the default ordering. */
    const double start = now();
    zmumps_c(&mumps);
    require(mumps.infog[0] >= 0, "MUMPS failed");
    return now() - start;
}

int main(int argc, char **argv) {
    require(argc == 4, "usage: peer mumps|lapack system.bin solution.bin");
    FILE *input = fopen(argv[2], "rb"), *output = fopen(argv[3], "wb");
    int32_t head[2];
    require(input && output && fread(head, sizeof head, 1, input) == 1, "the files cannot be opened");
    const size_t n = (size_t)head[0];
    double complex *b = calloc(n, sizeof *b);
    require(b && fread(b, sizeof *b, n, input) == n, "the file is short");
    printf("seconds %f\n", (strcmp(argv[1], "lapack") == 0 ? with_lapack : with_mumps)(head[0], head[1], input, b));
    require(fwrite(b, sizeof *b, n, output) == n && fclose(output) == 0, "the solution cannot be written");
    return 0;
}
