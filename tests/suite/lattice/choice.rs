//! The automatic method, and what the lattice method refuses.

use crate::support::coarse::{H, coarse, with_bonds};
use crate::support::{Case, callback, complex, solve, unit_box, warning_kinds};
use nlpml::{C64, Error, ErrorKind, Kernel, Method, Problem, Stage, Stretching, WarningKind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

fn plain() -> Case {
    coarse(Kernel::Constant { delta: 4.0 * H }, 16.0, &[44, 40])
}

fn automatic(mut problem: Problem) -> Method {
    problem.set_method(Method::Automatic).unwrap();
    let method = problem.method().unwrap();
    assert_eq!(problem.info("method").unwrap(), f64::from(method as i32));
    method
}

#[track_caller]
fn assert_refused<T>(result: Result<T, Error>, remedy: &str) {
    let error = result.err().unwrap();
    assert!(
        error.kind() == ErrorKind::Refused && error.to_string().contains(remedy),
        "{error}"
    );
}

#[test]
fn with_no_call_the_method_is_the_pml_method() {
    let mut problem = unit_box(2, 21, Kernel::Constant { delta: 0.1 }, 5.0);
    assert_eq!(problem.info("method").unwrap(), 1.0);
    assert_eq!(automatic(problem), Method::Lattice);
}

#[test]
fn backward_waves_go_to_the_free_space_method() {
    let case = Case {
        k: (2.85 / (4.0 * H)).into(),
        ..plain()
    };
    assert_refused(case.problem(H).unwrap().assemble(), "free-space");
    assert_eq!(automatic(case.problem(H).unwrap()), Method::FreeSpace);
    let mut cracked = with_bonds(case.problem(H).unwrap());
    cracked.set_method(Method::Automatic).unwrap();
    assert_refused(cracked.assemble(), "lower k");
}

#[test]
fn what_only_the_pml_method_can_do_goes_to_it() {
    let gaussian = coarse(Kernel::Gaussian { delta: H }, 16.0, &[30]);
    let mut continued = gaussian
        .clone()
        .with_option("medium_in_layer", 1.0)
        .problem(H)
        .unwrap();
    continued
        .set_medium(Some(&[complex(2.0, 0.0); 31]))
        .unwrap();
    let graded = callback([5.0 * H, 0.0], false, |x, y, r| {
        (3.0 + x[0] + y[0]) * (-(r / H).powi(2)).exp() / H.powi(3)
    });
    let graded =
        gaussian
            .restated(graded)
            .with_layer(Stretching::Cartesian, 0.5, complex(20.0, 10.0), 2.0);
    let tiny = coarse(Kernel::Fractional { s: 0.5 }, 3000.0, &[20, 20]);
    for mut problem in [
        continued,
        graded.problem(H).unwrap(),
        with_bonds(tiny.problem(H).unwrap()),
    ] {
        assert_refused(problem.assemble(), "PML method");
        assert_eq!(automatic(problem), Method::Pml);
    }
}

#[test]
fn bonds_cannot_carry_a_wave_that_is_too_short() {
    for (nodes, loss) in [(2.1, 0.0), (0.3, 0.0), (0.3, 3.0)] {
        let mut case = coarse(Kernel::Gaussian { delta: 1e-3 * H }, nodes, &[20, 20]);
        case.k *= complex(1.0, loss);
        assert_refused(with_bonds(case.problem(H).unwrap()).assemble(), "the grid");
    }
}

#[test]
fn calls_that_need_a_layer_or_a_matrix_say_so() {
    let case = plain();
    let mut problem = case.problem(H).unwrap();
    let f = case.source(H);
    assert_refused(problem.matrix(0, 1), "PML method");
    assert_refused(problem.apply(&f, &mut f.clone()), "PML method");
    assert_refused(problem.freeze_layer(true), "PML method");
    assert_refused(problem.info("layer_width"), "PML method");
    assert_eq!(problem.info("layer_tolerance").unwrap(), 1e-6);
    assert_eq!(
        problem.info("error_estimate").unwrap_err().kind(),
        ErrorKind::Incomplete
    );
    let expected = solve(&mut problem, &f).unwrap();
    assert!(warning_kinds(&mut problem).is_empty());
    problem
        .set_stretching(Stretching::Cartesian, 0.5, complex(5.0, 5.0), 2.0)
        .unwrap();
    assert!(solve(&mut problem, &f).unwrap() == expected);
    assert_eq!(warning_kinds(&mut problem), [WarningKind::UnusedSetting]);
}

#[test]
fn a_memory_limit_refuses_at_once_and_a_cancelled_call_can_be_repeated() {
    let case = plain();
    let f = case.source(H);
    let cracked = || {
        let mut problem = case.problem(H).unwrap();
        problem.set_cracks(&[0.7, -1.7, 1.6, -1.5]).unwrap();
        problem
    };
    let expected: Vec<C64> = solve(&mut cracked(), &f).unwrap();
    let mut problem = cracked();
    problem.set_option("memory_limit", 1e5).unwrap();
    assert_eq!(
        solve(&mut problem, &f).unwrap_err().kind(),
        ErrorKind::OutOfMemory
    );
    for stop_at in 0..4 {
        let mut problem = cracked();
        let calls = AtomicUsize::new(0);
        let progress = move |_: Stage, _: f64| calls.fetch_add(1, Ordering::Relaxed) != stop_at;
        problem.set_progress(Some(Arc::new(progress)));
        assert_eq!(
            solve(&mut problem, &f).unwrap_err().kind(),
            ErrorKind::Cancelled
        );
        assert!(solve(&mut problem, &f).unwrap() == expected);
    }
}
