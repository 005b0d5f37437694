#include "rules.h"

#include <float.h>
#include <math.h>

#include "filter/catalogue.h"

static const vf_range FINITE = {-DBL_MAX, DBL_MAX, false};
static const vf_range POSITIVE = {DBL_TRUE_MIN, DBL_MAX, false};
static const vf_range NOT_NEGATIVE = {0, DBL_MAX, false};
static const vf_range FRACTION = {0, 1, false};
static const vf_range NORMS = {1, INFINITY, false};
const vf_range vf_weight_range = {0, DBL_MAX, false}, vf_threshold_range = {0, INFINITY, false};

static vf_range whole(int low, int high)
{
    return (vf_range){low, high, true};
}

typedef struct {
    const char *keyword;
    size_t offset;
    vf_status fault;
} Field;

#define AT(member) offsetof(vf_parameters, member)
static const Field NORM = {"norm", AT(norm), VF_BAD_NORM};
static const Field GAMMA = {"gamma", AT(gamma), VF_BAD_GAMMA};
static const Field THRESHOLD = {"threshold", AT(threshold), VF_BAD_THRESHOLD};
static const Field LAM = {"lam", AT(lam), VF_BAD_LAM};
static const Field ALPHA = {"alpha", AT(alpha), VF_BAD_ALPHA};
static const Field BETA = {"beta", AT(beta), VF_BAD_BETA};
static const Field K = {"k", AT(k), VF_BAD_K}, NEAREST = {"nearest", AT(k), VF_BAD_K};
static const Field PEERS = {"peers", AT(peers), VF_BAD_PEERS};
static const Field WEIGHT = {"weight", AT(weight), VF_BAD_WEIGHT};
static const Field SMOOTHING = {"smoothing", AT(smoothing), VF_BAD_SMOOTHING};
static const Field H = {"h", AT(h), VF_BAD_H}, SIGMA = {"sigma", AT(h), VF_BAD_H};
static const Field NUMERATOR = {"alpha", AT(rational_alpha), VF_BAD_RATIONAL_ALPHA};
static const Field DENOMINATOR = {"beta", AT(rational_beta), VF_BAD_RATIONAL_BETA};

static Field item(Field array, size_t index)
{
    array.offset += index * sizeof(double);
    return array;
}

static void add(vf_rules *rules, Field field, double usual, vf_range range)
{
    rules->number[rules->count++] =
        (vf_number_rule){field.keyword, field.offset, field.fault, range, usual, false};
}

static void add_automatic(vf_rules *rules, Field field, double usual, vf_range range)
{
    add(rules, field, usual, range);
    rules->number[rules->count - 1].is_automatic = true;
}

static void add_rational(vf_rules *rules)
{
    add(rules, item(NUMERATOR, 0), 1, FINITE);
    add(rules, item(NUMERATOR, 1), -2, FINITE);
    add(rules, item(NUMERATOR, 2), 1, FINITE);
    add(rules, item(DENOMINATOR, 0), 3, POSITIVE);
    add(rules, item(DENOMINATOR, 1), 3, NOT_NEGATIVE);
    rules->is_rational = rules->needs_square = true;
}

