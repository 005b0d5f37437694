/* A small part of the view, beside the same part of the scene in other frames. */
#ifndef VECFILT_SEQUENCE_WINDOW_H
#define VECFILT_SEQUENCE_WINDOW_H

#include "denoise/tiles/view.h"
#include "motion.h"

enum { SIDE = 56, MOST_PROBES = 96, COLOURS = VF_MOSAIC_SIDE * VF_MOSAIC_SIDE };

/* From the first row and column to the last, which belong to it. */
typedef struct {
    int top, left, bottom, right;
} Span;

#define FOR_EACH_PIXEL(i, span)                                                                    \
    for (int row_ = (span).top; row_ <= (span).bottom; row_++)                                     \
        for (int i = row_ * SIDE + (span).left; i <= row_ * SIDE + (span).right; i++)

static inline Span widened(Span span, int reach)
{
    return (Span){span.top - reach, span.left - reach, span.bottom + reach, span.right + reach};
}

static inline bool holds(Span span, int row, int column)
{
    return row >= span.top && row <= span.bottom && column >= span.left && column <= span.right;
}

static inline Span joined(Span span, int row, int column)
{
    return (Span){(int)smaller(span.top, row), (int)smaller(span.left, column),
                  (int)larger(span.bottom, row), (int)larger(span.right, column)};
}

/* One frame in the window, in the view's steps. NaN is missing or out of view. Once it is
 * levelled, the values count from the background of their colour. */
typedef struct {
    float value[GROUP][SIDE * SIDE];
    const vf_other *other;
    vf_place shift;
} Look;

typedef struct {
    const View *view;
    vf_place origin; /* of the input in the image */
    Span span;       /* in the view */
    Look own;
    uint8_t colour[SIDE * SIDE];
    float level[GROUP][COLOURS];         /* what `own` counts from */
    int probe[MOST_PROBES], probe_count; /* the pixels by which frames are levelled and compared */
} Window;

static inline Span all_of(const Window *window)
{
    return (Span){0, 0, window->span.bottom - window->span.top,
                  window->span.right - window->span.left};
}

/* Where a pixel of the window lies in the view's planes, and in the image. */
static inline int place_in_view(const Window *window, int pixel)
{
    return place_of(window->span.top + pixel / SIDE, window->span.left + pixel % SIDE);
}

static inline vf_place place_in_image(const Window *window, int pixel)
{
    const Spot spot = spot_of(window->view, 0, place_in_view(window, pixel));
    return (vf_place){window->origin.row + spot.row, window->origin.column + spot.column};
}

static inline int centre_of(Span span)
{
    return (span.top + span.bottom) / 2 * SIDE + (span.left + span.right) / 2;
}

static inline bool are_close(vf_place first, vf_place second)
{
    return larger(first.row - second.row, second.row - first.row) <= 1 &&
           larger(first.column - second.column, second.column - first.column) <= 1;
}

/* The most that `sign` times a plane reaches within a pixel. */
static inline float most_near(const float *plane, int pixel, float sign)
{
    float most = -INFINITY;
    for (int i = pixel - SIDE; i <= pixel + SIDE; i += SIDE)
        for (int j = i - 1; j <= i + 1; j++)
            most = higher(sign * plane[j], most);
    return most;
}

/* Loads `own`. The span may reach BORDER pixels beyond the view. */
void vf_open_window(Window *window, Span span);

/* Spreads the probes over `outer` but for `inner`, and levels `own` by them. */
void vf_place_probes(Window *window, Span outer, Span inner);

/* In a mosaic, a pixel whose colour the other frame lacks at that shift is interpolated. */
void vf_take_look(const Window *window, const vf_other *other, vf_place shift, Look *look);

/* Takes out the difference in brightness at the probes, so that flicker and clouds go. */
void vf_level_look(const Window *window, Look *look);

/* The sigma of `first - second` at the probes. `second` may be NULL. It is large if a sixth of them
 * disagree, and infinite if most are missing. */
float vf_spread_of(const Window *window, const float *first, const float *second);

#endif
