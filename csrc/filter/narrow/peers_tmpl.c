/* An engine for 3x3 fpgf on 8-bit RGB. A squared difference of bytes fits 16 bits, so its test runs
 * in the lanes of tile_halves.h. The repairs are those of the main engine. */
#include "filter/engine/parameters.h"
#include "filter/engine/selection/repairs.h"
#include "tile_halves.h"

enum { WIDEST_LINE = 400, HALF_PLANE = WIDEST_LINE + 16 };

typedef int16_t Plane[PLANE_WORDS(WIDEST_LINE)];

/* A neighbour is far if it is no peer. Each such counts as -1. */
typedef struct {
    Plane channels[3];
    Plane far_above;
} Line;

typedef struct {
    Line lines[2];
    Plane is_far_below[3], is_far_beside; /* by the columns of the pair's later pixel */
    Real packed[3][HALVES * HALF_PLANE], results[HALVES * HALF_PLANE];
    Column noisy[HALVES * WIDEST_LINE + LIST_PADDING];
    char staging[HALVES][3 * WIDEST_LINE];
    Window window;
    uint16_t too_far; /* the least squared distance of a far neighbour */
} PeerStrip;

static Strip *create(const Task *task, vf_dtype dtype, ptrdiff_t *columns)
{
    (void)dtype;
    *columns = smaller(*columns, WIDEST_LINE - 2);
    PeerStrip *strip = vf_new_scratch(sizeof *strip, true);
    if (!strip)
        return NULL;
    strip->window = window_for(task, dtype);
    Real reach = peer_limit(&strip->window);
    strip->too_far = (uint16_t)(reach * reach) + 1;
    return (Strip *)strip;
}

INLINE Words is_far_from(Words too_far, const Words colour[3], const Line *line, ptrdiff_t x)
{
    Words room = too_far;
    FOR_UNROLLED (c, 0, 3)
        room = subtract_down_to_0(room, squared_words(colour[c] - at(line->channels[c], x)));
    return (Words)(room == 0);
}

/* Reads the bottom line, and tests the pairs between it and the middle one, and within that. */
NOINLINE void add_line(PeerStrip *strip, const char *upper, const char *lower, ptrdiff_t count,
                       const Line *middle, Line *bottom, Real *packed)
{
    Words too_far = (Words){0} + (int16_t)strip->too_far;
    FOR_EACH_VECTOR_WITHIN (x, larger(count, LANES)) {
        Ints first = load_packed(upper + 3 * x), second = load_packed(lower + 3 * x);
        store(packed + x, (Vec)first);
        store(packed + HALF_PLANE + x, (Vec)second);
        HalfColours joined = join_halves(first, second);
        Words colour[3] = {joined.red_green & 255, high_bytes(joined.red_green), joined.blue};
        Words far_count = {0}, in_middle[3];
        FOR_UNROLLED (c, 0, 3)
            in_middle[c] = at(middle->channels[c], x);
        FOR_UNROLLED (place, 0, 3) {
            Words is_far = is_far_from(too_far, colour, middle, x + 1 - place);
            put(strip->is_far_below[place], x, is_far);
            far_count += is_far;
        }
        put(bottom->far_above, x, far_count);
        put(strip->is_far_beside, x, is_far_from(too_far, in_middle, middle, x - 1));
        FOR_UNROLLED (c, 0, 3)
            put(bottom->channels[c], x, colour[c]);
    }
}

/* Copies the centres to the results, and returns the end of the list of noisy ones. */
NOINLINE Column *find_noisy(PeerStrip *strip, const Line *middle, const Real *centres,
                            ptrdiff_t count)
{
    Column *end = strip->noisy;
    Words spare_peers = (Words){0} + (int16_t)(8 - strip->window.peers);
    Ints first = {0};
    for (ptrdiff_t x = 0; x < count; x += LANES, first += LANES) {
        Words spare = spare_peers + at(middle->far_above, x + 1) + at(strip->is_far_beside, x + 1) +
                      at(strip->is_far_beside, x + 2);
        FOR_UNROLLED (place, 0, 3)
            spare += at(strip->is_far_below[place], x + place);
        FOR_UNROLLED (half, 0, HALVES) {
            Ints signs = half == 0 ? (Ints)((Bits)spare << 16) : (Ints)spare;
            end = append_columns(end, lane_bits(fewer(signs, 0)), first + half * HALF_PLANE);
            store(strip->results + half * HALF_PLANE + x,
                  load(centres + half * HALF_PLANE + x + 1));
        }
    }
    return end;
}

static ptrdiff_t filter(Strip *memory, const BorderedImage *input, Tile tile,
                        const vf_image *output, bool checks_range, StopCheck *stop_check)
{
    (void)checks_range;
    PeerStrip *strip = (PeerStrip *)memory;
    Window window = strip->window;
    window.is_packed = true;
    for (ptrdiff_t row = -2; row < half_rows(tile); row++) {
        Line *middle = &strip->lines[row & 1], *bottom = &strip->lines[~row & 1];
        Real *packed[3];
        FOR_UNROLLED (i, 0, 3)
            window.packed_lines[i] = packed[i] = strip->packed[(row + 2 + i) % 3];
        add_line(strip, find_row(input, tile, 0, row + 1, 1, strip->staging[0]),
                 find_row(input, tile, 1, row + 1, 1, strip->staging[1]), tile.columns + 2, middle,
                 bottom, packed[2]);
        if (row < 0)
            continue;
        Column *end = find_noisy(strip, middle, packed[1], tile.columns);
        repair_columns(&window, DISTANCE, strip->noisy, end, strip->results);
        for (int half = 0; half < HALVES; half++)
            write_row(output, tile, half, row, strip->results + half * HALF_PLANE,
                      strip->staging[0]);
    }
    return vf_should_stop(stop_check, tile.rows * tile.columns * 9) ? 0 : tile.rows;
}

const Engine THIS_BUILD(vf_engine_narrow_peers) = {create, filter};
