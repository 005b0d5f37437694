/* What other frames of the same scene say of a view. docs/sequences.md describes the method. */
#ifndef VECFILT_SEQUENCE_SEQUENCE_H
#define VECFILT_SEQUENCE_SEQUENCE_H

#include "denoise/tiles/store.h"
#include "denoise/tiles/view.h"

typedef struct Sequence Sequence;

/* The input starts at `origin` in the frame with which the others are aligned. NULL if there is no
 * memory. vf_free_scratch frees it. */
Sequence *vf_new_sequence(const vf_others *others, View *view, vf_place origin);

/* Revises the marks of a view that the detector has judged. What is in this frame only is filled
 * from the others and stored, and what they show too loses its mark. */
void vf_consult_others(Sequence *sequence, Box tile, Store *store);

/* For the model of dense impulses: whether the other frames have filled a value, or show it too. */
bool vf_is_settled(void *sequence, Spot spot);

#endif
