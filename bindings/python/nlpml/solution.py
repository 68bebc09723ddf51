"""A field with what is needed to judge it and to draw it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import DTypeLike, NDArray

from .arguments import choice, refusal, whole
from .base import Field, Reals
from .doubts import Doubt
from .enums import Method, Part

_PARTS: dict[Part, tuple[Any, str]] = {
    Part.REAL: (np.real, "Re {}"),
    Part.IMAGINARY: (np.imag, "Im {}"),
    Part.MODULUS: (np.abs, "|{}|"),
}
_NUMPYS_NAMES = {"imag": "imaginary", "abs": "modulus"}
# The colours end at this percentile of the field, since a source's peak would hide the waves.
_BRIGHTEST = 99.5


class Report(NamedTuple):
    """How a solve went. Printing it gives a sentence, and a line for each doubt."""

    method: Method
    """The method that was used, which is never the automatic one."""
    error_estimate: float
    """About the result's relative error."""
    residual: float
    """The relative residual of the linear system."""
    iterations: int
    """Those of the iterative solver."""
    seconds: float
    """The time to assemble, factorise and solve."""
    doubts: tuple[Doubt, ...]
    """The reasons not to trust the field."""
    grids: tuple[float, ...]
    """The spacings of all grids that it took, in their order."""

    def __str__(self) -> str:
        name = "PML" if self.method == Method.PML else self.method.name.lower().replace("_", "-")
        grids = f" on {len(self.grids)} grids" if len(self.grids) > 1 else ""
        lines = [
            f"The {name} method took {self.seconds:.2g} s{grids}, and estimates its error at {self.error_estimate:.0e}."
        ]
        return "\n".join(lines + [f"Warning: {doubt.message}" for doubt in self.doubts])


@dataclass(frozen=True, eq=False)
class Solution(NDArrayOperatorsMixin):
    """A field on its grid. It is plain data, which can be pickled. In arithmetic and indexing it is the array `u`."""

    u: Field = field(repr=False)
    """The values, indexed `[i, j, k]` by axis and then by a solid's component."""
    axes: tuple[Reals, ...] = field(repr=False)
    """The nodes' coordinates along each axis."""
    report: Report | None
    """The method, the error and the doubts of the solve that gave it. `Problem.solution` leaves it out."""
    voids: NDArray[np.bool_] | None = field(default=None, repr=False)
    """The nodes with no material, if there are any."""
    source: Field | None = field(default=None, repr=False)
    """The source that `radiate` solved for. The calls on far fields include what it radiates."""

    def __array__(self, dtype: DTypeLike = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.u, dtype) if copy else np.asarray(self.u, dtype)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        def plain(values: tuple[Any, ...]) -> tuple[Any, ...]:
            return tuple(value.u if isinstance(value, Solution) else value for value in values)

        if "out" in options:
            options["out"] = plain(options["out"])
        return getattr(ufunc, method)(*plain(inputs), **options)

    def __getitem__(self, index: Any) -> Any:
        return self.u[index]

    @property
    def shape(self) -> tuple[int, ...]:
        """That of the field."""
        return self.u.shape

    @property
    def real(self) -> Reals:
        """The field's real part."""
        return self.u.real

    @property
    def imag(self) -> Reals:
        """The field's imaginary part."""
        return self.u.imag

    def nodes(self) -> Reals:
        """The coordinates of every node, as in `x, y = solution.nodes()`."""
        return np.stack(np.meshgrid(*self.axes, indexing="ij"))

    def _values(self, component: int) -> tuple[Field, str]:
        values = self.u.reshape(*map(len, self.axes), -1)
        component = whole("component", component)
        if not 0 <= component < values.shape[-1]:
            raise refusal(f"component is {component}, and the field has {values.shape[-1]}, counted from 0")
        return values[..., component], "u" if values.shape[-1] == 1 else f"$u_{'xyz'[component]}$"

    def plot(self, part: Part | str = Part.REAL, component: int = 0, ax: Any = None, **style: Any) -> Any:
        """Draws a `part` of the field with Matplotlib: a curve in 1D, a map in 2D, and the middle slice across z in 3D.

        The part is "real", "imaginary" or "modulus".
        A solid shows one `component`. It draws into `ax` or into a new figure, and returns those axes. The `style` goes
        to Matplotlib's `plot` or `pcolormesh`.
        """
        part = choice("part", Part, _NUMPYS_NAMES.get(part, part) if isinstance(part, str) else part)
        take, label = _PARTS[part]
        values, name = self._values(component)
        drawn = take(values) if self.voids is None else np.where(self.voids, np.nan, take(values))
        ax = _new_axes() if ax is None else ax
        if len(self.axes) == 1:
            ax.plot(self.axes[0], drawn, **style)
            ax.set(xlabel="x", ylabel=label.format(name))
            return ax
        if len(self.axes) == 3:
            middle = len(self.axes[2]) // 2
            drawn = drawn[..., middle]
            ax.set_title(f"z = {self.axes[2][middle]:.4g}")
        sizes = abs(np.nan_to_num(drawn))
        top = np.percentile(sizes, _BRIGHTEST) or sizes.max() or 1.0
        is_signed = part != Part.MODULUS
        usual: dict[str, Any] = {"cmap": "RdBu_r" if is_signed else "magma", "shading": "nearest"}
        if "norm" not in style:
            usual |= {"vmin": -top if is_signed else 0, "vmax": top}
        picture = ax.pcolormesh(self.axes[0], self.axes[1], drawn.T, **(usual | style))
        ax.set(xlabel="x", ylabel="y", aspect="equal", facecolor="0.6")
        ax.figure.colorbar(picture, cax=ax.inset_axes([1.02, 0, 0.03, 1]), label=label.format(name))
        return ax


def _new_axes() -> Any:
    try:
        import matplotlib.pyplot as plt
    except ImportError as error:
        raise ImportError("plotting needs Matplotlib: pip install matplotlib") from error
    return plt.subplots(layout="constrained")[1]
