/* The value under a defect: a mean of straight lines through it, weighted towards the direction in
 * which its surroundings change least. */
#include <math.h>

#include "tile.h"

enum { NEARBY = 15 /* steps */ };

static const int STEPS[DIRECTIONS][2] = {{0, 1}, {1, 0}, {1, 1}, {1, -1}};

/* The steps to the nearest good pixel of the same colour, or 0 if there is none within `limit`. */
static int steps_to_good(const SensorTile *tile, int row, int column, int down, int across,
                         int limit)
{
    const int colour = tile->colour[at(row, column)];
    for (int steps = 1; steps <= limit; steps++) {
        row += down;
        column += across;
        if (row < 0 || row >= tile->rows || column < 0 || column >= tile->columns)
            break;
        if (tile->mark[at(row, column)] == GOOD && tile->colour[at(row, column)] == colour)
            return steps;
    }
    return 0;
}

/* The mean change along a direction within 5x5, together with one given `change`. */
static double roughness(const SensorTile *tile, int centre, int down, int across, double change)
{
    const int step = down * tile->mosaic.rows * STRIDE + across * tile->mosaic.columns;
    double sum = change + 1; /* a unit of noise keeps it from 0 */
    int count = 1;
    for (int row = -2; row <= 2; row++)
        for (int place = centre + row * STRIDE - 2; place <= centre + row * STRIDE + 2; place++)
            for (int other = place - step; other <= place + step; other += 2 * step)
                if (tile->mark[place] == GOOD && tile->mark[other] == GOOD) {
                    sum += fabsf(tile->value[other] - tile->value[place]);
                    count++;
                }
    return sum / count;
}

/* For a corner or a large hole: the nearest good pixel in each direction, by its nearness. */
static float reach_out(const SensorTile *tile, int row, int column)
{
    double sum = 0, total = 0;
    for (int i = 0; i < ADJACENT; i++) {
        const int way = i % 2 ? -1 : 1, down = way * STEPS[i / 2][0],
                  across = way * STEPS[i / 2][1];
        const int steps = steps_to_good(tile, row, column, down, across, SIDE);
        if (steps) {
            sum += (double)tile->value[at(row + steps * down, column + steps * across)] / steps;
            total += 1.0 / steps;
        }
    }
    return total > 0 ? (float)(sum / total) : NAN;
}

float vf_interpolate(const SensorTile *tile, int row, int column)
{
    double sum = 0, total = 0;
    for (int i = 0; i < DIRECTIONS; i++) {
        const int down = STEPS[i][0], across = STEPS[i][1];
        const int ahead = steps_to_good(tile, row, column, down, across, NEARBY);
        const int behind = steps_to_good(tile, row, column, -down, -across, NEARBY);
        if (!ahead || !behind)
            continue;
        const double next = tile->value[at(row + ahead * down, column + ahead * across)];
        const double last = tile->value[at(row - behind * down, column - behind * across)];
        const double rough = roughness(tile, at(row, column), down, across, fabs(next - last));
        const double weight = 1 / (rough * rough * rough * rough * ahead * behind);
        sum += weight * (next * behind + last * ahead) / (ahead + behind);
        total += weight;
    }
    return total > 0 ? (float)(sum / total) : reach_out(tile, row, column);
}
