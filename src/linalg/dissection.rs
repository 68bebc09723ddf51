//! Nested dissection of a box of nodes, and what its factorisation will cost.

use crate::grid::{Index, Shape, indices, subtract};
use std::array::from_fn;
use std::collections::HashMap;

const LEAF_NODES: f64 = 32.0;

/// The nodes with `low <= index < high`.
#[derive(Clone, Copy, PartialEq)]
pub struct Region {
    pub low: Index,
    pub high: Index,
}

impl Region {
    pub fn shape(&self) -> Shape {
        Shape(subtract(self.high, self.low).map(|n| n as usize))
    }

    pub fn nodes(&self) -> impl Iterator<Item = Index> + Clone + use<> {
        indices(self.low, self.high)
    }

    pub fn contains(&self, node: Index) -> bool {
        (0..3).all(|a| self.low[a] <= node[a] && node[a] < self.high[a])
    }

    fn volume(&self) -> f64 {
        self.shape().len() as f64
    }
}

/// Counts of complex numbers and of their multiplications.
#[derive(Clone, Copy, Default)]
pub struct Cost {
    pub multiplications: f64,
    pub factors: f64,
    /// The most that is held in Schur complements at one time, by one thread.
    pub transient: f64,
    pub fronts: f64,
    update: f64,
}

/// A box in which nodes are coupled up to `bandwidth` apart along each axis.
#[derive(Clone, Copy)]
pub struct Dissection {
    pub shape: Shape,
    pub bandwidth: Index,
}

impl Dissection {
    pub fn root(&self) -> Region {
        Region { low: [0; 3], high: self.shape.end() }
    }

    /// The separator and the two halves that it uncouples. A dense matrix has none.
    pub fn split(&self, region: Region) -> Option<(Region, [Region; 2])> {
        let sides = subtract(region.high, region.low);
        let axis = (0..3).filter(|&a| sides[a] > 2 * self.bandwidth[a].max(1)).max_by_key(|&a| sides[a])?;
        let (mut separator, mut first, mut second) = (region, region, region);
        first.high[axis] = region.low[axis] + (sides[axis] - self.bandwidth[axis]) / 2;
        second.low[axis] = first.high[axis] + self.bandwidth[axis];
        (separator.low[axis], separator.high[axis]) = (first.high[axis], second.low[axis]);
        (region.volume() > LEAF_NODES).then_some((separator, [first, second]))
    }

    /// A region with every node that is coupled to it.
    pub fn surroundings(&self, region: Region) -> Region {
        Region {
            low: from_fn(|a| (region.low[a] - self.bandwidth[a]).max(0)),
            high: from_fn(|a| (region.high[a] + self.bandwidth[a]).min(self.shape.0[a] as i64)),
        }
    }

    pub fn cost(&self) -> Cost {
        self.cost_of(self.root(), &mut HashMap::new())
    }

    fn cost_of(&self, region: Region, known: &mut HashMap<[Index; 2], Cost>) -> Cost {
        let around = self.surroundings(region);
        let key = [region.shape().end(), around.shape().end()];
        if let Some(&cost) = known.get(&key) {
            return cost;
        }
        let (own, [first, second]) = match self.split(region) {
            Some((separator, halves)) => (separator, halves.map(|half| self.cost_of(half, known))),
            None => (region, [Cost::default(); 2]),
        };
        let (p, b) = (own.volume(), around.volume() - region.volume());
        let cost = Cost {
            multiplications: first.multiplications + second.multiplications + p * (p * p / 3.0 + p * b + b * b),
            factors: first.factors + second.factors + p * (p + 2.0 * b) + p + 0.5 * b + 24.0,
            transient: (first.transient.max(second.transient) + first.update).max(first.update + second.update + b * b),
            fronts: first.fronts + second.fronts + 1.0,
            update: b * b,
        };
        known.insert(key, cost);
        cost
    }
}
