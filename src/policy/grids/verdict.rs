//! Whether a result is good enough, and what to do if it is not.

use crate::estimate::{Cause, Estimate};
use crate::policy::options::Options;
use crate::support::error::{Result, error};

/// The advised spacing aims for this share of the accuracy, with an error of this order.
const ADVISED_SHARE: f64 = 0.5;
const ADVISED_ORDER: f64 = 1.5;
/// It has at most this phase in a cell, and this many cells in the kernel's root mean square radius.
const ADVISED_PHASE: f64 = 1.0;
const ADVISED_KERNEL_WIDTH: f64 = 3.0;

/// What the library knows of a result's error.
#[derive(Clone)]
pub struct Verdict {
    pub estimate: Estimate,
    /// The spacings of all grids that were solved on, in their order.
    pub spacings: Vec<f64>,
    /// That of the result.
    pub h: f64,
    /// Spent on the others.
    pub seconds: f64,
    /// Why no further grid was taken, as the end of a sentence.
    pub obstacle: Option<String>,
}

impl Verdict {
    /// Of a result on one grid alone.
    pub fn new(h: f64, estimate: Estimate) -> Self {
        Self {
            estimate,
            spacings: vec![h],
            h,
            seconds: 0.0,
            obstacle: None,
        }
    }

    fn advised_spacing(&self, limit: f64) -> f64 {
        let estimate = &self.estimate;
        // A difference between grids stops growing once they are half a turn apart.
        let error = estimate.of(Cause::Grid).min(2.0).max(estimate.drift);
        let by_error = (ADVISED_SHARE * limit / error).powf(ADVISED_ORDER.recip());
        self.h * by_error.min(ADVISED_PHASE / estimate.phase)
    }

    fn remedy(&self, limit: f64) -> String {
        let estimate = &self.estimate;
        let rest = estimate.besides_grid();
        match if rest.total() > limit { rest } else { *estimate }.main_cause() {
            Cause::Grid if estimate.loses_material && estimate.of(Cause::Grid) == 1.0 => format!(
                "some material is so thin that it holds no node at h = {:.3e}, so use an h below half \
                 of its thickness",
                self.h
            ),
            Cause::Grid => format!(
                "the grid with h = {:.3e} is too coarse, so use h <= {:.3e}",
                self.h,
                self.advised_spacing(limit)
            ),
            Cause::Horizon => format!(
                "the kernel is too short for h = {:.3e} to show its soft surfaces, so use h <= \
                 {:.3e}, or the local kernel if the material is classical",
                self.h,
                self.h * estimate.kernel_width / ADVISED_KERNEL_WIDTH
            ),
            Cause::Layer => "the layer sends part of the wave back, so widen it or give it more cells, or for \
                             a radial kernel use the automatic layer with a tolerance below the accuracy"
                .into(),
            Cause::Solver => "the solver's residual or rounding leaves that, which no h mends, so \
                              tighten the option tolerance"
                .into(),
            Cause::Frequencies => "that comes from the frequencies, which no h mends, so tighten the \
                                   sweep's tolerance or the option pulse_tolerance, or give a pulse a \
                                   smaller dt and a signal that starts from 0"
                .into(),
        }
    }

    pub fn status(&self, options: &Options) -> Result<()> {
        let (error, limit) = (self.estimate.total(), options.limit());
        if error <= limit {
            return Ok(());
        }
        let size = match error {
            ..1.0 => format!("about {error:.1e}"),
            f64::INFINITY => "unknown".into(),
            _ => "about as large as the result".into(),
        };
        Err(error!(
            Inaccurate,
            "the relative error is {size}, and the option accuracy allows {limit:.1e}: {}, or take the \
             result, which is kept, with an accuracy of infinity{}",
            self.remedy(limit),
            self.obstacle.as_ref().map_or(String::new(), |why| format!(
                ". No further grid was taken, since {why}"
            ))
        ))
    }
}
