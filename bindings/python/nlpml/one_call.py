"""The whole job in one call."""

from __future__ import annotations

from typing import Any

from .arguments import array, refusal
from .base import OnGrid
from .kernels import Kernel
from .problem import Problem
from .solution import Solution


def solve(
    f: OnGrid, h: float | None = None, k: complex | None = None, kernel: Kernel | None = None, **settings: Any
) -> Solution:
    """The outgoing solution of L u − k² m u = f, by the most accurate method that applies.

    `f` is the source, as an array with one axis for each dimension and a last one for a solid's component. Its nodes
    are `h` apart, and the first lies at `lower`, or else at the origin. It may also be a function such as `f(x, y)`,
    and then the grid is given by `extent`, and with no `h` the library chooses it for the `accuracy`.
    `kernel` is one of `nlpml.kernels`, and the `settings` are the keywords of
    `Problem`. Doubts about the answer come as a DoubtWarning.

        wave = nlpml.solve(lambda x: np.exp(-20 * x**2), k=3, kernel=nlpml.kernels.Gaussian(0.1), extent=[(-5, 5)])
    """
    if settings.get("extent") is None and settings.get("shape") is None:
        if callable(f):
            raise refusal("f is a function, so the grid needs an extent or a shape")
        if h is None:
            raise refusal("the array f ties the problem to one grid: give its h, or give f as a function")
        f = array("f", f, complex, "F")
        settings["shape"] = f.shape if settings.get("elastic") is None else f.shape[:-1]
    with Problem(h=h, k=k, kernel=kernel, **settings) as problem:
        return problem.radiate(f)
