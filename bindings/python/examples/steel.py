import nlpml
import numpy as np

young, poisson, density, frequency = 210e9, 0.3, 7850.0, 1e6
mu = young / (2 * (1 + poisson))
lame = 2 * mu * poisson / (1 - 2 * poisson)  # For plane stress, divide by 1 - poisson instead.
s_wavelength = np.sqrt(mu / density) / frequency
h = s_wavelength / 20

problem = nlpml.Problem(2)
problem.set_grid([-60 * h, -40 * h], [121, 81], h)
problem.set_kernel(nlpml.KERNEL_CONSTANT, 3.015 * h)
problem.set_elastic(lame, mu)
problem.set_wavenumber(2 * np.pi * frequency * np.sqrt(density))
u = problem.solve(problem.point_force([0.0, 0.0], [1.0, 0.0]))
along, across = problem.interpolate(u, [0.006, 0.004])
print(f"The receiver moves by {abs(along):.3e} m along the force, and by {abs(across):.3e} m across it.")
