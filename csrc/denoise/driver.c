/* Cuts a job into tiles and groups of channels, and repairs each. */

#include "core/samples.h"
#include "core/scratch.h"
#include "core/stop_check.h"
#include "strategy.h"
#include "transfer.h"

typedef struct {
    const vf_denoise_settings *settings;
    const vf_noise *noise;
    const vf_job *job;
    const vf_image *defects, *output, *replaced;
    Tile *tile;
} Work;

static Box with_halo(Box box, const vf_image *image)
{
    int above = smaller(box.row, VF_DENOISE_HALO), left = smaller(box.column, VF_DENOISE_HALO);
    box.row -= above;
    box.column -= left;
    box.rows = smaller(image->shape[VF_ROWS] - box.row, above + box.rows + VF_DENOISE_HALO);
    box.columns =
        smaller(image->shape[VF_COLUMNS] - box.column, left + box.columns + VF_DENOISE_HALO);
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
    box.channels = smaller(input->shape[VF_CHANNELS] - box.channel, GROUP);
    vf_image output = seen_from(*work->output, &work->job->region, box), replaced;
    if (work->replaced)
        replaced = seen_from(*work->replaced, &work->job->region, box);
    box.row -= read.row;
    box.column -= read.column;
    box.channel -= read.channel;
    vf_store_repairs(work->tile, work->settings, box, &output, work->replaced ? &replaced : NULL);
}

static bool repair_box(const Work *work, Box box, StopCheck *stop_check)
{
    const vf_image *input = &work->job->input;
    ptrdiff_t channels = input->shape[VF_CHANNELS];
    vf_image output = seen_from(*work->output, &work->job->region, box);
    for (int row = 0; row < box.rows; row++)
        vf_copy_pixels(vf_run_at(&output, 0, row, 0),
                       vf_run_at(input, box.frame, box.row + row, box.column), box.columns,
                       channels);
    for (ptrdiff_t group = 0; group * GROUP < channels; group++) {
        if (vf_should_stop(stop_check, sizeof(Tile)))
            return false;
        repair_group(work, box, group);
    }
    return true;
}

static bool repair_region(const Work *work)
{
    const ptrdiff_t *start = work->job->region.start, *stop = work->job->region.stop;
    StopCheck stop_check = {.job = work->job};
    Box box = {0};
    for (box.frame = start[VF_FRAMES]; box.frame < stop[VF_FRAMES]; box.frame++)
        for (box.row = start[VF_ROWS]; box.row < stop[VF_ROWS]; box.row += VF_DENOISE_TILE)
            for (box.column = start[VF_COLUMNS]; box.column < stop[VF_COLUMNS];
                 box.column += VF_DENOISE_TILE) {
                box.rows = smaller(stop[VF_ROWS] - box.row, VF_DENOISE_TILE);
                box.columns = smaller(stop[VF_COLUMNS] - box.column, VF_DENOISE_TILE);
                if (!repair_box(work, box, &stop_check))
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
    Work work = {
        settings, noise, job, defects, output, replaced, vf_new_scratch(sizeof(Tile), false)};
    if (!work.tile)
        return VF_NO_MEMORY;
    bool finished = repair_region(&work);
    vf_free_scratch(work.tile);
    return finished ? VF_OK : VF_INTERRUPTED;
}
