//! The option accuracy: what is asked for is met, and what is wrong is an error.

mod calls;
mod given;
mod hidden;
mod limits;
mod requests;
mod trials;

use nlpml::{C64, ErrorKind, Function, Problem, Result};
use std::sync::Arc;

/// The same body, with its grids left to the library.
fn asking(mut problem: Problem, accuracy: f64) -> Problem {
    problem.set_option("accuracy", accuracy).unwrap();
    problem
}

/// The message of a call that must be inaccurate.
#[track_caller]
fn inaccurate<T>(result: Result<T>) -> String {
    let error = result.err().expect("the call succeeded");
    assert_eq!(error.kind(), ErrorKind::Inaccurate, "{error}");
    error.to_string()
}

fn function(value: fn(&[f64]) -> f64) -> Function {
    let fill = move |nodes: usize, x: &[f64], values: &mut [C64]| {
        let points = x.chunks(x.len() / nodes);
        values
            .iter_mut()
            .zip(points)
            .for_each(|(found, x)| *found = value(x).into());
        Ok(())
    };
    Function::new(Arc::new(fill), 1)
}
