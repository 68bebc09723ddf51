//! A solve with the factors: up the tree of fronts with `L`, and down again with `U`.

use super::{FactoredFront, Factors};
use crate::linalg::dense::Front;
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};

/// The solve with a smaller front is too quick to be worth a look at the clock.
const CHECKPOINT_NODES: usize = 256;

type Sweep = fn(&[FactoredFront], &mut [C64], Workers) -> Result<()>;

fn forward(fronts: &[FactoredFront], x: &mut [C64], workers: Workers) -> Result<()> {
    substitute(fronts.iter(), Front::forward, x, workers)
}

fn backward(fronts: &[FactoredFront], x: &mut [C64], workers: Workers) -> Result<()> {
    substitute(fronts.iter().rev(), Front::backward, x, workers)
}

/// Gathers each front's part of `x`, runs `step` on it, and puts it back.
fn substitute<'a>(
    fronts: impl Iterator<Item = &'a FactoredFront> + Clone,
    step: fn(&Front, &mut [C64]),
    x: &mut [C64],
    workers: Workers,
) -> Result<()> {
    let largest = fronts.clone().map(|front| front.nodes.len()).max();
    let mut values = memory::with_capacity(largest.unwrap_or(0))?;
    for FactoredFront { nodes, front } in fronts {
        values.clear();
        values.extend(nodes.iter().map(|&node| x[node]));
        step(front, &mut values);
        for (&node, &value) in nodes.iter().zip(&values) {
            x[node] = value;
        }
        if nodes.len() > CHECKPOINT_NODES {
            workers.checkpoint()?;
        }
    }
    Ok(())
}

/// The places of the unknowns that these fronts eliminate.
fn pivots(fronts: &[FactoredFront]) -> impl Iterator<Item = usize> {
    let of_front = fronts.iter().map(|each| &each.nodes[..each.front.pivots]);
    of_front.flatten().copied()
}

impl Factors {
    /// Overwrites a field on the box with the solution. Nodes that are not unknowns are left alone.
    pub fn solve_in_place(&self, x: &mut [C64], workers: Workers) -> Result<()> {
        if self.halves.iter().all(Vec::is_empty) {
            forward(&self.rest, x, workers)?;
            return backward(&self.rest, x, workers);
        }
        // Both halves write to the separator, so the second has a field of its own. It has one on a
        // single thread too, which keeps the bits the same.
        let mut second = memory::copy(x)?;
        pivots(&self.rest).for_each(|place| second[place] = ZERO);
        self.sweep_halves(forward, [x, &mut second], workers)?;
        pivots(&self.rest).for_each(|place| x[place] += second[place]);

        forward(&self.rest, x, workers)?;
        backward(&self.rest, x, workers)?;

        pivots(&self.rest).for_each(|place| second[place] = x[place]);
        self.sweep_halves(backward, [x, &mut second], workers)?;
        pivots(&self.halves[1]).for_each(|place| x[place] = second[place]);
        Ok(())
    }

    fn sweep_halves(&self, sweep: Sweep, fields: [&mut [C64]; 2], workers: Workers) -> Result<()> {
        let tasks = self.halves.iter().zip(fields);
        workers.for_each(tasks, |(fronts, field)| sweep(fronts, field, workers))
    }
}
