"""A fractional medium, recovered from noisy far fields with L-BFGS. It writes inverse.png."""

import matplotlib.pyplot as plt
import nlpml
import numpy as np
from scipy.optimize import minimize

ORDER, WAVENUMBER, NOISE, SMOOTHING = 0.7, 7.0, 0.05, 2e-5
ANGLES = 2 * np.pi * np.arange(32) / 32
DIRECTIONS = np.stack([np.cos(ANGLES), np.sin(ANGLES)], axis=-1)


def experiment(nodes):
    """The problem on [-1, 1]², and the waves that come in."""
    problem = nlpml.Problem(2)
    problem.set_grid([-1, -1], [nodes, nodes], 2 / (nodes - 1))
    problem.set_kernel(nlpml.KERNEL_FRACTIONAL, ORDER)
    problem.set_wavenumber(WAVENUMBER**ORDER)
    problem.set_method(nlpml.METHOD_AUTO)
    return problem, np.stack([problem.plane_wave(direction) for direction in DIRECTIONS[::2]], axis=-1)


def true_medium(x, y):
    ring = np.exp(-(((np.hypot(x + 0.15, y - 0.1) - 0.42) / 0.16) ** 2)) * (1 + np.tanh(4 * (y - x))) / 2
    return 1 + 0.3 * ring - 0.2 * np.exp(-((x - 0.35) ** 2 + (y + 0.3) ** 2) / 0.05)


def observe(problem, incident, m):
    problem.set_medium(m)
    total = incident + problem.solve_scattered(incident)
    return total, problem.far_field(total, DIRECTIONS)


# The data come from a finer grid than the search uses.
fine, waves = experiment(61)
data = observe(fine, waves, true_medium(*fine.nodes()))[1]
random = np.random.default_rng(1)
data += NOISE * np.sqrt(np.mean(abs(data) ** 2) / 2) * (random.normal(size=(*data.shape, 2)) @ [1, 1j])
scale = np.sum(abs(data) ** 2)

problem, incident = experiment(41)
x, y = problem.nodes()


def misfit(values):
    """The misfit with a penalty on roughness, and its gradient."""
    m = values.reshape(x.shape)
    total, pattern = observe(problem, incident, m)
    residual = pattern - data
    gradient = problem.far_field_gradient(total, DIRECTIONS, 2 * residual.conj() / scale).by_medium.real
    value = np.sum(abs(residual) ** 2) / scale
    for axis in (0, 1):
        slope = np.diff(m, axis=axis)
        value += SMOOTHING * np.sum(slope**2)
        gradient -= 2 * SMOOTHING * np.diff(slope, axis=axis, prepend=0, append=0)
    return value, gradient.ravel()


result = minimize(misfit, np.ones(x.size), jac=True, method="L-BFGS-B", options={"maxiter": 15})
found, truth = result.x.reshape(x.shape), true_medium(x, y)
error = np.linalg.norm(found - truth) / np.linalg.norm(truth - 1)
print(f"After {result.nfev} gradients the misfit is {np.sqrt(result.fun):.1%}, and the medium is off by {error:.0%}.")
assert error < 0.2

figure, both = plt.subplots(1, 2, figsize=(8, 3.6), layout="constrained")
for axes, m, title in zip(both, (truth, found), ("The medium", f"From far fields with {NOISE:.0%} noise"), strict=True):
    picture = axes.pcolormesh(x, y, m, cmap="RdBu_r", vmin=0.7, vmax=1.3, shading="gouraud")
    axes.set(title=title, aspect="equal")
figure.colorbar(picture, ax=both, label="m")
figure.savefig("inverse.png", dpi=90)
