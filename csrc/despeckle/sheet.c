#include "sheet.h"

static vf_image part_of(vf_image image, ptrdiff_t frame, Place corner)
{
    image.data = vf_pixel_at(&image, frame, corner.row, corner.column);
    return image;
}

bool vf_open_sheet(Sheet *sheet, const vf_speck_job *job, ptrdiff_t margin)
{
    const vf_image *input = &job->job.input;
    const ptrdiff_t *start = job->job.region.start, *stop = job->job.region.stop;
    ptrdiff_t channels = input->shape[VF_CHANNELS];
    for (int axis = VF_FRAMES; axis <= VF_COLUMNS; axis++)
        if (start[axis] < 0 || start[axis] >= stop[axis] || stop[axis] > input->shape[axis])
            return false;
    if (stop[VF_FRAMES] - start[VF_FRAMES] != 1 || channels < 1 || (job->palette && channels > 1) ||
        ((job->palette || job->is_boolean) && input->dtype != VF_UINT8))
        return false;

    Place corner = {larger(start[VF_ROWS] - margin, 0), larger(start[VF_COLUMNS] - margin, 0)};
    *sheet = (Sheet){
        .image = part_of(*input, start[VF_FRAMES], corner),
        .palette = job->palette,
        .is_boolean = job->is_boolean,
        .sample_size = vf_sample_size(input->dtype),
        .rows = smaller(stop[VF_ROWS] + margin, input->shape[VF_ROWS]) - corner.row,
        .columns = smaller(stop[VF_COLUMNS] + margin, input->shape[VF_COLUMNS]) - corner.column,
        .channels = channels,
        .start = {start[VF_ROWS] - corner.row, start[VF_COLUMNS] - corner.column},
        .stop = {stop[VF_ROWS] - corner.row, stop[VF_COLUMNS] - corner.column},
    };
    if (job->masked)
        sheet->masked = part_of(*job->masked, start[VF_FRAMES], corner);
    return true;
}
