//! Threads, memory, progress and cancelling while many wavenumbers are solved for.

use super::{burst, cracked, evenly, on_lattice, resonances, samples, swept, traces};
use crate::support::rig::{OPEN, Rig, bump, content};
use crate::support::{assert_names, factor};
use nlpml::{C64, ErrorKind, Forcing, Problem, Result, Stage};
use std::sync::{Arc, Mutex};
use std::thread;

fn rig() -> Rig {
    Rig {
        axes: vec![(-20..25, OPEN)],
        bloch: vec![0.0],
        cracks: vec![-13.4],
        medium: content(|node| if (3..12).contains(&node[0]) { 3.0 } else { 1.0 }.into()),
        ..cracked()
    }
}

/// One of the three calls, with what it found.
fn run(problem: &mut Problem, call: usize) -> Result<Vec<C64>> {
    let f = rig().sample(bump([0.0; 3]));
    match call {
        0 => {
            let (values, result) = swept(problem, &f, &[0.7], &evenly(2.0, 8.0, 90), 1e-3);
            result.map(|()| values)
        }
        1 => resonances(problem, 1.0, 7.0, 2.0),
        _ => {
            let f: Vec<f64> = f.iter().map(|own| own.re).collect();
            let forcing = Forcing {
                f: &f,
                signal: &samples(burst(4.0, 0.9), 200, 0.05),
                dt: 0.05,
            };
            traces(problem, forcing, &[0.7]).map(|own| super::complex(&own))
        }
    }
}

#[test]
fn the_answer_depends_neither_on_the_threads_nor_on_how_many_solves_fit_at_once() {
    for call in 0..3 {
        let mut alone = on_lattice(&rig());
        let limit = 1.5 * alone.info("memory_forecast").unwrap();
        alone.set_threads(1).unwrap();
        let expected = run(&mut alone, call).unwrap();
        assert!(!expected.is_empty());
        for limit in [0.0, limit] {
            let mut problem = on_lattice(&rig());
            problem.set_threads(5).unwrap();
            problem.set_option("memory_limit", limit).unwrap();
            assert_eq!(run(&mut problem, call).unwrap(), expected);
        }
        let mut problem = on_lattice(&rig());
        problem.set_option("memory_limit", 1e3).unwrap();
        assert_names(run(&mut problem, call), ErrorKind::OutOfMemory, "memory");
    }
}

#[test]
fn progress_only_rises_and_callbacks_stay_on_the_calling_thread() {
    let own = thread::current().id();
    for call in 0..3 {
        let mut problem = on_lattice(&rig());
        problem.set_threads(3).unwrap();
        let heard = Arc::new(Mutex::new(Vec::new()));
        let log = heard.clone();
        problem.set_progress(Some(Arc::new(move |stage, fraction| {
            assert!(stage == Stage::Solve && thread::current().id() == own);
            log.lock().unwrap().push(fraction);
            true
        })));
        let is_unsafe = call == 0;
        let bonds = factor(move |_, _| f64::from(!is_unsafe || thread::current().id() == own));
        problem.set_bond_factor(bonds, !is_unsafe).unwrap();
        let found = run(&mut problem, call).unwrap();
        let heard = heard.lock().unwrap();
        assert!(heard.is_sorted() && heard[0] == 0.0 && heard[heard.len() - 1] == 1.0);
        assert!(
            crate::support::difference(&found, &run(&mut on_lattice(&rig()), call).unwrap()) < 1e-3
        );
    }
}

#[test]
fn a_call_is_cancelled_on_its_way_and_the_problem_stays_usable() {
    let rig = cracked();
    let mut problem = on_lattice(&rig);
    problem.set_progress(Some(Arc::new(|_, fraction| fraction == 0.0)));
    let f = rig.sample(bump([0.0, 5.0, 0.0]));
    let (_, result) = swept(
        &mut problem,
        &f,
        &[0.3, -0.4],
        &evenly(2.0, 8.0, 900),
        1e-12,
    );
    assert_names(result, ErrorKind::Cancelled, "cancelled");
    problem.set_progress(None);
    swept(&mut problem, &f, &[0.3, -0.4], &[5.0], 1e-3)
        .1
        .unwrap();
}

#[test]
fn a_cancelled_pulse_leaves_no_half_made_snapshot() {
    let mut problem = on_lattice(&rig());
    problem.set_progress(Some(Arc::new(|_, fraction| fraction == 0.0)));
    let f: Vec<f64> = rig()
        .sample(bump([0.0; 3]))
        .iter()
        .map(|own| own.re)
        .collect();
    let forcing = Forcing {
        f: &f,
        signal: &samples(burst(4.0, 0.9), 20_000, 0.05),
        dt: 0.05,
    };
    let mut snapshot = f.clone();
    let result = problem.pulse_snapshots(forcing, &[], &mut [], &[5.0], &mut snapshot);
    assert_names(result, ErrorKind::Cancelled, "cancelled");
    assert!(snapshot.iter().all(|value| value.is_nan()));
}
