//! What is refused, what ends a refinement, and how one is watched.

use super::{asking, inaccurate};
use crate::support::bodies::*;
use crate::support::local::{compass, hole_pattern};
use crate::support::{estimate, relative_error};
use nlpml::{C64, ErrorKind, Excitation, Incident, Kernel, Problem, Result, ShapeKind};
use std::sync::{Arc, Mutex};

fn hole(accuracy: f64) -> Problem {
    let mut problem = asking(
        body(&[(-1.2, 1.2, OPEN); 2], 0.0, Kernel::Local, 2.0),
        accuracy,
    );
    fill(&mut problem, ShapeKind::Ball, &[0.0, 0.0, 1.0], VOID);
    problem
}

fn scattered(problem: &mut Problem) -> Result<()> {
    problem.find_field(Excitation::PlaneWave(Incident {
        branch: BRANCHES[0],
        direction: &[1.0, 0.0],
        polarisation: None,
    }))
}

#[test]
fn an_accuracy_must_be_positive() {
    let mut problem = hole(1e-2);
    for accuracy in [0.0, -1e-3, f64::NAN, f64::NEG_INFINITY] {
        let error = problem.set_option("accuracy", accuracy).unwrap_err();
        assert!(
            error.kind() == ErrorKind::InvalidArgument && error.to_string().contains("accuracy")
        );
    }
    assert_eq!(problem.options().accuracy, Some(1e-2));
}

#[test]
fn an_array_needs_a_spacing_and_is_named() {
    type Setter = fn(&mut Problem) -> Result<()>;
    let setters: [(&str, Setter); 4] = [
        ("medium", |problem| {
            problem.set_medium(Some(&[C64::ONE; 100]))
        }),
        ("stiffness", |problem| {
            problem.set_stiffness(Some(&[1.0; 100]))
        }),
        ("fixed", |problem| problem.set_fixed(Some(&[false; 100]))),
        ("array f", |problem| {
            problem.solve(&[C64::ONE; 100], &mut [C64::ONE; 100])
        }),
    ];
    for (name, setter) in setters {
        let mut problem = hole(1e-2);
        let error = setter(&mut problem)
            .and_then(|()| scattered(&mut problem))
            .unwrap_err();
        assert!(error.to_string().contains(name), "{error}");
    }
}

#[test]
fn a_limit_of_work_or_of_memory_keeps_what_was_reached() {
    let (angles, directions) = compass(12);
    for (option, value) in [("max_unknowns", 5e3), ("memory_limit", 1.2e7)] {
        let mut problem = hole(1e-4);
        problem.set_option(option, value).unwrap();
        let message = inaccurate(scattered(&mut problem));
        assert!(
            message.contains(option) && message.contains("use h <= "),
            "{message}"
        );
        let total = problem.field().unwrap().to_vec();
        let pattern = problem.far_field(None, &total, &directions).unwrap();
        let error = relative_error(&pattern, &hole_pattern(2.0, 1.0, &angles));
        assert!(
            (0.5..4.0).contains(&(estimate(&mut problem) / error)) && error < 1e-2,
            "{option}: {error}"
        );
    }
}

#[test]
fn a_request_that_no_grid_could_meet_ends_early() {
    let mut problem = hole(1e-12);
    inaccurate(scattered(&mut problem));
    assert!(problem.info("nodes").unwrap() < 1e5);
    problem.set_wavenumber(1e4.into()).unwrap();
    assert!(
        scattered(&mut problem)
            .unwrap_err()
            .to_string()
            .contains("max_unknowns")
    );
}

#[test]
fn progress_goes_once_to_its_end_and_can_stop_at_any_grid() {
    let watch = |problem: &mut Problem, stop: f64| {
        let heard = Arc::new(Mutex::new(Vec::new()));
        let listener = heard.clone();
        problem.set_progress(Some(Arc::new(move |_, fraction| {
            listener.lock().unwrap().push(fraction);
            fraction < stop
        })));
        (scattered(problem), heard.lock().unwrap().clone())
    };
    let mut problem = hole(1e-3);
    let (result, heard) = watch(&mut problem, 2.0);
    assert!(result.is_ok() && heard.is_sorted() && heard.last() == Some(&1.0));
    let (field, grids) = (problem.field().unwrap().to_vec(), problem.grids());
    assert!(grids.len() > 2 && grids.is_sorted_by(|a, b| a > b));
    for stop in [0.0, 0.3, 0.5, 0.7] {
        assert_eq!(
            watch(&mut problem, stop).0.unwrap_err().kind(),
            ErrorKind::Cancelled
        );
        assert!(problem.field().is_err());
    }
    watch(&mut problem, 2.0).0.unwrap();
    assert_eq!(problem.field().unwrap(), field);
}
