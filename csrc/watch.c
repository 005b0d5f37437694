#include "watch.h"

#include <math.h>
#include <time.h>

enum { WORK_BETWEEN_CLOCK_READINGS = 1 << 19 };
static const double SECONDS_BETWEEN_QUESTIONS = 0.02;

bool vf_should_stop(Watch *watch, int64_t work)
{
    watch->work += work;
    if (watch->work < WORK_BETWEEN_CLOCK_READINGS || watch->stopped || !watch->job->should_stop)
        return watch->stopped;
    watch->work = 0;

    struct timespec time = {0};
    timespec_get(&time, TIME_UTC);
    double now = (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
    if (fabs(now - watch->asked_at) >= SECONDS_BETWEEN_QUESTIONS) {
        watch->asked_at = now;
        watch->stopped = watch->job->should_stop(watch->job->context);
    }
    return watch->stopped;
}
