"""Lamb's problem, beside Devito's staggered grid: a force on a half-space, and the motion across its surface."""

import itertools
import time
from functools import partial
from typing import Any

import devito as dv
import nlpml
import numpy as np
from numpy.typing import NDArray
from scipy.integrate import cumulative_simpson
from scipy.interpolate import CubicSpline
from timing import Run, fastest_within, race

Reals = NDArray[np.floating[Any]]
# The solid has lambda = mu = 1, so the S wave's length at the signal's peak frequency is 1.
P_SPEED = np.sqrt(3)
DISTANCE = 5.0
TIMES = np.linspace(0, 8, 200)
PEAK_TIME = 1.3


def ricker(t: Reals) -> Reals:
    square = (np.pi * (t - PEAK_TIME)) ** 2
    return np.asarray((1 - 2 * square) * np.exp(-square))


def exact() -> Reals:
    """The transforms in space and time are sums, at frequencies whose imaginary part hides the period."""
    period = 2 * TIMES[-1]
    k = 2 * np.pi * np.arange(int(5 * period))[:, None] / period + 10j / period
    step = 2 * np.pi / (DISTANCE + P_SPEED * period)
    xi = step * (np.arange(int(400 / step)) + 0.5)
    p, s = np.sqrt(xi**2 - (k / P_SPEED) ** 2), np.sqrt(xi**2 - k**2)
    response = -p * k**2 / ((2 * xi**2 - k**2) ** 2 - 4 * xi**2 * p * s)
    transfer = response @ (np.cos(xi * DISTANCE) * np.exp(-((xi / 200) ** 8))) * step / np.pi
    spectrum = transfer * (np.exp(1j * k * TIMES) @ ricker(TIMES)) * TIMES[1] / period
    spectrum[1:] *= 2
    return np.asarray((spectrum @ np.exp(-1j * k * TIMES)).real)


def by_lattice(rows: int) -> Run:
    start = time.perf_counter()
    problem = nlpml.Problem(
        extent=[(-0.25, DISTANCE + 0.25), (-0.25, 0)],
        h=0.25 / rows,
        accuracy=np.inf,
        options={"pulse_tolerance": 1e-3},
        kernel=nlpml.kernels.Local(),
        elastic=(1, 1),
        sides=["continued", ("continued", "free")],
    )
    problem.add_source("point", [0, 0], [0, 1])
    trace = problem.pulse(None, ricker(TIMES), TIMES[1], [DISTANCE, 0])[:, 1]
    return Run(f"{4 * rows} nodes to an S wave", time.perf_counter() - start, trace)


def by_devito(nodes: tuple[int, int], orders: tuple[int, int], margins: tuple[float, float], courant: float) -> Run:
    """The pairs are along the surface and across it. Nothing comes back in time from beyond the `margins`.

    The surface goes through the nodes of the shear stress and of the velocity across it. Beyond it, the stresses
    are odd and the velocities even. The force is the signal's integral, so that the velocity is our displacement.
    """
    dx, dy = 1 / np.array(nodes)
    beside = round(margins[0] / dx)
    shape = (round(DISTANCE / dx) + 2 * beside + 1, round(margins[1] / dy) + 1)
    grid = dv.Grid(shape=shape, extent=(dx * (shape[0] - 1), dy * (shape[1] - 1)))
    (x, y), t = grid.dimensions, grid.stepping_dim
    dt = courant / (P_SPEED * np.hypot(1 / dx, 1 / dy))
    vx, vy, xx, yy, xy = (
        dv.TimeFunction(name=name, grid=grid, space_order=max(orders), staggered=staggered)
        for name, staggered in [("vx", (x, y)), ("vy", dv.NODE), ("xx", y), ("yy", y), ("xy", x)]
    )

    def along(field: dv.Function) -> dv.Derivative:
        return dv.Derivative(field, x, fd_order=orders[0])

    def across(field: dv.Function) -> dv.Derivative:
        return dv.Derivative(field, y, fd_order=orders[1])

    def advance(field: dv.TimeFunction, rate: dv.Derivative) -> dv.Eq:
        return dv.Eq(field.forward, field + grid.time_dim.spacing * rate)

    def mirror(field: dv.TimeFunction, sign: int, is_on_surface: bool) -> list[dv.Eq]:
        rows = range(1, orders[1] // 2 + 1)
        return [dv.Eq(field[t + 1, x, -row], sign * field[t + 1, x, row - (not is_on_surface)]) for row in rows]

    steps = int(TIMES[-1] / dt) + 3
    source, receiver = (
        dv.SparseTimeFunction(name=name, grid=grid, npoint=1, nt=steps, coordinates=[[beside * dx + place, 0]])
        for name, place in [("source", 0), ("receiver", DISTANCE)]
    )
    source.data[:, 0] = cumulative_simpson(ricker(dt * np.arange(2 * steps) / 2), dx=dt / 2, initial=0)[1::2]
    operator = dv.Operator(
        [
            advance(vx, along(xx) + across(xy)),
            advance(vy, along(xy) + across(yy)),
            source.inject(field=vy.forward, expr=source * grid.time_dim.spacing * 2 / (dx * dy)),
            *mirror(vx, 1, False),
            *mirror(vy, 1, True),
            advance(xx, 3 * along(vx.forward) + across(vy.forward)),
            advance(yy, along(vx.forward) + 3 * across(vy.forward)),
            advance(xy, across(vx.forward) + along(vy.forward)),
            dv.Eq(xy[t + 1, x, 0], 0),
            *mirror(yy, -1, False),
            *mirror(xy, -1, True),
            receiver.interpolate(vy),
        ]
    )
    summary = operator.apply(dt=dt, time_M=steps - 1)
    seconds = sum(section.time for section in summary.values())
    trace = CubicSpline(dt * np.arange(steps), np.nan_to_num(receiver.data[:, 0]))(TIMES)
    return Run(f"orders {orders}, {nodes} nodes to an S wave, {steps} steps", seconds, trace)


def rows_of_table(error: float) -> str:
    reference = exact()
    ours = fastest_within(error, reference, [[partial(by_lattice, rows) for rows in range(15, 30)]])
    choices = itertools.product([(12, 8), (14, 8), (16, 8), (30, 4)], [(2.0, 5.9), (2.5, 6.1)], [0.85, 0.95])
    ladders = (
        [partial(by_devito, (nodes, rows), (order, 2), margins, courant) for rows in range(70, 130, 5)]
        for (nodes, order), margins, courant in choices
    )
    return race(
        "Lamb's problem", reference, ours, f"Devito {dv.__version__}", fastest_within(error, reference, ladders)
    )
