//! Media, bond factors and cracks, the waves that they scatter, and points.

use super::Problem;
use super::solve::Sources;
use crate::material::BondFn;
use crate::material::mixture::Mixture;
use crate::methods::far_field::{Radiator, only_wave};
use crate::support::error::{Result, ensure, finite, finite_field, length};
use crate::support::workers::Workers;
use crate::support::{C64, I, ZERO, memory};
use std::sync::Arc;
use std::time::Instant;

/// A plane wave whose largest value is below this has lost its digits to underflow.
const FAINTEST_WAVE: f64 = 1e-290;
/// With a potential of this many times the kernel's stiffness, rounding in the total field changes what it radiates by 1e-4.
const HARDEST: f64 = 1e12;

/// The unit vector along `direction`.
fn unit(direction: &[f64]) -> Result<[f64; 3]> {
    finite("the direction", direction)?;
    let norm = direction.iter().fold(0.0, |norm: f64, &c| norm.hypot(c));
    ensure!(norm > 0.0, InvalidArgument, "the direction is zero: give a vector of any other length");
    Ok(std::array::from_fn(|a| direction.get(a).map_or(0.0, |c| c / norm)))
}

impl Problem {
    /// Sets `m`, with one value for each node of the grid. Outside the grid it is 1, unless the option
    /// `medium_in_layer` continues it.
    pub fn set_medium(&mut self, medium: Option<&[C64]>) -> Result<()> {
        let copy = medium
            .map(|medium| finite_field("the medium m", medium).and_then(|()| memory::copy(medium)))
            .transpose()?;
        ensure!(
            medium.is_none_or(|medium| !medium.is_empty()),
            InvalidArgument,
            "the length of the medium is 0: it needs one value a node"
        );
        self.settings.material.mixture = None;
        self.changed(copy.map(Arc::new), |settings, medium| settings.material.medium = medium)
    }

    /// Sets a medium whose cells each hold several materials, and has them averaged as the kernel and k require.
    ///
    /// `m` holds one field of `nodes` values for each material, and `shares` likewise how much of each cell it fills. A
    /// cell's shares are divided by their sum. Without them all are equal, as for samples of `m` within the cells.
    pub fn set_medium_mixture(&mut self, m: &[C64], shares: Option<&[f64]>, nodes: usize) -> Result<()> {
        let mixture = Arc::new(Mixture::new(m, shares, nodes)?);
        self.settings.material.medium = None;
        self.changed(mixture, |settings, mixture| settings.material.mixture = Some(mixture))
    }

    /// Sets a symmetric factor on the coefficient of each pair of the grid's nodes. 0 breaks the bond.
    pub fn set_bond_factor(&mut self, factor: Option<Arc<BondFn>>, thread_safe: bool) -> Result<()> {
        self.changed(factor.map(|factor| (factor, thread_safe)), |settings, factor| {
            settings.material.bond_factor = factor
        })
    }

    /// Breaks the bonds that cross these pieces: points in 1D, segments in 2D and triangles in 3D. Each has `dim`
    /// vertices of `dim` coordinates. A node on a crack counts as lying on the side of larger x, or else y, or else z.
    pub fn set_cracks(&mut self, vertices: &[f64]) -> Result<()> {
        length("the cracks' vertices", vertices.len(), vertices.len().next_multiple_of(self.dim().pow(2)))?;
        finite("the cracks' vertices", vertices)?;
        let copy = (!vertices.is_empty()).then(|| memory::copy(vertices).map(Arc::new)).transpose()?;
        self.changed(copy, |settings, cracks| settings.material.cracks = cracks)
    }

    /// The plane wave of the empty medium that travels along `direction`, and is 1 at the origin.
    pub fn plane_wave(&mut self, direction: &[f64], field: &mut [C64]) -> Result<()> {
        length("the direction", direction.len(), self.dim())?;
        let (grid, direction, xi) =
            (self.settings.grid()?, unit(direction)?, only_wave(&self.radial_waves()?)?.wavenumber);
        length("the field", field.len(), grid.shape.len())?;
        let wave = |node| (I * xi * grid.point(node).iter().zip(direction).map(|(x, d)| x * d).sum::<f64>()).exp();
        let upstream = std::array::from_fn(|a| if direction[a] < 0.0 { grid.shape.0[a] as i64 - 1 } else { 0 });
        let largest = wave(upstream).norm();
        ensure!(
            (FAINTEST_WAVE..f64::MAX).contains(&largest),
            InvalidArgument,
            "the plane wave is 1 at the origin and decays at the rate {:.3e}, so on the grid it is out of range, with a \
             largest value of {largest:.1e}: move the origin of the coordinates onto the grid's upstream side",
            xi.im
        );
        field.iter_mut().zip(grid.shape.nodes()).for_each(|(value, node)| *value = wave(node));
        Ok(())
    }

