//! A state-based solid's Green's function, for a support that lies well within the grid.
//!
//! The pressure is needed only there. So it is eliminated on the whole grid (static condensation),
//! which gets the function of the displacement alone at half the cost. The springs turn a pressure
//! into forces and back.

use super::rings::SpringLattice;
use crate::discretise::springs::Springs;
use crate::linalg::dissection::Region;
use crate::linalg::stencil::Stencil;
use crate::linalg::vectors::add_multiple;
use crate::methods::green::integral::background::{
    Background, Green, GreenForecast, Propagator, Radiate,
};
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::memory::{COMPLEX_BYTES, Footprint};
use crate::support::shape::Shape;
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};
use std::sync::Arc;

pub struct Condensed {
    pub medium: SpringLattice,
    /// A box that holds the support. Every spring from it ends within the grid.
    pub region: Region,
}

/// One term of a pressure: a `factor` times the value so many places further on in a field.
struct PressureTerm {
    distance: isize,
    factor: C64,
}

struct CondensedGreen {
    grid: Shape,
    region: Region,
    /// The Green's function of the displacement on the grid, and that of all unknowns on the
    /// region.
    whole: Arc<dyn Propagator>,
    part: Arc<dyn Propagator>,
    /// The pressure of a displacement. Its transpose gives the force of a pressure's source.
    terms: Vec<PressureTerm>,
    /// The length of a displacement.
    length: usize,
}

fn terms(springs: &Springs, grid: Shape) -> Vec<PressureTerm> {
    let dim = springs.dim;
    let row = dim * springs.components().count;
    let of_pressure = |offset| springs.blocks(offset).diagonal[row + dim];
    let diagonal: C64 = springs.offsets().map(of_pressure).sum();
    let [along, across, _] = grid.end();
    let mut terms = Vec::new();
    for offset @ [i, j, k] in springs.offsets() {
        let entries = springs.blocks(offset).across;
        let in_component = (i + along * (j + across * k)) as isize;
        for column in (0..dim).filter(|&column| offset[column] != 0) {
            terms.push(PressureTerm {
                distance: (column * grid.len()) as isize + in_component,
                factor: -entries[row + column] / diagonal.re,
            });
        }
    }
    terms
}

impl Background for Condensed {
    fn forecast(&self, whole: Shape, part: Shape, budget: Budget) -> Result<GreenForecast> {
        let of_part = self.medium.forecast(self.region.shape(), part, budget)?;
        let components = self.medium.scene.components();
        let force = Footprint::borrowing(COMPLEX_BYTES * (components.count * whole.len()) as f64);
        let of_whole = self.medium.forecast_for(components, whole, budget)?;
        Ok(GreenForecast {
            whole: of_whole.followed_by(of_part.whole).followed_by(force),
            ..of_part
        })
    }

    fn green(&self, shape: Shape, budget: Budget) -> Result<Green> {
        let components = self.medium.scene.components();
        let whole = self.medium.green_for(components, shape, budget)?;
        let part = self.medium.green(self.region.shape(), budget)?;
        Ok(Green {
            propagator: Arc::new(CondensedGreen {
                grid: shape,
                region: self.region,
                whole: whole.propagator,
                part: part.propagator,
                terms: terms(&self.medium.weights(budget)?.springs, shape),
                length: components.count * shape.len(),
            }),
            error: whole.error.max(part.error),
        })
    }

    fn wrapped(&self) -> Option<&dyn Background> {
        Some(&self.medium)
    }
}

impl CondensedGreen {
    /// The source on the displacement alone that stands for a `given` force with a `pressure`.
    fn force(&self, given: &[C64], pressure: &[C64], workers: Workers) -> Result<Vec<C64>> {
        let mut force = memory::copy(given)?;
        let places = self.region.nodes().map(|node| self.grid.flat(node));
        for (step, place) in places.filter(|&place| pressure[place] != ZERO).enumerate() {
            for PressureTerm { distance, factor } in &self.terms {
                force[place.wrapping_add_signed(*distance)] += factor * pressure[place];
            }
            workers.checkpoint_at(step)?;
        }
        Ok(force)
    }
}

/// A source and its field do not both have a pressure, and the field's is found only on the region.
impl Radiate for CondensedGreen {
    fn apply(
        &self,
        source: &[C64],
        field: &mut [C64],
        scratch: &mut Vec<C64>,
        workers: Workers,
    ) -> Result<()> {
        let (moved, pressure) = field.split_at_mut(self.length);
        match source.split_at(self.length) {
            (force, []) => self.whole.apply(force, moved, scratch, workers)?,
            (given, of_pressure) => {
                let force = self.force(given, of_pressure, workers)?;
                self.whole.apply(&force, moved, scratch, workers)?;
            }
        }
        let Region { low, high } = self.region;
        let lines = pressure.chunks_mut(self.grid.0[0]).enumerate();
        let inside = lines.filter(|&(line, _)| {
            let [_, j, k] = self.grid.line_start(line);
            self.region.contains([low[0], j, k])
        });
        workers.for_each(inside, |(line, values)| {
            let first = line * values.len() + low[0] as usize;
            let values = &mut values[low[0] as usize..high[0] as usize];
            values.fill(ZERO);
            for PressureTerm { distance, factor } in &self.terms {
                let displacement = &moved[first.wrapping_add_signed(*distance)..];
                add_multiple(values, *factor, displacement);
            }
            Ok(())
        })
    }
}

impl Propagator for CondensedGreen {
    fn stencil(&self, shape: Shape, workers: Workers) -> Result<Stencil> {
        self.part.stencil(shape, workers)
    }
}
