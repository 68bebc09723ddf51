//! A first look at a lead that is open sideways, with walls in the place of its layers.
//!
//! Between walls few waves last, so they are quick to find. They show how short the lead's modes can be,
//! and whether some are shut in below the threshold, where the [`weak`] search does not look.

use super::open::Lead;
use super::weak;
use crate::geometry::sides::Face;
use crate::methods::green::structure::guide::Guide;
use crate::methods::green::structure::section::{Cut, Section};
use crate::support::budget::Budget;
use crate::support::error::{ErrorKind, Result};
use crate::support::{C64, largest_modulus};

/// A wave with less than this share of its peak beside a wall may be shut in.
const SHUT_IN: f64 = 1e-5;
/// The walls hardly change a mode that falls by this exponent on its way from the grid to them. Nor do they
/// lower its rate by the second factor.
const CLEAR_OF_WALLS: f64 = 2.5;
const MARGIN: f64 = 1.1;
/// The search is sure to see a mode whose rate has at most this argument, and at most this modulus.
const LOSSIEST: f64 = 0.6;
const FASTEST: f64 = 1.8;

pub struct Survey {
    /// No mode falls faster beside the guide.
    pub fastest: f64,
    /// Those of the modes that the walls leave. Without walls there are no fewer.
    pub rates: Vec<f64>,
}

impl Survey {
    /// For the waves that go the way of a `threshold`, which is that beyond these `faces` and the highest.
    /// `None` if the search could miss a mode.
    pub fn new(lead: Lead, threshold: C64, faces: &[Face], budget: Budget) -> Result<Option<Self>> {
        let (network, walled) = (&lead.setting.network, lead.setting.domain.walled());
        let section = Section::new(Cut::new(network, &walled, lead.invariant), budget)?;
        let guide = match Guide::new(section.pencil(lead.axis, lead.phases)?, 0.0, budget) {
            Err(cause) if cause.kind() == ErrorKind::Refused => return Ok(None),
            guide => guide?,
        };
        let mut rates = Vec::new();
        for wave in guide.genuine()? {
            let beside_walls = faces
                .iter()
                .flat_map(|face| section.unknowns_in(face.of(section.region)));
            let least = SHUT_IN * largest_modulus(&wave.shape);
            let rate = weak::rate(wave.phase, threshold);
            let is_guided = wave.phase.re.abs() > threshold.re.abs().max(wave.phase.im.abs());
            match is_guided {
                false
                    if beside_walls
                        .clone()
                        .all(|unknown| wave.shape[unknown].norm() < least) =>
                {
                    return Ok(None);
                }
                true if rate.arg().abs() > LOSSIEST => return Ok(None),
                true if wave.phase.re * threshold.re > 0.0 => rates.push(rate.norm()),
                _ => {}
            }
        }
        let sideways = network
            .scene
            .body
            .sides
            .exits()
            .filter(|face| face.axis != lead.axis);
        let room = |face: Face| {
            (face.of(walled.plain()).low[face.axis] - face.of(network.domain).low[face.axis]).abs()
        };
        let least_room = sideways.map(room).min().unwrap_or(0) + 1;
        let fastest = MARGIN
            * rates
                .iter()
                .copied()
                .fold(CLEAR_OF_WALLS / least_room as f64, f64::max);
        Ok((fastest < FASTEST).then_some(Self { fastest, rates }))
    }
}
