/* Which instruction sets this processor and its operating system support. */
#include "vecfilt.h"

#ifdef __x86_64__
#include <cpuid.h>

enum { AVX_STATE = 0x06, AVX512_STATE = 0xe6 };

static bool has_all(unsigned flags, unsigned wanted)
{
    return (flags & wanted) == wanted;
}

#ifdef __APPLE__
#include <stdio.h>
#include <sys/sysctl.h>

/* macOS enables this state for a thread at its first use, so only the system can say. Before Darwin
 * 21.3 (macOS 12.2), a signal could corrupt the mask registers. */
static bool saves_avx512_state(unsigned saved_state)
{
    (void)saved_state;
    int supported = 0, major = 0, minor = 0;
    char release[64] = "";
    sysctlbyname("hw.optional.avx512f", &supported, &(size_t){sizeof supported}, NULL, 0);
    sysctlbyname("kern.osrelease", release, &(size_t){sizeof release - 1}, NULL, 0);
    sscanf(release, "%d.%d", &major, &minor);
    return supported && (major > 21 || (major == 21 && minor >= 3));
}
#else
static bool saves_avx512_state(unsigned saved_state)
{
    return has_all(saved_state, AVX512_STATE);
}
#endif

static vf_backend detect_best_backend(void)
{
    unsigned a, b, c, d;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !has_all(c, bit_OSXSAVE | bit_AVX | bit_FMA))
        return VF_BASELINE;
    unsigned saved_state;
    __asm__("xgetbv" : "=a"(saved_state), "=d"(d) : "c"(0));
    if (!__get_cpuid_count(7, 0, &a, &b, &c, &d) || !has_all(b, bit_AVX2 | bit_BMI | bit_BMI2) ||
        !has_all(saved_state, AVX_STATE))
        return VF_BASELINE;
    if (!has_all(b, bit_AVX512F | bit_AVX512DQ | bit_AVX512BW | bit_AVX512VL) ||
        !saves_avx512_state(saved_state))
        return VF_AVX2;
    return VF_AVX512;
}
#else
static vf_backend detect_best_backend(void)
{
    return VF_BASELINE;
}
#endif

bool vf_backend_is_usable(vf_backend backend)
{
    /* Remembered because a virtual machine takes tens of microseconds to answer CPUID. */
    static _Atomic int best = -1;
    if (best < 0)
        best = detect_best_backend();
    return (unsigned)backend <= (unsigned)best;
}
