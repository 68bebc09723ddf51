from xml.etree import ElementTree

import nlpml
import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

K = [2.0, 1.5, 2.5]
POINTS = [[0.25, 0.1], [0.6, 0.55]]
SIGNAL = np.exp(-((0.2 * np.arange(40) - 4) ** 2))
FIELD = np.ones((9, 8, 2))


@pytest.fixture
def solid():
    """The solid of spectra.c."""
    with nlpml.Problem(2) as problem:
        problem.set_grid([0, 0], [9, 8], 0.1)
        problem.set_kernel(nlpml.KERNEL_CONSTANT, 0.15)
        problem.set_elastic(1.0, 1.0)
        problem.set_option("accuracy", np.inf)
        m = np.ones((9, 8))
        m[4, 3] = 9
        problem.set_medium(m)
        yield problem


def test_the_figures_are_those_of_c(solid):
    f = solid.point_force([0.3, 0.4], [0.5, -1.0])
    figures = [
        solid.sweep(f, POINTS, K, 1e-3)[2, 1, 0],
        solid.sweep_far_field(f, POINTS, K, 1e-3)[1, 0, 1],
        solid.sweep_scattered(POINTS[0], POINTS, K, 1e-3, branch=nlpml.BRANCH_S)[2, 1, 0],
        solid.sweep_cross_sections(POINTS[0], K, 1e-3, branch=nlpml.BRANCH_S)[2, 0],
    ]
    solid.set_wavenumber(3.0)
    u = solid.solve(f)
    u = np.stack([u, solid.solve(u)], axis=-1)
    patterns = solid.far_field(u, POINTS, np.stack([f, u[..., 0]], axis=-1))
    figures += [patterns[0, 1, 1], solid.far_field_gradient(u, POINTS, patterns).by_medium[4, 3].imag]
    solid.set_sides(1, nlpml.SIDE_PERIODIC)
    figures += [part[4, 3] for part in solid.gradient(u, u, stiffness=True)]
    figures += [
        solid.sweep_incoming(nlpml.END_UPPER, K, 1e-3, branch=nlpml.BRANCH_S, slant=[0, 0.2])[2, 0, 1],
        solid.sweep_mode(0, nlpml.END_LOWER, 0, K, 1e-3)[1, 1],
    ]
    solid.set_sides(0, nlpml.SIDE_FIXED)
    figures += [
        solid.resonances(1, 6)[1],
        solid.resonance_field(1)[4, 3, 0],
        (bands := solid.bands([[0, 0], [0, 2]], 2, 6, 4)).k[2, 0],
        solid.pulse(f, SIGNAL, 0.2, POINTS)[22, 1, 0],
        solid.pulse_snapshots(f, SIGNAL, 0.2, [1, 5])[0][4, 3, 0, 1],
    ]
    assert np.allclose(np.real(figures), np.loadtxt("spectra.txt"), rtol=1e-9, atol=0)
    assert bands.distance.tolist() == bands.q[:, 1].tolist() == [0, 1, 2]


def test_a_series_lists_its_files_whatever_its_name(solid, tmp_path):
    snapshots = np.random.default_rng(0).normal(size=(9, 8, 2, 3))
    path = tmp_path / 'a "<b>" & c.pvd'
    solid.write_series(path, "<u>", snapshots, [0, 1e-7, 0.5])
    sets = ElementTree.parse(path).findall("Collection/DataSet")
    assert [float(own.get("timestep")) for own in sets] == [0, 1e-7, 0.5]
    reader = vtkXMLImageDataReader()
    reader.SetFileName(str(tmp_path / sets[2].get("file")))
    reader.Update()
    vectors = vtk_to_numpy(reader.GetOutput().GetPointData().GetVectors("<u>"))
    assert np.array_equal(vectors[:, :2], snapshots[..., 2].reshape(-1, 2, order="F"))


def test_a_call_that_runs_out_of_solves_keeps_what_it_has(solid):
    solid.set_option("max_solves", 9)
    with pytest.raises(nlpml.NotConverged) as failure:
        solid.sweep_cross_sections([1, 0], np.linspace(1, 6, 30), 1e-9)
    assert failure.value.best.shape == (30, 2) and (failure.value.best > 0).all()
    with pytest.raises(nlpml.NotConverged) as failure:
        solid.resonances(1, 6)
    assert failure.value.best.size == 0


def test_an_exception_in_the_progress_callback_stops_a_sweep(solid):
    solid.set_progress(lambda stage, fraction: 1 / (fraction == 0))
    with pytest.raises(ZeroDivisionError):
        solid.sweep(FIELD, POINTS, np.linspace(1, 6, 300))


@pytest.mark.parametrize(
    "misuse",
    [
        lambda problem: problem.sweep(FIELD, POINTS, [1 + 1j]),
        lambda problem: problem.sweep(FIELD[..., 0], POINTS, K),
        lambda problem: problem.pulse(1j * FIELD, SIGNAL, 0.2, POINTS),
        lambda problem: problem.pulse(FIELD, np.ones((4, 4)), 0.2, POINTS),
        lambda problem: problem.write_series("never.pvd", "u", FIELD, [1, 2]),
        lambda problem: problem.gradient(FIELD, np.ones((9, 8, 2, 2))),
        lambda problem: problem.far_field_gradient(FIELD, POINTS, np.ones(2)),
        lambda problem: problem.far_field(np.ones((9, 8, 2, 3)), POINTS, FIELD),
        lambda problem: problem.bands(POINTS, 0, 1.0),
    ],
)
def test_arguments_that_do_not_fit_are_refused(solid, misuse):
    with pytest.raises(nlpml.Error) as failure:
        misuse(solid)
    assert failure.value.status == nlpml.ERROR_ARGUMENT
