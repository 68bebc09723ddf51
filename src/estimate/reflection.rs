//! What a layer that was set by hand sent back, measured on the computed field.
//!
//! Whatever radiates, be it a source or a scatterer, has a known outgoing field: its convolution
//! with the Green's function. What the computed field has beyond that comes from the layer, or from
//! the grid.

use super::Solved;
use crate::discretise::scatterer::Scatterer;
use crate::discretise::scene::Scene;
use crate::geometry::domain::Domain;
use crate::geometry::space::Space;
use crate::linalg::fft::Convolution;
use crate::linalg::vectors::add_multiple;
use crate::methods::green::free_space::{FreeSpace, Shortest};
use crate::support::error::{ErrorKind, Result};
use crate::support::memory::Footprint;
use crate::support::workers::Workers;
use crate::support::{ONE, memory};

/// For a radial kernel.
pub struct Reflection {
    green: Convolution,
    /// About the size of the matrix's diagonal entries.
    diagonal: f64,
}

impl Reflection {
    pub fn forecast(scene: &Scene, threads: usize) -> Footprint {
        FreeSpace::new(scene, Shortest::Exact)
            .multiplier(scene.grid.shape)
            .forecast(threads)
    }

    /// `None` if the kernel's symbol is out of range on this grid, which does not prevent a solve.
    pub fn new(scene: &Scene, workers: Workers) -> Result<Option<Self>> {
        let medium = FreeSpace::new(scene, Shortest::Exact);
        match medium.multiplier(scene.grid.shape).convolution(workers) {
            Err(cause) if cause.kind() == ErrorKind::Refused => Ok(None),
            green => Ok(Some(Self {
                green: green?,
                diagonal: scene.diagonal_size(),
            })),
        }
    }

    /// The share by which a field differs from the outgoing one. It is within a few percent of the
    /// truth.
    pub fn measure(
        &self,
        space: &Space,
        solved: Solved,
        scatterer: &Scatterer,
        workers: Workers,
    ) -> Result<f64> {
        let mut radiating = scatterer.induced_source(solved.field, workers)?;
        add_multiple(&mut radiating, ONE, solved.source);
        let source = space.restrict(&radiating)?;
        let computed = space.restrict(solved.field)?;
        let mut outgoing = memory::zeros(source.len())?;
        self.green
            .apply(&source, &mut outgoing, &mut Vec::new(), workers)?;
        let physical = Domain {
            radius: space.physical().radius,
            ..Domain::whole(space.grid.shape)
        };
        let mut difference = 0.0;
        let mut size = 0.0;
        for place in physical.runs().flatten() {
            // The scheme and the Green's function treat a rough source differently, by up to the
            // field that it makes in its own cell.
            let allowed = source[place].l1_norm() / self.diagonal;
            difference += ((computed[place] - outgoing[place]).norm_sqr().sqrt() - allowed)
                .max(0.0)
                .powi(2);
            size += outgoing[place].norm_sqr();
        }
        Ok(if size > 0.0 {
            (difference / size).sqrt()
        } else {
            0.0
        })
    }
}
