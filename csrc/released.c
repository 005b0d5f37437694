/* The calls that vecfilt.h has from before the learned detector. They check what they always did,
 * and hand on to the survey and the driver. */
#include <math.h>
#include <stdlib.h>

#include "api/clean_options.h"
#include "core/scratch.h"
#include "denoise/impulses/impulses.h"
#include "denoise/tiles/view.h"
#include "survey/sample.h"

static const vf_mosaic NO_MOSAIC = {1, 1, {{0}}};

static bool can_denoise(const vf_denoise_settings *settings, const vf_image *input)
{
    const double range = settings->white - settings->black;
    return vf_backend_is_usable(settings->backend) && isnormal(range / 256) && range > 0 &&
           settings->sensitivity >= 0 && input->shape[VF_CHANNELS] >= 1 &&
           input->shape[VF_CHANNELS] <= VF_MAX_CHANNELS;
}

static bool is_valid_sensor(const vf_sensor *sensor)
{
    bool is_valid = isfinite(sensor->offset) && isnormal(sensor->unit) && sensor->unit > 0 &&
                    sensor->knots >= 1 && sensor->knots <= VF_SENSOR_KNOTS;
    for (int knot = 0; is_valid && knot < sensor->knots; knot++)
        is_valid =
            sensor->sigma[knot] > 0 && (knot == 0 || sensor->level[knot] > sensor->level[knot - 1]);
    return is_valid;
}

/* The survey is of the input's whole first frame, so that every region gets the same one. */
static vf_status survey_and_clean(vf_denoise_settings settings, const vf_mosaic *mosaic,
                                  const vf_noise *noise, const vf_image *defects, const vf_job *job,
                                  vf_results *results)
{
    for (int axis = VF_FRAMES; axis <= VF_COLUMNS; axis++)
        if (job->region.start[axis] >= job->region.stop[axis])
            return VF_OK;
    const size_t groups = (size_t)(job->input.shape[VF_CHANNELS] + GROUP - 1) / GROUP;
    vf_survey *surveys = vf_new_scratch(groups * sizeof *surveys, false);
    if (!surveys)
        return VF_NO_MEMORY;
    const vf_denoise_settings unscaled = {.backend = settings.backend};
    const vf_survey_plan plan = {mosaic, .depth = defects ? VF_SURVEY_LEVELS : VF_SURVEY_ALL};
    vf_job whole = *job;
    whole.region.start[VF_FRAMES] = 0;
    vf_status status = vf_survey_image(&unscaled, &plan, &whole, surveys);
    for (size_t group = 0; status == VF_OK && noise && group < groups; group++) {
        vf_survey *survey = surveys + group;
        survey->black = settings.black;
        survey->white = settings.white;
        survey->impulses = noise[group];
        const float rate = vf_rate_of(noise + group);
        survey->impulse_rate = rate >= LEAST_RATE || noise[group].jpeg_step > 0 ? rate : 0;
    }
    if (status == VF_OK)
        status = vf_clean_region(&settings, surveys, (vf_place){0, 0}, defects, NULL, job, results);
    vf_free_scratch(surveys);
    return status;
}

vf_status vf_learn_noise(const vf_denoise_settings *settings, const vf_job *job, vf_noise *noise)
{
    const ptrdiff_t *shape = job->input.shape;
    if (!can_denoise(settings, &job->input) || shape[VF_ROWS] < 1 || shape[VF_COLUMNS] < 1 ||
        shape[VF_ROWS] > VF_DENOISE_PATCH || shape[VF_COLUMNS] > VF_DENOISE_PATCH)
        return VF_INVALID;
    Tile *tile = vf_new_tile();
    StopCheck stop_check = {.job = job};
    Box patch = {.rows = (int)shape[VF_ROWS], .columns = (int)shape[VF_COLUMNS]};
    const Sample sample = {settings, &job->input, &patch, shape[VF_FRAMES], .is_stack = true};
    for (ptrdiff_t group = 0; tile && group * GROUP < shape[VF_CHANNELS]; group++) {
        patch = vf_with_group(patch, group, shape[VF_CHANNELS]);
        vf_learn_impulses(&sample, &stop_check, tile, noise + group);
    }
    const vf_status status = !tile ? VF_NO_MEMORY : stop_check.stopped ? VF_INTERRUPTED : VF_OK;
    vf_free_scratch(tile);
    return status;
}

vf_status vf_denoise(const vf_denoise_settings *settings, const vf_noise *noise,
                     const vf_image *defects, const vf_job *job, const vf_image *output,
                     const vf_image *replaced)
{
    if (settings->only_spread)
        noise = NULL;
    if (!can_denoise(settings, &job->input) || (!noise == !defects && !settings->only_spread))
        return VF_INVALID;
    vf_results results = {output, replaced, NULL, 0};
    vf_start_results(job, &results);
    return survey_and_clean(*settings, &NO_MOSAIC, noise, defects, job, &results);
}

