"""The one call, the keyword constructor, and what they give."""

import inspect
import json
import math
import pickle
import re
import warnings

import matplotlib.pyplot as plt
import nlpml
import numpy as np
import pytest
from nlpml import kernels

KERNEL = kernels.Constant(0.27)
PLANE = {"extent": [(-1, 1.3), (-0.9, 1.1)], "h": 0.1, "k": 3.0, "kernel": KERNEL}


def bump(*x):
    return np.exp(-20 * sum((along - 0.1) ** 2 for along in x))


def test_one_call_gives_the_exact_wave_with_its_coordinates_and_report():
    c, k = 0.1, 4.0
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        wave = nlpml.solve(bump, 0.05, k, kernels.Exponential(c), extent=[(-2, 5)])
    (x,) = wave.nodes()
    xi = k / np.sqrt(1 - (c * k) ** 2)
    exact = 0.5j / xi / (1 - (c * k) ** 2) ** 2 * np.sqrt(np.pi / 20) * np.exp(-(xi**2) / 80 + 1j * xi * (x - 0.1))
    assert wave.u[x > 2] == pytest.approx(exact[x > 2], rel=1e-6)
    assert wave.report.method is nlpml.Method.LATTICE and wave.report.error_estimate < 1e-5 and not wave.report.doubts
    again = pickle.loads(pickle.dumps(nlpml.solve(bump(x), 0.05, k, kernels.Exponential(c), lower=x[0])))
    assert np.allclose(again, wave, rtol=1e-12) and np.array_equal(again.axes, wave.axes)


@pytest.mark.parametrize(
    "kernel, setter, arguments",
    [
        (kernels.Exponential(0.05), "set_kernel", (nlpml.KERNEL_EXPONENTIAL, 0.05)),
        (kernels.Gaussian(0.1), "set_kernel", (nlpml.KERNEL_GAUSSIAN, 0.1)),
        (kernels.SmoothedConstant(0.2, 0.01, 0.1), "set_kernel", (nlpml.KERNEL_SMOOTHED_CONSTANT, 0.2, 0.01, 0.1)),
        (kernels.Power(0.3, 1.5), "set_kernel", (nlpml.KERNEL_POWER, 0.3, 1.5)),
        (kernels.Fractional(0.8), "set_kernel", (nlpml.KERNEL_FRACTIONAL, 0.8)),
        (kernels.Tempered(0.8, 2), "set_kernel", (nlpml.KERNEL_TEMPERED, 0.8, 2)),
        (kernels.Table([0, 0.3], [400, 0]), "set_kernel_table", ([0, 0.3], [400, 0])),
        (kernels.Profile(lambda r: 100, 0.3), "set_kernel_profile", (lambda r: 100, 0.3)),
        (kernels.Springs([1, 2], [90, 5]), "set_kernel_springs", ([1, 2], [90, 5])),
        (
            kernels.Callback(lambda x, y, r: 2e3 * np.exp(-100 * r**2), 0.5),
            "set_kernel_callback",
            (lambda x, y, r: 2e3 * np.exp(-100 * r**2), 0.5),
        ),
    ],
)
def test_a_kernel_is_its_setter(kernel, setter, arguments):
    bare = nlpml.Problem(1)
    bare.set_grid([-2], [41], 0.1)
    bare.set_wavenumber(2)
    bare.set_method(nlpml.METHOD_AUTO)
    getattr(bare, setter)(*arguments)
    f = bump(*bare.nodes())
    assert np.array_equal(nlpml.solve(f, 0.1, 2, kernel, lower=-2).u, bare.solve(f))


