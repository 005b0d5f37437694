#include "arccos.h"

#include <math.h>

#include "acute_angle.h"
#include "vecfilt.h"

double vf_fast_angle(double half_chord, double opposite_half_chord)
{
    if (half_chord > RIGHT_ANGLE_HALF_CHORD)
        return PI - vf_acute_angle(opposite_half_chord);
    return vf_acute_angle(half_chord);
}

double vf_fast_acos(double x)
{
    if (!(fabs(x) <= 1))
        return NAN;
    double acute = vf_acute_angle(sqrt((1 - fabs(x)) / 2));
    return x < 0 ? PI - acute : acute;
}
