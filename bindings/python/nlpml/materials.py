"""What the body is made of: its medium, stiffness, fixed nodes, bond factor and cracks."""

from __future__ import annotations

from collections.abc import Callable, Container, Mapping, Sequence
from ctypes import c_int64, c_void_p
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arguments import array, evaluate, flag, parts, real, refusal, require_function
from .base import Base, Field, OnGrid, Reals
from .constants import FLAG_THREAD_SAFE
from .handle import view
from .painting import MOST_OF_A_CELL, Painted, Painting, mean_stiffness, paint
from .shapes import Shape


def _holds_shape(given: object) -> bool:
    """By its first item, since a list may be a large array."""
    return _holds_shape(given[0]) if isinstance(given, list | tuple) and given else isinstance(given, Shape)


def _require_no_shape(name: str, given: object) -> None:
    if _holds_shape(given):
        raise refusal(f"shapes in {name} need their values, as in {{nlpml.Disk([0, 0], 1): 2.0}}")


class Materials(Base):
    # Present while the quantity is the one that shapes gave.
    _painted_medium: Painted | None = None
    _painted_stiffness: Painted | None = None

    def _paint(self, shapes: Sequence[Shape], whole_cells: Container[Shape] = ()) -> Painting:
        return paint(shapes, self._known_grid(), self._sides, whole_cells)

    def coverage(self, *shapes: Shape) -> Reals:
        """The share of each node's cell that these shapes cover together, as for a source with a sharp edge."""
        return self._paint(shapes).covered()

    def set_medium(self, m: OnGrid | Mapping[Shape, complex] | None) -> None:
        """Sets the m of the equation, which is the density. None makes it 1 again.

        It is a number, an array with a value for each node, a function such as `m(x, y)`, or a dictionary `{shape: m}`.
        Outside the shapes m is 1, and a later shape covers an earlier. Their edges are averaged as by
        `set_medium_mixture`. For a function or shapes, set the grid and the sides first.
        """
        _require_no_shape("the medium", m)
        if isinstance(m, Mapping):
            values = np.array([1, *(complex(*parts("a shape's medium", value)) for value in m.values())])
            painted = Painted(list(m), values, self._paint(list(m)))
            self.set_medium_mixture(painted.parts(), painted.painting.shares)
            self._painted_medium = painted
        else:
            self._set_array("set_medium", "the medium", None if m is None else self._sampled("the medium", m, complex))
            self._painted_medium = None

    def set_medium_mixture(self, m: ArrayLike, shares: ArrayLike | None = None) -> None:
        """Sets a medium whose cells hold several materials, which go on a last axis and are averaged rightly.

        `shares` says how much of each cell a material fills, and is broadcast against `m`. Without it all count
        equally, as for samples within the cells.
        """
        values, weights = self._mixture(m, shares)
        self._handle.call("set_medium_mixture", values, weights, np.prod(values.shape[:-1]), values.shape[-1])
        self._array_shapes["the medium"] = values.shape[:-1]
        self._painted_medium = None

    def _mixture(self, m: ArrayLike, shares: ArrayLike | None) -> tuple[Field, Reals | None]:
        values = array("m", m, complex, "F")
        weights = None if shares is None else array("shares", shares, float, "F")
        if weights is not None:
            try:
                values, weights = map(np.asfortranarray, np.broadcast_arrays(values, weights))
            except ValueError:
                raise refusal(f"m has the shape {values.shape}, and shares {weights.shape}: they must match") from None
        if values.ndim != self.dim + 1:
            raise refusal(
                f"the mixture has the shape {values.shape}: it needs the grid's axes, and one for the materials"
            )
        return values, weights

    def set_stiffness(self, e: OnGrid | Mapping[Shape, float] | None) -> None:
        """Sets the stiffness, where 0 is a void, in any of the forms of `set_medium`. None makes it 1 again."""
        _require_no_shape("the stiffness", e)
        painted = None
        if isinstance(e, Mapping):
            values = np.array([1, *(real("a shape's stiffness", value) for value in e.values())], float)
            if not np.all((values >= 0) & np.isfinite(values)):
                raise refusal(f"the shapes have the stiffnesses {values[1:].tolist()}: each must be finite and >= 0")
            painting = self._paint(list(e), {shape for shape, value in zip(e, values[1:], strict=True) if value == 0})
            painted = Painted(list(e), values, painting)
            e = mean_stiffness(painted.parts(), painting.shares)
        stiffness = None if e is None else self._sampled("the stiffness", e, float)
        self._set_array("set_stiffness", "the stiffness", stiffness)
        self._painted_stiffness = painted
        self._voids = None if stiffness is None or stiffness.all() else stiffness == 0

    def set_fixed(self, fixed: OnGrid | Shape | Sequence[Shape] | None) -> None:
        """Holds the field at 0 where an array or a function is true, or in the cells that shapes half cover or more.

        None clears it.
        """
        if _holds_shape(fixed):
            shapes: list[Any] = list(fixed) if isinstance(fixed, list | tuple) else [fixed]
            fixed = self._paint(shapes, shapes).covered() >= MOST_OF_A_CELL
        flags = None
        if fixed is not None and not (isinstance(fixed, list | tuple) and not fixed):
            values = self._sampled("fixed", fixed, float)
            if np.isnan(values).any():
                raise refusal("fixed holds NaN: each value must be true or false")
            flags = np.asfortranarray(values != 0, np.int32)
        self._set_array("set_fixed", "the array of fixed nodes", flags)

    def set_bond_factor(self, factor: Callable[[Reals, Reals], ArrayLike] | None, *, thread_safe: bool = False) -> None:
        """Multiplies each bond by `factor(x, y)`, which gets the ends of the bonds as rows. None clears it."""
        if factor is not None:
            require_function("the bond factor", factor)
        dim, flags = self.dim, FLAG_THREAD_SAFE * flag("thread_safe", thread_safe)

        def body(count: int, x: int, y: int, b: int) -> bool:
            assert factor is not None
            ends = [view(end, (count, dim), float) for end in (x, y)]
            evaluate("the bond factor", factor, ends, view(b, (count,), float))
            return True

        types = [c_int64] + [c_void_p] * 3
        self._handle.set_callback("set_bond_factor", types, None if factor is None else body, flags)

    def set_cracks(self, vertices: ArrayLike) -> None:
        """Breaks the bonds across `vertices[piece, vertex, axis]`: points in 1D, segments in 2D, triangles in 3D."""
        pieces = self._points("vertices", vertices, self.dim, self.dim)
        self._handle.call("set_cracks", pieces, pieces.size // self.dim**2)
