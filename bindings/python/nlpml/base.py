"""What the methods of a problem share: its handle, and the shapes that its arrays must have."""

from __future__ import annotations

import os
from collections.abc import Callable
from ctypes import create_string_buffer
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arguments import array, is_vector, refusal, text, whole
from .doubts import Doubt, announce
from .errors import Inaccurate, NotConverged
from .grid import Grid
from .handle import Handle

Field = NDArray[np.complex128]
Reals = NDArray[np.float64]
OnGrid = ArrayLike | Callable[..., ArrayLike]
FilePath = str | os.PathLike[str]
Result = TypeVar("Result")


class Layout(NamedTuple):
    """The extended box: its first node, its shape, and the index in it of the grid's first node."""

    lower: tuple[float, ...]
    shape: tuple[int, ...]
    offset: tuple[int, ...]


class Base:
    def __init__(self, dim: int) -> None:
        self.dim = whole("dim", dim)
        self._handle = Handle(self.dim)
        self._array_shapes: dict[str, tuple[int, ...]] = {}
        self._sides: dict[tuple[object, object], object] = {}
        # What the library last said of the grid, until a setter moves that.
        self._grid: Grid | None = None
        # With no h: the grids that the library has chosen, the latest last.
        self._chosen: dict[Grid, None] | None = None

    @property
    def _shape(self) -> tuple[int, ...]:
        return self._known_grid().shape

    def _known_grid(self) -> Grid:
        """The grid, or the library's complaint that there is none."""
        if self._grid is None:
            lower, shape = np.zeros(self.dim), np.zeros(self.dim, np.int64)
            self._handle.call("get_grid", lower, shape)
            self._grid = Grid(tuple(lower.tolist()), tuple(shape.tolist()), self.info("spacing"))
            if self._chosen is not None:
                self._chosen[self._grid] = self._chosen.pop(self._grid, None)
        return self._grid

    def _return_to_grid_of(self, field: ArrayLike) -> None:
        """With no h, a field may be on any grid that was chosen. A Solution tells which, and an array by its shape."""
        shape, axes = np.shape(field)[: self.dim], getattr(field, "axes", None)
        for grid in reversed(self._chosen or {}):
            if grid.shape == shape and (axes is None or all(map(np.array_equal, axes, grid.axes()))):
                if grid != self._grid:
                    self._move_grid("use_grid", np.array(grid.lower), np.array(grid.shape, np.int64), grid.h)
                return

    def _check_arrays(self) -> None:
        """With no h the library refuses any array."""
        if self._chosen is None:
            self._box()

    def _move_grid(self, call: str, *arguments: Any) -> None:
        self._grid = None
        self._handle.call(call, *arguments)

    def _point(self, name: str, values: ArrayLike, dtype: type = float) -> NDArray[Any]:
        point = array(name, values, dtype)
        if point.size != self.dim or not is_vector(point.shape):
            raise refusal(f"{name} has the shape {point.shape}: its length must be {self.dim}")
        return point.ravel()

    def _points(self, name: str, values: ArrayLike, *trailing: int) -> Reals:
        """The last axes have these lengths. In 1D, points may come without their axis of length 1."""
        points = array(name, values, float)
        if self.dim == 1 and points.ndim == 1:
            points = points.reshape(-1, *trailing)
        if points.size and points.shape[-len(trailing) :] != trailing:
            raise refusal(f"{name} has the shape {points.shape}: it must end in {trailing}")
        return points

    def _box(self, extended: bool = False) -> tuple[int, ...]:
        self.info("nodes")
        for name, shape in self._array_shapes.items():
            if shape != self._shape:
                raise refusal(f"{name} has the shape {shape}, and the grid {self._shape}")
        return self.layout().shape if extended else self._shape

    def _check_medium_axes(self) -> None:
        """Calls on unknowns also take the medium as a vector, first axis fastest."""
        if not all(map(is_vector, self._array_shapes.values())):
            self._box()

    def _components(self) -> tuple[int, ...]:
        """The axis that a solid's fields have after those of the grid."""
        count = int(self.info("components"))
        return (count,) if count > 1 else ()

    def _node_count(self, field: NDArray[Any]) -> int:
        return int(np.prod(field.shape[: self.dim]))

    def _field(
        self,
        values: ArrayLike,
        extended: bool | None = False,
        many: bool = False,
        scalar: bool = False,
        dtype: type = complex,
    ) -> NDArray[Any]:
        """With `extended` None, the field may be on either box. With `scalar` it has no axis of components."""
        field = array("a field", values, dtype, "F")
        self._return_to_grid_of(values if hasattr(values, "axes") else field)
        shape = self._box(field.shape[: self.dim] != self._shape if extended is None else extended)
        shape += () if scalar else self._components()
        if field.shape[: len(shape)] != shape or field.ndim > len(shape) + many:
            raise refusal(f"a field has the shape {field.shape}: it must have {shape}")
        return field

    def _is_stack(self, fields: NDArray[Any]) -> bool:
        return fields.ndim > self.dim + len(self._components())

    def _stacked(self, fields: NDArray[Any]) -> int:
        """How many fields an array holds."""
        return int(np.prod(fields.shape[self.dim + len(self._components()) :]))

    def _shape_at(self, points: Reals) -> tuple[int, ...]:
        """That of a field's values at `points[..., axis]`. Components go on a last axis."""
        return (points.shape[:-1] if points.size else (0,)) + self._components()

    def _any_field(self, values: ArrayLike) -> Field:
        """A field on either box, which in a solid may also be a scalar."""
        field = array("a field", values, complex, "F")
        return self._field(field, None, scalar=field.ndim == self.dim)

    def _blank(self, extended: bool = False) -> Field:
        return np.zeros(self._box(extended) + self._components(), complex, order="F")

    def _radiating(self, total: ArrayLike, f: ArrayLike | None) -> tuple[Field | None, Field, int]:
        """The source, the total field and their nodes, as the calls on far fields take them."""
        f = getattr(total, "source", None) if f is None else f
        field = self._field(total)
        return None if f is None else self._field(f), field, self._node_count(field)

    def _at_points(self, call: str, arguments: tuple[Any, ...], name: str, given: ArrayLike) -> Field:
        """What a call with these first arguments reads at `given[..., axis]`."""
        points = self._points(name, given, self.dim)
        values = np.zeros(self._shape_at(points), complex)
        self._handle.call(call, *arguments, points, values, points.size // self.dim)
        return values

    def _set_array(self, call: str, name: str, values: NDArray[Any] | None) -> None:
        """Sets or clears one value for each node. Its shape is checked once the grid is in use."""
        self._handle.call(call, values, 0 if values is None else values.size)
        self._array_shapes.pop(name, None)
        if values is not None:
            self._array_shapes[name] = values.shape

    def _finding(self, result: Callable[[], Result], call: str, *arguments: Any) -> Result:
        """Makes a call whose `result` is kept even if it misses its tolerance or the accuracy."""
        if self._chosen is not None:
            self._grid = None
        try:
            self._handle.call(call, *arguments)
        except (NotConverged, Inaccurate) as error:
            # A callback may have let out the failure of another problem, which has its own.
            if not hasattr(error, "best"):
                error.best = result()
            raise
        for doubt in self.warnings():
            announce(doubt)
        return result()

    def _solve_into(self, u: NDArray[Any], call: str, *arguments: Any) -> NDArray[Any]:
        return self._finding(lambda: u, call, *arguments)

    def _found_field(self) -> Field:
        u = self._blank()
        self._handle.call("get_field", u, self._node_count(u))
        return u

    def _find_field(self, result: Callable[[Field], Result], kind: int, *parameters: float) -> Result:
        """The `result` of the field of an Excitation, on a grid that the library may have yet to choose."""
        self._check_arrays()
        values = np.array(parameters, float)
        return self._finding(lambda: result(self._found_field()), "find_field", kind, values, values.size)

    def grids(self) -> tuple[float, ...]:
        """The spacings of all grids that the last result took, in their order."""
        count = np.zeros(1, np.int64)
        self._handle.call("get_grids", None, 0, count)
        spacings = np.zeros(count[0])
        self._handle.call("get_grids", spacings, spacings.size, count)
        return tuple(spacings.tolist())

    def warnings(self) -> list[Doubt]:
        """The reasons not to trust the settings or the last solve."""
        found, kind, buffer = [], np.zeros(1, np.int32), create_string_buffer(512)
        for index in range(int(self.info("warnings"))):
            self._handle.call("get_warning", index, kind, buffer, len(buffer))
            found.append(Doubt(int(kind[0]), buffer.value.decode()))
        return found

    def info(self, name: str) -> float:
        """A number by its name, such as "error_estimate", "wavenumber_re" or "reflectance". nlpml.h lists them all."""
        value = np.zeros(1)
        self._handle.call("get_info", text("the name", name), value)
        return float(value[0])

    def layout(self) -> Layout:
        """The extended box, which is the grid with the PML method's buffer and layer."""
        lower, shape, offset = np.zeros(self.dim), np.zeros(self.dim, np.int64), np.zeros(self.dim, np.int64)
        self._handle.call("get_layout", lower, shape, offset)
        return Layout(tuple(lower.tolist()), tuple(shape.tolist()), tuple(offset.tolist()))
