"""TIFF, through tifffile. A TIFF that is written back keeps its pages, layout and tags."""

from .reader import read, stream
from .writer import write

__all__ = ["read", "stream", "write"]
