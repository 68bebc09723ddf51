//! The matrices of a plate and of a cracked solid as a peridynamic code would make them, since
//! the lattice method gives none.

use crate::cases::{Case, Peer, Scatterer};
use crate::peer::{Outcome, System};
use nlpml::{C64, Kernel};
use std::error::Error;
use std::path::Path;

/// Each end absorbs over this many cells, which are part of the grid, so the peer has no more
/// unknowns than we have nodes.
const ABSORBING_CELLS: f64 = 45.0;

type Entry = (usize, usize, C64);

/// Those to every node within the horizon.
fn offsets(case: &Case) -> Vec<[i64; 2]> {
    let Kernel::Constant { delta } = case.kernel else {
        unreachable!("these cases have the constant kernel")
    };
    let reach = delta as i64;
    let square = (-reach..=reach).flat_map(|j| (-reach..=reach).map(move |i| [i, j]));
    square
        .filter(|&[i, j]| (1.0..=delta).contains(&(i as f64).hypot(j as f64)))
        .collect()
}

/// How deep a coordinate lies in the absorbing end of an axis with this `length`, from 0 to 1.
fn depth(coordinate: i64, length: i64) -> f64 {
    (1.0 - coordinate.min(length - 1 - coordinate) as f64 / ABSORBING_CELLS).max(0.0)
}

/// With equal springs.
fn of_plate(case: &Case) -> Vec<Entry> {
    let [length, rows] = [case.side, case.nodes() / case.side].map(|nodes| nodes as i64);
    let offsets = offsets(case);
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
        let mass = case.k * case.k * C64::new(1.0, depth(x, length).powi(2));
        entries.push((node, node, weight * (entries.len() - first) as f64 - mass));
    }
    entries
}

/// Whether the segments between two pairs of points cross.
fn cross(first: [f64; 4], second: [f64; 4]) -> bool {
    let straddles = |[x, y, to_x, to_y]: [f64; 4], ends: [f64; 4]| {
        let side = |end: &[f64]| (to_x - x) * (end[1] - y) > (to_y - y) * (end[0] - x);
        side(&ends[..2]) != side(&ends[2..])
    };
    straddles(first, second) && straddles(second, first)
}

/// The bond-based solid with equal springs, whose stencil is half as wide as the state-based one's.
fn of_solid(case: &Case, crack: [f64; 4]) -> Vec<Entry> {
    let side = case.side as i64;
    let offsets = offsets(case);
    let weight = 8.0 / offsets.iter().map(|[i, _]| (i * i) as f64).sum::<f64>();
    let mut entries = Vec::new();
    for (node, [a, b]) in
        (0..case.nodes()).flat_map(|node| [[0, 0], [0, 1], [1, 0], [1, 1]].map(|own| (node, own)))
    {
        let [x, y] = [node as i64 % side, node as i64 / side];
        let [row, column] = [a, b].map(|component| component * case.nodes() + node);
        let absorption = depth(x, side).powi(2) + depth(y, side).powi(2);
        let mut diagonal = -case.k * case.k * C64::new(1.0, absorption) * f64::from(a == b);
        for &offset @ [i, j] in &offsets {
            let is_inside = (0..side).contains(&(x + i)) && (0..side).contains(&(y + j));
            let value = weight * (offset[a] * offset[b]) as f64 / (i * i + j * j) as f64;
            if is_inside
                && value != 0.0
                && !cross([x, y, x + i, y + j].map(|own| own as f64), crack)
            {
                entries.push((
                    row,
                    (column as i64 + i + j * side) as usize,
                    C64::from(-value),
                ));
                diagonal += value;
            }
        }
        entries.push((row, column, diagonal));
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
    let entries = match case.scatterer {
        Scatterer::Crack { length } => of_solid(
            case,
            case.crack(length * Case::wavelength(&mut case.problem(1)?)?),
        ),
        _ => of_plate(case),
    };
    let system = System {
        right: case.source(),
        symmetric,
        entries: entries.iter().copied(),
    };
    let (outcome, solution) = system.solve(Peer::Mumps, program, threads)?;
    let mut residual = case.source();
    for (row, column, value) in entries {
        residual[row] -= value * solution[column];
    }
    match residual.iter().all(|value| value.norm() < 1e-6) {
        true => Ok(outcome),
        false => Err(format!("{}: {} has not solved its system", case.name, outcome.name).into()),
    }
}
