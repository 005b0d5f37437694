/* Rows of the image into planes, and planes of results into the output. Nothing else in the engine
 * knows about dtypes, strides and borders.
 *
 * Template: only with REAL_BITS 32 are 8-bit colours packed. */
#ifndef VECFILT_ENGINE_LINES_TMPL_H
#define VECFILT_ENGINE_LINES_TMPL_H

#ifndef REAL_BITS
#error "define REAL_BITS before including this template"
#endif

#include <string.h>

#include "interleaved.h"
#include "strip.h"

static const Real RANGE_MIN = REAL_BITS == 64 ? DOUBLE_RANGE_MIN : SINGLE_RANGE_MIN;
static const Real RANGE_MAX = REAL_BITS == 64 ? DOUBLE_RANGE_MAX : SINGLE_RANGE_MAX;

static Run run_of_planes(const Window *window, Real *planes)
{
    return (Run){(char *)planes, REAL_DTYPE, false, sizeof(Real), PLANE(window) * sizeof(Real)};
}

/* May also refuse samples close to the limits, which costs only time. */
static bool is_in_range(const Window *window, const Real *line, ptrdiff_t count)
{
    Vec sum = splat(0), smallest = splat(RANGE_MAX);
    for (ptrdiff_t x = 0; x < count; x += LANES) {
        Vec pixel_sum = splat(-0.0f);
        FOR_EACH_CHANNEL (c, window) {
            Vec size = absolute(load(line + c * PLANE(window) + x));
            pixel_sum += size;
            /* One step down turns 0 into a NaN, which `minimum` passes over. */
            smallest = minimum((Vec)((Bits)size - 1), smallest);
        }
        sum += pixel_sum;
    }
    return !any(invert(at_most(sum, splat(RANGE_MAX)) & at_least(smallest, splat(RANGE_MIN))));
}

/* An extreme sample left in a plane's padding would make later lines fail is_in_range too. */
static void clear_samples(const Strip *strip, Real *line)
{
    size_t bytes = strip->window.channels * strip->window.plane * sizeof(Real);
    memset(line, 0, bytes);
    memset(strip->staging, 0, bytes);
}

static bool can_pack(const Window *window, const vf_image *output)
{
    return window->is_8_bit_rgb && output->dtype == VF_UINT8;
}

static bool has_negatives(const Window *window, const Real *line, ptrdiff_t count)
{
    Vec lowest = splat(0);
    FOR_EACH_CHANNEL (c, window)
        for (ptrdiff_t x = 0; x < count; x += LANES)
            lowest = minimum(lowest, load(line + c * PLANE(window) + x));
    return any(less(lowest, splat(0)));
}

/* Whether interleaved pixels need no staging line. */
static bool is_direct(Run run, ptrdiff_t count)
{
    return run.dtype == staged_dtype(run.dtype) && !run.byte_swapped && count >= LANES;
}

INLINE void widen(vf_dtype dtype, const char *source, ptrdiff_t count, Real *plane)
{
    for (ptrdiff_t x = 0; x < count; x += LANES)
        store(plane + x, load_samples(dtype, source + x * size_of(dtype)));
}

INLINE void narrow(vf_dtype dtype, char *target, ptrdiff_t count, const Real *plane)
{
    for (ptrdiff_t x = 0; x < count; x += LANES)
        store_samples(dtype, target + x * size_of(dtype), load(plane + x));
}

static Run staging_run(const Strip *strip, vf_dtype dtype, bool interleaved)
{
    ptrdiff_t size = size_of(dtype);
    return interleaved ? (Run){strip->staging, dtype, false, 3 * size, size}
                       : (Run){strip->staging, dtype, false, size, PLANE(&strip->window) * size};
}

#if REAL_BITS == 32
INLINE void store_8_bit_colours(Ints packed, bool has_reals, Real *line, ptrdiff_t plane)
{
    store(line + PACKED_PLANE * plane, (Vec)packed);
    FOR_UNROLLED (half, 0, WORD_PLANES)
        store(line + (WORD_PLANE + half) * plane, packed_words(packed, half));
    if (has_reals)
        FOR_UNROLLED (c, 0, 3)
            store(line + c * plane, packed_channel(packed, c));
}

