/* After Adams, "Fast median filters using separable sorting networks" (SIGGRAPH 2021). The rows
 * that all windows of a turn share are merged, and values that cannot be a median are dropped from
 * both ends. Each half of the turn then merges in the rows that it shares, and so on down to one.
 */
#include "network.h"

#include <limits.h>
#include <string.h>

#include "core/samples.h"

enum { MAX_TURN_ROWS = 16, NO_STEP = -1 };

/* The target of a step, as that step leaves it `shift` turns later. */
typedef struct {
    int step, shift;
    int values;         /* of the window that it stands for */
    int dropped, count; /* of those: the lowest that are gone, and the ones kept */
    int skipped;        /* slots before the first one kept */
} List;

typedef struct {
    List a, b;
    int stored_with; /* an earlier step whose target is no longer needed, or NO_STEP */
} Sources;

typedef struct {
    Network *network;
    int rows, row_values;
    Sources sources[MAX_STEPS];
    List lists[MAX_STEPS];
    int16_t step_of_rows[MAX_TURN_ROWS][VF_MAX_SIDE + 1]; /* by first row and count */
} Planner;

/* The next length that has only small factors. */
static int padded(int count)
{
    for (;; count++)
        if (count >> __builtin_ctz((unsigned)count) <= MAX_ZIPPED)
            return count;
}

static int power_of_two_up_to(int limit)
{
    return 1 << (31 - __builtin_clz((unsigned)limit));
}

static int largest_divisor(int number, int limit)
{
    while (number % limit)
        limit--;
    return limit;
}

/* Returns how many passes it takes to sort bitonic runs of this length. */
static int plan_passes(uint8_t *radices, int length)
{
    int passes = 0;
    for (; length > 1; length /= radices[passes++])
        radices[passes] = (uint8_t)largest_divisor(length, MAX_RADIX);
    return passes;
}

/* Keeps only the ranks that could be the window's median, whatever its other values are. */
static List candidates(const Planner *planner, int values)
{
    int all = planner->rows * planner->row_values;
    int lowest = (int)larger(all / 2 - (all - values), 0), end = (int)smaller(values, all / 2 + 1);
    return (List){.values = values, .dropped = lowest, .count = end - lowest};
}

static List add_step(Planner *planner, Step step, Sources sources, List list)
{
    list.step = planner->network->step_count++;
    planner->network->steps[list.step] = step;
    planner->sources[list.step] = sources;
    return planner->lists[list.step] = list;
}

static const List NO_LIST = {.step = NO_STEP};

static int length_of(const Planner *planner, List list)
{
    return list.step == NO_STEP ? 0 : planner->network->steps[list.step].length - list.skipped;
}

static List merge(Planner *planner, List a, List b, int stored_with)
{
    List merged = candidates(planner, a.values + b.values);
    Step step = {.kind = merged.count == 1 ? SELECT : FOLD,
                 .a_count = a.count,
                 .b_count = b.count,
                 .dropped = merged.dropped - a.dropped - b.dropped,
                 .length = padded(merged.count)};
    int stores = step.length * (1 + plan_passes(step.radices, step.length));
    int half = length_of(planner, a);
    if (step.kind == FOLD && half == length_of(planner, b) && half == padded(half)) {
        Step zip = {.kind = ZIP, .a_count = largest_divisor(half, MAX_ZIPPED), .length = 2 * half};
        if (zip.length * (1 + plan_passes(zip.radices, half / zip.a_count)) <= stores + half) {
            merged.skipped = step.dropped;
            step = zip;
        }
    }
    return add_step(planner, step, (Sources){a, b, stored_with}, merged);
}

/* `room` is at least the count. Two halves get the same, so that they can be zipped. */
static List sort_values(Planner *planner, int row, int first, int count, int room)
{
    if (room > MAX_SORTED) {
        int half = (count + 1) / 2, half_room = (room + 1) / 2;
        List early = sort_values(planner, row, first, half, half_room);
        List late = sort_values(planner, row, first + half, count - half, half_room);
        return merge(planner, early, late, NO_STEP);
    }
    List sorted = candidates(planner, count);
    sorted.skipped = sorted.dropped;
    Step step = {
        .kind = SORT, .a_count = count, .length = padded(room), .row = row, .first_value = first};
    return add_step(planner, step, (Sources){NO_LIST, NO_LIST, NO_STEP}, sorted);
}

