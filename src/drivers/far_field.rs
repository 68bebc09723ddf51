//! The far field of a source in the empty medium:
//! `u ~ pattern(direction) exp(i xi r) / r^((dim - 1) / 2)`.

use super::outgoing::{Outgoing, Ray};
use crate::geometry::grid::Grid;
use crate::linalg::vectors::inner;
use crate::quadrature::rule::legendre;
use crate::support::error::{Result, ensure};
use crate::support::workers::Workers;
use crate::support::{C64, I, ZERO, memory};
use std::f64::consts::PI;
use std::ops::Range;

/// The squared pattern has no harmonics above the wavenumber times the diameter of the source. The
/// rule takes this many times that, and this many more, by when they have fallen to rounding.
const HARMONICS_FACTOR: f64 = 1.2;
const EXTRA_HARMONICS: f64 = 16.0;
/// A panel of latitudes with this many nodes integrates this many harmonics.
const PANEL_NODES: usize = 24;
const PANEL_HARMONICS: f64 = 16.0;

/// Where the source does not vanish on one line of the grid.
struct Run {
    line: usize,
    nodes: Range<usize>,
}

pub struct Radiator {
    grid: Grid,
    source: Vec<C64>,
    support: Vec<Run>,
    outgoing: Outgoing,
}

impl Radiator {
    pub fn new(grid: Grid, outgoing: Outgoing, source: Vec<C64>) -> Self {
        let run = |(line, values): (usize, &[C64])| {
            let first = values.iter().position(|&value| value != ZERO)?;
            let last = values.iter().rposition(|&value| value != ZERO)?;
            Some(Run {
                line,
                nodes: first..last + 1,
            })
        };
        let support = source
            .chunks(grid.shape.0[0])
            .enumerate()
            .filter_map(run)
            .collect();
        Self {
            grid,
            source,
            support,
            outgoing,
        }
    }

    /// The phase is measured from the origin of the coordinates.
    pub fn pattern(&self, direction: [f64; 3]) -> Result<C64> {
        let grid = &self.grid;
        let Ray { wavevector, factor } = self.outgoing.ray(direction)?;
        // They are conjugated, since the inner product conjugates them again.
        let phases = |a: usize| {
            let at = |i: usize| {
                (-I * wavevector[a] * (grid.lower[a] + grid.h * i as f64))
                    .exp()
                    .conj()
            };
            memory::collect((0..grid.shape.0[a]).map(at))
        };
        let along = phases(0)?;
        let across = phases(1)?;
        let beyond = phases(2)?;
        let of_run = |Run { line, nodes }: &Run| {
            let values = &self.source[line * along.len()..][nodes.clone()];
            (across[line % across.len()] * beyond[line / across.len()]).conj()
                * inner(&along[nodes.clone()], values)
        };
        let pattern = factor * self.support.iter().map(of_run).sum::<C64>();
        self.check_range(pattern.norm())?;
        Ok(pattern)
    }

    /// The integral of the squared pattern over all directions.
    pub fn power(&self, workers: Workers) -> Result<f64> {
        let [wavenumber, anisotropy] = self.outgoing.extremes();
        let radial = HARMONICS_FACTOR * wavenumber * self.grid.diameter() + EXTRA_HARMONICS;
        let harmonics = radial * anisotropy;
        let turns = if self.grid.dim == 1 {
            2
        } else {
            harmonics as usize
        };
        let latitudes = latitudes(self.grid.dim, harmonics);
        let parts = workers.map(turns * latitudes.len(), |i| {
            let (latitude, weight) = latitudes[i / turns];
            let (sin, cos) = (2.0 * PI * i as f64 / turns as f64).sin_cos();
            let direction = [cos * latitude.sin(), sin * latitude.sin(), latitude.cos()];
            Ok(
                self.pattern(direction)?.norm_sqr() * weight * latitude.sin() * 2.0 * PI
                    / turns as f64,
            )
        })?;
        let power = parts.iter().sum();
        self.check_range(power)?;
        Ok(power)
    }

    fn check_range(&self, size: f64) -> Result<()> {
        let remedy = match self.outgoing.is_absorbed() {
            true => {
                "its phase is measured from the origin of the coordinates, so move that onto the \
                 grid"
            }
            false => "scale the field down",
        };
        ensure!(
            size.is_finite(),
            Refused,
            "the far field overflows: {remedy}"
        );
        Ok(())
    }
}

/// Angles from the pole, with their weights. Below 3D there is only the equator, and in 1D its two
/// directions count 1 each.
fn latitudes(dim: usize, harmonics: f64) -> Vec<(f64, f64)> {
    let panels = (harmonics / PANEL_HARMONICS).ceil();
    let panel =
        |i: usize| legendre(PANEL_NODES).on(PI * i as f64 / panels, PI * (i + 1) as f64 / panels);
    match dim {
        1 => vec![(0.5 * PI, PI.recip())],
        2 => vec![(0.5 * PI, 1.0)],
        _ => (0..panels as usize).flat_map(panel).collect(),
    }
}
