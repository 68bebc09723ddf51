//! The springs for a scene, with the waves that they carry.

use super::{Band, Tuning, broadband, is_structure};
use crate::discretise::analysis::{Analysis, Reference};
use crate::discretise::blend::share_of_alias;
use crate::discretise::material::statistics::{index_of, steady};
use crate::discretise::radial_stencil::RadialStencil;
use crate::discretise::scene::Scene;
use crate::discretise::springs::Springs;
use crate::discretise::springs::compact::{self, LONG_WAVE};
use crate::discretise::springs::cutoff::Cutoff;
use crate::discretise::springs::fitted::{Fit, TargetWave, core};
use crate::discretise::springs::sampled::Sampler;
use crate::discretise::springs::slowness::Slowness;
use crate::discretise::springs::target::Target;
use crate::dispersion::branch::Branch;
use crate::dispersion::roots::Root;
use crate::dispersion::solid::Solid;
use crate::dispersion::waves::Waves;
use crate::geometry::grid::{Grid, norm};
use crate::linalg::stencil::{Span, Stencil};
use crate::model::kernel::analytic::Analytic;
use crate::model::kernel::extent::Extent;
use crate::support::error::{ErrorKind, Result, ensure};
use crate::support::memory::COMPLEX_BYTES;
use crate::support::shape::Index;
use crate::support::workers::Workers;
use crate::support::{C64, ZERO};
use std::f64::consts::PI;
use std::sync::Arc;

/// The weights that a fit starts from need no more digits than it will change.
const START_TOLERANCE: f64 = 1e-7;
/// With `Im k` above this share of `Re k`, a wave dies too soon for its direction to matter.
const LOSSY: f64 = 0.1;
/// Where no wave travels, the fit is for one that turns by this phase across the kernel's width,
/// or by this in a cell if that is less.
const PHASE_A_WIDTH: f64 = 1.5;
const PHASE_A_CELL: f64 = 0.7;
/// A medium that shortens the wave by more than this factor gets a place in the fit, and so does
/// one on a continued side that lengthens it as much, down to this share of the wavenumber.
const DENSE: f64 = 1.05;
const LIGHTEST: f64 = 0.1;
/// Waves count as travelling this far, a hundred wavelengths, so that the springs do not depend on
/// how much space around the body the grid holds.
const RADIANS: f64 = 600.0;
/// Waves in a bounded medium travel across it, but at least this far, which fixes their amplitude.
const LEAST_RADIANS: f64 = 30.0;
/// The symbol at the alias of a long wave is at most this many times that at the edge of the zone.
const ALIAS_RATIO: f64 = 4.0;
/// Two rules can err alike at a jump, so their difference is taken this many times. It is a share
/// of the whole second moment, of which a wave feels one axis.
const PANEL_MARGIN: f64 = 4.0;
/// The exact springs, those that a fit starts from and its result are each held in two forms.
const COPIES: f64 = 6.0;

pub struct Weights {
    pub springs: Arc<Springs>,
    pub analysis: Arc<Analysis>,
}

/// Makes the springs of a scene: the caller's, sampled from a callback, or fitted to a symbol.
pub struct SpringBuilder<'a> {
    pub scene: &'a Scene,
    pub cutoff: Cutoff,
    /// A callback's weights are to be positive too, as a radial kernel's always are.
    pub is_fitted: bool,
    pub tuning: &'a Tuning,
    pub workers: Workers<'a>,
}

fn is_lossy(k: C64) -> bool {
    k.im > LOSSY * k.re
}

/// Waves that would be refused do no harm where they are absorbed at once.
pub fn unless_absorbed<T>(k: C64, waves: Result<Option<T>>) -> Result<Option<T>> {
    match waves {
        Err(cause) if cause.kind() == ErrorKind::Refused && is_lossy(k) => Ok(None),
        other => other,
    }
}

