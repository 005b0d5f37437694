/* The network, in integers, so that every processor gives the same result. training/network.py is
 * the same in floats, and writes weights.c. */
#ifndef VECFILT_DETECT_NETWORK_H
#define VECFILT_DETECT_NETWORK_H

#include "internal.h"
#include "odds.h"

enum {
    ONE = 128,                  /* in a feature, an activation, a bias or a logit */
    WEIGHT_BITS = 8,            /* after the point */
    MOST_ACTIVE = 64 * ONE - 1, /* with weights under 2, no sum overflows */
    BATCH = 4,                  /* candidates that share each load of a weight */
    WIDEST_LAYER = 128,         /* in outputs */
    /* The context is an input of the judge, and then what the screen adds to its biases. */
    JUDGE_CONTEXT = 32,
    SCREEN_UNITS = VF_CONTEXT - JUDGE_CONTEXT,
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
    Layer gate, gate_hidden, gate_logit; /* whether it has dense impulses, from the same */
    Layer third, fourth, logit;          /* whether the candidate is damaged, in such an image */
} Network;

extern const Network vf_network;

/* A row for each candidate of a batch. */
typedef int16_t Rows[BATCH][VF_FEATURES];

/* Replaces the features of each candidate by what it is like. */
void vf_embed(vf_backend backend, Rows candidates, int count);

/* Of embedded candidates, which it overwrites. */
void vf_judge(vf_backend backend, Rows candidates, int count, const int16_t context[VF_CONTEXT],
              int logits[BATCH]);

/* Embeds the witnesses, and fills the context. Returns the logit for dense impulses. */
int vf_sum_up(vf_backend backend, vf_witnesses *witnesses, int16_t context[VF_CONTEXT]);

#endif
