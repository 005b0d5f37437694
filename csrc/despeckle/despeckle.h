/* Removing connected specks of up to a size: survey an image, settle the rule, and apply it. */
#ifndef VECFILT_DESPECKLE_DESPECKLE_H
#define VECFILT_DESPECKLE_DESPECKLE_H

#include "vecfilt.h"

/* One frame of a job's input, with what its samples stand for. A pixel is missing if a sample is
 * masked or not finite. It is then neither in a speck nor beside one, and is copied as it is. */
typedef struct {
    vf_job job;
    const vf_image *masked; /* NULL, or uint8 in the input's shape */
    const double *palette;  /* NULL, or for one channel of uint8 the brightness of all 256 values */
    bool is_boolean;        /* of uint8, in which all but 0 are one value */
} vf_speck_job;

typedef enum { VF_SPECKS_AUTO, VF_SPECKS_SHADES, VF_SPECKS_LABELS, VF_SPECKS_TWO_LABELS } vf_specks;

typedef struct {
    int area, connectivity;
    vf_polarity polarity;
    vf_specks kind;
    double contrast; /* for shades; if negative, it is to follow from the noise */
} vf_speck_rule;

/* The survey counts values up to a limit, and measures the noise in a grid of square patches. It
 * reads up to a patch's side beyond its region. */
enum { VF_SPECK_VALUES = 64, VF_SPECK_GRID = 16, VF_SPECK_PATCH = 8 };

typedef struct {
    int values; /* one over the limit stands for any more */
    struct {
        uint64_t key;
        bool is_solid; /* it fills a 3x3 square somewhere */
    } value[VF_SPECK_VALUES];
    int patches;
    double noise[VF_SPECK_GRID * VF_SPECK_GRID];
    bool is_grainy[VF_SPECK_GRID * VF_SPECK_GRID]; /* no 2x2 square of the patch is flat */
    int pairs, equal_pairs;                        /* of neighbours in the patches */
} vf_speck_survey;

/* Surveys the job's region. That starts at row and column `corner` of an image of `size`, of which
 * the input may be only a part. Surveys of regions that do not overlap can be merged, in any order,
 * into that of the image. */
vf_status vf_take_speck_survey(const vf_speck_job *job, const ptrdiff_t corner[2],
                               const ptrdiff_t size[2], vf_speck_survey *survey);
void vf_merge_speck_surveys(vf_speck_survey *total, const vf_speck_survey *part);

/* Decides what the rule leaves open, and drops its polarity for more than two labels. */
void vf_settle_speck_rule(vf_speck_rule *rule, const vf_speck_survey *survey, bool is_integer);

/* Applies a settled rule, reading up to `area` pixels beyond the region. `output` has the region's
 * shape and the input's dtype, and does not overlap the input. If not NULL, `replaced` is one uint8
 * channel of that shape, and gets 1 where the pixel changed and 0 elsewhere. */
vf_status vf_remove_specks(const vf_speck_rule *rule, const vf_speck_job *job,
                           const vf_image *output, const vf_image *replaced);

#endif
