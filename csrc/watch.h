/* Asks a job's `should_stop` often enough for Ctrl-C, and seldom enough to cost nothing. */
#ifndef VECFILT_WATCH_H
#define VECFILT_WATCH_H

#include "vecfilt.h"

typedef struct {
    const vf_job *job;
    int64_t work;    /* since the clock was last read */
    double asked_at; /* in seconds; 0 at first */
    bool stopped;
} Watch;

/* `work` is roughly the samples handled since the last call. Once true, always true. */
bool vf_should_stop(Watch *watch, int64_t work);

#endif
