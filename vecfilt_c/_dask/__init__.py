"""Dask graphs for work on overlapping regions of an array. Importing this imports Dask.

Only the graph format and the collection protocol are used. Dask's two array implementations, with
and without query planning, share those, but not `overlap`, `to_delayed` or the constructor.
"""

from vecfilt_c._dask.chunks import Chunks
from vecfilt_c._dask.graph import Graph, as_lazy, empty_chunk
from vecfilt_c._dask.second_pass import SUMMARY

__all__ = ["SUMMARY", "Chunks", "Graph", "as_lazy", "empty_chunk"]
