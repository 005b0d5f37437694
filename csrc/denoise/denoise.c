/* Cuts a job into tiles and groups of channels, and repairs each. */
#include <stdlib.h>

#include "../samples.h"
#include "../watch.h"
#include "strategy.h"
#include "transfer.h"

typedef struct {
    const vf_denoise_settings *settings;
    const vf_noise *noise;
    const vf_job *job;
    const vf_image *defects, *output, *replaced;
    Tile *tile;
} Work;

static int at_most(ptrdiff_t value, int limit)
{
    return value < limit ? (int)value : limit;
}

static Box with_halo(Box box, const vf_image *image)
{
    int above = at_most(box.row, VF_DENOISE_HALO), left = at_most(box.column, VF_DENOISE_HALO);
    box.row -= above;
    box.column -= left;
    box.rows = at_most(image->shape[VF_ROWS] - box.row, above + box.rows + VF_DENOISE_HALO);
    box.columns =
        at_most(image->shape[VF_COLUMNS] - box.column, left + box.columns + VF_DENOISE_HALO);
    return box;
}

/* An image in the region's shape, as seen from the first value of a box of the input. */
static vf_image seen_from(vf_image image, const vf_region *region, Box box)
{
    image.data =
        vf_pixel_at(&image, box.frame - region->start[VF_FRAMES], box.row - region->start[VF_ROWS],
                    box.column - region->start[VF_COLUMNS]) +
        box.channel * image.strides[VF_CHANNELS];
    return image;
}

static void repair_group(const Work *work, Box box, ptrdiff_t group)
{
    const vf_image *input = &work->job->input;
    Box read = with_halo(vf_with_group(box, group, input->shape[VF_CHANNELS]), input);
    const vf_noise *noise = work->noise ? work->noise + group : NULL;
    Strategy strategy = vf_choose_strategy(noise, read.channels);
    vf_load_tile(work->tile, work->settings, noise, input, work->defects, read);
    vf_repair_tile(work->tile, &strategy, work->settings->backend);

    box.channel = group * GROUP;
    box.channels = at_most(input->shape[VF_CHANNELS] - box.channel, GROUP);
    vf_image output = seen_from(*work->output, &work->job->region, box), replaced;
    if (work->replaced)
        replaced = seen_from(*work->replaced, &work->job->region, box);
    box.row -= read.row;
    box.column -= read.column;
    box.channel -= read.channel;
    vf_store_repairs(work->tile, work->settings, box, &output, work->replaced ? &replaced : NULL);
}

static bool repair_box(const Work *work, Box box, Watch *watch)
{
    const vf_image *input = &work->job->input;
    ptrdiff_t channels = input->shape[VF_CHANNELS];
    vf_image output = seen_from(*work->output, &work->job->region, box);
    for (int row = 0; row < box.rows; row++)
        vf_copy_pixels(vf_run_at(&output, 0, row, 0),
                       vf_run_at(input, box.frame, box.row + row, box.column), box.columns,
                       channels);
    for (ptrdiff_t group = 0; group * GROUP < channels; group++) {
        if (vf_should_stop(watch, sizeof(Tile)))
            return false;
        repair_group(work, box, group);
    }
    return true;
}

static bool repair_region(const Work *work)
{
    const ptrdiff_t *start = work->job->region.start, *stop = work->job->region.stop;
    Watch watch = {.job = work->job};
    Box box = {0};
    for (box.frame = start[VF_FRAMES]; box.frame < stop[VF_FRAMES]; box.frame++)
        for (box.row = start[VF_ROWS]; box.row < stop[VF_ROWS]; box.row += VF_DENOISE_TILE)
            for (box.column = start[VF_COLUMNS]; box.column < stop[VF_COLUMNS];
                 box.column += VF_DENOISE_TILE) {
                box.rows = at_most(stop[VF_ROWS] - box.row, VF_DENOISE_TILE);
                box.columns = at_most(stop[VF_COLUMNS] - box.column, VF_DENOISE_TILE);
                if (!repair_box(work, box, &watch))
                    return false;
            }
    return true;
}

vf_status vf_denoise(const vf_denoise_settings *settings, const vf_noise *noise,
                     const vf_image *defects, const vf_job *job, const vf_image *output,
                     const vf_image *replaced)
{
    if (!vf_can_denoise(settings, &job->input) || !noise == !defects)
        return VF_INVALID;
    Work work = {settings, noise, job, defects, output, replaced, vf_new_tile()};
    if (!work.tile)
        return VF_NO_MEMORY;
    bool finished = repair_region(&work);
    vf_free_tile(work.tile);
    return finished ? VF_OK : VF_INTERRUPTED;
}
