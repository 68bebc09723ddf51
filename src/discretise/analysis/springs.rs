//! How the lattice method's springs treat plane waves.

use super::{Analysis, Drift, SLOPE_STEP, SymbolSample, extreme_phases, wavenumbers};
use crate::discretise::discrete_symbol::laplacian;
use crate::discretise::local_wave::{ISOTROPIC, LocalWave};
use crate::discretise::scene::Scene;
use crate::discretise::springs::Springs;
use crate::discretise::springs::slowness::Slowness;
use crate::discretise::springs::target::{SymbolEntry, Target};
use crate::dispersion::branch::Branch;
use crate::dispersion::waves::Extremes;
use crate::geometry::grid::norm;
use crate::support::C64;
use crate::support::error::Result;
use crate::support::workers::Workers;

/// The medium that the springs stand for.
pub struct Reference<'a> {
    pub target: Target<'a>,
    /// How far the target's symbol may itself be from the kernel's, at the wave.
    pub uncertainty: f64,
    /// The slowness surface of each branch that has a wave, the shortest wave first.
    pub waves: &'a [(Branch, Slowness)],
}

impl Reference<'_> {
    /// The drift, and the symbol's slope by the phase, at a `point` of a slowness surface.
    fn at_wave(
        &self,
        scene: &Scene,
        springs: &Springs,
        branch: Branch,
        point: [f64; 3],
    ) -> (Drift, f64) {
        let [below, at, above] =
            [-SLOPE_STEP, 0.0, SLOPE_STEP].map(|step| point.map(|c| c * (1.0 + step)));
        let symbol = |phases: [f64; 3]| self.target.symbol(branch, phases);
        let rise = (symbol(above) - symbol(below)).norm();
        let slope = rise / (2.0 * SLOPE_STEP * norm(point));
        let error = |entry: &SymbolEntry| entry.found - entry.exact;
        let [before, entries, after] =
            [below, at, above].map(|xi| self.target.entries(springs, xi));
        let mut drift = Drift {
            damping: (scene.level() - symbol(at)).im / slope,
            ..Drift::default()
        };
        for (i, entry) in entries.iter().enumerate() {
            let amplitude = match entry.branches.map(|joined| joined == branch) {
                [true, true] => {
                    let mismatch = error(entry).norm() + self.uncertainty;
                    drift.phase = drift.phase.max(mismatch / slope);
                    (error(&after[i]) - error(&before[i])).norm() / rise
                }
                [false, false] => 0.0,
                // An entry between two branches turns the polarisation by its ratio to their gap.
                _ => error(entry).norm() / (entry.symbols[0] - entry.symbols[1]).norm().max(rise),
            };
            drift.amplitude = drift.amplitude.max(amplitude);
        }
        (drift, slope)
    }

    /// A sample has one exact value for both directions, so the springs' symbol is scaled to it.
    fn sample(&self, dim: usize, springs: &Springs, xi: f64) -> SymbolSample {
        let phases = extreme_phases(dim, xi);
        let entries = phases.map(|phases| self.target.entries(springs, phases).swap_remove(0));
        let mean = 0.5 * (entries[0].exact.re + entries[1].exact.re);
        SymbolSample {
            xi,
            continuous: Some(mean),
            discrete: entries.map(|entry| mean * entry.found.re / entry.exact.re),
            local: phases.map(laplacian),
        }
    }
}

impl Analysis {
    pub fn of_springs(
        scene: &Scene,
        springs: &Springs,
        reference: &Reference,
        workers: Workers,
    ) -> Result<Self> {
        let slowness = reference.waves.first().map(|(_, shortest)| shortest);
        let points = slowness.map_or(&[][..], |slowness| &slowness.0);
        let mut at_waves = Vec::new();
        for (branch, Slowness(points)) in reference.waves {
            let at_wave = |i: usize| Ok(reference.at_wave(scene, springs, *branch, points[i]));
            at_waves.extend(workers.map(points.len(), at_wave)?);
        }
        let worst = |a: Drift, b: Drift| Drift {
            phase: a.phase.max(b.phase),
            amplitude: a.amplitude.max(b.amplitude),
            damping: a.damping.min(b.damping),
        };
        let drifts = at_waves.iter().map(|&(drift, _)| drift);
        let drift = drifts.reduce(worst).unwrap_or_default();
        let first = points.first().zip(at_waves.first());
        let wave = first.map(|(&point, (_, slope))| LocalWave {
            square: norm(point).powi(2).into(),
            residue: (2.0 * norm(point) / slope).into(),
        });
        // A fit is far better at the wave than beside it, so the wave is sampled too.
        let mut list: Vec<f64> = wavenumbers(scene, scene.grid.shape, wave).collect();
        list.extend(points.first().copied().map(norm));
        list.sort_by(f64::total_cmp);
        let sample = |i: usize| Ok(reference.sample(scene.grid.dim, springs, list[i]));
        let phases = reference
            .waves
            .iter()
            .flat_map(|(_, surface)| surface.phases());
        let extremes = slowness.map(|slowness| Extremes {
            longest: C64::new(phases.fold(f64::INFINITY, f64::min), drift.damping),
            shortest: C64::new(slowness.greatest(), drift.damping),
        });
        Ok(Self {
            wave,
            tensor: ISOTROPIC,
            samples: workers.map(list.len(), sample)?,
            drift,
            extremes,
            slowness: slowness.cloned(),
        })
    }
}
