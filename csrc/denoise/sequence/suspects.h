/* The one step that visits every pixel: it finds those that no other frame explains. */
#ifndef VECFILT_SEQUENCE_SUSPECTS_H
#define VECFILT_SEQUENCE_SUSPECTS_H

#include "trial.h"

/* Sets `heights`, a plane of the view, at each suspect within a span: to how far it lies beyond
 * every other frame, in steps, and to 1 at least. The trial is its scratch. */
void vf_find_suspects(Trial *trial, Span span, uint16_t *heights);

#endif
