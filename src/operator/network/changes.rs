//! How a network's bonds differ from those of a background that is easier to solve.
//!
//! Voids and fixed nodes are only cut loose from the live ones. Behind the cut the background stays
//! as it is, with no source and so no field, and its rim absorbs so that it cannot resonate. A hole
//! therefore costs no more than its surface.

use super::projection::Projection;
use super::{Identity, Network, Row};
use crate::geometry::chain::Chain;
use crate::geometry::frame::Frame;
use crate::operator::bonds::{BondChanges, Found};
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::shape::Index;
use crate::support::{C64, I, ZERO};

/// The rim absorbs this many times `k^2`, over the phase that a wave gains across it.
const ABSORPTION: f64 = 1.0;

impl Network {
    /// The entries by which a row differs, beside what the medium changes.
    fn differences(&self, own: Row, other: Row, absorption: f64) -> Vec<(Index, C64)> {
        let present = |row: Row, i: usize| if row.is_live { row.factors[i] } else { 0.0 };
        let lost = |i: usize| match own.is_live {
            true => present(other, i) - own.factors[i],
            false => present(other, i) * own.factors[i],
        };
        let changed = (0..self.offsets.len()).filter(|&i| lost(i) != 0.0);
        let mut entries: Vec<(Index, C64)> = changed
            .map(|i| (self.offsets[i], self.weights[i] * lost(i)))
            .collect();
        let diagonal = match own.is_live {
            true => own.diagonal - other.diagonal + self.potential(own, other),
            false => -I * absorption * f64::from(!entries.is_empty()),
        };
        entries.extend((diagonal != ZERO).then_some(([0; 3], diagonal)));
        entries
    }

    /// What a row's medium takes off the diagonal entry of the `other`.
    pub fn potential(&self, own: Row, other: Row) -> C64 {
        self.scene.level() * (own.m - other.m) * f64::from(own.is_live)
    }

    /// From the empty medium, if no bond to a node outside the grid changes.
    pub fn changes_in_grid(&self, budget: Budget) -> Result<BondChanges> {
        let chains = self
            .scene
            .grid
            .shape
            .end()
            .map(|nodes| Chain::cut(0..nodes));
        self.changes(&Frame(chains), |_| Identity::EMPTY, budget)
    }

    /// On the cells of a `frame`, from the rows of a `background`.
    pub fn changes(
        &self,
        frame: &Frame,
        background: impl Fn(Index) -> Identity,
        budget: Budget,
    ) -> Result<BondChanges> {
        let scene = &self.scene;
        let rim = self.reach.into_iter().max().unwrap_or(1) as f64;
        let absorption = ABSORPTION * scene.level().norm() / (scene.typical_phase() * rim).min(1.0);
        let region = frame.region();
        let mut projection = Projection::new(frame, region, 1)?;
        let mut found = Found::default();
        let mut unchanged = None;
        for (place, cell) in region.nodes().enumerate() {
            budget.workers.checkpoint_at(place)?;
            let both = [self.identity(cell), background(cell)];
            let kinds = both.map(|own| own.kind);
            if kinds[0] == kinds[1] || unchanged == Some(kinds) {
                continue;
            }
            let [own, other] = both.map(|identity| self.row_of(identity));
            let entries = self.differences(own, other, absorption);
            if entries.is_empty() {
                unchanged = Some(kinds);
                continue;
            }
            for (offset, value) in entries {
                projection.add(cell, offset, 0, value);
            }
            let mut columns = Vec::new();
            let mut values = Vec::new();
            projection.finish(&mut columns, &mut values)?;
            found.push(place, region.shape(), columns, values, budget.memory_limit)?;
        }
        Ok(found.into_changes(region.shape()))
    }
}
