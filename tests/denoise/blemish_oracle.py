"""The search for blemishes in NumPy: an independent check of the C, and what its tables are fitted
with. It takes one tile, as levels from 0 to 255 in rows x columns x channels.

Each `find_` function returns the clues of its candidates, and for each the values that it covers.
"""

import re

import numpy as np
from picture_tools import HEADER, pad, read_constants, shifter, squared_distances, windows
from scipy import ndimage

C = read_constants()


def find_spread_pixels(tile):
    if tile.shape[2] < 3:
        return [], []
    padded = pad(tile, 3, mode="reflect")
    hues = 1.5 * padded - padded.sum(axis=2, keepdims=True) / 2
    own, hue = shifter(padded, 3), shifter(hues, 3)
    axes = [(0, 1), (0, -1), (1, 0), (-1, 0)]
    height = tile - sum(own(2 * y, 2 * x) for y, x in axes) / 4
    sign = np.sign(height)
    is_peak = np.all([sign * (tile - own(y, x)) > 0 for y, x in axes], axis=0)
    steps = [sign * (hue(y, x) - hue(2 * y, 2 * x)) for y, x in axes]
    shoulder = np.minimum(steps[0] + steps[1], steps[2] + steps[3]) / 2
    is_peak &= shoulder > 1 + C["LEAST_SPREAD_SHOULDER"] * abs(height)
    is_peak &= np.min(steps, axis=0) > -C["SPREAD_SHOULDER_SLACK"] * abs(height)
    rows, columns, channels = np.nonzero(is_peak & (abs(height) > C["LEAST_SPREAD_HEIGHT"]))
    fine, coarse = (abs(hue(0, k) + hue(0, -k) - 2 * hue(0, 0))[::4, :, 1] for k in (1, 2))
    grain = ((fine > coarse).sum() + 1) / ((fine != coarse).sum() + 2)

    # Turn each window so that the suspect is bright, and in channel 0.
    order = (channels[:, None] + np.arange(3)) % 3
    window = np.take_along_axis(windows(padded, rows, columns, 3), order[:, None, None], axis=3)
    sign = sign[rows, columns, channels]
    window = np.moveaxis(window * sign[:, None, None, None], 3, 0)
    square = squared_distances(3)
    near, around = (square >= 4) & (square <= 5), (square >= 4) & (square <= 13)
    window = window - window[..., near].mean(axis=2)[..., None, None]
    centre, sides = window[..., 3, 3], window[..., square == 1].mean(axis=2)
    height, side = np.maximum(centre[0], 1), np.maximum(sides[0], 1)

    # What the other channels cannot explain, by a line fitted around the suspect.
    own, others = window[0], (window[1] + window[2]) / 2
    products, squares = ((x * others)[:, around].sum(1) + C["SLOPE_PRIOR"] for x in (own, others))
    rest = own - (products / squares).clip(0, C["STEEPEST_SLOPE"])[:, None, None] * others
    rest_sides, rest_corners = rest[:, square == 1], rest[:, square == 2]
    rest_side = np.maximum(rest_sides.mean(axis=1), 0.5)
    roughness = abs(rest[:, around]).mean(axis=1) + 0.3
    far = rest[:, (square >= 9) & (square <= 13)]
    noise = (np.ptp(far, axis=1) + 1) / 4
    skirt = rest[:, square == 4].mean(axis=1) - far.mean(axis=1)
    is_flat = (window == np.roll(window, 1, axis=3)).all(axis=0)
    clues = [
        np.log2(height),
        np.log2(height / (abs(own[:, around]).mean(axis=1) + 0.3)),
        np.log2(rest_side / roughness),
        np.log2(height / (rest[:, around].max(axis=1).clip(0) + 0.5)),
        sides[1:].max(axis=0) / side,
        sides[1:].min(axis=0) / side,
        centre[1:].min(axis=0) / height,
        side / height,
        np.log2(np.ptp(rest_sides, axis=1) / rest_side + 0.03),
        np.log2(np.ptp(rest_corners, axis=1) / rest_side + 0.03),
        np.log2(np.ptp(rest_sides, axis=1) / noise + 0.1),
        skirt / rest_side,
        skirt / noise,
        np.full(len(rows), grain),
        is_flat[:, near].mean(axis=1),
        sign,
    ]

    covers = np.zeros((len(rows), 7, 7, 3), bool)
    is_square = rest_corners.mean(axis=1) > np.where(channels == 1, 0.18, 0.08) * height
    covers[..., 0] = square <= 1 + is_square[:, None, None]
    leaks = (centre - sides)[1:].min(axis=0) > C["LEAKED_CENTRE"] * height
    covers[:, 3, 3, 1:] = leaks[:, None]
    values = []
    for row, column, channel, cover in zip(rows, columns, channels, covers, strict=True):
        y, x, c = np.nonzero(cover)
        y, x = y + row - 3, x + column - 3
        inside = (y >= 0) & (y < tile.shape[0]) & (x >= 0) & (x < tile.shape[1])
        values.append((y[inside], x[inside], (c[inside] + channel) % 3))
    return np.transpose(clues), values


