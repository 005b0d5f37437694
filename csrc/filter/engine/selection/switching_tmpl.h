/* The end of a switching filter whose test needs no totals: the median where the centre is noisy,
 * and the centre elsewhere. The RGB variant only notes the noisy pixels. It repairs them after each
 * row, so the many clean pixels never pay for a median.
 *
 * Template: IS_RGB chooses between the two ways. */
#ifndef VECFILT_SELECTION_SWITCHING_TMPL_H
#define VECFILT_SELECTION_SWITCHING_TMPL_H

#ifndef IS_RGB
#error "define IS_RGB before including this template"
#endif

#include "median_output_tmpl.h"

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

#define repair_row(...) ((void)0) /* no filter is_sparse here */
#endif

#endif
