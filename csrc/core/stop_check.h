/* Asks a job's `should_stop` often enough for Ctrl-C, and seldom enough to cost nothing. */
#ifndef VECFILT_CORE_STOP_CHECK_H
#define VECFILT_CORE_STOP_CHECK_H

#include "vecfilt.h"

typedef struct {
    const vf_job *job;
    int64_t work;    /* since the clock was last read */
    double asked_at; /* in seconds; 0 at first */
    bool stopped;
} StopCheck;

/* `work` is roughly the samples handled since the last call. Once true, always true. */
bool vf_should_stop(StopCheck *stop_check, int64_t work);

#endif