def find_dust(tile):
    padded = pad(tile, 7, constant_values=-512)
    near = shifter(padded, 7)
    up, left, down, *beside = (
        abs(near(*step) - tile).max(axis=2)
        for step in [(-1, 0), (0, -1), (1, 0), (0, 1), (1, 1), (1, -1)]
    )
    gap = np.minimum(up, left)
    tolerance = np.minimum(C["DUST_TOLERANCE"] * gap, C["MOST_DUST_TOLERANCE"])
    shade = np.minimum(tile.max(axis=2), 255 - tile.min(axis=2))
    has_peers = np.maximum(down, np.min(beside, axis=0)) < tolerance
    is_start = (shade < C["GREYEST_DUST"]) & (gap > C["FAINTEST_DUST"]) & has_peers
    rows, columns = np.nonzero(is_start)
    stack = windows(padded, rows, columns, 7)
    distances = abs(stack - stack[:, 7:8, 7:8]).max(axis=3)
    alike = distances < tolerance[is_start][:, None, None]
    labels, _ = ndimage.label(alike, np.pad([squared_distances(1) < 2], [(1, 1), (0, 0), (0, 0)]))
    specks = labels == labels[:, 7:8, 7:8]
    is_bold, is_small = gap[is_start] > C["BOLD_DUST"], np.zeros(len(rows), bool)
    clues, values = [], []
    for i in np.flatnonzero(~specks[:, [6, 12]].any(axis=(1, 2))):
        row, column, window = rows[i], columns[i], stack[i]
        distance, is_alike, speck = distances[i], alike[i], specks[i]
        y, x = np.nonzero(speck)
        sides = np.ptp(y) + 1, np.ptp(x) + 1
        if x[0] != 7 or max(sides) > 5 or len(y) < 3:
            continue
        is_small[i] = True
        exists = window[..., 0] > -512
        steps = ndimage.distance_transform_cdt(~speck, "taxicab")
        rim, beyond = distance[exists & (steps == 1)], distance[exists & (steps == 2)]
        if not beyond.size:
            continue
        contrast, outside = rim.mean(), exists & ~speck
        shoulder = 1 - contrast / (beyond.mean() + 1)
        is_white = tile[row, column, 0] > 128
        is_flat = (window[:, 1:] == window[:, :-1]).all(axis=2) & outside[:, 1:]
        clues.append(
            [
                np.log2(max(shade[row, column], 0) + 1),
                np.log2(contrast),
                rim.min() / contrast,
                np.log2((distance[speck].mean() + 0.25) / contrast),
                shoulder * is_white,
                shoulder * ~is_white,
                (beyond.mean() - contrast) / (abs(beyond - beyond.mean()).mean() + 1) * is_white,
                np.log2(abs(rim - contrast).mean() / contrast + 0.02),
                np.log2((is_alike & outside).sum() + 1),
                is_flat.sum() / outside.sum(),
                np.log2(len(y)),
                len(y) / max(sides) ** 2,
            ]
        )
        values.append((y + row - 7, x + column - 7, slice(None)))
    strokes = np.log2(((is_bold & ~is_small).sum() + 1) / ((is_bold & is_small).sum() + 1))
    return [[*own, strokes] for own in clues], values


def best_run(votes):
    """Return the stretch with the largest sum."""
    totals = np.concatenate([[0], np.cumsum(votes)])
    stop = np.argmax(totals - np.minimum.accumulate(totals))
    return slice(stop - np.argmin(totals[stop::-1]), stop)


def ridge_votes(left, first, last, right, sign):
    """Positive where a line stands out from both its sides."""
    rise = np.minimum(sign * first, sign * last) - np.maximum(sign * left, sign * right)
    return np.clip(rise / C["CLEAR_RIDGE"], C["RIDGE_TOLL"] - 1, 1) - C["RIDGE_TOLL"]


