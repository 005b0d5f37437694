"""The object that `run` and `load` return."""

import os
from dataclasses import dataclass
from pathlib import Path

from ._report import save
from ._results import Results


@dataclass(frozen=True, eq=False, repr=False)
class Study(Results):
    """The result of `run` or `load`.

    Where a method takes `model` and `level`, None averages over all that were run. A `criterion`
    is a key of `scores`. For ranks it may be "quality", the mean of those by MAE, MSE and NCD.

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
        levels whatever the dtype, PSNR is in decibels up to 100, and time is in seconds.
    criteria, maximize
        The criteria that the report shows, and those of them for which higher is better.
    skipped
        The reason why each unusable image was left out, by its name.
    passes, seed, backend, cpu, seconds
        How the study was run, and how long it took.
    """

    def __repr__(self) -> str:
        return (
            f"<Study: images={len(self.images)}, configurations={len(self.configurations)}, "
            f"filters={len(self.filters)}>"
        )

    def save(self, folder: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write the report, and return the path of its page.

        It has report.html, study.json, ranks.csv, scores.csv, each table as .tex and each plot as
        .svg. The folder is made if it is missing. Only `overwrite` replaces an earlier report.

        The tables are summary, means-CRITERION, ranks-CRITERION, images and skipped. The plots
        are speed, and levels-CRITERION-MODEL with up to eight filters. If MAE, MSE and NCD are
        shown, effective.tex, agreement.tex and paper.svg compare the ranks with the paper's.

        In a file's name, your names are cut down to lower-case letters, digits and "_". In LaTeX,
        letters such as ą need the T1 font encoding, and one that has no font shows its code point.
        """
        return save(self, Path(folder), overwrite)
