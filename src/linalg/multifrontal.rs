//! LU factorisation of a matrix on a grid, as dense fronts in the order of a nested dissection.
//!
//! faer's own sparse LU cannot be cancelled, and its fill is not known before it allocates. On a grid
//! the fronts follow from the geometry, so both come for free.

use super::dense::Front;
use super::dissection::{Dissection, Region};
use crate::grid::{Index, add, subtract};
use crate::support::error::{Result, error};
use crate::support::workers::{Workers, lock};
use crate::support::{C64, ZERO, memory};
use std::sync::Mutex;

/// A matrix whose unknowns are some nodes of a box.
pub trait GridMatrix: Sync {
    fn dissection(&self) -> Dissection;
    fn is_unknown(&self, node: Index) -> bool;
    /// The entry between two unknowns, which is zero if they are not coupled.
    fn entry(&self, node: Index, offset: Index) -> C64;
}

struct Factored {
    /// The pivots and then the border, as places in a field on the box.
    nodes: Vec<usize>,
    front: Front,
}

/// The factors, children before their parents.
pub struct Factors(Vec<Factored>);

/// The factors of a region, and what they leave for its border.
#[derive(Default)]
struct Subtree {
    fronts: Vec<Factored>,
    border: Vec<Index>,
    update: Vec<C64>,
}

struct Elimination<'a> {
    matrix: &'a dyn GridMatrix,
    dissection: Dissection,
    multiplications: f64,
    done: Mutex<f64>,
}

/// How many levels are split before whole subtrees go to single threads.
fn shared_levels(threads: usize) -> u32 {
    if threads > 1 { threads.next_power_of_two().ilog2() + 1 } else { 0 }
}

/// The bytes of the factors, and the most that the factorisation holds, if `share` of the nodes are unknowns.
pub fn memory_need(dissection: Dissection, threads: usize, share: f64) -> [f64; 2] {
    let cost = dissection.cost();
    let (factors, transient) =
        (16.0 * share * cost.factors, 16.0 * cost.transient * if threads > 1 { 1.5 } else { 1.0 });
    [factors, factors + share * transient + 4.0 * dissection.shape.len() as f64]
}

impl Factors {
    pub fn new(matrix: &dyn GridMatrix, workers: Workers) -> Result<Self> {
        let dissection = matrix.dissection();
        let multiplications = dissection.cost().multiplications;
        let elimination = Elimination { matrix, dissection, multiplications, done: Mutex::new(0.0) };
        let mut regions = vec![dissection.root()];
        for _ in 0..shared_levels(workers.threads()) {
            let halves =
                |&region: &Region| dissection.split(region).map_or(vec![region], |(_, halves)| halves.to_vec());
            regions = regions.iter().flat_map(halves).collect();
        }
        let inner = workers.parallel_if(regions.len() == 1);
        let subtrees = workers.map(regions.len(), |i| elimination.subtree(regions[i], &mut Vec::new(), inner))?;
        let mut ready = regions.into_iter().zip(subtrees).collect();
        Ok(Self(elimination.subtree(dissection.root(), &mut ready, workers)?.fronts))
    }

    /// Overwrites a field on the box with the solution. Nodes that are not unknowns are left alone.
    pub fn solve(&self, x: &mut [C64], workers: Workers) -> Result<()> {
        let mut values = memory::with_capacity(self.0.iter().map(|factored| factored.nodes.len()).max().unwrap_or(0))?;
        let mut substitute = |Factored { nodes, front }: &Factored, step: fn(&Front, &mut [C64])| {
            values.clear();
            values.extend(nodes.iter().map(|&node| x[node]));
            step(front, &mut values);
            nodes.iter().zip(&values).for_each(|(&node, &value)| x[node] = value);
            if nodes.len() > 256 { workers.checkpoint() } else { Ok(()) }
        };
        self.0.iter().try_for_each(|factored| substitute(factored, Front::forward))?;
        self.0.iter().rev().try_for_each(|factored| substitute(factored, Front::backward))
    }
}

