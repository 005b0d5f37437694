"""`vecfilt score`."""

import argparse
import functools
import json
import math
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vecfilt_c import metrics
from vecfilt_c._arrays.scale import scale_of
from vecfilt_c._cli import batch, console, keywords
from vecfilt_c._cli.parser import Subparsers
from vecfilt_c._files.load import find_images
from vecfilt_c._files.picture import Frame, Picture
from vecfilt_c.metrics._similarity import sum_similarity

DESCRIPTION = """\
Measure how far images are from their clean reference, over all frames and
without alpha. Lower is better for MAE, MSE and NCD (the colour difference in
CIELAB), and higher for PSNR and SSIM. If REFERENCE is a folder, each image is
compared with the file there that has its name, whatever the extension."""

EXAMPLES = """\
examples:
  vecfilt score clean.png noisy.png
  vecfilt score clean.png results/ --json
  vecfilt score originals/ restored/"""

_COLUMNS = {
    "mae": ("MAE", 3),
    "mse": ("MSE", 2),
    "psnr": ("PSNR dB", 2),
    "ncd": ("NCD", 5),
    "ssim": ("SSIM", 4),
}


def add_parser(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "score",
        help="measure images against a clean reference",
        usage="%(prog)s REFERENCE IMAGE... [options]",
        description=DESCRIPTION,
        epilog=EXAMPLES,
    )
    parser.add_argument("reference", metavar="REFERENCE", help="the clean image, or a folder")
    parser.add_argument("images", nargs="+", metavar="IMAGE", help="image files or folders")
    parser.add_argument("--json", action="store_true", help="print JSON, for a script to read")
    batch.add_reading_arguments(parser)
    keywords.add_shared(parser, metrics.psnr)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    references = _files(Path(arguments.reference))
    by_name = Path(arguments.reference).is_dir()
    namesakes = _Namesakes(references)
    read_reference = functools.lru_cache(1)(lambda path: batch.read(path, arguments))
    if not by_name:
        read_reference(references[0])
    paths, bad_folders = [], 0
    for text in arguments.images:
        try:
            paths += _files(Path(text))
        except (ValueError, OSError) as error:
            console.report(error)
            bad_folders += 1
    if not paths:
        return 1
    rows: list[dict[str, Any]] = []
    with console.progress(paths) as queue:
        for path in queue:
            try:
                reference = namesakes.find(path) if by_name else references[0]
                scores = _score(read_reference(reference), batch.read(path, arguments), arguments)
            except console.USER_ERRORS as error:
                console.report(error, path)
            else:
                rows.append({"image": str(path), "reference": str(reference), **scores})
    if arguments.json:
        print(json.dumps({"version": 1, "scores": [_for_json(row) for row in rows]}, indent=2))
    elif rows:
        _print_table(rows)
    return 0 if len(rows) == len(paths) + bad_folders else 1


def _files(path: Path) -> list[Path]:
    files = find_images(path) if path.is_dir() else [path]
    if not files:
        raise ValueError(f"{path}: this folder has no images; name one that has")
    return files


class _Namesakes:
    """Finds the reference with an image's name, or else with its stem."""

    def __init__(self, references: list[Path]) -> None:
        self._by_name = {path.name: [path] for path in references}
        self._by_stem = defaultdict(list)
        for path in references:
            self._by_stem[path.stem].append(path)

    def find(self, path: Path) -> Path:
        found = self._by_name.get(path.name) or self._by_stem[path.stem]
        if len(found) != 1:
            raise ValueError(f"{len(found)} references are named {path.stem}; there must be one")
        return found[0]


