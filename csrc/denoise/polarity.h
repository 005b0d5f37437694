/* Which repairs the settings let through. */
#ifndef VECFILT_DENOISE_POLARITY_H
#define VECFILT_DENOISE_POLARITY_H

#include <math.h>

#include "vecfilt.h"

static inline bool vf_is_wanted(double before, double after, const vf_denoise_settings *settings)
{
    if (!isfinite(before))
        return settings->nan_policy == VF_NAN_FILL;
    return (after < before && settings->polarity != VF_DARK) ||
           (after > before && settings->polarity != VF_BRIGHT);
}

#endif
