"""The empty medium's waves, and the paper's theory in 1D."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .arguments import array
from .base import Base, Field, Reals


class Theory(Base):
    def symbol(self, xi: ArrayLike, branch: int | None = None) -> tuple[Field, Field]:
        """The symbol and its derivative. For a solid they are those of P, unless a `branch` is given."""
        points = array("xi", xi, complex)
        mu, slope = np.empty_like(points), np.empty_like(points)
        call = ("get_symbol",) if branch is None else ("get_branch_symbol", branch)
        self._handle.call(*call, points, mu, slope, points.size)
        return mu, slope

    def roots(self, branch: int | None = None) -> tuple[Field, Field]:
        """The roots of the dispersion relation and their group velocities, with a `branch` as for `symbol`."""
        count = np.zeros(1, np.int64)
        call = ("get_roots",) if branch is None else ("get_branch_roots", branch)
        self._handle.call(*call, None, None, 0, count)
        roots, velocities = np.zeros(count[0], complex), np.zeros(count[0], complex)
        self._handle.call(*call, roots, velocities, roots.size, count)
        return roots, velocities

    def green_function(self, quantity: int, x: ArrayLike) -> tuple[Field, complex]:
        """The 1D Green's function of a Quantity at `x`, and the weight of its delta function."""
        distances, delta = array("x", x, float), np.zeros(1, complex)
        values = np.zeros(distances.shape, complex)
        self._handle.call("green_function", quantity, distances, values, values.size, delta)
        return values, complex(delta[0])

    def weighted_average(self, u: ArrayLike) -> Field:
        """The average of a 1D field that solves the local equation."""
        field = self._field(u, None)
        average = np.empty_like(field)
        self._handle.call("weighted_average", field, average, field.size)
        return average

    def decay_bound(self, quantity: int, f: ArrayLike) -> Reals:
        """A bound on the modulus of a Quantity for the source `f`, at each node of the extended box."""
        source, bound = self._field(f), np.zeros(self._box(True), order="F")
        self._handle.call("decay_bound", quantity, source, source.size, bound, bound.size)
        return bound