def _score(reference: Picture, image: Picture, arguments: argparse.Namespace) -> dict[str, Any]:
    if len(reference.frames) != len(image.frames):
        raise ValueError(
            f"it has {len(image.frames)} frames and the reference {len(reference.frames)}; "
            "compare like with like"
        )
    pairs = [_matched(*pair) for pair in zip(reference.frames, image.frames, strict=True)]
    first = pairs[0][0]
    if any(_kind(frame) != _kind(first) for frame, _ in pairs):
        raise ValueError("its pages differ in depth or channels, so no one score fits; split it")
    clean, other = _without_nodata(*(_pixels(frames) for frames in zip(*pairs, strict=True)))
    data_range = getattr(arguments, "data_range", first.full_scale)
    try:
        has_colour = first.model in ("grey", "rgb")
        return {
            "mae": metrics.mae(clean, other),
            "mse": metrics.mse(clean, other),
            "psnr": metrics.psnr(clean, other, data_range=data_range),
            "ncd": metrics.ncd(clean, other, data_range=data_range) if has_colour else None,
            "ssim": _ssim(pairs, scale_of(clean, data_range, needed_by="ssim")),
        }
    except (ValueError, TypeError) as error:
        raise batch.in_flags(error) from error


def _ssim(pairs: list[tuple[Frame, Frame]], white: float) -> float | None:
    """Over the windows of all frames that have no nodata. None if there is no such window."""
    sums = []
    for reference, frame in pairs:
        missing = _missing_pixels(reference.masked_colour, frame.masked_colour)
        sums.append(sum_similarity(reference.colour, frame.colour, white, missing))
    total, windows = map(sum, zip(*sums, strict=True))
    return total / windows if windows else None


def _matched(reference: Frame, frame: Frame) -> tuple[Frame, Frame]:
    if {reference.model, frame.model} == {"grey", "rgb"}:
        reference, frame = reference.as_rgb(), frame.as_rgb()
    if (reference.size, _kind(reference)) != (frame.size, _kind(frame)):
        ours, theirs = (f"{f.size[1]}x{f.size[0]} {_kind(f)}" for f in (frame, reference))
        raise ValueError(f"it is {ours} and the reference {theirs}; compare like with like")
    return reference, frame


def _kind(frame: Frame) -> str:
    model = f"{frame.colour.shape[2]}-channel" if frame.model == "bands" else frame.model
    return f"{model} {frame.colour.dtype}"


def _pixels(frames: tuple[Frame, ...]) -> NDArray[Any]:
    if len(frames) == 1:
        return frames[0].masked_colour
    columns = [frame.masked_colour.reshape(-1, 1, frame.colour.shape[2]) for frame in frames]
    masks = np.concatenate([np.ma.getmaskarray(column) for column in columns])
    return np.ma.MaskedArray(np.concatenate([np.ma.getdata(each) for each in columns]), masks)


def _missing_pixels(*images: NDArray[Any]) -> NDArray[Any] | None:
    if not any(map(np.ma.is_masked, images)):
        return None
    return np.asarray(np.any([np.ma.getmaskarray(each).any(axis=2) for each in images], axis=0))


def _without_nodata(*images: NDArray[Any]) -> list[NDArray[Any]]:
    """Only the pixels that both images have."""
    missing = _missing_pixels(*images)
    if missing is None:
        return [np.ma.getdata(image) for image in images]
    if missing.all():
        raise ValueError("each pixel is nodata in it or in the reference, so nothing can be scored")
    return [np.ma.getdata(image)[~missing][:, None] for image in images]


def _for_json(row: dict[str, Any]) -> dict[str, Any]:
    """JSON has no infinity, which is the PSNR of equal images."""
    return {
        key: None if isinstance(value, float) and not math.isfinite(value) else value
        for key, value in row.items()
    }


def _print_table(rows: list[dict[str, Any]]) -> None:
    lines = [["image", *(title for title, _ in _COLUMNS.values())]]
    for row in rows:
        cells = [_number(row[key], places) for key, (_, places) in _COLUMNS.items()]
        lines.append([console.printable(row["image"]), *cells])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for name, *cells in lines:
        numbers = (cell.rjust(width) for cell, width in zip(cells, widths[1:], strict=True))
        print(name.ljust(widths[0]), *numbers, sep="  ")


def _number(value: float | None, places: int) -> str:
    if value is None:
        return "-"
    # The errors of floats that run from 0 to 1 would round to nothing.
    return f"{value:.2e}" if 0 < value < 10 ** (1 - places) else f"{value:.{places}f}"
