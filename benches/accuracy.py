"""Times the library to a given error, beside NGSolve and LAPACK, and writes four tables of docs/performance.md.

benches/run.sh installs what it needs, and calls it.
"""

import itertools
import os
import time
from collections.abc import Callable
from functools import partial

import ngsolve as ng
import nlpml
import notch
import numpy as np
import refinement
import scipy.linalg
from ngsolve.meshes import MakeStructured2DMesh
from numpy.typing import NDArray
from timing import Run, best_of, publish

Field = NDArray[np.complex128]

K = 2 * np.pi
HALF_SIDE = 10.0
TARGET = 1e-4
# Every error is measured at these points, which are nodes of none of the grids or meshes.
PROBES = np.random.default_rng(1).uniform(-HALF_SIDE, HALF_SIDE, (3000, 2))
DIRECTIONS = 72


def lens_by_lattice(cells: int) -> Run:
    """The time includes evaluating the medium and the source."""
    start = time.perf_counter()
    h = 2 * HALF_SIDE / cells
    problem = nlpml.Problem(2)
    problem.set_grid([-HALF_SIDE] * 2, [cells + 1] * 2, h)
    problem.set_kernel(nlpml.KERNEL_GAUSSIAN, 1e-6)
    problem.set_wavenumber(K)
    problem.set_option("accuracy", np.inf)
    problem.set_method(nlpml.METHOD_AUTO)
    x, y = problem.nodes()
    problem.set_medium(1 + 1 / (1 + np.exp((np.hypot(x - 1, y) - 5) / 0.2)))
    f = np.exp(-6 * ((x + 7.5) ** 2 + (y - 1) ** 2))
    u = problem.solve(f)
    seconds = time.perf_counter() - start
    settings = f"{cells + 1}² nodes, {problem.info('iterations'):.0f} iterations"
    return Run(settings, seconds, problem.interpolate(u, PROBES))


def lens_by_elements(order: int, cells: int, layers: int, strength: float) -> Run:
    """Squares with `layers` more of them as a PML, static condensation and a sparse Cholesky.

    The time leaves out the mesh.
    """
    outer = HALF_SIDE * (1 + 2 * layers / cells)
    count = cells + 2 * layers
    mesh = MakeStructured2DMesh(nx=count, ny=count, mapping=lambda x, y: (outer * (2 * x - 1), outer * (2 * y - 1)))
    start = time.perf_counter()
    with ng.TaskManager():
        sx, sy = (ng.IfPos(c * c - HALF_SIDE**2, 1 + 1j * strength, 1) for c in (ng.x, ng.y))
        m = 1 + 1 / (1 + ng.exp((ng.sqrt((ng.x - 1) ** 2 + ng.y**2) - 5) / 0.2))
        space = ng.H1(mesh, order=order, complex=True, dirichlet=".*")
        u, v = space.TnT()
        du, dv = ng.grad(u), ng.grad(v)
        form = ng.BilinearForm(space, symmetric=True, condense=True)
        form += (sy / sx * du[0] * dv[0] + sx / sy * du[1] * dv[1] - K**2 * sx * sy * m * u * v) * ng.dx
        form.Assemble()
        source = ng.LinearForm(ng.exp(-6 * ((ng.x + 7.5) ** 2 + (ng.y - 1) ** 2)) * v * ng.dx).Assemble()
        field = ng.GridFunction(space)
        source.vec.data += form.harmonic_extension_trans * source.vec
        field.vec.data = form.mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky") * source.vec
        field.vec.data += form.harmonic_extension * field.vec
        field.vec.data += form.inner_solve * source.vec
    seconds = time.perf_counter() - start
    settings = f"order {order}, {cells}² squares and {layers} more as a layer"
    return Run(settings, seconds, field(mesh(PROBES[:, 0], PROBES[:, 1]))[:, 0])


def error_of(run: Run, reference: Field) -> float:
    return float(np.linalg.norm(run.values - reference) / np.linalg.norm(reference))


