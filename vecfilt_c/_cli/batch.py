"""The flags and the loop of every command that turns image files into image files."""

import argparse
import re
from collections.abc import Callable, Generator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vecfilt_c._arrays.inputs import in_any_channel
from vecfilt_c._files import formats, sidecars
from vecfilt_c._files.atomic import check_replaceable
from vecfilt_c._files.formats.contract import MAX_PIXELS, HduChoice, Streamed
from vecfilt_c._files.load import read_picture, stream_frames
from vecfilt_c._files.picture import Picture
from vecfilt_c._files.save import Output, check_holds, check_not_raw, write_together

from . import console, jobs, keywords, masks, values, wildcards
from .sequences import Sequences

# The flags that change no pixel.
_NO_BEARING = {
    "output", "overwrite", "format", "quality", "compare", "save_mask", "quiet", "recursive",
    "max_pixels", "channel_axis", "threads", "backend", "skip_existing", "keeps_palettes",
}  # fmt: skip


class Result(NamedTuple):
    """The new colours of each frame, which of them were replaced, and a line to print."""

    colours: list[NDArray[Any]]
    replaced: list[NDArray[Any]] | None = None
    summary: str | None = None
    warnings: tuple[str, ...] = ()


def add_arguments(
    parser: argparse.ArgumentParser, *, mask_help: str | None = None, repairs: bool = False
) -> None:
    parser.add_argument("inputs", nargs="+", metavar="INPUT", help="image files or folders")
    group = parser.add_argument_group("output")
    group.add_argument(
        "-o",
        "--output",
        required=True,
        help="a file, whose extension gives the format, or a folder for several inputs",
    )
    add_either = group.add_mutually_exclusive_group().add_argument
    add_either("--overwrite", action="store_true", help="replace files that exist")
    add_either(
        "--skip-existing", action="store_true", help="resume: write only the files that are missing"
    )
    group.add_argument(
        "--format",
        type=lambda text: text.lower().lstrip("."),
        choices=[
            *(extension[1:] for extension in formats.EXTENSIONS),
            "fits.gz",
            "fits.fz",
            "fits.bz2",
        ],
        metavar="EXT",
        help="the format in an output folder, such as png (default: each input's own)",
    )
    group.add_argument(
        "--quality",
        type=values.quality,
        metavar="1-100",
        help="for JPEG (default: 95, or in a repair the input's own) and WebP (default: lossless)",
    )
    group.add_argument(
        "--compare",
        metavar="FILE",
        help="also save before and after, with the four largest repairs enlarged, and all ringed "
        "unless that would cover half the picture; a stack shows its frame with the most",
    )
    if mask_help:
        group.add_argument("--save-mask", metavar="FILE", help=mask_help)
    if repairs:
        group.add_argument(
            "--flag-dq",
            type=values.bits,
            metavar="BITS",
            help="for FITS: set these bits in the quality plane at each repair",
        )
    parser.set_defaults(save_mask=None, flag_dq=None)
    group.add_argument(
        "-q", "--quiet", action="store_true", help="print nothing but errors and warnings"
    )
    add_reading_arguments(parser).add_argument(
        "-r", "--recursive", action="store_true", help="include the folders within a folder"
    )


def add_reading_arguments(parser: argparse.ArgumentParser) -> Any:
    group = parser.add_argument_group("input")
    group.add_argument(
        "--max-pixels",
        type=values.pixel_count,
        default=MAX_PIXELS,
        metavar="N",
        help=f"refuse a file with more pixels over all frames (default: {MAX_PIXELS / 1e6:.0f}M)",
    )
    group.add_argument(
        "--channel-axis",
        type=values.channel_axis,
        default="auto",
        metavar="AXIS",
        help="for .npy and FITS: the axis of the channels, or none (default: by the shape)",
    )
    group.add_argument(
        "--hdu",
        action="append",
        metavar="NAME",
        help="for FITS: an image to take, such as 2, SCI or SCI,2; may be repeated "
        "(default: the science images)",
    )
    return group


