#define VF_DEPRECATED

#include <stdio.h>
#include <stdlib.h>

#include "harness.h"

enum { MOST_GROUPS = 2 };

static const int CHANNELS[] = {1, 2, 3, 3, 3, 4, MOST_GROUPS * VF_DENOISE_GROUP};

static void learn(const vf_denoise_settings *settings, const vf_image *image, vf_noise *noise)
{
    ptrdiff_t shape[4] = {random_from(1, 2), VF_DENOISE_PATCH, VF_DENOISE_PATCH,
                          image->shape[VF_CHANNELS]};
    for (int axis = VF_ROWS; axis <= VF_COLUMNS; axis++)
        if (image->shape[axis] < shape[axis])
            shape[axis] = image->shape[axis];
    Owned patches = allocate_image(image->dtype, shape);
    paint(&patches.image);
    require_ok(vf_learn_noise(settings, &(vf_job){.input = patches.image}, noise));
    free(patches.memory);
}

void run_denoise(vf_backend backend)
{
    vf_dtype dtype = ONE_IN(2) ? VF_UINT8 : random_from(VF_UINT8, VF_FLOAT64);
    ptrdiff_t shape[4] = {1};
    shape[VF_ROWS] = random_from(1, 24);
    shape[VF_COLUMNS] = random_from(1, 70);
    shape[VF_CHANNELS] = ANY_OF(CHANNELS);
    if (ONE_IN(10)) {
        vf_axis longer_than_a_tile = random_from(VF_ROWS, VF_COLUMNS);
        shape[longer_than_a_tile] += VF_DENOISE_TILE;
    }
    vf_denoise_settings settings = {.white = full_scale(dtype), .backend = backend};
    settings.polarity = ONE_IN(2) ? VF_BOTH : random_from(VF_BRIGHT, VF_DARK);
    settings.nan_policy = random_from(VF_NAN_KEEP, VF_NAN_FILL);
    settings.sensitivity = ONE_IN(2) ? 0 : random_from(1, 16) / 4.0;
    settings.only_spread = ONE_IN(8);
    bool knows_defects = ONE_IN(4);
    printf(" dtype %d, shape %dx%dx%d, polarity %d, defects %d:", dtype, (int)shape[1],
           (int)shape[2], (int)shape[3], settings.polarity, knows_defects);

    Owned input = allocate_image(dtype, shape);
    Owned defects = allocate_image(VF_UINT8, shape);
    paint(&input.image);
    vf_noise noise[MOST_GROUPS] = {0};
    if (knows_defects)
        paint_mask(&defects.image, random_from(2, 20));
    else
        learn(&settings, &input.image, noise);
    print_digest(noise, sizeof noise);

    vf_job job = {.input = input.image, .region = random_region(shape)};
    Owned output = allocate_region(dtype, &job.region, shape[VF_CHANNELS]);
    Owned replaced = allocate_region(VF_UINT8, &job.region, shape[VF_CHANNELS]);
    require_ok(vf_denoise(&settings, knows_defects ? NULL : noise,
                          knows_defects ? &defects.image : NULL, &job, &output.image,
                          ONE_IN(2) ? &replaced.image : NULL));
    report(output);
    report(replaced);
    free(input.memory);
    free(defects.memory);
}
