//! The choice of route, buffer and layer: from the caller's figures, or from a tolerance.

use super::checks::NOTICEABLE;
use super::reflection;
use super::settings::{GivenLayer, LayerRequest};
use crate::dispersion::roots::Dispersion;
use crate::dispersion::symbol::Symbol;
use crate::grid::Grid;
use crate::kernel::Kernel;
use crate::kernel::model::Model;
use crate::layer::{Layer, Ramp, Stretching};
use crate::support::error::{Result, error};
use crate::support::{C64, I, ZERO};
use std::iter::successors;

/// The share of a tolerance that each source of error aims for, so that together, and on top of the grid's own
/// error, they stay within it.
const SHARE: f64 = 0.15;
/// No layer is built for less than this.
pub const ROUNDING: f64 = 1e-13;
/// Factors of the error models, each fitted from above to errors measured against much wider layers.
const SKEW_ERROR: f64 = 0.03;
/// The second is for a field that decays slowly into the layer.
const MIDPOINT_ERROR: [f64; 2] = [0.3, 1.5];
const TAIL_ERROR: f64 = 0.02;
/// The largest `Im alpha / Re alpha` for a decaying kernel, by dimension. The stretched kernel oscillates this many times
/// faster than it decays, and its quadrature costs that ratio to the power of the dimension: seconds here, and hours beyond.
const STEEPEST_TURN: [f64; 3] = [1e4, 12.0, 6.0];

/// Everything that fixes the extended box. Lengths are in cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Design {
    /// Local rows surround the nonlocal ones, and the kernel is not stretched.
    pub exterior: bool,
    pub kind: Stretching,
    /// From the edge of the physical region to the start of the layer.
    pub buffer: f64,
    pub widths: [f64; 3],
    pub z: [C64; 3],
    pub power: f64,
    /// What the layer and the buffer are to achieve.
    pub tolerance: f64,
    pub automatic: bool,
    /// The error expected of an automatic layer.
    pub estimate: f64,
}

impl Design {
    pub fn layer(&self, grid: &Grid, k: C64) -> Layer {
        let mut layer =
            Layer { kind: if grid.dim > 1 { self.kind } else { Stretching::Cartesian }, ..Layer::none(grid.dim) };
        for a in 0..grid.dim {
            let start = self.buffer + if layer.is_polar() { grid.inner_radius() } else { grid.half_sides()[a] };
            layer.ramps[a] = Ramp { start, width: self.widths[a], strength: self.z[a] / k.norm(), power: self.power };
        }
        layer
    }
}

pub struct Designer<'a> {
    pub grid: Grid,
    pub k: C64,
    pub model: &'a Model,
    pub waves: Option<(&'a Symbol, &'a Dispersion)>,
    /// The kernel must be stretched if it can be.
    pub must_stretch: bool,
    /// The longest and the shortest wave of a medium in the layer.
    pub edge_waves: Option<[C64; 2]>,
}

