/* Parts of an image, and of its channels. */
#ifndef VECFILT_TILES_BOX_H
#define VECFILT_TILES_BOX_H

#include "core/backend.h"
#include "core/samples.h"
#include "internal.h"

enum { GROUP = VF_DENOISE_GROUP }; /* channels that are judged together */

/* The least scatter of counts. That of labels is less. [steps] */
static const float LEAST_OF_COUNTS = 0.4f;

static inline bool has_labels(const vf_levels *levels)
{
    return levels->least < LEAST_OF_COUNTS;
}

/* A template's build, where the reference back end has one of its own. */
#define ON_BACKEND(backend, name)                                                                  \
    ((backend) == VF_REFERENCE ? &name##_reference : BUILD_FOR(backend, name))

/* A rectangle of one frame, in up to GROUP channels. */
typedef struct {
    ptrdiff_t frame, row, column, channel;
    int rows, columns, channels;
} Box;

/* One value of the input. */
typedef struct {
    ptrdiff_t row, column, channel;
} Spot;

/* Every group is full if the image allows it, so the last may overlap the one before. */
static inline Box vf_with_group(Box box, ptrdiff_t group, ptrdiff_t channels)
{
    box.channels = channels < GROUP ? (int)channels : GROUP;
    box.channel = group * GROUP + box.channels <= channels ? group * GROUP : channels - GROUP;
    return box;
}

/* Grown on every side, as far as `bounds` reaches. */
static inline Box vf_grown(Box box, int reach, Box bounds)
{
    const ptrdiff_t bottom = smaller(box.row + box.rows + reach, bounds.row + bounds.rows);
    const ptrdiff_t right =
        smaller(box.column + box.columns + reach, bounds.column + bounds.columns);
    box.row = larger(box.row - reach, bounds.row);
    box.column = larger(box.column - reach, bounds.column);
    box.rows = (int)(bottom - box.row);
    box.columns = (int)(right - box.column);
    return box;
}

/* Less the bands of one value along its edges, such as padding. It may be left empty. */
Box vf_without_margins(const vf_image *input, Box box);

/* Cuts off the top of `rest` down to the first wide gap between its flags, which are uint8. `band`
 * gets the bounds of those above the gap. Returns false if there are none. */
bool vf_take_flagged_band(const vf_image *flags, Box *rest, Box *band);

/* One channel of a row, both counted within the box. */
static inline Run vf_row_of(const vf_image *image, Box box, int row, int channel)
{
    Run run = vf_run_at(image, box.frame, box.row + row, box.column);
    run.data += (box.channel + channel) * run.channel_stride;
    return run;
}

static inline void vf_read_samples(double *samples, Run run, int count)
{
    vf_copy_pixels(vf_run_of_doubles(samples, 1), run, count, 1);
}

static inline float vf_sensitivity_of(const vf_denoise_settings *settings)
{
    const double most = 64, given = settings->sensitivity == 0 ? 1 : settings->sensitivity;
    return (float)(given > most ? most : given < 1 / most ? 1 / most : given);
}

#endif
