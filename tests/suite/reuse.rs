//! What is kept when a setting changes, and what is never built.

use crate::matrix::unknowns;
use crate::support::{
    BOTH, blob, callback, complex, difference, radius, random_vector, sampled, scatter, solve,
    unit_box,
};
use nlpml::{C64, Kernel, Problem, Solver, Stage};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

const K: f64 = 6.0;

/// Returns a function that gives the stages begun since it was last called.
fn watch_stages(problem: &mut Problem) -> impl Fn() -> Vec<Stage> + use<> {
    let stages = Arc::new(Mutex::new(Vec::new()));
    let heard = stages.clone();
    problem.set_progress(Some(Arc::new(move |stage, _| {
        heard.lock().unwrap().push(stage);
        true
    })));
    move || std::mem::take(&mut stages.lock().unwrap())
}

fn set_disk(problem: &mut Problem) {
    let medium = sampled(problem, |x| {
        C64::from(if radius(x) < 0.2 { 1.5 } else { 1.0 })
    });
    problem.set_medium(Some(&medium)).unwrap();
}

/// The layer's stretch depends on `z / |k|`, so this one is the same for every k.
fn set_wavenumber_and_layer(problem: &mut Problem, k: f64) {
    problem.set_wavenumber(k.into()).unwrap();
    problem
        .set_stretching(BOTH[0], 0.4, complex(5.0, 2.0) * k, 2.0)
        .unwrap();
}

fn field(problem: &mut Problem) -> Vec<C64> {
    let f = blob(problem);
    solve(problem, &f).unwrap()
}

#[test]
fn a_new_medium_or_wavenumber_keeps_the_stiffness_of_a_stretched_kernel() {
    let points = Arc::new(AtomicUsize::new(0));
    let counter = points.clone();
    let kernel = callback([0.2, 0.0], true, move |_, _, r| {
        counter.fetch_add(1, Ordering::Relaxed);
        1.5e6 * (-(r / 0.03).powu(2)).exp()
    });
    let fresh = || {
        let mut problem = unit_box(2, 17, kernel.clone(), K);
        set_wavenumber_and_layer(&mut problem, K);
        problem
    };
    type Change = fn(&mut Problem);
    let changes: [(Change, bool); 4] = [
        (set_disk, true),
        (|problem| set_wavenumber_and_layer(problem, 0.7 * K), true),
        (
            |problem| problem.set_cracks(&[0.03, -0.1, 0.05, 0.1]).unwrap(),
            true,
        ),
        (
            |problem| problem.set_wavenumber((0.7 * K).into()).unwrap(),
            false,
        ),
    ];
    for (index, (change, keeps)) in changes.into_iter().enumerate() {
        let mut problem = fresh();
        let before = field(&mut problem);
        let at_first = points.swap(0, Ordering::Relaxed);
        change(&mut problem);
        let after = field(&mut problem);
        let again = points.load(Ordering::Relaxed);
        // A new plan only probes the kernel. A crack moves the coarser grid that the field is compared with.
        assert_eq!(
            again < at_first / if index == 2 { 4 } else { 20 },
            keeps,
            "change {index}: {again} points after {at_first}"
        );

        let mut direct = fresh();
        change(&mut direct);
        assert!(
            difference(&after, &field(&mut direct)) < 1e-10,
            "change {index}"
        );
        assert!(difference(&after, &before) > 1e-3, "change {index}");
    }
}

#[test]
fn a_frozen_layer_keeps_the_stencil_and_follows_the_wavenumber() {
    let mut problem = unit_box(2, 41, Kernel::Constant { delta: 0.08 }, K);
    problem.freeze_layer(true).unwrap();
    let mut direct = unit_box(2, 41, Kernel::Constant { delta: 0.08 }, K);
    direct.freeze_layer(true).unwrap();
    field(&mut problem);
    for problem in [&mut problem, &mut direct] {
        problem.set_wavenumber(complex(1.2 * K, 0.1)).unwrap();
        set_disk(problem);
    }
    assert_eq!(field(&mut problem), field(&mut direct));
}

#[test]
fn products_and_far_fields_build_no_inverse() {
    for kernel in [
        Kernel::Constant { delta: 0.08 },
        Kernel::Gaussian { delta: 0.02 },
    ] {
        let with_crack = || {
            let mut problem = unit_box(2, 25, kernel.clone(), K);
            set_disk(&mut problem);
            problem.set_cracks(&[0.03, -0.1, 0.05, 0.1]).unwrap();
            problem
        };
        let mut problem = with_crack();
        let stages = watch_stages(&mut problem);
        let x = random_vector(1, unknowns(&mut problem));
        problem.apply(&x, &mut x.clone()).unwrap();
        problem.apply_transpose(&x, &mut x.clone()).unwrap();
        let total = scatter(&mut with_crack(), &[0.6, 0.8]).unwrap();
        problem.far_field(None, &total, &[1.0, 0.0]).unwrap();
        let heard = stages();
        assert!(heard.contains(&Stage::Assemble) && !heard.contains(&Stage::Factor));
        problem.assemble().unwrap();
        assert!(stages().contains(&Stage::Factor));
    }
}

#[test]
fn options_and_reports_by_name_are_the_typed_ones() {
    let mut problem = unit_box(2, 25, Kernel::Constant { delta: 0.08 }, K);
    let mut expected = problem.options();
    expected.solver = Some(Solver::Iterative);
    expected.tolerance = Some(1e-6);
    expected.max_iterations = 77;
    for (name, value) in [
        ("solver", 2.0),
        ("tolerance", 1e-6),
        ("max_iterations", 77.0),
    ] {
        problem.set_option(name, value).unwrap();
    }
    assert_eq!(problem.options(), expected);
    field(&mut problem);
    let report = problem.report();
    assert!(report.iterations > 0 && report.residual <= 1e-6);
    assert_eq!(
        problem.info("iterations").unwrap(),
        report.iterations as f64
    );
    assert_eq!(problem.info("residual").unwrap(), report.residual);
    assert_eq!(problem.solver().unwrap(), Solver::Iterative);

    let mut bad = expected;
    bad.max_iterations = 0;
    assert!(problem.set_options(bad).is_err());
    assert_eq!(problem.options(), expected);
}
