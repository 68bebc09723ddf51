//! Sources and receivers between the nodes.

use super::Problem;
use super::scattering::groups_of;
use crate::drivers::points::Points;
use crate::support::error::{Result, length};
use crate::support::workers::Team;
use crate::support::{C64, ZERO};

impl Problem {
    fn points(&self) -> Result<Points> {
        let body = self.settings.may_use_lattice().then(|| self.body());
        Ok(Points {
            grid: self.settings.grid()?,
            body: body.transpose()?,
        })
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
            f[place] += weight.conj() / grid.cell_volume();
        }
        Ok(())
    }

    /// A field on the grid at any `positions` within it, with the weights of `point_source`.
    pub fn interpolate(&mut self, field: &[C64], positions: &[f64]) -> Result<Vec<C64>> {
        let points = self.points()?;
        let grid = points.grid;
        length("the field", field.len(), grid.shape.len())?;
        groups_of("the positions", positions.len(), grid.dim)?;
        // The corners of a cell are too quick for threads or for progress.
        let team = match points.body {
            Some(_) => self.team(self.progress.as_deref())?,
            None => Team::new(1, None),
        };
        points.read(field, positions, team.workers())
    }
}
