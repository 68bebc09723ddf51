//! Media, bond factors and cracks, and the waves that they scatter.

use super::Problem;
use super::excitation::Origin;
use crate::dispersion::branch::Branch;
use crate::model::MediumSetting;
use crate::model::bond_factor::{BondFactor, BondFn};
use crate::model::material::Property;
use crate::model::mixture::Mixture;
use crate::studies::far_field::Radiator;
use crate::studies::outgoing::Outgoing;
use crate::support::error::{Result, ensure, finite, finite_field, length};
use crate::support::workers::Workers;
use crate::support::{C64, memory};
use std::sync::Arc;

/// The unit vector along `direction`.
pub(super) fn unit(name: &str, direction: &[f64]) -> Result<[f64; 3]> {
    finite(name, direction)?;
    let norm = direction.iter().fold(0.0, |norm: f64, &c| norm.hypot(c));
    ensure!(
        norm > 0.0,
        InvalidArgument,
        "{name} is zero: give a vector of any other length"
    );
    Ok(std::array::from_fn(|a| {
        direction.get(a).map_or(0.0, |c| c / norm)
    }))
}

/// Refuses a length that is not a whole number of groups.
pub(super) fn groups_of(name: &str, given: usize, each: usize) -> Result<()> {
    length(name, given, given.next_multiple_of(each))
}

impl Problem {
    /// Sets `m`, with one value for each node of the grid. Beyond an open side it is 1, unless the
    /// option `medium_in_layer` continues it.
    pub fn set_medium(&mut self, medium: Option<&[C64]>) -> Result<()> {
        let setting = match medium {
            None => MediumSetting::Empty,
            Some(values) => {
                finite_field("the medium m", values)?;
                ensure!(
                    !values.is_empty(),
                    InvalidArgument,
                    "the length of the medium is 0: it needs one value a node"
                );
                MediumSetting::Values(Arc::new(memory::copy(values)?))
            }
        };
        self.edit().model.cleared(Property::Medium).medium = setting;
        Ok(())
    }

    /// Sets a medium whose cells each hold several materials, and has them averaged as the kernel
    /// and k require.
    ///
    /// `m` holds one field of `nodes` values for each material, and `shares` likewise how much of
    /// each cell it fills. A cell's shares are divided by their sum. Without them all are equal, as
    /// for samples of `m` within the cells.
    pub fn set_medium_mixture(
        &mut self,
        m: &[C64],
        shares: Option<&[f64]>,
        nodes: usize,
    ) -> Result<()> {
        let mixture = Mixture::new(m, shares, nodes)?;
        self.edit().model.cleared(Property::Medium).medium =
            MediumSetting::Mixture(Arc::new(mixture));
        Ok(())
    }

    /// Sets a symmetric factor on the coefficient of each pair of the grid's nodes. 0 breaks the
    /// bond. What it returns may be kept, so set it again if its data changes.
    pub fn set_bond_factor(
        &mut self,
        factor: Option<Arc<BondFn>>,
        thread_safe: bool,
    ) -> Result<()> {
        self.edit().model.bond_factor = factor.map(|function| {
            Arc::new(BondFactor {
                function,
                thread_safe,
            })
        });
        Ok(())
    }

    /// Breaks the bonds that cross these pieces: points in 1D, segments in 2D and triangles in 3D.
    /// Each has `dim` vertices of `dim` coordinates. A node on a crack counts as lying on the side
    /// of larger x, or else y, or else z.
    pub fn set_cracks(&mut self, vertices: &[f64]) -> Result<()> {
        groups_of("the cracks' vertices", vertices.len(), self.dim().pow(2))?;
        finite("the cracks' vertices", vertices)?;
        let copy = memory::copy(vertices)?;
        self.edit().model.cracks = (!copy.is_empty()).then(|| Arc::new(copy));
        Ok(())
    }

    /// The plane wave of the empty medium that travels along `direction`, and is 1 at the origin.
    /// In a solid it is the P wave.
    pub fn plane_wave(&mut self, direction: &[f64], field: &mut [C64]) -> Result<()> {
        self.branch_wave(Branch::Pressure, direction, None, field)
    }

    /// Only the lattice method knows the waves of a kernel that is not radial.
    pub(super) fn outgoing(&mut self, branch: Branch) -> Result<Outgoing> {
        self.check_branch(branch)?;
        if self.settings.may_use_lattice() && self.kernel()?.symbol()?.is_none() {
            return self.call(|session, call| Ok(session.outgoing(call)?.swap_remove(0)));
        }
        Outgoing::radial(&self.settings.grid()?, &self.waves_of(branch)?)
    }

    fn check_radiating(&self, f: Option<&[C64]>, total: &[C64]) -> Result<()> {
        let nodes = self.settings.field_length()?;
        for (name, field) in [("the total field", total), ("f", f.unwrap_or(total))] {
            length(name, field.len(), nodes)?;
            finite_field(name, field)?;
        }
        Ok(())
    }

