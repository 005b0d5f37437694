/* Usage: roots STEP
 * Compares root_without_divider with root: at 0, at every float from 1 to 4, and at every STEP-th
 * float of its whole domain. Both scale exactly with powers of 4 until a residual underflows. */
#include <stdio.h>
#include <stdlib.h>

#include "simd/vector_tmpl.h"

_Static_assert(LANES == 16, "the two differ only with AVX-512, in single precision");

static long long compared, differing;

static void list_differences(Vec values, Vec got, Vec wanted)
{
    for (int lane = 0; lane < LANES; lane++)
        if (((Ints)got)[lane] != ((Ints)wanted)[lane] && differing++ < 20)
            printf("the root of %a is %a, not %a\n", values[lane], wanted[lane], got[lane]);
}

static void compare(float first, float last, int step)
{
    int32_t start = ((Ints)splat(first))[0], stop = ((Ints)splat(last))[0];
    Ints lanes = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    Ints offsets = lanes * step;
    for (int64_t bits = start; bits <= stop; bits += LANES * step) {
        Vec values = (Vec)((int32_t)bits + offsets);
        values = minimum(values, splat(last));
        Vec got = root_without_divider(values), wanted = root(values);
        if (_mm512_cmpneq_epi32_mask((__m512i)got, (__m512i)wanted))
            list_differences(values, got, wanted);
        compared += LANES;
    }
}

int main(int count, char **arguments)
{
    int step = count == 2 ? atoi(arguments[1]) : 0;
    if (step < 1 || step > 100000) {
        puts("usage: roots STEP, from 1 to 100000");
        return EXIT_FAILURE;
    }
    compare(0, 0, 1);
    compare(1, 4, 1);
    compare(0x1p-100f, FLT_MAX, step);
    compare(FLT_MAX, FLT_MAX, 1);
    printf("%lld of %lld roots differ\n", differing, compared);
    return differing != 0;
}
