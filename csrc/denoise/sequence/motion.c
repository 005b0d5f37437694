/* Follows each block of a frame into another, from the coarsest tier to the finest. */
#include "motion.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "core/scratch.h"
#include "survey/sample.h"

enum {
    WINDOW = 2 * BLOCK, /* the side of what is compared [cells] */
    OUT_OF_VIEW = INT_MAX,
    NOISE_COST = 42 * WINDOW * WINDOW, /* a little over that of two windows of noise */
    MOST_STEPS = 4,
    GAIN_SAMPLES = 512,
};

/* Another shift is taken only if it costs less than this of the expected one. */
static const double WORTH_A_CHANGE = 0.88;
/* A window matches if it costs less than this of its detail in both frames. Strangers cost 0.7. */
static const double MATCHING_COST = 0.47, FEWEST_MATCHES = 0.2;

typedef struct {
    const vf_sketch *own, *other;
    int level;
} Tiers;

typedef struct {
    Flow *flow;
    ptrdiff_t rows, columns;
} Field;

static Field field_for(const Tier *tier, Flow *room)
{
    return (Field){room, blocks_in(tier->rows) + 1, blocks_in(tier->columns) + 1};
}

size_t vf_motion_size(const vf_sketch *sketch)
{
    const Field field = field_for(sketch->tier, NULL);
    return sizeof(vf_motion) + (size_t)(field.rows * field.columns) * sizeof(Flow);
}

static int compare(const uint8_t *first, const uint8_t *second, ptrdiff_t pitch, ptrdiff_t step)
{
    int sum = 0;
    for (int row = 0; row < WINDOW; row++, first += pitch, second += step)
#pragma GCC unroll 1
        for (int i = 0; i < WINDOW; i++)
            sum += abs(first[i] - second[i]);
    return sum;
}

/* The first cell of the window around a corner of the blocks, kept within the tier. */
static vf_place window_at(const Tier *tier, ptrdiff_t row, ptrdiff_t column)
{
    return (vf_place){larger(0, smaller((row - 1) * BLOCK, tier->rows - WINDOW)),
                      larger(0, smaller((column - 1) * BLOCK, tier->columns - WINDOW))};
}

static int cost_of(Tiers tiers, vf_place at, Flow flow)
{
    const Tier *tier = tiers.own->tier + tiers.level;
    const ptrdiff_t row = at.row + flow.down, column = at.column + flow.across;
    if (row < -BLOCK || row > larger(tier->rows - BLOCK, 0) || column < -BLOCK ||
        column > larger(tier->columns - BLOCK, 0))
        return OUT_OF_VIEW;
    return compare(cell_at(tiers.own, tiers.level, at.row, at.column),
                   cell_at(tiers.other, tiers.level, row, column), tier->pitch, tier->pitch);
}

/* In noise the detail halves from tier to tier, and in a picture it does not. */
static bool is_picture(const vf_sketch *sketch)
{
    const int level = (int)smaller(sketch->count - 1, 2);
    return level && sketch->tier[level].unit > (level == 1 ? 0.75 : 0.5) * sketch->tier->unit;
}

static Flow shift_whole(Tiers tiers)
{
    const Field field = field_for(tiers.own->tier + tiers.level, NULL);
    Flow best = {0, 0};
    double least = INFINITY;
    for (int down = -BLOCK; down <= BLOCK; down++)
        for (int across = -BLOCK; across <= BLOCK; across++) {
            double sum = 0;
            for (ptrdiff_t row = 1; row < field.rows; row += 2)
                for (ptrdiff_t column = 1; column < field.columns; column += 2)
                    sum += cost_of(tiers, window_at(tiers.own->tier + tiers.level, row, column),
                                   (Flow){down, across});
            sum *= down || across ? 1 : WORTH_A_CHANGE;
            if (sum < least) {
                least = sum;
                best = (Flow){down, across};
            }
        }
    return best;
}

