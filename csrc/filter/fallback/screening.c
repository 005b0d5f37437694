#include "screening.h"

#include "core/scratch.h"

enum { BATCH = 84, BATCH_COLUMNS = 3 * BATCH }; /* windows side by side, as one block holds them */

struct Screening {
    const BorderedImage *input;
    const Screen *screen;
    Strip *strip;
    Doubts doubts;
    double windows[3][BATCH_COLUMNS][3], results[BATCH_COLUMNS][3]; /* room for any dtype */
    BorderedImage batch;
    Blocks exact;
};

Screening *vf_create_screening(const Task *task, const BorderedImage *input, StopCheck *stop_check)
{
    Screening *screening = vf_new_scratch(sizeof *screening, true);
    if (!screening)
        return NULL;
    screening->input = input;
    screening->batch.image =
        vf_dense_image(screening->windows, input->image.dtype, 1, 3, BATCH_COLUMNS, 3);
    screening->exact = (Blocks){.task = task, .input = &screening->batch, .stop_check = stop_check};
    screening->screen = BUILD_FOR(task->backend, vf_screen);
    if ((screening->strip = screening->screen->create()))
        return screening;
    vf_destroy_screening(screening);
    return NULL;
}

void vf_destroy_screening(Screening *screening)
{
    if (!screening)
        return;
    vf_free_scratch(screening->strip);
    vf_release_blocks(&screening->exact);
    vf_free_scratch(screening);
}

static vf_status settle(Screening *screening, Tile tile, vf_image output, const Place *places,
                        ptrdiff_t count)
{
    const vf_image *batch = &screening->batch.image;
    for (ptrdiff_t i = 0; i < count; i++)
        for (int y = 0; y < 3; y++)
            vf_read_line(vf_run_at(batch, 0, y, 3 * i), screening->input, tile.frame,
                         tile.row + places[i].row + y - 1, tile.column + places[i].column - 1, 3);
    vf_image results = vf_dense_image(screening->results, batch->dtype, 1, 1, BATCH_COLUMNS, 3);
    Tile middle_row = {.row = 1, .rows = 1, .columns = BATCH_COLUMNS};
    vf_status status = vf_filter_in_blocks(&screening->exact, middle_row, results);
    for (ptrdiff_t i = 0; i < count; i++)
        vf_copy_pixels(vf_run_at(&output, 0, places[i].row, places[i].column),
                       vf_run_at(&results, 0, 0, 3 * i + 1), 1, 3);
    return status;
}

vf_status vf_screen_tile(Screening *screening, Tile tile, vf_image output, ptrdiff_t *rows)
{
    Doubts *doubts = &screening->doubts;
    *rows = screening->screen->filter(screening->strip, screening->input, tile, &output, doubts);
    vf_status status = VF_OK;
    for (ptrdiff_t first = 0; status == VF_OK && first < doubts->count; first += BATCH)
        status = settle(screening, tile, output, doubts->places + first,
                        smaller(BATCH, doubts->count - first));
    bool stops = vf_should_stop(screening->exact.stop_check, *rows * tile.columns * 27);
    return status == VF_OK && stops ? VF_INTERRUPTED : status;
}
