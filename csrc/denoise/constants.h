/* The constants of denoise that were fitted or chosen by trial, in the order of their use.
 *
 * Each has its unit in brackets. A level is 1/255 of the range from black to white. A share is a
 * fraction of the pixels, values or impulses named. A weight or factor has no unit. A density is a
 * likelihood for each level. Constants named EARLY_ are added in the first round, and then fade. */
#ifndef VECFILT_DENOISE_CONSTANTS_H
#define VECFILT_DENOISE_CONSTANTS_H

/* ---- Sensor frames (sensor/) ----
 *
 * A sigma is that of the local noise. A shoulder is the ratio that sensor/spot.h explains: 0 for a
 * hot pixel, and 0.5 for a star 2 pixels wide. scripts/fit_sensor_constants.py says which of
 * these it fits. */

/* How far a defect must stand out: alone, and beside a stronger one. [sigmas] */
static const float PEAK_SIGMAS = 6, RIM_SIGMAS = 5;
/* By how much its shoulders must fall short of the sharpest star's. [sigmas of their sum] */
static const float SHOULDER_SIGMAS = 3;
/* The most for a long thin spot, which cannot be a star. [shoulder] */
static const float TRACK_SHOULDER = 0.38f;
/* A star's colour can dim the sites beside its peak, so in a mosaic the limits are lower: for a
 * lone pixel, for a track, and what the sharpest star has. [shoulder] */
static const float MOSAIC_SHOULDER = 0.12f, MOSAIC_TRACK_SHOULDER = 0.3f, MOSAIC_OPTICS = 0.35f;
/* Just outside a flat top, this much light shows a saturated star. [share of its height] */
static const float CLIPPED_SHOULDER = 0.04f;
/* Beyond a pixel of its skirt, a spot falls below this. [share of that height] */
static const float SKIRT_FALL = 0.3f;
/* Beyond the walls of a gap, its own level returns this nearly. [share of its depth] */
static const float GAP_RETURN = 0.7f;
/* A top is flat within this. [share of its height] */
static const float FLAT_TOP = 0.15f;
/* A neighbour this much higher is a peak of its own. [factor] */
static const float HIGHER_PEAK = 1.5f;
/* In a detailed scene, on the part of the local scatter that is not noise. [factor] */
static const float DETAILED_TEXTURE = 3;
/* How far a bad line's pixels must stand out. [sigmas] */
static const float LINE_SIGMAS = 4;
/* How many of 33 in a row must. [pixels] */
enum { LINE_VOTES = 24 };
/* The most across a bad line, without and with a mosaic. [shoulder] */
static const float LINE_SHOULDER = 0.3f, MOSAIC_LINE_SHOULDER = 0.18f;
/* Its neighbours count as at least this high. [sigmas] */
static const float LINE_FLOOR_SIGMAS = 0.7f;
/* Charge that spills from a saturated star stands at least this high. [sigmas] */
static const float SPILL_SIGMAS = 30;

/* ---- Loading a tile (transfer.c) ---- */

/* Levels beyond black and white are compressed into this many more, so that an extreme value sways
 * its surroundings no more than an ordinary impulse. From FARTHEST on, all are alike. [levels] */
static const double COMPRESSED = 256, FARTHEST = 1e6;

/* ---- The strategy (strategy.c) ---- */

/* Denser noise takes more rounds. [rounds; rounds for each share of the values hit] */
static const float FEWEST_ROUNDS = 3, ROUNDS_FOR_RATE = 8;
/* Above this, the nearest pixels are too few to judge by. [share of values hit] */
static const float DENSE_RATE = 0.15f;
/* The priors with a map of defects: of a clean pixel, and of each other pattern. [chance] */
static const float MAPPED_CLEAN = 0.86f, MAPPED_HIT = 0.02f;

/* ---- Step 1: suspects ---- */

/* A peer is a neighbour within this distance in each channel. [levels] */
static const float PEER_WIDTH = 46;
/* A pixel is a suspect from these odds of an impulse up. [odds] */
static const float SUSPECT_ODDS = 0.004f;
/* Of a clean channel. [density] */
static const float USUAL_LIKELIHOOD = 0.02f;
/* On the odds that a level alone gives for an impulse. [factor] */
static const float LEVEL_ODDS = 45;
/* Added to the priors of each pattern and of a shift in steps 1 and 3, since an impulse that is
 * missed at first may hide its neighbours. [chance] */
static const float FIRST_DOUBT = 0.0019f, FIRST_SHIFT_DOUBT = 0.00085f;

