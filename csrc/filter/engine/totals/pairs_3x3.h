/* Pairs for 3x3 windows. Neighbouring windows share most of their 36 pairs, so a line needs only 12
 * more planes: each pixel with the two before it, and with the nearest five in each of the two
 * lines above. Those of the next line are measured while the three before it are filtered. */
#ifndef VECFILT_TOTALS_PAIRS_3X3_H
#define VECFILT_TOTALS_PAIRS_3X3_H

#include "totals_tmpl.h"

enum { NEXT_LINE = 3 };

/* The planes of pairs come before a line's own. */
INLINE Real *pair_plane(Real *line, Pairing pairing, int number)
{
    return line - (table_for(pairing) * PAIR_PLANES + number + 1) * WIDEST_PLANE;
}

INLINE int pair_number(int up, int left)
{
    return 5 * up + left - 1;
}

/* Between two different pixels of the window. */
INLINE Vec pair(const Window *window, Pairing pairing, int i, int j)
{
    int first = i < j ? i : j, last = i < j ? j : i;
    int number = pair_number(last / 3 - first / 3, last % 3 - first % 3);
    return load(pair_plane(window->lines[last / 3], pairing, number) + window->x + last % 3);
}

/* The pixel that those of the next line are paired with in a plane, or they themselves for -1. */
INLINE Vector paired_pixel(const Window *window, PairMeasure how, int number)
{
    int up = (number + 3) / 5, left = number + 1 - 5 * up;
    ptrdiff_t start = first_plane_for(window, how) * WIDEST_PLANE + window->x;
    return (Vector){window->lines[NEXT_LINE - up] + start - left, WIDEST_PLANE};
}

INLINE Real *next_pair(const Window *window, PairMeasure how, int number)
{
    return pair_plane(window->lines[NEXT_LINE], how.pairing, number) + window->x;
}

/* Returns the largest value of start_pair, and for angles keeps all twelve. */
INLINE Vec measure_narrow_pairs(const Window *window, PairMeasure how, Vec *restrict kept)
{
    enum { ROOT_LAG = 3, FINISH_LAG = 6 };
    Vec held[MAX_HELD], started[PAIR_PLANES], rooted[PAIR_PLANES], widest = splat(0);
    Vector own = copy_to_registers(how, paired_pixel(window, how, -1), held);
    FOR_UNROLLED (step, 0, PAIR_PLANES + FINISH_LAG) {
        int n = step;
        if (n < PAIR_PLANES)
            started[n] = start_pair(window, how, own, paired_pixel(window, how, n));
        if (n = step - ROOT_LAG, n >= 0 && n < PAIR_PLANES) {
            rooted[n] = root_of_pair(how, started[n]);
            widest = n == 0 ? started[n] : greatest(widest, started[n]);
            if (how.shortcut == ACUTE_ANGLE)
                kept[n] = started[n];
        }
        if (n = step - FINISH_LAG, n >= 0)
            store(next_pair(window, how, n), finish_narrow_pair(how, started[n], rooted[n]));
    }
    return widest;
}

/* Vectors with a wide angle are listed and corrected afterwards: a branch would be mispredicted. */
INLINE void measure_next_line(Window *window, PairMeasure how, ptrdiff_t length)
{
    struct {
        Vec squared_chords[PAIR_PLANES];
        ptrdiff_t x;
    } listed[MAX_LINE / LANES], *end = listed;
    for (window->x = 0; window->x < length; window->x += LANES) {
        end->x = window->x;
        Vec widest = measure_narrow_pairs(window, how, end->squared_chords);
        end += how.shortcut == ACUTE_ANGLE && any(is_wide(widest));
    }
    for (int i = 0; listed + i < end; i++) {
        window->x = listed[i].x;
        FOR_UNROLLED (n, 0, PAIR_PLANES)
            store(next_pair(window, how, n),
                  acute_angle(listed[i].squared_chords[n], load(next_pair(window, how, n))));
    }
}

/* The centre's pairs are all between pixels that touch, which takes four of the planes. */
INLINE void measure_touching(const Window *window, PairMeasure how)
{
    const int numbers[] = {pair_number(0, 1), pair_number(1, -1), pair_number(1, 0),
                           pair_number(1, 1)};
    Vec held[MAX_HELD], started[4];
    Vector own = copy_to_registers(how, paired_pixel(window, how, -1), held);
    FOR_UNROLLED (i, 0, 4)
        started[i] = start_pair(window, how, own, paired_pixel(window, how, numbers[i]));
    FOR_UNROLLED (i, 0, 4)
        store(next_pair(window, how, numbers[i]),
              finish_pair(how, started[i], root_of_pair(how, started[i])));
}

INLINE void measure_touching_pairs(const Window *window, Pairing pairing)
{
    if (pairing == ANGLES)
        window->has_negatives ? measure_touching(window, (PairMeasure){OUT_OF_LINE, ANGLES, 3})
                              : measure_touching(window, (PairMeasure){ACUTE_ANGLE, ANGLES, 3});
    else
        window->is_8_bit_rgb ? measure_touching(window, (PairMeasure){ON_WORDS, pairing, 3})
                             : measure_touching(window, (PairMeasure){EUCLIDEAN, pairing, 3});
}

#endif