def fastest(candidates: list[Callable[[], Run]], reference: Field) -> Run:
    """Among those that reach the target."""
    tried = [(candidate(), candidate) for candidate in candidates]
    accurate = sorted((pair for pair in tried if error_of(pair[0], reference) <= TARGET), key=lambda p: p[0].seconds)
    return min((best_of(5, candidate) for _, candidate in accurate[:3]), key=lambda run: run.seconds)


def headline() -> str:
    reference = lens_by_elements(14, 25, 4, 1.0).values
    ours = fastest([partial(lens_by_lattice, cells) for cells in range(80, 161, 4)], reference)
    meshes = [(6, 40), (6, 50), (7, 32), (7, 36), (8, 25), (8, 28), (9, 20), (9, 23), (10, 18), (10, 20), (12, 15)]
    layers = [(1, 1.0), (1, 1.5), (1, 2.0), (2, 0.7), (2, 1.0)]
    choices = itertools.product(meshes, layers)
    theirs = fastest([partial(lens_by_elements, *mesh, *layer) for mesh, layer in choices], reference)
    table = "| solver | its fastest settings | error | seconds | lead |\n|---|---|---|---|---|\n"
    for name, run, lead in [
        ("nlpml, lattice method", ours, f"**{theirs.seconds / ours.seconds:.0f}×**"),
        (f"NGSolve {ng.__version__}", theirs, ""),
    ]:
        table += f"| {name} | {run.settings} | {error_of(run, reference):.0e} | {run.seconds:.3f} | {lead} |\n"
    return table


def scattering_matrix(method: int, wavenumber: float) -> Run:
    start = time.perf_counter()
    problem = nlpml.Problem(2)
    problem.set_grid([-1.9, -1.6], [75, 161], 0.02)
    problem.set_kernel(nlpml.KERNEL_FRACTIONAL, 0.6)
    problem.set_wavenumber(wavenumber**0.6)
    problem.set_method(method)
    problem.set_option("accuracy", np.inf)
    x, y = problem.nodes()
    inside = (np.hypot(1.6 * x + y**2, y) <= 1.6) & (np.hypot(x + 2.5, y) <= 2)
    problem.set_medium(np.where(inside, 11.0, 1.0))
    angles = 2 * np.pi * np.arange(DIRECTIONS) / DIRECTIONS
    directions = np.stack([np.cos(angles), np.sin(angles)], axis=-1)
    incident = np.stack([problem.plane_wave(direction) for direction in directions], axis=-1)
    total = incident + problem.solve_scattered(incident)
    patterns = np.stack([problem.far_field(total[..., i], directions) for i in range(DIRECTIONS)], axis=-1)
    matrix = np.eye(DIRECTIONS) + np.exp(0.25j * np.pi) * np.sqrt(2 * np.pi * wavenumber) / DIRECTIONS * patterns
    return Run(f"{inside.sum()}", time.perf_counter() - start, matrix)


def dense_lu(size: int) -> Run:
    matrix = np.asfortranarray(np.random.default_rng(1).normal(size=(size, size, 2)).view(complex)[..., 0])
    start = time.perf_counter()
    factors, _ = scipy.linalg.lu_factor(matrix, overwrite_a=True, check_finite=False)
    return Run("", time.perf_counter() - start, factors[0])


def many_sources() -> str:
    table = "| method | k̃ | distance from unitary | seconds | LAPACK's LU |\n|---|---|---|---|---|\n"
    lapack = None
    methods = [("lattice", nlpml.METHOD_LATTICE), ("free-space", nlpml.METHOD_FREE_SPACE)]
    for (name, method), wavenumber in itertools.product(methods, [2.0, 5.0]):
        run = best_of(2, partial(scattering_matrix, method, wavenumber))
        lapack = lapack or best_of(2, partial(dense_lu, int(run.settings)))
        distance = np.abs(run.values.conj().T @ run.values - np.eye(DIRECTIONS)).max()
        table += f"| {name} | {wavenumber:.0f} | {distance:.0e} | {run.seconds:.2f} | {lapack.seconds:.2f} |\n"
    return table


def main() -> None:
    ng.SetNumThreads(os.cpu_count() or 1)
    tables = {"many-sources": many_sources, "headline": headline, "notch": notch.table, "refinement": refinement.table}
    for section, measure in tables.items():
        publish(section, measure())


if __name__ == "__main__":
    main()
