//! Fields on the nodes: what makes them, and what of them is compared between grids.

use super::accuracy::Demand;
use super::loads::Load;
use super::{Incident, Problem};
use crate::dispersion::branch::Branch;
use crate::estimate::grids::{Part, Reading};
use crate::geometry::grid::half_sphere;
use crate::geometry::sides::End;
use crate::linalg::vectors::add_multiple;
use crate::methods::green::structure::outflow::{Incoming, Inlet};
use crate::studies::job::Drive;
use crate::studies::probes::Probes;
use crate::studies::scattering::PlaneWave;
use crate::studies::session::{Call, Session};
use crate::studies::spectrum::sweep::MISSING;
use crate::support::error::{ErrorKind, Result, error, has_answer};
use crate::support::{C64, ONE, memory};

/// Of a batch, so many fields are solved for on the second grid.
const CHECKED: usize = 4;
/// The far field is compared along so many lines, in both directions.
const LINES: [usize; 3] = [1, 8, 12];
/// No second grid is coarser than the given one by more than this.
const COARSEST: f64 = 2.4;

/// What makes a field, on any grid.
#[derive(Clone, Copy, Debug)]
pub enum Excitation<'a> {
    /// The problem's sources.
    Sources,
    /// A plane wave of the empty medium. The field is the total one.
    PlaneWave(Incident<'a>),
    /// As for [`Problem::solve_incoming`].
    Incoming(End, Branch),
    /// As for [`Problem::solve_mode`]: the axis, its end, and the mode.
    Mode(usize, End, usize),
}

/// What makes one field.
#[derive(Clone, Copy)]
pub(super) enum Origin<'a> {
    Load(Load<'a>),
    /// An incident field on the caller's grid. The field is the scattered one.
    Incident(&'a [C64]),
    /// The field is the scattered one.
    Wave(PlaneWave),
    Incoming(End, Branch),
    Mode(Inlet),
}

/// A field with what it was solved for, which is its source or its incident wave.
struct Solved<'a> {
    origin: Origin<'a>,
    drive: &'a [C64],
    /// The `drive` is an incident wave.
    is_scattered: bool,
    field: &'a [C64],
}

/// What is compared of one field. The first grid that is read decides.
#[derive(Default)]
struct Gauge {
    probes: Option<Probes>,
    has_far_field: Option<bool>,
}

fn far_field(session: &Session, solved: &Solved, call: Call) -> Result<Vec<C64>> {
    let dim = session.plan.scene.grid.dim;
    let lines = half_sphere(dim, LINES[dim - 1]);
    let directions: Vec<_> = lines.flat_map(|way| [way, way.map(|c| -c)]).collect();
    let mut total = memory::copy(solved.field)?;
    add_multiple(&mut total, ONE, solved.drive);
    let radiator = session.radiator(&[], &total, call)?;
    radiator.patterns(None, &directions, call.budget.workers)
}

/// The moduli of the amplitudes that leave each end of a guide, the largest first, after the 1 that came
/// in. Their phases and their order are conventions, which may differ between grids.
fn amplitudes(session: &Session, call: Call) -> Result<Vec<Part>> {
    let Some(outflow) = session.outflow() else {
        return Ok(Vec::new());
    };
    let of_face = |face| {
        let waves = match outflow.waves(face, call.budget) {
            Err(cause) if cause.kind() == ErrorKind::Refused => Vec::new(),
            waves => waves?,
        };
        let mut moduli: Vec<f64> = waves.iter().map(|wave| wave.power.abs().sqrt()).collect();
        moduli.sort_by(|a, b| b.total_cmp(a));
        Ok(Part::Values(
            [1.0].into_iter().chain(moduli).map(C64::from).collect(),
        ))
    };
    let is_guide = session.plan.scene.body.sides.open_axes().len() == 1;
    let faces = [outflow.entrance(), outflow.entrance().opposite()];
    faces
        .into_iter()
        .filter(|_| is_guide)
        .map(of_face)
        .collect()
}

impl Problem {
    /// For fields of the `source` on this grid, which may be empty, and on others.
    pub(super) fn probes(&self, source: &[C64], is_refined: bool) -> Result<Probes> {
        let grid = self.grid()?;
        let edges = self
            .settings
            .model
            .chosen()
            .map_or(grid.edges(), |chosen| chosen.edges);
        let coarsest = if is_refined {
            grid.h
        } else {
            COARSEST * grid.h
        };
        Ok(Probes::new(&self.points()?, edges, source, coarsest))
    }

