//! The error of a result, from how it differs between grids.

mod part;
mod richardson;

pub use part::{Bounds, Part};

use super::{Cause, Estimate};
use crate::support::error::{Error, Result};
use crate::support::{C64, memory};
use richardson::Track;

/// Noise swamps the difference between grids that are nearer than this ratio.
const LEAST_GAP: f64 = 1.45;
/// Thin material whose volume is the same on two grids, to within this ratio, is missed by both.
const STILL_LOST: f64 = 0.8;

/// What a study found on one grid.
pub struct Reading {
    pub h: f64,
    /// The same study gives the same kinds on every grid.
    pub parts: Vec<Part>,
    pub estimate: Estimate,
    /// Why it is not all that was asked for, though it has values.
    pub shortfall: Option<Error>,
}

/// The best that some readings give.
pub struct Conclusion {
    /// Of each part.
    pub values: Vec<Vec<C64>>,
    pub estimate: Estimate,
}

impl Reading {
    /// Its estimate, given the reading of an `other` grid, which may be the finer one. The error is
    /// taken to have this `order`.
    pub fn compared_with(&self, other: &Self, order: f64) -> Result<Estimate> {
        let mut difference = 0.0f64;
        for (part, others) in self.parts.iter().zip(&other.parts) {
            let (aligned, unmatched) = part.align(others)?;
            difference = difference.max(unmatched);
            for group in part.groups() {
                let values = [part.values(), &aligned].map(|values| &values[group.clone()]);
                difference = difference.max(part.distance(values[0], values[1])?);
            }
        }
        let error = difference / ((other.h / self.h).powf(order) - 1.0).abs();
        Ok(self.with_grid_error(error, other))
    }

    fn with_grid_error(&self, error: f64, other: &Self) -> Estimate {
        let [fine, coarse] = match self.h < other.h {
            true => [self, other],
            false => [other, self],
        }
        .map(|reading| reading.estimate);
        let is_blind = fine.loses_material
            && (STILL_LOST..=STILL_LOST.recip()).contains(&(fine.lost_volume / coarse.lost_volume));
        self.estimate
            .raised_to(Cause::Grid, error.max(f64::from(is_blind)))
    }
}

/// From the `readings` of ever finer grids, of which there is at least one. Unless it `extrapolates`,
/// the values are those of the last. The `assumed` order stands until three grids show another.
pub fn conclude(readings: &[Reading], extrapolates: bool, assumed: f64) -> Result<Conclusion> {
    let (last, earlier) = readings.split_last().expect("there is a reading");
    let apart = earlier.partition_point(|reading| reading.h >= LEAST_GAP * last.h);
    let earlier = &earlier[apart.saturating_sub(2)..apart.max(1).min(earlier.len())];
    let copies = last.parts.iter().map(|part| memory::copy(part.values()));
    let mut values = copies.collect::<Result<Vec<_>>>()?;
    let Some(previous) = earlier.last().filter(|_| last.estimate.needs_second_grid) else {
        let unknown = match last.estimate.needs_second_grid {
            true => f64::INFINITY,
            false => 0.0,
        };
        let estimate = last.estimate.raised_to(Cause::Grid, unknown);
        return Ok(Conclusion { values, estimate });
    };
    let mut error = 0.0f64;
    for (index, (part, values)) in last.parts.iter().zip(&mut values).enumerate() {
        let (middle, unmatched) = part.align(&previous.parts[index])?;
        let first = (earlier.len() > 1).then(|| part.align(&earlier[0].parts[index]));
        let first = first.transpose()?.map(|(aligned, _)| aligned);
        error = error.max(unmatched);
        for group in part.groups() {
            let track = Track {
                part,
                assumed,
                fine: (last.h, &part.values()[group.clone()]),
                middle: (previous.h, &middle[group.clone()]),
                coarse: first
                    .as_ref()
                    .map(|all| (earlier[0].h, &all[group.clone()])),
            };
            error = error.max(track.conclude(extrapolates.then(|| &mut values[group]))?);
        }
    }
    let estimate = last.with_grid_error(error, previous);
    Ok(Conclusion { values, estimate })
}