    /// The source in the empty medium that stands for the medium and the bonds, given the total field.
    fn induced_source(&mut self, total: &[C64], source: &mut [C64], workers: Workers) -> Result<()> {
        let plan = self.plan()?;
        ensure!(
            !plan.continued,
            Refused,
            "a medium that continues into the layer has no scattered field: use a source instead"
        );
        let (inner, outer) = (plan.grid.shape, plan.domain.shape);
        let (mut field, mut image) = (memory::zeros(outer.len())?, memory::zeros(outer.len())?);
        inner.copy_into(total, outer, &mut field);
        self.assembly(workers)?.engine.changes().add_product(&field, &mut image, workers)?;
        inner.copy_from(source, outer, &image);
        source.iter_mut().for_each(|value| *value = -*value);
        Ok(())
    }

    /// Solves for the field that the medium and the bonds scatter from each field in `incident`, which must
    /// be a wave of the empty medium where they are. The total field is the sum of both.
    pub fn solve_scattered(&mut self, incident: &[C64], scattered: &mut [C64]) -> Result<()> {
        let shape = self.settings.grid()?.shape;
        length("the incident field", incident.len(), incident.len().max(1).next_multiple_of(shape.len()))?;
        finite_field("the incident field", incident)?;
        let mut sources = memory::zeros(incident.len())?;
        let seconds = self.with_workers(|problem, workers| {
            if !problem.plan()?.continued {
                problem.assembly(workers)?;
            }
            let start = Instant::now();
            let mut pairs = incident.chunks(shape.len()).zip(sources.chunks_mut(shape.len()));
            pairs.try_for_each(|(incident, source)| problem.induced_source(incident, source, workers))?;
            Ok(start.elapsed().as_secs_f64())
        })?;
        let result = self.solve_on(Sources { shape, f: &sources, incident: Some(incident) }, scattered);
        self.last_solve.seconds += seconds;
        result
    }

    fn radiate<T>(
        &mut self,
        f: Option<&[C64]>,
        total: &[C64],
        work: impl FnOnce(&Radiator, Workers) -> Result<T>,
    ) -> Result<T> {
        let (grid, waves) = (self.settings.grid()?, self.radial_waves()?);
        for (name, field) in [("the total field", total), ("f", f.unwrap_or(total))] {
            length(name, field.len(), grid.shape.len())?;
            finite_field(name, field)?;
        }
        let plan = self.plan()?;
        let hardest = HARDEST * plan.stiffness() / plan.k.norm_sqr();
        ensure!(
            plan.slowing.contrast <= hardest,
            Refused,
            "the medium's modulus reaches {:.1e}, and what it radiates is lost in the rounding of the total field: use |m| \
             <= {:.0e}, which is as hard",
            plan.slowing.contrast,
            0.01 * hardest
        );
        self.with_workers(|problem, workers| {
            let mut source = memory::zeros(total.len())?;
            problem.induced_source(total, &mut source, workers)?;
            source.iter_mut().zip(f.unwrap_or(&[])).for_each(|(source, f)| *source += f);
            work(&Radiator::new(grid, &waves, &source)?, workers)
        })
    }

    /// The pattern `F` in `u ~ F exp(i xi r) / r^((dim - 1) / 2)` of all that the source `f`, if any, and the
    /// scatterers radiate, along each of the `directions`. `total` includes the incident wave.
    pub fn far_field(&mut self, f: Option<&[C64]>, total: &[C64], directions: &[f64]) -> Result<Vec<C64>> {
        let dim = self.dim();
        length("the directions", directions.len(), directions.len().next_multiple_of(dim))?;
        self.radiate(f, total, |radiator, workers| {
            workers.map(directions.len() / dim, |i| radiator.pattern(unit(&directions[i * dim..][..dim])?))
        })
    }

    /// The integral of `|F|^2` over all directions. For a plane wave of unit amplitude it is the cross section.
    pub fn scattered_power(&mut self, f: Option<&[C64]>, total: &[C64]) -> Result<f64> {
        self.radiate(f, total, |radiator, workers| radiator.power(workers))
    }

    /// Overwrites `f` with a source of unit strength at `position`, spread over the corners of its cell.
    pub fn point_source(&mut self, position: &[f64], f: &mut [C64]) -> Result<()> {
        let grid = self.settings.grid()?;
        length("the position", position.len(), grid.dim)?;
        length("f", f.len(), grid.shape.len())?;
        let corners = grid.corners(position)?;
        f.fill(ZERO);
        corners.for_each(|(place, weight)| f[place] += weight / grid.cell_volume());
        Ok(())
    }

    /// A field on the grid at any `positions` within it, with the weights of `point_source`.
    pub fn interpolate(&mut self, field: &[C64], positions: &[f64]) -> Result<Vec<C64>> {
        let grid = self.settings.grid()?;
        length("the field", field.len(), grid.shape.len())?;
        length("the positions", positions.len(), positions.len().next_multiple_of(grid.dim))?;
        let mut values = memory::with_capacity(positions.len() / grid.dim)?;
        for position in positions.chunks(grid.dim) {
            values.push(grid.corners(position)?.map(|(place, weight)| field[place] * weight).sum());
        }
        Ok(values)
    }
}
