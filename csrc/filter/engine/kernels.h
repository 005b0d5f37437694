/* Every filter as a loop over one row, and the table of those loops. */
#ifndef VECFILT_ENGINE_KERNELS_H
#define VECFILT_ENGINE_KERNELS_H

#include "filter/engine/methods/basic.h"
#include "filter/engine/methods/entropy.h"
#include "filter/engine/methods/fuzzy.h"
#include "filter/engine/methods/hybrid.h"
#include "filter/engine/methods/later.h"
#include "filter/engine/methods/miscellaneous.h"
#include "filter/engine/methods/peer_group.h"
#include "filter/engine/methods/sigma.h"
#include "filter/engine/methods/weighted.h"

#define TRIPLE(X, method, filter, ...)                                                             \
    X(method, DISTANCE, filter, __VA_ARGS__)                                                       \
    X(method, ANGLE, filter, __VA_ARGS__)                                                          \
    X(method, DIRECTIONAL, filter, __VA_ARGS__)

/* X(Method, Measure, function, the Pairing of its colours, PairsUse, Result). The first two are in
 * filter/catalogue.h and the last three in strip.h. Any Measure but DISTANCE also gets ANGLES. */
#define FOR_EACH_KERNEL(X)                                                                         \
    TRIPLE(X, MEDIAN, plain_median, DISTANCES, FOR_MEDIAN, SELECTED_BY_PAIRS)                      \
    X(MEAN, DISTANCE, arithmetic_mean, NO_PAIRS, PAIRS_ONLY, COMPUTED)                             \
    X(ALPHA_TRIMMED_MEAN, DISTANCE, trimmed_mean, DISTANCES, FOR_TOTALS, COMPUTED)                 \
    X(MEAN_OF_LOWEST, ANGLE, trimmed_mean, NO_PAIRS, FOR_TOTALS, COMPUTED)                         \
    X(CONTENT_BASED_RANK, DISTANCE, content_based_rank, RELATIVE_DIFFERENCES, FOR_TOTALS,          \
      SELECTED)                                                                                    \
    X(FUZZY, DISTANCE, fuzzy, DISTANCES, FOR_TOTALS, COMPUTED)                                     \
    X(FUZZY, ANGLE, fuzzy, NO_PAIRS, FOR_TOTALS, COMPUTED)                                         \
    X(FUZZY_ORDERED, DISTANCE, fuzzy_ordered, DISTANCES, FOR_TOTALS, COMPUTED)                     \
    X(FUZZY_ORDERED, ANGLE, fuzzy_ordered, NO_PAIRS, FOR_TOTALS, COMPUTED)                         \
    X(NEAREST_NEIGHBOUR, ANGLE, nearest_neighbour, NO_PAIRS, FOR_TOTALS, COMPUTED)                 \
    X(NEAREST_NEIGHBOUR_MULTICHANNEL, DISTANCE, nearest_neighbour,                                 \
      MAGNITUDE_DIRECTION_DIFFERENCES, FOR_TOTALS, COMPUTED)                                       \
    X(EXTENDED_MEDIAN, DISTANCE, extended_median, DISTANCES, FOR_TOTALS, COMPUTED)                 \
    X(HYBRID_DIRECTIONAL, DIRECTIONAL, hybrid_directional, DISTANCES, FOR_TOTALS, COMPUTED)        \
    X(ADAPTIVE_HYBRID_DIRECTIONAL, DIRECTIONAL, adaptive_hybrid_directional, DISTANCES,            \
      FOR_TOTALS, COMPUTED)                                                                        \
    X(MEDIAN_RATIONAL, DISTANCE, median_rational, DISTANCES, FOR_TOTALS, COMPUTED)                 \
    TRIPLE(X, FUZZY_RATIONAL, fuzzy_rational, DISTANCES, FOR_TOTALS, COMPUTED)                     \
    X(KERNEL_MEDIAN, DISTANCE, kernel_median, DISTANCES, FOR_MEDIAN, COMPUTED)                     \
    TRIPLE(X, WEIGHTED, weighted, DISTANCES, PAIRS_ONLY, SELECTED_BY_PAIRS)                        \
    TRIPLE(X, CENTRE_WEIGHTED, centre_weighted, DISTANCES, FOR_TOTALS, SELECTED_BY_PAIRS)          \
    X(MODIFIED_CENTRE_WEIGHTED, DISTANCE, modified_centre_weighted, DISTANCES, FOR_TOTALS,         \
      SELECTED_BY_PAIRS)                                                                           \
    TRIPLE(X, ADAPTIVE_CENTRE_WEIGHTED, adaptive_centre_weighted, DISTANCES, FOR_TOTALS,           \
           SELECTED_BY_PAIRS)                                                                      \
    TRIPLE(X, ENTROPY, entropy, DISTANCES, FOR_REPAIR, SELECTED)                                   \
    X(PEER_GROUP, DISTANCE, peer_group, PEER_PAIRING, FOR_TEST_AND_REPAIR, SELECTED_BY_PAIRS)      \
    X(FAST_PEER_GROUP, DISTANCE, fast_peer_group, PEER_PAIRING, FOR_TEST_AND_REPAIR,               \
      SELECTED_BY_PAIRS)                                                                           \
    TRIPLE(X, SIGMA_MEAN, sigma_mean, DISTANCES, FOR_TEST_AND_REPAIR, SELECTED)                    \
    TRIPLE(X, SIGMA_RANK, sigma_rank, DISTANCES, FOR_TOTALS, SELECTED_BY_PAIRS)                    \
    TRIPLE(X, ADAPTIVE_SIGMA_MEAN, adaptive_sigma_mean, DISTANCES, FOR_REPAIR, SELECTED)           \
    TRIPLE(X, ADAPTIVE_SIGMA_RANK, adaptive_sigma_rank, DISTANCES, FOR_MEDIAN, SELECTED)           \
    X(RANK_ORDERED_MEAN, DISTANCE, rank_ordered_mean, DISTANCES, FOR_TOTALS, SELECTED_BY_PAIRS)    \
    X(ADAPTIVE_MEDIAN, DISTANCE, adaptive_median, DISTANCES, FOR_TOTALS, SELECTED)                 \
    X(ADAPTIVE_MEDIAN, ANGLE, adaptive_median, NO_PAIRS, FOR_TOTALS, SELECTED)                     \
    X(NONPARAMETRIC_EXPONENTIAL, DISTANCE, nonparametric_exponential, CITY_BLOCKS, FOR_TOTALS,     \
      COMPUTED)                                                                                    \
    X(NONPARAMETRIC_GAUSSIAN, DISTANCE, nonparametric_gaussian, CITY_BLOCKS, FOR_TOTALS, COMPUTED) \
    X(FAST_MODIFIED_MEDIAN, DISTANCE, fast_modified_median, DISTANCES, WITHOUT_CENTRE,             \
      SELECTED_BY_PAIRS)                                                                           \
    X(FAST_FUZZY, DISTANCE, fast_fuzzy, FUZZY_DISSIMILARITIES, WITHOUT_CENTRE, SELECTED)           \
    X(SPATIAL_MEDIAN, DISTANCE, spatial_median, DISTANCES, FOR_MEDIAN, COMPUTED)                   \
    X(LOCAL_SIMILARITY, DISTANCE, local_similarity, NO_PAIRS, PAIRS_ONLY, COMPUTED)

