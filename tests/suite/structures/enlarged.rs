//! What runs through a continued side does not notice where the grid ends.

use super::springs;
use crate::support::coarse::H;
use crate::support::exact::{Exact, symbol};
use crate::support::rig::{CONTINUED, FIXED, FREE, Node, OPEN, Rig, USUAL, bump, content};
use crate::support::{difference, relative_error, solve};
use nlpml::{C64, Kernel, Side};
use std::f64::consts::TAU;

const HALF: [Side; 2] = [Side::Continued, Side::Free];

fn plane(sides: [[Side; 2]; 2]) -> Rig {
    Rig::with_wave(USUAL, 19.0, &[(-31..28, sides[0]), (-26..21, sides[1])])
}

fn either(is_inside: fn(Node) -> bool, inside: f64) -> impl Fn(Node) -> f64 {
    move |node| if is_inside(node) { inside } else { 1.0 }
}

fn filled(rig: Rig, is_inside: fn(Node) -> bool, m: f64, stiffness: f64) -> Rig {
    Rig {
        medium: content(move |node| either(is_inside, m)(node).into()),
        stiffness: content(either(is_inside, stiffness)),
        ..rig
    }
}

/// The `larger` rig may differ in more than its grid.
fn assert_same(name: &str, rig: &Rig, larger: &Rig) {
    let source = bump([-7.3, 2.4, 0.0]);
    let mut problem = rig.problem();
    let u = solve(&mut problem, &rig.sample(source)).unwrap();
    let wider = rig.part_of(larger, &larger.field(source));
    let change = relative_error(&u, &wider).max(difference(&u, &wider));
    println!("{name}: {change:.1e}");
    assert!(change < 1e-5, "{name}");
}

fn assert_unchanged(name: &str, rig: Rig) {
    assert_same(name, &rig, &rig.enlarged([23, 37]));
}

#[test]
fn a_substrate_a_guide_and_a_free_surface_do_not_change_when_the_grid_is_enlarged() {
    let below = |node: Node| node[1] < -4;
    assert_unchanged("substrate", filled(plane([CONTINUED; 2]), below, 3.0, 0.5));
    assert_unchanged(
        "light substrate",
        filled(plane([CONTINUED; 2]), below, 0.3, 2.0),
    );
    assert_unchanged(
        "guide",
        filled(plane([CONTINUED, OPEN]), |node| node[1].abs() < 6, 2.0, 1.0),
    );
    assert_unchanged("free surface", plane([OPEN, HALF]));
    assert_unchanged(
        "coated surface",
        filled(plane([CONTINUED, HALF]), |node| node[1] > 14, 2.0, 0.7)
            .with_option("volume_correction", 1.0),
    );
}

#[test]
fn a_crack_that_has_one_end_does_not_change_when_the_grid_is_enlarged() {
    for solver in [1.0, 2.0] {
        let cracked = |rig: Rig| Rig {
            cracks: vec![rig.range(0).start as f64, -3.5, 4.3, -3.5],
            ..rig.with_option("solver", solver)
        };
        let rig = plane([CONTINUED, OPEN]);
        assert_same(
            "crack",
            &cracked(rig.clone()),
            &cracked(rig.enlarged([23, 37])),
        );
    }
}

#[test]
fn what_varies_along_every_axis_does_not_change_either() {
    let crossing = |node: Node| node[0].abs() < 5 || (2..8).contains(&node[1]);
    assert_unchanged(
        "crossing",
        filled(plane([CONTINUED; 2]), crossing, 1.6, 0.9),
    );
    assert_unchanged("corner", plane([[Side::Open, Side::Fixed], HALF]));
    let ending = |node: Node| node[0] < 9 && node[1].abs() < 5;
    assert_unchanged("facet", filled(plane([CONTINUED, OPEN]), ending, 2.0, 1.0));
    assert_unchanged(
        "step",
        filled(
            plane([CONTINUED, FREE]),
            |node| node[0] > 6 && node[1] > 9,
            1.0,
            0.0,
        ),
    );
}

#[test]
fn a_turned_lattice_does_not_change_either() {
    for [along, across] in [[1.0, 1.0], [3.0, 0.5]] {
        let kernel = springs(&[([1, 0], along), ([0, 1], across), ([1, 1], 1.0)]);
        assert_unchanged(
            "turned",
            Rig::new(kernel, 0.5, &plane([CONTINUED, HALF]).axes),
        );
    }
}

