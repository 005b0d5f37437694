#include <stdio.h>
#include <stdlib.h>

#include "core/samples.h"
#include "despeckle/despeckle.h"
#include "harness.h"

static const int AREAS[] = {1, 2, 3, 4, 7, 30, VF_MAX_SPECK_AREA}, CHANNELS[] = {1, 1, 1, 2, 3, 5};

/* Spreads the first few pixels over the image in blots. */
static void paint_labels(const vf_image *image, int count)
{
    ptrdiff_t columns = image->shape[VF_COLUMNS];
    for (ptrdiff_t i = count; i < image->shape[VF_ROWS] * columns; i++) {
        ptrdiff_t from = i >= columns && ONE_IN(2) ? i - columns : i - 1;
        if (ONE_IN(8))
            from = random_from(0, count - 1);
        vf_copy_pixels(vf_run_at(image, 0, i / columns, i % columns),
                       vf_run_at(image, 0, from / columns, from % columns), 1,
                       image->shape[VF_CHANNELS]);
    }
}

/* In two parts, if the image has the rows for them. */
static void settle(vf_speck_rule *rule, vf_speck_job job)
{
    const ptrdiff_t *size = &job.job.input.shape[VF_ROWS];
    ptrdiff_t cut = random_from(1, (int)size[0]);
    vf_speck_survey total, part;
    job.job.region = (vf_region){.stop = {1, cut, size[1]}};
    require_ok(vf_take_speck_survey(&job, (ptrdiff_t[]){0, 0}, size, &total));
    if (cut < size[0]) {
        job.job.region = (vf_region){{0, cut, 0}, {1, size[0], size[1]}};
        require_ok(vf_take_speck_survey(&job, (ptrdiff_t[]){cut, 0}, size, &part));
        vf_merge_speck_surveys(&total, &part);
    }
    vf_settle_speck_rule(rule, &total, !vf_is_float(job.job.input.dtype));
}

static void run_once(void)
{
    vf_dtype dtype = ONE_IN(3) ? VF_UINT8 : random_from(VF_UINT8, VF_FLOAT64);
    ptrdiff_t shape[4] = {1};
    shape[VF_ROWS] = random_from(1, 40);
    shape[VF_COLUMNS] = random_from(1, 70);
    shape[VF_CHANNELS] = ANY_OF(CHANNELS);
    vf_speck_rule rule = {.area = ANY_OF(AREAS)};
    rule.connectivity = ONE_IN(2) ? 4 : 8;
    rule.polarity = random_from(VF_BOTH, VF_DARK);
    rule.kind = random_from(VF_SPECKS_AUTO, VF_SPECKS_LABELS);
    rule.contrast = random_from(-1, 1) * full_scale(dtype) / 50;

    Owned input = allocate_image(dtype, shape);
    Owned masked = allocate_image(VF_UINT8, shape);
    paint(&input.image);
    if (ONE_IN(2))
        paint_labels(&input.image, random_from(2, 4));
    paint_mask(&masked.image, 30);
    double palette[256];
    for (int i = 0; i < 256; i++)
        palette[i] = random_from(0, 255);
    vf_speck_job job = {.job.input = input.image, .masked = ONE_IN(3) ? &masked.image : NULL};
    job.is_boolean = dtype == VF_UINT8 && ONE_IN(4);
    job.palette = dtype == VF_UINT8 && shape[VF_CHANNELS] == 1 && ONE_IN(4) ? palette : NULL;
    settle(&rule, job);
    printf(" dtype %d, area %d, kind %d:", dtype, rule.area, rule.kind);
    print_digest(&rule.contrast, sizeof rule.contrast);

    job.job.region = random_region(shape);
    Owned output = allocate_region(dtype, &job.job.region, shape[VF_CHANNELS]);
    Owned replaced = allocate_region(VF_UINT8, &job.job.region, 1);
    require_ok(vf_remove_specks(&rule, &job, &output.image, ONE_IN(2) ? &replaced.image : NULL));
    report(output);
    report(replaced);
    free(input.memory);
    free(masked.memory);
}

/* A case is quick, and there are many kinds. */
void run_despeckle(void)
{
    for (int i = 0; i < 10; i++)
        run_once();
}
