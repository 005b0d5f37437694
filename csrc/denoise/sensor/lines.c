/* Bad columns and rows: long runs of pixels that stand out, and have no shoulders across the run.
 */
#include <string.h>

#include "denoise/constants.h"
#include "spot.h"

enum { HALF_RUN = 16, WIDEST_LINE = 3 };

typedef struct {
    SensorTile *tile;
    Mark sign;
    int start, along, across, length;
    bool votes[SIDE];
} Line;

/* Leaves the votes that lie in some stretch with LINE_VOTES of them. */
static void keep_runs(Line *line)
{
    int before[SIDE + 1] = {0};
    for (int i = 0; i < line->length; i++)
        before[i + 1] = before[i] + line->votes[i];
    for (int middle = 0, covered = 0; middle < line->length + HALF_RUN; middle++) {
        int first = middle < HALF_RUN ? 0 : middle - HALF_RUN, stop = middle + HALF_RUN + 1;
        stop = stop < line->length ? stop : line->length;
        if (middle < line->length && before[stop] - before[first] >= LINE_VOTES)
            covered = stop;
        if (middle >= HALF_RUN)
            line->votes[first] &= first < covered;
    }
}

static bool is_sharp_across(const Line *line, int place)
{
    Spot spot;
    vf_start_spot(&spot, line->tile, place, line->sign);
    for (int way = 1; way >= -1; way -= 2)
        for (int other = place + way * line->across;
             spot.count <= WIDEST_LINE && can_join(&spot, other, spot.top / 2);
             other += way * line->across)
            add_member(&spot, other);
    const Profile sums = vf_rim_profile(&spot, line->across), profile = grounded(sums);
    const bool is_wide = spot.count > WIDEST_LINE;
    vf_release_spot(&spot);
    /* On a slope, a bad line shifts the medians beside it, so that good pixels stand out. */
    const bool is_beside_opposite = sums.outer < -sums.rim;
    if (is_wide || is_gap(sums) || is_beside_opposite)
        return false;

    float least = LINE_FLOOR_SIGMAS * spot.noise * sqrtf(profile.count);
    float shoulder = sqrtf(fmaxf(profile.inner, least) * fmaxf(profile.outer, least));
    float limit = is_mosaic(line->tile) ? MOSAIC_LINE_SHOULDER : LINE_SHOULDER;
    return shoulder < fminf(limit, line->tile->sensor->shoulder) * profile.rim;
}

static int width_above(const Line *line, int place, float level)
{
    int width = 0;
    for (int i = -2; i <= 2; i++)
        width += line->tile->value[place + i * line->across] > level;
    return width;
}

/* A saturated star spills charge along its column. That trail is level, and widens into the star.
 */
static bool leads_into_star(const Line *line, int start)
{
    const float *value = line->tile->value;
    const float slack = FLAT_TOP * (value[start] - line->tile->median[start]);
    const float level = value[start] - slack;
    const int wider = width_above(line, start, level) < 2 ? 3 : 4;
    if (line->tile->score[start] < SPILL_SIGMAS)
        return false;
    for (int way = -1; way <= 1; way += 2)
        for (int place = start; fabsf(value[place] - value[start]) < slack;
             place += way * line->along)
            if (width_above(line, place, level) >= wider)
                return true;
    return false;
}

static void spare_spilled_charge(Line *line)
{
    const float *score = line->tile->score + line->start;
    for (int first = 0, stop; first < line->length; first = stop + 1) {
        int highest = first;
        for (stop = first; stop < line->length && line->votes[stop]; stop++)
            if (score[stop * line->along] > score[highest * line->along])
                highest = stop;
        if (stop > first && leads_into_star(line, line->start + highest * line->along))
            memset(line->votes + first, 0, (size_t)(stop - first));
    }
}

/* Notes the bad pixels in `is_kept`, so that no line is judged beside another's marks. */
static void judge_line(Line line)
{
    const float least = LINE_SIGMAS * line.tile->strictness;
    for (int i = 0; i < line.length; i++)
        line.votes[i] = (float)line.sign * line.tile->score[line.start + i * line.along] > least;
    keep_runs(&line);
    spare_spilled_charge(&line);
    for (int i = 0; i < line.length; i++)
        line.votes[i] = line.votes[i] && is_sharp_across(&line, line.start + i * line.along);
    keep_runs(&line);
    int count = 0;
    for (int i = 0; i < line.length; i++)
        count += line.votes[i];
    /* A detailed scene has short sharp lines of its own. */
    if (line.tile->sensor->is_detailed && 2 * count < line.length)
        return;
    for (int i = 0; i < line.length; i++)
        line.tile->is_kept[line.start + i * line.along] |= line.votes[i];
}

static void judge_lines(SensorTile *tile, Mark sign)
{
    const float least = LINE_SIGMAS * tile->strictness;
    int in_row[SIDE] = {0}, in_column[SIDE] = {0};
    for (int i = 0; i < tile->outlier_count; i++)
        if ((float)sign * tile->score[tile->outliers[i]] > least) {
            in_row[tile->outliers[i] / STRIDE - MARGIN]++;
            in_column[tile->outliers[i] % STRIDE - MARGIN]++;
        }
    for (int row = 0; row < tile->rows; row++)
        if (in_row[row] >= LINE_VOTES)
            judge_line((Line){tile, sign, at(row, 0), 1, STRIDE, tile->columns, {0}});
    for (int column = 0; column < tile->columns; column++)
        if (in_column[column] >= LINE_VOTES)
            judge_line((Line){tile, sign, at(0, column), STRIDE, 1, tile->rows, {0}});
}

void vf_mark_lines(SensorTile *tile)
{
    for (int i = 0; i < tile->outlier_count; i++)
        tile->is_kept[tile->outliers[i]] = false;
    judge_lines(tile, DARK);
    judge_lines(tile, BRIGHT);
    for (int i = 0; i < tile->outlier_count; i++)
        if (tile->is_kept[tile->outliers[i]])
            tile->mark[tile->outliers[i]] = LISTED;
}
