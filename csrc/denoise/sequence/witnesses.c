/* Aligns each other frame closely around a suspect, and decides which to trust. */
#include "survey/sample.h"
#include "trial.h"

enum {
    GAP = 2,  /* between a suspect and the ring of probes, for its rim [pixels] */
    RING = 5, /* the ring's outer edge [pixels] */
    FARTHEST_SLIDE = 4,
    MARGIN = 14, /* of the window, in which a moving thing is sought [pixels] */
};

/* A look is trusted up to this factor on the spread of the best one. */
static const float TRUSTED_SPREAD = 2.5f;
/* No better look is sought than one with this misfit. */
static const float GOOD_FIT = 2;

/* The least sigma of a difference of two frames. Compressed video repeats its noise. */
static float least_sigma(const Trial *trial, int c)
{
    const Channel *channel = trial->window.view->channel + c;
    const float here = channel->scatter[place_in_view(&trial->window, centre_of(trial->suspect))];
    const float typical = (float)(channel->levels.noise / channel->levels.step);
    return 1.3f * fmaxf(fminf(here, typical), here / 2);
}

/* Over all channels, in their least sigmas. */
static float misfit_of(const Trial *trial, const Look *look)
{
    const Window *window = &trial->window;
    float sum = 0;
    for (int c = 0; c < window->view->box.channels; c++)
        sum += vf_spread_of(window, window->own.value[c], look->value[c]) / trial->noise[c];
    return sum / (float)window->view->box.channels;
}

/* Roots keep a few wild probes from ruling. */
static float cost_of_slide(const Window *window, const Look *look, int slide)
{
    float sum = 0, count = 0;
    for (int c = 0; c < window->view->box.channels; c++)
        for (const int *i = window->probe; i < window->probe + window->probe_count; i++) {
            const float root = sqrtf(fabsf(window->own.value[c][*i] - look->value[c][*i + slide]));
            sum += root == root ? root : 0;
            count += root == root;
        }
    return count ? sum / count : INFINITY;
}

/* A nearby shift that fits clearly better, if there is one. */
static vf_place slide(const Trial *trial, const Look *look)
{
    const Window *window = &trial->window;
    const int tall = window->view->mosaic.rows, wide = window->view->mosaic.columns;
    const int reach = (int)smaller(FARTHEST_SLIDE, trial->suspect.top - RING);
    const float at_first = cost_of_slide(window, look, 0);
    float least = at_first;
    vf_place best = {0, 0}, from = {1, 1};
    while (best.row != from.row || best.column != from.column) {
        from = best;
        for (int i = 0; i < 9; i++) {
            const int down = (int)from.row + (i / 3 - 1) * tall;
            const int across = (int)from.column + (i % 3 - 1) * wide;
            if (i == 4 || larger(down, -down) > reach || larger(across, -across) > reach)
                continue;
            const float cost = cost_of_slide(window, look, down * SIDE + across);
            best = cost < least ? (vf_place){down, across} : best;
            least = cost < least ? cost : least;
        }
    }
    if (least > 0.85f * at_first)
        return look->shift;
    return (vf_place){look->shift.row + best.row, look->shift.column + best.column};
}

static float look_closely(const Trial *trial, const vf_other *other, vf_place shift, Look *look)
{
    vf_take_look(&trial->window, other, shift, look);
    vf_level_look(&trial->window, look);
    const float misfit = misfit_of(trial, look);
    const vf_place better = misfit > 1.5f ? slide(trial, look) : shift;
    if (better.row == shift.row && better.column == shift.column)
        return misfit;
    vf_take_look(&trial->window, other, better, look);
    vf_level_look(&trial->window, look);
    return misfit_of(trial, look);
}

static void swap(Trial *trial, int first, int second)
{
    Look *look = trial->look[first];
    trial->look[first] = trial->look[second];
    trial->look[second] = look;
}

