#include "impulses.h"

#include "core/scratch.h"
#include "density.h"
#include "jpeg.h"
#include "learning.h"
#include "strategy.h"
#include "transfer.h"

Tile *vf_new_tile(void)
{
    return vf_new_scratch(sizeof(Tile), false);
}

/* Returns false if it gave up in doubt of the model. */
static bool weigh(Tile *tile, const vf_denoise_settings *settings, const vf_noise *noise,
                  bool doubts_model)
{
    Strategy strategy = vf_choose_strategy(noise, tile->channels);
    strategy.doubts_model = doubts_model;
    strategy.sensitivity = vf_sensitivity_of(settings);
    return ON_BACKEND(settings->backend, vf_weigh_tile)(tile, &strategy);
}

/* Learns from the part of the tile that is noisier than the image's model says. */
static vf_noise learn_denser_part(Tile *tile, Sample sample, Box box, const vf_noise *noise,
                                  StopCheck *stop_check)
{
    Box patches[MOST_DENSE_PATCHES];
    sample.boxes = patches;
    sample.count = vf_take_densest_patches(tile, noise, box, patches);
    vf_noise local = {0};
    vf_learn_from(&sample, stop_check, tile, &local);
    return vf_merge_noise(noise, &local);
}

bool vf_clear_impulses(Tile *tile, const vf_denoise_settings *settings, const vf_noise *noise,
                       const vf_image *input, Box box, const Holes *holes, StopCheck *stop_check,
                       Store *store)
{
    vf_noise local = {.pattern = {1}};
    for (int level = 0; level < LEVELS; level++)
        local.level[level] = level % (LEVELS - 1) ? 0.8f / LEVELS : 0.1f;
    tile->wanted = store->part;
    tile->wanted.row -= box.row;
    tile->wanted.column -= box.column;
    const vf_noise *usual = noise ? noise : &local;
    vf_load_tile(tile, settings, usual, input, noise ? holes : NULL, box);
    const bool is_jpeg = usual->jpeg_step > 0 && vf_may_be_jpeg(box);
    if (is_jpeg) {
        vf_split_off_luma(tile, usual);
        weigh(tile, settings, usual, false);
        ON_BACKEND(settings->backend, vf_smooth_ringing)(tile, box.channels, usual->jpeg_step,
                                                         vf_sensitivity_of(settings));
    } else if (!weigh(tile, settings, usual, true)) {
        local =
            learn_denser_part(tile, (Sample){settings, input, .count = 0}, box, usual, stop_check);
        if (!noise && vf_rate_of(&local) == 0)
            return false;
        vf_load_tile(tile, settings, &local, input, holes, box);
        weigh(tile, settings, &local, false);
    } else if (!noise) {
        return false;
    }
    vf_store_tile(tile, settings, box, is_jpeg, store);
    if (!is_jpeg && tile->top_colour_share > FLAT_ENOUGH)
        vf_store_odd_shapes(tile, box, store);
    return true;
}
