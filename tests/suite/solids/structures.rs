//! Solids with sides, and the ways to solve them.

use super::{BRANCHES, blank, flawed, wavenumber};
use crate::support::coarse::H;
use crate::support::rig::{CONTINUED, FIXED, FREE, OPEN, PERIODIC, Rig, content};
use crate::support::{difference, random_vector, solve};
use nlpml::{Branch, C64, End, ErrorKind, Kernel, Problem, Side};
use std::f64::consts::TAU;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const HALF_SPACE: [Side; 2] = [Side::Continued, Side::Free];

fn field(rig: &Rig) -> Vec<C64> {
    solve(
        &mut rig.problem(),
        &rig.force([-4.0, 3.0, 0.0], [1.0, 0.6, -0.3]),
    )
    .unwrap()
}

fn square(lambda: f64, sides: [[Side; 2]; 2]) -> Rig {
    Rig::solid(lambda, 16.0, &[(-17..18, sides[0]), (-14..16, sides[1])])
}

#[test]
#[ignore = "slow"]
fn a_larger_grid_changes_nothing() {
    let layered = Rig {
        stiffness: content(|node| if node[1] > 8 { 0.5 } else { 1.0 }),
        ..square(1.5, [CONTINUED, HALF_SPACE])
    };
    let endless_crack = Rig {
        cracks: vec![-17.0, 0.5, 2.3, 0.5],
        ..square(1.0, [CONTINUED, CONTINUED])
    };
    // Its bonds reach past the side. The larger grid continues that, and so has the same springs.
    let near_side = Rig {
        cracks: vec![9.0, -3.5, 15.6, 1.5],
        ..square(2.0, [OPEN, OPEN])
    };
    let flawed = [
        [OPEN, CONTINUED],
        [CONTINUED, HALF_SPACE],
        [[Side::Free, Side::Continued], FIXED],
    ]
    .map(|sides| flawed(square(2.2, sides)));
    for rig in [layered, near_side]
        .into_iter()
        .chain(flawed)
        .chain([endless_crack])
    {
        let mut larger = rig.enlarged([9, 14]);
        larger.axes[0].1[1] = Side::Continued;
        if rig.cracks.first() == Some(&-17.0) {
            larger.cracks[0] = -26.0;
        }
        let error = difference(&field(&rig), &rig.part_of(&larger, &field(&larger)));
        println!("enlarged {:?}: {error:.1e}", rig.axes);
        assert!(error < 1e-6);
    }
}

#[test]
fn a_fixed_side_is_a_wall_of_fixed_nodes_and_a_free_one_of_voids() {
    let rig = flawed(square(6.0, [CONTINUED, [Side::Fixed, Side::Free]]));
    let [stiffness, fixed] = [rig.clone(), rig.clone()];
    let walled = Rig {
        axes: vec![rig.axes[0].clone(), (-25..21, FREE)],
        stiffness: content(move |node| {
            f64::from(node[1] < 16) * stiffness.stiffness.as_ref().unwrap()(node)
        }),
        fixed: content(move |node| node[1] < -14 || fixed.fixed.as_ref().unwrap()(node)),
        ..rig.clone()
    };
    let f = rig.force([-4.0, -9.0, 0.0], [1.0, 0.6, 0.0]);
    let u = solve(&mut rig.problem(), &f).unwrap();
    let other = solve(
        &mut walled.problem(),
        &walled.force([-4.0, -9.0, 0.0], [1.0, 0.6, 0.0]),
    )
    .unwrap();
    assert!(difference(&u, &rig.part_of(&walled, &other)) < 1e-6);
}

#[test]
fn both_solvers_and_a_batch_give_the_same_fields() {
    let dense = |lambda: f64| Rig {
        medium: content(|node| {
            C64::new(1.0, 0.0) + 2.0 * (-(node[0].pow(2) + node[1].pow(2)) as f64 / 30.0).exp()
        }),
        ..square(lambda, [OPEN, OPEN])
    };
    let both = Rig {
        cracks: vec![-3.3, -1.2, 2.9, -2.7],
        ..dense(2.0)
    };
    for rig in [
        flawed(square(2.0, [OPEN, OPEN])),
        dense(1.0),
        dense(3.0),
        both,
        flawed(square(0.5, [CONTINUED, FREE])),
    ] {
        let sources: Vec<Vec<C64>> = (0..9)
            .map(|i| {
                rig.force(
                    [f64::from(i) - 4.0, 6.0, 0.0],
                    [1.0, 0.2 * f64::from(i), 0.0],
                )
            })
            .collect();
        let mut direct = rig.clone().with_option("solver", 1.0).problem();
        let apart: Vec<C64> = sources
            .iter()
            .flat_map(|f| solve(&mut direct, f).unwrap())
            .collect();
        let mut iterative = rig.with_option("solver", 2.0).problem();
        assert!(difference(&solve(&mut iterative, &sources.concat()).unwrap(), &apart) < 1e-6);
        assert!(iterative.report().iterations > 0);
    }
}

