"""`--sequence`: the order of the files, and which frames are each other's neighbours."""

import argparse
import math
import os
import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from vecfilt_c._arrays import Input
from vecfilt_c._arrays.layout import Layout
from vecfilt_c._files.picture import Picture
from vecfilt_c._sequences import NEIGHBOURS, Frame, Views, nearest

from . import console
from .jobs import Job

_CHANNELS_LAST = Layout(channel_axis=2, pixel_axes=(0, 1), has_frames=False)
_FILES_THAT_SET_THE_KIND = 3


class _File:
    def __init__(self, picture: Picture) -> None:
        self.picture = picture
        self.kind = tuple((each.colour.shape, each.colour.dtype.name) for each in picture.frames)
        axes = picture.description.axes if picture.description else ()
        has_duration = len(picture.frames) > 1 and picture.frames[-1].duration is not None
        self.has_own_time = has_duration or any("T" in each for each in axes)

    @cached_property
    def frames(self) -> list[Frame]:
        layers = (Input(each.layer, -1, None) for each in self.picture.frames)
        return [Frame(layer.visible, _CHANNELS_LAST) for layer in layers]


class _Sequence:
    """Reads each file once, and before a result can replace it. It holds five at a time."""

    def __init__(self, paths: list[Path], read: Callable[[Path], Picture]) -> None:
        self._paths, self._read = paths, read
        self._held: dict[int, _File] = {}
        self._errors: dict[int, Exception] = {}
        self._apart: set[int] = set()  # Such a file is a sequence of its own.

    def take(self, index: int) -> tuple[_File, list[_File] | None]:
        """Return a file and its neighbours, or None for them if it is a sequence of its own."""
        if index in self._apart or len(self._paths) == 1:
            return _File(self._read(self._paths[index])), None
        own = self._load(index)
        if own and own.has_own_time:
            return own, None
        if not own or not self._fits(index):
            raise self._errors[index]
        half = NEIGHBOURS // 2
        earlier = filter(self._fits, range(index - 1, -1, -1))
        later = filter(self._fits, range(index + 1, len(self._paths)))
        chosen = [*islice(earlier, half), *islice(later, half)]
        for side in (earlier, later):
            chosen += islice(side, NEIGHBOURS - len(chosen))
        # No later frame reaches further back than this one.
        self._held = {at: file for at, file in self._held.items() if at >= min([index, *chosen])}
        return own, [self._held[at] for at in chosen]

    def _load(self, index: int) -> _File | None:
        if index in self._held or index in self._errors or index in self._apart:
            return self._held.get(index)
        try:
            file = _File(self._read(self._paths[index]))
        except console.USER_ERRORS as error:
            self._errors[index] = error.with_traceback(None)
            return None
        if file.has_own_time:
            self._apart.add(index)
        else:
            self._held[index] = file
        return file

    def _is_frame(self, index: int) -> bool:
        self._load(index)
        return index in self._held

    def _fits(self, index: int) -> bool:
        if self._is_frame(index) and (kind := self._held[index].kind) != self._kind:
            del self._held[index]
            self._errors[index] = ValueError(
                f"it has {_describe(kind)}, and the sequence {_describe(self._kind)}; "
                "move it to another folder, or leave out --sequence"
            )
        return index in self._held

    @cached_property
    def _kind(self) -> Any:
        first = islice(filter(self._is_frame, range(len(self._paths))), _FILES_THAT_SET_THE_KIND)
        return Counter(self._held[at].kind for at in first).most_common(1)[0][0]


