"""What the images of a FITS file are for. The standard is silent, so custom decides."""

import math
import re
from collections.abc import Sequence
from typing import Any

from ...refusals import Refusal
from . import hdus

# Words in the name or class of an image that describes another, as the observatories name them.
_AUXILIARY = re.compile(
    r"(ERR\w*|\w+ERR|\w*ERROR|\w*UNC|UNCERT\w*|I?VAR|INVVAR|\w*VARIANCE|COV|STAT|SIG|SIGMA|STD"
    r"|STDD?EV|RMS|NOISE|\w*DQ|QUAL\w*|\w*MASK|MSK|\w*BPM|BADPIX\w*|\w*FLAG|WHT|WGT|WEIGHT"
    r"|WMAP|CON|CTX|CONTEXT|COVERAGE|EXPMAP|NEXP|SAMP|TIME|AREA|WAVE|WAVELENGTH|LAMBDA|LOGLAM"
    r"|PSF\w*|SEG|SEGM|SEGMENTATION|WCSDVARR|D2IMARR)(S|MAP|IMG|IMAGE)?"
)
# Those that `imread` numbers too, but that are no exposures.
_BY_PRODUCT = re.compile(
    r"THUMB\w*|PREVIEW|RES|RESOLUTION|LSF|KERNEL|SKY\w*|BKG\w*|BG|BACKGROUND|\w*MODEL|RESID\w*"
    r"|FLAT\w*|DARK|BIAS|GAIN|CALIB\w*|POINTING|AUX\w*|ICC\w*|WCS\w*|DISP|WDISP|EXPTIME|MATRIX"
)
_SCIENCE_WORDS, _SCIENCE_NAMES = {"SCI", "SCIENCE", "FLUX"}, {"DATA", "IMAGE", "IMG", "IM"}
_QUALITY = re.compile(r"\w*DQ|QUAL\w*|\w*FLAGS?")
_BAD_PIXELS = re.compile(r"\w*MASK|MSK|\w*BPM|BADPIX\w*")
_NAMES = ("EXTNAME", "EXTTYPE", "HDUCLAS2")
# The cards, and the start of the names, that tell a camera's chips and amplifiers apart.
_CHIP_CARDS = (
    "CCDCHIP", "CCDNAME", "CCDNUM", "CCDID", "CHIPID", "CHIPNAME", "AMPNAME", "DETECTOR", "DETSEC",
    "ESO DET CHIP ID",
)  # fmt: skip
_CHIP_NAME = re.compile(r"CCD|CHIP|AMP|DET|SEGMENT", re.IGNORECASE)
_PREVIEW_SHARE = 1 / 15


class Roles:
    """Judges headers in the order of their file, for the numbering of `imread`."""

    def __init__(self) -> None:
        self._has_sci = False

    def is_science(self, header: Any) -> bool:
        words = _words(header)
        if any(map(_AUXILIARY.fullmatch, words)):
            return False
        # Once an image is named SCI, those with other names belong to it.
        self._has_sci |= "SCI" in words
        return "SCI" in words or not self._has_sci


def _words(header: Any) -> list[str]:
    names = " ".join(map(str, hdus.values_of(header, _NAMES).values()))
    return re.findall(r"D2IMARR|[A-Z]+", names.upper())


def _card(header: Any, keyword: str, default: Any = None) -> Any:
    return hdus.values_of(header, (keyword,)).get(keyword, default)


def _name(header: Any) -> str:
    """Empty if it has none but what compression gave it."""
    return str(_card(header, "EXTNAME") or "").strip().upper().removeprefix("COMPRESSED_IMAGE")


def _is_primary(header: Any) -> bool:
    return "SIMPLE" in header or "ZSIMPLE" in header


def label(position: int, header: Any) -> str:
    return f"{position} ({_name(header)})" if _name(header) else str(position)


def find_science(images: dict[int, Any]) -> list[int]:
    """Among these headers, the positions of the main image and of its peers."""
    words = {at: _words(header) for at, header in images.items()}
    images = {
        at: header
        for at, header in images.items()
        if _is_primary(header) or not any(map(_BY_PRODUCT.fullmatch, words[at]))
    } or images
    named = {
        at
        for at, header in images.items()
        if _SCIENCE_WORDS.intersection(words[at])
        or (words[at] and _SCIENCE_NAMES.issuperset(words[at]))
        or _card(header, "HDUCLAS2") == "DATA"
    }
    areas = {at: math.prod(hdus.image_shape(header)[-2:]) for at, header in images.items()}
    primaries = {at for at, header in images.items() if _is_primary(header)}
    # A primary image that is far smaller than another is a preview.
    primaries = {at for at in primaries if _PREVIEW_SHARE * max(areas.values()) < areas[at]}
    main = max(sorted(named or primaries or images), key=areas.__getitem__)
    return [
        at
        for at, header in images.items()
        if at in (main, *primaries)
        or at in named
        or _is_chip(header, images[main])
        or (not named and _is_peer(header, images[main]))
    ]