vf_status vf_repair_sensor(const vf_denoise_settings *settings, const vf_mosaic *mosaic,
                           const vf_sensor *sensors, const vf_image *defects, const vf_job *job,
                           const vf_image *output, const vf_image *replaced)
{
    bool is_valid = vf_backend_is_usable(settings->backend) && vf_is_valid_mosaic(mosaic) &&
                    job->input.shape[VF_CHANNELS] >= 1;
    for (ptrdiff_t channel = 0; channel < job->input.shape[VF_CHANNELS]; channel++)
        is_valid &= is_valid_sensor(sensors + channel);
    if (!is_valid)
        return VF_INVALID;
    vf_denoise_settings own = *settings;
    const double strictness = sensors->strictness;
    own.sensitivity = strictness > 0 ? 1 / (strictness * strictness) : 1;
    return survey_and_clean(own, mosaic, NULL, defects, job,
                            &(vf_results){output, replaced, NULL, 0});
}

/* The rest is vf_find_medians. denoise itself has a quicker background. */
enum { WINDOW = 25, FARTHEST = 2 * VF_MOSAIC_SIDE };

typedef struct {
    int squared_length, offset;
} Step;

/* Nearest first, and each step beside its opposite. */
static int compare_steps(const void *first, const void *second)
{
    const Step *a = first, *b = second;
    const int by_length = a->squared_length - b->squared_length;
    const int by_line = abs(a->offset) - abs(b->offset);
    return by_length ? by_length : by_line ? by_line : a->offset - b->offset;
}

/* The pixel itself, and then pairs. A spectrum has four on each side, counted three times over. */
static void choose_window(const View *view, int place, int window[WINDOW])
{
    const int reach = 2 * (int)larger(view->mosaic.rows, view->mosaic.columns);
    Step alike[(2 * FARTHEST + 1) * (2 * FARTHEST + 1)];
    size_t count = 0;
    for (int y = -reach; y <= reach; y++)
        for (int x = -reach; x <= reach; x++)
            if (!is_mosaic(view) || view->colour[place + y * PITCH + x] == view->colour[place])
                alike[count++] = (Step){y * y + x * x, y * PITCH + x};
    qsort(alike, count, sizeof *alike, compare_steps);
    const int along = view->box.rows == 1 ? 1 : PITCH;
    for (int i = 0; i < WINDOW; i++)
        window[i] = i && is_spectrum(view) && !is_mosaic(view)
                        ? (i % 2 ? -along : along) * ((i - 1) / 2 % 4 + 1)
                        : alike[i].offset;
}

/* A missing pixel takes its opposite out with it, so that a slope does not shift the median. */
static float median_at(const Channel *channel, int place, const int window[WINDOW])
{
    double values[WINDOW] = {channel->value[place]};
    int count = 1;
    for (int i = 1; i < WINDOW; i += 2)
        if ((channel->mark[place + window[i]] | channel->mark[place + window[i + 1]]) == GOOD) {
            values[count++] = channel->value[place + window[i]];
            values[count++] = channel->value[place + window[i + 1]];
        }
    return isnan(values[0]) ? NAN : (float)vf_quantile(values, count, 0.5);
}

vf_status vf_find_medians(const vf_mosaic *mosaic, vf_backend backend, const vf_image *patches,
                          float *medians)
{
    const ptrdiff_t rows = patches->shape[VF_ROWS], columns = patches->shape[VF_COLUMNS];
    if (!vf_backend_is_usable(backend) || !vf_is_valid_mosaic(mosaic) || rows < 1 || columns < 1 ||
        rows > VF_DENOISE_TILE || columns > VF_DENOISE_TILE || patches->shape[VF_CHANNELS] != 1)
        return VF_INVALID;
    View *view = vf_new_scratch(sizeof *view, false);
    if (!view)
        return VF_NO_MEMORY;
    const vf_survey as_it_is = {*mosaic, .levels = {{.step = 1}}};
    Box box = {.rows = (int)rows, .columns = (int)columns, .channels = 1};
    for (; box.frame < patches->shape[VF_FRAMES]; box.frame++, medians += rows * columns) {
        vf_load_view(view, &as_it_is, patches, box, (vf_place){0, 0});
        for (int site = 0; site < mosaic->rows * mosaic->columns; site++) {
            const int top = site / mosaic->columns, left = site % mosaic->columns;
            int window[WINDOW];
            choose_window(view, place_of(top, left), window);
            for (int y = top; y < rows; y += mosaic->rows)
                for (int x = left; x < columns; x += mosaic->columns)
                    medians[y * columns + x] = median_at(view->channel, place_of(y, x), window);
        }
    }
    vf_free_scratch(view);
    return VF_OK;
}
