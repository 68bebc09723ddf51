/* Runs a call in the default floating-point environment: no traps, rounding to nearest. Threads that
 * the call starts get it too. The host's modes and flags come back untouched. */
#include <fenv.h>

#if defined(__MINGW32__) && defined(__x86_64__)
#include <xmmintrin.h>

/* MinGW's fesetenv leaves the vector unit alone. And its default gives the x87 unit more digits than
 * a new thread has, so that a result would depend on the thread that computed it. */
void nlpml_private_in_default_environment(void (*call)(void *), void *data) {
    const unsigned short control_of_new_thread = 0x27f;
    const unsigned vector_state = _mm_getcsr();
    fenv_t saved;
    fegetenv(&saved);
    __asm__ volatile("fninit; fldcw %0" : : "m"(control_of_new_thread));
    _mm_setcsr(_MM_MASK_MASK);
    call(data);
    fesetenv(&saved);
    _mm_setcsr(vector_state);
}
#else
void nlpml_private_in_default_environment(void (*call)(void *), void *data) {
    fenv_t saved;
    feholdexcept(&saved);
    fesetenv(FE_DFL_ENV);
    call(data);
    fesetenv(&saved);
}
#endif
