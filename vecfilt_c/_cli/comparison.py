"""The before-and-after picture: both images whole, above a close view of what changed most."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from vecfilt_c._files.picture import Frame, Picture

_SHORTEST_SIDE, _LONGEST_SIDE = 320, 1600
_ZOOM, _MARGIN, _CHECKER = 4, 12, 8
_PAPER, _INK, _OUTLINE = (32, 32, 32), (240, 240, 240), (255, 208, 0)


def draw(before: Picture, after: Picture) -> Picture:
    pairs = list(zip(before.frames, after.frames, strict=True))
    number = int(np.argmax([np.count_nonzero(_changed(*pair)) for pair in pairs]))
    old, new = pairs[number]
    rows, columns = old.size
    # Whole steps and no smoothing, since averaging would hide the very noise that is on show.
    step = -(-max(old.size) // _LONGEST_SIDE)
    scale = max(1, _SHORTEST_SIDE // max(old.size))
    width, height = -(-columns // step) * scale, -(-rows // step) * scale
    panel = max(width, _SHORTEST_SIDE)
    zoom = max(_ZOOM, min(2 * scale, panel // 2))
    close = min(rows, panel // 2 // zoom), min(columns, panel // zoom)
    top, left = _busiest(_changed(old, new), close)
    crop = np.s_[top : top + close[0], left : left + close[1]]

    text = max(16, panel // 40)
    line = text + 2 * _MARGIN
    size = (2 * panel + 3 * _MARGIN, 2 * line + height + close[0] * zoom + _MARGIN)
    sheet = Image.new("RGB", size, _PAPER)
    pen, font = ImageDraw.Draw(sheet), ImageFont.load_default(text)
    levels = _display_range(new)
    which = f", frame {number + 1} of {len(pairs)}" if len(pairs) > 1 else ""
    for side, (title, frame) in enumerate((("Before", old), ("After", new))):
        x = _MARGIN + side * (panel + _MARGIN)
        pen.text((x, _MARGIN), title + which, _INK, font)
        sheet.paste(_show(frame, np.s_[::step, ::step], levels, scale), (x, line))
        corners = [at * scale // step for at in (left, top, left + close[1], top + close[0])]
        box = x + corners[0] - 1, line + corners[1] - 1, x + corners[2], line + corners[3]
        pen.rectangle(box, outline=_OUTLINE)
        pen.text((x, line + height + _MARGIN), f"The marked area at {zoom}x", _INK, font)
        sheet.paste(_show(frame, crop, levels, zoom), (x, 2 * line + height))
    return Picture([Frame.from_samples(np.asarray(sheet))])


def _changed(old: Frame, new: Frame) -> NDArray[Any]:
    both_missing = (old.colour != old.colour) & (new.colour != new.colour)
    return np.asarray(((old.colour != new.colour) & ~both_missing).any(axis=2))


def _busiest(changed: NDArray[Any], size: tuple[int, int]) -> tuple[int, int]:
    """The corner of the area with the most changes; among equals, the nearest to the centre."""
    tops, lefts = (
        np.linspace(0, whole - part, 2 * whole // part | 1, dtype=int).tolist()
        for whole, part in zip(changed.shape, size, strict=True)
    )

    def merit(corner: tuple[int, int]) -> tuple[int, int]:
        top, left = corner
        count = int(np.count_nonzero(changed[top : top + size[0], left : left + size[1]]))
        return count, -abs(2 * top - tops[-1]) - abs(2 * left - lefts[-1])

    return max(((top, left) for top in tops for left in lefts), key=merit)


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