impl Elimination<'_> {
    /// Takes from `ready` what has been factored already.
    fn subtree(&self, region: Region, ready: &mut Vec<(Region, Subtree)>, workers: Workers) -> Result<Subtree> {
        if let Some(i) = ready.iter().position(|(other, _)| *other == region) {
            return Ok(ready.swap_remove(i).1);
        }
        let (own, mut children) = match self.dissection.split(region) {
            Some((separator, [a, b])) => {
                (separator, [self.subtree(a, ready, workers)?, self.subtree(b, ready, workers)?])
            }
            None => (region, Default::default()),
        };
        let around = self.dissection.surroundings(region);
        let mut nodes = memory::with_capacity(own.shape().len() + around.shape().len() - region.shape().len())?;
        nodes.extend(own.nodes().filter(|&node| self.matrix.is_unknown(node)));
        let pivots = nodes.len();
        nodes.extend(around.nodes().filter(|&node| !region.contains(node) && self.matrix.is_unknown(node)));
        let report = |multiplications: f64| {
            let mut done = lock(&self.done);
            *done += multiplications;
            let fraction = *done / self.multiplications;
            drop(done);
            workers.advance(fraction)
        };
        let mut front = self.assemble(around, &nodes, pivots, &children, workers)?;
        if !front.eliminate(workers, &report)? {
            drop(front);
            front = self.assemble(around, &nodes, pivots, &children, workers)?;
            front.perturb();
            if !front.eliminate(workers, &report)? {
                return Err(error!(
                    Refused,
                    "the matrix is singular or not finite: change k a little, or use a gentler layer"
                ));
            }
        }
        let mut fronts = std::mem::take(&mut children[0].fronts);
        memory::reserve(&mut fronts, children[1].fronts.len() + 1)?;
        fronts.append(&mut children[1].fronts);
        let update = std::mem::take(&mut front.update);
        if pivots > 0 {
            let nodes = memory::collect(nodes.iter().map(|&node| self.dissection.shape.flat(node)))?;
            fronts.push(Factored { nodes, front });
        }
        Ok(Subtree { fronts, border: memory::copy(&nodes[pivots..])?, update })
    }

    fn assemble(
        &self,
        around: Region,
        nodes: &[Index],
        pivots: usize,
        children: &[Subtree],
        workers: Workers,
    ) -> Result<Front> {
        let mut front = Front::zeros(pivots, nodes.len() - pivots)?;
        // One more than each node's place in the front, and 0 for nodes that are not in it.
        let (shape, mut places) = (around.shape(), memory::zeros::<u32>(around.shape().len())?);
        let slot = |node: Index| shape.flat(subtract(node, around.low));
        nodes.iter().zip(1..).for_each(|(&node, place)| places[slot(node)] = place);
        for (column, &pivot) in nodes[..pivots].iter().enumerate() {
            for node in self.dissection.surroundings(Region { low: pivot, high: add(pivot, [1; 3]) }).nodes() {
                let Some(row) = (places[slot(node)] as usize).checked_sub(1) else { continue };
                front.add(row, column, self.matrix.entry(node, subtract(pivot, node)));
                if row >= pivots {
                    let value = self.matrix.entry(pivot, subtract(node, pivot));
                    if value != ZERO {
                        front.add(column, row, value);
                    }
                }
            }
            if column % 64 == 63 {
                workers.checkpoint()?;
            }
        }
        for child in children.iter().filter(|child| !child.border.is_empty()) {
            let rows = memory::collect(child.border.iter().map(|&node| places[slot(node)] as usize - 1))?;
            for (i, (&column, values)) in rows.iter().zip(child.update.chunks(rows.len())).enumerate() {
                let (top, bottom) = front.column(column);
                for (&row, value) in rows.iter().zip(values) {
                    *if row < pivots { &mut top[row] } else { &mut bottom[row - pivots] } += value;
                }
                if i % 256 == 255 {
                    workers.checkpoint()?;
                }
            }
        }
        Ok(front)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Shape;
    use crate::support::workers::Team;

    /// Unsymmetric, indefinite, and with holes.
    struct Scrambled(Dissection);

    impl GridMatrix for Scrambled {
        fn dissection(&self) -> Dissection {
            self.0
        }

        fn is_unknown(&self, node: Index) -> bool {
            node[0] + node[1] > 6
        }

        fn entry(&self, node: Index, offset: Index) -> C64 {
            let seed = self.0.shape.flat(node) * self.0.shape.len() + self.0.shape.flat(add(node, offset));
            let mut random = fastrand::Rng::with_seed(seed as u64);
            C64::new(random.f64() - 0.5, random.f64() - 0.5)
        }
    }

    #[test]
    fn solves_sparse_and_dense_systems() {
        for (shape, bandwidth) in
            [([500, 1, 1], [3, 0, 0]), ([47, 31, 1], [5, 5, 0]), ([12, 9, 8], [1; 3]), ([23, 19, 1], [23, 19, 0])]
        {
            let matrix = Scrambled(Dissection { shape: Shape(shape), bandwidth });
            let (shape, team) = (matrix.0.shape, Team::new(2, None));
            let mut x: Vec<C64> = (0..shape.len()).map(|i| C64::new(1.0, i as f64).inv()).collect();
            let b = x.clone();
            Factors::new(&matrix, team.workers()).unwrap().solve(&mut x, team.workers()).unwrap();
            for node in shape.nodes().filter(|&node| matrix.is_unknown(node)) {
                let near = matrix.0.surroundings(Region { low: node, high: add(node, [1; 3]) }).nodes();
                let terms = near
                    .filter(|&m| matrix.is_unknown(m))
                    .map(|m| matrix.entry(node, subtract(m, node)) * x[shape.flat(m)]);
                assert!((terms.sum::<C64>() - b[shape.flat(node)]).norm() < 1e-9, "{shape:?} at {node:?}");
            }
        }
    }
}
