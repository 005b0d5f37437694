/* The detector's inner loops, for one back end.
 *
 * Template: with ONE_LANE 1 it is the reference back end, which multiplies one weight at a time. */
#include "features.h"

static inline int16_t activate(int32_t sum)
{
    sum = (sum + (1 << (WEIGHT_BITS - 1))) >> WEIGHT_BITS;
    return (int16_t)(sum < 0 ? 0 : sum > MOST_ACTIVE ? MOST_ACTIVE : sum);
}

#if ONE_LANE
static void multiply(const Layer *layer, Rows inputs, int32_t sums[BATCH][VF_FEATURES])
{
    for (int k = 0; k < BATCH; k++)
        for (int out = 0; out < layer->outputs; out++) {
            sums[k][out] = 0;
            for (int in = 0; in < layer->inputs; in++)
                sums[k][out] +=
                    inputs[k][in] * layer->weights[(in / 2 * layer->outputs + out) * 2 + in % 2];
        }
}
#else
static void multiply(const Layer *layer, Rows inputs, int32_t sums[BATCH][VF_FEATURES])
{
    for (int out = 0; out < layer->outputs; out += 2 * LANES) {
        Ints totals[BATCH][2] = {{{0}}};
        const int16_t *weights = layer->weights + 2 * out;
        for (int in = 0; in < layer->inputs; in += 2, weights += 2 * layer->outputs) {
            const Words first = load_words(weights), second = load_words(weights + 2 * LANES);
            FOR_UNROLLED (k, 0, BATCH) {
                const Words pair = splat_pair(inputs[k] + in);
                totals[k][0] += word_products(first, pair);
                totals[k][1] += word_products(second, pair);
            }
        }
        FOR_UNROLLED (k, 0, BATCH) {
            const Ints first = totals[k][0], second = totals[k][1];
            memcpy(sums[k] + out, &first, sizeof first);
            memcpy(sums[k] + out + LANES, &second, sizeof second);
        }
    }
}
#endif

static void apply(const Layer *layer, Rows inputs, Rows outputs)
{
    int32_t sums[BATCH][VF_FEATURES];
    const int16_t *biases = layer->biases;
    multiply(layer, inputs, sums);
    for (int k = 0, count = layer->outputs; k < BATCH; k++)
        for (int out = 0; out < count; out++)
            outputs[k][out] = activate(sums[k][out] + biases[out] * (1 << WEIGHT_BITS));
}

const Kernels THIS_BUILD(vf_kernels) = {measure, list, describe, apply};