impl Designer<'_> {
    pub fn design(&self, request: LayerRequest) -> Result<Design> {
        let stretch = self.model.continues() || self.must_stretch && self.model.analytic.is_some();
        let (kind, tolerance) = match request {
            LayerRequest::Given(given) => return Ok(self.given(given, stretch)),
            LayerRequest::Automatic { kind, tolerance } => (kind, tolerance.map(|tolerance| tolerance.max(ROUNDING))),
        };
        let (symbol, dispersion) = self.waves.ok_or_else(|| {
            error!(
                Refused,
                "the automatic layer needs the wavenumber of a real radial kernel, and this callback has none: call \
                 set_stretching{}",
                if self.model.is_radial() { "" } else { ", or flag the callback as radial if it is" }
            )
        })?;
        if stretch && (self.must_stretch || symbol.profile.has_power_tail()) {
            return Ok(self.stretched(kind, tolerance, dispersion));
        }
        let exterior = self.exterior(kind, tolerance.unwrap_or(self.default_tolerance()), symbol, dispersion);
        // A node costs the stretched kernel about this many times what it costs one stencil.
        let nodes =
            |pad: f64| self.grid.shape.0[..self.grid.dim].iter().map(|&n| n as f64 + 2.0 * pad).product::<f64>();
        let wasteful = nodes(exterior.buffer) > (100.0 * nodes(24.0)).max(1e6);
        Ok(if stretch && wasteful { self.stretched(kind, tolerance, dispersion) } else { exterior })
    }

    fn given(&self, given: GivenLayer, stretch: bool) -> Design {
        let GivenLayer { kind, widths, z, power } = given;
        let (widths, tolerance) =
            (widths.map(|width| (width / self.grid.h * (1.0 - 1e-9)).ceil()), self.default_tolerance());
        let exterior = self.waves.filter(|_| !stretch);
        let oscillates = self.model.continues() && self.model.outline.horizon.is_finite();
        let least_real = |z: C64| z.im / STEEPEST_TURN[self.grid.dim - 1] - self.k.norm();
        let z = z.map(|z| if oscillates { C64::new(z.re.max(least_real(z)), z.im) } else { z });
        let buffer = exterior.map_or(0.0, |(symbol, dispersion)| self.buffer(tolerance, symbol, dispersion));
        Design {
            exterior: exterior.is_some(),
            kind,
            buffer,
            widths,
            z,
            power,
            tolerance,
            automatic: false,
            estimate: 0.0,
        }
    }

    fn longest_side(&self) -> f64 {
        2.0 * self.grid.half_sides().into_iter().fold(0.0, f64::max)
    }

    /// The wavenumber per cell that the layer is for. With no wave, it is a decay rate.
    fn wavenumber(&self) -> C64 {
        let Some((_, dispersion)) = self.waves else { return self.k * self.grid.h };
        if let Some([longest, _]) = self.edge_waves {
            return longest * self.grid.h;
        }
        let decay = I * (dispersion.decay_rate * self.grid.h).max(self.longest_side().recip());
        dispersion.outgoing().map_or(decay, |root| root.wavenumber * self.grid.h)
    }

    /// A low estimate of the error of the grid itself, from the wave and from the broadest source that fits.
    fn grid_error(&self) -> f64 {
        let (xi, side) = (self.wavenumber().re, self.longest_side());
        (xi * xi / 24.0 * (0.25 * xi * side).max(1.0)).max(2.0 / (side * side))
    }

    fn default_tolerance(&self) -> f64 {
        (0.1 * self.grid_error()).clamp(1e-10, 3e-4)
    }

    /// Cells for the evanescent field to decay in, and then for the last nonlocal row to stay clear of the layer.
    fn buffer(&self, tolerance: f64, symbol: &Symbol, dispersion: &Dispersion) -> f64 {
        let gap = gap(symbol, tolerance, self.grid.h);
        let (trips, gap_needed) = if dispersion.outgoing().is_some() { (1.0, gap) } else { (1.6, 1.0) };
        let most = ([1e6, 1000.0, 64.0][self.grid.dim - 1] + self.longest_side() / 2.0).max(6.0 * gap);
        (-(2.0 * SHARE * tolerance).ln() / (trips * dispersion.decay_rate * self.grid.h)).min(most).ceil() + gap_needed
    }

    /// A layer with `|x~ - x| = stretch` at its wall.
    fn ramp(width: f64, stretch: f64, angle: f64, power: f64) -> Ramp {
        Ramp { start: 0.0, width, strength: C64::from_polar(stretch * (power + 1.0) / width, angle), power }
    }

    /// The least stretch at which the wall's image is faint, also for a wave that grazes the layer.
    fn stretch(&self, kind: Stretching, buffer: f64, angle: f64, tolerance: f64) -> f64 {
        let (xi, side) = (self.wavenumber(), self.longest_side());
        let apart = if self.grid.dim > 1 && kind == Stretching::Cartesian { side } else { 0.0 };
        let faint = |&stretch: &f64| {
            let ramp = Self::ramp(4.0, stretch, angle, 1.0);
            reflection::from_wall(&ramp, xi, 2.0 * buffer, 0.0) <= SHARE * tolerance
                && reflection::from_wall(&ramp, xi, 2.0 * buffer + 0.5 * self.grid.inner_radius(), apart)
                    <= SHARE * tolerance
                && reflection::from_wall(&ramp, xi, 2.0 * buffer, apart) <= tolerance.sqrt()
        };
        successors(Some(0.5 / xi.norm()), |stretch| Some(1.1 * stretch)).take(400).find(faint).unwrap_or(side)
    }

    fn cell_error(&self, ramp: &Ramp, kind: Stretching, buffer: f64, matched: bool) -> f64 {
        let error = |xi: C64| cell_error(&self.grid, xi, ramp, kind, buffer, matched);
        let shortest = self.edge_waves.map_or(0.0, |[_, shortest]| error(shortest * self.grid.h));
        error(self.wavenumber()).max(shortest)
    }

    /// Completes a design with the narrowest layer whose `error` meets the `target`, or else the best of width `most`.
    fn narrowest(
        &self,
        design: Design,
        [stretch, angle]: [f64; 2],
        [target, most]: [f64; 2],
        error: impl Fn(&Ramp) -> f64,
    ) -> Design {
        // A higher power spreads the cells over more scales, but makes a polar layer more anisotropic.
        let polar = design.kind == Stretching::Polar && self.grid.dim > 1;
        let powers: &[f64] = if polar { &[2.0] } else { &[2.0, 3.0, 4.0] };
        // Matched cells absorb less than the continuous layer once they are steep, and a larger stretch makes up for it.
        let factors: &[f64] = if design.exterior && !polar { &[1.0, 1.4, 2.0] } else { &[1.0] };
        let best = |width: f64| {
            let ramps = powers
                .iter()
                .flat_map(|&power| factors.iter().map(move |factor| Self::ramp(width, factor * stretch, angle, power)));
            ramps.map(|ramp| (ramp, error(&ramp))).min_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a power")
        };
        let most = most.min(if self.grid.dim == 1 { 1e5 } else { 2000.0 });
        let widths = successors(Some(8.0), |width: &f64| Some((1.1 * width).ceil())).take_while(|&width| width < most);
        let (ramp, estimate) = widths.map(best).find(|found| found.1 <= target).unwrap_or_else(|| best(most.ceil()));
        Design { widths: [ramp.width; 3], z: [ramp.strength * self.k.norm(); 3], power: ramp.power, estimate, ..design }
    }

    fn exterior(&self, kind: Stretching, tolerance: f64, symbol: &Symbol, dispersion: &Dispersion) -> Design {
        let buffer = self.buffer(tolerance, symbol, dispersion);
        let design = Design {
            exterior: true,
            kind,
            buffer,
            widths: [1.0; 3],
            z: [ZERO; 3],
            power: 1.0,
            tolerance,
            automatic: true,
            estimate: 0.0,
        };
        if dispersion.outgoing().is_none() {
            return design;
        }
        let (matched, angle) = (kind == Stretching::Cartesian || self.grid.dim == 1, 45f64.to_radians());
        let most = [400.0, 80.0, 16.0][self.grid.dim - 1] + if matched { 40.0 } else { self.longest_side() / 3.0 };
        let shape = [self.stretch(kind, buffer, angle, tolerance), angle];
        self.narrowest(design, shape, [SHARE * tolerance, most], |ramp| self.cell_error(ramp, kind, buffer, matched))
    }

    fn stretched(&self, kind: Stretching, asked: Option<f64>, dispersion: &Dispersion) -> Design {
        let (dim, side, xi) = (self.grid.dim, self.longest_side(), self.wavenumber().norm());
        let target = asked.unwrap_or((0.3 * self.grid_error()).clamp([1e-6, 2e-4, 4e-3][dim - 1], 4e-3));
        // The Gaussian grows past 45 degrees, and a callback may be one.
        let gentle = matches!(self.model.kernel, Kernel::Gaussian { .. } | Kernel::Callback { .. })
            && dispersion.decay_rate > 0.0;
        let angle = if gentle { 25f64 } else { 40f64 }.to_radians();
        // A field that decays as a power is cut off at the wall, and the cut comes back by the same power.
        let decay = if dispersion.decay_rate * self.grid.h * side < 10.0 {
            self.model.outline.decay.max(dim as f64)
        } else {
            20.0
        };
        let tail = |stretch: f64| TAIL_ERROR * (xi * (stretch + 0.5 * side)).powf(dim as f64 - 2.0 * decay);
        let least = self.stretch(kind, 0.0, angle, target.min(1e-3));
        let stretches = successors(Some(least), |stretch| Some(1.2 * stretch)).take(25);
        let stretch =
            stretches.clone().find(|&stretch| tail(stretch) <= SHARE * target).or(stretches.last()).unwrap_or(least);
        let slow = dim > 1 && xi * side < 3.0 || decay < dim as f64 + 0.8;
        let error = |ramp: &Ramp| {
            self.cell_error(ramp, kind, 0.0, false)
                + MIDPOINT_ERROR[usize::from(slow)] / ramp.width.powi(2)
                + tail(stretch)
        };
        let plane = if kind == Stretching::Cartesian { 40.0 + 0.25 * side } else { 20.0 + 0.25 * side };
        let most = [(0.5 * side).max(600.0), plane, 8.0 + 0.1 * side][dim - 1];
        let blank = Design {
            exterior: false,
            kind,
            buffer: 0.0,
            widths: [0.0; 3],
            z: [ZERO; 3],
            power: 0.0,
            tolerance: target,
            automatic: true,
            estimate: 0.0,
        };
        let design = self.narrowest(blank, [stretch, angle], [3.0 * SHARE * target, most], error);
        // Unasked, a dense matrix settles for what a layer of reasonable size gives, unless that is noticeable.
        Design { tolerance: asked.unwrap_or((2.0 * design.estimate).clamp(target, NOTICEABLE)), ..design }
    }
}

