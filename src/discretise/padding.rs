//! The same body on a grid that reaches further through its open and continued sides.

use super::material::BondSettings;
use super::material::cracks::Piece;
use super::material::medium::Medium;
use super::material::statistics::ContrastStatistics;
use super::scene::Scene;
use crate::geometry::grid::Grid;
use crate::geometry::sides::Sides;
use crate::linalg::dissection::Region;
use crate::model::MediumSetting;
use crate::model::bond_factor::BondFactor;
use crate::support::error::Result;
use crate::support::memory;
use std::sync::Arc;

/// The caller's `factor` on the bonds that the `grid` gives it, and 1 on all others.
fn confined(factor: &Arc<BondFactor>, grid: Grid, sides: Sides) -> BondFactor {
    let thread_safe = factor.thread_safe;
    let factor = factor.clone();
    let function = move |x: &[f64], y: &[f64], b: &mut [f64]| {
        let dim = grid.dim;
        let is_within = |point: &[f64]| {
            (0..dim).filter(|&a| !sides.is_periodic(a)).all(|a| {
                let node = ((point[a] - grid.lower[a]) / grid.h).round() as i64;
                (0..grid.shape.end()[a]).contains(&node)
            })
        };
        let is_asked = |&i: &usize| [x, y].iter().all(|ends| is_within(&ends[i * dim..]));
        let asked: Vec<usize> = (0..b.len()).filter(is_asked).collect();
        let [x, y] = [x, y].map(|ends| -> Vec<f64> {
            let points = asked.iter().flat_map(|i| &ends[i * dim..][..dim]);
            points.copied().collect()
        });
        let mut values = vec![f64::NAN; asked.len()];
        if !asked.is_empty() {
            (factor.function)(&x, &y, &mut values)?;
        }
        b.fill(1.0);
        for (i, value) in asked.into_iter().zip(values) {
            b[i] = value;
        }
        Ok(())
    };
    BondFactor {
        function: Arc::new(function),
        thread_safe,
    }
}

impl Scene {
    /// The scene on a `region` of nodes that holds the grid, with these `sides`. With `holds_grid`,
    /// all nodes of the present grid are fixed.
    pub fn padded(&self, region: Region, sides: Sides, holds_grid: bool) -> Result<Self> {
        let grid = Grid {
            lower: self.grid.point(region.low),
            shape: region.shape(),
            ..self.grid
        };
        let nodes = || (0..grid.shape.len()).map(|place| region.node(place));
        let is_fixed =
            |node| self.body.site(node).is_fixed || holds_grid && self.grid.shape.contains(node);
        let has_fixed_nodes = holds_grid || self.bonds.fixed.is_some();
        let factor = self.bonds.factor.as_ref();
        let stiffness = memory::collect(nodes().map(|node| self.body.site(node).stiffness))?;
        let bonds = BondSettings {
            factor: factor.map(|factor| Arc::new(confined(factor, self.grid, sides))),
            stiffness: Some(Arc::new(stiffness)),
            fixed: has_fixed_nodes
                .then(|| memory::collect(nodes().map(is_fixed)).map(Arc::new))
                .transpose()?,
            ..self.bonds.clone()
        };
        let shift = |piece: &Piece| piece.seen_from(region.low);
        let moved = |pieces: &[Piece]| memory::collect(pieces.iter().map(shift));
        let body = self.body.on(grid, region.low, sides, bonds)?;
        let values = memory::collect(nodes().map(|node| self.medium.at(node)))?;
        let setting = MediumSetting::Values(Arc::new(values));
        let medium = Medium::new(&setting, &body, self.k, self.saturation, false)?;
        Ok(Self {
            statistics: match holds_grid {
                true => ContrastStatistics::new(&medium, &body, self.waves.as_ref()),
                false => self.statistics,
            },
            bonds: body.bonds.clone(),
            cracks: moved(&self.cracks)?,
            kernel: self.kernel.clone(),
            carried: self.carried.clone(),
            waves: self.waves.clone(),
            extent: self.extent.clone(),
            edge: None,
            grid,
            medium,
            body,
            ..*self
        })
    }
}
