/* The defaults and limits of every filter. Python reads its own from here. */
#ifndef VECFILT_API_RULES_H
#define VECFILT_API_RULES_H

#include "vecfilt.h"

/* Both ends are allowed, so "above 0" starts at the least double and "finite" ends at the greatest.
 */
typedef struct {
    double low, high;
    bool is_whole;
} vf_range;

/* Of each of `weights`, and of each of `thresholds`. */
extern const vf_range vf_weight_range, vf_threshold_range;

/* One double of vf_parameters. The items of an array follow each other, with one keyword. */
typedef struct {
    const char *keyword; /* Python's */
    size_t offset;
    vf_status fault;
    vf_range range;
    double usual;
    bool is_automatic; /* its default is VF_AUTO, which stands for `usual` */
} vf_number_rule;

typedef struct {
    const char *name;
    int side, least_pixels; /* of the window: the default, and the limit */
    bool needs_square, needs_core;
    bool uses_levels; /* a length meets a parameter, so `data_range` matters */
    bool has_angles, has_kernel, has_weights, has_thresholds, is_rational;
    int count;
    vf_number_rule number[8];
} vf_rules;

/* For a window of `n` pixels. Returns false for an unknown name, or NULL. */
bool vf_find_rules(const char *name, int n, vf_rules *rules);

static inline double *vf_number_in(const vf_parameters *parameters, const vf_number_rule *rule)
{
    return (double *)((char *)parameters + rule->offset);
}

bool vf_is_within(double value, vf_range range);

bool vf_sums_to_zero(const double alpha[3]);

/* The default `thresholds`, for that many ranks. */
void vf_space_thresholds(double *thresholds, int ranks);

/* The default `h` of kvmf. */
double vf_kernel_width(double beta, vf_deviation deviation);

/* The default `data_range`, or 0 if the dtype has none. */
double vf_full_scale(vf_dtype dtype);

#endif
