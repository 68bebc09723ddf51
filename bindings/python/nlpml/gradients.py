"""Derivatives by the medium and the stiffness."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .arguments import array, flag, refusal, text, whole
from .base import Field, Reals
from .materials import Materials
from .shapes import Shape


class Gradient(NamedTuple):
    """dJ = Re sum(by_medium * dm) + sum(by_stiffness * de)."""

    by_medium: Field
    by_stiffness: Reals | None


class Gradients(Materials):
    def _differentiate(self, call: str, arguments: tuple[Any, ...], stiffness: bool) -> Gradient:
        by_stiffness = np.zeros(self._box(), order="F") if flag("stiffness", stiffness) else None
        gradient = Gradient(np.zeros(self._box(), complex, order="F"), by_stiffness)
        self._handle.call(call, *arguments, *gradient)
        return gradient

    def gradient(self, u: ArrayLike, w: ArrayLike, *, stiffness: bool = False) -> Gradient:
        """The gradient of a real J with dJ = Re sum(w * du), given the total fields `u` of one or more sources.

        It takes one solve for each source. That by the stiffness is found only if asked for. Both are 0 on a continued
        side, whose values go on for ever.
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

    def mixture_gradient(self, by_medium: ArrayLike, m: ArrayLike, shares: ArrayLike | None = None) -> Field:
        """Turns a gradient into the derivative by each value of the `m` that `set_medium_mixture` got."""
        values, weights = self._mixture(m, shares)
        by_node, by_parts = self._field(by_medium, scalar=True), np.zeros_like(values)
        nodes = np.prod(values.shape[:-1])
        self._handle.call("mixture_gradient", values, weights, nodes, values.shape[-1], by_node, by_parts)
        return by_parts

    def material_gradient(self, name: str, materials: Iterable[int]) -> Field:
        """The last gradient's derivatives by a property of the `materials`, which are numbers from `add_material`."""
        numbers = np.array([whole("a material", material) for material in materials], np.int32)
        derivatives = np.zeros(numbers.size, complex)
        self._handle.call("material_gradient", text("the name", name), numbers, numbers.size, derivatives)
        return derivatives

    def shape_gradient(self, name: str) -> dict[Shape, complex]:
        """The last gradient's derivative by the "medium" or the "stiffness" that each shape was given."""
        fillings = [item for group in (name, "materials") for item in self._fillings.get(group, {}).items()]
        found: dict[Shape, complex] = {}
        slopes = self.material_gradient(name, (number for _, number in fillings))
        for (shape, _), slope in zip(fillings, slopes, strict=True):
            found[shape] = found.get(shape, 0) + complex(slope)
        return found
