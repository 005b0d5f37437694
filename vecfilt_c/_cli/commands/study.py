"""`vecfilt study`: rank the filters on a folder of clean images."""

import argparse
from pathlib import Path
from typing import Any

from vecfilt_c._cli import console, values, wildcards
from vecfilt_c._cli.parser import Subparsers

DESCRIPTION = """\
Rerun the paper's study: add seeded noise to each clean image, remove it with each
filter, and rank the filters. The report is one HTML page, the scores as CSV and
JSON, each table as LaTeX and each plot as SVG."""

EXAMPLES = """\
examples:
  vecfilt study photos/ -o report/
  vecfilt study photos/ -o report/ --filters vmf pgf acwddf --denoise --levels 0.1 0.3
  vecfilt study photos/ -o report/ --criteria psnr ssim f1 --models mixed --passes 2"""


def add_parser(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "study", help="rank the filters on your images", description=DESCRIPTION, epilog=EXAMPLES
    )
    add = parser.add_argument
    several: dict[str, Any] = {"nargs": "+", "action": "extend"}
    add("inputs", metavar="FOLDER", nargs="+", help="a folder of clean images, or an image")
    add("-o", "--output", metavar="REPORT_FOLDER", required=True, help="made if it is missing")
    add("--filters", metavar="NAME", **several, help="default: the 48 that the paper ranks")
    add("--denoise", action="store_true", help="enter denoise as well")
    add(
        "--criteria",
        metavar="NAME",
        **several,
        help="what to rank by: mae, mse, ncd, time, psnr, ssim or f1 (default: the first four)",
    )
    add(
        "--models",
        metavar="MODEL",
        **several,
        help="uncorrelated, correlated, random_valued, salt_and_pepper or mixed "
        "(default: the first two)",
    )
    add("--levels", metavar="LEVEL", type=values.level, **several, help="default: 5%% 10%% 15%%")
    add("--passes", type=int, metavar="N", help="run each filter N times over (default: 1)")
    add("--seed", type=int, help="of the noise (default: 0)")
    add("--backend", help="'reference' gives times comparable with the paper's (default: auto)")
    add("--threads", type=int, help="how many filters run at once (default: one for each CPU)")
    add("--overwrite", action="store_true", help="replace an earlier report")
    add("-q", "--quiet", action="store_true", help="show no progress and no summary")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from vecfilt_c import study
    from vecfilt_c.study._report import check_folder
    from vecfilt_c.study._summary import summarise

    for name in arguments.inputs:
        wildcards.check_matched(name)
    check_folder(Path(arguments.output), arguments.overwrite, "--overwrite")
    options = {
        name: value
        for name in ("criteria", "models", "levels", "passes", "seed", "backend", "threads")
        if (value := getattr(arguments, name)) is not None
    }
    filters = [*(arguments.filters or study.PAPER_FILTERS), *["denoise"] * arguments.denoise]
    # The images of a single folder are reported by their names alone.
    images = arguments.inputs if len(arguments.inputs) > 1 else arguments.inputs[0]
    result = study.run(images, filters=filters, progress=not arguments.quiet, **options)
    page = result.save(arguments.output, overwrite=arguments.overwrite)
    if not arguments.quiet:
        for line in (*summarise(result), "", f"Report: {page}"):
            console.say(line)
    return 0
