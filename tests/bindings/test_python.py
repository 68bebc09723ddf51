"""The installed Python package. It runs in a folder that has reference.txt."""

import _thread
import threading

import nlpml
import numpy as np
import pytest
import scipy.sparse.linalg
import scipy.special
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

SOURCE = np.fromfunction(lambda i, j: (1 + 0.5j) * np.exp(-((i - 12) ** 2 + (j - 7) ** 2) / 5), (21, 16))


def sheared(x, y, _):
    dx, dy = (x - y).T
    return 8e5 * np.exp(-625 * (dx * dx + 0.4 * dx * dy + 1.7 * dy * dy))


@pytest.mark.parametrize("order", "CF")
def test_fields_equal_the_reference(problem, order):
    table = np.loadtxt("reference.txt")
    i, j = table[:, :2].T.astype(int) - 1
    f = np.array(SOURCE, order=order)
    assert np.allclose(problem.solve(f)[i, j], table[:, 2] + 1j * table[:, 3], rtol=0, atol=1e-9)
    problem.set_kernel_callback(sheared, 0.19)
    both = problem.solve(np.stack([f, 2 * f], axis=-1))
    assert np.allclose(both[i, j, 1] / 2, table[:, 4] + 1j * table[:, 5], rtol=0, atol=1e-9)


def test_scipy_solves_our_matrix_and_our_operator(problem):
    places = problem.unknown_nodes()
    b, u = (
        field.ravel("F")[places] for field in (problem.extend(SOURCE), problem.solve_extended(problem.extend(SOURCE)))
    )
    assert np.allclose(scipy.sparse.linalg.spsolve(problem.matrix().tocsc(), b), u, atol=1e-8)
    assert np.allclose(problem.operator() @ u, b, atol=1e-7)
    preconditioned = problem.local_diagonal() * b + scipy.sparse.linalg.spsolve(problem.local_matrix().tocsc(), b)
    assert np.linalg.norm(preconditioned - u) < 0.1 * np.linalg.norm(u)


def test_scipy_solvers_that_need_the_adjoint_take_our_operator():
    problem = nlpml.Problem(1)
    problem.set_grid([-1.0], [33], 1 / 16)
    problem.set_kernel(nlpml.KERNEL_CONSTANT, 0.2)
    problem.set_wavenumber(3.0)
    operator = problem.operator()
    dense = problem.matrix().toarray()
    b = np.exp(1j * np.arange(len(dense)))
    exact = np.linalg.solve(dense, b)
    assert np.allclose(operator.H @ b, dense.conj().T @ b)
    assert np.allclose(scipy.sparse.linalg.bicg(operator, b, rtol=1e-11)[0], exact, atol=1e-7)
    assert np.allclose(scipy.sparse.linalg.lsqr(operator, b, atol=0, btol=0, conlim=0, iter_lim=10**4)[0], exact)
    largest = scipy.sparse.linalg.svds(operator, k=1, return_singular_vectors=False, random_state=0)
    assert np.isclose(largest[0], np.linalg.norm(dense, 2))