    /// Solves for the field that the medium and the bonds scatter from each field in `incident`,
    /// which must be a wave of the empty medium where they are. The total field is the sum of both.
    pub fn solve_scattered(&mut self, incident: &[C64], scattered: &mut [C64]) -> Result<()> {
        let each = self.stack_of("the incident field", incident)?;
        length("the scattered field", scattered.len(), incident.len())?;
        let result = self
            .solving(|session, call| session.solve_scattered_checked(incident, scattered, call));
        self.judge_fields(result, scattered, |index| {
            Origin::Incident(&incident[index * each..][..each])
        })
    }

    /// For `work` that needs this `branch`.
    pub(super) fn radiate<T>(
        &mut self,
        branch: Branch,
        f: Option<&[C64]>,
        total: &[C64],
        work: impl FnOnce(&Radiator, Workers) -> Result<T>,
    ) -> Result<T> {
        self.check_radiating(f, total)?;
        self.outgoing(branch)?;
        self.call(|session, call| {
            session.check_total(f.unwrap_or_default(), total, call)?;
            work(
                &session.radiator(f.unwrap_or_default(), total, call)?,
                call.budget.workers,
            )
        })
    }

    /// The pattern `F` in `u ~ F exp(i xi r) / r^((dim - 1) / 2)` of all that the source `f`, if
    /// any, and the scatterers radiate, along each of the `directions`. `total` includes the
    /// incident wave. It may be a stack of fields, as `f` then is, and each gets its patterns in
    /// turn.
    ///
    /// A solid has `dim` values for each direction: the sum of the patterns of P, which points
    /// along the direction, and of S, which lies across it.
    pub fn far_field(
        &mut self,
        f: Option<&[C64]>,
        total: &[C64],
        directions: &[f64],
    ) -> Result<Vec<C64>> {
        self.patterns(None, f, total, directions)
    }

    /// The patterns of one `branch`, or else their sum over all.
    pub(super) fn patterns(
        &mut self,
        branch: Option<Branch>,
        f: Option<&[C64]>,
        total: &[C64],
        directions: &[f64],
    ) -> Result<Vec<C64>> {
        let directions = self.unit_vectors(directions)?;
        let each = self.stack_of("the total field", total)?;
        length("f", f.unwrap_or(total).len(), total.len())?;
        let mut patterns = Vec::new();
        for (index, total) in total.chunks(each).enumerate() {
            let f = f.map(|sources| &sources[index * each..][..each]);
            let of_field = self.radiate(
                branch.unwrap_or(Branch::Pressure),
                f,
                total,
                |radiator, workers| radiator.patterns(branch, &directions, workers),
            )?;
            memory::reserve(&mut patterns, of_field.len())?;
            patterns.extend(of_field);
        }
        Ok(patterns)
    }

    pub(super) fn unit_vectors(&self, directions: &[f64]) -> Result<Vec<[f64; 3]>> {
        groups_of("the directions", directions.len(), self.dim())?;
        let mut vectors = memory::with_capacity(directions.len() / self.dim())?;
        for direction in directions.chunks(self.dim()) {
            vectors.push(unit("the direction", direction)?);
        }
        Ok(vectors)
    }

    /// Refuses what is not one or more whole fields, and returns the length of one.
    pub(super) fn stack_of(&self, name: &str, fields: &[C64]) -> Result<usize> {
        let each = self.settings.field_length()?;
        length(
            name,
            fields.len(),
            fields.len().max(1).next_multiple_of(each),
        )?;
        finite_field(name, fields)?;
        Ok(each)
    }

    /// The integral of `|F|^2` over all directions. For a plane wave of unit amplitude it is the
    /// cross section. For a solid it is the sum of the [cross sections](Self::cross_sections) for
    /// an incident P wave.
    pub fn scattered_power(&mut self, f: Option<&[C64]>, total: &[C64]) -> Result<f64> {
        Ok(self
            .cross_sections(Branch::Pressure, f, total)?
            .iter()
            .sum())
    }

    /// The field that the source `f`, if any, and the scatterers radiate, at any `positions`, also
    /// far outside the grid. `total` includes the incident wave, and the result does not. A solid
    /// has `dim` values for each position.
    pub fn radiated_field(
        &mut self,
        f: Option<&[C64]>,
        total: &[C64],
        positions: &[f64],
    ) -> Result<Vec<C64>> {
        self.check_radiating(f, total)?;
        groups_of("the positions", positions.len(), self.dim())?;
        finite("the positions", positions)?;
        let point = |x: &[f64]| std::array::from_fn(|a| x.get(a).copied().unwrap_or(0.0));
        let points = memory::collect(positions.chunks(self.dim()).map(point))?;
        self.call(|session, call| {
            session.check_total(f.unwrap_or_default(), total, call)?;
            session.radiated_field(f.unwrap_or_default(), total, &points, call)
        })
    }
}
