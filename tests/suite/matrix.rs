//! The matrix that callers can read, and its agreement with every way to apply or invert it.

use crate::support::{BOTH, Case, callback, complex, difference, random_vector, solve};
use nlpml::{C64, Kernel, Problem, Stretching};
use std::f64::consts::PI;

const H: f64 = 0.125;

fn stretched_cases() -> Vec<Case> {
    let mut cases = Vec::new();
    for kernel in [
        Kernel::Gaussian { delta: 0.06 },
        Kernel::Fractional { s: 0.4 },
    ] {
        let z = complex(7.0, 4.0);
        cases.push(Case::new(1, kernel.clone(), 1.5).lopsided().with_layer(
            Stretching::Polar,
            0.6,
            z,
            2.0,
        ));
        for kind in BOTH {
            let square = Case::new(2, kernel.clone(), 1.5).with_layer(kind, 0.6, z, 2.0);
            cases.extend([square.clone().lopsided(), square]);
        }
    }
    cases
}

pub fn unknowns(problem: &mut Problem) -> usize {
    problem.info("unknowns").unwrap() as usize
}

/// `A x` from rows that are read before anything is assembled.
pub fn product_by_rows(problem: &mut Problem, x: &[C64]) -> Vec<C64> {
    let matrix = problem.matrix(0, x.len()).unwrap();
    matrix
        .outer_iterator()
        .map(|row| row.iter().map(|(column, value)| value * x[column]).sum())
        .collect()
}

#[track_caller]
pub fn assert_applies_its_matrix(problem: &mut Problem, tolerance: f64) {
    let x = random_vector(1, unknowns(problem));
    let expected = product_by_rows(problem, &x);
    let mut y = x.clone();
    problem.apply(&x, &mut y).unwrap();
    assert!(
        difference(&y, &expected) < tolerance,
        "{:e}",
        difference(&y, &expected)
    );
}

#[test]
fn the_matrix_is_complex_symmetric() {
    for case in stretched_cases() {
        let mut problem = case.problem(H).unwrap();
        let count = unknowns(&mut problem);
        let matrix = problem.matrix(0, count).unwrap();
        assert!(
            matrix
                .iter()
                .all(|(value, (i, j))| matrix.get(j as usize, i as usize) == Some(value))
        );
        assert!(matrix.iter().any(|(value, _)| value.im != 0.0));
    }
}

#[test]
fn some_rows_equal_those_of_the_whole_matrix() {
    for case in stretched_cases() {
        let mut problem = case.problem(H).unwrap();
        let count = unknowns(&mut problem);
        let whole = problem.matrix(0, count).unwrap();
        let part = problem.matrix(count / 3, 5).unwrap();
        let same = whole.slice_outer(count / 3..count / 3 + 5);
        assert_eq!(part.indices(), same.indices());
        assert!(difference(part.data(), same.data()) < 1e-14);
    }
}

#[test]
fn shared_rows_equal_rows_that_are_integrated_one_by_one() {
    let delta = 0.06;
    let unflagged = callback([4.7 * delta, 0.0], false, move |_, _, r| {
        4.0 / (PI * f64::powi(delta, 4)) * (-(r / delta).powi(2)).exp()
    });
    for case in stretched_cases()
        .into_iter()
        .filter(|case| case.dim() == 2 && matches!(case.kernel, Kernel::Gaussian { .. }))
    {
        let mut shared = case.problem(H).unwrap();
        let x = random_vector(2, unknowns(&mut shared));
        let plain = product_by_rows(
            &mut case.restated(unflagged.clone()).problem(H).unwrap(),
            &x,
        );
        assert!(difference(&product_by_rows(&mut shared, &x), &plain) < 1e-7);
    }
}

#[test]
fn the_operator_applies_the_matrix() {
    for case in stretched_cases() {
        assert_applies_its_matrix(&mut case.problem(H).unwrap(), 1e-8);
    }
}

#[test]
fn the_extended_field_solves_the_exported_system() {
    for case in stretched_cases() {
        let mut problem = case.problem(H).unwrap();
        let f = case.source(H);
        let mut b = vec![C64::default(); problem.layout().unwrap().shape.iter().product()];
        let mut extended = b.clone();
        let mut u = f.clone();
        let mut places = vec![0; unknowns(&mut problem)];
        problem.extend(&f, &mut b).unwrap();
        problem.solve_extended(&b, &mut extended).unwrap();
        problem.restrict(&extended, &mut u).unwrap();
        assert_eq!(u, solve(&mut problem, &f).unwrap());
        problem.unknown_nodes(0, &mut places).unwrap();
        let pick = |field: &[C64]| {
            places
                .iter()
                .map(|&place| field[place as usize])
                .collect::<Vec<_>>()
        };
        assert!(difference(&product_by_rows(&mut problem, &pick(&extended)), &pick(&b)) < 1e-7);
    }
}

#[test]
fn the_answer_does_not_depend_on_the_threads() {
    for case in stretched_cases() {
        let fields = [1, 2, 5].map(|threads| {
            let mut problem = case.problem(H).unwrap();
            problem.set_threads(threads).unwrap();
            solve(&mut problem, &case.source(H)).unwrap()
        });
        assert!(fields[0] == fields[1] && fields[0] == fields[2]);
    }
}
