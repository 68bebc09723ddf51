//! Whether the planned method can honour the medium and the cracks, and what they add to it.

use super::domain::Domain;
use super::settings::{LayerRequest, Method, Settings};
use super::{Plan, Route, design};
use crate::dispersion::roots::Dispersion;
use crate::grid::{Index, add, subtract};
use crate::layer::Stretching;
use crate::support::error::{Result, ensure};
use crate::support::warning::{Warning, warning};
use crate::support::{C64, ZERO};

/// A contrast below this does not count as a medium where none may be.
const NEGLIGIBLE: f64 = 1e-3;
/// A change by this share at the edge of the grid reflects half a percent of a wave where it ends.
pub const NOTICEABLE_AT_EDGE: f64 = 0.02;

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

    /// Only a kernel that is stretched in a Cartesian layer can take a medium along.
    pub(super) fn check_continuation(&self, settings: &Settings) -> Result<()> {
        if !self.continued {
            return Ok(());
        }
        ensure!(
            self.model.continues() || self.options.stretch_smoothed && self.model.analytic.is_some(),
            Refused,
            "the medium cannot continue into the layer, because this kernel cannot be stretched and has a local exterior: \
             use an exponential, Gaussian, fractional, tempered or callback kernel, or make m 1 at the edge"
        );
        ensure!(
            settings.method == Method::Pml,
            Refused,
            "the medium cannot continue in the free-space method: use the PML method, or make m 1 at the edge"
        );
        ensure!(
            settings.frozen.is_none_or(|design| !design.exterior),
            Refused,
            "the medium cannot continue into the frozen layer, which has a local exterior: unfreeze it"
        );
        let asked = match settings.layer {
            LayerRequest::Given(given) => given.kind,
            LayerRequest::Automatic { kind, .. } => kind,
        };
        ensure!(
            self.grid.dim == 1 || settings.frozen.map_or(asked, |design| design.kind) == Stretching::Cartesian,
            Refused,
            "the medium cannot continue into a polar layer: use a Cartesian one, or make m 1 at the edge"
        );
        Ok(())
    }

    /// A medium that is not continued ends at the edge of the grid, which its author may not have meant.
    fn medium_at_edge(&self) -> Option<Warning> {
        let least = (NOTICEABLE_AT_EDGE * self.slowing.contrast.min(1.0)).max(1e-9);
        let (node, m) = self.material.edge_nodes(&self.grid).find(|(_, m)| (m - 1.0).norm() > least)?;
        let needs = [
            (!self.model.continues()).then_some("a kernel that can be stretched, such as the Gaussian"),
            matches!(self.route, Route::FreeSpace).then_some("the PML method"),
            self.layer.is_polar().then_some("a Cartesian layer"),
        ];
        let needs: String = needs.into_iter().flatten().map(|need| format!(" and use {need}")).collect();
        (!self.continued).then(|| {
            warning!(
                ContentAtEdge,
                "the medium is {m:.3} at node {:?} on the edge of the grid, and drops to 1 beyond it, where it reflects: if \
                 it is to go on, set medium_in_layer{needs}; if it is to end, enlarge the grid past its end",
                &node[..self.grid.dim]
            )
        })
    }

    /// `cells` is how far the kernel reaches.
    fn crack_at_edge(&self, index: usize, cells: f64) -> Warning {
        if cells.is_infinite() {
            return warning!(
                ContentAtEdge,
                "the kernel never ends, and its bonds to nodes outside the grid are not broken, so some field passes every \
                 crack: use a kernel of finite reach"
            );
        }
        warning!(
            ContentAtEdge,
            "the kernel reaches from crack {index} past the edge of the grid, and those bonds are not broken: keep every \
             crack {:.3e} from the edge. A crack cannot stand for a surface without an end, so close it round a finite body",
            (cells + 1.0) * self.grid.h
        )
    }

    pub(super) fn check_contents(&self) -> Result<Vec<Warning>> {
        let (grid, origin) = (&self.grid, self.grid.shape.offset_in(self.domain.shape));
        ensure!(
            !self.material.changes_bonds() || !matches!(self.route, Route::FreeSpace),
            Refused,
            "the free-space method cannot change bonds: {}use the PML method for bond factors and cracks",
            if self.suits_layer() { "" } else { "lower k until no wave runs backward, and " }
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
        if warnings.is_empty() {
            warnings.extend(self.medium_at_edge());
        }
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
        let too_near = self.cracks.iter().position(|piece| room(piece) < cells);
        warnings.extend(too_near.map(|index| self.crack_at_edge(index, cells)));
        Ok(warnings)
    }
}
