/* The passes of fastamf and fapgf for any window, channels and parameters, with one SIMD lane for
 * each pixel. The `nearest` of fastamf is k.
 *
 * Template: REAL_BITS is 32 or 64. */
#include <math.h>

#include "filter/engine/interleaved.h"
#include "filter/passes.h"
#include "simd/elementary_tmpl.h"

#define FOR_EACH_CHANNEL(c, channels) _Pragma("GCC unroll 3") for (int c = 0; c < (channels); c++)

/* Calls function(patch, channels, ...) with the usual number of channels as a constant. */
#define WITH_CHANNELS(function, patch, ...)                                                        \
    ((patch)->task->channels == 3 ? function(patch, 3, __VA_ARGS__)                                \
                                  : function(patch, (patch)->task->channels, __VA_ARGS__))

/* Such weights could all underflow, so the map keeps the counts, and each window has its scale. */
static bool has_steep_weights(const Task *task)
{
    return !has_costs(task) && task->parameters->gamma > 2;
}

static void list_weights(const Patch *patch)
{
    const Task *task = patch->task;
    Real *weights = patch->table; /* from a count of 1 on */
    for (int count = 1; !has_costs(task) && count < task->count; count++)
        weights[count - 1] = has_steep_weights(task)
                                 ? (Real)count
                                 : power(splat((Real)count), (Real)task->parameters->gamma)[0];
}

INLINE Mask is_finite(Vec value)
{
    return at_most(absolute(value), splat(REAL_MAX));
}

INLINE void widen(vf_dtype dtype, const char *line, ptrdiff_t count, Real *reals)
{
    FOR_EACH_VECTOR_WITHIN (x, count)
        store(reals + x, load_samples(dtype, line + x * size_of(dtype)));
}

INLINE void narrow(vf_dtype dtype, char *line, ptrdiff_t count, const Real *reals)
{
    FOR_EACH_VECTOR_WITHIN (x, count)
        store_samples(dtype, line + x * size_of(dtype), load(reals + x));
}

static bool read_samples(const Patch *patch, ptrdiff_t at, ptrdiff_t count, const char *line)
{
    int channels = patch->task->channels;
    Real *samples = (Real *)patch->samples + at, *mixed = channels == 1 ? samples : patch->lines;
    if (channels == 3) {
        FOR_DTYPE(patch->line_dtype, split_colours, line, count, samples, patch->plane);
    } else {
        FOR_DTYPE(patch->line_dtype, widen, line, count * channels, mixed);
        for (int c = 0; channels > 1 && c < channels; c++)
            for (ptrdiff_t x = 0; x < count; x++)
                samples[c * patch->plane + x] = mixed[x * channels + c];
    }
    Mask all_finite = ALL_LANES;
    for (int c = 0; vf_is_float(patch->line_dtype) && c < channels; c++)
        FOR_EACH_VECTOR_WITHIN (x, count)
            all_finite &= is_finite(load(samples + c * patch->plane + x));
    return !any(invert(all_finite));
}

INLINE Vec difference(const Patch *patch, const Real *own, int neighbour, int channel)
{
    own += channel * patch->plane;
    return load(own + patch->neighbours[neighbour]) - load(own);
}

INLINE void sum_nearest(const Patch *patch, int channels, int nearest, Vec *restrict closest,
                        ptrdiff_t at, ptrdiff_t count)
{
    for (ptrdiff_t x = at; x < at + count; x += LANES) {
        const Real *own = (const Real *)patch->samples + x;
        for (int rank = 0; rank < nearest; rank++)
            closest[rank] = splat(INFINITY);
        for (int i = 0; i < patch->task->count - 1; i++) {
            Vec distance = absolute(difference(patch, own, i, 0));
            FOR_EACH_CHANNEL (c, channels)
                if (c > 0)
                    distance = maximum(distance, absolute(difference(patch, own, i, c)));
            for (int rank = 0; rank < nearest; rank++) {
                Vec other = closest[rank];
                closest[rank] = minimum(distance, other);
                distance = maximum(distance, other);
            }
        }
        Vec cost = closest[0];
        for (int rank = 1; rank < nearest; rank++)
            cost += closest[rank];
        store((Real *)patch->costs + x,
              where(is_finite(load(own)), minimum(cost, splat(REAL_MAX)), splat(INFINITY)));
    }
}

static void find_costs(const Patch *patch, ptrdiff_t at, ptrdiff_t count)
{
    Vec two[2];
    int nearest = (int)patch->task->parameters->k;
    if (nearest == 2)
        WITH_CHANNELS(sum_nearest, patch, 2, two, at, count);
    else
        sum_nearest(patch, patch->task->channels, nearest, patch->vectors, at, count);
}

static void weigh_by_cost(const Patch *patch, ptrdiff_t at, ptrdiff_t count)
{
    Real limit = (Real)(patch->limit < REAL_MAX ? patch->limit : REAL_MAX);
    if (limit > patch->limit) /* or a whole number just above it would pass */
        limit = ((Vec)((Bits)splat(limit) - 1))[0];
    for (ptrdiff_t x = at; x < at + count; x += LANES) {
        const Real *cost = (const Real *)patch->costs + x;
        Vec lowest = load(cost);
        for (int i = 0; i < patch->task->count - 1; i += 2)
            lowest = minimum(lowest, minimum(load(cost + patch->neighbours[i]),
                                             load(cost + patch->neighbours[i + 1])));
        store((Real *)patch->weights + x,
              only_where(at_most(load(cost) - lowest, splat(limit)), splat(1)));
    }
}

