/* Usage: random_arguments ROUNDS [BACKEND]
 * Makes seeded random calls, many with an argument spoiled. A sound one must succeed, and give the
 * same bytes in regions. One that fails must leave its outputs alone. Sanitizers see to the rest.
 */
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "random_images.h"

typedef enum { APPLY, CLEAN, DESPECKLE } Kind;
enum { INPUT, OUTPUT, REPLACED, MASK, OTHER, IMAGES };

typedef struct {
    Kind kind;
    vf_settings settings;
    vf_clean_options cleaning;
    vf_despeckle_options despeckling;
    vf_mosaic cfa;
    double weights[VF_MAX_WINDOW];
    Owned owned[IMAGES];
    vf_image image[IMAGES];
    const vf_image *input, *output, *replaced;
} Call;

static const double ODD_REALS[] = {0,      -0.0,     -1,     0.5,     1,         2,     7,
                                   1000,   1e-9,     1e30,   1e-300,  5e-324,    1e300, DBL_MAX,
                                   -1e300, INFINITY, 0x1p31, VF_AUTO, -INFINITY, NAN};
static const int ODD_INTS[] = {0, -1, 1, 2, 3, 4, 5, 8, 9, 31, 33, 10000, 10001, INT_MAX, INT_MIN};
/* A size that is wrong but possible could not be told from a true one. */
static const ptrdiff_t ODD_SIZES[] = {-1, PTRDIFF_MAX, PTRDIFF_MIN, PTRDIFF_MAX / 3};

static int round_number;

static void require(bool holds, const char *fault, vf_status status)
{
    if (!holds) {
        printf("round %d: %s (%s)\n", round_number, fault, vf_status_text(status));
        exit(EXIT_FAILURE);
    }
}

static void choose_images(Call *call)
{
    const vf_dtype dtype = random_from(VF_UINT8, VF_FLOAT64);
    ptrdiff_t shape[4] = {1 + ONE_IN(4)};
    shape[VF_ROWS] = random_from(1, 24);
    shape[VF_COLUMNS] = random_from(1, 40);
    shape[VF_COLUMNS] += ONE_IN(30) * VF_DENOISE_TILE;
    shape[VF_CHANNELS] = random_from(call->kind == APPLY ? 2 : 1, 4);
    for (int i = 0; i < IMAGES; i++) {
        const bool has_one_channel = i == REPLACED ? call->kind != CLEAN : i == MASK && ONE_IN(2);
        const ptrdiff_t own[] = {shape[0], shape[1], shape[2], has_one_channel ? 1 : shape[3]};
        call->owned[i] = allocate_image(i == REPLACED || i == MASK ? VF_UINT8 : dtype, own);
        call->image[i] = call->owned[i].image;
    }
    paint(call->image + INPUT);
    paint(call->image + OTHER);
    paint_mask(call->image + MASK, 9);
    call->input = call->image + INPUT;
    call->output = call->image + OUTPUT;
    call->replaced = call->kind != APPLY && ONE_IN(2) ? call->image + REPLACED : NULL;
}

static void choose_settings(Call *call, int backend)
{
    int filters = 0;
    while (vf_filter_name(filters))
        filters++;
    const vf_dtype dtype = call->input->dtype;
    vf_default_settings(vf_filter_name(random_from(0, filters - 1)), dtype, &call->settings);
    call->settings.data_range = full_scale(dtype);
    call->settings.border = random_from(VF_NEAREST, VF_CONSTANT);
    for (int i = 0; i < VF_MAX_WINDOW; i++)
        call->weights[i] = 1 + i % 3;
    call->settings.parameters.weights = call->weights;
    if (ONE_IN(2))
        call->settings.parameters.thresholds = call->weights;
    vf_default_despeckle_options(&call->despeckling);
    vf_default_clean_options(&call->cleaning);
    call->cleaning.mask = ONE_IN(4) ? call->image + MASK : NULL;
    call->cleaning.others = call->image + OTHER;
    call->cleaning.other_count = ONE_IN(3);
    call->cfa = (vf_mosaic){2, 2, {{0, 1}, {1, 2}}};
    call->cleaning.cfa = call->input->shape[VF_CHANNELS] == 1 && ONE_IN(2) ? &call->cfa : NULL;
    if (backend >= 0)
        call->settings.backend = call->cleaning.backend = backend;
}

static void spoil_images(Call *call)
{
    vf_image *image = call->image + random_from(0, IMAGES - 1);
    const int axis = random_from(0, 3);
    switch (random_from(0, 8)) {
    case 0: image->data = NULL; break;
    case 1: image->dtype = ONE_IN(2) ? VF_UINT8 : VF_FLOAT64 + 1; break;
    case 2: image->shape[axis] = ANY_OF(ODD_SIZES); break;
    case 3: image->shape[axis] /= image->shape[axis] < 1000 ? 2 : 1; break;
    case 4: image->strides[axis] = ONE_IN(2) ? 0 : PTRDIFF_MAX; break;
    case 5: *image = vf_wrap(image->data, image->dtype, ANY_OF(ODD_SIZES), PTRDIFF_MAX, 3); break;
    case 6: call->output = ONE_IN(2) ? NULL : call->image + INPUT; break;
    case 7: call->input = NULL; break;
    default: call->replaced = image;
    }
}

