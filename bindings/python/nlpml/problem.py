"""The Problem class. Each method is the C call of the same name, and nlpml.h documents them."""

from collections.abc import Callable, Mapping
from ctypes import c_double, c_int32, c_int64, c_void_p, create_string_buffer
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_matrix
from scipy.sparse.linalg import LinearOperator

from .arguments import array, evaluate, file_path, flag, is_vector, parts, refusal, require_function, text, whole
from .base import Field, FilePath, Reals
from .base import Layout as Layout
from .constants import FLAG_RADIAL, FLAG_THREAD_SAFE, PART_REAL
from .gradients import Gradients
from .handle import view
from .pulses import Pulses
from .solids import Solids
from .spectra import Spectra
from .structures import Structures


class Doubt(NamedTuple):
    """A warning. `kind` is a WARNING_ constant."""

    kind: int
    message: str


class Problem(Structures, Solids, Spectra, Pulses, Gradients):
    """L u - k^2 m u = f. Fields are indexed [i, j, k] by axis, then by a solid's component, and then by source."""

    def __init__(self, dim: int) -> None:
        super().__init__(dim)
        self.set_progress(None)

    def __enter__(self) -> "Problem":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> str:
        raise TypeError("a Problem cannot be copied or pickled")

    def close(self) -> None:
        """Frees the problem now, and not when it is collected."""
        self._handle.close()

    def set_grid(self, lower: ArrayLike, shape: ArrayLike, h: float) -> None:
        """Puts the nodes at lower[j] + i h."""
        counts = np.array([whole("a count in shape", count, 64) for count in self._point("shape", shape)], np.int64)
        self._handle.call("set_grid", self._point("lower", lower), counts, h)
        self._shape = tuple(counts.tolist())

    def set_wavenumber(self, k: complex) -> None:
        self._handle.call("set_wavenumber", *parts("k", k))

    def set_kernel(self, kind: int, *parameters: float) -> None:
        """Sets a KERNEL_ constant with its parameters."""
        values = np.array([value for given in parameters for value in array("a parameter", given, float).flat], float)
        self._handle.call("set_kernel", kind, values, values.size)

    def set_kernel_table(self, r: ArrayLike, gamma: ArrayLike) -> None:
        distances, values = array("r", r, float), array("gamma", gamma, float)
        if distances.shape != values.shape:
            raise refusal(f"r and gamma differ in length or shape: {distances.shape} and {values.shape}")
        self._handle.call("set_kernel_table", distances, values, values.size)

    def set_kernel_callback(
        self,
        kernel: Callable[[Field, Field, Field], ArrayLike],
        horizon: float,
        singularity: float = 0.0,
        decay: float = 0.0,
        *,
        radial: bool = False,
        thread_safe: bool = False,
    ) -> None:
        """`kernel(x, y, r)` gets complex points as rows, and their complex distances."""
        require_function("the kernel", kernel)
        dim = self.dim
        flags = FLAG_RADIAL * flag("radial", radial) | FLAG_THREAD_SAFE * flag("thread_safe", thread_safe)

        def body(count: int, x: int, y: int, r: int, gamma: int) -> bool:
            ends = [view(end, (count, dim), complex) for end in (x, y)]
            evaluate("the kernel", kernel, [*ends, view(r, (count,), complex)], view(gamma, (count,), complex))
            return True

        self._handle.set_callback(
            "set_kernel_callback", [c_int64] + [c_void_p] * 4, body, horizon, singularity, decay, flags
        )

    def set_kernel_profile(
        self, profile: Callable[[Reals], ArrayLike], horizon: float, singularity: float = 0.0
    ) -> None:
        """`profile(r)` gets an array of real distances."""
        require_function("the profile", profile)

        def body(count: int, r: int, gamma: int) -> bool:
            evaluate("the profile", profile, [view(r, (count,), float)], view(gamma, (count,), float))
            return True

        self._handle.set_callback("set_kernel_profile", [c_int64, c_void_p, c_void_p], body, horizon, singularity, 0)

    def set_stretching(self, kind: int, width: float, z: complex, power: float) -> None:
        self._handle.call("set_stretching", kind, width, *parts("z", z), power)

    def set_stretching_axes(self, widths: ArrayLike, z: ArrayLike, power: float) -> None:
        self._handle.call("set_stretching_axes", self._point("widths", widths), self._point("z", z, complex), power)

    def set_stretching_auto(self, kind: int, tolerance: float) -> None:
        self._handle.call("set_stretching_auto", kind, tolerance)

    def freeze_layer(self, frozen: bool = True) -> None:
        self._handle.call("freeze_layer", flag("frozen", frozen))

    def set_method(self, method: int) -> None:
        self._handle.call("set_method", method)

    def set_threads(self, threads: int) -> None:
        self._handle.call("set_threads", threads)

    def set_option(self, name: str, value: float) -> None:
        self._handle.call("set_option", text("the name", name), value)

    def set_medium(self, m: ArrayLike | None) -> None:
        self._set_array("set_medium", "the medium", None if m is None else array("the medium", m, complex, "F"))

    def set_medium_mixture(self, m: ArrayLike, shares: ArrayLike | None = None) -> None:
        """Sets a medium whose cells hold several materials, which go on a last axis and are averaged rightly.

        `shares` says how much of each cell a material fills, and is broadcast against `m`. Without it all count
        equally, as for samples within the cells.
        """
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
        self._handle.call("set_medium_mixture", values, weights, np.prod(values.shape[:-1]), values.shape[-1])
        self._array_shapes["the medium"] = values.shape[:-1]

    def set_bond_factor(self, factor: Callable[[Reals, Reals], ArrayLike] | None, *, thread_safe: bool = False) -> None:
        """`factor(x, y)` gets the real ends of the bonds as rows."""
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
        """`vertices[piece, vertex, axis]`: points in 1D, segments in 2D, triangles in 3D."""
        pieces = self._points("vertices", vertices, self.dim, self.dim)
        self._handle.call("set_cracks", pieces, pieces.size // self.dim**2)

    def set_progress(self, progress: Callable[[int, float], bool | None] | None) -> None:
        """`progress(stage, fraction)` may return False to cancel. Ctrl-C works with or without it."""
        if progress is not None:
            require_function("progress", progress)

        def body(stage: int, fraction: float) -> bool:
            answer = None if progress is None else progress(stage, fraction)
            return answer is None or bool(answer)

        self._handle.set_callback("set_progress", [c_int32, c_double], body)

    def assemble(self) -> None:
        self._box()
        self._handle.call("assemble")

    def _solve(self, name: str, values: ArrayLike, extended: bool) -> Field:
        f = self._field(values, extended, many=True)
        u = np.empty_like(f)
        nodes = self._node_count(f)
        return self._solve_into(u, name, f, u, nodes, self._stacked(f))

    def solve(self, f: ArrayLike) -> Field:
        """The outgoing field. Read `warnings()` afterwards."""
        return self._solve("solve", f, False)

    def solve_extended(self, f: ArrayLike) -> Field:
        return self._solve("solve_extended", f, True)

    def solve_scattered(self, incident: ArrayLike) -> Field:
        return self._solve("solve_scattered", incident, False)

    def extend(self, field: ArrayLike) -> Field:
        inner, outer = self._field(field), self._blank(True)
        self._handle.call("extend", inner, self._node_count(inner), outer, self._node_count(outer))
        return outer

    def restrict(self, extended: ArrayLike) -> Field:
        inner, outer = self._blank(), self._field(extended, True)
        self._handle.call("restrict", outer, self._node_count(outer), inner, self._node_count(inner))
        return inner

    def apply(self, x: ArrayLike) -> Field:
        """The system matrix times a vector of unknowns."""
        return self._multiply("apply", x)

    def apply_transpose(self, x: ArrayLike) -> Field:
        """The transposed system matrix times a vector of unknowns. Nothing is conjugated."""
        return self._multiply("apply_transpose", x)

    def _multiply(self, call: str, x: ArrayLike) -> Field:
        self._check_medium_axes()
        vector = array("x", x, complex)
        # The transpose of a square field has the same shape, but is in C order, and holds the unknowns as they come.
        if not is_vector(vector.shape) and vector.shape == self.layout().shape and np.isfortran(np.asarray(x)):
            raise refusal('x is a field: its unknowns are `x.ravel("F")[problem.unknown_nodes()]`')
        product = np.empty(vector.size, complex)
        self._handle.call(call, vector, product, vector.size)
        return product

    def operator(self) -> LinearOperator:
        """The system matrix and its adjoint, without storing them."""

        def adjoint(x: ArrayLike) -> Field:
            return np.conj(self.apply_transpose(np.conj(x)))

        unknowns = int(self.info("unknowns"))
        return LinearOperator((unknowns, unknowns), matvec=self.apply, rmatvec=adjoint, dtype=complex)

    def plane_wave(self, direction: ArrayLike) -> Field:
        u = self._blank()
        self._handle.call("plane_wave", self._point("direction", direction), u, self._node_count(u))
        return u

    def point_source(self, position: ArrayLike) -> Field:
        f = self._blank()
        self._handle.call("point_source", self._point("position", position), f, self._node_count(f))
        return f

    def interpolate(self, u: ArrayLike, positions: ArrayLike) -> Field:
        """The field at `positions[..., axis]`. A solid's component goes on a last axis."""
        field = self._field(u)
        return self._at_points("interpolate", (field, self._node_count(field)), "positions", positions)

    def far_field(self, total: ArrayLike, directions: ArrayLike, f: ArrayLike | None = None) -> Field:
        """The pattern along `directions[..., axis]`. A stack of fields, and of sources, keeps its last axis."""
        fields = self._field(total, many=True)
        if fields.ndim == self.dim + len(self._components()):
            return self._at_points("far_field", self._radiating(fields, f), "directions", directions)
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
        power = np.zeros(1)
        self._handle.call("scattered_power", *self._radiating(total, f), power)
        return float(power[0])

    def warnings(self) -> list[Doubt]:
        """The reasons not to trust the settings or the last solve."""
        found, kind, buffer = [], np.zeros(1, np.int32), create_string_buffer(512)
        for index in range(int(self.info("warnings"))):
            self._handle.call("get_warning", index, kind, buffer, len(buffer))
            found.append(Doubt(int(kind[0]), buffer.value.decode()))
        return found

    def nodes(self, extended: bool = False) -> Reals:
        """The coordinates, as in `x, y = problem.nodes()`."""
        x = np.zeros((self.dim, *self._box(extended)), order="F")
        self._handle.call("get_nodes", x, x[0].size)
        return x

    def _rows(self, first: int, rows: int | None) -> int:
        unknowns, first = int(self.info("unknowns")), whole("first", first, 64)
        count = unknowns - first if rows is None else whole("rows", rows, 64)
        if not 0 <= first <= first + count <= unknowns:
            raise refusal(f"{count} rows from row {first} are out of range: there are {unknowns}")
        return count

    def unknown_nodes(self, first: int = 0, rows: int | None = None) -> NDArray[np.int64]:
        """The unknowns' places in `extended.ravel(order="F")`."""
        places = np.zeros(self._rows(first, rows), np.int64)
        self._handle.call("get_unknown_nodes", first, places.size, places)
        return places

    def _matrix(self, name: str, first: int, rows: int) -> csr_matrix:
        offsets = np.zeros(rows + 1, np.int64)
        self._handle.call(name, first, rows, offsets, None, None, 0)
        columns, values = np.zeros(offsets[-1], np.int64), np.zeros(offsets[-1], complex)
        self._handle.call(name, first, rows, offsets, columns, values, values.size)
        return csr_matrix((values, columns, offsets), shape=(rows, int(self.info("unknowns"))))

    def matrix(self, first: int = 0, rows: int | None = None) -> csr_matrix:
        self._check_medium_axes()
        return self._matrix("get_matrix", first, self._rows(first, rows))

    def local_matrix(self, first: int = 0, rows: int | None = None) -> csr_matrix:
        return self._matrix("get_local_matrix", first, self._rows(first, rows))

    def local_diagonal(self, first: int = 0, rows: int | None = None) -> Field:
        diagonal = np.zeros(self._rows(first, rows), complex)
        self._handle.call("get_local_diagonal", first, diagonal.size, diagonal)
        return diagonal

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
        """The values, and the weight of the delta function."""
        distances, delta = array("x", x, float), np.zeros(1, complex)
        values = np.zeros(distances.shape, complex)
        self._handle.call("green_function", quantity, distances, values, values.size, delta)
        return values, complex(delta[0])

    def weighted_average(self, u: ArrayLike) -> Field:
        field = self._field(u, None)
        average = np.empty_like(field)
        self._handle.call("weighted_average", field, average, field.size)
        return average

    def decay_bound(self, quantity: int, f: ArrayLike) -> Reals:
        source, bound = self._field(f), np.zeros(self._box(True), order="F")
        self._handle.call("decay_bound", quantity, source, source.size, bound, bound.size)
        return bound

    def write_png(self, path: FilePath, u: ArrayLike, part: int = PART_REAL) -> None:
        """Draws one value for each node, so for a solid one component or the dilatation."""
        field = self._field(u, None, scalar=True)
        self._handle.call("write_png", file_path(path), field, field.size, part)

    def write_vti(self, path: FilePath, name: str, u: ArrayLike) -> None:
        field = self._field(u, None)
        self._handle.call("write_vti", file_path(path), text("the name", name), field, self._node_count(field))

    def write_vti_fields(self, path: FilePath, fields: Mapping[str, ArrayLike]) -> None:
        """Writes several fields into one file, each under its name, which has no comma. A solid's may be scalars."""
        if not isinstance(fields, Mapping) or not fields:
            raise refusal("the fields must be a dictionary from names to arrays, with at least one")
        names = [text("a name", name) for name in fields]
        arrays = [self._any_field(values) for values in fields.values()]
        if any(b"," in name for name in names) or len({field.shape[: self.dim] for field in arrays}) > 1:
            raise refusal(f"the fields {list(fields)} must have one shape, and no comma in a name")
        nodes = self._node_count(arrays[0])
        common = (file_path(path), b",".join(names), np.concatenate([field.ravel("F") for field in arrays]), nodes)
        if self._components():
            components = np.array([field.size // nodes for field in arrays], np.int32)
            self._handle.call("write_vti_arrays", *common, components, len(arrays))
        else:
            self._handle.call("write_vti_fields", *common, len(arrays))

    def write_npy(self, path: FilePath, u: ArrayLike) -> None:
        field = self._field(u, None)
        self._handle.call("write_npy", file_path(path), field, self._node_count(field))
