/* A bad column or row is one or two pixels wide, exactly straight, and stuck or offset for a long
 * way. A wire has shoulders, and the lines of a drawing have flat sides and come in numbers. */
#ifndef VECFILT_BLEMISHES_LINES_H
#define VECFILT_BLEMISHES_LINES_H

#include "weighing.h"

enum { WIDEST_LINE = 2, SHORTEST_LINE = 32, LINE_SAMPLING = 4 };
/* Lines nearer than this to an edge are in the halo, or part of a frame around the picture. */
enum { FRAME = 6 };

/* A line in one channel, from one edge of the tile to the other. */
typedef struct {
    int channel, start, width, length;
    int along, across; /* steps in a plane */
} Line;

/* The values in a line and beside it. `first` and `last` are the same if it is one pixel wide. */
typedef struct {
    Row outer_left, left, first, last, right, outer_right;
    Row rise; /* of the line over its sides */
} Strip;

typedef struct {
    int start, stop;
    float sum;
} Stretch;

/* Positive where a line rises over both its sides. */
INLINE Vec ridge_vote(Vec left, Vec first, Vec last, Vec right, float sign)
{
    Vec rise = minimum(sign * first, sign * last) - maximum(sign * left, sign * right);
    return clamp(rise * (1 / CLEAR_RIDGE), splat(RIDGE_TOLL - 1), splat(1)) - RIDGE_TOLL;
}

static Stretch best_stretch(const float *votes, int count)
{
    Stretch best = {0}, open = {0};
    while (open.stop < count) {
        open.sum += votes[open.stop++];
        if (open.sum <= 0)
            open = (Stretch){open.stop, open.stop, 0};
        if (open.sum > best.sum)
            best = open;
    }
    return best;
}

static void read_strip(const Tile *tile, Line line, Strip *strip)
{
    memset(strip, 0, sizeof *strip);
    for (int i = 0; i < line.length; i++) {
        const float *first = tile->observed[line.channel] + line.start + i * line.along;
        const float *last = first + (line.width - 1) * line.across;
        strip->outer_left[i] = first[-2 * line.across];
        strip->left[i] = first[-line.across];
        strip->first[i] = *first;
        strip->last[i] = *last;
        strip->right[i] = last[line.across];
        strip->outer_right[i] = last[2 * line.across];
        strip->rise[i] = (*first + *last - strip->left[i] - strip->right[i]) / 2;
    }
}

/* A line reaches as far as the offset or the level of its clearest part explains it. */
static Stretch find_extent(const Strip *strip, int length, float sign)
{
    Row ridge, as_offset, as_stuck;
    for (int i = 0; i < length; i += LANES)
        store(ridge + i, ridge_vote(load(strip->left + i), load(strip->first + i),
                                    load(strip->last + i), load(strip->right + i), sign));
    const Stretch clearest = best_stretch(ridge, length);
    float offset = 0, level = strip->first[(clearest.start + clearest.stop) / 2];
    for (int i = clearest.start; i < clearest.stop; i++)
        offset += strip->rise[i] / (float)(clearest.stop - clearest.start);
    for (int i = 0; i < length; i++) {
        float explained = fabsf(strip->rise[i]) - fabsf(strip->rise[i] - offset);
        float scale = fabsf(offset) + fabsf(strip->left[i] - strip->right[i]) + 1;
        bool is_stuck = (strip->first[i] == level) & (strip->last[i] == level);
        bool is_hidden = (strip->left[i] == level) | (strip->right[i] == level);
        as_offset[i] = explained / scale - OFFSET_TOLL;
        as_stuck[i] = !is_stuck ? UNSTUCK_VOTE : is_hidden ? HIDDEN_VOTE : 1;
    }
    Stretch offset_part = best_stretch(as_offset, length), stuck = best_stretch(as_stuck, length);
    return stuck.sum > offset_part.sum ? stuck : offset_part;
}

