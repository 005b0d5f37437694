/* Whether an image holds labels, and how much noise it has. */
#include <stdlib.h>

#include "core/stop_check.h"
#include "lines.h"

enum {
    FEW_VALUES = 8, /* grain of one level has more */
    PATCHES = VF_SPECK_GRID * VF_SPECK_GRID,
    SQUARES = VF_SPECK_PATCH * VF_SPECK_PATCH / 4,
};
/* The mean of the 10 smallest sizes among 16 draws of a standard normal variable. */
static const double TRIMMED_MEAN = 0.44;
static const double SIGMAS_OF_CONTRAST = 4;

/* The value's index, or -1 if there are now too many. */
static int enter_value(vf_speck_survey *survey, uint64_t key)
{
    if (survey->values > VF_SPECK_VALUES)
        return -1;
    for (int i = 0; i < survey->values; i++)
        if (survey->value[i].key == key)
            return i;
    if (survey->values++ == VF_SPECK_VALUES)
        return -1;
    survey->value[survey->values - 1].key = key;
    return survey->values - 1;
}

/* Whether a 3x3 square of one value has its middle row within these columns. */
static bool has_square(const Sheet *sheet, ptrdiff_t row, ptrdiff_t start, ptrdiff_t stop)
{
    int width = 0;
    for (ptrdiff_t x = start; row > 0 && row + 1 < sheet->rows && x < stop && width < 3; x++) {
        Place at = {row, x}, above = {row - 1, x}, below = {row + 1, x};
        bool is_filled = have_one_value(sheet, at, above) && have_one_value(sheet, at, below) &&
                         !is_masked(sheet, above) && !is_masked(sheet, below);
        width = is_filled ? width + 1 : 0;
    }
    return width == 3;
}

/* A page soon shows its two values, and the rest of it takes only this test. */
static bool repeats_two_bytes(const vf_speck_survey *survey, const Line *line)
{
    if (line->label_size > 1 || survey->values != 2 || !survey->value[0].is_solid ||
        !survey->value[1].is_solid)
        return false;
    uint8_t first = (uint8_t)survey->value[0].key, second = (uint8_t)survey->value[1].key, any = 0;
    for (ptrdiff_t x = 0; x < line->columns; x++)
        any |= (line->labels[x] != first) & (line->labels[x] != second);
    return !any;
}

/* A square counts for the region that holds its centre. `guesses` has the index at which the last
 * key with each low byte was found. */
static void count_values(vf_speck_survey *survey, const Sheet *sheet, Line *line, ptrdiff_t row,
                         uint8_t guesses[256])
{
    vf_load_sheet_line(line, sheet, row);
    if (repeats_two_bytes(survey, line))
        return;
    vf_cut_sheet_line(line, 0);
    ptrdiff_t left = sheet->start.column, right = sheet->stop.column;
    for (ptrdiff_t start = larger(left - 1, 0), stop; start < right; start = stop) {
        stop = smaller(end_of_stretch(line, start), right + 1);
        if (stop <= left || (line->missing && line->missing[start]))
            continue;
        uint64_t key = key_at(line, start);
        int index = guesses[key % 256];
        if (!survey->values || survey->value[index].key != key)
            index = enter_value(survey, key);
        if (index < 0)
            return;
        guesses[key % 256] = (uint8_t)index;
        if (!survey->value[index].is_solid && stop - start >= 3)
            survey->value[index].is_solid = has_square(sheet, row, start, stop);
    }
}

