//! The observables of a sweep: receivers, far fields, cross sections, reflectance and
//! transmittance.

use super::frequency_loop::FrequencyLoop;
use super::sampling::Sample;
use super::stack::Stack;
use super::sweep::Observable;
use crate::dispersion::branch::Branch;
use crate::geometry::sides::End;
use crate::linalg::sketch::sketch;
use crate::linalg::vectors::{add_multiple, norm};
use crate::methods::green::structure::outflow::Inlet;
use crate::studies::far_field::{Directions, Radiator};
use crate::studies::job::{Drive, Role};
use crate::studies::points::Points;
use crate::studies::scattering::PlaneWave;
use crate::studies::session::{Call, Session};
use crate::support::error::{ErrorKind, Result};
use crate::support::{C64, ONE, memory};

/// The random combinations of a field that are fitted along with its outputs. More show a weak
/// resonance more surely, and make each fit cost more.
const SKETCH_ROWS: usize = 6;

fn sample_of(outputs: Vec<C64>, field: &[C64]) -> Result<Sample> {
    let field_sketch = sketch(field, SKETCH_ROWS)?;
    Ok(Sample {
        outputs,
        field_sketch,
    })
}

/// The fields of the sources `f`, which follow each other on the grid.
pub(super) fn solve(f: &[C64], role: Role, session: &mut Session, call: Call) -> Result<Vec<C64>> {
    let mut u = memory::zeros(f.len())?;
    let job = session.on_grid(f, Drive::Sources).with_role(role);
    session.solve(job, &mut u, call)?;
    Ok(u)
}

/// The field of each source at some positions.
pub struct Receivers<'a> {
    pub stack: &'a Stack,
    pub points: &'a Points,
    pub positions: &'a [f64],
}

impl Receivers<'_> {
    /// The number of values that they read of one source.
    pub fn each(&self) -> usize {
        let grid = &self.points.grid;
        self.positions.len() / grid.dim * (self.stack.length / grid.shape.len())
    }

    /// What they read of each source in turn, and the fields.
    pub fn listen(
        &self,
        role: Role,
        session: &mut Session,
        call: Call,
    ) -> Result<(Sample, Vec<C64>)> {
        let Self {
            stack,
            points,
            positions,
        } = self;
        let u = solve(&stack.fields(&stack.firings)?, role, session, call)?;
        let outputs = points.read_stack(&u, stack.len(), positions, call.budget.workers)?;
        Ok((sample_of(outputs, &u)?, u))
    }
}

impl Observable for Receivers<'_> {
    fn sample(&self, session: &mut Session, call: Call) -> Result<Sample> {
        Ok(self.listen(Role::Answer, session, call)?.0)
    }
}

/// What makes a body radiate, one at a time.
#[derive(Clone, Copy)]
pub enum Excitation<'a> {
    Sources(&'a Stack),
    Waves(&'a [PlaneWave]),
}

impl Excitation<'_> {
    /// Solves, and gives what the equivalent source of each `radiates`.
    fn sample(
        self,
        radiates: impl Fn(usize, Radiator) -> Result<Vec<C64>>,
        session: &mut Session,
        call: Call,
    ) -> Result<Sample> {
        session.check_radiates()?;
        let (outgoing, length) = (session.outgoing(call)?, session.plan.scene.field_length());
        let (mut drives, u) = match self {
            Self::Sources(stack) => {
                let f = stack.fields(&stack.firings)?;
                let u = solve(&f, Role::Answer, session, call)?;
                (f, u)
            }
            Self::Waves(waves) => {
                let mut incident = memory::zeros(waves.len() * length)?;
                for (wave, field) in waves.iter().zip(incident.chunks_mut(length)) {
                    wave.fill(
                        &session.plan.scene.grid,
                        &outgoing[wave.branch as usize],
                        field,
                    )?;
                }
                let mut u = memory::zeros(incident.len())?;
                session.solve_scattered(&incident, &mut u, call)?;
                (incident, u)
            }
        };
        let mut outputs = Vec::new();
        for (index, (drive, u)) in drives.chunks_mut(length).zip(u.chunks(length)).enumerate() {
            let radiator = match self {
                Self::Sources(_) => session.radiator(drive, u, call)?,
                Self::Waves(_) => {
                    add_multiple(drive, ONE, u);
                    session.radiator(&[], drive, call)?
                }
            };
            let values = radiates(index, radiator)?;
            memory::reserve(&mut outputs, values.len())?;
            outputs.extend(values);
        }
        sample_of(outputs, &u)
    }
}

