//! Dispersion analysis: how the scheme treats plane waves on this grid. It is known before the
//! operator is built, and feeds the local rows, the preconditioner and the error estimates.
//! Wavenumbers are in radians per cell.

mod ellipse;
mod springs;

pub use springs::Reference;

use super::discrete_symbol::{DiscreteSymbol, central_difference, extreme_directions};
use super::local_wave::{ISOTROPIC, LocalWave, Tensor, local_symbol};
use super::scene::Scene;
use super::springs::slowness::Slowness;
use crate::dispersion::roots::Root;
use crate::dispersion::waves::Extremes;
use crate::support::C64;
use crate::support::shape::Shape;
use ellipse::Ellipse;
use std::f64::consts::PI;

/// The relative step of the central differences that give the slope of a symbol's error.
const SLOPE_STEP: f64 = 0.01;

/// The symbols at the wavenumber `xi`, along an axis and along the main diagonal.
pub struct SymbolSample {
    pub xi: f64,
    continuous: Option<f64>,
    pub discrete: [f64; 2],
    /// The symbol of the local operator.
    pub local: [f64; 2],
}

impl SymbolSample {
    /// The continuous symbol that goes with a `discrete` one. If it is unknown, the error is taken
    /// as that of the 3-point Laplacian, `4 sin^2(xi / 2) = xi^2 (1 - xi^2 / 12 + ...)`.
    pub fn exact(&self, discrete: f64) -> f64 {
        self.continuous
            .unwrap_or(discrete * (1.0 + self.xi * self.xi / 12.0))
    }
}

/// The error of the grid's wave.
#[derive(Clone, Copy, Default)]
pub struct Drift {
    /// The error of the wavenumber, in radians per cell.
    pub phase: f64,
    /// The relative error of the amplitude.
    pub amplitude: f64,
    /// The wave's decay in e-folds per cell, which limits how far the phase error builds up.
    pub damping: f64,
}

pub struct Analysis {
    pub wave: Option<LocalWave>,
    /// `K` of the local operator `-div(K grad)` with the same slowness surface.
    pub tensor: Tensor,
    pub samples: Vec<SymbolSample>,
    pub drift: Drift,
    /// The longest and the shortest wave over the directions, for a kernel that is not radial.
    pub extremes: Option<Extremes>,
    /// The slowness surface of the lattice method's springs.
    pub slowness: Option<Slowness>,
}

impl Analysis {
    /// The samples of a discrete `symbol` on a box of this shape, with no drift.
    fn sampled(
        scene: &Scene,
        shape: Shape,
        tensor: Tensor,
        wave: Option<LocalWave>,
        symbol: &dyn Fn([f64; 3]) -> f64,
    ) -> Self {
        let waves = scene.waves.as_ref();
        let sample = |xi: f64| {
            let phases = extreme_phases(scene.grid.dim, xi);
            SymbolSample {
                xi,
                continuous: waves.map(|waves| waves.symbol.real(xi / scene.grid.h).0),
                discrete: phases.map(symbol),
                local: phases.map(|phases| local_symbol(&tensor, phases)),
            }
        };
        Self {
            wave,
            tensor,
            samples: wavenumbers(scene, shape, wave).map(sample).collect(),
            drift: Drift::default(),
            extremes: None,
            slowness: None,
        }
    }

    /// For a real radial kernel, on a box of this shape.
    pub fn of_radial(scene: &Scene, shape: Shape, discrete: &DiscreteSymbol) -> Self {
        let waves = scene.waves.as_ref();
        let root = waves.and_then(|waves| waves.dispersion.outgoing());
        let wave = root.map(|root| LocalWave::matched(&scene.grid, scene.k, root, discrete));
        Self {
            drift: root.map_or(Drift::default(), |root| drift(scene, root, discrete)),
            ..Self::sampled(scene, shape, ISOTROPIC, wave, &|phases| discrete.at(phases))
        }
    }

    /// For a kernel that is complex or not radial, from the `symbol` of its central row.
    pub fn of_row(scene: &Scene, shape: Shape, symbol: &dyn Fn([f64; 3]) -> f64) -> Self {
        let Some(ellipse) = Ellipse::fit(scene.grid.dim, scene.k, symbol) else {
            return Self::sampled(scene, shape, ISOTROPIC, None, symbol);
        };
        let damping = ellipse.wave.square.sqrt().im;
        Self {
            // With no exact symbol, the errors are taken as those of the 3-point Laplacian:
            // `xi^3 / 24` in the phase, here with some margin, and `xi^2 / 8` in the amplitude.
            drift: Drift {
                phase: ellipse.greatest.powi(3) / 20.0,
                amplitude: ellipse.greatest.powi(2) / 8.0,
                damping,
            },
            extremes: Some(Extremes {
                longest: C64::new(ellipse.least, damping),
                shortest: C64::new(ellipse.greatest, damping),
            }),
            ..Self::sampled(scene, shape, ellipse.tensor, Some(ellipse.wave), symbol)
        }
    }
}

/// An error `e(xi)` in the symbol `mu` moves its root by `e / mu'`. The amplitude goes as
/// `1 / mu'`, so it errs by `e' / mu'`.
fn drift(scene: &Scene, root: Root, discrete: &DiscreteSymbol) -> Drift {
    let h = scene.grid.h;
    let slope = (2.0 * scene.k * root.group_velocity).norm() / h;
    let xi = (root.wavenumber * h).norm().min((1.0 - SLOPE_STEP) * PI);
    let mut drift = Drift {
        damping: root.wavenumber.im * h,
        ..Drift::default()
    };
    for direction in extreme_directions(scene.grid.dim) {
        let error = |xi: f64| discrete.at(direction.map(|c| c * xi)) - discrete.continuous(xi);
        let error_slope = central_difference(error, xi, SLOPE_STEP);
        drift.phase = drift.phase.max(error(xi).abs() / slope);
        drift.amplitude = drift.amplitude.max(error_slope.abs() / slope);
    }
    drift
}

/// The phases of the wavenumber `xi` along an axis and along the diagonal, cut at the zone's edge.
fn extreme_phases(dim: usize, xi: f64) -> [[f64; 3]; 2] {
    extreme_directions(dim).map(|direction| direction.map(|c| (c * xi).min(PI)))
}

/// Where the symbols are sampled: in geometric steps from below the wave and below the box's
/// longest wave up to `KNEE`, and then in even steps to the corner of the Brillouin zone.
fn wavenumbers(scene: &Scene, shape: Shape, wave: Option<LocalWave>) -> impl Iterator<Item = f64> {
    const KNEE: f64 = 0.5;
    let side = shape.0.into_iter().max().unwrap_or(1) as f64;
    let below_wave = wave.map_or(side.recip(), |wave| 0.2 * wave.square.norm().sqrt());
    let least = below_wave.min(side.min(1e3).recip()).min(0.2 * KNEE);
    let geometric = (0..40).map(move |i| least * (KNEE / least).powf(f64::from(i) / 40.0));
    let even = (0..).map(|i| KNEE + 0.08 * f64::from(i));
    let corner = PI * (scene.grid.dim as f64).sqrt();
    geometric.chain(even.take_while(move |&xi| xi < corner))
}