def read(path: str | Path, arguments: argparse.Namespace, hdus: HduChoice | None = None) -> Picture:
    wildcards.check_matched(path)
    keeps_palettes = getattr(arguments, "keeps_palettes", False)
    with console.logs_as_warnings(path):
        return read_picture(path, keeps_palettes=keeps_palettes, **_reading(arguments, hdus))


def stream(path: Path, arguments: argparse.Namespace) -> Generator[Streamed, None, None]:
    wildcards.check_matched(path)
    with console.logs_as_warnings(path):
        yield from stream_frames(path, **_reading(arguments))


def _reading(arguments: argparse.Namespace, hdus: HduChoice | None = None) -> dict[str, Any]:
    return {
        "max_pixels": arguments.max_pixels,
        "channel_axis": arguments.channel_axis,
        "hdus": hdus or tuple(arguments.hdu or ()) or "science",
    }


def try_out(function: Callable[..., Any], given: dict[str, Any]) -> None:
    """Refuse a bad keyword once, and not for every file. Whether `cval` fits depends on a file."""
    try:
        function(
            np.zeros((1, 2, 2, 1 if "cfa" in given else 3), np.uint8),
            **{k: v for k, v in given.items() if k != "cval"},
        )
    except (ValueError, TypeError) as error:
        raise in_flags(error) from error


def run(
    arguments: argparse.Namespace,
    process: Callable[[Picture], Result],
    *,
    jpeg_warning: str | None = None,
    repairs: bool = False,
    has_state: bool = False,
    sequences: Sequences | None = None,
) -> int:
    """Process every input. A failure is reported, and the rest are still done.

    A command that `repairs` changes few pixels, so a JPEG keeps its coding. If `process`
    `has_state`, it also sees the inputs that are skipped, so that the others get the same result.
    `sequences` puts the inputs in order, and reads them.
    """
    bad_folders: list[Exception] = []
    planned = jobs.plan(arguments, bad_folders)
    planned = sequences.arrange(planned) if sequences else planned
    for problem in bad_folders:
        console.report(problem)
    if jpeg_warning and any(job.output.format is formats.JPEG for job in planned):
        console.warn(jpeg_warning)
    taken: set[tuple[int, int]] = set()
    failures, skipped = len(bad_folders), 0
    with console.progress(planned, quiet=arguments.quiet) as queue:
        for job in queue:
            try:
                wanted = [each for each in job.destinations if _is_due(each, job, arguments, taken)]
                skipped += not wanted
                if wanted:
                    before = (
                        sequences.read(job.source) if sequences else read(job.source, arguments)
                    )
                    _run_job(job, before, wanted, arguments, process, repairs)
                elif has_state:
                    process(read(job.source, arguments))
                taken.update(_file_id(each.path) for each in job.destinations)
            except console.USER_ERRORS as error:
                console.report(error, job.source)
                failures += 1
    if skipped and not arguments.quiet:
        console.say(f"skipped {skipped:,} of {len(planned):,} inputs, whose results exist")
    return 1 if failures else 0


def share_repaired(replaced: list[NDArray[Any]]) -> str:
    repaired = sum(int(np.count_nonzero(in_any_channel(mask))) for mask in replaced)
    total = sum(mask.shape[0] * mask.shape[1] for mask in replaced)
    percent = 100 * repaired / total
    # A few hot pixels in a large image must not read as none.
    share = (
        f"{percent:.2f}"
        if percent >= 0.1 or not repaired
        else np.format_float_positional(percent, 2, fractional=False)
    )
    return f"repaired {share}% of pixels ({repaired:,} of {total:,})"


def in_flags(error: ValueError | TypeError, picture: Picture | None = None) -> ValueError:
    """Reword the library's advice for someone who types flags, and has this picture."""
    text = str(error)
    if picture and picture.format in (formats.NPY.name, formats.FITS.name):
        text = text.replace("channel_axis=None", "--channel-axis none")
        text = text.replace("check channel_axis", "check --channel-axis")
    else:  # Other files state their axes, and the flag has no effect.
        text = re.sub(r", or pass channel_axis=[^;]*", "", text)
        text = text.replace("check channel_axis", "if they are slices or frames, save them as such")
    names = "|".join(keywords.SHARED)
    pattern = rf"\b({names})=|\b(data_range|nan_policy)\b"
    return ValueError(
        re.sub(pattern, lambda m: keywords.flag(m[1] or m[2]) + (" " if m[1] else ""), text)
    )