/* Defines plain_median_by_DISTANCE, sigma_rank_by_ANGLE and so on, the names that a profiler shows.
 * The copy of the window lets the compiler keep its fields in registers. */
#define DEFINE_ROW_FILTER(method, measure, filter, pairing, use, ...)                              \
    static void filter##_by_##measure(const Window *leftmost, ptrdiff_t columns, Real *results)    \
    {                                                                                              \
        Window window = *leftmost;                                                                 \
        Vec totals[TABLE_COUNT][9] = {0};                                                          \
        const PairNeeds needs = {measure, pairing, use};                                           \
        for (window.x = 0; window.x < loop_end(needs, columns); window.x += LANES) {               \
            prefetch_next(&window.input_ahead);                                                    \
            prefetch_next(&window.output_ahead);                                                   \
            advance_totals(&window, needs, totals);                                                \
            filter(&window, measure, results + window.x);                                          \
        }                                                                                          \
        if (is_sparse(use))                                                                        \
            repair_row(leftmost, measure, columns, results);                                       \
    }
FOR_EACH_KERNEL(DEFINE_ROW_FILTER)
DEFINE_ROW_FILTER(MEAN, DISTANCE, deviation, NO_PAIRS, PAIRS_ONLY, COMPUTED)

/* The RGB variant's distances have norm 2, so its median of norm 1 is a kernel of its own. */
#define city_block_median plain_median
DEFINE_ROW_FILTER(MEDIAN, DISTANCE, city_block_median, CITY_BLOCKS_FOR_TOTALS, FOR_MEDIAN, SELECTED)

#define TABLE_ENTRY(method, measure, filter, ...)                                                  \
    [method][measure] = {filter##_by_##measure, __VA_ARGS__},
static const Kernel KERNELS[METHOD_COUNT][DIRECTIONAL + 1] = {FOR_EACH_KERNEL(TABLE_ENTRY)};

static bool has_equal_weights(const Task *task)
{
    const double *weights = task->parameters->weights;
    for (int i = 1; i < task->count; i++)
        if (weights[i] != weights[0])
            return false;
    return true;
}

/* At the end of its range a filter may be the median, and must then give exactly its bytes. */
static bool is_plain_median(const Task *task)
{
    switch (task->filter.method) {
    case WEIGHTED: return has_equal_weights(task);
    case CENTRE_WEIGHTED: return 2 * task->parameters->k == task->count + 1;
    case ALPHA_TRIMMED_MEAN: return task->parameters->alpha == 0;
    default: return false;
    }
}

static Kernel kernel_for(const Task *task)
{
    if (task->measures_deviation)
        return (Kernel){deviation_by_DISTANCE, NO_PAIRS, PAIRS_ONLY, COMPUTED};
    if (IS_RGB && is_city_block_median(task))
        return (Kernel){city_block_median_by_DISTANCE, CITY_BLOCKS_FOR_TOTALS, FOR_MEDIAN,
                        SELECTED};
    return KERNELS[is_plain_median(task) ? MEDIAN : task->filter.method][task->filter.measure];
}

#endif
