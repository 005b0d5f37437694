/* Entropy filters replace a centre whose share of the window's contrast is above its share of the
 * entropy of that contrast. */
#include "methods.h"

/* evmf, ebvdf, eddf */
bool ref_entropy(Window *window)
{
    Vector mean;
    Parts parts[VF_MAX_WINDOW];
    ref_mean(window, mean);
    ref_parts_from(window, window->measure, mean, parts);

    PerPixel contrast;
    double sum = 0;
    for (int i = 0; i < window->count; i++) {
        contrast[i] = ref_combine(window, window->measure, parts[i]);
        sum += contrast[i];
    }
    double centre_share = ratio(contrast[window->centre], sum);
    if (centre_share == 0 || centre_share == 1) /* the right-hand side is then 0 */
        return centre_share > 0;

    double entropy = 0;
    for (int i = 0; i < window->count; i++) {
        double share = contrast[i] / sum;
        entropy -= share > 0 ? share * log(share) : 0;
    }
    return exceeds(window, centre_share, -centre_share * log(centre_share) / entropy);
}