static void add_own_parameters(vf_rules *rules, Method method, Measure measure, int n)
{
    const int centre = (n + 1) / 2; /* its place, counted from 1 */
    switch (method) {
    case ALPHA_TRIMMED_MEAN: add_automatic(rules, ALPHA, n / 2, whole(0, n - 1)); break;
    case MEAN_OF_LOWEST: add_automatic(rules, K, centre, whole(1, n)); break;
    case FUZZY:
    case FUZZY_ORDERED:
        add(rules, GAMMA, measure == ANGLE ? 1 : 0.5, POSITIVE);
        if (measure == DISTANCE)
            add(rules, BETA, 1, POSITIVE);
        break;
    case MEDIAN_RATIONAL: add_rational(rules); break;
    case FUZZY_RATIONAL:
        add_rational(rules);
        add(rules, SMOOTHING, 1, POSITIVE);
        break;
    case KERNEL_MEDIAN:
        add_automatic(rules, H, VF_AUTO, POSITIVE); /* it is measured in the image */
        add(rules, BETA, 0.5, POSITIVE);
        rules->has_kernel = true;
        break;
    case WEIGHTED: rules->has_weights = true; break;
    case CENTRE_WEIGHTED: add_automatic(rules, K, fmax(1, centre - 1), whole(1, centre)); break;
    case MODIFIED_CENTRE_WEIGHTED: add(rules, WEIGHT, 0.5, FRACTION); break;
    case ADAPTIVE_CENTRE_WEIGHTED: {
        const double by_measure[] = {[DISTANCE] = 80, [ANGLE] = 0.19, [DIRECTIONAL] = 10.8};
        add(rules, THRESHOLD, by_measure[measure], vf_threshold_range);
        add_automatic(rules, LAM, centre - 3, whole(1, centre - 2));
        break;
    }
    case PEER_GROUP:
        add(rules, THRESHOLD, 45, vf_threshold_range);
        add_automatic(rules, PEERS, ((int)sqrt(n) + 1) / 2, whole(1, n - 1));
        break;
    case FAST_PEER_GROUP:
        add(rules, THRESHOLD, 45, vf_threshold_range);
        add(rules, PEERS, 3, whole(1, n - 1));
        break;
    case SIGMA_MEAN:
    case SIGMA_RANK: add(rules, LAM, 4, NOT_NEGATIVE); break;
    case RANK_ORDERED_MEAN: rules->has_thresholds = true; break;
    case ADAPTIVE_MEDIAN:
        add(rules, THRESHOLD, measure == ANGLE ? 0.16 : 100, vf_threshold_range);
        add_automatic(rules, K, centre, whole(1, n));
        break;
    case NONPARAMETRIC_EXPONENTIAL:
    case NONPARAMETRIC_GAUSSIAN: add(rules, K, 0.33, NOT_NEGATIVE); break;
    case FAST_MODIFIED_MEDIAN: add(rules, THRESHOLD, 191.25, vf_threshold_range); break;
    case FAST_FUZZY:
        add(rules, K, 1024, POSITIVE);
        add(rules, ALPHA, 3.5, POSITIVE);
        break;
    case LOCAL_SIMILARITY:
        add(rules, NEAREST, 3, whole(1, 9));
        add(rules, SIGMA, 50, POSITIVE);
        rules->side = 7;
        rules->needs_core = true;
        break;
    case ADAPTIVE_SWITCHING_MEAN:
        add(rules, THRESHOLD, 60, vf_threshold_range);
        add(rules, NEAREST, 2, whole(1, n - 1));
        break;
    case AVERAGING_PEER_GROUP:
        add(rules, THRESHOLD, 44, vf_threshold_range);
        add(rules, PEERS, 2, whole(1, n - 1));
        add(rules, GAMMA, 0.8, NOT_NEGATIVE);
        break;
    default: break;
    }
}

