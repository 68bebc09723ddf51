"""An ultrasonic probe on a steel plate hears a crack, and then the back wall. It writes echo.png and echo.pvd."""

import matplotlib.pyplot as plt
import nlpml
import numpy as np

YOUNG, POISSON, DENSITY = 210e9, 0.3, 7850.0
THICKNESS, CRACK_DEPTH, PROBE_WIDTH = 0.02, 0.013, 0.008
FREQUENCY, PULSE_WIDTH, DT = 1e6, 0.55e-6, 2e-8
H = THICKNESS / 100

mu = YOUNG / (2 * (1 + POISSON))
lame = 2 * mu * POISSON / (1 - 2 * POISSON)
problem = nlpml.Problem(2)
problem.set_grid([-79.5 * H, -THICKNESS + H / 2], [160, 100], H)
problem.set_kernel(nlpml.KERNEL_CONSTANT, 2.01 * H)
# With the moduli over the density, k is the angular frequency, and time is in seconds.
problem.set_elastic(lame / DENSITY, mu / DENSITY)
problem.set_sides(0, nlpml.SIDE_CONTINUED)
problem.set_sides(1, nlpml.SIDE_FREE)
problem.set_cracks([[[-0.001, -CRACK_DEPTH], [0.004, -CRACK_DEPTH]]])
problem.set_option("pulse_tolerance", 1e-3)

x, y = problem.nodes()
force = np.zeros((*x.shape, 2))
force[..., 1] = -np.exp(-((2 * x / PROBE_WIDTH) ** 4) - (y / (2 * H)) ** 2)
t = DT * np.arange(550)
start = 3 * PULSE_WIDTH
signal = np.sin(2 * np.pi * FREQUENCY * (t - start)) * np.exp(-(((t - start) / PULSE_WIDTH) ** 2))
probe = [[along, -H] for along in np.linspace(-PROBE_WIDTH / 2, PROBE_WIDTH / 2, 21)]
times = t[::10]
snapshots, traces = problem.pulse_snapshots(force, signal, DT, times, probe)
print(*(doubt.message for doubt in problem.warnings()), sep="\n")
problem.write_series("echo.pvd", "displacement", snapshots, times)

heard = traces[..., 1].mean(axis=1)
speed = np.sqrt((lame + 2 * mu) / DENSITY)
figure, (field, trace) = plt.subplots(1, 2, figsize=(10, 3.4), layout="constrained")
frame = np.searchsorted(times, start + 1.45 * CRACK_DEPTH / speed)
moved = snapshots[..., 1, frame]
field.pcolormesh(1e3 * x, 1e3 * y, moved, cmap="RdBu_r", vmin=-abs(moved).max(), vmax=abs(moved).max())
field.plot([-1, 4], [-1e3 * CRACK_DEPTH] * 2, "k")
field.set(title=f"The motion in depth at {1e6 * times[frame]:.1f} µs", xlabel="mm", ylabel="mm", aspect="equal")
trace.plot(1e6 * t, heard / abs(heard).max())
trace.set(title="What the probe hears", xlabel="µs")
for name, depth in [("crack", CRACK_DEPTH), ("back wall", THICKNESS)]:
    due = start + 2 * depth / speed
    power = np.where(abs(t - due) < 2 * PULSE_WIDTH, np.gradient(heard) ** 2, 0)
    found = speed * (np.average(t, weights=power) - start) / 2
    print(f"The echo of the {name} gives a depth of {1e3 * found:.1f} mm, and it is {1e3 * depth:.1f} mm.")
    assert abs(found / depth - 1) < 0.05
    trace.annotate(name, (1e6 * due, 0.55), (1e6 * due, 0.85), ha="center", arrowprops={"arrowstyle": "->"})
figure.savefig("echo.png", dpi=90)
