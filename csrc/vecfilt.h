/* vecfilt removes impulse noise and sensor defects from images. This header is its manual.
 *
 *     vf_image in = vf_wrap(pixels, VF_UINT8, rows, columns, 3);
 *     vf_image out = vf_wrap(result, VF_UINT8, rows, columns, 3);
 *     vf_status status = vf_clean(NULL, &in, &out, NULL);
 *     if (status != VF_OK)
 *         puts(vf_status_text(status));
 *
 * Results are the bytes that the Python package gives, on every processor. Each call works on the
 * caller's thread alone, and any number may run at once. None prints, aborts, or needs a set-up.
 *
 * Contents: versions, statuses, images, window filters, denoising, despeckling, threads, low-level
 * calls, and deprecated calls. */
#ifndef VECFILT_H
#define VECFILT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifndef VF_API
#if defined(__GNUC__) && !defined(_WIN32)
#define VF_API __attribute__((visibility("default")))
#else
#define VF_API
#endif
#endif

/* Keeps gcc from warning when a buffer is wrapped before it is filled. */
#if defined(__GNUC__) && __GNUC__ >= 11 && !defined(__clang__)
#define VF_READS_NO_DATA __attribute__((access(none, 1)))
#else
#define VF_READS_NO_DATA
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Versions ----
 * A program keeps working with every later release, and needs no new build while the major number,
 * which is the soname's, stays. Enums may gain values. Settings and options grow into their
 * `reserved` space, so always start them from their defaults. No other struct changes. */

#define VF_VERSION_MAJOR 0
#define VF_VERSION_MINOR 2
#define VF_VERSION_PATCH 0

/* Of the library that is running, as "major.minor.patch". */
VF_API const char *vf_version(void);

/* ---- Statuses ----
 * Arguments are checked before anything is written. Only after VF_NO_MEMORY, or a failure of a
 * low-level or deprecated call, may an output be partly written. */

typedef enum {
    VF_OK,
    VF_NO_MEMORY,
    VF_INTERRUPTED, /* a job's `should_stop` said so */
    VF_NOT_FINITE,  /* VF_NAN_RAISE met a missing value */
    VF_INVALID,     /* a low-level or deprecated call refused an argument */

    VF_NULL_SETTINGS, /* or options */
    VF_NULL_INPUT,    /* the image, or its data */
    VF_NULL_OUTPUT,
    VF_NULL_PLAN,
    VF_UNKNOWN_FILTER,
    VF_UNEQUAL_SHAPES, /* of the input and the output */
    VF_UNEQUAL_DTYPES,
    VF_OVERLAP,   /* an image to be written shares memory with another */
    VF_TOO_LARGE, /* an image's size or strides overflow */
    VF_INEXACT,   /* a 64-bit integer lies beyond +-2^53 */

    /* The rest name the argument or field that is out of its range. */
    VF_BAD_DTYPE,
    VF_BAD_SHAPE,
    VF_BAD_CHANNELS,
    VF_BAD_STRIDES,
    VF_BAD_REPLACED,
    VF_BAD_REGION,
    VF_BAD_RESERVED,
    VF_BAD_SIZE,
    VF_BAD_BORDER,
    VF_BAD_BORDER_VALUE,
    VF_BAD_DATA_RANGE,
    VF_BAD_NAN_POLICY,
    VF_BAD_BACKEND,
    VF_BAD_NORM,
    VF_BAD_GAMMA,
    VF_BAD_THRESHOLD,
    VF_BAD_LAM,
    VF_BAD_ALPHA,
    VF_BAD_BETA,
    VF_BAD_K,
    VF_BAD_PEERS,
    VF_BAD_WEIGHT,
    VF_BAD_SMOOTHING,
    VF_BAD_H,
    VF_BAD_KERNEL,
    VF_BAD_RATIONAL_ALPHA,
    VF_BAD_RATIONAL_BETA,
    VF_BAD_WEIGHTS,
    VF_BAD_THRESHOLDS,
    VF_BAD_SENSITIVITY,
    VF_BAD_POLARITY,
    VF_BAD_CFA,
    VF_BAD_MASK,
    VF_BAD_OTHERS,
    VF_BAD_AREA,
    VF_BAD_CONNECTIVITY,
    VF_BAD_LABELS,
    VF_BAD_CONTRAST
} vf_status;

