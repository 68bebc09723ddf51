"""Which waves do rows of rods stop? docs/tutorials/metamaterial.md explains it. It writes metamaterial.png."""

# %% The rods
import matplotlib.pyplot as plt
import nlpml
import numpy as np

RADIUS = 0.22
ROD_DENSITY = 6.0


def rods(rows, sides):
    """So many unit squares along x, each with a rod in its middle."""
    medium = {nlpml.Disk([row + 0.5, 0.5], RADIUS): ROD_DENSITY for row in range(rows)}
    kernel = nlpml.kernels.Constant(0.1)
    return nlpml.Problem(extent=[(0, rows), (0, 1)], accuracy=0.02, kernel=kernel, medium=medium, sides=sides)


# %% The bands
HIGHEST_K = 4.5
STEPS = 8

cell = rods(1, nlpml.Side.PERIODIC)
corners = np.pi * np.array([[1, 0], [0, 0], [1, 1], [1, 0]])
bands = cell.bands(corners, STEPS, HIGHEST_K, count=6)
gap = bands.k[0, :2].real
print(f"Along x, no wave travels from k = {gap[0]:.3f} to {gap[1]:.3f}.")

# %% The slab
ROWS = 6

slab = rods(ROWS, [nlpml.Side.OPEN, nlpml.Side.PERIODIC])
k = np.linspace(0.2, HIGHEST_K, 600)
reflectance, transmittance = slab.sweep_incoming(nlpml.End.LOWER, k, tolerance=1e-3).T
print(f"Its {k.size} points took {len(slab.grids())} grids, the last with {slab.info('solves'):.0f} solves.")

# %% The check
long_wave = STEPS - 1
speed = bands.k[long_wave, 0].real / bands.q[long_wave, 0]
known = 1 / np.sqrt(1 + (ROD_DENSITY - 1) * np.pi * RADIUS**2)
passed = transmittance[abs(k - gap.mean()) < 0.3 * np.ptp(gap)].max()
print(f"Long waves have the speed {speed:.4f}, and the mean density gives {known:.4f}.")
print(f"In the middle of the gap, at most {passed:.0e} of the power passes.")
assert abs(speed / known - 1) < 2e-3
assert passed < 0.01
assert abs(reflectance + transmittance - 1).max() < 2e-3

# %% The picture
figure, (left, right) = plt.subplots(1, 2, figsize=(8, 4), sharey=True, width_ratios=[2, 1], layout="constrained")
left.plot(bands.distance, bands.k.real, "C0")
left.set_xticks(bands.distance[::STEPS], ["X", "Γ", "M", "X"])
left.set(title="The bands", ylabel="k", xlim=bands.distance[[0, -1]], ylim=[0, HIGHEST_K])
right.plot(transmittance, k, "C1")
right.set(title=f"Through {ROWS} rows", xlabel="transmittance")
for axes in (left, right):
    axes.axhspan(*gap, color="0.9", zorder=0)
figure.savefig("metamaterial.png", dpi=90)
