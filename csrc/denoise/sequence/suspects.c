#include "suspects.h"

/* A cell is compared at one shift, and is so wide that no blot sways its level. [pixels] */
enum { CELL = 32 };

/* A suspect lies beyond all that the others show within a pixel, by so many of the view's scatter,
 * and by so many sigmas of the frame that fits its cell best. */
static const float SCATTERS = 2.75f, SIGMAS = 2;

/* Lowers a row of `beyond`, which is infinite where no frame has seen a value and 0 where one
 * explains it. Returns whether any is still unexplained. The compiler makes vector code of it. */
static bool explain_row(const float *own, const float *theirs, const float *scatter, int count,
                        float *restrict beyond)
{
    float high[SIDE], low[SIDE];
    for (int i = 0; i <= count + 1; i++) {
        high[i] = higher(theirs[i - SIDE], higher(theirs[i + SIDE], theirs[i]));
        low[i] = lower(theirs[i - SIDE], lower(theirs[i + SIDE], theirs[i]));
    }
    int left = 0;
    for (int i = 1; i <= count; i++) {
        const float above = own[i] - higher(high[i - 1], higher(high[i + 1], high[i]));
        const float below = lower(low[i - 1], lower(low[i + 1], low[i])) - own[i];
        const float least = lower(higher(above, below), beyond[i]);
        const bool is_left = (least > SCATTERS * scatter[i]) & (own[i] == own[i]);
        beyond[i] = is_left ? least : 0;
        left += is_left;
    }
    return left;
}

static bool explain(const Window *window, const Look *look, int c, float *beyond)
{
    const Span cell = widened(all_of(window), -1);
    const float *scatter = window->view->channel[c].scatter;
    bool is_any_left = false;
    for (int i = cell.top * SIDE; i <= cell.bottom * SIDE; i += SIDE)
        is_any_left |= explain_row(window->own.value[c] + i, look->value[c] + i,
                                   scatter + place_in_view(window, i), cell.right, beyond + i);
    return is_any_left;
}

/* The nearest shift that keeps the colours of a mosaic. */
static vf_place in_periods(vf_place shift, const vf_mosaic *mosaic)
{
    return (vf_place){(ptrdiff_t)floor((double)shift.row / mosaic->rows + 0.5) * mosaic->rows,
                      (ptrdiff_t)floor((double)shift.column / mosaic->columns + 0.5) *
                          mosaic->columns};
}

/* The first frame explains most cells wholly, and then the rest are not read. */
static void search_cell(Trial *trial, Span span, uint16_t *heights)
{
    Window *window = &trial->window;
    const int channels = window->view->box.channels;
    vf_open_window(window, widened(span, 1));
    const Span cell = widened(all_of(window), -1);
    vf_place_probes(window, cell, (Span){0});
    const vf_place at = place_in_image(window, centre_of(cell));
    float beyond[GROUP][SIDE * (CELL + 2)], sigma[GROUP];
    for (int c = 0; c < channels; c++) {
        sigma[c] = INFINITY;
        FOR_EACH_PIXEL (i, cell)
            beyond[c][i] = INFINITY;
    }
    for (int k = 0; k < 2 * trial->others->count; k++) {
        const vf_other *other = trial->others->other + k / 2;
        const Drift *drift = &other->motion->drift;
        const vf_place by_drift = vf_drift_at(drift, at), by_flow = vf_flow_at(other->motion, at);
        if (k % 2 ? drift->is_found && are_close(by_drift, by_flow) : !drift->is_found)
            continue;
        Look *look = trial->room;
        vf_take_look(window, other, in_periods(k % 2 ? by_flow : by_drift, &window->view->mosaic),
                     look);
        vf_level_look(window, look);
        bool is_any_left = false;
        for (int c = 0; c < channels; c++)
            is_any_left |= explain(window, look, c, beyond[c]);
        if (!is_any_left)
            return;
        for (int c = 0; c < channels; c++)
            sigma[c] = fminf(sigma[c], vf_spread_of(window, window->own.value[c], look->value[c]));
    }
    for (int c = 0; c < channels; c++)
        FOR_EACH_PIXEL (i, cell)
            if (beyond[c][i] > SIGMAS * sigma[c] && beyond[c][i] < INFINITY) {
                uint16_t *height = heights + place_in_view(window, i);
                *height = (uint16_t)fmaxf(*height, fminf(beyond[c][i] + 1, UINT16_MAX));
            }
}

void vf_find_suspects(Trial *trial, Span span, uint16_t *heights)
{
    /* The last cell overlaps the one before, so that each is whole. */
    for (int row = span.top; row <= span.bottom; row += CELL)
        for (int column = span.left; column <= span.right; column += CELL) {
            const int bottom = (int)smaller(row + CELL - 1, span.bottom);
            const int right = (int)smaller(column + CELL - 1, span.right);
            search_cell(trial,
                        (Span){(int)larger(bottom - CELL + 1, span.top),
                               (int)larger(right - CELL + 1, span.left), bottom, right},
                        heights);
        }
}
