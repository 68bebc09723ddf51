//! A plate's matrix as a peridynamic code would make it, since the lattice method gives none.

use crate::cases::Case;
use crate::peer::{Outcome, System};
use nlpml::{C64, Kernel};
use std::error::Error;
use std::path::Path;

/// Each end absorbs over this many cells, which are part of the grid, so the peer has no more
/// unknowns than we have nodes.
const ABSORBING_CELLS: f64 = 45.0;

/// Equal springs to every node within the horizon.
fn entries(case: &Case) -> Vec<(usize, usize, C64)> {
    let Kernel::Constant { delta } = case.kernel else {
        unreachable!("a plate has the constant kernel")
    };
    let [length, rows] = [case.side, case.nodes() / case.side].map(|nodes| nodes as i64);
    let reach = delta as i64;
    let square = (-reach..=reach).flat_map(|j| (-reach..=reach).map(move |i| [i, j]));
    let offsets: Vec<[i64; 2]> = square
        .filter(|&[i, j]| (1.0..=delta).contains(&(i as f64).hypot(j as f64)))
        .collect();
    let weight = 2.0 / offsets.iter().map(|[i, _]| (i * i) as f64).sum::<f64>();
    let mut entries = Vec::new();
    for node in 0..case.nodes() {
        let [x, y] = [node as i64 % length, node as i64 / length];
        let is_inside =
            |[i, j]: &&[i64; 2]| (0..length).contains(&(x + i)) && (0..rows).contains(&(y + j));
        let others = offsets
            .iter()
            .filter(is_inside)
            .map(|[i, j]| (node as i64 + i + j * length) as usize);
        let first = entries.len();
        let joined = others.filter(|&other| !case.is_in_notch(node) && !case.is_in_notch(other));
        entries.extend(joined.map(|other| (node, other, C64::from(-weight))));
        let depth = (1.0 - x.min(length - 1 - x) as f64 / ABSORBING_CELLS).max(0.0);
        let mass = case.k * case.k * C64::new(1.0, depth * depth);
        entries.push((node, node, weight * (entries.len() - first) as f64 - mass));
    }
    entries
}

/// The peer's time, once its residual has been checked. It may use the symmetry or not.
pub fn solve(
    case: &Case,
    symmetric: bool,
    program: &Path,
    threads: usize,
) -> Result<Outcome, Box<dyn Error>> {
    let entries = entries(case);
    let system = System {
        right: case.source(),
        symmetric,
        entries: entries.iter().copied(),
    };
    let (outcome, solution) = system.solve(case.peer, program, threads)?;
    let mut residual = case.source();
    for (row, column, value) in entries {
        residual[row] -= value * solution[column];
    }
    match residual.iter().all(|value| value.norm() < 1e-6) {
        true => Ok(outcome),
        false => Err(format!("{}: {} has not solved its system", case.name, outcome.name).into()),
    }
}
