/* What the judge sees of a candidate beyond the glance. Nearly all are ratios to its height, so
 * gain, offset and sign drop out. Its surroundings are first turned, so that their bright side
 * always lies the same way. A change here needs new weights. */
#ifndef VECFILT_DETECT_FEATURES_H
#define VECFILT_DETECT_FEATURES_H

#include "glance.h"

/* Inlined, a candidate stays in registers. */
#define HOT static inline __attribute__((always_inline))

/* The pixels in the squares of 3, 5 and 9, with the candidate itself first. */
enum { IN_3 = 9, IN_5 = 25, IN_9 = SQUARE_AREA };

typedef struct {
    const View *view;
    const Turn *turn;
    const Channel *own, *others[2]; /* NULL in grey */
    int place;
    const float *value, *background; /* at the candidate */
    float scale;                     /* 1 / its height */
    float *restrict next;            /* feature */
} Candidate;

HOT void add(Candidate *candidate, float ratio)
{
    *candidate->next++ = ratio;
}

HOT float lift_at(const Candidate *candidate, int offset)
{
    return (candidate->value[offset] - candidate->background[offset]) * candidate->scale;
}

HOT float light_towards(const Candidate *candidate, int step, int aside)
{
    return 2 * lift_at(candidate, step) + lift_at(candidate, 2 * step) +
           (lift_at(candidate, step - aside) + lift_at(candidate, step + aside)) / 2;
}

HOT int choose_turn(const Candidate *candidate)
{
    const float left = light_towards(candidate, -1, PITCH),
                right = light_towards(candidate, 1, PITCH);
    const float up = light_towards(candidate, -PITCH, 1), down = light_towards(candidate, PITCH, 1);
    const bool transposes =
        is_spectrum(candidate->view) ? candidate->view->box.rows > 1 : left + right > up + down;
    return (left > right) | (up > down) << 1 | transposes << 2;
}

HOT void add_pixels(Candidate *candidate, int first, int stop)
{
    const Turn *turn = candidate->turn;
    if (!is_mosaic(candidate->view)) {
        for (int i = first; i < stop; i++)
            add(candidate,
                (candidate->value[turn->offset[i]] - *candidate->background) * candidate->scale);
        return;
    }
    for (int i = first; i < stop; i++)
        add(candidate,
            (candidate->value[turn->offset[i]] - candidate->background[turn->anchor[i]]) *
                candidate->scale);
}

HOT float scale_of(const Candidate *candidate, const Channel *other)
{
    return candidate->scale * gain_between(other, candidate->own);
}

/* The other channels, as a mean or as half their difference. A mosaic has none, and tells instead
 * which pixels have the candidate's colour. */
HOT void add_others(Candidate *candidate, int first, int stop, float second_sign)
{
    const int place = candidate->place, *offset = candidate->turn->offset;
    const uint8_t *colour = candidate->view->colour + place;
    if (!candidate->others[0]) {
        const bool tells_colours = second_sign > 0 && is_mosaic(candidate->view);
        for (int i = first; i < stop; i++)
            add(candidate, tells_colours && colour[offset[i]] == *colour);
        return;
    }
    const Channel *a = candidate->others[0], *b = candidate->others[1];
    const bool is_wide = candidate->background == candidate->own->wide + place;
    const float a_base = (is_wide ? a->wide : a->near)[place], a_scale = scale_of(candidate, a) / 2;
    const float b_base = (is_wide ? b->wide : b->near)[place];
    const float b_scale = second_sign * scale_of(candidate, b) / 2;
    for (int i = first; i < stop; i++)
        add(candidate, (a->value[place + offset[i]] - a_base) * a_scale +
                           (b->value[place + offset[i]] - b_base) * b_scale);
}

HOT float share_equal(const Candidate *candidate, float value, int reach)
{
    int count = 0;
    for (int y = -reach; y <= reach; y++)
        for (int x = -reach; x <= reach; x++)
            count += candidate->value[y * PITCH + x] == value;
    return (float)(count - (*candidate->value == value)) / (float)(4 * reach * (reach + 1));
}

HOT void add_circumstances(Candidate *candidate)
{
    const int row = row_of(candidate->place), column = column_of(candidate->place);
    const Box *box = &candidate->view->box;
    const ptrdiff_t to_top = box->rows > 1 ? smaller(row, box->rows - 1 - row) : 3;
    const ptrdiff_t to_side = box->columns > 1 ? smaller(column, box->columns - 1 - column) : 3;
    const float *scatter = candidate->own->scatter + candidate->place;
    const float size = fabsf(candidate->scale);
    add(candidate, box->channels > 1);
    add(candidate, is_mosaic(candidate->view));
    add(candidate, is_spectrum(candidate->view));
    add(candidate, (float)(3 - smaller(smaller(to_top, to_side), 3)) / 8);
    add(candidate, candidate->own->levels.least / *scatter);
    for (int i = 1; i < IN_3; i++)
        add(candidate, 2 * scatter[SQUARE_SIDE * candidate->turn->offset[i]] * size);
    add(candidate, share_equal(candidate, *candidate->value, 1));
    add(candidate, share_equal(candidate, *candidate->value, 4));
    add(candidate, share_equal(candidate, *candidate->background, 4));
}

