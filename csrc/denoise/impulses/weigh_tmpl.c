/* The method, on one tile. It is compiled for each instruction set and each number of channels. */
#include "denoise/impulses/density.h"
#include "denoise/impulses/steps/1_suspects.h"
#include "denoise/impulses/steps/2_repeats.h"
#include "denoise/impulses/steps/3_first_estimate.h"
#include "denoise/impulses/steps/4_predictors.h"
#include "denoise/impulses/steps/5_rounds.h"
#include "denoise/impulses/steps/6_refinement.h"

INLINE bool weigh(Tile *tile, const Strategy *strategy, int channels)
{
    const bool is_dense = strategy->rate > DENSE_RATE || tile->has_holes;
    Vec prior[PATTERNS];
    EACH (hit, PATTERNS)
        prior[hit] =
            splat((strategy->prior[hit] + (hit == SHIFT ? FIRST_SHIFT_DOUBT : FIRST_DOUBT)) *
                  (hit ? strategy->sensitivity : 1));

    find_suspects(tile, strategy, prior, channels);
    find_common_levels(tile, strategy, channels);
    make_first_estimate(tile, strategy, prior, is_dense, channels);
    if (strategy->doubts_model && vf_has_denser_part(tile, strategy))
        return false;
    update_planes(tile, channels);
    vf_even_out_density(tile);

    Round round = {USUAL_PAIRS, is_dense, .earliness = 1};
    for (int left = strategy->rounds; left > 0; left--) {
        if (left == 1 && !strategy->is_learning) {
            fit_predictors(tile);
            round.pairs = PAIRS;
        }
        run_round(tile, strategy, channels, round);
        if (left == 2 && !strategy->is_learning)
            vf_follow_density(tile, strategy);
        if (left > 1)
            drop_cleared(tile, channels);
        round.earliness *= EARLY_FADING;
    }
    if (!strategy->is_learning) {
        refine(tile);
        choose_sides(tile, channels);
    }
    return true;
}

bool THIS_BUILD(vf_weigh_tile)(Tile *tile, const Strategy *strategy)
{
    if (tile->channels == 1)
        return weigh(tile, strategy, 1);
    if (tile->channels == 2)
        return weigh(tile, strategy, 2);
    return weigh(tile, strategy, 3);
}