    fn parts(&mut self, gauge: &mut Gauge, solved: &Solved, is_refined: bool) -> Result<Vec<Part>> {
        let source = if solved.is_scattered {
            &[]
        } else {
            solved.drive
        };
        let probes = match gauge.probes.take() {
            Some(probes) => probes,
            None => self.probes(source, is_refined)?,
        };
        let (probes, points) = (gauge.probes.insert(probes), self.points()?);
        let may_radiate = solved.is_scattered && gauge.has_far_field != Some(false);
        self.call(|session, call| {
            let mut parts = vec![Part::Samples {
                values: probes.read(points, solved.field, call.budget.workers)?,
                is_scalable: matches!(solved.origin, Origin::Mode(_)),
            }];
            let patterns = match may_radiate.then(|| far_field(session, solved, call)) {
                Some(Err(cause)) if cause.kind() == ErrorKind::Refused => None,
                patterns => patterns.transpose()?,
            };
            if *gauge.has_far_field.get_or_insert(patterns.is_some()) {
                let count = 2 * LINES[2] * 3;
                parts.push(Part::Values(patterns.unwrap_or(vec![MISSING; count])));
            }
            if matches!(solved.origin, Origin::Incoming(..) | Origin::Mode(_)) {
                parts.extend(amplitudes(session, call)?);
            }
            Ok(parts)
        })
    }

    /// What an `origin` is on this grid, and whether that is an incident wave. A structure's is a wave of the `given`
    /// grid alone, so a second one gets the forces that it gives rise to.
    fn drive(&mut self, origin: Origin, given: Option<&Self>) -> Result<(Vec<C64>, bool)> {
        let grid = self.grid()?;
        Ok(match (origin, given) {
            (Origin::Load(load), _) => (load.on(self, given)?.into_owned(), false),
            (Origin::Wave(wave), _) => {
                let mut incident = memory::zeros(self.settings.field_length()?)?;
                wave.fill(&grid, &self.outgoing(wave.branch)?, &mut incident)?;
                (incident, true)
            }
            (Origin::Incident(incident), Some(given)) => match given.scattering_forces(incident)? {
                Some(forces) => (given.spread_forces(&forces, self)?, false),
                None => (given.interpolated(incident, self)?, true),
            },
            _ => (Vec::new(), false),
        })
    }

    fn scattering_forces(&self, incident: &[C64]) -> Result<Option<Vec<C64>>> {
        let session = self.session.as_ref();
        let session = session.ok_or_else(|| error!(Internal, "the session of a solve is gone"))?;
        self.with_call(|call| session.scattering_forces(incident, call))
    }

    /// Solves for the field `u` of an `origin`, which on this grid is the `drive`.
    fn solve_for(
        &mut self,
        origin: Origin,
        (drive, is_scattered): (&[C64], bool),
        u: &mut [C64],
    ) -> Result<()> {
        self.solving_with(
            matches!(origin, Origin::Mode(_)),
            |session, call| match origin {
                Origin::Incoming(end, branch) => {
                    session.send_in(session.plane_inlet(end, branch)?, u, call)
                }
                Origin::Mode(inlet) => session.send_in(inlet, u, call),
                _ if is_scattered => session.solve_scattered(drive, u, call),
                _ => session.solve(session.on_grid(drive, Drive::Sources), u, call),
            },
        )
    }

    /// Solves for one field on whatever grid this is, and reads it. It returns the total field too.
    fn study_field(
        &mut self,
        origin: Origin,
        gauge: &mut Gauge,
        given: Option<&Self>,
    ) -> Result<(Reading, Vec<C64>)> {
        if given.is_some() {
            self.settings.options.loosen_residual(f64::INFINITY);
        }
        let (drive, is_scattered) = self.drive(origin, given)?;
        let mut u = memory::zeros(self.settings.field_length()?)?;
        let result = self.solve_for(origin, (&drive, is_scattered), &mut u);
        let mut reading = self.reading(result)?;
        if let Origin::Load(load) = origin {
            load.judge(self, &drive, &[], &mut reading.estimate)?;
        }
        let is_refined = self.settings.model.chosen().is_some();
        if reading.shortfall.is_none() && (is_refined || reading.estimate.needs_second_grid) {
            let solved = Solved {
                origin,
                drive: &drive,
                is_scattered,
                field: &u,
            };
            reading.parts = self.parts(gauge, &solved, is_refined)?;
        }
        if is_scattered {
            add_multiple(&mut u, ONE, &drive);
        }
        Ok((reading, u))
    }

