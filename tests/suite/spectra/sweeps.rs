//! A sweep gives what a loop of solves does, from fewer of them.

use super::{ball, complex, cracked, evenly, on_lattice, swept};
use crate::support::coarse::H;
use crate::support::local::{compass, disk_pattern};
use crate::support::rig::{CONTINUED, FREE, OPEN, PERIODIC, Rig, USUAL, bump, content};
use crate::support::{assert_names, difference, solve, warning_kinds};
use nlpml::{Branch, C64, End, ErrorKind, Incident, Kernel, Method, Problem, Sweep};
use std::f64::consts::{PI, TAU};

const ALONG_X: Incident = Incident {
    branch: Branch::Pressure,
    direction: &[1.0, 0.0],
    polarisation: None,
};

/// Compares each so many `step`s of the `values` with what `one` reads after its own solve.
#[track_caller]
fn compare(
    problem: &mut Problem,
    sweep: Sweep,
    values: &[C64],
    step: usize,
    most_solves: usize,
    mut one: impl FnMut(&mut Problem, f64) -> Vec<C64>,
) {
    let solves = problem.report().solves;
    let peak = values.iter().map(|own| own.norm()).fold(0.0, f64::max);
    let mut error = 0.0f64;
    for (&k, own) in sweep
        .k
        .iter()
        .zip(values.chunks(values.len() / sweep.k.len()))
        .step_by(step)
    {
        problem.set_wavenumber(k.into()).unwrap();
        let solved = one(problem, k);
        assert!(own.len() == solved.len() && own.iter().all(|value| value.is_finite()));
        error = own
            .iter()
            .zip(solved)
            .map(|(a, b)| (a - b).norm() / peak)
            .fold(error, f64::max);
    }
    println!(
        "{}: {solves} solves, error {error:.1e}",
        std::panic::Location::caller()
    );
    assert!(
        error <= sweep.tolerance && solves <= most_solves,
        "{error:e} {solves}"
    );
}

#[track_caller]
fn compare_receivers(
    problem: &mut Problem,
    f: &[C64],
    positions: &[f64],
    sweep: Sweep,
    step: usize,
    most_solves: usize,
) {
    let (values, result) = swept(problem, f, positions, sweep.k, sweep.tolerance);
    result.unwrap();
    compare(problem, sweep, &values, step, most_solves, |problem, _| {
        let u = solve(problem, f).unwrap();
        problem.interpolate(&u, positions).unwrap()
    });
}

#[test]
fn a_disk_has_its_cross_section_from_few_solves() {
    let mut problem = ball(2, 2.0, 24.0);
    let sweep = Sweep {
        k: &evenly(1.0, 5.0, 200),
        tolerance: 1e-4,
    };
    let mut sections = vec![0.0; 200];
    problem
        .sweep_cross_sections(ALONG_X, sweep, &mut sections)
        .unwrap();
    let (angles, _) = compass(64);
    let series = |&k: &f64| {
        let pattern = disk_pattern(k, 1.0, Some(2.0.into()), &angles);
        C64::from(pattern.iter().map(C64::norm_sqr).sum::<f64>() * TAU / 64.0)
    };
    let exact: Vec<C64> = sweep.k.iter().map(series).collect();
    assert!(difference(&complex(&sections), &exact) < 5e-3);
    assert_eq!(warning_kinds(&mut problem), []);
    compare(
        &mut problem,
        sweep,
        &complex(&sections),
        13,
        32,
        |problem, _| {
            let total = crate::support::scatter(problem, ALONG_X.direction).unwrap();
            vec![problem.scattered_power(None, &total).unwrap().into()]
        },
    );
}

#[test]
fn receivers_follow_their_solves_with_every_method_and_in_any_order() {
    let rig = Rig {
        medium: content(|node| 1.0 + 2.0 * bump([12.0, 0.0, 0.0])(node)),
        ..Rig::new(USUAL, 1.0, &[(-30..41, OPEN)])
    };
    let mut k = evenly(2.0, 9.0, 150);
    k.reverse();
    k.extend([k[7], 4.321]);
    let f = rig.sample(bump([-9.3, 0.0, 0.0]));
    for method in [Method::Pml, Method::FreeSpace, Method::Lattice] {
        let mut problem = rig.problem();
        problem.set_method(method).unwrap();
        let most = if method == Method::Pml { 100 } else { 30 };
        compare_receivers(
            &mut problem,
            &f,
            &[-0.91, 1.33],
            Sweep {
                k: &k,
                tolerance: 1e-4,
            },
            1,
            most,
        );
    }
}

