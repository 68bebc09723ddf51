//! Pulses by steps in time, against those by solves and against Lamb's exact traces.

use super::{ROUTES, burst, complex, samples, traces};
use crate::support::bodies::{CONTINUED, FIXED, FREE, OPEN, PERIODIC, VOID, body, constant, fill};
use crate::support::elastic::lambs_traces;
use crate::support::{assert_names, difference};
use nlpml::{C64, ErrorKind, Forcing, Kernel, Problem, Property, ShapeKind, Side, SourceKind};
use std::sync::Arc;

const DT: f64 = 0.05;
const BELOW_A_SURFACE: [Side; 2] = [Side::Continued, Side::Free];
const RECEIVERS: [f64; 4] = [0.9, 0.5, -0.83, -0.61];

type Flaw = fn(&mut Problem);

fn void(problem: &mut Problem) {
    fill(problem, ShapeKind::Ball, &[0.2, -0.1, 0.23], VOID);
}

fn crack(problem: &mut Problem) {
    problem.set_cracks(&[0.1, -0.4, 0.33, 0.2]).unwrap();
}

fn pin_and_stiff_disk(problem: &mut Problem) {
    fill(problem, ShapeKind::Ball, &[0.5, 0.3, 0.15], FIXED);
    fill(
        problem,
        ShapeKind::Ball,
        &[0.1, -0.3, 0.21],
        &[(Property::Stiffness, 3.0)],
    );
}

/// A lopsided body with a source. With a `lambda` it is a solid.
fn struck(sides: [[Side; 2]; 2], kernel: Kernel, lambda: Option<f64>, flaw: Flaw) -> Problem {
    let mut problem = body(
        &[(-1.0, 1.1, sides[0]), (-0.8, 0.7, sides[1])],
        0.05,
        kernel,
        1.0,
    );
    lambda.inspect(|&lambda| problem.set_elastic(lambda, 1.0).unwrap());
    flaw(&mut problem);
    let amplitudes = &[C64::ONE, C64::from(-0.6)][..problem.components()];
    problem
        .add_source(SourceKind::Gaussian, &[-0.5, 0.1, 0.12], amplitudes)
        .unwrap();
    problem
}

/// The traces of a record with so many samples, and then a snapshot if there are any `times`.
fn record(problem: &mut Problem, count: usize, times: &[f64]) -> nlpml::Result<Vec<f64>> {
    let forcing = Forcing {
        f: &[],
        signal: &samples(burst(5.0, 0.6), count, DT),
        dt: DT,
    };
    let field = problem.components() * problem.info("nodes")? as usize;
    let mut found = vec![0.0; problem.components() * 2 * count + field * times.len()];
    let (traces, snapshots) = found.split_at_mut(problem.components() * 2 * count);
    problem
        .pulse_snapshots(forcing, &RECEIVERS, traces, times, snapshots)
        .map(|()| found)
}

fn assert_routes_agree(name: &str, mut problem: Problem, times: &[f64]) {
    let [stepped, solved] = ROUTES.map(|route| {
        problem.set_option("stepping", route).unwrap();
        let found = record(&mut problem, 160, times).unwrap();
        assert_eq!(problem.report().steps > 0, route == ROUTES[0], "{name}");
        complex(&found)
    });
    let of_traces = 320 * problem.components();
    let error =
        difference(&stepped[..of_traces], &solved[..of_traces]).max(difference(&stepped, &solved));
    println!("{name}: {error:.1e}");
    assert!(error < 2e-5, "{name}");
}

#[test]
fn steps_and_solves_give_the_same_motion() {
    let plate = struck([CONTINUED, FREE], Kernel::Local, Some(2.3), void);
    assert_routes_agree("a local plate", plate, &[4.1]);
    assert_routes_agree(
        "a crack",
        struck([OPEN; 2], constant(0.13), None, crack),
        &[],
    );
}

#[test]
#[ignore = "slow"]
fn steps_and_solves_agree_for_every_kind_of_side() {
    let bodies: [(_, Flaw); 6] = [
        ([OPEN; 2], void),
        ([OPEN; 2], crack),
        ([CONTINUED, FREE], void),
        ([CONTINUED, BELOW_A_SURFACE], crack),
        ([PERIODIC, [Side::Fixed, Side::Continued]], void),
        ([[Side::Fixed; 2], PERIODIC], pin_and_stiff_disk),
    ];
    for (number, (sides, flaw)) in bodies.into_iter().enumerate() {
        for (kernel, lambda) in [
            (Kernel::Local, None),
            (Kernel::Local, Some(0.3)),
            (constant(0.13), Some(2.3)),
        ] {
            let name = format!("body {number}, lambda {lambda:?}");
            assert_routes_agree(&name, struck(sides, kernel, lambda, flaw), &[]);
        }
    }
}

