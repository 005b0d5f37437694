#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/samples.h"
#include "harness.h"
#include "internal.h"

enum { MOST_CHANNELS = 4, MOST_SPOTS = 40 };

typedef struct {
    int row, column, radius, height;
} Spot;

/* Stars, on a sky or on a texture of squares. */
typedef struct {
    vf_mosaic mosaic;
    Spot stars[MOST_SPOTS];
    int count, texture;
} Scene;

static Spot random_spot(const ptrdiff_t shape[4], int widest)
{
    Spot spot;
    spot.row = random_from(0, (int)shape[VF_ROWS] - 1);
    spot.column = random_from(0, (int)shape[VF_COLUMNS] - 1);
    spot.radius = random_from(1, widest);
    spot.height = random_from(30, 150);
    return spot;
}

static double light_of(Spot spot, int row, int column)
{
    const int y = row - spot.row, x = column - spot.column;
    const double share = 1 - (double)(y * y + x * x) / (spot.radius * spot.radius);
    return share > 0 ? spot.height * share : 0;
}

static Scene random_scene(const ptrdiff_t shape[4])
{
    Scene scene = {.mosaic = {1, 1, {{0}}}};
    if (shape[VF_CHANNELS] == 1 && ONE_IN(2)) {
        scene.mosaic.rows = random_from(1, VF_MOSAIC_SIDE);
        scene.mosaic.columns = ONE_IN(2) ? 2 : random_from(1, VF_MOSAIC_SIDE);
        for (int row = 0; row < scene.mosaic.rows; row++)
            for (int column = 0; column < scene.mosaic.columns; column++)
                scene.mosaic.colour[row][column] = (uint8_t)random_from(0, 2);
    }
    scene.texture = ONE_IN(3) ? 5 : 0;
    scene.count = random_from(0, MOST_SPOTS);
    for (int i = 0; i < scene.count; i++)
        scene.stars[i] = random_spot(shape, 2);
    return scene;
}

/* Each frame has its own drift, blots and gaps, and all have the same hot pixels. */
static Owned take_frame(const Scene *scene, vf_dtype dtype, const ptrdiff_t shape[4])
{
    Owned frame = allocate_image(dtype, shape);
    const int down = random_from(-6, 6), across = random_from(-6, 6);
    const Spot blot = random_spot(shape, 14), hit = random_spot(shape, 4);
    const bool has_gaps = vf_is_float(dtype) && ONE_IN(2);
    const double gaps[] = {NAN, INFINITY, -1e300, 1e30};
    for (int row = 0; row < shape[VF_ROWS]; row++)
        for (int column = 0; column < shape[VF_COLUMNS]; column++) {
            const int y = row + down, x = column + across, square = (y + 9) / 7 * 3 + (x + 9) / 5;
            double level = 20 + scene->texture * (square * square % 11), pixel[MOST_CHANNELS];
            level +=
                8 * scene->mosaic.colour[row % scene->mosaic.rows][column % scene->mosaic.columns];
            level += light_of(blot, row, column) + light_of(hit, row, column);
            level += (row * 131 + column * column) % 701 == 5 ? 90 : 0;
            for (int i = 0; i < scene->count; i++)
                level += light_of(scene->stars[i], y, x);
            for (int c = 0; c < shape[VF_CHANNELS]; c++) {
                pixel[c] = (level + random_from(0, 4)) * full_scale(dtype) / 256;
                if (has_gaps && ONE_IN(300))
                    pixel[c] = ANY_OF(gaps);
            }
            vf_copy_pixels(vf_run_at(&frame.image, 0, row, column),
                           vf_run_of_doubles(pixel, shape[VF_CHANNELS]), 1, shape[VF_CHANNELS]);
        }
    return frame;
}

static vf_sketch *new_sketch(const vf_image *frame, const vf_mosaic *mosaic)
{
    const vf_place period = {mosaic->rows, mosaic->columns};
    vf_sketch *sketch = malloc(vf_sketch_size(frame, period));
    require_ok(vf_sketch_frame(frame, period, sketch));
    return sketch;
}

static void clean(vf_backend backend, const Scene *scene, const vf_image *frame,
                  const vf_others *others)
{
    vf_denoise_settings settings = {.backend = backend};
    settings.polarity = ONE_IN(2) ? VF_BOTH : random_from(VF_BRIGHT, VF_DARK);
    settings.nan_policy = random_from(VF_NAN_KEEP, VF_NAN_FILL);
    vf_survey surveys[2];
    const vf_survey_plan plan = {&scene->mosaic, .depth = VF_SURVEY_ALL};
    require_ok(vf_survey_image(&settings, &plan, &(vf_job){.input = *frame}, surveys));
    const ptrdiff_t *shape = frame->shape;
    const vf_job job = {.input = *frame, .region = {.stop = {1, shape[1], shape[2]}}};
    Owned output = allocate_region(frame->dtype, &job.region, shape[VF_CHANNELS]);
    Owned chances = allocate_region(VF_FLOAT32, &job.region, shape[VF_CHANNELS]);
    vf_results results = {.output = &output.image, .chances = &chances.image};
    vf_start_results(&job, &results);
    require_ok(vf_clean_region(&settings, surveys, (vf_place){0, 0}, NULL, others, &job, &results));
    report(output);
    report(chances);
}

void run_sequence(vf_backend backend)
{
    const vf_dtype dtype = ONE_IN(2) ? VF_UINT16 : random_from(VF_UINT8, VF_FLOAT64);
    ptrdiff_t shape[4] = {1};
    shape[VF_ROWS] = ONE_IN(6) ? random_from(1, 20) : random_from(40, 100);
    shape[VF_COLUMNS] = ONE_IN(6) ? random_from(1, 20) : random_from(40, 100);
    shape[VF_CHANNELS] = ONE_IN(3) ? random_from(2, MOST_CHANNELS) : 1;
    if (ONE_IN(10)) {
        const vf_axis longer_than_a_tile = random_from(VF_ROWS, VF_COLUMNS);
        shape[longer_than_a_tile] += VF_DENOISE_TILE;
    }
    const int count = ONE_IN(8) ? VF_MOST_OTHERS : random_from(1, 4);
    const Scene scene = random_scene(shape);
    printf(" dtype %d, shape %dx%dx%d, mosaic %dx%d, bearings ", dtype, (int)shape[1],
           (int)shape[2], (int)shape[3], scene.mosaic.rows, scene.mosaic.columns);

    Owned own = take_frame(&scene, dtype, shape), frames[VF_MOST_OTHERS];
    vf_sketch *own_sketch = new_sketch(&own.image, &scene.mosaic);
    vf_motion *motions[VF_MOST_OTHERS];
    vf_others others = {.count = 0};
    for (int i = 0; i < count; i++) {
        frames[i] = take_frame(&scene, dtype, shape);
        vf_sketch *sketch = new_sketch(&frames[i].image, &scene.mosaic);
        vf_bearing bearing;
        motions[i] = malloc(vf_motion_size(own_sketch));
        require_ok(vf_align(own_sketch, sketch, motions[i], &bearing));
        printf("%d", bearing);
        if (bearing != VF_UNRELATED)
            others.other[others.count++] = (vf_other){frames[i].image, motions[i]};
        free(sketch);
    }
    clean(backend, &scene, &own.image, &others);
    for (int i = 0; i < count; i++) {
        free(frames[i].memory);
        free(motions[i]);
    }
    free(own_sketch);
    free(own.memory);
}
