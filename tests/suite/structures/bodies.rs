//! One body described in several ways, its damage, and points in it.

use crate::support::coarse::H;
use crate::support::exact::symbol;
use crate::support::lenient;
use crate::support::rig::{
    CONTINUED, FIXED, FREE, Node, OPEN, PERIODIC, Rig, USUAL, bump, content,
};
use crate::support::{difference, factor, scatter, solve};
use nlpml::{C64, End, Kernel, Method, Problem, Side};
use std::f64::consts::{PI, SQRT_2};

fn plate(rows: std::ops::Range<i64>, sides: [Side; 2]) -> Rig {
    Rig::with_wave(USUAL, 17.0, &[(-21..30, CONTINUED), (rows, sides)])
}

fn damage(problem: &mut Problem) -> Vec<f64> {
    let mut shares = vec![0.0; problem.info("nodes").unwrap() as usize];
    problem.damage(&mut shares).unwrap();
    shares
}

#[test]
fn sides_voids_cracks_and_fixed_nodes_make_the_same_plate() {
    let is_outside = |node: Node| !(0..14).contains(&node[1]);
    let source = move |node: Node| bump([2.0, 5.0, 0.0])(node) * f64::from(!is_outside(node));
    for correction in [0.0, 1.0] {
        let wide = plate(-7..22, OPEN).with_option("volume_correction", correction);
        let of_voids = Rig {
            stiffness: content(move |node| f64::from(!is_outside(node))),
            ..wide.clone()
        };
        let of_cracks = Rig {
            cracks: vec![-21.0, -0.5, 29.0, -0.5, -21.0, 13.5, 29.0, 13.5],
            ..wide.clone()
        };
        let of_fixed = Rig {
            fixed: content(is_outside),
            ..wide
        };
        for (sides, other) in [(FREE, of_voids), (FREE, of_cracks), (FIXED, of_fixed)] {
            let rig = plate(0..14, sides).with_option("volume_correction", correction);
            let field = other.field(source);
            assert!(difference(&rig.field(source), &rig.part_of(&other, &field)) < 1e-6);
            assert!(
                other
                    .nodes()
                    .into_iter()
                    .all(|node| !is_outside(node) || field[other.place(node)].norm() < 1e-12)
            );
        }
    }
}

#[test]
fn a_stiffness_equals_the_callback_for_it() {
    let e = |x: f64, y: f64| 1.0 + f64::from((x - 9.0).hypot(y + 3.0) < 6.5);
    let empty = Rig::with_wave(USUAL, 17.0, &[(-19..27, OPEN), (-22..16, OPEN)]);
    let rig = Rig {
        stiffness: content(move |[x, y, _]| e(x as f64, y as f64)),
        ..empty.clone()
    };
    let mut by_callback = empty.problem();
    let harmonic = move |x: &[f64], y: &[f64]| {
        2.0 / (e(x[0] / H, x[1] / H).recip() + e(y[0] / H, y[1] / H).recip())
    };
    by_callback.set_bond_factor(factor(harmonic), true).unwrap();
    by_callback.set_method(Method::Lattice).unwrap();
    let [own, other] = [rig.problem(), by_callback].map(|mut problem| {
        let total = scatter(&mut problem, &[0.6, 0.8]).unwrap();
        problem
            .far_field(None, &total, &[1.0, 0.0, -0.3, 0.7, 0.6, 0.8])
            .unwrap()
    });
    assert!(difference(&own, &other) < 1e-6);
}

#[test]
fn a_crack_from_a_free_side_leaves_no_bond_round_its_end() {
    for [from, to] in [[0.0, 13.0], [-0.5, 13.5]] {
        let rig = Rig {
            cracks: vec![3.0, from, 7.0, to],
            ..plate(0..14, FREE)
        };
        let mut problem = rig.problem();
        problem
            .solve_mode(0, End::Lower, 1, &mut rig.sample(|_| C64::default()))
            .unwrap();
        assert!(problem.transmittance().unwrap() < 1e-15);
        assert!((problem.reflectance().unwrap() - 1.0).abs() < 1e-7);
    }
}

#[test]
fn units_do_not_matter() {
    let [density, modulus] = [7800.0, 8e10];
    let body = |m: f64, e: f64| Rig {
        k: plate(0..14, FREE).k * (e / m).sqrt(),
        medium: content(move |node| (m * if node[0] > 9 { 1.5 } else { 1.0 }).into()),
        stiffness: content(move |node| e * if node[1] > 9 { 0.7 } else { 1.0 }),
        ..plate(0..14, FREE)
    };
    let [plain, steel] = [[1.0, 1.0], [density, modulus]].map(|[m, e]| {
        let rig = body(m, e);
        let mut problem = rig.problem();
        let u = solve(&mut problem, &rig.sample(bump([-6.0, 5.0, 0.0]))).unwrap();
        let speed = problem.guide_modes(0, End::Upper).unwrap()[0].group_velocity;
        let power = problem.power_through(&u, 0, 0.7).unwrap();
        let estimate = problem.report().error_estimate.unwrap();
        [
            u[77] * e,
            (power * e).into(),
            (speed * (m / e).sqrt()).into(),
            estimate.into(),
        ]
    });
    assert!(
        plain
            .iter()
            .zip(steel)
            .all(|(plain, steel)| (steel / plain - 1.0).norm() < 1e-6)
    );
}

