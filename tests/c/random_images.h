/* Test images that are the same on every platform, so they use no function of libm that rounds. */
#ifndef RANDOM_IMAGES_H
#define RANDOM_IMAGES_H

#include "vecfilt.h"

void seed_random(const char *name, int round);

/* From `low` to `high`, inclusive. C leaves the order of arguments and initialisers open, so call
 * it at most once in an expression. */
int random_from(int low, int high);

#define ONE_IN(count) (random_from(1, count) == 1)
#define ANY_OF(array) (array)[random_from(0, (int)(sizeof(array) / sizeof *(array)) - 1)]

/* An image in an allocation of just its size, so that a sanitizer sees any access beyond it. */
typedef struct {
    vf_image image;
    void *memory;
    size_t bytes;
} Owned;

/* Half are dense, and the others planar, reversed, misaligned or byte-swapped. */
Owned allocate_image(vf_dtype dtype, const ptrdiff_t shape[4]);

double full_scale(vf_dtype dtype);

/* Slopes, grain, flat areas that tie, and impulses. Some float images get NaNs or outliers. */
void paint(const vf_image *image);

/* One sample in `rarity` becomes 1, and the others 0. */
void paint_mask(const vf_image *mask, int rarity);

vf_region random_region(const ptrdiff_t shape[4]);

uint64_t digest(const void *memory, size_t bytes);

#endif
