"""How does a wave spread in a nonlocal medium? docs/tutorials/first-wave.md explains it. It writes first_wave.png."""

# %% The solve
import matplotlib.pyplot as plt
import nlpml
import numpy as np
from scipy.optimize import brentq
from scipy.special import hankel1, jv

K = 8.0
HORIZON = 0.25
WIDTH = 0.2


def source(x, y):
    return np.exp(-(x**2 + y**2) / WIDTH**2)


kernel = nlpml.kernels.Constant(HORIZON)
wave = nlpml.solve(source, k=K, kernel=kernel, extent=[(-2, 4), (-2, 2)], accuracy=1e-6)
print(wave.report)


# %% The wavelength
def symbol(xi):
    return 8 / HORIZON**2 * (1 - 2 * jv(1, xi * HORIZON) / (xi * HORIZON))


xi = brentq(lambda xi: symbol(xi) - K**2, K, 2 * K)
print(f"The wavelength is {2 * np.pi / xi:.3f}, and in a local medium it would be {2 * np.pi / K:.3f}.")

# %% The check
x, y = wave.nodes()
strength = np.pi * WIDTH**2 * np.exp(-((xi * WIDTH) ** 2) / 4)
slope = 16 * jv(2, xi * HORIZON) / (xi * HORIZON**2)


def exact(r):
    return strength * 1j * xi / (2 * slope) * hankel1(0, xi * r)


r = np.hypot(x, y)
error = abs(wave.u - exact(r))[r > 1.5].max() / abs(exact(1.5))
print(f"Away from the source, the field differs from the exact one by {error:.0e}.")
assert error < 1e-6

# %% The picture
figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.2), layout="constrained")
wave.plot(ax=left, shading="gouraud")
row = len(wave.axes[1]) // 2
beyond = wave.axes[0] > 0.3
line = np.linspace(0.3, 4, 400)
right.plot(line, exact(np.hypot(line, wave.axes[1][row])).real, label="exact")
right.plot(x[beyond, row], wave.u[beyond, row].real, ".", label="nodes")
right.set(xlabel="x", ylabel="Re u")
right.legend()
figure.savefig("first_wave.png", dpi=90)
