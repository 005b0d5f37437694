/* Writes repairs and chances to the caller's images. */
#ifndef VECFILT_TILES_STORE_H
#define VECFILT_TILES_STORE_H

#include "box.h"

enum { STORE_ROOM = 256 };

/* Values wait here, so that they are converted together. */
typedef struct {
    const vf_denoise_settings *settings;
    const vf_job *job;
    vf_results *results;
    Box part; /* of the input; whatever lies outside it is dropped */
    /* If not NULL, a value is also dropped if `is_settled(judge, spot)`. */
    bool (*is_settled)(void *judge, Spot spot);
    void *judge;
    int count;
    char *target[STORE_ROOM], *flag[STORE_ROOM];
    double value[STORE_ROOM];
} Store;

static inline bool vf_is_stored(const Store *store, Spot spot)
{
    const Box *part = &store->part;
    return (size_t)(spot.row - part->row) < (size_t)part->rows &&
           (size_t)(spot.column - part->column) < (size_t)part->columns &&
           (size_t)(spot.channel - part->channel) < (size_t)part->channels;
}

/* The value is written at the next flush, if it differs and the settings let it through. */
void vf_store_value(Store *store, Spot spot, double value);
/* Likewise a value of the input, which a tile's floats may have rounded. */
void vf_store_sample(Store *store, Spot spot, Spot source);
void vf_flush(Store *store);

void vf_store_chance(const Store *store, Spot spot, float chance, bool is_too_bright);

#endif
