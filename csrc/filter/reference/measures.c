/* Distances, angles and directional distances: between two vectors, and as totals. */
#include "core/arccos.h"
#include "window.h"

static inline double euclidean(int channels, const double *x, const double *y)
{
    double sum = 0;
    for (int c = 0; c < channels; c++)
        sum += square(x[c] - y[c]);
    return sqrt(sum);
}

static double minkowski(int channels, double p, const double *x, const double *y)
{
    double sum = 0, largest = 0;
    for (int c = 0; c < channels; c++) {
        sum += fabs(x[c] - y[c]);
        largest = larger(largest, fabs(x[c] - y[c]));
    }
    if (p == 1)
        return sum;
    if (isinf(p) || largest == 0)
        return largest;
    /* Powers of numbers up to 1 cannot overflow, however large p is. */
    double powers = 0;
    for (int c = 0; c < channels; c++)
        powers += pow(fabs(x[c] - y[c]) / largest, p);
    return largest * pow(powers, 1 / p);
}

static inline double distance(const Window *window, const double *x, const double *y)
{
    double p = window->parameters->norm;
    int channels = window->channels;
    return (p == 2 ? euclidean(channels, x, y) : minkowski(channels, p, x, y)) / window->level;
}

/* Between unit vectors. Chords keep the small angles that a cosine would round away. */
static inline double angle(const Window *window, const double *u, const double *v)
{
    double half_chord = euclidean(window->channels, u, v) / 2, opposite = 0;
    bool is_obtuse = half_chord > RIGHT_ANGLE_HALF_CHORD;
    if (is_obtuse) {
        for (int c = 0; c < window->channels; c++)
            opposite += square(u[c] + v[c]);
        opposite = sqrt(opposite) / 2;
    }
    if (!window->parameters->exact_acos)
        return vf_fast_angle(half_chord, opposite);
    return is_obtuse ? PI - 2 * asin(opposite) : 2 * asin(half_chord);
}

double ref_combine(const Window *window, Measure measure, Parts parts)
{
    if (measure != DIRECTIONAL)
        return measure == ANGLE ? parts.angle : parts.distance;
    double gamma = window->parameters->gamma;
    if (gamma == 0.5)
        return sqrt(parts.angle * parts.distance);
    return pow(parts.angle, gamma) * pow(parts.distance, 1 - gamma);
}

double ref_length(const Window *window, const double *x)
{
    double sum = 0;
    for (int c = 0; c < window->channels; c++)
        sum += square(x[c]);
    return sqrt(sum);
}

/* Dividing by the largest component first gives exact multiples the very same unit vector. */
void ref_unit(const Window *window, const double *x, double *unit)
{
    double largest = 0, sum = 0;
    for (int c = 0; c < window->channels; c++)
        largest = larger(largest, fabs(x[c]));
    for (int c = 0; c < window->channels; c++) {
        unit[c] = largest > 0 ? x[c] / largest : 1; /* black counts as grey */
        sum += square(unit[c]);
    }
    double length = sqrt(sum);
    for (int c = 0; c < window->channels; c++)
        unit[c] /= length;
}

double ref_distance(const Window *window, const double *x, const double *y)
{
    return distance(window, x, y);
}

double ref_between(const Window *window, const double *x, const double *y)
{
    Parts parts = {0, 0};
    if (window->measure != ANGLE)
        parts.distance = distance(window, x, y);
    if (window->measure != DISTANCE) {
        Vector u, v;
        ref_unit(window, x, u);
        ref_unit(window, y, v);
        parts.angle = angle(window, u, v);
    }
    return ref_combine(window, window->measure, parts);
}

static const double *units(Window *window)
{
    if (!window->known.units)
        for (int i = 0; i < window->count; i++)
            ref_unit(window, pixel(window, i), window->units + i * window->channels);
    window->known.units = true;
    return window->units;
}

void ref_parts_from(Window *window, Measure measure, const double *y, Parts *parts)
{
    for (int i = 0; i < window->count; i++)
        parts[i] =
            (Parts){.distance = measure == ANGLE ? 0 : distance(window, y, pixel(window, i))};
    if (measure == DISTANCE)
        return;
    Vector direction;
    ref_unit(window, y, direction);
    const double *directions = units(window);
    for (int i = 0; i < window->count; i++)
        parts[i].angle = angle(window, direction, directions + i * window->channels);
}

double ref_total_of(Window *window, Measure measure, const double *y)
{
    Parts parts[VF_MAX_WINDOW], sum = {0, 0};
    ref_parts_from(window, measure, y, parts);
    for (int i = 0; i < window->count; i++) {
        sum.angle += parts[i].angle;
        sum.distance += parts[i].distance;
    }
    return ref_combine(window, measure, sum);
}

static inline void tabulate(const Window *window, PairMeasure *between, const double *vectors,
                            double *table)
{
    int n = window->count, channels = window->channels;
    for (int i = 0; i < n; i++) {
        table[i * n + i] = 0;
        for (int j = i + 1; j < n; j++)
            table[i * n + j] = table[j * n + i] =
                between(window, vectors + i * channels, vectors + j * channels);
    }
}

/* Every row is added in the same order, so equal pixels get exactly equal totals. */
static inline double sum_row(const Window *window, const double *table, int i,
                             const double *weights)
{
    const double *row = table + i * window->count;
    double sum = 0;
    for (int j = 0; j < window->count; j++)
        sum += weights ? weights[j] * row[j] : row[j];
    return sum;
}

void ref_totals(Window *window, Measure measure, const double *weights, double *totals)
{
    if (measure != ANGLE && !window->known.distances) {
        tabulate(window, distance, window->pixels, window->distances);
        window->known.distances = true;
    }
    if (measure != DISTANCE && !window->known.angles) {
        tabulate(window, angle, units(window), window->angles);
        window->known.angles = true;
    }
    for (int i = 0; i < window->count; i++) {
        if (weights && weights[i] == 0) {
            totals[i] = INFINITY;
            continue;
        }
        Parts sum = {
            .angle = measure == DISTANCE ? 0 : sum_row(window, window->angles, i, weights),
            .distance = measure == ANGLE ? 0 : sum_row(window, window->distances, i, weights),
        };
        totals[i] = ref_combine(window, measure, sum);
    }
}

void ref_weigh_centre(const Window *window, double centre_weight, double *weights)
{
    for (int i = 0; i < window->count; i++)
        weights[i] = 1;
    weights[window->centre] = centre_weight;
}
