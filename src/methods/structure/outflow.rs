//! What leaves a structure once a wave has been sent in.

use super::Setting;
use super::port::{Mode, Port};
use crate::geometry::sides::Face;
use crate::support::C64;
use crate::support::budget::Budget;
use crate::support::error::{Result, ensure, error};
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
    /// Its place among the modes that come in there. `None` is the plane wave with the Bloch
    /// wavevector, or the longest of them.
    pub mode: Option<usize>,
}

impl Inlet {
    pub fn find<'a>(self, port: &'a Port, setting: &Setting) -> Result<&'a Mode> {
        let face = self.face;
        let count = port.modes(true).count();
        let mode = match self.mode {
            Some(index) => port.modes(true).nth(index).ok_or_else(|| {
                error!(
                    InvalidArgument,
                    "the mode is {index}, but {count} can travel in through {face}: guide_modes \
                     lists them, and they count from 0"
                )
            })?,
            None => {
                ensure!(
                    port.is_uniform(),
                    Refused,
                    "what lies beyond {face} varies across that side, so it has no plane wave: \
                     send in one of its modes with solve_mode"
                );
                let plain = port.modes(true).filter(|mode| mode.order == [0; 3]);
                plain.last().ok_or_else(|| {
                    error!(
                        Refused,
                        "no wave with this k and this Bloch wavevector can travel in the medium \
                         beyond {face}: shorten the Bloch wavevector, change k, or send the wave \
                         in from the other side"
                    )
                })?
            }
        };
        ensure!(
            (POWER_RANGE.recip()..POWER_RANGE).contains(&port.power(mode, setting)),
            InvalidArgument,
            "the incoming wave is 1 at the origin and is absorbed on its way, so at {face} it is \
             out of range: move the origin of the coordinates onto that side"
        );
        Ok(mode)
    }
}

pub fn describe(mode: &Mode, port: &Port, setting: &Setting) -> GuideMode {
    let inwards = -port.face.end.outwards() as f64;
    let direction = if mode.comes_in { inwards } else { -inwards };
    GuideMode {
        wavenumber: direction * mode.phase / setting.network.scene.grid.h,
        group_velocity: mode.group_velocity,
        order: mode.order,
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
        let upwards = upwards.expect("the frame reaches beyond the bonds of the grid");
        Ok((upwards * exit.end.outwards() as f64 / self.power).max(0.0))
    }
}
