/* Usage: no_memory [BACKEND]
 * Fails each allocation of a call in turn. That must give VF_NO_MEMORY, and leak nothing. Link it
 * with --wrap for malloc, calloc, realloc and free. */
#include <stdio.h>
#include <stdlib.h>

#include "random_images.h"

void *__real_malloc(size_t), *__real_calloc(size_t, size_t), *__real_realloc(void *, size_t);
void __real_free(void *);

static long until_failure = -1, held;

static void *counted(void *memory)
{
    held += memory != NULL;
    return memory;
}

void *__wrap_malloc(size_t bytes)
{
    return until_failure-- ? counted(__real_malloc(bytes)) : NULL;
}

void *__wrap_calloc(size_t count, size_t size)
{
    return until_failure-- ? counted(__real_calloc(count, size)) : NULL;
}

void *__wrap_realloc(void *memory, size_t bytes)
{
    return !memory ? __wrap_malloc(bytes) : until_failure-- ? __real_realloc(memory, bytes) : NULL;
}

void __wrap_free(void *memory)
{
    held -= memory != NULL;
    __real_free(memory);
}

static vf_image input, output;
static vf_settings settings;
static vf_clean_options options;

static vf_status apply(void)
{
    return vf_apply(&settings, &input, &output);
}

static vf_status despeckle(void)
{
    return vf_despeckle(NULL, &input, &output, NULL);
}

static vf_status clean_a_part(void)
{
    vf_plan *plan;
    vf_status status = vf_plan_clean(&options, &input, &plan);
    if (status == VF_OK)
        status = vf_run(plan, &(vf_region){{0, 1, 1}, {1, 30, 30}}, &output, NULL);
    vf_free_plan(plan);
    return status;
}

/* Returns how many allocations the call makes. */
static long starve(vf_status (*call)(void), const char *name)
{
    for (long spared = 0, before = held;; spared++) {
        until_failure = spared;
        const vf_status status = call();
        const bool has_failed = until_failure < 0;
        until_failure = -1;
        if (status != (has_failed ? VF_NO_MEMORY : VF_OK) || held != before) {
            printf("%s, allocation %ld: %s, and %ld leaks\n", name, spared, vf_status_text(status),
                   held - before);
            exit(EXIT_FAILURE);
        }
        if (!has_failed)
            return spared;
    }
}

int main(int count, char **arguments)
{
    const vf_dtype dtypes[] = {VF_UINT8, VF_FLOAT32, VF_FLOAT64};
    long failures = 0;
    for (int round = 0; round < 6; round++) {
        seed_random("memory", round);
        const ptrdiff_t shape[] = {1, 40, 40, round < 3 ? 3 : 1};
        const Owned source = allocate_image(dtypes[round % 3], shape);
        const Owned target = allocate_image(dtypes[round % 3], shape);
        input = source.image;
        output = target.image;
        paint(&input);
        vf_default_clean_options(&options);
        options.backend = count > 1 ? (vf_backend)atoi(arguments[1]) : options.backend;
        options.others = (vf_image[]){input, input};
        for (; options.other_count <= 2; options.other_count += 2)
            failures += starve(clean_a_part, "denoise");
        failures += starve(despeckle, "despeckle");
        const char *const filters[] = {"vmf", "marginal_median", "kvmf", "fastamf", "rlsf"};
        for (int i = 0; i < 15; i++) {
            vf_default_settings(filters[i / 3], input.dtype, &settings);
            settings.size[VF_ROWS] = settings.size[VF_COLUMNS] = i % 3 == 1 ? 7 : 3;
            settings.backend = i % 3 == 2 && count == 1 ? VF_REFERENCE : options.backend;
            failures += starve(apply, settings.filter);
        }
        free(source.memory);
        free(target.memory);
    }
    printf("  %ld failed allocations were reported\n", failures);
    return failures ? EXIT_SUCCESS : EXIT_FAILURE;
}
