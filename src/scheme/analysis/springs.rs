//! How the lattice method's springs treat plane waves.

use super::{Analysis, Drift, SLOPE_STEP, Sample, wavenumbers};
use crate::geometry::grid::norm;
use crate::physics::scene::Scene;
use crate::physics::waves::Extremes;
use crate::scheme::discrete_symbol::{extreme_directions, laplacian};
use crate::scheme::local::{ISOTROPIC, LocalWave};
use crate::scheme::springs::Springs;
use crate::scheme::springs::slowness::Slowness;
use crate::support::C64;
use crate::support::error::Result;
use crate::support::workers::Workers;
use std::f64::consts::PI;

/// What the springs stand for.
pub struct Truth<'a> {
    pub symbol: &'a (dyn Fn([f64; 3]) -> C64 + Sync),
    /// How far that may itself be from the kernel's symbol, at the wave.
    pub doubt: f64,
    pub slowness: Option<&'a Slowness>,
}

/// At one point of the slowness surface.
struct AtWave {
    drift: Drift,
    /// The symbol's slope by the phase.
    slope: f64,
}

impl Truth<'_> {
    fn at_wave(&self, scene: &Scene, springs: &Springs, point: [f64; 3]) -> AtWave {
        let phase = norm(point);
        let [below, above] = [-SLOPE_STEP, SLOPE_STEP].map(|step| point.map(|c| c * (1.0 + step)));
        let error = |phases: [f64; 3]| springs.symbol(phases) - (self.symbol)(phases);
        let rise = ((self.symbol)(above) - (self.symbol)(below)).norm();
        let slope = rise / (2.0 * SLOPE_STEP * phase);
        AtWave {
            slope,
            drift: Drift {
                phase: (error(point).norm() + self.doubt) / slope,
                amplitude: (error(above) - error(below)).norm() / rise,
                damping: (scene.level() - (self.symbol)(point)).im / slope,
            },
        }
    }

    /// The exact symbol has one value for both directions, so the springs' own is scaled to it.
    fn sample(&self, dim: usize, springs: &Springs, xi: f64) -> Sample {
        let phases = extreme_directions(dim).map(|direction| direction.map(|c| (c * xi).min(PI)));
        let exact = phases.map(|phases| (self.symbol)(phases).re);
        let mean = 0.5 * (exact[0] + exact[1]);
        Sample {
            xi,
            continuous: Some(mean),
            discrete: [0, 1].map(|i| mean * springs.symbol(phases[i]).re / exact[i]),
            local: phases.map(laplacian),
        }
    }
}

/// The bonds across a plane that pull along it are missed by a surface there. It is then as soft as
/// if it lacked half their mean length across, in cells of material.
fn softening(scene: &Scene, springs: &Springs) -> f64 {
    // By dimension, that mean for bonds of unit length in every direction.
    let across = [0.0, 4.0 / (3.0 * PI), 3.0 / 8.0][springs.dim - 1];
    let span = springs.span();
    let mut moments = [0.0; 2];
    for offset in span.offsets() {
        let images: f64 = offset.iter().map(|&cells| span.images(cells)).product();
        let along = images * springs.weights.at(offset).norm() * (offset[0] as f64).powi(2);
        moments[0] += along;
        moments[1] += along * offset[1].abs() as f64;
    }
    let own = 0.5 * moments[1] / moments[0].max(f64::MIN_POSITIVE);
    match scene.waves {
        Some(_) => own - 0.5 * across * scene.extent.mean_radius(),
        // The lengths of other kernels are not known by direction, and the two agree for wide ones.
        None => own / (1.0 + 2.0 * scene.extent.widths[0].powi(2)),
    }
}

impl Analysis {
    pub fn of_springs(
        scene: &Scene,
        springs: &Springs,
        truth: &Truth,
        workers: Workers,
    ) -> Result<Self> {
        let points = truth.slowness.map_or(&[][..], |slowness| &slowness.0);
        let at_waves = workers.map(points.len(), |i| {
            Ok(truth.at_wave(scene, springs, points[i]))
        })?;
        let worst = |a: Drift, b: Drift| Drift {
            phase: a.phase.max(b.phase),
            amplitude: a.amplitude.max(b.amplitude),
            damping: a.damping.min(b.damping),
        };
        let drift = at_waves
            .iter()
            .map(|wave| wave.drift)
            .reduce(worst)
            .unwrap_or_default();
        let wave = points.first().map(|&point| LocalWave {
            square: norm(point).powi(2).into(),
            residue: (2.0 * norm(point) / at_waves[0].slope).into(),
        });
        // A fit is far better at the wave than beside it, so the wave is sampled too.
        let mut list: Vec<f64> = wavenumbers(scene, scene.grid.shape, wave).collect();
        list.extend(points.first().copied().map(norm));
        list.sort_by(f64::total_cmp);
        let extremes = truth.slowness.map(|slowness| Extremes {
            longest: C64::new(slowness.least(), drift.damping),
            shortest: C64::new(slowness.greatest(), drift.damping),
        });
        Ok(Self {
            wave,
            tensor: ISOTROPIC,
            samples: workers.map(list.len(), |i| {
                Ok(truth.sample(scene.grid.dim, springs, list[i]))
            })?,
            drift,
            extremes,
            slowness: truth.slowness.cloned(),
            softening: softening(scene, springs),
        })
    }
}
