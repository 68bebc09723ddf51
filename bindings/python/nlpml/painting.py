"""Shapes on a grid: which of them lie in each cell, and how much of it they fill. A later shape covers an earlier."""

from collections.abc import Container, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arguments import refusal
from .base import Reals
from .enums import Side
from .grid import Grid
from .shapes import Box, Shape

Indices = NDArray[np.intp]
Sides = Sequence[Sequence[Side]]

# A share this close to 0 or 1 is rounded, so that a shape that ends between two cells cuts neither.
ROUNDING = 1e-9
# A void or a fixed obstacle takes the cells of which it covers this much. Rounding must not decide a tie.
MOST_OF_A_CELL = 0.5 - ROUNDING
# Each turn round a periodic axis costs as much as another shape.
MOST_PERIODS = 16
# A cell that several shapes cut is split into this many pieces along each axis, for each dimension.
PIECES = {1: 256, 2: 16, 3: 4}
# So many of those cells are worked on at once, which bounds the memory.
CELLS_A_BATCH = 4096


class Painting(NamedTuple):
    """Both have the grid's axes and one for a cell's parts. An owner counts the shapes from 1, and 0 is none."""

    owners: Indices
    shares: Reals

    def covered(self) -> Reals:
        """The share of each cell that lies in any shape."""
        total: Reals = np.sum(self.shares * (self.owners > 0), axis=-1)
        return total


class Painted(NamedTuple):
    """A quantity that was given by shapes. Its `values` are by owner."""

    shapes: list[Shape]
    values: NDArray[Any]
    painting: Painting

    def parts(self) -> NDArray[Any]:
        return self.values[self.painting.owners]

    def sums(self, by_parts: NDArray[Any]) -> dict[Shape, Any]:
        """For each shape, the sum over its parts of all cells."""
        sums = np.zeros(self.values.size, by_parts.dtype)
        np.add.at(sums, self.painting.owners, by_parts)
        return dict(zip(self.shapes, sums[1:].tolist(), strict=True))


class _Stroke(NamedTuple):
    """A shape, moved by some periods, with the cells that it touches."""

    owner: int
    shape: Shape
    shift: Reals
    cells: Indices
    shares: Reals

    def only(self, is_kept: NDArray[np.bool_]) -> "_Stroke":
        return self._replace(cells=self.cells[is_kept], shares=self.shares[is_kept])


def _centres(grid: Grid, cells: Indices) -> Reals:
    centres: Reals = np.add(grid.lower, grid.h * np.stack(np.unravel_index(cells, grid.shape), axis=-1))
    return centres


def _edges(grid: Grid, axis: int) -> tuple[float, float]:
    start = grid.lower[axis] - grid.h / 2
    return start, start + grid.shape[axis] * grid.h


def _continued(corners: Reals, grid: Grid, sides: Sides) -> Reals:
    """The last cell before a continued side goes on for ever, so a shape that comes into it and ends there fills it."""
    moved = corners.copy()
    for axis, kinds in enumerate(sides):
        for edge, inwards, kind in zip(_edges(grid, axis), (1, -1), kinds, strict=True):
            depths = inwards * (corners[:, axis] - edge) / grid.h
            if kind == Side.CONTINUED and depths.max() > 1:
                moved[(depths > 0) & (depths < 1 - ROUNDING), axis] = edge
    return moved


def _shifts(shape: Shape, grid: Grid, sides: Sides) -> Iterator[Reals]:
    """A shape that crosses a periodic side comes in through the opposite one. An infinite end just reaches the side."""
    choices = []
    for axis, kinds in enumerate(sides):
        start, end = _edges(grid, axis)
        lower = shape.lower[axis]
        upper = shape.upper[axis]
        is_all_round = isinstance(shape, Box) and lower <= start and upper >= end
        if Side.PERIODIC not in kinds or is_all_round:
            choices.append([0.0])
            continue
        below = np.ceil((start - lower) / (end - start)) if -np.inf < lower < start < upper else 0
        above = np.ceil((upper - end) / (end - start)) if lower < end < upper < np.inf else 0
        if below + above > MOST_PERIODS:
            raise refusal(f"{shape!r} winds round the periodic axis {axis} over {MOST_PERIODS} times: cut it shorter")
        choices.append([turns * (end - start) for turns in range(-int(above), int(below) + 1)])
    return map(np.array, product(*choices))


