"""Times one feature on a grid with so many rows, as features.c does."""

import sys
import time
import warnings
from typing import Any

import nlpml
import numpy as np


def create(feature: str, rows: int) -> nlpml.Problem:
    h = 4 / rows
    settings: dict[str, Any] = {"h": h, "kernel": nlpml.kernels.Constant(3.01 * h), "accuracy": np.inf}
    disk = nlpml.Disk([4.2, 2.1], 0.8)
    if feature == "refinement":
        settings = {"kernel": nlpml.kernels.Local(), "accuracy": 200 / rows**2}
    if feature in ("shapes", "refinement", "pulses"):
        settings["stiffness"] = {disk: 0}
    if feature in ("far_fields", "bands", "sweeps", "resonances", "gradients"):
        settings["medium"] = {disk: 4}
    if feature in ("modes", "pulses", "bands"):
        settings["sides"] = "periodic" if feature == "bands" else ["continued", "free"]
    problem = nlpml.Problem(extent=[(0, 6), (0, 4)], k=3, **settings)
    problem.add_source("gaussian", [1.4, 1.8, 0.25])
    return problem


def written(problem: nlpml.Problem, u: Any) -> Any:
    problem.write_vti("features.vti", "u", u)
    return u


def run(feature: str, rows: int) -> tuple[float, float]:
    angles = np.arange(360 if feature == "far_fields" else rows**2 // 10)
    points = 2 + np.stack([np.cos(angles), np.sin(angles)], axis=-1)
    k, t = 1 + 0.02 * np.arange(100), 0.05 * np.arange(300)
    start = time.perf_counter()
    problem = create(feature, rows)
    if feature in ("far_fields", "receivers", "gradients", "files"):
        f = problem.source()
        u = problem.solve(f)
        start = time.perf_counter()
    calls: dict[str, Any] = {
        "solves": lambda: problem.solve(problem.source()),
        "shapes": lambda: problem.solve(problem.source()),
        "refinement": lambda: problem.radiate().u,
        "far_fields": lambda: problem.far_field(u, points, f),
        "receivers": lambda: problem.interpolate(u, points),
        "modes": lambda: problem.guide_modes(0, 0).wavenumbers,
        "bands": lambda: problem.bands([[0.1, 0], [0.5, 0]], 1, 3, 4).k,
        "sweeps": lambda: problem.sweep(None, points[0], k, 1e-3),
        "resonances": lambda: problem.resonances(1, 3, 2),
        "pulses": lambda: problem.pulse(None, np.exp(-((t - 4) ** 2)) * np.sin(3 * t), 0.05, points[0])[-1:],
        "gradients": lambda: problem.gradient(u, u).by_medium,
        "files": lambda: written(problem, u),
    }
    found = calls[feature]()
    return time.perf_counter() - start, abs(found.flat[0])


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(*min(run(sys.argv[1], int(sys.argv[2])) for _ in range(5)))