/// Its evanescent waves fall so slowly that the first layers amplify them.
#[test]
fn a_lattice_with_long_turned_springs_gives_the_sum_over_its_zone() {
    const POINTS: i64 = 900;
    let list = [([1, 0], 0.47), ([0, 1], 0.45), ([3, 2], 0.51)];
    let k = C64::new(0.75, 0.0225);
    let response = |point: i64| {
        let angle = |[x, y]: [i64; 2]| {
            TAU * (x * (point % POINTS) + y * (point / POINTS)) as f64 / POINTS as f64
        };
        let symbol: f64 = list
            .iter()
            .map(|&(offset, w)| w * (2.0 - 2.0 * angle(offset).cos()))
            .sum();
        (symbol - k * k).inv()
    };
    let exact = (0..POINTS * POINTS).map(response).sum::<C64>() / (POINTS * POINTS) as f64;
    let rig = Rig::new(
        springs(&list),
        k,
        &[(-4..11, CONTINUED), (-4..33, CONTINUED)],
    );
    let field = rig.field(|node| f64::from(node == [0; 3]).into());
    assert!((field[rig.place([0; 3])] / exact - 1.0).norm() < 1e-5);
}

#[test]
fn a_duct_near_its_cut_off_gets_a_stronger_layer() {
    let walls = |node: Node| {
        [-4, 7].contains(&node[1]) || [-5, 8].contains(&node[1]) || [-6, 9].contains(&node[1])
    };
    for nodes in [19.0, 20.2, 20.8] {
        let rig = Rig {
            fixed: content(walls),
            ..Rig::with_wave(USUAL, nodes, &plane([CONTINUED, OPEN]).axes)
        };
        assert_unchanged("duct", rig);
    }
}

#[test]
fn a_continued_empty_medium_gives_the_exact_field() {
    for (kernel, nodes, cells) in [
        (USUAL, 12.0, 150),
        (USUAL, 3000.0, 30),
        (Kernel::Gaussian { delta: 1.4 * H }, 9.0, 60),
        (Kernel::Constant { delta: 8.0 * H }, 30.0, 40),
    ] {
        let rig = Rig::with_wave(
            kernel.clone(),
            nodes,
            &[(-20..cells, CONTINUED), (-cells..23, OPEN)],
        );
        let exact = Exact::new(
            2,
            &symbol(2, &kernel),
            rig.k,
            1.0 / (3.0 * H),
            2.0 * cells as f64 * H,
        );
        let distances = rig.sample(|node| H * (node[0] as f64 - 0.4).hypot(node[1] as f64 + 1.3));
        let mut problem = rig.problem();
        let u = solve(&mut problem, &rig.sample(bump([0.4, -1.3, 0.0]))).unwrap();
        let error = relative_error(&u, &exact.at_all(&distances, H));
        println!("{nodes} nodes: {error:.1e}");
        assert!(error < 1e-4 && problem.warnings().unwrap().is_empty());
    }
}

#[test]
#[ignore = "slow"]
fn a_plate_a_half_space_and_a_bar_in_3d_do_not_change_either() {
    let solid = |sides: [[Side; 2]; 3], cells: i64| {
        Rig::with_wave(
            USUAL,
            14.0,
            &[
                (-19..8, sides[0]),
                (-9..14, sides[1]),
                (-cells..cells, sides[2]),
            ],
        )
    };
    let hole = |node: Node| node[0].pow(2) + node[1].pow(2) + node[2].pow(2) < 7;
    let cases = [
        (
            "plate",
            filled(solid([CONTINUED, OPEN, FREE], 5), hole, 1.0, 0.0),
        ),
        ("clamped plate", solid([OPEN, OPEN, FIXED], 4)),
        (
            "half-space",
            filled(
                solid([CONTINUED, CONTINUED, HALF], 10),
                |node| node[2] > 5,
                1.5,
                0.8,
            ),
        ),
        (
            "bar",
            filled(
                solid([CONTINUED, FREE, [Side::Fixed, Side::Free]], 4),
                hole,
                2.0,
                0.5,
            ),
        ),
    ];
    for (name, rig) in cases {
        assert_same(name, &rig, &rig.enlarged([7, 12]));
    }
}
