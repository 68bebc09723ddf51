//! From a field on the grid, which has no pressure, to what the rows make of it.

use super::{Network, Row, RowKey};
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

    /// The pressure of a `node` with this `row`, unless it needs the `field` outside the grid.
    fn pressure(&self, row: Row, node: Index, field: &[C64]) -> Option<C64> {
        let pressure = self.components.directed;
        let grid = self.grid();
        let mut sum = ZERO;
        for column in (0..pressure).filter(|_| row.moves()) {
            sum += self.diagonal(row, [pressure, column]) * self.read(field, grid, node, column)?;
        }
        for (spring, &offset) in self.offsets.iter().enumerate() {
            let factor = row.factor(spring, [pressure, 0]);
            for column in (0..pressure).filter(|_| factor != 0.0) {
                let entry = self.entry(spring, [pressure, column]) * factor;
                if entry != ZERO {
                    sum += entry * self.read(field, grid, add(node, offset), column)?;
                }
            }
        }
        Some(-sum / self.diagonal(row, [pressure; 2]).re)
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
        let (count, nodes) = (self.components.of_field(), grid.shape().len());
        let place = |offset: Index| {
            Some(add(node, offset))
                .filter(|&other| grid.contains(other))
                .map(|other| grid.flat(other))
        };
        let here = grid.flat(node);
        let mut add_block = |other: usize, block: &[C64], factor: f64| {
            for (a, entries) in block.chunks(self.components.count).take(count).enumerate() {
                let sum: C64 = (0..count)
                    .map(|b| entries[b] * field[b * nodes + other])
                    .sum();
                force[a * nodes + here] += sign * factor * sum;
            }
        };
        add_block(here, row.kind.sums, 1.0);
        for (offset, block) in row.couplings() {
            add_block(place(offset)?, block, 1.0);
        }
        for &spring in springs {
            add_block(
                place(self.offsets[spring])?,
                self.block(spring),
                row.factor(spring, [0; 2]),
            );
        }
        for place in (here..field.len()).step_by(nodes) {
            force[place] -= sign * self.scene.level() * (row.mass() - row.m) * field[place];
        }
        if row.live().has(directed) {
            let pressure = sign * self.pressure(row, node, field)?;
            for column in 0..directed {
                force[column * nodes + here] += self.diagonal(row, [directed, column]) * pressure;
            }
            for (spring, &offset) in self.offsets.iter().enumerate() {
                let factor = row.factor(spring, [directed, 0]);
                if factor != 0.0 {
                    let (other, pull) = (place(offset)?, factor * pressure);
                    for column in 0..directed {
                        force[column * nodes + other] +=
                            self.entry(spring, [directed, column]) * pull;
                    }
                }
            }
        }
        Some(())
    }

    /// The force in the empty medium that stands for a solid's changed bonds, given the `total`
    /// field on the grid.
    pub fn induced_force(&self, total: &[C64], workers: Workers) -> Result<Vec<C64>> {
        let mut force = memory::zeros(total.len())?;
        let empty = self.row_of(RowKey::EMPTY);
        let mut changed = Vec::new();
        for (step, node) in self.grid().nodes().enumerate() {
            let changed_row = self.row(node);
            if !changed_row.has_same_bonds(&empty) {
                changed.clear();
                changed.extend(
                    (0..self.offsets.len()).filter(|&i| !changed_row.has_same_spring(&empty, i)),
                );
                for (row, sign) in [(empty, 1.0), (changed_row, -1.0)] {
                    let added = self.add_force(row, node, &changed, total, sign, &mut force);
                    added.ok_or_else(|| beyond_grid(&node[..self.scene.grid.dim]))?;
                }
            }
            workers.checkpoint_at(step)?;
        }
        Ok(force)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::discretise::material::GridMaterial;
    use crate::discretise::material::factors::Factor;
    use crate::discretise::scene::Scene;
    use crate::discretise::springs::Springs;
    use crate::dispersion::solid::{Branches, Moduli};
    use crate::dispersion::symbol::Symbol;
    use crate::dispersion::waves::Carried;
    use crate::geometry::grid::Grid;
    use crate::geometry::sides::Side;
    use crate::linalg::stencil::{Span, Stencil};
    use crate::linalg::testing::random_vector;
    use crate::model::kernel::Kernel;
    use crate::model::kernel::prepared::PreparedKernel;
    use crate::support::budget::Budget;
    use crate::support::shape::{indices, squared_length};
    use crate::support::workers::Team;
    use std::sync::Arc;

    /// With fixed and free sides, a crack, a void, fixed nodes and a stiffness.
    fn closed_body() -> Result<Scene> {
        let grid = Grid::new(2, &[0.0; 2], &[9, 8], 1.0)?;
        let k = C64::from(0.3);
        let kernel = PreparedKernel::new(&Kernel::Constant { delta: 2.0 }, 2)?;
        let moduli = Moduli {
            lambda: 2.0,
            mu: 1.0,
        };
        let solid = Branches::new(moduli, &kernel, Symbol::of(&kernel).as_ref())?.at(k)?;
        let mut material = GridMaterial::empty(2);
        for (face, side) in
            material
                .sides
                .faces()
                .zip([Side::Fixed, Side::Free, Side::Free, Side::Fixed])
        {
            material.sides.set(face, side);
        }
        material.bonds.cracks = Some(Arc::new(vec![1.3, 2.2, 5.7, 3.6]));
        let stiffness = |place: usize| f64::from(place != 15) * (1.0 + (place % 5) as f64);
        material.bonds.stiffness = Some(Arc::new((0..72).map(stiffness).collect()));
        material.bonds.fixed = Some(Arc::new((0..72).map(|place| place / 2 == 25).collect()));
        Scene::new(
            grid,
            k,
            Arc::new(kernel),
            Carried::Solid(solid),
            &material,
            false,
        )
    }

    /// Twice the energy of a real field, by the model's formula.
    fn doubled_energy(
        scene: &Scene,
        springs: &Springs,
        coupling: f64,
        field: &[C64],
    ) -> Result<f64> {
        let shape = scene.grid.shape;
        let offsets: Vec<Index> = springs.offsets().collect();
        let moves = |node: Index| shape.contains(node) && scene.body.site(node).is_live();
        let at = |node: Index, a: usize| {
            if moves(node) {
                field[a * shape.len() + shape.flat(node)].re
            } else {
                0.0
            }
        };
        let moment: f64 = offsets
            .iter()
            .map(|&j| springs.weights.at(j).re * squared_length(j))
            .sum();
        let mut sum = 0.0;
        for node in indices([-4, -4, 0], [13, 12, 1]) {
            let mut dilatation = 0.0;
            let mut volume = 0.0;
            for (&j, factor) in
                offsets
                    .iter()
                    .zip(scene.body.factors(Factor::Full, &[node], &offsets)?)
            {
                let weight = factor * springs.weights.at(j).re;
                let stretch: f64 = (0..2)
                    .map(|a| j[a] as f64 * (at(add(node, j), a) - at(node, a)))
                    .sum();
                sum += 0.5 * weight * stretch * stretch / squared_length(j);
                dilatation += weight * stretch;
                volume += weight * squared_length(j) / moment;
            }
            sum += coupling * dilatation * dilatation / volume.max(f64::MIN_POSITIVE);
        }
        Ok(sum)
    }

    #[test]
    fn the_rows_are_the_gradient_of_the_energy() -> Result<()> {
        let team = Team::new(1, None);
        let workers = team.workers();
        let scene = Arc::new(closed_body()?);
        let shape = scene.grid.shape;
        let field: Vec<C64> = random_vector(scene.field_length())
            .iter()
            .map(|value| value.re.into())
            .collect();
        for coupling in [0.03, -0.01] {
            let weights = Stencil::new(Span::cube(2, 2, true), |j| {
                (1.0 + squared_length(j)).recip().into()
            })?;
            let springs = Springs::new(2, weights, ZERO)?.for_solid(coupling)?;
            let network = Network::new(
                &scene,
                &springs,
                Budget {
                    workers,
                    memory_limit: None,
                },
            )?;
            let whole = network.completed(&field, |_| true, workers)?;
            let read = |node: Index, column: usize| {
                network
                    .read(&whole, network.closed_part(), node, column)
                    .unwrap()
            };
            let mut work = ZERO;
            for (node, a) in shape.nodes().flat_map(|node| [(node, 0), (node, 1)]) {
                let row = network.row(node);
                let on_diagonal =
                    (0..3).map(|column| ([0; 3], column, network.diagonal(row, [a, column])));
                let terms = on_diagonal.chain(network.entries(row, a));
                let force: C64 = terms
                    .map(|(j, column, entry)| entry * read(add(node, j), column))
                    .sum();
                let inertia = scene.level() * row.m * read(node, a);
                work += (force + inertia) * read(node, a) * f64::from(row.moves());
            }
            let expected = doubled_energy(&scene, &springs, coupling, &field)?;
            assert!((work / expected - 1.0).norm() < 1e-12, "{work} {expected}");
        }
        Ok(())
    }
}
