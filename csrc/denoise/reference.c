/* The reference back end: the same repair, one pixel at a time and without vector instructions. */
#define DENOISE_ONE_LANE
#include "fast/repair.c"
