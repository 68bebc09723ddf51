//! Finds the kind of each node.

use super::kinds::{DistinctKinds, Kind, Kinds};
use super::live::{Live, Liveness};
use super::nearest_in;
use crate::discretise::elements::Elements;
use crate::discretise::elements::rows::Assembled;
use crate::discretise::material::body::Body;
use crate::discretise::material::factors::Factor;
use crate::discretise::material::survey::{Survey, nodes_with_bonds};
use crate::linalg::components::{Block, Components};
use crate::linalg::dissection::Region;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::shape::{Index, add};
use crate::support::workers::Workers;
use crate::support::{C64, ZERO};

/// The volume correction is at most this, for a bond between nodes that have next to no others.
const LARGEST_CORRECTION: f64 = 20.0;
/// Two blocks that differ by this share of a diagonal entry differ by rounding.
const ROUNDING: f64 = 1e-14;
/// The nodes of a task share its elements, so tasks are few, within these sizes.
const TASKS_OF_ELEMENTS: usize = 4;
const NODES_WITH_ELEMENTS: [usize; 2] = [512, 8192];

pub struct Tabulation<'a> {
    pub body: &'a Body,
    pub domain: Region,
    pub offsets: &'a [Index],
    pub components: Components,
    /// For each spring: its block, and what it adds to the block on the diagonal.
    pub blocks: &'a [C64],
    pub diagonal_blocks: &'a [C64],
    pub liveness: Liveness<'a>,
    /// The damage on the domain, if bonds get the volume correction.
    pub damage: Option<Vec<f64>>,
    /// Present for a local kernel.
    pub elements: Option<Elements<'a>>,
}

/// A kind that is being made.
#[derive(Default)]
struct Draft {
    factors: Vec<f64>,
    sums: Block,
    offsets: Vec<Index>,
    blocks: Vec<C64>,
}

