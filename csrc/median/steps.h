/* Runs a network. Each pass over a list loads a few values, orders them in registers and stores
 * them, so that several swaps share each trip to memory. `width` is the vectors in a slot. */
#ifndef VECFILT_MEDIAN_STEPS_H
#define VECFILT_MEDIAN_STEPS_H

#include "core/samples.h"
#include "kernels.h"
#include "sorting.h"

enum { MAX_WIDTH = 8 };

/* Left to itself, the compiler keeps a pointer for each value, and runs out of registers. */
#define STEP(pointer, stride)                                                                      \
    do {                                                                                           \
        pointer += stride;                                                                         \
        __asm__("" : "+r"(pointer));                                                               \
    } while (0)

INLINE void load_column(Keys *values, int count, const Keys *source, ptrdiff_t stride)
{
    FOR_UNROLLED (i, 0, count) {
        values[i] = hold_keys(source + i % 2 * stride);
        if (i % 2)
            STEP(source, 2 * stride);
    }
}

INLINE void store_column(Keys *target, ptrdiff_t stride, const Keys *values, int count)
{
    FOR_UNROLLED (i, 0, count) {
        target[i % 2 * stride] = values[i];
        if (i % 2)
            STEP(target, 2 * stride);
    }
}

INLINE void sort_row(int count, Keys *target, const char *row, const int *offsets, ptrdiff_t width)
{
    for (ptrdiff_t v = 0; v < width; v++, row += sizeof(Keys)) {
        Keys values[MAX_SORTED];
        FOR_UNROLLED (i, 0, count)
            values[i] = hold_keys(row + offsets[i]);
        sort(values, count);
        store_column(target + v, width, values, count);
    }
}

/* The first pass of a bitonic sort, on a list followed by another in reverse. */
INLINE void zip(int half, Keys *target, const Keys *a, const Keys *b, ptrdiff_t length,
                ptrdiff_t width)
{
    ptrdiff_t stride = length / (2 * half) * width;
    for (ptrdiff_t slot = 0; slot < stride; slot += width)
        for (ptrdiff_t v = 0; v < width; v++) {
            Keys values[2 * MAX_ZIPPED];
            load_column(values, half, a + slot + v, stride);
            load_column(values + half, half, b + stride - width - slot + v, stride);
            merge_halves(values, half);
            store_column(target + slot + v, stride, values, 2 * half);
        }
}

/* Cuts each bitonic run of `run` vectors into `radix` shorter ones, which are in order. */
INLINE void split_runs(int radix, Keys *list, const Keys *end, ptrdiff_t run)
{
    ptrdiff_t stride = (ptrdiff_t)((size_t)run / (size_t)radix);
    for (; list < end; list += run)
        for (ptrdiff_t v = 0; v < stride; v++) {
            Keys values[MAX_RADIX];
            load_column(values, radix, list + v, stride);
            sort_bitonic(values, radix);
            store_column(list + v, stride, values, radix);
        }
}

/* The value of rank r in two lists is the least of max(a[p], b[r - 1 - p]) over all p, where an
 * index below 0 is left out. Taking every n-th p instead, from each of n starts, gives the n values
 * from rank r on, in bitonic order. */
INLINE void fold(int width, Keys *target, const Keys *a, const Keys *b, const Step *step)
{
    const ptrdiff_t rank = step->dropped, length = step->length, a_count = step->a_count;
    const ptrdiff_t both_end = smaller(rank, a_count), first = rank - step->b_count;
    for (ptrdiff_t start = first; start < first + length; start++, target += width) {
        Keys least[MAX_WIDTH];
        FOR_UNROLLED (v, 0, width)
            least[v] = highest_keys();
        ptrdiff_t p = start;
        for (; p < 0; p += length)
            FOR_UNROLLED (v, 0, width)
                least[v] = lower_keys(least[v], b[(rank - 1 - p) * width + v]);
        for (; p < both_end; p += length)
            FOR_UNROLLED (v, 0, width)
                least[v] = lower_keys(least[v],
                                      higher_keys(a[p * width + v], b[(rank - 1 - p) * width + v]));
        if (p < a_count)
            FOR_UNROLLED (v, 0, width)
                least[v] = lower_keys(least[v], a[p * width + v]);
        FOR_UNROLLED (v, 0, width)
            target[v] = least[v];
    }
}

/* A case of a switch, in which the function gets the count as a constant. */
#define CASE(count, function, ...)                                                                 \
    case count: function(count, __VA_ARGS__); break;
