/* Cuts a part into pieces that fit the cache. Each is copied with its borders, turned into keys
 * and filtered. The small squares read and write the images themselves where they can. */
#include "median.h"

#include <string.h>

#include "core/scratch.h"
#include "kernels.h"

enum { MAX_COPY_BYTES = 4 << 20, MIN_DIRECT_BYTES = 4 * CACHE_LINE };

struct Median {
    MedianTask task;
    const MedianKernels *kernels;
    vf_dtype dtype; /* in which samples are copied */
    bool is_square; /* 3x3 or 5x5 */
    Form form;
    Form direct_form; /* float32 passes for keys, which is quicker, until a sign turns up */
    ptrdiff_t pixel_bytes, band_rows, piece_columns;
    ptrdiff_t line_bytes; /* of one frame's row of keys, and of a row of medians */
    char *keys, *medians;
    StopCheck *stop_check; /* of the present call */
    Sorter sorter;
    Network network;
};

/* A rectangle of one frame, and where its medians go. */
typedef struct {
    ptrdiff_t frame, row, column, rows, columns;
    char *target;
} Piece;

static const MedianKernels *kernels_for(vf_dtype dtype, vf_backend backend)
{
    switch (vf_sample_size(dtype)) {
    case 1: return BUILD_FOR(backend, vf_median_kernels_8);
    case 2: return BUILD_FOR(backend, vf_median_kernels_16);
    case 4: return BUILD_FOR(backend, vf_median_kernels_32);
    default: return BUILD_FOR(backend, vf_median_kernels_64);
    }
}

static Form form_of(vf_dtype dtype)
{
    if (vf_is_float(dtype))
        return FLOATS;
    return dtype == VF_UINT8 || dtype == VF_UINT16 || dtype == VF_UINT32 ? KEYS : SIGNED;
}

static ptrdiff_t round_up(ptrdiff_t count, ptrdiff_t unit)
{
    return (count + unit - 1) / unit * unit;
}

/* Wide slots spread the cost of starting a step, and narrow ones keep the lists in the cache. */
static int choose_slot_vectors(const Median *median, ptrdiff_t columns)
{
    enum { LIST_BYTES = 192 << 10 };
    int vectors = 8, vector = median->kernels->vector_bytes;
    while (vectors > 1 && (vectors * vector * median->network.slots > LIST_BYTES ||
                           vectors * vector >= 2 * columns * median->pixel_bytes))
        vectors /= 2;
    return vectors;
}

static ptrdiff_t key_bytes(const Median *median)
{
    const int *size = median->task.size;
    return (median->band_rows + size[VF_ROWS] - 1) * size[VF_FRAMES] * median->line_bytes;
}

static void plan_pieces(Median *median, ptrdiff_t columns)
{
    const int *size = median->task.size;
    ptrdiff_t slot = median->sorter.slot_vectors * median->kernels->vector_bytes;
    ptrdiff_t piece_bytes = median->is_square ? 4096 : 512, turn_rows = median->network.turn_rows;
    median->piece_columns =
        larger(1, smaller(columns, larger(piece_bytes / median->pixel_bytes, 64)));
    median->band_rows = median->is_square ? 36 : round_up(larger(32, 8 * size[VF_ROWS]), turn_rows);
    for (;;) {
        /* An odd number of cache lines spreads a column over the cache. */
        ptrdiff_t bytes = round_up(median->piece_columns * median->pixel_bytes, slot) +
                          (size[VF_COLUMNS] - 1) * median->pixel_bytes;
        median->line_bytes = round_up(bytes, CACHE_LINE) | CACHE_LINE;
        if (key_bytes(median) <= MAX_COPY_BYTES)
            return;
        if (median->piece_columns > size[VF_COLUMNS] / 4 + 1)
            median->piece_columns /= 2;
        else if (median->band_rows > turn_rows)
            median->band_rows = round_up(median->band_rows / 2, turn_rows);
        else
            return;
    }
}

