/* Template: the vector layer, or with ONE_LANE 1, plain floats in its place. */
#ifndef VECFILT_DETECT_LANES_TMPL_H
#define VECFILT_DETECT_LANES_TMPL_H

#if !defined(ONE_LANE)
#error "define ONE_LANE to compile this template"
#elif ONE_LANE
#include "simd/one_lane.h"
#define in_register(value) (value)
#else
#include "simd/pairs.h"
#endif

#endif
