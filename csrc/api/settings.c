#include "settings.h"

#include <float.h>
#include <math.h>

#include "core/samples.h"

static const double AUTOMATIC_THRESHOLDS[] = {VF_AUTO};
/* A filter without a norm of its own measures Euclidean distances. */
static const vf_parameters BLANK = {.norm = 2};

vf_backend vf_best_backend(void)
{
    vf_backend backend = VF_AVX512;
    while (!vf_backend_is_usable(backend))
        backend--;
    return backend;
}

vf_status vf_default_settings(const char *filter, vf_dtype dtype, vf_settings *settings)
{
    if (!settings)
        return VF_NULL_SETTINGS;
    *settings = (vf_settings){0};
    vf_rules rules;
    if (!vf_find_rules(filter, 1, &rules))
        return VF_UNKNOWN_FILTER;
    if ((unsigned)dtype > VF_FLOAT64)
        return VF_BAD_DTYPE;
    const double white = vf_full_scale(dtype);
    *settings = (vf_settings){.filter = rules.name,
                              .parameters = BLANK,
                              .size = {1, rules.side, rules.side},
                              .data_range = white || rules.uses_levels ? white : 255,
                              .backend = vf_best_backend()};
    for (const vf_number_rule *rule = rules.number; rule < rules.number + rules.count; rule++)
        *vf_number_in(&settings->parameters, rule) = rule->is_automatic ? VF_AUTO : rule->usual;
    if (rules.has_thresholds)
        settings->parameters.thresholds = AUTOMATIC_THRESHOLDS;
    return VF_OK;
}

/* 0 if no filter takes that window. */
static int count_pixels(const int size[3])
{
    for (int axis = VF_FRAMES; axis <= VF_COLUMNS; axis++)
        if (size[axis] < 1 || size[axis] > VF_MAX_SIDE || size[axis] % 2 == 0)
            return 0;
    const int n = size[VF_FRAMES] * size[VF_ROWS] * size[VF_COLUMNS];
    return n <= VF_MAX_WINDOW ? n : 0;
}

static bool suits_window(const vf_rules *rules, const int size[3])
{
    const int n = count_pixels(size), rows = size[VF_ROWS], columns = size[VF_COLUMNS];
    const bool is_flat = size[VF_FRAMES] == 1;
    return n > 0 && n >= rules->least_pixels &&
           (!rules->needs_square || (is_flat && rows == columns)) &&
           (!rules->needs_core || (is_flat && rows >= 3 && columns >= 3));
}

static bool are_within(const double *values, int count, vf_range range)
{
    for (int i = 0; values && i < count; i++)
        if (!vf_is_within(values[i], range))
            return false;
    return values != NULL;
}

static double largest_of(const double *values, int count)
{
    double largest = 0;
    for (int i = 0; i < count; i++)
        largest = fmax(largest, values[i]);
    return largest;
}

static bool has_automatic_thresholds(const vf_parameters *parameters)
{
    return parameters->thresholds && *parameters->thresholds == VF_AUTO;
}

static vf_status check_parameters(const vf_rules *rules, const vf_parameters *p, int n)
{
    for (const vf_number_rule *rule = rules->number; rule < rules->number + rules->count; rule++) {
        const double value = *vf_number_in(p, rule);
        if (!vf_is_within(value, rule->range) && !(rule->is_automatic && value == VF_AUTO))
            return rule->fault;
    }
    if (rules->is_rational && !vf_sums_to_zero(p->rational_alpha))
        return VF_BAD_RATIONAL_ALPHA;
    if (rules->has_kernel && (unsigned)p->kernel > VF_EPANECHNIKOV)
        return VF_BAD_KERNEL;
    if (rules->has_weights &&
        !(are_within(p->weights, n, vf_weight_range) && largest_of(p->weights, n) > 0))
        return VF_BAD_WEIGHTS;
    if (rules->has_thresholds && !has_automatic_thresholds(p) &&
        !are_within(p->thresholds, n / 2, vf_threshold_range))
        return VF_BAD_THRESHOLDS;
    return VF_OK;
}

/* The nearest value that the dtype holds. */
static double rounded_to(vf_dtype dtype, double value)
{
    double sample;
    const Run stored = {(char *)&sample, dtype, false, sizeof sample, sizeof sample};
    vf_copy_pixels(stored, vf_run_of_doubles(&value, 1), 1, 1);
    vf_copy_pixels(vf_run_of_doubles(&value, 1), stored, 1, 1);
    return value;
}

