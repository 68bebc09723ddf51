/* The host survives, and gets the right field or an error. Usage: host SCENARIO */
#define _GNU_SOURCE
#include <fenv.h>
#include <pthread.h>
#ifdef _WIN32
#include <float.h>
#else
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#endif
#ifdef __linux__
#include <malloc.h>
#endif

#include "process.h"

static double complex expected[SMALL_NODES];

/* With a second argument, every scenario runs on the lattice method's longest way: a callback and a crack.
 * If it is "half_space", they lie under a free surface. */
static int on_lattice, in_half_space;

static nlpml_problem *create(void) {
    nlpml_problem *problem = create_small();
    if (on_lattice) {
        const double x = SMALL_LOWER[0] + 6.3 * SMALL_H, y = SMALL_LOWER[1] + 5.2 * SMALL_H;
        OK(problem, nlpml_set_method(problem, NLPML_METHOD_LATTICE));
        OK(problem,
           nlpml_set_kernel_callback(problem, small_kernel, NULL, 5 * SMALL_DELTA, 0.0, 0.0, NLPML_FLAG_THREAD_SAFE));
        OK(problem, nlpml_set_cracks(problem, (double[]){x, y, x + 2 * SMALL_H, y + 5 * SMALL_H}, 1));
    }
    if (in_half_space) OK(problem, nlpml_set_side(problem, 1, NLPML_END_UPPER, NLPML_SIDE_FREE));
    return problem;
}

static void expect_field(nlpml_problem *problem) {
    double complex u[SMALL_NODES];
    OK(problem, solve_small(problem, u));
    EXPECT(difference(u, expected, SMALL_NODES) < 1e-6);
}

/* Solves with both solvers, and returns a pointer so that it can start a thread. */
static void *solve_afresh(void *threads) {
    nlpml_problem *problem = create();
    OK(problem, nlpml_set_threads(problem, threads ? *(int *)threads : 2));
    for (int solver = NLPML_SOLVER_DIRECT; solver <= NLPML_SOLVER_ITERATIVE; solver++) {
        OK(problem, nlpml_set_option(problem, "solver", solver));
        expect_field(problem);
    }
    nlpml_destroy(&problem);
    return NULL;
}

#ifndef _WIN32
static void expect_success_of(pid_t child) {
    int status;
    EXPECT(waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 0);
}

static void after_fork(void) {
    nlpml_problem *problem = create();
    expect_field(problem);
    const pid_t child = fork();
    OK(problem, nlpml_set_wavenumber(problem, SMALL_K, 0.0));
    expect_field(problem);
    nlpml_destroy(&problem);
    if (child == 0) _exit(0);
    expect_success_of(child);
}
#endif

static void on_threads(int count, int own_threads) {
    pthread_attr_t attributes;
    pthread_t threads[8];
    EXPECT(pthread_attr_init(&attributes) == 0 && pthread_attr_setstacksize(&attributes, 256 * 1024) == 0);
    for (int i = 0; i < count; i++) EXPECT(pthread_create(&threads[i], &attributes, solve_afresh, &own_threads) == 0);
    for (int i = 0; i < count; i++) EXPECT(pthread_join(threads[i], NULL) == 0);
}

static void on_small_stack(void) { on_threads(1, 1); }

static void on_eight_threads(void) { on_threads(8, 2); }

static void with_traps(void) {
    fesetround(FE_UPWARD);
    feclearexcept(FE_ALL_EXCEPT);
#if defined(__linux__)
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
#elif defined(_WIN32)
    _controlfp(0, _EM_INVALID | _EM_ZERODIVIDE | _EM_OVERFLOW);
#endif
    solve_afresh(NULL);
    EXPECT(fegetround() == FE_UPWARD && !fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW));
}

/* It needs terabytes, and the message says how much less there is. */
static void too_large(void) {
    nlpml_problem *problem = create();
    OK(problem, nlpml_set_grid(problem, SMALL_LOWER, (int64_t[]){90000, 70000}, SMALL_H));
    OK(problem, nlpml_set_method(problem, NLPML_METHOD_LATTICE));
    FAILS(problem, nlpml_assemble(problem), NLPML_ERROR_MEMORY, "B is available");
    set_small(problem);
    OK(problem, nlpml_set_method(problem, NLPML_METHOD_PML));
    expect_field(problem);
    nlpml_destroy(&problem);
}

#ifdef __linux__
static void limit_address_space(long megabytes) {
    const rlim_t limit = (rlim_t)(status_figure("VmSize:") + 1024 * megabytes) * 1024;
    EXPECT(setrlimit(RLIMIT_AS, &(struct rlimit){limit, limit}) == 0);
}

