"""The detection of sensor defects in plain NumPy, as docs/denoise-method.md describes it.

It shares no code with the library. It takes a whole frame at once, and what was learned from it.
"""

import itertools
import re
from pathlib import Path

import numpy as np
from scipy import ndimage

PAD, LINE = 20, 2
AXES, DIAGONALS = [(0, 1), (1, 0)], [(1, 1), (1, -1)]
ADJACENT = [(r, c) for r in (-1, 0, 1) for c in (-1, 0, 1) if r or c]
HEADER = Path(__file__).parents[2] / "csrc/denoise/constants.h"
CONSTANTS = {k: float(v) for k, v in re.findall(r"(\w+) = ([\d.]+)f?[,; ]", HEADER.read_text())}


def step(place, direction, times=1):
    return place[0] + times * direction[0], place[1] + times * direction[1]


def window(mosaic, site, shape):
    """The 25 steps of a pixel's median: itself, and then pairs of the nearest of its colour."""
    if min(shape) == 1:
        return [step((0, 0), AXES[shape[0] > 1], k) for k in [0, *[-1, 1, -2, 2, -3, 3, -4, 4] * 3]]
    colours = np.tile(np.roll(mosaic, np.subtract(12, site), (0, 1)), (25, 25))[:25, :25]
    steps = map(tuple, (np.argwhere(colours == mosaic[site]) - 12).tolist())
    return sorted(steps, key=lambda s: (s[0] ** 2 + s[1] ** 2, max(s, (-s[0], -s[1])), s))[:25]


def medians(padded, mosaic, windows):
    result = np.full(padded.shape, np.nan)
    for site, steps in windows.items():
        sites = tuple(slice(PAD + k, -PAD, n) for k, n in zip(site, mosaic.shape, strict=True))
        values = np.array([np.roll(padded, (-r, -c), (0, 1))[sites] for r, c in steps])
        lacks_opposite = np.isnan(values[1::2] + values[2::2])
        values[1::2][lacks_opposite], values[2::2][lacks_opposite] = -np.inf, np.inf
        result[sites] = np.sort(values, axis=0)[12]
    return np.where(np.isnan(padded), np.nan, result)


