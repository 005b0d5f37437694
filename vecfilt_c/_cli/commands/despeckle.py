"""`vecfilt despeckle`."""

import argparse
from typing import Any

import numpy as np

import vecfilt_c
from vecfilt_c._cli import batch, keywords, masks, values
from vecfilt_c._cli.parser import Subparsers
from vecfilt_c._files.picture import Picture
from vecfilt_c._native.despeckle import MAX_AREA, POLARITIES

DESCRIPTION = """\
Remove connected specks of up to a size from pages, barcodes, class maps and
mattes. Each takes a value from beside it, so none is made up. A palette file
keeps its indices and its palette.

That holds for PNG, which keeps its depth too, and for TIFF, GIF and BMP, which
get 8 bits. A GeoTIFF keeps its nodata index. With a warning, .npy and FITS get
the indices alone. The result has colours, with a warning, if the output cannot
hold the palette, if frames mix palettes, or if a TIFF has an alpha band."""

EXAMPLES = """\
examples:
  vecfilt despeckle page.tif -o clean.tif --area 6
  vecfilt despeckle scans/ -o clean/ --area 12 --polarity dark
  vecfilt despeckle classes.tif -o sieved.tif --area 25 --labels yes --connectivity 4"""

_LABELS = {"auto": "auto", "yes": True, "no": False}
_MOSAIC = "it is a sensor's mosaic, whose colours despeckle mixes; use vecfilt denoise"


def add_parser(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "despeckle",
        help="remove specks up to a size from pages, maps and mattes",
        usage="%(prog)s INPUT... -o OUTPUT [--area N] [options]",
        description=DESCRIPTION,
        epilog=EXAMPLES,
    )
    add = parser.add_argument_group(
        "what to remove", argument_default=argparse.SUPPRESS
    ).add_argument
    add(
        "--area",
        type=values.scalar,
        metavar="N",
        help=f"the most pixels that a speck has, up to {MAX_AREA} (default: 4)",
    )
    add(
        "--polarity",
        choices=POLARITIES,
        help="which specks to remove; ignored for more than two labels (default: both)",
    )
    add(
        "--connectivity",
        type=values.scalar,
        metavar="{8,4}",
        help="4 does not connect pixels that share only a corner (default: 8)",
    )
    add(
        "--labels",
        choices=_LABELS,
        help="whether the values are classes (default: auto, for a palette or a few exact values)",
    )
    add(
        "--contrast",
        type=float,
        metavar="STEP",
        help="unless they are labels, specks stand out by more than this "
        "(default: four sigmas of the noise)",
    )
    batch.add_arguments(
        parser, mask_help="also save an image that is white where replaced", repairs=True
    )
    keywords.add_shared(parser, vecfilt_c.despeckle)
    parser.set_defaults(run=run, keeps_palettes=True)


def run(arguments: argparse.Namespace) -> int:
    given = keywords.given(arguments, ("area", "polarity", "connectivity", "contrast", "threads"))
    given["labels"] = _LABELS[getattr(arguments, "labels", "auto")]
    masks.check_lossless(arguments.save_mask)
    batch.try_out(vecfilt_c.despeckle, given)

    def process(picture: Picture) -> batch.Result:
        colours, pixels, replaced = [], [], []
        for frame in picture.frames:
            layer: Any = frame.layer
            colour, mask = vecfilt_c.despeckle(layer, return_mask=True, channel_axis=-1, **given)
            colours.append(colour)
            pixels.append(mask[..., None])
            replaced.append(np.broadcast_to(pixels[-1], colour.shape))
        has_mosaic = any(frame.mosaic is not None for frame in picture.frames)
        return batch.Result(
            colours, replaced, batch.share_repaired(pixels), (_MOSAIC,) * has_mosaic
        )

    return batch.run(arguments, process, repairs=True)
