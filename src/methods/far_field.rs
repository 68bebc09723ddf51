//! The far field of a source in the empty medium: `u ~ pattern(direction) exp(i xi r) / r^((dim - 1) / 2)`.

use crate::dispersion::roots::{Regime, Root};
use crate::grid::Grid;
use crate::linalg::vectors::inner;
use crate::plan::Waves;
use crate::quadrature::rule::legendre;
use crate::support::error::{Result, ensure, error};
use crate::support::workers::Workers;
use crate::support::{C64, I, ZERO, memory};
use std::f64::consts::{FRAC_PI_4, PI};
use std::ops::Range;

/// The one wave that travels.
pub fn only_wave(Waves { dispersion, .. }: &Waves) -> Result<Root> {
    let root = dispersion.travelling.first().copied().filter(|_| dispersion.regime() == Regime::OneWave);
    root.ok_or_else(|| {
        error!(
            Refused,
            "this needs exactly one travelling wave, and at k = {} there are {}", dispersion.k.re, dispersion.waves
        )
    })
}

pub struct Radiator<'a> {
    grid: Grid,
    source: &'a [C64],
    /// The lines on which the source does not vanish, and where on them.
    support: Vec<(usize, Range<usize>)>,
    wavenumber: C64,
    factor: C64,
}

impl<'a> Radiator<'a> {
    pub fn new(grid: Grid, waves: &Waves, source: &'a [C64]) -> Result<Self> {
        let Root { wavenumber: xi, group_velocity } = only_wave(waves)?;
        let local = [I / (2.0 * xi), C64::cis(FRAC_PI_4) / (8.0 * PI * xi).sqrt(), (0.25 / PI).into()][grid.dim - 1];
        let extent = |(line, values): (usize, &[C64])| {
            Some((line, values.iter().position(|&v| v != ZERO)?..values.iter().rposition(|&v| v != ZERO)? + 1))
        };
        let support = source.chunks(grid.shape.0[0]).enumerate().filter_map(extent).collect();
        Ok(Self {
            grid,
            source,
            support,
            wavenumber: xi,
            factor: local * xi / (waves.dispersion.k * group_velocity) * grid.cell_volume(),
        })
    }

    /// The phase is measured from the origin of the coordinates.
    pub fn pattern(&self, direction: [f64; 3]) -> Result<C64> {
        let (grid, n) = (&self.grid, self.grid.shape.0[0]);
        let wave = |a: usize, i: i64| (-I * self.wavenumber * direction[a] * (grid.lower[a] + grid.h * i as f64)).exp();
        let [along, across, beyond] =
            [0, 1, 2].map(|a| memory::collect((0..grid.shape.0[a]).map(|i| wave(a, i as i64).conj())));
        let (along, across, beyond) = (along?, across?, beyond?);
        let line_sum = |(line, range): &(usize, Range<usize>)| {
            (across[line % across.len()] * beyond[line / across.len()]).conj()
                * inner(&along[range.clone()], &self.source[line * n..][range.clone()])
        };
        let pattern = self.factor * self.support.iter().map(line_sum).sum::<C64>();
        self.in_range(pattern.norm()).map(|()| pattern)
    }

    /// The integral of the squared pattern over all directions.
    pub fn power(&self, workers: Workers) -> Result<f64> {
        // The squared pattern has no harmonics above the wavenumber times the diameter of the source.
        let harmonics =
            if self.grid.dim == 1 { 0.0 } else { 1.2 * self.wavenumber.norm() * self.grid.diameter() + 16.0 };
        let (turns, panels) = (if self.grid.dim == 1 { 2 } else { harmonics as usize }, (harmonics / 16.0).ceil());
        let latitudes: Vec<(f64, f64)> = match self.grid.dim {
            3 => (0..panels as usize)
                .flat_map(|i| legendre(24).on(PI * i as f64 / panels, PI * (i + 1) as f64 / panels))
                .collect(),
            dim => vec![(0.5 * PI, if dim == 1 { PI.recip() } else { 1.0 })],
        };
        let parts = workers.map(turns * latitudes.len(), |i| {
            let ((latitude, weight), (sin, cos)) =
                (latitudes[i / turns], (2.0 * PI * i as f64 / turns as f64).sin_cos());
            let direction = [cos * latitude.sin(), sin * latitude.sin(), latitude.cos()];
            Ok(self.pattern(direction)?.norm_sqr() * weight * latitude.sin() * 2.0 * PI / turns as f64)
        })?;
        let power = parts.iter().sum();
        self.in_range(power).map(|()| power)
    }

    fn in_range(&self, size: f64) -> Result<()> {
        ensure!(
            size.is_finite(),
            Refused,
            "the far field overflows: {}",
            if self.wavenumber.im > 0.0 {
                "its phase is measured from the origin of the coordinates, so move that onto the grid"
            } else {
                "scale the field down"
            }
        );
        Ok(())
    }
}
