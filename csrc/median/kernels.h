/* What is compiled for each instruction set and size of key. */
#ifndef VECFILT_MEDIAN_KERNELS_H
#define VECFILT_MEDIAN_KERNELS_H

#include "core/backend.h"
#include "network.h"

/* What the bits in a line are. Unsigned samples are their own keys. */
typedef enum { KEYS, SIGNED, FLOATS } Form;

/* Lines of keys that start at the corner of the first window. All steps are in bytes. */
typedef struct {
    const char *keys;
    char *medians;
    ptrdiff_t keys_step, medians_step; /* from one row to the next */
    ptrdiff_t rows, bytes;             /* of the medians */
} Band;

/* Working memory for a network. */
typedef struct {
    const Network *network;
    const int *offsets; /* of each value in a row of the window */
    int slot_vectors;   /* 1, 2, 4 or 8 */
    void *slots;
} Sorter;

typedef struct {
    int vector_bytes;

    /* In place, on whole vectors of native samples. The first is false at a NaN or an infinity. */
    bool (*to_keys)(Form form, char *line, ptrdiff_t bytes);
    void (*to_samples)(Form form, char *line, ptrdiff_t bytes);

    /* Rounds the band's bytes up to whole slots. It reads up to a turn's rows too many. */
    void (*run_network)(const Sorter *sorter, Band band);

    /* For sides of 3 and 5, on at least a vector's bytes, in any form. It touches
     * nothing beyond the band. False at FLOATS that are not finite, and at KEYS of 32 bits that,
     * taken for floats, are not finite or have a sign. */
    bool (*filter_squares)(Form form, Band band, int side, ptrdiff_t pixel_bytes);
} MedianKernels;

DECLARE_BUILDS(const MedianKernels, vf_median_kernels_8);
DECLARE_BUILDS(const MedianKernels, vf_median_kernels_16);
DECLARE_BUILDS(const MedianKernels, vf_median_kernels_32);
DECLARE_BUILDS(const MedianKernels, vf_median_kernels_64);

#endif
