/* A host whose fesetenv leaves flushing to zero alone, as Intel's does, on a file system that has no fsync. */
#include <errno.h>
#include <fenv.h>
#include <float.h>
#include <unistd.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

#include "expect.h"

static int sync_error;

int fesetenv(const fenv_t *environment) {
    (void)environment;
    return 0;
}

int fsync(int file) {
    (void)file;
    errno = sync_error;
    return -1;
}

static void start_flushing(void) {
#ifdef __x86_64__
    _mm_setcsr(_mm_getcsr() | _MM_FLUSH_ZERO_ON);
#else
    __asm__ volatile("msr fpcr, %0" : : "r"(1ul << 24));
#endif
}

static int flushes(void) {
    volatile double least = DBL_MIN, half = least / 2;
    return half == 0;
}

static int32_t checking_kernel(int64_t count, const double *x, const double *y, const double *r, double *gamma,
                               void *user) {
    EXPECT(!flushes());
    return small_kernel(count, x, y, r, gamma, user);
}

int main(void) {
    double complex u[SMALL_NODES];
    nlpml_problem *problem = create_small();
    start_flushing();
    OK(problem, nlpml_set_threads(problem, 2));
    OK(problem,
       nlpml_set_kernel_callback(problem, checking_kernel, NULL, 5 * SMALL_DELTA, 0.0, 0.0, NLPML_FLAG_THREAD_SAFE));
    OK(problem, solve_small(problem, u));
    EXPECT(flushes());

    sync_error = ENOTSUP;
    OK(problem, nlpml_write_npy(problem, "unsynced.npy", (double *)u, SMALL_NODES));
    EXPECT(remove("unsynced.npy") == 0);
    sync_error = EIO;
    FAILS(problem, nlpml_write_npy(problem, "unsynced.npy", (double *)u, SMALL_NODES), NLPML_ERROR_IO, "unsynced.npy");
    EXPECT(access("unsynced.npy", F_OK) != 0);
    nlpml_destroy(&problem);
    return 0;
}
