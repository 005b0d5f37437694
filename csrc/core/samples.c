#include "samples.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "halves.h"

/* Called with a constant size or dtype, so that each loop is compiled for one kind of sample. */
#define SPECIALISED static inline __attribute__((always_inline))

typedef union {
    uint8_t uint8;
    int8_t int8;
    uint16_t uint16;
    int16_t int16;
    uint32_t uint32;
    int32_t int32;
    uint64_t uint64;
    int64_t int64;
    float float32;
    double float64;
} Sample;

static const int SAMPLE_SIZES[] = {
    [VF_UINT8] = 1,   [VF_INT8] = 1,    [VF_UINT16] = 2,  [VF_INT16] = 2,
    [VF_UINT32] = 4,  [VF_INT32] = 4,   [VF_UINT64] = 8,  [VF_INT64] = 8,
    [VF_FLOAT16] = 2, [VF_FLOAT32] = 4, [VF_FLOAT64] = 8,
};

int vf_sample_size(vf_dtype dtype)
{
    return SAMPLE_SIZES[dtype];
}

vf_image vf_dense_image(void *data, vf_dtype dtype, ptrdiff_t frames, ptrdiff_t rows,
                        ptrdiff_t columns, ptrdiff_t channels)
{
    ptrdiff_t sample = SAMPLE_SIZES[dtype], pixel = channels * sample, row = columns * pixel;
    return (vf_image){
        data, dtype, false, {frames, rows, columns, channels}, {rows * row, row, pixel, sample}};
}

SPECIALISED double clip(double value, double lowest, double highest)
{
    return value > lowest ? (value < highest ? value : highest) : lowest;
}

/* Not floor(value + 0.5), which is one off for odd integers above 2^52. */
SPECIALISED int64_t round_and_clip(double value, double lowest, double highest)
{
    value = clip(value, lowest, highest);
    int64_t whole = (int64_t)value;
    double fraction = value - (double)whole;
    return whole + (fraction >= 0.5) - (fraction < -0.5);
}

SPECIALISED double decode(Sample sample, vf_dtype dtype)
{
    switch (dtype) {
    case VF_UINT8: return sample.uint8;
    case VF_INT8: return sample.int8;
    case VF_UINT16: return sample.uint16;
    case VF_INT16: return sample.int16;
    case VF_UINT32: return sample.uint32;
    case VF_INT32: return sample.int32;
    case VF_UINT64: return (double)sample.uint64;
    case VF_INT64: return (double)sample.int64;
    case VF_FLOAT16: return from_half(sample.uint16);
    case VF_FLOAT32: return sample.float32;
    default: return sample.float64;
    }
}

SPECIALISED Sample encode(double value, vf_dtype dtype)
{
    switch (dtype) {
    case VF_UINT8: return (Sample){.uint8 = round_and_clip(value, 0, UINT8_MAX)};
    case VF_INT8: return (Sample){.int8 = round_and_clip(value, INT8_MIN, INT8_MAX)};
    case VF_UINT16: return (Sample){.uint16 = round_and_clip(value, 0, UINT16_MAX)};
    case VF_INT16: return (Sample){.int16 = round_and_clip(value, INT16_MIN, INT16_MAX)};
    case VF_UINT32: return (Sample){.uint32 = round_and_clip(value, 0, UINT32_MAX)};
    case VF_INT32: return (Sample){.int32 = round_and_clip(value, INT32_MIN, INT32_MAX)};
    case VF_UINT64: return (Sample){.uint64 = round_and_clip(value, 0, 0x1p62)};
    case VF_INT64: return (Sample){.int64 = round_and_clip(value, -0x1p62, 0x1p62)};
    case VF_FLOAT16: return (Sample){.uint16 = to_half(value)};
    case VF_FLOAT32:
        return (Sample){.float32 =
                            (float)(isfinite(value) ? clip(value, -FLT_MAX, FLT_MAX) : value)};
    default: return (Sample){.float64 = value};
    }
}

SPECIALISED Sample swap_if(bool swapped, Sample sample, int size)
{
    if (swapped && size == 2)
        sample.uint16 = __builtin_bswap16(sample.uint16);
    if (swapped && size == 4)
        sample.uint32 = __builtin_bswap32(sample.uint32);
    if (swapped && size == 8)
        sample.uint64 = __builtin_bswap64(sample.uint64);
    return sample;
}

SPECIALISED Sample read_sample(const char *source, int size, bool swapped)
{
    Sample sample = {.uint64 = 0};
    memcpy(&sample, source, size);
    return swap_if(swapped, sample, size);
}

/* One sample of each of `count` pixels. */
SPECIALISED void convert_each(Run target, vf_dtype to, Run source, vf_dtype from, ptrdiff_t count)
{
    for (ptrdiff_t i = 0; i < count; i++) {
        Sample sample = read_sample(source.data + i * source.pixel_stride, SAMPLE_SIZES[from],
                                    source.byte_swapped);
        if (from != to)
            sample = encode(decode(sample, from), to);
        sample = swap_if(target.byte_swapped, sample, SAMPLE_SIZES[to]);
        memcpy(target.data + i * target.pixel_stride, &sample, SAMPLE_SIZES[to]);
    }
}

