//! The status and the estimate on a grid that the caller chose.

use super::trials::{Trial, crack, disk, stack};
use super::{asking, inaccurate};
use crate::support::bodies::*;
use crate::support::tally::{Tally, between, seeds};
use crate::support::{advised, complex, estimate, judged, sampled};
use fastrand::Rng;
use nlpml::{C64, End, Kernel, Method, Problem, Property, ShapeKind, Side, Sweep};

/// From 3 to 24 cells to the trial's size.
#[track_caller]
fn assert_honest(count: u64, trial: impl Fn(&mut Rng, bool) -> Trial) {
    let mut tally = Tally::default();
    for seed in seeds(count) {
        let mut random = Rng::with_seed(seed);
        let cells = between(&mut random, 3.0, 24.0);
        let trial = trial(&mut random, seed % 2 == 0);
        let mut problem = judged((trial.body)(trial.size / cells));
        let (error, is_success) = trial.run(&mut problem);
        assert_eq!(is_success, estimate(&mut problem) <= 0.05);
        tally.add(seed, error, estimate(&mut problem));
    }
    tally.assert_honest();
}

#[test]
fn classical_disks() {
    assert_honest(60, |random, by_field| disk(random, true, by_field));
}

#[test]
#[ignore = "slow"]
fn disks_with_a_horizon() {
    assert_honest(40, |random, by_field| disk(random, false, by_field));
}

#[test]
fn cracks() {
    assert_honest(40, crack);
}

#[test]
fn stacks_of_layers() {
    assert_honest(100, |random, by_field| {
        let mut trial = stack(random, by_field);
        trial.size *= 2.5;
        trial
    });
}

#[test]
fn a_coarse_free_end_is_inaccurate_and_the_advised_spacing_mends_it() {
    let reflected = |h: f64| {
        let sides = [Side::Continued, Side::Free];
        let mut line = judged(body(&[(-1.0, 0.0, sides)], h, constant(0.25), 6.0));
        let mut u = blank(&mut line);
        let result = line.solve_mode(0, End::Lower, 0, &mut u);
        let amplitude = line.outgoing_waves(0, End::Lower).unwrap()[0].amplitude;
        (result, (amplitude - complex(0.888_083, 0.459_683)).norm())
    };
    let (result, error) = reflected(0.25 / 3.0);
    assert!((0.05..0.1).contains(&error));
    let (result, error) = reflected(advised(&inaccurate(result)));
    assert!(result.is_ok() && error < 0.025);
}

#[test]
fn a_crack_that_nearly_cuts_a_body_has_its_resonance_or_is_inaccurate() {
    // From grids of 100 and 200 rows, extrapolated.
    for (tip, exact) in [(0.86, 0.861), (0.96, 0.686)] {
        for h in [0.1, 0.0] {
            let mut problem = judged(body(
                &[(0.0, 2.0, FREE), (0.0, 1.0, FREE)],
                h,
                constant(1e-4),
                1.0,
            ));
            problem.set_cracks(&[1.0, 0.0, 1.0, tip]).unwrap();
            let result = problem.find_resonances(0.2, 1.4, 1.0);
            let error = (problem.resonances()[0].re / exact - 1.0).abs();
            let allowed = if h > 0.0 { 0.05 } else { 0.01 };
            assert!(
                error < allowed || h > 0.0 && !inaccurate(result).is_empty(),
                "{tip}, {h}: {error}"
            );
        }
    }
}

/// The field at the `receiver`, for a point source.
fn received(
    problem: &mut Problem,
    source: &[f64],
    receiver: &[f64],
    k: f64,
) -> (nlpml::Result<()>, C64) {
    let (mut f, mut value) = (blank(problem), [C64::ZERO]);
    problem.point_source(source, &mut f).unwrap();
    let sweep = Sweep {
        k: &[k],
        tolerance: 1e-6,
    };
    (problem.sweep(&f, receiver, sweep, &mut value), value[0])
}

#[test]
fn the_drift_of_the_pml_method_is_an_error_at_every_spacing_at_which_it_is_wrong() {
    let line = |h: f64, method: Method| {
        let mut line = judged(body(&[(0.0, 30.0, OPEN)], h, Kernel::Local, 6.0));
        line.set_method(method).unwrap();
        line
    };
    let exact = C64::i() / 12.0 * C64::cis(6.0 * 28.0);
    for h in (0..40).map(|i| 0.16 * 0.93f64.powi(i)) {
        let (result, value) = received(&mut line(h, Method::Pml), &[1.0], &[29.0], 6.0);
        let error = (value / exact - 1.0).norm();
        assert!(
            if result.is_ok() {
                error < 0.05
            } else {
                error > 0.01
            },
            "{h}: {error}"
        );
    }
    let (result, _) = received(&mut line(0.08, Method::Pml), &[1.0], &[29.0], 6.0);
    let mut mended = line(advised(&inaccurate(result)), Method::Pml);
    received(&mut mended, &[1.0], &[29.0], 6.0).0.unwrap();
}

