"""What the body is made of: its medium, stiffness, fixed nodes, bond factor and cracks."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from ctypes import c_int64, c_void_p
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arguments import array, evaluate, flag, parts, refusal, require_function, text, whole
from .base import Base, Field, OnGrid, Reals
from .constants import ERROR_INCOMPLETE, FLAG_THREAD_SAFE, MATERIAL_BASE
from .errors import Error
from .handle import view
from .sampling import FIELD_TYPES, callback
from .shapes import Image, Shape

Value = complex | Callable[..., ArrayLike] | Image
ARRAY_NAMES = {"medium": "the medium", "stiffness": "the stiffness", "fixed": "the array of fixed nodes"}


@dataclass(frozen=True)
class Material:
    """What fills a shape. Each property is a number, a function such as `m(x, y)`, or an Image.

    Where it leaves one unset, that of what lies beneath it holds.
    """

    medium: Value | None = None
    """The m of the equation, which is the density."""
    stiffness: Value | None = None
    """The factor on bonds, where 0 is a void."""
    fixed: Value | None = None
    """True holds the field at 0."""


def _is_value(given: object) -> bool:
    """Whether it belongs to no grid."""
    is_list = isinstance(given, list | tuple)
    return callable(given) or isinstance(given, Image) or not is_list and np.ndim(given) == 0  # type: ignore[arg-type]


def _holds_shape(given: object) -> bool:
    """By its first item, since a list may be a large array."""
    return _holds_shape(given[0]) if isinstance(given, list | tuple) and given else isinstance(given, Shape)


def _require_no_shape(name: str, given: object) -> None:
    if _holds_shape(given):
        raise refusal(f"shapes in {name} need their values, as in {{nlpml.Disk([0, 0], 1): 2.0}}")


def _flags(fixed: ArrayLike) -> NDArray[np.int32]:
    values = array("fixed", fixed, float, "F")
    if np.isnan(values).any():
        raise refusal("fixed holds NaN: each value must be true or false")
    return np.asfortranarray(values != 0, np.int32)


class Materials(Base):
    def __init__(self, dim: int) -> None:
        super().__init__(dim)
        # The material of each shape that a property's setter, or `set_materials`, was given last.
        self._fillings: dict[str, dict[Shape, int]] = {}
        self._materials: dict[Shape, Material] = {}
        self._groups_set: set[str] = set()
        self._may_have_voids = False

    def add_material(self, material: Material | None = None) -> int:
        """Adds a Material, or one with no property set, and returns its number for `add_shape` and `set_material`."""
        if not isinstance(material, Material | None):
            raise refusal(f"{material!r} is no material: use nlpml.Material(medium=..., stiffness=...)")
        number = self._handle.add_material()
        try:
            for name in ARRAY_NAMES:
                if (value := getattr(material, name, None)) is not None:
                    self.set_material(number, name, value)
        except Exception:
            self.remove_material(number)
            raise
        return number

    def set_material(self, material: int, name: str, value: Value) -> None:
        """Sets the "medium", the "stiffness" or "fixed" of a material to a number, a function or an Image."""
        start = whole("material", material), text("the name", name)
        slot, pointer = (start[0], name.lower()), None
        self._may_have_voids |= slot[1] == "stiffness"
        if isinstance(value, Image):
            corners = [self._point("the image's extent", corner) for corner in value.extent.T]
            pixels = np.array([whole("a number of pixels", count) for count in value.array.shape], np.int32)
            self._handle.call("set_material_image", *start, *corners, pixels, value.array, value.array.size)
        elif callable(value):
            body = callback(f"the function for {name}", value, self.dim)
            pointer = self._handle.held_callback(slot, FIELD_TYPES, body)
            self._handle.call("set_material_function", *start, pointer, None)
        else:
            self._handle.call("set_material", *start, *parts(f"a material's {name}", value))
        self._handle.release(slot, pointer)
        if start[0] == MATERIAL_BASE:
            self._array_shapes.pop(ARRAY_NAMES[slot[1]], None)
            self._groups_set.add(slot[1])

    def remove_material(self, material: int) -> None:
        """Removes a material, with all shapes that it fills."""
        self._handle.call("remove_material", material)
        for name in ARRAY_NAMES:
            self._handle.release((whole("material", material), name))

    def add_shape(self, shape: Shape, material: int) -> None:
        """Fills a shape with the material of this number, over all earlier shapes."""
        if not isinstance(shape, Shape):
            raise refusal(f"{shape!r} is no shape: use nlpml.Box, Disk, Ball, Polygon, Cylinder or Mesh")
        if shape.dim != self.dim:
            raise refusal(f"{shape!r} is {shape.dim}D, and the grid is {self.dim}D")
        shape._add_to(self._handle, material)

    def _fill(self, group: str, materials: Mapping[Shape, Material]) -> None:
        """Replaces a group of shapes. If the library refuses one of the new, the old ones stay."""
        added: list[int] = []
        try:
            for shape, material in materials.items():
                added.append(self.add_material(material))
                self.add_shape(shape, added[-1])
            stale, self._fillings[group] = self._fillings.get(group, {}), dict(zip(materials, added, strict=True))
            added = list(stale.values())
        finally:
            for number in added:
                # The caller may have removed it already.
                with suppress(Error):
                    self.remove_material(number)

    def _twin(self) -> Materials:
        """An empty problem with the same sides, and with the same grid if there is one."""
        twin = Materials(self.dim)
        for face, side in self._sides.items():
            twin._handle.call("set_side", *face, side)
        with suppress(Error):
            lower, shape, h = self._known_grid()
            twin._handle.call("set_grid", np.array(lower), np.array(shape, np.int64), h)
        return twin

    def _replace(self, group: str, names: list[str], setter: Callable[[Materials, bool], None]) -> None:
        """Runs `setter(problem, True)`, and has the library put the properties with these `names` on the grid at once.

        A refusal leaves what was there. If that was nothing, `setter(problem, False)` clears the group again.
        Otherwise the setter is first tried on a twin.
        """
        is_rehearsed = group in self._groups_set
        if is_rehearsed:
            self._twin()._replace(group, names, setter)
        setter(self, True)
        self._groups_set.add(group)
        try:
            for name in names:
                self._handle.call("get_property", name.encode(), None, 0)
        except Exception as error:
            if isinstance(error, Error) and (is_rehearsed or error.status == ERROR_INCOMPLETE):
                return
            if not is_rehearsed:
                setter(self, False)
            raise

    def set_materials(self, materials: Mapping[Shape, Material] | None) -> None:
        """Fills shapes with materials, in place of those that it was given before. A later covers an earlier."""
        given = {} if materials is None else materials
        if not isinstance(given, Mapping) or not all(isinstance(each, Material) for each in given.values()):
            raise refusal("materials must be a dictionary, as in {nlpml.Disk([0, 0], 1): nlpml.Material(medium=2)}")

        def setter(problem: Materials, is_new: bool) -> None:
            problem._fill("materials", given if is_new else {})
            problem._materials = dict(given) if is_new else {}

        names = [name for name in ARRAY_NAMES if any(getattr(each, name) is not None for each in given.values())]
        self._replace("materials", names, setter)

    def _set_values(self, name: str, call: str, values: NDArray[Any] | None) -> None:
        """Sets or clears a property's array, in place of its shapes and its base value."""
        self._set_array(call, ARRAY_NAMES[name], values)
        self._handle.release((MATERIAL_BASE, name))
        self._fill(name, {})
        self._groups_set.add(name)

    def _set_property(self, name: str, call: str, given: Any, as_array: Callable[[Any], NDArray[Any]]) -> None:
        def setter(problem: Materials, is_new: bool) -> None:
            if is_new and not isinstance(given, Mapping):
                problem.set_material(MATERIAL_BASE, name, given)
                problem._fill(name, {})
                return
            problem._set_values(name, call, None)
            if is_new:
                problem._fill(name, {shape: Material(**{name: value}) for shape, value in given.items()})
                # Those of `set_materials` stay on top.
                problem._fill("materials", problem._materials)

        _require_no_shape(ARRAY_NAMES[name], given)
        if isinstance(given, Mapping) and any(value is None for value in given.values()):
            raise refusal(f"a shape's {name} must be numeric, not None")
        if isinstance(given, Mapping) or given is not None and _is_value(given):
            self._replace(name, [name], setter)
        else:
            self._set_values(name, call, None if given is None else as_array(given))

    def property(self, name: str) -> Field:
        """The "medium", the "stiffness" or "fixed" at each node. A cell of several media has their plain mean."""
        values = np.zeros(self._box(), complex, order="F")
        self._handle.call("get_property", text("the name", name), values, values.size)
        return values

    def _voids(self) -> NDArray[np.bool_] | None:
        voids = self.property("stiffness") == 0 if self._may_have_voids else None
        return voids if voids is not None and voids.any() else None

    def coverage(self, *shapes: Shape | int) -> Reals:
        """The share of each node's cell that these shapes cover together, as for a source with a sharp edge.

        For the number of a material, it is the share which that fills where no later shape covers it.
        """
        shares = np.zeros(self._shape, order="F")
        if len(shapes) == 1 and isinstance(shapes[0], int | np.integer):
            self._handle.call("get_coverage", shapes[0], shares, shares.size)
            return shares
        probe = self.add_material()
        try:
            for shape in shapes:
                self.add_shape(shape, probe)  # type: ignore[arg-type]
            return self.coverage(probe)
        finally:
            self.remove_material(probe)

    def set_medium(self, m: OnGrid | Image | Mapping[Shape, Value] | None) -> None:
        """Sets the m of the equation, which is the density. None makes it 1 again.

        It is a number, an array with a value for each node, a function such as `m(x, y)`, an Image, or a dictionary
        `{shape: m}`. Outside the shapes m is 1, and a later shape covers an earlier. Their edges are averaged as by
        `set_medium_mixture`. All but an array follow a new grid.
        """
        self._set_property("medium", "set_medium", m, lambda given: array("the medium", given, complex, "F"))

    def set_medium_mixture(self, m: ArrayLike, shares: ArrayLike | None = None) -> None:
        """Sets a medium whose cells hold several materials, which go on a last axis and are averaged rightly.

        `shares` says how much of each cell a material fills, and is broadcast against `m`. Without it all count
        equally, as for samples within the cells.
        """
        values, weights = self._mixture(m, shares)
        self._handle.call("set_medium_mixture", values, weights, np.prod(values.shape[:-1]), values.shape[-1])
        self._array_shapes["the medium"] = values.shape[:-1]
        self._groups_set.add("medium")
        self._fill("medium", {})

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

    def set_stiffness(self, e: OnGrid | Image | Mapping[Shape, Value] | None) -> None:
        """Sets the stiffness, where 0 is a void, in any of the forms of `set_medium`. None makes it 1 again."""
        self._may_have_voids |= e is not None
        self._set_property("stiffness", "set_stiffness", e, lambda given: array("the stiffness", given, float, "F"))

    def set_fixed(self, fixed: OnGrid | Image | Shape | Sequence[Shape] | None) -> None:
        """Holds the field at 0 where an array or a function is true, or within shapes.

        None clears it.
        """
        is_list = isinstance(fixed, list | tuple)
        given: Any = fixed
        if _holds_shape(fixed) or is_list and not given:
            if is_list and not all(isinstance(shape, Shape) for shape in given):
                raise refusal("fixed holds something that is no shape beside its shapes")
            given = dict.fromkeys(given if is_list else [given], True)
        self._set_property("fixed", "set_fixed", given, _flags)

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
