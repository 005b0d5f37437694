/* The paper's fast arccosine: two cubics, lowest power first, each within 6.8e-5. */
#ifndef VECFILT_CORE_ARCCOS_H
#define VECFILT_CORE_ARCCOS_H

#define PI 3.14159265358979323846

/* acos x for 0 <= x < 0.5, and asin t for 0 <= t <= 0.5. */
static const double ACOS_CUBIC[4] = {1.570864248, -1.003729768, 0.0309031763, -0.2356774861};
static const double ASIN_CUBIC[4] = {-0.000067921302, 1.003729762, -0.0309031329, 0.2356774247};

/* The approximation jumps at 60 and 90 degrees, angles that saturated colours meet exactly. These
 * limits lie a little past them, so that rounding does not decide the side. */
#define SIXTY_DEGREES_HALF_CHORD 0.500001
#define RIGHT_ANGLE_HALF_CHORD 0.707108

/* The angle between unit vectors u and v, from |u - v| / 2 and |u + v| / 2. Chords keep the small
 * angles that 1 - cos loses. Only an obtuse angle depends on the second. */
double vf_fast_angle(double half_chord, double opposite_half_chord);

#endif
