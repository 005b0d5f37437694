#include "engines.h"

#include <math.h>

#include "passes.h"
#include "plain_median.h"

static bool is_moderate(double value)
{
    return value == 0 || (fabs(value) >= 0x1p-16 && fabs(value) <= 0x1p24);
}

static bool has_moderate_parameters(const Task *task)
{
    const vf_parameters *p = task->parameters;
    return is_moderate(p->lam) && is_moderate(p->alpha) && is_moderate(p->beta) &&
           is_moderate(p->k) && is_moderate(p->h) && is_moderate(p->rational_beta[0]) &&
           is_moderate(p->rational_beta[1]) && is_moderate(p->rational_alpha[0]) &&
           is_moderate(p->rational_alpha[2]) && p->gamma <= 2 && p->smoothing <= 2;
}

bool vf_fits_single(const Task *task, vf_dtype dtype)
{
    bool narrow =
        dtype == VF_UINT8 || dtype == VF_UINT16 || dtype == VF_INT16 || dtype == VF_FLOAT32;
    return narrow && task->level >= SINGLE_RANGE_MIN && task->level <= SINGLE_RANGE_MAX &&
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

bool vf_can_screen(const Task *task, vf_dtype dtype, Tile tile)
{
    enum { MIN_PIXELS = 4096 }; /* fewer do not repay the setting up */
    const int *size = task->size;
    return task->backend != VF_REFERENCE && task->filter.method == MEDIAN &&
           task->filter.measure == DISTANCE && task->parameters->norm == 2 && task->channels == 3 &&
           size[VF_FRAMES] == 1 && size[VF_ROWS] == 3 && size[VF_COLUMNS] == 3 &&
           (vf_is_float(dtype) || vf_sample_size(dtype) >= 4) &&
           tile.columns <= MAX_SCREENED_COLUMNS && tile.rows * tile.columns >= MIN_PIXELS;
}

static bool peer_test_fits_words(const Task *task)
{
    double reach = task->parameters->threshold * task->level;
    return reach >= 0 && reach <= UINT8_MAX && task->parameters->peers < task->count;
}

static bool fastamf_fits_bytes(const Task *task, vf_dtype dtype)
{
    double limit = flagging_limit(task);
    return has_costs(task) && dtype == VF_UINT8 && task->channels == 3 && task->count == 9 &&
           task->size[VF_ROWS] == 3 && task->size[VF_COLUMNS] == 3 && task->parameters->k == 2 &&
           limit >= 0 && limit < UINT8_MAX;
}

const Engine *vf_choose_engine(const Task *task, vf_dtype dtype)
{
    vf_backend backend = task->backend;
    if (task->filter.method == MARGINAL_MEDIAN)
        return &vf_engine_plain_median;
    if (flags_then_repairs(task))
        return fastamf_fits_bytes(task, dtype) ? BUILD_FOR(backend, vf_engine_narrow_fastamf)
                                               : NULL;
    if (!vf_fits_single(task, dtype))
        return BUILD_FOR(backend, vf_engine_double);
    int side = task->size[VF_COLUMNS];
    if (task->size[VF_FRAMES] != 1 || task->size[VF_ROWS] != side || side == 1)
        return BUILD_FOR(backend, vf_engine_single);
    const vf_parameters *p = task->parameters;
    if (task->channels == 3 && dtype == VF_UINT8 && task->filter.measure == DISTANCE) {
        if (is_city_block_median(task) && side <= MAX_NARROW_SIDE)
            return side == 3 ? BUILD_FOR(backend, vf_engine_narrow_median_3x3)
                             : BUILD_FOR(backend, vf_engine_narrow_median_wide);
        if (task->filter.method == FAST_PEER_GROUP && p->norm == 2 && side == 3 &&
            peer_test_fits_words(task))
            return BUILD_FOR(backend, vf_engine_narrow_peers);
    }
    if (side != 3)
        return BUILD_FOR(backend, vf_engine_single);
    if (task->channels == 3 && (has_default_measure(task) || is_city_block_median(task)))
        return BUILD_FOR(backend, vf_engine_rgb_3x3);
    return BUILD_FOR(backend, vf_engine_3x3);
}
