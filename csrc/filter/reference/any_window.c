/* The reference filters for any window and any number of channels. */
#define IS_RGB_BYTES 0

#include <stdlib.h>

#include "methods.h"
#include "reference.h"

struct Reference {
    Implementation method;
    bool measures_deviation;
    Window window;
    double memory[]; /* the window's tables */
};

Reference *vf_reference_create(const Task *task)
{
    Measure measure = task->filter.measure;
    size_t count = task->count;
    size_t distances = measure == ANGLE ? 0 : count * count;
    size_t angles = measure == DISTANCE ? 0 : count * count;
    size_t units = measure == DISTANCE ? 0 : count * task->channels;
    Reference *reference =
        calloc(1, sizeof *reference + (distances + angles + units) * sizeof(double));
    if (!reference)
        return NULL;
    reference->method = implementations[task->filter.method];
    reference->measures_deviation = task->measures_deviation;
    reference->window = (Window){
        .measure = measure,
        .parameters = task->parameters,
        .count = task->count,
        .channels = task->channels,
        .columns = task->size[VF_COLUMNS],
        .level = task->level,
        .units = reference->memory + distances + angles,
        .distances.pairs = reference->memory,
        .angles.pairs = reference->memory + distances,
    };
    prepare_method(&reference->window, task->filter.method);
    return reference;
}

void vf_reference_destroy(Reference *reference)
{
    free(reference);
}

void vf_reference_filter(Reference *reference, const double *pixels, double *result)
{
    Window *window = &reference->window;
    window->pixels = pixels;
    if (reference->measures_deviation)
        *result = centre_deviation(window);
    else
        copy_pixel(window, filter_window(window, &reference->method, result), result);
}
