//! Sources and receivers between the nodes.

use super::Problem;
use super::scattering::groups_of;
use crate::drivers::points::Points;
use crate::physics::material::cracks;
use crate::support::error::{Result, length};
use crate::support::{C64, ZERO, memory};

impl Problem {
    fn points(&self) -> Result<Points> {
        let grid = self.settings.grid()?;
        let pieces = || cracks::pieces(self.settings.material.bonds.crack_vertices(), &grid);
        let cracks = self.settings.may_use_lattice().then(pieces).transpose()?;
        Ok(Points { grid, cracks })
    }

    /// Overwrites `f` with a source of unit strength at `position`. It is spread over its cell's
    /// corners, or with the lattice or the automatic method over up to 16 nodes along each axis.
    pub fn point_source(&mut self, position: &[f64], f: &mut [C64]) -> Result<()> {
        let points = self.points()?;
        let grid = points.grid;
        length("the position", position.len(), grid.dim)?;
        length("f", f.len(), grid.shape.len())?;
        let weights = points.weights(position)?;
        f.fill(ZERO);
        for (place, weight) in weights {
            f[place] += weight / grid.cell_volume();
        }
        Ok(())
    }

    /// A field on the grid at any `positions` within it, with the weights of `point_source`.
    pub fn interpolate(&mut self, field: &[C64], positions: &[f64]) -> Result<Vec<C64>> {
        let points = self.points()?;
        let grid = points.grid;
        length("the field", field.len(), grid.shape.len())?;
        groups_of("the positions", positions.len(), grid.dim)?;
        let mut values = memory::with_capacity(positions.len() / grid.dim)?;
        for position in positions.chunks(grid.dim) {
            values.push(points.read(field, position)?);
        }
        Ok(values)
    }
}
