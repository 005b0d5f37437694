/* What the plans of filtering, denoising and despeckling share. Each starts with a vf_plan. */
#ifndef VECFILT_API_PLAN_H
#define VECFILT_API_PLAN_H

#include "images.h"

typedef struct {
    bool flags_each_channel;
    /* Learns what it needs of one frame, in their order. */
    vf_status (*survey)(vf_plan *plan, ptrdiff_t frame);
    /* The region is not empty, and lies in one frame. The results are cropped to it. */
    vf_status (*fill)(vf_plan *plan, vf_region region, const vf_image *output,
                      const vf_image *replaced);
    void (*release)(vf_plan *plan); /* NULL if the plan is one allocation */
} PlanKind;

struct vf_plan {
    const PlanKind *kind;
    vf_image input, mask, others[VF_MAX_OTHERS]; /* those not given are empty */
    _Atomic unsigned doubts;
};

/* The frames that have pixels. */
static inline ptrdiff_t vf_count_frames(const vf_image *image)
{
    return vf_is_empty(image) ? 0 : image->shape[VF_FRAMES];
}

/* A zeroed plan of `bytes`, and `frame_bytes` more for each frame. NULL if there is no memory. */
void *vf_new_plan(const PlanKind *kind, const vf_image *input, size_t bytes, size_t frame_bytes);

/* Surveys a new plan, and hands it over or frees it. */
vf_status vf_finish_plan(vf_plan *plan, vf_plan **finished);

/* For the calls of one step, so that they refuse bad images before they read any. */
vf_status vf_check_images(const PlanKind *kind, const vf_image *input, const vf_image *output,
                          const vf_image *replaced);

/* Runs a plan on all of its input, and frees it. `doubts` may be NULL. */
vf_status vf_run_once(vf_plan *plan, const vf_image *output, const vf_image *replaced,
                      unsigned *doubts);

#endif