#define CASES_2_TO_9(...)                                                                          \
    CASE(2, __VA_ARGS__)                                                                           \
    CASE(3, __VA_ARGS__)                                                                           \
    CASE(4, __VA_ARGS__)                                                                           \
    CASE(5, __VA_ARGS__)                                                                           \
    CASE(6, __VA_ARGS__)                                                                           \
    CASE(7, __VA_ARGS__)                                                                           \
    CASE(8, __VA_ARGS__)                                                                           \
    CASE(9, __VA_ARGS__)
#define CASES_OF_RADIX(...)                                                                        \
    CASES_2_TO_9(__VA_ARGS__)                                                                      \
    CASE(10, __VA_ARGS__)                                                                          \
    CASE(12, __VA_ARGS__)                                                                          \
    CASE(14, __VA_ARGS__)                                                                          \
    CASE(16, __VA_ARGS__)

NOINLINE void run_sort(const Step *step, Keys *target, const char *row, const int *offsets,
                       ptrdiff_t width)
{
    switch (step->a_count) {
        CASE(1, sort_row, target, row, offsets, width)
        CASES_OF_RADIX(sort_row, target, row, offsets, width)
        CASE(11, sort_row, target, row, offsets, width)
        CASE(13, sort_row, target, row, offsets, width)
        CASE(15, sort_row, target, row, offsets, width)
    }
    for (ptrdiff_t v = step->a_count * width; v < step->length * width; v++)
        target[v] = highest_keys();
}

NOINLINE void run_zip(const Step *step, Keys *target, const Keys *a, const Keys *b, ptrdiff_t width)
{
    switch (step->a_count) {
        CASE(1, zip, target, a, b, step->length, width)
        CASES_2_TO_9(zip, target, a, b, step->length, width)
    }
}

NOINLINE void run_fold(const Step *step, Keys *target, const Keys *a, const Keys *b, int width)
{
    switch (width) {
        CASE(1, fold, target, a, b, step)
        CASE(2, fold, target, a, b, step)
        CASE(4, fold, target, a, b, step)
        CASE(8, fold, target, a, b, step)
    }
}

NOINLINE void run_passes(const Step *step, Keys *list, ptrdiff_t width)
{
    const Keys *end = list + step->length * width;
    unsigned run =
        (unsigned)(step->kind == ZIP ? step->length / (2 * step->a_count) : step->length);
    for (const uint8_t *radix = step->radices; *radix; run /= *radix++)
        switch (*radix) {
            CASES_OF_RADIX(split_runs, list, end, run * width)
        }
}

INLINE Keys *list_at(const Sorter *sorter, Ring ring, int turn)
{
    int slot = ring.first + ((turn + ring.ahead) & ring.mask) * ring.stride;
    return (Keys *)sorter->slots + slot * sorter->slot_vectors;
}

static void run_turn(const Sorter *sorter, const Band *band, int turn)
{
    const Network *network = sorter->network;
    const int width = sorter->slot_vectors, turn_rows = network->turn_rows;
    for (const Step *step = network->steps; step < network->steps + network->step_count; step++) {
        if (turn < step->first_turn)
            continue;
        Keys *target = list_at(sorter, step->target, turn);
        ptrdiff_t row = (turn + step->target.ahead) * turn_rows + step->row;
        if (step->kind == SORT) {
            run_sort(step, target, band->keys + row * band->keys_step,
                     sorter->offsets + step->first_value, width);
            continue;
        }
        const Keys *a = list_at(sorter, step->a, turn), *b = list_at(sorter, step->b, turn);
        if (step->kind == SELECT)
            target = (Keys *)(band->medians + row * band->medians_step);
        if (step->kind == ZIP)
            run_zip(step, target, a, b, width);
        else
            run_fold(step, target, a, b, width);
        if (step->radices[0])
            run_passes(step, target, width);
        if (step->kind == SELECT && row == band->rows - 1)
            return;
    }
}

static void run_network(const Sorter *sorter, Band band)
{
    const Network *network = sorter->network;
    const ptrdiff_t slot = sorter->slot_vectors * (ptrdiff_t)sizeof(Keys);
    for (ptrdiff_t x = 0; x < band.bytes; x += slot, band.keys += slot, band.medians += slot)
        for (int turn = network->first_turn; turn * network->turn_rows < band.rows; turn++)
            run_turn(sorter, &band, turn);
}

#endif