static void spoil_numbers(Call *call)
{
    vf_settings *s = &call->settings;
    vf_parameters *p = &s->parameters;
    vf_clean_options *c = &call->cleaning;
    vf_despeckle_options *d = &call->despeckling;
    double *const reals[] = {&s->data_range,
                             &s->border_value,
                             &p->norm,
                             &p->gamma,
                             &p->threshold,
                             &p->lam,
                             &p->alpha,
                             &p->beta,
                             &p->k,
                             &p->peers,
                             &p->weight,
                             &p->smoothing,
                             &p->h,
                             p->rational_alpha,
                             p->rational_beta,
                             p->rational_beta + 1,
                             call->weights + 1,
                             &c->sensitivity,
                             &c->data_range,
                             &d->contrast};
    void *const ints[] = {s->size,          s->size + 1,        s->size + 2,  &s->border,
                          &s->nan_policy,   &p->kernel,         &c->polarity, &c->nan_policy,
                          &call->cfa.rows,  &call->cfa.columns, &d->area,     &d->polarity,
                          &d->connectivity, &d->labels};
    for (int count = random_from(1, 5); count > 0; count--) {
        double *const real = ANY_OF(reals);
        *real = ANY_OF(ODD_REALS);
    }
    for (int count = random_from(0, 2); count > 0; count--) {
        void *const whole = ANY_OF(ints);
        memcpy(whole, &ANY_OF(ODD_INTS), sizeof(int));
    }
    if (ONE_IN(20))
        s->filter = ONE_IN(2) ? NULL : "";
}

static vf_status in_one_step(const Call *call)
{
    switch (call->kind) {
    case APPLY: return vf_apply(&call->settings, call->input, call->output);
    case CLEAN: return vf_clean(&call->cleaning, call->input, call->output, call->replaced);
    default: return vf_despeckle(&call->despeckling, call->input, call->output, call->replaced);
    }
}

static vf_status in_two_regions(const Call *call)
{
    vf_plan *plan;
    vf_status status = call->kind == APPLY ? vf_plan_apply(&call->settings, call->input, &plan)
                       : call->kind == CLEAN
                           ? vf_plan_clean(&call->cleaning, call->input, &plan)
                           : vf_plan_despeckle(&call->despeckling, call->input, &plan);
    const ptrdiff_t *shape = call->input->shape;
    vf_region first = {.stop = {shape[0], shape[1], shape[2]}}, second = first;
    const int axis = random_from(VF_FRAMES, VF_COLUMNS);
    first.stop[axis] = second.start[axis] = random_from(0, (int)shape[axis]);
    if (status == VF_OK)
        status = vf_run(plan, &second, call->output, call->replaced);
    if (status == VF_OK)
        status = vf_run(plan, &first, call->output, call->replaced);
    vf_free_plan(plan);
    return status;
}

static uint64_t digest_of_all(const Call *call)
{
    uint64_t sum = 0;
    for (int i = 0; i < IMAGES; i++)
        sum = 31 * sum + digest(call->owned[i].memory, call->owned[i].bytes);
    return sum;
}

static vf_status try_a_call(int backend)
{
    Call call = {.kind = ONE_IN(4) ? random_from(CLEAN, DESPECKLE) : APPLY};
    choose_images(&call);
    choose_settings(&call, backend);
    const bool is_sound = ONE_IN(5);
    if (!is_sound)
        (ONE_IN(3) ? spoil_images : spoil_numbers)(&call);

    const uint64_t before = digest_of_all(&call);
    const vf_status status = in_one_step(&call);
    const uint64_t after = digest_of_all(&call);
    require(status == VF_OK || !is_sound, "a sound call failed", status);
    require(status == VF_OK || after == before, "a refused call wrote", status);
    require(status != VF_INVALID, "the status names no argument", status);
    if (is_sound) {
        for (int i = OUTPUT; i <= REPLACED; i++)
            memset(call.owned[i].memory, 0x55, call.owned[i].bytes); /* as allocate_image does */
        const vf_status second = in_two_regions(&call);
        require(second == VF_OK && digest_of_all(&call) == after, "regions differ", second);
    }
    for (int i = 0; i < IMAGES; i++)
        free(call.owned[i].memory);
    return status;
}

int main(int count, char **arguments)
{
    const int rounds = count > 1 ? atoi(arguments[1]) : 0;
    int refused = 0;
    for (; round_number < rounds; round_number++) {
        seed_random("arguments", round_number);
        refused += try_a_call(count > 2 ? atoi(arguments[2]) : -1) != VF_OK;
    }
    printf("  %d random calls, of which %d were refused\n", rounds, refused);
    return refused ? EXIT_SUCCESS : EXIT_FAILURE;
}
