/* A rough value for every hole, however wide, in time that follows the area. */
#ifndef VECFILT_TILES_BRIDGE_H
#define VECFILT_TILES_BRIDGE_H

#include <stdbool.h>

/* Each plane points at its first pixel. */
typedef struct {
    float *values;
    float *sums, *weights; /* spare room, laid out alike */
    int rows, columns, stride;
    int down, across; /* the pixels from one to the next of its colour */
} Lattice;

/* Gives each NaN a mean of the nearest values in its row and column. Returns false if a colour has
 * no value at all, and so keeps its NaNs. */
bool vf_bridge_holes(const Lattice *lattice);

#endif
