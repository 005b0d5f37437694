/* Reasons to hold a suspect for the scene's own. Leaving it alone is the smaller fault. */
#include "trial.h"

/* Seeing, clouds and a star's place in its pixel can dim it to this share of its light. */
static const float DIMMEST = 0.25f;

/* A copy of a patch differs from it by less than this. [share of its excess] */
static const float LIKE_A_COPY = 0.3f;

/* The mean of 3x3. A sharp star's peak depends on where it falls, but its light does not. */
static float light_at(const float *plane, int pixel)
{
    float sum = 0;
    for (int i = pixel - SIDE; i <= pixel + SIDE; i += SIDE)
        for (int j = i - 1; j <= i + 1; j++)
            sum += isnan(plane[j]) ? 0 : plane[j];
    return sum / 9;
}

/* The distinct frames among the looks in a set of bits. */
static int count_frames(const Trial *trial, unsigned looks)
{
    unsigned frames = 0;
    for (int k = 0; k < trial->count; k++)
        frames |= (looks >> k & 1) << (trial->look[k]->other - trial->others->other);
    return __builtin_popcount(frames);
}

/* One frame may have damage of its own there. */
static bool are_enough(const Trial *trial, unsigned looks)
{
    return count_frames(trial, looks) >= smaller(trial->witnesses, 2);
}

/* A star's light stands far above the noise, and whatever texture is around it. */
static float faintest_star(const Trial *trial, int c)
{
    const float spread = vf_spread_of(&trial->window, trial->window.own.value[c], NULL);
    return 0.9f * trial->sigma[c] + 4 * fmaxf(spread - trial->sigma[c], 0);
}

/* Whether the other frames have a star in or beside the patch, which holds `total` light. */
static bool has_star(const Trial *trial, float total)
{
    const Window *window = &trial->window;
    const Span near = widened(trial->suspect, 2);
    const int c = trial->peak_channel, peak = trial->peak;
    const float sign = sign_of(excess_at(trial, c, peak));
    const float light =
        light_at(window->own.value[c], peak) - light_at(trial->expected.value[c], peak);
    const float least = fmaxf(DIMMEST * fabsf(light), faintest_star(trial, c));
    unsigned bright = 0;
    for (int k = 0; k < trial->count; k++) {
        float sum = 0;
        FOR_EACH_PIXEL (i, near)
            sum += isnan(trial->look[k]->value[c][i]) ? 0 : trial->look[k]->value[c][i];
        bright |= (unsigned)(sign * sum > 2 * DIMMEST * total) << k;
    }
    FOR_EACH_PIXEL (i, near) {
        unsigned lit = 0;
        for (int k = 0; bright >> k; k++) {
            const float *plane = trial->look[k]->value[c];
            lit |= (unsigned)(bright >> k & 1 && sign * light_at(plane, i) > least) << k;
        }
        if (lit && are_enough(trial, lit))
            return true;
    }
    return false;
}

/* Whether a look shows the damage at an offset, where this frame does not. */
static bool has_copy_at(const Trial *trial, const Look *look, int c, int offset, float total)
{
    const float *own = trial->window.own.value[c], *theirs = look->value[c] + offset;
    float unlike = 0, moved = 0, apart = 0;
    for (const int *i = trial->damaged; i < trial->damaged + trial->damaged_count; i++) {
        unlike += fabsf(own[*i] - theirs[*i]);
        if (!(unlike < LIKE_A_COPY * total))
            return false;
        if (!trial->is_damaged[*i + offset]) {
            moved += fabsf(own[*i + offset] - theirs[*i]);
            apart += fabsf(excess_at(trial, c, *i));
        }
    }
    return apart > total / 4 && moved > apart / 2;
}