#[test]
fn a_plane_wave_crosses_an_empty_cell_as_it_came() {
    for bloch in [
        &[0.0, 0.2][..],
        &[0.0, -0.2],
        &[0.0, 0.0, 0.0],
        &[0.0, 0.21, -0.13],
    ] {
        let axes = [(-9..12, CONTINUED), (0..3, PERIODIC), (-1..1, PERIODIC)];
        let mut rig = Rig::solid(1.5, 15.0, &axes[..bloch.len()]);
        rig.bloch = bloch.iter().map(|own| own * rig.k.re).collect();
        let mut problem = rig.problem();
        for (branch, end) in BRANCHES
            .into_iter()
            .flat_map(|own| [(own, End::Lower), (own, End::Upper)])
        {
            let mut direction = rig.bloch.clone();
            let across: f64 = direction.iter().map(|own| own * own).sum();
            let along = (wavenumber(&mut problem, branch).re.powi(2) - across).sqrt();
            direction[0] = if end == End::Lower { along } else { -along };
            let mut expected = blank(&mut problem);
            let mut total = blank(&mut problem);
            problem
                .branch_wave(branch, &direction, None, &mut expected)
                .unwrap();
            problem
                .solve_incoming(end, branch as usize, &mut total)
                .unwrap();
            assert!(difference(&total, &expected) < 5e-5);
            assert!((problem.branch_transmittance(branch).unwrap() - 1.0).abs() < 1e-7);
        }
    }
}

#[test]
fn a_grating_of_flaws_keeps_the_power_and_converts_it() {
    let mut rig = flawed(Rig::solid(
        2.0,
        13.0,
        &[(-14..15, CONTINUED), (-8..9, PERIODIC)],
    ));
    rig.bloch[1] = 0.15 * rig.k.re;
    let mut problem = rig.problem();
    let mut total = blank(&mut problem);
    for branch in BRANCHES {
        problem
            .solve_incoming(End::Upper, branch as usize, &mut total)
            .unwrap();
        let shares = [
            "reflectance_p",
            "reflectance_s",
            "transmittance_p",
            "transmittance_s",
        ]
        .map(|name| problem.info(name).unwrap());
        assert!(shares.iter().all(|share| *share > 1e-3));
        assert!((shares.iter().sum::<f64>() - 1.0).abs() < 1e-6);
        assert!((problem.transmittance().unwrap() - shares[2] - shares[3]).abs() < 1e-6);
    }
}

/// A plate with 20 rows, across which the S wave turns by this `phase`.
fn plate(phase: f64) -> Rig {
    Rig::solid(
        1.5,
        TAU * 20.0 / phase,
        &[(-24..25, CONTINUED), (-10..10, FREE)],
    )
}

#[test]
fn a_backward_lamb_wave_is_sent_in_and_scattered_like_any_other() {
    let whole = plate(5.55);
    let mut problem = whole.problem();
    let modes = problem.guide_modes(0, End::Lower).unwrap();
    let backward = modes
        .iter()
        .position(|mode| mode.wavenumber.re < 0.0)
        .unwrap();
    assert!(modes.iter().all(|mode| mode.branch.is_none()));
    let mut incident = blank(&mut problem);
    problem
        .solve_mode(0, End::Lower, backward, &mut incident)
        .unwrap();
    let mut notched = flawed(whole).problem();
    let mut total = blank(&mut problem);
    notched
        .solve_mode(0, End::Lower, backward, &mut total)
        .unwrap();
    let reflectance = notched.reflectance().unwrap();
    assert!(
        reflectance > 0.01 && (reflectance + notched.transmittance().unwrap() - 1.0).abs() < 1e-6
    );
    assert_eq!(
        notched
            .branch_reflectance(Branch::Shear)
            .unwrap_err()
            .kind(),
        ErrorKind::Refused
    );
}