@pytest.mark.filterwarnings("ignore::nlpml.DoubtWarning")
def test_the_keywords_are_the_setters():
    bare = nlpml.Problem(dim=2)
    bare.set_grid([0.05, 0.05], [17, 9], 0.1)
    bare.set_kernel(nlpml.KERNEL_CONSTANT, 0.27)
    bare.set_wavenumber(2)
    bare.set_elastic(1.5, 1)
    bare.set_sides(0, nlpml.SIDE_PERIODIC)
    bare.set_side(1, nlpml.END_UPPER, nlpml.SIDE_FREE)
    bare.set_bloch([0.4, 0])
    x, y = bare.nodes()
    bare.set_medium(np.full(x.shape, 2 + 0.1j))
    bare.set_stiffness(1 + y)
    bare.set_fixed(x + y < 0.25)
    bare.set_cracks([[[0.7, 0.2], [0.8, 0.5]]])
    bare.set_option("volume_correction", 1)
    bare.set_option("accuracy", np.inf)
    f = bare.point_force([1.2, 0.5], [1, 2])
    wave = nlpml.solve(
        f, 0.1, 2, KERNEL, lower=[0.05, 0.05], elastic=(1.5, 1), sides=["periodic", (nlpml.Side.OPEN, nlpml.SIDE_FREE)],
        bloch=[0.4, 0], medium=2 + 0.1j, stiffness=lambda x, y: 1 + y, fixed=lambda x, y: x + y < 0.25,
        cracks=[[[0.7, 0.2], [0.8, 0.5]]], options={"volume_correction": 1}, threads=1, method="lattice",
        accuracy=np.inf,
    )  # fmt: skip
    assert np.allclose(wave, bare.solve(f), rtol=0, atol=1e-10)


@pytest.mark.parametrize(
    "sides, first",
    [("open", 0.025), ([("free", "continued")], 0.05), ([("open", "fixed")], 0.0)],
)
def test_an_extent_grows_only_through_sides_that_lead_on(sides, first):
    (x,) = nlpml.Problem(extent=[(0, 1.05)], h=0.1, sides=sides).nodes()
    assert x == pytest.approx(first + 0.1 * np.arange(11))


def test_doubts_are_announced_at_the_callers_line():
    coarse = {"shape": 9, "h": 0.7, "kernel": KERNEL, "accuracy": np.inf}
    calls = [
        lambda: nlpml.solve(np.ones(9), 0.7, 4, KERNEL, accuracy=np.inf),
        lambda: nlpml.Problem(k=4, **coarse).solve(np.ones(9)),
        lambda: nlpml.Problem(**coarse).sweep(np.ones(9), [1.0], [3.9, 4]),
        lambda: nlpml.Problem(**coarse).pulse(np.ones(9), np.arange(40) == 9, 0.1, [1.0]),
    ]
    for call in calls:
        with pytest.warns(nlpml.DoubtWarning) as caught:
            call()
        assert all(own.filename == __file__ and isinstance(own.message.kind, nlpml.WarningKind) for own in caught)
    bare = nlpml.Problem(1)
    bare.set_grid([0], [9], 0.7)
    bare.set_kernel(KERNEL)
    bare.set_wavenumber(4)
    bare.set_option("accuracy", np.inf)
    with pytest.warns(nlpml.DoubtWarning):
        report = bare.radiate(np.ones(9)).report
    assert report.method is nlpml.Method.LATTICE and "Warning: " in str(report)


def test_a_matrix_selects_the_pml_method_and_its_size_does_not():
    problem = nlpml.Problem(extent=[(-1, 1)], h=0.02, k=4, kernel=KERNEL)
    unknowns = problem.info("unknowns")
    assert problem.radiate(bump).report.method is nlpml.Method.LATTICE
    assert problem.matrix().shape == (unknowns, unknowns)
    report = problem.radiate(bump).report
    assert report.method is nlpml.Method.PML and 0 < report.error_estimate < 0.01


def test_the_advice_for_an_extent_works():
    random = np.random.default_rng(3)
    kinds = set()
    for lengths in [(1, 3**0.5), (1, 1.5), (0.7, 2.1, 0.35), *random.uniform(0.5, 3, (20, 2)).round(1)]:
        h = 0.0431
        with pytest.raises(nlpml.Error, match="whole number") as caught:
            nlpml.Problem(extent=[(0, length) for length in lengths], h=h, sides="periodic")
        if advised := re.search(r"h = (\S+) would do", str(caught.value)):
            h = float(advised[1])
        else:
            lengths = json.loads(str(caught.value).split("make those ")[1])
        kinds.add(advised is None)
        problem = nlpml.Problem(extent=[(0, length) for length in lengths], h=h, sides="periodic")
        assert np.multiply(problem.nodes().shape[1:], h) == pytest.approx(lengths)
    assert kinds == {True, False}


