/* The library is linked with nodelete. Over many rounds of dlopen, solve and dlclose it stays mapped at one address,
 * leaves no thread, and repeats its result. Usage: reload LIBRARY */
#include <dlfcn.h>
#include <time.h>

#include "expect.h"

#define FIND(name) ((__typeof__(name) *)dlsym(library, #name))
#define CALL(name, ...) EXPECT(FIND(name)(__VA_ARGS__) == NLPML_OK)

enum { ROUNDS = 100, THREADS = 3, MOST_PAUSES = 10000, PAUSE_NANOSECONDS = 1000000 };

static int count_threads(void) {
    FILE *status = fopen("/proc/self/status", "r");
    char line[256];
    int threads = 0;
    EXPECT(status != NULL);
    while (fgets(line, sizeof line, status) && sscanf(line, "Threads: %d", &threads) != 1) continue;
    fclose(status);
    return threads;
}

/* The kernel still lists a thread for a moment after it has been joined. */
static int threads_return_to(int count) {
    for (int pauses = 0; pauses < MOST_PAUSES && count_threads() != count; pauses++)
        nanosleep(&(struct timespec){.tv_nsec = PAUSE_NANOSECONDS}, NULL);
    return count_threads() == count;
}

static void solve(void *library, double complex *u) {
    nlpml_problem *problem;
    fill_small_source(u);
    CALL(nlpml_create, 2, &problem);
    CALL(nlpml_set_threads, problem, THREADS);
    CALL(nlpml_set_grid, problem, SMALL_LOWER, SMALL_SHAPE, SMALL_H);
    CALL(nlpml_set_kernel, problem, NLPML_KERNEL_CONSTANT, &(double){0.15}, 1);
    CALL(nlpml_set_wavenumber, problem, SMALL_K, 0.0);
    CALL(nlpml_solve, problem, (double *)u, (double *)u, SMALL_NODES, 1);
    FIND(nlpml_destroy)(&problem);
}

int main(int argc, char **argv) {
    static double complex first[SMALL_NODES], u[SMALL_NODES];
    const int own_threads = count_threads();
    EXPECT(argc == 2 && own_threads > 0 && dlopen(argv[1], RTLD_NOW | RTLD_NOLOAD) == NULL);

    /* Before any call, only nodelete can keep it mapped. */
    void *library = dlopen(argv[1], RTLD_NOW);
    EXPECT(library != NULL);
    __typeof__(nlpml_version) *const version = FIND(nlpml_version);
    EXPECT(dlclose(library) == 0);

    for (int round = 0; round < ROUNDS; round++) {
        library = dlopen(argv[1], RTLD_NOW | RTLD_NOLOAD);
        EXPECT(library != NULL && FIND(nlpml_version) == version);
        solve(library, u);
        if (round == 0) memcpy(first, u, sizeof u);
        EXPECT(dlclose(library) == 0 && difference(u, first, SMALL_NODES) == 0.0);
        EXPECT(strchr(version(), '.') != NULL && threads_return_to(own_threads));
    }
    return 0;
}
