import nlpml
import numpy as np

problem = nlpml.Problem(2)
problem.set_grid([-1.0, -0.75], [129, 97], 1 / 64)
problem.set_kernel(nlpml.KERNEL_CONSTANT, 0.1)
problem.set_wavenumber(10.0)
problem.set_method(nlpml.METHOD_AUTO)
problem.set_progress(lambda stage, done: print(f"\rstage {stage} [{'#' * round(30 * done):30}]", end=""))
x, y = problem.nodes()
u = problem.solve(np.exp(-100 * ((x - 0.3) ** 2 + y**2)))
print(f"\n|u| at the source: {abs(u[83, 48]):.5f}", *problem.warnings())