@pytest.mark.parametrize("sides", ["free", "open"])
@pytest.mark.parametrize("h", [0.01, 0.001, 1 / 300, 1 / 7])
def test_a_spacing_in_single_precision_gives_the_same_grid(h, sides):
    clean, single = (nlpml.Problem(extent=[(0, 1)], h=own, sides=sides).nodes() for own in (h, np.float32(h)))
    assert np.array_equal(clean, single)


def test_help_shows_short_signatures():
    methods = [nlpml.Problem, nlpml.solve, *(own for _, own in inspect.getmembers(nlpml.Problem, inspect.isfunction))]
    assert max(len(str(inspect.signature(method))) for method in methods) < 1000


def test_setters_take_names_and_a_solution_is_its_array():
    problem = nlpml.Problem(elastic=(1, 1), fixed=[], **PLANE)
    problem.set_method("lattice")
    incident = problem.solution(problem.branch_wave("s", [1, 0]))
    assert incident.report is None and abs(incident)[..., 1] == pytest.approx(1)
    wave = problem.radiate(lambda x, y: (0, bump(x, y)))
    x, y = wave.nodes()
    assert np.array_equal(wave - problem.solve(np.stack([0 * x, bump(x, y)], -1)), np.zeros(wave.shape))
    assert (2 * wave)[3, 4, 1] == 2 * (wave.real + 1j * wave.imag)[3, 4, 1] == 2 * wave[3, 4, 1]


def test_a_star_import_hides_nothing_of_pylab():
    ours, theirs = {}, {}
    exec("from nlpml import *", ours)
    exec("from pylab import *", theirs)
    assert ours.keys() & theirs.keys() == {"__builtins__"}
    assert {"Problem", "Error", "NotConverged", "Doubt", "Layout", "KERNEL_CONSTANT", "OK", "kernels"} <= ours.keys()


def test_the_bar_waits_and_is_wiped(capsys, monkeypatch):
    monkeypatch.setattr("nlpml.progress.QUIET_SECONDS", 1e9)
    nlpml.Problem(progress=True, **PLANE).radiate(bump)
    monkeypatch.setattr("nlpml.progress.QUIET_SECONDS", 0)
    nlpml.Problem(**PLANE).radiate(bump)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    nlpml.Problem(**PLANE).radiate(bump)
    assert re.fullmatch(r"(\rnlpml: \w+ +\[[# ]{30}\] +\d+% \d+ s)+\r +\r", capsys.readouterr().err)
    with pytest.raises(nlpml.Error) as caught:
        nlpml.Problem(progress=lambda stage, fraction: False, **PLANE).radiate(bump)
    assert caught.value.status == nlpml.Status.CANCELLED


@pytest.mark.filterwarnings("ignore::nlpml.DoubtWarning")
def test_a_plot_has_the_field_at_its_coordinates():
    line = nlpml.solve(bump, 0.1, 3, KERNEL, extent=[(-1, 2)])
    assert np.array_equal(line.plot("imaginary").lines[0].get_xydata().T, [line.axes[0], line.u.imag])
    solid = nlpml.Problem(elastic=(1, 1), **PLANE).scatter([1, 1], "s")
    mesh = solid.plot(nlpml.Part.MODULUS, component=1).collections[0]
    assert np.array_equal(mesh.get_array().T, abs(solid.u[..., 1]))
    assert mesh.get_coordinates()[[0, -1], [0, -1]].ravel().tolist() == pytest.approx([-1, -0.9, 1.3, 1.1])
    block = nlpml.solve(bump, 0.2, 3, KERNEL, extent=[(-1, 1), (-1, 0.8), (-0.6, 0.8)])
    assert np.array_equal(block.plot(cmap="gray").collections[0].get_array().T, block.u[..., 3].real)
    plt.close("all")