static int *place_memory(Median *median, Arena *arena)
{
    const int *size = median->task.size;
    size_t slot = (size_t)median->sorter.slot_vectors * median->kernels->vector_bytes;
    median->keys = vf_take(arena, key_bytes(median));
    median->medians = vf_take(arena, median->band_rows * median->line_bytes);
    median->sorter.slots = vf_take(arena, median->network.slots * slot);
    return vf_take(arena, size[VF_FRAMES] * size[VF_COLUMNS] * sizeof(int));
}

Median *vf_create_median(const MedianTask *task, ptrdiff_t columns)
{
    const int *size = task->size;
    Median plan;
    plan.task = *task;
    plan.dtype = vf_sample_size(task->dtype) == 8 ? VF_FLOAT64 : task->dtype;
    plan.kernels = kernels_for(plan.dtype, task->backend);
    plan.is_square = size[VF_FRAMES] == 1 && size[VF_ROWS] == size[VF_COLUMNS] &&
                     (size[VF_ROWS] == 3 || size[VF_ROWS] == 5);
    plan.form = form_of(plan.dtype);
    plan.direct_form = plan.dtype == VF_FLOAT32 ? KEYS : plan.form;
    plan.pixel_bytes = task->channels * vf_sample_size(plan.dtype);
    vf_plan_network(&plan.network, size[VF_ROWS], size[VF_FRAMES] * size[VF_COLUMNS]);
    plan.sorter.slot_vectors = plan.is_square ? 1 : choose_slot_vectors(&plan, columns);
    plan_pieces(&plan, columns);

    Arena sizes = {0};
    vf_take(&sizes, sizeof plan);
    place_memory(&plan, &sizes);
    Arena arena = {.start = vf_new_scratch(sizes.used, false)};
    Median *median = vf_take(&arena, sizeof plan);
    if (!median)
        return NULL;
    memcpy(median, &plan, offsetof(Median, network.steps) + plan.network.step_count * sizeof(Step));
    int *offsets = place_memory(median, &arena);
    median->sorter.network = &median->network;
    median->sorter.offsets = offsets;
    for (int frame = 0; frame < size[VF_FRAMES]; frame++)
        for (int column = 0; column < size[VF_COLUMNS]; column++)
            *offsets++ = (int)(frame * median->line_bytes + column * median->pixel_bytes);
    return median;
}

ptrdiff_t vf_median_band_rows(const Median *median)
{
    return median->band_rows;
}

static Run run_of(const Median *median, char *line)
{
    return (Run){line, median->dtype, false, median->pixel_bytes, vf_sample_size(median->dtype)};
}

/* Whether the image's rows are laid out as lines of keys are. */
static bool is_like_lines(const Median *median, const vf_image *image)
{
    const ptrdiff_t *strides = image->strides;
    return image->dtype == median->dtype && !image->byte_swapped &&
           strides[VF_COLUMNS] == median->pixel_bytes &&
           (median->task.channels == 1 || strides[VF_CHANNELS] == vf_sample_size(image->dtype));
}

/* Column `x` of a span, which lies beyond a side of the image. Going down it is quicker than a call
 * for each pixel. The span's columns within the image are there already. */
static void copy_border(const Median *median, const BorderedImage *input, Piece span, ptrdiff_t x,
                        ptrdiff_t step)
{
    ptrdiff_t column =
        vf_resolve_index(span.column + x, input->image.shape[VF_COLUMNS], input->border);
    Run target = run_of(median, span.target + x * median->pixel_bytes);
    if (column != OUTSIDE && (column < span.column || column >= span.column + span.columns)) {
        for (ptrdiff_t y = 0; y < span.rows; y++, target.data += step)
            vf_read_line(target, input, span.frame, span.row + y, column, 1);
        return;
    }
    target.pixel_stride = step;
    Run source = {(char *)&input->border_value, VF_FLOAT64, false, 0, 0};
    if (column != OUTSIDE) {
        source = target;
        source.data = span.target + (column - span.column) * median->pixel_bytes;
    }
    vf_copy_pixels(target, source, span.rows, median->task.channels);
}

