/* One run of a back end over a block, at one precision and scale. Each window belongs to the pass
 * that suits its own samples, so a wild value changes nothing beyond the windows that hold it. */
#ifndef VECFILT_FALLBACK_SCALINGS_H
#define VECFILT_FALLBACK_SCALINGS_H

#include "filter/engines.h"
#include "filter/reference/reference.h"

typedef enum { SINGLE_PASS, DOUBLE_PASS, HUGE_PASS, TINY_PASS, PASS_COUNT } PassKind;

/* All zeros until it is first run. */
typedef struct {
    Task task;
    Reference *reference;
    const Engine *engine;
    Strip *strip;
    ptrdiff_t strip_columns;
} Pass;

/* A rectangle of pixels with all that their windows reach, as dense doubles. */
typedef struct {
    ptrdiff_t rows, columns; /* without the margins */
    vf_image samples;
    void *workspace; /* as large as `samples` */
    double *window;  /* room for the samples of one window */
} Block;

/* Writes rows x columns pixels to `results`. Those of other passes' windows are meaningless. */
vf_status vf_run_pass(Pass *pass, PassKind kind, const Task *task, const Block *block,
                      double *results, StopCheck *stop_check);
void vf_release_pass(Pass *pass);

#endif
