/* The public interface of the C library. Every function may run on many threads at once. */
#ifndef VECFILT_H
#define VECFILT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { VF_MAX_SIDE = 31, VF_MAX_WINDOW = 1024, VF_MAX_CHANNELS = 512 };

typedef enum {
    VF_OK,
    VF_NO_MEMORY,
    VF_INTERRUPTED, /* the job's `should_stop` said so */
    VF_NOT_FINITE,  /* VF_NAN_RAISE met a missing pixel */
    VF_INVALID,     /* an unknown filter, a back end that cannot run here, or a limit passed */
} vf_status;

typedef enum { VF_REFERENCE, VF_BASELINE, VF_AVX2, VF_AVX512 } vf_backend;

bool vf_backend_is_usable(vf_backend backend);

/* 64-bit integers are computed as doubles, so they must lie within +-2^53. */
typedef enum {
    VF_UINT8,
    VF_INT8,
    VF_UINT16,
    VF_INT16,
    VF_UINT32,
    VF_INT32,
    VF_UINT64,
    VF_INT64,
    VF_FLOAT16,
    VF_FLOAT32,
    VF_FLOAT64,
} vf_dtype;

typedef enum { VF_FRAMES, VF_ROWS, VF_COLUMNS, VF_CHANNELS } vf_axis;

/* Strides are in bytes and may have any sign. Samples need not be aligned. */
typedef struct {
    void *data;
    vf_dtype dtype;
    bool byte_swapped;
    ptrdiff_t shape[4], strides[4]; /* by vf_axis */
} vf_image;

typedef enum { VF_NEAREST, VF_REFLECT, VF_MIRROR, VF_WRAP, VF_CONSTANT } vf_border;
typedef enum { VF_NAN_KEEP, VF_NAN_FILL, VF_NAN_RAISE } vf_nan_policy;
typedef enum { VF_LAPLACIAN, VF_GAUSSIAN, VF_CAUCHY, VF_EPANECHNIKOV } vf_kernel;

/* Named as in the filter reference, with lengths in 8-bit levels. A filter reads only its own.
 * There are no defaults here, and the caller keeps each value within its documented range. */
typedef struct {
    double norm, gamma;
    bool exact_acos;
    double threshold, lam, alpha, beta, k, peers, weight, smoothing, h;
    vf_kernel kernel;
    double rational_alpha[3], rational_beta[2];
    const double *weights;    /* one for each of the window's n pixels, not all 0 */
    const double *thresholds; /* n / 2 of them */
} vf_parameters;

typedef struct {
    const char *filter; /* "vmf", "acwddf", ... */
    vf_parameters parameters;
    int size[3]; /* odd frames, rows and columns of the window */
    vf_border border;
    double border_value; /* finite, and one that the image's dtype can hold */
    double data_range;   /* full scale: the value of 255 levels */
    vf_nan_policy nan_policy;
    vf_backend backend;
} vf_settings;

/* The pixels from `start` up to `stop` along frames, rows and columns. */
typedef struct {
    ptrdiff_t start[3], stop[3];
} vf_region;

/* Windows read all of `input`, so a result does not depend on how it is cut into regions. */
typedef struct {
    vf_image input;
    vf_region region;
    bool (*should_stop)(void *context); /* if not NULL, asked every few milliseconds */
    void *context;
} vf_job;

/* `output` has the region's shape and the input's dtype, and does not overlap the input. If not
 * NULL, `replaced` is one uint8 channel of that shape, and gets 1 where the pixel changed. */
vf_status vf_filter(const vf_settings *settings, const vf_job *job, const vf_image *output,
                    const vf_image *replaced);

/* What the default width of kvmf is made from: the squared distance, in levels, from each pixel to
 * the mean of its window. Missing pixels and extreme outliers are not counted. */
typedef struct {
    double sum_of_squares;
    int64_t count;
} vf_deviation;

vf_status vf_measure_deviation(const vf_settings *settings, const vf_job *job,
                               vf_deviation *deviation);

/* Denoising works in tiles of this side, counted from the start of the job's region, and reads a
 * halo around each. Regions that start on multiples of the side give the bytes of one region. */
enum { VF_DENOISE_TILE = 256, VF_DENOISE_HALO = 8, VF_DENOISE_PATCH = 32, VF_DENOISE_GROUP = 3 };

typedef enum { VF_BOTH, VF_BRIGHT, VF_DARK } vf_polarity;