/* The first of the guesses is the expected shift. */
static Flow follow(Tiers tiers, vf_place at, const Flow *guesses, int count, int calm)
{
    const int expected = cost_of(tiers, at, guesses[0]);
    if (expected <= calm || expected == OUT_OF_VIEW)
        return guesses[0];
    Flow best = guesses[0];
    int least = expected;
    for (int step = 0; step <= MOST_STEPS; step++) {
        const Flow from = best;
        for (int i = 0; i < (step ? 9 : count); i++) {
            const Flow flow =
                step ? (Flow){from.down + i / 3 - 1, from.across + i % 3 - 1} : guesses[i];
            const bool is_new = flow.down != from.down || flow.across != from.across;
            const int cost = is_new ? cost_of(tiers, at, flow) : OUT_OF_VIEW;
            best = cost < least ? flow : best;
            least = cost < least ? cost : least;
        }
        if (step && best.down == from.down && best.across == from.across)
            break;
    }
    return least < WORTH_A_CHANGE * expected ? best : guesses[0];
}

static Flow doubled(Field coarser, ptrdiff_t row, ptrdiff_t column)
{
    const Flow flow = coarser.flow[larger(0, smaller(row, coarser.rows - 1)) * coarser.columns +
                                   larger(0, smaller(column, coarser.columns - 1))];
    return (Flow){2 * flow.down, 2 * flow.across};
}

static Flow drift_in_cells(Tiers tiers, const Drift *drift, vf_place corner)
{
    const ptrdiff_t tall = (ptrdiff_t)tiers.own->down << tiers.level;
    const ptrdiff_t wide = (ptrdiff_t)tiers.own->across << tiers.level;
    const vf_place shift =
        vf_drift_at(drift, (vf_place){corner.row * BLOCK * tall, corner.column * BLOCK * wide});
    return (Flow){(int32_t)floor((double)shift.row / (double)tall + 0.5),
                  (int32_t)floor((double)shift.column / (double)wide + 0.5)};
}

/* The coarsest tier has no `coarser` field. */
static void follow_tier(Tiers tiers, const Drift *drift, Field coarser, Field field)
{
    const Flow whole = coarser.flow ? (Flow){0, 0} : shift_whole(tiers);
    const int calm = is_picture(tiers.own) ? 0 : NOISE_COST;
    for (ptrdiff_t row = 0; row < field.rows; row++)
        for (ptrdiff_t column = 0; column < field.columns; column++) {
            Flow *flow = field.flow + row * field.columns + column, guesses[9];
            int count = 0;
            if (drift->is_sure)
                guesses[count++] = drift_in_cells(tiers, drift, (vf_place){row, column});
            /* The nearest corner of the coarser field, and four beside it. */
            for (int i = 0; i < 5 && coarser.flow; i++)
                guesses[count++] = doubled(coarser, row / 2 + (i == 1) - (i == 2),
                                           column / 2 + (i == 3) - (i == 4));
            guesses[count++] = whole;
            if (row)
                guesses[count++] = flow[-field.columns];
            if (column)
                guesses[count++] = flow[-1];
            *flow = follow(tiers, window_at(tiers.own->tier + tiers.level, row, column), guesses,
                           count, calm);
        }
}

/* What the windows of a tier say, once they are aligned. */
typedef struct {
    double seen, matched;
    double gains[GAIN_SAMPLES];
    int gain_count;
} Agreement;

static double detail_of(int byte)
{
    const int size = abs(byte - NO_DETAIL);
    return size / (127.5 - size);
}

/* Each window gives the ratio of the two frames where both have the most detail. */
static void add_gain(Agreement *agreement, const uint8_t *own, const uint8_t *other,
                     ptrdiff_t pitch)
{
    int most = 0;
    ptrdiff_t top = 0;
    for (int row = 0; row < WINDOW; row++)
        for (ptrdiff_t i = row * pitch; i < row * pitch + WINDOW; i++) {
            const int product = (own[i] - NO_DETAIL) * (other[i] - NO_DETAIL);
            top = product > most ? i : top;
            most = product > most ? product : most;
        }
    if (most > 80 * 80) /* Noise hardly gets so far in both. */
        agreement->gains[agreement->gain_count++] = detail_of(own[top]) / detail_of(other[top]);
}

