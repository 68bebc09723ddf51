"""Lamb waves at a notch in aluminium, by the library and by NGSolve. Lengths are in mm, and frequencies in MHz."""

import itertools
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from types import ModuleType
from typing import Any

import ngsolve as ng
import nlpml
import numpy as np
from netgen.geom2d import SplineGeometry
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import brentq
from timing import Run, best_of

Reals = NDArray[np.float64]

YOUNG, POISSON, DENSITY = 70.0, 0.33, 2.7
MU = YOUNG / (2 * (1 + POISSON))
LAME = 2 * MU * POISSON / (1 - 2 * POISSON)
HALF_WIDTH = 0.25
TARGET = 5e-3
FREQUENCIES = np.linspace(0.3, 0.7, 100, dtype=np.float64)
DEPTHS, WEIGHTS = np.polynomial.legendre.leggauss(12)


def wavenumbers(frequencies: ArrayLike) -> Reals:
    """The k of the equation, whose density is 1."""
    return np.array(frequencies, dtype=float, ndmin=1) * float(2 * np.pi * np.sqrt(DENSITY))


def plate() -> nlpml.Problem:
    return nlpml.Problem(
        extent=[(-0.5, 0.5), (-1, 1)],
        accuracy=TARGET,
        kernel=nlpml.kernels.Local(),
        sides=["continued", "free"],
        elastic=(LAME, MU),
        stiffness={nlpml.Box([-HALF_WIDTH, 0], [HALF_WIDTH, 1]): 0},
    )


def amplitudes_by_lattice() -> Run:
    start = time.perf_counter()
    problem = plate()
    problem.set_wavenumber(wavenumbers(0.5)[0])
    problem.solve_mode(0, nlpml.End.LOWER, 0)
    powers = np.concatenate([problem.outgoing_waves(0, end).powers for end in nlpml.End])
    rows = ", ".join(f"{2 / h:.0f}" for h in problem.grids())
    return Run(f"{rows} rows", time.perf_counter() - start, np.sqrt(powers))


def spectrum_by_lattice() -> Run:
    start = time.perf_counter()
    problem = plate()
    shares = problem.sweep_mode(0, nlpml.End.LOWER, 0, wavenumbers(FREQUENCIES), tolerance=1e-3)
    rows = ", ".join(f"{2 / h:.0f}" for h in problem.grids())
    return Run(f"{rows} rows", time.perf_counter() - start, shares)


@dataclass
class LambWave:
    """A0 or S0 of the plate |y| < 1, from the potentials `a f(p y)` and `b g(s y)`, times exp(i xi x)."""

    k: float
    bends: bool
    xi: float

    def motion(self, y: Any, functions: ModuleType = np) -> tuple[Any, ...]:
        """The displacement and the stresses xx, xy and yy, with the `functions` of NumPy or of NGSolve."""
        xi = self.xi
        p, s = (complex(np.sqrt(complex(self.k**2 / modulus - xi**2))) for modulus in (LAME + 2 * MU, MU))

        def parts(q: complex, at: Any, is_odd: bool, using: ModuleType) -> tuple[Any, Any]:
            sin, cos = using.sin(q * at), using.cos(q * at)
            return (sin, q * cos) if is_odd else (cos, -q * sin)

        # These leave the faces no shear stress.
        a = complex((s * s - xi * xi) * parts(s, 1, not self.bends, np)[0])
        b = complex(2j * xi * parts(p, 1, self.bends, np)[1])
        f, df = (a * part for part in parts(p, y, self.bends, functions))
        g, dg = (b * part for part in parts(s, y, not self.bends, functions))
        pressure = -LAME * (p * p + xi * xi) * f
        xx = pressure + 2 * MU * (-xi * xi * f + 1j * xi * dg)
        yy = pressure + 2 * MU * (-p * p * f - 1j * xi * dg)
        return 1j * xi * f + dg, df - 1j * xi * g, xx, MU * (2j * xi * df + (xi * xi - s * s) * g), yy

    def flux(self) -> float:
        u, v, xx, xy, _ = self.motion(DEPTHS)
        return float(abs(WEIGHTS @ (xx * u.conj() + xy * v.conj()).imag))

    def fields(self) -> tuple[ng.CF, ng.CF]:
        """The displacement and the stress, for a unit of power."""
        factor = ng.exp(1j * self.xi * ng.x) / np.sqrt(self.flux())
        u, v, xx, xy, yy = self.motion(ng.y, ng)
        return factor * ng.CF((u, v)), factor * ng.CF((xx, xy, xy, yy), dims=(2, 2))


def lamb_wavenumber(k: float, bends: bool) -> float:
    def normal_stress(xi: float) -> float:
        stress = LambWave(k, bends, xi).motion(1.0)[4]
        return float(stress.real + stress.imag)

    shear = k / np.sqrt(MU)
    return float(brentq(normal_stress, *(shear * np.array([1.05, 3] if bends else [0.52, 0.9]))))


def notched_mesh(size: float, layer: float, levels: int) -> ng.Mesh:
    """The layers begin at |x| = 1/2. The mesh is refined geometrically at the notch's inner corners."""
    end = 0.5 + layer
    xs = [-end, -0.5, 0.5, end, end, 0.5, HALF_WIDTH, HALF_WIDTH, -HALF_WIDTH, -HALF_WIDTH, -0.5, -end]
    ys = [-1, -1, -1, -1, 1, 1, 1, 0, 0, 1, 1, 1]
    geometry = SplineGeometry()
    points = [geometry.AppendPoint(x, y, hpref=int(y == 0)) for x, y in zip(xs, ys, strict=True)]
    domains = [2, 1, 3, 3, 3, 1, 1, 1, 1, 1, 2, 2]
    for index, domain in enumerate(domains):
        ends = points[index], points[(index + 1) % len(points)]
        geometry.Append(["line", *ends], leftdomain=domain, bc="notch" if index in (6, 7, 8) else "free")
    geometry.Append(["line", points[1], points[10]], leftdomain=2, rightdomain=1)
    geometry.Append(["line", points[2], points[5]], leftdomain=1, rightdomain=3)
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=size, grading=0.9))
    if levels:
        mesh.RefineHP(levels, factor=0.15)
    return mesh


