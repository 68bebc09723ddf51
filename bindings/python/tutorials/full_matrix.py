"""Where is the crack? docs/tutorials/full-matrix.md explains it. It writes full_matrix.png."""

# %% The block and the array
import matplotlib.pyplot as plt
import nlpml
import numpy as np

P_SPEED, S_SPEED = 5.9, 3.2
CRACK = np.array([[0.5, -11.0], [4.5, -12.0]])
ELEMENTS = 2.0 * (np.arange(12) - 5.5)

block = nlpml.Problem(
    extent=[(-12, 12), (-16, 0)],
    accuracy=0.05,
    kernel=nlpml.kernels.Local(),
    elastic=(P_SPEED**2 - 2 * S_SPEED**2, S_SPEED**2),
    sides=["continued", ("continued", "free")],
    cracks=[CRACK],
    options={"pulse_tolerance": 1e-3},
)
for x in ELEMENTS:
    block.add_source("gaussian", [x, 0, 0.7], [0, -1])

# %% The capture
FREQUENCY, WIDTH, DT = 1.0, 0.55, 0.04

t = DT * np.arange(215)
start = 3 * WIDTH
signal = np.sin(2 * np.pi * FREQUENCY * (t - start)) * np.exp(-(((t - start) / WIDTH) ** 2))
receivers = [[x, 0] for x in ELEMENTS]
traces = block.pulse(None, signal, DT, receivers, delays=np.zeros(ELEMENTS.size))
captured = traces[:, :, 1, :]
print(block.report())

# %% The image
block.set_cracks([])
sound = block.pulse(None, signal, DT, receivers, delays=np.zeros(ELEMENTS.size))[:, :, 1, :]
echoes = np.gradient(captured - sound, axis=0)
analytic = np.fft.ifft(2 * np.fft.rfft(echoes, 2 * t.size, axis=0), 2 * t.size, axis=0)[: t.size]

x, y = np.meshgrid(np.linspace(-10, 10, 101), np.linspace(-16, -4, 61))
travel = np.hypot(x[..., None] - ELEMENTS, y[..., None]) / P_SPEED
pairs = np.ndindex(ELEMENTS.size, ELEMENTS.size)
image = abs(sum(np.interp(start + travel[..., i] + travel[..., j], t, analytic[:, i, j]) for i, j in pairs))

brightest = np.array([x.flat[image.argmax()], y.flat[image.argmax()]])
print(f"The image is brightest at x = {brightest[0]:.1f} mm, and {-brightest[1]:.1f} mm deep.")
assert np.linalg.norm(brightest - CRACK.mean(axis=0)) < 1

# %% The picture
figure, (heard, found) = plt.subplots(1, 2, figsize=(10, 3.4), layout="constrained")
loudest = abs(captured[t > 5, :, 5]).max()
heard.pcolormesh(ELEMENTS, t, captured[:, :, 5], cmap="RdBu_r", vmin=-loudest, vmax=loudest)
heard.set(title="What all elements hear of the sixth", xlabel="mm", ylabel="µs", ylim=(t[-1], 0))
shown = found.pcolormesh(x, y, 20 * np.log10(image / image.max()), vmin=-25, cmap="magma")
found.plot(*CRACK.T, "c")
found.set(title="The image, and the true crack", xlabel="mm", ylabel="mm", aspect="equal")
figure.colorbar(shown, label="dB")
figure.savefig("full_matrix.png", dpi=90)
