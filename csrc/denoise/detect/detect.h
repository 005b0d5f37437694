/* Finds the damaged values of a view. */
#ifndef VECFILT_DETECT_DETECT_H
#define VECFILT_DETECT_DETECT_H

#include "denoise/tiles/store.h"
#include "kernels.h"

typedef struct {
    View view;
    vf_backend backend;
    const Kernels *kernels;
    Turn turns[TURNS];
    int places[EXTENT * EXTENT + 1]; /* of one channel's candidates */
    bool passes[EXTENT * EXTENT + BATCH];
    /* By place: 1 more than the last channel with a verdict of the networks there, and that one. */
    uint8_t seen[AREA];
    int16_t verdicts[AREA];
    int16_t logits[AREA], notes[EXTENT * EXTENT]; /* by place, and spare ones by candidate */
    float crowding; /* of the values in the worst square, the share that are lone outliers */
} Detector;

/* NULL if there is no memory. vf_free_scratch frees it. */
Detector *vf_new_detector(vf_backend backend, const vf_mosaic *mosaic);

/* Prepares the loaded view for the candidates in `part`, which counts from the view's corner. */
void vf_measure_view(Detector *detector, Box part);

/* Marks the damage in `part` of the input, which lies in the loaded view, and stores the chances.
 */
void vf_detect(Detector *detector, const vf_survey *survey, Box part, const Store *store);

/* After that, marks the faintest rims as SHAKY. */
void vf_distrust_rims(Detector *detector);

#endif
