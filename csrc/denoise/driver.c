/* Cuts a job into tiles and groups of channels, and repairs each. */

#include "core/samples.h"
#include "core/scratch.h"
#include "core/stop_check.h"
#include "density.h"
#include "holes.h"
#include "jpeg.h"
#include "learning.h"
#include "strategy.h"
#include "transfer.h"

typedef struct {
    const vf_denoise_settings *settings;
    const vf_noise *noise;
    const vf_job *job;
    const vf_image *defects, *output, *replaced;
    StopCheck *stop_check;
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

/* Returns false if it gave up in doubt of the model. */
static bool repair_picture(const Work *work, Box box, const vf_noise *noise, bool doubts_model)
{
    const vf_denoise_settings *settings = work->settings;
    Tile *tile = work->tile;
    Strategy strategy = vf_choose_strategy(noise, box.channels);
    strategy.doubts_model = doubts_model;
    vf_load_tile(tile, settings, noise, &work->job->input, work->defects, box);
    if (noise)
        strategy.sensitivity = vf_sensitivity_of(settings);
    if (!work->defects && ON_BACKEND(settings->backend, vf_find_blemishes)(
                              tile, noise ? strategy.rate : 0, vf_sensitivity_of(settings)))
        vf_open_holes(tile);
    tile->suspects.count = 0;
    return (!noise && !tile->has_holes) ||
           ON_BACKEND(settings->backend, vf_repair_tile)(tile, &strategy);
}

/* Learns from the part of the tile that is noisier than the image's model says. */
static vf_noise learn_denser_part(const Work *work, Box box, const vf_noise *noise)
{
    Box patches[MOST_DENSE_PATCHES];
    const int count = vf_take_densest_patches(work->tile, noise, box, patches);
    const Sample sample = {work->settings, &work->job->input, patches, count, .is_stack = false};
    vf_noise local = {0};
    vf_learn_from(&sample, work->stop_check, work->tile, &local);
    return vf_merge_noise(noise, &local);
}

static void repair_jpeg(const Work *work, Box box, const vf_noise *noise)
{
    const vf_backend backend = work->settings->backend;
    Strategy strategy = vf_choose_strategy(noise, 1);
    strategy.sensitivity = vf_sensitivity_of(work->settings);
    vf_load_tile(work->tile, work->settings, noise, &work->job->input, NULL, box);
    vf_split_off_luma(work->tile, noise);
    ON_BACKEND(backend, vf_repair_tile)(work->tile, &strategy);
    ON_BACKEND(backend, vf_smooth_ringing)(work->tile, box.channels, noise->jpeg_step,
                                           strategy.sensitivity);
}

static void repair_group(const Work *work, Box box, ptrdiff_t group)
{
    const vf_image *input = &work->job->input;
    Box read = with_halo(vf_with_group(box, group, input->shape[VF_CHANNELS]), input);
    const vf_noise *noise = work->noise ? work->noise + group : NULL;
    if (noise && noise->jpeg_step > 0 && vf_may_be_jpeg(read)) {
        repair_jpeg(work, read, noise);
    } else if (!repair_picture(work, read, noise, noise != NULL)) {
        const vf_noise local = learn_denser_part(work, read, noise);
        repair_picture(work, read, &local, false);
    }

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

static bool repair_box(const Work *work, Box box)
{
    const vf_image *input = &work->job->input;
    ptrdiff_t channels = input->shape[VF_CHANNELS];
    vf_image output = seen_from(*work->output, &work->job->region, box);
    for (int row = 0; row < box.rows; row++)
        vf_copy_pixels(vf_run_at(&output, 0, row, 0),
                       vf_run_at(input, box.frame, box.row + row, box.column), box.columns,
                       channels);
    for (ptrdiff_t group = 0; group * GROUP < channels; group++) {
        if (vf_should_stop(work->stop_check, sizeof(Tile)))
            return false;
        repair_group(work, box, group);
    }
    return true;
}

static bool repair_region(const Work *work)
{
    const ptrdiff_t *start = work->job->region.start, *stop = work->job->region.stop;
    Box box = {0};
    for (box.frame = start[VF_FRAMES]; box.frame < stop[VF_FRAMES]; box.frame++)
        for (box.row = start[VF_ROWS]; box.row < stop[VF_ROWS]; box.row += VF_DENOISE_TILE)
            for (box.column = start[VF_COLUMNS]; box.column < stop[VF_COLUMNS];
                 box.column += VF_DENOISE_TILE) {
                box.rows = smaller(stop[VF_ROWS] - box.row, VF_DENOISE_TILE);
                box.columns = smaller(stop[VF_COLUMNS] - box.column, VF_DENOISE_TILE);
                if (!repair_box(work, box))
                    return false;
            }
    return true;
}

vf_status vf_denoise(const vf_denoise_settings *settings, const vf_noise *noise,
                     const vf_image *defects, const vf_job *job, const vf_image *output,
                     const vf_image *replaced)
{
    if (settings->only_spread)
        noise = NULL;
    if (!vf_can_denoise(settings, &job->input) || (!noise == !defects && !settings->only_spread))
        return VF_INVALID;
    StopCheck stop_check = {.job = job};
    Work work = {settings, noise,    job,         defects,
                 output,   replaced, &stop_check, vf_new_scratch(sizeof(Tile), false)};
    if (!work.tile)
        return VF_NO_MEMORY;
    bool finished = repair_region(&work) && !stop_check.stopped;
    vf_free_scratch(work.tile);
    return finished ? VF_OK : VF_INTERRUPTED;
}
