/* Holds one suspect patch of the view against the other frames. */
#ifndef VECFILT_SEQUENCE_TRIAL_H
#define VECFILT_SEQUENCE_TRIAL_H

#include "denoise/detect/detect.h"
#include "window.h"

enum {
    WIDEST_DAMAGE = 24,              /* anything larger may be an event in the scene [pixels] */
    FEW_PIXELS = 4,                  /* so many may be a cluster of hot pixels */
    GROWTH = 4,                      /* how far damage is followed in one trial [pixels] */
    MOST_LOOKS = 2 * VF_MOST_OTHERS, /* by the drift and by the flow */
};

typedef struct {
    const vf_others *others;
    Window window;
    Span suspect; /* in the window */
    Look room[MOST_LOOKS + 1];
    Look *look[MOST_LOOKS + 1]; /* the trusted come first, and the last is spare */
    int count, trusted;         /* of looks */
    int witnesses;              /* the frames that have a trusted look */
    float sigma[GROUP];         /* of the difference between two frames here: noise and misfit */
    float noise[GROUP];         /* the same without the misfit, at least */
    Look expected;              /* the median of the trusted looks */
    bool is_damaged[SIDE * SIDE];
    int damaged[SIDE * SIDE], damaged_count;
    int peak, peak_channel; /* the worst of those pixels */
} Trial;

static inline float sign_of(float value)
{
    return value < 0 ? -1 : 1;
}

static inline float excess_at(const Trial *trial, int c, int pixel)
{
    return trial->window.own.value[c][pixel] - trial->expected.value[c][pixel];
}

/* On the detector's scale, so `sensitivity` moves one threshold. A strength of 1 is just sure. */
static inline double vf_odds_of_strength(float strength)
{
    const double square = (double)fminf(strength, 4) * fminf(strength, 4);
    return VF_SURE_ODDS * (square * square) * (square * square);
}

static inline bool vf_is_sure(double odds, const vf_denoise_settings *settings)
{
    return odds * vf_sensitivity_of(settings) * vf_sensitivity_of(settings) > VF_SURE_ODDS;
}

/* Aligns the other frames by what surrounds a span of the view, and trusts those that agree with
 * this one there. Returns false if none does. */
bool vf_hear_witnesses(Trial *trial, Span suspect);

/* How far the worst of `seeds`, which are places in the view, lies beyond all that the witnesses
 * show, where 1 is just enough for a repair. Fills `expected`, and lists the damaged pixels. */
float vf_measure_damage(Trial *trial, const int *seeds, int count);

/* Whether the listed pixels may be the scene's after all: a star in other seeing, a small thing
 * that moves, or a caption. */
bool vf_has_excuse(Trial *trial);

/* Whether frames in which the scene has moved show the suspect pixel too. Among dense impulses some
 * do by chance, so then all must show a star. */
bool vf_is_shown(const Trial *trial, int channel, bool among_impulses);

#endif
