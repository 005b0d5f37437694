/* How far a suspect lies beyond what the witnesses show, and how far it reaches. */
#include <string.h>

#include "trial.h"

/* Damage lies beyond all that the witnesses show within a pixel, by so many sigmas, and by this
 * share of what the scene changes within a pixel. */
static const float SIGMAS = 3, STEEPNESS = 0.3f;
/* Its steepest slope is at least this. [misfits, times the root of its area] */
static const float ABRUPTNESS = 1.1f;
static float range_near(const float *plane, int pixel)
{
    return most_near(plane, pixel, 1) + most_near(plane, pixel, -1);
}

static float median_of_trusted(const Trial *trial, int c, int pixel)
{
    float sorted[MOST_LOOKS];
    int count = 0;
    for (int k = 0; k < trial->trusted; k++) {
        float value = trial->look[k]->value[c][pixel];
        if (isnan(value))
            continue;
        for (int i = 0; i < count; i++) {
            const float first = lower(sorted[i], value);
            value = higher(sorted[i], value);
            sorted[i] = first;
        }
        sorted[count++] = value;
    }
    return count ? (sorted[(count - 1) / 2] + sorted[count / 2]) / 2 : NAN;
}

static float strength_at(const Trial *trial, int c, int pixel)
{
    const float *expected = trial->expected.value[c], sign = sign_of(excess_at(trial, c, pixel));
    float shown = -INFINITY;
    for (int k = 0; k < trial->trusted; k++)
        shown = fmaxf(shown, most_near(trial->look[k]->value[c], pixel, sign));
    const float beyond = sign * trial->window.own.value[c][pixel] - shown;
    return isnan(excess_at(trial, c, pixel))
               ? 0
               : beyond / (SIGMAS * trial->sigma[c] + STEEPNESS * range_near(expected, pixel));
}

/* Next to damage, far less is needed. */
static bool is_astray(const Trial *trial, int pixel)
{
    for (int c = 0; c < trial->window.view->box.channels; c++) {
        const float sign = sign_of(excess_at(trial, c, pixel));
        if (fabsf(excess_at(trial, c, pixel)) > 2.5f * trial->sigma[c] &&
            sign * trial->window.own.value[c][pixel] >
                most_near(trial->expected.value[c], pixel, sign) + trial->sigma[c])
            return true;
    }
    return false;
}

static void list_damaged(Trial *trial, int pixel)
{
    trial->is_damaged[pixel] = true;
    trial->damaged[trial->damaged_count++] = pixel;
}

static void grow_damage(Trial *trial, Span reach)
{
    for (int next = 0; next < trial->damaged_count; next++)
        for (int i = 0; i < 9; i++) {
            const int pixel = trial->damaged[next] + (i / 3 - 1) * SIDE + i % 3 - 1;
            if (holds(reach, pixel / SIDE, pixel % SIDE) && !trial->is_damaged[pixel] &&
                is_astray(trial, pixel))
                list_damaged(trial, pixel);
        }
}

static void find_peak(Trial *trial)
{
    float highest = 0;
    for (const int *i = trial->damaged; i < trial->damaged + trial->damaged_count; i++)
        for (int c = 0; c < trial->window.view->box.channels; c++)
            if (fabsf(excess_at(trial, c, *i)) / trial->sigma[c] > highest) {
                highest = fabsf(excess_at(trial, c, *i)) / trial->sigma[c];
                trial->peak = *i;
                trial->peak_channel = c;
            }
}

/* Where things move past each other, the frames also differ around a patch, and it is as blurred
 * as the scene. So there damage must be abrupt, and the more so the larger it is. */
static float abruptness_of(const Trial *trial)
{
    const int c = trial->peak_channel;
    const float misfit = fminf(trial->sigma[c], 3 * (trial->sigma[c] - trial->noise[c]));
    float slope = 0;
    for (const int *i = trial->damaged; i < trial->damaged + trial->damaged_count; i++)
        slope = fmaxf(slope, range_near(trial->window.own.value[c], *i));
    return misfit > 0 ? slope / (ABRUPTNESS * misfit * sqrtf((float)trial->damaged_count))
                      : INFINITY;
}

float vf_measure_damage(Trial *trial, const int *seeds, int count)
{
    const Window *window = &trial->window;
    const Span reach = widened(trial->suspect, GROWTH), known = widened(reach, 1);
    const int channels = window->view->box.channels;
    memset(trial->is_damaged, false, sizeof trial->is_damaged);
    FOR_EACH_PIXEL (i, known)
        for (int c = 0; c < channels; c++)
            trial->expected.value[c][i] = median_of_trusted(trial, c, i);
    float most = 0;
    trial->damaged_count = 0;
    for (const int *seed = seeds; seed < seeds + count; seed++) {
        const int pixel =
            (row_of(*seed) - window->span.top) * SIDE + column_of(*seed) - window->span.left;
        for (int c = 0; c < channels; c++)
            most = fmaxf(most, strength_at(trial, c, pixel));
        if (is_astray(trial, pixel))
            list_damaged(trial, pixel);
    }
    if (!trial->damaged_count)
        return 0;
    grow_damage(trial, reach);
    find_peak(trial);
    /* Where most frames disagree with this one, a lone witness may fit by chance. */
    const bool is_lone = trial->witnesses == 1 && trial->others->count > 2;
    return fminf(is_lone ? most / 2 : most, abruptness_of(trial));
}