#[test]
fn a_cracked_solid_has_its_receivers_and_its_far_fields() {
    let rig = Rig {
        moduli: [2.0, 1.0],
        ..cracked()
    };
    let mut problem = rig.problem();
    let sweep = Sweep {
        k: &evenly(3.0, 6.0, 60),
        tolerance: 1e-3,
    };
    let f = rig.force([-3.0, 4.0, 0.0], [1.0, 0.4, 0.0]);
    let positions: Vec<f64> = evenly(-0.5, 0.5, 9)
        .iter()
        .flat_map(|&x| [x, -0.41])
        .collect();
    compare_receivers(&mut problem, &f, &positions, sweep, 19, 20);

    let directions = [0.3, -1.0, -2.0, 0.1];
    let mut patterns = vec![C64::default(); 4 * 60];
    problem
        .sweep_far_field(&f, &directions, sweep, &mut patterns)
        .unwrap();
    compare(&mut problem, sweep, &patterns, 23, 20, |problem, _| {
        let u = solve(problem, &f).unwrap();
        problem.far_field(Some(&f), &u, &directions).unwrap()
    });

    let shear = Incident {
        branch: Branch::Shear,
        ..ALONG_X
    };
    let total = |problem: &mut Problem| {
        let [mut incident, mut u] = [f.clone(), f.clone()];
        problem
            .branch_wave(Branch::Shear, shear.direction, None, &mut incident)
            .unwrap();
        problem.solve_scattered(&incident, &mut u).unwrap();
        u.iter()
            .zip(incident)
            .map(|(a, b)| a + b)
            .collect::<Vec<C64>>()
    };
    problem
        .sweep_scattered(shear, &directions, sweep, &mut patterns)
        .unwrap();
    compare(&mut problem, sweep, &patterns, 23, 20, |problem, _| {
        let u = total(problem);
        problem.far_field(None, &u, &directions).unwrap()
    });
    let mut sections = vec![0.0; 2 * 60];
    problem
        .sweep_cross_sections(shear, sweep, &mut sections)
        .unwrap();
    compare(
        &mut problem,
        sweep,
        &complex(&sections),
        23,
        20,
        |problem, _| {
            let u = total(problem);
            complex(&problem.cross_sections(Branch::Shear, None, &u).unwrap())
        },
    );
}

#[test]
#[ignore = "slow"]
fn shares_are_followed_through_cut_offs_and_narrow_resonances() {
    let rods = |density: f64| content(move |node| 1.0 + density * bump([0.0, 1.3, 0.0])(node));
    // So faint a grating reflects next to nothing, but all of a wave at its resonance.
    for density in [3.0, 0.6] {
        let rig = Rig {
            medium: rods(density),
            ..Rig::new(USUAL, 1.0, &[(-12..13, OPEN), (-10..11, PERIODIC)])
        };
        let mut problem = rig.problem();
        let sweep = Sweep {
            k: &evenly(4.0, 7.5, 160),
            tolerance: 1e-3,
        };
        let mut shares = vec![0.0; 2 * 160];
        problem
            .sweep_incoming(
                End::Lower,
                Branch::Pressure,
                Some(&[0.0, 0.2]),
                sweep,
                &mut shares,
            )
            .unwrap();
        compare(
            &mut problem,
            sweep,
            &complex(&shares),
            1,
            70,
            |problem, _| {
                let wavenumber = problem.info("wavenumber_re").unwrap();
                problem.set_bloch(&[0.0, 0.2 * wavenumber]).unwrap();
                problem
                    .solve_incoming(End::Lower, 0, &mut rig.sample(|_| C64::default()))
                    .unwrap();
                complex(&[
                    problem.reflectance().unwrap(),
                    problem.transmittance().unwrap(),
                ])
            },
        );
    }

    let plate = Rig {
        stiffness: content(|node| f64::from(node[0].abs() > 2 || node[1] < 12)),
        ..Rig::new(USUAL, 1.0, &[(-12..14, CONTINUED), (0..20, FREE)])
    };
    let mut problem = plate.problem();
    let sweep = Sweep {
        k: &evenly(1.0, 5.0, 120),
        tolerance: 1e-3,
    };
    let mut shares = vec![0.0; 2 * 120];
    problem
        .sweep_mode(0, End::Upper, 0, sweep, &mut shares)
        .unwrap();
    compare(
        &mut problem,
        sweep,
        &complex(&shares),
        1,
        50,
        |problem, _| {
            problem
                .solve_mode(0, End::Upper, 0, &mut plate.sample(|_| C64::default()))
                .unwrap();
            complex(&[
                problem.reflectance().unwrap(),
                problem.transmittance().unwrap(),
            ])
        },
    );
}

