/* The network, in integers, so that every processor gives the same result. training/network.py is
 * the same in floats, and writes weights.c. */
#ifndef VECFILT_DETECT_NETWORK_H
#define VECFILT_DETECT_NETWORK_H

#include "internal.h"

enum {
    ONE = 128,                  /* in a feature, an activation, a bias or a logit */
    WEIGHT_BITS = 8,            /* after the point */
    MOST_ACTIVE = 64 * ONE - 1, /* with weights under 2, no sum overflows */
    BATCH = 4,                  /* candidates that share each load of a weight */
};

/* Weights are ordered by pair of inputs, output, and input within the pair. The outputs are a
 * multiple of 32, or just one. */
typedef struct {
    int inputs, outputs;
    const int16_t *weights, *biases;
} Layer;

typedef struct {
    Layer screen, screen_logit; /* dismisses most candidates at a glance */
    Layer first, second;        /* what a candidate is like */
    Layer trait, context;       /* what the image is like, from the traits of its witnesses */
    Layer gate, gate_hidden, gate_logit; /* whether it has dense impulses, from its tallies */
    Layer third, fourth, logit;          /* whether the candidate is damaged, in such an image */
} Network;

extern const Network vf_network;

/* A row for each candidate of a batch. */
typedef int16_t Rows[BATCH][VF_FEATURES];

/* These take logits as the natural logarithm of the odds, times ONE. */
double vf_odds_of(int logit);

/* Fills whether each candidate is worth judging, from the first VF_GLANCE of its features. */
void vf_screen(vf_backend backend, Rows features, bool passes[BATCH]);

void vf_judge(vf_backend backend, Rows features, const int16_t context[VF_CONTEXT],
              int logits[BATCH]);

/* The logit for dense impulses. */
int vf_gate(vf_backend backend, const int16_t tallies[VF_TALLIES]);

void vf_sum_up(vf_backend backend, vf_witnesses *witnesses, int16_t context[VF_CONTEXT]);

#endif
