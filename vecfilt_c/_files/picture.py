"""What a file holds, in a form that is the same for every format."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vecfilt_c._arrays.layers import Layer

from . import missing

Model: TypeAlias = Literal["grey", "rgb", "cmyk", "lab", "bands"]

# As for the filters, a longer last axis is not taken for channels without being told.
MAX_AUTO_CHANNELS = 16


class Resolution(NamedTuple):
    """Pixels per inch, or just the shape of a pixel if not `absolute`."""

    x: Fraction
    y: Fraction
    absolute: bool = True


@dataclass(frozen=True)
class Metadata:
    """Everything but the pixels, as the file has it: before `orientation` is applied."""

    icc: bytes | None = None
    resolution: Resolution | None = None
    exif: bytes | None = None
    xmp: bytes | None = None
    orientation: int = 1
    # What only the source's own format can store, under the name that a warning gives it.
    native: dict[str, Any] = field(default_factory=dict)
    # GeoTIFF's tags among those, which hold for any TIFF of the same rows and columns.
    place: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Frame:
    """One page or frame. Both arrays are (rows, columns, channels); only `colour` is filtered."""

    colour: NDArray[Any]
    alpha: NDArray[Any] | None
    model: Model
    metadata: Metadata = field(default_factory=Metadata)
    # In milliseconds.
    duration: Fraction | None = None
    # The file's value for white, if it was stretched to the dtype's: 1 for a 1-bit image.
    stretched_from: int | None = None
    # The value for white, if that is below the dtype's, as in a 12-bit TIFF.
    full_scale: int | None = None
    # The value that marks a missing one.
    nodata: Any = None
    # The repeating colour codes of a sensor's mosaic; see `metadata.mosaic`.
    mosaic: NDArray[Any] | None = None
    # How the source's format stored this frame, for its writer to do the same.
    layout: Any = None
    # Which channel of `alpha` is opacity. A TIFF may have saved selections there, or only those.
    opacity_at: int | None = 0
    # If `colour` holds indices: the RGB or RGBA of each. Only `Source.keeps_palettes` gives this.
    palette: NDArray[Any] | None = None

    @classmethod
    def from_indices(cls, indices: NDArray[Any], palette: NDArray[Any], **rest: Any) -> "Frame":
        """An index beyond the palette is black."""
        lacking = max(int(indices.max()) + 1 - len(palette), 0)
        black = np.array([0, 0, 0, 255], palette.dtype)[: palette.shape[1]]
        palette = np.vstack([palette, np.tile(black, (lacking, 1))])
        return cls(np.atleast_3d(indices), None, "grey", palette=palette, **rest)

    @classmethod
    def from_samples(
        cls, samples: NDArray[Any], model: Model | None = None, **rest: Any
    ) -> "Frame":
        """Split off alpha. Without a model: grey, grey and alpha, RGB, RGBA, then plain bands."""
        samples = np.atleast_3d(samples)
        count = samples.shape[2]
        model = model or ("grey" if count <= 2 else "rgb" if count <= 4 else "bands")
        colours = {"grey": 1, "rgb": 3, "lab": 3, "cmyk": 4, "bands": count}[model]
        alpha = samples[..., colours:] if count > colours else None
        return cls(samples[..., :colours], alpha, model, **rest)

    @property
    def size(self) -> tuple[int, int]:
        return self.colour.shape[0], self.colour.shape[1]

    @property
    def channels(self) -> int:
        """How many there are, counting alpha."""
        return int(self.colour.shape[2] + (0 if self.alpha is None else self.alpha.shape[2]))

    @property
    def samples(self) -> NDArray[Any]:
        """The colour channels followed by alpha."""
        return self.colour if self.alpha is None else np.concatenate([self.colour, self.alpha], 2)

    @property
    def plain_array(self) -> NDArray[Any]:
        """The samples, without a channel axis for grey."""
        samples = self.samples
        return samples[..., 0] if samples.shape[2] == 1 else samples

    @property
    def is_black_and_white(self) -> bool:
        return (
            self.model == "grey"
            and self.alpha is None
            and self.colour.dtype == np.uint8
            and bool(((self.colour == 0) | (self.colour == 255)).all())
        )

    @property
    def stays_one_bit(self) -> bool:
        return self.stretched_from == 1 and self.is_black_and_white

    @property
    def few_bits(self) -> int | None:
        """The depth below 8 to store it in again. Greys that a filter gave to 1 bit are kept."""
        if not (self.stretched_from and self.layout):
            return 1 if self.stays_one_bit else None
        if self.stretched_from == 1 and ((self.colour > 0) & (self.colour < 255)).any():
            return None
        return self.stretched_from.bit_length()

    @property
    def masked_colour(self) -> NDArray[Any]:
        """The colour as the filters should get it: masked, if any of it is missing."""
        if self.nodata is None or not (found := missing.find(self.colour, self.nodata)).any():
            return self.colour
        return np.ma.MaskedArray(self.colour, found)

    @property
    def layer(self) -> Layer:
        """The colour as a repair should get it, which skips what is hidden under zero alpha."""
        if self.palette is not None:
            alpha = self.palette[self.colour[..., 0], 3] if self.palette.shape[1] > 3 else None
            return Layer(self.masked_colour, alpha, self.palette[:, :3])
        if self.alpha is None or self.opacity_at is None:
            return Layer(self.masked_colour)
        return Layer(self.masked_colour, self.alpha[..., self.opacity_at])

    def without_palette(self) -> "Frame":
        if self.palette is None:
            return self
        shown = Frame.from_samples(self.palette[self.colour[..., 0]])
        has_marker = self.nodata is not None and self.nodata < len(self.palette)
        nodata = self.palette[self.nodata, :3] if has_marker else None
        return replace(
            self, colour=shown.colour, alpha=shown.alpha, model="rgb", nodata=nodata, palette=None
        )

    def with_colour(self, colour: NDArray[Any]) -> "Frame":
        """Missing values stay so unless a masked result filled them. Overshoot is clipped."""
        unfilled = np.ma.getmask(colour) if np.ma.isMaskedArray(colour) else True
        colour = np.ma.getdata(colour)
        if self.full_scale:
            colour = colour.clip(max=self.full_scale)
        if self.nodata is not None:
            still_missing = missing.find(self.colour, self.nodata) & unfilled
            colour = missing.mark(colour, still_missing, self.nodata)
        return replace(self, colour=colour)

    def as_rgb(self) -> "Frame":
        if self.model != "grey":
            return self
        return replace(self, colour=self.colour.repeat(3, axis=2), model="rgb")


class Description(NamedTuple):
    """How a TIFF names its axes, in tifffile's words: "imagej", and "TZCYX" for each stack."""

    kind: str
    axes: tuple[str, ...]