@pytest.mark.parametrize(
    "action, word",
    [
        (lambda: nlpml.Problem(), "dimension"),
        (lambda: nlpml.Problem(shape=[3, 3]), "needs h"),
        (lambda: nlpml.Problem(shape=[3, 3], **PLANE), "or else an extent"),
        (lambda: nlpml.Problem(3, **PLANE), "3 axes"),
        (lambda: nlpml.Problem(extent=[(1, 0)], h=0.1), "ascending"),
        (lambda: nlpml.Problem(extent=[(0, 1)], h=0), "positive"),
        (lambda: nlpml.Problem(extent=[(0, 1)], h=1e-300), "too many"),
        (lambda: nlpml.Problem(extent=[(0, 1.05)], h=0.1, sides="free"), "whole number"),
        (lambda: nlpml.Problem(sides=["free"], **PLANE), "2 axes"),
        (lambda: nlpml.Problem(sides="loose", **PLANE), "one of open"),
        (lambda: nlpml.Problem(method=nlpml.Side.OPEN, **PLANE), "one of auto"),
        (lambda: nlpml.Problem(elastic=1, **PLANE), "pair"),
        (lambda: nlpml.Problem(medium=lambda x, y: x.T, **PLANE), "returned the shape"),
        (lambda: nlpml.Problem(medium=lambda *x: 2 if np.linalg.norm(x) < 0.5 else 1, **PLANE), "all nodes at once"),
        (lambda: nlpml.solve(np.ones(5), 0.1, 3, "constant"), "nlpml.kernels"),
        (lambda: nlpml.solve(np.ones(5), 0.1, 3, kernels.Constant), "nlpml.kernels"),
        (lambda: nlpml.solve(np.ones(5), 0.1, 3, kernels.Constant(-1)), "delta"),
        (lambda: nlpml.solve(bump, 0.1, 3, KERNEL), "extent"),
        (lambda: nlpml.Problem(**PLANE).radiate(bump).plot(component=1), "component"),
    ],
)
def test_a_bad_setting_is_refused(action, word):
    with pytest.raises(nlpml.Error, match=word):
        action()


def test_every_public_name_has_a_docstring_of_its_own():
    def public(owner):
        return [(name, getattr(owner, name)) for name in dir(owner) if not name.startswith("_")]

    def is_ours(value):
        return getattr(value, "__module__", "").startswith("nlpml")

    top = [(name, value) for name, value in public(nlpml) + public(kernels) if is_ours(value) and name != "annotations"]
    methods = [pair for _, own in top if inspect.isclass(own) for pair in public(own) if inspect.isfunction(pair[1])]
    assert len(top) > 40 and len(methods) > 80
    generated = re.compile(r"\w+\(.*\)")
    assert [name for name, own in top + methods if not own.__doc__ or generated.fullmatch(own.__doc__)] == []


def test_each_constant_is_in_an_enum():
    assert nlpml.Side.FREE == nlpml.SIDE_FREE and nlpml.WarningKind(nlpml.WARNING_HORIZON).name == "HORIZON"
    assert nlpml.Flag.RADIAL | nlpml.Flag.THREAD_SAFE == nlpml.FLAG_RADIAL | nlpml.FLAG_THREAD_SAFE


@pytest.mark.parametrize("d, area", [(1, 2), (2, 2 * np.pi), (3, 4 * np.pi)])
def test_the_manual_gives_each_scale(d, area):
    delta, beta, c, s, decay = 0.3, 0.5, 0.04, 0.3, 9.0
    constant = 2 * d * (d + 2) / (area * delta ** (d + 2))
    fractional = 4**s * s * math.gamma(s + d / 2) / (np.pi ** (d / 2) * math.gamma(1 - s))
    formulas = {
        kernels.Constant(delta): (lambda r: constant, delta, 0),
        kernels.Power(delta, beta): (
            lambda r: 2 * d * (d + 2 - beta) / (area * delta ** (d + 2 - beta)) * r**-beta,
            delta,
            beta,
        ),
        kernels.SmoothedConstant(delta, 0.01, 0.2): (
            lambda r: constant / (1 + np.exp(-np.log(0.01) / 0.2 * (r / delta - 1))),
            1,
            0,
        ),
        kernels.Exponential(c): (
            lambda r: 2 * d / (area * math.factorial(d + 1) * c ** (d + 2)) * np.exp(-r / c),
            2,
            0,
        ),
        kernels.Gaussian(delta): (
            lambda r: 4 / (np.pi ** (d / 2) * delta ** (d + 2)) * np.exp(-((r / delta) ** 2)),
            2,
            0,
        ),
        kernels.Tempered(s, decay): (lambda r: fractional * r ** (-d - 2 * s) * np.exp(-decay * r), 4, d + 2 * s),
    }
    for kernel, profile in formulas.items():
        ours, written = (nlpml.Problem(d, kernel=own).symbol([2, 11])[0] for own in (kernel, kernels.Profile(*profile)))
        assert ours == pytest.approx(written, rel=1e-6)
