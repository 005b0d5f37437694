"""`vecfilt denoise`."""

import argparse
from typing import Any

import numpy as np

import vecfilt_c
from vecfilt_c._cli import batch, keywords, masks
from vecfilt_c._cli.parser import Subparsers
from vecfilt_c._cli.sequences import Sequences
from vecfilt_c._denoise.call import Call
from vecfilt_c._denoise.diagnosis import describe, find_doubts
from vecfilt_c._files.picture import Picture, nearest_levels

DESCRIPTION = """\
Find the values that impulse noise or a sensor's defects hit, repair those, and
leave all others as they are. It needs no parameters. For each file it prints
the share of pixels repaired, the noise and any mosaic. It warns where it may
have harmed the scene, and goes on.

A grey --mask marks whole pixels, and one frame of it serves all frames. A saved
mask marks each channel apart, and in .npy it is boolean.

With --sequence, each folder is one sequence, in which a chip or slice goes with
the same one of the other files. The frames of one file run along T, or else the
first axis. An animation, or a TIFF with a T axis, is always a sequence of its
own, and the chips of a FITS file never are. A file that is unreadable, or unlike
most of the first three, is reported and passed over. --skip-existing gives the
bytes of an unbroken run, and is refused if the results go among the frames."""

EXAMPLES = """\
examples:
  vecfilt denoise noisy.png -o restored.png
  vecfilt denoise noisy.png -o checked.png --compare both.png --save-mask hits.png
  vecfilt denoise night/ -o restored/ --polarity bright
  vecfilt denoise film/ -o restored/ --sequence
  vecfilt denoise raw.tif -o restored.tif --cfa RGGB --sensitivity 2
  vecfilt denoise shot.tif -o restored.tif --mask dead-pixels.png"""


def add_parser(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "denoise",
        help="remove impulse noise, with no parameters to choose",
        usage="%(prog)s INPUT... -o OUTPUT [options]",
        description=DESCRIPTION,
        epilog=EXAMPLES,
    )
    group = parser.add_argument_group("what to repair")
    group.add_argument(
        "--sequence",
        action="store_true",
        help="compare each frame with its four nearest: the files of a folder in natural order, "
        "named files in the order given, or the frames of one file",
    )
    keywords.add_detection(group)
    group.add_argument(
        "--polarity",
        choices=("both", "bright", "dark"),
        default=argparse.SUPPRESS,
        help="bright repairs only hot pixels, and dark only dead ones (default: both)",
    )
    group.add_argument(
        "--mask", metavar="FILE", help="repair just the known defects: where FILE is not black"
    )
    batch.add_arguments(
        parser, mask_help="also save an image that is white where repaired", repairs=True
    )
    keywords.add_shared(parser, vecfilt_c.denoise)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    given = keywords.given(arguments, {*keywords.SHARED, *keywords.DETECTION, "polarity"})
    masks.check_lossless(arguments.save_mask)
    batch.try_out(vecfilt_c.denoise, given)
    known = None if arguments.mask is None else _known_defects(arguments)
    sequences = None
    if arguments.sequence:
        sequences = Sequences(arguments, batch.read)

    def process(picture: Picture) -> batch.Result:
        defects = known.fitted(picture) if known else None
        frames = picture.frames
        colours, replaced, surveys, unfilled = [], [], [], 0
        for index, views in enumerate(sequences.views() if sequences else [None] * len(frames)):
            frame = frames[index]
            call = Call(
                frame.layer,
                mask=defects[index] if defects else None,
                return_mask=True,
                views=views,
                **keywords.for_frame(frame, keywords.with_pattern(frame, given)),
            )
            colour, mask = call.run()
            if frame.few_bits:
                colour = nearest_levels(colour, frame.few_bits)
                mask = np.ma.filled(colour != frame.colour, False)
            colours.append(colour)
            replaced.append(mask)
            surveys += call.findings.surveys
            unfilled += sum(call.findings.unfilled)
        summary = batch.share_repaired(replaced) + ("" if defects else f"; {describe(surveys)}")
        return batch.Result(colours, replaced, summary, find_doubts(surveys, unfilled))

    return batch.run(arguments, process, repairs=True, sequences=sequences)


def _known_defects(arguments: argparse.Namespace) -> masks.Known:
    def read(channel_axis: Any) -> Picture:
        flags = vars(arguments) | {"channel_axis": channel_axis}
        return batch.read(arguments.mask, argparse.Namespace(**flags), hdus="all")

    return masks.Known(arguments.mask, read, arguments.channel_axis)
