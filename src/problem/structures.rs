//! Sides, a stiffness and fixed nodes; the waves that come in through a side; and what to look at.

use super::Problem;
use super::accuracy::Demand;
use super::excitation::Origin;
use crate::discretise::material::body::Body;
use crate::discretise::material::damage::Neighbourhood;
use crate::dispersion::branch::Branch;
use crate::estimate::Cause;
use crate::estimate::grids::{Part, Reading};
use crate::geometry::sides::{End, Face, Side};
use crate::linalg::dissection::Region;
use crate::methods::green::structure::outflow::{GuideMode, OutgoingWave};
use crate::model::material::Property;
use crate::policy::grids::verdict::Verdict;
use crate::policy::options::Options;
use crate::support::error::{Result, ensure, finite, finite_field, length};
use crate::support::{C64, memory};
use std::sync::Arc;

/// What the last call on modes found.
pub struct LastModes {
    face: Face,
    options: Options,
    modes: Vec<GuideMode>,
    verdict: Verdict,
}

fn check_not_empty(name: &str, given: usize) -> Result<()> {
    ensure!(
        given > 0,
        InvalidArgument,
        "the length of {name} is 0: it needs one value a node"
    );
    Ok(())
}

impl Problem {
    fn check_axis(&self, axis: usize) -> Result<()> {
        ensure!(
            axis < self.dim(),
            InvalidArgument,
            "the axis is {axis}: it must be from 0 to {}",
            self.dim() - 1
        );
        Ok(())
    }

    pub(super) fn face(&self, axis: usize, end: End) -> Result<Face> {
        self.check_axis(axis).map(|()| Face { axis, end })
    }

    pub(super) fn body(&self) -> Result<Body> {
        let material = self.material()?;
        let mut body = Body::new(self.settings.grid()?, material.sides, &material.bonds)?;
        body.has_volumes = !self.settings.has_springs;
        Ok(body)
    }

    /// Says what lies beyond one `end` of an `axis`, which counts from 0.
    pub fn set_side(&mut self, axis: usize, end: End, side: Side) -> Result<()> {
        let face = self.face(axis, end)?;
        if self.settings.model.sides.at(face) != side {
            self.forget_chosen_grid();
        }
        self.edit().model.sides.set(face, side);
        Ok(())
    }

    /// Sets `q` in `u(x + period) = exp(i q period) u(x)`, with one value for each axis. Only those
    /// of the periodic axes count.
    pub fn set_bloch(&mut self, q: &[f64]) -> Result<()> {
        length("the Bloch wavevector q", q.len(), self.dim())?;
        finite("the Bloch wavevector q", q)?;
        self.edit().model.sides.bloch[..q.len()].copy_from_slice(q);
        Ok(())
    }

    /// Sets the stiffness `e`, with one value for each node. It multiplies each bond by
    /// `2 e e' / (e + e')`. 0 is a void, where the field reads as 0 and a source does nothing.
    pub fn set_stiffness(&mut self, stiffness: Option<&[f64]>) -> Result<()> {
        let values = stiffness.unwrap_or(&[1.0]);
        check_not_empty("the stiffness", values.len())?;
        finite("the stiffness e", values)?;
        for (place, &e) in values.iter().enumerate() {
            Property::Stiffness.check(|| format!("the stiffness e[{place}]"), e.into())?;
        }
        let copy = stiffness.map(memory::copy).transpose()?;
        self.edit().model.cleared(Property::Stiffness).stiffness = copy.map(Arc::new);
        Ok(())
    }

    /// Holds the field at 0 at the nodes that are flagged. There is one flag for each node.
    pub fn set_fixed(&mut self, fixed: Option<&[bool]>) -> Result<()> {
        check_not_empty("the fixed nodes' flags", fixed.map_or(1, <[bool]>::len))?;
        let copy = fixed.map(memory::copy).transpose()?;
        self.edit().model.cleared(Property::Fixed).fixed = copy.map(Arc::new);
        Ok(())
    }

    pub(super) fn check_field(&self, name: &str, given: usize) -> Result<()> {
        length(name, given, self.settings.field_length()?)
    }

    /// With one axis open or continued and the others periodic: the `total` field of the plane wave
    /// that comes in through `end` with the Bloch wavevector, and would be 1 at the origin.
    /// `branch` is 0, or for a solid 0 for P and 1 for S, which moves in the plane of incidence.
    pub fn solve_incoming(&mut self, end: End, branch: usize, total: &mut [C64]) -> Result<()> {
        let branch = Branch::numbered(branch)?;
        self.check_branch(branch)?;
        self.send_in(Origin::Incoming(end, branch), total)
    }