impl Tabulation<'_> {
    /// The number of each node's kind, and the kinds. A row depends on the nodes up to `felt` away.
    pub fn run(&self, felt: Index, budget: Budget) -> Result<(Vec<u32>, Kinds)> {
        let springs = self.offsets.len();
        let mut catalogue = DistinctKinds::new(springs, self.components);
        let live = Live::all(self.components);
        let bulk = self.uniform(1.0);
        catalogue.number(self.kind(&bulk, live, &vec![live; springs], 1.0), budget)?;
        let number_each = |nodes: &[Index], seen: Kinds| {
            let kinds = (0..nodes.len() as u32).map(|i| seen.get(i));
            kinds.map(|kind| catalogue.number(kind, budget)).collect()
        };
        let survey = Survey::new(self.body, self.domain, felt, budget.workers)?;
        let look = |nodes: &[Index]| self.of(nodes, &bulk.sums, budget.workers);
        let [least, most] = NODES_WITH_ELEMENTS;
        let nodes_a_task = match self.elements {
            Some(_) => survey
                .fresh_nodes()
                .div_ceil(TASKS_OF_ELEMENTS)
                .clamp(least, most),
            None => nodes_with_bonds(springs),
        };
        let kind_of = survey.tabulate(nodes_a_task, look, number_each, budget.workers)?;
        Ok((kind_of, catalogue.kinds))
    }

    fn entries(&self) -> usize {
        self.components.count.pow(2)
    }

    fn kind<'b>(&self, draft: &'b Draft, live: Live, ends: &'b [Live], volume: f64) -> Kind<'b> {
        Kind {
            live,
            factors: &draft.factors,
            ends,
            sums: &draft.sums[..self.entries()],
            volume,
            offsets: &draft.offsets,
            blocks: &draft.blocks,
        }
    }

    fn sums(&self, factors: impl Iterator<Item = f64>) -> Block {
        let mut sums = Block::default();
        for (block, factor) in self.diagonal_blocks.chunks(self.entries()).zip(factors) {
            for (sum, entry) in sums.iter_mut().zip(block) {
                *sum += entry * factor;
            }
        }
        sums
    }

    /// With one `factor` on all springs.
    fn uniform(&self, factor: f64) -> Draft {
        Draft {
            factors: vec![factor; self.offsets.len()],
            sums: self.sums(std::iter::repeat(factor)),
            ..Draft::default()
        }
    }

    /// The volume correction `2 / (v + v')`, where `v` is the share of its neighbourhood that a
    /// node has left.
    fn correction(&self, damage: &[f64], ends: [Index; 2]) -> f64 {
        let nearest = |node: Index| nearest_in(self.domain, self.body.wrapped(node));
        let [v, other_v] = ends.map(|node| 1.0 - damage[self.domain.flat(nearest(node))]);
        (2.0 / (v + other_v)).min(LARGEST_CORRECTION)
    }

    /// From the `factors` of a node's bonds.
    fn of_bonds(&self, node: Index, factors: &[f64]) -> Draft {
        let mut factors = factors.to_vec();
        let others = self.offsets.iter().map(|&offset| add(node, offset));
        if let Some(damage) = &self.damage {
            for (factor, other) in factors.iter_mut().zip(others.clone()) {
                *factor *= self.correction(damage, [node, other]);
            }
        }
        let with_held =
            |(factor, other): (&f64, Index)| factor * (1.0 + self.body.held_ratio(node, other));
        Draft {
            sums: self.sums(factors.iter().zip(others).map(with_held)),
            factors,
            ..Draft::default()
        }
    }

    /// From a node's row of elements. A block that is as in the bulk of its material stays a spring.
    fn of_elements(&self, node: Index, row: Assembled, bulk: &Block) -> Draft {
        let row = match row {
            Assembled::Uniform(stiffness) => return self.uniform(stiffness),
            Assembled::Blocks(row) => row,
        };
        let (stiffness, entries) = (self.body.site(node).stiffness, self.entries());
        let is_like = |block: &[C64], other: &[C64], factor: f64| {
            let is_near = |(a, b): (&C64, &C64)| {
                (a - factor * b).l1_norm() <= ROUNDING * stiffness * bulk[0].re
            };
            block.iter().zip(other).all(is_near)
        };
        let mut draft = self.uniform(0.0);
        for (offset, block) in row {
            let spring = self.offsets.iter().position(|&other| other == offset);
            match spring.filter(|&spring| {
                is_like(
                    &block,
                    &self.blocks[spring * entries..][..entries],
                    stiffness,
                )
            }) {
                _ if offset == [0; 3] => draft.sums = block,
                Some(spring) => draft.factors[spring] = stiffness,
                None if is_like(&block, &block, 0.0)
                    || !self.body.site(add(node, offset)).is_live() => {}
                None => {
                    draft.offsets.push(offset);
                    draft.blocks.extend(&block[..entries]);
                }
            }
        }
        match is_like(&draft.sums, bulk, stiffness) {
            true => Draft {
                sums: self.uniform(stiffness).sums,
                ..draft
            },
            false => draft,
        }
    }

    /// The kind of each of these nodes. `bulk` has the sums of the empty medium.
    fn of(&self, nodes: &[Index], bulk: &Block, workers: Workers) -> Result<Kinds> {
        let (springs, last) = (self.offsets.len(), self.entries() - 1);
        let mut kinds = Kinds::new(springs, self.components);
        let mut add_kind = |node: Index, mut draft: Draft| {
            let live = self.liveness.at(node);
            if live == Live::NONE {
                draft = self.uniform(0.0);
            }
            for (sum, [row, column]) in draft.sums.iter_mut().zip(self.components.entries()) {
                *sum *= f64::from(live.has(row) && live.has(column));
            }
            // The pressure of a node with no bonds is zero, by any diagonal entry.
            if live.has(self.components.of_field()) && draft.sums[last] == ZERO {
                draft.sums[last] = bulk[last];
            }
            let ends: Vec<Live> = self
                .offsets
                .iter()
                .map(|&j| self.liveness.at(add(node, j)))
                .collect();
            let volume = if live.has(0) {
                self.body.volume(node)
            } else {
                1.0
            };
            kinds.push(self.kind(&draft, live, &ends, volume))
        };
        match &self.elements {
            Some(elements) => {
                for (&node, row) in nodes.iter().zip(elements.rows(nodes, workers)?) {
                    add_kind(node, self.of_elements(node, row, bulk))?;
                }
            }
            None => {
                let all = self.body.factors(Factor::Full, nodes, self.offsets)?;
                for (&node, factors) in nodes.iter().zip(all.chunks(springs)) {
                    add_kind(node, self.of_bonds(node, factors))?;
                }
            }
        }
        Ok(kinds)
    }
}
