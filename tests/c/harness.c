/* Usage: harness BACKEND ROUNDS NAME...
 * Prints a line for each round and name: a filter, "denoise" or "metrics". The lines must be the
 * same for every fast back end, compiler and processor, which check.py sees to. */
#include "harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const BACKENDS[] = {"reference", "baseline", "avx2", "avx512"};

void require_ok(vf_status status)
{
    if (status != VF_OK) {
        printf(" failed with status %d\n", status);
        exit(EXIT_FAILURE);
    }
}

void print_digest(const void *memory, size_t bytes)
{
    printf(" %016llx", (unsigned long long)digest(memory, bytes));
}

void report(Owned result)
{
    print_digest(result.memory, result.bytes);
    free(result.memory);
}

Owned allocate_region(vf_dtype dtype, const vf_region *region, ptrdiff_t channels)
{
    ptrdiff_t shape[4] = {[VF_CHANNELS] = channels};
    for (int axis = 0; axis < 3; axis++)
        shape[axis] = region->stop[axis] - region->start[axis];
    return allocate_image(dtype, shape);
}

/* "best" is the one that the library would choose on this processor. */
static vf_backend find_backend(const char *name)
{
    for (int backend = VF_AVX512; backend >= VF_REFERENCE; backend--)
        if (vf_backend_is_usable(backend) &&
            (strcmp(name, "best") == 0 || strcmp(name, BACKENDS[backend]) == 0))
            return backend;
    printf("the back end %s cannot run here\n", name);
    exit(EXIT_FAILURE);
}

int main(int count, char **arguments)
{
    if (count < 4) {
        puts("usage: harness BACKEND ROUNDS NAME...");
        return EXIT_FAILURE;
    }
    setvbuf(stdout, NULL, _IONBF, 0); /* so that the case that crashes is shown */
    vf_backend backend = find_backend(arguments[1]);
    printf("begin %s\n", BACKENDS[backend]);
    for (int round = 0; round < atoi(arguments[2]); round++)
        for (int i = 3; i < count; i++) {
            const char *name = arguments[i];
            seed_random(name, round);
            printf("%s, round %d:", name, round);
            if (strcmp(name, "metrics") == 0)
                run_metrics(backend);
            else if (strcmp(name, "despeckle") == 0)
                run_despeckle();
            else if (strcmp(name, "denoise") == 0)
                run_denoise(backend);
            else if (strcmp(name, "sensor") == 0)
                run_sensor(backend);
            else if (strcmp(name, "sequence") == 0)
                run_sequence(backend);
            else
                run_filter(name, round, backend);
            putchar('\n');
        }
    puts("end");
    return EXIT_SUCCESS;
}