def _stroke(owner: int, shape: Shape, shift: Reals, grid: Grid) -> _Stroke:
    first, last = (np.floor((corner + shift - grid.lower) / grid.h + 0.5) for corner in (shape.lower, shape.upper))
    starts, ends = (np.clip(places, 0, grid.shape).astype(np.intp) for places in (first, last + 1))
    window = np.meshgrid(*map(np.arange, starts, ends), indexing="ij", sparse=True)
    cells = np.ravel(np.ravel_multi_index(window, grid.shape))
    shares = shape._shares(_centres(grid, cells) - shift, grid.h)
    return _Stroke(owner, shape, shift, cells, shares).only(shares > ROUNDING)


def _cover(earlier: Reals, new: Reals) -> None:
    """Takes `new[cell, *piece]` away from `earlier[cell, *piece, part]`.

    Shares alone do not say what is covered where two edges run through one piece. So the parts that grow towards the
    same side as the new shape give way first. That is exact for shapes that touch, and for one inside another, unless a
    shape is thinner than a piece.
    """
    slopes = (np.gradient(earlier, axis=axis) * np.gradient(new, axis=axis)[..., None] for axis in range(1, new.ndim))
    order = np.argsort(-sum(slopes), axis=-1, kind="stable")
    ranked = np.take_along_axis(earlier, order, axis=-1)
    kept = np.clip(np.cumsum(ranked, axis=-1) - new[..., None], 0, ranked)
    np.put_along_axis(earlier, order, kept, axis=-1)


def _shared_cells(cells: Indices, parts: int, strokes: list[_Stroke], grid: Grid) -> Reals:
    """The shares in these ascending cells, each of which several strokes cut."""
    dim = len(grid.shape)
    count = PIECES[dim]
    # One more piece lies beyond each face, for the slopes.
    places = (np.arange(-1, count + 1) + 0.5) / count - 0.5
    offsets = grid.h * np.array(list(product(places, repeat=dim)))
    shares = np.zeros((cells.size, *[places.size] * dim, parts))
    shares[..., 0] = 1
    used = np.zeros(cells.size, np.intp)
    for stroke in strokes:
        rows = np.searchsorted(cells, stroke.cells)
        own = shares[rows]
        centres = _centres(grid, stroke.cells)[:, None] + offsets - stroke.shift
        new = stroke.shape._shares(centres.reshape(-1, dim), grid.h / count).reshape(own.shape[:-1])
        _cover(own, new)
        used[rows] += 1
        own[np.arange(rows.size), ..., used[rows]] = new
        shares[rows] = own
    within = shares[(slice(None), *[slice(1, -1)] * dim)]
    means: Reals = within.reshape(cells.size, -1, parts).mean(axis=1)
    return means


def _strokes(owner: int, shape: Shape, grid: Grid, sides: Sides, needs_node: bool) -> list[_Stroke]:
    drawn = shape._with_corners(lambda corners: _continued(corners, grid, sides))
    strokes = [_stroke(owner, drawn, shift, grid) for shift in _shifts(drawn, grid, sides)]
    largest = max(stroke.shares.max(initial=0) for stroke in strokes)
    if largest == 0:
        raise refusal(f"{shape!r} lies outside the grid, or covers next to nothing of it")
    if needs_node and largest < MOST_OF_A_CELL:
        raise refusal(f"{shape!r} covers half of no cell, and would be lost: use a smaller h, or for a slit a crack")
    return strokes