static bool has_copy(const Trial *trial, const Look *look, float total)
{
    const int c = trial->peak_channel, peak = trial->peak, reach = trial->suspect.top - GROWTH;
    const float top = trial->window.own.value[c][peak], slack = fabsf(excess_at(trial, c, peak));
    for (int down = -reach; down <= reach; down++)
        for (int across = -reach; across <= reach; across++) {
            /* A few pixels that stay put while the scene moves are the sensor's. */
            if (trial->damaged_count <= FEW_PIXELS && down == -look->shift.row &&
                across == -look->shift.column)
                continue;
            if (fabsf(look->value[c][peak + down * SIDE + across] - top) < 0.6f * slack &&
                has_copy_at(trial, look, c, down * SIDE + across, total))
                return true;
        }
    return false;
}

/* Whether the unaligned frames show the patch, as they do a caption over a pan. */
static bool is_overlaid(Trial *trial, float total)
{
    const Window *window = &trial->window;
    const int c = trial->peak_channel;
    Look *look = trial->look[MOST_LOOKS];
    int frames = 0;
    for (int k = 0; k < trial->others->count; k++) {
        vf_take_look(window, trial->others->other + k, (vf_place){0, 0}, look);
        float unlike = 0;
        for (const int *i = trial->damaged; i < trial->damaged + trial->damaged_count; i++)
            unlike += fabsf(window->own.value[c][*i] + window->level[c][window->colour[*i]] -
                            look->value[c][*i]);
        frames += unlike < LIKE_A_COPY * total;
    }
    return frames >= trial->others->count - (trial->others->count > 2);
}

bool vf_has_excuse(Trial *trial)
{
    float total = 0;
    for (const int *i = trial->damaged; i < trial->damaged + trial->damaged_count; i++)
        total += isnan(excess_at(trial, trial->peak_channel, *i))
                     ? 0
                     : fabsf(excess_at(trial, trial->peak_channel, *i));
    unsigned copied = 0;
    for (int k = 0; k < trial->count; k++)
        copied |= (unsigned)has_copy(trial, trial->look[k], total) << k;
    return are_enough(trial, copied) || has_star(trial, total) ||
           (trial->damaged_count > FEW_PIXELS && is_overlaid(trial, total));
}

/* The most light of any 3x3 whose centre is within a pixel. */
static float most_light_near(const float *plane, int pixel, float sign)
{
    float most = -INFINITY;
    for (int i = 0; i < 9; i++)
        most = fmaxf(most, sign * light_at(plane, pixel + (i / 3 - 1) * SIDE + i % 3 - 1));
    return most;
}

bool vf_is_shown(const Trial *trial, int c, bool among_impulses)
{
    const int pixel = centre_of(trial->suspect);
    const float *own = trial->window.own.value[c];
    const float height =
        height_of(trial->window.view->channel + c, place_in_view(&trial->window, pixel));
    const float sign = sign_of(height), light = sign * light_at(own, pixel);
    const float least =
        fmaxf(1.5f * DIMMEST * fmaxf(light, fabsf(height) / 9), faintest_star(trial, c));
    unsigned showing = 0, seeing = 0;
    for (int k = 0; k < trial->trusted; k++) {
        const Look *look = trial->look[k];
        if (!look->shift.row && !look->shift.column)
            continue;
        const float *theirs = look->value[c], top = most_near(theirs, pixel, sign);
        const float slack = 0.4f * fabsf(height);
        /* A value nearby counts only if it is a peak too, and not the far side of an edge. */
        const bool has_its_value =
            sign * (own[pixel] - theirs[pixel]) < slack ||
            (sign * own[pixel] - top < slack && top - sign * light_at(theirs, pixel) > slack);
        const bool has_its_light = light > 0 && most_light_near(theirs, pixel, sign) > least;
        seeing |= 1u << k;
        showing |= (unsigned)((has_its_value && !among_impulses) || has_its_light) << k;
    }
    const int frames = count_frames(trial, seeing);
    if (among_impulses)
        return frames >= larger(trial->witnesses, 2) && count_frames(trial, showing) == frames;
    return count_frames(trial, showing) > (frames > 2);
}