#[test]
fn the_volume_correction_brings_a_plates_long_wave_nearer_to_the_bulks() {
    let error = |correction: f64| {
        let rig = Rig::new(USUAL, 0.01 / H, &[(0..4, CONTINUED), (0..20, FREE)]);
        let mut problem = rig.with_option("volume_correction", correction).problem();
        (problem.guide_modes(0, End::Lower).unwrap()[0].wavenumber.re * H / 0.01 - 1.0).abs()
    };
    assert!(error(0.0) > 0.02 && error(1.0) < 0.4 * error(0.0));
}

#[test]
fn the_damage_counts_the_broken_bonds_within_the_horizon() {
    let rig = Rig {
        cracks: vec![-21.0, 6.5, 0.0, 6.5],
        stiffness: content(|node| f64::from(node != [15, 7, 0])),
        ..plate(0..14, [Side::Free, Side::Fixed])
    };
    let shares = damage(&mut rig.problem());
    // Of the 28 neighbours, 11 lie beyond the next row, 6 beyond the one after, and 1 beyond that.
    let expected = [
        ([-21, 6], 11),
        ([-9, 8], 6),
        ([-9, 9], 1),
        ([-9, 10], 0),
        ([29, 0], 11),
        ([9, 13], 0),
        ([15, 7], 28),
        ([17, 5], 1),
        ([7, 7], 0),
    ];
    for ([x, y], broken) in expected {
        assert!(
            (28.0 * shares[rig.place([x, y, 0])] - f64::from(broken)).abs() < 1e-12,
            "{x}, {y}"
        );
    }
    for kernel in [
        Kernel::Gaussian { delta: 1.5 * H },
        Kernel::Fractional { s: 0.4 },
        Kernel::Constant { delta: 0.2 * H },
    ] {
        let mut problem = lenient(1);
        problem.set_grid(&[0.0], &[40], H).unwrap();
        problem.set_kernel(kernel).unwrap();
        problem.set_cracks(&[19.5 * H]).unwrap();
        let shares = damage(&mut problem);
        assert!(shares[0] == 0.0 && (shares[19] - 0.5).abs() < 1e-12 && shares[18] < 0.3);
    }
}

#[test]
fn points_are_read_across_a_period_and_up_to_a_free_side() {
    let rig = Rig {
        bloch: vec![4.1, 0.0],
        ..Rig::with_wave(USUAL, 17.0, &[(0..9, PERIODIC), (0..30, FREE)])
    };
    let wave = |x: f64, y: f64| C64::cis((4.1 + 2.0 * PI / (9.0 * H)) * x) * (1.0 + y);
    let field = rig.sample(|[x, y, _]| wave(x as f64 * H, y as f64 * H));
    let mut problem = rig.problem();
    let read = problem
        .interpolate(&field, &[8.6 * H, 14.3 * H, 2.0 * H, 29.5 * H])
        .unwrap();
    assert!((read[0] / wave(8.6 * H, 14.3 * H) - 1.0).norm() < 1e-7);
    assert!((read[1] / wave(2.0 * H, 29.5 * H) - 1.0).norm() < 3e-3);
    let mut f = field.clone();
    problem.point_source(&[8.6 * H, 14.3 * H], &mut f).unwrap();
    let tested: C64 = f
        .iter()
        .zip(&field)
        .map(|(f, u)| f.conj() * u * H * H)
        .sum();
    assert!((tested - read[0]).norm() < 1e-12);
}

#[test]
fn the_bits_do_not_depend_on_the_threads_or_on_the_other_sources() {
    let long = Rig::with_wave(USUAL, 15.0, &[(-500..700, CONTINUED), (0..24, FREE)]);
    let wide = Rig::with_wave(
        USUAL,
        15.0,
        &[(-40..50, OPEN), (-20..60, [Side::Free, Side::Open])],
    );
    for rig in [long, wide] {
        let rig = Rig {
            stiffness: content(|[x, y, _]| f64::from(x.abs() > 2 || y > 8)),
            ..rig
        }
        .with_option("solver", 2.0);
        let sources = (0..9).flat_map(|i| rig.sample(bump([-20.0, 8.0 + 0.2 * f64::from(i), 0.0])));
        let sources: Vec<C64> = sources.collect();
        let first = &sources[..sources.len() / 9];
        let [one, three] = [1, 3].map(|threads| {
            let mut problem = rig.problem();
            problem.set_threads(threads).unwrap();
            solve(&mut problem, first).unwrap()
        });
        assert!(one == three);
        assert!(
            difference(
                &solve(&mut rig.problem(), &sources).unwrap()[..one.len()],
                &one
            ) < 1e-6
        );
    }
}

/// A fit for two media has few weights to spare at these horizons.
#[test]
fn the_shortest_wave_of_the_grid_stays_stiff() {
    for cells in [2.1, 2.185, 2.3] {
        for phase in [0.18, 0.249, 0.3] {
            let kernel = Kernel::Constant { delta: cells * H };
            let exact = symbol(2, &kernel)((PI * SQRT_2 / H).into()) - (phase / H).powi(2);
            let rig = Rig {
                medium: content(|node| if node[0] < 5 { 1.58 } else { 1.0 }.into()),
                ..Rig::new(kernel, phase / H, &[(0..16, PERIODIC), (0..6, PERIODIC)])
            };
            let chessboard = |node: Node| C64::cis(PI * (node[0] + node[1]) as f64);
            let response = rig.field(chessboard)[rig.place([10, 2, 0])];
            assert!((response * exact).norm() < 4.5, "{cells} and {phase}");
        }
    }
}
