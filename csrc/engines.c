#include "engines.h"

#include <math.h>

typedef struct {
    const Engine *rgb_3x3, *any_3x3, *any_single, *any_double, *integer_median, *integer_peers;
} Builds;

extern const Engine vf_rgb_3x3_baseline, vf_3x3_baseline, vf_single_baseline, vf_double_baseline;
extern const Engine vf_rgb_3x3_avx2, vf_3x3_avx2, vf_single_avx2, vf_double_avx2;
extern const Engine vf_rgb_3x3_avx512, vf_3x3_avx512, vf_single_avx512, vf_double_avx512;
extern const Engine vf_integer_median_baseline, vf_integer_median_avx2, vf_integer_median_avx512;
extern const Engine vf_integer_peers_baseline, vf_integer_peers_avx2, vf_integer_peers_avx512;

static const Builds BUILDS[] = {
    [VF_BASELINE] = {&vf_rgb_3x3_baseline, &vf_3x3_baseline, &vf_single_baseline,
                     &vf_double_baseline, &vf_integer_median_baseline, &vf_integer_peers_baseline},
#ifdef __x86_64__
    [VF_AVX2] = {&vf_rgb_3x3_avx2, &vf_3x3_avx2, &vf_single_avx2, &vf_double_avx2,
                 &vf_integer_median_avx2, &vf_integer_peers_avx2},
    [VF_AVX512] = {&vf_rgb_3x3_avx512, &vf_3x3_avx512, &vf_single_avx512, &vf_double_avx512,
                   &vf_integer_median_avx512, &vf_integer_peers_avx512},
#endif
};

static bool is_moderate(double value)
{
    return value == 0 || (fabs(value) >= 0x1p-16 && fabs(value) <= 0x1p24);
}

static bool has_moderate_parameters(const Task *task)
{
    const vf_parameters *p = task->parameters;
    const double factors[] = {p->lam,
                              p->alpha,
                              p->beta,
                              p->k,
                              p->h,
                              p->rational_beta[0],
                              p->rational_beta[1],
                              p->rational_alpha[0],
                              p->rational_alpha[2]};
    for (size_t i = 0; i < sizeof factors / sizeof *factors; i++)
        if (!is_moderate(factors[i]))
            return false;
    return p->gamma <= 2 && p->smoothing <= 2;
}

bool vf_fits_single(const Task *task, vf_dtype dtype)
{
    bool narrow =
        dtype == VF_UINT8 || dtype == VF_UINT16 || dtype == VF_INT16 || dtype == VF_FLOAT32;
    return narrow && task->level >= SINGLE_TAME_MIN && task->level <= SINGLE_TAME_MAX &&
           has_moderate_parameters(task);
}

static bool has_default_measure(const Task *task)
{
    const vf_parameters *p = task->parameters;
    Measure measure = task->filter.measure;
    Method method = task->filter.method;
    bool has_gamma = measure == DIRECTIONAL && method != HYBRID_DIRECTIONAL &&
                     method != ADAPTIVE_HYBRID_DIRECTIONAL;
    return (measure == ANGLE || p->norm == 2) && (measure == DISTANCE || !p->exact_acos) &&
           (!has_gamma || p->gamma == 0.5);
}

static bool peer_test_fits_words(const Task *task)
{
    double reach = task->parameters->threshold * task->level;
    return reach >= 0 && reach <= UINT8_MAX && task->parameters->peers < task->count;
}

const Engine *vf_choose_engine(const Task *task, vf_dtype dtype)
{
    const Builds *builds = &BUILDS[task->backend];
    if (!vf_fits_single(task, dtype))
        return builds->any_double;
    if (task->size[VF_FRAMES] != 1 || task->size[VF_ROWS] != 3 || task->size[VF_COLUMNS] != 3)
        return builds->any_single;
    const vf_parameters *p = task->parameters;
    if (task->channels == 3 && dtype == VF_UINT8 && task->filter.measure == DISTANCE) {
        if (task->filter.method == MEDIAN && p->norm == 1)
            return builds->integer_median;
        if (task->filter.method == FAST_PEER_GROUP && p->norm == 2 && peer_test_fits_words(task))
            return builds->integer_peers;
    }
    return task->channels == 3 && has_default_measure(task) ? builds->rgb_3x3 : builds->any_3x3;
}
