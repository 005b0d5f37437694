#include "clean_options.h"

#include <math.h>

#include "images.h"
#include "settings.h"

vf_status vf_default_clean_options(vf_clean_options *options)
{
    if (!options)
        return VF_NULL_SETTINGS;
    *options =
        (vf_clean_options){.sensitivity = 1, .data_range = VF_AUTO, .backend = vf_best_backend()};
    return VF_OK;
}

bool vf_is_valid_mosaic(const vf_mosaic *mosaic)
{
    bool is_valid = mosaic->rows >= 1 && mosaic->rows <= VF_MOSAIC_SIDE && mosaic->columns >= 1 &&
                    mosaic->columns <= VF_MOSAIC_SIDE;
    for (int row = 0; is_valid && row < mosaic->rows; row++)
        for (int column = 0; column < mosaic->columns; column++)
            is_valid &= mosaic->colour[row][column] < mosaic->rows * mosaic->columns;
    return is_valid;
}

static bool repeats(const vf_mosaic *mosaic, int down, int across)
{
    for (int row = down; row < mosaic->rows; row++)
        for (int column = across; column < mosaic->columns; column++)
            if (mosaic->colour[row][column] != mosaic->colour[row - down][column - across])
                return false;
    return true;
}

vf_mosaic vf_simplest_mosaic(const vf_mosaic *mosaic)
{
    vf_mosaic simplest = {1, 1, {{0}}};
    while (!repeats(mosaic, simplest.rows, 0))
        simplest.rows++;
    while (!repeats(mosaic, 0, simplest.columns))
        simplest.columns++;
    for (int colour = 0, number = 0; colour < mosaic->rows * mosaic->columns; colour++) {
        bool is_used = false;
        for (int row = 0; row < simplest.rows; row++)
            for (int column = 0; column < simplest.columns; column++)
                if (mosaic->colour[row][column] == colour) {
                    simplest.colour[row][column] = (uint8_t)number;
                    is_used = true;
                }
        number += is_used;
    }
    return simplest;
}

static bool is_valid_cfa(const vf_mosaic *cfa, const vf_image *input)
{
    return vf_is_valid_mosaic(cfa) &&
           (input->shape[VF_CHANNELS] == 1 || (repeats(cfa, 1, 0) && repeats(cfa, 0, 1)));
}

static bool is_valid_mask(const vf_image *mask, const vf_image *input)
{
    if (vf_check_image(mask, &(vf_image){0}) != VF_OK || mask->dtype != VF_UINT8)
        return false;
    for (int axis = 0; axis < 4; axis++) {
        const bool stands_for_all =
            mask->shape[axis] == 1 && (axis == VF_FRAMES || axis == VF_CHANNELS);
        if (mask->shape[axis] != input->shape[axis] && !stands_for_all)
            return false;
    }
    return true;
}

static bool are_valid_others(const vf_image *others, int count, const vf_image *input)
{
    if (count < 0 || count > VF_MAX_OTHERS || (count && !others))
        return false;
    for (int i = 0; i < count; i++)
        if (vf_check_image(others + i, &(vf_image){0}) != VF_OK ||
            others[i].dtype != input->dtype ||
            !vf_has_shape(others + i, input, input->shape[VF_CHANNELS]))
            return false;
    return true;
}

vf_status vf_check_clean_options(const vf_clean_options *options, const vf_image *input)
{
    const double white = options->data_range;
    if (!(options->sensitivity > 0 && isfinite(options->sensitivity)))
        return VF_BAD_SENSITIVITY;
    if ((unsigned)options->polarity > VF_DARK)
        return VF_BAD_POLARITY;
    if (options->cfa && !is_valid_cfa(options->cfa, input))
        return VF_BAD_CFA;
    if (options->mask && !is_valid_mask(options->mask, input))
        return VF_BAD_MASK;
    if (!are_valid_others(options->others, options->other_count, input))
        return VF_BAD_OTHERS;
    if (white != VF_AUTO && !(white >= VF_LEAST_WHITE && white <= VF_MOST_WHITE))
        return VF_BAD_DATA_RANGE;
    const vf_status status = vf_check_policies(options->nan_policy, options->backend);
    return status == VF_OK ? vf_check_reserved(options->reserved) : status;
}
