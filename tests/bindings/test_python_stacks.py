import nlpml
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::nlpml.DoubtWarning")

DT = 0.05
TIMES = DT * np.arange(140)
SIGNAL = np.sin(4 * TIMES) * np.exp(-((TIMES / 0.6 - 4) ** 2))
ELEMENTS = [[-0.4, 0.1], [0.13, -0.22], [0.5, 0.3]]
K = np.linspace(2, 4, 7)


def body(**settings):
    problem = nlpml.Problem(
        extent=[(-0.8, 0.9), (-0.6, 0.7)],
        kernel=nlpml.kernels.Local(),
        stiffness={nlpml.Disk([0.1, 0.3], 0.17): 0},
        **settings,
    )
    for element in ELEMENTS:
        problem.add_source("gaussian", [*element, 0.1], [0.3, 1] if "elastic" in settings else 1)
    return problem


@pytest.fixture
def solid():
    return body(h=0.05, elastic=(2, 1), accuracy=np.inf)


def forces(solid):
    return np.stack([solid.point_force(element, [0, 1]).real for element in ELEMENTS], axis=-1)


def assert_close(found, expected, tolerance=2e-4):
    assert found.shape == expected.shape
    assert abs(found - expected).max() <= tolerance * abs(expected).max()


def test_a_stack_gives_what_a_loop_does_on_a_last_axis(solid):
    f = forces(solid)
    calls = [
        lambda f: solid.pulse(f, SIGNAL, DT, ELEMENTS[:2]),
        lambda f: solid.pulse_snapshots(f, SIGNAL, DT, [2.5, 4.0])[0],
        lambda f: solid.sweep(f, ELEMENTS[:2], K),
        lambda f: solid.sweep_far_field(f, [[1, 0]], K),
        lambda f: solid.interpolate(f, ELEMENTS),
    ]
    for call in calls:
        assert_close(call(f), np.stack([call(f[..., source]) for source in range(3)], axis=-1))
    assert solid.pulse(f[..., :1], SIGNAL, DT, ELEMENTS).shape == (140, 3, 2, 1)


def test_a_stack_of_waves_does_too(solid):
    directions = [[1, 0], [0.3, -1]]
    for call in [
        lambda direction: solid.sweep_scattered(direction, [[0, 1]], K, branch=nlpml.BRANCH_S),
        lambda direction: solid.sweep_cross_sections(direction, K),
    ]:
        assert_close(call(directions), np.stack([call(direction) for direction in directions], axis=-1))


def test_one_delay_adds_no_axis_and_serves_a_whole_stack(solid):
    f = forces(solid)
    lag = np.exp(0.3j * K)[:, None, None]
    assert_close(solid.sweep(f[..., 0], ELEMENTS, K, delays=0.3), lag * solid.sweep(f[..., 0], ELEMENTS, K))
    assert_close(solid.sweep(f, ELEMENTS, K, delays=0.3), lag[..., None] * solid.sweep(f, ELEMENTS, K))


def test_with_no_h_the_problems_sources_fire_one_at_a_time():
    problem = body(accuracy=0.02)
    apart = problem.pulse(None, SIGNAL, DT, [[0.8, -0.5]], delays=[0, 0, 0])
    assert apart.shape == (140, 1, 3)
    assert_close(apart.sum(axis=-1), problem.pulse(None, SIGNAL, DT, [[0.8, -0.5]]), 0.03)


@pytest.mark.parametrize(
    ("has_array", "delays", "words"),
    [
        (True, [0, 1], "3 sources"),
        (False, [0, 1], "3 sources"),
        (True, [0, -1, 0], "at rest"),
        (True, [0, np.nan, 0], "delays"),
        (False, [], "sources is 0"),
    ],
)
def test_bad_delays_are_refused(solid, has_array, delays, words):
    with pytest.raises(nlpml.Error, match=words):
        solid.pulse(forces(solid) if has_array else None, SIGNAL, DT, ELEMENTS, delays=delays)