/* ---- Step 2: repeats ---- */

/* Of a repeat two pixels away, and of two in line with the pixel. [weight] */
static const float OUTER_REPEAT = 0.61f, LINE_BONUS = 1.5f;
/* What comes by coincidence. [repeats] */
static const float COINCIDENCE = 0.12f;
/* On the repeats that impulses explain, and on the information in a count of repeats. [factor] */
static const float REPEAT_MARGIN = 1.1f, SURPRISE_SCALE = 1.1f;
/* Up to this, repeats are no evidence. [odds] */
static const float IGNORED_ODDS = 0.1f;
/* What the odds add to the likelihood of a whole colour or of some channels, and the limit of that.
 * [density, for each channel] */
static const float REPEAT_LIKELIHOOD = 0.02f, PARTIAL_REPEAT = 4.5e-5f,
                   MOST_REPEAT_LIKELIHOOD = 0.02f;
/* A common level is less like an impulse: if it repeats, more so in a drawing, and there anyway.
 * [factor on the level's share] */
static const float REPEAT_DISCOUNT = 250, DRAWING_DISCOUNT = 200, COMMON_DISCOUNT = 500;
static const float MOST_DISCOUNT = 13; /* [factor] */
/* In a drawing, most pairs of opposite neighbours that noise spared are equal. [factor on the equal
 * pairs; share of pairs added to those spared] */
static const float DRAWING_SCALE = 0.87f, FEWEST_SPARED = 0.095f;
/* Repeats weight this much less in a photograph. [bits] */
static const float PHOTOGRAPH_BITS = 10;
/* How common a level is counts between these limits. [share of values] */
static const float LEAST_COMMON = 2e-5f, MOST_COMMON = 0.13f;
/* Each grey pixel nearby makes it less telling that a suspect is grey, up to a limit. [bits] */
static const float GREY_BITS = 1.2f, MOST_GREY_BITS = 10;

/* ---- Step 3: the first estimate ---- */

/* The closest peer hardly counts, as impulses come in pairs too. [share of its support] */
static const float BEST_PEER_DISCOUNT = 0.995f;
/* Assumed besides those seen. [clean neighbours] */
static const float FEWEST_PEERS = 0.2f;
/* Of a colour without peers, and of its hue. [factor on an even density; density squared] */
static const float STRAY_COLOUR = 0.0038f, STRAY_HUE = 0.0009f;
/* In the mean that fills a value, where the four nearest pixels have 1. [weight] */
static const float FILL_DIAGONAL = 0.17f, FILL_OUTER = 0.046f;

/* ---- Step 4: predictors ---- */

/* Of one, two or three channels in the guide. They are unequal, so that few changes of colour leave
 * it unchanged. [weight] */
static const float GUIDE_WEIGHTS[3][3] = {{1}, {0.6f, 0.4f}, {0.32f, 0.44f, 0.24f}};
/* Of the blocks above and below, and of the outer columns, in a fit. [weight] */
static const float FIT_OUTER_ROWS = 0.64f, FIT_OUTER_COLUMNS = 0.43f;
/* A pixel's weight in a fit is 1 / (floor + slope * activity). [levels squared; factor] */
static const float FIT_FLOOR = 7.4f, FIT_SLOPE = 0.0036f;
/* These pull a fit towards the usual weights. [share of the mean diagonal; added to it] */
static const float FIT_RELATIVE_RIDGE = 0.16f, FIT_RIDGE = 14;

/* ---- Step 5: rounds ---- */

/* What each round leaves of the EARLY_ constants. [factor] */
static const float EARLY_FADING = 0.25f;
/* In the covariance: of errors two pixels away, and of an assumed error of 0. [weight] */
static const float OUTER_ERRORS = 1.5f, FEWEST_ERRORS = 0.057f;
/* Divide the covariance. [factor] */
static const float TIGHTENING = 0.48f, EARLY_TIGHTENING = 0.91f;
/* Variance added to what all channels share, and to what each has alone. SCARCE_ terms are divided
 * by the weight of the errors. [PART: share of the mean variance; FLOOR: levels squared] */
static const float SHARED_PART = 0.24f, EARLY_SHARED_PART = 2.1f, SHARED_FLOOR = 1.1f,
                   SCARCE_SHARED_FLOOR = 8.9f;
static const float OWN_PART = 0.0037f, EARLY_OWN_PART = 0.015f, SCARCE_OWN_PART = 0.0037f,
                   OWN_FLOOR = 0.15f, SCARCE_OWN_FLOOR = 0.06f;
