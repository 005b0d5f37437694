/* The metrics of 8-bit images. */
#include <stdlib.h>
#include <string.h>

#include "builds.h"
#include "lab.h"

/* So many squared errors fit in 32 bits, which lets the compiler use narrow lanes. */
enum { RUN = 1 << 15 };

vf_error_sums THIS_BUILD(vf_sum_errors)(const uint8_t *first, const uint8_t *second, size_t samples)
{
    vf_error_sums sums = {0, 0};
    for (size_t start = 0; start < samples; start += RUN) {
        int32_t absolute_sum = 0, squared_sum = 0;
        for (size_t i = start, stop = smaller(start + RUN, samples); i < stop; i++) {
            int error = first[i] - second[i];
            absolute_sum += abs(error);
            squared_sum += error * error;
        }
        sums.absolute += (uint64_t)absolute_sum;
        sums.squared += (uint64_t)squared_sum;
    }
    return sums;
}

/* Lists the offsets of the pixels that differ. A branch would often be mispredicted. */
static size_t find_changed(const uint8_t *first, const uint8_t *second, size_t pixels,
                           uint32_t offsets[BATCH])
{
    uint8_t changes[3 * BATCH + 1];
    for (size_t i = 0; i < 3 * pixels; i++)
        changes[i] = first[i] ^ second[i];
    changes[3 * pixels] = 0;

    uint32_t one_pixel, word;
    memcpy(&one_pixel, (uint8_t[]){0xff, 0xff, 0xff, 0}, sizeof one_pixel);
    size_t count = 0;
#pragma GCC unroll 4
    for (size_t offset = 0; offset < 3 * pixels; offset += 3) {
        memcpy(&word, &changes[offset], sizeof word);
        offsets[count] = (uint32_t)offset;
        count += (word & one_pixel) != 0;
    }
    return count;
}

double THIS_BUILD(vf_lab_distance_of_bytes)(const uint8_t *first, const uint8_t *second,
                                            size_t pixels)
{
    Real light_of[256];
    for (int level = 0; level < 256; level++)
        light_of[level] = (Real)level / 255;
    for (int level = 0; level < 256; level += LANES)
        store(&light_of[level], linear_light(load(&light_of[level])));

    double sum = 0;
    for (size_t start = 0; start < pixels; start += BATCH) {
        const uint8_t *images[2] = {&first[3 * start], &second[3 * start]};
        uint32_t offsets[BATCH];
        Pairs pairs;
        pairs.count = find_changed(images[0], images[1], smaller(BATCH, pixels - start), offsets);
        for (size_t i = 0; i < pairs.count; i++)
            for (int image = 0; image < 2; image++)
                for (int channel = 0; channel < 3; channel++)
                    pairs.samples[image][channel][i] =
                        light_of[(images[image] + offsets[i])[channel]];
        pad(&pairs);
        sum += sum_lab_distances(&pairs);
    }
    return sum;
}