class Search:
    """One frame, padded with missing values. `sign` is 1 while bright defects are sought."""

    def __init__(self, image, mosaic, sensor, constants):
        self.mosaic, self.sensor, self.k, self.shape = mosaic, sensor, constants, image.shape
        self.value = np.pad((image - sensor.offset) / sensor.unit, PAD, constant_values=np.nan)
        self.windows = {site: window(mosaic, site, self.shape) for site in np.ndindex(mosaic.shape)}
        self.median = medians(self.value, mosaic, self.windows)
        self.prefix = "MOSAIC_" * (mosaic.size > 1)
        self.residual = self.value - self.median
        self.noise = np.interp(self.median, sensor.levels, sensor.sigmas)
        rows, columns = np.indices(self.value.shape) - PAD
        self.colour = mosaic[rows % len(mosaic), columns % mosaic.shape[1]]
        self.defect = np.zeros(self.value.shape, int)  # the sign of a spot, or LINE

    def sigmas(self, name):
        return self.k[name] * self.sensor.strictness

    def is_good(self, place):
        return not self.defect[place] and self.value[place] == self.value[place]

    def set_base(self, peak):
        """Heights count from the peak's median, or in other colours from the lowest beside it."""
        self.base, self.peak_noise = {}, self.noise[peak]
        for place in (step(peak, d) for d in ADJACENT):
            if not np.isnan(level := self.sign * self.median[place]):
                self.base[self.colour[place]] = min(self.base.get(self.colour[place], level), level)
        self.base[self.colour[peak]] = self.sign * self.median[peak]

    def height(self, place, plane=None):
        base = self.base.get(self.colour[place], self.sign * self.median[place])
        return self.sign * (self.value if plane is None else plane)[place] - base

    def is_above(self, place, level):
        return self.is_good(place) and self.height(place) > level

    def rim_profile(self, spot, direction, is_rim=False):
        """Sum the heights inside, on, outside, beyond and far from the rim, and count it."""
        sums = np.zeros(6)
        for place, way in ((place, way) for place in spot for way in (1, -1)):
            inner, outer, beyond = (step(place, direction, way * k) for k in (-1, 1, 2))
            inner = outer if is_rim and self.defect[inner] == self.sign else inner
            is_known = self.is_good(inner) and self.is_good(outer) and self.value[beyond] > -np.inf
            if is_known and outer not in spot:
                ground = self.height(beyond, self.median)
                if self.is_good(beyond):
                    ground = min(ground, self.height(beyond) + 2 * self.peak_noise)
                places = (step(place, direction, way * k) for k in (3, 4))
                far = min(
                    max(self.height(p) if self.is_good(p) else 0 for p in places),
                    self.height(place),
                )
                sums += [*map(self.height, (inner, place, outer)), ground, far, 1]
        return sums

    def grounded(self, profile):
        """Count from the ground beyond if that is lower. A gap between two lines has no rim."""
        inner, rim, outer = profile[:3] - min(profile[3], 0)
        is_gap = profile[4] > self.k["GAP_RETURN"] * profile[1]
        return max(inner, 0), 0 if is_gap else rim, max(outer, 0), profile[5]

    def count_inside(self, spot):
        nearest = ([step(p, d, way) for d in AXES for way in (1, -1)] for p in spot)
        return sum(all(p in spot or np.isnan(self.value[p]) for p in four) for four in nearest)

    def is_track(self, spot):
        return len(spot) >= 6 and self.count_inside(spot) <= len(spot) / 8

    def flood(self, peak, level):
        """Return the pixels above a level, and whether they are a spot of their own."""
        queue, spot, top = [peak], {peak}, self.height(peak)
        for other in (step(place, d) for place in queue for d in ADJACENT):
            if other not in spot and self.is_above(other, level):
                is_higher = self.height(other) > self.k["HIGHER_PEAK"] * top
                if self.is_kept[other] or is_higher or len(spot) == 1024:
                    return spot, False
                queue.append(other)
                spot.add(other)
        return spot, True

    def local_sigma(self, peak, spot):
        rows, columns = (0 if n == 1 else 12 if 1 in self.shape else 4 for n in self.shape)
        near = (
            step(peak, (r - rows, c - columns))
            for r, c in np.ndindex(2 * rows + 1, 2 * columns + 1)
        )
        sizes = sorted(abs(self.residual[p]) for p in near if self.is_good(p) and p not in spot)
        noise = self.noise[peak]
        if len(sizes) < 3:
            return noise
        if not self.sensor.is_detailed:
            return max(noise, sizes[len(sizes) * 2 // 3])
        return max(noise, sizes[-3] / 2, self.k["DETAILED_TEXTURE"] * (sizes[-3] / 2 - noise))

    def is_defect(self, peak, spot, sigma, is_rim):
        k, top, inside = self.k, self.height(peak), self.count_inside(spot)
        profiles = [self.rim_profile(spot, d, is_rim) for d in AXES + DIAGONALS]
        _, rim, outer, beyond, _, count = axes = profiles[0] + profiles[1]
        is_flat = sum(self.height(p) > (1 - k["FLAT_TOP"]) * top for p in spot) >= max(
            len(spot) / 2, 3
        )
        has_shoulders = outer - beyond - 2 * sigma * np.sqrt(count) > k["CLIPPED_SHOULDER"] * rim
        is_saturated = inside and is_flat and (inside > 4 or has_shoulders)
        largest = min(self.sensor.largest_spot, 20 if self.sign < 0 else 1024)
        if is_saturated or inside > len(spot) / 2 or len(spot) > largest:
            return False

        limit, optics, prefix = self.sensor.shoulder, 0.5, self.prefix
        if prefix:
            optics, site = k["MOSAIC_OPTICS"], tuple(np.subtract(peak, PAD) % self.mosaic.shape)
            alike = (step(peak, d) for d in self.windows[site][1:9])
            nearby = sum(p not in spot and self.is_above(p, top / 2) for p in alike)
            own = sum(self.colour[p] == self.colour[peak] for p in spot)
            if nearby > 1 or (own >= 6 and own > 0.9 * len(spot)):
                return False
        if self.is_track(spot):
            limit = max(limit, k[prefix + "TRACK_SHOULDER"])
        elif prefix and not is_rim:
            limit, profiles = k["MOSAIC_SHOULDER"] * min(len(spot) + 3, 7) / 4, []
        drops = np.array([-self.height(step(peak, d, 5), self.median) for d in ADJACENT])
        falling = (drops > max(k["MOUND"] * top, k["MOUND_SIGMAS"] * self.sensor.sigmas[0])).sum()
        is_on_mound = falling and falling >= 7 / 8 * np.isfinite(drops).sum()
        if is_on_mound and not is_rim and not self.is_track(spot):
            limit *= k["MOUND_SHOULDER"]
        light = self.median[peak] + self.sensor.offset / self.sensor.unit
        gain = (self.sign > 0) * sigma**2 / max(light, sigma)
        allowance = 0 if is_rim and len(spot) <= 4 else self.sigmas("SHOULDER_SIGMAS")
        for profile, squared_step in zip([axes, *profiles], [1, 1, 1, 2, 2], strict=False):
            inner, rim, outer, count = self.grounded(profile)
            margin = allowance * np.sqrt(sigma**2 * count + gain * outer)
            with_noise = np.sqrt((inner + margin) * (outer + margin))
            is_sharp = np.sqrt(inner * outer) < limit**squared_step * rim
            if is_sharp and with_noise < optics**squared_step * rim and count >= len(spot) / 4:
                return True
        return False

    def mark(self, spot, least):
        marked = [place for place in spot if self.height(place) > least]
        for place, d, way in itertools.product(spot, AXES * (len(spot) > 2), (1, -1)):
            skirt, outer = step(place, d, way), step(place, d, 2 * way)
            falls = self.height(outer) < self.k["SKIRT_FALL"] * self.height(skirt)
            if falls and self.is_above(skirt, least) and self.height(skirt) < self.height(place):
                marked.append(skirt)
        for place in marked:
            self.defect[place] = self.sign

    def judge_peak(self, peak):
        higher = self.k["HIGHER_PEAK"] * abs(self.residual[peak])
        around = (step(peak, d) for d in ADJACENT)
        is_rim = any(
            self.defect[p] == self.sign and self.sign * self.residual[p] > higher for p in around
        )
        least = self.sigmas("RIM_SIGMAS" if is_rim else "PEAK_SIGMAS")
        self.set_base(peak)
        if (top := self.height(peak)) <= least * self.noise[peak]:
            return
        spot, is_apart = core, _ = self.flood(peak, top / 2)
        sigma = self.local_sigma(peak, spot) if is_apart else np.inf
        is_found = top > least * sigma and self.is_defect(peak, spot, sigma, is_rim)
        if top > least * sigma and not is_found:
            level = np.clip(self.k["TRACK_SIGMAS"] * sigma, top / 4, top / 2)
            spot, is_apart = self.flood(peak, level)
            is_long = is_apart and len(spot) >= 8 and self.is_track(spot)
            is_found = is_long and self.is_defect(peak, spot, sigma, is_rim)
        if is_found:
            self.mark(spot, self.sigmas("RIM_SIGMAS") * sigma)
        for place in () if is_found else core:
            self.is_kept[place] = True

    def mark_spots(self):
        self.is_kept = np.zeros(self.value.shape, bool)
        places = np.argwhere(self.sign * self.residual > self.sigmas("RIM_SIGMAS") * self.noise)
        order = np.argsort(-abs(self.residual[tuple(places.T)]), kind="stable")
        for peak in map(tuple, places[order].tolist()):
            if not self.defect[peak]:
                self.judge_peak(peak)

    def is_sharp_across(self, place, across):
        self.set_base(place)
        spot = {place}
        for way in (1, -1):
            other = step(place, across, way)
            while len(spot) < 4 and self.is_above(other, self.height(place) / 2):
                spot.add(other)
                other = step(other, across, way)
        sums = self.rim_profile(spot, across)
        if len(spot) > 3 or sums[2] < -sums[1]:
            return False
        inner, rim, outer, count = self.grounded(sums)
        least = self.k["LINE_FLOOR_SIGMAS"] * self.noise[place] * np.sqrt(count)
        limit = min(self.k[self.prefix + "LINE_SHOULDER"], self.sensor.shoulder)
        return np.sqrt(max(inner, least) * max(outer, least)) < limit * rim

    def leads_into_star(self, start, along):
        slack = self.k["FLAT_TOP"] * self.residual[start]

        def width(place):
            values = (self.value[step(place, along[::-1], k)] for k in range(-2, 3))
            return sum(value > self.value[start] - slack for value in values)

        for way in (1, -1) * bool(
            self.residual[start] >= self.k["SPILL_SIGMAS"] * self.noise[start]
        ):
            place = start
            while abs(self.value[place] - self.value[start]) < slack:
                if width(place) >= min(width(start) + 2, 4):
                    return True
                place = step(place, along, way)
        return False

    def find_lines(self, along):
        stretch = np.ones(np.array(along) * 32 + 1, int)

        def in_runs(votes):
            counts = ndimage.correlate(votes.astype(int), stretch, mode="constant")
            return votes & ndimage.binary_dilation(counts >= self.k["LINE_VOTES"], stretch)

        scores = np.nan_to_num(self.residual / self.noise)
        votes = in_runs(self.sign * scores > self.sigmas("LINE_SIGMAS"))
        runs, count = ndimage.label(
            votes, np.outer([along[0], 1, along[0]], [along[1], 1, along[1]])
        )
        for highest in ndimage.maximum_position(scores, runs, range(1, count + 1)) if count else ():
            votes[runs == runs[highest]] = not self.leads_into_star(highest, along)
        for place in map(tuple, np.argwhere(votes).tolist()):
            votes[place] = self.is_sharp_across(place, along[::-1])
        votes, axis = in_runs(votes), along.index(1)
        is_long = 2 * votes.sum(axis, keepdims=True) >= self.shape[axis]
        return votes & (is_long | (not self.sensor.is_detailed))


def find_defects(image, mosaic, sensor, constants=CONSTANTS):
    search = Search(image.astype(float), mosaic, sensor, constants)
    lines = np.zeros(search.value.shape, bool)
    for search.sign in (-1, 1):
        for along in AXES * (min(image.shape) > 1):
            lines |= search.find_lines(along)
    search.defect[lines] = LINE
    for search.sign in (-1, 1):
        search.mark_spots()
    return search.defect[PAD:-PAD, PAD:-PAD] != 0
