//! `<A x, y> = <x, A^T y>` for every form of the operator.

use crate::matrix::unknowns;
use crate::support::{
    BOTH, complex, factor, radius, random_vector, sampled, unflagged_gaussian, unit_box,
};
use nlpml::{C64, Kernel, Problem, Solver};

fn dot(a: &[C64], b: &[C64]) -> C64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// How far both `A^T` and `A` itself are from being the transpose.
fn mismatches(problem: &mut Problem) -> [f64; 2] {
    let count = unknowns(problem);
    let x = random_vector(1, count);
    let y = random_vector(2, count);
    let mut image = x.clone();
    problem.apply(&x, &mut image).unwrap();
    let expected = dot(&image, &y);
    let scale = image.iter().map(C64::norm_sqr).sum::<f64>().sqrt();
    [Problem::apply_transpose, Problem::apply].map(|product| {
        product(problem, &y, &mut image).unwrap();
        (dot(&x, &image) - expected).norm() / scale
    })
}

fn add_scatterers(problem: &mut Problem) {
    let dim = problem.dim();
    let medium = sampled(problem, |x| {
        if radius(x) < 0.2 {
            complex(1.7, 0.2)
        } else {
            complex(1.0, 0.0)
        }
    });
    problem.set_medium(Some(&medium)).unwrap();
    let triangle = [0.03, -0.2, -0.1, 0.08, 0.15, -0.1, 0.05, 0.0, 0.2];
    problem.set_cracks(&triangle[..dim * dim]).unwrap();
    let weaker = |x: &[f64], y: &[f64]| {
        if radius(x).max(radius(y)) < 0.15 {
            0.6
        } else {
            1.0
        }
    };
    problem.set_bond_factor(factor(weaker), true).unwrap();
}

/// Checks both stretchings and both solvers' forms of the operator, empty and with scatterers.
fn assert_transposes(dim: usize, nodes: usize, kernel: Kernel, is_symmetric: bool) {
    for kind in BOTH {
        for solver in [Solver::Direct, Solver::Iterative] {
            let mut problem = unit_box(dim, nodes, kernel.clone(), complex(3.0, 0.1));
            problem
                .set_stretching(kind, 0.25, complex(14.0, 6.0), 2.0)
                .unwrap();
            let mut options = problem.options();
            options.solver = Some(solver);
            options.quadrature_tolerance = 1e-5;
            problem.set_options(options).unwrap();
            for add in [|_: &mut Problem| (), add_scatterers] {
                add(&mut problem);
                let [transposed, plain] = mismatches(&mut problem);
                assert!(
                    transposed < 1e-12,
                    "{dim}D, {kind:?}, {solver:?}: {transposed:e}"
                );
                assert_eq!(
                    plain < 1e-9,
                    is_symmetric,
                    "{dim}D, {kind:?}, {solver:?}: {plain:e}"
                );
            }
        }
    }
}

#[test]
fn a_stencil_with_a_local_exterior() {
    for (dim, nodes, delta) in [
        (1, 41, 0.11),
        (1, 801, 0.2),
        (2, 25, 0.1),
        (2, 49, 0.24),
        (3, 13, 0.15),
    ] {
        assert_transposes(dim, nodes, Kernel::Constant { delta }, false);
    }
}

#[test]
fn shared_rows() {
    assert_transposes(1, 41, Kernel::Fractional { s: 0.3 }, true);
    assert_transposes(2, 17, Kernel::Gaussian { delta: 0.03 }, true);
}

#[test]
fn rows_that_all_differ() {
    assert_transposes(1, 41, unflagged_gaussian(1, 0.03, 1.0), true);
}

#[test]
fn kronecker_products_and_dense_rows() {
    assert_transposes(2, 29, Kernel::Fractional { s: 0.5 }, true);
}
