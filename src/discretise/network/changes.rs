//! How a network's bonds differ from those of a background that is easier to solve.
//!
//! Voids and fixed nodes are only cut loose from the live ones. Behind the cut the background stays
//! as it is, with no source and so no field, and its rim absorbs so that it cannot resonate. A hole
//! therefore costs no more than its surface.

use super::projection::Projection;
use super::{Network, Row, RowKey};
use crate::discretise::bonds::{BondChanges, RowCollector};
use crate::geometry::axis::Axis;
use crate::geometry::padded_domain::PaddedDomain;
use crate::linalg::components::Block;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::shape::{Index, add};
use crate::support::{C64, I, ZERO, memory};

impl Network {
    /// Gives `term` the offset and the block of each difference between the `actual` row of a
    /// `cell` and the `other`, except for the medium's. Returns whether there was any.
    fn differences(
        &self,
        cell: Index,
        [actual, other]: [Row; 2],
        absorption: f64,
        mut term: impl FnMut(Index, &[C64]),
    ) -> bool {
        let mut block = Block::default();
        let mut is_changed = false;
        for spring in (0..self.offsets.len()).filter(|&i| !actual.has_same_spring(&other, i)) {
            let change = |[row, column]: [usize; 2]| {
                let is_cut = actual.live().has(row) || actual.kind.ends[spring].has(column);
                let gained =
                    actual.factor(spring, [row, column]) - other.factor(spring, [row, column]);
                self.entry(spring, [row, column]) * (gained * f64::from(is_cut))
            };
            if let Some(changes) = self.filled(&mut block, change) {
                term(self.offsets[spring], changes);
                is_changed = true;
            }
        }
        for (row, twin, sign) in [(actual, other, 1.0), (other, actual, -1.0)] {
            let is_cut = |offset: Index| actual.moves() || self.row(add(cell, offset)).moves();
            for (offset, entries) in row
                .couplings_beyond(Some(twin))
                .filter(|&(offset, _)| is_cut(offset))
            {
                let entry = |[row, column]: [usize; 2]| {
                    sign * entries[row * self.components.count + column]
                };
                term(offset, self.filled(&mut block, entry).unwrap_or_default());
                is_changed = true;
            }
        }
        let change = |[row, column]: [usize; 2]| {
            let is_massive = row == column && row < self.components.of_field();
            match actual.live().has(row) || actual.live().has(column) {
                true => {
                    self.diagonal(actual, [row, column]) - self.diagonal(other, [row, column])
                        + self.potential(actual, other) * f64::from(is_massive)
                }
                false => -I * absorption * f64::from(is_changed && is_massive),
            }
        };
        let on_diagonal = self
            .filled(&mut block, change)
            .map(|changes| term([0; 3], changes));
        is_changed || on_diagonal.is_some()
    }

    /// What a row's medium takes off the diagonal entry of the `other`.
    pub fn potential(&self, actual: Row, other: Row) -> C64 {
        self.scene.level() * (actual.m - other.m) * f64::from(actual.moves())
    }

    /// The changes from the empty medium, if no bond to a node outside the grid changes.
    pub fn changes_in_grid(&self, budget: Budget) -> Result<BondChanges> {
        let axes = self.scene.grid.shape.end().map(|nodes| Axis::cut(0..nodes));
        self.changes(&PaddedDomain(axes), |_| RowKey::EMPTY, budget)
    }

    /// The changes from the rows of a `background` on the cells of a `domain`, for all unknowns.
    pub fn changes(
        &self,
        domain: &PaddedDomain,
        background: impl Fn(Index) -> RowKey,
        budget: Budget,
    ) -> Result<BondChanges> {
        let scene = &self.scene;
        let rim = self.reach.into_iter().max().unwrap_or(1) as f64;
        // The rim absorbs `k^2` over the phase that a wave gains across it.
        let absorption = scene.level().norm() / (scene.typical_phase() * rim).min(1.0);
        let region = domain.region();
        let count = self.components.count;
        let cells = region.shape().len();
        let stacked = region.shape().stacked(count);
        let mut projection = Projection::new(domain, region, count * count)?;
        let mut found = RowCollector::default();
        let mut unchanged = None;
        for (place, cell) in region.nodes().enumerate() {
            budget.workers.checkpoint_at(place)?;
            let both = [self.identity(cell), background(cell)];
            let kinds = both.map(|identity| identity.kind);
            if kinds[0] == kinds[1] || unchanged == Some(kinds) {
                continue;
            }
            let rows = both.map(|identity| self.row_of(identity));
            let add = |offset: Index, block: &[C64]| projection.add(cell, offset, 0, block);
            if !self.differences(cell, rows, absorption, add) {
                unchanged = Some(kinds).filter(|_| rows[1].couplings().next().is_none());
                continue;
            }
            let blocks = projection.finished();
            for row in 0..count {
                let of_component = |column: usize| {
                    let entry = move |(at, block): (usize, &[C64])| {
                        (column * cells + at, block[row * count + column])
                    };
                    blocks.clone().map(entry)
                };
                let entries = (0..count)
                    .flat_map(of_component)
                    .filter(|&(_, entry)| entry != ZERO);
                let length = entries.clone().count();
                if length > 0 {
                    let mut columns_and_values = (
                        memory::with_capacity(length)?,
                        memory::with_capacity(length)?,
                    );
                    columns_and_values.extend(entries);
                    let (columns, values) = columns_and_values;
                    let index = row * cells + place;
                    found.push(index, stacked, columns, values, budget.memory_limit)?;
                }
            }
            drop(blocks);
            projection.clear();
        }
        Ok(found.into_changes(stacked))
    }
}