#[test]
#[ignore = "slow"]
fn steps_and_solves_agree_in_3d() {
    let axes = [
        (-0.7, 0.7, CONTINUED),
        (-0.5, 0.4, PERIODIC),
        (-0.3, 0.3, FREE),
    ];
    let mut problem = body(&axes, 0.1, Kernel::Local, 1.0);
    problem.set_elastic(2.0, 1.0).unwrap();
    fill(
        &mut problem,
        ShapeKind::Ball,
        &[0.23, -0.1, 0.04, 0.17],
        VOID,
    );
    let force = [1.0, -0.6, 0.3].map(C64::from);
    problem
        .add_source(SourceKind::Gaussian, &[-0.2, 0.1, 0.0, 0.12], &force)
        .unwrap();
    let forcing = Forcing {
        f: &[],
        signal: &samples(burst(4.0, 0.7), 160, DT),
        dt: DT,
    };
    let [stepped, solved] = ROUTES.map(|route| {
        problem.set_option("stepping", route).unwrap();
        let found = traces(&mut problem, forcing, &[0.5, 0.3, 0.1]).unwrap();
        assert_eq!(problem.report().steps > 0, route == ROUTES[0]);
        complex(&found)
    });
    assert!(difference(&stepped, &solved) < 2e-5);
}

#[test]
fn lambs_problem_has_its_exact_traces() {
    let (lambda, distance, signal) = (1.4, 2.03, samples(burst(5.0, 0.4), 120, DT));
    let mut problem = body(
        &[(-0.2, 2.2, CONTINUED), (-0.2, 0.0, BELOW_A_SURFACE)],
        0.0125,
        Kernel::Local,
        1.0,
    );
    problem.set_elastic(lambda, 1.0).unwrap();
    problem
        .add_source(SourceKind::Point, &[0.0, 0.0], &[C64::ZERO, C64::ONE])
        .unwrap();
    let forcing = Forcing {
        f: &[],
        signal: &signal,
        dt: DT,
    };
    let found = traces(&mut problem, forcing, &[distance, 0.0]).unwrap();
    let error = difference(
        &complex(&found),
        &complex(&lambs_traces(lambda, distance, &signal, DT)),
    );
    println!(
        "Lamb's problem, {} steps: error {error:.1e}",
        problem.report().steps
    );
    assert!(error < 1e-2 && problem.report().steps > 0);
}

#[test]
fn the_steps_do_not_depend_on_the_threads() {
    let mut problem = struck(
        [CONTINUED, BELOW_A_SURFACE],
        constant(0.16),
        Some(2.0),
        crack,
    );
    let [one, three] = [1, 3].map(|threads| {
        problem.set_threads(threads).unwrap();
        record(&mut problem, 160, &[3.0]).unwrap()
    });
    assert!(one == three && problem.report().steps > 0);
}

#[test]
fn a_long_record_of_a_closed_body_needs_no_more_memory_and_can_be_cancelled() {
    let mut problem = struck([FREE; 2], Kernel::Local, None, void);
    problem.set_option("stepping", ROUTES[0]).unwrap();
    problem.set_option("memory_limit", 2e7).unwrap();
    record(&mut problem, 3000, &[]).unwrap();
    assert!(problem.report().steps > 3000);
    problem.set_progress(Some(Arc::new(|_, fraction| fraction == 0.0)));
    assert_names(
        record(&mut problem, 30_000, &[]),
        ErrorKind::Cancelled,
        "cancelled",
    );
}

#[test]
fn a_light_spot_does_not_blow_the_steps_up() {
    let mut problem = struck([CONTINUED, FREE], Kernel::Local, None, crack);
    fill(
        &mut problem,
        ShapeKind::Box,
        &[0.5, -0.5, 0.7, -0.3],
        &[(Property::Medium, 0.02)],
    );
    assert_routes_agree("a light spot", problem, &[]);
}
