/* The driver: for each tile of a surveyed image, detect, consult any other frames, and repair. */
#include "core/scratch.h"
#include "detect/detect.h"
#include "impulses/impulses.h"
#include "repair/repair.h"
#include "sequence/sequence.h"

/* Damage is sought so far beyond a tile, so that no repair is made from it. [pixels] */
enum { RIM = 3 };
/* What lies farther beyond a tile hardly sways the model of impulses. [pixels] */
enum { MODEL_HALO = 8 };

/* Impulses in a part of the image are sought from the sum of these. [share of values that are lone
 * outliers; factor on the share of defects in the whole image] */
static const float CROWDED_SHARE = 0.02f, CROWDED_FACTOR = 1.5f;

typedef struct {
    const vf_denoise_settings *settings;
    const vf_job *job;
    const vf_image *defects;
    vf_place origin;
    Detector *detector;
    Sequence *sequence; /* only with other frames */
    Tile *tile;         /* only once there are dense impulses */
    StopCheck stop_check;
    Store store;
} Work;

/* Whether lone outliers crowd some square of the view far more than defects do the image. */
static bool is_crowded(const Detector *detector, const vf_survey *survey)
{
    return !is_mosaic(&detector->view) &&
           detector->crowding > CROWDED_SHARE + CROWDED_FACTOR * survey->pixel_share;
}

/* The model of impulses judges lone pixels and pairs better, so they lose their marks. Among
 * labels, anything larger is a stroke. */
static void keep_only_blemishes(Channel *channel)
{
    for (int i = 0; i < channel->damaged_count; i++) {
        uint8_t *mark = channel->mark + channel->damaged[i];
        int company = -1;
        for (int k = 0; k < 9; k++)
            company += mark[(k / 3 - 1) * PITCH + k % 3 - 1] == DAMAGED;
        const bool is_line =
            mark[2] == DAMAGED || mark[-2] == DAMAGED || mark[2 * PITCH] == DAMAGED;
        const bool is_blemish = company >= 2 || (company && is_line);
        *mark = is_blemish && !has_labels(&channel->levels) ? DAMAGED : GOOD;
    }
}

/* The damage that is marked in `view`, if there is one, becomes holes in the model's eyes. */
static bool clear_impulses(Work *work, const vf_survey *survey, View *view, Box box)
{
    /* A margin would make its shade seem common, and so no impulse. */
    const Box picture = vf_without_margins(&work->job->input, box);
    box = smaller(picture.rows, picture.columns) < VF_DENOISE_PATCH / 2 ? box : picture;
    vf_denoise_settings settings = *work->settings;
    settings.black = survey->black;
    settings.white = survey->white;
    Holes holes = {.stride = PITCH};
    for (int c = 0; view && survey->impulse_rate > 0 && c < box.channels; c++)
        keep_only_blemishes(view->channel + c);
    for (int c = 0; view && c < box.channels; c++)
        holes.flags[c] = view->channel[c].mark + place_of((int)(box.row - view->box.row),
                                                          (int)(box.column - view->box.column));
    work->store.judge = work->sequence;
    work->store.is_settled = view && work->sequence ? vf_is_settled : NULL;
    const bool has_cleared = vf_clear_impulses(
        work->tile, &settings, survey->impulse_rate > 0 ? &survey->impulses : NULL,
        &work->job->input, box, &holes, &work->stop_check, &work->store);
    work->store.is_settled = NULL;
    return has_cleared;
}

/* `seen` is the tile with its halo. Returns false for want of memory. */
static bool clean_tile(Work *work, const vf_survey *survey, Box tile, Box seen)
{
    View *view = &work->detector->view;
    const bool is_blinded = vf_is_blinded(survey);
    if (!is_blinded) {
        vf_load_view(view, survey, &work->job->input, seen, work->origin);
        if (work->defects)
            vf_mark_defects(view, work->defects);
        else
            vf_detect(work->detector, survey, vf_grown(tile, RIM, seen), &work->store);
        if (work->sequence)
            vf_consult_others(work->sequence, tile, &work->store);
    }
    if (!work->defects && (survey->impulse_rate > 0 || is_crowded(work->detector, survey))) {
        if (!work->tile && !(work->tile = vf_new_tile()))
            return false;
        if (clear_impulses(work, survey, is_blinded ? NULL : view,
                           vf_grown(tile, MODEL_HALO, seen)))
            return true;
    }
    if (!work->defects)
        vf_distrust_rims(work->detector);
    vf_repair(view, work->defects != NULL, &work->store);
    return true;
}

