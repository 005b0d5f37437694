/* The end of a switching filter whose test needs no totals: M where the centre is noisy, and the
 * centre elsewhere. The RGB build only notes the noisy pixels. After each row it gathers their
 * windows into full vectors, so the many clean pixels never pay for a median. */
#ifndef VECFILT_SWITCHING_H
#define VECFILT_SWITCHING_H

#include "median_output.h"

#ifdef VF_RGB
INLINE void output_median_if(Mask is_noisy, Window *window, Measure measure, Real *result)
{
    (void)measure;
    window->noisy[(size_t)window->x / LANES] = (LaneBits)lane_bits(is_noisy);
    if (window->is_packed)
        output(window, result, 0, component(centre_pixel(window), PACKED_PLANE));
    else
        FOR_EACH_CHANNEL (c, window)
            output(window, result, c, component(centre_pixel(window), c));
}

/* One plane of the windows that start at LANES columns. */
INLINE void gather_plane(const Window *window, int plane, const int *columns, Vec samples[9])
{
    FOR_UNROLLED (row, 0, 3)
        gather_triples(window->lines[row] + plane * PLANE_3X3, columns, samples + 3 * row);
}

/* Three planes of gathered windows, by channel and pixel. */
typedef Vec Gathered[3][9];

INLINE Vector gathered_pixel(Gathered vectors, int i)
{
    return (Vector){(Real *)&vectors[0][i], 9 * LANES};
}

INLINE void sum_gathered(const Window *window, PairMeasure how, Gathered vectors, Vec *totals)
{
    enum { ROOT_LAG = 1, FINISH_LAG = 3 };
    Vec started[36], rooted[36], sums[9];
    FOR_UNROLLED (step, 0, 36 + FINISH_LAG) {
        int n = step;
        if (n < 36)
            started[n] = start_pair(window, how, gathered_pixel(vectors, earlier(n)),
                                    gathered_pixel(vectors, later(n)));
        if (n = step - ROOT_LAG, n >= 0 && n < 36)
            rooted[n] = root_of_pair(how, started[n], n % 2);
        if (n = step - FINISH_LAG, n >= 0)
            add_pair(earlier(n), later(n), finish_pair(how, started[n], rooted[n]), sums);
        forget_loads();
    }
    FOR_EACH_PIXEL (i, window)
        totals[i] = sums[i];
}

NOINLINE void sum_gathered_distances(const Window *window, Gathered colours, Vec *restrict totals)
{
    if (window->is_packed)
        sum_gathered(window, (PairMeasure){ON_WORDS, DISTANCES, 3}, colours, totals);
    else
        sum_gathered(window, (PairMeasure){EUCLIDEAN, DISTANCES, 3}, colours, totals);
}

NOINLINE void sum_gathered_angles(const Window *window, const int *columns, Vec *restrict totals)
{
    Gathered directions;
    FOR_EACH_CHANNEL (c, window)
        gather_plane(window, DIRECTION_PLANE(window) + c, columns, directions[c]);
    if (window->has_negatives)
        sum_gathered(window, (PairMeasure){OUT_OF_LINE, ANGLES, 3}, directions, totals);
    else
        sum_gathered(window, (PairMeasure){ACUTE_ANGLE, ANGLES, 3}, directions, totals);
}

INLINE void scatter(Vec values, const int *columns, Real *plane)
{
    FOR_UNROLLED (lane, 0, LANES)
        memcpy(plane + columns[lane], (Real *)&values + lane, sizeof(Real));
}

INLINE void repair_columns(const Window *window, Measure measure, const int *columns, Real *results)
{
    bool is_packed = window->is_packed;
    Gathered colours;
    Vec packed[9], angles[9], distances[9], scores[9];
    if (is_packed) {
        gather_plane(window, PACKED_PLANE, columns, packed);
        FOR_EACH_PIXEL (i, window)
            FOR_UNROLLED (plane, 0, WORD_PLANES)
                colours[plane][i] = packed_words((Ints)packed[i], plane);
    } else {
        FOR_EACH_CHANNEL (c, window)
            gather_plane(window, c, columns, colours[c]);
    }
    if (measure != ANGLE)
        sum_gathered_distances(window, colours, distances);
    if (measure != DISTANCE)
        sum_gathered_angles(window, columns, angles);
    FOR_EACH_PIXEL (i, window)
        scores[i] =
            score(window, measure, parts_at(measure, (PartsOfPixels){angles, distances}, i));

    Choice choice = choose_lowest(window, WHOLE, scores);
    if (is_packed)
        scatter(chosen_value(window, choice, packed), columns, results);
    else
        FOR_EACH_CHANNEL (c, window)
            scatter(chosen_value(window, choice, colours[c]), columns, results + c * PLANE_3X3);
}

/* Returns the number of noisy columns. The list is padded to whole vectors with the last. */
static int list_noisy_columns(const Window *window, int width, int *columns)
{
    int count = 0;
    for (int start = 0; start < width; start += 64) {
        uint64_t bits = 0;
        FOR_UNROLLED (part, 0, 64 / LANES)
            bits |= (uint64_t)window->noisy[start / LANES + part] << part * LANES;
        if (width - start < 64)
            bits &= (1ULL << (width - start)) - 1;
        for (; bits; bits &= bits - 1)
            columns[count++] = start + __builtin_ctzll(bits);
    }
    for (int pad = 0; count > 0 && pad < LANES; pad++)
        columns[count + pad] = columns[count - 1];
    return count;
}

static void repair_row(const Window *window, Measure measure, ptrdiff_t width, Real *results)
{
    int columns[MAX_LINE + LANES];
    int count = list_noisy_columns(window, (int)width, columns);
    for (const int *next = columns; next < columns + count; next += LANES) {
        if (measure == DISTANCE)
            repair_columns(window, DISTANCE, next, results);
        else if (measure == ANGLE)
            repair_columns(window, ANGLE, next, results);
        else
            repair_columns(window, DIRECTIONAL, next, results);
    }
}
#else
INLINE void output_median_if(Mask is_noisy, Window *window, Measure measure, Real *result)
{
    output_median_where(is_noisy, window, measure, result);
}

INLINE void repair_row(const Window *window, Measure measure, ptrdiff_t width, Real *results)
{
    (void)window, (void)measure, (void)width, (void)results;
}
#endif

#endif
