"""Materials, shapes and sources that follow the grid."""

import nlpml
import numpy as np
import pytest
from nlpml import Box, Cylinder, Disk, Image, Material, Mesh, Polygon, Problem, kernels

pytestmark = pytest.mark.filterwarnings("ignore::nlpml.DoubtWarning")
PLANE = {"extent": [(-1, 1), (0, 1)], "h": 0.05, "k": 6, "kernel": kernels.Constant(0.12)}


def test_the_field_is_that_of_c():
    disk, wedge = Disk([-0.2, 0.7], 0.33), Polygon([[-0.3, 0.1], [0.7, 0.2], [0.1, 0.62]])
    problem = Problem(
        extent=[(-1, 1.25), (-0.8, 0.8)], h=0.1, k=3, kernel=kernels.Constant(0.23), sides=["open", "periodic"],
        medium=Image([[1.1, 1.4], [1.2, 1.5], [1.3, 1.6]], [(-0.6, 0.5), (-0.5, 0.23)]),
    )  # fmt: skip
    dense = problem.add_material(Material(medium=2 + 0.1j))
    stiff = problem.add_material(Material(stiffness=lambda x, y: 1.5 + 0.2 * x - 0.1 * y))
    problem.add_shape(disk, dense)
    problem.add_shape(wedge, stiff)
    problem.add_source("point", [0, 0])
    problem.clear_sources()
    problem.add_source("gaussian", [0.3, -0.7, 0.15], 1 - 2j)
    problem.add_source_function(lambda x, y: np.exp(-30 * ((x - 0.1) ** 2 + y**2)))
    u, shares = problem.radiate().u, problem.coverage(dense) + problem.volumes()
    problem.gradient(u, u, stiffness=True)
    by_media, by_stiffnesses = (problem.material_gradient(name, [dense, stiff]) for name in ("medium", "stiffness"))
    figures = np.stack([u.real, u.imag, problem.property("stiffness").real, shares]).T.reshape(-1, 4)
    last = [by_media[0].real, by_media[0].imag, by_stiffnesses[1].real, problem.nodes()[0, 0, 0]]
    assert np.vstack([figures, last]) == pytest.approx(np.loadtxt("bodies.txt"), abs=1e-11)


@pytest.mark.parametrize(
    "body",
    [
        {"medium": {Disk([0, 0.9], 0.3): 2}},
        {"materials": {Disk([0, 0.9], 0.3): Material(medium=2, stiffness=lambda x, y: 2 + x)}},
        {"medium": lambda x, y: 1 + np.exp(-40 * x**2) * y, "fixed": Box([0, -0.1], [0.2, 0.2]), "stiffness": 1},
    ],
)
def test_nothing_goes_stale(body):
    def reflectance(problem):
        problem.solve_incoming("lower")
        return problem.info("reflectance")

    problem = Problem(**PLANE, **body)
    problem.set_sides(1, "periodic")
    assert reflectance(problem) == reflectance(Problem(**PLANE, **body, sides=["open", "periodic"]))
    problem.set_grid([-0.98, 0.02], [50, 25], 0.04)
    finer = Problem(**{**PLANE, "h": 0.04}, **body, sides=["open", "periodic"])
    assert reflectance(problem) == pytest.approx(reflectance(finer), rel=1e-8)


def test_each_setting_replaces_the_one_before():
    problem = Problem(**PLANE)
    x, _ = problem.nodes()
    settings = [
        ({Box([0, 0], [1, 1]): 3}, 1 + 2 * (x > 0)),
        (lambda x, y: 2 + x, 2 + x),
        ({Box([-1, 0], [0, 1]): 4}, 1 + 3 * (x < 0)),
        (x**2, x**2),
        (Image([[5]], [(0.5, 1), (0, 1)]), 1 + 4 * (x > 0.5)),
        (None, 1 + 0 * x),
    ]
    for given, expected in settings:
        problem.set_medium(given)
        assert problem.property("medium") == pytest.approx(expected)


@pytest.mark.parametrize("before", [None, 2, {Disk([0, 0.5], 0.2): 2}, np.full((40, 20), 3.0)])
@pytest.mark.parametrize(
    "bad", [{Disk([0, 0.5], 0.1): 5, Disk([9, 9], 1): 2}, lambda x, y: x.T, {Disk([0, 0], 1): "a"}]
)
def test_a_refused_setting_leaves_the_one_before(before, bad):
    problem = Problem(**PLANE, medium=before)
    expected = problem.property("medium")
    with pytest.raises(nlpml.Error):
        problem.set_medium(bad)
    assert np.array_equal(problem.property("medium"), expected)


def test_a_mesh_and_a_cylinder_have_their_volumes():
    vertices = np.float32([[0, 0, 0], [0.75, 0, 0], [0, 0.5, 0], [0.1, 0.2, 0.625]])
    triangles = vertices[[[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]]
    block = Problem(extent=[(0, 1), (0, 0.8), (0, 0.7)], h=0.1)
    assert block.coverage(Mesh(triangles)).sum() / 1000 == pytest.approx(0.75 * 0.5 * 0.625 / 6)
    rod = Cylinder([0.2, 0.3, 0.1], [0.5, 0.3, 0.5], 0.15)
    assert block.coverage(rod).sum() / 1000 == pytest.approx(np.pi * 0.15**2 * 0.5, rel=1e-4)
    with pytest.raises(nlpml.Error, match="hole"):
        block.coverage(Mesh(triangles[[0, 1, 2, 2]]))


def test_a_material_has_the_gradient_that_its_properties_have_apart():
    disk = Disk([0.1, 0.5], 0.22)
    found = []
    for body in ({"materials": {disk: Material(2, 1.5)}}, {"medium": {disk: 2}, "stiffness": {disk: 1.5}}):
        problem = Problem(**PLANE, **body)
        u = problem.scatter([1, 0]).u
        problem.gradient(u, u.conj(), stiffness=True)
        found.append([problem.shape_gradient(name)[disk] for name in ("medium", "stiffness")])
    assert found[0] == pytest.approx(found[1]) and 0 not in found[0]


def test_materials_stay_over_a_medium_that_is_set_again():
    problem = Problem(**PLANE, materials={Disk([0, 0.5], 0.2): Material(medium=5)})
    for m in (2, 3):
        problem.set_medium({Disk([0, 0.5], 0.4): m})
        assert problem.property("medium")[[20, 26], 10].tolist() == [5, m]


def test_a_setting_is_taken_although_another_shape_misses_the_grid():
    problem = Problem(**PLANE, medium=2, materials={Disk([0.8, 0.5], 0.1): Material(medium=5)})
    problem.set_extent([(-1, 0), (0, 1)], 0.05)
    problem.set_medium(7)
    problem.set_materials(None)
    assert np.all(problem.property("medium") == 7)
