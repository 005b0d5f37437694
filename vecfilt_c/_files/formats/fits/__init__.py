"""FITS, through astropy. A file that is written back changes only in its science images."""

from .reader import read, stream
from .writer import write

__all__ = ["read", "stream", "write"]
