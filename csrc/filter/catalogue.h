/* Every filter is a method, which both back ends implement once, applied to a measure. */
#ifndef VECFILT_FILTER_CATALOGUE_H
#define VECFILT_FILTER_CATALOGUE_H

typedef enum { DISTANCE, ANGLE, DIRECTIONAL } Measure;

typedef enum {
    /* basic */
    MEDIAN,
    MEAN,
    ALPHA_TRIMMED_MEAN,
    MEAN_OF_LOWEST,
    CONTENT_BASED_RANK,
    /* adaptive fuzzy */
    FUZZY,
    FUZZY_ORDERED,
    NEAREST_NEIGHBOUR,
    NEAREST_NEIGHBOUR_MULTICHANNEL,
    /* hybrid */
    EXTENDED_MEDIAN,
    HYBRID_DIRECTIONAL,
    ADAPTIVE_HYBRID_DIRECTIONAL,
    MEDIAN_RATIONAL,
    FUZZY_RATIONAL,
    KERNEL_MEDIAN,
    /* weighted */
    WEIGHTED,
    CENTRE_WEIGHTED,
    MODIFIED_CENTRE_WEIGHTED,
    ADAPTIVE_CENTRE_WEIGHTED,
    /* entropy */
    ENTROPY,
    /* peer group */
    PEER_GROUP,
    FAST_PEER_GROUP,
    /* sigma */
    SIGMA_MEAN,
    SIGMA_RANK,
    ADAPTIVE_SIGMA_MEAN,
    ADAPTIVE_SIGMA_RANK,
    /* miscellaneous */
    RANK_ORDERED_MEAN,
    ADAPTIVE_MEDIAN,
    NONPARAMETRIC_EXPONENTIAL,
    NONPARAMETRIC_GAUSSIAN,
    FAST_MODIFIED_MEDIAN,
    FAST_FUZZY,
    /* from beyond the paper */
    MARGINAL_MEDIAN,
    SPATIAL_MEDIAN,
    LOCAL_SIMILARITY,
    ADAPTIVE_SWITCHING_MEAN,
    AVERAGING_PEER_GROUP,
    METHOD_COUNT,
} Method;

/* The spatial median ends after so many steps, or at one this short beside the window's range. */
enum { SPATIAL_MEDIAN_STEPS = 200 };
#define SPATIAL_MEDIAN_TOLERANCE 1e-5

typedef struct {
    const char *name;
    Method method;
    Measure measure;
} Filter;

/* NULL if there is no filter of that name. */
const Filter *vf_find_filter(const char *name);

#endif
