#include <stdio.h>
#include <stdlib.h>

#include "harness.h"

void run_metrics(vf_backend backend)
{
    int most_pixels = ONE_IN(8) ? 30000 : 100;
    size_t pixels = random_from(1, most_pixels), samples = 3 * pixels;
    uint8_t *bytes[2];
    double *reals[2];
    for (int image = 0; image < 2; image++) {
        bytes[image] = malloc(samples);
        reals[image] = malloc(samples * sizeof(double));
        if (!bytes[image] || !reals[image])
            abort();
        for (size_t i = 0; i < samples; i++) {
            bytes[image][i] = (uint8_t)random_from(0, 255);
            reals[image][i] = random_from(-1000, 66000);
        }
    }
    vf_error_sums sums = vf_sum_errors(bytes[0], bytes[1], samples, backend);
    double distances[] = {vf_lab_distance_of_bytes(bytes[0], bytes[1], pixels, backend),
                          vf_lab_distance_of_doubles(reals[0], reals[1], pixels, 65535, backend)};
    printf(" %d pixels:", (int)pixels);
    print_digest(&sums, sizeof sums);
    print_digest(distances, sizeof distances);
    for (int image = 0; image < 2; image++) {
        free(bytes[image]);
        free(reals[image]);
    }
}
