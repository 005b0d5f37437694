/* Each of these makes one random call of the library, and prints what it was and what came out. */
#ifndef HARNESS_H
#define HARNESS_H

#include "random_images.h"

void run_filter(const char *name, int round, vf_backend backend);
void run_denoise(vf_backend backend);
void run_sensor(vf_backend backend);
void run_sequence(vf_backend backend);
void run_despeckle(void);
void run_metrics(vf_backend backend);

/* Ends the program unless the status is VF_OK. */
void require_ok(vf_status status);

void print_digest(const void *memory, size_t bytes);

/* Prints a digest of the image, and frees it. */
void report(Owned result);

Owned allocate_region(vf_dtype dtype, const vf_region *region, ptrdiff_t channels);

#endif
