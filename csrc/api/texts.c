/* What the library says, for its caller to print. */
#include "vecfilt.h"

#define TEXT_OF(number) #number
#define VERSION_TEXT(major, minor, patch) TEXT_OF(major) "." TEXT_OF(minor) "." TEXT_OF(patch)

const char *vf_version(void)
{
    return VERSION_TEXT(VF_VERSION_MAJOR, VF_VERSION_MINOR, VF_VERSION_PATCH);
}

/* Without a default case, the compiler finds a status that has no text. */
const char *vf_status_text(vf_status status)
{
    switch (status) {
    case VF_OK: return "success";
    case VF_NO_MEMORY: return "no memory left for the working buffers";
    case VF_INTERRUPTED: return "the job's should_stop interrupted the work";
    case VF_NOT_FINITE:
        return "an image has a NaN or an infinity, and nan_policy is VF_NAN_RAISE; use VF_NAN_KEEP "
               "to leave such pixels, or VF_NAN_FILL to repair them";
    case VF_INVALID: return "an argument of a low-level or deprecated call is invalid";
    case VF_NULL_SETTINGS: return "the pointer to the settings or options is NULL";
    case VF_NULL_INPUT: return "the input, or its data, is NULL";
    case VF_NULL_OUTPUT: return "the output, or its data, is NULL";
    case VF_NULL_PLAN: return "the plan, or the place for it, is NULL";
    case VF_UNKNOWN_FILTER:
        return "the filter's name is unknown or NULL; start the settings with vf_default_settings "
               "and a name from vf_filter_name";
    case VF_UNEQUAL_SHAPES: return "the output must have the input's shape";
    case VF_UNEQUAL_DTYPES: return "the output must have the input's dtype";
    case VF_OVERLAP:
        return "the output or replaced overlaps another image; give each memory of its own";
    case VF_TOO_LARGE: return "an image is too large: its size or its strides overflow";
    case VF_INEXACT: return "an image holds a 64-bit integer beyond +-2^53; subtract an offset";
    case VF_BAD_DTYPE: return "dtype must be a vf_dtype";
    case VF_BAD_SHAPE: return "an image's shape must not be negative";
    case VF_BAD_CHANNELS:
        return "channels must be from 1 to VF_MAX_CHANNELS, and at least 2 for a filter that "
               "compares angles";
    case VF_BAD_STRIDES:
        return "the output's strides make its samples overlap; they count bytes, not samples";
    case VF_BAD_REPLACED:
        return "replaced must be NULL, or a valid uint8 image in the input's shape; except in "
               "denoising, it has one channel";
    case VF_BAD_REGION: return "region must lie within the image, with no stop before its start";
    case VF_BAD_RESERVED:
        return "reserved must be all 0; start the settings or options from their defaults";
    case VF_BAD_SIZE:
        return "size must have odd sides from 1 to VF_MAX_SIDE and at most VF_MAX_WINDOW pixels, "
               "and suit the filter, as {1, 3, 3} does";
    case VF_BAD_BORDER: return "border must be a vf_border";
    case VF_BAD_BORDER_VALUE: return "border_value must be a finite number that the dtype can hold";
    case VF_BAD_DATA_RANGE:
        return "data_range must be white's value: finite, above 0, and to denoise from 1e-300 to "
               "1e300; for integers of 32 or 64 bits, this has no default in a filter with lengths";
    case VF_BAD_NAN_POLICY: return "nan_policy must be a vf_nan_policy";
    case VF_BAD_BACKEND: return "backend must be one that vf_backend_is_usable allows";
    case VF_BAD_NORM: return "norm must be at least 1, or infinity";
    case VF_BAD_GAMMA:
        return "gamma must be from 0 to 1 as the angle's share, at least 0 in fapgf, and above 0 "
               "in a fuzzy filter";
    case VF_BAD_THRESHOLD: return "threshold must be at least 0";
    case VF_BAD_LAM:
        return "lam must be finite and at least 0 in a sigma filter, and otherwise a whole number "
               "from 1 to (n - 3) / 2 for a window of n pixels";
    case VF_BAD_ALPHA:
        return "alpha must be a whole number below the window's pixels in atvmf, and finite and "
               "above 0 in ffnrf";
    case VF_BAD_BETA: return "beta must be finite and above 0";
    case VF_BAD_K:
        return "k is out of this filter's range; as a count or a rank, it must be a whole number "
               "from 1 that fits the window";
    case VF_BAD_PEERS:
        return "peers must be a whole number from 1 to n - 1, for a window of n pixels";
    case VF_BAD_WEIGHT: return "weight must be from 0 to 1";
    case VF_BAD_SMOOTHING: return "smoothing must be finite and above 0";
    case VF_BAD_H: return "h must be finite and above 0";
    case VF_BAD_KERNEL: return "kernel must be a vf_kernel";
    case VF_BAD_RATIONAL_ALPHA: return "rational_alpha must be finite and sum to 0, as 1, -2, 1 do";
    case VF_BAD_RATIONAL_BETA:
        return "rational_beta must be finite, the first above 0 and the second at least 0";
    case VF_BAD_WEIGHTS:
        return "weights must point to a number for each pixel of the window: finite, at least 0, "
               "and not all 0";
    case VF_BAD_THRESHOLDS:
        return "thresholds must point to n / 2 numbers of at least 0, for a window of n pixels";
    case VF_BAD_SENSITIVITY:
        return "sensitivity must be finite and above 0; start the options with "
               "vf_default_clean_options";
    case VF_BAD_POLARITY: return "polarity must be VF_BOTH, VF_BRIGHT or VF_DARK";
    case VF_BAD_CFA:
        return "cfa must have sides from 1 to VF_MOSAIC_SIDE and colours below their product, and "
               "is for an input of one channel";
    case VF_BAD_MASK:
        return "mask must be NULL, or a valid uint8 image in the input's shape; one channel or "
               "frame may stand for all";
    case VF_BAD_OTHERS:
        return "others must point to other_count valid images, at most VF_MAX_OTHERS, each with "
               "the input's shape and dtype";
    case VF_BAD_AREA:
        return "area must be from 1 to VF_MAX_SPECK_AREA; start the options with "
               "vf_default_despeckle_options";
    case VF_BAD_CONNECTIVITY: return "connectivity must be 4 or 8";
    case VF_BAD_LABELS: return "labels must be a vf_labels";
    case VF_BAD_CONTRAST: return "contrast must be finite and at least 0, or VF_AUTO";
    }
    return "unknown status";
}

const char *vf_doubt_text(unsigned doubts)
{
    switch ((vf_doubt)(doubts & -doubts)) {
    case VF_DOUBT_ALONE: return "no other frame could be used, so the frame was judged alone";
    case VF_DOUBT_SHARP_SCENE:
        return "parts of the scene are as sharp as defects, so some defects may be left and some "
               "features harmed";
    case VF_DOUBT_MUCH_TAKEN:
        return "the repairs take much of the light or many of the pixels, which may be the scene's";
    case VF_DOUBT_UNFILLED:
        return "values under the mask are too far from any good one, and were left as they are";
    }
    return doubts ? "unknown doubt" : "";
}
