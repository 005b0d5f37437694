/* The pixels around one, nearest first, and each beside its opposite. */
#ifndef VECFILT_TILES_NEIGHBOURS_H
#define VECFILT_TILES_NEIGHBOURS_H

enum { NEAREST = 4, ADJACENT = 8, NEAR = 12, AROUND = 20, SQUARE = 24 };

/* clang-format off */
static const int STEPS[SQUARE][2] = {
    {0, 1}, {0, -1},  {1, 0},  {-1, 0}, {1, 1}, {-1, -1}, {1, -1}, {-1, 1},
    {0, 2}, {0, -2},  {2, 0},  {-2, 0}, {1, 2}, {-1, -2}, {1, -2}, {-1, 2},
    {2, 1}, {-2, -1}, {2, -1}, {-2, 1}, {2, 2}, {-2, -2}, {2, -2}, {-2, 2}};
/* clang-format on */

/* The offset to one of them, where rows are `stride` apart. */
static inline int neighbour(int index, int stride)
{
    return STEPS[index][0] * stride + STEPS[index][1];
}

#endif
