/* Streams the rows of a tile through a strip. The engine's headers are compiled as part of this
 * file, and variant_tmpl.h says how its variants differ. */
#include "filter/engine/measures/directions.h"
#include "lines_tmpl.h"
#include "setup.h"

/* The filter's loop prefetches a few cache lines for each vector, which may be too few. */
static Lookahead plan_prefetch(const vf_image *image, Tile span)
{
    Lookahead ahead = look_below(image, span);
    if (ahead.step > LINES_PER_VECTOR * CACHE_LINE || !IS_3X3)
        prefetch_row(ahead, span.columns);
    return ahead;
}

/* False if `checks_range` is set and a sample is out of range. */
static bool add_row(Strip *strip, const BorderedImage *input, Tile tile, ptrdiff_t row,
                    bool checks_range)
{
    Window *window = &strip->window;
    Tile span = {tile.frame - strip->frames / 2, tile.row - strip->rows / 2 + row,
                 tile.column - window->side / 2, 1, tile.columns + window->side - 1};
    bool is_needed = row < tile.rows + strip->rows - 1; /* not the one ahead of the last */
    for (int frame = 0; is_needed && frame < strip->frames; frame++, span.frame++) {
        Real *line = line_of(strip, row, frame);
        read_samples(strip, input, span, line);
        window->input_ahead = plan_prefetch(&input->image, span);
        if (checks_range && window->is_float && !is_in_range(window, line, span.columns)) {
            clear_samples(strip, line);
            return false;
        }
        if (strip->has_directions) {
            window->has_negatives |=
                !window->is_unsigned && has_negatives(window, line, span.columns);
            add_directions(strip, line, span.columns);
        }
    }
    move_window(strip, row);
    for (int table = 0; table < TABLE_COUNT; table++)
        if (strip->pairings[table] != NO_PAIRS)
            add_pairs_of_row(strip, strip->pairings[table], row, tile.columns);
    return true;
}

static ptrdiff_t filter(Strip *strip, const BorderedImage *input, Tile tile, const vf_image *output,
                        bool checks_range, StopCheck *stop_check)
{
    Window *window = &strip->window;
    Result result = strip->kernel.result;
    window->columns = tile.columns;
    window->has_negatives = false;
    window->is_packed = result != COMPUTED && can_pack(window, output);
    strip->has_reals = !IS_RGB || !window->is_packed || result != SELECTED_BY_PAIRS;
    int64_t work = (int64_t)tile.columns * window->count * window->channels;
    ptrdiff_t done = 0;
    for (ptrdiff_t row = 0; done < tile.rows; row++) {
        if (!add_row(strip, input, tile, row, checks_range) || vf_should_stop(stop_check, work))
            break;
        if (row < strip->ring_rows - 1)
            continue;
        window->output_ahead = plan_prefetch(output, (Tile){.row = done, .columns = tile.columns});
        strip->kernel.filter_row(window, tile.columns, strip->results);
        write_results(strip, vf_run_at(output, 0, done, 0), tile.columns, strip->output_channels);
        done++;
    }
    return done;
}

#if REAL_BITS == 64
const Engine THIS_BUILD(vf_engine_double) = {create, filter};
#elif IS_RGB
const Engine THIS_BUILD(vf_engine_rgb_3x3) = {create, filter};
#elif IS_3X3
const Engine THIS_BUILD(vf_engine_3x3) = {create, filter};
#else
const Engine THIS_BUILD(vf_engine_single) = {create, filter};
#endif
