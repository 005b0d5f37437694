/* Checks of the caller's images. Each but the first takes only images that have passed that. */
#ifndef VECFILT_API_IMAGES_H
#define VECFILT_API_IMAGES_H

#include "core/samples.h"

/* Beyond any machine's memory, and so far below overflow that sizes may still be multiplied. */
#define MOST_BYTES (PTRDIFF_MAX >> (sizeof(ptrdiff_t) > 4 ? 15 : 3))

/* Whether every sample can be addressed. If so, `checked` gets the image as the library reads it.
 */
vf_status vf_check_image(const vf_image *image, vf_image *checked);

/* Reads the pixels, for values that cannot be computed with. */
vf_status vf_check_values(const vf_image *image, vf_nan_policy nan_policy);

bool vf_is_empty(const vf_image *image);

/* Whether it has the frames, rows and columns of `like`, and these channels. */
bool vf_has_shape(const vf_image *image, const vf_image *like, ptrdiff_t channels);

/* The bytes from the lowest sample up to `data`, and from there to the last byte of the highest. */
typedef struct {
    ptrdiff_t below, above;
} Extent;

Extent vf_extent_of(const vf_image *image);

/* Whether two images share a byte. Those that only interleave, as two crops of one do, share none.
 */
bool vf_overlap(const vf_image *first, const vf_image *second);

bool vf_overlaps_itself(const vf_image *image);

vf_region vf_whole(const vf_image *image);
vf_image vf_crop(const vf_image *image, vf_region region);
vf_image vf_frame_of(const vf_image *image, ptrdiff_t frame);

#endif
