/* Runs a back end over a block, at one precision and scale. Each window takes its result from the
 * run that suits its own samples, so an extreme value affects only the windows that hold it. */
#ifndef VECFILT_FALLBACK_SCALINGS_H
#define VECFILT_FALLBACK_SCALINGS_H

#include "filter/engines.h"
#include "filter/reference/reference.h"

typedef enum { UNSCALED_SINGLE, UNSCALED_DOUBLE, SCALED_DOWN, SCALED_UP, SCALING_COUNT } Scaling;

/* All zeros until it is first run. */
typedef struct {
    Task task;
    Reference *reference;
    const Engine *engine;
    Strip *strip;
    ptrdiff_t strip_columns;
} ScaledFilter;

/* A rectangle of pixels with all that their windows reach, as dense doubles. */
typedef struct {
    ptrdiff_t rows, columns; /* without the margins */
    vf_image samples;
    void *workspace; /* as large as `samples` */
    double *window;  /* room for the samples of one window */
} Block;

/* Writes rows x columns pixels to `results`. Only windows that suit the scaling are right. */
vf_status vf_filter_scaled(ScaledFilter *filter, Scaling scaling, const Task *task,
                           const Block *block, double *results, StopCheck *stop_check);

/* The fast back end alone, on `samples` that have their margins and already suit the scaling. */
vf_status vf_run_engine(ScaledFilter *filter, Scaling scaling, const Task *unscaled,
                        const vf_image *samples, vf_image output, StopCheck *stop_check);

void vf_release_scaled_filter(ScaledFilter *filter);

#endif