impl SpringBuilder<'_> {
    /// About the most bytes that are held on the way.
    pub fn bytes(&self) -> f64 {
        let span = match (&self.scene.waves, &self.scene.kernel.springs) {
            (Some(_), _) => Span::cube(self.scene.grid.dim, self.cutoff.radius.ceil() as i64, true),
            (None, Some(list)) => list.span(),
            (None, None) => Sampler::span(self.scene.grid.dim, self.cutoff.radius),
        };
        // A solid's springs hold one more set for each axis, and one for their cross terms.
        let sets = self.scene.solid().map_or(1, |_| self.scene.grid.dim + 2);
        COPIES * COMPLEX_BYTES * sets as f64 * span.shape().len() as f64
    }

    pub fn weights(&self) -> Result<Weights> {
        match (&self.scene.waves, &self.scene.kernel.analytic) {
            (Some(waves), _) => self.of_radial(waves),
            (None, Some(kernel)) => self.of_callback(kernel),
            (None, None) => self.of_given(),
        }
    }

    /// The caller's springs are exact as they are.
    fn of_given(&self) -> Result<Weights> {
        let list = self.scene.kernel.springs.as_ref();
        let list = list.expect("a kernel has a continuation, a profile or springs");
        let span = list.span();
        let mut weights = Stencil::new(span, |_| ZERO)?;
        for (offset, weight) in list.both_ways() {
            let place = span.place(offset).expect("the span holds every spring");
            weights.tensor.values[place] = weight.into();
        }
        let springs = Arc::new(Springs::new(self.scene.grid.dim, weights, ZERO)?);
        let slowness = match Slowness::of(&springs, self.level(), self.workers) {
            // A structure finds its own waves, and refuses those that it cannot take.
            Err(cause) if cause.kind() == ErrorKind::Refused && is_structure(self.scene) => None,
            other => unless_absorbed(self.scene.k, other)?,
        };
        let waves = Vec::from_iter(slowness.map(|surface| (Branch::Pressure, surface)));
        let exact = |phases: [f64; 3]| springs.symbol(phases);
        self.analysed(springs.clone(), Target::Scalar(&exact), 0.0, &waves)
    }

    /// The real level whose waves have the scale of the field.
    fn level(&self) -> f64 {
        let k = self.scene.k;
        if is_lossy(k) {
            k.norm_sqr()
        } else {
            k.re * k.re
        }
    }

    /// The slowness sphere of each branch of a radial kernel that has a wave, the shortest first.
    fn round_waves(&self) -> Result<Vec<(Branch, Slowness)>> {
        let Scene { grid, k, .. } = *self.scene;
        let mut found = Vec::new();
        for (waves, branch) in self.scene.carried.branches().iter().zip(Branch::BOTH).rev() {
            let root = match k.im == 0.0 {
                true => waves.dispersion.travelling.first().copied(),
                false => {
                    let lossless = waves.in_medium(self.level() / (k.re * k.re))?;
                    lossless.travelling.first().copied()
                }
            };
            let round = |root: Root| Slowness::round(grid.dim, root.wavenumber.re * grid.h, true);
            found.extend(root.map(|root| (branch, round(root))));
        }
        Ok(found)
    }

    fn of_radial(&self, waves: &Waves) -> Result<Weights> {
        let Grid { dim, h, .. } = self.scene.grid;
        waves.symbol.check_range(PI * (dim as f64).sqrt() / h)?;
        let exact = |phases: [f64; 3]| waves.symbol.value(norm(phases) / h).into();
        let target = match self.scene.solid() {
            Some(Solid { branches, .. }) => Target::Solid { branches, h },
            None => Target::Scalar(&exact),
        };
        let round = self.round_waves()?;
        let start = || target.adopt(self.radial_start(waves, target.scale())?);
        let broadband = || Ok(broadband::of_radial(self.scene, target));
        let springs = self.fitted(start, broadband, target, &round)?;
        self.analysed(springs, target, 0.0, &round)
    }

    /// A smooth kernel's values at the nodes, or else the paper's coefficients, times a `scale`.
    fn radial_start(&self, waves: &Waves, scale: f64) -> Result<Springs> {
        let Self { scene, cutoff, .. } = *self;
        let grid = &scene.grid;
        let profile = &waves.symbol.profile;
        let span = Span::cube(grid.dim, cutoff.radius.ceil() as i64, true);
        let weights = if waves.symbol.smooth {
            Stencil::new(span, |offset: Index| {
                let r = norm(offset.map(|cells| cells as f64)).max(1.0);
                (profile.at(r * grid.h) * cutoff.kept(r) * grid.cell_volume() * scale).into()
            })?
        } else {
            let faded = |r: f64| cutoff.kept(r / grid.h);
            let windowed = || profile.windowed(cutoff.radius * grid.h, faded);
            let windowed = cutoff.fades().then(windowed).transpose()?;
            let kept = windowed.as_ref().unwrap_or(profile);
            let extent = Extent::of_profile(kept, grid)?;
            let stencil = RadialStencil::new(kept, grid, &extent, START_TOLERANCE, self.workers)?;
            Stencil::new(span, |offset| (-stencil.entry(offset) * scale).into())?
        };
        let grounding = cutoff.grounding(profile, grid.h) * scale;
        Springs::new(grid.dim, weights, grounding.into())
    }

    fn of_callback(&self, kernel: &Analytic) -> Result<Weights> {
        let (scene, cutoff, workers) = (self.scene, self.cutoff, self.workers);
        let sampler = Sampler::new(scene, kernel, cutoff, workers);
        let (springs, unresolved) = sampler.springs()?;
        let sampled = Arc::new(springs);
        ensure!(
            sampled.grounding.re < self.level(),
            Refused,
            "the kernel's wave is too long for the lattice method: use a coarser grid, or the PML \
             method"
        );
        let slowness = unless_absorbed(scene.k, Slowness::of(&sampled, self.level(), workers))?;
        let exact = |phases: [f64; 3]| sampled.symbol(phases);
        let of_panels = PANEL_MARGIN * scene.grid.dim as f64 * unresolved * self.level();
        let at_wave = |surface: &Slowness| of_panels + self.sampling_error(&sampled, surface);
        let uncertainty = slowness.as_ref().map_or(0.0, at_wave);
        let waves = Vec::from_iter(slowness.map(|surface| (Branch::Pressure, surface)));
        let mut springs = sampled.clone();
        if self.is_fitted {
            let cells = (cutoff.radius.ceil() as i64).max(core(false));
            let span = Span::cube(scene.grid.dim, cells, sampled.span().is_even);
            let start = || Springs::new(scene.grid.dim, sampler.at_nodes(span)?, sampled.grounding);
            let broadband = || broadband::of_callback(scene, &sampled, workers);
            springs = self.fitted(start, broadband, Target::Scalar(&exact), &waves)?;
        }
        self.analysed(springs, Target::Scalar(&exact), uncertainty, &waves)
    }

    /// What the blend and the fade change of the symbol at the wave.
    fn sampling_error(&self, sampled: &Springs, slowness: &Slowness) -> f64 {
        let extents = slowness.extents();
        let of_axis = |axis: usize| {
            let edge = std::array::from_fn(|a| if a == axis { PI } else { 0.0 });
            let phase = (extents[axis] * self.scene.statistics.index).min(PI);
            share_of_alias(phase) * ALIAS_RATIO * sampled.symbol(edge).norm()
        };
        let of_blend: f64 = (0..3).map(of_axis).sum();
        of_blend + sampled.grounding.norm() * self.cutoff.felt_by(slowness.least())
    }

    /// The `empty` medium's waves, those of the densest and the lightest medium, and those at the
    /// ends of a `band`.
    fn waves_near_k(&self, empty: &[(Branch, Slowness)], band: Option<Band>) -> Vec<TargetWave> {
        let scene = self.scene;
        let wave = |branch: Branch, slowness: Slowness, ratio: f64, cells: f64| TargetWave {
            branch,
            radians: (cells * slowness.greatest()).clamp(LEAST_RADIANS, RADIANS),
            level: scene.level() * ratio,
            slowness,
        };
        if empty.is_empty() {
            let phase = (PHASE_A_WIDTH / scene.extent.widths[1])
                .clamp(1.0 / self.cutoff.radius.max(2.0), PHASE_A_CELL);
            let round = Slowness::round(scene.grid.dim, phase, scene.waves.is_some());
            return vec![wave(Branch::Shear, round, 1.0, f64::INFINITY)];
        }
        let is_dense = |&most: &f64| most > 1.0 && index_of(most, scene.waves.as_ref()) > DENSE;
        let densest = Some(steady(scene.statistics.densest)).filter(is_dense);
        let is_light = |&least: &f64| {
            (LIGHTEST..DENSE.recip()).contains(&index_of(least, scene.waves.as_ref()))
        };
        let lightest = scene.lead_ratios().map(|[least, _]| least).filter(is_light);
        let in_medium = match scene.body.sides.are_all_open() {
            true => scene.statistics.size.log2().round().exp2(),
            false => f64::INFINITY,
        };
        let media = densest.into_iter().chain(lightest);
        let mut others: Vec<[f64; 2]> = media.map(|ratio| [ratio, in_medium]).collect();
        if let Some(band) = band {
            let [low, high] = [band.low, band.high].map(|k| (k / scene.given_k.re).powi(2));
            others.extend([[low, f64::INFINITY], [high, f64::INFINITY]]);
            others.extend(densest.map(|ratio| [ratio * high, in_medium]));
        }
        let mut waves = Vec::new();
        for (branch, slowness) in empty {
            waves.push(wave(*branch, slowness.clone(), 1.0, f64::INFINITY));
            for &[ratio, cells] in &others {
                let index = index_of(ratio, scene.carried.branches().get(*branch as usize));
                waves.push(wave(*branch, slowness.times(index), ratio, cells));
            }
        }
        waves
    }

    /// A local kernel's springs, which are exact for the `empty` medium's waves or else for long ones.
    fn compact(&self, target: Target, empty: &[(Branch, Slowness)]) -> Result<Springs> {
        let is_tuned = match self.tuning {
            Tuning::AtWavenumber => true,
            Tuning::Band(_) => !self.scene.has_surfaces(),
            _ => false,
        };
        ensure!(
            empty.iter().all(|(_, slowness)| slowness.greatest() < PI),
            Refused,
            "the wave is far too short for the grid: use a finer grid or a lower k"
        );
        compact::springs(self.scene.grid.dim, target, |branch| {
            let of_branch =
                |wave: &&(Branch, Slowness)| wave.0 == branch || self.scene.solid().is_none();
            let wave = empty.iter().find(of_branch).filter(|_| is_tuned);
            wave.map_or(LONG_WAVE, |(_, slowness)| slowness.greatest())
        })
    }

    fn fitted(
        &self,
        start: impl FnOnce() -> Result<Springs>,
        broadband_waves: impl FnOnce() -> Result<Vec<TargetWave>>,
        target: Target,
        empty: &[(Branch, Slowness)],
    ) -> Result<Arc<Springs>> {
        let scene = self.scene;
        let fit = |waves: &[TargetWave], ceiling: f64| {
            let fit = Fit {
                target,
                waves,
                is_radial: scene.waves.is_some(),
                has_ends: scene.has_ends(),
                ceiling,
            };
            fit.springs(&start()?, self.workers).map(Arc::new)
        };
        let springs = match self.tuning {
            Tuning::Shared(springs) => springs.clone(),
            _ if scene.is_local => Arc::new(self.compact(target, empty)?),
            Tuning::AtWavenumber => fit(&self.waves_near_k(empty, None), 0.0)?,
            Tuning::Band(band) if !scene.has_surfaces() => {
                let top = scene.k.re * band.top / scene.given_k.re;
                let waves = self.waves_near_k(empty, Some(*band));
                fit(&waves, scene.statistics.densest * top * top)?
            }
            Tuning::Band(_) | Tuning::Broadband => {
                let waves = broadband_waves()?;
                let level = waves.first().map_or(0.0, |wave| wave.level.re);
                fit(&waves, broadband::CEILING * level)?
            }
        };
        if scene.solid().is_some() && !is_lossy(scene.k) {
            Slowness::check_pockets(&springs, self.level(), self.workers)?;
        }
        let wave = Slowness::only_wave(&springs, self.level(), self.workers);
        let wave = unless_absorbed(scene.k, wave)?;
        ensure!(
            is_lossy(scene.k) || wave.is_some() != empty.is_empty(),
            Refused,
            "on this grid the bonds cannot carry the same waves as the kernel: use a finer grid, \
             or move k away from {}",
            scene.k.re
        );
        Ok(springs)
    }

    fn analysed(
        &self,
        springs: Arc<Springs>,
        target: Target,
        uncertainty: f64,
        waves: &[(Branch, Slowness)],
    ) -> Result<Weights> {
        let reference = Reference {
            target,
            uncertainty,
            waves,
        };
        let analysis = Analysis::of_springs(self.scene, &springs, &reference, self.workers)?;
        let analysis = Arc::new(analysis);
        Ok(Weights { springs, analysis })
    }
}
