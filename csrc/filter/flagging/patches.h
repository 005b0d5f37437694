/* Runs the passes of fastamf and fapgf over a region, patch by patch. */
#ifndef VECFILT_FLAGGING_PATCHES_H
#define VECFILT_FLAGGING_PATCHES_H

#include "core/stop_check.h"
#include "filter/passes.h"

/* `output` starts at the region's first pixel. */
vf_status vf_filter_in_patches(const Task *task, const BorderedImage *input,
                               vf_nan_policy nan_policy, const vf_region *region,
                               const vf_image *output, StopCheck *stop_check);

#endif