pub struct FarField<'a> {
    pub excitation: Excitation<'a>,
    /// Unit vectors.
    pub directions: &'a [[f64; 3]],
}

impl Observable for FarField<'_> {
    fn sample(&self, session: &mut Session, call: Call) -> Result<Sample> {
        let patterns =
            |_, radiator: Radiator| radiator.patterns(None, self.directions, call.budget.workers);
        self.excitation.sample(patterns, session, call)
    }
}

/// A power has twice as many poles as its amplitudes, so the outputs are the amplitudes, in the
/// same directions at every wavenumber.
pub struct CrossSections<'a> {
    waves: &'a [PlaneWave],
    /// The quadrature over directions for each branch.
    rules: Vec<Directions>,
    components: usize,
}

impl<'a> CrossSections<'a> {
    /// The highest of the ascending `points` that has a far field sets the directions.
    pub fn new(
        waves: &'a [PlaneWave],
        points: &[f64],
        frequencies: &FrequencyLoop,
    ) -> Result<Self> {
        let grid = frequencies.settings.grid()?;
        let at = |k: f64| {
            let outgoing = frequencies.aside(|call| frequencies.session(k.into())?.outgoing(call));
            outgoing.map_err(|cause| cause.at_wavenumber(k.into()))
        };
        let mut outgoing = at(points[points.len() - 1]);
        for &k in points.iter().rev().skip(1) {
            match &outgoing {
                Err(cause) if cause.kind() == ErrorKind::Refused => outgoing = at(k),
                _ => break,
            }
        }
        let rule = |waves| Directions::new(&grid, waves);
        Ok(Self {
            waves,
            rules: outgoing?.iter().map(rule).collect(),
            components: frequencies.settings.components(),
        })
    }
}

impl Observable for CrossSections<'_> {
    fn sample(&self, session: &mut Session, call: Call) -> Result<Sample> {
        let amplitudes = |index: usize, radiator: Radiator| {
            let (mut all, incident) = (Vec::new(), self.waves[index].branch);
            for (rule, branch) in self.rules.iter().zip(Branch::BOTH) {
                let values = radiator.amplitudes(branch, incident, rule, call.budget.workers)?;
                memory::reserve(&mut all, values.len())?;
                all.extend(values);
            }
            Ok(all)
        };
        Excitation::Waves(self.waves).sample(amplitudes, session, call)
    }

    fn results(&self, outputs: Vec<C64>) -> Vec<C64> {
        let mut rest = &outputs[..];
        let power = |rule: &Directions| {
            let amplitudes = rest.split_off(..self.components * rule.len());
            norm(amplitudes.unwrap_or_default()).powi(2).into()
        };
        self.waves
            .iter()
            .flat_map(|_| &self.rules)
            .map(power)
            .collect()
    }
}

/// The reflectance and then the transmittance of a wave that is sent in.
#[derive(Clone, Copy)]
pub enum PowerShares {
    /// A solid has both shares for each branch.
    OfPlaneWave(End, Branch),
    OfMode(Inlet),
}

impl Observable for PowerShares {
    fn sample(&self, session: &mut Session, call: Call) -> Result<Sample> {
        let inlet = match *self {
            Self::OfPlaneWave(end, branch) => session.plane_inlet(end, branch)?,
            Self::OfMode(inlet) => inlet,
        };
        let mut total = memory::zeros(session.plan.scene.field_length())?;
        session.send_in(inlet, &mut total, call)?;
        let outflow = session.last_outflow()?;
        let mut outputs: Vec<C64> = Vec::new();
        if matches!(self, Self::OfPlaneWave(..)) && session.plan.scene.solid().is_some() {
            for face in [inlet.face, inlet.face.opposite()] {
                for branch in Branch::BOTH {
                    outputs.push(outflow.in_branch(face, branch, call.budget)?.into());
                }
            }
        } else {
            outputs.push(outflow.reflectance(call.budget)?.into());
            outputs.push(outflow.transmittance(call.budget)?.into());
        }
        // A real function also has the complex conjugate of each of the field's poles.
        let mut field_sketch = sketch(&total, SKETCH_ROWS / 2)?;
        field_sketch.extend(field_sketch.clone().iter().map(C64::conj));
        Ok(Sample {
            outputs,
            field_sketch,
        })
    }

    /// An interpolated share can fall just below zero, and is cut off there.
    fn results(&self, outputs: Vec<C64>) -> Vec<C64> {
        let cut_off = |share: &C64| if share.re < 0.0 { 0.0 } else { share.re };
        outputs.iter().map(cut_off).map(C64::from).collect()
    }
}
