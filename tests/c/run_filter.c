#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness.h"

/* Rounds take these in turn, so that even a short run reaches each engine and build. */
typedef enum {
    RGB_3X3,
    NARROW_LANES,
    FIXED_WIDTH,
    ANY_3X3,
    ANY_WINDOW,
    ANY_DTYPE,
    KIND_COUNT
} Kind;

enum { SQUARE_WINDOWS = 4 }; /* come first, for the rational filters and rlsf */
static const int WINDOWS[][3] = {{1, 3, 3}, {1, 5, 5}, {1, 5, 5}, {1, 7, 7},  {1, 1, 5}, {1, 5, 1},
                                 {1, 3, 5}, {3, 3, 3}, {5, 1, 1}, {1, 3, 11}, {1, 3, 9}};
static const int FIXED_WIDTH_WINDOWS[][3] = {{1, 5, 5}, {1, 7, 7}, {1, 9, 9}};
static const int NETWORK_WINDOWS[][3] = {{1, 11, 13}, {1, 15, 15}, {1, 17, 31}, {5, 5, 5}};
static const int CHANNELS[] = {1, 1, 2, 3, 3, 3, 4, 4, 5, 9};
static const vf_dtype SINGLE_DTYPES[] = {VF_UINT8, VF_UINT8, VF_UINT16, VF_INT16, VF_FLOAT32};

static const int *choose_window(const char *name, Kind kind)
{
    if (kind == FIXED_WIDTH)
        return ANY_OF(FIXED_WIDTH_WINDOWS);
    if (kind <= ANY_3X3)
        return WINDOWS[0];
    if (strcmp(name, "marginal_median") == 0 && ONE_IN(2))
        return ANY_OF(NETWORK_WINDOWS);
    bool needs_square = strstr(name, "rhf") || strcmp(name, "rlsf") == 0;
    return needs_square ? WINDOWS[random_from(0, SQUARE_WINDOWS - 1)] : ANY_OF(WINDOWS);
}

static void choose_shape(ptrdiff_t shape[4], Kind kind, const int window[3])
{
    shape[VF_FRAMES] = window[VF_FRAMES] > 1 || ONE_IN(10) ? random_from(1, 3) : 1;
    shape[VF_ROWS] = random_from(1, 7);
    shape[VF_COLUMNS] = random_from(kind == FIXED_WIDTH ? 60 : 1, 70);
    shape[VF_CHANNELS] = kind < ANY_3X3 ? 3 : ANY_OF(CHANNELS);
    if (kind == FIXED_WIDTH)
        return;
    if (ONE_IN(20)) { /* often wider than a tile */
        shape[VF_ROWS] = random_from(2, 4);
        shape[VF_COLUMNS] = random_from(400, 1200);
    } else if (ONE_IN(40)) { /* taller than one */
        shape[VF_ROWS] = 50 * window[VF_ROWS];
        shape[VF_COLUMNS] = random_from(1, 9);
    }
}

/* Values that are within range for every filter, in a window of at least five pixels. */
static vf_parameters choose_parameters(const char *name, Kind kind, int count)
{
    static const double norms[] = {2, 2, 2, 1, INFINITY, 3, 1.5}, gammas[] = {0.5, 0.5, 0.25, 1};
    static const double distances[] = {10, 45, 80, 190}, angles[] = {0.05, 0.19, 1};
    vf_parameters p = {
        .norm = 2, .gamma = 0.5, .rational_alpha = {1, -2, 1}, .rational_beta = {3, 3}};
    if (kind == NARROW_LANES && strcmp(name, "fpgf") != 0)
        p.norm = 1;
    if (kind >= ANY_3X3) {
        p.norm = ANY_OF(norms);
        p.gamma = ANY_OF(gammas);
        p.exact_acos = ONE_IN(4);
    }
    p.threshold = strstr(name, "vdf") ? ANY_OF(angles) : ANY_OF(distances);
    p.lam = random_from(1, (count + 1) / 2 - 2);
    p.alpha = random_from(1, count - 1);
    p.beta = random_from(1, 4) / 2.0;
    p.k = random_from(1, (count + 1) / 2);
    if (strcmp(name, "ffnrf") == 0)
        p.k *= 256;
    if (strncmp(name, "amnf", 4) == 0)
        p.k /= count;
    if (strcmp(name, "fastamf") == 0 && kind <= NARROW_LANES)
        p.k = 2;
    if (strcmp(name, "rlsf") == 0)
        p.k = ONE_IN(2) ? 3 : random_from(1, 9);
    p.peers = random_from(1, count / 2);
    p.weight = random_from(0, 8) / 8.0;
    p.smoothing = random_from(1, 4) / 2.0;
    p.h = random_from(5, 200);
    p.kernel = random_from(VF_LAPLACIAN, VF_EPANECHNIKOV);
    return p;
}

