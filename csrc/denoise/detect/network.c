#include "network.h"

#include <math.h>
#include <string.h>

#include "kernels.h"

static void apply(vf_backend backend, const Layer *layer, Rows inputs, Rows outputs)
{
    ON_BACKEND(backend, vf_kernels)->apply(layer, inputs, outputs);
}

static int read_out(const Layer *layer, const int16_t *inputs)
{
    int sum = 0;
    for (int i = 0; i < layer->inputs; i++)
        sum += layer->weights[i] * inputs[i];
    return layer->biases[0] + (sum >> WEIGHT_BITS);
}

static void embed(vf_backend backend, Rows features, Rows likeness)
{
    Rows hidden;
    apply(backend, &vf_network.first, features, hidden);
    apply(backend, &vf_network.second, hidden, likeness);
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

void vf_screen(vf_backend backend, Rows features, bool passes[BATCH])
{
    Rows hidden;
    apply(backend, &vf_network.screen, features, hidden);
    for (int i = 0; i < BATCH; i++)
        passes[i] = read_out(&vf_network.screen_logit, hidden[i]) > 0;
}

void vf_judge(vf_backend backend, Rows features, const int16_t context[VF_CONTEXT],
              int logits[BATCH])
{
    Rows even, odd;
    embed(backend, features, even);
    for (int i = 0; i < BATCH; i++)
        memcpy(even[i] + vf_network.second.outputs, context, VF_CONTEXT * sizeof *context);
    apply(backend, &vf_network.third, even, odd);
    apply(backend, &vf_network.fourth, odd, even);
    for (int i = 0; i < BATCH; i++)
        logits[i] = read_out(&vf_network.logit, even[i]);
}

int vf_gate(vf_backend backend, const int16_t tallies[VF_TALLIES])
{
    Rows even = {{0}}, odd;
    memcpy(even[0], tallies, VF_TALLIES * sizeof *tallies);
    apply(backend, &vf_network.gate, even, odd);
    apply(backend, &vf_network.gate_hidden, odd, even);
    return read_out(&vf_network.gate_logit, even[0]);
}

void vf_sum_up(vf_backend backend, vf_witnesses *witnesses, int16_t context[VF_CONTEXT])
{
    const int traits = vf_network.trait.outputs;
    int sums[VF_FEATURES] = {0};
    Rows inputs = {{0}}, outputs;
    for (int first = 0; first < witnesses->count; first += BATCH) {
        embed(backend, witnesses->features + first, inputs);
        apply(backend, &vf_network.trait, inputs, outputs);
        for (int i = 0; i < BATCH && first + i < witnesses->count; i++)
            for (int k = 0; k < traits; k++)
                sums[k] += outputs[i][k];
    }
    /* The fourth root lets a trait count that few witnesses have. */
    for (int k = 0; k < traits; k++) {
        const float mean = (float)sums[k] / (float)(ONE * (witnesses->count + 1));
        inputs[0][k] = (int16_t)(ONE * sqrtf(sqrtf(mean + 1.0f / ONE)) + 0.5f);
    }
    memcpy(inputs[0] + traits, witnesses->tallies, sizeof witnesses->tallies);
    apply(backend, &vf_network.context, inputs, outputs);
    memcpy(context, outputs[0], VF_CONTEXT * sizeof *context);
}
