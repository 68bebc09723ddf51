"""How deep is the crack? docs/tutorials/cracked-plate.md explains it. It writes echo.png and echo.pvd."""

# %% The plate
import matplotlib.pyplot as plt
import nlpml
import numpy as np

YOUNG = 210e9
POISSON = 0.3
DENSITY = 7850.0
THICKNESS = 0.02
CRACK_DEPTH = 0.013

mu = YOUNG / (2 * (1 + POISSON))
lame = 2 * mu * POISSON / (1 - 2 * POISSON)
crack = np.array([[-0.001, -CRACK_DEPTH], [0.004, -CRACK_DEPTH]])
plate = nlpml.Problem(
    extent=[(-0.016, 0.016), (-THICKNESS, 0)],
    accuracy=0.05,
    kernel=nlpml.kernels.Local(),
    elastic=(lame / DENSITY, mu / DENSITY),
    sides=[nlpml.Side.CONTINUED, nlpml.Side.FREE],
    cracks=[crack],
    options={"pulse_tolerance": 1e-3},
)

# %% The pulse
PROBE_WIDTH = 0.008
SKIN = 0.0006
FREQUENCY = 1e6
DURATION = 0.55e-6
DT = 2e-8


def force(x, y):
    return 0 * x, -np.exp(-((2 * x / PROBE_WIDTH) ** 4) - (y / SKIN) ** 2)


t = DT * np.arange(550)
start = 3 * DURATION
signal = np.sin(2 * np.pi * FREQUENCY * (t - start)) * np.exp(-(((t - start) / DURATION) ** 2))
probe = [[along, 0] for along in np.linspace(-PROBE_WIDTH / 2, PROBE_WIDTH / 2, 21)]
times = t[::10]
snapshots, traces = plate.pulse_snapshots(force, signal, DT, times, probe)
plate.write_series("echo.pvd", "displacement", snapshots, times)
heard = traces[..., 1].mean(axis=1)
print(plate.report())

# %% The check
speed = np.sqrt((lame + 2 * mu) / DENSITY)
arrivals = {}
for name, depth in [("crack", CRACK_DEPTH), ("back wall", THICKNESS)]:
    is_near = abs(t - start - 2 * depth / speed) < 2 * DURATION
    arrivals[name] = np.average(t[is_near], weights=np.gradient(heard)[is_near] ** 2)
    found = speed * (arrivals[name] - start) / 2
    print(f"The echo of the {name} gives a depth of {1e3 * found:.1f} mm, and it is {1e3 * depth:.1f} mm.")
    assert abs(found / depth - 1) < 0.05
    assert abs(heard[is_near]).max() > 0.1 * abs(heard).max()

# %% The picture
figure, (field, trace) = plt.subplots(1, 2, figsize=(10, 3.4), layout="constrained")
frame = np.searchsorted(times, start + 1.45 * CRACK_DEPTH / speed)
x, y = plate.nodes()
moved = snapshots[..., 1, frame]
field.pcolormesh(1e3 * x, 1e3 * y, moved, cmap="RdBu_r", vmin=-abs(moved).max(), vmax=abs(moved).max())
field.plot(*(1e3 * crack.T), "k")
field.set(title=f"The motion in depth at {1e6 * times[frame]:.1f} µs", xlabel="mm", ylabel="mm", aspect="equal")
trace.plot(1e6 * t, heard / abs(heard).max())
trace.set(title="What the probe hears", xlabel="µs")
for name, time in arrivals.items():
    trace.annotate(name, (1e6 * time, 0.55), (1e6 * time, 0.85), ha="center", arrowprops={"arrowstyle": "->"})
figure.savefig("echo.png", dpi=90)
