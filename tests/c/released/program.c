/* Uses every call of the vecfilt.h beside it, which is that of version 0.1. It must compile against
 * both headers, and run with today's library. Change neither file. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <vecfilt.h>

enum { SIDE = VF_DENOISE_PATCH, HOT = 9 * SIDE + 20 };

static uint8_t pixels[SIDE * SIDE], result[SIDE * SIDE], flags[SIDE * SIDE];

static void require(bool holds, const char *what)
{
    if (!holds) {
        printf("%s no longer works\n", what);
        exit(EXIT_FAILURE);
    }
}

static vf_image grey(uint8_t *data)
{
    return (vf_image){data, VF_UINT8, false, {1, SIDE, SIDE, 1}, {SIDE * SIDE, SIDE, 1, 1}};
}

static void require_repair(vf_status status, const char *call)
{
    require(status == VF_OK && abs(result[HOT] - 100) < 5 && flags[HOT], call);
    memcpy(result, pixels, sizeof result);
    memset(flags, 0, sizeof flags);
}

int main(void)
{
    for (int i = 0; i < SIDE * SIDE; i++)
        pixels[i] = (uint8_t)(i == HOT ? 250 : 98 + rand() % 5);
    const vf_image output = grey(result), replaced = grey(flags);
    const vf_job job = {.input = grey(pixels), .region = {.stop = {1, SIDE, SIDE}}};
    require(vf_backend_is_usable(VF_BASELINE), "vf_backend_is_usable");

    vf_settings settings = {.filter = "pgf",
                            .parameters = {.norm = 2, .threshold = 45, .peers = 2},
                            .size = {1, 3, 3},
                            .data_range = 255,
                            .backend = VF_BASELINE};
    require_repair(vf_filter(&settings, &job, &output, &replaced), "vf_filter");
    vf_deviation deviation;
    require(vf_measure_deviation(&settings, &job, &deviation) == VF_OK &&
                deviation.count == SIDE * SIDE,
            "vf_measure_deviation");
    const char *const refused[] = {"sharpen", "wvmf", "vsdromf"};
    for (int i = 0; i < 3; i++) {
        settings.filter = refused[i];
        require(vf_filter(&settings, &job, &output, NULL) == VF_INVALID, "VF_INVALID");
    }

    const vf_denoise_settings denoising = {.white = 255, .backend = VF_BASELINE};
    vf_noise noise;
    require(vf_learn_noise(&denoising, &job, &noise) == VF_OK, "vf_learn_noise");
    require_repair(vf_denoise(&denoising, &noise, NULL, &job, &output, &replaced), "vf_denoise");
    require(vf_denoise(&denoising, NULL, NULL, &job, &output, NULL) == VF_INVALID, "VF_INVALID");

    const vf_mosaic mosaic = {1, 1, {{0}}};
    const vf_sensor sensor = {.offset = 100,
                              .unit = 1.5,
                              .sigma = {1},
                              .knots = 1,
                              .strictness = 1,
                              .shoulder = 0.3f,
                              .largest_spot = 9};
    require_repair(vf_repair_sensor(&denoising, &mosaic, &sensor, NULL, &job, &output, &replaced),
                   "vf_repair_sensor");
    static float medians[SIDE * SIDE];
    require(vf_find_medians(&mosaic, VF_BASELINE, &job.input, medians) == VF_OK &&
                fabsf(medians[HOT] - 100) < 3,
            "vf_find_medians");

    const uint8_t bytes[] = {0, 0, 0, 255, 255, 255};
    const double reals[] = {0, 0, 0, 1, 1, 1};
    require(vf_sum_errors(bytes, bytes + 3, 3, VF_BASELINE).absolute == 765, "vf_sum_errors");
    require(fabs(vf_lab_distance_of_bytes(bytes, bytes + 3, 1, VF_BASELINE) - 100) < 0.1 &&
                fabs(vf_lab_distance_of_doubles(reals, reals + 3, 1, 1, VF_BASELINE) - 100) < 0.1,
            "a CIELAB distance");
    require(fabs(vf_fast_acos(0.5) - acos(0.5)) < 2e-4, "vf_fast_acos");
    return EXIT_SUCCESS;
}
