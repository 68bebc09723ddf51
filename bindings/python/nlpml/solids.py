"""The peridynamic solid. Its fields have the component as an index after those of the grid."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .base import Base, Field, Reals


class Solids(Base):
    def set_elastic(self, lame_lambda: float, mu: float) -> None:
        """Makes the problem a solid with these Lame moduli, in plane strain if it is 2D. Two zeros make it scalar."""
        self._handle.call("set_elastic", lame_lambda, mu)

    def point_force(self, position: ArrayLike, force: ArrayLike) -> Field:
        """The source of a force at a point."""
        f = self._blank()
        self._handle.call(
            "point_force", self._point("position", position), self._point("force", force), f, self._node_count(f)
        )
        return f

    def branch_wave(self, branch: int, direction: ArrayLike, polarisation: ArrayLike | None = None) -> Field:
        """The plane wave of BRANCH_P or BRANCH_S. By default an S wave moves in the plane of its direction and x."""
        u = self._blank()
        across = None if polarisation is None else self._point("polarisation", polarisation)
        self._handle.call("branch_wave", branch, self._point("direction", direction), across, u, self._node_count(u))
        return u

    def branch_far_field(
        self, branch: int, total: ArrayLike, directions: ArrayLike, f: ArrayLike | None = None
    ) -> Field:
        """The pattern of one branch along `directions[..., axis]`, with the component on a last axis."""
        return self._at_points("branch_far_field", (branch, *self._radiating(total, f)), "directions", directions)

    def cross_sections(self, incident: int, total: ArrayLike, f: ArrayLike | None = None) -> Reals:
        """The powers that go into P and into S, over the intensity of a unit wave of the `incident` branch."""
        sections = np.zeros(2)
        self._handle.call("cross_sections", incident, *self._radiating(total, f), sections)
        return sections

    def dilatation(self, u: ArrayLike) -> Field:
        """The divergence of a field, which only P waves have."""
        values = np.zeros(self._box(), complex, order="F")
        self._handle.call("get_dilatation", self._field(u), values, values.size)
        return values

    def rotation(self, u: ArrayLike) -> Field:
        """Half of its curl, which only S waves have: an angle in 2D, and a vector in 3D."""
        values = np.zeros(self._box() + ((3,) if self.dim == 3 else ()), complex, order="F")
        self._handle.call("get_rotation", self._field(u), values, self._node_count(values))
        return values
