/* A caller's settings and options: their checks, and the form in which the library takes them. */
#ifndef VECFILT_API_SETTINGS_H
#define VECFILT_API_SETTINGS_H

#include "rules.h"

/* For an input that has passed its own check. */
vf_status vf_check_settings(const vf_settings *settings, const vf_image *input);

/* The fields that filtering and denoising share. */
vf_status vf_check_policies(vf_nan_policy nan_policy, vf_backend backend);
vf_status vf_check_reserved(const uint64_t reserved[8]);

vf_backend vf_best_backend(void);

/* Settings that point to their own weights or thresholds, and so must not be moved. */
typedef struct {
    vf_settings settings;
    double list[VF_MAX_WINDOW];
} vf_settled;

/* Copies valid settings, and replaces each VF_AUTO but for kvmf's width. The result holds nothing
 * that its filter does not read. */
void vf_settle_settings(const vf_settings *settings, vf_dtype dtype, vf_settled *settled);

/* Only replaces each VF_AUTO, in settings that may be invalid. Returns whether the filter's width
 * is still to be measured. */
bool vf_replace_automatic(vf_settled *settled);

#endif