def _run_job(
    job: jobs.Job,
    before: Picture,
    wanted: list[jobs.Destination],
    arguments: argparse.Namespace,
    process: Callable[[Picture], Result],
    repairs: bool,
) -> None:
    check_holds(job.output.path, before, job.output.format)
    if arguments.flag_dq:
        if not before.hdus or job.output.format.name != formats.FITS.name:
            raise ValueError(
                "--flag-dq needs FITS with a quality plane, in and out; use --save-mask"
            )
        from vecfilt_c._files.formats.fits import quality

        quality.find_planes(before, arguments.flag_dq)
    try:
        result = process(before)
    except (ValueError, TypeError) as error:
        raise in_flags(error, before) from error
    after = replace(before.with_colours(result.colours), history=_history(arguments))
    if arguments.flag_dq and result.replaced:
        after = quality.flag(after, result.replaced, arguments.flag_dq)

    outputs = []
    if job.mask and job.mask in wanted and result.replaced:
        mask = masks.as_picture(result.replaced, before, job.mask.format)
        mask = replace(mask, history=f"mask of {after.history}")
        outputs.append(Output(job.mask.path, mask, job.mask.format))
    if job.comparison and job.comparison in wanted:
        from . import comparison

        sheet = comparison.draw(before, after)
        outputs.append(Output(job.comparison.path, sheet, job.comparison.format))
    if job.output in wanted:  # It comes last, since it may replace the source.
        outputs.append(
            Output(job.output.path, after, job.output.format, arguments.quality, repairs)
        )
    for destination in wanted:
        if destination.in_folder:
            destination.path.parent.mkdir(parents=True, exist_ok=True)
    write_together(
        outputs, overwrite=arguments.overwrite, threads=getattr(arguments, "threads", None)
    )

    for note in (*result.warnings, *sidecars.notes_on(job.source, job.output.path)):
        console.warn(f"{job.source}: {note}")
    lines = [
        line for line in (before.selection and before.selection.report, result.summary) if line
    ]
    for line in [] if arguments.quiet else lines:
        console.say(f"{job.source}: {line}")


def _history(arguments: argparse.Namespace) -> str:
    """The command, and those of its flags that bear on the result."""
    words = []
    for name, value in vars(arguments).items():
        if name in ("command", "name"):
            words.append(value)
        elif name == "hdu":
            words += [f"--hdu {each}" for each in value or ()]
        elif name == "sequence":
            words += ["--sequence"] * value
        elif name not in _NO_BEARING and isinstance(value, str | int | float | tuple):
            text = Path(str(value)).name if name == "mask" else str(value).replace(" ", "")
            words += [keywords.flag(name), text]
    return " ".join(words)


def _is_due(
    destination: jobs.Destination,
    job: jobs.Job,
    arguments: argparse.Namespace,
    taken: set[tuple[int, int]],
) -> bool:
    """Whether the file is to be written. If it is and cannot be, this raises."""
    path = destination.path
    # Names that differ only in case or accents may be one file, which planning cannot know.
    if path.exists() and path.stat().st_ino and _file_id(path) in taken:
        raise ValueError(f"{path} already holds the result of another input; rename one of them")
    is_source = path.exists() and job.source.exists() and path.samefile(job.source)
    if arguments.skip_existing and path.is_file():
        if is_source:
            raise ValueError("--skip-existing cannot tell it from its result; write it elsewhere")
        return False
    check_not_raw(path, None if is_source else destination.format)
    if path.parent.exists() or not destination.in_folder:
        check_replaceable(path, arguments.overwrite)
    return True


def _file_id(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_dev, status.st_ino
