/* The reference back end's bvdf, with the C library's acos of each pair's cosine, as in the paper.
 * The library itself never does this: an arcsine of the chord is both quicker and more accurate.
 * paper_times.py compiles and times it. */
#define IS_RGB_BYTES 1

#include "filter/reference/selections.h"

#define EXPORTED __attribute__((visibility("default")))

typedef enum { LIBRARY_ACOS, LIBRARY_ASIN, CUBICS } Arccosine;

/* It has the two stages of tabulate_by_arc, and no root. */
static void tabulate_by_acos(const Window *window, const double *restrict units,
                             double *restrict pairs, double *restrict totals)
{
    FOR_EACH_PAIR (i, j, window)
        pairs[i * 9 + j] = 1 - squared_difference(window, units + i * 3, units + j * 3) / 2;
    clear_totals(window, totals);
    FOR_EACH_PAIR (i, j, window)
        enter_pair(window, i, j, acos(pairs[i * 9 + j]), pairs, totals);
}

/* `padded` has a border of one pixel around the rows x columns of `output`. */
EXPORTED void bvdf(const uint8_t *padded, uint8_t *output, int rows, int columns, Arccosine kind)
{
    double pixels[RGB_WINDOW_SAMPLES], directions[RGB_WINDOW_SAMPLES], pairs[9 * 9] = {0};
    vf_parameters parameters = {.exact_acos = kind == LIBRARY_ASIN};
    Window window = {
        .pixels = pixels, .parameters = &parameters, .units = directions, .angles.pairs = pairs};
    for (ptrdiff_t y = 0; y < rows; y++) {
        for (ptrdiff_t x = 0; x < columns; x++) {
            for (int row = 0; row < 3; row++)
                for (int sample = 0; sample < 9; sample++)
                    pixels[row * 9 + sample] = padded[((y + row) * (columns + 2) + x) * 3 + sample];
            window.known = (Known){0};
            if (kind == LIBRARY_ACOS)
                tabulate_by_acos(&window, units(&window), pairs, window.angles.totals);
            else
                tabulate_angles(&window);
            const double *median = pixel(&window, lowest_pixel(&window, window.angles.totals));
            for (int c = 0; c < 3; c++)
                *output++ = (uint8_t)median[c];
        }
    }
}
