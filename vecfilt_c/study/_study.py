"""The object that `run` returns."""

import os
from dataclasses import dataclass
from pathlib import Path

from ._report import save
from ._results import Results


@dataclass(frozen=True, eq=False, repr=False)
class Study(Results):
    """The result of `run`.

    Where a method takes `model` and `level`, None averages over all that were run. A `criterion`
    is "mae", "mse", "ncd" or "time". For ranks it may be "quality", the mean of the first three.

    Attributes
    ----------
    images, filters
        Their names.
    shapes
        The rows and columns of each image.
    configurations
        The (model, level) pairs.
    scores
        For each criterion, an array by image, configuration and filter. MAE and MSE are in 8-bit
        levels whatever the dtype, and time is in seconds.
    skipped
        The reason why each unusable image was left out, by its name.
    seed, backend, cpu, seconds
        How the study was run, and how long it took.
    """

    def __repr__(self) -> str:
        return (
            f"<Study: images={len(self.images)}, configurations={len(self.configurations)}, "
            f"filters={len(self.filters)}>"
        )

    def save(self, folder: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write report.html, study.json, ranks.csv and scores.csv, and return the page's path.

        The folder is made if it is missing. An earlier report is replaced only with `overwrite`.
        """
        return save(self, Path(folder), overwrite)