/* What else sets a method apart. */
static const struct {
    bool uses_levels; /* unless its measure is the angle */
    int least_pixels;
    bool lacks_norm, lacks_gamma; /* although its measure has one */
} TRAITS[METHOD_COUNT] = {
    [MEAN] = {.lacks_norm = true},
    [CONTENT_BASED_RANK] = {.lacks_norm = true},
    [FUZZY] = {.uses_levels = true},
    [FUZZY_ORDERED] = {.uses_levels = true},
    [NEAREST_NEIGHBOUR_MULTICHANNEL] = {.lacks_norm = true},
    [HYBRID_DIRECTIONAL] = {.lacks_gamma = true},
    [ADAPTIVE_HYBRID_DIRECTIONAL] = {.lacks_gamma = true},
    [MEDIAN_RATIONAL] = {.uses_levels = true},
    [FUZZY_RATIONAL] = {.uses_levels = true},
    [KERNEL_MEDIAN] = {.uses_levels = true},
    [ADAPTIVE_CENTRE_WEIGHTED] = {.uses_levels = true, .least_pixels = 5},
    [PEER_GROUP] = {.uses_levels = true, .least_pixels = 3},
    [FAST_PEER_GROUP] = {.uses_levels = true, .least_pixels = 3},
    [SIGMA_RANK] = {.least_pixels = 3},
    [ADAPTIVE_SIGMA_RANK] = {.least_pixels = 3},
    [RANK_ORDERED_MEAN] = {.uses_levels = true, .least_pixels = 3},
    [ADAPTIVE_MEDIAN] = {.uses_levels = true},
    [NONPARAMETRIC_EXPONENTIAL] = {.lacks_norm = true},
    [NONPARAMETRIC_GAUSSIAN] = {.lacks_norm = true},
    [FAST_MODIFIED_MEDIAN] = {.uses_levels = true, .least_pixels = 3},
    [FAST_FUZZY] = {.uses_levels = true, .least_pixels = 3, .lacks_norm = true},
    [MARGINAL_MEDIAN] = {.lacks_norm = true},
    [SPATIAL_MEDIAN] = {.lacks_norm = true},
    [LOCAL_SIMILARITY] = {.uses_levels = true, .lacks_norm = true},
    [ADAPTIVE_SWITCHING_MEAN] = {.uses_levels = true, .least_pixels = 3, .lacks_norm = true},
    [AVERAGING_PEER_GROUP] = {.uses_levels = true, .least_pixels = 3, .lacks_norm = true},
};

bool vf_find_rules(const char *name, int n, vf_rules *rules)
{
    const Filter *filter = name ? vf_find_filter(name) : NULL;
    if (!filter)
        return false;
    const Method method = filter->method;
    const Measure measure = filter->measure;
    *rules = (vf_rules){.name = filter->name,
                        .side = 3,
                        .least_pixels = TRAITS[method].least_pixels,
                        .uses_levels = TRAITS[method].uses_levels && measure != ANGLE,
                        .has_angles = measure != DISTANCE};
    add_own_parameters(rules, method, measure, n);
    if (measure == DIRECTIONAL && !TRAITS[method].lacks_gamma)
        add(rules, GAMMA, 0.5, FRACTION);
    if (measure != ANGLE && !TRAITS[method].lacks_norm)
        add(rules, NORM, 2, NORMS);
    return true;
}

bool vf_is_within(double value, vf_range range)
{
    return value >= range.low && value <= range.high && (!range.is_whole || value == floor(value));
}

bool vf_sums_to_zero(const double alpha[3])
{
    const double largest = fmax(fabs(alpha[0]), fmax(fabs(alpha[1]), fabs(alpha[2])));
    return fabs(alpha[0] + alpha[1] + alpha[2]) <= 1e-6 * largest;
}

void vf_space_thresholds(double *thresholds, int ranks)
{
    const double first = 35, last = 50, step = (last - first) / fmax(ranks - 1, 1);
    for (int rank = 0; rank < ranks; rank++)
        thresholds[rank] = rank && rank == ranks - 1 ? last : rank * step + first;
}

double vf_kernel_width(double beta, vf_deviation deviation)
{
    /* A flat image has no scale of its own. A finite width still removes its extreme outliers. */
    const double root =
        deviation.sum_of_squares ? sqrt(deviation.sum_of_squares / (double)deviation.count) : 1;
    /* Single precision hides the order in which bands and chunks were summed. */
    return beta * 512 * sqrt(8) / (float)fmin(fmax(root, FLT_MIN), FLT_MAX);
}

double vf_full_scale(vf_dtype dtype)
{
    switch (dtype) {
    case VF_UINT8: return UINT8_MAX;
    case VF_INT8: return INT8_MAX;
    case VF_UINT16: return UINT16_MAX;
    case VF_INT16: return INT16_MAX;
    default: return dtype >= VF_FLOAT16;
    }
}
