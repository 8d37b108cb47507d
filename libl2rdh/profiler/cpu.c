#include "profiler/cpu.h"

#if L2_HAVE_AVX2
#include <cpuid.h>

/* Asks the CPU itself: __builtin_cpu_supports() would bring in a global and a constructor. */
bool l2_cpu_has_avx2(void)
{
    const unsigned basic = bit_OSXSAVE | bit_AVX | bit_POPCNT;
    const unsigned extended = bit_AVX2 | bit_BMI | bit_BMI2;
    const unsigned system_saves_vectors = 6;
    unsigned a, b, c, d;
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & basic) != basic)
        return false;
    if (!__get_cpuid_count(7, 0, &a, &b, &c, &d) || (b & extended) != extended)
        return false;
    __asm__ volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    return (a & system_saves_vectors) == system_saves_vectors;
}
#else
bool l2_cpu_has_avx2(void)
{
    return false;
}
#endif
