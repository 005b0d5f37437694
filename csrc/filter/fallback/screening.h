/* Runs the screen of engines.h, and filters the windows that it leaves in doubt in their own
 * precision. The bytes are therefore the same as without it. */
#ifndef VECFILT_FALLBACK_SCREENING_H
#define VECFILT_FALLBACK_SCREENING_H

#include "blocks.h"

typedef struct Screening Screening;

/* NULL if there is no memory. vf_destroy_screening takes that too. */
Screening *vf_create_screening(const Task *task, const BorderedImage *input, StopCheck *stop_check);
void vf_destroy_screening(Screening *screening);

/* `output` starts at the tile's first pixel. Sets the number of `rows` done. */
vf_status vf_screen_tile(Screening *screening, Tile tile, vf_image output, ptrdiff_t *rows);

#endif
