/* The patches that stand for a whole image, and the steps that learn from them. */
#ifndef VECFILT_SURVEY_SAMPLE_H
#define VECFILT_SURVEY_SAMPLE_H

#include "core/stop_check.h"
#include "denoise/tiles/box.h"

/* Sparser impulses are left to the detector. [share of pixels] */
static const float LEAST_RATE = 0.002f;

typedef struct {
    Box box;         /* in the input */
    vf_place origin; /* of the input's frame in the image */
} Patch;

/* Of one group of channels, without flat margins and gaps. There is at least one. */
typedef struct {
    const vf_image *input;
    Patch patch[VF_MOST_PATCHES];
    int count;
} Patches;

void vf_take_patches(const vf_survey_plan *plan, const vf_job *job, ptrdiff_t group,
                     Patches *patches);

/* One of the four squares of VF_DENOISE_PATCH, as far as it lies in a patch. It may be empty. */
static inline Box vf_quarter_of(Box patch, int number)
{
    const int down = number % 2 * VF_DENOISE_PATCH, across = (number % 3 > 0) * VF_DENOISE_PATCH;
    patch.row += down;
    patch.column += across;
    patch.rows = (int)smaller(patch.rows - down, VF_DENOISE_PATCH);
    patch.columns = (int)smaller(patch.columns - across, VF_DENOISE_PATCH);
    return patch;
}

/* The value that has `share` of the others below it. This reorders them. */
double vf_quantile(double *values, int count, double share);

/* Bayer, X-Trans, or 1x1 for neither. */
vf_mosaic vf_recognise_mosaic(const Patches *patches);

/* Fills `levels` but for their noise, and `black` and `white`. `data_range` may be 0. Returns false
 * for want of memory, as do the next two. */
bool vf_find_levels(const Patches *patches, double data_range, vf_survey *survey);

/* Fills the witnesses, the noise, and the light of all the patches, in the unit of a height. */
bool vf_call_witnesses(const Patches *patches, vf_backend backend, vf_survey *survey,
                       vf_witnesses *witnesses, double *light, double *values);

#endif
