"""Where the nodes lie."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arguments import array, real, refusal
from .enums import Side

# Lengths are taken as known to this share, which is a few roundings in single precision. That may be at most the
# second share of a cell, and is at least the third.
ROUNDING = 4e-7
MOST_SLACK = 0.01
LEAST_SLACK = 1e-6
# A spacing that fits several axes is sought down to this many times less than the given one.
FINEST_ADVICE = 2


class Grid(NamedTuple):
    """Node i of an axis lies at lower + i h, in the middle of its cell."""

    lower: tuple[float, ...]
    shape: tuple[int, ...]
    h: float

    def axes(self) -> tuple[NDArray[np.float64], ...]:
        pairs = zip(self.lower, self.shape, strict=True)
        return tuple(np.add(first, self.h * np.arange(count)) for first, count in pairs)


def read_extent(extent: ArrayLike) -> NDArray[np.float64]:
    """As `bounds[axis, end]`."""
    bounds = np.atleast_2d(array("extent", extent, float))
    if bounds.ndim != 2 or bounds.shape[1] != 2:
        raise refusal(f"extent has the shape {bounds.shape}: it needs a pair (from, to) for each axis")
    if not np.isfinite(bounds).all() or np.any(bounds[:, 0] >= bounds[:, 1]):
        raise refusal(f"extent is {bounds.tolist()}: each pair must be finite and ascending")
    return bounds


def _is_whole(bounds: NDArray[np.float64], h: float) -> NDArray[np.bool_]:
    """For each axis, whether a whole number of cells fills it."""
    cells = np.diff(bounds)[:, 0] / h
    slack = np.clip(ROUNDING * abs(bounds).sum(axis=1) / h, LEAST_SLACK, MOST_SLACK)
    whole: NDArray[np.bool_] = abs(cells - np.maximum(cells.round(), 1)) <= slack
    return whole


def _advice(rigid: NDArray[np.float64], h: float) -> str:
    """For the bounds of the axes that cannot grow."""
    lengths = np.diff(rigid)[:, 0]
    least = int(np.ceil(lengths.min() / h))
    for count in range(least, least + min((FINEST_ADVICE - 1) * least, 10_000) + 1):
        spacing = float(lengths.min() / count)
        if _is_whole(rigid, spacing).all():
            return f"h = {spacing!r} would do"
    fitting = (h * np.maximum((lengths / h).round(), 1)).tolist()
    return f"no h near this one fits the lengths {lengths.tolist()} together, so make those {fitting}"


def filling(extent: ArrayLike, h: float, sides: Sequence[Sequence[int]]) -> Grid:
    """The grid whose cells fill a box. To hold whole cells it grows, but only through sides that lead on."""
    h = real("h", h)
    if not 0 < h < np.inf:
        raise refusal(f"h is {h}: it must be positive and finite")
    bounds = read_extent(extent)
    lengths = np.array([end - start for start, end in bounds.tolist()])
    if not lengths.max() < 2**53 * h:
        raise refusal(f"the extent is {float(lengths.max()) / h:.3g} times h, which is too many cells")
    may_grow = np.isin(sides, (Side.OPEN, Side.CONTINUED))
    is_rigid, is_whole = ~may_grow.any(axis=1), _is_whole(bounds, h)
    for axis in np.flatnonzero(is_rigid & ~is_whole):
        raise refusal(
            f"along axis {axis} the extent is {lengths[axis] / h:.9g} times h, and its sides need a whole number of "
            f"cells: {_advice(bounds[is_rigid], h)}"
        )
    counts = np.maximum(np.where(is_whole, (lengths / h).round(), np.ceil(lengths / h)), 1)
    # An h that was rounded, as to single precision, becomes the one that was meant.
    for axis in np.flatnonzero(is_whole)[:1]:
        if abs(lengths[axis] / counts[axis] - h) > 4 * np.spacing(abs(bounds[axis]).max()) / counts[axis]:
            h = float(lengths[axis] / counts[axis])
    downwards = may_grow[:, 0] / np.maximum(may_grow.sum(axis=1), 1)
    lower = bounds[:, 0] + h / 2 - downwards * (counts - lengths / h) * h
    return Grid(tuple(lower.tolist()), tuple(map(int, counts)), h)
