/* fastamf and fapgf, one pixel at a time. The `nearest` of fastamf is k. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "filter/passes.h"

static double sample(const Patch *patch, ptrdiff_t at, int channel)
{
    return ((const double *)patch->samples)[channel * patch->plane + at];
}

static void list_weights(const Patch *patch)
{
    double *by_count = patch->table;
    for (int count = 0; count < patch->task->count; count++)
        by_count[count] = pow(count, patch->task->parameters->gamma);
}

static bool read_samples(const Patch *patch, ptrdiff_t at, ptrdiff_t count, const char *line)
{
    int channels = patch->task->channels;
    double *samples = patch->samples;
    bool is_finite = true;
    for (ptrdiff_t x = at; x < at + count; x++)
        for (int c = 0; c < channels; c++, line += sizeof(double)) {
            memcpy(&samples[c * patch->plane + x], line, sizeof(double));
            is_finite &= isfinite(sample(patch, x, c)) != 0;
        }
    return is_finite;
}

static double cost_of(const Patch *patch, ptrdiff_t at)
{
    int nearest = (int)patch->task->parameters->k;
    double *least = patch->vectors, cost = 0;
    for (int rank = 0; rank < nearest; rank++)
        least[rank] = INFINITY;
    for (int i = 0; i < patch->task->count - 1; i++) {
        double distance = 0;
        for (int c = 0; c < patch->task->channels; c++) {
            double gap = fabs(sample(patch, at + patch->neighbours[i], c) - sample(patch, at, c));
            distance = gap > distance ? gap : distance;
        }
        for (int rank = 0; rank < nearest; rank++) {
            double other = least[rank];
            least[rank] = distance < other ? distance : other;
            distance = distance > other ? distance : other;
        }
    }
    for (int rank = 0; rank < nearest; rank++)
        cost += least[rank];
    return cost < DBL_MAX ? cost : DBL_MAX;
}

static void find_costs(const Patch *patch, ptrdiff_t at, ptrdiff_t count)
{
    double *costs = patch->costs;
    for (ptrdiff_t x = at; x < at + count; x++)
        costs[x] = isfinite(sample(patch, x, 0)) ? cost_of(patch, x) : INFINITY;
}

static bool has_low_cost(const Patch *patch, ptrdiff_t at)
{
    const double *cost = (const double *)patch->costs + at;
    double lowest = *cost;
    for (int i = 0; i < patch->task->count - 1; i++)
        lowest = cost[patch->neighbours[i]] < lowest ? cost[patch->neighbours[i]] : lowest;
    return isfinite(*cost) && *cost - lowest <= patch->limit;
}

static int count_peers(const Patch *patch, ptrdiff_t at)
{
    /* In units of the limit, no square that matters overflows or underflows. */
    double unit =
        patch->limit > DBL_MIN ? patch->limit < DBL_MAX ? patch->limit : DBL_MAX : DBL_MIN;
    double per_unit = 1 / unit, most = patch->limit > 0;
    int peers = 0;
    for (int i = 0; i < patch->task->count - 1; i++) {
        double squares = 0;
        for (int c = 0; c < patch->task->channels; c++) {
            double gap = sample(patch, at + patch->neighbours[i], c) - sample(patch, at, c);
            squares += (gap * per_unit) * (gap * per_unit);
        }
        peers += squares <= most;
    }
    return peers;
}

/* For fapgf it leaves the counts, and `weight_of` raises them to their power. */
static void find_weights(const Patch *patch, ptrdiff_t at, ptrdiff_t count)
{
    double *weights = patch->weights;
    for (ptrdiff_t x = at; x < at + count; x++)
        if (has_costs(patch->task)) {
            weights[x] = has_low_cost(patch, x);
        } else {
            int peers = count_peers(patch, x);
            weights[x] = peers < patch->task->parameters->peers ? 0 : peers;
        }
}

/* Relative to the heaviest of the window. */
static double weight_of(const Patch *patch, double count, double largest)
{
    const double *by_count = patch->table;
    if (count == 0 || count == largest)
        return count > 0;
    return isfinite(by_count[(int)largest]) ? by_count[(int)count] / by_count[(int)largest]
                                            : pow(count / largest, patch->task->parameters->gamma);
}

/* False if there is no finite one. It adds up offsets, so that a flat window comes back exactly. */
static bool find_mean(const Patch *patch, ptrdiff_t at, double *mean)
{
    const double *counts = patch->weights;
    int neighbours = patch->task->count - 1;
    ptrdiff_t heaviest = at;
    for (int i = 0; i < neighbours; i++)
        if (counts[at + patch->neighbours[i]] > counts[heaviest])
            heaviest = at + patch->neighbours[i];
    double *weights = patch->vectors, total_weight = 0;
    for (int i = 0; i < neighbours; i++)
        total_weight += weights[i] =
            weight_of(patch, counts[at + patch->neighbours[i]], counts[heaviest]);
    for (int c = 0; c < patch->task->channels; c++) {
        double origin = sample(patch, heaviest, c), sum = 0;
        for (int i = 0; i < neighbours; i++)
            if (weights[i] > 0)
                sum += weights[i] * (sample(patch, at + patch->neighbours[i], c) - origin);
        if (!isfinite(mean[c] = origin + sum / total_weight))
            return false;
    }
    return true;
}

static bool repair(const Patch *patch, ptrdiff_t at, ptrdiff_t count, char *line, bool *is_lonely)
{
    const double *weights = patch->weights;
    int channels = patch->task->channels;
    double *mean = patch->lines;
    bool has_lonely = false;
    for (ptrdiff_t x = 0; x < count; x++) {
        bool is_flagged = weights[at + x] == 0;
        has_lonely |= is_lonely[x] = is_flagged && !find_mean(patch, at + x, mean);
        for (int c = 0; c < channels; c++, line += sizeof(double)) {
            double value = is_flagged && !is_lonely[x] ? mean[c] : sample(patch, at + x, c);
            memcpy(line, &value, sizeof value);
        }
    }
    return has_lonely;
}

const Passes vf_reference_passes = {VF_FLOAT64, list_weights, read_samples,
                                    find_costs, find_weights, repair};
