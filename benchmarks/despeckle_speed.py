"""Time despeckle on A4 pages at 600 dpi, on one thread, and measure its scratch memory."""

import multiprocessing
import time
from functools import cache, partial
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

import vecfilt_c
from benchmarks.tools import best_times, peak_megabytes, run_sections

ROWS, COLUMNS = 7016, 4961
WORDS = "A quick jab of the pen dots its i, and six lines of fine print fill the rest. " * 6


@cache
def typeset(points: int) -> NDArray[np.uint8]:
    sheet, size = Image.new("L", (COLUMNS - 800, ROWS - 800), 255), points * 600 // 72
    pen, font = ImageDraw.Draw(sheet), ImageFont.load_default(size)
    for line, top in enumerate(range(0, sheet.height - size, size * 5 // 4)):
        pen.text((0, top), WORDS[line * 7 % 50 :], 0, font)
    return np.pad(sheet, 400, constant_values=255)


def with_specks(image: NDArray[Any], white: int = 255) -> NDArray[Any]:
    """Invert 0.2% of the pixels."""
    hit = np.random.default_rng(0).integers(0, image.size, image.size // 500)
    image.flat[hit] = white - image.flat[hit]
    return image


def page(points: int = 11) -> NDArray[np.uint8]:
    return with_specks(np.uint8(255) * (typeset(points) > 127))


def with_opencv(image: NDArray[np.uint8], area: int) -> NDArray[np.uint8]:
    """Label each colour, and invert its small components within their boxes."""
    result = image.copy()
    for value, ink in ((0, image), (255, cv2.bitwise_not(image))):
        _, parts, stats, _ = cv2.connectedComponentsWithStats(ink, connectivity=8)
        small = np.flatnonzero(stats[1:, cv2.CC_STAT_AREA] <= area) + 1
        left, top, width, height = stats[small, :4].T
        sizes = width * height
        box = np.repeat(np.arange(len(small)), sizes)
        down, across = np.divmod(np.arange(len(box)) - (sizes.cumsum() - sizes)[box], width[box])
        rows, columns = top[box] + down, left[box] + across
        inside = parts[rows, columns] == small[box]
        result[rows[inside], columns[inside]] = value
    return result


def milliseconds(image: NDArray[Any], **others: Any) -> dict[Any, float]:
    runs = {area: partial(vecfilt_c.despeckle, image, area=area, threads=1) for area in (6, 200)}
    times = best_times(runs | others, 1, time.process_time)
    return {key: 1000 * seconds for key, seconds in times.items()}


def opencv() -> None:
    """A black and white page with 0.2% specks, in milliseconds of CPU time"""
    cv2.setNumThreads(1)
    print("| Type | OpenCV | `area=6` | Times as fast | `area=200` | Times the cost |")
    print("| --- | --- | --- | --- | --- | --- |")
    for points in (11, 5):
        image = page(points)
        assert np.array_equal(with_opencv(image, 6), vecfilt_c.despeckle(image, area=6))
        ms = milliseconds(image, opencv=partial(with_opencv, image, 6))
        print(
            f"| {points} points | {ms['opencv']:.0f} | {ms[6]:.0f} | {ms['opencv'] / ms[6]:.1f} "
            f"| {ms[200]:.0f} | {ms[200] / ms[6]:.2f} |"
        )


def kinds() -> None:
    """Other images of that size with 0.2% specks, in milliseconds of CPU time"""
    rng = np.random.default_rng(0)
    fields = cv2.resize(rng.random((140, 100), np.float32), (COLUMNS, ROWS))
    grain = typeset(11) * np.float32(0.7) + 40
    grain += 3 * rng.standard_normal(grain.shape, np.float32)
    images = {
        "A map of 8 classes": with_specks((8 * fields).astype(np.uint8), 7),
        "A grey page with grain": with_specks(grain.astype(np.uint8)),
        "A soft matte in float32": with_specks(np.clip(8 * fields - 3.5, 0, 1), 1),
    }
    print("| Image | `area=6` | `area=200` |\n| --- | --- | --- |")
    for name, image in images.items():
        ms = milliseconds(image)
        print(f"| {name} | {ms[6]:.0f} | {ms[200]:.0f} |")


def scratch_megabytes(rows: int, labels: bool) -> float:
    strip = with_specks(np.zeros((100, COLUMNS), np.uint8))
    image, out = np.tile(strip, (rows // 100, 1)), np.ones((rows, COLUMNS), np.uint8)
    before = peak_megabytes()
    vecfilt_c.despeckle(image, area=200, labels=labels, out=out, threads=1)
    return peak_megabytes() - before


def memory() -> None:
    """Megabytes beyond the input and the output, with area=200, each in a new process"""
    print("| Rows | Labels | Shades |\n| --- | --- | --- |")
    for rows in (1000, 7000, 28000):
        with multiprocessing.get_context("forkserver").Pool(1, maxtasksperchild=1) as pool:
            used = [pool.apply(scratch_megabytes, (rows, labels)) for labels in (True, False)]
        print(f"| {rows} | {used[0]:.1f} | {used[1]:.1f} |")


if __name__ == "__main__":
    run_sections(__doc__, opencv, kinds, memory)
