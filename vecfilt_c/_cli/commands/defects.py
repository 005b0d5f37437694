"""`vecfilt defects`: map a sensor's bad pixels from its frames."""

import argparse
import math
import os
from contextlib import closing
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import vecfilt_c
from vecfilt_c._cli import batch, console, jobs, keywords, masks
from vecfilt_c._cli.parser import Subparsers
from vecfilt_c._defect_maps.frames import frames_in
from vecfilt_c._defect_maps.mapper import Mapper
from vecfilt_c._files import formats
from vecfilt_c._files.atomic import check_replaceable
from vecfilt_c._files.picture import Frame, Picture
from vecfilt_c._files.save import check_holds, check_not_raw, write_picture

DESCRIPTION = """\
Find the pixels, columns and rows that are bad in every frame of one sensor, and
save a map that is white there. The scene should move between the frames. One
dark or flat frame also serves. The map may have any format but JPEG, and none is
written if a file is unreadable or has another shape.

A stack in FITS, TIFF or .npy is decoded a frame at a time, so a cube's DATASUM
is not checked. An animation, or an array in Fortran's order, is read whole.

The extensions of FITS files are the chips of one camera, and the map has an
image for each. In a single file, images of one size are frames, unless they name
different chips, by a card such as CCDCHIP or DETSEC or an EXTNAME such as CCD2."""

EXAMPLES = """\
examples:
  vecfilt defects night/ -o map.fits
  vecfilt defects dark.tif -o map.png --sensitivity 2
  vecfilt denoise night/ -o restored/ --mask map.fits"""


def add_parser(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "defects",
        help="map a sensor's bad pixels from its frames",
        usage="%(prog)s FRAME... -o MAP [options]",
        description=DESCRIPTION,
        epilog=EXAMPLES,
    )
    parser.add_argument("inputs", nargs="+", metavar="FRAME", help="image files or folders")
    keywords.add_detection(parser.add_argument_group("what to find"))
    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", metavar="MAP", required=True, help="its extension gives the format")
    add("--overwrite", action="store_true", help="replace a map that exists")
    add("-q", "--quiet", action="store_true", help="print nothing but errors and warnings")
    batch.add_reading_arguments(parser).add_argument(
        "-r", "--recursive", action="store_true", help="include the folders within a folder"
    )
    keywords.add_shared(parser, vecfilt_c.find_defects)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    given = keywords.given(arguments, {*keywords.SHARED, *keywords.DETECTION})
    output = Path(arguments.output)
    Mapper(**given)  # Refuses a bad flag before any file is read.
    format = formats.from_extension(output)
    masks.check_lossless(arguments.output)
    sources = _sources(arguments, output)
    check_not_raw(output)
    check_replaceable(output, arguments.overwrite)

    camera = _Camera(given, output, is_one_file=len(sources) == 1)
    with console.progress(sources, quiet=arguments.quiet) as queue:
        for source in queue:
            try:
                camera.add(source, arguments)
            except console.USER_ERRORS as error:
                # A map from only some of the frames would pass for one from all.
                console.report(error, source)
                return 1

    maps, count = [np.atleast_3d(chip.finish()) for chip in camera.chips], camera.frame_count
    result = replace(_as_picture(maps, format), history=f"defects of {count} frames")
    write_picture(output, result, format=format, overwrite=arguments.overwrite)
    if not arguments.quiet:
        bad = sum(int(np.count_nonzero(each.any(axis=2))) for each in maps)
        total = sum(math.prod(each.shape[:2]) for each in maps)
        frames = "1 frame" if count == 1 else f"{count:,} frames"
        console.say(f"{output}: {bad:,} of {total:,} pixels are defective, judged by {frames}")
    return 0


def _sources(arguments: argparse.Namespace, output: Path) -> list[Path]:
    """Each file once. An earlier map in a folder of frames is not one of them."""
    own = os.path.realpath(output)
    if own in map(os.path.realpath, arguments.inputs):
        raise ValueError(f"{output} is an input, and would be replaced; choose another name")
    bad_folders: list[Exception] = []
    found = jobs.find_sources(arguments.inputs, arguments.recursive, set(), bad_folders)
    paths = {os.path.realpath(path): path for path, _ in found}
    if bad_folders:
        raise bad_folders[0]
    if own in paths and arguments.overwrite and not _is_map(batch.read(output, arguments, "all")):
        raise ValueError(f"{output} is an input, and would be replaced; choose another name")
    if not paths.keys() - {own}:
        raise ValueError(f"{output} is the only image there; name a folder of frames")
    return [path for identity, path in paths.items() if identity != own]


def _is_map(picture: Picture) -> bool:
    return all(np.isin(frame.colour, (0, 255)).all() for frame in picture.frames)


class _Camera:
    """The images of a FITS file are a camera's chips, unless one file's images are all we have."""

    def __init__(self, given: dict[str, Any], output: Path, *, is_one_file: bool) -> None:
        self._given, self._output, self._is_one_file = given, output, is_one_file
        self._shapes: list[tuple[int, ...]] = []
        self.chips: list[Mapper] = []
        self.frame_count = 0

    def add(self, source: Path, arguments: argparse.Namespace) -> None:
        is_first_file = not self.chips
        with closing(batch.stream(source, arguments)) as stream:
            item = next(stream)
            if is_first_file and item.selection and not arguments.quiet:
                console.say(f"{source}: {item.selection.report}")
            with console.progress(
                chain([item], stream),
                quiet=arguments.quiet or not self._is_one_file,
                unit="frame",
                total=item.frames_in_file,
            ) as queue:
                for item in queue:
                    chip = 0 if self._is_one_file and item.may_be_one_sensor else item.image
                    if is_first_file and chip == len(self.chips):
                        self._add_chip(item.frame)
                    if chip < len(self.chips):
                        _add_frame(item.frame, self.chips[chip])
                    self.frame_count += chip == 0
        if chip + 1 != len(self.chips):
            raise ValueError(
                f"it has {chip + 1} images, but the first file has {len(self.chips)}; "
                "give frames of one camera"
            )

    def _add_chip(self, frame: Frame) -> None:
        self.chips.append(Mapper(**keywords.with_pattern(frame, self._given)))
        self._shapes.append(frame.colour.shape)
        # A format that cannot hold the map is refused before the work is done.
        format = formats.from_extension(self._output)
        blank = _as_picture([np.broadcast_to(False, shape) for shape in self._shapes], format)
        check_holds(self._output, blank, format)


def _add_frame(frame: Frame, chip: Mapper) -> None:
    colour = frame.masked_colour
    values, channel_axis = (colour[..., 0], None) if colour.shape[2] == 1 else (colour, -1)
    chip.add(next(frames_in(values, channel_axis)))


def _as_picture(maps: list[NDArray[np.bool_]], format: formats.Format) -> Picture:
    chips = Picture([Frame(each, None, "bands") for each in maps], series=((),) * len(maps))
    return masks.as_picture(maps, chips, format)
