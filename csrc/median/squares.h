/* The networks of 3x3 and 5x5, compiled whole. Each walks down a band one vector wide, two rows at
 * a time, and keeps in registers what the next two rows share with them. */
#ifndef VECFILT_MEDIAN_SQUARES_H
#define VECFILT_MEDIAN_SQUARES_H

#include "core/samples.h"
#include "keys.h"
#include "sorting.h"

typedef struct {
    Form form;
    const char *keys;
    char *medians;
    ptrdiff_t keys_step, medians_step, pixel_bytes;
    Keys marks; /* of FLOATS from mark_missing, and else the highest keys */
} Walk;

INLINE void read_row(Walk *walk, int side, Keys *sorted)
{
    FOR_UNROLLED (i, 0, side) {
        Keys bits = hold_keys(walk->keys + i * walk->pixel_bytes);
        if (walk->form == FLOATS && (i == 0 || i == side - 1))
            walk->marks |= mark_missing(bits);
        sorted[i] = walk->form == FLOATS   ? key_of_float(bits)
                    : walk->form == SIGNED ? bits ^ TOP_BIT
                                           : bits;
    }
    walk->keys += walk->keys_step;
    sort(sorted, side);
    if (walk->form == KEYS && KEY_BITS == 32)
        walk->marks = higher_keys(walk->marks, sorted[side - 1]);
}

INLINE void write_row(Walk *walk, Keys key)
{
    store_keys(walk->medians, walk->form == FLOATS   ? float_of_key(key)
                              : walk->form == SIGNED ? key ^ TOP_BIT
                                                     : key);
    walk->medians += walk->medians_step;
}

INLINE Keys clamp(Keys value, Keys low, Keys high)
{
    return higher_keys(low, lower_keys(value, high));
}

/* Of nine values, it is the middle one of the rows' highest low, middle middle and lowest high. */
INLINE Keys median_of_9(const Keys shared[4], const Keys row[3])
{
    Keys ends[2] = {higher_keys(shared[0], row[0]), lower_keys(shared[3], row[2])};
    order(ends, 0, 1);
    return clamp(clamp(row[1], shared[1], shared[2]), ends[0], ends[1]);
}

INLINE void walk_3x3(Walk *walk, ptrdiff_t rows)
{
    Keys first[3], second[3], third[3];
    read_row(walk, 3, first);
    read_row(walk, 3, second);
    for (;; rows -= 2) {
        read_row(walk, 3, third);
        Keys shared[4] = {higher_keys(second[0], third[0]), second[1], third[1],
                          lower_keys(second[2], third[2])};
        order(shared, 1, 2);
        write_row(walk, median_of_9(shared, first));
        if (rows == 1)
            return;
        read_row(walk, 3, second);
        write_row(walk, median_of_9(shared, second));
        if (rows == 2)
            return;
        FOR_UNROLLED (i, 0, 3)
            first[i] = third[i];
    }
}

/* This and the next are folds, as steps.h explains them. */
INLINE void middle_6_of_20(const Keys a[10], const Keys b[10], Keys middle[6])
{
    FOR_UNROLLED (p, -3, 10) {
        Keys term = p < 0 ? b[6 - p] : p > 6 ? a[p] : higher_keys(a[p], b[6 - p]);
        middle[(p + 3) % 6] = p < 3 ? term : lower_keys(middle[(p + 3) % 6], term);
    }
    sort_bitonic(middle, 6);
}

INLINE Keys median_of_11(const Keys middle[6], const Keys row[5])
{
    Keys least = middle[5];
    FOR_UNROLLED (p, 0, 5)
        least = lower_keys(least, higher_keys(middle[p], row[4 - p]));
    return least;
}

INLINE void merge_rows(const Keys first[5], const Keys second[5], Keys pair[10])
{
    FOR_UNROLLED (i, 0, 5)
        pair[i] = first[i], pair[5 + i] = second[i];
    merge_halves(pair, 5);
}

INLINE void walk_5x5(Walk *walk, ptrdiff_t rows)
{
    Keys top[5], second[5], third[5], fourth[5], fifth[5], upper[10], lower[10], middle[6];
    read_row(walk, 5, top);
    read_row(walk, 5, second);
    read_row(walk, 5, third);
    merge_rows(second, third, upper);
    read_row(walk, 5, fourth);
    for (;; rows -= 2) {
        read_row(walk, 5, fifth);
        merge_rows(fourth, fifth, lower);
        middle_6_of_20(upper, lower, middle);
        write_row(walk, median_of_11(middle, top));
        if (rows == 1)
            return;
        read_row(walk, 5, fourth);
        write_row(walk, median_of_11(middle, fourth));
        if (rows == 2)
            return;
        FOR_UNROLLED (i, 0, 5)
            top[i] = third[i], third[i] = fifth[i];
        FOR_UNROLLED (i, 0, 10)
            upper[i] = lower[i];
    }
}

INLINE bool walk_band(Form form, Band band, int side, ptrdiff_t pixel_bytes)
{
    Walk walk = {form, NULL, NULL, band.keys_step, band.medians_step, pixel_bytes, {0}};
    /* Stores are aligned, by whole keys, except in the first and the last walk, which overlap. */
    ptrdiff_t skew = (uintptr_t)band.medians % sizeof(Keys) / sizeof(KeyBits) * sizeof(KeyBits);
    for (ptrdiff_t x = -skew; x < band.bytes; x += sizeof(Keys)) {
        ptrdiff_t offset = smaller(larger(x, 0), band.bytes - (ptrdiff_t)sizeof(Keys));
        walk.keys = band.keys + offset, walk.medians = band.medians + offset;
        if (side == 3)
            walk_3x3(&walk, band.rows);
        else
            walk_5x5(&walk, band.rows);
    }
    return !any_top_bit(form == FLOATS ? walk.marks : walk.marks | mark_missing(walk.marks));
}

static bool filter_squares(Form form, Band band, int side, ptrdiff_t pixel_bytes)
{
    if (form == FLOATS && KEY_BITS > 8)
        return walk_band(FLOATS, band, side, pixel_bytes);
    if (form == SIGNED && KEY_BITS < 64)
        return walk_band(SIGNED, band, side, pixel_bytes);
    return walk_band(KEYS, band, side, pixel_bytes);
}

#endif
