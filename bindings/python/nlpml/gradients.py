"""Derivatives by the medium and the stiffness."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .arguments import array, flag, refusal
from .base import Base, Field, Reals


class Gradient(NamedTuple):
    """dJ = Re sum(by_medium * dm) + sum(by_stiffness * de)."""

    by_medium: Field
    by_stiffness: Reals | None


class Gradients(Base):
    def _differentiate(self, call: str, arguments: tuple[Any, ...], stiffness: bool) -> Gradient:
        by_stiffness = np.zeros(self._box(), order="F") if flag("stiffness", stiffness) else None
        gradient = Gradient(np.zeros(self._box(), complex, order="F"), by_stiffness)
        self._handle.call(call, *arguments, *gradient)
        return gradient

    def gradient(self, u: ArrayLike, w: ArrayLike, *, stiffness: bool = False) -> Gradient:
        """The gradient of a real J with dJ = Re sum(w * du), given the total fields `u` of one or more sources.

        It takes one solve for each source. That by the stiffness is found only if asked for. Both are 0 where a change
        would act beyond the grid.
        """
        fields, weights = self._field(u, many=True), self._field(w, many=True)
        if weights.shape != fields.shape:
            raise refusal(f"w has the shape {weights.shape}, and u {fields.shape}: they must match")
        return self._differentiate(
            "gradient", (fields, weights, self._node_count(fields), self._stacked(fields)), stiffness
        )

    def far_field_gradient(
        self, u: ArrayLike, directions: ArrayLike, w: ArrayLike, *, stiffness: bool = False
    ) -> Gradient:
        """The same for dJ = Re sum(w * dF), where F is `far_field(u, directions)`."""
        fields, rays = self._field(u, many=True), self._points("directions", directions, self.dim)
        weights, sources = array("w", w, complex), self._stacked(fields)
        shape = self._shape_at(rays) + fields.shape[len(self._box() + self._components()) :]
        if weights.shape != (shape or (1,)):
            raise refusal(f"w has the shape {weights.shape}: it must have the far field's, {shape}")
        by_source = np.ascontiguousarray(weights.reshape(-1, max(sources, 1)).T)
        arguments = (fields, self._node_count(fields), sources, rays, by_source, rays.size // self.dim)
        return self._differentiate("far_field_gradient", arguments, stiffness)
