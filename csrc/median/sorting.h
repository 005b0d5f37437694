/* Sorting networks in registers. Every count must be a constant. */
#ifndef VECFILT_MEDIAN_SORTING_H
#define VECFILT_MEDIAN_SORTING_H

#include "simd/keys_tmpl.h"

INLINE void order(Keys *values, int low, int high)
{
    Keys lower = lower_keys(values[low], values[high]);
    values[high] = higher_keys(values[low], values[high]);
    values[low] = lower;
}

INLINE void exchange(Keys *values, int count, int distance, int bit, int wanted)
{
    FOR_UNROLLED (i, 0, count - distance)
        if ((i & bit) == wanted)
            order(values, i, i + distance);
}

/* Batcher's merge exchange, for up to 16 values. */
INLINE void sort(Keys *values, int count)
{
    FOR_UNROLLED (round, 0, 4) {
        const int bit = 8 >> round;
        exchange(values, count, bit, bit, 0);
        FOR_UNROLLED (pass, 0, 3)
            if (pass < round && 8 >> pass < count)
                exchange(values, count, (8 >> pass) - bit, bit, bit);
    }
}

/* Batcher's odd-even merge of two sorted halves, of up to 16 values each. They are the middle of a
 * network for a power of two, whose other values would never move. */
INLINE void merge_halves(Keys *values, int half)
{
    const int whole = half > 8 ? 16 : half > 4 ? 8 : half > 2 ? 4 : half, first = whole - half;
    exchange(values, 2 * half, whole, 0, 0);
    FOR_UNROLLED (round, 0, 4) {
        const int distance = 8 >> round;
        FOR_UNROLLED (i, 0, 2 * half - distance)
            if (distance < whole && (first + i) & distance)
                order(values, i, i + distance);
    }
}

/* For values that rise and then fall, in a circle. */
INLINE void sort_bitonic(Keys *values, int count)
{
    FOR_UNROLLED (round, 0, 4) {
        const int distance = count >> (round + 1);
        FOR_UNROLLED (i, 0, count)
            if (count % (2 << round) == 0 && i / distance % 2 == 0)
                order(values, i, i + distance);
    }
    const int odd = count / (count & -count);
    FOR_UNROLLED (run, 0, count / odd)
        if (odd > 1)
            sort(values + run * odd, odd);
}

#endif