static void within_address_limit(void) {
    enum { SIDE = 800 };
    double complex *u = calloc(SIDE * SIDE, sizeof *u);
    nlpml_problem *problem = create();
    OK(problem, nlpml_set_method(problem, NLPML_METHOD_AUTO));
    OK(problem, nlpml_set_grid(problem, SMALL_LOWER, (int64_t[]){SIDE, SIDE}, SMALL_H));
    OK(problem, nlpml_set_threads(problem, 2));
    EXPECT(u && read_info(problem, "memory_needed") > 5e7);
    u[SIDE * SIDE / 2 + SIDE / 2] = 1;
    limit_address_space(250);
    OK(problem, nlpml_solve(problem, (double *)u, (double *)u, SIDE * SIDE, 1));
    nlpml_destroy(&problem);
    free(u);
}

static pthread_t caller;
static _Atomic int has_run_on_helper;

/* Locals of this size fit the usual 8 MiB of a main thread, and not the 2 MiB of one that Rust starts. */
static int32_t deep_kernel(int64_t count, const double *x, const double *y, const double *r, double *gamma,
                           void *user) {
    volatile char locals[5 << 20];
    for (size_t i = sizeof locals; i > 0; i -= 4096) locals[i - 1] = 0;
    if (!pthread_equal(pthread_self(), caller)) has_run_on_helper = 1;
    return small_kernel(count, x, y, r, gamma, user);
}

static void *solve_with_deep_kernel(void *unused) {
    nlpml_problem *problem = create();
    caller = pthread_self();
    OK(problem, nlpml_set_threads(problem, 2));
    for (int attempt = 0; attempt < 100 && !has_run_on_helper; attempt++) {
        OK(problem,
           nlpml_set_kernel_callback(problem, deep_kernel, NULL, 5 * SMALL_DELTA, 0.0, 0.0, NLPML_FLAG_THREAD_SAFE));
        OK(problem, nlpml_assemble(problem));
    }
    EXPECT(has_run_on_helper);
    nlpml_destroy(&problem);
    return unused;
}

/* On the main thread, and on one that the host has started. */
static void with_deep_callback(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    solve_with_deep_kernel(NULL);
    has_run_on_helper = 0;
    EXPECT(pthread_attr_init(&attributes) == 0 && pthread_attr_setstacksize(&attributes, 6 << 20) == 0);
    EXPECT(pthread_create(&thread, &attributes, solve_with_deep_kernel, NULL) == 0 && pthread_join(thread, NULL) == 0);
}

/* From a limit that leaves nothing to one that leaves enough. */
static void under_address_limits(void) {
    for (long megabytes = 1; megabytes <= 2048; megabytes += 1 + megabytes / 2) {
        const pid_t child = fork();
        if (child > 0) {
            expect_success_of(child);
            continue;
        }
        double complex u[SMALL_NODES];
        nlpml_problem *problem = create();
        OK(problem, nlpml_set_threads(problem, 2));
        limit_address_space(megabytes);
        const int32_t status = solve_small(problem, u);
        EXPECT(status == NLPML_OK ? difference(u, expected, SMALL_NODES) < 1e-6
                                  : status == NLPML_ERROR_MEMORY && megabytes < 1000);
        OK(problem, nlpml_set_grid(problem, SMALL_LOWER, (int64_t[]){on_lattice ? 9000 : 5000, 5000}, SMALL_H));
        FAILS(problem, nlpml_assemble(problem), NLPML_ERROR_MEMORY, "memory");
        _exit(0);
    }
}

static long allocated_bytes(void) {
    const struct mallinfo2 heap = mallinfo2();
    return (long)(heap.uordblks + heap.hblkhd);
}

/* The resident size moves by megabytes as the allocator trims, so the allocated bytes get the tight bound. */
static void a_thousand_rounds(void) {
    long memory = 0, allocated = 0;
    for (int round = 0; round < 1100; round++) {
        double complex u[SMALL_NODES];
        nlpml_problem *problem = create();
        OK(problem, nlpml_set_kernel(problem, NLPML_KERNEL_CONSTANT, &(double){0.15}, 1));
        OK(problem, nlpml_set_threads(problem, 2));
        OK(problem, solve_small(problem, u));
        nlpml_destroy(&problem);
        if (round == 100) memory = status_figure("VmRSS:"), allocated = allocated_bytes();
    }
    EXPECT(threads_return_to(1));
    EXPECT(allocated_bytes() - allocated < 128 * 1024);
    EXPECT(status_figure("VmRSS:") - memory < 8192);
}

static int32_t count_threads(int32_t stage, double fraction, void *most) {
    (void)stage, (void)fraction;
    if (status_figure("Threads:") > *(long *)most) *(long *)most = status_figure("Threads:");
    return 0;
}