/// The cells between the last nonlocal row and the layer.
pub fn gap(symbol: &Symbol, tolerance: f64, h: f64) -> f64 {
    (symbol.profile.reach(0.1 * tolerance).min(symbol.reach) / h).ceil()
}

/// The reflection from the cells over the waves of wavenumber `xi` that reach the layer, steep, grazing or evanescent.
pub fn cell_error(grid: &Grid, xi: C64, ramp: &Ramp, kind: Stretching, buffer: f64, matched: bool) -> f64 {
    // A wave that the grid cannot carry gets its own warning, and no layer would help it.
    let xi = xi * (1.5 / xi.norm()).min(1.0);
    let head_on = reflection::from_cells(ramp, xi, matched);
    if grid.dim == 1 {
        return head_on;
    }
    let distance = buffer + 0.25 * grid.inner_radius();
    let longest_side = 2.0 * grid.half_sides().into_iter().fold(0.0, f64::max);
    let grazing = reflection::when_grazing(ramp, xi, 2.0 * distance, longest_side, matched);
    let slowest = xi.norm() * if matched { 1.2 } else { 0.3 };
    let decays = successors(Some(slowest), |rate| Some(2.0 * rate)).take_while(|rate| rate * distance < 12.0);
    let evanescent: f64 =
        decays.map(|rate| reflection::from_cells(ramp, I * rate, matched) * (-2.0 * rate * distance).exp()).sum();
    if kind == Stretching::Cartesian {
        return evanescent + head_on.max(grazing);
    }
    // A polar layer's axes lie across the grid's. The error grows with its anisotropy where the field still lives.
    let scale = (grid.inner_radius() + buffer).min(3.0 / xi.norm());
    let depth =
        ramp.width * (scale / (ramp.stretched(ramp.wall()) - ramp.wall()).norm()).powf((ramp.power + 1.0).recip());
    evanescent + SKEW_ERROR * ((ramp.power + 1.0) * scale).powi(2) / depth.powi(4) + head_on
}
