//! The far field of a source in the empty medium:
//! `u ~ pattern(direction) exp(i xi r) / r^((dim - 1) / 2)`.

use crate::geometry::grid::Grid;
use crate::linalg::vectors::inner;
use crate::physics::dispersion::roots::Root;
use crate::physics::waves::Waves;
use crate::quadrature::rule::legendre;
use crate::support::error::{Result, ensure};
use crate::support::workers::Workers;
use crate::support::{C64, I, ZERO, memory};
use std::f64::consts::{FRAC_PI_4, PI};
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
    wavenumber: C64,
    /// The pattern of a unit source on one node at the origin.
    factor: C64,
}

impl Radiator {
    pub fn new(grid: Grid, waves: &Waves, source: Vec<C64>) -> Result<Self> {
        let Root {
            wavenumber: xi,
            group_velocity,
        } = waves.only()?;
        let local_pattern = match grid.dim {
            1 => I / (2.0 * xi),
            2 => C64::cis(FRAC_PI_4) / (8.0 * PI * xi).sqrt(),
            _ => (0.25 / PI).into(),
        };
        let residue = xi / (waves.dispersion.k * group_velocity);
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
        Ok(Self {
            grid,
            source,
            support,
            wavenumber: xi,
            factor: local_pattern * residue * grid.cell_volume(),
        })
    }

    /// The phase is measured from the origin of the coordinates.
    pub fn pattern(&self, direction: [f64; 3]) -> Result<C64> {
        let grid = &self.grid;
        // They are conjugated, since the inner product conjugates them again.
        let phases = |a: usize| {
            let at = |i: usize| {
                (-I * self.wavenumber * direction[a] * (grid.lower[a] + grid.h * i as f64))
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
        let pattern = self.factor * self.support.iter().map(of_run).sum::<C64>();
        self.check_range(pattern.norm())?;
        Ok(pattern)
    }

    /// The integral of the squared pattern over all directions.
    pub fn power(&self, workers: Workers) -> Result<f64> {
        let harmonics =
            HARMONICS_FACTOR * self.wavenumber.norm() * self.grid.diameter() + EXTRA_HARMONICS;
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
        let remedy = match self.wavenumber.im > 0.0 {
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
