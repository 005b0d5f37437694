/* Aligns a field of stars, in which most blocks hold nothing but noise. */
#include "motion.h"

enum {
    BRIGHTEST = 24, /* of each frame, which propose the drifts */
    JUDGES = 64,    /* of each frame, which vote on them */
    SLACK = 2,      /* between two peaks that match [pixels] */
    FEWEST_STARS = 5,
};

static const double FARTHEST_DRIFT = 0.3;  /* [share of the frame's longer side] */
static const double WIDEST_TWIST = 0.15;   /* [radians] */
static const double LEAST_LIKENESS = 0.35; /* of a lone star in two frames [ratio of light] */

typedef struct {
    const vf_sketch *sketch;
    const Peak *peak[JUDGES];
    int count;
} Ranking;

typedef struct {
    vf_place from, to;
} Pair;

static ptrdiff_t count_blocks(const vf_sketch *sketch)
{
    return blocks_in(sketch->tier->rows) * blocks_in(sketch->tier->columns);
}

static vf_place place_of_peak(const Peak *peak)
{
    return (vf_place){peak->row, peak->column};
}

static vf_place moved(const Drift *drift, const Peak *peak)
{
    const vf_place shift = vf_drift_at(drift, place_of_peak(peak));
    return (vf_place){peak->row + shift.row, peak->column + shift.column};
}

static bool is_within(const Peak *peak, vf_place at, int slack)
{
    return larger(peak->row - at.row, at.row - peak->row) <= slack &&
           larger(peak->column - at.column, at.column - peak->column) <= slack;
}

static const Peak *peak_near(const vf_sketch *sketch, vf_place at, int slack)
{
    const ptrdiff_t tall = BLOCK * sketch->down, wide = BLOCK * sketch->across;
    const ptrdiff_t rows = blocks_in(sketch->tier->rows);
    const ptrdiff_t columns = blocks_in(sketch->tier->columns);
    for (ptrdiff_t y = larger(at.row - slack, 0) / tall; y < rows && y * tall <= at.row + slack;
         y++)
        for (ptrdiff_t x = larger(at.column - slack, 0) / wide;
             x < columns && x * wide <= at.column + slack; x++) {
            const Peak *peak = sketch->peaks + y * columns + x;
            if (peak->light > 0 && is_within(peak, at, slack))
                return peak;
        }
    return NULL;
}

/* Whether there is some light within `reach` cells, though perhaps too little for a peak. */
static bool is_lit(const vf_sketch *sketch, vf_place at, int reach)
{
    const ptrdiff_t row = at.row / sketch->down, column = at.column / sketch->across;
    for (ptrdiff_t y = larger(row - reach, 0); y <= smaller(row + reach, sketch->tier->rows - 1);
         y++)
        for (ptrdiff_t x = larger(column - reach, 0);
             x <= smaller(column + reach, sketch->tier->columns - 1); x++)
            if (*cell_at(sketch, 0, y, x) > LIT_DETAIL)
                return true;
    return false;
}

static bool may_move(const Peak *peak, const vf_sketch *other)
{
    const vf_place at = place_of_peak(peak);
    return peak->light > 0 &&
           !(peak->is_soft ? peak_near(other, at, 0) != NULL : is_lit(other, at, 0));
}

static Ranking rank_peaks(const vf_sketch *sketch, const vf_sketch *other)
{
    Ranking ranking = {sketch, .count = 0};
    for (const Peak *peak = sketch->peaks; peak < sketch->peaks + count_blocks(sketch); peak++) {
        if (!may_move(peak, other))
            continue;
        int i = ranking.count < JUDGES ? ranking.count++ : JUDGES;
        for (; i > 0 && merit_of(ranking.peak[i - 1]) < merit_of(peak); i--)
            if (i < JUDGES)
                ranking.peak[i] = ranking.peak[i - 1];
        if (i < JUDGES)
            ranking.peak[i] = peak;
    }
    return ranking;
}

/* Sums for the least squares. */
typedef struct {
    double count, y, x, down, across, squares, along, around;
} Fit;

static void add_pair(Fit *fit, Pair pair)
{
    const double y = (double)pair.from.row, down = (double)pair.to.row - y;
    const double x = (double)pair.from.column, across = (double)pair.to.column - x;
    *fit = (Fit){fit->count + 1,
                 fit->y + y,
                 fit->x + x,
                 fit->down + down,
                 fit->across + across,
                 fit->squares + y * y + x * x,
                 fit->along + y * down + x * across,
                 fit->around + x * down - y * across};
}

/* Peaks that lie close together say little of a turn, so it is held back. */
static Drift solve(Fit fit)
{
    const double n = fit.count, y = fit.y / n, x = fit.x / n, restraint = 1000;
    const double extent = fit.squares - y * fit.y - x * fit.x + restraint;
    const double stretch = (fit.along - y * fit.down - x * fit.across) / extent;
    const double twist = (fit.around - x * fit.down + y * fit.across) / extent;
    return (Drift){fit.down / n - stretch * y - twist * x,
                   fit.across / n - stretch * x + twist * y,
                   stretch,
                   twist,
                   true,
                   false};
}

static void add_match(Fit *fit, const Drift *drift, const Peak *peak, const vf_sketch *own,
                      const vf_sketch *other)
{
    const Peak *match = peak_near(other, moved(drift, peak), SLACK);
    if (match && may_move(match, own))
        add_pair(fit, (Pair){place_of_peak(peak), place_of_peak(match)});
}