/* Student's t. [degrees of freedom; factor on a squared Mahalanobis distance] */
static const float FREEDOM = 8.3f, TAIL_SCALE = 0.16f;
/* Divide the prior of a clean pixel. [factor] */
static const float SUSPICION = 3.9f, EARLY_SUSPICION = 0.33f;
/* The prior of a defect starts at this error, and grows over a ramp. [levels] */
static const float DEFECT_ONSET = 32, DEFECT_RAMP = 24;
/* Its full value: in one channel, in all, in a grey image, and as a shift. [chance] */
static const float DEFECT_IN_ONE = 1e-5f, DEFECT_IN_ALL = 3e-4f, DEFECT_IN_GREY = 0.002f,
                   DEFECT_SHIFT = 0.003f;
/* The onset is higher in a drawing, and where clipping has made black and white common.
 * [deviations of the errors nearby] */
static const float DRAWING_ONSET = 50, CLIPPED_ONSET = 15;
/* In a drawing it is also higher for a common colour. [levels for each share of the pixels] */
static const float COMMON_COLOUR_ONSET = 30000;
/* A suspect is dropped if so likely to be clean, and so little changed. [chance; levels squared] */
static const float CLEARED = 0.8f, CLEARED_CHANGE = 0.3f;
/* Of the trust in a pixel, the part that it keeps for some clean channels rather than all. [share]
 */
static const float PARTIAL_TRUST = 0.29f;

/* ---- Step 6: refinement ---- */

/* With less variance among its neighbours, a pixel has nothing to gain. [levels squared] */
static const float EVEN_ENOUGH = 10;
/* Of a difference in brightness, in the dissimilarity of two places. [share ignored] */
static const float BRIGHTNESS_DISCOUNT = 0.85f;
/* A place's weight is (1 + scale * dissimilarity)^-power. [1 / levels squared; exponent] */
static const float DISSIMILARITY_SCALE = 0.003f, DISSIMILARITY_POWER = 1.5f;
/* That is divided by 1 + scale * its squared distance. [1 / pixels squared] */
static const float DISTANCE_SCALE = 0.035f;
/* These pull a fit towards the usual weights. [share of the mean diagonal; levels squared] */
static const float FINE_RELATIVE_RIDGE = 0.15f, FINE_RIDGE = 4.9f;
/* Of the new value in the result. [share] */
static const float FINE_SHARE = 0.9f;

/* ---- Learning (learning.c) ---- */

/* The patches are repaired so many times: all of them the last time, and before that only some. */
enum { ITERATIONS = 4, EARLY_PATCHES = 16 };
/* Assumed at first: hit, and shifted. [share of pixels] */
static const float FIRST_RATE = 0.2f, FIRST_SHIFTS = 0.005f;
/* Assumed at first: grey, and at each extreme. [share of impulses] */
static const float FIRST_GREYS = 0.05f, FIRST_EXTREMES = 0.05f;
/* Black or white is dense noise from the first, and the background from the second. [share of the
 * values that have no such neighbour] */
static const float DENSE_SHARE = 0.15f, BACKGROUND_SHARE = 0.55f;
/* Added to the count of those values, and the most noise assumed. [values; share of values] */
static const double FEWEST_APART = 10, DENSEST = 0.95;
/* A place with this variance counts half. [levels squared] */
static const float SMOOTH = 10;
/* What a neighbour that was hit leaves of a place's weight. [weight; factor on the squared rate] */
static const float CROWDED_WEIGHT = 0.03f, CROWDED_GROWTH = 5;
/* A repair counts if it exceeds their sum. [levels; deviations of its surroundings] */
static const float SLIGHT_LEVELS = 10, SLIGHT_DEVIATIONS = 2.5f;
/* An impulse cannot be seen on a background this near to it. [levels] */
enum { HIDDEN_WITHIN = 18 };
/* Of the opposite level, in the count of impulses at one that is wholly hidden. [weight] */
static const float OPPOSITE_WEIGHT = 0.25f;
/* Detail, such as the dots of text, can pass for this much noise. [share of pixels] */
static const float NOISELESS = 5e-4f;
/* A pixel this likely to be clean counts as wholly so. [chance] */
static const float CLEAN_ENOUGH = 0.9f;
/* A pattern must be seen more often than their sum. [pixels; share of pixels] */
static const float CHANCE_PIXELS = 2, CHANCE_SHARE = 0.0001f;
/* Assumed besides those seen: spread over all levels, and at each extreme. [impulses] */
static const float EVEN_IMPULSES = 20, EXTREME_IMPULSES = 3;

#endif
