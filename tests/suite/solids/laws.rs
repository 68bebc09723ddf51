//! What holds for any body, however coarse its grid.

use super::{BRANCHES, blank, flawed, is_within, scatter, wavenumber};
use crate::support::coarse::H;
use crate::support::rig::{CONTINUED, FIXED, FREE, Node, OPEN, PERIODIC, Rig};
use crate::support::{complex, difference, factor, solve};
use nlpml::{C64, Kernel, Problem, Side};
use std::f64::consts::{FRAC_PI_4, PI};

/// In 3D with a shorter horizon, which is quicker.
fn body(lambda: f64, sides: &[[Side; 2]]) -> Rig {
    let ranges = [[-15..17, -14..15, 0..0], [-9..10, -9..9, -8..9]];
    let axes: Vec<_> = ranges[sides.len() - 2]
        .iter()
        .cloned()
        .zip(sides.iter().copied())
        .collect();
    let mut rig = Rig::solid(lambda, 14.0, &axes);
    if sides.len() == 3 {
        rig.kernel = Kernel::Constant { delta: 1.9 * H };
    }
    flawed(rig)
}

#[test]
fn a_rigid_motion_gives_no_force_beside_cracks_voids_and_surfaces() {
    let small = |dim: usize| [-6..7, -5..6, -2..4].map(|own| (own, FREE))[..dim].to_vec();
    for (lambda, dim, corrects) in [(1.0, 2, 0.0), (4.0, 2, 1.0), (-0.5, 2, 0.0), (2.0, 3, 0.0)] {
        let rig = Rig {
            fixed: None,
            axes: small(dim),
            ..body(lambda, &[FREE; 3][..dim]).with_option("volume_correction", corrects)
        };
        let turn = [0.2 * (dim - 2) as f64, -0.4 * (dim - 2) as f64, 0.7];
        let stiffness = rig.stiffness.clone().unwrap();
        let rigid = |node: Node| -> [C64; 3] {
            std::array::from_fn(|a| {
                let [b, c] = [(a + 1) % 3, (a + 2) % 3];
                let turned = (turn[b] * node[c] as f64 - turn[c] * node[b] as f64) * H;
                complex(turned + 0.1 * a as f64, 0.3) * f64::from(stiffness(node) > 0.0)
            })
        };
        // Only inertia then resists it.
        let mass = rig.medium.clone().unwrap();
        let f = rig.vectors(|node| rigid(node).map(|own| -rig.k * rig.k * mass(node) * own));
        let mut problem = rig.problem();
        problem
            .set_bond_factor(factor(|x, y| 1.0 + 0.5 * (9.0 * (x[0] + y[0])).sin()), true)
            .unwrap();
        let u = solve(&mut problem, &f).unwrap();
        assert!(difference(&u, &rig.vectors(rigid)) < 1e-8);
        let mut dilatation = rig.sample(|_| C64::default());
        problem.dilatation(&u, &mut dilatation).unwrap();
        assert!(dilatation.iter().all(|own| own.norm() < 1e-6));
        let axes = &turn[3 - dim * (dim - 1) / 2..];
        let angles: Vec<C64> = axes
            .iter()
            .flat_map(|&angle| rig.sample(|node| (angle * f64::from(stiffness(node) > 0.0)).into()))
            .collect();
        let mut rotation = vec![C64::default(); angles.len()];
        problem.rotation(&u, &mut rotation).unwrap();
        assert!(difference(&rotation, &angles) < 1e-6);
    }
}

#[test]
fn a_closed_crack_isolates_its_inside() {
    for lambda in [1.0, 3.0] {
        let corners = [[-4.3, -3.6], [5.2, -2.4], [0.4, 6.7]];
        let rig = Rig {
            cracks: (0..3)
                .flat_map(|i| [corners[i], corners[(i + 1) % 3]].concat())
                .collect(),
            ..Rig::solid(lambda, 15.0, &[(-18..20, OPEN), (-17..19, OPEN)])
        };
        let is_inside = |node: Node| {
            (0..3).all(|i| {
                let [[x, y], [next_x, next_y]] = [corners[i], corners[(i + 1) % 3]];
                (next_x - x) * (node[1] as f64 - y) > (next_y - y) * (node[0] as f64 - x)
            })
        };
        let only =
            |inside: bool| rig.vectors(|node| [C64::from(f64::from(is_inside(node) == inside)); 3]);
        let largest = |u: &[C64], inside: bool| {
            u.iter()
                .zip(only(inside))
                .fold(0.0, |most: f64, (u, own)| most.max((u * own).norm()))
        };
        let mut problem = rig.problem();
        let total = scatter(&mut problem, BRANCHES[1], &[0.3, 1.0]);
        // The bonds carry the exact plane wave only to their own accuracy.
        assert!(largest(&total, true) < 5e-4 * largest(&total, false));
        for (centre, is_inside) in [([0.0; 3], true), ([-8.0, 3.0, 0.0], false)] {
            let f = rig.vectors(|node| [f64::from(is_within(node, centre, 1.2)).into(); 3]);
            let u = solve(&mut problem, &f).unwrap();
            // What leaks is the solver's residual.
            assert!(largest(&u, !is_inside) < 1e-5 * largest(&u, is_inside));
        }
    }
}

