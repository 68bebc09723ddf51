"""Each argument means what the caller meant, or is refused."""

from decimal import Decimal
from fractions import Fraction

import nlpml
import numpy as np
import pytest

SOURCE = np.fromfunction(lambda i, j: np.exp(-((i - 12) ** 2 + (j - 7) ** 2) / 5), (21, 16))
MASKED = np.ma.masked_greater(SOURCE, 0.5)


def cone(r):
    return 5e3 * (1 - r / 0.2)


def bell(x, y, r):
    return 5e5 * np.exp(-625 * r**2)


def results(given):
    """Passes every scalar argument through `given`."""
    problem = nlpml.Problem(given(2))
    problem.set_grid([0.3, -1.0], [21, 16], given(0.1))
    problem.set_wavenumber(given(3.0))
    problem.set_method(given(nlpml.METHOD_PML))
    problem.set_threads(given(1))
    problem.set_option("tolerance", given(1e-9))
    problem.set_kernel(given(nlpml.KERNEL_POWER), given(0.15), 0.5)
    problem.set_stretching_auto(given(nlpml.STRETCHING_CARTESIAN), given(1e-3))
    found = [problem.info(name) for name in ("spacing", "k_re", "layer_tolerance")]
    problem.freeze_layer(given(1))
    problem.set_stretching_axes([0.5, 0.6], [20j, 25j], given(3.0))
    found += [problem.info("layer_power"), problem.solve(SOURCE)]
    problem.set_stretching(given(nlpml.STRETCHING_CARTESIAN), given(0.8), given(25.0), given(2.0))
    problem.set_kernel_profile(cone, given(0.2), given(0.0))
    found += [problem.matrix(given(3), given(2)).toarray(), problem.unknown_nodes(given(3), given(2))]
    problem.set_kernel_callback(bell, given(0.19), given(0.0), given(0.0), radial=given(1), thread_safe=given(0))
    return [*found, problem.info("wavenumber_re"), problem.nodes(given(1))]


@pytest.mark.parametrize(
    "given", [np.array, lambda x: np.array([x]), lambda x: np.ma.array([[x]]), np.complex128, Fraction, Decimal]
)
def test_a_number_in_any_form_is_that_number(given):
    found = results(given)
    assert found[:4] == [0.1, 3.0, 1e-3, 3.0]
    assert all(np.array_equal(*pair) for pair in zip(found, results(lambda x: x), strict=True))


def test_settings_read_from_a_file(problem, tmp_path):
    np.savez(tmp_path / "settings.npz", k=4 + 0.5j, name="k_im", shape=[9.0, 8.0])
    settings = np.load(tmp_path / "settings.npz")
    problem.set_wavenumber(settings["k"])
    problem.set_grid([0, 0], settings["shape"], 0.1)
    assert (problem.info("k_re"), problem.info(settings["name"]), problem.info("nodes")) == (4, 0.5, 72)


@pytest.mark.parametrize(
    ("words", "call"),
    [
        ("one number", lambda p: p.set_wavenumber(np.array([3.0, 4.0]))),
        ("one number", lambda p: p.set_option("tolerance", np.array([]))),
        ("numeric", lambda p: p.set_wavenumber("3")),
        ("numeric", lambda p: p.set_option("tolerance", None)),
        ("numeric", lambda p: p.solve(SOURCE.astype(str))),
        ("numeric", lambda p: p.set_medium(np.full((21, 16), None))),
        ("numeric", lambda p: p.set_cracks([[[0, 0], [1]]])),
        ("real", lambda p: p.set_grid([0, 0], [21, 16], np.complex128(0.1 + 1j))),
        ("real", lambda p: p.plane_wave([1, 1j])),
        ("whole", lambda p: p.set_threads(1.5)),
        ("whole", lambda p: p.set_grid([0, 0], [21.5, 16], 0.1)),
        ("whole", lambda p: p.matrix(0.5)),
        ("overflows", lambda p: nlpml.Problem(2**32 + 2)),
        ("masked", lambda p: p.solve(MASKED)),
        ("masked", lambda p: p.set_medium(list(MASKED))),
        ("masked", lambda p: p.set_wavenumber(np.ma.masked)),
        ("True or False", lambda p: p.set_kernel_callback(bell, 0.19, thread_safe=2)),
        ("True or False", lambda p: p.set_kernel_callback(bell, 0.19, radial=2)),
        ("True or False", lambda p: p.freeze_layer(0.5)),
        ("numeric", lambda p: p.freeze_layer("no")),
        ("text", lambda p: p.info(3)),
        ("zero byte", lambda p: p.write_npy("u\0.npy", SOURCE)),
        ("function", lambda p: p.set_kernel_profile(None, 0.2)),
        ("is a field", lambda p: p.apply(p.extend(SOURCE))),
    ],
)
def test_a_refusal_changes_nothing(problem, words, call):
    expected = problem.solve(SOURCE)
    with pytest.raises(nlpml.Error, match=words) as caught:
        call(problem)
    assert caught.value.status == nlpml.ERROR_ARGUMENT
    assert np.array_equal(problem.solve(SOURCE), expected)


def test_a_transposed_medium_gives_no_matrix(problem):
    problem.set_medium(1 + SOURCE.T)
    for call in (problem.matrix, lambda: problem.apply(np.ones(int(problem.info("unknowns"))))):
        with pytest.raises(nlpml.Error, match="the medium has the shape"):
            call()


def test_arrays_in_any_form_are_read_and_left_alone(problem):
    expected = problem.solve(SOURCE)
    unaligned = np.frombuffer(b" " + (SOURCE + 0j).tobytes("F"), complex, offset=1).reshape((21, 16), order="F")
    for f in (SOURCE.astype(">c16"), SOURCE.astype(object), SOURCE.tolist(), np.ma.array(SOURCE), unaligned):
        assert np.array_equal(problem.solve(f), expected)
    x = np.ones(int(problem.info("unknowns")), complex)
    assert np.allclose(problem.apply(x), problem.matrix() @ x) and np.all(x == 1)


@pytest.mark.parametrize(
    ("words", "profile"),
    [
        ("not constant", lambda r: cone(r[:1])),
        ("not constant", lambda r: cone(np.linalg.norm(r))),
        ("shape", lambda r: np.outer(r, r)),
        ("real", lambda r: cone(r) + 1j),
        ("numeric", lambda r: None),
        ("masked", lambda r: np.ma.sqrt(0.1 - r)),
    ],
)
def test_a_callback_result_that_would_be_misread_is_refused(problem, words, profile):
    problem.set_kernel_profile(profile, 0.2)
    with pytest.raises(nlpml.Error, match=words) as caught:
        problem.solve(SOURCE)
    assert caught.value.status == nlpml.ERROR_CALLBACK


@pytest.mark.parametrize("profile", [lambda r: 2e3, lambda r: np.array([2e3]), lambda r: np.full((len(r), 1), 2e3)])
def test_a_callback_may_return_a_constant_or_a_column(problem, profile):
    problem.set_kernel_profile(lambda r: np.full_like(r, 2e3), 0.2)
    expected = problem.solve(SOURCE)
    problem.set_kernel_profile(profile, 0.2)
    assert np.array_equal(problem.solve(SOURCE), expected)
