//! What leaves a structure once a wave has been sent in.

use super::Setting;
use super::port::{Mode, Port};
use crate::geometry::sides::Face;
use crate::physics::dispersion::branch::Branch;
use crate::support::budget::Budget;
use crate::support::error::{Result, ensure, error};
use crate::support::{C64, ONE};
use std::sync::Arc;

/// A wave whose power at the grid is further than this from 1 has lost its digits, or will.
const POWER_RANGE: f64 = 1e250;

/// A mode that travels in what lies beyond a side.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GuideMode {
    /// Along the direction in which its power goes, so a backward mode has a negative real part.
    pub wavenumber: C64,
    /// The derivative of `k` by that.
    pub group_velocity: f64,
    /// Its diffraction order along each periodic axis along which nothing varies there, or else 0.
    pub order: [i64; 3],
    /// Present if it is a plane wave, because nothing varies across the side.
    pub branch: Option<Branch>,
}

/// A mode that leaves through a side, after a wave has been sent in.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct OutgoingWave {
    /// Which mode it is.
    pub mode: GuideMode,
    /// Its factor, where it has the peak 1 in the plane through the origin.
    pub amplitude: C64,
    /// Its share of the power that came in.
    pub power: f64,
}

/// A wave to send in.
#[derive(Clone, Copy, PartialEq)]
pub struct Inlet {
    pub face: Face,
    pub wave: Incoming,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Incoming {
    /// By its place among the modes that come in there.
    Mode(usize),
    /// The plane wave with the Bloch wavevector, or of a scalar the longest of them.
    Plane(Branch),
}

impl Inlet {
    fn mode(self, index: usize, port: &Port) -> Result<&Mode> {
        port.modes(true).nth(index).ok_or_else(|| {
            error!(
                InvalidArgument,
                "the mode is {index}, but {} can travel in through {}: guide_modes lists them, and \
                 they count from 0",
                port.modes(true).count(),
                self.face
            )
        })
    }

    fn plane_wave<'a>(
        self,
        branch: Branch,
        port: &'a Port,
        setting: &Setting,
    ) -> Result<Vec<(&'a Mode, C64)>> {
        let face = self.face;
        ensure!(
            port.is_uniform(),
            Refused,
            "what lies beyond {face} varies across that side, so it has no plane wave: send in one \
             of its modes with solve_mode"
        );
        let is_wanted = |mode: &&Mode| mode.order == [0; 3] && mode.branch == Some(branch);
        let mut modes: Vec<&Mode> = port.modes(true).filter(is_wanted).collect();
        let wave = match setting.network.scene.solid() {
            Some(_) => format!("{} wave", branch.letter()),
            None => {
                modes = Vec::from_iter(modes.pop());
                "wave".into()
            }
        };
        let amplitudes = port.plane_wave(branch, &modes)?.ok_or_else(|| {
            error!(
                Refused,
                "no {wave} with this k and this Bloch wavevector can travel in the medium beyond \
                 {face}: shorten the Bloch wavevector, change k, or send the wave in from the \
                 other side"
            )
        })?;
        Ok(modes.into_iter().zip(amplitudes).collect())
    }

    /// The modes that make it up, with their amplitudes.
    pub fn find<'a>(self, port: &'a Port, setting: &Setting) -> Result<Vec<(&'a Mode, C64)>> {
        let modes = match self.wave {
            Incoming::Mode(index) => vec![(self.mode(index, port)?, ONE)],
            Incoming::Plane(branch) => self.plane_wave(branch, port, setting)?,
        };
        ensure!(
            (POWER_RANGE.recip()..POWER_RANGE).contains(&port.power(modes[0].0, setting)),
            InvalidArgument,
            "the incoming wave is 1 at the origin and is absorbed on its way, so at {} it is out \
             of range: move the origin of the coordinates onto that side",
            self.face
        );
        Ok(modes)
    }
}

pub fn describe(mode: &Mode, port: &Port, setting: &Setting) -> GuideMode {
    let inwards = -port.face.end.outwards() as f64;
    let direction = if mode.comes_in { inwards } else { -inwards };
    GuideMode {
        wavenumber: direction * mode.phase / setting.network.scene.grid.h,
        group_velocity: mode.group_velocity,
        order: mode.order,
        branch: mode.branch,
    }
}

pub struct Outflow {
    pub setting: Arc<Setting>,
    pub entrance: Face,
    /// What came in.
    pub power: f64,
    /// The total field on the frame.
    pub field: Vec<C64>,
}

impl Outflow {
    /// In the order of the modes that could come in there. None leave through a side that is
    /// closed.
    pub fn waves(&self, face: Face, budget: Budget) -> Result<Vec<OutgoingWave>> {
        let setting = &*self.setting;
        if !setting.network.scene.body.sides.at(face).is_unbounded() {
            return Ok(Vec::new());
        }
        let port = setting.port(face, budget)?;
        let modes: Vec<&Mode> = port.modes(false).collect();
        budget.workers.map(modes.len(), |i| {
            let amplitude = port.amplitude(modes[i], &self.field, setting)?;
            Ok(OutgoingWave {
                mode: describe(modes[i], &port, setting),
                amplitude,
                power: amplitude.norm_sqr() * port.power(modes[i], setting) / self.power,
            })
        })
    }

    fn in_modes(&self, face: Face, budget: Budget) -> Result<f64> {
        Ok(self
            .waves(face, budget)?
            .iter()
            .fold(0.0, |sum, wave| sum + wave.power))
    }

    /// The share that leaves through a `face` in the plane waves of a `branch`.
    pub fn in_branch(&self, face: Face, branch: Branch, budget: Budget) -> Result<f64> {
        let waves = self.waves(face, budget)?;
        ensure!(
            waves.iter().all(|wave| wave.mode.branch.is_some()),
            Refused,
            "what lies beyond {face} varies across that side, so its modes are neither P nor S: \
             list them with outgoing_waves"
        );
        let own = waves.iter().filter(|wave| wave.mode.branch == Some(branch));
        Ok(own.fold(0.0, |sum, wave| sum + wave.power))
    }

    pub fn reflectance(&self, budget: Budget) -> Result<f64> {
        self.in_modes(self.entrance, budget)
    }

    /// With one open axis it is all that crosses the opposite side, also where that is absorbed at
    /// once. With more it is what the guided modes carry.
    pub fn transmittance(&self, budget: Budget) -> Result<f64> {
        let Setting { network, frame, .. } = &*self.setting;
        let exit = self.entrance.opposite();
        let sides = &network.scene.body.sides;
        if !sides.at(exit).is_unbounded() || sides.open_axes().len() > 1 {
            return self.in_modes(exit, budget);
        }
        let side = exit.end as i64 * network.scene.grid.shape.end()[exit.axis];
        let upwards = network.power(&self.field, frame.region(), exit.axis, side);
        Ok((upwards * exit.end.outwards() as f64 / self.power).max(0.0))
    }
}
