//! Springs as the kernel, and periodic axes.

use super::springs;
use crate::support::coarse::H;
use crate::support::rig::{CONTINUED, FREE, OPEN, PERIODIC, Rig, USUAL, bump, content};
use crate::support::{complex, difference, solve};
use nlpml::{C64, End, Kernel, Method};
use std::f64::consts::PI;

const FIRST: f64 = 1.0;
const THIRD: f64 = 2.0;

fn roton() -> Kernel {
    springs(&[([1], FIRST), ([3], THIRD)])
}

fn slope(phase: C64) -> C64 {
    2.0 * FIRST * phase.sin() + 6.0 * THIRD * (3.0 * phase).sin()
}

/// The phases of the three waves that go or fall towards the upper end. The symbol is a cubic in
/// their cosine, which the cosine of a third of an angle solves.
fn outgoing_phases(k: C64) -> [C64; 3] {
    let linear = (FIRST - 3.0 * THIRD) / (4.0 * THIRD);
    let constant = (0.5 * k * k - FIRST - THIRD) / (4.0 * THIRD);
    let radius = 2.0 * (-linear / 3.0).sqrt();
    let angle = (3.0 * constant / (linear * radius)).acos();
    [0.0, 1.0, 2.0].map(|turn| {
        let phase = (radius * ((angle + 2.0 * PI * turn) / 3.0).cos()).acos();
        let goes_up = if phase.im.abs() < 1e-12 {
            slope(phase).re > 0.0
        } else {
            phase.im > 0.0
        };
        if goes_up { phase } else { -phase }
    })
}

fn residue_sum(k: C64, offset: i64) -> C64 {
    let residue =
        |phase: C64| C64::i() * (C64::i() * phase * offset.abs() as f64).exp() / slope(phase);
    outgoing_phases(k).into_iter().map(residue).sum()
}

#[test]
fn a_chain_with_first_and_third_neighbours_matches_the_residue_sum() {
    for (k, waves) in [
        (complex(2.3, 0.0), 3),
        (complex(2.9, 0.0), 3),
        (complex(0.4, 0.0), 1),
        (complex(3.2, 0.0), 1),
        (complex(2.3, 1e-3), 3),
        (complex(1e-3, 0.0), 1),
        (complex(3.6, 0.0), 0),
    ] {
        let rig = Rig::new(roton(), k, &[(-70..2331, OPEN)]);
        let mut problem = rig.problem();
        let u = solve(
            &mut problem,
            &rig.sample(|node| f64::from(node[0] == 17).into()),
        )
        .unwrap();
        let error = difference(&u, &rig.sample(|node| residue_sum(k, node[0] - 17)));
        println!("k = {k}: {error:.1e}");
        assert!(error < 1e-8 && problem.warnings().unwrap().is_empty());
        assert_eq!(problem.method().unwrap(), Method::Lattice);
        let modes = problem.guide_modes(0, End::Lower).unwrap();
        assert_eq!(modes.len(), waves);
        for mode in modes {
            let is_own = |phase: C64| (phase / H / mode.wavenumber - 1.0).norm() < 1e-7;
            assert!(outgoing_phases(k).into_iter().any(is_own));
            let (level, slope) = problem.symbol(mode.wavenumber).unwrap();
            assert!((level / (k * k) - 1.0).norm() < 1e-7);
            assert!((mode.group_velocity / (slope / (2.0 * k)).re - 1.0).abs() < 1e-6);
        }
    }
}

#[test]
fn a_junction_of_such_chains_shares_out_the_power_of_each_wave() {
    let rig = Rig {
        medium: content(|node| if node[0] < 3 { 1.0 } else { 1.3 }.into()),
        stiffness: content(|node| if (-4..1).contains(&node[0]) { 0.4 } else { 1.0 }),
        ..Rig::new(roton(), 2.3, &[(-11..20, CONTINUED)])
    };
    let mut problem = rig.problem();
    let mut total = rig.sample(|_| C64::default());
    let mut shares = |end: End, mode: usize| {
        problem.solve_mode(0, end, mode, &mut total).unwrap();
        let sum = problem.reflectance().unwrap() + problem.transmittance().unwrap();
        assert!((sum - 1.0).abs() < 1e-9, "{sum}");
        [End::Lower, End::Upper].map(|end| problem.outgoing_waves(0, end).unwrap())
    };
    for from in 0..3 {
        let [back, through] = shares(End::Lower, from);
        assert!(back.len() == 3 && through.len() == 3 && through[1].mode.wavenumber.re < 0.0);
        for (to, wave) in through.iter().enumerate() {
            let reciprocal = shares(End::Upper, to)[0][from].power;
            assert!(wave.power > 1e-4 && (wave.power - reciprocal).abs() < 1e-9);
        }
    }
}

#[test]
fn a_periodic_problem_equals_its_own_supercell() {
    const PERIOD: i64 = 7;
    let bloch = 3.1;
    for (across, period) in [
        (OPEN, PERIOD),
        (FREE, PERIOD),
        (PERIODIC, PERIOD),
        (CONTINUED, 2),
    ] {
        let copies = |count: i64| {
            let own = move |node: [i64; 3]| [node[0].rem_euclid(period), node[1]];
            let crack = |copy: i64| {
                [
                    (copy * period) as f64 + 0.3,
                    3.2,
                    ((copy + 1) * period) as f64 - 0.9,
                    5.7,
                ]
            };
            Rig {
                bloch: vec![bloch, -1.3],
                medium: content(move |node| {
                    if own(node)[0] < 3 && node[1].abs() < 4 {
                        1.8
                    } else {
                        1.0
                    }
                    .into()
                }),
                stiffness: content(move |node| f64::from(own(node) != [1, -6])),
                cracks: (0..count).flat_map(crack).collect(),
                ..Rig::with_wave(
                    USUAL,
                    13.0,
                    &[(0..count * period, PERIODIC), (-19..14, across)],
                )
            }
            .with_option("tolerance", 1e-11)
        };
        let source = |node: [i64; 3]| {
            let own = node[0].rem_euclid(period);
            bump([1.0, -3.0, 0.0])([own, node[1], 0]) * C64::cis(bloch * H * (node[0] - own) as f64)
        };
        let [cell, supercell] = [1, 3].map(copies);
        let error = difference(
            &cell.field(source),
            &cell.part_of(&supercell, &supercell.field(source)),
        );
        println!("{across:?}: {error:.1e}");
        assert!(error < 1e-9);
    }
}
