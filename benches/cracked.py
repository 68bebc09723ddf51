"""A pulse in a cracked peridynamic block, beside velocity Verlet over lists of neighbours."""

import ctypes
import time
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import nlpml
import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import BarycentricInterpolator, CubicSpline
from timing import Run, fastest_within, race

Reals = NDArray[np.floating[Any]]
PEER = Path(__file__).parents[1] / "build" / "benches" / "verlet.so"


@dataclass
class Block:
    """It has free faces, and its lower corner at the origin. Its crack is as in verlet.c."""

    sides: list[float]
    delta: float
    crack: list[float]
    source: list[float]
    receivers: list[list[float]]
    frequency: float
    duration: float
    # Each gives a grid, and the last that of the reference.
    rows: list[int]

    @property
    def dim(self) -> int:
        return len(self.sides)

    @property
    def width(self) -> float:
        return 2 * self.delta

    @property
    def times(self) -> Reals:
        return np.linspace(0, self.duration, 300)

    def signal(self, t: Reals) -> Reals:
        phase = self.frequency * t - 10
        return np.asarray(np.sin(phase) * np.exp(-((phase / 3) ** 2)))


FORCE = [1.0, 0.5, 0.3]
BLOCKS = {
    "2D": Block(
        [6, 3],
        0.06,
        [2.9, 1.0, 3.25, 2.1, -1, 1],
        [1.5, 1.4],
        [[4.6, 1.7], [1.2, 2.4]],
        6,
        7,
        [75, 100, 125, 150, 175, 200, 250, 300, 400, 600],
    ),
    "3D": Block(
        [4.8, 3.6, 2.4],
        0.2,
        [2.5, 1.2, 2.8, 2.5, 0.65, 1.8],
        [1.3, 1.7, 1.2],
        [[3.9, 2.1, 1.5], [0.9, 2.8, 0.8]],
        2.5,
        8,
        [24, 30, 36, 42, 48, 54, 60, 72],
    ),
    "3D, only 8 δ thick": Block(
        [3.2, 2.4, 1.6],
        0.2,
        [1.7, 0.8, 1.9, 1.7, 0.45, 1.2],
        [0.9, 1.1, 0.8],
        [[2.6, 1.4, 1.0], [0.6, 1.9, 0.5]],
        3,
        8,
        [16, 20, 24, 28, 32, 40, 56],
    ),
}


def by_lattice(block: Block, rows: int) -> Run:
    x0, y0, x1, y1, z0, z1 = block.crack
    corners = np.array([[x0, y0, z0], [x1, y1, z0], [x1, y1, z1], [x0, y0, z1]])
    start = time.perf_counter()
    problem = nlpml.Problem(
        extent=[(0, side) for side in block.sides],
        h=block.sides[-1] / rows,
        kernel=nlpml.kernels.Constant(block.delta),
        elastic=(1, 1),
        sides="free",
        cracks=[corners[:2, :2]] if block.dim == 2 else [corners[:3], corners[[0, 2, 3]]],
        accuracy=np.inf,
    )
    problem.add_source("gaussian", [*block.source, block.width], FORCE[: block.dim])
    traces = problem.pulse(None, block.signal(block.times), block.times[1], block.receivers)
    return Run(f"δ/h = {block.delta * rows / block.sides[-1]:.1f}", time.perf_counter() - start, traces)


def cubic_gauge(position: list[float], h: float, shape: list[int]) -> tuple[NDArray[np.intp], Reals]:
    cells = np.array(position) / h - 0.5
    along = [np.floor(x).astype(int) + np.arange(-1, 3) for x in cells]
    weights = [BarycentricInterpolator(nodes, np.eye(4))(x) for nodes, x in zip(along, cells, strict=True)]
    nodes = np.ravel_multi_index(np.meshgrid(*along, indexing="ij"), shape, order="F")
    return np.ravel(nodes), np.prod(np.meshgrid(*weights, indexing="ij"), axis=0).ravel()


def by_verlet(block: Block, rows: int, step: float) -> Run:
    """The time `step` is in horizons. Only the C code is timed."""
    dim, h, dt = block.dim, block.sides[-1] / rows, step * block.delta
    shape = [round(side / h) for side in block.sides]
    x = np.stack(np.meshgrid(*(h * (np.arange(n) + 0.5) for n in shape), indexing="ij"), axis=-1)
    bump = np.exp(-((x - block.source) ** 2).sum(axis=-1) / block.width**2) / (np.sqrt(np.pi) * block.width) ** dim
    f = np.outer(bump.ravel("F"), FORCE[:dim])
    nodes, weights = map(np.array, zip(*(cubic_gauge(at, h, shape) for at in block.receivers), strict=True))
    places = (dim * nodes[..., None] + np.arange(dim)).astype(np.intc)
    t = dt * np.arange(int(block.duration / dt) + 3)
    record = np.zeros(t.shape + places.shape)
    arguments = [dim, np.array([*shape, 1], np.intc), h, block.delta, np.array(block.crack) / h - 0.5, f]
    arguments += [block.signal(t), t.size, dt, places, places.size, record]
    passed = [
        a.ctypes if isinstance(a, np.ndarray) else ctypes.c_double(a) if isinstance(a, float) else a for a in arguments
    ]
    peer = ctypes.CDLL(str(PEER))
    start = time.perf_counter()
    if not peer.verlet(*passed):
        raise MemoryError
    seconds = time.perf_counter() - start
    traces = np.nan_to_num(np.einsum("trnc,rn->trc", record, weights), posinf=0, neginf=0)
    return Run(f"δ/h = {block.delta / h:.1f}, {t.size} steps", seconds, CubicSpline(t, traces)(block.times))


def rows_of_table(error: float) -> str:
    text = ""
    for name, block in BLOCKS.items():
        *grids, finest = block.rows
        reference = by_lattice(block, finest).values
        ours = fastest_within(error, reference, [[partial(by_lattice, block, rows) for rows in grids]])
        ladders = ([partial(by_verlet, block, rows, step) for rows in grids] for step in (0.2, 0.3, 0.14))
        text += race(
            f"a crack in {name}", reference, ours, "velocity Verlet", fastest_within(error, reference, ladders)
        )
    return text
