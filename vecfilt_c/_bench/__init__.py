"""`vecfilt bench`: the filters' times, beside the paper's and those of other libraries."""

from .sample import choose_image
from .text import describe
from .timing import measure

__all__ = ["choose_image", "describe", "measure"]
