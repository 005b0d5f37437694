/* A task's parameters as the reals that filters read. */
#ifndef VECFILT_ENGINE_PARAMETERS_H
#define VECFILT_ENGINE_PARAMETERS_H

#include <math.h>

#include "filter/ties.h"
#include "simd/elementary_tmpl.h"
#include "strip.h"

static Real single_power(double base, double exponent)
{
    return any_power(splat((Real)base), (Real)exponent)[0];
}

static Window window_for(const Task *task, vf_dtype dtype)
{
    const vf_parameters *p = task->parameters;
    bool is_half_and_half = p->gamma == 0.5;
    return (Window){
        .count = task->count,
        .side = task->size[VF_COLUMNS],
        .rows = task->size[VF_FRAMES] * task->size[VF_ROWS],
        .channels = task->channels,
        .is_unsigned = dtype == VF_UINT8 || dtype == VF_UINT16,
        .is_float = vf_is_float(dtype),
        .is_8_bit_rgb = dtype == VF_UINT8 && task->channels == 3 && sizeof(Real) == sizeof(float),
        .tie_ratio = 1 + (Real)tie_tolerance(task, REAL_BITS == 64) / (Real)(1LL << MANTISSA_BITS),
        .level = (Real)task->level,
        .per_level = (Real)(1 / task->level),
        .directional_per_level = is_half_and_half ? (Real)sqrt(1 / task->level)
                                 : p->gamma < 1   ? single_power(1 / task->level, 1 - p->gamma)
                                                  : 1,
        .norm = (Real)p->norm,
        .gamma = (Real)p->gamma,
        .threshold = (Real)p->threshold,
        .lam = (Real)p->lam,
        .alpha = (Real)p->alpha,
        .beta = (Real)p->beta,
        .k = (Real)p->k,
        .weight = (Real)p->weight,
        .smoothing = (Real)p->smoothing,
        .h = (Real)p->h,
        .widening = single_power(task->count, p->k / task->channels),
        .rational_alpha = {(Real)p->rational_alpha[0], (Real)p->rational_alpha[1],
                           (Real)p->rational_alpha[2]},
        .rational_beta = {(Real)p->rational_beta[0], (Real)p->rational_beta[1]},
        .peers = (int)p->peers,
        .exact_acos = p->exact_acos,
        .kernel = p->kernel,
        .weights = p->weights,
    };
}

#endif