class Sequences:
    """The inputs of one command. `views` speaks of the picture that `read` gave last."""

    def __init__(
        self, arguments: argparse.Namespace, read: Callable[[Path, argparse.Namespace], Picture]
    ) -> None:
        self._arguments, self._read = arguments, read
        self._places: dict[Path, tuple[list[Path], int]] = {}
        self._paths: list[Path] = []

    def arrange(self, planned: list[Job]) -> list[Job]:
        """Each folder is one sequence, and the files that were named are another."""
        named = {Path(text) for text in self._arguments.inputs}
        groups: dict[Path | None, list[Job]] = {}
        for job in planned:
            groups.setdefault(None if job.source in named else job.source.parent, []).append(job)
        for folder, group in groups.items():
            if folder is not None:
                group.sort(key=lambda job: _natural(job.source.name))
            if self._arguments.skip_existing:
                _check_resumable(group, folder)
            paths = [job.source for job in group]
            self._places |= {path: (paths, index) for index, path in enumerate(paths)}
        return [job for group in groups.values() for job in group]

    def read(self, path: Path) -> Picture:
        paths, index = self._places[path]
        if paths is not self._paths:
            self._paths, self._sequence = paths, _Sequence(paths, self._read_file)
        self._own, self._neighbours = self._sequence.take(index)
        return self._own.picture

    def _read_file(self, path: Path) -> Picture:
        try:
            return self._read(path, self._arguments)
        except ValueError:
            if (
                len(self._paths) > 1
                or self._arguments.channel_axis != "auto"
                or path.suffix != ".npy"
            ):
                raise
            # If one array of three axes is the whole sequence, none of them holds channels.
            grey = self._read(
                path, argparse.Namespace(**vars(self._arguments) | {"channel_axis": None})
            )
            if len(grey.leading_shape) > 1:
                raise
            return grey

    def views(self) -> Iterator[Views]:
        """For each frame. Across files, a chip or a slice goes with the same one of the others."""
        frames = self._own.frames
        if self._neighbours is not None:
            for at, frame in enumerate(frames):
                yield Views(frame, [file.frames[at] for file in self._neighbours])
            return
        others = {
            at: [line[other] for other in nearest(t, len(line))]
            for line in _lines_in(self._own)
            for t, at in enumerate(line)
        }
        with console.progress(frames, quiet=self._arguments.quiet, unit="frame") as queue:
            for at, frame in enumerate(queue):
                yield Views(frame, [frames[other] for other in others.get(at, ())])


def _lines_in(file: _File) -> Iterator[list[int]]:
    """The runs of frames along T, or else along the first axis, within each chip or series."""
    picture, start = file.picture, int(file.picture.has_poster)
    shapes = picture.series or (picture.stack_shape or (len(picture.frames) - start,),)
    if not picture.hdus and len(shapes) == len(picture.frames):
        shapes = ((len(shapes),),)  # Pages that were saved one by one.
    axes = picture.description.axes if picture.description else ()
    for number, shape in enumerate(shapes):
        count = math.prod(shape)
        names = axes[number] if len(axes) == len(shapes) else ""
        axis = _find_time(names, len(shape))
        places = np.moveaxis(np.arange(start, start + count).reshape(shape or 1), axis, -1)
        for line in places.reshape(-1, places.shape[-1]).tolist():
            _check_alike(file, line)
            yield line
        start += count


def _find_time(names: str, rank: int) -> int:
    leading = [name for name in names if name not in "YXS"]
    if len(leading) > rank:
        leading = [name for name in leading if name != "C"]  # They are the frames' channels.
    return leading.index("T") if "T" in leading and len(leading) == rank else 0


def _check_alike(file: _File, line: list[int]) -> None:
    for at in line:
        if file.kind[at] != file.kind[line[0]]:
            raise ValueError(
                f"its frame {at} has {_describe(file.kind[at : at + 1])}, and its frame {line[0]} "
                f"{_describe(file.kind[line[0] : line[0] + 1])}; leave out --sequence"
            )


def _describe(kind: Any) -> str:
    shapes = dict.fromkeys(
        f"{columns}x{rows} pixels of {f'{channels} x ' * (channels > 1)}{dtype}"
        for (rows, columns, channels), dtype in kind
    )
    return f"{len(kind)} frames with " * (len(kind) > 1) + " or ".join(shapes)


def _natural(name: str) -> tuple[list[Any], str]:
    """Sorts frame9 before frame10."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], name


def _check_resumable(group: list[Job], folder: Path | None) -> None:
    """A result that replaces a frame, or joins its folder, would be read as a frame."""
    for job in group:
        for path in (destination.path for destination in job.destinations):
            ours, theirs = (job.source, path) if folder is None else (folder, path.parent)
            if os.path.exists(ours) and os.path.exists(theirs) and os.path.samefile(ours, theirs):
                raise ValueError(
                    f"--skip-existing cannot resume a sequence in place, since {path} would be "
                    "taken for a frame as it was; write the results to another folder"
                )