    /// The modes beyond a `face` on the present grid.
    fn study_modes(&mut self, face: Face) -> Result<(Reading, Vec<GuideMode>)> {
        let other = self.other_session(true)?;
        let (modes, mut estimate) = self.call(|session, call| {
            let session = other.as_ref().unwrap_or(session);
            Ok((
                session.modes(face, call)?,
                session.plan.audit(call.budget)?.of_plan,
            ))
        })?;
        estimate.add(
            Cause::Layer,
            self.settings
                .options
                .slack_of_modes(&self.settings.model.sides),
        );
        let wavenumbers = modes.iter().map(|mode| mode.wavenumber).collect();
        let speeds = modes
            .iter()
            .map(|mode| mode.group_velocity.into())
            .collect();
        let reading = Reading {
            parts: vec![Part::Values(wavenumbers), Part::Values(speeds)],
            estimate,
            ..self.reading(Ok(()))?
        };
        Ok((reading, modes))
    }

    /// The modes are kept also if they are inaccurate. The grid and the last field stay as they are.
    pub(crate) fn find_guide_modes(&mut self, axis: usize, end: End) -> Result<()> {
        let (face, options) = (self.face(axis, end)?, self.settings.options);
        let is_same = |last: &LastModes| (last.face, last.options) == (face, options);
        if !self.modes.as_ref().is_some_and(is_same) {
            let chooses = self.settings.model.chosen().is_some();
            let mut apart = chooses.then(|| self.sibling(self.settings.model.clone()));
            let problem = apart.as_mut().unwrap_or(self);
            let mut modes = Vec::new();
            let mut study = |problem: &mut Self, given: Option<&Self>| {
                let (reading, found) = problem.study_modes(face)?;
                if given.is_none() {
                    modes = found;
                }
                Ok(reading)
            };
            let values = problem.answer(Demand::default(), &mut study)?.values;
            for (index, mode) in modes.iter_mut().enumerate() {
                (mode.wavenumber, mode.group_velocity) = (values[0][index], values[1][index].re);
            }
            let verdict = problem.verdict.clone();
            self.modes = verdict.map(|verdict| LastModes {
                face,
                options,
                modes,
                verdict,
            });
        }
        self.verdict = self.modes.as_ref().map(|last| last.verdict.clone());
        self.status()
    }

    pub(crate) fn last_modes(&self) -> Vec<GuideMode> {
        self.modes
            .as_ref()
            .map_or(Vec::new(), |last| last.modes.clone())
    }

    /// The modes that can come in through a side that is open or continued, the shortest first.
    pub fn guide_modes(&mut self, axis: usize, end: End) -> Result<Vec<GuideMode>> {
        self.find_guide_modes(axis, end).map(|()| self.last_modes())
    }

    /// The `total` field of one of those, which would have the peak 1 in the plane through the
    /// origin.
    pub fn solve_mode(
        &mut self,
        axis: usize,
        end: End,
        mode: usize,
        total: &mut [C64],
    ) -> Result<()> {
        self.send_in(Origin::Mode(self.inlet(axis, end, mode)?), total)
    }

    /// After a wave has been sent in: the modes that leave through a side, the shortest first.
    pub fn outgoing_waves(&mut self, axis: usize, end: End) -> Result<Vec<OutgoingWave>> {
        let face = self.face(axis, end)?;
        self.call(|session, call| session.last_outflow()?.waves(face, call.budget))
    }

    /// The share of that wave's power that goes back.
    pub fn reflectance(&mut self) -> Result<f64> {
        self.call(|session, call| session.last_outflow()?.reflectance(call.budget))
    }

    /// The share that goes through the opposite side.
    pub fn transmittance(&mut self) -> Result<f64> {
        self.call(|session, call| session.last_outflow()?.transmittance(call.budget))
    }

    /// The power that the field `u` carries towards the upper end of an `axis`, through the plane
    /// at a `position` on it. What a source gives off is the integral of `Im(conj(f) u)`.
    pub fn power_through(&mut self, u: &[C64], axis: usize, position: f64) -> Result<f64> {
        self.check_axis(axis)?;
        self.check_field("u", u.len())?;
        finite_field("u", u)?;
        finite("the plane's position", &[position])?;
        self.call(|session, call| session.power_through(u, axis, position, call))
    }

    /// The share of broken bonds at each node, from 0 in the bulk to 1 in a void. It needs no
    /// wavenumber.
    pub fn damage(&mut self, shares: &mut [f64]) -> Result<()> {
        length(
            "the damage",
            shares.len(),
            self.settings.grid()?.shape.len(),
        )?;
        let body = self.body()?;
        let neighbourhood = Neighbourhood::new(&*self.kernel()?.prepared()?, &body.grid)?;
        let team = self.team(self.progress.as_deref())?;
        let whole = Region::whole(body.grid.shape);
        shares.copy_from_slice(&neighbourhood.damage(&body, whole, team.workers())?);
        Ok(())
    }

    /// The volume that each node stands for, which is its weight in an integral over the body. It needs
    /// no wavenumber.
    pub fn volumes(&mut self, volumes: &mut [f64]) -> Result<()> {
        let body = self.body()?;
        let grid = body.grid;
        length("the volumes", volumes.len(), grid.shape.len())?;
        for (volume, node) in volumes.iter_mut().zip(grid.shape.nodes()) {
            let cells = body.volume(node) * f64::from(!body.site(node).is_void());
            *volume = cells * grid.h.powi(grid.dim as i32);
        }
        Ok(())
    }
}