static void threads_start_only_if_allowed(void) {
    for (int threads = 1; threads <= 2; threads++) {
        long most = 0;
        nlpml_problem *problem = create();
        OK(problem, nlpml_set_threads(problem, threads));
        OK(problem, nlpml_set_progress(problem, count_threads, &most));
        expect_field(problem);
        EXPECT((most > 1) == (threads > 1));
        nlpml_destroy(&problem);
    }
}
#endif

typedef struct {
    int reports, stop_at, last_stage;
    double last_fraction;
    pthread_t caller;
} listener;

static int32_t listen(int32_t stage, double fraction, void *user) {
    listener *l = user;
    EXPECT(pthread_equal(pthread_self(), l->caller) && fraction >= 0 && fraction <= 1);
    EXPECT(stage > l->last_stage || (stage == l->last_stage && fraction >= l->last_fraction));
    l->last_stage = stage, l->last_fraction = fraction;
    return ++l->reports == l->stop_at;
}

static void progress_and_cancelling(void) {
    double complex u[SMALL_NODES];
    for (int threads = 1; threads <= 2; threads++) {
        for (int stop_at = 0; stop_at <= 6; stop_at++) {
            listener l = {.stop_at = stop_at, .caller = pthread_self()};
            nlpml_problem *problem = create();
            OK(problem, nlpml_set_threads(problem, threads));
            OK(problem, nlpml_set_progress(problem, listen, &l));
            EXPECT(solve_small(problem, u) == (stop_at ? NLPML_ERROR_CANCELLED : NLPML_OK));
            EXPECT(stop_at ? l.reports == stop_at : l.last_stage == NLPML_STAGE_SOLVE && l.last_fraction == 1);
            OK(problem, nlpml_set_progress(problem, NULL, NULL));
            expect_field(problem);
            nlpml_destroy(&problem);
        }
    }
}

static void failed_writes(void) {
    nlpml_problem *problem = create();
    char before[64] = "", after[64] = "";
    OK(problem, nlpml_write_npy(problem, "kept.npy", (double *)expected, SMALL_NODES));
    FILE *file = fopen("kept.npy", "rb");
    EXPECT(file && fread(before, 1, sizeof before, file) == sizeof before && fclose(file) == 0);
    FAILS(problem, nlpml_write_npy(problem, "no/such/folder.npy", (double *)expected, SMALL_NODES), NLPML_ERROR_IO,
          "folder.npy");
    FAILS(problem, nlpml_write_png(problem, ".", (double *)expected, SMALL_NODES, NLPML_PART_REAL), NLPML_ERROR_IO,
          "regular");
#ifdef _WIN32
    FAILS(problem, nlpml_write_npy(problem, "caf\xe9.npy", (double *)expected, SMALL_NODES), NLPML_ERROR_ARGUMENT,
          "UTF-8");
    /* A file that is open cannot be replaced. */
    file = fopen("kept.npy", "rb");
#else
    EXPECT(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, 1000}) == 0);
#endif
    FAILS(problem, nlpml_write_vti(problem, "kept.npy", "u", (double *)expected, SMALL_NODES), NLPML_ERROR_IO,
          "kept.npy");
#ifdef _WIN32
    EXPECT(file && fclose(file) == 0);
#endif
    file = fopen("kept.npy", "rb");
    EXPECT(file && fread(after, 1, sizeof after, file) == sizeof after && fclose(file) == 0 &&
           !memcmp(before, after, sizeof after));
    nlpml_destroy(&problem);
}

static const struct {
    const char *name;
    void (*run)(void);
} SCENARIOS[] = {
    {"small_stack", on_small_stack},
    {"eight_threads", on_eight_threads},
    {"traps", with_traps},
    {"progress", progress_and_cancelling},
    {"failed_writes", failed_writes},
    {"too_large", too_large},
#ifndef _WIN32
    {"fork", after_fork},
#endif
#ifdef __linux__
    {"address_limit", under_address_limits},
    {"within_address_limit", within_address_limit},
    {"deep_callback", with_deep_callback},
    {"rounds", a_thousand_rounds},
    {"thread_count", threads_start_only_if_allowed},
#endif
};

int main(int argc, char **argv) {
    on_lattice = argc > 2;
    in_half_space = on_lattice && !strcmp(argv[2], "half_space");
    nlpml_problem *problem = create();
    OK(problem, nlpml_set_threads(problem, 1));
    OK(problem, solve_small(problem, expected));
    nlpml_destroy(&problem);
    for (size_t i = 0; i < sizeof SCENARIOS / sizeof *SCENARIOS; i++) {
        if (argc < 2 || strcmp(argv[1], SCENARIOS[i].name)) continue;
        SCENARIOS[i].run();
        return 0;
    }
    return EXIT_FAILURE;
}
