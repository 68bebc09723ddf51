/* Runs a call in the default floating-point environment: no traps, rounding to nearest, and no flushing to
 * zero. Threads that the call starts get it too. The host's modes and flags come back untouched.
 *
 * The registers are set directly, because a host may bring a fesetenv of its own that leaves some of them
 * alone, as Intel's runtime does. */
#include <stdint.h>

#if defined(__x86_64__) || defined(_M_X64)
#include <xmmintrin.h>

/* The x87 unit has 28 bytes of state. Microsoft's compiler neither uses that unit nor can reach it. */
typedef struct {
    uint32_t x87[7], vector;
} environment;

static void enter_default(environment *saved) {
#ifndef _MSC_VER
    /* That of a new thread, so that no result depends on the thread that computed it. */
#ifdef _WIN32
    const uint16_t control = 0x27f;
#else
    const uint16_t control = 0x37f;
#endif
    __asm__ volatile("fnstenv %0; fninit; fldcw %1" : "=m"(saved->x87) : "m"(control));
#endif
    saved->vector = _mm_getcsr();
    _mm_setcsr(_MM_MASK_MASK);
}

static void restore(const environment *saved) {
#ifndef _MSC_VER
    __asm__ volatile("fnclex; fldenv %0" : : "m"(saved->x87));
#endif
    _mm_setcsr(saved->vector);
}
#elif defined(__aarch64__)
typedef struct {
    uint64_t control, status;
} environment;

static void restore(const environment *saved) {
    __asm__ volatile("msr fpcr, %0\n\tmsr fpsr, %1" : : "r"(saved->control), "r"(saved->status));
}

static void enter_default(environment *saved) {
    __asm__ volatile("mrs %0, fpcr\n\tmrs %1, fpsr" : "=r"(saved->control), "=r"(saved->status));
    restore(&(environment){0, 0});
}
#else
#include <fenv.h>

typedef fenv_t environment;

static void enter_default(environment *saved) {
    feholdexcept(saved);
    fesetenv(FE_DFL_ENV);
}

static void restore(const environment *saved) { fesetenv(saved); }
#endif

void nlpml_private_in_default_environment(void (*call)(void *), void *data) {
    environment saved;
    enter_default(&saved);
    call(data);
    restore(&saved);
}
