"""`vecfilt noise`."""

import argparse

import numpy as np

import vecfilt_c
from vecfilt_c._cli import batch, keywords, values
from vecfilt_c._cli.parser import Subparsers
from vecfilt_c._files.picture import Picture

DESCRIPTION = """\
Add impulse noise to clean images, to try the filters on. One generator serves
the whole run, so each file and frame gets different noise.

models:
  correlated       hits a pixel in one channel or in all
  uncorrelated     hits each channel on its own
  random_valued    gives a pixel a random colour
  salt_and_pepper  sets each channel to black or white on its own
  mixed            adds Gaussian noise with a sigma of 100 x level, in 8-bit
                   levels, and then random_valued"""

EXAMPLES = """\
examples:
  vecfilt noise clean.png -o speckled.png --model correlated --level 0.1 --seed 0
  vecfilt noise photos/ -o noisy/ --model salt_and_pepper --level 30% --format png"""


def add_parser(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "noise",
        help="add impulse noise",
        usage="%(prog)s INPUT... -o OUTPUT [options]",
        description=DESCRIPTION,
        epilog=EXAMPLES,
    )
    group = parser.add_argument_group("noise")
    group.add_argument(
        "--model",
        type=lambda text: text.replace("-", "_"),
        choices=vecfilt_c.noise.__all__,
        default="correlated",
        metavar="MODEL",
        help="one of those above (default: %(default)s)",
    )
    group.add_argument(
        "--level",
        type=values.level,
        default=0.1,
        help="the chance of a hit, from 0 to 1 or as a percentage (default: %(default)s)",
    )
    group.add_argument(
        "--seed", type=_seed, default=0, help="the same seed gives the same noise (default: 0)"
    )
    batch.add_arguments(parser)
    keywords.add_shared(parser, vecfilt_c.noise.correlated)
    parser.set_defaults(run=run)


def _seed(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"expected a whole number from 0 up, got {text!r}")
    return int(text)


def run(arguments: argparse.Namespace) -> int:
    model = getattr(vecfilt_c.noise, arguments.model)
    given = keywords.given(arguments)
    # One generator for the whole run, so that no two frames or files get the same noise.
    given["rng"] = np.random.default_rng(arguments.seed)

    def process(picture: Picture) -> batch.Result:
        return batch.Result(
            [
                model(frame.colour, arguments.level, **keywords.for_frame(frame, given))
                for frame in picture.frames
            ]
        )

    warning = "JPEG smears the impulses; .png keeps them"
    return batch.run(arguments, process, jpeg_warning=warning, has_state=True)