static void pack_channels(Run source, ptrdiff_t count, Real *line, ptrdiff_t plane)
{
    const char *red = source.data, *green = red + source.channel_stride,
               *blue = green + source.channel_stride;
    for (ptrdiff_t x = 0; x < count; x += LANES)
        store_8_bit_colours(load_uint8(red + x) | load_uint8(green + x) << 8 |
                                load_uint8(blue + x) << 16,
                            true, line + x, plane);
}

INLINE void read_packed(const char *source, ptrdiff_t count, bool has_reals, Real *line,
                        ptrdiff_t plane)
{
    FOR_EACH_VECTOR_WITHIN (x, count)
        store_8_bit_colours(load_packed(source + 3 * x), has_reals, line + x, plane);
}

static void read_8_bit_rgb(const Strip *strip, Run source, ptrdiff_t count, Real *line)
{
    ptrdiff_t plane = PLANE(&strip->window);
    if (source.pixel_stride == 1)
        pack_channels(source, count, line, plane);
    else if (strip->has_reals)
        read_packed(source.data, count, true, line, plane);
    else
        read_packed(source.data, count, false, line, plane);
}

INLINE void write_8_bit_rgb(const Window *window, char *target, ptrdiff_t count,
                            const Real *results)
{
    if (window->is_packed) {
        FOR_EACH_VECTOR_WITHIN (x, count)
            store_packed(target + 3 * x, (Ints)load(results + x));
        return;
    }
    ptrdiff_t plane = PLANE(window);
    FOR_EACH_VECTOR_WITHIN (x, count) {
        Ints packed = {0};
        FOR_UNROLLED (c, 0, 3)
            packed |= to_unsigned(load(results + c * plane + x), UINT8_MAX) << 8 * c;
        store_packed(target + 3 * x, packed);
    }
}
#else
#define read_8_bit_rgb(...) ((void)0) /* never reached */
#define write_8_bit_rgb(...) ((void)0)
#endif

static void read_samples(const Strip *strip, const BorderedImage *input, Tile span, Real *line)
{
    const Window *window = &strip->window;
    Run first = vf_run_at(&input->image, 0, 0, 0);
    vf_dtype dtype = staged_dtype(first.dtype);
    bool interleaved = is_interleaved(first, CHANNELS(window));
    if (dtype == REAL_DTYPE && !interleaved) {
        vf_read_line(run_of_planes(window, line), input, span.frame, span.row, span.column,
                     span.columns);
        return;
    }
    Run source = staging_run(strip, dtype, interleaved);
    if (interleaved && is_direct(first, span.columns) && is_inside(&input->image, span))
        source = vf_run_at(&input->image, span.frame, span.row, span.column);
    else
        vf_read_line(source, input, span.frame, span.row, span.column, span.columns);

    ptrdiff_t count = larger(span.columns, LANES);
    if (window->is_8_bit_rgb)
        read_8_bit_rgb(strip, source, count, line);
    else if (interleaved)
        FOR_DTYPE(dtype, split_colours, source.data, count, line, PLANE(window));
    else
        for (int c = 0; c < CHANNELS(window); c++)
            FOR_DTYPE(dtype, widen, source.data + c * source.channel_stride, count,
                      line + c * PLANE(window));
}

static void write_results(const Strip *strip, Run target, ptrdiff_t count, int channels)
{
    const Window *window = &strip->window;
    const Real *results = strip->results;
    bool interleaved = is_interleaved(target, channels);
    vf_dtype dtype = staged_dtype(target.dtype);
    if (dtype == REAL_DTYPE && !interleaved) {
        vf_copy_pixels(target, run_of_planes(window, strip->results), count, channels);
        return;
    }
    bool is_staged = !interleaved || !is_direct(target, count);
    interleaved |= window->is_packed;
    Run written = is_staged ? staging_run(strip, dtype, interleaved) : target;
    ptrdiff_t padded = larger(count, LANES);
    if (interleaved && dtype == VF_UINT8)
        write_8_bit_rgb(window, written.data, padded, results);
    else if (interleaved && strip->kernel.result != COMPUTED)
        FOR_DTYPE(dtype, join_colours, true, written.data, padded, results, PLANE(window));
    else if (interleaved)
        FOR_DTYPE(dtype, join_colours, false, written.data, padded, results, PLANE(window));
    else
        for (int c = 0; c < channels; c++)
            FOR_DTYPE(dtype, narrow, written.data + c * written.channel_stride, count,
                      results + c * PLANE(window));
    if (is_staged)
        vf_copy_pixels(target, written, count, channels);
}

#endif
