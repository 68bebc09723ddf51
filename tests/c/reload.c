/* Over many rounds of loading, solving and unloading, the library stays mapped at one address, leaves no thread, and
 * repeats its result. Usage: reload LIBRARY */
#include "process.h"

#ifdef _WIN32
#include <windows.h>
#define LOAD(path) LoadLibraryA(path)
#define LOAD_IF_MAPPED(path) (GetModuleHandleA(path) ? LoadLibraryA(path) : NULL)
#define UNLOAD(library) EXPECT(FreeLibrary(library))
#define ADDRESS(library, name) (void (*)(void)) GetProcAddress(library, name)
#else
#include <dlfcn.h>
#define LOAD(path) dlopen(path, RTLD_NOW)
#define LOAD_IF_MAPPED(path) dlopen(path, RTLD_NOW | RTLD_NOLOAD)
#define UNLOAD(library) EXPECT(dlclose(library) == 0)
#define ADDRESS(library, name) dlsym(library, name)
#endif

#define FIND(name) ((__typeof__(name) *)ADDRESS(library, #name))
#define CALL(name, ...) EXPECT(FIND(name)(__VA_ARGS__) == NLPML_OK)

enum { ROUNDS = 100, THREADS = 3 };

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
    EXPECT(argc == 2 && LOAD_IF_MAPPED(argv[1]) == NULL);
    void *library = LOAD(argv[1]);
    EXPECT(library != NULL);
    __typeof__(nlpml_version) *const version = FIND(nlpml_version);
#ifdef __linux__
    /* Here it stays mapped even before its first call. */
    const long own_threads = status_figure("Threads:");
    UNLOAD(library);
    library = LOAD_IF_MAPPED(argv[1]);
    EXPECT(library != NULL);
#endif
    solve(library, first);
    UNLOAD(library);

    for (int round = 0; round < ROUNDS; round++) {
        library = LOAD_IF_MAPPED(argv[1]);
        EXPECT(library != NULL && FIND(nlpml_version) == version);
        solve(library, u);
        UNLOAD(library);
        EXPECT(difference(u, first, SMALL_NODES) == 0.0 && strchr(version(), '.') != NULL);
#ifdef __linux__
        EXPECT(threads_return_to(own_threads));
#endif
    }
    return 0;
}
