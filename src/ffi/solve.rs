//! Assembling, solving and moving fields.

use super::arguments::{product, size, transform};
use super::guard::{guard, nlpml_problem};
use crate::Problem;
use crate::geometry::grid::Grid;
use crate::support::error::{Result, ensure, length};

/// Refuses `nodes` unless they are those of the `grid`.
pub fn node_count(grid: Grid, nodes: i64) -> Result<usize> {
    let nodes = size("nodes", nodes)?;
    length("a field (nodes)", nodes, grid.shape.len()).map(|()| nodes)
}

/// The length of one field on the grid, with all of its components.
pub fn field_length(problem: &Problem, nodes: i64) -> Result<usize> {
    batch_length(problem.grid()?, nodes, 1, problem)
}

/// That of `sources` fields on a `grid`.
pub fn batch_length(grid: Grid, nodes: i64, sources: i64, problem: &Problem) -> Result<usize> {
    let nodes = node_count(grid, nodes)? * problem.components();
    ensure!(
        sources > 0,
        InvalidArgument,
        "sources is {sources}: it must be at least 1"
    );
    product("the fields (nodes times sources)", nodes, sources as usize)
}

/// Does the work that all sources share: the operator, and its factors or its preconditioner.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_assemble(problem: *mut nlpml_problem) -> i32 {
    unsafe { guard(problem, Problem::assemble) }
}

/// Solves for the outgoing field, and assembles first if that is due. `f` and `u` hold `sources`
/// complex fields of `nodes` values, one after the other. `f` may be `u`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_solve(
    problem: *mut nlpml_problem,
    f: *const f64,
    u: *mut f64,
    nodes: i64,
    sources: i64,
) -> i32 {
    unsafe {
        guard(problem, |problem| {
            let count = batch_length(problem.grid()?, nodes, sources, problem)?;
            transform(("f", f, count), ("u", u, count), |f, u| problem.solve(f, u))
        })
    }
}

/// Like `nlpml_solve`, with both fields on the extended box, so that `u` shows the layer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_solve_extended(
    problem: *mut nlpml_problem,
    f: *const f64,
    u: *mut f64,
    extended_nodes: i64,
    sources: i64,
) -> i32 {
    unsafe {
        guard(problem, |problem| {
            let count = batch_length(problem.extended_grid()?, extended_nodes, sources, problem)?;
            transform(("f", f, count), ("u", u, count), |f, u| {
                problem.solve_extended(f, u)
            })
        })
    }
}

/// Copies a complex field on the grid into one on the extended box, with zeros around it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_extend(
    problem: *mut nlpml_problem,
    field: *const f64,
    nodes: i64,
    extended: *mut f64,
    extended_nodes: i64,
) -> i32 {
    unsafe {
        guard(problem, |problem| {
            let inner = field_length(problem, nodes)?;
            let outer = batch_length(problem.extended_grid()?, extended_nodes, 1, problem)?;
            transform(
                ("field", field, inner),
                ("extended", extended, outer),
                |from, to| problem.extend(from, to),
            )
        })
    }
}

/// Copies the grid's part out of a complex field on the extended box.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nlpml_restrict(
    problem: *mut nlpml_problem,
    extended: *const f64,
    extended_nodes: i64,
    field: *mut f64,
    nodes: i64,
) -> i32 {
    unsafe {
        guard(problem, |problem| {
            let inner = field_length(problem, nodes)?;
            let outer = batch_length(problem.extended_grid()?, extended_nodes, 1, problem)?;
            transform(
                ("extended", extended, outer),
                ("field", field, inner),
                |from, to| problem.restrict(from, to),
            )
        })
    }
}
