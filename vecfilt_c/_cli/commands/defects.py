"""`vecfilt defects`: map a sensor's bad pixels from its frames."""

import argparse
import math
import os
from dataclasses import replace
from pathlib import Path

import numpy as np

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
dark or flat frame also serves."""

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

    chips: list[Mapper] = []
    count = 0
    with console.progress(sources, quiet=arguments.quiet) as queue:
        for source in queue:
            try:
                picture = batch.read(source, arguments)
                groups = _frames_by_chip(picture, is_only_file=len(sources) == 1)
                if not chips:
                    chips = [Mapper(**keywords.with_pattern(each[0], given)) for each in groups]
                    blank = _blank_map(groups)
                    maps = [frame.colour for frame in blank.frames]
                    check_holds(output, masks.as_picture(maps, blank, format), format)
                _add(groups, chips, quiet=arguments.quiet or len(sources) > 1)
            except console.USER_ERRORS as error:
                # A map from only some of the frames would pass for one from all.
                console.report(error, source)
                return 1
            count += len(groups[0])
            del picture, groups

    maps = [chip.finish() for chip in chips]
    result = replace(masks.as_picture(maps, blank, format), history=f"defects of {count} frames")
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
    found = jobs.find_sources(arguments.inputs, arguments.recursive, set())
    paths = {os.path.realpath(path): path for path, _ in found}
    if own in paths and arguments.overwrite and not _is_map(batch.read(output, arguments)):
        raise ValueError(f"{output} is an input, and would be replaced; choose another name")
    if not paths.keys() - {own}:
        raise ValueError(f"{output} is the only image there; name a folder of frames")
    return [path for identity, path in paths.items() if identity != own]


def _is_map(picture: Picture) -> bool:
    return all(np.isin(frame.colour, (0, 255)).all() for frame in picture.frames)


def _frames_by_chip(picture: Picture, *, is_only_file: bool) -> list[list[Frame]]:
    """The extensions of a FITS file are the chips of a camera, unless they can only be frames."""
    if picture.format != formats.FITS.name or (is_only_file and picture.is_uniform):
        return [picture.frames]
    frames = iter(picture.frames)
    return [[next(frames) for _ in range(math.prod(shape))] for shape in picture.series]


def _add(groups: list[list[Frame]], chips: list[Mapper], *, quiet: bool) -> None:
    if len(groups) != len(chips):
        raise ValueError(
            f"it has {len(groups)} images, but the first file has {len(chips)}; "
            "give frames of one camera"
        )
    for frames, chip in zip(groups, chips, strict=True):
        with console.progress(frames, quiet=quiet, unit="frame") as queue:
            for frame in queue:
                chip.add(next(frames_in(frame.masked_colour, channel_axis=-1)))


def _blank_map(groups: list[list[Frame]]) -> Picture:
    """One frame for each chip, which takes no memory."""
    shapes = [frames[0].colour.shape for frames in groups]
    return Picture([Frame(np.broadcast_to(False, shape), None, "bands") for shape in shapes])
