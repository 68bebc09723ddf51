import nlpml
import numpy as np


def source(x, y):
    return np.exp(-100 * ((x - 0.3) ** 2 + y**2))


wave = nlpml.solve(source, h=1 / 64, k=10, kernel=nlpml.kernels.Constant(0.1), lower=[-1, -0.75], shape=[129, 97])
print(f"|u| at the source: {abs(wave.u[83, 48]):.5f}")
print(wave.report)