/* What was wrong, and what would be right. Like all our texts it is constant, and never freed. */
VF_API const char *vf_status_text(vf_status status);

/* ---- Images ---- */

enum { VF_MAX_CHANNELS = 512 };

/* 64-bit integers are computed as doubles, so they must lie within +-2^53, except to despeckle. */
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
    VF_FLOAT64
} vf_dtype;

typedef enum { VF_FRAMES, VF_ROWS, VF_COLUMNS, VF_CHANNELS } vf_axis;

/* A view of the caller's memory. Strides are in bytes and may have any sign, and samples need not
 * be aligned. Each frame is treated alone, unless a filter's window spans several. A spectrum is an
 * image of one row, and an image without pixels needs no work.
 *
 * An output has the input's shape and dtype, with strides and a byte order of its own. It shares no
 * byte with another image of the call, and the padding between its rows is never touched. */
typedef struct {
    void *data; /* the first sample of the first pixel */
    vf_dtype dtype;
    bool byte_swapped;
    ptrdiff_t shape[4], strides[4]; /* by vf_axis */
} vf_image;

/* One frame of interleaved channels, without gaps. For padded rows, set `strides[VF_ROWS]` next.
 * Nothing is copied, and the arguments are checked when the image is used. */
VF_API vf_image vf_wrap(const void *data, vf_dtype dtype, ptrdiff_t rows, ptrdiff_t columns,
                        ptrdiff_t channels) VF_READS_NO_DATA;

/* A NaN or an infinity is a missing value, which never spreads: it stays, is filled, or is refused.
 */
typedef enum { VF_NAN_KEEP, VF_NAN_FILL, VF_NAN_RAISE } vf_nan_policy;

/* The default is the last that can run here. All but the slow reference give the same bytes. */
typedef enum { VF_REFERENCE, VF_BASELINE, VF_AVX2, VF_AVX512 } vf_backend;

VF_API bool vf_backend_is_usable(vf_backend backend);

/* Python's None: the default of a number that follows from the window or the image. */
#define VF_AUTO (-32767.0)

/* ---- Window filters ----
 *
 *     vf_settings settings;
 *     vf_default_settings("pgf", VF_UINT8, &settings);
 *     settings.size[VF_ROWS] = settings.size[VF_COLUMNS] = 5;
 *     status = vf_apply(&settings, &in, &out);
 */

/* The filters from index 0 on: "vmf", "bvdf", and so on. NULL past the last. */
VF_API const char *vf_filter_name(size_t index);

enum { VF_MAX_SIDE = 31, VF_MAX_WINDOW = 1024 };

typedef enum { VF_NEAREST, VF_REFLECT, VF_MIRROR, VF_WRAP, VF_CONSTANT } vf_border;
typedef enum { VF_LAPLACIAN, VF_GAUSSIAN, VF_CAUCHY, VF_EPANECHNIKOV } vf_kernel;

/* A filter reads only its own, which `vecfilt filter NAME --help` and docs/filters.md describe.
 * Lengths are in 8-bit levels. Python's `nearest` is `k` here, its `sigma` is `h`, and the `alpha`
 * and `beta` of the rational hybrids are the two arrays. The window has n pixels. */
typedef struct {
    double norm, gamma;
    bool exact_acos;
    double threshold, lam, alpha, beta, k, peers, weight, smoothing, h;
    vf_kernel kernel;
    double rational_alpha[3], rational_beta[2];
    const double *weights;    /* n in row order, not all 0; they have no default */
    const double *thresholds; /* n / 2, or just one VF_AUTO */
} vf_parameters;

