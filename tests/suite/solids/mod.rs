//! The peridynamic solid.

mod bulk;
mod classical;
mod laws;
mod output;
mod refusals;
mod structures;

use crate::support::rig::{Node, Rig, content};
use nlpml::{Branch, C64, Problem};

const BRANCHES: [Branch; 2] = [Branch::Pressure, Branch::Shear];

fn blank(problem: &mut Problem) -> Vec<C64> {
    vec![C64::default(); problem.components() * problem.info("nodes").unwrap() as usize]
}

fn wavenumber(problem: &mut Problem, branch: Branch) -> C64 {
    problem.branch_roots(branch).unwrap()[0].wavenumber
}

/// The total field for a plane wave.
fn scatter(problem: &mut Problem, branch: Branch, direction: &[f64]) -> Vec<C64> {
    let mut incident = blank(problem);
    let mut total = blank(problem);
    problem
        .branch_wave(branch, direction, None, &mut incident)
        .unwrap();
    problem.solve_scattered(&incident, &mut total).unwrap();
    total.iter().zip(incident).map(|(a, b)| a + b).collect()
}

fn is_within(node: Node, centre: [f64; 3], radius: f64) -> bool {
    (0..3)
        .map(|a| (node[a] as f64 - centre[a]).powi(2))
        .sum::<f64>()
        < radius * radius
}

/// With a slanted crack, a void, a stiff and dense lump and a few fixed nodes, all near the origin.
fn flawed(rig: Rig) -> Rig {
    let is_lump = |node: Node| is_within(node, [-1.6, 2.2, 0.0], 1.9);
    Rig {
        cracks: match rig.axes.len() {
            2 => vec![-3.3, -1.2, 2.9, -2.7],
            _ => vec![-2.3, -1.2, 0.3, 1.9, -1.7, -1.0, 0.2, 0.4, 2.1],
        },
        stiffness: content(move |node| match is_within(node, [2.2, 1.4, 0.0], 1.5) {
            true => 0.0,
            false => 1.0 + f64::from(is_lump(node)),
        }),
        medium: content(move |node| (1.0 + 1.5 * f64::from(is_lump(node))).into()),
        fixed: content(|node| is_within(node, [0.5, 0.0, 0.0], 0.9)),
        ..rig
    }
}
