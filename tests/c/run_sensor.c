#define VF_DEPRECATED

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness.h"
#include "internal.h"

enum { MOST_CHANNELS = 2, PATCH = 12 };

static vf_mosaic random_mosaic(void)
{
    vf_mosaic mosaic = {1, 1, {{0}}};
    if (ONE_IN(2))
        return mosaic;
    mosaic.rows = random_from(1, VF_MOSAIC_SIDE);
    mosaic.columns = random_from(1, VF_MOSAIC_SIDE);
    const int colours = random_from(1, mosaic.rows * mosaic.columns);
    for (int row = 0; row < mosaic.rows; row++)
        for (int column = 0; column < mosaic.columns; column++)
            mosaic.colour[row][column] = (uint8_t)random_from(0, colours - 1);
    return mosaic;
}

static vf_sensor random_sensor(vf_dtype dtype)
{
    vf_sensor sensor = {.unit = full_scale(dtype) / 256, .shoulder = 0.3f, .largest_spot = 1024};
    sensor.knots = random_from(1, VF_SENSOR_KNOTS);
    for (int knot = 0; knot < sensor.knots; knot++) {
        sensor.level[knot] = 20 * (float)knot;
        sensor.sigma[knot] = (float)random_from(1, 4);
    }
    sensor.strictness = ONE_IN(3) ? 0.1f : 1;
    sensor.is_detailed = ONE_IN(4);
    return sensor;
}

static void find_medians(const vf_mosaic *mosaic, vf_backend backend)
{
    float medians[2 * PATCH * PATCH];
    Owned patches = allocate_image(VF_UINT16, (ptrdiff_t[]){2, PATCH, PATCH, 1});
    paint(&patches.image);
    require_ok(vf_find_medians(mosaic, backend, &patches.image, medians));
    print_digest(medians, sizeof medians);
    free(patches.memory);
}

/* What denoise and diagnose call: the survey finds all by itself, and chances are wanted. */
static void diagnose(const vf_denoise_settings *settings, const vf_job *job)
{
    vf_survey survey;
    require_ok(vf_survey_image(settings, &(vf_survey_plan){.depth = VF_SURVEY_ALL}, job, &survey));
    Owned output = allocate_region(job->input.dtype, &job->region, job->input.shape[VF_CHANNELS]);
    Owned chances = allocate_region(VF_FLOAT32, &job->region, job->input.shape[VF_CHANNELS]);
    vf_results results = {.output = &output.image, .chances = &chances.image};
    vf_start_results(job, &results);
    require_ok(vf_clean_region(settings, &survey, (vf_place){0, 0}, NULL, NULL, job, &results));
    report(output);
    report(chances);
}

void run_sensor(vf_backend backend)
{
    vf_dtype dtype = ONE_IN(2) ? VF_UINT16 : random_from(VF_UINT8, VF_FLOAT64);
    ptrdiff_t shape[4] = {1};
    shape[VF_ROWS] = ONE_IN(6) ? 1 : random_from(2, 50);
    shape[VF_COLUMNS] = random_from(1, 70);
    shape[VF_CHANNELS] = random_from(1, MOST_CHANNELS);
    if (ONE_IN(10)) {
        vf_axis longer_than_a_tile = random_from(VF_ROWS, VF_COLUMNS);
        shape[longer_than_a_tile] += 2 * VF_DENOISE_TILE + VF_SENSOR_HALO;
    }
    vf_denoise_settings settings = {.backend = backend};
    settings.polarity = ONE_IN(2) ? VF_BOTH : random_from(VF_BRIGHT, VF_DARK);
    settings.nan_policy = random_from(VF_NAN_KEEP, VF_NAN_FILL);
    const vf_mosaic mosaic = random_mosaic();
    vf_sensor sensors[MOST_CHANNELS];
    for (int channel = 0; channel < MOST_CHANNELS; channel++)
        sensors[channel] = random_sensor(dtype);
    const bool knows_defects = ONE_IN(4);
    printf(" dtype %d, shape %dx%dx%d, mosaic %dx%d, defects %d:", dtype, (int)shape[1],
           (int)shape[2], (int)shape[3], mosaic.rows, mosaic.columns, knows_defects);
    find_medians(&mosaic, backend);

    Owned input = allocate_image(dtype, shape);
    Owned defects = allocate_image(VF_UINT8, shape);
    paint(&input.image);
    paint_mask(&defects.image, random_from(1, 20));
    vf_job job = {.input = input.image, .region = random_region(shape)};
    Owned output = allocate_region(dtype, &job.region, shape[VF_CHANNELS]);
    Owned replaced = allocate_region(VF_UINT8, &job.region, shape[VF_CHANNELS]);
    memset(output.memory, 0, output.bytes);
    memset(replaced.memory, 0, replaced.bytes);
    require_ok(vf_repair_sensor(&settings, &mosaic, sensors, knows_defects ? &defects.image : NULL,
                                &job, &output.image, ONE_IN(2) ? &replaced.image : NULL));
    report(output);
    report(replaced);
    diagnose(&settings, &job);
    free(input.memory);
    free(defects.memory);
}
