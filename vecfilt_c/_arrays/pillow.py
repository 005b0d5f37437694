"""Taking the colour out of a Pillow image, and putting a result back in its place."""

import numpy as np
from PIL import Image

from vecfilt_c._arrays.inputs import Array

_WITH_ALPHA = ("LA", "La", "PA", "RGBA", "RGBa")
_WITH_EXTRA_BAND = (*_WITH_ALPHA, "RGBX")
_WITH_PALETTE = ("P", "PA")
_PREMULTIPLIED = ("La", "RGBa")
# Pillow exports the a and b of Lab as signed bytes. Flipping their top bit puts them in order.
_LAB_SIGNS = np.array([0, 128, 128], np.uint8)


class PillowImage:
    """A Pillow image as an array of colour, without its alpha."""

    def __init__(
        self,
        image: Image.Image,
        channel_axis: object = "auto",
        out: object = None,
        *,
        keeps_palette: bool = False,
    ):
        if not (keeps_palette and image.mode in _WITH_PALETTE):
            image = _with_direct_colour(image)
        self._image = image
        self._pixels = np.asarray(image.convert("L") if image.mode == "1" else image)
        self.channel_axis = -1 if self._pixels.ndim == 3 else None
        self.colour: Array = self._pixels
        if image.mode in _WITH_EXTRA_BAND:
            self.colour = self._pixels[..., :-1]
        elif image.mode == "LAB":
            self.colour = self._pixels ^ _LAB_SIGNS

        if channel_axis not in ("auto", *((-1, 2) if self.channel_axis else (None,))):
            raise ValueError(
                f"channel_axis={channel_axis!r} does not fit a Pillow image of mode {image.mode}; "
                "leave it out"
            )
        self._out = None if out is None else _check_out(out, image)

    @property
    def alpha(self) -> Array | None:
        if self._image.mode in _WITH_ALPHA:
            return self._pixels[..., -1]
        if self._image.mode == "P" and self._image.has_transparency_data:
            return np.asarray(self._image.convert("RGBA").getchannel("A"))
        return None

    @property
    def palette(self) -> Array | None:
        """The RGB of each index, if `colour` holds indices."""
        if self._image.mode not in _WITH_PALETTE:
            return None
        return np.reshape(self._image.getpalette() or np.arange(256).repeat(3), (-1, 3))

    def with_colour(self, colour: Array, kept: Array | None = None) -> Image.Image:
        """Return an image like this one, with its alpha and metadata, and another colour.

        Premultiplied colour is limited by alpha, but for the pixels that are `kept`.
        """
        mode, size = self._image.mode, self._image.size
        if mode in _WITH_EXTRA_BAND:
            alpha = self._pixels[..., -1:]
            if mode in _PREMULTIPLIED:
                limit = alpha if kept is None else np.where(kept[..., None], colour, alpha)
                colour = np.minimum(colour, limit)
            colour = np.concatenate([colour, alpha], axis=-1)
        elif mode == "LAB":
            colour = colour ^ _LAB_SIGNS
        elif mode == "1":
            colour = np.packbits(colour >= 128, axis=-1)
        result = Image.frombytes(mode, size, colour.tobytes())
        if self._out is None:
            result.info = self._image.info.copy()
        else:
            self._out.paste(result)
            result = self._out
        if mode in _WITH_PALETTE:
            _copy_palette(self._image, result)
        return result

    def drop_alpha(self, flags: Array) -> Array:
        """Cut a flag for each band down to one for each channel of the colour."""
        return flags[..., : np.atleast_3d(self.colour).shape[2]] if flags.ndim == 3 else flags

    def add_alpha(self, flags: Array) -> Array:
        """Extend a flag for each channel of the colour to one for each band."""
        if flags.ndim < 3:
            return flags
        return np.pad(flags, [(0, 0), (0, 0), (0, self._pixels.shape[2] - flags.shape[2])])


def _with_direct_colour(image: Image.Image) -> Image.Image:
    """Expand a palette, whose indices are not colours, and a colour that stands for transparent."""
    if image.mode in _WITH_PALETTE:
        return image.convert("RGBA" if image.has_transparency_data else "RGB")
    if "transparency" in image.info and image.mode in ("1", "L", "RGB"):
        return image.convert("RGBA" if image.mode == "RGB" else "LA")
    return image


def _copy_palette(source: Image.Image, target: Image.Image) -> None:
    mode = source.palette.mode if source.palette else "RGB"
    if colours := source.getpalette(mode):
        target.putpalette(colours, mode)
    if "transparency" in source.info:
        target.info["transparency"] = source.info["transparency"]
    else:
        target.info.pop("transparency", None)


def _check_out(out: object, image: Image.Image) -> Image.Image:
    if not isinstance(out, Image.Image):
        raise TypeError(
            f"out must be a Pillow image when the image is one, got {type(out).__name__}; "
            "pass np.asarray(image) to work with arrays"
        )
    if (out.mode, out.size) != (image.mode, image.size):
        raise ValueError(
            f"out must have the result's mode {image.mode} and size {image.size}, "
            f"got {out.mode} and {out.size}"
        )
    return out
