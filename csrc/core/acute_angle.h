/* The paper's fast arccosine up to a right angle, for scalar loops to inline. */
#ifndef VECFILT_CORE_ACUTE_ANGLE_H
#define VECFILT_CORE_ACUTE_ANGLE_H

#include <math.h>

#include "arccos.h"

static inline double vf_cubic(const double coefficients[4], double x)
{
    return coefficients[0] + x * (coefficients[1] + x * (coefficients[2] + x * coefficients[3]));
}

/* The angle between unit vectors u and v, from |u - v| / 2. */
static inline double vf_acute_angle(double half_chord)
{
    if (half_chord > SIXTY_DEGREES_HALF_CHORD)
        return vf_cubic(ACOS_CUBIC, 1 - 2 * half_chord * half_chord);
    double half = vf_cubic(ASIN_CUBIC, half_chord);
    return half + fabs(half); /* twice it, or 0 if it is negative, without a branch */
}

#endif