#[test]
fn a_point_source_is_judged_away_from_its_own_node() {
    for kernel in [Kernel::Local, constant(0.2)] {
        let mut open = judged(body(&[(-2.0, 2.0, OPEN); 2], 0.05, kernel.clone(), 4.0));
        pushed(&mut open, &[0.13, 0.21], 0);
        assert!(estimate(&mut open) < 1e-4);
        let axes = [(-3.0, 3.0, CONTINUED), (-1.0, 0.0, FREE)];
        let mut plate = judged(body(&axes, 0.025, kernel, 2.0));
        plate.set_elastic(2.0, 1.0).unwrap();
        pushed(&mut plate, &[0.13, 0.0], 1);
        assert!(estimate(&mut plate) < 0.02, "{}", estimate(&mut plate));
    }
}

#[test]
fn a_receiver_in_the_cell_of_a_point_source_is_inaccurate() {
    let mut open = judged(body(&[(-2.0, 2.0, OPEN); 2], 0.1, Kernel::Local, 4.0));
    inaccurate(received(&mut open, &[0.13, 0.21], &[0.14, 0.21], 4.0).0);
    let (result, value) = received(&mut open, &[0.13, 0.21], &[1.63, 0.21], 4.0);
    let exact = 0.25 * C64::i() * complex(libm::j0(6.0), libm::y0(6.0));
    assert!(result.is_ok() && (value / exact - 1.0).norm() < 1e-3);
}

#[test]
fn a_bump_that_is_narrower_than_a_cell_is_not_taken_for_a_point() {
    let mut line = judged(body(&[(-2.0, 2.0, OPEN)], 0.1, Kernel::Local, 4.0));
    let f = sampled(&mut line, |x| {
        (-((x[0] - 0.05) / 0.04).powi(2)).exp().into()
    });
    inaccurate(line.solve(&f, &mut f.clone()));
}

#[test]
fn the_estimate_of_a_hard_disk_in_a_fractional_medium_falls_with_the_spacing() {
    let estimates = [0.1, 0.025].map(|h| {
        let mut problem = body(
            &[(-1.3, 1.3, OPEN); 2],
            h,
            Kernel::Fractional { s: 0.3 },
            1.2,
        );
        fill(
            &mut problem,
            ShapeKind::Ball,
            &[0.0, 0.0, 1.0],
            &[(Property::Medium, -1e4)],
        );
        scatter(&mut problem, 0, &[1.0, 0.0]);
        estimate(&mut problem)
    });
    assert!(
        estimates[1] < 0.6 * estimates[0] && estimates[1] < 0.05,
        "{estimates:?}"
    );
}

#[test]
fn a_wall_that_no_grid_holds_is_inaccurate() {
    let mut problem = judged(body(&[(-1.0, 1.0, OPEN); 2], 0.05, Kernel::Local, 4.0));
    fill(&mut problem, ShapeKind::Box, &[-0.4, -0.4, 0.4, 0.4], VOID);
    fill(
        &mut problem,
        ShapeKind::Box,
        &[-0.004, -0.5, 0.004, 0.5],
        &[(Property::Stiffness, 1.0)],
    );
    let mut wave = blank(&mut problem);
    problem.plane_wave(&[1.0, 0.0], &mut wave).unwrap();
    assert!(
        inaccurate(problem.solve_scattered(&wave, &mut wave.clone())).contains("holds no node")
    );
}

#[test]
fn an_accuracy_moves_the_line_between_success_and_error_and_leaves_the_field_alone() {
    let solved = |accuracy: f64| {
        let mut problem = asking(
            body(&[(-1.5, 1.5, OPEN); 2], 0.1, Kernel::Local, 2.0),
            accuracy,
        );
        fill(&mut problem, ShapeKind::Ball, &[0.0, 0.0, 1.0], VOID);
        let [mut wave, mut u] = [(); 2].map(|()| blank(&mut problem));
        problem.plane_wave(&[1.0, 0.0], &mut wave).unwrap();
        (problem.solve_scattered(&wave, &mut u), u)
    };
    let ((loose, u), (tight, kept)) = (solved(0.03), solved(1e-3));
    assert!(loose.is_ok() && inaccurate(tight).contains("allows 1.0e-3") && u == kept);
}
