"""`vecfilt bench`: the filters' times, beside the paper's and those of other libraries."""

from .measuring import measure
from .sample import choose_image
from .text import describe

__all__ = ["choose_image", "describe", "measure"]