static bool is_in_view(const Trial *trial, const vf_other *other, vf_place shift)
{
    const vf_place at = place_in_image(&trial->window, centre_of(trial->suspect));
    return (size_t)(at.row + shift.row) < (size_t)other->image.shape[VF_ROWS] &&
           (size_t)(at.column + shift.column) < (size_t)other->image.shape[VF_COLUMNS];
}

/* Adds a look by the drift, and the best by the flows here and nearby if that is another. */
static void add_looks(Trial *trial, const vf_other *other, float *misfits)
{
    const vf_motion *motion = other->motion;
    const vf_place at = place_in_image(&trial->window, centre_of(trial->suspect));
    vf_place tried[6];
    int tried_count = 0;
    float least = INFINITY;
    if (motion->drift.is_found) {
        Look *look = trial->look[trial->count];
        tried[tried_count++] = vf_drift_at(&motion->drift, at);
        least = misfits[trial->count] = look_closely(trial, other, *tried, look);
        if (!is_in_view(trial, other, look->shift) || least == INFINITY)
            return;
        trial->count++;
    }
    misfits[trial->count] = INFINITY;
    bool may_be_gone = false;
    for (int i = 0; i < 5 && (!i || least > GOOD_FIT); i++) {
        const vf_place shift = vf_flow_at(
            motion, (vf_place){at.row + BLOCK * motion->down * ((i == 1) - (i == 2)),
                               at.column + BLOCK * motion->across * ((i == 3) - (i == 4))});
        bool is_new = true;
        may_be_gone |= !is_in_view(trial, other, shift);
        for (int j = 0; j < tried_count; j++)
            is_new &= !are_close(shift, tried[j]);
        if (!is_new)
            continue;
        tried[tried_count++] = shift;
        const float misfit = look_closely(trial, other, shift, trial->look[MOST_LOOKS]);
        if (misfit < misfits[trial->count] &&
            is_in_view(trial, other, trial->look[MOST_LOOKS]->shift)) {
            misfits[trial->count] = misfit;
            least = fminf(least, misfit);
            swap(trial, trial->count, MOST_LOOKS);
        }
    }
    trial->count += misfits[trial->count] < (may_be_gone ? GOOD_FIT : INFINITY);
}

static void choose_trusted(Trial *trial, const float *misfits)
{
    float least = INFINITY;
    for (int i = 0; i < trial->count; i++)
        least = fminf(least, misfits[i]);
    trial->trusted = trial->witnesses = 0;
    for (int i = 0; i < trial->count; i++)
        if (misfits[i] <= TRUSTED_SPREAD * fmaxf(least, 1)) {
            trial->witnesses +=
                !trial->trusted || trial->look[trial->trusted - 1]->other != trial->look[i]->other;
            swap(trial, trial->trusted++, i);
        }
}

bool vf_hear_witnesses(Trial *trial, Span suspect)
{
    Window *window = &trial->window;
    const int tall = suspect.bottom - suspect.top, wide = suspect.right - suspect.left;
    const int margin = tall + wide < 2 ? RING + 2 : MARGIN;
    trial->suspect = (Span){margin, margin, margin + tall, margin + wide};
    vf_open_window(window, widened(suspect, margin));
    vf_place_probes(window, widened(trial->suspect, RING), widened(trial->suspect, GAP));
    for (int c = 0; c < window->view->box.channels; c++)
        trial->noise[c] = least_sigma(trial, c);
    float misfits[MOST_LOOKS];
    trial->count = 0;
    for (int i = 0; i <= MOST_LOOKS; i++)
        trial->look[i] = trial->room + i;
    for (int i = 0; i < trial->others->count; i++)
        add_looks(trial, trial->others->other + i, misfits);
    choose_trusted(trial, misfits);
    for (int c = 0; c < window->view->box.channels && trial->trusted; c++) {
        double spreads[MOST_LOOKS];
        for (int i = 0; i < trial->trusted; i++)
            spreads[i] = vf_spread_of(window, window->own.value[c], trial->look[i]->value[c]);
        trial->sigma[c] = fmaxf((float)vf_quantile(spreads, trial->trusted, 0.49), trial->noise[c]);
    }
    return trial->witnesses > 0;
}
