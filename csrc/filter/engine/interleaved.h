/* Between pixels whose three channels lie side by side, and planes. A count is at least LANES. */
#ifndef VECFILT_ENGINE_INTERLEAVED_H
#define VECFILT_ENGINE_INTERLEAVED_H

#include "samples_tmpl.h"
#include "simd/channels_tmpl.h"

static inline bool is_interleaved(Run run, ptrdiff_t channels)
{
    return channels == 3 && run.channel_stride == vf_sample_size(run.dtype) &&
           run.pixel_stride == 3 * run.channel_stride;
}

INLINE void split_colours(vf_dtype dtype, const char *source, ptrdiff_t count, Real *line,
                          ptrdiff_t plane)
{
    FOR_EACH_VECTOR_WITHIN (x, count) {
        const char *first = source + 3 * x * size_of(dtype);
        Vec mixed[3], channels[3];
        FOR_UNROLLED (i, 0, 3)
            mixed[i] = load_samples(dtype, first + i * LANES * size_of(dtype));
        split_channels(mixed, channels);
        FOR_UNROLLED (c, 0, 3)
            store(line + c * plane + x, channels[c]);
    }
}

/* Results that `are_samples` of the input need no rounding or clipping. */
INLINE void join_colours(vf_dtype dtype, bool are_samples, char *target, ptrdiff_t count,
                         const Real *results, ptrdiff_t plane)
{
    FOR_EACH_VECTOR_WITHIN (x, count) {
        char *first = target + 3 * x * size_of(dtype);
        Vec mixed[3], channels[3];
        FOR_UNROLLED (c, 0, 3)
            channels[c] = load(results + c * plane + x);
        mix_channels(channels, mixed);
        FOR_UNROLLED (i, 0, 3)
            if (are_samples)
                store_unrounded(dtype, first + i * LANES * size_of(dtype), mixed[i]);
            else
                store_samples(dtype, first + i * LANES * size_of(dtype), mixed[i]);
    }
}

#endif
