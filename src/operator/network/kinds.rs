//! The distinct sets of factors that the nodes have on their springs.

use super::nearest_in;
use crate::linalg::dissection::Region;
use crate::physics::material::body::Body;
use crate::physics::material::survey::Survey;
use crate::support::budget::Budget;
use crate::support::error::{Result, ensure};
use crate::support::shape::{Index, add};
use crate::support::{C64, memory};
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

/// The kind of the empty medium's nodes.
pub const EMPTY: u32 = 0;
/// The volume correction is at most this, for a bond between nodes that have next to no others.
const LARGEST_CORRECTION: f64 = 20.0;
/// The memory is checked whenever there are this many more kinds.
const KINDS_A_CHECK: usize = 4096;

#[derive(Clone, Copy, PartialEq)]
pub struct Kind<'a> {
    pub is_live: bool,
    pub factors: &'a [f64],
    /// The sum of the springs with their factors, also of those to fixed nodes.
    pub sum: C64,
}

#[derive(Default)]
pub struct Kinds {
    springs: usize,
    factors: Vec<f64>,
    sums: Vec<C64>,
    are_live: Vec<bool>,
}

impl Kinds {
    fn new(springs: usize) -> Self {
        Self {
            springs,
            ..Self::default()
        }
    }

    fn len(&self) -> usize {
        self.sums.len()
    }

    #[inline]
    pub fn get(&self, kind: u32) -> Kind<'_> {
        let kind = kind as usize;
        Kind {
            is_live: self.are_live[kind],
            factors: &self.factors[kind * self.springs..][..self.springs],
            sum: self.sums[kind],
        }
    }

    fn push(&mut self, kind: Kind) -> Result<()> {
        memory::reserve(&mut self.factors, self.springs)?;
        memory::reserve(&mut self.sums, 1)?;
        memory::reserve(&mut self.are_live, 1)?;
        self.factors.extend(kind.factors);
        self.sums.push(kind.sum);
        self.are_live.push(kind.is_live);
        Ok(())
    }

    pub fn bytes(&self) -> f64 {
        (size_of_val(&self.factors[..]) + size_of_val(&self.sums[..])) as f64
    }
}

/// The kinds that have been seen, each once.
struct Catalogue {
    kinds: Kinds,
    by_hash: HashMap<u64, u32>,
}

impl Catalogue {
    fn number(&mut self, kind: Kind, budget: Budget) -> Result<u32> {
        let mut hasher = DefaultHasher::new();
        bytemuck::cast_slice::<f64, u8>(kind.factors).hash(&mut hasher);
        (kind.is_live, kind.sum.re.to_bits()).hash(&mut hasher);
        let hash = hasher.finish();
        if let Some(&known) = self
            .by_hash
            .get(&hash)
            .filter(|&&own| self.kinds.get(own) == kind)
        {
            return Ok(known);
        }
        let number = self.kinds.len();
        if number > 0 && number.is_multiple_of(KINDS_A_CHECK) {
            // A list that grows by doubling may need as much again.
            budget.require(2.0 * self.kinds.bytes(), self.kinds.bytes())?;
        }
        ensure!(
            number < u32::MAX as usize && self.by_hash.try_reserve(1).is_ok(),
            OutOfMemory,
            "out of memory for the bonds of {number} unlike nodes: use a smaller grid"
        );
        self.kinds.push(kind)?;
        self.by_hash.insert(hash, number as u32);
        Ok(number as u32)
    }
}

pub struct Tabulation<'a> {
    pub body: &'a Body,
    pub domain: Region,
    pub offsets: &'a [Index],
    pub weights: &'a [C64],
    /// On the domain, if bonds get the volume correction.
    pub damage: Option<Vec<f64>>,
}

impl Tabulation<'_> {
    /// Each node's kind, and the kinds. A row depends on the nodes up to `felt` away.
    pub fn run(&self, felt: Index, budget: Budget) -> Result<(Vec<u32>, Kinds)> {
        let springs = self.offsets.len();
        let mut catalogue = Catalogue {
            kinds: Kinds::new(springs),
            by_hash: HashMap::new(),
        };
        let factors = vec![1.0; springs];
        let empty = Kind {
            is_live: true,
            sum: self.sum(&factors),
            factors: &factors,
        };
        catalogue.number(empty, budget)?;
        let number_each = |nodes: &[Index], seen: Kinds| {
            let kinds = (0..nodes.len() as u32).map(|i| seen.get(i));
            kinds.map(|kind| catalogue.number(kind, budget)).collect()
        };
        let survey = Survey::new(self.body, self.domain, felt, budget.workers)?;
        let kind_of =
            survey.tabulate(springs, |nodes| self.of(nodes), number_each, budget.workers)?;
        Ok((kind_of, catalogue.kinds))
    }

    fn sum(&self, factors: &[f64]) -> C64 {
        self.weights
            .iter()
            .zip(factors)
            .map(|(weight, factor)| weight * factor)
            .sum()
    }

    /// `2 / (v + v')`, where `v` is the share of its neighbourhood that a node has left.
    fn correction(&self, damage: &[f64], ends: [Index; 2]) -> f64 {
        let place = |node: Index| {
            self.domain
                .flat(nearest_in(self.domain, self.body.wrapped(node)))
        };
        let [own, other] = ends.map(|node| 1.0 - damage[place(node)]);
        (2.0 / (own + other)).min(LARGEST_CORRECTION)
    }

    /// One for each of these nodes.
    fn of(&self, nodes: &[Index]) -> Result<Kinds> {
        let mut all = self.body.factors(nodes, self.offsets)?;
        let mut kinds = Kinds::new(self.offsets.len());
        for (&node, factors) in nodes.iter().zip(all.chunks_mut(self.offsets.len())) {
            let others = self.offsets.iter().map(|&offset| add(node, offset));
            if let Some(damage) = &self.damage {
                for (factor, other) in factors.iter_mut().zip(others.clone()) {
                    *factor *= self.correction(damage, [node, other]);
                }
            }
            let is_live = self.body.site(node).is_live();
            let sum = self.sum(factors) * f64::from(is_live);
            for (factor, other) in factors.iter_mut().zip(others) {
                let own = if is_live { *factor } else { 1.0 };
                *factor = if self.body.site(other).is_live() {
                    own
                } else {
                    0.0
                };
            }
            kinds.push(Kind {
                is_live,
                factors,
                sum,
            })?;
        }
        Ok(kinds)
    }
}