static double *random_list(int count, int low, int high)
{
    double *list = malloc(count * sizeof *list);
    if (!list)
        abort();
    for (int i = 0; i < count; i++)
        list[i] = random_from(low, high) / 3.0;
    return list;
}

static void report_deviation(const vf_settings *settings, const vf_job *job)
{
    vf_deviation deviation;
    require_ok(vf_measure_deviation(settings, job, &deviation));
    print_digest(&deviation, sizeof deviation);
}

void run_filter(const char *name, int round, vf_backend backend)
{
    Kind kind = round % KIND_COUNT;
    vf_dtype dtype = kind == NARROW_LANES ? VF_UINT8 : ANY_OF(SINGLE_DTYPES);
    if (kind == ANY_DTYPE)
        dtype = ONE_IN(2) ? VF_FLOAT64 : random_from(VF_UINT8, VF_FLOAT32);
    const int *window = choose_window(name, kind);
    int count = window[0] * window[1] * window[2];
    ptrdiff_t shape[4];
    choose_shape(shape, kind, window);
    if (kind == ANY_DTYPE && round / KIND_COUNT % 2 == 0 && strcmp(name, "vmf") == 0) {
        kind = RGB_3X3, window = WINDOWS[0], count = 9; /* and large enough to be screened */
        memcpy(shape, (ptrdiff_t[]){1, random_from(30, 60), random_from(140, 160), 3},
               sizeof shape);
    }

    vf_settings settings = {.filter = name,
                            .parameters = choose_parameters(name, kind, count),
                            .size = {window[0], window[1], window[2]},
                            .data_range = full_scale(dtype),
                            .backend = backend};
    settings.border = random_from(VF_NEAREST, VF_CONSTANT);
    settings.border_value = random_from(0, 1) * full_scale(dtype);
    settings.nan_policy = random_from(VF_NAN_KEEP, VF_NAN_FILL);
    double *weights = random_list(count, 1, 6), *thresholds = random_list(count / 2, 90, 180);
    settings.parameters.weights = weights;
    settings.parameters.thresholds = thresholds;
    printf(" dtype %d, shape %dx%dx%dx%d, window %dx%dx%d, norm %g, border %d:", dtype,
           (int)shape[0], (int)shape[1], (int)shape[2], (int)shape[3], window[0], window[1],
           window[2], settings.parameters.norm, settings.border);

    Owned input = allocate_image(dtype, shape);
    paint(&input.image);
    vf_job job = {.input = input.image, .region = random_region(shape)};
    Owned output = allocate_region(dtype, &job.region, shape[VF_CHANNELS]);
    Owned replaced = allocate_region(VF_UINT8, &job.region, 1);
    require_ok(vf_filter(&settings, &job, &output.image, ONE_IN(3) ? &replaced.image : NULL));
    report(output);
    report(replaced);
    if (strcmp(name, "kvmf") == 0)
        report_deviation(&settings, &job);
    free(input.memory);
    free(weights);
    free(thresholds);
}
