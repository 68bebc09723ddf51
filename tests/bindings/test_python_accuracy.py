"""With no h the library chooses the grids, and on any grid a result that is too far off is an error."""

from pathlib import Path

import nlpml
import numpy as np
import pytest

POINT = [[0.9, 0.2]]
# That of a hole of radius 0.5 at k = 4, from its series of Bessel functions.
CROSS_SECTION = 1.358755


def hole(**settings):
    body = {"extent": [(-1, 1), (-1, 1)], "k": 4, "stiffness": {nlpml.Disk([0, 0], 0.5): 0}}
    return nlpml.Problem(**{"kernel": nlpml.kernels.Local(), **body, **settings})


def test_the_figures_are_those_of_c():
    problem = hole(
        extent=[(-0.6, 1), (0, 0.7)],
        k=2,
        sides=["continued", "free"],
        stiffness={nlpml.Disk([0.1, 0.7], 0.3): 0},
        accuracy=5e-3,
    )
    problem.add_source("gaussian", [-0.3, 0.2, 0.1])
    u = problem.solution(problem.solve_mode(0, "lower", 0))
    figures = [problem.info("reflectance"), problem.report().grids[0], u.u[0, 0].real]
    figures.append(problem.sweep(None, POINT, [1.5, 2.5], 1e-3)[1, 0].real)
    figures.append(problem.pulse(None, np.exp(-((0.2 * np.arange(30) - 3) ** 2)), 0.2, POINT)[25, 0])
    problem.set_option("accuracy", 1e-6)
    problem.set_option("max_unknowns", 3000)
    with pytest.raises(nlpml.Inaccurate, match="max_unknowns") as caught:
        problem.solve_mode(0, "lower", 0)
    figures += [caught.value.best[0, 0].real, problem.interpolate(u, POINT)[0].real]
    assert figures == pytest.approx([float(word) for word in Path("grids.txt").read_text().split()], abs=1e-9)


@pytest.mark.parametrize("accuracy", [None, 2e-3])
def test_a_cross_section_has_its_accuracy(accuracy):
    problem = hole(accuracy=accuracy)
    wave = problem.scatter([1, 0])
    assert problem.scattered_power(wave) == pytest.approx(CROSS_SECTION, rel=accuracy or 0.01)
    assert wave.report.error_estimate <= (accuracy or 0.01)
    assert wave.report.grids[-1] == pytest.approx(np.diff(wave.axes[0])[0])


def test_a_coarse_grid_is_an_error_that_keeps_its_field():
    with pytest.raises(nlpml.Inaccurate, match="use h <= ") as caught:
        hole(h=0.2).scatter([1, 0])
    assert np.array_equal(caught.value.best.u, hole(h=0.2, accuracy=np.inf).scatter([1, 0]).u)


def test_a_field_from_an_earlier_grid_is_used_on_that():
    problem = hole()
    first = problem.scatter([1, 0])
    pattern = problem.far_field(first, [[0, 1]])
    problem.set_option("accuracy", 2e-3)
    assert problem.scatter([0, 1]).u.shape != first.u.shape
    assert np.array_equal(problem.far_field(first, [[0, 1]]), pattern)


def test_a_source_may_be_a_function():
    k, width = 6, 0.1
    wave = nlpml.solve(
        lambda x: np.exp(-((x / width) ** 2)), k=k, kernel=nlpml.kernels.Local(), extent=[(-1, 1)], accuracy=1e-6
    )
    exact = 0.5j / k * np.sqrt(np.pi) * width * np.exp(-((k * width) ** 2) / 4 + 1j * k * wave.axes[0][-1])
    assert wave.u[-1] == pytest.approx(exact, rel=1e-6)


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"accuracy": 0}, "positive"), ({"accuracy": -1}, "positive"), ({"medium": np.ones((9, 9))}, "medium")],
)
def test_refusals(settings, message):
    with pytest.raises((nlpml.Error, ValueError), match=message):
        hole(**settings).scatter([1, 0])
