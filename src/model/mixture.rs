//! A medium whose cells each hold several materials.

use crate::support::error::{Result, ensure, finite, finite_field, length};
use crate::support::{C64, memory};

/// One material in one cell.
#[derive(PartialEq)]
pub struct Part {
    pub place: usize,
    pub m: C64,
    pub share: f64,
}

#[derive(PartialEq)]
pub struct Mixture {
    /// One value for each cell, which is final for a cell of one material.
    pub pure: Vec<C64>,
    /// The parts of the other cells, cell by cell. A cell's shares add up to 1.
    pub parts: Vec<Part>,
}

impl Mixture {
    /// One in which no cell is mixed.
    pub fn of_pure(pure: Vec<C64>) -> Self {
        let parts = Vec::new();
        Self { pure, parts }
    }

    /// One that has no cells yet.
    pub fn with_capacity(nodes: usize) -> Result<Self> {
        memory::with_capacity(nodes).map(Self::of_pure)
    }

    /// `m` holds one field of `nodes` values for each material, and `shares` how much of each cell
    /// that material fills.
    pub fn new(m: &[C64], shares: Option<&[f64]>, nodes: usize) -> Result<Self> {
        ensure!(
            !m.is_empty() && m.len().is_multiple_of(nodes),
            InvalidArgument,
            "the length of the mixture's m is {}: it must be a positive multiple of the {nodes} \
             nodes",
            m.len()
        );
        finite_field("the mixture's m", m)?;
        if let Some(shares) = shares {
            check_shares(shares, m.len())?;
        }
        let mut mixture = Self::with_capacity(nodes)?;
        let part = |at: usize| (m[at], shares.map_or(1.0, |shares| shares[at]));
        for place in 0..nodes {
            let parts = (place..m.len()).step_by(nodes).map(part);
            mixture.add_cell(parts.filter(|&(_, share)| share > 0.0))?;
        }
        Ok(mixture)
    }

    /// Adds the next cell, from the `m` and the share of each of its parts.
    pub fn add_cell(&mut self, parts: impl Iterator<Item = (C64, f64)> + Clone) -> Result<()> {
        let place = self.pure.len();
        let total: f64 = parts.clone().map(|(_, share)| share).sum();
        ensure!(
            total.is_normal(),
            InvalidArgument,
            "the shares of node {place} add up to {total:?}: their sum must be positive and finite"
        );
        let first = parts.clone().next().map_or(C64::default(), |(m, _)| m);
        self.pure.push(first);
        if parts.clone().any(|(m, _)| m != first) {
            memory::reserve(&mut self.parts, parts.clone().count())?;
            self.parts.extend(parts.map(|(m, share)| Part {
                place,
                m,
                share: share / total,
            }));
        }
        Ok(())
    }

    /// The `m` and the share of each part of one cell.
    pub fn parts_at(&self, place: usize) -> impl Iterator<Item = (C64, f64)> {
        let [first, end] =
            [place, place + 1].map(|at| self.parts.partition_point(|part| part.place < at));
        let mixed = self.parts[first..end]
            .iter()
            .map(|part| (part.m, part.share));
        mixed.chain((first == end).then_some((self.pure[place], 1.0)))
    }

    /// The `m` of every part of every cell.
    pub fn materials(&self) -> impl Iterator<Item = C64> {
        self.pure
            .iter()
            .copied()
            .chain(self.parts.iter().map(|part| part.m))
    }
}

fn check_shares(shares: &[f64], expected: usize) -> Result<()> {
    length("shares", shares.len(), expected)?;
    finite("shares", shares)?;
    for (i, share) in shares.iter().enumerate() {
        ensure!(
            *share >= 0.0,
            InvalidArgument,
            "shares[{i}] is {share:?}: a share must not be negative"
        );
    }
    Ok(())
}
