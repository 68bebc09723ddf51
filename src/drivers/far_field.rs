//! The far field of a source in the empty medium:
//! `u ~ pattern(direction) exp(i xi r) / r^((dim - 1) / 2)`. A solid has one such wave for each
//! branch, whose pattern is a vector along the direction for P, and across it for S.

use super::outgoing::{Outgoing, Ray};
use crate::geometry::grid::Grid;
use crate::linalg::vectors::{inner, norm};
use crate::physics::dispersion::branch::Branch;
use crate::quadrature::rule::legendre;
use crate::support::error::{Result, ensure};
use crate::support::workers::Workers;
use crate::support::{C64, I, ZERO, memory};
use std::array::from_fn;
use std::f64::consts::PI;
use std::ops::Range;

/// The squared pattern has no harmonics above the wavenumber times the diameter of the source. The
/// rule takes this many times that, and this many more, by when they have fallen to rounding.
const HARMONICS_FACTOR: f64 = 1.2;
const EXTRA_HARMONICS: f64 = 16.0;
/// A panel of latitudes with this many nodes integrates this many harmonics.
const PANEL_NODES: usize = 24;
const PANEL_HARMONICS: f64 = 16.0;

/// Where the source does not vanish on one line of one of its components.
struct Run {
    line: usize,
    nodes: Range<usize>,
}

pub struct Radiator {
    grid: Grid,
    source: Vec<C64>,
    support: Vec<Run>,
    /// By branch.
    outgoing: Vec<Outgoing>,
}

impl Radiator {
    pub fn new(grid: Grid, outgoing: Vec<Outgoing>, source: Vec<C64>) -> Self {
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

    pub fn branches(&self) -> impl Iterator<Item = Branch> + use<> {
        Branch::BOTH.into_iter().take(self.outgoing.len())
    }

    /// One value for each component. The phase is measured from the origin of the coordinates.
    pub fn pattern(&self, branch: Branch, direction: [f64; 3]) -> Result<[C64; 3]> {
        let grid = &self.grid;
        let Ray { wavevector, factor } = self.outgoing[branch as usize].ray(direction)?;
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
        let lines = grid.shape.lines();
        let mut sums = [ZERO; 3];
        for Run { line, nodes } in &self.support {
            let values = &self.source[line * along.len()..][nodes.clone()];
            let own = line % lines;
            sums[line / lines] += (across[own % across.len()] * beyond[own / across.len()]).conj()
                * inner(&along[nodes.clone()], values);
        }
        let radial: C64 = (0..3).map(|a| sums[a] * direction[a]).sum();
        let pattern = from_fn(|a| match branch {
            _ if self.outgoing.len() == 1 => factor * sums[a],
            Branch::Pressure => factor * radial * direction[a],
            Branch::Shear => factor * (sums[a] - radial * direction[a]),
        });
        self.check_range(pattern.iter().map(|own| own.norm()).sum())?;
        Ok(pattern)
    }

    /// The power in a `branch`, over what a wave of unit amplitude of the `incident` one carries
    /// through a unit of area. If they are the same, it is the integral of the squared pattern.
    pub fn cross_section(&self, branch: Branch, incident: Branch, workers: Workers) -> Result<f64> {
        let [own, unit] = [branch, incident].map(|own| &self.outgoing[own as usize]);
        let [wavenumber, anisotropy] = own.extremes();
        let radial = HARMONICS_FACTOR * wavenumber * self.grid.diameter() + EXTRA_HARMONICS;
        let harmonics = radial * anisotropy;
        let turns = if self.grid.dim == 1 {
            2
        } else {
            harmonics as usize
        };
        let latitudes = latitudes(self.grid.dim, harmonics);
        let parts =
            workers.map(turns * latitudes.len(), |i| {
                let (latitude, weight) = latitudes[i / turns];
                let (sin, cos) = (2.0 * PI * i as f64 / turns as f64).sin_cos();
                let direction = [cos * latitude.sin(), sin * latitude.sin(), latitude.cos()];
                Ok(norm(&self.pattern(branch, direction)?).powi(2)
                    * weight
                    * latitude.sin()
                    * 2.0
                    * PI
                    / turns as f64)
            })?;
        let power = parts.iter().sum::<f64>() * (own.intensity() / unit.intensity());
        self.check_range(power)?;
        Ok(power)
    }

    fn check_range(&self, size: f64) -> Result<()> {
        let remedy = match self.outgoing[0].is_absorbed() {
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