static vf_status clean_groups(Work *work, const vf_survey *surveys, Box tile)
{
    const ptrdiff_t *shape = work->job->input.shape;
    /* A box counts in ints, so the image's bounds are cut down to those that matter. */
    const Box bounds = {
        .row = larger(tile.row - SIGHT, 0),
        .column = larger(tile.column - SIGHT, 0),
        .rows = (int)smaller(shape[VF_ROWS] - larger(tile.row - SIGHT, 0), EXTENT),
        .columns = (int)smaller(shape[VF_COLUMNS] - larger(tile.column - SIGHT, 0), EXTENT)};
    for (ptrdiff_t group = 0; group * GROUP < shape[VF_CHANNELS]; group++) {
        if (vf_should_stop(&work->stop_check, sizeof(Channel)))
            return VF_INTERRUPTED;
        work->store.part = tile;
        work->store.part.channel = group * GROUP;
        work->store.part.channels = (int)smaller(shape[VF_CHANNELS] - group * GROUP, GROUP);
        tile = vf_with_group(tile, group, shape[VF_CHANNELS]);
        if (!clean_tile(work, surveys + group, tile, vf_grown(tile, SIGHT, bounds)))
            return VF_NO_MEMORY;
        vf_flush(&work->store);
    }
    return work->stop_check.stopped ? VF_INTERRUPTED : VF_OK;
}

/* Cleans just the bands of rows that hold known defects, each as wide as they lie apart. */
static vf_status clean_defects(Work *work, const vf_survey *surveys, Box tile)
{
    vf_status status = VF_OK;
    Box band;
    while (status == VF_OK && vf_take_flagged_band(work->defects, &tile, &band))
        status = clean_groups(work, surveys, band);
    return status;
}

static vf_status clean_tiles(Work *work, const vf_survey *surveys)
{
    const ptrdiff_t *start = work->job->region.start, *stop = work->job->region.stop;
    Box tile = {0};
    for (tile.frame = start[VF_FRAMES]; tile.frame < stop[VF_FRAMES]; tile.frame++)
        for (tile.row = start[VF_ROWS]; tile.row < stop[VF_ROWS]; tile.row += VF_DENOISE_TILE)
            for (tile.column = start[VF_COLUMNS]; tile.column < stop[VF_COLUMNS];
                 tile.column += VF_DENOISE_TILE) {
                tile.rows = (int)smaller(stop[VF_ROWS] - tile.row, VF_DENOISE_TILE);
                tile.columns = (int)smaller(stop[VF_COLUMNS] - tile.column, VF_DENOISE_TILE);
                const vf_status status = work->defects && work->settings->nan_policy != VF_NAN_FILL
                                             ? clean_defects(work, surveys, tile)
                                             : clean_groups(work, surveys, tile);
                if (status != VF_OK)
                    return status;
            }
    return VF_OK;
}

vf_status vf_clean_region(const vf_denoise_settings *settings, const vf_survey *surveys,
                          vf_place origin, const vf_image *defects, const vf_others *others,
                          const vf_job *job, vf_results *results)
{
    if (!vf_backend_is_usable(settings->backend))
        return VF_INVALID;
    Work work = {settings,
                 job,
                 defects,
                 origin,
                 vf_new_detector(settings->backend, &surveys->mosaic),
                 .stop_check = {.job = job},
                 .store = {settings, job, results, .count = 0}};
    const bool consults = work.detector && !defects && others && others->count;
    work.sequence = consults ? vf_new_sequence(others, &work.detector->view, origin) : NULL;
    const bool has_memory = consults ? work.sequence != NULL : work.detector != NULL;
    const vf_status status = has_memory ? clean_tiles(&work, surveys) : VF_NO_MEMORY;
    vf_free_scratch(work.sequence);
    vf_free_scratch(work.detector);
    vf_free_scratch(work.tile);
    return status;
}
