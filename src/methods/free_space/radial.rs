//! The far-reaching part of the Green's function, as an integral over `|xi|`.

use super::bands::Bands;
use crate::dispersion::radial_sum::RadialSum;
use crate::dispersion::spherical::mean;
use crate::dispersion::sweep::Sweep;
use crate::kernel::profile::sphere_area;
use crate::plan::Waves;
use crate::quadrature::chebyshev::Piecewise;
use crate::quadrature::cosine_sum::Wave;
use crate::quadrature::rule::legendre;
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, memory};
use std::f64::consts::PI;
use std::iter::successors;

const ORDER: usize = 24;
/// The phase that a panel of the rule spans at the largest distance, and that of a panel of the table.
const RULE_PHASE: f64 = 24.0;
const TABLE_PHASE: f64 = 4.0;
/// What the rule, the transforms and the tables hold at once, for each radian of the shortest wave across the grid.
/// That is about 350, and more when a transform's length is rounded up or the symbol has tables too.
pub const BYTES_PER_RADIAN: f64 = 500.0;

/// A pole so near the real axis that it is subtracted and integrated exactly.
struct Pole {
    at: C64,
    residue: C64,
    /// The half width of the panel around it, which keeps the nodes away.
    clearance: f64,
}

/// What the rule misses of a pole, as a wave at its complex wavenumber.
struct PoleWave {
    wavenumber: C64,
    weight: C64,
}

/// The integral is the sum of `weight mean(wavenumber r)` over both lists.
#[derive(Default)]
struct Terms {
    nodes: Vec<Wave>,
    poles: Vec<PoleWave>,
}

pub struct Integrand<'a> {
    pub waves: &'a Waves,
    pub bands: &'a Bands,
    /// The part of `1 / (mu - k^2)` that is applied without an integral.
    pub constant: C64,
    pub farthest: f64,
}

