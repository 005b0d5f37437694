/* Working memory, aligned to cache lines. */
#ifndef VECFILT_CORE_SCRATCH_H
#define VECFILT_CORE_SCRATCH_H

#include <stdbool.h>
#include <stddef.h>

enum { CACHE_LINE = 64 };

/* NULL if there is no memory. vf_free_scratch takes that too. */
void *vf_new_scratch(size_t bytes, bool zeroed);
void vf_free_scratch(void *scratch);

/* Cuts one scratch allocation into parts. Take them all from an empty arena to learn the size, and
 * then again with `start` set. */
typedef struct {
    char *start;
    size_t used;
} Arena;

/* NULL while there is no `start`. AddressSanitizer reports any access between two parts. */
void *vf_take(Arena *arena, size_t bytes);

#endif
