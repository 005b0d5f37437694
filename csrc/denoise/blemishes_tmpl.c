/* Finds the defects of a picture that are larger than one pixel, which the search for impulses
 * would take for detail. It is compiled for each instruction set. */
#include <math.h>

#include "core/samples.h"

#include "denoise/blemishes/dust.h"
#include "denoise/blemishes/lines.h"
#include "denoise/blemishes/spread_pixels.h"

bool THIS_BUILD(vf_find_blemishes)(Tile *tile, float rate, float sensitivity)
{
    const float extra_bits = SENSITIVITY_BITS * (log_of(sensitivity) - log_of(1));
    bool has_found = false;
    tile->candidates.count = 0;
    if (rate > BLEMISH_RATE)
        return false;
    if (tile->channels == GROUP) {
        list_spread_pixels(tile);
        has_found |= accept_candidates(tile, SPREAD_EVIDENCE + SPREAD_CLUES, 1, extra_bits);
    }
    if (tile->has_only_holes)
        return has_found;

    if (tile->channels == GROUP)
        list_dust(tile, GROUP);
    else
        list_dust(tile, tile->channels);
    has_found |= accept_candidates(tile, DUST_EVIDENCE + DUST_CLUES, 1, extra_bits);
    list_lines(tile);
    /* A line is a candidate in every channel, and counts once. */
    has_found |=
        accept_candidates(tile, LINE_EVIDENCE + LINE_CLUES, 1 / (float)tile->channels, extra_bits);
    return has_found;
}
