"""What scattered these waves? docs/tutorials/inverse.md explains it. It writes inverse.png."""

# %% The experiment
import matplotlib.pyplot as plt
import nlpml
import numpy as np
from scipy.optimize import minimize

ORDER = 0.7
WAVENUMBER = 7.0
ANGLES = 2 * np.pi * np.arange(32) / 32
DIRECTIONS = np.stack([np.cos(ANGLES), np.sin(ANGLES)], axis=-1)
INCOMING = DIRECTIONS[::2]


def experiment(**settings):
    kernel = nlpml.kernels.Fractional(ORDER)
    return nlpml.Problem(extent=[(-1, 1), (-1, 1)], k=WAVENUMBER**ORDER, kernel=kernel, **settings)


# %% The data
NOISE = 0.05


def true_medium(x, y):
    ring = np.exp(-(((np.hypot(x + 0.15, y - 0.1) - 0.42) / 0.16) ** 2)) * (1 + np.tanh(4 * (y - x))) / 2
    return 1 + 0.3 * ring - 0.2 * np.exp(-((x - 0.35) ** 2 + (y + 0.3) ** 2) / 0.05)


hidden = experiment(medium=true_medium, accuracy=1e-3)
data = np.stack([hidden.far_field(hidden.scatter(direction), DIRECTIONS) for direction in INCOMING], axis=-1)
random = np.random.default_rng(1)
data += NOISE * np.sqrt(np.mean(abs(data) ** 2) / 2) * (random.normal(size=(*data.shape, 2)) @ [1, 1j])
scale = np.sum(abs(data) ** 2)

# %% The search
SMOOTHING = 2e-5

problem = experiment(h=1 / 20)
incident = np.stack([problem.plane_wave(direction) for direction in INCOMING], axis=-1)
x, y = problem.nodes()
inside = np.clip((0.95 - np.maximum(abs(x), abs(y))) / 0.1, 0, 1)


def misfit(values):
    """The misfit with a penalty on roughness, and its gradient."""
    m = 1 + inside * values.reshape(x.shape)
    problem.set_medium(m)
    total = incident + problem.solve_scattered(incident)
    residual = problem.far_field(total, DIRECTIONS) - data
    value = np.sum(abs(residual) ** 2) / scale
    gradient = problem.far_field_gradient(total, DIRECTIONS, 2 * residual.conj() / scale).by_medium.real
    for axis in (0, 1):
        slope = np.diff(m, axis=axis)
        value += SMOOTHING * np.sum(slope**2)
        gradient -= 2 * SMOOTHING * np.diff(slope, axis=axis, prepend=0, append=0)
    return value, (inside * gradient).ravel()


result = minimize(misfit, np.zeros(x.size), jac=True, method="L-BFGS-B", options={"maxiter": 15})
found = 1 + inside * result.x.reshape(x.shape)

# %% The check
truth = true_medium(x, y)
error = np.linalg.norm(found - truth) / np.linalg.norm(truth - 1)
print(f"After {result.nfev} gradients the misfit is {np.sqrt(result.fun):.1%}, and the medium is off by {error:.0%}.")
assert error < 0.2

# %% The picture
figure, both = plt.subplots(1, 2, figsize=(8, 3.6), layout="constrained")
for axes, m, title in zip(both, (truth, found), ("The medium", f"From far fields with {NOISE:.0%} noise"), strict=True):
    picture = axes.pcolormesh(x, y, m, cmap="RdBu_r", vmin=0.7, vmax=1.3, shading="gouraud")
    axes.set(title=title, aspect="equal")
figure.colorbar(picture, ax=both, label="m")
figure.savefig("inverse.png", dpi=90)