typedef struct {
    const char *filter;
    vf_parameters parameters;
    int size[3];         /* odd frames, rows and columns of the window */
    vf_border border;    /* Python's `mode` */
    double border_value; /* for VF_CONSTANT; one that the dtype can hold */
    /* White, or the value of 255 levels. It starts as the maximum of 8- and 16-bit integers, and as
     * 1 for floats, whatever they hold. For wider integers, set it if the filter has lengths. */
    double data_range;
    vf_nan_policy nan_policy;
    vf_backend backend;
    uint64_t reserved[8];
} vf_settings;

/* Python's defaults for that filter and dtype. If it fails, vf_apply refuses `settings` too. */
VF_API vf_status vf_default_settings(const char *filter, vf_dtype dtype, vf_settings *settings);

/* Filters that compare angles need two channels or more. */
VF_API vf_status vf_apply(const vf_settings *settings, const vf_image *input,
                          const vf_image *output);

/* ---- Denoising ----
 * Python's `denoise`: it finds impulses and sensor defects, and changes no other value. */

enum { VF_MOSAIC_SIDE = 8, VF_MAX_OTHERS = 8 };

/* Which values to repair: all, only those too high, or only those too low. */
typedef enum { VF_BOTH, VF_BRIGHT, VF_DARK } vf_polarity;

/* A colour filter array, which repeats from the first pixel. RGGB is {2, 2, {{0, 1}, {1, 2}}}. */
typedef struct {
    int rows, columns;
    uint8_t colour[VF_MOSAIC_SIDE][VF_MOSAIC_SIDE]; /* below rows * columns */
} vf_mosaic;

/* Reasons to check a result, as bits. Python raises them as a DenoiseWarning. */
typedef enum {
    VF_DOUBT_ALONE = 1,       /* none of the other frames was of use */
    VF_DOUBT_SHARP_SCENE = 2, /* parts of the scene are as sharp as defects */
    VF_DOUBT_MUCH_TAKEN = 4,  /* the repairs take much of the light, or many pixels */
    VF_DOUBT_UNFILLED = 8     /* values under the mask were too far from any good one */
} vf_doubt;

/* A sentence about the lowest bit that is set, or "" if none is. */
VF_API const char *vf_doubt_text(unsigned doubts);

typedef struct {
    double sensitivity; /* above 1 finds more, and below 1 is more careful */
    vf_polarity polarity;
    const vf_mosaic *cfa; /* NULL recognises Bayer and X-Trans, and 1x1 says that there is none */
    /* If not NULL, just the values at which it is not 0 are repaired. It is uint8 in the input's
     * shape, but one channel or one frame may stand for all. */
    const vf_image *mask;
    /* Up to VF_MAX_OTHERS other views of the scene, each like the input in shape and dtype. What is
     * in the input alone is then repaired however soft, and what they show too is kept. */
    const vf_image *others;
    int other_count;
    double data_range; /* white, or VF_AUTO to find it from the image */
    vf_nan_policy nan_policy;
    vf_backend backend;
    unsigned *doubts; /* if not NULL, a vf_clean that succeeds stores the bits of vf_doubt here */
    uint64_t reserved[8];
} vf_clean_options;

VF_API vf_status vf_default_clean_options(vf_clean_options *options);

/* NULL `options` are the defaults. If not NULL, `replaced` is uint8 in the input's shape, and gets
 * 1 where a value changed and 0 elsewhere. */
VF_API vf_status vf_clean(const vf_clean_options *options, const vf_image *input,
                          const vf_image *output, const vf_image *replaced);

/* ---- Despeckling ----
 * Removes connected specks from a page, a class map or a matte. Among labels, a speck has one
 * value. Among shades, it is brighter or darker than all the pixels beside it. */

enum { VF_MAX_SPECK_AREA = 10000 };

/* VF_LABELS_AUTO takes an image of a few exact values for labels. */
typedef enum { VF_LABELS_AUTO, VF_LABELS_NO, VF_LABELS_YES } vf_labels;

typedef struct {
    int area;             /* the most pixels that a speck has */
    vf_polarity polarity; /* for labels, only if there are two */
    int connectivity;     /* 8, or 4 to ignore corners */
    vf_labels labels;
    double contrast; /* for shades, in the image's units; VF_AUTO is four sigmas of the noise */
    uint64_t reserved[8];
} vf_despeckle_options;