/* Rows that lie a whole number of turns apart are sorted by the same step. */
static List sort_rows(Planner *planner, int first, int count)
{
    int turn_rows = planner->network->turn_rows, row = first % turn_rows;
    int16_t *step = &planner->step_of_rows[row][count];
    if (*step == NO_STEP && count == 1) {
        *step =
            (int16_t)sort_values(planner, row, 0, planner->row_values, planner->row_values).step;
    } else if (*step == NO_STEP) {
        int upper = power_of_two_up_to(count - 1);
        List above = sort_rows(planner, row, upper);
        List below = sort_rows(planner, row + upper, count - upper);
        *step = (int16_t)merge(planner, above, below, NO_STEP).step;
    }
    List list = planner->lists[*step];
    list.shift = first / turn_rows;
    return list;
}

/* `shared` has the rows that the `count` windows from `first` on all hold. */
static void find_medians(Planner *planner, List shared, int first, int count)
{
    if (count == 1) {
        if (planner->network->steps[shared.step].kind != SELECT)
            shared = merge(planner, shared, NO_LIST, NO_STEP);
        planner->network->steps[shared.step].row = first;
        return;
    }
    int half = count / 2;
    List upper = merge(planner, shared, sort_rows(planner, first + half - 1, half), NO_STEP);
    find_medians(planner, upper, first, half);
    List lower =
        merge(planner, shared, sort_rows(planner, first + planner->rows, half), upper.step);
    find_medians(planner, lower, first + half, half);
}

/* Each step works as many turns ahead as its furthest reader needs, and its ring reaches back to
 * the nearest. Until the end, `first_turn` is the first whose target is read. */
static void schedule(Planner *planner)
{
    Step *steps = planner->network->steps;
    for (int i = 0; i < planner->network->step_count; i++)
        steps[i].first_turn = steps[i].kind == SELECT ? 0 : INT_MAX;
    for (int i = planner->network->step_count - 1; i >= 0; i--) {
        const List sources[] = {planner->sources[i].a, planner->sources[i].b};
        for (int s = 0; s < 2 && sources[s].step != NO_STEP; s++) {
            Step *source = &steps[sources[s].step];
            int shift = sources[s].shift;
            source->target.ahead = (int)larger(source->target.ahead, steps[i].target.ahead + shift);
            source->first_turn = (int)smaller(source->first_turn, steps[i].first_turn + shift);
        }
        steps[i].first_turn -= steps[i].target.ahead;
        planner->network->first_turn =
            (int)smaller(planner->network->first_turn, steps[i].first_turn);
    }
    for (int i = 0; i < planner->network->step_count; i++) {
        const List sources[] = {planner->sources[i].a, planner->sources[i].b};
        for (int s = 0; s < 2 && sources[s].step != NO_STEP; s++) {
            Ring *ring = &steps[sources[s].step].target;
            while (ring->mask < ring->ahead - (steps[i].target.ahead + sources[s].shift))
                ring->mask = 2 * ring->mask + 1;
        }
    }
}

static Ring ring_of(const Network *network, List list, const Step *reader)
{
    if (list.step == NO_STEP)
        return (Ring){0};
    Ring ring = network->steps[list.step].target;
    ring.first += list.skipped;
    ring.ahead = reader->target.ahead + list.shift;
    return ring;
}

static void place_lists(Planner *planner)
{
    Network *network = planner->network;
    for (int i = 0; i < network->step_count; i++) {
        Step *step = &network->steps[i];
        Sources sources = planner->sources[i];
        step->a = ring_of(network, sources.a, step);
        step->b = ring_of(network, sources.b, step);
        step->target.stride = step->length;
        if (sources.stored_with != NO_STEP) {
            step->target.first = network->steps[sources.stored_with].target.first;
        } else {
            step->target.first = network->slots;
            network->slots += (step->target.mask + 1) * step->length;
        }
    }
}

void vf_plan_network(Network *network, int rows, int row_values)
{
    network->turn_rows = power_of_two_up_to((rows + 1) / 2);
    network->first_turn = network->slots = network->step_count = 0;
    Planner planner;
    planner.network = network, planner.rows = rows, planner.row_values = row_values;
    memset(planner.step_of_rows, NO_STEP, sizeof planner.step_of_rows);
    int count = network->turn_rows;
    find_medians(&planner, sort_rows(&planner, count - 1, rows - count + 1), 0, count);
    schedule(&planner);
    place_lists(&planner);
}
