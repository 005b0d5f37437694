/* The reference filters at 3x3 on 8-bit RGB. This is the baseline that timings are compared with,
 * so it is as quick as plain C gets while each window is read and measured on its own. */
#define IS_RGB_BYTES 1

#include "core/scratch.h"
#include "filter/passes.h"
#include "methods.h"
#include "reference.h"

enum { SIDE = 3, PIXELS = SIDE * SIDE, RGB = 3, MAX_COLUMNS = 1024 };

struct Strip {
    Implementation method;
    bool measures_deviation;
    Window window;
    double pixels[RGB_WINDOW_SAMPLES], units[RGB_WINDOW_SAMPLES];
    double distances[PIXELS * PIXELS], angles[PIXELS * PIXELS];
    uint8_t lines[SIDE][(MAX_COLUMNS + SIDE - 1) * RGB]; /* with their borders */
};

static Strip *create(const Task *task, vf_dtype dtype, ptrdiff_t *columns)
{
    (void)dtype;
    *columns = smaller(*columns, MAX_COLUMNS);
    Strip *strip = vf_new_scratch(sizeof *strip, true);
    if (!strip)
        return NULL;
    strip->method = implementations[task->filter.method];
    strip->measures_deviation = task->measures_deviation;
    strip->window = (Window){
        .pixels = strip->pixels,
        .measure = task->filter.measure,
        .parameters = task->parameters,
        .units = strip->units,
        .distances.pairs = strip->distances,
        .angles.pairs = strip->angles,
    };
    prepare_method(&strip->window, task->filter.method);
    return strip;
}

INLINE void read_window(Strip *strip, ptrdiff_t x)
{
    for (int row = 0; row < SIDE; row++)
        for (int sample = 0; sample < SIDE * RGB; sample++)
            strip->pixels[row * SIDE * RGB + sample] = strip->lines[row][x * RGB + sample];
}

/* Half up. Adding a full 0.5 would also carry the double just below 0.5 up to 1. */
INLINE uint8_t round_and_clip(double value)
{
    return (uint8_t)(minimum(maximum(value, 0), UINT8_MAX) + (0.5 - 0x1p-54));
}

static void filter_row(Strip *strip, ptrdiff_t columns, Run output)
{
    for (ptrdiff_t x = 0; x < columns; x++) {
        read_window(strip, x);
        Vector computed;
        const double *result = filter_window(&strip->window, &strip->method, computed);
        uint8_t *target = (uint8_t *)vf_run_after(output, x).data;
        for (int c = 0; c < RGB; c++)
            target[c * output.channel_stride] =
                result == computed ? round_and_clip(result[c]) : (uint8_t)result[c];
    }
}

static void measure_row(Strip *strip, ptrdiff_t columns, Run output)
{
    for (ptrdiff_t x = 0; x < columns; x++) {
        read_window(strip, x);
        *(double *)vf_run_after(output, x).data = centre_deviation(&strip->window);
    }
}

static ptrdiff_t filter(Strip *strip, const BorderedImage *input, Tile tile, const vf_image *output,
                        bool checks_range, StopCheck *stop_check)
{
    (void)checks_range; /* no byte is out of range */
    for (ptrdiff_t y = 0; y < tile.rows; y++) {
        for (int row = 0; row < SIDE; row++)
            vf_read_line((Run){(char *)strip->lines[row], VF_UINT8, false, RGB, 1}, input,
                         tile.frame, tile.row + y + row - 1, tile.column - 1,
                         tile.columns + SIDE - 1);
        if (strip->measures_deviation)
            measure_row(strip, tile.columns, vf_run_at(output, 0, y, 0));
        else
            filter_row(strip, tile.columns, vf_run_at(output, 0, y, 0));
        if (vf_should_stop(stop_check, tile.columns * PIXELS * PIXELS * RGB))
            return y + 1;
    }
    return tile.rows;
}

const Engine *vf_choose_reference_engine(const Task *task, vf_dtype dtype)
{
    static const Engine engine = {create, filter};
    if (flags_then_repairs(task))
        return NULL;
    bool is_3x3 =
        task->size[VF_ROWS] == SIDE && task->size[VF_COLUMNS] == SIDE && task->size[VF_FRAMES] == 1;
    return is_3x3 && dtype == VF_UINT8 && task->channels == RGB && task->level == 1 ? &engine
                                                                                    : NULL;
}
