"""FITS, through astropy. A file that is written back changes only in its science images."""

from .reader import read
from .writer import write

__all__ = ["read", "write"]
