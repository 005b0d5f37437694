"""The before-and-after picture: both whole, each repair ringed, and the largest enlarged."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from vecfilt_c._arrays.inputs import in_any_channel
from vecfilt_c._files.picture import Frame, Picture

_SHORTEST_SIDE, _LONGEST_SIDE = 320, 1600
_MARGIN, _CHECKER = 12, 8
_RING_RADIUS = 6
# Rings that enclose more of the picture than this would only hide it.
_MOST_RINGED = 0.5
# How many close views there are, and the least side of each in the image's pixels.
_VIEWS, _VIEW_SIDE = 4, 15
_PAPER, _INK, _OUTLINE = (32, 32, 32), (240, 240, 240), (255, 208, 0)


def draw(before: Picture, after: Picture) -> Picture:
    pairs = list(zip(before.frames, after.frames, strict=True))
    counts = [np.count_nonzero(_change(*pair)) for pair in pairs]
    number = int(np.argmax(counts))
    old, new = pairs[number]
    change = _change(old, new)
    old, new = old.without_palette(), new.without_palette()
    # Whole steps and no smoothing, since averaging would hide the very noise that is on show.
    step = -(-max(old.size) // _LONGEST_SIDE)
    scale = max(1, _SHORTEST_SIDE // max(old.size))
    shown = _strongest(change, step)
    rings = _rings((change[shown] > 0).repeat(scale, axis=0).repeat(scale, axis=1))
    height, width = (scale * side for side in shown[0].shape)
    panel = max(width, _SHORTEST_SIDE)
    view = (panel + _MARGIN) // _VIEWS - _MARGIN
    zoom = min(view // _VIEW_SIDE, 12)
    areas = _largest(change, shown, view // zoom)

    text = max(14, panel // 50)
    line = text + 2 * _MARGIN
    sheet = Image.new("RGB", (2 * panel + 3 * _MARGIN, 2 * line + height + view + _MARGIN), _PAPER)
    pen, font = ImageDraw.Draw(sheet), ImageFont.load_default(text)
    levels = _display_range(new)
    titles = (
        "Before" + (f", frame {number + 1} of {len(pairs)}" if len(pairs) > 1 else ""),
        f"After: {counts[number]:,} changed" + (", too many to ring" if rings is None else ""),
    )
    for side, (title, frame) in enumerate(zip(titles, (old, new), strict=True)):
        x = _MARGIN + side * (panel + _MARGIN)
        pen.text((x, _MARGIN), title, _INK, font)
        sheet.paste(_show(frame, shown, levels, scale), (x, line))
        if rings is not None:
            sheet.paste(_OUTLINE, (x, line), Image.fromarray(rings))
        caption = f"The largest changes at {zoom}x" if areas else "Nothing changed"
        pen.text((x, line + height + _MARGIN), caption, _INK, font)
        for rank, (rows, columns) in enumerate(areas):
            corner = x + rank * (view + _MARGIN), 2 * line + height
            sheet.paste(_show(frame, (rows, columns), levels, zoom), corner)
            left, top = ((s.start + s.stop) * scale // (2 * step) for s in (columns, rows))
            beside = x + min(left + _RING_RADIUS + 3, width - text), line + min(top, height - text)
            for place in (corner, beside):
                pen.text(place, str(rank + 1), _INK, font, stroke_width=1, stroke_fill=_PAPER)
    return Picture([Frame.from_samples(np.asarray(sheet))])


def _change(old: Frame, new: Frame) -> NDArray[np.float32]:
    """How far each pixel moved. It is above 0 wherever it changed at all."""
    both_missing = (old.colour != old.colour) & (new.colour != new.colour)
    changed = in_any_channel((old.colour != new.colour) & ~both_missing)
    change = np.zeros(old.size, np.float32)
    with np.errstate(over="ignore", invalid="ignore"):
        for row in np.flatnonzero(changed.any(axis=1)):
            at = row, changed[row]
            distance = np.abs(old.colour[at].astype(float) - new.colour[at]).sum(axis=1)
            change[at] = np.nan_to_num(distance).clip(1e-30, 1e30)
    return change


def _strongest(change: NDArray[Any], step: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """In each square of pixels that shows as one, the row and column that changed most."""
    padded = np.pad(change, [(0, -side % step) for side in change.shape])
    squares = padded.reshape(len(padded) // step, step, -1, step).swapaxes(1, 2)
    down, across = np.divmod(squares.reshape(*squares.shape[:2], -1).argmax(axis=2), step)
    rows, columns = np.indices(down.shape)
    return rows * step + down, columns * step + across


def _rings(marks: NDArray[Any]) -> NDArray[Any] | None:
    """An outline at a distance from the marks. Those that lie close together share one."""
    inside = _spread(marks, _RING_RADIUS)
    return None if inside.mean() > _MOST_RINGED else _spread(inside, 1) & ~inside


def _spread(marks: NDArray[Any], radius: int) -> NDArray[Any]:
    padded, spread = np.pad(marks, radius), np.zeros_like(marks)
    for top, left in np.ndindex(2 * radius + 1, 2 * radius + 1):
        if (top - radius) ** 2 + (left - radius) ** 2 <= radius * (radius + 1):
            spread |= padded[top : top + marks.shape[0], left : left + marks.shape[1]]
    return spread


def _largest(change: NDArray[Any], shown: Any, side: int) -> list[tuple[slice, slice]]:
    """Squares around the largest repairs, by their summed change, none centred within another."""
    rows, columns = (each[change[shown] > 0] for each in shown)
    padded = np.pad(change, 2)
    sizes: Any = sum(padded[rows + down, columns + across] for down, across in np.ndindex(5, 5))
    sizes = sizes + change[rows, columns]  # Among a repair's pixels, the strongest is its centre.
    areas: list[tuple[slice, slice]] = []
    while len(areas) < _VIEWS and sizes.any():
        centre = rows[sizes.argmax()], columns[sizes.argmax()]
        top, left = (
            max(min(at - side // 2, length - side), 0)
            for at, length in zip(centre, change.shape, strict=True)
        )
        bottom, right = min(top + side, change.shape[0]), min(left + side, change.shape[1])
        areas.append((slice(top, bottom), slice(left, right)))
        sizes[(top <= rows) & (rows < bottom) & (left <= columns) & (columns < right)] = 0
    return areas


def _display_range(frame: Frame) -> tuple[float, float]:
    """Photographs show as they are. Measurements that fill little of their range are stretched."""
    dtype = frame.colour.dtype
    white = frame.full_scale or (1.0 if dtype.kind == "f" else np.iinfo(dtype).max)
    step = max(1, max(frame.size) // 512)
    sample = np.ma.compressed(frame.masked_colour[::step, ::step]).astype(float)
    sample = sample[np.isfinite(sample)]
    if dtype == np.uint8 or frame.model in ("cmyk", "lab") or not sample.size:
        return 0, white
    low, high = np.percentile(sample, (0.1, 99.9))
    if high == low or (low >= 0 and white / 2 < high <= white):
        return 0, white
    return low, high


def _show(frame: Frame, area: Any, levels: tuple[float, float], zoom: int) -> Image.Image:
    black, white = levels
    values = np.nan_to_num((frame.colour[area].astype(float) - black) / (white - black)).clip(0, 1)
    if frame.model == "cmyk":
        values = (1 - values[..., :3]) * (1 - values[..., 3:])
    elif frame.model == "lab":
        values = values[..., :1]
    # Two bands show as magenta and green; of more than three, the first three show.
    values = values[..., {1: [0, 0, 0], 2: [0, 1, 0]}.get(values.shape[2], [0, 1, 2])]
    values = values.repeat(zoom, axis=0).repeat(zoom, axis=1)
    if frame.alpha is not None:
        opaque = 1 if frame.alpha.dtype.kind == "f" else np.iinfo(frame.alpha.dtype).max
        opacity = np.nan_to_num(frame.alpha[area][..., :1] / opaque).clip(0, 1)
        opacity = opacity.repeat(zoom, axis=0).repeat(zoom, axis=1)
        squares = (np.indices(values.shape[:2]) // _CHECKER).sum(axis=0)[..., None] % 2
        values = values * opacity + (0.6 + 0.2 * squares) * (1 - opacity)
    return Image.fromarray(np.rint(values * 255).astype(np.uint8))
