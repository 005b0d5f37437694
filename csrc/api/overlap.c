/* Whether images share memory, whatever their strides. */
#include <string.h>

#include "images.h"

/* The sums that can be made of up to `most` times each stride. They are kept from the longest down.
 */
typedef struct {
    struct {
        ptrdiff_t stride, most;
    } term[9];
    int count;
} Sums;

static void add_term(Sums *sums, ptrdiff_t stride, ptrdiff_t most)
{
    stride = larger(stride, -stride);
    int at = 0;
    while (at < sums->count && sums->term[at].stride > stride)
        at++;
    if (at == sums->count || sums->term[at].stride < stride) {
        memmove(sums->term + at + 1, sums->term + at, (sums->count++ - at) * sizeof *sums->term);
        sums->term[at].stride = stride;
        sums->term[at].most = 0;
    }
    sums->term[at].most += most;
}

static ptrdiff_t largest_sum(const Sums *sums, int first)
{
    ptrdiff_t sum = 0;
    for (int i = first; i < sums->count; i++)
        sum += sums->term[i].stride * sums->term[i].most;
    return sum;
}

/* Real layouts leave a choice or two for each term. A search that runs out of tries says yes. */
static bool can_make(const Sums *sums, int first, ptrdiff_t sum, int *tries)
{
    if (sum < 0 || sum > largest_sum(sums, first))
        return false;
    if (sum == 0 || --*tries < 0)
        return true;
    const ptrdiff_t stride = sums->term[first].stride, rest = largest_sum(sums, first + 1);
    for (ptrdiff_t times = smaller(sum / stride, sums->term[first].most);
         times >= 0 && sum - times * stride <= rest; times--)
        if (can_make(sums, first + 1, sum - times * stride, tries))
            return true;
    return false;
}

/* A shared byte lies some strides above the start of one, and some below the end of the other. */
bool vf_overlap(const vf_image *first, const vf_image *second)
{
    const uintptr_t start = (uintptr_t)first->data - (uintptr_t)vf_extent_of(first).below;
    const uintptr_t end = (uintptr_t)second->data + (uintptr_t)vf_extent_of(second).above;
    if (vf_is_empty(first) || vf_is_empty(second) || end - start > 2 * (uintptr_t)MOST_BYTES)
        return false;
    Sums sums = {.count = 0};
    add_term(&sums, 1, vf_sample_size(first->dtype) + vf_sample_size(second->dtype) - 2);
    for (int axis = 0; axis < 4; axis++) {
        add_term(&sums, first->strides[axis], first->shape[axis] - 1);
        add_term(&sums, second->strides[axis], second->shape[axis] - 1);
    }
    return can_make(&sums, 0, (ptrdiff_t)(end - start), &(int){1 << 20});
}

/* Two samples first differ along some axis. The slice at its start then meets the later ones. */
bool vf_overlaps_itself(const vf_image *image)
{
    vf_image start = *image;
    for (int axis = 0; axis < 4 && !vf_is_empty(image); axis++) {
        if (image->shape[axis] == 1)
            continue;
        vf_image later = start;
        later.data = (char *)later.data + later.strides[axis];
        later.shape[axis]--;
        start.shape[axis] = 1;
        if (vf_overlap(&start, &later))
            return true;
    }
    return false;
}