/* Sets the gain, and returns the share of the windows in view that match. */
static double weigh_agreement(Tiers tiers, Field field, double *gain)
{
    const Tier *tier = tiers.own->tier + tiers.level;
    const ptrdiff_t total = field.rows * field.columns;
    Agreement agreement = {.seen = 0};
    uint8_t blank[WINDOW];
    memset(blank, NO_DETAIL, sizeof blank);
    for (ptrdiff_t i = 0; i < total; i += total / GAIN_SAMPLES + 1) {
        const vf_place at = window_at(tier, i / field.columns, i % field.columns);
        const Flow flow = field.flow[i];
        const int cost = cost_of(tiers, at, flow);
        if (cost == OUT_OF_VIEW)
            continue;
        const uint8_t *own = cell_at(tiers.own, tiers.level, at.row, at.column);
        const uint8_t *other =
            cell_at(tiers.other, tiers.level, at.row + flow.down, at.column + flow.across);
        const int detail =
            compare(own, blank, tier->pitch, 0) + compare(other, blank, tier->pitch, 0);
        agreement.seen += detail > 0;
        agreement.matched += cost < MATCHING_COST * detail;
        add_gain(&agreement, own, other, tier->pitch);
    }
    const double units = tier->unit / tiers.other->tier[tiers.level].unit;
    *gain = agreement.gain_count > 2
                ? units * vf_quantile(agreement.gains, agreement.gain_count, 0.5)
                : 1;
    return agreement.seen ? agreement.matched / agreement.seen : 1;
}

static bool has_mostly_moved(Field field)
{
    ptrdiff_t count = 0;
    for (ptrdiff_t i = 0; i < field.rows * field.columns; i++)
        count += field.flow[i].down || field.flow[i].across;
    return 2 * count > field.rows * field.columns;
}

vf_status vf_align(const vf_sketch *own, const vf_sketch *other, vf_motion *motion,
                   vf_bearing *bearing)
{
    *bearing = VF_UNRELATED;
    if (!own->count)
        return VF_OK;
    Flow *spare = vf_new_scratch(vf_motion_size(own), false);
    if (!spare)
        return VF_NO_MEMORY;
    Field field = field_for(own->tier, NULL);
    *motion = (vf_motion){
        vf_find_drift(own, other), 1, own->down, own->across, field.rows, field.columns};
    double matches = 0;
    for (Tiers tiers = {own, other, own->count - 1}; tiers.level >= 0; tiers.level--) {
        const Field coarser = field;
        field = field_for(own->tier + tiers.level, tiers.level % 2 ? spare : motion->flow);
        follow_tier(tiers, &motion->drift, coarser, field);
        /* The second tier has less noise than the finest, and less of the seeing. */
        if (tiers.level == (own->count > 1))
            matches = weigh_agreement(tiers, field, &motion->gain);
    }
    vf_free_scratch(spare);
    if (motion->drift.is_sure)
        *bearing = VF_MOVED;
    else if (!is_picture(own) && !is_picture(other))
        *bearing = vf_compare_stars(own, other, &motion->drift);
    else if (matches > FEWEST_MATCHES)
        *bearing = has_mostly_moved(field) ? VF_MOVED : VF_STILL;
    else if (vf_compare_stars(own, other, &motion->drift) == VF_STILL)
        *bearing = VF_STILL; /* Noise that was demosaiced or compressed passes for a picture. */
    /* Where the frames plainly agree, a guess would only shield some damage. */
    motion->drift.is_found &= motion->drift.is_sure || *bearing == VF_BLANK;
    return VF_OK;
}
