//! The distinct sets of factors that the nodes have on their springs.

use super::live::Live;
use crate::linalg::components::Components;
use crate::support::budget::Budget;
use crate::support::error::{Result, ensure};
use crate::support::shape::Index;
use crate::support::{C64, memory};
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

/// The kind of the empty medium's nodes.
pub const EMPTY: u32 = 0;
/// The memory is checked whenever there are this many more kinds.
const KINDS_A_CHECK: usize = 4096;

#[derive(Clone, Copy, PartialEq)]
pub struct Kind<'a> {
    pub live: Live,
    /// For each spring: the factor on it, and what is live at its other end.
    pub factors: &'a [f64],
    pub ends: &'a [Live],
    /// The sum of the springs' blocks on the diagonal, with those of springs to fixed nodes.
    pub sums: &'a [C64],
    pub volume: f64,
    /// The *couplings* of a local kernel, whose blocks are no multiples of a spring's. Each has an
    /// offset to a live node, and a block.
    pub offsets: &'a [Index],
    pub blocks: &'a [C64],
}

#[derive(Default)]
pub struct Kinds {
    springs: usize,
    /// The entries of a block.
    entries: usize,
    live: Vec<Live>,
    factors: Vec<f64>,
    ends: Vec<Live>,
    sums: Vec<C64>,
    volumes: Vec<f64>,
    /// For each kind, the range of its couplings.
    couplings: Vec<[usize; 2]>,
    offsets: Vec<Index>,
    blocks: Vec<C64>,
}

impl Kinds {
    pub fn new(springs: usize, components: Components) -> Self {
        Self {
            springs,
            entries: components.count.pow(2),
            ..Self::default()
        }
    }

    fn len(&self) -> usize {
        self.live.len()
    }

    #[inline]
    pub fn get(&self, kind: u32) -> Kind<'_> {
        let kind = kind as usize;
        let [first, end] = self.couplings[kind];
        Kind {
            live: self.live[kind],
            factors: &self.factors[kind * self.springs..][..self.springs],
            ends: &self.ends[kind * self.springs..][..self.springs],
            sums: &self.sums[kind * self.entries..][..self.entries],
            volume: self.volumes[kind],
            offsets: &self.offsets[first..end],
            blocks: &self.blocks[first * self.entries..end * self.entries],
        }
    }

    pub fn push(&mut self, kind: Kind) -> Result<()> {
        let couplings = [self.offsets.len(), self.offsets.len() + kind.offsets.len()];
        append(&mut self.couplings, &[couplings])?;
        append(&mut self.offsets, kind.offsets)?;
        append(&mut self.blocks, kind.blocks)?;
        append(&mut self.factors, kind.factors)?;
        append(&mut self.ends, kind.ends)?;
        append(&mut self.sums, kind.sums)?;
        append(&mut self.volumes, &[kind.volume])?;
        append(&mut self.live, &[kind.live])
    }

    /// The offsets of the couplings of all kinds.
    pub fn offsets(&self) -> &[Index] {
        &self.offsets
    }

    pub fn bytes(&self) -> f64 {
        let of_springs = size_of_val(&self.factors[..]) + size_of_val(&self.ends[..]);
        let of_couplings = size_of_val(&self.offsets[..]) + size_of_val(&self.blocks[..]);
        (of_springs + of_couplings + size_of_val(&self.sums[..])) as f64
    }
}

fn append<T: Copy>(list: &mut Vec<T>, more: &[T]) -> Result<()> {
    memory::reserve(list, more.len()).map(|()| list.extend_from_slice(more))
}

/// The kinds that have been seen, each once.
pub struct DistinctKinds {
    pub kinds: Kinds,
    by_hash: HashMap<u64, u32>,
}

impl DistinctKinds {
    pub fn new(springs: usize, components: Components) -> Self {
        Self {
            kinds: Kinds::new(springs, components),
            by_hash: HashMap::new(),
        }
    }

    pub fn number(&mut self, kind: Kind, budget: Budget) -> Result<u32> {
        let mut hasher = DefaultHasher::new();
        bytemuck::cast_slice::<f64, u8>(kind.factors).hash(&mut hasher);
        bytemuck::cast_slice::<C64, u8>(kind.sums).hash(&mut hasher);
        (kind.live, kind.ends, kind.offsets, kind.volume.to_bits()).hash(&mut hasher);
        let hash = hasher.finish();
        if let Some(&known) = self.by_hash.get(&hash)
            && self.kinds.get(known) == kind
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
