/* Least squares over the 7x8 pixels around a hole. Each column of them has sums of its own, so the
 * compiler can use vectors and every processor still adds in one order. */
#include "repair.h"

enum { REACH = 3, WIDTH = 8, HEIGHT = 2 * REACH + 1, PAIRS = MOST_TAPS / 2, MOST_TERMS = PAIRS };

/* Each is one of two opposite neighbours. */
static const int PAIR_OFFSETS[PAIRS] = {
    1,         PITCH,     PITCH + 1, PITCH - 1,     2,
    2 * PITCH, PITCH + 2, PITCH - 2, 2 * PITCH + 1, 2 * PITCH - 1};

typedef float Window[HEIGHT][WIDTH];

static int corner_of(int place)
{
    return place - REACH * PITCH - REACH;
}

/* The factors by which the first `count` terms best add up to the one after them. The ridge is a
 * share of their mean square. */
static void solve(Window *terms, int count, Window weights, float ridge, float *factors)
{
    double sums[MOST_TERMS][MOST_TERMS + 1], trace = 0;
    for (int i = 0; i < count; i++) {
        for (int j = i; j <= count; j++) {
            float lanes[WIDTH] = {0};
            for (int y = 0; y < HEIGHT; y++)
                for (int x = 0; x < WIDTH; x++)
                    lanes[x] += weights[y][x] * terms[i][y][x] * terms[j][y][x];
            sums[i][j] = ((lanes[0] + lanes[4]) + (lanes[1] + lanes[5])) +
                         ((lanes[2] + lanes[6]) + (lanes[3] + lanes[7]));
        }
        trace += sums[i][i];
    }
    for (int i = 0; i < count; i++)
        sums[i][i] += ridge * trace / count + 1e-30;
    for (int pivot = 0; pivot < count; pivot++)
        for (int i = pivot + 1; i < count; i++) {
            const double factor = sums[pivot][i] / sums[pivot][pivot];
            for (int j = i; j <= count; j++)
                sums[i][j] -= factor * sums[pivot][j];
        }
    for (int i = count - 1; i >= 0; i--) {
        double rest = sums[i][count];
        for (int j = i + 1; j < count; j++)
            rest -= sums[i][j] * factors[j];
        factors[i] = (float)(rest / sums[i][i]);
    }
}

/* Near pixels count most, and only those that are good in every channel. */
static void weigh(const View *view, int place, Window weights)
{
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++) {
            const int squared = (y - REACH) * (y - REACH) + (x - REACH) * (x - REACH);
            weights[y][x] = 1 / (float)(12 + squared);
        }
    for (int c = 0; c < view->box.channels; c++)
        for (int y = 0; y < HEIGHT; y++)
            for (int x = 0; x < WIDTH; x++)
                weights[y][x] *= view->channel[c].mark[corner_of(place) + y * PITCH + x] == GOOD;
}

/* Adds the mean of two opposite neighbours, less that of the nearest four. */
static void add_term(const Channel *channel, int place, int offset, float scale, Window term)
{
    for (int y = 0; y < HEIGHT; y++) {
        const float *value = channel->value + corner_of(place) + y * PITCH;
        for (int x = 0; x < WIDTH; x++)
            term[y][x] +=
                scale *
                ((value[x - offset] + value[x + offset]) / 2 -
                 ((value[x - 1] + value[x + 1]) + (value[x - PITCH] + value[x + PITCH])) / 4);
    }
}

static float scale_to(const Channel *wanted, const Channel *channel)
{
    return (float)(channel->levels.step / wanted->levels.step);
}

Taps vf_fit_taps(const View *view, int place)
{
    /* The first pair has no term, since it and the second make up the nearest four. */
    Window terms[PAIRS] = {{{0}}}, weights;
    for (int c = 0; c < view->box.channels; c++)
        for (int k = 1; k <= PAIRS; k++)
            add_term(view->channel + c, place, k < PAIRS ? PAIR_OFFSETS[k] : 0,
                     scale_to(view->channel, view->channel + c), terms[k - 1]);
    weigh(view, place, weights);
    /* A pixel on a strong edge must not outweigh the rest. */
    Window activity = {{0}};
    float mean = 1e-20f;
    for (int k = 0; k < PAIRS; k++)
        for (int y = 0; y < HEIGHT; y++)
            for (int x = 0; x < WIDTH; x++)
                activity[y][x] += terms[k][y][x] * terms[k][y][x];
    for (int y = REACH - 1; y <= REACH + 1; y++)
        for (int x = REACH - 1; x <= REACH + 1; x++)
            mean += activity[y][x] / 9;
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            weights[y][x] *= mean / (mean + activity[y][x]);
    float factors[PAIRS], rest = 1;
    solve(terms, PAIRS - 1, weights, 0.08f, factors + 1);
    factors[0] = 0;
    for (int k = 1; k < PAIRS; k++)
        rest -= factors[k];
    Taps taps = {.count = 2 * PAIRS};
    for (int i = 0; i < taps.count; i++) {
        taps.offset[i] = (i % 2 ? -1 : 1) * PAIR_OFFSETS[i / 2];
        taps.weight[i] = factors[i / 2] / 2 + (i < 4 ? rest / 4 : 0);
    }
    return taps;
}

static bool is_spared(const Channel *channel, int place, const Taps *taps)
{
    bool spared = channel->mark[place] == GOOD;
    for (int i = 0; i < taps->count; i++)
        spared &= channel->mark[place + taps->offset[i]] != MISSING;
    return spared;
}

float vf_follow_others(const View *view, int channel, int place, const Taps *taps)
{
    Window terms[GROUP] = {{{0}}}, weights;
    float strays[GROUP], factors[GROUP], sum = 0;
    int count = 0;
    for (int c = 0; c < view->box.channels; c++) {
        const Channel *other = view->channel + c;
        if (!is_spared(other, place, taps))
            continue;
        const float scale = scale_to(view->channel + channel, other);
        strays[count] = scale * (other->value[place] - vf_predict(other, place, taps));
        add_term(other, place, 0, scale, terms[count++]);
    }
    if (!count)
        return 0;
    add_term(view->channel + channel, place, 0, 1, terms[count]);
    /* Channels mostly move together, so only the departure from that is fitted. */
    for (int i = 0; i < count; i++)
        for (int y = 0; y < HEIGHT; y++)
            for (int x = 0; x < WIDTH; x++)
                terms[count][y][x] -= terms[i][y][x] / (float)count;
    weigh(view, place, weights);
    solve(terms, count, weights, 0.1f, factors);
    for (int i = 0; i < count; i++)
        sum += (factors[i] + 1 / (float)count) * strays[i];
    return sum;
}
