/* Filters from beyond the paper. */
#include "averages.h"

/* Windows take very different numbers of steps to reach their spatial median. So each lane has a
 * window of its own, and takes the row's next as soon as that is done. */
typedef struct {
    Vec *pixels; /* by pixel and then channel, less the vector median */
    Vec *offset; /* of the estimate from the vector median, by channel */
    Vec shortest_step, steps_left;
} Searches;

INLINE void start_search(const Window *window, Searches *searches, int lane, ptrdiff_t x,
                         const Real *medians)
{
    Real widest = 0;
    FOR_EACH_CHANNEL (c, window) {
        Real low = 0, high = 0;
        FOR_EACH_PIXEL (i, window) {
            Real sample = planes_of(window, i, c).first[x] - medians[c * PLANE(window) + x];
            searches->pixels[i * CHANNELS(window) + c][lane] = sample;
            low = sample < low ? sample : low;
            high = sample > high ? sample : high;
        }
        widest = high - low > widest ? high - low : widest;
        searches->offset[c][lane] = 0;
    }
    searches->shortest_step[lane] = widest * (Real)SPATIAL_MEDIAN_TOLERANCE;
    searches->steps_left[lane] = SPATIAL_MEDIAN_STEPS;
}

/* One step of Weiszfeld's method as Vardi and Zhang amend it. Returns the lanes that are done. */
INLINE Mask move_towards_medians(Window *window, Searches *searches)
{
    PER_CHANNEL(pull, window);
    Vec total_weight = splat(0), equal = splat(0);
    FOR_EACH_CHANNEL (c, window)
        pull[c] = splat(0);
    FOR_EACH_PIXEL (i, window) {
        const Vec *x = searches->pixels + i * CHANNELS(window);
        Vec squares = squared_distance(window, computed(x), computed(searches->offset));
        Mask is_apart = at_least(squares, splat(REAL_MIN));
        Vec weight = only_where(is_apart, 1 / root(squares));
        equal = add_where(invert(is_apart), equal, splat(1));
        total_weight += weight;
        FOR_EACH_CHANNEL (c, window)
            pull[c] += weight * (x[c] - searches->offset[c]);
    }
    Vec strength = root(squared_length(window, computed(pull)));
    Vec share =
        only_where(greater(strength, equal), (strength - equal) / (strength * total_weight));
    FOR_EACH_CHANNEL (c, window)
        searches->offset[c] += share * pull[c];
    searches->steps_left -= 1;
    return invert(greater(share * strength, searches->shortest_step) &
                  greater(searches->steps_left, splat(0)));
}

/* Moves a row of vector medians to the spatial ones. */
NOINLINE void refine_row(Window window, Real *medians)
{
    window.x = 0;
    PER_CHANNEL(offset, &window);
    Searches searches = {window.gathered, offset, splat(0), splat(0)};
    FOR_EACH_CHANNEL (c, &window)
        offset[c] = splat(0);
    ptrdiff_t next = 0, columns[LANES];
    unsigned busy = 0, done = lane_bits(ALL_LANES);
    for (;; done = lane_bits(move_towards_medians(&window, &searches)) & busy) {
        for (; done; done &= done - 1) {
            int lane = __builtin_ctz(done);
            if (busy >> lane & 1)
                FOR_EACH_CHANNEL (c, &window)
                    medians[c * PLANE(&window) + columns[lane]] += offset[c][lane];
            busy &= ~(1u << lane);
            if (next < window.columns) {
                start_search(&window, &searches, lane, columns[lane] = next++, medians);
                busy |= 1u << lane;
            }
        }
        if (!busy)
            return;
    }
}

/* spatial_median */
INLINE void spatial_median(Window *window, Measure measure, Real *result)
{
    output_median_where(ALL_LANES, window, measure, result);
    if (window->x + LANES >= loop_end((PairNeeds){measure, DISTANCES, FOR_MEDIAN}, window->columns))
        refine_row(*window, result - window->x);
}

/* rlsf measures a whole row at once, as windows side by side share distances: from one pixel to a
 * column of the core. Its memory has lines for three such columns, and then one for each cost. */
enum { CORE_LINES = 9 };

