/* Copies each row to the output, and overwrites a speck there once all of it has been read. */
#include <stdlib.h>

#include "task.h"

/* Where a place of the region lies in the output or its flags. */
static Run run_in(const vf_image *target, const Sheet *sheet, ptrdiff_t row, ptrdiff_t column)
{
    return vf_run_at(target, 0, row - sheet->start.row, column - sheet->start.column);
}

static void set_bytes(Run run, ptrdiff_t count, char value)
{
    if (run.pixel_stride == 1)
        memset(run.data, value, count);
    else
        for (ptrdiff_t i = 0; i < count; i++)
            run.data[i * run.pixel_stride] = value;
}

void vf_overwrite_span(const Task *task, Span span, Place donor)
{
    const Sheet *sheet = &task->sheet;
    ptrdiff_t start = larger(span.start, sheet->start.column);
    ptrdiff_t count = smaller(span.stop, sheet->stop.column) - start;
    if (span.row < sheet->start.row || span.row >= sheet->stop.row || count <= 0)
        return;
    Run target = run_in(task->output, sheet, span.row, start);
    Run source = vf_run_at(&sheet->image, 0, donor.row, donor.column);
    source.pixel_stride = 0;
    if (sheet->sample_size * sheet->channels == 1)
        set_bytes(target, count, *source.data);
    else
        vf_copy_pixels(target, source, count, sheet->channels);
    if (task->replaced)
        set_bytes(run_in(task->replaced, sheet, span.row, start), count, 1);
}

static void copy_row(const Task *task, ptrdiff_t row)
{
    const Sheet *sheet = &task->sheet;
    ptrdiff_t start = sheet->start.column, count = sheet->stop.column - start;
    if (row < sheet->start.row || row >= sheet->stop.row)
        return;
    vf_copy_pixels(run_in(task->output, sheet, row, start), vf_run_at(&sheet->image, 0, row, start),
                   count, sheet->channels);
    if (task->replaced)
        set_bytes(run_in(task->replaced, sheet, row, start), count, 0);
}

static vf_status sweep(Task *task, Zones *zones)
{
    const Sheet *sheet = &task->sheet;
    bool has_shades = task->rule.kind == VF_SPECKS_SHADES;
    ptrdiff_t delay = has_shades ? task->rule.area : 0;
    for (ptrdiff_t row = 0; row <= sheet->rows + delay; row++) {
        if (has_shades && row > task->row_bits && row < sheet->rows)
            memset(mark_at(task, (Place){row, 0}), 0, sheet->columns * sizeof *task->marks);
        copy_row(task, row);
        if (row <= sheet->rows && !vf_advance_zones(zones, row))
            return VF_NO_MEMORY;
        if (has_shades && row >= delay && row - delay < sheet->rows)
            vf_remove_shaded_specks(task, row - delay);
        if (vf_should_stop(&task->stop_check, sheet->columns * sheet->channels))
            return VF_INTERRUPTED;
    }
    return VF_OK;
}

static void take_buffers(Task *task, Zones *zones, Arena *arena)
{
    size_t reach = 8 * (size_t)task->rule.area + 1;
    task->places = vf_take(arena, reach * sizeof *task->places);
    task->beside = vf_take(arena, reach * sizeof *task->beside);
    vf_take_zones(zones, arena, task->rule.kind != VF_SPECKS_SHADES);
}

static bool is_settled(const vf_speck_rule *rule)
{
    return rule->area >= 1 && rule->area <= VF_MAX_SPECK_AREA &&
           (rule->connectivity == 4 || rule->connectivity == 8) && rule->kind != VF_SPECKS_AUTO &&
           (rule->kind != VF_SPECKS_SHADES || rule->contrast >= 0);
}

vf_status vf_remove_specks(const vf_speck_rule *rule, const vf_speck_job *job,
                           const vf_image *output, const vf_image *replaced)
{
    Task task = {
        .rule = *rule, .output = output, .replaced = replaced, .stop_check = {.job = &job->job}};
    /* A zone that reaches from the region to the edge of this margin is too large already. */
    if (!is_settled(rule) || !vf_open_sheet(&task.sheet, job, rule->area))
        return VF_INVALID;
    task.rule.contrast *= (double)task.sheet.channels;
    while (task.row_bits <= 2 * rule->area)
        task.row_bits = 2 * task.row_bits + 1;
    Zones zones = {
        .sheet = &task.sheet,
        .area = rule->area,
        .diagonal = rule->connectivity == 8,
        .contrast = task.rule.contrast,
        .on_small_zone = rule->kind == VF_SPECKS_SHADES ? vf_mark_small_zone : vf_relabel_zone,
        .context = &task,
    };

    Arena arena = {0};
    take_buffers(&task, &zones, &arena);
    arena = (Arena){vf_new_scratch(arena.used, false), 0};
    size_t marks = smaller(task.row_bits + 1, task.sheet.rows) * task.sheet.columns;
    task.marks = vf_new_scratch(marks * sizeof *task.marks, true);
    vf_status status = VF_NO_MEMORY;
    if (arena.start && task.marks) {
        take_buffers(&task, &zones, &arena);
        status = sweep(&task, &zones);
    }
    free(zones.spans);
    vf_free_scratch(task.marks);
    vf_free_scratch(arena.start);
    return status;
}
