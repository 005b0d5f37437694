/* The end of a switching filter whose test needs no totals: M where the centre is noisy, and the
 * centre elsewhere. The RGB build only notes the noisy pixels. It repairs them after each row,
 * so the many clean pixels never pay for a median. */
#ifndef VECFILT_SELECTION_SWITCHING_H
#define VECFILT_SELECTION_SWITCHING_H

#include "median_output.h"

#if IS_RGB
#include "repairs.h"

INLINE void output_median_if(Mask is_noisy, Window *window, Measure measure, Real *result)
{
    (void)measure;
    window->noisy[(size_t)window->x / LANES] = (LaneBits)lane_bits(is_noisy);
    if (window->is_packed)
        output(window, result, 0, component(centre_pixel(window), PACKED_PLANE));
    else
        FOR_EACH_CHANNEL (c, window)
            output(window, result, c, component(centre_pixel(window), c));
}
#else
INLINE void output_median_if(Mask is_noisy, Window *window, Measure measure, Real *result)
{
    output_median_where(is_noisy, window, measure, result);
}

INLINE void repair_row(const Window *window, Measure measure, ptrdiff_t width, Real *results)
{
    (void)window, (void)measure, (void)width, (void)results;
}
#endif

#endif
