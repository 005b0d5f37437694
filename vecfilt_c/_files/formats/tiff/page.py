"""How a TIFF page stores its samples, and the way between those and a frame's colours."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC

from ...metadata.tags import Directory
from ...picture import Frame, Model

COLOUR_SAMPLES = {
    PHOTOMETRIC.RGB: 3,
    PHOTOMETRIC.SEPARATED: 4,
    PHOTOMETRIC.CIELAB: 3,
    PHOTOMETRIC.ICCLAB: 3,
}
_MODELS: dict[int, Model] = {
    PHOTOMETRIC.RGB: "rgb",
    PHOTOMETRIC.SEPARATED: "cmyk",
    PHOTOMETRIC.CIELAB: "lab",
    PHOTOMETRIC.ICCLAB: "lab",
}


@dataclass(frozen=True)
class Page:
    photometric: PHOTOMETRIC
    # One for each sample after the colours.
    extra_samples: tuple[int, ...] = ()
    # The positions of alpha and of any other masks.
    unfiltered: tuple[int, ...] = ()
    # Whether the frame's colours were divided by alpha, and must be multiplied again.
    unpremultiplied: bool = False
    tags: Directory = field(default_factory=dict)
    # tifffile puts a second description after the user's own.
    descriptions: tuple[bytes, ...] = ()
    # A table of colours that only says how to show the values.
    colormap: NDArray[Any] | None = None
    # Whether min-is-white, too, only says how to show them, as in ImageJ.
    keeps_values: bool = False
    subfile_type: int = 0
    position: int = 0
    byte_order: str = "<"
    planar: bool = False
    tile: tuple[int, int] | None = None
    compression: int = COMPRESSION.ADOBE_DEFLATE
    # Whether the pixels must follow those of the previous page directly, as ImageJ assumes.
    contiguous: bool = False
    # What concerns the whole file. Only the first page of the first frame has it.
    file: "File | None" = None

    @property
    def is_inverted(self) -> bool:
        return self.photometric == PHOTOMETRIC.MINISWHITE and not self.keeps_values


@dataclass(frozen=True)
class File:
    # Without its folder.
    name: str = ""
    is_big: bool = False
    # A vendor's block that follows TIFF's own header.
    header: bytes = b""
    # Thumbnails and labels that OME counts among its pages. They are copied unfiltered.
    companions: tuple[Frame, ...] = ()


def to_frame(samples: NDArray[Any], page: Page, notes: list[str], **rest: Any) -> Frame:
    colour, alpha = samples, None
    if page.unfiltered:
        colour = np.delete(samples, page.unfiltered, axis=2)
        alpha = samples[..., list(page.unfiltered)]
    colour = _flip_conventions(colour, page, rest.get("full_scale"))
    if rest.get("nodata") is not None and page.is_inverted:
        rest["nodata"] = _flip_conventions(rest["nodata"], page, rest.get("full_scale"))[()]
    if alpha is not None and EXTRASAMPLE.ASSOCALPHA in page.extra_samples:
        straight = _unpremultiply(colour, alpha)
        if np.array_equal(_premultiply(straight, alpha), colour):
            colour, page = straight, replace(page, unpremultiplied=True)
        else:
            notes.append("its colours stay multiplied by alpha, as dividing would change them")
    model = _MODELS.get(page.photometric, "grey")
    if colour.shape[2] != COLOUR_SAMPLES.get(page.photometric, 1):
        model = "bands"
    # The extra samples are the last ones.
    kinds = (page.extra_samples[at - samples.shape[2]] for at in page.unfiltered)
    opacity_at = next((at for at, kind in enumerate(kinds) if kind), None)
    return Frame(colour, alpha, model, layout=(page,), opacity_at=opacity_at, **rest)


def to_samples(frame: Frame, page: Page) -> NDArray[Any]:
    colour, alpha = frame.colour, frame.alpha
    if alpha is None:
        return _flip_conventions(colour, page, frame.full_scale)
    if page.unpremultiplied:
        colour = _premultiply(colour, alpha)
    count = colour.shape[2] + alpha.shape[2]
    samples = np.empty((*frame.size, count), colour.dtype)
    colours = [index for index in range(count) if index not in page.unfiltered]
    samples[..., colours] = _flip_conventions(colour, page, frame.full_scale)
    samples[..., list(page.unfiltered)] = alpha
    return samples


def stored_nodata(frame: Frame, page: Page) -> Any:
    if page.is_inverted:
        return _flip_conventions(frame.nodata, page, frame.full_scale).item()
    return frame.nodata.item()


def _flip_conventions(colour: NDArray[Any], page: Page, full_scale: int | None) -> NDArray[Any]:
    """Make 0 black, and make Lab's signed axes rise steadily. Doing it twice undoes it."""
    if colour.dtype.kind != "u":
        return colour
    white = colour.dtype.type(full_scale or np.iinfo(colour.dtype).max)
    if page.is_inverted:
        return np.asarray(white - np.minimum(colour, white))
    if page.photometric == PHOTOMETRIC.CIELAB:
        colour = colour.copy()
        colour[..., 1:3] ^= white // 2 + 1
    return colour


def _opacity(alpha: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(
        alpha[..., :1] / (1 if alpha.dtype.kind == "f" else np.iinfo(alpha.dtype).max)
    )


def _unpremultiply(colour: NDArray[Any], alpha: NDArray[Any]) -> NDArray[Any]:
    opacity = _opacity(alpha)
    return _rounded(colour / np.where(opacity > 0, opacity, 1), colour.dtype)


def _premultiply(colour: NDArray[Any], alpha: NDArray[Any]) -> NDArray[Any]:
    return _rounded(colour * _opacity(alpha), colour.dtype)


def _rounded(values: NDArray[Any], dtype: np.dtype[Any]) -> NDArray[Any]:
    if dtype.kind != "f":
        values = np.clip(np.rint(values), np.iinfo(dtype).min, np.iinfo(dtype).max)
    return values.astype(dtype)
