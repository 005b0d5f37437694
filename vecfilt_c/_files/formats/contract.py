"""What a format's `read(source)` and `write(target, picture)` are given, and its stream yields."""

from dataclasses import dataclass, field
from typing import BinaryIO, NamedTuple

from ..axes import ChannelAxis
from ..picture import Frame
from ..refusals import Refusal
from . import Format


@dataclass
class Source:
    """An open file, the limit on its size, and the warnings to give once it is read."""

    file: BinaryIO
    name: str
    format: Format
    max_pixels: float | None
    # For an array or a FITS cube, which do not say so themselves.
    channel_axis: ChannelAxis = "auto"
    notes: list[str] = field(default_factory=list)
    # The warnings that wait until it is written anew.
    left_out: list[str] = field(default_factory=list)

    def check_size(self, pixels: int) -> None:
        """Refuse a file for the pixels that it declares, before any is decoded."""
        if pixels <= 0:
            raise Refusal("the image has no pixels; check the program that saved it")
        if self.max_pixels is not None and pixels > self.max_pixels:
            raise Refusal(
                f"it declares {pixels:,} pixels, above the limit of {self.max_pixels:,.0f}; "
                "to read it, raise --max-pixels (max_pixels in Python)"
            )

    def read_exactly(self, count: int) -> bytes:
        data = self.file.read(count)
        if len(data) < count:
            raise EOFError("it ends early")
        return data


class Streamed(NamedTuple):
    """A frame that was decoded without the others of its file."""

    frame: Frame
    frames_in_file: int
    # Which science image of a FITS file it is in, and whether all of those may be of one sensor.
    image: int = 0
    may_be_one_sensor: bool = True


@dataclass
class Target:
    """An open file, how to write it, and the warnings to give once it is written."""

    file: BinaryIO
    # Without its folder.
    name: str
    format: Format
    quality: int | None
    keeps_coding: bool
    notes: list[str]