VF_API vf_status vf_default_despeckle_options(vf_despeckle_options *options);

/* NULL `options` are the defaults. If not NULL, `replaced` is one uint8 channel with the input's
 * frames, rows and columns, and gets 1 where a pixel changed and 0 elsewhere. */
VF_API vf_status vf_despeckle(const vf_despeckle_options *options, const vf_image *input,
                              const vf_image *output, const vf_image *replaced);

/* ---- Threads ----
 * Each of the three calls above is two steps. The first checks the arguments, and surveys the input
 * into a plan. The second fills a region of the output, and many threads may take it at once:
 *
 *     vf_plan *plan;
 *     status = vf_plan_clean(NULL, &in, &plan);
 *     // on each thread
 *     vf_region band = {{0, top, 0}, {1, bottom, columns}};
 *     status = vf_run(plan, &band, &out, NULL);
 *     // once all have finished
 *     vf_free_plan(plan);
 *
 * A plan copies all that it is given but pixels. Those must stay as they are until it is freed. */

typedef struct vf_plan vf_plan;

/* If these fail, `*plan` is NULL. */
VF_API vf_status vf_plan_apply(const vf_settings *settings, const vf_image *input, vf_plan **plan);
VF_API vf_status vf_plan_clean(const vf_clean_options *options, const vf_image *input,
                               vf_plan **plan);
VF_API vf_status vf_plan_despeckle(const vf_despeckle_options *options, const vf_image *input,
                                   vf_plan **plan);

/* The pixels from `start` up to `stop` along frames, rows and columns. */
typedef struct {
    ptrdiff_t start[3], stop[3];
} vf_region;

/* Denoising works in whole tiles of this side, so cuts on its multiples waste no time. */
enum { VF_DENOISE_TILE = 256 };

/* Any way of cutting an image into regions gives the same bytes. A NULL `region` is all of it.
 * `output` and `replaced` are whole images, of which just the region is written. `replaced` may be
 * NULL, and for a filter it is as in vf_despeckle. */
VF_API vf_status vf_run(vf_plan *plan, const vf_region *region, const vf_image *output,
                        const vf_image *replaced);

/* The bits of vf_doubt, from the survey and the regions that have run. */
VF_API unsigned vf_plan_doubts(const vf_plan *plan);

/* It takes NULL too. */
VF_API void vf_free_plan(vf_plan *plan);

/* ---- Low-level calls ----
 * They check little. The caller passes no NULL, and keeps each value within its range. */

/* Windows read all of `input`, so a result does not depend on how it is cut into regions. */
typedef struct {
    vf_image input;
    vf_region region;
    bool (*should_stop)(void *context); /* if not NULL, asked every few milliseconds */
    void *context;
} vf_job;

/* A filter that can be interrupted. `output` has the region's shape and the input's dtype, and does
 * not overlap the input. If not NULL, `replaced` is one uint8 channel of that shape, and gets 1
 * where the pixel changed. */
VF_API vf_status vf_filter(const vf_settings *settings, const vf_job *job, const vf_image *output,
                           const vf_image *replaced);

/* What the default width of kvmf is made from: the squared distance, in levels, from each pixel to
 * the mean of its window. Missing pixels and extreme outliers are not counted. */
typedef struct {
    double sum_of_squares;
    int64_t count;
} vf_deviation;

VF_API vf_status vf_measure_deviation(const vf_settings *settings, const vf_job *job,
                                      vf_deviation *deviation);

/* A plain background: for each pixel, the median of the 25 nearest of its colour. The frames of
 * `patches` have one channel and at most a tile's side. `medians` is C-contiguous. */
VF_API vf_status vf_find_medians(const vf_mosaic *mosaic, vf_backend backend,
                                 const vf_image *patches, float *medians);

/* The sums behind MAE, MSE and NCD. Samples are contiguous, and `backend` is a usable one. */
typedef struct {
    uint64_t absolute, squared;
} vf_error_sums;

