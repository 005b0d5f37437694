/* Template: the network's layers, and the screen. With ONE_LANE 1 it is the reference back end,
 * which multiplies one weight at a time. */
#ifndef VECFILT_DETECT_LAYERS_TMPL_H
#define VECFILT_DETECT_LAYERS_TMPL_H

#include "glance.h"

/* Sums start from their bias, with a half for rounding. */
static inline int32_t start_of(int bias)
{
    return bias * (1 << WEIGHT_BITS) + (1 << (WEIGHT_BITS - 1));
}

typedef int32_t Sums[BATCH][WIDEST_LAYER];

/* The inputs of a candidate come in pairs, which lie `stride` apart. */
#if ONE_LANE
INLINE void multiply(const Layer *layer, const int16_t *const inputs[BATCH], int count, int stride,
                     Sums sums)
{
    for (int k = 0; k < count; k++)
        for (int out = 0; out < layer->outputs; out++) {
            sums[k][out] = 0;
            for (int in = 0; in < layer->inputs; in++)
                sums[k][out] += inputs[k][in / 2 * stride + in % 2] *
                                layer->weights[(in / 2 * layer->outputs + out) * 2 + in % 2];
        }
}

INLINE void squash_pair(const float *first, const float *second, int16_t *pairs)
{
    squash((const float[]){*first, *second}, 2, pairs);
}

INLINE int sum_screen(const int32_t *sums, const int32_t *starts, const int32_t *weights)
{
    int total = 0;
    for (int i = 0; i < SCREEN_UNITS; i++)
        total += (int16_t)larger((sums[i] + starts[i]) >> WEIGHT_BITS, 0) * weights[i];
    return total;
}
#else
INLINE void multiply(const Layer *layer, const int16_t *const inputs[BATCH], int count, int stride,
                     Sums sums)
{
    const int outputs = layer->outputs, pairs = layer->inputs / 2;
    for (int out = 0; out < outputs; out += 2 * LANES) {
        Ints totals[BATCH][2] = {{{0}}};
        const int16_t *weights = layer->weights + 2 * out;
        for (ptrdiff_t in = 0; in < pairs; in++, weights += 2 * outputs) {
            const Words first = load_words(weights), second = load_words(weights + 2 * LANES);
            FOR_UNROLLED (k, 0, count) {
                const Words pair = splat_pair(inputs[k] + in * stride);
                totals[k][0] += word_products(first, pair);
                totals[k][1] += word_products(second, pair);
            }
        }
        FOR_UNROLLED (k, 0, count) {
            const Ints first = totals[k][0], second = totals[k][1];
            memcpy(sums[k] + out, &first, sizeof first);
            memcpy(sums[k] + out + LANES, &second, sizeof second);
        }
    }
}

/* As `squash`, with a feature of each vector in the two halves of a lane. */
INLINE void squash_pair(const float *first, const float *second, int16_t *pairs)
{
    const Vec a = load(first), b = load(second);
    const Bits low = (Bits)exact_product_plus(absolute(a), splat(16), splat(1));
    const Bits high = (Bits)exact_product_plus(absolute(b), splat(16), splat(1));
    const Words size = ((Words)(low >> 16 | (high & 0xffff0000)) - (0x3f80 - 2)) >> 2;
    const Words sign = (Words)((Bits)a >> 16 | ((Bits)b & 0xffff0000)) >> 15;
    const Words bounded = lesser_words(size, MOST_FEATURE + (Words){0}) & (size < GAP_FEATURE);
    store_words(pairs, (bounded ^ sign) - sign);
}

INLINE int sum_screen(const int32_t *sums, const int32_t *starts, const int32_t *weights)
{
    Ints totals = {0}, sum, start, weight;
    FOR_UNROLLED (i, 0, SCREEN_UNITS / LANES) {
        memcpy(&sum, sums + i * LANES, sizeof sum);
        memcpy(&start, starts + i * LANES, sizeof sum);
        memcpy(&weight, weights + i * LANES, sizeof sum);
        sum = (sum + start) >> WEIGHT_BITS;
        totals += word_products((Words)(sum & ~(sum >> 31) & 0xffff), (Words)weight);
    }
    int total = 0;
    for (int i = 0; i < LANES; i++)
        total += totals[i];
    return total;
}
#endif

static void apply(const Layer *layer, Rows inputs, int count, Rows outputs)
{
    Sums sums;
    const int16_t *biases = layer->biases;
    const int16_t *rows[BATCH] = {inputs[0], inputs[1], inputs[2], inputs[3]};
    /* With a constant count, the sums stay in registers. */
    switch (count) {
    case 1: multiply(layer, rows, 1, 2, sums); break;
    case 2: multiply(layer, rows, 2, 2, sums); break;
    case 3: multiply(layer, rows, 3, 2, sums); break;
    default: multiply(layer, rows, BATCH, 2, sums); break;
    }
    for (int k = 0, width = layer->outputs; k < count; k++)
        for (int out = 0; out < width; out++) {
            const int32_t sum = (sums[k][out] + start_of(biases[out])) >> WEIGHT_BITS;
            const int32_t active = sum > 0 ? sum : 0;
            outputs[k][out] = (int16_t)(active < MOST_ACTIVE ? active : MOST_ACTIVE);
        }
}

/* The glance at a vector of neighbours, as the inputs of a layer. */
typedef int16_t Pairs[VF_GLANCE / 2][2 * LANES];

static void glance_in_pairs(const View *view, int channel, int place, Pairs pairs)
{
    _Alignas(64) float ratios[VF_GLANCE][LANES];
    take_glance(view, channel, place, ratios);
    for (int k = 0; k < VF_GLANCE; k += 2)
        squash_pair(ratios[k], ratios[k + 1], pairs[k / 2]);
}

static void screen(const View *view, int channel, const int16_t context[VF_CONTEXT], int logit,
                   const int *places, int count, bool *passes)
{
    enum { CHUNK = 8 * BATCH };
    const Layer layer = {VF_GLANCE, SCREEN_UNITS, vf_network.screen.weights, NULL};
    const int least = (logit + 1 - vf_network.screen_logit.biases[0]) * (1 << WEIGHT_BITS);
    int32_t starts[SCREEN_UNITS], weights[SCREEN_UNITS];
    for (int i = 0; i < SCREEN_UNITS; i++) {
        starts[i] = start_of(vf_network.screen.biases[i] + context[JUDGE_CONTEXT + i]);
        weights[i] = vf_network.screen_logit.weights[i];
    }
    for (int done = 0; done < count; done += CHUNK) {
        const int size = (int)smaller(count - done, CHUNK);
        _Alignas(64) Pairs glances[CHUNK];
        const int16_t *inputs[CHUNK + BATCH];
        int firsts[CHUNK], taken = 0;
        for (int i = 0, first = -LANES; i < size + BATCH; i++) {
            const int place = places[done + smaller(i, size - 1)], is_new = place >= first + LANES;
            taken += is_new;
            firsts[taken - 1] = first = is_new ? place : first;
            inputs[i] = (const int16_t *)(glances + taken - 1) + 2 * (place - first);
        }
        for (int i = 0; i < taken; i++)
            glance_in_pairs(view, channel, firsts[i], glances[i]);
        for (int first = 0; first < size; first += BATCH) {
            _Alignas(64) Sums sums;
            multiply(&layer, inputs + first, BATCH, 2 * LANES, sums);
            for (int k = 0; k < BATCH; k++)
                passes[done + first + k] = sum_screen(sums[k], starts, weights) >= least;
        }
    }
}

#endif