/// The field at one point along one force, of another force at another point.
fn response(problem: &mut Problem, [from, to]: [[[f64; 3]; 2]; 2]) -> C64 {
    let dim = problem.dim();
    let position = |cells: [f64; 3]| cells.map(|own| own * H);
    let mut f = blank(problem);
    problem
        .point_force(&position(from[0])[..dim], &from[1][..dim], &mut f)
        .unwrap();
    let u = solve(problem, &f).unwrap();
    let values = problem.interpolate(&u, &position(to[0])[..dim]).unwrap();
    values
        .iter()
        .zip(to[1])
        .map(|(value, along)| value * along)
        .sum()
}

fn check_reciprocity(cases: &[(f64, &[[Side; 2]])]) {
    let first = [[-6.3, 5.2, 1.4], [1.0, 0.3, -0.4]];
    let second = [[5.6, -6.1, -3.3], [-0.2, 0.9, 0.5]];
    for &(lambda, sides) in cases {
        let mut rig = body(lambda, sides);
        rig.bloch.fill(0.2 * rig.k.re);
        let forth = response(&mut rig.problem(), [first, second]);
        rig.bloch.fill(-0.2 * rig.k.re);
        let back = response(&mut rig.problem(), [second, first]);
        let error = (forth / back - 1.0).norm();
        println!("reciprocity with {sides:?}: {error:.1e}");
        assert!(error < 1e-6);
    }
}

#[test]
fn a_force_and_a_receiver_can_be_swapped() {
    check_reciprocity(&[
        (1.0, &[OPEN, OPEN]),
        (2.5, &[OPEN, OPEN]),
        (0.2, &[CONTINUED, [Side::Continued, Side::Free]]),
        (1.8, &[CONTINUED, [Side::Fixed, Side::Free]]),
        (1.8, &[PERIODIC, OPEN]),
        (3.0, &[FIXED, PERIODIC]),
        (1.5, &[OPEN, OPEN, OPEN]),
    ]);
}

#[test]
#[ignore = "slow"]
fn they_can_in_a_3d_plate_half_space_and_grating() {
    check_reciprocity(&[
        (1.5, &[CONTINUED, CONTINUED, FREE]),
        (1.0, &[CONTINUED, CONTINUED, [Side::Continued, Side::Free]]),
        (0.5, &[PERIODIC, PERIODIC, [Side::Open, Side::Fixed]]),
    ]);
}

#[test]
fn the_scattered_power_obeys_the_optical_theorem() {
    for (lambda, dim) in [(1.0, 2), (3.0, 2), (1.5, 3)] {
        let mut rig = body(lambda, &[OPEN; 3][..dim]);
        rig.kernel = crate::support::rig::USUAL;
        rig = rig.enlarged([5, 5]);
        let mut problem = rig.problem();
        let direction = &[0.6, -0.8, 0.0][..dim];
        for (incident, unit) in BRANCHES.into_iter().zip([[0.6, -0.8], [0.8, 0.6]]) {
            let total = scatter(&mut problem, incident, direction);
            let sections = problem.cross_sections(incident, None, &total).unwrap();
            let pattern = problem
                .branch_far_field(incident, None, &total, direction)
                .unwrap();
            let forward = pattern[0] * unit[0] + pattern[1] * unit[1];
            let xi = wavenumber(&mut problem, incident).re;
            let extinction = match dim {
                2 => (8.0 * PI / xi).sqrt() * (forward * C64::cis(-FRAC_PI_4)).im,
                _ => 4.0 * PI / xi * forward.im,
            };
            let error = ((sections[0] + sections[1]) / extinction - 1.0).abs();
            println!("the optical theorem for {incident:?} in {dim}D: {error:.1e}");
            assert!(error < 1e-4 && sections.iter().all(|own| *own > 0.02 * extinction));
        }
    }
}

#[test]
fn what_a_force_gives_off_leaves_along_a_plate() {
    for (lambda, across) in [(1.0, FREE), (2.6, FREE), (2.6, [Side::Fixed, Side::Free])] {
        let rig = body(lambda, &[CONTINUED, across]).enlarged([20, 20]);
        let f = rig.force([-1.0, 8.0, 0.0], [0.4, 1.0, 0.0]);
        let mut problem = rig.problem();
        let u = solve(&mut problem, &f).unwrap();
        let mut volumes = vec![0.0; f.len() / 2];
        problem.volumes(&mut volumes).unwrap();
        let terms = f.iter().zip(&u).zip(volumes.iter().cycle());
        let given: f64 = terms
            .map(|((f, u), volume)| (f.conj() * u).im * volume)
            .sum();
        let [left, right] =
            [-21.5, 22.5].map(|cells| problem.power_through(&u, 0, cells * H).unwrap());
        assert!(left < 0.0 && ((right - left) / given - 1.0).abs() < 1e-6);
    }
}
