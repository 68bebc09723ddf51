/* Runs a call in the default floating-point environment: no traps, rounding to nearest. Threads that
 * the call starts inherit it. The host's modes and flags come back untouched. */
#include <fenv.h>

__attribute__((visibility("hidden"))) void nlpml_private_in_default_environment(void (*call)(void *), void *data) {
    fenv_t saved;
    feholdexcept(&saved);
    fesetenv(FE_DFL_ENV);
    call(data);
    fesetenv(&saved);
}
