//! What the grid gets wrong about a scatterer, as a source.
//!
//! The computed field leaves this *defect* in the continuous equation. The field of the defect is then the error, to
//! first order, with every resonance of the scatterer in it.

mod bulk;
mod cracks;
mod interfaces;

pub use bulk::SymbolError;
pub use cracks::CrackDefect;

use crate::grid::{Grid, Index};
use crate::material::Material;
use crate::material::saturation::Saturation;
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, ONE, memory};

/// The medium as the kernel feels it.
#[derive(Clone, Copy)]
pub struct Levels<'a> {
    pub grid: &'a Grid,
    pub material: &'a Material,
    /// The medium goes on beyond the grid.
    pub continued: bool,
    pub k: C64,
    pub saturation: Saturation,
}

impl Levels<'_> {
    /// `k^2 m` at a node, which may lie outside the grid.
    fn at(&self, node: Index) -> C64 {
        self.k * self.k * (ONE + self.material.contrast(self.grid, node, self.continued))
    }
}

pub struct Defect<'a> {
    pub levels: Levels<'a>,
    /// `None` for a method whose symbol is exact.
    pub symbol_error: Option<&'a SymbolError>,
    pub cracks: &'a CrackDefect,
    /// The symbol of the local Laplacian on the grid is scaled by this to match the kernel's.
    pub stiffness: f64,
}

impl Defect<'_> {
    /// The defect of a field on the grid. An `incident` wave is exact in the empty medium, and is part of `total`.
    pub fn of(&self, total: &[C64], incident: Option<&[C64]>, workers: Workers) -> Result<Vec<C64>> {
        let mut defect = memory::zeros(total.len())?;
        if let Some(error) = self.symbol_error {
            error.fill_defect(self.levels, total, incident, &mut defect, workers)?;
        }
        interfaces::add_defect(self.levels, self.stiffness, total, &mut defect, workers)?;
        self.cracks.add_defect(self.levels, self.stiffness, total, &mut defect);
        Ok(defect)
    }
}
