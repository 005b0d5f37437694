/* What follows from a frame's survey, and from how its other frames lie against it. */
#ifndef VECFILT_API_DOUBTS_H
#define VECFILT_API_DOUBTS_H

#include "internal.h"

/* Sets which of the other frames to consult. Returns VF_MOVED, VF_STILL, or VF_UNRELATED for none.
 */
vf_bearing vf_choose_others(const vf_bearing *bearings, int count, bool *is_useful);

/* The bits of vf_doubt for one frame. `bearing` is what vf_choose_others gave, or NULL. */
unsigned vf_find_doubts(const vf_survey *surveys, ptrdiff_t groups, const vf_bearing *bearing);

#endif
