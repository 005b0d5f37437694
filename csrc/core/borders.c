#include "borders.h"

static ptrdiff_t modulo(ptrdiff_t index, ptrdiff_t period)
{
    return (index % period + period) % period;
}

ptrdiff_t vf_resolve_index(ptrdiff_t index, ptrdiff_t length, vf_border border)
{
    if (index >= 0 && index < length)
        return index;
    switch (border) {
    case VF_NEAREST: return index < 0 ? 0 : length - 1;
    case VF_WRAP: return modulo(index, length);
    case VF_REFLECT:
        index = modulo(index, 2 * length);
        return index < length ? index : 2 * length - 1 - index;
    case VF_MIRROR:
        index = length == 1 ? 0 : modulo(index, 2 * length - 2);
        return index < length ? index : 2 * length - 2 - index;
    default: return OUTSIDE;
    }
}

void vf_read_line(Run target, const BorderedImage *source, ptrdiff_t frame, ptrdiff_t row,
                  ptrdiff_t column, ptrdiff_t count)
{
    const vf_image *image = &source->image;
    ptrdiff_t width = image->shape[VF_COLUMNS], channels = image->shape[VF_CHANNELS];
    Run constant = {(char *)&source->border_value, VF_FLOAT64, false, 0, 0};
    frame = vf_resolve_index(frame, image->shape[VF_FRAMES], source->border);
    row = vf_resolve_index(row, image->shape[VF_ROWS], source->border);
    if (frame == OUTSIDE || row == OUTSIDE) {
        vf_copy_pixels(target, constant, count, channels);
        return;
    }
    for (ptrdiff_t done = 0, length; done < count; done += length) {
        ptrdiff_t wanted = column + done, found = vf_resolve_index(wanted, width, source->border);
        length = 1;
        if (wanted >= 0 && wanted < width)
            length = width - wanted < count - done ? width - wanted : count - done;
        Run from = found == OUTSIDE ? constant : vf_run_at(image, frame, row, found);
        vf_copy_pixels(vf_run_after(target, done), from, length, channels);
    }
}