INLINE void weigh_by_peers(const Patch *patch, int channels, ptrdiff_t at, ptrdiff_t count)
{
    const Task *task = patch->task;
    /* In units of the limit, no square that matters overflows or underflows. */
    const double least = 4 * REAL_MIN, most = 0.25 / REAL_MIN;
    Real per_limit =
        (Real)(1 / (patch->limit > least ? patch->limit < most ? patch->limit : most : least));
    Vec reach = splat(patch->limit > 0 ? 1 + 4 / (Real)(1LL << MANTISSA_BITS) : 0);
    int fewest = (int)task->parameters->peers;
    for (ptrdiff_t x = at; x < at + count; x += LANES) {
        Ints peers = {0};
        for (int i = 0; i < task->count - 1; i++) {
            Vec squares = splat(-0.0f);
            FOR_EACH_CHANNEL (c, channels) {
                Vec gap = difference(patch, (const Real *)patch->samples + x, i, c) * per_limit;
                squares += gap * gap;
            }
            peers = count_where(at_most(squares, reach), peers);
        }
        store((Real *)patch->weights + x,
              only_where(invert(fewer(peers, fewest)),
                         look_up(patch->table, task->count - 2, peers - 1)));
    }
}

static void find_weights(const Patch *patch, ptrdiff_t at, ptrdiff_t count)
{
    if (has_costs(patch->task))
        weigh_by_cost(patch, at, count);
    else
        WITH_CHANNELS(weigh_by_peers, patch, at, count);
}

/* Lists the neighbours' weights, and returns their sum. */
INLINE Vec gather_weights(const Patch *patch, const Real *own, Vec *restrict weights)
{
    const int neighbours = patch->task->count - 1;
    Vec total = splat(0), largest = splat(1);
    for (int i = 0; i < neighbours; i++)
        total += weights[i] = load(own + patch->neighbours[i]);
    if (!has_steep_weights(patch->task))
        return total;
    for (int i = 0; i < neighbours; i++)
        largest = maximum(largest, weights[i]);
    total = splat(0);
    for (int i = 0; i < neighbours; i++)
        total += weights[i] = any_power(weights[i] / largest, (Real)patch->task->parameters->gamma);
    return total;
}

/* Of up to three channels. It adds up offsets from a pixel that takes part, so that a flat window
 * comes back exactly. */
INLINE void find_means(const Patch *patch, int channels, const Real *own, const Vec *weights,
                       Vec total, Vec *means)
{
    Vec sums[3];
    FOR_EACH_CHANNEL (c, channels)
        means[c] = sums[c] = splat(0);
    Mask is_found = NO_LANES;
    for (int i = 0; i < patch->task->count - 1; i++) {
        Mask counts = greater(weights[i], splat(0));
        FOR_EACH_CHANNEL (c, channels) {
            Vec sample = load(own + c * patch->plane + patch->neighbours[i]);
            means[c] = where(is_found, means[c], sample);
            sums[c] = add_where(counts, sums[c], weights[i] * (sample - means[c]));
        }
        is_found |= counts;
    }
    FOR_EACH_CHANNEL (c, channels)
        means[c] += sums[c] / total;
}

/* Into the patch's lines, one for each channel. */
INLINE bool repair_planes(const Patch *patch, int channels, ptrdiff_t at, ptrdiff_t count,
                          bool *is_lonely)
{
    const int group = channels == 3 ? 3 : 1;
    bool has_lonely = false;
    for (ptrdiff_t x = 0; x < count; x += LANES) {
        const Real *own_weight = (const Real *)patch->weights + at + x;
        Mask is_flagged = equal(load(own_weight), splat(0)), has_mean = ALL_LANES;
        Vec total = any(is_flagged) ? gather_weights(patch, own_weight, patch->vectors) : splat(0);
        for (int first = 0; first < channels; first += group) {
            const Real *own = (const Real *)patch->samples + first * patch->plane + at + x;
            Vec means[3] = {0};
            if (any(is_flagged))
                find_means(patch, group, own, patch->vectors, total, means);
            FOR_EACH_CHANNEL (c, group) {
                has_mean &= is_finite(means[c]);
                store((Real *)patch->lines + (first + c) * patch->line + x,
                      where(is_flagged & has_mean, means[c], load(own + c * patch->plane)));
            }
        }
        for (unsigned bits = lane_bits(is_flagged & invert(has_mean)); bits; bits &= bits - 1)
            has_lonely = is_lonely[x + __builtin_ctz(bits)] = true;
    }
    return has_lonely;
}

static bool repair(const Patch *patch, ptrdiff_t at, ptrdiff_t count, char *line, bool *is_lonely)
{
    int channels = patch->task->channels;
    bool has_lonely = WITH_CHANNELS(repair_planes, patch, at, count, is_lonely);
    Real *planes = patch->lines, *mixed = channels == 1 ? planes : planes + channels * patch->line;
    if (channels == 3) {
        FOR_DTYPE(patch->line_dtype, join_colours, false, line, count, planes, patch->line);
        return has_lonely;
    }
    for (int c = 0; channels > 1 && c < channels; c++)
        for (ptrdiff_t x = 0; x < count; x++)
            mixed[x * channels + c] = planes[c * patch->line + x];
    FOR_DTYPE(patch->line_dtype, narrow, line, count * channels, mixed);
    return has_lonely;
}

const Passes THIS_BUILD(WITH_SUFFIX(vf_passes, REAL_BITS)) = {REAL_BITS == 64 ? VF_FLOAT64
                                                                              : VF_FLOAT32,
                                                              list_weights,
                                                              read_samples,
                                                              find_costs,
                                                              find_weights,
                                                              repair};
