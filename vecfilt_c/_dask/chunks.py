"""Finding and joining the pieces of chunks that make up a region."""

import bisect
import itertools
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

Region = tuple[slice, ...]


class Piece(NamedTuple):
    key: Hashable
    """The task that makes the chunk."""
    source: Region
    """The piece within the chunk."""
    target: Region
    """The piece within the region."""
    is_whole: bool


class Chunks(NamedTuple):
    """An array as the tasks that make its chunks."""

    edges: Sequence[Sequence[int]]
    """For each axis, where every chunk starts and where the last one stops."""
    keys: Mapping[tuple[int, ...], Hashable]

    def pieces(self, region: Region) -> list[Piece]:
        """The region may have steps. Beyond an edge of the array, it wraps around."""
        found = []
        for by_axis in itertools.product(*map(_pieces_on_axis, self.edges, region)):
            index, source, target = zip(*by_axis, strict=True)
            lengths = (
                edges[at + 1] - edges[at] for edges, at in zip(self.edges, index, strict=True)
            )
            is_whole = source == tuple(slice(0, length, 1) for length in lengths)
            found.append(Piece(self.keys[index], source, target, is_whole))
        return found


def _pieces_on_axis(edges: Sequence[int], part: slice) -> Iterator[tuple[int, slice, slice]]:
    wanted = range(part.start, part.stop, part.step or 1)
    done = 0
    while done < len(wanted):
        position = wanted[done] % edges[-1]
        index = bisect.bisect_right(edges, position) - 1
        in_chunk = range(position - edges[index], edges[index + 1] - edges[index], wanted.step)
        taken = in_chunk[: len(wanted) - done]
        yield index, slice(taken.start, taken.stop, taken.step), slice(done, done + len(taken))
        done += len(taken)


def cut(region: Region, chunk: Any) -> Any:
    """A small piece is copied, because a view would keep its whole chunk in memory."""
    piece = chunk[region]
    return piece.copy() if 2 * piece.size < chunk.size else piece


def cut_each(regions: list[Region], chunk: Any) -> list[Any]:
    return [cut(region, chunk) for region in regions]


def join_each(plans: list[list[tuple[int, int, Region]]], cuts: list[list[Any]]) -> list[Any]:
    """A plan gives each piece's chunk, its number among that chunk's cuts, and its place."""
    return [
        join([place for *_, place in plan], [cuts[chunk][number] for chunk, number, _ in plan])
        for plan in plans
    ]


def join(places: list[Region], pieces: list[Any]) -> Any:
    if len(pieces) == 1:
        return pieces[0]
    dtypes = {piece.dtype for piece in pieces}
    dtype = dtypes.pop() if len(dtypes) == 1 else np.result_type(*dtypes)
    joined = np.empty([part.stop for part in places[-1]], dtype)
    if masked := [piece for piece in pieces if np.ma.isMaskedArray(piece)]:
        joined = masked[0].__array_wrap__(joined).soften_mask()
    for place, piece in zip(places, pieces, strict=True):
        joined[place] = piece
    return joined
