/* The one way of choosing an instruction set. cmake/library.cmake compiles each *_tmpl.c once for
 * every set, and what it exports gets that set's suffix: THIS_BUILD(vf_sum_errors) defines
 * vf_sum_errors_baseline, vf_sum_errors_avx2 or vf_sum_errors_avx512. */
#ifndef VECFILT_CORE_BACKEND_H
#define VECFILT_CORE_BACKEND_H

#include "vecfilt.h"

#define PASTE(name, suffix) name##_##suffix
#define WITH_SUFFIX(name, suffix) PASTE(name, suffix)
#define THIS_BUILD(name) WITH_SUFFIX(name, INSTRUCTION_SET)

#define DECLARE_BUILDS(Type, name) extern Type name##_baseline, name##_avx2, name##_avx512

/* A pointer to the build for a usable back end. VF_REFERENCE gets the baseline. */
#ifdef __x86_64__
#define BUILD_FOR(backend, name)                                                                   \
    ((backend) == VF_AVX512 ? &name##_avx512                                                       \
     : (backend) == VF_AVX2 ? &name##_avx2                                                         \
                            : &name##_baseline)
#else
#define BUILD_FOR(backend, name) ((void)(backend), &name##_baseline)
#endif

#endif
