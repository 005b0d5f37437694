/* Asks the networks about the detector's candidates, and as seldom as it can. */
#ifndef VECFILT_DETECT_VERDICTS_H
#define VECFILT_DETECT_VERDICTS_H

#include "detect.h"

/* In place of a logit. The first is what a byte of 0x80 gives. */
enum { UNLISTED = -0x7f80, UNJUDGED, DISMISSED };

/* The most that a value gains from a neighbour that is surely damaged. [logit] */
enum { SUPPORT = 3 * ONE };

/* Keeps the candidates of a channel that are worth judging, and returns their number. */
int vf_screen_candidates(Detector *detector, const vf_survey *survey, int channel, int count);

/* Fills the logits of those from `first` to `stop`, which are UNJUDGED. */
void vf_judge_candidates(Detector *detector, const vf_survey *survey, int channel, int first,
                         int stop);

#endif
