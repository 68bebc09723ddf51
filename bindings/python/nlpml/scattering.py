"""Incident waves, points, and what reaches far away."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .arguments import refusal
from .base import Base, Field


class Scattering(Base):
    def plane_wave(self, direction: ArrayLike) -> Field:
        """The wave of the empty medium that travels along `direction`, with the amplitude 1."""
        u = self._blank()
        self._handle.call("plane_wave", self._point("direction", direction), u, self._node_count(u))
        return u

    def point_source(self, position: ArrayLike) -> Field:
        """A unit source at a point, which need not be a node."""
        f = self._blank()
        self._handle.call("point_source", self._point("position", position), f, self._node_count(f))
        return f

    def interpolate(self, u: ArrayLike, positions: ArrayLike) -> Field:
        """The field at `positions[..., axis]`. A solid's component goes on a last axis, and then that of a stack."""
        fields, points = self._field(u, many=True), self._points("positions", positions, self.dim)
        values = np.zeros((self._stacked(fields), *self._shape_at(points)), complex)
        arguments = (fields, self._node_count(fields), len(values), points, values, points.size // self.dim)
        self._handle.call("interpolate_many", *arguments)
        return np.moveaxis(values, 0, -1) if self._is_stack(fields) else values[0, ...]

    def far_field(self, total: ArrayLike, directions: ArrayLike, f: ArrayLike | None = None) -> Field:
        """The pattern along `directions[..., axis]`. A stack of fields, and of sources, keeps its last axis.

        `total` includes any incident wave. The pattern includes that of the source `f`, which a Solution brings along.
        """
        fields = self._field(total, many=True)
        if not self._is_stack(fields):
            return self._at_points("far_field", self._radiating(total, f), "directions", directions)
        sources = None if f is None else self._field(f, many=True)
        if sources is not None and sources.shape != fields.shape:
            raise refusal(f"f has the shape {sources.shape}, and the total field {fields.shape}: they must match")
        rays, count = self._points("directions", directions, self.dim), self._stacked(fields)
        patterns = np.zeros((count, *self._shape_at(rays)), complex)
        arguments = (sources, fields, self._node_count(fields), count, rays, patterns, rays.size // self.dim)
        self._handle.call("far_fields", *arguments)
        return np.moveaxis(patterns, 0, -1)

    def radiated_field(self, total: ArrayLike, positions: ArrayLike, f: ArrayLike | None = None) -> Field:
        """What the scatterers, and the source `f` if given, radiate to `positions[..., axis]` outside the grid."""
        return self._at_points("radiated_field", self._radiating(total, f), "positions", positions)

    def scattered_power(self, total: ArrayLike, f: ArrayLike | None = None) -> float:
        """The far field's |F|² over all directions. For a unit plane wave that is the cross section."""
        power = np.zeros(1)
        self._handle.call("scattered_power", *self._radiating(total, f), power)
        return float(power[0])
