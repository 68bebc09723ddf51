//! The part of the Green's function outside the bands. Its kernel is short, so the transform can
//! sample it at its own wavenumbers.

use super::Shortest;
use super::bands::Bands;
use crate::geometry::domain::{Domain, Piece};
use crate::geometry::grid::Grid;
use crate::linalg::fft::Period;
use crate::physics::waves::Waves;
use crate::quadrature::chebyshev::Piecewise;
use crate::scheme::blend::{UNBLENDED, share_of_alias};
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, memory};
use std::f64::consts::{PI, TAU};

/// A product of blends below this is dropped, as each one alone is.
const LEAST_SHARE: f64 = 1e-9;

pub struct Near<'a> {
    pub grid: &'a Grid,
    pub waves: &'a Waves,
    pub bands: &'a Bands,
    pub shortest: Shortest,
}

/// A wave along one axis, and its share in a value of the multiplier.
#[derive(Clone, Copy)]
struct Alias {
    squared_wavenumber: f64,
    share: f64,
}

impl Near<'_> {
    /// For each wavenumber of the transform along an axis, the wave itself and its alias.
    fn aliases(&self, period: Period, axis: usize) -> Result<Vec<[Alias; 2]>> {
        let pair = |i: usize| {
            let phase = TAU * i as f64 / period.shape.0[axis] as f64;
            let is_blended = self.shortest == Shortest::Blended && phase > UNBLENDED;
            let share = if is_blended {
                share_of_alias(phase)
            } else {
                0.0
            };
            [(phase, 1.0 - share), (TAU - phase, share)].map(|(phase, share)| Alias {
                squared_wavenumber: (phase / self.grid.h).powi(2),
                share,
            })
        };
        memory::collect((0..period.held().0[axis]).map(pair))
    }

    pub fn add_to(&self, multiplier: &mut [C64], period: Period, workers: Workers) -> Result<()> {
        let Grid { dim, h, .. } = *self.grid;
        let longest = period.shape.0.into_iter().max().unwrap_or(1) as f64;
        let highest = match self.shortest {
            Shortest::Exact => PI,
            Shortest::Blended => TAU - UNBLENDED,
        };
        let symbol = &self.waves.symbol;
        let table = symbol.table(
            TAU / (longest * h),
            highest * (dim as f64).sqrt() / h,
            workers,
        )?;
        let along = self.aliases(period, 0)?;
        let across = self.aliases(period, 1)?;
        let beyond = self.aliases(period, 2)?;
        Domain::whole(period.held()).for_each_piece(multiplier, workers, |(), mut piece| {
            for second in across[piece.first[1] as usize] {
                for third in beyond[piece.first[2] as usize] {
                    let others = Alias {
                        squared_wavenumber: second.squared_wavenumber + third.squared_wavenumber,
                        share: second.share * third.share,
                    };
                    self.add_along(&mut piece, &along, others, &table);
                }
            }
        })
    }

    /// For one choice of the waves along the `others` axes.
    fn add_along(
        &self,
        piece: &mut Piece<C64>,
        along: &[[Alias; 2]],
        others: Alias,
        table: &Piecewise<f64>,
    ) {
        let pairs = &along[piece.first[0] as usize..][..piece.values.len()];
        let own = piece
            .values
            .iter_mut()
            .zip(pairs.iter().map(|pair| pair[0]));
        self.add_rising(own, others, table);
        let aliases = piece
            .values
            .iter_mut()
            .zip(pairs.iter().map(|pair| pair[1]));
        self.add_rising(aliases.rev(), others, table);
    }

    /// For waves whose wavenumbers ascend, and whose shares do not.
    fn add_rising<'a>(
        &self,
        terms: impl Iterator<Item = (&'a mut C64, Alias)>,
        others: Alias,
        table: &Piecewise<f64>,
    ) {
        let level = self.waves.dispersion.k * self.waves.dispersion.k;
        let mut panel = None;
        for (value, wave) in terms.take_while(|(_, wave)| wave.share * others.share > LEAST_SHARE) {
            let xi = (wave.squared_wavenumber + others.squared_wavenumber).sqrt();
            let outside = self.bands.outside(xi);
            if outside > 0.0 {
                let symbol = if xi > 0.0 {
                    table.at_from(&mut panel, xi)
                } else {
                    0.0
                };
                *value += wave.share * others.share * outside * (symbol - level).inv();
            }
        }
    }
}
