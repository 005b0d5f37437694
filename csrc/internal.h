/* What only the bindings and the training call. This header is never installed, and promises
 * nothing. docs/denoise-method.md describes the method. */
#ifndef VECFILT_INTERNAL_H
#define VECFILT_INTERNAL_H

#include "vecfilt.h"

enum { VF_PATCH = 64, VF_MOST_PATCHES = 64 };

typedef struct {
    ptrdiff_t row, column;
} vf_place;

/* Where the patches start that stand for an image, and how many there are. Each is VF_PATCH on a
 * side, or as long as the image. Any first few are spread over it too. */
int vf_place_patches(ptrdiff_t rows, ptrdiff_t columns, vf_place corners[VF_MOST_PATCHES]);

/* The sizes of what the network reads: of a candidate, the first of those that its screen reads,
 * of the image as a whole, and of what it makes of that. */
enum { VF_FEATURES = 280, VF_GLANCE = 32, VF_TALLIES = 34, VF_CONTEXT = 64 };

/* One channel. The detector counts in steps: (sample - offset) / step. */
typedef struct {
    double offset, step; /* a step is about the least by which neighbours differ */
    float low, high;     /* the extremes, in steps */
    float least;         /* the scatter that coarse counts have at least, in steps */
    double noise;        /* the typical sigma, in the image's units */
} vf_levels;

/* What is learned once about a group of up to VF_DENOISE_GROUP neighbouring channels. */
typedef struct {
    vf_mosaic mosaic;
    vf_levels levels[VF_DENOISE_GROUP];
    int16_t context[VF_CONTEXT];
    float unsure;       /* of the scene's own peaks, the share that may pass for defects */
    float pixel_share;  /* of the values, those that are the peak of a defect */
    float light_share;  /* of the light above the background, what those hold */
    float impulse_rate; /* of the pixels, those that dense impulses hit; 0 if there are none */
    double black, white;
    vf_noise impulses;
} vf_survey;

/* Whether impulses leave nothing else to be seen, so that only their model runs. */
static inline bool vf_is_blinded(const vf_survey *survey)
{
    return survey->impulse_rate > 0.04f || survey->impulses.jpeg_step > 0;
}

/* The highest peaks of each patch, from which the context is made. */
enum { VF_PATCH_WITNESSES = 16, VF_MOST_WITNESSES = VF_PATCH_WITNESSES * VF_MOST_PATCHES };

typedef struct {
    int16_t features[VF_MOST_WITNESSES][VF_FEATURES], tallies[VF_TALLIES];
    float height[VF_MOST_WITNESSES]; /* in the image's units, over its range */
    float peers[VF_MOST_WITNESSES];  /* the peaks that it stands for */
    int count;
} vf_witnesses;

typedef enum { VF_SURVEY_LEVELS, VF_SURVEY_WITNESSES, VF_SURVEY_ALL } vf_survey_depth;

typedef struct {
    const vf_mosaic *mosaic; /* NULL to recognise it */
    /* If not 0, the frames of the job's input are the patches of an image of this size. */
    ptrdiff_t rows, columns;
    vf_survey_depth depth;   /* known defects need only the levels, and training the witnesses */
    vf_witnesses *witnesses; /* if not NULL, gets those of the last group */
} vf_survey_plan;

/* Fills one survey for each group of channels, from the frame at which the job's region starts.
 * Black and white are found from the image, and `white` is the user's data range, or 0. */
vf_status vf_survey_image(const vf_denoise_settings *settings, const vf_survey_plan *plan,
                          const vf_job *job, vf_survey *surveys);

/* What aligning needs of a frame, and how another frame lies against it. Both are plain memory,
 * which the caller allocates in the size that is asked for. */
typedef struct vf_sketch vf_sketch;
typedef struct vf_motion vf_motion;

/* `period` is the rows and columns of the frame's mosaic, or 1 and 1. */
size_t vf_sketch_size(const vf_image *frame, vf_place period);
vf_status vf_sketch_frame(const vf_image *frame, vf_place period, vf_sketch *sketch);

/* Another frame shows something else and is of no use, or too little to tell, or the scene in its
 * place, or moved. */
typedef enum { VF_UNRELATED, VF_BLANK, VF_STILL, VF_MOVED } vf_bearing;

/* The sketches are of one shape and period. */
size_t vf_motion_size(const vf_sketch *own);
vf_status vf_align(const vf_sketch *own, const vf_sketch *other, vf_motion *motion,
                   vf_bearing *bearing);

enum { VF_MOST_OTHERS = VF_MAX_OTHERS };

/* A related frame, whole and in the shape of the surveyed image. Its dtype may be any. */
typedef struct {
    vf_image image;
    const vf_motion *motion;
} vf_other;

typedef struct {
    vf_other other[VF_MOST_OTHERS];
    int count;
} vf_others;

/* Images in the shape of the job's region. Only `output` is needed. */
typedef struct {
    const vf_image *output;   /* holds the input, and gets the repairs */
    const vf_image *replaced; /* uint8: holds 0, and gets 1 where a value changed */
    const vf_image *chances;  /* float32: holds 0, and gets the chance of damage */
    int64_t unfilled;         /* counts the known defects with no good value in reach */
} vf_results;

/* Copies the job's region to `output`, and clears the other images. */
void vf_start_results(const vf_job *job, const vf_results *results);

/* Repairs the `defects`, or if that is NULL, what it finds. The job's input starts at `origin` in
 * the image that was surveyed, and has VF_SENSOR_HALO pixels around the region. `others` may be
 * NULL. */
vf_status vf_clean_region(const vf_denoise_settings *settings, const vf_survey *surveys,
                          vf_place origin, const vf_image *defects, const vf_others *others,
                          const vf_job *job, vf_results *results);

typedef struct {
    int32_t row, column, channel;
    int32_t is_beside;                   /* listed only as the neighbour of a defect */
    float height, sharp_height, scatter; /* in the image's units, as planes.h has them */
    int16_t features[VF_FEATURES];
} vf_candidate;

/* For training: describes up to `room` candidates of the first view of an image, whose true errors
 * are given as float32. Returns how many it has described, or -1 for no memory. */
int vf_describe_candidates(const vf_survey *survey, vf_backend backend, const vf_image *image,
                           const vf_image *errors, vf_candidate *candidates, int room);

/* vf_filter, for settings without a VF_AUTO. */
vf_status vf_filter_region(const vf_settings *settings, const vf_job *job, const vf_image *output,
                           const vf_image *replaced);

/* The same on integers that are missing where `mask`, bytes in their shape, is not 0. It may be
 * NULL. Gives VF_NOT_FINITE if a pixel that is to be filled has only missing ones around it. */
vf_status vf_filter_masked(const vf_settings *settings, const vf_job *job, const vf_image *mask,
                           const vf_image *output, const vf_image *replaced);

#endif
