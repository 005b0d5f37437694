/* The repair of one tile, compiled for each instruction set and for each number of channels. */
#include "first_guess.h"
#include "polish.h"
#include "sweep.h"

INLINE void repair(Tile *tile, const Strategy *strategy, int channels)
{
    make_first_guess(tile, strategy, channels);
    use_usual_predictors(tile);
    for (int round = 0; round < strategy->rounds; round++) {
        if (round == strategy->rounds - 1)
            fit_predictors(tile);
        sweep(tile, strategy, round, channels);
    }
    if (!strategy->survey)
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
