//! The springs for a scene, with the waves that they carry.

use super::is_structure;
use crate::geometry::grid::norm;
use crate::linalg::taps::{Span, Taps};
use crate::physics::kernel::analytic::Analytic;
use crate::physics::kernel::extent::Extent;
use crate::physics::material::slowing::index_of;
use crate::physics::scene::Scene;
use crate::physics::waves::Waves;
use crate::scheme::analysis::{Analysis, Truth};
use crate::scheme::blend::share_of_alias;
use crate::scheme::springs::Springs;
use crate::scheme::springs::cutoff::Cutoff;
use crate::scheme::springs::fitted::{Fit, Wave, core};
use crate::scheme::springs::sampled::{Sampled, Sampler};
use crate::scheme::springs::slowness::Slowness;
use crate::scheme::stencil::Stencil;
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
/// A structure's waves count as travelling this far, a hundred wavelengths, so that its springs do
/// not depend on how much of it the grid holds.
const RADIANS_IN_STRUCTURE: f64 = 600.0;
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

pub struct Recipe<'a> {
    pub scene: &'a Scene,
    pub cutoff: Cutoff,
    /// A callback's weights are to be positive too, as a radial kernel's always are.
    pub is_fitted: bool,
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

impl Recipe<'_> {
    /// About the most that is held on the way.
    pub fn bytes(&self) -> f64 {
        let span = match (&self.scene.waves, &self.scene.model.springs) {
            (Some(_), _) => Span::cube(self.scene.grid.dim, self.cutoff.radius.ceil() as i64, true),
            (None, Some(list)) => list.span(),
            (None, None) => Sampler::span(self.scene.grid.dim, self.cutoff.radius),
        };
        COPIES * COMPLEX_BYTES * span.shape().len() as f64
    }

    pub fn weights(&self) -> Result<Weights> {
        match (&self.scene.waves, &self.scene.model.analytic) {
            (Some(waves), _) => self.of_radial(waves),
            (None, Some(kernel)) => self.of_callback(kernel),
            (None, None) => self.of_given(),
        }
    }

    /// The caller's springs are exact as they are.
    fn of_given(&self) -> Result<Weights> {
        let list = self.scene.model.springs.as_ref();
        let list = list.expect("a kernel has a continuation, a profile or springs");
        let span = list.span();
        let mut weights = Taps::new(span, |_| ZERO)?;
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
        self.analysed(
            springs.clone(),
            &|phases| springs.symbol(phases),
            0.0,
            slowness,
        )
    }

    /// The real level whose waves have the scale of the field.
    fn level(&self) -> f64 {
        let k = self.scene.k;
        if is_lossy(self.scene.k) {
            k.norm_sqr()
        } else {
            k.re * k.re
        }
    }

    fn of_radial(&self, waves: &Waves) -> Result<Weights> {
        let Scene { grid, k, .. } = *self.scene;
        let root = match k.im == 0.0 {
            true => waves.dispersion.travelling.first().copied(),
            false => waves
                .in_medium(self.level() / (k.re * k.re))?
                .travelling
                .first()
                .copied(),
        };
        let slowness =
            root.map(|root| Slowness::round(grid.dim, root.wavenumber.re * grid.h, true));
        waves
            .symbol
            .check_range(PI * (grid.dim as f64).sqrt() / grid.h)?;
        let exact = |phases: [f64; 3]| waves.symbol.value(norm(phases) / grid.h).into();
        let springs = self.fitted(self.radial_start(waves)?, &exact, slowness.as_ref())?;
        self.analysed(Arc::new(springs), &exact, 0.0, slowness)
    }

    /// A smooth kernel's values at the nodes, or else the paper's weights.
    fn radial_start(&self, waves: &Waves) -> Result<Springs> {
        let Self {
            scene,
            cutoff,
            workers,
            ..
        } = *self;
        let grid = &scene.grid;
        let profile = &waves.symbol.profile;
        let span = Span::cube(grid.dim, cutoff.radius.ceil() as i64, true);
        let weights = if waves.symbol.smooth {
            Taps::new(span, |offset: Index| {
                let r = norm(offset.map(|cells| cells as f64)).max(1.0);
                (profile.at(r * grid.h) * cutoff.kept(r) * grid.cell_volume()).into()
            })?
        } else {
            let faded = |r: f64| cutoff.kept(r / grid.h);
            let windowed = cutoff
                .fades()
                .then(|| profile.windowed(cutoff.radius * grid.h, faded));
            let windowed = windowed.transpose()?;
            let kept = windowed.as_ref().unwrap_or(profile);
            let extent = Extent::of_profile(kept, grid)?;
            let stencil = Stencil::new(kept, grid, &extent, START_TOLERANCE, workers)?;
            Taps::new(span, |offset| (-stencil.entry(offset)).into())?
        };
        Springs::new(grid.dim, weights, cutoff.grounding(profile, grid.h).into())
    }

    fn of_callback(&self, kernel: &Analytic) -> Result<Weights> {
        let Self {
            scene,
            cutoff,
            workers,
            ..
        } = *self;
        let sampler = Sampler::new(scene, kernel, cutoff, workers);
        let Sampled {
            springs,
            unresolved,
        } = sampler.springs()?;
        let sampled = Arc::new(springs);
        ensure!(
            sampled.grounding.re < self.level(),
            Refused,
            "the kernel's wave is too long for the lattice method: use a coarser grid, or the PML \
             method"
        );
        let slowness =
            unless_absorbed(self.scene.k, Slowness::of(&sampled, self.level(), workers))?;
        let exact = |phases: [f64; 3]| sampled.symbol(phases);
        let of_panels = PANEL_MARGIN * scene.grid.dim as f64 * unresolved * self.level();
        let doubt = slowness
            .as_ref()
            .map_or(0.0, |slowness| of_panels + self.doubt(&sampled, slowness));
        let mut springs = sampled.clone();
        if self.is_fitted {
            let cells = (cutoff.radius.ceil() as i64).max(core(false));
            let at_nodes =
                sampler.at_nodes(Span::cube(scene.grid.dim, cells, sampled.span().is_even))?;
            let start = Springs::new(scene.grid.dim, at_nodes, sampled.grounding)?;
            springs = Arc::new(self.fitted(start, &exact, slowness.as_ref())?);
        }
        self.analysed(springs, &exact, doubt, slowness)
    }

    /// What the blend and the fade change of the symbol at the wave.
    fn doubt(&self, sampled: &Springs, slowness: &Slowness) -> f64 {
        let of_axis = |(axis, extent): (usize, f64)| {
            let edge = std::array::from_fn(|a| if a == axis { PI } else { 0.0 });
            let phase = (extent * self.scene.slowing.index).min(PI);
            share_of_alias(phase) * ALIAS_RATIO * sampled.symbol(edge).norm()
        };
        let of_blend: f64 = slowness
            .extents()
            .into_iter()
            .enumerate()
            .map(of_axis)
            .sum();
        of_blend + sampled.grounding.norm() * self.cutoff.felt_by(slowness.least())
    }

    fn fitted(
        &self,
        start: Springs,
        exact: &(dyn Fn([f64; 3]) -> C64 + Sync),
        slowness: Option<&Slowness>,
    ) -> Result<Springs> {
        let scene = self.scene;
        let is_radial = scene.waves.is_some();
        let without_wave = || {
            let phase = (PHASE_A_WIDTH / scene.extent.widths[1])
                .clamp(1.0 / self.cutoff.radius.max(2.0), PHASE_A_CELL);
            Slowness::round(scene.grid.dim, phase, is_radial)
        };
        let own = slowness.cloned().unwrap_or_else(without_wave);
        let travelled = |cells: f64, slowness: &Slowness| match is_structure(scene) {
            true => RADIANS_IN_STRUCTURE / slowness.greatest(),
            false => cells,
        };
        let mut waves = vec![Wave {
            cells: travelled(scene.grid.diameter() / scene.grid.h, &own),
            slowness: own,
            level: scene.level(),
        }];
        let densest =
            Some([scene.slowing.densest, scene.slowing.index]).filter(|[_, index]| *index > DENSE);
        let lightest = scene
            .lead_ratios()
            .map(|[least, _]| [least, index_of(least, scene.waves.as_ref())]);
        let lightest = lightest.filter(|[_, index]| (LIGHTEST..DENSE.recip()).contains(index));
        for ([ratio, index], empty) in densest
            .into_iter()
            .chain(lightest)
            .zip(slowness.iter().cycle())
        {
            let slowness = empty.times(index);
            waves.push(Wave {
                cells: travelled(scene.slowing.size, &slowness),
                level: scene.level() * ratio,
                slowness,
            });
        }
        let fit = Fit {
            exact,
            waves: &waves,
            is_radial,
        };
        let springs = fit.springs(&start, self.workers)?;
        let wave = unless_absorbed(
            self.scene.k,
            Slowness::only_wave(&springs, self.level(), self.workers),
        )?;
        ensure!(
            is_lossy(self.scene.k) || wave.is_some() == slowness.is_some(),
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
        symbol: &(dyn Fn([f64; 3]) -> C64 + Sync),
        doubt: f64,
        slowness: Option<Slowness>,
    ) -> Result<Weights> {
        let truth = Truth {
            symbol,
            doubt,
            slowness: slowness.as_ref(),
        };
        let analysis = Analysis::of_springs(self.scene, &springs, &truth, self.workers)?;
        Ok(Weights {
            springs,
            analysis: Arc::new(analysis),
        })
    }
}
