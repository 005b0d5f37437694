/* The constants of the impulse model that were fitted or chosen by trial, in the order of their
 * use.
 *
 * Each has its unit in brackets. A level is 1/255 of the range from black to white. A share is a
 * fraction of the pixels, values or impulses named. A weight or factor has no unit. A density is a
 * likelihood for each level. Constants named EARLY_ are added in the first round, and then fade. */
#ifndef VECFILT_IMPULSES_CONSTANTS_H
#define VECFILT_IMPULSES_CONSTANTS_H

/* ---- Loading and storing a tile (transfer.c) ---- */

/* Levels beyond black and white are compressed into this many more, so that an extreme value sways
 * its surroundings no more than an ordinary impulse. From FARTHEST on, all are alike. [levels] */
static const double COMPRESSED = 256, FARTHEST = 1e6;

/* ---- The strategy (strategy.c) ---- */

/* Denser noise takes more rounds. [rounds; rounds for each share of the values hit] */
static const float FEWEST_ROUNDS = 3, ROUNDS_FOR_RATE = 8;
/* Above this, the nearest pixels are too few to judge by. [share of values hit] */
static const float DENSE_RATE = 0.15f;

/* ---- Step 1: suspects ---- */

/* A peer is a neighbour within this distance in each channel. [levels] */
static const float PEER_WIDTH = 46;
/* Detail seldom changes the hue, so here a difference in that counts more. [factor] */
static const float HUE_STRICTNESS = 5;
/* With one, two or three channels, a pixel is a suspect from these odds of an impulse up. [odds] */
static const float SUSPECT_ODDS[3] = {0.004f, 0.01f, 0.02f};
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

/* A spot of light 2 pixels wide has shoulders of 0.47 along an axis. They start to count at the
 * first, and do so wholly at the second. Diagonals need the squares. [share of the height] */
static const float LOW_SHOULDERS = 0.22f, FULL_SHOULDERS = 0.35f;
/* A spot has no pit: a pixel is at least this high. [share of its shoulders] */
static const float LOWEST_IN_A_SPOT = 0.6f;
/* Added to each value above the background, for noise. [levels] */
static const float SHOULDER_SLACK = 3;
/* On a neighbour that is clipped to white. [factor] */
static const float HIDDEN_BY_CLIPPING = 4;
/* From this much noise, spots are not spared. [share of values hit] */
static const float SPOTLESS_RATE = 0.05f;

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
/* A step needs more good pixels than this for each side, or its slope may just be unseen. [pixels]
 */
static const float FOR_EACH_SIDE = 7;
/* Of the new value in the result. [share] */
static const float FINE_SHARE = 0.9f;

/* ---- Shapes (shapes.c) ---- */

/* They are counted in a tile that has so much of one colour. [share of pixels] */
static const float FLAT_ENOUGH = 0.08f;
/* Of the broken shapes, noise may explain so many more than expected, and so many are taken to be
 * real. [deviations; pixels] */
static const float SHAPE_SLACK = 1.5f, FEWEST_REAL = 0.3f;
/* On the odds of an impulse. [factor] */
static const float SHAPE_SUSPICION = 1.5f;
/* A thin stroke stays from this length. [pixels] */
enum { STROKE = 6 };

/* ---- Learning (learning.c) ---- */

/* The patches are repaired up to so many times: all of them the last time, and before that some. */
enum { ITERATIONS = 4, EARLY_PATCHES = 16 };
/* The last time comes once the rate changes less than this. [share of the rate] */
static const float SETTLED = 0.1f;
/* Learning ends if the first time finds fewer impulses. [share of pixels] */
static const float TOO_FEW = 0.0015f;
/* Impulses are the steps of coarse counts if so many have one height, and so few differences in the
 * scene are about half of that. [share of impulses; share of differences] */
static const float OF_ONE_HEIGHT = 0.65f, BETWEEN_STEPS = 0.05f;
/* Regions, as in a map of classes, make more steps across a patch than between neighbours. [factor]
 */
static const float OF_REGIONS = 2;
/* They are the tail of the noise if half are lower than both of these. [levels; factor on the
 * median difference of neighbours] */
static const float LOW_IMPULSES = 62, LIKE_THE_NOISE = 5;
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

/* ---- Noise in a part of the image (density.c) ---- */

/* In the first estimate, for one, two or three channels, a value counts as hit if it is less likely
 * than this to be clean. [chance] */