#[test]
fn the_field_that_a_flaw_scatters_from_a_mode_completes_that_mode() {
    let mut whole = plate(2.5);
    whole.axes[1].1 = [Side::Fixed, Side::Free];
    let cracked = Rig {
        cracks: vec![-2.2, 10.0, 1.3, 2.0],
        ..whole.clone()
    };
    let [incident, total] = [&whole, &cracked].map(|rig| {
        let mut problem = rig.problem();
        let mut total = blank(&mut problem);
        problem.solve_mode(0, End::Upper, 0, &mut total).unwrap();
        total
    });
    let mut scattered = incident.clone();
    cracked
        .problem()
        .solve_scattered(&incident, &mut scattered)
        .unwrap();
    let sum: Vec<C64> = incident
        .iter()
        .zip(&scattered)
        .map(|(a, b)| a + b)
        .collect();
    assert!(difference(&sum, &total) < 1e-6 && difference(&incident, &total) > 0.1);
    let noise = random_vector(1, incident.len());
    let error = cracked
        .problem()
        .solve_scattered(&noise, &mut scattered)
        .unwrap_err();
    assert!(error.to_string().contains("no wave of what goes on"));
}

/// A plate above a gap above a half-space, so that both axes are open.
fn plate_over_half_space(phase: C64, along: (std::ops::Range<i64>, [Side; 2])) -> Rig {
    Rig {
        kernel: Kernel::Constant { delta: 1.5 * H },
        k: phase / (10.0 * H),
        stiffness: content(|node| f64::from(!(-6..-3).contains(&node[1]))),
        ..Rig::solid(1.5, 1.0, &[along, (-11..7, HALF_SPACE)])
    }
}

#[test]
fn a_guides_waves_that_a_layer_would_amplify_are_given_room_or_refused() {
    let phase = C64::new(5.2, 0.16);
    let rig = plate_over_half_space(phase, (-20..20, CONTINUED));
    // With one open axis there is no layer, and the absorption keeps the periods apart.
    let long = plate_over_half_space(phase, (-600..600, PERIODIC));
    assert!(difference(&field(&rig), &rig.part_of(&long, &field(&long))) < 1e-5);
    let mut backward = plate_over_half_space(5.7.into(), (-20..20, CONTINUED)).problem();
    assert!(
        backward
            .assemble()
            .unwrap_err()
            .to_string()
            .contains("a backward wave runs along axis 0")
    );
}

#[test]
fn units_of_any_size_give_the_same_field() {
    let rig = flawed(square(1.4, [CONTINUED, FREE]));
    let [mu, density] = [8e10, 7850.0];
    let medium = rig.medium.clone().unwrap();
    let steel = Rig {
        moduli: [1.4 * mu, mu],
        k: rig.k * (mu / density).sqrt(),
        medium: content(move |node| medium(node) * density),
        ..rig.clone()
    };
    let scaled: Vec<C64> = field(&steel).iter().map(|u| u * mu).collect();
    assert!(difference(&scaled, &field(&rig)) < 1e-6);
}

#[test]
fn a_solid_can_be_cancelled_anywhere_and_made_a_scalar_again() {
    let rig = flawed(square(2.0, [OPEN, OPEN]));
    let f = rig.force([-4.0, 3.0, 0.0], [1.0, 0.6, -0.3]);
    let expected = field(&rig);
    let stop_after = |problem: &mut Problem, calls: usize| {
        let count = AtomicUsize::new(0);
        problem.set_progress(Some(Arc::new(move |_, _| {
            count.fetch_add(1, Relaxed) < calls
        })));
    };
    for calls in 0..3 {
        let mut problem = rig.problem();
        stop_after(&mut problem, calls);
        assert_eq!(
            solve(&mut problem, &f).unwrap_err().kind(),
            ErrorKind::Cancelled
        );
        problem.set_progress(None);
        assert_eq!(solve(&mut problem, &f).unwrap(), expected);
    }
    let mut problem = rig.problem();
    problem.set_threads(1).unwrap();
    assert_eq!(solve(&mut problem, &f).unwrap(), expected);
    problem.set_elastic(0.0, 0.0).unwrap();
    let scalar = Rig {
        moduli: [0.0; 2],
        ..rig
    };
    let first = &f[..f.len() / 2];
    assert_eq!(
        solve(&mut problem, first).unwrap(),
        solve(&mut scalar.problem(), first).unwrap()
    );
}
