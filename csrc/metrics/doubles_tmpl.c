/* The colour difference of images that are deeper than 8 bits. */
#include "builds.h"
#include "lab.h"

static void collect_changed(const double *first, const double *second, size_t pixels, Pairs *pairs)
{
    size_t count = 0;
    for (size_t i = 0; i < 3 * pixels; i += 3) {
        bool changed = false;
        for (int channel = 0; channel < 3; channel++) {
            pairs->samples[0][channel][count] = first[i + channel];
            pairs->samples[1][channel][count] = second[i + channel];
            changed |= first[i + channel] != second[i + channel];
        }
        count += changed;
    }
    pairs->count = count;
}

double THIS_BUILD(vf_lab_distance_of_doubles)(const double *first, const double *second,
                                              size_t pixels, double white)
{
    double sum = 0;
    for (size_t start = 0; start < pixels; start += BATCH) {
        Pairs pairs;
        collect_changed(&first[3 * start], &second[3 * start], smaller(BATCH, pixels - start),
                        &pairs);
        pad(&pairs);
        for (int image = 0; image < 2; image++)
            for (int channel = 0; channel < 3; channel++) {
                Real *plane = pairs.samples[image][channel];
                for (size_t i = 0; i < pairs.count; i += LANES)
                    store(&plane[i], linear_light(load(&plane[i]) / white));
            }
        sum += sum_lab_distances(&pairs);
    }
    return sum;
}
