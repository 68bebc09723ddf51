//! The extended box: where it lies, and how fields move between it and the grid.

use super::Problem;
use crate::grid::Grid;
use crate::output::arrays;
use crate::output::picture::{self, Part};
use crate::plan::domain::Numbering;
use crate::support::error::{Result, ensure, length};
use crate::support::{C64, ZERO};
use std::path::Path;

/// The extended box: the grid and its layer. Its spacing is the grid's.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layout {
    /// Its first node.
    pub lower: Vec<f64>,
    /// Its numbers of nodes.
    pub shape: Vec<usize>,
    /// The index in it of the grid's first node.
    pub offset: Vec<usize>,
}

impl Problem {
    pub(super) fn extended_grid(&mut self) -> Result<Grid> {
        let plan = self.plan()?;
        Ok(plan.grid.grown_to(plan.domain.shape))
    }

    /// The caller's grid or the extended box, whichever has `nodes` nodes.
    pub(crate) fn grid_with(&mut self, nodes: usize) -> Result<Grid> {
        let own = self.settings.grid()?;
        if nodes == own.shape.len() {
            return Ok(own);
        }
        let extended = self.extended_grid().ok().filter(|grid| grid.shape.len() == nodes);
        ensure!(
            extended.is_some(),
            InvalidArgument,
            "the length nodes is {nodes}: it must be the grid's {} or that of the extended box",
            own.shape.len()
        );
        Ok(extended.unwrap_or(own))
    }

    /// Where the extended box lies.
    pub fn layout(&mut self) -> Result<Layout> {
        let (dim, extended) = (self.dim(), self.extended_grid()?);
        let offset = self.settings.grid()?.shape.offset_in(extended.shape).map(|c| c as usize);
        Ok(Layout {
            lower: extended.lower[..dim].into(),
            shape: extended.shape.0[..dim].into(),
            offset: offset[..dim].into(),
        })
    }

    /// The coordinates of the nodes of the grid or of the extended box, whichever `x` fits; axis fastest.
    pub fn nodes(&mut self, x: &mut [f64]) -> Result<()> {
        let (dim, grid) = (self.dim(), self.grid_with(x.len() / self.dim())?);
        length("x", x.len(), dim * grid.shape.len())?;
        x.chunks_mut(dim)
            .zip(grid.shape.nodes())
            .for_each(|(point, node)| point.copy_from_slice(&grid.point(node)[..dim]));
        Ok(())
    }

    /// For the unknowns from `first` on, their places in a field on the extended box.
    pub fn unknown_nodes(&mut self, first: usize, places: &mut [i64]) -> Result<()> {
        let domain = self.plan()?.domain;
        let numbering = Numbering::new(domain)?;
        let rows = super::matrix::row_range(&numbering, first, places.len())?;
        places.iter_mut().zip(rows).for_each(|(place, row)| *place = domain.shape.flat(numbering.node(row)) as i64);
        Ok(())
    }

    /// Copies a field into the extended box, with zeros around it.
    pub fn extend(&mut self, field: &[C64], extended: &mut [C64]) -> Result<()> {
        let [inner, outer] = self.check_pair(field.len(), extended.len())?;
        extended.fill(ZERO);
        inner.shape.copy_into(field, outer.shape, extended);
        Ok(())
    }

    /// Copies the grid's part out of a field on the extended box.
    pub fn restrict(&mut self, extended: &[C64], field: &mut [C64]) -> Result<()> {
        let [inner, outer] = self.check_pair(field.len(), extended.len())?;
        inner.shape.copy_from(field, outer.shape, extended);
        Ok(())
    }

    fn check_pair(&mut self, nodes: usize, extended_nodes: usize) -> Result<[Grid; 2]> {
        let (inner, outer) = (self.settings.grid()?, self.extended_grid()?);
        length("the field", nodes, inner.shape.len())?;
        length("the extended field", extended_nodes, outer.shape.len())?;
        Ok([inner, outer])
    }

    /// Writes a field on the grid or on the extended box as VTK image data, with the arrays `name_re`, `name_im` and `name_abs`.
    pub fn write_vti(&mut self, path: &Path, name: &str, field: &[C64]) -> Result<()> {
        arrays::write_vti(path, name, &self.grid_with(field.len())?, field)
    }

    /// Writes a field on the grid or on the extended box as a NumPy array that is indexed `[i, j, k]`.
    pub fn write_npy(&mut self, path: &Path, field: &[C64]) -> Result<()> {
        arrays::write_npy(path, &self.grid_with(field.len())?, field)
    }

    /// Draws a field on the grid or on the extended box, where the layer is shaded and outlined.
    pub fn write_png(&mut self, path: &Path, field: &[C64], part: Part) -> Result<()> {
        let grid = self.grid_with(field.len())?;
        let layer = if grid == self.settings.grid()? { None } else { Some(self.plan()?.layer) };
        picture::write(path, &grid, layer.as_ref(), field, part)
    }
}
