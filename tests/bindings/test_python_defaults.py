"""Inputs as users give them, with every option at its default."""

import nlpml
import numpy as np
import pytest
from nlpml import Box, Disk, Problem
from nlpml.kernels import Constant, Exponential, Springs

pytestmark = pytest.mark.filterwarnings("ignore::nlpml.DoubtWarning")
SQUARE = {"extent": [(-1.4, 1.4)] * 2, "h": 0.05}


def test_a_faint_slab_has_its_mode():
    problem = Problem(
        extent=[(0, 0.2), (-0.6, 0.6)],
        h=0.025,
        k=4,
        kernel=Constant(0.05),
        sides=["continued", "open"],
        medium=lambda x, y: np.where(abs(y) < 0.125, 1.1, 1.0),
    )
    (wavenumber,) = problem.guide_modes(0, "lower").wavenumbers
    assert wavenumber / problem.info("wavenumber_re") - 1 == pytest.approx(0.0012, rel=0.02)


def test_a_layer_has_its_love_wave():
    k = 2 * np.pi / 300
    problem = Problem(
        extent=[(0, 8), (0, 24)],
        h=1,
        k=k,
        kernel=Constant(2.01),
        sides=["continued", ("free", "continued")],
        stiffness=lambda x, y: np.where(y < 12, 9.0, 16.0),
    )
    (wavenumber,) = problem.guide_modes(0, "lower").wavenumbers
    assert k / 4 < wavenumber.real < k / 3


@pytest.mark.parametrize("length", [0.1, 0.5, 1.5])
def test_a_lossy_lead_has_fresnels_reflectance(length):
    problem = Problem(
        extent=[(-length, 0.1)],
        h=0.005,
        k=5,
        kernel=Constant(0.01),
        sides=[("continued", "open")],
        medium=lambda x: np.where(x < 0, 4 + 0.2j, 1),
    )
    problem.solve_incoming("lower")
    index = np.sqrt(4 + 0.2j)
    assert problem.info("reflectance") == pytest.approx(abs((index - 1) / (index + 1)) ** 2, abs=5e-4)


def test_a_slab_between_open_sides_transmits():
    problem = Problem(extent=[(-0.5, 1)], h=0.01, k=4, kernel=Constant(0.005), medium={Box([0], [0.5]): 4})
    problem.solve_incoming("lower")
    assert problem.info("transmittance") == pytest.approx(1 / (1 + 9 / 16 * np.sin(4) ** 2), abs=1e-3)


def test_a_slant_is_an_angle_at_a_long_horizon():
    problem = Problem(
        extent=[(-1, 1), (0, 0.1)],
        h=0.025,
        k=4,
        kernel=Constant(0.3),
        sides=["continued", "periodic"],
        medium=lambda x, y: np.where(x > 0, 2.0, 1.0),
    )
    shares = problem.sweep_incoming("lower", [4.0], slant=[0, np.sin(np.radians(70))])
    assert shares[0, 0] == pytest.approx(0.288, abs=3e-3)


def slope(misfit, value, step=1e-5):
    return (misfit(value + step) - misfit(value - step)) / (2 * step)


def test_the_stiffness_has_a_gradient_up_to_the_sides():
    problem = Problem(extent=[(-1, 1)], h=0.05, k=3, kernel=Exponential(0.05), stiffness=1.0)
    (x,) = problem.nodes()
    f = np.exp(-30 * x**2)
    u = problem.solve(f)
    found = problem.gradient(u, 2 * u.conj(), stiffness=True).by_stiffness
    problem.set_option("tolerance", 1e-13)
    for node in [0, 3, 20, 39]:

        def misfit(value, node=node):
            problem.set_stiffness(np.where(np.arange(40) == node, value, 1.0))
            return np.sum(abs(problem.solve(f)) ** 2)

        assert found[node] == pytest.approx(slope(misfit, 1.0), abs=1e-4 * abs(found).max())


def test_a_shape_has_the_gradient_by_its_values():
    disk = Disk([0, 0], 0.52)

    def solved(m=3.0, e=1.5):
        problem = Problem(
            extent=[(-1.2, 1.2)] * 2,
            h=0.1,
            k=3,
            kernel=Constant(0.3),
            medium={disk: m},
            stiffness={disk: e},
            options={"tolerance": 1e-12},
        )
        x, y = problem.nodes()
        return problem, problem.solve(np.exp(-20 * ((x + 0.7) ** 2 + y**2)))

    def misfit(**values):
        return np.sum(abs(solved(**values)[1]) ** 2)

    problem, u = solved()
    problem.gradient(u, 2 * u.conj(), stiffness=True)
    assert problem.shape_gradient("medium")[disk].real == pytest.approx(slope(lambda m: misfit(m=m), 3.0), rel=1e-5)
    assert problem.shape_gradient("stiffness")[disk] == pytest.approx(slope(lambda e: misfit(e=e), 1.5), rel=1e-5)


@pytest.mark.parametrize("high", [1e4, 1e6])
def test_bands_take_any_upper_end(high):
    problem = Problem(shape=[8], h=1, kernel=Springs([1], [1.0]), sides="periodic")
    exact = 2 * np.sin(np.array([0.1, np.pi / 4 - 0.1, np.pi / 4 + 0.1]) / 2)
    assert problem.bands([[0.1]], 1, high, 3).k[0] == pytest.approx(exact)


def test_a_resonance_has_one_value():
    problem = Problem(extent=[(0, 1)], h=0.02, kernel=Constant(0.0603), sides="free", stiffness={Box([0.4], [0.44]): 0})
    first, *others = (problem.resonances(1, high)[0] for high in (6, 20, 30))
    assert others == pytest.approx([first] * 2, rel=1e-7)


def test_a_trace_is_causal():
    problem = Problem(extent=[(-2, 2)], h=0.02, kernel=Constant(0.0603), fixed=[Box([0.5], [0.52])])
    t = np.arange(0, 16, 0.02)
    first, later = (np.sin(w * (t - at)) * np.exp(-(((t - at) / 0.7) ** 2)) for w, at in [(6, 3), (22, 13)])
    f = problem.point_source([0]).real
    alone, followed = (problem.pulse(f, signal, 0.02, [[1.5]])[t < 10] for signal in (first, first + 1e-3 * later))
    assert abs(followed - alone).max() < 1e-4 * abs(alone).max()


def test_a_rigid_disk_has_its_cross_section_or_a_refusal():
    problem = Problem(**SQUARE, k=2, kernel=Constant(0.15075), stiffness={Disk([0, 0], 1): 1e9})
    # The exact value is from tests/suite/support/disk.rs.
    assert problem.scattered_power(problem.scatter([1, 0])) == pytest.approx(5.514, abs=0.02)
    problem.set_stiffness({Disk([0, 0], 1): 1e12})
    with pytest.raises(nlpml.Error, match="times stiffer"):
        problem.scatter([1, 0])


def test_a_solution_brings_its_source_to_the_far_field():
    problem = Problem(**SQUARE, k=2, kernel=Constant(0.005))
    wave = problem.radiate(lambda x, y: np.exp(-20 * (x**2 + y**2)))
    # The source's Fourier transform at k, times the far field of the local Green's function.
    pattern = np.pi / 20 * np.exp(-4 / 80) / np.sqrt(8 * np.pi * 2)
    assert abs(problem.far_field(wave, [1, 0])) == pytest.approx(pattern, rel=1e-4)
    assert problem.scattered_power(wave) == pytest.approx(2 * np.pi * pattern**2, rel=1e-4)
    assert abs(problem.radiated_field(wave, [[400, 0]])) == pytest.approx(pattern / 20, rel=1e-3)
