"""Putting a survey into words: the diagnosis and the doubts."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from vecfilt_c._arrays.mosaic import name_of
from vecfilt_c._denoise.survey import Survey
from vecfilt_c._native import denoise as native

_REMEDY = (
    "check what changed (return_mask=True, or --save-mask), and lower sensitivity, or map the "
    "defects from several frames (find_defects, or vecfilt defects) and pass that as the mask"
)
_REMEDIES = {
    native.ALONE: "pass frames that show the same scene, moved by under 30% of the frame and "
    "without dense impulses",
    native.SHARP_SCENE: _REMEDY,
    native.MUCH_TAKEN: _REMEDY,
}


class DenoiseWarning(UserWarning):
    """`denoise` may have harmed the scene, or has left known defects as they were."""


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """What `diagnose` finds in one image. Printing it gives a few readable lines."""

    probability: NDArray[np.float32] = field(repr=False)
    """In the image's shape: the chance that each value is damaged. It is 0 for a missing one, and
    for the other `polarity`."""
    noise: tuple[float, ...]
    """The typical sigma of each channel, with fine texture and dense impulses, in its units."""
    cfa: NDArray[np.uint8] | None
    """The mosaic's colour indices, as `cfa=` takes them, or None."""
    doubts: tuple[str, ...]
    """What `denoise` would warn of."""
    _summary: str = field(default="", repr=False)

    def __str__(self) -> str:
        likely, sure = (np.count_nonzero(self.probability >= least) for least in (0.5, 0.9))
        count = (
            f"{likely:,} of {self.probability.size:,} values are likely damaged, {sure:,} surely"
        )
        return "\n".join([count, self._summary, *(f"doubt: {doubt}" for doubt in self.doubts)])


def make_diagnosis(
    survey: Survey, probability: NDArray[np.float32], sensitivity: float
) -> Diagnosis:
    cfa = survey.mosaic if survey.mosaic.size > 1 else None
    summary = "\n".join([describe([survey]), *_advise(probability, sensitivity)])
    return Diagnosis(probability, survey.noise, cfa, find_doubts([survey]), summary)


def _advise(probability: NDArray[np.float32], sensitivity: float) -> list[str]:
    """Soft damage looks like a star, so it may take a user who knows that there are none."""
    steps = [step for step in (2, 4) if step > sensitivity]
    limits = [1 / (1 + each * each / native.SURE_ODDS) for each in (sensitivity, *steps)]
    now, *more = (np.count_nonzero(probability > limit) for limit in limits)
    gains = [
        f"{count - now:,} more at {step}"
        for step, count in zip(steps, more, strict=True)
        if count > now
    ]
    risk = "some of which may be the scene's own"
    return [f"a higher sensitivity would find {' and '.join(gains)}, {risk}"] if gains else []


def describe(surveys: Sequence[Survey]) -> str:
    """One line for an image, or for the frames of a file."""
    sigmas = [sigma for survey in surveys for sigma in survey.noise]
    figures = dict.fromkeys(f"{float(f'{sigma:.2g}'):g}" for sigma in (min(sigmas), max(sigmas)))
    parts = [name_of(each.mosaic) for each in surveys if each.mosaic.size > 1]
    parts.append(f"noise {' to '.join(figures)}")
    if any(each.jpeg_step for each in surveys):
        parts.append("specks that were saved as JPEG")
    elif rate := max(each.impulse_rate for each in surveys):
        parts.append(f"{'up to ' * (len(surveys) > 1)}{100 * min(rate, 0.99):.2g}% impulses")
    return ", ".join(dict.fromkeys(parts))


def find_doubts(surveys: Sequence[Survey], unfilled: int = 0) -> tuple[str, ...]:
    """Each doubt once, with the images that it concerns if there are several."""
    concerned: dict[str, list[int]] = {}
    for index, survey in enumerate(surveys):
        bits = native.doubts_about(survey.native, survey.bearing)
        for bit, remedy in _REMEDIES.items():
            if bits & bit:
                concerned.setdefault(f"{native.doubt_text(bit)}; {remedy}", []).append(index)
    doubts = []
    for doubt, indices in concerned.items():
        where = f"in {len(indices)} of {len(surveys)} images, first at index {indices[0]}, "
        doubts.append(f"{where * (len(surveys) > 1)}{doubt}")
    if unfilled:
        doubts.append(
            f"{unfilled:,} {native.doubt_text(native.UNFILLED)}; "
            "mask a narrower area, or fill it with a tool for inpainting"
        )
    return tuple(doubts)


def warn(doubts: Sequence[str]) -> None:
    if doubts:
        warnings.warn("; also, ".join(doubts), DenoiseWarning, stacklevel=3)
