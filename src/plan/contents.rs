//! Whether the planned method can honour the medium and the cracks, and what they add to it.

use super::domain::Domain;
use super::{Plan, Route, design};
use crate::dispersion::roots::{Dispersion, Regime};
use crate::grid::{Index, add, subtract};
use crate::support::error::{Result, ensure};
use crate::support::warning::{Warning, warning};
use crate::support::{C64, ZERO};

/// A contrast below this does not count as a medium where none may be.
const NEGLIGIBLE: f64 = 1e-3;

/// How a medium changes the wave.
#[derive(Clone, Copy)]
pub struct Slowing {
    /// The largest ratio of its wavenumber to the empty medium's.
    pub index: f64,
    /// The largest `Re m`.
    pub densest: f64,
    /// The largest `|m - 1|`.
    pub contrast: f64,
    /// The side of a cube with the same weight of contrast, in cells.
    pub size: f64,
}

impl Plan {
    /// The medium differs from 1 at the edge, and goes on from there into the layer.
    pub fn continues_medium(&self) -> bool {
        self.options.medium_in_layer && self.material.edge_nodes(&self.grid).any(|(_, m)| (m - 1.0).norm() > 1e-9)
    }

    /// The nodes of the box at which the medium may act.
    pub fn medium_support(&self) -> Domain {
        let inset =
            if self.continued { [0; 3] } else { self.grid.shape.offset_in(self.domain.shape).map(|c| c as usize) };
        Domain {
            inset,
            radius: if let Route::Exterior { core, .. } = self.route { core.radius } else { self.domain.radius },
            ..self.domain
        }
    }

    /// `k^2 (m - 1) J` at a node of the box.
    #[inline]
    pub fn potential(&self, node: Index) -> C64 {
        let contrast = self.material.contrast(
            &self.grid,
            subtract(node, self.grid.shape.offset_in(self.domain.shape)),
            self.continued,
        );
        let (stretched, x) = (self.continued || self.layer.is_polar(), self.domain.shape.position(node));
        match stretched {
            false => self.k * self.k * contrast,
            true if contrast != ZERO && self.medium_support().contains(node) => {
                self.k * self.k * contrast * self.layer.jacobian(x)
            }
            true => ZERO,
        }
    }

    /// The waves of a uniform medium `m`.
    fn waves_in(&self, m: f64) -> Option<Dispersion> {
        self.waves
            .as_ref()
            .filter(|_| m > 0.0)
            .and_then(|waves| Dispersion::new(&waves.symbol, (self.k.re * m.sqrt()).into()).ok())
    }

    /// The ratio of the wavenumber in a uniform medium `m` to that in the empty one.
    fn index_of(&self, m: f64) -> f64 {
        let wavenumber =
            |m: f64| self.waves_in(m).and_then(|waves| waves.travelling.last().map(|root| root.wavenumber.re));
        wavenumber(m).zip(wavenumber(1.0)).map_or(m.max(0.0).sqrt(), |(inside, outside)| inside / outside)
    }

    pub(super) fn slowing_of_medium(&self) -> Slowing {
        let values = self.material.medium_nodes(&self.grid).map(|(_, m)| m);
        let (densest, strongest) =
            values.clone().fold((1.0f64, 0.0f64), |(a, b), m| (a.max(m.re), b.max((m - 1.0).norm())));
        let weight = values.map(|m| (m - 1.0).norm()).sum::<f64>() / strongest.max(f64::MIN_POSITIVE);
        Slowing {
            index: if densest > 1.0 { self.index_of(densest) } else { 1.0 },
            densest,
            contrast: strongest,
            size: weight.powf((self.grid.dim as f64).recip()),
        }
    }

    /// The least and the greatest index of the medium that continues into the layer.
    pub(super) fn edge_indices(&self) -> Result<[f64; 2]> {
        if !self.continued {
            return Ok([1.0; 2]);
        }
        let values = self.material.edge_nodes(&self.grid).map(|(_, m)| m.re).filter(|&m| m > 0.0);
        let range = [values.clone().reduce(f64::min), values.reduce(f64::max)].map(|m| m.unwrap_or(1.0));
        for m in range {
            ensure!(
                self.waves_in(m).is_none_or(|waves| matches!(waves.regime(), Regime::OneWave | Regime::Evanescent)),
                Refused,
                "the medium m = {m} at the edge carries backward waves or is on a border, so it cannot continue into the layer"
            );
        }
        Ok(range.map(|m| self.index_of(m)))
    }

    pub(super) fn check_contents(&self) -> Result<Vec<Warning>> {
        let (grid, origin) = (&self.grid, self.grid.shape.offset_in(self.domain.shape));
        ensure!(
            !self.continued || matches!(self.route, Route::Stretched { .. }) && !self.layer.is_polar(),
            Refused,
            "the medium can continue into the layer only with a Cartesian layer and a kernel that is stretched, not with \
             the local exterior, a polar layer or the free-space method: make it 1 at the edge, or change those"
        );
        ensure!(
            !self.material.changes_bonds() || !matches!(self.route, Route::FreeSpace),
            Refused,
            "the free-space method cannot change bonds: use the PML method for bond factors and cracks"
        );
        let radius = |node: Index| grid.shape.position(node).iter().map(|x| x * x).sum::<f64>().sqrt();
        let mut strays = self.material.medium_nodes(grid).filter(|&(node, m)| {
            self.layer.is_polar()
                && (m - 1.0).norm_sqr() > NEGLIGIBLE * NEGLIGIBLE
                && radius(node) > grid.inner_radius()
        });
        let mut warnings = Vec::from_iter(strays.clone().next().map(|_| {
            warning!(ContentAtEdge, "the medium is not 1 outside the ball that a polar layer leaves physical: use a larger grid or a Cartesian layer")
        }));
        ensure!(
            !matches!(self.route, Route::Exterior { core, .. } if strays.any(|(node, _)| !core.contains(add(node, origin)))),
            Refused,
            "the medium is not 1 in the corners of the grid, where a polar local exterior cannot honour it: use a Cartesian layer"
        );
        let cells =
            self.waves.as_ref().map_or(self.extent.reach, |waves| design::gap(&waves.symbol, NEGLIGIBLE, grid.h)) - 1.0;
        let room = |piece: &crate::material::cracks::Piece| {
            let farthest = (0..3).map(|a| {
                [piece.low[a], piece.high[a] - 1]
                    .map(|c| (c as f64 - grid.half_sides()[a]).abs())
                    .into_iter()
                    .fold(0.0, f64::max)
            });
            if self.layer.is_polar() {
                return grid.inner_radius() - farthest.map(|x| x * x).sum::<f64>().sqrt();
            }
            farthest.zip(grid.half_sides()).take(grid.dim).map(|(x, half)| half - x).fold(f64::INFINITY, f64::min)
        };
        warnings.extend(self.cracks.iter().position(|piece| room(piece) < cells).map(|index| {
            warning!(ContentAtEdge, "the kernel reaches from crack {index} past the edge of the grid, and those bonds are not broken: use a larger grid")
        }));
        Ok(warnings)
    }
}
