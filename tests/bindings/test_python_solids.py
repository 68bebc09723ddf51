import nlpml
import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader


@pytest.fixture
def solid():
    """The cracked solid of solids.c."""
    with nlpml.Problem(2) as problem:
        problem.set_grid([0.3, -1.0], [21, 16], 0.1)
        problem.set_kernel(nlpml.KERNEL_CONSTANT, 0.15)
        problem.set_wavenumber(4.0)
        problem.set_elastic(2.0, 1.3)
        problem.set_option("accuracy", np.inf)
        problem.set_cracks([[[1.02, -0.33], [1.56, -0.14]]])
        yield problem


def test_the_figures_are_those_of_c(solid):
    root = solid.roots(nlpml.BRANCH_S)[0][0]
    values = solid.interpolate(solid.solve(solid.point_force([0.8, 0.1], [0.5, -1.0])), [[0.5, 0.0], [1.9, -0.6]])
    incident = solid.branch_wave(nlpml.BRANCH_S, [0.6, 0.8], [1.0, 0.0])
    u = incident + solid.solve_scattered(incident)
    figures = [
        root.real,
        solid.symbol(root, nlpml.BRANCH_S)[1].real.item(),
        values[0, 1].real,
        values[1, 0].imag,
        solid.branch_far_field(nlpml.BRANCH_P, u, [1.0, 2.0])[1].real,
        solid.cross_sections(nlpml.BRANCH_S, u)[nlpml.BRANCH_S],
        solid.dilatation(u)[4, 2].real,
        solid.rotation(u)[4, 2].imag,
    ]
    assert np.allclose(figures, np.loadtxt("solids.txt").ravel(), rtol=0, atol=1e-9)


def test_sources_go_after_the_components(solid):
    forces = [solid.point_force([0.8, 0.1], force) for force in ([1, 0], [0, 1], [1, 1])]
    u = solid.solve(np.stack(forces, axis=-1))
    assert u.shape == (21, 16, 2, 3)
    assert np.allclose(u[..., 2], solid.solve(forces[0] + forces[1]), rtol=0, atol=1e-7)


def test_files_hold_vectors(solid, tmp_path):
    u = solid.plane_wave([1.0, 2.0])
    solid.write_vti_fields(tmp_path / "u.vti", {"damage": solid.damage(), "u": u})
    reader = vtkXMLImageDataReader()
    reader.SetFileName(str(tmp_path / "u.vti"))
    reader.Update()
    data = reader.GetOutput().GetPointData()
    assert np.array_equal(vtk_to_numpy(data.GetVectors())[:, :2], u.real.reshape(-1, 2, order="F"))
    assert np.allclose(vtk_to_numpy(data.GetArray("u_abs")), 1)
    assert np.array_equal(vtk_to_numpy(data.GetArray("damage_re")), solid.damage().ravel("F"))
    solid.write_npy(tmp_path / "u.npy", u)
    assert np.array_equal(np.load(tmp_path / "u.npy"), u)


@pytest.mark.parametrize(
    "misuse",
    [
        lambda problem: problem.solve(np.ones((21, 16))),
        lambda problem: problem.solve(np.ones((21, 16, 3))),
        lambda problem: problem.solve(np.ones((2, 21, 16))),
        lambda problem: problem.dilatation(np.ones((21, 16))),
        lambda problem: problem.point_force([1.0, 0.0], [1.0]),
        lambda problem: problem.write_png("never.png", np.ones((21, 16, 2))),
        lambda problem: problem.write_vti("never.vti", "u", np.ones((21, 16))),
        lambda problem: problem.set_elastic(1j, 1.0),
    ],
)
def test_arguments_that_do_not_fit_are_refused(solid, misuse):
    with pytest.raises(nlpml.Error) as failure:
        misuse(solid)
    assert failure.value.status == nlpml.ERROR_ARGUMENT
