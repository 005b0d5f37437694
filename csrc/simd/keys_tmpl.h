/* A vector of keys, which are values to be sorted: unsigned integers, or at 64 bits doubles, as few
 * processors compare integers of that size quickly.
 *
 * Template: KEY_BITS is 8, 16, 32 or 64. REAL_BITS is 64 with the last, and else 32. */
#ifndef VECFILT_SIMD_KEYS_TMPL_H
#define VECFILT_SIMD_KEYS_TMPL_H

#ifndef KEY_BITS
#error "define KEY_BITS before including this template"
#endif

#include <string.h>

#include "words.h"

#if KEY_BITS == 8
typedef uint8_t KeyBits;
#define X86_KEYS(operation) X86_PREFIX(operation##_epu8)
#define NEON_KEYS(operation) operation##_u8
#elif KEY_BITS == 16
typedef uint16_t KeyBits;
#define X86_KEYS(operation) X86_PREFIX(operation##_epu16)
#define NEON_KEYS(operation) operation##_u16
#elif KEY_BITS == 32
typedef uint32_t KeyBits;
#define X86_KEYS(operation) X86_PREFIX(operation##_epu32)
#define NEON_KEYS(operation) operation##_u32
#else
typedef uint64_t KeyBits;
#endif

/* The operators work on the bits. */
typedef KeyBits Keys __attribute__((vector_size(VECTOR_BYTES)));

INLINE Keys load_keys(const void *source)
{
    Keys keys;
    memcpy(&keys, source, sizeof keys);
    return keys;
}

INLINE void store_keys(void *target, Keys keys)
{
    memcpy(target, &keys, sizeof keys);
}

/* No key lies above these. */
INLINE Keys highest_keys(void)
{
    return KEY_BITS == 64 ? (Keys)splat(__builtin_inff()) : ~(Keys){0};
}

INLINE Keys lower_keys(Keys a, Keys b)
{
#if KEY_BITS == 64
    return (Keys)minimum((Vec)a, (Vec)b);
#elif defined(__SSE2__) && (VECTOR_BYTES > 16 || KEY_BITS == 8)
    return (Keys)X86_KEYS(min)((NativeInts)a, (NativeInts)b);
#elif defined(__aarch64__)
    return NEON_KEYS(vminq)(a, b);
#elif KEY_BITS == 16
    return a - (Keys)subtract_down_to_0((Words)a, (Words)b);
#else
    return a ^ ((a ^ b) & (Keys)(a > b));
#endif
}

INLINE Keys higher_keys(Keys a, Keys b)
{
#if KEY_BITS == 64
    return (Keys)maximum((Vec)a, (Vec)b);
#elif defined(__SSE2__) && (VECTOR_BYTES > 16 || KEY_BITS == 8)
    return (Keys)X86_KEYS(max)((NativeInts)a, (NativeInts)b);
#elif defined(__aarch64__)
    return NEON_KEYS(vmaxq)(a, b);
#elif KEY_BITS == 16
    return b + (Keys)subtract_down_to_0((Words)a, (Words)b);
#else
    return b ^ ((a ^ b) & (Keys)(a > b));
#endif
}

/* For keys that are used twice: see in_register. */
INLINE Keys hold_keys(const void *source)
{
    return (Keys)in_register((Vec)load_keys(source));
}

#endif
