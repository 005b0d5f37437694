/* The parts that the reference filters are made of: measures, totals, selections and averages. */
#ifndef VECFILT_REFERENCE_WINDOW_H
#define VECFILT_REFERENCE_WINDOW_H

#include <math.h>
#include <string.h>

#include "filter/catalogue.h"
#include "vecfilt.h"

/* What has been worked out for the present pixels, so that nothing is computed twice. */
typedef struct {
    bool units, distances, angles;
    const double *median[3]; /* by Measure, or NULL */
} Known;

typedef struct {
    const double *pixels;
    int count, centre, channels, columns;
    Measure measure;
    const vf_parameters *parameters;
    double level;     /* one 8-bit level, in the units of the pixels */
    double tolerance; /* numbers this close, relative to their size, differ by rounding alone */
    Known known;
    double *units;              /* laid out like `pixels` */
    double *distances, *angles; /* between all pairs: count x count */
} Window;

/* Room for one number for each pixel of a window, and for one computed pixel. */
typedef double PerPixel[VF_MAX_WINDOW];
typedef double Vector[VF_MAX_CHANNELS];

static inline const double *pixel(const Window *window, int i)
{
    return window->pixels + i * window->channels;
}

static inline const double *centre_pixel(const Window *window)
{
    return pixel(window, window->centre);
}

static inline void copy_pixel(const Window *window, const double *from, double *to)
{
    memcpy(to, from, (size_t)window->channels * sizeof *to);
}

static inline bool are_equal(const Window *window, const double *x, const double *y)
{
    for (int c = 0; c < window->channels; c++)
        if (x[c] != y[c])
            return false;
    return true;
}

/* a > b and a >= b as exact arithmetic would decide them. */
static inline bool exceeds(const Window *window, double a, double b)
{
    return a - b > window->tolerance * fabs(b);
}

static inline bool reaches(const Window *window, double a, double b)
{
    return !exceeds(window, b, a);
}

/* a / b, where 0 / 0 is 0. */
static inline double ratio(double a, double b)
{
    return a == 0 ? 0 : a / b;
}

static inline double square(double x)
{
    return x * x;
}

static inline double larger(double a, double b)
{
    return a > b ? a : b;
}

static inline double smaller(double a, double b)
{
    return a < b ? a : b;
}

/* ---- Measures (measures.c). Distances are in 8-bit levels, and angles in radians. ---- */

/* An angle and a distance, or a sum of each. The one that a measure does not use is 0. */
typedef struct {
    double angle, distance;
} Parts;

/* The distance, the angle, or angle^gamma * distance^(1 - gamma). */
double ref_combine(const Window *window, Measure measure, Parts parts);

double ref_length(const Window *window, const double *x);                    /* |x| */
void ref_unit(const Window *window, const double *x, double *unit);          /* u(x) */
double ref_distance(const Window *window, const double *x, const double *y); /* L(x, y) */
double ref_between(const Window *window, const double *x, const double *y);  /* D(x, y) */

/* From y to each pixel of the window. */
void ref_parts_from(Window *window, Measure measure, const double *y, Parts *parts);

/* T(y) for any vector y. */
double ref_total_of(Window *window, Measure measure, const double *y);

/* T(x_i) for every pixel. Unless NULL, `weights` multiply the terms, and a pixel of weight 0 gets
 * an infinite total, which keeps it out of every selection and average. */
void ref_totals(Window *window, Measure measure, const double *weights, double *totals);

/* Weights of 1, but for the centre. */
void ref_weigh_centre(const Window *window, double centre_weight, double *weights);

/* The totals of a filter's own symmetric measure, which is 0 from a pixel to itself. */
typedef double PairMeasure(const Window *window, const double *x, const double *y);

static inline void totals_by(const Window *window, PairMeasure *between, double *totals)
{
    memset(totals, 0, (size_t)window->count * sizeof *totals);
    for (int i = 0; i < window->count; i++)
        for (int j = i + 1; j < window->count; j++) {
            double term = between(window, pixel(window, i), pixel(window, j));
            totals[i] += term;
            totals[j] += term;
        }
}

/* ---- Selections (selections.c). Ties go to the centre, and then by row order. ---- */

int ref_lowest(const Window *window, const double *totals);

/* The indices of the `wanted` pixels lowest in the filter's measure, lowest first. */
void ref_rank(Window *window, int wanted, int *order);

const double *ref_median(Window *window, Measure measure);                /* M */
const double *ref_weighted_median(Window *window, const double *weights); /* in its own measure */

/* ---- Averages (averages.c). That of equal pixels is exactly that pixel. ---- */

void ref_mean(const Window *window, double *mean);
void ref_mean_of_lowest(Window *window, int wanted, double *mean);

/* Weights that are all 0 give the plain mean. */
void ref_weighted_mean(const Window *window, const double *weights, double *mean);

/* exp(-cost(total)) for each pixel, scaled so that the largest is 1. `cost` never falls. */
typedef double Cost(const vf_parameters *parameters, double total);
void ref_decaying_weights(const Window *window, const double *totals, Cost *cost, double *weights);

/* log(1 + exp x) for x >= 0, without overflow. */
static inline double log_one_plus_exp(double x)
{
    return x + log1p(exp(-x));
}

#endif
