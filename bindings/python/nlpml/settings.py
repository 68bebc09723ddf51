"""The grid, the kernel, the method and the options."""

from __future__ import annotations

from collections.abc import Callable
from ctypes import c_double, c_int32, c_int64, c_void_p

import numpy as np
from numpy.typing import ArrayLike

from .arguments import array, evaluate, flag, is_vector, parts, real, refusal, require_function, text, whole
from .base import Base, Field, Reals
from .constants import FLAG_RADIAL, FLAG_THREAD_SAFE
from .grid import read_extent
from .handle import view
from .kernels import Kernel


class Settings(Base):
    def set_grid(self, lower: ArrayLike, shape: ArrayLike, h: float) -> None:
        """Puts node i of axis j at lower[j] + i h, with shape[j] nodes along it."""
        counts = np.array([whole("a count in shape", count, 64) for count in self._point("shape", shape)], np.int64)
        self._move_grid("set_grid", self._point("lower", lower), counts, h)
        self._chosen = None

    def set_extent(self, extent: ArrayLike, h: float | None = None) -> None:
        """Sets the grid whose cells of the side `h` fill a box, which has a pair (from, to) for each axis.

        With no `h` the library chooses the grids, to meet the option "accuracy".
        """
        bounds = read_extent(extent)
        if len(bounds) != self.dim:
            raise refusal(f"extent must have a pair (from, to) for each of the {self.dim} axes")
        spacing = 0.0 if h is None else real("h", h)
        self._move_grid("set_extent", *np.ascontiguousarray(bounds.T), spacing)
        self._chosen = None if spacing else {}

    def set_wavenumber(self, k: complex) -> None:
        """Sets the k of the equation. Re k must be positive, and Im k > 0 absorbs."""
        self._handle.call("set_wavenumber", *parts("k", k))

    def set_kernel(self, kind: Kernel | int, *parameters: float) -> None:
        """Sets one of `nlpml.kernels`, or a KernelKind with its parameters."""
        if isinstance(kind, Kernel):
            if parameters:
                raise refusal(f"{kind!r} holds its parameters, and takes no more")
            kind._give_to(self)
            return
        values = np.array([value for given in parameters for value in array("a parameter", given, float).flat], float)
        self._handle.call("set_kernel", kind, values, values.size)

    def set_kernel_table(self, r: ArrayLike, gamma: ArrayLike) -> None:
        """Sets the kernel with the values `gamma` at the ascending distances `r`, joined by straight lines."""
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
        """Sets a kernel that may depend on direction or position. It must be analytic, with no cut at the `horizon`.

        `kernel(x, y, r)` gets complex points as rows, and their complex distances. Near r = 0 it may grow like
        r^(−singularity), and with an infinite horizon it must fall like r^(−decay). Say if it is `radial`, which is
        quicker, and if it is `thread_safe`.
        """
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
        """Sets the kernel `profile(r)` for an array of distances up to the `horizon`. It may jump."""
        require_function("the profile", profile)

        def body(count: int, r: int, gamma: int) -> bool:
            evaluate("the profile", profile, [view(r, (count,), float)], view(gamma, (count,), float))
            return True

        self._handle.set_callback("set_kernel_profile", [c_int64, c_void_p, c_void_p], body, horizon, singularity, 0)

    def set_kernel_springs(self, offsets: ArrayLike, w: ArrayLike) -> None:
        """Sets springs with the weights `w` as the kernel. `offsets[spring, axis]` are in cells."""
        points = self._points("offsets", offsets, self.dim)
        weights = array("w", w, float)
        if points.size != self.dim * weights.size or not is_vector(weights.shape):
            raise refusal(f"offsets has the shape {points.shape}, and w {weights.shape}: each spring needs one of both")
        cells = np.array([whole("an offset", value, 64) for value in points.flat], np.int64)
        self._handle.call("set_kernel_springs", cells, weights, weights.size)

    def set_stretching(self, kind: int, width: float, z: complex, power: float) -> None:
        """Sets the PML method's layer by hand: a Stretching by 1 + (z/|k|) (depth/width)^power."""
        self._handle.call("set_stretching", kind, width, *parts("z", z), power)

    def set_stretching_axes(self, widths: ArrayLike, z: ArrayLike, power: float) -> None:
        """Sets a Cartesian layer with its own width and z for each axis."""
        self._handle.call("set_stretching_axes", self._point("widths", widths), self._point("z", z, complex), power)

    def set_stretching_auto(self, kind: int, tolerance: float) -> None:
        """Lets the library design a layer of this Stretching that reflects at most the `tolerance`."""
        self._handle.call("set_stretching_auto", kind, tolerance)

    def freeze_layer(self, frozen: bool = True) -> None:
        """Keeps the automatic layer as it is now, so that a new k or kernel keeps the same unknowns."""
        self._handle.call("freeze_layer", flag("frozen", frozen))

    def set_method(self, method: int | str) -> None:
        """Sets the Method. The automatic one, which is the default, is the most accurate that applies."""
        self._handle.call("set_method", method)

    def set_threads(self, threads: int) -> None:
        """Sets how many threads a call may use, where 0 is one for each core."""
        self._handle.call("set_threads", threads)

    def set_option(self, name: str, value: float) -> None:
        """Sets an option by its name, such as "accuracy", "memory_limit" or "volume_correction"."""
        self._handle.call("set_option", text("the name", name), value)

    def set_progress(self, progress: Callable[[int, float], bool | None] | None) -> None:
        """Sets `progress(stage, fraction)`, which may return False to cancel. Ctrl-C works with or without it."""
        if progress is not None:
            require_function("progress", progress)

        def body(stage: int, fraction: float) -> bool:
            answer = None if progress is None else progress(stage, fraction)
            return answer is None or bool(answer)

        self._handle.set_callback("set_progress", [c_int32, c_double], body)
