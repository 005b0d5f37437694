/* The repair of one tile, compiled for each instruction set and for each number of channels. */
#include "first_guess.h"
#include "polish.h"
#include "sweep.h"

INLINE void repair(Tile *tile, const Strategy *strategy, int channels)
{
    make_first_guess(tile, strategy, channels);
    publish(tile, channels);
    Round round = {USUAL_PAIRS, is_dense(tile, strategy), 1};
    for (int left = strategy->rounds; left > 0; left--) {
        if (left == 1 && !strategy->is_survey) {
            fit_predictors(tile);
            round.pairs = PAIRS;
        }
        sweep(tile, strategy, channels, round);
        if (left > 1)
            release_cleared(tile, channels);
        round.earliness /= 4;
    }
    if (!strategy->is_survey)
        polish(tile);
}

void VARIANT(vf_repair_tile)(Tile *tile, const Strategy *strategy)
{
    if (tile->channels == 1)
        repair(tile, strategy, 1);
    else if (tile->channels == 2)
        repair(tile, strategy, 2);
    else
        repair(tile, strategy, 3);
}
