/* A hundred rounds of dlopen, solve and dlclose. Usage: reload LIBRARY */
#include <dlfcn.h>

#include "expect.h"

#define CALL(name, ...) EXPECT(((__typeof__(name) *)dlsym(library, #name))(__VA_ARGS__) == NLPML_OK)

int main(int argc, char **argv) {
    static double complex first[SMALL_NODES], u[SMALL_NODES];
    for (int round = 0; round < 100; round++) {
        void *library = argc > 1 ? dlopen(argv[1], RTLD_NOW) : NULL;
        nlpml_problem *problem;
        EXPECT(library != NULL);
        fill_small_source(u);
        CALL(nlpml_create, 2, &problem);
        CALL(nlpml_set_grid, problem, SMALL_LOWER, SMALL_SHAPE, SMALL_H);
        CALL(nlpml_set_kernel, problem, NLPML_KERNEL_CONSTANT, &(double){0.15}, 1);
        CALL(nlpml_set_wavenumber, problem, SMALL_K, 0.0);
        CALL(nlpml_solve, problem, (double *)u, (double *)u, SMALL_NODES, 1);
        ((__typeof__(nlpml_destroy) *)dlsym(library, "nlpml_destroy"))(&problem);
        if (round == 0) memcpy(first, u, sizeof u);
        EXPECT(dlclose(library) == 0 && difference(u, first, SMALL_NODES) == 0.0);
    }
    return 0;
}
