#include "scratch.h"

#include <stdint.h>
#include <stdlib.h>

#ifndef __has_feature
#define __has_feature(feature) 0
#endif
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
#include <sanitizer/asan_interface.h>
enum { GAP = 4 * CACHE_LINE };
#else
#define ASAN_POISON_MEMORY_REGION(start, bytes) ((void)0)
enum { GAP = 0 };
#endif

/* Aligned by hand: Windows has no aligned_alloc, and glibc's does not reuse a block just freed. The
 * byte before the scratch says how far back the allocation starts. */
void *vf_new_scratch(size_t bytes, bool zeroed)
{
    unsigned char *memory = zeroed ? calloc(1, bytes + CACHE_LINE) : malloc(bytes + CACHE_LINE);
    if (!memory)
        return NULL;
    size_t skipped = CACHE_LINE - (uintptr_t)memory % CACHE_LINE;
    memory[skipped - 1] = (unsigned char)skipped;
    ASAN_POISON_MEMORY_REGION(memory, skipped);
    ASAN_POISON_MEMORY_REGION(memory + skipped + bytes, CACHE_LINE - skipped);
    return memory + skipped;
}

__attribute__((no_sanitize_address)) void vf_free_scratch(void *scratch)
{
    unsigned char *start = scratch;
    if (start)
        free(start - start[-1]);
}

void *vf_take(Arena *arena, size_t bytes)
{
    size_t offset = arena->used, padded = (bytes + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE + GAP;
    arena->used += padded;
    if (!arena->start)
        return NULL;
    ASAN_POISON_MEMORY_REGION(arena->start + offset + bytes, padded - bytes);
    return arena->start + offset;
}
