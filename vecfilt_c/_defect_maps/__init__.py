"""`find_defects`: a sensor's bad pixels, from frames in which they alone stay in place.

1. Each frame loses its background, the median of 5x5 pixels of one colour. The rest is divided by
   the noise, which is measured in each frame as a curve against brightness.
2. Running sums keep each pixel's mean and variance. A frame weighs less where the neighbours show
   detail, and values are clipped at 8 sigmas, so that a passing star or cosmic ray counts little.
3. A mean is tested against its variance, the pattern of the good pixels, and the texture nearby.
4. Light that came through a lens has shoulders, and a defect has none. That keeps a scene that
   stands still out of the map.
"""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vecfilt_c._arrays.progress import with_progress
from vecfilt_c._defect_maps.frames import count_frames, frames_in
from vecfilt_c._defect_maps.mapper import Mapper


def find_defects(
    frames: Any,
    *,
    channel_axis: int | Literal["auto"] | None = "auto",
    sensitivity: float = 1,
    cfa: str | ArrayLike | None = "auto",
    threads: int | None = None,
) -> NDArray[np.bool_]:
    """Map a sensor's warm, cold, stuck and flickering pixels, and its bad columns and rows.

    A defect stays in place while the scene moves. So a stack shows defects too faint for one
    frame, and tells them from stars of any sharpness and from cosmic rays. Frames are read one at
    a time, or up to 32 MB of them where they share chunks. A long run shows a progress bar in a
    terminal or notebook.

    Parameters
    ----------
    frames : array, or iterable of arrays or Pillow images
        A stack, which may be a Dask array or a dataset in a file; any iterable of frames or
        stacks; or one dark or flat frame. NaN and masked values are left out. So is a fill value,
        such as 1e20, that covers 1% of a frame and lies far beyond the rest. A pixel that is
        missing in every frame is not mapped.
    channel_axis : int, None or "auto"
        An axis of each array that is passed. "auto" takes the last one if there are three or more
        and it is at most 16 long. Otherwise the frames are grey.
    sensitivity : float
        Higher finds fainter defects, and more false ones. The threshold is 4.75 standard errors
        at 1, and 4 at 2.
    cfa : "auto", None, str or array
        The colour filter mosaic of raw frames, as for `denoise`.
    threads : int, optional
        By default, `VECFILT_THREADS` or every usable CPU. The result does not depend on it.

    Returns
    -------
    array of bool
        In the shape of one frame, true at each defect. It is a `mask` for `denoise`.

    Notes
    -----
    It maps a pixel, or a cluster up to about 3x3, that is off on average and sharper than a lens
    allows, even after demosaicing. A pixel flickers if it stands out alone in three frames or
    more, and more often than chance explains. Two adjacent ones look like a slow star, and are
    left out. A pixel is stuck if it never changes while those around it do.

    A bad line is one or two pixels wide and at least 48 long, or half the frame if the scene
    stands still.

    Examples
    --------
    >>> import numpy as np, vecfilt_c
    >>> frames = np.random.default_rng(0).normal(100, 5, (9, 40, 40))
    >>> frames[:, 10, 20] += 20
    >>> frames[3, 30, 30] += 5000  # a cosmic ray
    >>> np.argwhere(vecfilt_c.find_defects(frames)).tolist()
    [[10, 20]]
    """
    mapper = Mapper(sensitivity, cfa, threads)
    total = count_frames(frames, channel_axis)
    with with_progress(frames_in(frames, channel_axis), total, "frame") as queue:
        for frame in queue:
            mapper.add(frame)
    return mapper.finish()