static float weigh_line(const Strip *strip, Line line, Stretch part)
{
    const float count = (float)(part.stop - part.start);
    float height = 0.1f * count, roughness = 0.2f * count, shoulder = 0, step = 0, unevenness = 0;
    for (int i = part.start; i < part.stop; i++) {
        float left = strip->left[i] - strip->outer_left[i];
        float right = strip->right[i] - strip->outer_right[i];
        height += fabsf(strip->rise[i]);
        roughness += (fabsf(left) + fabsf(right)) / 2;
        shoulder += (float)((strip->rise[i] > 0) - (strip->rise[i] < 0)) * (left + right) / 2;
        step += strip->left[i] - strip->right[i];
        unevenness += fabsf(strip->first[i] - strip->last[i]);
    }
    float own_change = 0.1f * count, side_change = 0.1f * count, rise_change = 0;
    int flat_left = 0, flat_right = 0;
    for (int i = part.start + 1; i < part.stop; i++) {
        float left = strip->left[i] - strip->left[i - 1];
        float right = strip->right[i] - strip->right[i - 1];
        own_change += fabsf(strip->first[i] - strip->first[i - 1]);
        side_change += (fabsf(left) + fabsf(right)) / 2;
        rise_change += fabsf(strip->rise[i] - strip->rise[i - 1]);
        flat_left += left == 0;
        flat_right += right == 0;
    }
    const float clues[LINE_CLUES] = {
        [LINE_LENGTH] = log_of(count),
        [LINE_HEIGHT] = log_of(height / count),
        [LINE_RELIEF] = log_of(height / roughness),
        [LINE_SKIRT] = log_of(fabsf(shoulder) / height + 0.01f),
        [LINE_STEP] = log_of(fabsf(step) / height + 0.01f),
        [LINE_UNEVEN] = log_of(unevenness / height + 0.01f),
        [LINE_CHANGE] = log_of(own_change / side_change),
        [LINE_FLAT] = (float)larger(flat_left, flat_right) / (count - 1),
        [LINE_ROUGH] = log_of(rise_change / height + 0.01f),
        [LINE_WIDTH] = (float)line.width,
        [LINE_ENDS] = (float)((part.start == 0) + (part.stop == line.length)),
    };
    return weigh_one(clues, LINE_EVIDENCE, LINE_CLUES);
}

static void judge_line(Tile *tile, Line line, float sign)
{
    Strip strip;
    read_strip(tile, line, &strip);
    const Stretch part = find_extent(&strip, line.length, sign);
    const int length = part.stop - part.start;
    if (length >= SHORTEST_LINE)
        add_candidate(&tile->candidates,
                      (Candidate){weigh_line(&strip, line, part),
                                  line.start + part.start * line.along,
                                  .rows = line.along == 1 ? line.width : length,
                                  .columns = line.along == 1 ? length : line.width,
                                  .channels = 1 << line.channel});
}

/* Copies every few pixels of each line to a column of `samples`. */
static void sample_lines(const float *plane, Line line, int lines, float *samples)
{
    for (int row = 0; row * LINE_SAMPLING < line.length; row++) {
        const float *source = plane + at(0, 0) + row * LINE_SAMPLING * line.along;
        for (int i = 0; i < lines; i++)
            samples[at(row, i)] = source[i * line.across];
        memset(samples + at(row, lines), 0, MARGIN * sizeof *samples);
    }
}

/* Judges the lines whose samples have a stretch with enough votes. */
INLINE void list_ridges(Tile *tile, Line line, int lines, const float *samples)
{
    const int stop = lines - line.width - FRAME + 1;
    for (int first = FRAME; first < stop; first += LANES) {
        Vec open[2] = {splat(0), splat(0)}, best[2] = {splat(0), splat(0)};
        for (int row = 0; row * LINE_SAMPLING < line.length; row++) {
            const float *values = samples + at(row, first);
            EACH (dark, 2) {
                Vec vote = ridge_vote(load(values - 1), load(values), load(values + line.width - 1),
                                      load(values + line.width), dark ? -1 : 1);
                open[dark] = maximum(open[dark] + vote, splat(0));
                best[dark] = maximum(best[dark], open[dark]);
            }
        }
        const unsigned found[2] = {lane_bits(greater(best[0], splat(FEWEST_VOTES))),
                                   lane_bits(greater(best[1], splat(FEWEST_VOTES)))};
        for (int lane = 0; lane < LANES && first + lane < stop; lane++) {
            line.start = at(0, 0) + (first + lane) * line.across;
            for (int dark = 0; dark < 2; dark++)
                if (found[dark] >> lane & 1)
                    judge_line(tile, line, dark ? -1 : 1);
        }
    }
}

static void list_lines(Tile *tile)
{
    const Line kinds[] = {{.length = tile->rows, .along = STRIDE, .across = 1},
                          {.length = tile->columns, .along = 1, .across = STRIDE}};
    float *samples = tile->guide; /* free until the repair */
    for (int is_row = 0; is_row < 2; is_row++)
        for (Line line = kinds[is_row]; line.channel < tile->channels; line.channel++) {
            const int lines = kinds[!is_row].length;
            sample_lines(tile->observed[line.channel], line, lines, samples);
            EACH (extra, WIDEST_LINE) {
                line.width = 1 + extra;
                list_ridges(tile, line, lines, samples);
            }
        }
}

#endif
