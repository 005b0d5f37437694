/* Entropy filters replace a centre whose share of the window's contrast is above its share of the
 * entropy of that contrast. */
#ifndef VECFILT_REFERENCE_ENTROPY_H
#define VECFILT_REFERENCE_ENTROPY_H

#include "filter/reference/averages.h"

/* evmf, ebvdf, eddf */
static bool entropy_test(Window *window)
{
    Vector mean;
    Parts parts[MAX_PIXELS];
    window_mean(window, mean);
    parts_from(window, window->measure, mean, parts);

    PerPixel contrast;
    double sum = 0;
    for (int i = 0; i < pixel_count(window); i++) {
        contrast[i] = combine(window, window->measure, parts[i]);
        sum += contrast[i];
    }
    double centre_share = ratio(contrast[centre_index(window)], sum);
    if (centre_share == 0 || centre_share == 1) /* the right-hand side is then 0 */
        return centre_share > 0;

    double entropy = 0;
    for (int i = 0; i < pixel_count(window); i++) {
        double share = contrast[i] / sum;
        entropy -= share > 0 ? share * log(share) : 0;
    }
    return exceeds(window, centre_share, -centre_share * log(centre_share) / entropy);
}

#endif
