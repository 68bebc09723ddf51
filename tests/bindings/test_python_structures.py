import nlpml
import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader


@pytest.fixture
def grating():
    """The grating of structures.c."""
    stiffness = np.ones((21, 16))
    stiffness[13:] = 1.5
    stiffness[6:9, 2:6] = 0
    fixed = np.zeros((21, 16), bool)
    fixed[10, 9] = True
    with nlpml.Problem(2) as problem:
        problem.set_grid([0.3, -1.0], [21, 16], 0.1)
        problem.set_wavenumber(5.0)
        problem.set_kernel_springs([[1, 0], [0, 1], [2, -1]], [100, 80, 5])
        problem.set_side(0, nlpml.END_UPPER, nlpml.SIDE_CONTINUED)
        problem.set_sides(1, nlpml.SIDE_PERIODIC)
        problem.set_bloch([0, 0.7])
        problem.set_stiffness(stiffness)
        problem.set_fixed(fixed)
        yield problem


def test_the_figures_are_those_of_c(grating):
    u = grating.solve_incoming(nlpml.END_LOWER)
    modes = grating.guide_modes(0, nlpml.END_UPPER)
    grating.solve_mode(0, nlpml.END_UPPER, 1)
    waves = grating.outgoing_waves(0, nlpml.END_LOWER)
    figures = [
        [grating.damage()[5, 3], u[4, 2].real, u[4, 2].imag, grating.power_through(u, 0, 1.25)],
        [len(modes.orders), modes.wavenumbers[1].real, modes.orders[1, 1], modes.group_velocities[1]],
        [waves.wavenumbers[2].real, waves.orders[2, 1], waves.amplitudes[2].imag, waves.powers[2]],
    ]
    assert np.allclose(figures, np.loadtxt("structures.txt"), rtol=0, atol=1e-9)


def test_none_clears_the_body(grating):
    grating.set_stiffness(None)
    grating.set_fixed(None)
    assert np.allclose(abs(grating.solve_incoming(nlpml.END_LOWER)), 1)


def test_vtk_reads_several_fields_from_one_file(grating, tmp_path):
    fields = {"total <ü>": grating.solve_incoming(nlpml.END_LOWER), "damage": grating.damage()}
    grating.write_vti_fields(tmp_path / "u.vti", fields)
    reader = vtkXMLImageDataReader()
    reader.SetFileName(str(tmp_path / "u.vti"))
    reader.Update()
    for name, field in fields.items():
        real, imaginary = (reader.GetOutput().GetPointData().GetArray(f"{name}_{part}") for part in ("re", "im"))
        assert np.array_equal(vtk_to_numpy(real) + 1j * vtk_to_numpy(imaginary), field.ravel("F"))


@pytest.mark.parametrize(
    "misuse",
    [
        lambda problem: problem.set_stiffness(np.full((21, 16), 1j)),
        lambda problem: problem.set_stiffness(np.ones((16, 21))),
        lambda problem: problem.set_fixed(np.ones((16, 21))),
        lambda problem: problem.set_fixed(np.full((21, 16), np.nan)),
        lambda problem: problem.set_kernel_springs([[1.5, 0], [0, 1]], [1, 1]),
        lambda problem: problem.set_kernel_springs([[1, 0], [0, 1]], [1]),
        lambda problem: problem.set_bloch([1.0]),
        lambda problem: problem.write_vti_fields("never.vti", {"a, b": problem.damage()}),
        lambda problem: problem.write_vti_fields("never.vti", {}),
    ],
)
def test_arguments_that_do_not_fit_are_refused(grating, misuse):
    with pytest.raises(nlpml.Error) as failure:
        misuse(grating)
        grating.solve_incoming(nlpml.END_LOWER)
    assert failure.value.status == nlpml.ERROR_ARGUMENT
