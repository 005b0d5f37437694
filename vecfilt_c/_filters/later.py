"""Baselines from beyond the survey: two classic medians, and three filters published since."""

from typing import Annotated, Any, Unpack

from vecfilt_c._filters.declare import switching_filter, window_filter
from vecfilt_c._filters.parameters import DEFAULT, Levels, Neighbours, Parameter, Shared

FAMILY = "beyond the survey"

NearestNeighbours = Annotated[
    int, Parameter("How many of a pixel's distances make its cost, from 1 to n - 1.")
]
WeightPower = Annotated[
    float, Parameter("How much more a pixel with many peers weighs. 0 weighs all alike.")
]
NearestOfCore = Annotated[
    int, Parameter("How many of the core's pixels each pixel is compared with, from 1 to 9.")
]
Width = Annotated[float, Parameter("In 8-bit levels, whatever the dtype. Higher smooths more.")]


@window_filter(FAMILY, "distance")
def marginal_median(image: Any, **shared: Unpack[Shared]) -> Any:
    """Median of each channel on its own.

    Returns, in each channel c::

        the middle one of x_1[c], ..., x_n[c]

    Use it in place of OpenCV's or SciPy's median, whose values it gives. Unlike `vmf`, it can make
    a colour that no pixel in the window has. It is exact, and ranks -0 below 0.

    Source: Pitas and Tsakalides, "Multivariate ordering in color image filtering", 1991.
    """


@window_filter(FAMILY, "distance", effort=32)
def spatial_median(image: Any, **shared: Unpack[Shared]) -> Any:
    """Spatial (geometric) median.

    Returns the point y, which need not be a pixel, that is lowest in::

        sum_i ||y - x_i||

    Use it for a `vmf` that also smooths grain. The search starts at `vmf`, and ends after 200
    steps, or at a step under 1e-5 of the window's widest range in any channel.

    Source: the steps are Weiszfeld's, as amended by Vardi and Zhang, PNAS 97, 2000. When to stop is
    our choice.
    """


@switching_filter(FAMILY, "distance", reach=3)
def fastamf(
    image: Any,
    *,
    threshold: Levels = DEFAULT,
    nearest: NearestNeighbours = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Fast adaptive switching filter.

    A pixel's cost is the sum of its `nearest` smallest distances to its neighbours, each the
    largest difference in any channel. A pixel is flagged when::

        its cost - the lowest cost in its window > threshold

    It then becomes the mean of its window's unflagged pixels, or else the window's `vmf`. A result
    depends on pixels three window radii away. `mode` extends the costs and flags as it does the
    image; under "constant", the pixels outside enter only the distances and `vmf`.

    Use it for video and previews: on 8-bit RGB it is the quickest filter that keeps detail.

    Source: Malinski and Smolka, "Fast adaptive switching technique of impulsive noise removal in
    color images", 2019, doi:10.1007/s11554-016-0599-6. The distance, the default threshold and
    the use of `vmf` are our reading. Of two other implementations, one has this distance and 40,
    and the other the Euclidean one and 80.
    """


@switching_filter(FAMILY, "distance", reach=2)
def fapgf(
    image: Any,
    *,
    threshold: Levels = DEFAULT,
    peers: Neighbours = DEFAULT,
    gamma: WeightPower = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Fast averaging peer group filter.

    A pixel's count is the number of its neighbours within a Euclidean distance of `threshold`.
    One whose count is below `peers` is flagged, and becomes::

        sum_i count_i^gamma * x_i / sum_i count_i^gamma

    over its window's unflagged pixels, or else the window's `vmf`. A result depends on pixels two
    window radii away, and borders are treated as in `fastamf`.

    Use it on dense random-valued noise, where it keeps more than `pgf` does.

    Source: Malinski and Smolka, "Fast averaging peer group filter for the impulsive noise removal
    in color images", 2016, doi:10.1007/s11554-015-0500-z. The power, the defaults of `gamma` and
    `threshold` (a tenth of the RGB cube's diagonal), and the use of `vmf` are our reading.
    """


@window_filter(FAMILY, "distance", effort=4)
def rlsf(
    image: Any,
    *,
    nearest: NearestOfCore = DEFAULT,
    sigma: Width = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Robust local similarity filter.

    R_i is the mean of the `nearest` smallest squared Euclidean distances from x_i to the window's
    central 3x3 pixels. The window is 7x7 unless `size` is given. Returns::

        sum_i w_i * x_i / sum_i w_i, where w_i = exp(-R_i / (2 * sigma^2))

    Use it on impulses mixed with strong Gaussian noise. It blurs an image that has only impulses.

    Source: Smolka and Kusnik, "Robust local similarity filter for the reduction of mixed Gaussian
    and impulsive noise in color digital images", 2015, doi:10.1007/s11760-015-0830-0. The formula
    and the defaults are our reading: one iteration of the authors' later filter.
    """
