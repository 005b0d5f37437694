/* Prints the back end that an Intel Mac with AVX-512 would get. The arguments are what its system
 * answers: the release of the kernel, and whether it supports AVX-512. */
#include <cpuid.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char **answers;

static int sysctlbyname(const char *name, void *value, size_t *size, void *new, size_t new_size)
{
    if (strcmp(name, "kern.osrelease") == 0)
        snprintf(value, *size, "%s", answers[0]);
    else if (strcmp(name, "hw.optional.avx512f") == 0)
        *(int *)value = atoi(answers[1]);
    else
        return -1;
    return 0;
}

#define __APPLE__ 1
#define __get_cpuid_count(leaf, subleaf, a, b, c, d) (*(b) = ~0u)
#include "core/backend.c"

int main(int count, char **arguments)
{
    answers = arguments + 1;
    puts(vf_backend_is_usable(VF_AVX512) ? "avx512" : "avx2");
}
