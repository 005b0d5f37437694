"""`vecfilt bench`: time the filters on this machine."""

import argparse
import json

import vecfilt_c
from vecfilt_c._cli import console
from vecfilt_c._cli.parser import Subparsers

DESCRIPTION = """\
Time each filter on the reference and the fast back end, with 10% correlated noise
added to a clean image. Compare that with the paper's published times, and with the
medians of OpenCV, SciPy, scikit-image and Pillow where they are installed.

The sample is scikit-image's astronaut, or a generated texture without that package.
The filters take up to three turns, and a time is the best of their calls. Only on
an 8-bit image does the reference stand for plain C. The paper's times are from a
2.66 GHz Pentium D, and its code is not run."""

EXAMPLES = """\
examples:
  vecfilt bench
  vecfilt bench clean.png --filters vmf pgf acwddf --json"""


def add_parser(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "bench", help="time the filters on this machine", description=DESCRIPTION, epilog=EXAMPLES
    )
    add = parser.add_argument
    add("image", metavar="IMAGE", nargs="?", help="a clean image (default: a 512x512 sample)")
    add("--filters", metavar="NAME", nargs="+", action="extend", help="default: all of them")
    add("--backend", default="auto", help="the fast back end's instruction set (default: auto)")
    add("--threads", type=int, help="how many count as all (default: one for each CPU)")
    add("--json", action="store_true", help="print JSON instead of tables")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from vecfilt_c.study import _timings

    filters = arguments.filters or list(vecfilt_c.FILTERS)
    name, clean = _timings.choose_image(arguments.image)
    report = _timings.measure(name, clean, filters, arguments.backend, arguments.threads)
    if arguments.json:
        print(json.dumps(report, indent=2, allow_nan=False))
    else:
        for line in _timings.describe(report):
            console.say(line)
    return 0