typedef struct {
    double black, white; /* the samples at levels 0 and 255; others may lie beyond them */
    vf_polarity polarity;
    vf_nan_policy nan_policy; /* keep or fill */
    vf_backend backend;
    double sensitivity; /* higher finds more; 0 stands for the usual 1 */
    bool only_spread;   /* repair only what demosaicing has spread, and look for nothing else */
} vf_denoise_settings;

/* How impulses strike a group of up to three neighbouring channels. */
typedef struct {
    float pattern[9]; /* chances, by the bits of the channels hit; the last shifts all alike */
    float level[256]; /* chances of what a value that was hit becomes */
    float grey;       /* of the impulses in three channels, the share with one value in all */
    /* Not 0 if the impulses were then saved as JPEG: its step at middle frequencies, in levels. The
     * rest then describes luma, as one channel. */
    float jpeg_step;
} vf_noise;

/* Fills one vf_noise for every three channels, rounded up. The frames of the job's input are pieces
 * of one image, at most VF_DENOISE_PATCH on a side, in an order that spreads any first few of them
 * over it. The job's region is not used. */
vf_status vf_learn_noise(const vf_denoise_settings *settings, const vf_job *job, vf_noise *noise);

/* Give either `noise`, or `defects`: uint8 in the input's shape, not 0 at the values to repair.
 * With `only_spread` neither is needed, and `noise` is not read.
 * `output` has the region's shape and the input's dtype, and does not overlap the input. If not
 * NULL, `replaced` is uint8 in that shape, and gets 1 where a value changed and 0 elsewhere. */
vf_status vf_denoise(const vf_denoise_settings *settings, const vf_noise *noise,
                     const vf_image *defects, const vf_job *job, const vf_image *output,
                     const vf_image *replaced);

/* Sensor frames have a detector of their own, with the same tiles and a wider halo. */
enum { VF_SENSOR_HALO = 24, VF_SENSOR_KNOTS = 12, VF_MOSAIC_SIDE = 8 };

/* A colour filter array, which repeats from the input's first pixel. Without one, it is 1x1. */
typedef struct {
    int rows, columns;
    uint8_t colour[VF_MOSAIC_SIDE][VF_MOSAIC_SIDE]; /* below rows * columns */
} vf_mosaic;

/* One channel of a sensor frame. */
typedef struct {
    double offset, unit; /* a level is (sample - offset) / unit, and a unit is about the noise */
    /* The noise is sigma[i] units at level[i], linear between these knots and constant beyond. */
    float level[VF_SENSOR_KNOTS], sigma[VF_SENSOR_KNOTS];
    int knots;
    float strictness; /* multiplies every threshold in sigmas; usually 1 */
    float shoulder;   /* a defect's neighbours have less than this share of its height */
    int largest_spot; /* in pixels */
    bool is_detailed; /* the scene has fine texture and lines of its own */
} vf_sensor;

/* As vf_denoise, with one vf_sensor for each channel. `defects` may be NULL. Only the repairs are
 * written, so `output` must start as the input, and `replaced` as 0. Black and white are unused. */
vf_status vf_repair_sensor(const vf_denoise_settings *settings, const vf_mosaic *mosaic,
                           const vf_sensor *sensors, const vf_image *defects, const vf_job *job,
                           const vf_image *output, const vf_image *replaced);

/* What a vf_sensor is learned from: for each pixel, the median of the 25 nearest of its colour. The
 * frames of `patches` have one channel and at most a tile's side. `medians` is C-contiguous. */
vf_status vf_find_medians(const vf_mosaic *mosaic, vf_backend backend, const vf_image *patches,
                          float *medians);

/* The sums behind MAE, MSE and NCD. Samples are contiguous, and `backend` is a usable one. */
typedef struct {
    uint64_t absolute, squared;
} vf_error_sums;

vf_error_sums vf_sum_errors(const uint8_t *first, const uint8_t *second, size_t samples,
                            vf_backend backend);

/* The sum of the CIELAB distances between the pixels of two sRGB images. Bytes are converted in
 * single precision, whose rounding is thousands of times smaller than one of their levels. */
double vf_lab_distance_of_bytes(const uint8_t *first, const uint8_t *second, size_t pixels,
                                vf_backend backend);
double vf_lab_distance_of_doubles(const double *first, const double *second, size_t pixels,
                                  double white, vf_backend backend);

/* The paper's approximation: within 1.4e-4 on [-1, 1], and NaN outside it. */
double vf_fast_acos(double x);

#endif
