"""The time with no h, against that of the cheapest grid that would have done."""

import time
from functools import partial
from typing import Any

import nlpml
import numpy as np
from timing import Run, best_of, error_of

ANGLES = np.arange(12) * np.pi / 6
DIRECTIONS = np.stack([np.cos(ANGLES), np.sin(ANGLES)], axis=-1)
DISK = nlpml.Disk([0.03, -0.02], 1)
LOCAL = nlpml.kernels.Local()
# Each has its keywords, and the accuracy of its reference.
BODIES: dict[str, tuple[dict[str, Any], float]] = {
    "a smooth lens": ({"k": 12, "kernel": LOCAL, "medium": lambda x, y: 1 + np.exp(-4 * (x * x + y * y))}, 1e-7),
    "a dense disk": ({"k": 6, "kernel": LOCAL, "medium": {DISK: 2}}, 2e-5),
    "a hole": ({"k": 6, "kernel": LOCAL, "stiffness": {DISK: 0}}, 3e-5),
    "a solid's cavity": ({"k": 4, "kernel": LOCAL, "stiffness": {DISK: 0}, "elastic": (2, 1)}, 5e-5),
    "a crack": ({"k": 6, "kernel": LOCAL, "cracks": [[[-0.4, -0.9], [0.3, 1.0]]]}, 5e-5),
    "a hole, δ = 0.2": ({"k": 3, "kernel": nlpml.kernels.Constant(0.2), "stiffness": {DISK: 0}}, 2.5e-4),
}


def far_field(body: dict[str, Any], accuracy: float, h: float | None = None) -> Run:
    start = time.perf_counter()
    problem = nlpml.Problem(extent=[(-1.8, 1.8)] * 2, h=h, accuracy=accuracy, **body)
    pattern = problem.sweep_scattered([1, 0], DIRECTIONS, [body["k"]])[0]
    return Run(f"{len(problem.grids())}", time.perf_counter() - start, pattern)


def cheapest(body: dict[str, Any], reference: Run, accuracy: float) -> Run:
    """Its time includes its own error estimate, as that of any call does."""
    h = 1.6 / body["k"] / 2
    while error_of(far_field(body, np.inf, h), reference.values) > accuracy:
        h /= 1.06
    return best_of(3, partial(far_field, body, np.inf, h))


def table() -> str:
    text = "| body | accuracy | grids | error | seconds | over the cheapest grid's |\n|---|---|---|---|---|---|\n"
    for name, (body, finest) in BODIES.items():
        reference = far_field(body, finest)

        for accuracy in (1e-2, 1e-3):
            chosen = best_of(3, partial(far_field, body, accuracy))
            given = cheapest(body, reference, accuracy)
            text += f"| {name} | {accuracy:.0e} | {chosen.settings} | {error_of(chosen, reference.values):.0e} "
            text += f"| {chosen.seconds:.3f} | {chosen.seconds / given.seconds:.1f}× |\n"
    return text
