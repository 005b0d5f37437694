#include "network.h"

#include <math.h>
#include <string.h>

#include "kernels.h"

static void apply(vf_backend backend, const Layer *layer, Rows inputs, int count, Rows outputs)
{
    ON_BACKEND(backend, vf_kernels)->apply(layer, inputs, count, outputs);
}

static int read_out(const Layer *layer, const int16_t *inputs)
{
    int sum = 0;
    for (int i = 0; i < layer->inputs; i++)
        sum += layer->weights[i] * inputs[i];
    return layer->biases[0] + (sum >> WEIGHT_BITS);
}

void vf_embed(vf_backend backend, Rows candidates, int count)
{
    Rows hidden;
    apply(backend, &vf_network.first, candidates, count, hidden);
    apply(backend, &vf_network.second, hidden, count, candidates);
}

/* By squaring, since exp differs between C libraries. */
double vf_odds_of(int logit)
{
    enum { SQUARINGS = 12, LIMIT = 30 * ONE };
    const double bounded = (double)larger(-LIMIT, smaller(logit, LIMIT));
    double odds = 1 + bounded / ONE / (1 << SQUARINGS);
    for (int i = 0; i < SQUARINGS; i++)
        odds *= odds;
    return odds;
}

void vf_judge(vf_backend backend, Rows candidates, int count, const int16_t context[VF_CONTEXT],
              int logits[BATCH])
{
    Rows hidden;
    for (int i = 0; i < count; i++)
        memcpy(candidates[i] + vf_network.second.outputs, context, JUDGE_CONTEXT * sizeof *context);
    apply(backend, &vf_network.third, candidates, count, hidden);
    apply(backend, &vf_network.fourth, hidden, count, candidates);
    for (int i = 0; i < count; i++)
        logits[i] = read_out(&vf_network.logit, candidates[i]);
}

int vf_sum_up(vf_backend backend, vf_witnesses *witnesses, int16_t context[VF_CONTEXT])
{
    const int traits = vf_network.trait.outputs;
    int sums[WIDEST_LAYER] = {0};
    Rows inputs, outputs;
    for (int first = 0; first < witnesses->count; first += BATCH) {
        const int count = (int)smaller(witnesses->count - first, BATCH);
        vf_embed(backend, witnesses->features + first, count);
        apply(backend, &vf_network.trait, witnesses->features + first, count, outputs);
        for (int i = 0; i < count; i++)
            for (int k = 0; k < traits; k++)
                sums[k] += outputs[i][k];
    }
    /* The fourth root lets a trait count that few witnesses have. */
    for (int k = 0; k < traits; k++) {
        const float mean = (float)sums[k] / (float)(ONE * (witnesses->count + 1));
        inputs[0][k] = (int16_t)(ONE * sqrtf(sqrtf(mean + 1.0f / ONE)) + 0.5f);
    }
    memcpy(inputs[0] + traits, witnesses->tallies, sizeof witnesses->tallies);
    apply(backend, &vf_network.context, inputs, 1, outputs);
    memcpy(context, outputs[0], VF_CONTEXT * sizeof *context);
    apply(backend, &vf_network.gate, inputs, 1, outputs);
    apply(backend, &vf_network.gate_hidden, outputs, 1, inputs);
    return read_out(&vf_network.gate_logit, inputs[0]);
}