/* With constant strides, the compiler converts whole vectors. */
SPECIALISED void convert(Run target, vf_dtype to, Run source, vf_dtype from, ptrdiff_t count)
{
    Run dense_target = {target.data, to, false, SAMPLE_SIZES[to], 0};
    Run dense_source = {source.data, from, false, SAMPLE_SIZES[from], 0};
    if (!target.byte_swapped && target.pixel_stride == dense_target.pixel_stride &&
        !source.byte_swapped && source.pixel_stride == dense_source.pixel_stride)
        convert_each(dense_target, to, dense_source, from, count);
    else
        convert_each(target, to, source, from, count);
}

SPECIALISED void convert_as(vf_dtype dtype, Run target, Run source, ptrdiff_t count)
{
    if (target.dtype == source.dtype)
        convert_each(target, dtype, source, dtype, count);
    else if (source.dtype == dtype)
        convert(target, VF_FLOAT64, source, dtype, count);
    else
        convert(target, dtype, source, VF_FLOAT64, count);
}

SPECIALISED void move_samples(int size, Run target, Run source, ptrdiff_t count)
{
    if (target.pixel_stride == size && source.pixel_stride == size) {
        memcpy(target.data, source.data, count * size);
        return;
    }
#pragma GCC unroll 8
    for (ptrdiff_t i = 0; i < count; i++)
        memcpy(target.data + i * target.pixel_stride, source.data + i * source.pixel_stride, size);
}

static void copy_channel(Run target, Run source, ptrdiff_t count)
{
    if (target.dtype == source.dtype && target.byte_swapped == source.byte_swapped) {
        switch (SAMPLE_SIZES[source.dtype]) {
        case 1: move_samples(1, target, source, count); return;
        case 2: move_samples(2, target, source, count); return;
        case 4: move_samples(4, target, source, count); return;
        default: move_samples(8, target, source, count); return;
        }
    }
    switch (source.dtype == VF_FLOAT64 ? target.dtype : source.dtype) {
    case VF_UINT8: convert_as(VF_UINT8, target, source, count); break;
    case VF_INT8: convert_as(VF_INT8, target, source, count); break;
    case VF_UINT16: convert_as(VF_UINT16, target, source, count); break;
    case VF_INT16: convert_as(VF_INT16, target, source, count); break;
    case VF_UINT32: convert_as(VF_UINT32, target, source, count); break;
    case VF_INT32: convert_as(VF_INT32, target, source, count); break;
    case VF_UINT64: convert_as(VF_UINT64, target, source, count); break;
    case VF_INT64: convert_as(VF_INT64, target, source, count); break;
    case VF_FLOAT16: convert_as(VF_FLOAT16, target, source, count); break;
    case VF_FLOAT32: convert_as(VF_FLOAT32, target, source, count); break;
    case VF_FLOAT64: convert_as(VF_FLOAT64, target, source, count); break;
    }
}

static bool is_dense(Run run, ptrdiff_t channels)
{
    int size = SAMPLE_SIZES[run.dtype];
    return run.channel_stride == size && run.pixel_stride == channels * size;
}

void vf_copy_pixels(Run target, Run source, ptrdiff_t count, ptrdiff_t channels)
{
    if (is_dense(target, channels) && is_dense(source, channels)) {
        target.pixel_stride = target.channel_stride;
        source.pixel_stride = source.channel_stride;
        copy_channel(target, source, count * channels);
        return;
    }
    for (ptrdiff_t channel = 0; channel < channels; channel++) {
        Run to = target, from = source;
        to.data += channel * target.channel_stride;
        from.data += channel * source.channel_stride;
        copy_channel(to, from, count);
    }
}

SPECIALISED void flag_changes(int size, Run flags, Run before, Run after, ptrdiff_t count,
                              ptrdiff_t channels)
{
    for (ptrdiff_t i = 0; i < count; i++) {
        const char *old = vf_run_after(before, i).data, *new = vf_run_after(after, i).data;
        uint64_t changes = 0;
        for (ptrdiff_t c = 0; c < channels; c++)
            changes |=
                read_sample(old + c * before.channel_stride, size, before.byte_swapped).uint64 ^
                read_sample(new + c * after.channel_stride, size, after.byte_swapped).uint64;
        flags.data[i * flags.pixel_stride] = changes != 0;
    }
}

void vf_flag_changes(Run flags, Run before, Run after, ptrdiff_t count, ptrdiff_t channels)
{
    switch (SAMPLE_SIZES[before.dtype]) {
    case 1: flag_changes(1, flags, before, after, count, channels); break;
    case 2: flag_changes(2, flags, before, after, count, channels); break;
    case 4: flag_changes(4, flags, before, after, count, channels); break;
    default: flag_changes(8, flags, before, after, count, channels); break;
    }
}
