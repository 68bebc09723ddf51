"""The local kernel with the features that no other test gives it."""

import numpy as np
import pytest
from nlpml import Box, Disk, Material, Problem
from nlpml.kernels import Local
from scipy.special import hankel1, jn_zeros

pytestmark = pytest.mark.filterwarnings("ignore::nlpml.DoubtWarning")


@pytest.mark.parametrize("method, error", [("lattice", 1e-9), ("free_space", 1e-9), ("pml", 5e-3)])
def test_every_method_solves_helmholtzs_equation(method, error):
    problem = Problem(extent=[(-1, 1), (-1, 1.3)], h=0.05, k=3, kernel=Local(), method=method)
    u = problem.radiate(lambda x, y: np.exp(-25 * (x**2 + y**2))).u
    r = np.hypot(*problem.nodes())
    exact = 0.25j * hankel1(0, 3 * r) * np.pi / 25 * np.exp(-9 / 100)
    assert u[r > 0.9] == pytest.approx(exact[r > 0.9], rel=3 * error)


def test_it_has_one_wave():
    assert Problem(2, k=4, kernel=Local()).roots()[0] == pytest.approx([4])


def test_a_drum_has_the_zeros_of_bessel_functions():
    materials = {Box([-2, -2], [2, 2]): Material(fixed=True), Disk([0.01, 0], 1): Material(fixed=False)}
    drum = Problem(extent=[(-1.1, 1.1)] * 2, h=0.05, kernel=Local(), sides="fixed", materials=materials)
    assert drum.resonances(1, 4) == pytest.approx([jn_zeros(n, 1)[0] for n in (0, 1, 1)], rel=2e-3)


def test_a_pulse_comes_back_from_a_free_end():
    def bump(t):
        return np.exp(-(((t - 1.5) / 0.3) ** 2))

    bar = Problem(extent=[(-1, 1)], h=0.01, kernel=Local(), sides=[("open", "free")])
    t = np.arange(0, 8, 0.02)
    trace = bar.pulse(bar.point_source([0]).real, -2 * (t - 1.5) / 0.09 * bump(t), 0.02, [[-0.5]])[:, 0]
    assert trace == pytest.approx(0.5 * (bump(t - 0.5) + bump(t - 2.5)), abs=2e-3)


def test_a_corner_is_the_same_wherever_the_period_starts():
    def reflectance(y):
        hole = Box([-0.2, y + 0.11], [0.31, y + 0.512])
        grating = Problem(
            extent=[(-1, 1), (0, 1)], h=0.05, k=3, kernel=Local(), sides=["continued", "periodic"], stiffness={hole: 0}
        )
        grating.set_bloch([0, 0.7])
        grating.set_elastic(2, 1)
        grating.solve_incoming("lower", 0)
        return grating.info("reflectance")

    assert [reflectance(0.45), reflectance(0.5)] == pytest.approx([reflectance(0)] * 2, rel=1e-7)
