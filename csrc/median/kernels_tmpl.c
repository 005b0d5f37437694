/* Template: KEY_BITS is the size of a key. */
#include "keys.h"
#include "squares.h"
#include "steps.h"

const MedianKernels THIS_BUILD(WITH_SUFFIX(vf_median_kernels, KEY_BITS)) = {
    VECTOR_BYTES, to_keys, to_samples, run_network, filter_squares};