/* Copies a span of one frame to lines that lie `step` apart. */
static void copy_frame(const Median *median, const BorderedImage *input, Piece span, ptrdiff_t step)
{
    const vf_image *image = &input->image;
    ptrdiff_t first = larger(-span.column, 0), pixel = median->pixel_bytes;
    ptrdiff_t end = smaller(span.columns, image->shape[VF_COLUMNS] - span.column);
    ptrdiff_t frame = vf_resolve_index(span.frame, image->shape[VF_FRAMES], input->border);
    bool is_plain = is_like_lines(median, image) && frame != OUTSIDE;
    char *line = span.target + first * pixel;
    for (ptrdiff_t row = span.row; row < span.row + span.rows; row++) {
        if (is_plain && row >= 0 && row < image->shape[VF_ROWS])
            memcpy(line, vf_pixel_at(image, frame, row, span.column + first),
                   (end - first) * pixel);
        else
            vf_read_line(run_of(median, line), input, span.frame, row, span.column + first,
                         end - first);
        line += step;
    }
    for (ptrdiff_t x = 0; x < first; x++)
        copy_border(median, input, span, x, step);
    for (ptrdiff_t x = end; x < span.columns; x++)
        copy_border(median, input, span, x, step);
}

/* False at a NaN or an infinity. */
static bool read_keys(const Median *median, const BorderedImage *input, Piece piece)
{
    const int *size = median->task.size;
    Piece span = {piece.frame - size[VF_FRAMES] / 2,    piece.row - size[VF_ROWS] / 2,
                  piece.column - size[VF_COLUMNS] / 2,  piece.rows + size[VF_ROWS] - 1,
                  piece.columns + size[VF_COLUMNS] - 1, median->keys};
    ptrdiff_t lines = span.rows * size[VF_FRAMES], bytes = span.columns * median->pixel_bytes;
    /* The rest of the last vector must not look like a NaN. */
    for (ptrdiff_t line = 0; median->form == FLOATS && line < lines; line++)
        memset(median->keys + line * median->line_bytes + ((bytes - 1) & -CACHE_LINE), 0,
               CACHE_LINE);
    for (int frame = 0; frame < size[VF_FRAMES]; frame++) {
        copy_frame(median, input, span, size[VF_FRAMES] * median->line_bytes);
        span.frame++, span.target += median->line_bytes;
    }
    for (ptrdiff_t line = 0; median->form != KEYS && line < lines; line++)
        if (!median->kernels->to_keys(median->form, median->keys + line * median->line_bytes,
                                      bytes))
            return false;
    return true;
}

static void write_medians(const Median *median, Piece piece, const vf_image *output)
{
    ptrdiff_t bytes = piece.columns * median->pixel_bytes;
    bool is_plain = is_like_lines(median, output);
    Run target = vf_run_at(output, 0, 0, 0);
    for (ptrdiff_t y = 0; y < piece.rows; y++) {
        char *line = median->medians + y * median->line_bytes;
        target.data = piece.target + y * output->strides[VF_ROWS];
        if (median->form != KEYS)
            median->kernels->to_samples(median->form, line, bytes);
        if (is_plain)
            memcpy(target.data, line, bytes);
        else
            vf_copy_pixels(target, run_of(median, line), piece.columns, median->task.channels);
    }
}

static Piece columns_of(Piece piece, const vf_image *output, ptrdiff_t first, ptrdiff_t end)
{
    piece.column += first, piece.columns = end - first;
    piece.target += first * output->strides[VF_COLUMNS];
    return piece;
}

static bool should_stop(const Median *median, Piece done)
{
    const int *size = median->task.size;
    return vf_should_stop(median->stop_check, (int64_t)done.rows * done.columns *
                                                  median->pixel_bytes * size[VF_FRAMES] *
                                                  (size[VF_ROWS] + size[VF_COLUMNS]));
}

