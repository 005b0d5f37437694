"""Sharing an image among threads."""

from vecfilt_c._arrays.regions import Region, Shape, Window, section, whole

# A band repeats about one window's depth of its neighbour's work.
_WINDOWS_IN_A_BAND = 8
_NARROWEST_BAND = 256


def cut_bands(shape: Shape, window: Window, threads: int, most: int) -> list[Region]:
    """Cut along one axis into bands that shrink towards the end, so threads finish together.

    Each band costs time to start, so there are at most `most`.
    """
    if threads == 1:
        return [whole(shape)]
    thinnest = [1] * (len(shape) - 3) + [_WINDOWS_IN_A_BAND * (side - 1) or 1 for side in window]
    thinnest[-1] = max(thinnest[-1], _NARROWEST_BAND)
    # Of the axes with room for enough bands, the outermost keeps each band's memory together.
    axis = max(range(len(shape)), key=lambda i: min(shape[i] / thinnest[i], 4 * threads))
    length = shape[axis]
    least = min(max(thinnest[axis], -(-length // most)), -(-length // threads))
    bands, start = [], 0
    while start < length:
        stop = min(start + max(least, (length - start) // (2 * threads)), length)
        bands.append(section(shape, axis, start, stop))
        start = stop
    return bands
