"""Shapes against their exact sizes, and the fields that they give against exact ones."""

import nlpml
import numpy as np
import pytest
from nlpml import Ball, Box, Disk, Polygon, kernels
from scipy.special import h1vp, hankel1, jv, jvp

pytestmark = pytest.mark.filterwarnings("ignore::nlpml.DoubtWarning")
H = 0.1
# A cell that several shapes cut is split into so many pieces along each axis.
PIECES = {2: 16, 3: 4}
EXTENT = [(-1, 1.3), (-0.9, 1.1), (-0.8, 0.7)]


def grid(dim, **settings):
    return nlpml.Problem(extent=EXTENT[:dim], h=H, **settings)


def sizes(*shapes):
    problem = grid(shapes[0].dim)
    materials = [problem.add_material() for _ in shapes]
    for shape, material in zip(shapes, materials, strict=True):
        problem.add_shape(shape, material)
    shares = np.array([problem.coverage(material) for material in materials])
    assert shares.sum(axis=0) == pytest.approx(problem.coverage(*shapes), abs=1e-4)
    return shares.reshape(len(shapes), -1).sum(axis=1) * H**problem.dim


@pytest.mark.parametrize(
    "shape, size, error",
    [
        (Ball([0.13], 0.52), 1.04, 1e-12),
        (Disk([0.13, -0.07], 0.52), np.pi * 0.52**2, 1e-12),
        (Disk([0.13, -0.07], 0.004), np.pi * 0.004**2, 1e-12),
        (Disk([-1, 0.03], 0.52), np.pi * 0.52**2 / 2, 1e-12),
        (Ball([0.13, -0.07, 0.01], 0.52), 4 / 3 * np.pi * 0.52**3, 1e-5),
        (Box([-0.33, 0.01, -0.5], [0.72, 0.04, 0.18]), 1.05 * 0.03 * 0.68, 1e-12),
        (Box([-np.inf, 0.27], [np.inf, np.inf]), 2.3 * 0.83, 1e-12),
        (Polygon([[0, 0], [0.83, 0.11], [0.2, 0.77]]), (0.83 * 0.77 - 0.11 * 0.2) / 2, 1e-12),
        (Polygon([[0, 0], [0, 0.9], [0.31, 0.9], [0.31, 0.27], [0.75, 0.27], [0.75, 0], [0, 0]]), 0.3978, 1e-12),
    ],
)
def test_a_shape_has_its_size(shape, size, error):
    assert sizes(shape)[0] == pytest.approx(size, rel=error)


def test_each_cell_has_the_share_that_points_within_it_show():
    random = np.random.default_rng(5)
    problem = grid(2)
    places = H * ((np.arange(40) + 0.5) / 40 - 0.5)
    x, y = problem.nodes()[..., None, None] + np.array(np.meshgrid(places, places))[:, None, None]
    for _ in range(5):
        centre = random.uniform(-0.5, 0.5, 2)
        corners = random.uniform(-1.2, 1.2, (3, 2))
        turns = [
            (b[0] - a[0]) * (y - a[1]) > (b[1] - a[1]) * (x - a[0])
            for a, b in zip(corners, np.roll(corners, 1, 0), strict=True)
        ]
        inside = (np.hypot(x - centre[0], y - centre[1]) < 0.47) | np.all(turns, 0) | ~np.any(turns, 0)
        assert abs(problem.coverage(Disk(centre, 0.47), Polygon(corners)) - inside.mean((2, 3))).max() < 0.015


def test_shapes_that_share_cells_leave_no_gap_and_no_overlap():
    coated = sizes(Disk([0.13, 0.07], 0.62), Disk([0.13, 0.07], 0.619))
    assert coated == pytest.approx([np.pi * (0.62**2 - 0.619**2), np.pi * 0.619**2], rel=1e-9)
    for dim in (1, 2, 3):
        cuts = [-np.inf, 0.112, 0.141, 0.52]
        layers = [Box([a, -9, -9][:dim], [b, 9, 9][:dim]) for a, b in zip(cuts, cuts[1:], strict=False)]
        assert sizes(*layers) / np.prod([1, 2, 1.5][:dim]) == pytest.approx([1.112, 0.029, 0.379], abs=1e-12)
    hidden = sizes(Disk([0, 0], 0.33), Box([-0.5, -0.5], [0.5, 0.53]))
    assert hidden == pytest.approx([0, 1.03], abs=1e-12)


