"""One window in NumPy, with arithmetic that knows which decisions rounding could tip.

A measured quantity is an array whose first axis holds its value, and the least and the most that
rounding could make of it. Where two such ranges overlap, the window forks, and `outcomes` follows
every branch. This shares no code with the library.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

VALUE, LEAST, MOST = range(3)
EXACT_TIE = 1e-13


class Point(NamedTuple):
    """A vector, and how far rounding could move each of its channels. A copied pixel has 0."""

    vector: np.ndarray
    blur: float = 0.0


def exactly(number):
    return np.full(3, float(number))


def unit(vectors):
    largest = np.abs(vectors).max(axis=-1, keepdims=True)
    scaled = np.where(largest > 0, vectors / largest, 1.0)
    return scaled / np.linalg.norm(scaled, axis=-1, keepdims=True)


def fast_angle(angle):
    """The paper's approximation to an angle that is known exactly."""
    acute = np.where(angle > np.pi / 2 + 3e-6, np.pi - angle, angle)
    x, t = np.cos(acute), np.sin(acute / 2)
    wide = 1.570864248 - 1.003729768 * x + 0.0309031763 * x**2 - 0.2356774861 * x**3
    narrow = 2 * (-0.000067921302 + 1.003729762 * t - 0.0309031329 * t**2 + 0.2356774247 * t**3)
    result = np.where(t > 0.500001, wide, np.maximum(narrow, 0))
    return np.where(acute == angle, result, np.pi - result)