static bool can_hold(vf_dtype dtype, double value)
{
    return vf_is_float(dtype) ? fabs(value) <= rounded_to(dtype, DBL_MAX)
                              : fabs(value) <= 0x1p53 && rounded_to(dtype, value) == value;
}

vf_status vf_check_policies(vf_nan_policy nan_policy, vf_backend backend)
{
    if ((unsigned)nan_policy > VF_NAN_RAISE)
        return VF_BAD_NAN_POLICY;
    return vf_backend_is_usable(backend) ? VF_OK : VF_BAD_BACKEND;
}

vf_status vf_check_reserved(const uint64_t reserved[8])
{
    for (int i = 0; i < 8; i++)
        if (reserved[i])
            return VF_BAD_RESERVED;
    return VF_OK;
}

vf_status vf_check_settings(const vf_settings *settings, const vf_image *input)
{
    if (!settings)
        return VF_NULL_SETTINGS;
    const int n = count_pixels(settings->size);
    vf_rules rules;
    if (!vf_find_rules(settings->filter, n, &rules))
        return VF_UNKNOWN_FILTER;
    if (!suits_window(&rules, settings->size))
        return VF_BAD_SIZE;
    if (rules.has_angles && input->shape[VF_CHANNELS] == 1)
        return VF_BAD_CHANNELS;
    if ((unsigned)settings->border > VF_CONSTANT)
        return VF_BAD_BORDER;
    if (!can_hold(settings->border == VF_CONSTANT ? input->dtype : VF_FLOAT64,
                  settings->border_value))
        return VF_BAD_BORDER_VALUE;
    if (!(settings->data_range > 0 && isfinite(settings->data_range)))
        return VF_BAD_DATA_RANGE;
    vf_status status = check_parameters(&rules, &settings->parameters, n);
    if (status == VF_OK)
        status = vf_check_policies(settings->nan_policy, settings->backend);
    return status == VF_OK ? vf_check_reserved(settings->reserved) : status;
}

bool vf_replace_automatic(vf_settled *settled)
{
    vf_parameters *p = &settled->settings.parameters;
    const int n = count_pixels(settled->settings.size);
    vf_rules rules;
    if (!n || !vf_find_rules(settled->settings.filter, n, &rules))
        return false;
    for (const vf_number_rule *rule = rules.number; rule < rules.number + rules.count; rule++)
        if (rule->is_automatic && *vf_number_in(p, rule) == VF_AUTO)
            *vf_number_in(p, rule) = rule->usual;
    if (rules.has_thresholds && n > 1 && has_automatic_thresholds(p)) {
        vf_space_thresholds(settled->list, n / 2);
        p->thresholds = settled->list;
    }
    return rules.has_kernel && p->h == VF_AUTO;
}

/* Only ratios matter. A power of two keeps them exact, and the totals far from overflow. */
static void scale_weights(double *scaled, const double *weights, int n)
{
    int exponent;
    frexp(largest_of(weights, n), &exponent);
    for (int i = 0; i < n; i++)
        scaled[i] = ldexp(weights[i], 1 - exponent);
}

void vf_settle_settings(const vf_settings *settings, vf_dtype dtype, vf_settled *settled)
{
    const int n = count_pixels(settings->size);
    vf_rules rules;
    vf_find_rules(settings->filter, n, &rules);
    settled->settings = *settings;
    settled->settings.filter = rules.name;
    settled->settings.border_value =
        settings->border == VF_CONSTANT ? rounded_to(dtype, settings->border_value) : 0;

    const vf_parameters *given = &settings->parameters;
    vf_parameters *own = &settled->settings.parameters;
    *own = BLANK;
    for (const vf_number_rule *rule = rules.number; rule < rules.number + rules.count; rule++)
        *vf_number_in(own, rule) = *vf_number_in(given, rule);
    own->exact_acos = rules.has_angles && given->exact_acos;
    own->kernel = rules.has_kernel ? given->kernel : BLANK.kernel;
    if (rules.has_weights) {
        scale_weights(settled->list, given->weights, n);
        own->weights = settled->list;
    }
    if (rules.has_thresholds) {
        for (int rank = 0; rank < (has_automatic_thresholds(given) ? 1 : n / 2); rank++)
            settled->list[rank] = given->thresholds[rank];
        own->thresholds = settled->list;
    }
    vf_replace_automatic(settled);
}
