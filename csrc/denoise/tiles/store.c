#include "store.h"

#include <math.h>
#include <string.h>

static char *address_of(const Store *store, const vf_image *image, Spot spot)
{
    const ptrdiff_t *start = store->job->region.start;
    return vf_pixel_at(image, store->part.frame - start[VF_FRAMES], spot.row - start[VF_ROWS],
                       spot.column - start[VF_COLUMNS]) +
           spot.channel * image->strides[VF_CHANNELS];
}

static bool has_polarity(const vf_denoise_settings *settings, bool is_too_bright)
{
    return settings->polarity != (is_too_bright ? VF_DARK : VF_BRIGHT);
}

static bool is_wanted(const vf_denoise_settings *settings, double before, double after)
{
    if (!isfinite(after))
        return false;
    if (!isfinite(before))
        return settings->nan_policy == VF_NAN_FILL;
    return after != before && has_polarity(settings, after < before);
}

static void copy_sample(char *target, const char *source, int size)
{
    if (size == 1)
        *target = *source;
    else
        memcpy(target, source, (size_t)size);
}

void vf_flush(Store *store)
{
    const vf_image *output = store->results->output;
    const int size = vf_sample_size(output->dtype), count = store->count;
    double before[STORE_ROOM], after[STORE_ROOM], room[STORE_ROOM];
    const Run packed = {(char *)room, output->dtype, output->byte_swapped, size, size};
    for (int i = 0; i < count; i++)
        copy_sample(packed.data + i * size, store->target[i], size);
    vf_read_samples(before, packed, count);
    vf_copy_pixels(packed, vf_run_of_doubles(store->value, 1), count, 1);
    vf_read_samples(after, packed, count);
    for (int i = 0; i < count; i++)
        if (is_wanted(store->settings, before[i], after[i])) {
            copy_sample(store->target[i], packed.data + i * size, size);
            if (store->flag[i])
                *store->flag[i] = true;
        }
    store->count = 0;
}

void vf_store_value(Store *store, Spot spot, double value)
{
    const vf_results *results = store->results;
    if (!vf_is_stored(store, spot) || (store->is_settled && store->is_settled(store->judge, spot)))
        return;
    store->target[store->count] = address_of(store, results->output, spot);
    store->flag[store->count] =
        results->replaced ? address_of(store, results->replaced, spot) : NULL;
    store->value[store->count] = value;
    if (++store->count == STORE_ROOM)
        vf_flush(store);
}

void vf_store_sample(Store *store, Spot spot, Spot source)
{
    const Box from = {store->part.frame, source.row, source.column, source.channel, 1, 1, 1};
    double sample;
    vf_read_samples(&sample, vf_row_of(&store->job->input, from, 0, 0), 1);
    vf_store_value(store, spot, sample);
}

void vf_store_chance(const Store *store, Spot spot, float chance, bool is_too_bright)
{
    const vf_image *chances = store->results->chances;
    if (chances && vf_is_stored(store, spot) && has_polarity(store->settings, is_too_bright))
        memcpy(address_of(store, chances, spot), &chance, sizeof chance);
}

static void clear_row(const vf_image *image, ptrdiff_t frame, ptrdiff_t row)
{
    const ptrdiff_t size = vf_sample_size(image->dtype), channels = image->shape[VF_CHANNELS];
    const Run run = vf_run_at(image, frame, row, 0);
    if (run.pixel_stride == channels * size && (channels == 1 || run.channel_stride == size)) {
        memset(run.data, 0, (size_t)(image->shape[VF_COLUMNS] * run.pixel_stride));
        return;
    }
    for (ptrdiff_t column = 0; column < image->shape[VF_COLUMNS]; column++)
        for (ptrdiff_t c = 0; c < channels; c++)
            memset(vf_run_after(run, column).data + c * run.channel_stride, 0, (size_t)size);
}

void vf_start_results(const vf_job *job, const vf_results *results)
{
    const ptrdiff_t *start = job->region.start, *stop = job->region.stop;
    const ptrdiff_t columns = stop[VF_COLUMNS] - start[VF_COLUMNS];
    for (ptrdiff_t frame = 0; frame < stop[VF_FRAMES] - start[VF_FRAMES]; frame++)
        for (ptrdiff_t row = 0; row < stop[VF_ROWS] - start[VF_ROWS] && columns > 0; row++) {
            vf_copy_pixels(vf_run_at(results->output, frame, row, 0),
                           vf_run_at(&job->input, start[VF_FRAMES] + frame, start[VF_ROWS] + row,
                                     start[VF_COLUMNS]),
                           columns, job->input.shape[VF_CHANNELS]);
            if (results->replaced)
                clear_row(results->replaced, frame, row);
            if (results->chances)
                clear_row(results->chances, frame, row);
        }
}
