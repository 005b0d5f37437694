/* Entropy filters replace a centre whose share of the window's contrast is above its share of the
 * entropy of that contrast. */
#include "averages.h"

/* evmf, ebvdf, eddf. With the shares written out, the test is sum D_j log(D_j / D_C) < 0. */
INLINE void entropy(Window *window, Measure measure, Real *result)
{
    PER_PIXEL(contrasts, window);
    PARTS_PER_PIXEL(parts, window);
    measure_from_mean(window, measure, false, parts);
    FOR_EACH_PIXEL (i, window) {
        contrasts[i] = score(window, measure, parts_at(measure, parts, i));
        if (score_is_squared(window, measure))
            contrasts[i] = root(contrasts[i]);
    }
    Vec centre = contrasts[CENTRE(window)], others = splat(0), balance = splat(0);
    Vec per_centre = 1 / where(greater(centre, splat(0)), centre, splat(1));
    FOR_EACH_PIXEL (i, window)
        if (i != CENTRE(window)) {
            others += contrasts[i];
            balance += contrasts[i] * logarithm(contrasts[i] * per_centre);
        }
    Mask is_noisy = greater(centre, splat(0)) &
                    (less(balance, others * (1 - window->tie_ratio)) | equal(others, splat(0)));
    output_median_if(is_noisy, window, measure, result);
}