@pytest.mark.parametrize("dim", [2, 3])
def test_layers_and_coats_that_are_thicker_than_a_piece_are_exact_in_any_order(dim):
    random = np.random.default_rng(dim)
    for _ in range(10):
        widths = H / PIECES[dim] * random.uniform(1.01, 4, 3)
        cuts = random.uniform(-0.5, 0.5) + np.cumsum([0, *widths])
        order = random.permutation(3)
        layers = [Box([cuts[i], -9, -9][:dim], [cuts[i + 1], 9, 9][:dim]) for i in order]
        assert sizes(*layers) / np.prod([1, 2, 1.5][:dim]) == pytest.approx(widths[order], abs=1e-12)
    radii = np.array([0.52, 0.51, 0.45])
    exact = -np.diff([*(np.pi * radii**2 if dim == 2 else 4 / 3 * np.pi * radii**3), 0])
    assert sizes(*(Ball([0.13, 0.07, 0.01][:dim], radius) for radius in radii)) == pytest.approx(exact, rel=1e-4)


def test_a_shape_comes_round_through_a_periodic_side():
    cell = nlpml.Problem(extent=[(0, 1), (0, 0.8)], h=H, sides="periodic")
    assert cell.coverage(Disk([0.02, 0.77], 0.3)) == pytest.approx(
        np.roll(cell.coverage(Disk([0.52, 0.37], 0.3)), (-5, 4), (0, 1)), abs=1e-12
    )


def test_round_a_periodic_axis_a_long_shape_winds_and_an_infinite_one_does_not():
    cell = nlpml.Problem(extent=[(0, 1), (0, 1)], h=H, sides="periodic")
    assert cell.coverage(Polygon([[0, 0], [4.5, 0.9], [4.5, 1], [0, 0.1]])).sum() * H**2 == pytest.approx(0.45)
    assert cell.coverage(Box([-99, 0.63], [99, np.inf])).sum() * H**2 == pytest.approx(0.37)


def test_a_shape_that_ends_with_the_extent_goes_on_through_a_continued_side():
    guide = nlpml.Problem(extent=[(-1, 1), (-1, 1)], h=0.07, sides=["continued", "open"])
    endless = guide.coverage(Box([-np.inf, -0.3], [np.inf, 0.3]))
    assert guide.coverage(Box([-1, -0.3], [1, 0.3])) == pytest.approx(endless)
    assert guide.coverage(Polygon([[-1, -0.3], [1, -0.3], [1, 0.3], [-1, 0.3]])) == pytest.approx(endless)


@pytest.mark.parametrize("side", [0.15, 0.25, 0.35, 0.55])
def test_an_edge_through_the_nodes_keeps_a_symmetry(side):
    square = Box([-side, -side], [side, side])
    for setting in ({"fixed": square}, {"stiffness": {square: 0}}):
        problem = nlpml.Problem(
            extent=[(-1, 1)] * 2, h=H, k=3, kernel=kernels.Constant(0.2), accuracy=np.inf, **setting
        )
        u = problem.scatter([0, 1]).u
        assert abs(u - u[::-1]).max() < 1e-6


def disk_error(h, medium=1.0, stiffness=1.0, is_averaged=True):
    """That of the far field of a unit disk at k = 2, against the local series."""
    k = 2.0
    centre = np.array([0.013, -0.021])
    disk = Disk(centre, 1)
    settings = {"medium": medium} if stiffness == 1 else {"stiffness": stiffness}
    for name, value in settings.items():
        settings[name] = (
            {disk: value}
            if is_averaged
            else lambda x, y, value=value: np.where(np.hypot(x - centre[0], y - centre[1]) < 1, value, 1)
        )
    problem = nlpml.Problem(extent=[(-1.5, 1.5), (-1.4, 1.4)], h=h, k=k, kernel=kernels.Constant(0.01 * h), **settings)
    angles = np.linspace(0, 2 * np.pi, 17)
    directions = np.stack([np.cos(angles), np.sin(angles)], -1)
    found = problem.far_field(problem.scatter([1, 0]), directions)
    inner = k * np.sqrt(medium / stiffness)
    n = np.arange(-20, 21)[:, None]
    slope = stiffness * inner * jvp(n, inner) / jv(n, inner)
    factors = -(k * jvp(n, k) - slope * jv(n, k)) / (k * h1vp(n, k) - slope * hankel1(n, k))
    exact = np.sqrt(2 / (np.pi * k * 1j)) * np.sum(factors * np.exp(1j * n * angles), 0)
    exact *= np.exp(1j * k * ([1, 0] - directions) @ centre)
    return abs(found - exact).max() / abs(exact).max()