VF_API vf_error_sums vf_sum_errors(const uint8_t *first, const uint8_t *second, size_t samples,
                                   vf_backend backend);

/* The sum of the CIELAB distances between the pixels of two sRGB images. Bytes are converted in
 * single precision, whose rounding is thousands of times smaller than one of their levels. */
VF_API double vf_lab_distance_of_bytes(const uint8_t *first, const uint8_t *second, size_t pixels,
                                       vf_backend backend);
VF_API double vf_lab_distance_of_doubles(const double *first, const double *second, size_t pixels,
                                         double white, vf_backend backend);

/* The paper's approximation: within 1.4e-4 on [-1, 1], and NaN outside it. */
VF_API double vf_fast_acos(double x);

/* ---- Deprecated calls ----
 * They still repair, but vf_clean does it better. Define VF_DEPRECATED as nothing to use them
 * without a warning. */

#ifndef VF_DEPRECATED
#if defined(__GNUC__)
#define VF_DEPRECATED __attribute__((deprecated("use vf_clean")))
#elif defined(_MSC_VER)
#define VF_DEPRECATED __declspec(deprecated("use vf_clean"))
#else
#define VF_DEPRECATED
#endif
#endif

/* Tiles count from the start of the job's region, and VF_SENSOR_HALO pixels are read around each.
 * Regions that start on multiples of VF_DENOISE_TILE give the bytes of one region. */
enum { VF_DENOISE_HALO = 8, VF_DENOISE_PATCH = 32, VF_DENOISE_GROUP = 3 };
enum { VF_SENSOR_HALO = 24, VF_SENSOR_KNOTS = 12 };

typedef struct {
    double black, white; /* the samples at levels 0 and 255; others may lie beyond them */
    vf_polarity polarity;
    vf_nan_policy nan_policy; /* keep or fill */
    vf_backend backend;
    double sensitivity; /* higher finds more; 0 stands for the usual 1 */
    bool only_spread;   /* leave dense impulses alone, and repair only what the detector finds */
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
VF_DEPRECATED VF_API vf_status vf_learn_noise(const vf_denoise_settings *settings,
                                              const vf_job *job, vf_noise *noise);

/* Give either `noise`, or `defects`: uint8 in the input's shape, not 0 at the values to repair.
 * With `only_spread` neither is needed, and `noise` is not read.
 * `output` has the region's shape and the input's dtype, and does not overlap the input. If not
 * NULL, `replaced` is uint8 in that shape, and gets 1 where a value changed and 0 elsewhere. */
VF_DEPRECATED VF_API vf_status vf_denoise(const vf_denoise_settings *settings,
                                          const vf_noise *noise, const vf_image *defects,
                                          const vf_job *job, const vf_image *output,
                                          const vf_image *replaced);

/* One channel of a sensor frame. It is checked, but only the first `strictness` is still used. */
typedef struct {
    double offset, unit; /* a level is (sample - offset) / unit, and a unit is about the noise */
    /* The noise is sigma[i] units at level[i], linear between these knots and constant beyond. */
    float level[VF_SENSOR_KNOTS], sigma[VF_SENSOR_KNOTS];
    int knots;
    float strictness; /* 1 over the square root of the sensitivity; usually 1 */
    float shoulder;   /* a defect's neighbours have less than this share of its height */
    int largest_spot; /* in pixels */
    bool is_detailed; /* the scene has fine texture and lines of its own */
} vf_sensor;

/* As vf_denoise, with one vf_sensor for each channel. `defects` may be NULL. Only the repairs are
 * written, so `output` must start as the input, and `replaced` as 0. Black and white are unused. */
VF_DEPRECATED VF_API vf_status vf_repair_sensor(const vf_denoise_settings *settings,
                                                const vf_mosaic *mosaic, const vf_sensor *sensors,
                                                const vf_image *defects, const vf_job *job,
                                                const vf_image *output, const vf_image *replaced);

#ifdef __cplusplus
}
#endif

#endif
