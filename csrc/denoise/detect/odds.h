#ifndef VECFILT_DETECT_ODDS_H
#define VECFILT_DETECT_ODDS_H

/* The odds from which a value is repaired, at the usual sensitivity. */
static const double VF_SURE_ODDS = 1.5;

/* Of a logit, which is their natural logarithm times ONE. */
double vf_odds_of(int logit);

#endif