#[test]
fn a_solid_splits_its_shares_by_branch() {
    let rig = Rig::solid(
        2.0,
        20.0,
        &[(-6..7, [CONTINUED[0], FREE[1]]), (0..2, PERIODIC)],
    );
    let mut problem = rig.problem();
    let sweep = Sweep {
        k: &evenly(2.0, 6.0, 30),
        tolerance: 1e-3,
    };
    let mut shares = vec![0.0; 4 * 30];
    problem
        .sweep_incoming(
            End::Lower,
            Branch::Pressure,
            Some(&[0.0, 0.3]),
            sweep,
            &mut shares,
        )
        .unwrap();
    compare(
        &mut problem,
        sweep,
        &complex(&shares),
        7,
        16,
        |problem, _| {
            problem.set_bloch(&[0.0; 2]).unwrap();
            let longest = *problem.guide_modes(0, End::Lower).unwrap().last().unwrap();
            problem
                .set_bloch(&[0.0, 0.3 * longest.wavenumber.re])
                .unwrap();
            problem
                .solve_incoming(End::Lower, 0, &mut rig.force([0.0; 3], [0.0; 3]))
                .unwrap();
            let names = [
                "reflectance_p",
                "reflectance_s",
                "transmittance_p",
                "transmittance_s",
            ];
            complex(&names.map(|name| problem.info(name).unwrap()))
        },
    );
}

/// Its waves end at `k = 2`, where the field is infinite.
fn chain() -> (Problem, Vec<C64>) {
    let kernel = Kernel::Springs {
        offsets: vec![1],
        weights: vec![1.0],
    };
    let rig = Rig::new(kernel, 1.0, &[(0..9, OPEN)]);
    (
        rig.problem(),
        rig.sample(|node| f64::from(node[0] == 2).into()),
    )
}

#[test]
fn a_chain_matches_its_closed_form_across_the_edge_of_its_band() {
    let (mut problem, f) = chain();
    let k = evenly(1.0, 3.0, 401);
    let (mut values, result) = swept(&mut problem, &f, &[5.0 * H], &k, 1e-6);
    assert_names(
        result,
        ErrorKind::NotConverged,
        "1 of the wavenumbers have no answer",
    );
    assert!(problem.report().solves < 120 && values[200].is_nan());
    let closed_form = |&k: &f64| {
        let phase = match k < 2.0 {
            true => C64::from(2.0 * (0.5 * k).asin()),
            false => C64::new(PI, 2.0 * (0.5 * k).acosh()),
        };
        C64::i() * (3.0 * C64::i() * phase).exp() / (2.0 * phase.sin())
    };
    let mut exact: Vec<C64> = k.iter().map(closed_form).collect();
    values.remove(200);
    exact.remove(200);
    assert!(difference(&values, &exact) < 1e-6);
}

#[test]
fn borders_between_regimes_are_crossed_and_a_refused_regime_is_left_out() {
    let rig = Rig::new(Kernel::Constant { delta: 8.0 * H }, 1.0, &[(-30..31, OPEN)]);
    let f = rig.sample(bump([2.0, 0.0, 0.0]));
    let sweep = Sweep {
        k: &evenly(5.0, 11.0, 90),
        tolerance: 1e-4,
    };
    let mut problem = rig.problem();
    problem.set_method(Method::Automatic).unwrap();
    compare_receivers(&mut problem, &f, &[0.6], sweep, 1, 90);

    let mut problem = on_lattice(&rig);
    let (values, result) = swept(&mut problem, &f, &[0.6], sweep.k, sweep.tolerance);
    assert_names(result, ErrorKind::NotConverged, "backward waves");
    for (&k, value) in sweep.k.iter().zip(values) {
        problem.set_wavenumber(k.into()).unwrap();
        assert_eq!(solve(&mut problem, &f).is_ok(), value.is_finite(), "{k}");
    }
}

#[test]
fn a_missed_tolerance_is_reported_and_the_values_are_kept() {
    let rig = cracked();
    let mut problem = on_lattice(&rig);
    let f = rig.sample(bump([-3.0, 4.0, 0.0]));
    let k = evenly(2.0, 8.0, 80);
    let (good, result) = swept(&mut problem, &f, &[0.3, -0.4], &k, 1e-3);
    result.unwrap();
    problem.set_option("max_solves", 15.0).unwrap();
    let (kept, result) = swept(&mut problem, &f, &[0.3, -0.4], &k, 1e-9);
    assert_names(
        result,
        ErrorKind::NotConverged,
        "after 15 solves the sweep's error is about",
    );
    assert!(problem.report().solves == 15 && difference(&kept, &good) < 1e-2);
    let (kept, result) = swept(&mut problem, &f, &[0.3, -0.4], &k[..3], 1e-18);
    assert_names(result, ErrorKind::NotConverged, "a residual of only");
    assert!(difference(&kept, &good[..3]) < 1e-2);

    // The wavenumber that was set stays, and its solve has a report of its own.
    solve(&mut problem, &f).unwrap();
    assert_eq!(
        [
            problem.info("k_re").unwrap(),
            problem.info("solves").unwrap()
        ],
        [5.0, 0.0]
    );
}