static const float DOUBTFUL_AT_FIRST[3] = {0.8f, 0.4f, 0.12f};
/* A patch is denser than the model if its hits exceed the sum of these. [factor on the hits
 * expected; share of its pixels] */
static const float DENSER_FACTOR = 2, DENSER_SHARE = 0.03f;
/* A tile learns from so many such patches, which have this much of the densest one's hits. [share]
 */
enum { MOST_DENSE_PATCHES = 6 };
static const float DENSEST_SHARE = 0.9f;
/* What it learns counts if it exceeds the sum of these. [factor on the image's rate; share of
 * pixels] */
static const float LOCAL_FACTOR = 2, LOCAL_SHARE = 0.015f;
/* Around a cell, the chances are lowered if the hits fall short of the model by more than the
 * first, and never below what the second would give. [factor; hits] */
static const float DENSITY_SLACK = 3, ASSUMED_HITS = 1;

/* ---- Specks in a JPEG (jpeg.c) ---- */

/* A speck stands this far from the pixels two away. [levels] */
static const float LEAST_SPECK = 20;
/* The most that its four nearest pixels have on average, that any adjacent one has, and that those
 * two away scatter. [share of its height] */
static const float SPECK_SIDES = 0.36f, SPECK_PEER = 0.7f, SPECK_SCATTER = 0.2f;
/* It is alone if nothing else within four pixels stands this high. [share of its height] */
static const float SPECK_RIVAL = 0.45f;
/* On a darker background, a bright one may be a star. [levels] */
static const float NIGHT = 60;
/* An image has specks from this many, or this many that are alone. [share of pixels] */
static const double MANY_SPECKS = 0.004, MANY_LONE_SPECKS = 0.0005;
static const double FEWEST_SPECKS = 8; /* [specks] */
/* Rounding to a step leaves one of these ranges of a coefficient empty. [levels] */
static const int GAPS[3][2] = {{2, 6}, {5, 11}, {9, 22}};
/* On the blocks' grid such a range holds less than this of what it does elsewhere, even with so
 * many more. [share; coefficients] */
static const float EMPTY_GAP = 0.5f, GAP_DOUBT = 8;
/* The step is this quantile of the middle frequencies that were not rounded to 0. [share] */
static const float STEP_QUANTILE = 0.2f;
/* Assumed at least. [factor on the specks seen] */
static const float SPECKS_FOR_EACH_SEEN = 3;

/* ---- Their ringing (ringing_tmpl.c) ---- */

/* Of stray chroma beside the repair of luma, in the energy of specks. [weight] */
static const float RINGING_CHROMA = 13.0f;
/* The variance of ringing is that energy, up to their sum. [share of the squared step; of the
 * energy] */
static const float RINGING_OF_STEP = 0.12f;
static const float RINGING_OF_ENERGY = 0.0016f;
/* Dense specks in single channels leave none to be found, but they stain. This adds to that limit.
 * [factor on the squared mean of stray chroma] */
static const float RINGING_OF_STAIN = 0.003f;
/* At this variance, the guide lies halfway to the median. [levels squared] */
static const float RINGING_HALFWAY = 38.0f;
/* A neighbour's weight in luma falls with squared differences beyond this. [variances] */
static const float RINGING_RANGE = 24.0f;
/* Against a neighbour count its distance from the guide, and its stray chroma. [weight] */
static const float RINGING_OFF_GUIDE = 0.17f;
static const float RINGING_OFF_HUE = 2.7f;
/* Its weight falls with its squared distance, and the pixel itself has the second. [1 / pixels
 * squared; weight] */
static const float RINGING_FALL = 3.0f;
static const float RINGING_CENTRE = 0.5f;
/* A neighbour's weight in chroma falls with its stray chroma, with the repairs of luma beside it,
 * and with its difference in luma. [levels squared] */
static const float STAIN_STRAY = 200.0f;
static const float STAIN_REPAIR = 450.0f;
static const float STAIN_EDGE = 33.0f;
/* It also falls with its squared distance. [1 / pixels squared] */
static const float STAIN_FALL = 0.08f;
/* At this energy, chroma moves halfway to that mean. [levels squared] */
static const float STAIN_HALFWAY = 2.0f;
/* A pixel that would change less is left as it is. [levels] */
static const float SLIGHTEST_SMOOTHING = 1;

#endif
