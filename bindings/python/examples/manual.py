"""The short examples of the manual's pages. Each takes the two imports for granted."""

import warnings

import nlpml
import numpy as np

# %% problem
problem = nlpml.Problem(
    extent=[(-2, 2), (-1, 1)], k=6, kernel=nlpml.kernels.Constant(0.1), medium={nlpml.Disk([0, 0], 0.5): 2}
)
wave = problem.scatter([1, 0])
print(problem.scattered_power(wave))

# %% far field
problem = nlpml.Problem(
    extent=[(-1, 1), (-1, 1)], h=0.04, k=5, kernel=nlpml.kernels.Constant(0.12),
    medium={nlpml.Disk([-0.3, 0], 0.4): 1.5}, cracks=[[[0.4, -0.3], [0.6, 0.3]]],
)  # fmt: skip
wave = problem.scatter(direction=[1, 0])
print(problem.far_field(wave, [[1, 0], [-1, 0]]), problem.radiated_field(wave, [[30, 5]]))

# %% materials
fibre = nlpml.Cylinder([-0.4, -0.3, 0], [0.4, 0.3, 0], radius=0.15)
graded = nlpml.Material(medium=lambda x, y, z: 1.5 + 0.3 * x)
problem = nlpml.Problem(extent=[(-0.8, 0.8)] * 3, h=0.1, k=4, kernel=nlpml.kernels.Gaussian(0.1))
problem.set_materials({fibre: graded, nlpml.Ball([0, 0, 0], 0.1): nlpml.Material(medium=1.1)})
problem.add_source("gaussian", [0, 0, 0.3, 0.16])
for h in (0.08, 0.04):
    problem.set_extent([(-0.8, 0.8)] * 3, h)
    print(problem.interpolate(problem.radiate(), [0, 0, -0.5]))

# %% model
wave = nlpml.solve(lambda x: np.exp(-25 * x**2), h=0.05, k=4, kernel=nlpml.kernels.Exponential(0.1), extent=[(-3, 3)])
print(abs(wave.u[[0, -1]]))  # The wave leaves through both ends, with one amplitude.

# %% kernels
for kernel in (nlpml.kernels.Constant(0.3), nlpml.kernels.Gaussian(0.3), nlpml.kernels.Fractional(0.7)):
    print(kernel, nlpml.Problem(2, k=4, kernel=kernel).info("wavenumber_re"))

# %% accuracy
problem = nlpml.Problem(
    extent=[(-1, 1), (-1, 1)], accuracy=1e-3, kernel=nlpml.kernels.Local(), stiffness={nlpml.Disk([0, 0], 0.5): 0}
)
print(problem.sweep_cross_sections([1, 0], k=[2, 3, 4]))
print(problem.info("error_estimate"), problem.grids())

# %% inaccurate
problem = nlpml.Problem(extent=[(-1, 1), (-1, 1)], h=0.2, k=4, kernel=nlpml.kernels.Local())
problem.set_stiffness({nlpml.Disk([0, 0], 0.5): 0})
try:
    wave = problem.scatter([1, 0])
except nlpml.Inaccurate as error:
    print(error)
    wave = error.best

# %% given grid
problem = nlpml.Problem(extent=[(-1, 1), (-1, 1)], h=0.05, k=3, kernel=nlpml.kernels.Constant(0.2))
problem.set_medium({nlpml.Disk([0, 0], 0.5): 1.5})
wave = problem.scatter([1, 0])
print(problem.scattered_power(wave), wave.report.error_estimate)

# %% methods
for method in ("lattice", "free_space", "pml"):
    problem = nlpml.Problem(extent=[(-2, 2)], h=0.02, k=6, kernel=nlpml.kernels.Gaussian(0.1), method=method)
    problem.add_source("gaussian", [0, 0.2])
    print(method, problem.interpolate(problem.radiate(), [1.51]))

# %% coarse grid
problem = nlpml.Problem(extent=[(-2, 2), (-2, 2)], h=0.125, k=6, kernel=nlpml.kernels.Constant(0.2))
wave = problem.radiate(lambda x, y: np.exp(-8 * (x**2 + y**2)))
print(wave.report.method.name, wave.report.error_estimate)  # With eight nodes to a wavelength.

# %% doubts
problem = nlpml.Problem(extent=[(-5, 5)], h=0.4, k=6, kernel=nlpml.kernels.Constant(0.1))
for doubt in problem.warnings():
    print(nlpml.WarningKind(doubt.kind).name, doubt.message)

# %% notch
problem = nlpml.Problem(
    extent=[(-1, 1), (0, 1)], h=0.02, k=6, kernel=nlpml.kernels.Constant(0.0603),
    sides=["continued", "free"], stiffness={nlpml.Box([-0.1, 0.6], [0.1, 1]): 0},
)  # fmt: skip
u = problem.solve_mode(0, "lower", 0)
print(problem.info("reflectance"), problem.outgoing_waves(0, "upper").powers)

# %% cavity
for kernel in (nlpml.kernels.Constant(0.15), nlpml.kernels.Local()):
    problem = nlpml.Problem(extent=[(-1, 1), (-1, 1)], h=0.03, k=5, kernel=kernel)
    problem.set_stiffness({nlpml.Disk([0, 0], 0.5): 0})
    problem.set_elastic(2, 1)
    wave = problem.scatter([1, 0])
    print(problem.scattered_power(wave), abs(problem.interpolate(wave, [0, 0.5])))

# %% spectra
problem = nlpml.Problem(extent=[(-1, 1)], h=0.02, kernel=nlpml.kernels.Constant(0.05))
problem.set_medium({nlpml.Box([0], [0.6]): 9})
problem.add_source("gaussian", [-0.5, 0.1])
f, times = problem.source().real, 0.05 * np.arange(200)
values = problem.sweep(f, [[0.8]], np.linspace(1, 5, 200), tolerance=1e-4)
k = problem.resonances(1, 5, least_q=2)
traces = problem.pulse(f, np.exp(-((times - 4) ** 2)) * np.sin(3 * (times - 4)), 0.05, [[0.8]])
print(k, problem.info("solves"), *problem.warnings())

# %% far-field gradient
disk, directions, data = nlpml.Disk([0, 0], 0.5), [[1, 0], [0, 1]], np.array([0.5, 0.1j])
problem = nlpml.Problem(extent=[(-1, 1), (-1, 1)], h=0.05, k=3, kernel=nlpml.kernels.Constant(0.15))
problem.set_materials({disk: nlpml.Material(medium=1.5, stiffness=1.2)})
total = problem.scatter([1, 0])
residual = problem.far_field(total, directions) - data
gradient = problem.far_field_gradient(total, directions, 2 * residual.conj(), stiffness=True)

# %% shape gradient
print(problem.shape_gradient("medium")[disk].real, problem.shape_gradient("stiffness")[disk].real)

# %% strict
warnings.simplefilter("error", nlpml.DoubtWarning)