def test_a_dense_disk_is_of_second_order():
    coarse, fine = (disk_error(h, medium=2.0) for h in (0.1, 0.05))
    print(f"a dense disk: {coarse:.1e}, {fine:.1e}")
    assert fine < 2e-3 and fine < coarse / 3


def test_a_stiff_disk_converges():
    coarse, fine = (disk_error(h, stiffness=3.0) for h in (0.1, 0.05))
    sampled = disk_error(0.05, stiffness=3.0, is_averaged=False)
    print(f"a stiff disk: {coarse:.1e}, {fine:.1e}, and sampled {sampled:.1e}")
    assert fine < 0.02 and fine < coarse / 1.8 and fine < sampled


def test_layers_that_end_within_a_cell_are_springs_in_series():
    bar = nlpml.Problem(
        extent=[(0, 1)], h=H, k=1e-3, kernel=kernels.Local(), sides=[("fixed", "free")],
        stiffness={Box([0.33], [0.58]): 0.25},
    )  # fmt: skip
    assert bar.solve([0] * 9 + [1 / H])[8] == pytest.approx(0.6 + 0.25 / 0.25, rel=1e-5)


def test_a_void_and_an_obstacle_take_the_nodes_within_them():
    hole = Disk([0.13, 0.07], 0.42)
    post = Box([0.72, -0.38], [0.96, -0.1])
    problem = grid(2, k=2, kernel=kernels.Constant(0.21), stiffness={hole: 0}, fixed=[post])
    wave = problem.scatter([1, 0])
    x, y = problem.nodes()
    in_hole, in_post = np.hypot(x - 0.13, y - 0.07) < 0.42, (abs(x - 0.84) < 0.12) & (abs(y + 0.24) < 0.14)
    assert np.array_equal(wave.voids, in_hole) and np.array_equal(abs(wave.u) < 1e-12, in_hole | in_post)
    assert np.array_equal(problem.volumes() == 0, in_hole)


@pytest.mark.parametrize(
    "action, word",
    [
        (lambda: Disk([0, 0], -1), "radius"),
        (lambda: Disk([0, np.inf], 1), "finite"),
        (lambda: Box([0, 1], [1, 0]), "no box"),
        (lambda: Polygon([[0, 0], [1, 1]]), "three or more"),
        (lambda: Polygon([[0, 0], [1, 1], [2, 2]]), "no area"),
        (lambda: grid(2).coverage(Polygon([[0, 0], [1, 1], [1, 0], [0, 0.5]])), "cross"),
        (lambda: grid(3).coverage(Disk([0, 0], 1)), "is 2D"),
        (lambda: grid(2, medium={Disk([9, 9], 1): 2}), "outside"),
        (lambda: grid(2, k=2, kernel=kernels.Local(), fixed=Disk([0, 0], 0.03)).scatter([1, 0]), "would be lost"),
        (lambda: grid(2, sides="periodic", medium={Disk([0, 0], 99): 2}), "winds round"),
        (lambda: grid(2, medium=[(Disk([0, 0], 1), 2)]), "need their values"),
        (lambda: grid(2, medium={"disk": 2}), "no shape"),
        (lambda: grid(2, stiffness={Disk([0, 0], 1): -1}), "stiffness"),
        (lambda: nlpml.Problem(2, medium={Disk([0, 0], 1): 2}).assemble(), "grid"),
    ],
)
def test_a_bad_shape_is_refused(action, word):
    with pytest.raises(nlpml.Error, match=word):
        action()