impl Integrand<'_> {
    fn poles(&self, low: f64, high: f64) -> Vec<Pole> {
        let Waves { symbol, dispersion } = self.waves;
        let all = || dispersion.travelling.iter().chain(&dispersion.evanescent).map(|root| root.wavenumber);
        let near =
            |xi: C64| low < xi.re && xi.re < high && xi.im.abs() * self.farthest < 1.0 && xi.im.abs() < 0.1 * xi.re;
        let pole = |root: &crate::dispersion::roots::Root| {
            let (xi, slope) = (root.wavenumber, 2.0 * dispersion.k * root.group_velocity);
            let others =
                all().filter(|&other| other != xi).map(|other| (C64::new(other.re.abs(), other.im) - xi).norm());
            let room = others.fold((xi.re - low).min(high - xi.re), f64::min);
            // Absorption lifts a forward wave's pole above the path, and a backward wave's sinks below it.
            let at = if xi.im == 0.0 { C64::new(xi.re, (1e-200 * xi.re).copysign(slope.re)) } else { xi };
            Pole {
                at,
                residue: xi.powu(symbol.dim as u32 - 1) / slope,
                clearance: (0.3 * room).min(0.25 * RULE_PHASE / self.farthest),
            }
        };
        dispersion.travelling.iter().filter(|root| near(root.wavenumber)).map(pole).collect()
    }

    /// Adds the terms of one band.
    fn add_band(&self, low: f64, high: f64, terms: &mut Terms, workers: Workers) -> Result<()> {
        let (Waves { symbol, dispersion }, poles) = (self.waves, self.poles(low, high));
        let sweep = Sweep::new(symbol, low, high, workers)?;
        let step = RULE_PHASE / self.farthest;
        let mut edges = memory::collect((0..((high - low) / step).ceil() as usize).map(|i| low + step * i as f64))?;
        // The symbol may have a fractional power at 0, and the wave may be far longer than the grid.
        let smallest =
            step.min(dispersion.wavenumber().norm().max(1e-6 * step)) * if symbol.smooth { 1e-11 } else { 0.1 };
        edges.extend(
            successors(Some(step), |xi| Some(xi / 4.0))
                .take_while(|&xi| xi > smallest)
                .filter(|&xi| low == 0.0 && xi < high),
        );
        edges.retain(|xi| poles.iter().all(|pole| (xi - pole.at.re).abs() > pole.clearance));
        edges.extend(
            poles.iter().flat_map(|pole| [pole.at.re - pole.clearance, pole.at.re + pole.clearance]).chain([high]),
        );
        edges.sort_by(f64::total_cmp);
        let density = |xi: f64| {
            let response = (sweep.value(xi) - dispersion.k * dispersion.k).inv() - self.constant;
            response * ((1.0 - self.bands.outside(xi)) * xi.powi(symbol.dim as i32 - 1))
        };
        let singular = |xi: f64| poles.iter().map(|pole| pole.residue / (xi - pole.at)).sum::<C64>();
        let sample = |from: f64, to: f64| -> Vec<(f64, f64, C64)> {
            legendre(ORDER).on(from, to).map(|(xi, w)| (xi, w, density(xi))).collect()
        };
        let first = workers.map(edges.len() - 1, |i| Ok((edges[i], edges[i + 1], sample(edges[i], edges[i + 1]))))?;
        let size: f64 = first.iter().flat_map(|panel| &panel.2).map(|(_, w, value)| w * value.norm()).sum();
        let (mut pending, mut nodes) = (first, Vec::new());
        while let Some((from, to, samples)) = pending.pop() {
            let regular: Vec<C64> = samples.iter().map(|&(xi, w, value)| (value - singular(xi)) * w).collect();
            let (last, middle) = (legendre(ORDER).decay(&regular).0, 0.5 * (from + to));
            // The rule must also integrate the oscillating factor, so the rest has to be resolved with room to spare.
            if last < 1e-9 * size
                || to - from < 1e-7 * to
                || poles.iter().any(|pole| from < pole.at.re && pole.at.re < to)
            {
                memory::reserve(&mut nodes, ORDER)?;
                nodes.extend(samples);
            } else {
                pending.extend([(from, middle, sample(from, middle)), (middle, to, sample(middle, to))]);
                workers.checkpoint()?;
            }
        }
        let correction = |pole: &Pole| {
            let exact = (high - pole.at).ln() - (low - pole.at).ln();
            let summed: C64 = nodes.iter().map(|&(xi, w, _)| w / (xi - pole.at)).sum();
            let wavenumber = if dispersion.k.im == 0.0 { pole.at.re.into() } else { pole.at };
            PoleWave { wavenumber, weight: pole.residue * (exact - summed) }
        };
        terms.poles.extend(poles.iter().map(correction));
        memory::reserve(&mut terms.nodes, nodes.len())?;
        terms.nodes.extend(nodes.iter().map(|&(wavenumber, w, value)| Wave { wavenumber, weight: w * value }));
        Ok(())
    }

    /// The integral as a function of the distance. `None` if there is no band.
    pub fn tabulate(&self, workers: Workers) -> Result<Option<Piecewise<C64>>> {
        let dim = self.waves.symbol.dim;
        let mut terms = Terms::default();
        let highest = self.bands.highest();
        for (low, high) in self.bands.supports() {
            self.add_band(low, high, &mut terms, workers)?;
        }
        let Terms { nodes, poles } = terms;
        if nodes.is_empty() {
            return Ok(None);
        }
        let of_nodes = RadialSum::new(dim, &nodes, self.farthest, workers)?;
        drop(nodes);
        let panels = (highest * self.farthest / TABLE_PHASE).ceil();
        let edges = memory::collect((0..panels as usize + 1).map(|i| self.farthest * i as f64 / panels))?;
        let scale = sphere_area(dim) / (2.0 * PI).powi(dim as i32);
        let of_poles = |r: f64| poles.iter().map(|pole| pole.weight * mean(dim, pole.wavenumber * r)).sum::<C64>();
        Piecewise::tabulate(&edges, workers, |r| (of_nodes.at(r) + of_poles(r)) * scale).map(Some)
    }
}