def _is_chip(header: Any, main: Any) -> bool:
    own, mains = (hdus.values_of(each, _CHIP_CARDS) for each in (header, main))
    return bool(_CHIP_NAME.match(_name(header))) or any(own[key] != mains.get(key) for key in own)


def _is_peer(header: Any, main: Any) -> bool:
    """Whether an image of no known name is a further exposure, chip or band."""
    (shape, *kind), (main_shape, *main_kind) = (
        (hdus.image_shape(h), h.get("ZBITPIX", h["BITPIX"]), _card(h, "BUNIT"))
        for h in (header, main)
    )
    if _name(header) and _words(header) != _words(main):
        # Beside a primary image, one with a name of its own describes it.
        return not _is_primary(main) and (shape, kind) == (main_shape, main_kind)
    if kind != main_kind or len(shape) != len(main_shape):
        return False
    is_spectral_window = len(shape) > 2 and shape[:-1] == main_shape[:-1]
    sides = zip(shape[-2:], main_shape[-2:], strict=True)
    return is_spectral_window or all(max(pair) < 2 * min(pair) for pair in sides)


def find_named(names: Sequence[str], images: dict[int, Any]) -> list[int]:
    """The positions that --hdu names: by number, by name, or by name and version."""
    spellings = {}
    for at, header in images.items():
        name = _name(header) or ("PRIMARY" if _is_primary(header) else str(at))
        spellings[at] = (str(at), name, f"{name},{_card(header, 'EXTVER', 1)}")
    chosen: set[int] = set()
    for name in names:
        found = [at for at in images if name.upper().replace(", ", ",") in spellings[at]]
        if not found:
            listing = ", ".join(label(*each) for each in images.items())
            raise Refusal(f"it has no image in HDU {name}; --hdu can be {listing}")
        chosen.update(found)
    if len({len(hdus.image_shape(images[at])) > 1 for at in chosen}) > 1:
        raise Refusal("--hdu names both a spectrum and an image; do each in a run of its own")
    return sorted(chosen)


def find_quality(position: int, science: Any, others: dict[int, Any]) -> int | None:
    """The position of the image of whole numbers that holds this one's quality."""
    own = set(_words(science)) - _SCIENCE_WORDS - _SCIENCE_NAMES - {"PRIMARY", "COMPRESSED"}
    ranks = {}
    for at, header in others.items():
        words = _words(header)
        is_named = _name(header) == str(_card(science, "QUALDATA")).upper()
        is_quality = any(map(_QUALITY.fullmatch, words))
        # What is left of the name tells whose it is, as in B_MASK and CHIP2.DQ.
        rest = {w for w in words if not _AUXILIARY.fullmatch(w)} - _SCIENCE_WORDS
        numbers, own_numbers = (re.findall(r"\d+", _name(each)) for each in (header, science))
        is_another = (own and rest and own != rest) or (
            numbers and own_numbers not in ([], numbers)
        )
        if (
            (is_named or is_quality or any(map(_BAD_PIXELS.fullmatch, words)))
            and (is_named or not is_another)
            and hdus.image_shape(header) == hdus.image_shape(science)
            and header.get("ZBITPIX", header["BITPIX"]) > 0
            and _card(header, "EXTVER", 1) == _card(science, "EXTVER", 1)
        ):
            ranks[at] = (is_named, is_quality, at > position, -abs(at - position))
    return max(ranks, key=ranks.__getitem__, default=None)


def may_be_one_sensor(headers: Sequence[Any]) -> bool:
    """Whether images are alike, and nothing says that they come from different chips."""
    return len(set(map(_sensor, headers))) == 1


def _sensor(header: Any) -> tuple[Any, ...]:
    name = str(hdus.values_of(header, ("EXTNAME",)).get("EXTNAME"))
    cards = map(str, hdus.values_of(header, _CHIP_CARDS).values())
    return hdus.image_shape(header)[-2:], name if _CHIP_NAME.match(name) else "", *cards
