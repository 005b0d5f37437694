/* A tile with its halo, or a patch, as the detector and the repair see it. */
#ifndef VECFILT_TILES_VIEW_H
#define VECFILT_TILES_VIEW_H

#include "box.h"

enum {
    SIGHT = VF_SENSOR_HALO, /* how far the detector sees from a candidate */
    EXTENT = VF_DENOISE_TILE + 2 * SIGHT,
    BORDER = 32, /* around a plane, which holds its mirror image */
    PITCH = EXTENT + 2 * BORDER,
    AREA = PITCH * PITCH,
};

/* A SHAKY value stays as it is, but no repair is made from it. */
typedef enum { GOOD, DAMAGED, MISSING, SHAKY } Mark;

/* Planes are indexed by `place_of`, and count in the steps of `levels`. */
typedef struct {
    _Alignas(64) float value[AREA];
    float near[AREA], wide[AREA], scatter[AREA]; /* as planes.h has them */
    uint8_t mark[AREA];                          /* MISSING in the border */
    int damaged[EXTENT * EXTENT], damaged_count; /* the places of the DAMAGED and SHAKY */
    bool has_missing;
    vf_levels levels;
} Channel;

typedef struct {
    Channel channel[GROUP];
    _Alignas(64) float spare[2][AREA];
    int pixels[2][AREA];      /* room for the repair's lists of places */
    uint8_t colour[AREA];     /* only in a mosaic */
    vf_mosaic mosaic;         /* from the first pixel of the view */
    Box box;                  /* where it lies in the input */
    int mirror[2][2][BORDER]; /* by axis, end and distance: the line that the border repeats */
} View;

/* Each gives `second` if either is NaN. */
static inline float higher(float first, float second)
{
    return first > second ? first : second;
}

static inline float lower(float first, float second)
{
    return first < second ? first : second;
}

static inline int place_of(int row, int column)
{
    return (row + BORDER) * PITCH + BORDER + column;
}

static inline int row_of(int place)
{
    return place / PITCH - BORDER;
}

static inline int column_of(int place)
{
    return place % PITCH - BORDER;
}

static inline Spot spot_of(const View *view, int channel, int place)
{
    const Box *box = &view->box;
    return (Spot){box->row + row_of(place), box->column + column_of(place), box->channel + channel};
}

static inline bool is_mosaic(const View *view)
{
    return view->mosaic.rows * view->mosaic.columns > 1;
}

static inline bool is_spectrum(const View *view)
{
    return view->box.rows == 1 || view->box.columns == 1;
}

static inline void add_hole(Channel *channel, int place, Mark mark)
{
    channel->mark[place] = (uint8_t)mark;
    channel->damaged[channel->damaged_count++] = place;
}

/* The input starts at `origin` in the image that was surveyed. Missing values become NaN. */
void vf_load_view(View *view, const vf_survey *survey, const vf_image *input, Box box,
                  vf_place origin);

/* Marks the values that `defects`, in the input's shape, names. */
void vf_mark_defects(View *view, const vf_image *defects);

/* The mirror image of an index, moved on to the next line with the same colours. */
int vf_mirrored(int index, int length, int period);

/* Fills the border of a row, so far to the left and to the right. */
static inline void mirror_line(const View *view, float *line, int left, int right)
{
    for (int i = 0; i < left; i++)
        line[-1 - i] = line[view->mirror[1][0][i]];
    for (int i = 0, columns = view->box.columns; i < right; i++)
        line[columns + i] = line[view->mirror[1][1][i]];
}

/* Fills what lies in the border of a plane and within `reach` of `part`, which counts from the
 * view's corner. */
void vf_mirror_around(const View *view, float *plane, Box part, int reach);

/* Fills the border of a plane, so far to the sides and so far above and below. */
void vf_mirror(const View *view, float *plane, int across, int down);

/* As vf_bridge_holes. */
bool vf_bridge_view(View *view, float *plane);

#endif
