#include "stop_check.h"

#include <math.h>
#include <time.h>

enum { WORK_BETWEEN_CLOCK_READINGS = 1 << 19 };
static const double SECONDS_BETWEEN_QUESTIONS = 0.02;

bool vf_should_stop(StopCheck *stop_check, int64_t work)
{
    stop_check->work += work;
    if (stop_check->work < WORK_BETWEEN_CLOCK_READINGS || stop_check->stopped ||
        !stop_check->job->should_stop)
        return stop_check->stopped;
    stop_check->work = 0;

    struct timespec time = {0};
    timespec_get(&time, TIME_UTC);
    double now = (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
    if (fabs(now - stop_check->asked_at) >= SECONDS_BETWEEN_QUESTIONS) {
        stop_check->asked_at = now;
        stop_check->stopped = stop_check->job->should_stop(stop_check->job->context);
    }
    return stop_check->stopped;
}
