//! The lattice method.

mod accuracy;
mod anisotropy;
mod bonds;
mod choice;
mod estimates;
mod points;

use crate::support::coarse::H;
use crate::support::{Case, difference, relative_error, solve};
use nlpml::Problem;

/// The larger of the error's norm and of its peak, each relative to the exact field's.
fn error_of(case: &Case, problem: &mut Problem) -> f64 {
    let u = solve(problem, &case.source(H)).unwrap();
    let exact = case.exact(H);
    let error = relative_error(&u, &exact).max(difference(&u, &exact));
    let estimate = problem.info("error_estimate").unwrap();
    println!(
        "{:?}, k = {:.3}: {error:.1e}, estimated as {estimate:.1e}",
        case.shape(H),
        case.k
    );
    error
}

fn error(case: &Case) -> f64 {
    error_of(case, &mut case.problem(H).unwrap())
}
