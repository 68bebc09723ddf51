"""Where the nodes lie."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arguments import array, real, refusal
from .enums import Side

# A length within this share of a cell of a whole number of cells is that number.
ROUNDING = 1e-6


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


def filling(extent: ArrayLike, h: float, sides: Sequence[Sequence[int]]) -> Grid:
    """The grid whose cells fill a box. To hold whole cells it grows, but only through sides that lead on."""
    h = real("h", h)
    if not 0 < h < np.inf:
        raise refusal(f"h is {h}: it must be positive and finite")
    lower = []
    shape = []
    for axis, ((start, end), kinds) in enumerate(zip(read_extent(extent).tolist(), sides, strict=True)):
        cells = (end - start) / h
        if not cells < 2**53:
            raise refusal(f"along axis {axis} the extent is {cells:.3g} times h, which is too many cells")
        count = max(int(np.ceil(cells - ROUNDING)), 1)
        may_grow = [kind in (Side.OPEN, Side.CONTINUED) for kind in kinds]
        if abs(count - cells) > ROUNDING and not any(may_grow):
            raise refusal(
                f"along axis {axis} the extent is {cells:.7g} times h, and its sides need a whole number of cells: "
                f"h = {(end - start) / count!r} would do"
            )
        downwards = may_grow[0] / max(sum(may_grow), 1)
        lower.append(start + h / 2 - downwards * (count - cells) * h)
        shape.append(count)
    return Grid(tuple(lower), tuple(shape), h)
