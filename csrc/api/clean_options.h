/* The checks of vf_clean's options. Python reads its limits from here. */
#ifndef VECFILT_API_CLEAN_OPTIONS_H
#define VECFILT_API_CLEAN_OPTIONS_H

#include "vecfilt.h"

#define VF_LEAST_WHITE 1e-300
#define VF_MOST_WHITE 1e300

/* For an input that has passed its own check. It reads no pixels. */
vf_status vf_check_clean_options(const vf_clean_options *options, const vf_image *input);

bool vf_is_valid_mosaic(const vf_mosaic *mosaic);

/* One period of a valid mosaic, with its colours numbered from 0 without a gap. */
vf_mosaic vf_simplest_mosaic(const vf_mosaic *mosaic);

#endif
