#include "random_images.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const int SAMPLE_BYTES[] = {1, 1, 2, 2, 4, 4, 8, 8, 2, 4, 8}; /* by vf_dtype */

static uint64_t state;

uint64_t digest(const void *memory, size_t bytes)
{
    uint64_t hash = 0xcbf29ce484222325; /* FNV-1a */
    for (size_t i = 0; i < bytes; i++)
        hash = (hash ^ ((const uint8_t *)memory)[i]) * 0x100000001b3;
    return hash;
}

void seed_random(const char *name, int round)
{
    state = digest(name, strlen(name)) + (uint64_t)round * 0x9e3779b97f4a7c15;
}

int random_from(int low, int high)
{
    state = state * 6364136223846793005 + 1442695040888963407;
    return low + (int)((state >> 32) * (uint64_t)(high - low + 1) >> 32);
}

Owned allocate_image(vf_dtype dtype, const ptrdiff_t shape[4])
{
    enum { PLANAR = 1, REVERSED, MISALIGNED, SWAPPED };
    static const vf_axis interleaved[] = {VF_CHANNELS, VF_COLUMNS, VF_ROWS, VF_FRAMES};
    static const vf_axis planar[] = {VF_COLUMNS, VF_ROWS, VF_CHANNELS, VF_FRAMES};
    int layout = random_from(1, 2 * SWAPPED);

    vf_image image = {.dtype = dtype, .byte_swapped = layout == SWAPPED && dtype > VF_INT8};
    ptrdiff_t bytes = SAMPLE_BYTES[dtype], offset = layout == MISALIGNED;
    for (int i = 0; i < 4; i++) {
        vf_axis axis = layout == PLANAR ? planar[i] : interleaved[i];
        image.shape[axis] = shape[axis];
        image.strides[axis] = bytes;
        bytes *= shape[axis];
    }
    bytes += offset;
    if (layout == REVERSED) {
        vf_axis axis = random_from(VF_ROWS, VF_CHANNELS);
        offset = (shape[axis] - 1) * image.strides[axis];
        image.strides[axis] *= -1;
    }
    char *memory = malloc(bytes);
    if (!memory)
        abort();
    memset(memory, 0x55, bytes);
    image.data = memory + offset;
    return (Owned){image, memory, bytes};
}

double full_scale(vf_dtype dtype)
{
    static const double scales[] = {255, 127, 65535, 32767, 1e9, 1e9, 1e12, 1e12, 1, 1, 1};
    return scales[dtype];
}

static uint64_t bits_of(double value, vf_dtype dtype)
{
    union {
        double real;
        uint64_t bits;
    } wide = {value};
    union {
        float real;
        uint32_t bits;
    } narrow = {(float)value};
    switch (dtype) {
    case VF_FLOAT64: return wide.bits;
    case VF_FLOAT32: return narrow.bits;
    case VF_FLOAT16:
        if (!(fabs(value) < 65504))
            return isnan(value) ? 0x7e00 : 0x7c00;
        return value < 0x1p-14 ? 0 : (narrow.bits - (112u << 23)) >> 13;
    default: return (uint64_t)(int64_t)value;
    }
}

/* Samples are counted in the order of a dense image. Every platform tested is little-endian. */
static void set_sample(const vf_image *image, ptrdiff_t index, double value)
{
    uint8_t *sample = image->data;
    for (int axis = 3; axis >= 0; index /= image->shape[axis--])
        sample += index % image->shape[axis] * image->strides[axis];
    uint64_t bits = bits_of(value, image->dtype);
    int bytes = SAMPLE_BYTES[image->dtype];
    for (int i = 0; i < bytes; i++, bits >>= 8)
        sample[image->byte_swapped ? bytes - 1 - i : i] = (uint8_t)bits;
}

static ptrdiff_t sample_count(const vf_image *image)
{
    return image->shape[0] * image->shape[1] * image->shape[2] * image->shape[3];
}

void paint(const vf_image *image)
{
    static const double oddities[] = {NAN, INFINITY, -INFINITY, 1e30, -1e30, 1e-30, 1e-42, -0.0};
    static const int grains[] = {0, 1, 4, 30};
    vf_dtype dtype = image->dtype;
    bool is_unsigned = dtype < VF_FLOAT16 && dtype % 2 == 0;
    int grain = ANY_OF(grains);
    int rarity = 2 << random_from(1, 6);
    int black = !is_unsigned && ONE_IN(3) ? -100 : 0;
    bool only_extremes = ONE_IN(2);
    ptrdiff_t channels = image->shape[VF_CHANNELS], columns = image->shape[VF_COLUMNS];

    for (ptrdiff_t i = 0; i < sample_count(image); i++) {
        ptrdiff_t x = i / channels % columns, y = i / channels / columns;
        int level = (int)((x / 2 * 3 + y * 2 + i % channels * 50) % 220) + random_from(0, grain);
        if (x % 32 > 26)
            level = x % 64 > 32 ? 128 : 0;
        if (ONE_IN(rarity))
            level = only_extremes ? 255 * random_from(0, 1) : random_from(0, 255);
        set_sample(image, i, (black + level) * full_scale(dtype) / 255);
    }
    if (dtype >= VF_FLOAT16 && ONE_IN(3))
        for (int count = random_from(1, 6); count > 0; count--) {
            int index = random_from(0, (int)sample_count(image) - 1);
            set_sample(image, index, ANY_OF(oddities));
        }
}

void paint_mask(const vf_image *mask, int rarity)
{
    for (ptrdiff_t i = 0; i < sample_count(mask); i++)
        set_sample(mask, i, ONE_IN(rarity));
}

vf_region random_region(const ptrdiff_t shape[4])
{
    vf_region region = {.stop = {shape[0], shape[1], shape[2]}};
    if (ONE_IN(4))
        for (int axis = 0; axis < 3; axis++) {
            region.start[axis] = random_from(0, (int)shape[axis] / 3);
            region.stop[axis] -= random_from(0, (int)shape[axis] / 3);
        }
    return region;
}