def paint(shapes: Sequence[Shape], grid: Grid, sides: Sides, whole_cells: Container[Shape] = ()) -> Painting:
    """The shapes in `whole_cells` will be rounded to whole cells, and must be left with one."""
    for shape in shapes:
        if not isinstance(shape, Shape):
            raise refusal(f"{shape!r} is no shape: use nlpml.Box, Disk, Ball or Polygon")
        if shape.lower.size != len(grid.shape):
            raise refusal(f"{shape!r} is {shape.lower.size}D, and the grid is {len(grid.shape)}D")
    # The last shape that fills each cell, and its place among the strokes.
    ground = np.zeros(np.prod(grid.shape), np.intp)
    filled_at = np.full(ground.size, -1)
    edges: list[_Stroke] = []
    for owner, shape in enumerate(shapes, 1):
        for stroke in _strokes(owner, shape, grid, sides, shape in whole_cells):
            is_whole = stroke.shares > 1 - ROUNDING
            ground[stroke.cells[is_whole]] = owner
            filled_at[stroke.cells[is_whole]] = len(edges)
            edges.append(stroke.only(~is_whole))
    edges = [edge.only(filled_at[edge.cells] < place) for place, edge in enumerate(edges)]
    return _with_edges(ground, edges, grid)


def _with_edges(ground: Indices, edges: list[_Stroke], grid: Grid) -> Painting:
    cuts = np.zeros(ground.size, np.intp)
    for edge in edges:
        cuts[edge.cells] += 1
    parts = 1 + int(cuts.max())
    owners = np.repeat(ground[:, None], parts, axis=1)
    shares = np.zeros(owners.shape)
    used = np.zeros_like(cuts)
    for edge in edges:
        used[edge.cells] += 1
        owners[edge.cells, used[edge.cells]] = edge.owner
        shares[edge.cells, used[edge.cells]] = edge.shares
    shares[:, 0] = 1 - shares.sum(axis=1)
    shared = np.flatnonzero(cuts > 1)
    crossing = [edge.only(cuts[edge.cells] > 1) for edge in edges]
    for first in range(0, shared.size, CELLS_A_BATCH):
        batch = shared[first : first + CELLS_A_BATCH]
        in_batch = (edge.only((edge.cells >= batch[0]) & (edge.cells <= batch[-1])) for edge in crossing)
        shares[batch] = _shared_cells(batch, parts, [edge for edge in in_batch if edge.cells.size], grid)
    return Painting(owners.reshape(*grid.shape, parts), np.clip(shares, 0, 1).reshape(*grid.shape, parts))


def _weights(e: Reals, shares: Reals) -> tuple[Reals, Reals]:
    """Each part's share of the material in its cell, and the share of the cell that is material."""
    solid = np.where(e > 0, shares, 0)
    total = solid.sum(axis=-1)
    return solid / np.maximum(total, 0.5)[..., None], total


def _power(e: Reals) -> float:
    return 1 - 2 / (e.ndim - 1)


def slopes_of_mean_stiffness(e: Reals, shares: Reals) -> Reals:
    """The derivative of `mean_stiffness` by each part: its weight times (part / mean)^(power − 1)."""
    weights, mean = _weights(e, shares)[0], mean_stiffness(e, shares)[..., None]
    counts = (weights > 0) & (mean > 0)
    ratios = np.divide(e, mean, out=np.ones_like(e), where=counts)
    return np.where(counts, weights * ratios ** (_power(e) - 1), 0.0)


def mean_stiffness(e: Reals, shares: Reals) -> Reals:
    """One stiffness for the parts on the last axis. A cell that is half void or more is a void.

    Across an interface the harmonic mean is right, and along it the plain one. The power 1 − 2/dim lies between them as
    an interface of any direction does.
    """
    weights, total = _weights(e, shares)
    # Relative to the largest part, so that a cell with one material keeps its value to the last bit.
    main = np.take_along_axis(e, weights.argmax(axis=-1)[..., None], axis=-1)
    ratios = np.divide(e, main, out=np.ones_like(e), where=weights > 0)
    power = _power(e)
    if power == 0:
        mean = np.exp(np.sum(weights * np.log(ratios), axis=-1))
    else:
        mean = (1 + np.sum(weights * (ratios**power - 1), axis=-1)) ** (1 / power)
    return np.where(1 - total < MOST_OF_A_CELL, main[..., 0] * mean, 0.0)