INLINE ptrdiff_t core_line(const Window *window)
{
    return PLANE(window) + 2 * LANES;
}

INLINE void order(Vec *low, Vec *high)
{
    Vec lesser = least(*low, *high);
    *high = greatest(*low, *high);
    *low = lesser;
}

INLINE void sort_three(Vec values[3])
{
    order(&values[0], &values[1]);
    order(&values[1], &values[2]);
    order(&values[0], &values[1]);
}

/* The squared distances, sorted, from `pixels` to the first column of the core. */
INLINE void measure_to_column(const Window *window, int channels, const Real *pixels,
                              Real *restrict lines)
{
    const Real *core[3];
    FOR_UNROLLED (row, 0, 3)
        core[row] = pixel(window, CENTRE(window) + (row - 1) * SIDE(window) - 1).first;
    for (ptrdiff_t x = 0; x < window->columns + 2; x += LANES) {
        Vec squares[3] = {splat(-0.0f), splat(-0.0f), splat(-0.0f)};
        _Pragma("GCC unroll 3") for (int c = 0; c < channels; c++)
        {
            Vec sample = in_register(load(pixels + c * PLANE(window) + x));
            FOR_UNROLLED (row, 0, 3)
                squares[row] += square(sample - load(core[row] + c * PLANE(window) + x));
        }
        sort_three(squares);
        FOR_UNROLLED (rank, 0, 3)
            store(lines + rank * core_line(window) + x, squares[rank]);
    }
}

/* Of three sorted triples. The lowest three of two triples are the lesser of each opposite pair. */
INLINE Vec sum_of_nearest(Vec squares[9], int nearest)
{
    Vec sorted[9], sum = splat(-0.0f);
    if (nearest == 3) {
        FOR_UNROLLED (i, 0, 3)
            sorted[i] = least(squares[i], squares[5 - i]);
        sort_three(sorted);
        FOR_UNROLLED (i, 0, 3)
            sum += least(sorted[i], squares[8 - i]);
        return sum;
    }
    sort_nine(squares, sorted);
    for (int rank = 0; rank < nearest; rank++)
        sum += sorted[rank];
    return sum;
}

NOINLINE void measure_row_to_cores(Window window)
{
    Real *lines = (Real *)window.gathered;
    const ptrdiff_t line = core_line(&window);
    const int nearest = (int)window.k;
    for (int first = 0; first < COUNT(&window); first += SIDE(&window)) {
        for (int place = -2; place < SIDE(&window); place++) {
            Real *columns[3]; /* for the core's left, middle and right */
            FOR_UNROLLED (j, 0, 3)
                columns[j] = lines + (place + 4 - j) % 3 * 3 * line;
            const Real *pixels = pixel(&window, first).first + place;
            if (CHANNELS(&window) == 3)
                measure_to_column(&window, 3, pixels, columns[0]);
            else
                measure_to_column(&window, CHANNELS(&window), pixels, columns[0]);
            for (ptrdiff_t x = 0; place >= 0 && x < window.columns; x += LANES) {
                Vec squares[9];
                FOR_UNROLLED (i, 0, 9)
                    squares[i] = load(columns[i / 3] + i % 3 * line + x + i / 3);
                store(lines + (CORE_LINES + first + place) * line + x,
                      sum_of_nearest(squares, nearest));
            }
        }
    }
}

/* rlsf, whose `nearest` is k and whose `sigma` is h */
INLINE void local_similarity(Window *window, Measure measure, Real *result)
{
    (void)measure;
    if (window->x == 0)
        measure_row_to_cores(*window);
    PER_PIXEL(weights, window);
    FOR_EACH_PIXEL (i, window)
        weights[i] =
            load((Real *)window->gathered + (CORE_LINES + i) * core_line(window) + window->x);
    Vec lowest = lowest_of(window, WHOLE, weights);
    Vec per_width = minimum(splat(window->per_level / window->h), splat(REAL_MAX));
    const Real rate = 1 / (2 * window->k);
    for (int i = 0; i < COUNT(window); i++) {
        Vec excess = only_where(exceeds(window, weights[i], lowest), weights[i] - lowest);
        weights[i] = decay(excess * per_width * per_width, rate);
    }
    output_weighted_mean(window, weights, result);
}