static int compare_doubles(const void *a, const void *b)
{
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* The mixed difference of a 2x2 square ignores slopes and upright edges, and the largest ones are
 * left out for specks. In an image of one row or column, a pair takes the square's place. */
static void measure_patch(vf_speck_survey *survey, const Sheet *sheet, Place corner, Place sides)
{
    ptrdiff_t down = sides.row > 1, across = sides.column > 1;
    double sizes[SQUARES];
    int count = 0;
    bool is_grainy = true;
    for (ptrdiff_t y = corner.row; y + down < corner.row + sides.row; y += 2)
        for (ptrdiff_t x = corner.column; x + across < corner.column + sides.column; x += 2) {
            double a = level_at(sheet, (Place){y, x}), b = level_at(sheet, (Place){y, x + across});
            double c = level_at(sheet, (Place){y + down, x});
            double d = level_at(sheet, (Place){y + down, x + across});
            double size = down && across ? fabs(a - b - (c - d)) / 2 : fabs(a - d) / sqrt(2);
            if (!isfinite(size))
                continue;
            sizes[count++] = size / (double)sheet->channels;
            is_grainy &= a != b || a != c || a != d;
            survey->pairs++;
            survey->equal_pairs += a == d;
        }
    if (!count || survey->patches == PATCHES)
        return;
    qsort(sizes, count, sizeof *sizes, compare_doubles);
    int kept = count - count * 3 / 8;
    double mean = 0;
    for (int i = 0; i < kept; i++)
        mean += sizes[i] / kept;
    survey->is_grainy[survey->patches] = is_grainy;
    survey->noise[survey->patches++] = mean / TRIMMED_MEAN;
}

/* Where the patches start along a side of the image. Returns how many there are. */
static int spread_patches(ptrdiff_t length, ptrdiff_t starts[VF_SPECK_GRID])
{
    int count = (int)smaller(larger(length / VF_SPECK_PATCH, 1), VF_SPECK_GRID);
    for (int i = 0; i < count; i++)
        starts[i] = larger((2 * i + 1) * length / (2 * count) - VF_SPECK_PATCH / 2, 0);
    return count;
}

/* A patch counts for the region that holds its corner. */
static void measure_noise(vf_speck_survey *survey, const Sheet *sheet, const ptrdiff_t corner[2],
                          const ptrdiff_t size[2])
{
    ptrdiff_t tops[VF_SPECK_GRID], lefts[VF_SPECK_GRID];
    int down = spread_patches(size[0], tops), across = spread_patches(size[1], lefts);
    for (int i = 0; i < down * across; i++) {
        Place at = {tops[i / across] - corner[0] + sheet->start.row,
                    lefts[i % across] - corner[1] + sheet->start.column};
        Place sides = {smaller(VF_SPECK_PATCH, sheet->rows - at.row),
                       smaller(VF_SPECK_PATCH, sheet->columns - at.column)};
        if (at.row >= sheet->start.row && at.row < sheet->stop.row &&
            at.column >= sheet->start.column && at.column < sheet->stop.column)
            measure_patch(survey, sheet, at, sides);
    }
}

vf_status vf_take_speck_survey(const vf_speck_job *job, const ptrdiff_t corner[2],
                               const ptrdiff_t size[2], vf_speck_survey *survey)
{
    Sheet sheet;
    if (!vf_open_sheet(&sheet, job, VF_SPECK_PATCH))
        return VF_INVALID;
    memset(survey, 0, sizeof *survey);
    measure_noise(survey, &sheet, corner, size);

    Line line;
    Arena arena = {0};
    vf_take_sheet_line(&line, &arena, &sheet, true);
    arena = (Arena){vf_new_scratch(arena.used, false), 0};
    if (!arena.start)
        return VF_NO_MEMORY;
    vf_take_sheet_line(&line, &arena, &sheet, true);
    uint8_t guesses[256] = {0};
    StopCheck stop_check = {.job = &job->job};
    for (ptrdiff_t row = sheet.start.row; row < sheet.stop.row; row++) {
        count_values(survey, &sheet, &line, row, guesses);
        if (survey->values > VF_SPECK_VALUES ||
            vf_should_stop(&stop_check, sheet.columns * sheet.channels))
            break;
    }
    vf_free_scratch(arena.start);
    return stop_check.stopped ? VF_INTERRUPTED : VF_OK;
}

void vf_merge_speck_surveys(vf_speck_survey *total, const vf_speck_survey *part)
{
    if (part->values > VF_SPECK_VALUES)
        total->values = part->values;
    for (int i = 0; i < smaller(part->values, VF_SPECK_VALUES); i++) {
        int index = enter_value(total, part->value[i].key);
        if (index >= 0)
            total->value[index].is_solid |= part->value[i].is_solid;
    }
    for (int i = 0; i < part->patches && total->patches < PATCHES; i++) {
        total->is_grainy[total->patches] = part->is_grainy[i];
        total->noise[total->patches++] = part->noise[i];
    }
    total->pairs += part->pairs;
    total->equal_pairs += part->equal_pairs;
}

/* Faint grain and smoothed edges also have few values, but most of theirs fill no area. */
static bool shows_labels(const vf_speck_survey *survey)
{
    if (survey->values <= FEW_VALUES || survey->values > VF_SPECK_VALUES)
        return survey->values <= FEW_VALUES;
    int solid = 0;
    for (int i = 0; i < survey->values; i++)
        solid += survey->value[i].is_solid;
    return 2 * solid > survey->values && 2 * survey->equal_pairs > survey->pairs;
}

/* Flat margins and clipped paper say nothing of the grain in the rest, if there is enough of it. */
static double typical_noise(const vf_speck_survey *survey)
{
    int grainy = 0, count = 0;
    for (int i = 0; i < survey->patches; i++)
        grainy += survey->is_grainy[i];
    double noises[PATCHES];
    for (int i = 0; i < survey->patches; i++)
        if (survey->is_grainy[i] || 8 * grainy < survey->patches)
            noises[count++] = survey->noise[i];
    qsort(noises, count, sizeof *noises, compare_doubles);
    return count ? noises[(count - 1) / 2] : 0;
}

void vf_settle_speck_rule(vf_speck_rule *rule, const vf_speck_survey *survey, bool is_integer)
{
    if (rule->kind == VF_SPECKS_AUTO)
        rule->kind = shows_labels(survey) ? VF_SPECKS_LABELS : VF_SPECKS_SHADES;
    if (rule->kind == VF_SPECKS_LABELS && survey->values <= 2)
        rule->kind = VF_SPECKS_TWO_LABELS;
    if (rule->kind == VF_SPECKS_LABELS)
        rule->polarity = VF_BOTH;
    if (rule->contrast < 0) {
        double contrast = SIGMAS_OF_CONTRAST * typical_noise(survey);
        /* Rounding alone makes steps of one level. */
        rule->contrast = is_integer && contrast < 1 ? 1 : contrast;
    }
}