def judge_line(strip, sign):
    """`strip` has the columns of a line, and two more on each side."""
    outer_left, left, first = strip.T[:3]
    last, right, outer_right = strip.T[-3:]
    clearest = best_run(ridge_votes(left, first, last, right, sign))
    rise = (first + last - left - right) / 2
    offset, level = rise[clearest].mean(), first[(clearest.start + clearest.stop) // 2]
    # The line reaches as far as that offset, or that level, explains it.
    as_offset = (abs(rise) - abs(rise - offset)) / (abs(offset) + abs(left - right) + 1)
    as_offset -= C["OFFSET_TOLL"]
    is_stuck = (first == level) & (last == level)
    is_hidden = (left == level) | (right == level)
    as_stuck = np.where(is_stuck, np.where(is_hidden, C["HIDDEN_VOTE"], 1), C["UNSTUCK_VOTE"])
    run = best_run(max(as_offset, as_stuck, key=lambda votes: votes[best_run(votes)].sum()))
    if run.stop - run.start < 32:
        return None
    rise, size = rise[run], abs(rise[run]).mean() + 0.1
    direction = np.sign(rise)
    shoulders = [
        (direction * side[run]).mean() / size for side in (left - outer_left, right - outer_right)
    ]
    roughness = (abs(left - outer_left) + abs(right - outer_right))[run].mean() / 2 + 0.2
    own_change, left_change, right_change = (abs(np.diff(x[run])) for x in (first, left, right))
    change = (left_change + right_change).mean() / 2 + 0.1
    clues = [
        np.log2(len(rise)),
        np.log2(size),
        np.log2(size / roughness),
        np.log2(abs(sum(shoulders)) / 2 + 0.01),
        np.log2(abs((left - right)[run].mean()) / size + 0.01),
        np.log2(abs(first - last)[run].mean() / size + 0.01),
        np.log2((own_change.mean() + 0.1) / change),
        np.maximum((left_change == 0).mean(), (right_change == 0).mean()),
        np.log2(abs(np.diff(rise)).mean() / size + 0.01),
        strip.shape[1] - 4,
        (run.start == 0) + (run.stop == len(strip)),
    ]
    return clues, run


def find_lines(tile):
    clues, values = [], []
    for is_row, width, sign in np.ndindex(2, 2, 2):
        width, sign = width + 1, 1 - 2 * sign
        view = tile.swapaxes(0, 1) if is_row else tile
        count = max(view.shape[1] - width - 11, 0)
        sampled = (view[::4, start : start + count] for start in (5, 6, width + 5, width + 6))
        totals = np.cumsum(ridge_votes(*sampled, sign), axis=0)
        best = (totals - np.minimum.accumulate(totals.clip(max=0))).max(axis=0)
        for column, channel in np.argwhere(best > C["FEWEST_VOTES"]):
            if found := judge_line(view[:, column + 4 : column + width + 8, channel], sign):
                place = found[1], slice(column + 6, column + 6 + width)
                clues.append(found[0])
                values.append((*(place[::-1] if is_row else place), channel))
    return clues, values


FINDERS = {"SPREAD": find_spread_pixels, "DUST": find_dust, "LINE": find_lines}


def read_tables(kind):
    """Return a row for each clue: its lowest and highest value, and the bits at even steps."""
    table = re.search(rf"{kind}_EVIDENCE\[\w*\] = {{(.*?)\n}};", HEADER.read_text(), re.DOTALL)[1]
    rows = re.findall(r"= {(.*?)}}", table)
    return np.array([re.findall(r"-?[\d.]+", row) for row in rows], float)


def weigh(clues, tables):
    return sum(
        np.interp(values, np.linspace(low, high, len(bits)), bits)
        for values, (low, high, *bits) in zip(np.transpose(clues), tables, strict=True)
    )


def company(bits, each):
    """Two more clues: how many other candidates of the tile pass, and how many nearly do."""
    chance = 1 / (1 + 2.0**-bits)
    nearly = 1 / (1 + 2.0 ** -(bits + C["NEARLY_BITS"])) - chance
    return np.log2(np.transpose([x.sum() - x for x in (chance, nearly)]) * each + 0.25)


def count_of_each(kind, tile):
    """A line is a candidate in every channel, and counts once."""
    return 1 / tile.shape[2] if kind == "LINE" else 1


def is_paper(tile):
    rows, columns = np.floor_divide(tile.shape[:2], 2)
    same = tile[:rows, :columns] == tile[rows : 2 * rows, columns : 2 * columns]
    return same[::5, ::5].all(axis=2).mean() > C["PAPER_SHARE"]


def find_blemishes(tile, kinds=FINDERS):
    """Return the values to repair."""
    found = np.zeros(tile.shape, bool)
    for kind in kinds:
        clues, values = FINDERS[kind](tile.astype(np.float32))
        if values and not (kind == "DUST" and is_paper(tile)):
            tables = read_tables(kind)
            bits = weigh(clues, tables[:-2])
            bits += weigh(company(bits, count_of_each(kind, tile)), tables[-2:])
            for index in np.flatnonzero(bits > 0):
                found[values[index]] = True
    return found
