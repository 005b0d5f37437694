#include "arccos.h"

#include <math.h>

#include "vecfilt.h"

static double cubic(const double coefficients[4], double x)
{
    return coefficients[0] + x * (coefficients[1] + x * (coefficients[2] + x * coefficients[3]));
}

static double acute_angle(double half_chord)
{
    if (half_chord > SIXTY_DEGREES_HALF_CHORD)
        return cubic(ACOS_CUBIC, 1 - 2 * half_chord * half_chord);
    double angle = 2 * cubic(ASIN_CUBIC, half_chord);
    return angle > 0 ? angle : 0;
}

double vf_fast_angle(double half_chord, double opposite_half_chord)
{
    if (half_chord > RIGHT_ANGLE_HALF_CHORD)
        return PI - acute_angle(opposite_half_chord);
    return acute_angle(half_chord);
}

double vf_fast_acos(double x)
{
    if (!(fabs(x) <= 1))
        return NAN;
    double acute = acute_angle(sqrt((1 - fabs(x)) / 2));
    return x < 0 ? PI - acute : acute;
}
