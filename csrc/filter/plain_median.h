/* The sorting networks of median/, as an engine. */
#ifndef VECFILT_FILTER_PLAIN_MEDIAN_H
#define VECFILT_FILTER_PLAIN_MEDIAN_H

#include "engines.h"

/* No finite sample is out of its range. */
extern const Engine vf_engine_plain_median;

/* The lowest tile that wastes no work, so that a missing pixel slows few others. */
ptrdiff_t vf_plain_median_tile_rows(const Strip *strip);

#endif