def test_errors_leave_the_problem_usable(problem):
    expected = problem.solve(SOURCE)
    for call in (lambda: problem.solve(SOURCE.T), lambda: problem.set_threads(2**32), lambda: problem.info("nodes\0")):
        with pytest.raises(nlpml.Error):
            call()
    problem.set_bond_factor(lambda x, y: 1 // 0, thread_safe=True)
    with pytest.raises(ZeroDivisionError):
        problem.solve(SOURCE)
    problem.set_bond_factor(lambda x, y: problem.info("nodes"))
    with pytest.raises(nlpml.Error, match="busy"):
        problem.solve(SOURCE)
    problem.set_bond_factor(None)
    assert np.array_equal(problem.solve(SOURCE), expected)
    problem.close()
    with pytest.raises(nlpml.Error, match="null"):
        problem.assemble()


def test_a_missed_tolerance_keeps_the_best_iterate(problem):
    expected = problem.solve(SOURCE)
    problem.set_option("solver", nlpml.SOLVER_ITERATIVE)
    problem.set_option("max_iterations", 3)
    with pytest.raises(nlpml.NotConverged) as caught:
        problem.solve(SOURCE)
    assert np.allclose(caught.value.best, expected, atol=1e-3)


def test_ctrl_c_stops_a_long_call(problem):
    problem.set_grid([0, 0], [90, 70], 0.1)
    problem.set_kernel(nlpml.KERNEL_FRACTIONAL, 0.5)
    problem.set_option("solver", nlpml.SOLVER_DIRECT)
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        problem.assemble()
    assert problem.info("factor_seconds") == 0


def test_scattering_and_dispersion(problem):
    problem.set_option("accuracy", np.inf)
    problem.set_kernel_profile(lambda r: 5e3 * (1 - r / 0.2), 0.2)
    problem.set_cracks([[[1.2, -0.5], [1.4, 0.0]]])
    incident = problem.plane_wave([1, 0])
    total = incident + problem.solve_scattered(incident)
    angles = np.arange(40) * np.pi / 20
    pattern = problem.far_field(total, np.stack([np.cos(angles), np.sin(angles)], axis=-1))
    assert problem.scattered_power(total) == pytest.approx(2 * np.pi * np.mean(abs(pattern) ** 2))
    assert problem.interpolate(total, [0.5, -0.9]) == pytest.approx(total[2, 1])
    assert problem.symbol(problem.roots()[0][0])[0] == pytest.approx(9)
    assert nlpml.WARNING_STEEP_LAYER in [warning.kind for warning in problem.warnings()]


def test_the_automatic_method_and_the_field_outside_the_grid():
    problem = nlpml.Problem(2)
    problem.set_grid([-2.0, -1.5], [41, 34], 0.1)
    problem.set_kernel(nlpml.KERNEL_GAUSSIAN, 1e-7)
    problem.set_wavenumber(7.0)
    problem.set_method(nlpml.METHOD_AUTO)
    f = problem.point_source([0.13, 0.21])
    u = problem.solve(f)
    positions = np.array([[[5.0, 0.0], [-30.0, 44.0]]])
    exact = 0.25j * scipy.special.hankel1(0, 7.0 * np.linalg.norm(positions - [0.13, 0.21], axis=-1))
    assert problem.info("method") == nlpml.METHOD_LATTICE
    assert problem.radiated_field(u, positions, f) == pytest.approx(exact, rel=1e-6)


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_vtk_and_numpy_read_our_files(tmp_path, dim):
    problem, name = nlpml.Problem(dim), 'größe <"a" & b>'
    problem.set_grid([0.1, -2.0, 3.5][:dim], [5, 4, 3][:dim], 0.3)
    x = problem.nodes()
    u = np.tensordot([1, 10j, 100][:dim], x, 1) + 0j
    problem.write_npy(tmp_path / "u.npy", u)
    assert np.array_equal(np.load(tmp_path / "u.npy"), u)
    problem.write_vti(tmp_path / "u.vti", name, u)
    reader = vtkXMLImageDataReader()
    reader.SetFileName(str(tmp_path / "u.vti"))
    reader.Update()
    image = reader.GetOutput()
    points = np.array([image.GetPoint(i) for i in range(image.GetNumberOfPoints())])[:, :dim]
    real, imaginary = (vtk_to_numpy(image.GetPointData().GetArray(f"{name}_{part}")) for part in ("re", "im"))
    assert image.GetDimensions()[:dim] == u.shape
    assert np.allclose(real + 1j * imaginary, points @ [1, 10j, 100][:dim])


def test_a_mixture_is_averaged_by_its_strength(problem):
    problem.set_option("accuracy", np.inf)
    cover = np.zeros((21, 16))
    cover[5:9, 6:10] = 0.25
    problem.set_medium_mixture([1, 40], np.stack([1 - cover, cover], axis=-1))
    mixed = problem.solve(SOURCE)
    mass = 4 / 0.04**2
    problem.set_medium((mass - 1 / ((1 - cover) / (mass - 9) + cover / (mass - 360))) / 9)
    assert np.allclose(problem.solve(SOURCE), mixed, rtol=0, atol=1e-9)
    problem.set_medium_mixture(np.stack([np.ones_like(cover)] * 3 + [1 + 156 * cover], axis=-1))
    assert np.allclose(problem.solve(SOURCE), mixed, rtol=0, atol=1e-9)
    with pytest.raises(nlpml.Error, match="axes"):
        problem.set_medium_mixture(cover)
