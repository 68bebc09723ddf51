//! From a field on the grid, which has no pressure, to what the rows make of it.

use super::{Identity, Network, Row};
use crate::linalg::dissection::Region;
use crate::linalg::vectors::BLOCK;
use crate::support::error::{Error, Result, error};
use crate::support::shape::{Index, add};
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};

/// The pressure of a node whose bonds lead out of the grid.
const UNKNOWN: C64 = C64::new(f64::NAN, 0.0);

pub fn is_known(value: &C64) -> bool {
    !value.re.is_nan()
}

pub fn beyond_grid(node: &[i64]) -> Error {
    error!(
        Refused,
        "the bonds of node {node:?} scatter and reach beyond the grid, where the incident field is \
         unknown: enlarge the grid"
    )
}

impl Network {
    fn grid(&self) -> Region {
        Region::whole(self.scene.grid.shape)
    }

    /// That of a `node` with this `row`, unless it needs the `field` outside the grid.
    fn pressure(&self, row: Row, node: Index, field: &[C64]) -> Option<C64> {
        let own = self.components.directed;
        let grid = self.grid();
        let mut sum = ZERO;
        for column in (0..own).filter(|_| row.moves()) {
            sum += self.diagonal(row, [own, column]) * self.read(field, grid, node, column)?;
        }
        for (offset, column, entry) in self.entries(row, own) {
            sum += entry * self.read(field, grid, add(node, offset), column)?;
        }
        Some(-sum / self.diagonal(row, [own; 2]).re)
    }

    /// A `field` on the grid with all of its unknowns, on the [closed part](Self::closed_part).
    /// The pressure is found only where it is `wanted`, and is not [known](is_known) elsewhere.
    pub fn completed(
        &self,
        field: &[C64],
        wanted: impl Fn(Index) -> bool + Sync,
        workers: Workers,
    ) -> Result<Vec<C64>> {
        let region = self.closed_part();
        let cells = region.shape().len();
        let mut whole = memory::zeros(self.components.count * cells)?;
        self.grid().copy(field, region, &mut whole);
        let pressures = &mut whole[self.components.of_field() * cells..];
        workers.for_each(
            pressures.chunks_mut(BLOCK).enumerate(),
            |(block, values)| {
                for (value, place) in values.iter_mut().zip(block * BLOCK..) {
                    let node = region.node(place);
                    let found = wanted(node).then(|| self.pressure(self.row(node), node, field));
                    *value = found.flatten().unwrap_or(UNKNOWN);
                }
                Ok(())
            },
        )?;
        Ok(whole)
    }

    /// Adds to a `force` on the grid a multiple of what one node's `row` makes of a `field`: on
    /// the node itself by its `springs`, and on its neighbours by its pressure.
    fn add_force(
        &self,
        row: Row,
        node: Index,
        springs: &[usize],
        field: &[C64],
        sign: f64,
        force: &mut [C64],
    ) -> Option<()> {
        let grid = self.grid();
        let directed = self.components.directed;
        let place = |node: Index, component: usize| {
            grid.contains(node)
                .then(|| component * grid.shape().len() + grid.flat(node))
        };
        for pair in self.scene.components().entries() {
            let mut sum = row.kind.sums[pair[0] * self.components.count + pair[1]]
                * field[place(node, pair[1])?];
            for &spring in springs {
                let other = place(add(node, self.offsets[spring]), pair[1])?;
                sum += self.entry(spring, pair) * row.factor(spring, pair) * field[other];
            }
            force[place(node, pair[0])?] += sign * sum;
        }
        if row.live().has(directed) {
            let pressure = sign * self.pressure(row, node, field)?;
            let own = (0..directed)
                .map(|column| ([0; 3], column, self.diagonal(row, [directed, column])));
            for (offset, column, entry) in own.chain(self.entries(row, directed)) {
                force[place(add(node, offset), column)?] += entry * pressure;
            }
        }
        Some(())
    }

    /// The force in the empty medium that stands for a solid's changed bonds, given the `total`
    /// field on the grid.
    pub fn induced_force(&self, total: &[C64], workers: Workers) -> Result<Vec<C64>> {
        let mut force = memory::zeros(total.len())?;
        let empty = self.row_of(Identity::EMPTY);
        let mut changed = Vec::new();
        for (step, node) in self.grid().nodes().enumerate() {
            let own = self.row(node);
            if !own.has_same_bonds(&empty) {
                changed.clear();
                changed
                    .extend((0..self.offsets.len()).filter(|&i| !own.has_same_spring(&empty, i)));
                for (row, sign) in [(empty, 1.0), (own, -1.0)] {
                    let added = self.add_force(row, node, &changed, total, sign, &mut force);
                    added.ok_or_else(|| beyond_grid(&node[..self.scene.grid.dim]))?;
                }
            }
            workers.checkpoint_at(step)?;
        }
        Ok(force)
    }
}
