//! Which method a problem gets if none is set.

use crate::support::{Case, assert_names, complex, solve};
use nlpml::{C64, ErrorKind, Kernel, Method, Problem, Result, Stretching};
use std::f64::consts::TAU;

const H: f64 = 0.05;

/// A dozen wavelengths across, with 12 nodes to each.
fn case() -> Case {
    Case {
        lower: vec![-1.2],
        upper: vec![7.2],
        ..Case::new(1, Kernel::Constant { delta: 0.04 }, TAU / (12.0 * H))
    }
}

fn bare() -> Problem {
    let case = case();
    let mut problem = crate::support::lenient(1);
    problem.set_grid(&case.lower, &case.shape(H), H).unwrap();
    problem.set_kernel(case.kernel).unwrap();
    problem.set_wavenumber(case.k).unwrap();
    problem
}

fn zeros(problem: &mut Problem, name: &str) -> Vec<C64> {
    vec![C64::default(); problem.info(name).unwrap() as usize]
}

#[test]
fn the_default_has_five_digits_whatever_is_read_about_the_matrix() {
    let case = case();
    let mut problem = bare();
    let u = solve(&mut problem, &case.source(H)).unwrap();
    assert!(case.errors(H, &u, &case.exact(H)).1 < 1e-5);

    let report = problem.report();
    let mut pml = case.problem(H).unwrap();
    for name in ["unknowns", "extended_nodes", "layer_width"] {
        assert_eq!(problem.info(name).unwrap(), pml.info(name).unwrap());
    }
    assert_eq!(problem.layout().unwrap(), pml.layout().unwrap());
    let short = [C64::default(); 3];
    let product = problem.apply(&short, &mut short.clone());
    assert_names(product, ErrorKind::InvalidArgument, "length");
    assert_eq!(problem.method().unwrap(), Method::Lattice);
    assert_eq!(problem.report(), report);
}

#[test]
fn what_only_the_pml_method_has_selects_it() {
    let selectors: [fn(&mut Problem) -> Result<()>; 8] = [
        |problem| problem.set_stretching(Stretching::Cartesian, 1.0, complex(20.0, 20.0), 2.0),
        |problem| problem.set_stretching_auto(Stretching::Polar, 1e-4),
        |problem| problem.freeze_layer(true),
        |problem| problem.set_option("moment_correction", 0.0),
        |problem| problem.matrix(0, 3).map(drop),
        |problem| {
            let x = zeros(problem, "unknowns");
            problem.apply(&x, &mut x.clone())
        },
        |problem| {
            let f = zeros(problem, "extended_nodes");
            problem.solve_extended(&f, &mut f.clone())
        },
        |problem| {
            let [field, mut extended] = ["nodes", "extended_nodes"].map(|own| zeros(problem, own));
            problem.extend(&field, &mut extended)
        },
    ];
    let f = case().source(H);
    for (index, select) in selectors.into_iter().enumerate() {
        let [mut unset, mut chosen] = [bare(), bare()];
        chosen.set_method(Method::Pml).unwrap();
        let fields = [&mut unset, &mut chosen].map(|problem| {
            select(problem).unwrap();
            solve(problem, &f).unwrap()
        });
        assert!(fields[0] == fields[1], "selector {index}");
    }
}

#[test]
fn a_method_that_was_chosen_stays() {
    let mut problem = bare();
    problem.set_method(Method::Automatic).unwrap();
    assert_names(problem.matrix(0, 1), ErrorKind::Refused, "PML");
    assert_eq!(problem.method().unwrap(), Method::Lattice);
}
