#include "sample.h"

#include <math.h>

enum { BLOCK = 8 }; /* of JPEG, on whose grid all patches must lie alike */

static ptrdiff_t start_of(ptrdiff_t cell, ptrdiff_t length)
{
    return larger(smaller(cell * VF_PATCH, length - VF_PATCH), 0) / BLOCK * BLOCK;
}

int vf_place_patches(ptrdiff_t rows, ptrdiff_t columns, vf_place corners[VF_MOST_PATCHES])
{
    /* Steps of the R2 sequence, any first few points of which cover a square evenly. */
    const double down_step = 0.7548776662466927, across_step = 0.5698402909980532;
    const ptrdiff_t down = (rows - 1) / VF_PATCH + 1, across = (columns - 1) / VF_PATCH + 1;
    const ptrdiff_t wanted = smaller(down * across, VF_MOST_PATCHES);
    vf_place cells[VF_MOST_PATCHES];
    int count = 0;
    for (int step = 0; count < wanted; step++) {
        const vf_place cell = {(ptrdiff_t)(fmod(0.5 + step * down_step, 1) * (double)down),
                               (ptrdiff_t)(fmod(0.5 + step * across_step, 1) * (double)across)};
        bool is_new = true;
        for (int i = 0; i < count; i++)
            is_new &= cells[i].row != cell.row || cells[i].column != cell.column;
        if (is_new) {
            corners[count] = (vf_place){start_of(cell.row, rows), start_of(cell.column, columns)};
            cells[count++] = cell;
        }
    }
    return count;
}

/* Cuts off flat margins, and keeps to the grid. Returns false if too little is left. */
static bool trim(const vf_image *input, Box *box)
{
    Box rest = vf_without_margins(input, *box);
    const int down = (int)((box->row - rest.row) & (BLOCK - 1));
    const int across = (int)((box->column - rest.column) & (BLOCK - 1));
    rest.row += down;
    rest.rows -= down;
    rest.column += across;
    rest.columns -= across;
    const bool is_enough =
        rest.rows >= smaller(box->rows, BLOCK) && rest.columns >= smaller(box->columns, BLOCK);
    *box = rest;
    return is_enough;
}

void vf_take_patches(const vf_survey_plan *plan, const vf_job *job, ptrdiff_t group,
                     Patches *patches)
{
    const ptrdiff_t *shape = job->input.shape;
    const ptrdiff_t rows = plan->rows ? plan->rows : shape[VF_ROWS];
    const ptrdiff_t columns = plan->rows ? plan->columns : shape[VF_COLUMNS];
    vf_place corners[VF_MOST_PATCHES];
    const int count = vf_place_patches(rows, columns, corners);
    Box box = {.rows = (int)smaller(rows, VF_PATCH), .columns = (int)smaller(columns, VF_PATCH)};
    box = vf_with_group(box, group, shape[VF_CHANNELS]);
    patches->input = &job->input;
    patches->count = 0;
    for (int i = 0; i < count; i++) {
        Patch patch = {box, plan->rows ? corners[i] : (vf_place){0, 0}};
        patch.box.frame = plan->rows ? i : job->region.start[VF_FRAMES];
        patch.box.row = corners[i].row - patch.origin.row;
        patch.box.column = corners[i].column - patch.origin.column;
        if (i == 0)
            patches->patch[0] = patch; /* in case all are flat */
        if (trim(&job->input, &patch.box))
            patches->patch[patches->count++] = patch;
    }
    patches->count += !patches->count;
}

/* Quickselect, with a partition that does not branch on the values. */
double vf_quantile(double *values, int count, double share)
{
    int rank = (int)(share * (count - 1) + 0.5);
    for (;;) {
        const double pivot = values[count / 2];
        int below = 0, equal = 0;
        for (int i = 0; i < count; i++) {
            const double value = values[i];
            values[i] = values[below];
            values[below] = value;
            below += value < pivot;
            equal += value == pivot;
        }
        if (rank < below) {
            count = below;
            continue;
        }
        if (rank < below + equal)
            return pivot;
        int above = below;
        for (int i = below; i < count; i++) {
            const double value = values[i];
            values[i] = values[above];
            values[above] = value;
            above += value > pivot;
        }
        values += below;
        count = above - below;
        rank -= below + equal;
    }
}
