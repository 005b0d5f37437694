/* The value of one rank among doubles, for scalar code. */
#ifndef VECFILT_FILTER_QUICKSELECT_H
#define VECFILT_FILTER_QUICKSELECT_H

/* Moves the values below the pivot, or with `or_equal` those up to it, to the front, and counts
 * them. It has no branch, as none could be predicted. */
static inline int partition(double *values, int count, double pivot, int or_equal)
{
    int front = 0;
    for (int i = 0; i < count; i++) {
        double value = values[i];
        values[i] = values[front];
        values[front] = value;
        front += or_equal ? value <= pivot : value < pivot;
    }
    return front;
}

/* The value with `rank` others before it. None is NaN, and their order is lost. */
static inline double quickselect(double *values, int count, int rank)
{
    for (;;) {
        double pivot = values[count / 2];
        int front = partition(values, count, pivot, 0);
        if (rank < front) {
            count = front;
            continue;
        }
        if (front == 0 && rank < (front = partition(values, count, pivot, 1)))
            return pivot;
        values += front, count -= front, rank -= front;
    }
}

#endif