/* The highest pixel of each cell, in a grid around the candidate. It shows the rest of a track or a
 * letter, and that a ring runs on. Large cells are read at every other row. */
HOT void add_coarse_view(Candidate *candidate, int side, int row_step)
{
    enum { WIDEST = 64 };
    const int reach = GRID * side / 2;
    float tops[GRID][WIDEST], cells[GRID * GRID];
    for (int y = 0; y < GRID; y++)
        for (int x = 0; x < GRID * side; x += LANES) {
            const int corner = (y * side - reach) * PITCH - reach + x;
            Vec top = splat(-INFINITY);
#pragma GCC unroll 8
            for (int at = 0; at < side * PITCH; at += row_step * PITCH)
                top = maximum(top, (load(candidate->value + corner + at) -
                                    load(candidate->background + corner + at)) *
                                       candidate->scale);
            store(tops[y] + x, top);
        }
    for (int y = 0; y < GRID; y++)
#pragma GCC unroll 8
        for (int x = 0; x < GRID; x++) {
            float top = tops[y][x * side];
#pragma GCC unroll 8
            for (int column = 1; column < side; column++)
                top = higher(top, tops[y][x * side + column]);
            cells[y * GRID + x] = top;
        }
    for (int i = 0; i < GRID * GRID; i++)
        add(candidate, cells[candidate->turn->cell[i]]);
}

/* Each half of the candidate's row and column: how high it and the lines beside it are, how
 * unevenly it keeps the candidate's height, and how often it has the very same value. */
HOT void add_lines(Candidate *candidate)
{
    enum { SAMPLES = 8, HALVES = 4, CLUES = 5, ROOM = 32 };
    static const int DISTANCES[SAMPLES] = {2, 4, 6, 8, 12, 16, 20, SIGHT};
    const int down = candidate->turn->down, across = candidate->turn->across;
    const int steps[HALVES] = {-down, -across, down, across};
    float clues[CLUES][ROOM];
    for (int i = 0; i < SAMPLES; i++)
#pragma GCC unroll 4
        for (int half = 0; half < HALVES; half++) {
            const int at = DISTANCES[i] * steps[half], aside = half % 2 ? down : across;
            for (int k = 0; k < 3; k++)
                clues[k][i * HALVES + half] = lift_at(candidate, at + (k - 1) * aside);
            clues[4][i * HALVES + half] = candidate->value[at];
        }
    for (int i = 0; i < ROOM; i += LANES) {
        store(clues[3] + i, minimum(absolute(load(clues[1] + i) - 1), splat(1)));
        store(clues[4] + i,
              where(equal(load(clues[4] + i), splat(*candidate->value)), splat(1), splat(0)));
        for (int k = 0; k < 3; k++)
            store(clues[k] + i, maximum(minimum(load(clues[k] + i), splat(1.5f)), splat(-1)));
    }
    for (int k = 0; k < CLUES; k++) {
        float sums[HALVES] = {0};
        for (int i = 0; i < SAMPLES; i++)
            for (int half = 0; half < HALVES; half++)
                sums[half] += clues[k][i * HALVES + half];
        for (int half = 0; half < HALVES; half++)
            add(candidate, sums[half] / SAMPLES);
    }
}

/* The two other channels, with the one first that is more like the candidate. */
HOT void choose_others(Candidate *candidate, int channel)
{
    const int place = candidate->place;
    const Channel *a = other_of(candidate->view, channel, 0);
    const Channel *b = other_of(candidate->view, channel, 1);
    const bool swaps = (a->value[place] - a->near[place]) * scale_of(candidate, a) <
                       (b->value[place] - b->near[place]) * scale_of(candidate, b);
    candidate->others[0] = swaps ? b : a;
    candidate->others[1] = swaps ? a : b;
}

static void describe(const View *view, const Turn turns[TURNS], int channel, int place,
                     int16_t *features)
{
    float ratios[VF_FEATURES], glance[VF_GLANCE][LANES];
    take_glance(view, channel, place, glance);
    const Channel *own = view->channel + channel;
    Candidate candidate = {view,
                           .own = own,
                           .place = place,
                           .value = own->value + place,
                           .background = background_of(own, place) + place,
                           .next = ratios};
    candidate.scale = 1 / (*candidate.value - *candidate.background);
    candidate.turn = turns + choose_turn(&candidate);
    if (view->box.channels > 1)
        choose_others(&candidate, channel);
    for (int k = 0; k < VF_GLANCE; k++)
        add(&candidate, glance[k][0]);
    add_pixels(&candidate, 1, IN_9);
    add_others(&candidate, 0, IN_5, 1);
    add_others(&candidate, 0, IN_3, -1);
    add_circumstances(&candidate);
    add_coarse_view(&candidate, 3, 1);
    if (view->box.columns == 1)
        add_coarse_view(&candidate, 7, 1);
    else
        add_coarse_view(&candidate, 7, 2);
    add_lines(&candidate);
    squash(ratios, VF_FEATURES, features);
}

#endif
