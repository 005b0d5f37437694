"""What the images of a FITS file are for. The standard is silent, so custom decides."""

import re
from collections.abc import Sequence
from typing import Any

from . import hdus

# Words in the name or class of an image that describes another, as the observatories name them.
_AUXILIARY = re.compile(
    r"(ERR\w*|\w+ERR|\w*ERROR|\w*UNC|UNCERT\w*|I?VAR|INVVAR|\w*VARIANCE|COV|STAT|SIG|SIGMA|STD"
    r"|STDD?EV|RMS|NOISE|\w*DQ|QUAL\w*|\w*MASK|MSK|\w*BPM|BADPIX\w*|\w*FLAG|WHT|WGT|WEIGHT"
    r"|WMAP|CON|CTX|CONTEXT|COVERAGE|EXPMAP|NEXP|SAMP|TIME|AREA|WAVE|WAVELENGTH|LAMBDA|LOGLAM"
    r"|PSF\w*|SEG|SEGM|SEGMENTATION|WCSDVARR|D2IMARR)(S|MAP|IMG|IMAGE)?"
)
_NAMES = ("EXTNAME", "EXTTYPE", "HDUCLAS2")
# The cards, and the start of the names, that tell a camera's chips and amplifiers apart.
_CHIP_CARDS = (
    "CCDCHIP", "CCDNAME", "CCDNUM", "CCDID", "CHIPID", "CHIPNAME", "AMPNAME", "DETECTOR", "DETSEC",
    "ESO DET CHIP ID",
)  # fmt: skip
_CHIP_NAME = re.compile(r"CCD|CHIP|AMP|DET|SEGMENT", re.IGNORECASE)


class Roles:
    """Judges headers in the order of their file."""

    def __init__(self) -> None:
        self._has_sci = False

    def is_science(self, header: Any) -> bool:
        names = " ".join(map(str, hdus.values_of(header, _NAMES).values()))
        words = re.findall(r"D2IMARR|[A-Z]+", names.upper())
        if any(map(_AUXILIARY.fullmatch, words)):
            return False
        # Once an image is named SCI, those with other names belong to it.
        self._has_sci |= "SCI" in words
        return "SCI" in words or not self._has_sci


def may_be_one_sensor(headers: Sequence[Any]) -> bool:
    """Whether images are alike, and nothing says that they come from different chips."""
    return len(set(map(_sensor, headers))) == 1


def _sensor(header: Any) -> tuple[Any, ...]:
    name = str(hdus.values_of(header, ("EXTNAME",)).get("EXTNAME"))
    cards = map(str, hdus.values_of(header, _CHIP_CARDS).values())
    return hdus.image_shape(header)[-2:], name if _CHIP_NAME.match(name) else "", *cards
