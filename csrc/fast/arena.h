/* Hands out the parts of one allocation, each aligned to a cache line. */
#ifndef VECFILT_ARENA_H
#define VECFILT_ARENA_H

#include <stddef.h>

#include "simd.h"

enum { ALIGNMENT = 64 };

/* With no `start` it only adds up their sizes. */
typedef struct {
    char *start;
    size_t used;
} Arena;

INLINE void *aligned(void *memory)
{
    return (char *)memory + -(uintptr_t)memory % ALIGNMENT;
}

INLINE void *take(Arena *arena, size_t bytes)
{
    size_t offset = arena->used;
    arena->used += (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    return arena->start ? arena->start + offset : NULL;
}

INLINE Real *take_reals(Arena *arena, ptrdiff_t count)
{
    return take(arena, (size_t)count * sizeof(Real));
}

#endif
