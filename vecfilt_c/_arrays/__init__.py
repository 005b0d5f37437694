"""Everything between a user's image and the C library."""

from vecfilt_c._arrays.arccos import fast_acos
from vecfilt_c._arrays.definition import Definition
from vecfilt_c._arrays.keywords import backends
from vecfilt_c._arrays.run import run_filter

__all__ = ["Definition", "backends", "fast_acos", "run_filter"]
