#include "window.h"

#include <string.h>

#include "survey/sample.h"

void vf_open_window(Window *window, Span span)
{
    const View *view = window->view;
    const int columns = span.right - span.left + 1;
    window->span = span;
    for (int row = 0; row <= span.bottom - span.top; row++) {
        const int start = place_of(span.top + row, span.left);
        if (is_mosaic(view))
            memcpy(window->colour + row * SIDE, view->colour + start, (size_t)columns);
        else
            memset(window->colour + row * SIDE, view->mosaic.colour[0][0], (size_t)columns);
        for (int c = 0; c < view->box.channels; c++) {
            float *own = window->own.value[c] + row * SIDE;
            const uint8_t *mark = view->channel[c].mark + start;
            memcpy(own, view->channel[c].value + start, (size_t)columns * sizeof *own);
            for (int i = 0; i < columns; i++)
                own[i] = mark[i] == MISSING ? NAN : own[i];
        }
    }
}

/* Subtracts from each colour of `plane` the median, at the probes, of its excess over `base`. */
static void level(const Window *window, float *plane, const float *base, float *levels)
{
    const vf_mosaic *mosaic = &window->view->mosaic;
    uint64_t done = 0;
    for (int site = 0; site < mosaic->rows * mosaic->columns; site++) {
        const int colour = mosaic->colour[site / mosaic->columns][site % mosaic->columns];
        if (done >> colour & 1)
            continue;
        done |= UINT64_C(1) << colour;
        double excess[MOST_PROBES];
        int count = 0;
        for (const int *i = window->probe; i < window->probe + window->probe_count; i++) {
            excess[count] = plane[*i] - (base ? base[*i] : 0);
            count += window->colour[*i] == colour && isfinite(excess[count]);
        }
        levels[colour] = count > 2 ? (float)vf_quantile(excess, count, 0.5) : NAN;
    }
    const Span all = all_of(window);
    const float first = levels[window->colour[0]];
    if (is_mosaic(window->view))
        FOR_EACH_PIXEL (i, all)
            plane[i] -= levels[window->colour[i]];
    else
        FOR_EACH_PIXEL (i, all)
            plane[i] -= first;
}

void vf_place_probes(Window *window, Span outer, Span inner)
{
    const int wanted = is_mosaic(window->view) ? MOST_PROBES : MOST_PROBES / 2;
    const unsigned rows = (unsigned)(outer.bottom - outer.top + 1);
    const unsigned columns = (unsigned)(outer.right - outer.left + 1);
    window->probe_count = 0;
    /* These steps leave no pattern that a mosaic could fall in with. */
    for (unsigned i = 0; window->probe_count < wanted; i++) {
        const int row = outer.top + (int)(i * 49471 % 65536 * rows / 65536);
        const int column = outer.left + (int)(i * 37345 % 65536 * columns / 65536);
        if (!holds(inner, row, column))
            window->probe[window->probe_count++] = row * SIDE + column;
    }
    for (int c = 0; c < window->view->box.channels; c++)
        level(window, window->own.value[c], NULL, window->level[c]);
}

void vf_level_look(const Window *window, Look *look)
{
    float levels[COLOURS];
    for (int c = 0; c < window->view->box.channels; c++)
        level(window, look->value[c], window->own.value[c], levels);
}

/* Gives each pixel the mean of those nearest to it that have the colour it has in this frame. */
static void match_colours(const Window *window, vf_place shift, float *plane)
{
    const vf_mosaic *mosaic = &window->view->mosaic;
    const int down = (int)(shift.row % mosaic->rows),
              across = (int)(shift.column % mosaic->columns);
    const Span all = all_of(window), inner = widened(all, -1);
    float taken[SIDE * SIDE];
    if (!down && !across)
        return;
    FOR_EACH_PIXEL (i, all) {
        taken[i] = plane[i];
        plane[i] = NAN;
    }
    FOR_EACH_PIXEL (i, inner) {
        const uint8_t *theirs =
            window->view->colour + place_in_view(window, i) + down * PITCH + across;
        float sum = 0, count = 0;
        for (int y = -1; y <= 1 && *theirs != window->colour[i]; y++)
            for (int x = -1; x <= 1; x++)
                if (theirs[y * PITCH + x] == window->colour[i]) {
                    sum += taken[i + y * SIDE + x];
                    count++;
                }
        plane[i] = count ? sum / count : *theirs == window->colour[i] ? taken[i] : NAN;
    }
}

void vf_take_look(const Window *window, const vf_other *other, vf_place shift, Look *look)
{
    const View *view = window->view;
    const Span all = all_of(window);
    const vf_place corner = place_in_image(window, 0);
    const ptrdiff_t top = corner.row + shift.row, left = corner.column + shift.column;
    const int first = (int)smaller(larger(-left, 0), all.right + 1);
    const int stop =
        (int)larger(smaller(other->image.shape[VF_COLUMNS] - left, all.right + 1), first);
    look->other = other;
    look->shift = shift;
    for (int c = 0; c < view->box.channels; c++) {
        const vf_levels *levels = &view->channel[c].levels;
        const double offset = levels->offset, scale = other->motion->gain / levels->step;
        for (int row = 0; row <= all.bottom; row++) {
            float *values = look->value[c] + row * SIDE;
            const bool is_inside = top + row >= 0 && top + row < other->image.shape[VF_ROWS];
            for (int i = 0; (!is_inside || stop - first <= all.right) && i <= all.right; i++)
                values[i] = NAN;
            if (!is_inside || first == stop)
                continue;
            double samples[SIDE];
            const Box line = {0, top + row, left + first, view->box.channel, 0, 0, 0};
            vf_read_samples(samples, vf_row_of(&other->image, line, 0, c), stop - first);
            for (int i = first; i < stop; i++) {
                const float value = (float)((samples[i - first] - offset) * scale);
                values[i] = value + (value - value); /* NaN unless finite */
            }
        }
        if (is_mosaic(view))
            match_colours(window, shift, look->value[c]);
    }
}

float vf_spread_of(const Window *window, const float *first, const float *second)
{
    const double share = 0.84, sigmas = 1.4;
    double sizes[MOST_PROBES];
    int count = 0;
    for (const int *i = window->probe; i < window->probe + window->probe_count; i++) {
        sizes[count] = fabsf(first[*i] - (second ? second[*i] : 0));
        count += isfinite(sizes[count]) != 0;
    }
    return 4 * count < window->probe_count ? INFINITY
                                           : (float)(vf_quantile(sizes, count, share) / sigmas);
}