static bool are_rigid(Pair first, Pair second)
{
    const double y = (double)(second.from.row - first.from.row);
    const double x = (double)(second.from.column - first.from.column);
    const double down = (double)(second.to.row - first.to.row);
    const double across = (double)(second.to.column - first.to.column);
    const double square = y * y + x * x, change = down * down + across * across - square;
    return change * change < 4 * SLACK * SLACK * square && y * down + x * across > 0 &&
           fabs(x * down - y * across) < WIDEST_TWIST * square;
}

static int reach_of(const vf_sketch *sketch)
{
    const ptrdiff_t side =
        larger(sketch->tier->rows * sketch->down, sketch->tier->columns * sketch->across);
    return (int)(FARTHEST_DRIFT * (double)side);
}

static Drift drift_of(Pair first, Pair second)
{
    Fit fit = {0};
    add_pair(&fit, first);
    add_pair(&fit, second);
    return solve(fit);
}

/* One pair of peaks proposes a shift, and two a turn. Returns the matches of the best proposal, or
 * of the first that has `enough`. */
static Fit vote(const Ranking *judges, const Ranking *rivals, double enough)
{
    Pair pairs[BRIGHTEST * BRIGHTEST];
    int count = 0;
    for (int i = 0; i < smaller(judges->count, BRIGHTEST); i++)
        for (int j = 0; j < smaller(rivals->count, BRIGHTEST); j++) {
            pairs[count] = (Pair){place_of_peak(judges->peak[i]), place_of_peak(rivals->peak[j])};
            count += is_within(rivals->peak[j], pairs[count].from, reach_of(judges->sketch));
        }
    Fit best = {0};
    for (int i = 0; i < count && best.count < enough; i++)
        for (int j = i; j < count; j++) {
            if (j > i && !are_rigid(pairs[i], pairs[j]))
                continue;
            const Drift drift = drift_of(pairs[i], pairs[j]);
            Fit votes = {0};
            for (int k = 0; k < judges->count && (k < BRIGHTEST || votes.count > 2); k++)
                add_match(&votes, &drift, judges->peak[k], judges->sketch, rivals->sketch);
            best = votes.count > best.count ? votes : best;
        }
    return best;
}

/* Too few stars prove no drift, but would be taken for damage without one. So this takes the shift
 * that pairs most soft peaks, or else the two that are most alike. */
static Drift guess(const Ranking *judges, const Ranking *rivals)
{
    const double units = judges->sketch->tier->unit / rivals->sketch->tier->unit;
    double most = 1 + LEAST_LIKENESS;
    Drift best = {0};
    for (int i = 0; i < smaller(judges->count, BRIGHTEST); i++)
        for (int j = 0; j < smaller(rivals->count, BRIGHTEST); j++) {
            const Peak *own = judges->peak[i], *other = rivals->peak[j];
            const Pair pair = {place_of_peak(own), place_of_peak(other)};
            if (!own->is_soft || !other->is_soft ||
                !is_within(other, pair.from, reach_of(judges->sketch)))
                continue;
            const Drift drift = drift_of(pair, pair);
            const double ratio = units * own->light / other->light;
            double score = fmin(ratio, 1 / ratio);
            for (int k = 0; k < judges->count; k++)
                score += judges->peak[k]->is_soft &&
                         peak_near(rivals->sketch, moved(&drift, judges->peak[k]), SLACK);
            best = score > most ? drift : best;
            most = fmax(most, score);
        }
    return best;
}

/* The matches that chance would give to the best of so many trials, and some more. */
static double luck(const Ranking *judges, const vf_sketch *own, const vf_sketch *other)
{
    double peaks = 0;
    for (ptrdiff_t i = 0; i < count_blocks(other); i++)
        peaks += may_move(other->peaks + i, own);
    const double area =
        (double)(other->tier->rows * other->tier->columns) * other->down * other->across;
    const double mean = judges->count * peaks * (2 * SLACK + 1) * (2 * SLACK + 1) / area;
    return 3 + mean + 7 * sqrt(mean);
}

Drift vf_find_drift(const vf_sketch *own, const vf_sketch *other)
{
    const Ranking judges = rank_peaks(own, other), rivals = rank_peaks(other, own);
    const double by_luck = luck(&judges, own, other);
    const Fit best = vote(&judges, &rivals, by_luck + judges.count / 4);
    if (best.count <= by_luck)
        return guess(&judges, &rivals);
    Drift drift = solve(best);
    for (int round = 0; round < 2; round++) {
        Fit all = {0};
        for (const Peak *peak = own->peaks; peak < own->peaks + count_blocks(own); peak++)
            if (peak->light > 0 && (peak->is_soft || may_move(peak, other)))
                add_match(&all, &drift, peak, own, other);
        drift = all.count >= best.count ? solve(all) : drift;
    }
    drift.is_sure = true;
    return drift;
}

vf_bearing vf_compare_stars(const vf_sketch *own, const vf_sketch *other, const Drift *drift)
{
    ptrdiff_t still = 0, drifted = 0, lacking = 0, sharp = 0;
    for (const Peak *peak = own->peaks; peak < own->peaks + count_blocks(own); peak++) {
        if (!(peak->light > 0))
            continue;
        if (is_lit(other, place_of_peak(peak), 1))
            still += peak->is_soft;
        else if (drift->is_found && is_lit(other, moved(drift, peak), 1))
            drifted += peak->is_soft;
        else
            ++*(peak->is_soft ? &lacking : &sharp);
    }
    if (lacking >= FEWEST_STARS && lacking > 2 * (still + drifted) && lacking > 2 * sharp)
        return VF_UNRELATED;
    return still >= FEWEST_STARS && still > 3 * lacking ? VF_STILL : VF_BLANK;
}