/* False at a NaN or an infinity, or if it is told to stop. */
static bool filter_copies(const Median *median, const BorderedImage *input, Piece part,
                          const vf_image *output)
{
    const int *size = median->task.size;
    for (ptrdiff_t x = 0; x < part.columns; x += median->piece_columns) {
        Piece piece = columns_of(part, output, x, smaller(x + median->piece_columns, part.columns));
        if (!read_keys(median, input, piece))
            return false;
        Band band = {median->keys,
                     median->medians,
                     size[VF_FRAMES] * median->line_bytes,
                     median->line_bytes,
                     piece.rows,
                     round_up(piece.columns * median->pixel_bytes, median->kernels->vector_bytes)};
        if (median->is_square)
            median->kernels->filter_squares(KEYS, band, size[VF_ROWS], median->pixel_bytes);
        else
            median->kernels->run_network(&median->sorter, band);
        write_medians(median, piece, output);
        if (should_stop(median, piece))
            return false;
    }
    return true;
}

/* For squares whose windows need no border. False at a float that does not suit the direct form. */
static bool filter_directly(const Median *median, const vf_image *input, Piece piece,
                            const vf_image *output)
{
    /* A taller sweep sorts fewer rows twice, but follows more rows than the prefetcher can. */
    int side = median->task.size[VF_ROWS], sweep = side == 3 && input->dtype != VF_UINT8 ? 6 : 12;
    for (ptrdiff_t y = 0; y < piece.rows; y += sweep) {
        Band band = {
            vf_pixel_at(input, piece.frame, piece.row + y - side / 2, piece.column - side / 2),
            piece.target + y * output->strides[VF_ROWS],
            input->strides[VF_ROWS],
            output->strides[VF_ROWS],
            smaller(sweep, piece.rows - y),
            piece.columns * median->pixel_bytes};
        if (!median->kernels->filter_squares(median->direct_form, band, side,
                                             median->pixel_bytes) &&
            median->form == FLOATS)
            return false;
    }
    return true;
}

/* It may take fewer rows than the band has, to end where the need for a border begins or ends. */
static bool filter_band(Median *median, const BorderedImage *input, Piece *band,
                        const vf_image *output)
{
    const ptrdiff_t *shape = input->image.shape, radius = median->task.size[VF_ROWS] / 2;
    ptrdiff_t left = larger(radius - band->column, 0), bottom = shape[VF_ROWS] - radius;
    ptrdiff_t right = smaller(shape[VF_COLUMNS] - radius - band->column, band->columns);
    if (!median->is_square || band->row >= bottom ||
        (right - left) * median->pixel_bytes < MIN_DIRECT_BYTES || right - left < 2 * radius ||
        !is_like_lines(median, &input->image) || !is_like_lines(median, output))
        return filter_copies(median, input, *band, output);

    band->rows = smaller(band->rows, (band->row < radius ? radius : bottom) - band->row);
    if (band->row < radius)
        return filter_copies(median, input, *band, output);
    Piece inner = columns_of(*band, output, left, right);
    if (!filter_directly(median, &input->image, inner, output)) {
        Form tried = median->direct_form;
        median->direct_form = FLOATS;
        if (tried == FLOATS || !filter_directly(median, &input->image, inner, output)) {
            median->direct_form = tried;
            return false;
        }
    }
    return filter_copies(median, input, columns_of(*band, output, 0, left), output) &&
           filter_copies(median, input, columns_of(*band, output, right, band->columns), output);
}

ptrdiff_t vf_median_filter(Median *median, const BorderedImage *input, const ptrdiff_t start[3],
                           ptrdiff_t rows, ptrdiff_t columns, const vf_image *output,
                           StopCheck *stop_check)
{
    median->stop_check = stop_check;
    ptrdiff_t done = 0;
    while (done < rows) {
        Piece band = {start[VF_FRAMES],  start[VF_ROWS] + done,
                      start[VF_COLUMNS], smaller(median->band_rows, rows - done),
                      columns,           vf_pixel_at(output, 0, done, 0)};
        if (!filter_band(median, input, &band, output))
            break;
        done += band.rows;
        if (should_stop(median, band))
            break;
    }
    return done;
}
