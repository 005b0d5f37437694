"""What a format's `read(source)` and `write(target, picture)` are given, and its stream yields."""

from dataclasses import dataclass, field
from typing import BinaryIO, Literal, NamedTuple, TypeAlias

from ..axes import ChannelAxis
from ..picture import Frame, Selection
from ..refusals import Refusal
from . import Format

MAX_PIXELS, _MOST_BANDS = 500_000_000, 10_000
# The limits on frames and on the unpacked size follow that on pixels, down to these.
_MOST_FRAMES, _PIXELS_FOR_A_FRAME = 500_000, 1000
_MOST_BYTES, _BYTES_FOR_A_PIXEL = 1 << 27, 32

# Which images of a FITS file to read: all but errors and quality, as `imread` numbers them, or the
# science images among those, or the ones with these names and numbers.
HduChoice: TypeAlias = Literal["all", "science"] | tuple[str, ...]


@dataclass
class Source:
    """An open file, the limit on its size, and the warnings to give once it is read."""

    file: BinaryIO
    name: str
    format: Format
    max_pixels: float | None
    # For an array or a FITS cube, which do not say so themselves.
    channel_axis: ChannelAxis = "auto"
    hdus: HduChoice = "all"
    # Whether a palette's indices are read as they are, and not as their colours.
    keeps_palettes: bool = False
    notes: list[str] = field(default_factory=list)
    # The warnings that wait until it is written anew.
    left_out: list[str] = field(default_factory=list)

    def check_size(self, pixels: int, *, frames: int = 1, bands: int = 1, size: int = 0) -> None:
        """Refuse a file for what it declares, before any is decoded. `size` is in bytes."""
        if pixels <= 0:
            raise Refusal("the image has no pixels; check the program that saved it")
        if self.max_pixels is None:
            return
        for count, unit, limit in (
            (pixels, "pixels", self.max_pixels),
            (frames, "frames", max(self.max_pixels / _PIXELS_FOR_A_FRAME, _MOST_FRAMES)),
            (size, "bytes unpacked", max(self.max_pixels * _BYTES_FOR_A_PIXEL, _MOST_BYTES)),
        ):
            if count > limit:
                raise Refusal(
                    f"it declares {count:,} {unit}, above the limit of {limit:,.0f}; "
                    "to read it, raise --max-pixels (max_pixels in Python)"
                )
        if bands > _MOST_BANDS:
            raise Refusal(
                f"it declares {bands:,} bands, above the limit of {_MOST_BANDS:,}; split it"
            )

    def lose_palette(self, reason: str) -> None:
        self.left_out.append(f"its palette's indices are not kept, as {reason}")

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
    selection: Selection | None = None


@dataclass
class Target:
    """An open file, how to write it, and the warnings to give once it is written."""

    file: BinaryIO
    # Without its folder.
    name: str
    format: Format
    quality: int | None
    keeps_coding: bool
    threads: int | None
    notes: list[str]