def by_elements(frequencies: Reals, order: int, size: float, layer: float, levels: int) -> Run:
    """The scattered field in a PML, by a sparse Cholesky. The amplitudes come from reciprocity, as integrals over
    the notch. The time leaves out the mesh, and all that concerns the exact Lamb waves but their integrals."""
    mesh, seconds, found = notched_mesh(size, layer, levels), 0.0, []
    waves = []
    for k in wavenumbers(frequencies):
        roots = [(bends, lamb_wavenumber(k, bends)) for bends in (True, False)]
        stresses = [LambWave(k, bends, way * xi).fields()[1] for way in (1, -1) for bends, xi in roots]
        waves.append((k, LambWave(k, *roots[0]).fields()[0], stresses))
    start = time.perf_counter()
    with ng.TaskManager():
        space = ng.VectorH1(mesh, order=order, complex=True)
        u, v = space.TnT()
        stretch = ng.IfPos(ng.x**2 - 0.25, (4 + 12j) / layer * 2 * (ng.sqrt(ng.x**2) - 0.5) / layer + 1, 1)
        (ux, uy, us), (vx, vy, vs) = (
            (slope[0, 0] / stretch, slope[1, 1], slope[0, 1] + slope[1, 0] / stretch) for slope in map(ng.Grad, (u, v))
        )
        energy = LAME * (ux + uy) * (vx + vy) + MU * (2 * ux * vx + 2 * uy * vy + us * vs)
        # The matrix is linear in k², so two are assembled at most.
        levels_of_k = sorted({float(waves[0][0] ** 2), float(waves[-1][0] ** 2)})
        forms = [ng.BilinearForm(stretch * (energy - level * u * v) * ng.dx, symmetric=True) for level in levels_of_k]
        matrices = [form.Assemble().mat for form in forms]
        first, last = matrices[0], matrices[-1]
        matrix, field, inverse = first.CreateMatrix(), ng.GridFunction(space), None
        normal = ng.specialcf.normal(2)
        for k, incident, stresses in waves:
            share = float(np.interp(k * k, levels_of_k, range(len(forms))))
            matrix.AsVector().data = (1 - share) * first.AsVector() + share * last.AsVector()
            if inverse is None:
                inverse = matrix.Inverse(inverse="sparsecholesky")
            else:
                inverse.Update()
            load = ng.LinearForm(-(stresses[0] * normal) * v * ng.ds("notch")).Assemble()
            field.vec.data = inverse * load.vec
            works = ng.CF(tuple((stress * normal) * (field + incident) for stress in stresses))
            found.append(ng.Integrate(works, mesh, definedon=mesh.Boundaries("notch"), order=2 * order + 2))
    seconds = time.perf_counter() - start
    amplitudes = 0.5j * np.array(found)
    amplitudes[:, 2] += [passing(k) for k, *_ in waves]
    settings = f"order {order}, {mesh.ne} elements"
    return Run(settings, seconds, abs(amplitudes))


def passing(k: float) -> complex:
    """What the incident wave adds to that which is scattered forwards, with the phase that reciprocity gives it."""
    forth, back = (LambWave(k, True, way * lamb_wavenumber(k, True)) for way in (1, -1))
    (u, v, xx, xy, _), (ub, vb, xxb, xyb, _) = (wave.motion(DEPTHS) for wave in (forth, back))
    return complex(0.5j * WEIGHTS @ (xx * ub + xy * vb - xxb * u - xyb * v) / forth.flux())


def shares(amplitudes: Reals) -> Reals:
    return np.asarray((amplitudes**2).reshape(-1, 2, 2).sum(axis=-1))


def table() -> str:
    text = "| task | solver | its settings | error | seconds | lead |\n|---|---|---|---|---|---|\n"
    choices = list(itertools.product([2, 3, 4, 5], [1.0, 2.0, 4.0], [2.0, 3.0, 5.0, 7.0], [0, 1, 2]))
    tasks: list[tuple[str, Reals, Callable[[], Run], Callable[[Any], Reals]]] = [
        ("amplitudes at 0.5 MHz", np.array([0.5]), amplitudes_by_lattice, np.ravel),
        ("100 frequencies", FREQUENCIES, spectrum_by_lattice, shares),
    ]
    for name, frequencies, ours, result in tasks:
        reference = by_elements(frequencies, 8, 0.7, 10.0, 4).values
        few = slice(None, None, 33)
        tried = [(by_elements(frequencies[few], *choice), choice) for choice in choices]
        accurate = [pair for pair in tried if abs(result(pair[0].values) - result(reference[few])).max() <= TARGET]
        quickest = sorted(accurate, key=lambda pair: pair[0].seconds)[:4]
        runs = [best_of(5, partial(by_elements, frequencies, *choice)) for _, choice in quickest]
        theirs, mine = min(runs, key=lambda run: run.seconds), best_of(5, ours)
        for solver, run, values, lead in [
            ("nlpml", mine, mine.values, f"**{theirs.seconds / mine.seconds:.2g}×**"),
            (f"NGSolve {ng.__version__}", theirs, result(theirs.values), ""),
        ]:
            error = abs(values - result(reference)).max()
            text += f"| {name} | {solver} | {run.settings} | {error:.0e} | {run.seconds:.3f} | {lead} |\n"
    return text