    /// Judges the `fields` that a solve on the given grid has left with this `result`. Each has the
    /// `origin` that its index gives.
    pub(super) fn judge_fields<'a>(
        &mut self,
        result: Result<()>,
        fields: &[C64],
        origin: impl Fn(usize) -> Origin<'a>,
    ) -> Result<()> {
        let length = self.settings.field_length()?;
        let count = fields.len() / length;
        let checked = (0..count).step_by(count.div_ceil(CHECKED).max(1));
        let mut gauges: Vec<(usize, Gauge)> =
            checked.map(|index| (index, Gauge::default())).collect();
        let mut study = |problem: &mut Self, given: Option<&Self>| {
            let mut all = problem.reading(if given.is_none() {
                result.clone()
            } else {
                Ok(())
            })?;
            if given.is_none() && (all.shortfall.is_some() || !all.estimate.needs_second_grid) {
                return Ok(all);
            }
            for (index, gauge) in &mut gauges {
                let origin = origin(*index);
                if given.is_some() {
                    let (reading, _) = problem.study_field(origin, gauge, given)?;
                    reading.shortfall.clone().map_or(Ok(()), Err)?;
                    all.estimate = reading.estimate;
                    all.parts.extend(reading.parts);
                    continue;
                }
                let (drive, is_scattered) = match origin {
                    Origin::Load(Load { f, .. }) => (f, false),
                    Origin::Incident(incident) => (incident, true),
                    _ => (&[][..], false),
                };
                let solved = Solved {
                    origin,
                    drive,
                    is_scattered,
                    field: &fields[*index * length..][..length],
                };
                all.parts.extend(problem.parts(gauge, &solved, false)?);
            }
            Ok(all)
        };
        let demand = Demand {
            is_tied: true,
            is_field: true,
            ..Demand::default()
        };
        self.answer(demand, &mut study)?.status
    }

    /// Solves for the total field `u` of a wave that comes in through a side of the present grid.
    pub(super) fn send_in(&mut self, origin: Origin, total: &mut [C64]) -> Result<()> {
        self.check_field("the total field", total.len())?;
        let result = self.solve_for(origin, (&[], false), total);
        self.judge_fields(result, total, |_| origin)
    }

    pub(super) fn inlet(&self, axis: usize, end: End, mode: usize) -> Result<Inlet> {
        Ok(Inlet {
            face: self.face(axis, end)?,
            wave: Incoming::Mode(mode),
        })
    }

    /// Solves for the field of an `excitation`, and keeps it for [`field`](Self::field). With no h the
    /// library first chooses the grid, so this is how to learn its size.
    pub fn find_field(&mut self, excitation: Excitation) -> Result<()> {
        let origin = match excitation {
            Excitation::Sources => Load::new(&[])
                .check(self)
                .map(|()| Origin::Load(Load::new(&[])))?,
            Excitation::PlaneWave(wave) => {
                Origin::Wave(self.wave(wave.branch, wave.direction, wave.polarisation)?)
            }
            Excitation::Incoming(end, branch) => self
                .check_branch(branch)
                .map(|()| Origin::Incoming(end, branch))?,
            Excitation::Mode(axis, end, mode) => Origin::Mode(self.inlet(axis, end, mode)?),
        };
        let demand = Demand {
            has_sources: matches!(origin, Origin::Load(_)),
            is_field: true,
            ..Demand::default()
        };
        let (mut gauge, mut field) = (Gauge::default(), None);
        self.field = None;
        let mut study = |problem: &mut Self, given: Option<&Self>| {
            field.take_if(|_| given.is_none());
            let (reading, u) = problem.study_field(origin, &mut gauge, given)?;
            field.get_or_insert(u);
            Ok(reading)
        };
        let status = self.answer(demand, &mut study)?.status;
        self.field = field.filter(|_| has_answer(&status));
        status
    }

    /// The field of the last [`find_field`](Self::find_field), until a setter changes the problem.
    pub fn field(&self) -> Result<&[C64]> {
        self.field.as_deref().ok_or_else(|| {
            error!(
                Incomplete,
                "no field has been found since the last change: call find_field first"
            )
        })
    }
}
