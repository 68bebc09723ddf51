//! Richardson's extrapolation.
//!
//! If `v(h) = v + a h^p`, then two grids with the ratio `r` give `v = v(h) + (v(h) - v(r h)) / (r^p - 1)`,
//! and a third one shows `p`. Surfaces between the nodes add noise of about a fifth of `a h^2`, and
//! singular points lower the order.

use super::Part;
use crate::dispersion::roots::bracketed_root;
use crate::support::error::Result;
use crate::support::{C64, memory};

/// A measured order is used for the finest grid's own error within these bounds.
const TRUSTED_ORDERS: [f64; 2] = [0.8, 1.8];
/// It is at most this much above the assumed one. Higher by the second number again it is luck, and the
/// last difference counts as if it were no higher.
const LARGEST_GAIN: f64 = 0.4;
const LUCK: f64 = 0.8;
/// With a lower assumed order, two grids are too few.
const SURE_ORDER: f64 = 1.0;
/// An extrapolation of second order leaves at least this share of its correction as noise. One whose
/// order was measured has no third grid to check it, and is given the second.
const NOISE: f64 = 0.15;
const NOISE_OF_MEASURED: f64 = 0.4;

/// A spacing, with its values.
type Sample<'a> = (f64, &'a [C64]);

/// One group of a `part`'s values on ever finer grids.
pub struct Track<'a> {
    pub part: &'a Part,
    /// The order that is assumed while only two grids are known.
    pub assumed: f64,
    pub coarse: Option<Sample<'a>>,
    pub middle: Sample<'a>,
    pub fine: Sample<'a>,
}

/// The limit that two grids point to. A value that the coarser lacks stays as it is.
fn extrapolated([coarse, fine]: [Sample; 2], order: f64) -> Result<Vec<C64>> {
    let gain = ((coarse.0 / fine.0).powf(order) - 1.0).recip();
    let limit = |(fine, coarse): (&C64, &C64)| match coarse.is_nan() {
        true => *fine,
        false => fine + gain * (fine - coarse),
    };
    memory::collect(fine.1.iter().zip(coarse.1).map(limit))
}

impl Track<'_> {
    /// The error of the finest values. If an extrapolation is better and there is a place for the
    /// `best`, it goes there, and the error is that of it.
    pub fn conclude(&self, best: Option<&mut [C64]>) -> Result<f64> {
        let Self {
            part, middle, fine, ..
        } = *self;
        let late = part.distance(fine.1, middle.1)?;
        let of_fine = |step: f64, order: f64| step / ((middle.0 / fine.0).powf(order) - 1.0);
        let is_known = |coarse: &Sample| !coarse.1.iter().all(|value| value.is_nan());
        let Some(coarse) = self.coarse.filter(is_known) else {
            // An error of low order is erratic, so that two grids may agree by luck.
            let is_erratic = self.coarse.is_none() && self.assumed < SURE_ORDER && late > 0.0;
            return Ok(if is_erratic {
                f64::INFINITY
            } else {
                of_fine(late, self.assumed)
            });
        };
        let early = part.distance(middle.1, coarse.1)?;
        let shrinking = |order: f64| {
            let [a, b, c] = [coarse.0, middle.0, fine.0].map(|h| (h / fine.0).powf(order));
            (b - c) / (a - b)
        };
        let excess = |order: f64| late - early * shrinking(order);
        let [least, most] = TRUSTED_ORDERS;
        let most = most.min(self.assumed + LARGEST_GAIN);
        let order = match [excess(least) < 0.0, excess(most) < 0.0] {
            [false, _] => least,
            [true, false] => bracketed_root(excess, least, most),
            [true, true] => most,
        };
        let mut error = of_fine(late.max(early * shrinking(most + LUCK)), order);
        let Some(best) = best else {
            return Ok(error);
        };
        let slowest = order.min(self.assumed);
        let measured = (least < order && order < most).then_some((order, NOISE_OF_MEASURED));
        for (order, noise) in [(2.0, NOISE)].into_iter().chain(measured) {
            let limit = extrapolated([middle, fine], order)?;
            let misfit = part.distance(&limit, &extrapolated([coarse, middle], order)?)?;
            // What both limits have left is taken to fall at the lower of the assumed and the measured order.
            let left = misfit / ((coarse.0 / fine.0).powf(0.5 * slowest) - 1.0);
            let left = left.hypot(noise * of_fine(late, order));
            if left < error {
                error = left;
                best.copy_from_slice(&limit);
            }
        }
        Ok(error)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_estimate_holds_for_each_order_and_a_clear_one_is_extrapolated() {
        for (order, gain) in [(1.0, 2.0), (4.0 / 3.0, 2.0), (2.0, 5.0), (4.0, 0.1)] {
            let at = |h: f64| {
                [
                    C64::from(1.0 + 0.3 * h.powf(order)),
                    C64::new(0.5, h.powf(order)),
                ]
            };
            let (values, exact) = ([0.2, 0.11, 0.07].map(at), at(0.0));
            let part = Part::Values(Vec::new());
            let track = Track {
                part: &part,
                assumed: 1.5,
                coarse: Some((0.2, &values[0])),
                middle: (0.11, &values[1]),
                fine: (0.07, &values[2]),
            };
            let plain = part.distance(&values[2], &exact).unwrap();
            assert!(track.conclude(None).unwrap() > 0.9 * plain, "{order}");
            let mut best = values[2];
            let estimate = track.conclude(Some(&mut best)).unwrap();
            let error = part.distance(&best, &exact).unwrap();
            assert!(
                error <= estimate && estimate < plain / gain,
                "{order}: {error}, {estimate}"
            );
        }
    }
}
