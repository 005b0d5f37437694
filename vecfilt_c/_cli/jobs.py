"""Which file goes where. All of it is settled before anything is written."""

import argparse
import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from vecfilt_c._files import formats
from vecfilt_c._files.formats import Format
from vecfilt_c._files.formats.identify import format_of
from vecfilt_c._files.load import find_images, is_named_as_image

from . import console


class Destination(NamedTuple):
    path: Path
    format: Format
    # A folder of outputs is made as needed, but not the folder of a file that was named in full.
    in_folder: bool


class Job(NamedTuple):
    source: Path
    output: Destination
    mask: Destination | None
    comparison: Destination | None

    @property
    def destinations(self) -> list[Destination]:
        return [each for each in (self.output, self.mask, self.comparison) if each]


def plan(arguments: argparse.Namespace, bad_folders: list[Exception]) -> list[Job]:
    """The error of each folder that gives no images is added to `bad_folders`."""
    flags = {
        "-o": arguments.output,
        "--save-mask": arguments.save_mask,
        "--compare": arguments.compare,
    }
    outputs = {_identity(Path(text)) for text in flags.values() if text}
    sources: dict[str, tuple[Path, Path]] = {}
    for source, name in find_sources(arguments.inputs, arguments.recursive, outputs, bad_folders):
        sources.setdefault(os.path.abspath(source), (source, name))
    if not sources:
        return []
    several = len(sources) > 1 or any(map(os.path.isdir, arguments.inputs))
    folders = {
        flag for flag, text in flags.items() if text is not None and _is_folder(flag, text, several)
    }

    def side_file(flag: str, name: Path, extension: str) -> Destination | None:
        if flags[flag] is None:
            return None
        path = Path(flags[flag], f"{name}{extension}") if flag in folders else Path(flags[flag])
        return Destination(path, formats.from_extension(path), flag in folders)

    jobs = [
        Job(
            source,
            _output(source, name, arguments, "-o" in folders),
            # Only TIFF holds the mask of every kind of image.
            side_file("--save-mask", name, ".mask.tif"),
            side_file("--compare", name, ".compare.png"),
        )
        for source, name in sources.values()
    ]
    _check_distinct(jobs, getattr(arguments, "mask", None))
    if arguments.quality is not None and not any(job.output.format.has_quality for job in jobs):
        raise ValueError("--quality is for JPEG and WebP, and no output is either; leave it out")
    return jobs


def find_sources(
    inputs: list[str], recursive: bool, outputs: set[str], bad_folders: list[Exception]
) -> Iterator[tuple[Path, Path]]:
    """Yield each file, and the name that it would have in an output folder."""
    for path in map(Path, inputs):
        if not os.path.isdir(path):
            yield path, Path(path.name)
            continue
        known = len(bad_folders)
        found = _walk(path, recursive, outputs, bad_folders)
        if not found and len(bad_folders) == known:
            problem = f"{path}: this folder has no images; vecfilt reads {formats.NAMES}"
            bad_folders.append(ValueError(problem))
        yield from ((file, file.relative_to(path)) for file in found)


def _walk(
    folder: Path, recursive: bool, outputs: set[str], bad_folders: list[Exception]
) -> list[Path]:
    try:
        found = find_images(folder)
        inner = [
            path
            for path in sorted(folder.iterdir())
            if os.path.isdir(path) and path.name[0] != "." and _identity(path) not in outputs
        ]
    except OSError as error:
        bad_folders.append(OSError(error.errno, error.strerror, str(folder)))
        return []
    if inner and not recursive:
        console.warn(f"{folder}: the folders in it are passed over; --recursive includes them")
        return found
    for path in inner:
        known = len(bad_folders)
        if path.is_symlink():
            console.warn(f"{path}: a link to a folder is not followed; name it as an input")
        elif within := _walk(path, recursive, outputs, bad_folders):
            found += within
        elif len(bad_folders) == known:
            console.warn(f"{path}: this folder has no images")
    return found


def _is_folder(flag: str, text: str, several: bool) -> bool:
    path = Path(text)
    if not text:
        raise ValueError(f"{flag} is empty; give the name of a file or a folder")
    if path.is_dir():
        return True
    named_as_folder = text.endswith(("/", os.sep))
    if not several and not named_as_folder:
        return False
    if path.exists() or (path.suffix.lower() in formats.EXTENSIONS and not named_as_folder):
        raise ValueError(f"{flag} {text} names a file, but a folder is needed, such as results/")
    return True


def _output(
    source: Path, name: Path, arguments: argparse.Namespace, in_folder: bool
) -> Destination:
    wanted = arguments.format and formats.from_extension(Path(f"image.{arguments.format}"))
    if not in_folder:
        path = Path(arguments.output)
        try:
            named = formats.from_extension(path)
        except ValueError as error:
            raise ValueError(f"{error}, or with / for a folder") from None
        if wanted and wanted is not named:
            raise ValueError(f"--format {arguments.format} contradicts the name {path}; drop one")
        return Destination(path, named, False)
    format, extension = wanted, arguments.format
    if extension in ("gz", "bz2"):
        extension = f"fits.{extension}"
    if not format:
        if own := _own_format(source):
            return Destination(Path(arguments.output, name), own, True)
        # Only TIFF holds all that the formats which we do not write may have.
        format, extension = formats.TIFF, "tif"
        if source.with_suffix(".tif") != source and os.path.exists(source.with_suffix(".tif")):
            name = name.with_name(f"{name.name}.tif")  # A developed copy has the shorter name.
    has_extension = is_named_as_image(name) or name.suffix.lower() in formats.EXTENSIONS
    stem = formats.split_extension(name.name)[0] if has_extension else name.name
    return Destination(Path(arguments.output, name.parent, f"{stem}.{extension}"), format, True)


def _own_format(source: Path) -> Format | None:
    """A file that keeps its name keeps its format, even if the name is misleading."""
    named = formats.EXTENSIONS.get(source.suffix.lower())
    if named is formats.DNG:
        return None
    try:
        # A pipe can be read only once, and an unreadable file is reported in its turn.
        if not source.is_file():
            return named or formats.PNG
        found = format_of(source)
    except OSError:
        return named
    if found is formats.FITS and named is formats.FITS_TILED:
        return named
    return None if found in formats.READ_ONLY else found or named


def _identity(path: Path) -> str:
    return os.path.normcase(os.path.realpath(path))


def _check_distinct(jobs: list[Job], known_defects: str | None) -> None:
    inputs = {_identity(job.source) for job in jobs}
    inputs |= {_identity(Path(known_defects))} if known_defects else set()
    writers: dict[str, Job] = {}
    for job in jobs:
        for destination in job.destinations:
            path, identity = destination.path, _identity(destination.path)
            if writers.get(identity) is job:
                raise ValueError(f"{path} is named for two results; give each a name of its own")
            if identity in writers:
                raise ValueError(
                    f"{writers[identity].source} and {job.source} would both be written to "
                    f"{path}; rename one, or run them into separate folders"
                )
            in_place = destination is job.output and identity == _identity(job.source)
            if identity in inputs and not in_place:
                raise ValueError(f"{path} is an input, and would be replaced; choose another name")
            writers[identity] = job
