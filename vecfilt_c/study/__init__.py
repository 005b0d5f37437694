"""Rank filters on clean images of your own, in the way that the paper does.

`run` compares filters, `tune` searches the parameters of one, and `load` opens a saved study.

Examples
--------
>>> import numpy as np
>>> from vecfilt_c import study
>>> ramp = np.indices((32, 32, 3)).sum(axis=0).astype(np.uint8) + 100
>>> result = study.run({"ramp": ramp}, filters=["amf", "pgf"], progress=False)
>>> result.ranks("mae")
{'pgf': 0.0, 'amf': 1.0}
"""

from ._loading import load
from ._published import PAPER_FILTERS, published_ranks
from ._ranking import Agreement
from ._runner import run
from ._study import Study
from ._tuning import tune

__all__ = ["PAPER_FILTERS", "Agreement", "Study", "load", "published_ranks", "run", "tune"]


def __dir__() -> list[str]:
    return __all__
