#include <math.h>

#include "repair.h"

enum { DIRECTIONS = 4, NEARBY = 15 /* steps */ };

/* The steps to the nearest good pixel of the same colour, or 0 if none is near. */
static int steps_to_good(const View *view, const Channel *channel, int place, int step)
{
    for (int steps = 1, other = place + step; steps <= NEARBY; steps++, other += step)
        if (channel->mark[other] == GOOD &&
            (!is_mosaic(view) || view->colour[other] == view->colour[place]))
            return steps;
    return 0;
}

/* The mean change over a step within 5x5, together with one given `change`. */
static double roughness(const Channel *channel, int centre, int step, float change)
{
    float sum = change + 1; /* a step of noise keeps it from 0 */
    int count = 1;
    for (int row = -2; row <= 2; row++)
        for (int place = centre + row * PITCH - 2; place <= centre + row * PITCH + 2; place++)
            for (int other = place - step; other <= place + step; other += 2 * step)
                if ((channel->mark[place] | channel->mark[other]) == GOOD) {
                    sum += fabsf(channel->value[other] - channel->value[place]);
                    count++;
                }
    return (double)sum / count;
}

Taps vf_draw_lines(const View *view, const Channel *channel, int place)
{
    Taps taps = {.count = 0};
    double weights[2 * DIRECTIONS], total = 0;
    for (int i = 0; i < DIRECTIONS; i++) {
        const int down = STEPS[2 * i][0] * PITCH, across = STEPS[2 * i][1], step = down + across;
        const int ahead = steps_to_good(view, channel, place, step);
        const int behind = ahead ? steps_to_good(view, channel, place, -step) : 0;
        if (!behind)
            continue;
        const float change =
            fabsf(channel->value[place + ahead * step] - channel->value[place - behind * step]);
        const double rough = roughness(
            channel, place, down * view->mosaic.rows + across * view->mosaic.columns, change);
        const double weight = 1 / (rough * rough * rough * rough * ahead * behind);
        taps.offset[taps.count] = ahead * step;
        weights[taps.count++] = weight * behind / (ahead + behind);
        taps.offset[taps.count] = -behind * step;
        weights[taps.count++] = weight * ahead / (ahead + behind);
        total += weight;
    }
    for (int i = 0; i < taps.count; i++)
        taps.weight[i] = (float)(weights[i] / total);
    return taps;
}