class Selection(NamedTuple):
    """Which images of a FITS file were read, where it has others too."""

    report: str
    # For each image that `imread` numbers: how many frames it has, and whether it was read.
    images: tuple[tuple[int, bool], ...]


def unstretch(values: Any, bits: int) -> Any:
    """From 0 to 255 back to the nearest values of so many bits."""
    return ((np.uint16(2**bits - 1) * np.asanyarray(values, np.uint16) + 127) // 255).astype(
        np.uint8
    )


def nearest_levels(values: Any, bits: int) -> Any:
    """The nearest values that so many bits give when they are stretched."""
    return (unstretch(values, bits).astype(np.uint16) * 255 // (2**bits - 1)).astype(np.uint8)


@dataclass(frozen=True)
class Picture:
    """The frames of one file."""

    frames: list[Frame]
    # The name of the format that it was read from.
    format: str | None = None
    # How many times an animation plays; 0 is for ever.
    plays: int = 0
    # Whether the first frame is a still for viewers that cannot animate.
    has_poster: bool = False
    # The axes that the frames run over, such as (times, slices), where the file gives them.
    stack_shape: tuple[int, ...] | None = None
    # The shape of each separate stack, such as a microscope's stage positions.
    series: tuple[tuple[int, ...], ...] = ()
    description: Description | None = None
    # Whether a TIFF stores its bands one after another.
    is_planar: bool = False
    # Whether each frame is one row that stands for a spectrum.
    one_axis: bool = False
    # The headers, tables and other extensions of the FITS file that it came from.
    hdus: Any = None
    selection: Selection | None = None
    # What was done to it, for a format that keeps a history.
    history: str = "imwrite"
    # The bytes of the JPEG or DNG that it came from, as much of which is kept as can be.
    original: bytes | None = None
    # Warnings for whoever writes it anew, about what its file had and it lacks.
    left_out: tuple[str, ...] = ()

    @property
    def is_uniform(self) -> bool:
        """Whether all frames have the same size, channels and depth."""
        kinds = {
            (frame.colour.shape, frame.colour.dtype, frame.model, frame.channels)
            for frame in self.frames
        }
        return len(kinds) == 1

    @property
    def leading_shape(self) -> tuple[int, ...]:
        return self.stack_shape or (len(self.frames),) * (len(self.frames) > 1)

    def stack(self, arrays: list[NDArray[Any]]) -> NDArray[Any]:
        """Join one array for each frame along the picture's leading axes."""
        join: Any = np.ma.stack if any(map(np.ma.isMaskedArray, arrays)) else np.stack
        joined: NDArray[Any] = arrays[0] if len(arrays) == 1 else join(arrays)
        return joined.reshape(*self.leading_shape, *arrays[0].shape)

    def separate_stacks(self) -> list["Picture"]:
        """The parts within which frames are neighbours. Series of single frames make one."""
        if len(self.series) in (0, 1, len(self.frames)):
            return [self]
        frames = iter(self.frames)
        return [
            Picture([next(frames) for _ in range(math.prod(shape))], stack_shape=shape)
            for shape in self.series
        ]

    def with_colours(self, colours: list[NDArray[Any]]) -> "Picture":
        pairs = zip(self.frames, colours, strict=True)
        return replace(self, frames=[frame.with_colour(colour) for frame, colour in pairs])