class Window:
    """`error` is the relative error allowed in a distance, and ten times that in an angle."""

    def __init__(self, pixels, *, measure, level, error, norm=2, acos="fast", gamma=0.5):
        self.shape = pixels.shape[:-1]
        self.x = pixels.reshape(-1, pixels.shape[-1]).astype(np.float64)
        self.n, self.channels = self.x.shape
        self.c = self.n // 2
        self.centre = Point(self.x[self.c])
        self.measure, self.level, self.error = measure, level, error
        self.norm, self.acos, self.gamma = norm, acos, gamma

    def outcomes(self, formula, **parameters):
        """Yield what the formula gives, and then all that it could give with rounding."""
        # None is the branch that ranks all near-ties as ties, which a search would reach too late.
        self._unexplored = [(), None]
        while self._unexplored:
            self._path, self._taken = self._unexplored.pop(0), ()
            with np.errstate(all="ignore"):
                outcome = formula(self, **parameters)
            yield outcome

    def choose(self, options):
        if len(options) == 1 or self._path is None:
            return options[0]
        if len(self._taken) < len(self._path):
            choice = self._path[len(self._taken)]
        else:
            choice = 0
            self._unexplored += [(*self._taken, other) for other in range(1, len(options))]
        self._taken += (choice,)
        return options[choice]

    def above(self, a, b):
        """a > b."""
        verdict = bool(a[VALUE] - b[VALUE] > EXACT_TIE * abs(b[VALUE]))
        is_close = a[LEAST] < b[MOST] and b[LEAST] < a[MOST]
        return self.choose([verdict, not verdict] if is_close else [verdict])

    def rounded(self, values, slack=0.0):
        slack = slack + self.error * np.abs(values)
        return np.stack([values, np.maximum(values - slack, 0), values + slack])

    def distances(self, xs, ys, blur=0.0):
        gaps = np.abs(xs - ys)
        largest = gaps.max(axis=-1)
        scaled = np.nan_to_num(gaps / largest[..., None])
        lengths = largest * np.linalg.norm(scaled, self.norm, axis=-1)
        return self.rounded(lengths / self.level, blur * self.channels / self.level)

    def angles(self, xs, ys, turn=0.0):
        u, v = unit(xs), unit(ys)
        exact = 2 * np.arctan2(np.linalg.norm(u - v, axis=-1), np.linalg.norm(u + v, axis=-1))
        angles = np.minimum(self.rounded(exact, turn + (exact > 0) * self.error / 10), np.pi)
        if self.acos == "fast":
            angles = fast_angle(angles)
        return np.stack([angles[VALUE], angles.min(axis=0), angles.max(axis=0)])

    def _turn(self, point):
        """The most that a point's blur can change its direction."""
        reach = point.blur * np.sqrt(self.channels)
        length = np.linalg.norm(point.vector)
        return np.pi if reach > length else reach and np.arcsin(reach / length)

    def combine(self, angle, distance, measure=None):
        """Call whichever of the two the measure needs."""
        measure = measure or self.measure
        if measure == "directional":
            return angle() ** self.gamma * distance() ** (1 - self.gamma)
        return angle() if measure == "angle" else distance()

    def between(self, p, q):
        """D(p, q)."""
        return self.combine(
            lambda: self.angles(p.vector, q.vector, self._turn(p) + self._turn(q)),
            lambda: self.distances(p.vector, q.vector, p.blur + q.blur),
        )

    def over_pixels(self, y, reduce=lambda terms: terms, measure=None):
        """Measure from y to each pixel. Angles and distances are reduced, then combined."""
        return self.combine(
            lambda: reduce(self.angles(y.vector, self.x, self._turn(y))),
            lambda: reduce(self.distances(y.vector, self.x, y.blur)),
            measure,
        )

    def total(self, y, measure=None):
        return self.over_pixels(y, lambda terms: terms.sum(axis=-1), measure)

    @cached_property
    def _pair_angles(self):
        return self.angles(self.x[:, None], self.x)

    @cached_property
    def _pair_distances(self):
        return self.distances(self.x[:, None], self.x)

    def totals(self, weights=None, measure=None):
        weights = np.ones(self.n) if weights is None else weights
        totals = self.combine(
            lambda: (self._pair_angles * weights).sum(axis=-1),
            lambda: (self._pair_distances * weights).sum(axis=-1),
            measure,
        )
        return np.where(weights > 0, totals, np.inf)

    def lowest(self, totals, measure=None):
        """The index of the lowest total. Pixels that the measure cannot tell apart never fork."""
        order = [self.c, *range(self.c), *range(self.c + 1, self.n)]
        least = totals[VALUE].min()
        winner = next(i for i in order if totals[VALUE, i] <= least + EXACT_TIE * abs(least))
        rivals = totals[LEAST] < totals[MOST].min()
        keys = unit(self.x) if (measure or self.measure) == "angle" else self.x
        if self._path is None:
            return next((i for i in order if rivals[i]), winner)
        options = {}
        for i in [winner, *(i for i in order if rivals[i])]:
            options.setdefault(keys[i].tobytes(), i)
        return self.choose(list(options.values()))

    def median(self, weights=None, measure=None):
        return Point(self.x[self.lowest(self.totals(weights, measure), measure)])

    def ranked(self, count):
        totals, order = self.totals(), []
        for _ in range(count):
            order.append(self.lowest(totals))
            totals[:, order[-1]] = np.inf
        return order

    def computed(self, vector, blur=0.0):
        size = np.abs(vector).max()
        return Point(vector, blur + (size and max(self.error / 10 * size, np.spacing(size))))

    def mean(self, indices=slice(None)):
        pixels = self.x[indices]
        return Point(pixels.mean(axis=0), self.error / 10 * np.abs(pixels).max())

    def weighted_mean(self, weights):
        if not weights[VALUE].any():
            return self.mean()
        mean = weights[VALUE] @ self.x / weights[VALUE].sum()
        doubt = np.abs(weights - weights[VALUE]).max(axis=0) + self.error * weights[VALUE]
        pull = np.nansum(doubt * np.abs(self.x - mean).max(axis=-1))
        span = np.ptp(self.x[weights.max(axis=0) > 0], axis=0).max()
        return self.computed(mean, pull and np.fmin(pull / weights.min(axis=0).sum(), span))
