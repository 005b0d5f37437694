/* Peer group filters replace a centre that has too few pixels close to it. */
#ifndef VECFILT_REFERENCE_PEER_GROUP_H
#define VECFILT_REFERENCE_PEER_GROUP_H

#include "filter/reference/averages.h"

/* pgf */
static bool peer_group(Window *window)
{
    PerPixel distances;
    int neighbours = 0;
    for (int i = 0; i < pixel_count(window); i++)
        if (i != centre_index(window))
            distances[neighbours++] =
                distance_between(window, centre_pixel(window), pixel(window, i));

    double previous = 0; /* the centre's distance from itself */
    for (int gap = 0; gap < window->parameters->peers && gap < neighbours; gap++) {
        double next = next_lowest(distances, gap, neighbours);
        if (exceeds(window, next, previous + window->parameters->threshold))
            return true;
        previous = next;
    }
    return false;
}

/* fpgf */
static bool fast_peer_group(Window *window)
{
    int missing = (int)window->parameters->peers;
    for (int i = 0; i < pixel_count(window) && missing > 0; i++) {
        if (i == centre_index(window))
            continue;
        double distance = distance_between(window, centre_pixel(window), pixel(window, i));
        missing -= !exceeds(window, distance, window->parameters->threshold);
    }
    return missing > 0;
}

#endif
