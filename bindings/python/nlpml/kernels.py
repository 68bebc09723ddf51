"""The kernels γ of L u(x) = ∫ (u(x) − u(y)) γ(x, y) dy, where r = |x − y|.

Exponential, Gaussian, Constant, SmoothedConstant and Power are scaled so that L is minus the Laplacian for long waves.
A kernel's parameters are checked when a problem gets it.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import KW_ONLY, astuple, dataclass
from typing import TYPE_CHECKING, ClassVar

from numpy.typing import ArrayLike

from .base import Field, Reals
from .enums import KernelKind

if TYPE_CHECKING:
    from .settings import Settings

__all__ = [
    "Callback",
    "Constant",
    "Exponential",
    "Fractional",
    "Gaussian",
    "Kernel",
    "Local",
    "Power",
    "Profile",
    "SmoothedConstant",
    "Springs",
    "Table",
    "Tempered",
]


class Kernel(ABC):
    """Any of the kernels in this module."""

    @abstractmethod
    def _give_to(self, problem: Settings) -> None: ...


@dataclass(frozen=True)
class _BuiltIn(Kernel):
    """Its fields are the parameters of the C call, in their order."""

    _KIND: ClassVar[KernelKind]

    def _give_to(self, problem: Settings) -> None:
        problem.set_kernel(self._KIND, *astuple(self))


@dataclass(frozen=True)
class Exponential(_BuiltIn):
    """exp(−r/c)."""

    _KIND = KernelKind.EXPONENTIAL
    c: float


@dataclass(frozen=True)
class Gaussian(_BuiltIn):
    """exp(−r²/delta²)."""

    _KIND = KernelKind.GAUSSIAN
    delta: float


@dataclass(frozen=True)
class Constant(_BuiltIn):
    """The same for all r up to the horizon `delta`, and 0 beyond. This is the usual kernel of peridynamics."""

    _KIND = KernelKind.CONSTANT
    delta: float


@dataclass(frozen=True)
class SmoothedConstant(_BuiltIn):
    """The constant kernel with a smooth edge, which has fallen to `tol` at r = delta (1 + epsilon)."""

    _KIND = KernelKind.SMOOTHED_CONSTANT
    delta: float
    tol: float
    epsilon: float


@dataclass(frozen=True)
class Power(_BuiltIn):
    """r^(−beta) up to the horizon `delta`, with beta < dim + 2."""

    _KIND = KernelKind.POWER
    delta: float
    beta: float


@dataclass(frozen=True)
class Fractional(_BuiltIn):
    """The kernel that makes L the fractional Laplacian (−Δ)^s, with 0 < s < 1. Waves have the wavenumber k^(1/s)."""

    _KIND = KernelKind.FRACTIONAL
    s: float


@dataclass(frozen=True)
class Tempered(_BuiltIn):
    """The fractional kernel times exp(−decay r)."""

    _KIND = KernelKind.TEMPERED
    s: float
    decay: float


@dataclass(frozen=True)
class Local(_BuiltIn):
    """The limit of a vanishing horizon: Helmholtz's equation, or classical elasticity."""

    _KIND = KernelKind.LOCAL


@dataclass(frozen=True, eq=False)
class Table(Kernel):
    """The values `gamma` at the ascending distances `r`, joined by straight lines. It is not scaled."""

    r: ArrayLike
    gamma: ArrayLike

    def _give_to(self, problem: Settings) -> None:
        problem.set_kernel_table(self.r, self.gamma)


@dataclass(frozen=True)
class Profile(Kernel):
    """`function(r)` for an array of distances up to the `horizon`. Near 0 it may grow like r^(−singularity)."""

    function: Callable[[Reals], ArrayLike]
    horizon: float
    singularity: float = 0.0

    def _give_to(self, problem: Settings) -> None:
        problem.set_kernel_profile(self.function, self.horizon, self.singularity)


@dataclass(frozen=True)
class Callback(Kernel):
    """`function(x, y, r)`, for a kernel that depends on direction or position. See `Problem.set_kernel_callback`."""

    function: Callable[[Field, Field, Field], ArrayLike]
    horizon: float
    singularity: float = 0.0
    decay: float = 0.0
    _: KW_ONLY
    radial: bool = False
    thread_safe: bool = False

    def _give_to(self, problem: Settings) -> None:
        problem.set_kernel_callback(
            self.function, self.horizon, self.singularity, self.decay, radial=self.radial, thread_safe=self.thread_safe
        )


@dataclass(frozen=True, eq=False)
class Springs(Kernel):
    """Springs with these `weights` between the nodes that are `offsets[spring, axis]` cells apart."""

    offsets: ArrayLike
    weights: ArrayLike

    def _give_to(self, problem: Settings) -> None:
        problem.set_kernel_springs(self.offsets, self.weights)
