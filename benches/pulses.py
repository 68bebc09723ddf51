"""Pulses beside other time steppers, and what a stack and the inner loop achieve."""

import time
from functools import partial

import cracked
import lamb
import nlpml
import numpy as np
from timing import Run, best_of, publish

ERROR = 1e-2
# Steel, in mm and µs.
MODULI = (15.4, 10.3)
TIMES = np.linspace(0, 12, 400)
SIGNAL = np.exp(-((TIMES / 0.6 - 4) ** 2)) * np.sin(TIMES / 0.3 - 8)


def capture(sides: tuple[str, str], h: float, firings: int) -> Run:
    start = time.perf_counter()
    problem = nlpml.Problem(
        extent=[(-16, 16), (-24, 0)],
        h=h,
        kernel=nlpml.kernels.Constant(3.01 * h),
        elastic=MODULI,
        sides=["continued", sides],
        stiffness={nlpml.Disk([0, -12], 3): 0},
        accuracy=np.inf,
    )
    elements = [[x, 0] for x in np.linspace(-12, 12, 16)]
    for element in elements[:firings]:
        problem.add_source("point", element, [0, 1])
    traces = problem.pulse(None, SIGNAL, TIMES[1], elements, delays=np.zeros(firings))
    return Run(f"{round(32 / h)} × {round(24 / h)}", time.perf_counter() - start, traces[:, :, 1])


def stacks() -> str:
    text = "| body | nodes | seconds for one firing | for sixteen | distance from reciprocal |\n|---|---|---|---|---|\n"
    for name, sides, h in [
        ("plate", ("free", "free"), 0.4),
        ("half-space", ("continued", "free"), 0.4),
        ("plate", ("free", "free"), 0.1),
    ]:
        one, all_ = (best_of(3, partial(capture, sides, h, firings)) for firings in (1, 16))
        distance = abs(all_.values - all_.values.transpose(0, 2, 1)).max() / abs(all_.values).max()
        text += f"| {name} | {one.settings} | {one.seconds:.3f} "
        text += f"| {all_.seconds:.3f} ({all_.seconds / one.seconds:.1f}×) | {distance:.0e} |\n"
    return text


def peak() -> float:
    """The multiplications in a second of a large matrix product."""
    a = np.ones((3000, 3000))

    def product() -> Run:
        start = time.perf_counter()
        square = a @ a
        return Run("", time.perf_counter() - start, square)

    return len(a) ** 3 / best_of(4, product).seconds


def rate(dim: int, nodes: int, horizon: float) -> float:
    """The same for the steps that a longer record adds, in a periodic solid. A bond counts as dim² multiplications."""
    problem = nlpml.Problem(
        extent=[(0, nodes)] * dim,
        h=1,
        kernel=nlpml.kernels.Constant(horizon),
        elastic=(1, 1),
        sides="periodic",
        accuracy=np.inf,
        options={"stepping": 1},
    )
    problem.add_source("gaussian", [nodes / 2] * dim + [horizon], [1] * dim)

    def record(samples: int) -> Run:
        start, t = time.perf_counter(), np.arange(samples)
        problem.pulse(None, np.exp(-((t / 8 - 4) ** 2)), horizon, [1] * dim)
        return Run("", time.perf_counter() - start, np.array(problem.info("steps")))

    short, long = (best_of(3, partial(record, samples)) for samples in (100, 500))
    offsets = np.indices([2 * int(horizon) + 1] * dim) - int(horizon)
    bonds = np.count_nonzero((offsets**2).sum(axis=0) <= horizon**2)
    # The grid that checks the error adds time, and is not counted.
    return float(bonds * dim**2 * nodes**dim * (long.values - short.values) / (long.seconds - short.seconds))


def inner_loop() -> str:
    text, best = "| solid | multiplications in a nanosecond | share of a matrix product's |\n|---|---|---|\n", peak()
    for dim, nodes, horizon in [(2, 400, 3.015), (2, 400, 6.03), (3, 64, 3.015)]:
        found = rate(dim, nodes, horizon)
        text += f"| {nodes}{'²³'[dim - 2]} nodes, δ/h = {horizon:.0f} | {1e-9 * found:.0f} | {found / best:.0%} |\n"
    return text


def peers() -> str:
    head = "| task | solver | its fastest settings | error | seconds | lead |\n|---|---|---|---|---|---|\n"
    return head + lamb.rows_of_table(ERROR) + cracked.rows_of_table(ERROR)


if __name__ == "__main__":
    for section, measure in {"stacks": stacks, "inner-loop": inner_loop, "steppers": peers}.items():
        publish(section, measure())
