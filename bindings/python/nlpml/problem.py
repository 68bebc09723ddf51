"""The Problem class: how one is made, and how it is solved. Its other methods are in the classes that it joins."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import grid
from .arguments import array, choice, flag, real, refusal
from .base import Field, OnGrid, Reals
from .constants import EXCITATION_PLANE_WAVE, EXCITATION_SOURCES
from .enums import Branch, End, Method, Side
from .files import Files
from .gradients import Gradients
from .kernels import Kernel
from .materials import Material, Value
from .matrices import Matrices
from .progress import Bar, is_watched
from .pulses import Pulses
from .sampling import spread
from .scattering import Scattering
from .settings import Settings
from .shapes import Image, Shape
from .solids import Solids
from .solution import Report, Solution
from .spectra import Spectra
from .structures import Structures
from .theory import Theory

Kind = Side | str
Sides = Kind | Sequence[Kind | Sequence[Kind]]


def _repeated(given: object, count: int, what: str) -> list[object]:
    if not isinstance(given, list | tuple):
        return [given] * count
    if len(given) != count:
        raise refusal(f"sides has {given!r} for {count} {what}: give one kind, or one for each")
    return list(given)


def _unless_none(*values: object) -> tuple[object, ...] | None:
    return values if any(value is not None for value in values) else None


def _dimension(dim: int | None, shape: ArrayLike | None, extent: ArrayLike | None) -> int:
    if dim is not None:
        return dim
    if extent is not None:
        return len(grid.read_extent(extent))
    if shape is not None:
        return array("shape", shape, float).size
    raise refusal("a problem needs its dimension, or a grid with an extent or a shape")


class Problem(Settings, Structures, Solids, Scattering, Spectra, Pulses, Gradients, Matrices, Theory, Files):
    """The equation L u − k² m u = f on a grid, with waves that leave through its open sides.

        problem = nlpml.Problem(extent=[(-2, 2), (-1, 1)], accuracy=1e-3, k=6, kernel=nlpml.kernels.Constant(0.1),
                                medium={nlpml.Disk([0, 0], 0.5): 2.0})
        problem.scatter([1, 0]).plot()

    The `extent` has a pair (from, to) for each axis. The library chooses grids on it until a result's relative error is
    within the `accuracy`, and raises Inaccurate if it cannot. With none it aims for 1%, and accepts 5%. A grid of your
    own has the spacing `h`, and cells that fill the extent, or a `shape` and its first node at `lower`.
    The other keywords are optional, and a setter can change each later:

    - `k`, and a `kernel` from `nlpml.kernels`.
    - `medium`, `stiffness` and `fixed`, each as a number, an array, a function, an Image or shapes. See `set_medium`.
    - `materials`, a dictionary from shapes to each one's Material. They lie over those three.
    - `cracks`, as for `set_cracks`.
    - `sides`: one Side or its name, or a list with one for each axis, where a pair is for the lower and the upper end.
    - `bloch`, the wavevector for periodic sides.
    - `elastic`, a pair of Lamé's λ and μ, which makes it a solid.
    - `method`, which is the automatic one unless given, `threads`, and a dictionary of `options`.
    - `progress`: whether long calls show a bar, which they do on a terminal, or a function as for `set_progress`.

    Its solves announce their doubts as a DoubtWarning. `Problem(dim)` with no keyword leaves all to the setters.

    Fields are indexed `[i, j, k]` by axis, then by a solid's component, and then by source.
    """

    def __init__(
        self,
        dim: int | None = None,
        *,
        h: float | None = None,
        extent: ArrayLike | None = None,
        shape: ArrayLike | None = None,
        lower: ArrayLike | None = None,
        accuracy: float | None = None,
        k: complex | None = None,
        kernel: Kernel | None = None,
        medium: OnGrid | Image | Mapping[Shape, Value] | None = None,
        stiffness: OnGrid | Image | Mapping[Shape, Value] | None = None,
        fixed: OnGrid | Image | Shape | Sequence[Shape] | None = None,
        materials: Mapping[Shape, Material] | None = None,
        cracks: ArrayLike | None = None,
        sides: Sides | None = None,
        bloch: ArrayLike | None = None,
        elastic: ArrayLike | None = None,
        method: Method | str | None = None,
        threads: int | None = None,
        options: Mapping[str, float] | None = None,
        progress: bool | Callable[[int, float], bool | None] | None = None,
    ) -> None:
        super().__init__(_dimension(dim, shape, extent))
        self.set_progress(None)
        # The sides and the grid come first, so that shapes and functions are checked on them.
        steps: list[tuple[Callable[..., None], object]] = [
            (self._take_sides, sides),
            (lambda given: self._take_grid(*given), _unless_none(h, extent, shape, lower)),
            (self.set_wavenumber, k),
            (self._take_kernel, kernel),
            (self.set_medium, medium),
            (self.set_stiffness, stiffness),
            (self.set_fixed, fixed),
            (self.set_materials, materials),
            (self.set_cracks, cracks),
            (self.set_bloch, bloch),
            (self._take_elastic, elastic),
            (self.set_threads, threads),
            (self._take_options, options),
            (lambda given: self.set_option("accuracy", given), accuracy),
            (lambda given: self.set_method(choice("method", Method, given)), method),
            (self._take_progress, is_watched() if progress is None else progress),
        ]
        for setter, value in steps:
            if value is not None:
                setter(value)

    def _take_sides(self, sides: Sides) -> None:
        for axis, kinds in enumerate(_repeated(sides, self.dim, "axes")):
            for end, kind in zip(End, _repeated(kinds, len(End), "ends"), strict=True):
                self.set_side(axis, end, choice("a side", Side, kind))

    def _take_grid(
        self, h: float | None, extent: ArrayLike | None, shape: ArrayLike | None, lower: ArrayLike | None
    ) -> None:
        if h is not None and extent is None and shape is not None:
            self.set_grid(np.zeros(self.dim) if lower is None else lower, shape, h)
        elif extent is not None and shape is None and lower is None:
            if h is not None and real("h", h) == 0:
                raise refusal("h is 0: it must be positive, or left out for the library to choose")
            self.set_extent(extent, h)
            self._check_arrays()
        else:
            raise refusal("a grid needs h with a shape and perhaps lower, or else an extent")

    def _take_kernel(self, kernel: Kernel) -> None:
        if not isinstance(kernel, Kernel):
            raise refusal(f"kernel is {kernel!r}: it must be one of nlpml.kernels, such as nlpml.kernels.Constant(0.1)")
        self.set_kernel(kernel)

    def _take_elastic(self, elastic: ArrayLike) -> None:
        moduli = array("elastic", elastic, float).ravel()
        if moduli.size != 2:
            raise refusal(f"elastic has {moduli.size} values: it must be the pair of Lamé's lambda and mu")
        self.set_elastic(*moduli)

    def _take_options(self, options: Mapping[str, float]) -> None:
        if not isinstance(options, Mapping):
            raise refusal(f"options must be a dictionary from names to numbers, not {type(options).__name__}")
        for name, value in options.items():
            self.set_option(name, value)

    def _take_progress(self, progress: bool | Callable[[int, float], bool | None]) -> None:
        if callable(progress):
            self.set_progress(progress)
        elif flag("progress", progress):
            bar = Bar()
            self.set_progress(bar)
            self._handle.after_call = bar.wipe

    def __enter__(self) -> Problem:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> str:
        raise TypeError("a Problem cannot be copied or pickled")

    def close(self) -> None:
        """Frees the problem now, and not when it is collected."""
        self._handle.close()

    def nodes(self, extended: bool = False) -> Reals:
        """The coordinates, as in `x, y = problem.nodes()`."""
        x = np.zeros((self.dim, *self._box(extended)), order="F")
        self._handle.call("get_nodes", x, x[0].size)
        return x

    def assemble(self) -> None:
        """Computes the operator now, and not in the first solve."""
        self._box()
        self._handle.call("assemble")

    def _solve(self, name: str, values: ArrayLike, extended: bool) -> Field:
        f = self._field(values, extended, many=True)
        u = np.empty_like(f)
        nodes = self._node_count(f)
        return self._solve_into(u, name, f, u, nodes, self._stacked(f))

    def solve(self, f: ArrayLike) -> Field:
        """The outgoing field of a source, or of a stack of them, as an array. `radiate` adds its report."""
        return self._solve("solve", f, False)

    def solve_extended(self, f: ArrayLike) -> Field:
        """The same with the source and the field on the extended box, which includes the layer."""
        return self._solve("solve_extended", f, True)

    def solve_scattered(self, incident: ArrayLike) -> Field:
        """The field that is scattered from an `incident` wave of the background. Add the two for the total."""
        return self._solve("solve_scattered", incident, False)

    def radiate(self, f: OnGrid | None = None) -> Solution:
        """The outgoing field of one source, which is an array or a function such as `f(x, y)`, with its report.

        For a solid, the function may return a tuple of the components. With no `f`, the problem's sources radiate.
        """
        if f is None or callable(f):
            with self._driven_by(f, None):
                return self._find_field(lambda u: self._reported(u, self.source()), EXCITATION_SOURCES)
        source = self._field(f if np.ndim(f) else spread("f", f, self._shape)).copy("F")
        u = np.empty_like(source)
        return self._finding(lambda: self._reported(u, source), "solve", source, u, self._node_count(u), 1)

    def scatter(
        self, direction: ArrayLike, branch: Branch | str = Branch.P, polarisation: ArrayLike | None = None
    ) -> Solution:
        """The total field of a plane wave that travels along `direction`, with its report. All sides must be open.

        In a solid the wave has a `branch`, and a `polarisation` as for `branch_wave`.
        """
        vectors = [("direction", direction)] + ([] if polarisation is None else [("polarisation", polarisation)])
        parameters = np.concatenate([self._point(*vector) for vector in vectors])
        return self._find_field(self._reported, EXCITATION_PLANE_WAVE, choice("branch", Branch, branch), *parameters)

    def solution(self, u: ArrayLike) -> Solution:
        """Any field with the grid's coordinates, as in `problem.solution(u).plot()`. It has no report."""
        return Solution(self._field(u).copy("F"), self._known_grid().axes(), None, self._voids())

    def _reported(self, u: Field, source: Field | None = None) -> Solution:
        return Solution(u, self._known_grid().axes(), self.report(), self._voids(), source)

    def report(self) -> Report:
        """How the last solve went."""
        return Report(
            method=Method(int(self.info("method"))),
            error_estimate=self.info("error_estimate"),
            residual=self.info("residual"),
            iterations=int(self.info("iterations")),
            seconds=sum(self.info(f"{stage}_seconds") for stage in ("assemble", "factor", "solve")),
            doubts=tuple(self.warnings()),
            grids=self.grids(),
        )
