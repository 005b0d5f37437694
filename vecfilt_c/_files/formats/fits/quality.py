"""Marking repairs in the quality planes of a FITS file."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...picture import Picture
from ...refusals import Refusal
from . import hdus, reader, roles, writer
from .hdus import Copied, Science


def find_planes(picture: Picture, bits: int) -> dict[int, int]:
    """For the position of each science image, that of a quality plane with room for `bits`."""
    others = {
        at: hdus.parse(hdu.text) for at, hdu in enumerate(picture.hdus) if isinstance(hdu, Copied)
    }
    planes: dict[int, int] = {}
    for at, hdu in enumerate(picture.hdus):
        if not isinstance(hdu, Science):
            continue
        found = roles.find_quality(at, hdu.header, others)
        if found is None or found in planes.values():
            raise Refusal(
                f"HDU {roles.label(at, hdu.header)} has no quality plane, such as a DQ image of "
                "integers in its shape; leave out --flag-dq, or use --save-mask"
            )
        plane = others[found]
        width = plane.get("ZBITPIX", plane["BITPIX"])
        if bits >> width:
            raise Refusal(
                f"--flag-dq {bits} does not fit the {width} bits of HDU {roles.label(found, plane)}"
                f"; use at most {2**width - 1}"
            )
        planes[at] = found
    return planes


def flag(picture: Picture, replaced: list[NDArray[Any]], bits: int) -> Picture:
    """Set `bits` wherever a value was replaced. A plane without a repair stays as it was."""
    layout, masks = list(picture.hdus), iter(replaced)
    for at, found in find_planes(picture, bits).items():
        science = layout[at]
        hits = np.stack([next(masks) for _ in range(science.frame_count)])
        hits = hits.reshape(*science.stack_shape, *hits.shape[1:])
        if science.channel_axis is not None:
            hits = np.moveaxis(hits, -1, science.channel_axis)
        if not hits.any():
            continue
        plane, frames = reader.read_copied(layout[found])
        if frames[0].colour.dtype.kind == "f":
            raise Refusal(f"HDU {found} is scaled, so it has no bits; leave out --flag-dq")
        for frame, own in zip(frames, hits.reshape(len(frames), *frames[0].size), strict=True):
            frame.colour.view(f"u{frame.colour.itemsize}")[own] |= bits
        text, *data = writer.encode(plane, frames, picture.history, one_axis=picture.one_axis)
        layout[found] = layout[found]._replace(text=text, data=b"".join(data))
    return replace(picture, hdus=layout)
