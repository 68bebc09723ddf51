"""The bands of a square lattice of dense rods, and what passes through six rows of them. It writes metamaterial.png."""

import matplotlib.pyplot as plt
import nlpml
import numpy as np

CELLS, RADIUS, ROD_DENSITY, ROWS, HIGHEST_K = 20, 0.22, 6.0, 6, 4.5
H = 1 / CELLS
STEPS = 8


def rods(rows):
    """So many unit cells along x. The body is periodic along y."""
    problem = nlpml.Problem(2)
    problem.set_grid([H / 2, H / 2], [rows * CELLS, CELLS], H)
    problem.set_kernel(nlpml.KERNEL_CONSTANT, 2 * H)
    problem.set_sides(1, nlpml.SIDE_PERIODIC)
    x, y = problem.nodes()
    inside = np.clip(0.5 + (RADIUS - np.hypot(x % 1 - 0.5, y - 0.5)) / H, 0, 1)
    problem.set_medium(1 + (ROD_DENSITY - 1) * inside)
    return problem


cell = rods(1)
cell.set_sides(0, nlpml.SIDE_PERIODIC)
bands = cell.bands(np.pi * np.array([[1, 0], [0, 0], [1, 1], [1, 0]]), STEPS, HIGHEST_K, count=6)

slab = rods(ROWS)
k = np.linspace(0.2, HIGHEST_K, 600)
transmittance = slab.sweep_incoming(nlpml.END_LOWER, k, 1e-3)[:, 1]

gap = bands.k[0, :2].real
in_gap = transmittance[abs(k - gap.mean()) < 0.3 * np.ptp(gap)]
print(f"Along x the first gap is from k = {gap[0]:.3f} to {gap[1]:.3f}, and its middle passes {in_gap.max():.0e}.")
print(f"The {k.size} points of the spectrum took {slab.info('solves'):.0f} solves.")
assert in_gap.max() < 0.01

figure, (left, right) = plt.subplots(1, 2, figsize=(8, 4), sharey=True, width_ratios=[2, 1], layout="constrained")
left.plot(bands.distance, bands.k.real, "C0")
left.set_xticks(bands.distance[::STEPS], ["X", "Γ", "M", "X"])
left.set(title="The bands", ylabel="k", xlim=bands.distance[[0, -1]], ylim=[0, HIGHEST_K])
right.plot(transmittance, k, "C1")
right.set(title=f"Through {ROWS} rows", xlabel="transmittance")
for axes in (left, right):
    axes.axhspan(*gap, color="0.9", zorder=0)
figure.savefig("metamaterial.png", dpi=90)
