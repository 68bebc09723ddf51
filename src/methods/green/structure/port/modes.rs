//! Which of a lead's waves are modes that travel, and what each of those carries.
//!
//! With the [`Pencil`](super::super::pencil::Pencil) `T`, a mode has a right null vector, its
//! *shape*, and a left one, its *dual*. Without absorption its power is `|dual . T' shape| / 2`.

use super::{Port, SAME_PHASE};
use crate::dispersion::branch::Branch;
use crate::linalg::components::Components;
use crate::linalg::vectors::{add_multiple, dot, norm, scale};
use crate::methods::green::structure::PaddedNetwork;
use crate::methods::green::structure::guide::BlochWave;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::shape::Index;
use crate::support::{C64, I, ZERO, memory};

/// `T` is factorised this far from a mode's phase, for the step of inverse iteration that finds its
/// dual.
const NEAR_ROOT: C64 = C64::new(0.0, 1e-11);
/// A wave travels if it carries this share of the power that it would without absorption.
const LEAST_POWER: f64 = 0.5;
/// A value within this share of a mode's peak counts as the peak, so rounding does not pick it.
const AT_PEAK: f64 = 1e-6;

pub struct PortMode {
    pub(super) channel: usize,
    /// The diffraction order along each periodic axis.
    pub order: Index,
    /// In radians for each cell, towards the upper end of the axis.
    pub phase: C64,
    pub comes_in: bool,
    /// Present if it is a plane wave.
    pub branch: Option<Branch>,
    /// The field across the lead, with the peak 1.
    pub(super) shape: Vec<C64>,
    /// The left null vector, which measures the mode, and `T' shape`.
    pub(super) dual: Vec<C64>,
    pub(super) slope: Vec<C64>,
    /// The power across a plane in which the field is `shape`.
    pub(super) power: f64,
    pub group_velocity: f64,
}

/// The size of a `shape`'s largest value, with the phase of that value's largest component. Each
/// node's `components` follow each other.
fn peak(shape: &[C64], components: Components) -> C64 {
    let first_largest = |sizes: Vec<f64>| {
        let least = (1.0 - AT_PEAK) * sizes.iter().copied().fold(0.0, f64::max);
        sizes.iter().position(|&size| size >= least).unwrap_or(0)
    };
    let nodes = shape.chunks(components.count);
    let mut values = nodes.map(|all| &all[..components.of_field()]);
    let node = first_largest(values.clone().map(norm).collect());
    let value = values.nth(node).unwrap_or(&[ZERO]);
    let largest = value[first_largest(value.iter().map(|part| part.norm()).collect())];
    largest * (norm(value) / norm(&[largest]))
}

impl Port {
    /// Appends the travelling modes of the channel with this `index`.
    pub(super) fn add_modes(
        &self,
        index: usize,
        setting: &PaddedNetwork,
        modes: &mut Vec<PortMode>,
        budget: Budget,
    ) -> Result<()> {
        let channel = &self.channels[index];
        let first = modes.len();
        let mut guided = channel.guide.genuine()?;
        guided.retain(|wave| wave.phase.im.abs() < wave.phase.re.abs());
        for index_of_wave in 0..guided.len() {
            let wave = guided[index_of_wave];
            // Modes with one phase are made to carry their power independently.
            let pure = self.pure_shape(&guided, index_of_wave, budget.workers)?;
            let mut shape =
                pure.map_or_else(|| self.aligned(&guided, index_of_wave, channel), Ok)?;
            let is_twin = |other: &&PortMode| (other.phase - wave.phase).norm() < SAME_PHASE;
            for twin in modes[first..].iter().filter(is_twin) {
                let flux =
                    |other: &[C64]| channel.guide.pencil.flux(twin.phase, &twin.shape, other);
                let share = flux(&shape)? / flux(&twin.shape)?;
                add_multiple(&mut shape, -share, &twin.shape);
            }
            modes.extend(self.mode(index, wave, shape, setting, budget)?);
        }
        Ok(())
    }

    /// The mode of a `wave` with this `shape`, or `None` if it does not travel.
    fn mode(
        &self,
        index: usize,
        wave: &BlochWave,
        mut shape: Vec<C64>,
        setting: &PaddedNetwork,
        budget: Budget,
    ) -> Result<Option<PortMode>> {
        let scene = &setting.network.scene;
        let channel = &self.channels[index];
        let pencil = &channel.guide.pencil;
        let plain = self
            .section
            .unknowns_in(self.invariant.cut(setting.domain.plain()));
        let on_nodes = |values: &[C64]| -> Result<Vec<C64>> {
            let mut kept = memory::with_capacity(values.len())?;
            kept.extend(plain.clone().map(|unknown| values[unknown]));
            Ok(kept)
        };
        let branch = self.branch(&shape, wave, channel);
        let peak = match branch.filter(|_| scene.solid().is_some()) {
            Some(branch) => self.amplitude_of_plane_wave(&shape, branch, wave, channel),
            None => peak(&on_nodes(&shape)?, self.section.components),
        };
        shape.iter_mut().for_each(|value| *value /= peak);

        let values = pencil.values(wave.phase + NEAR_ROOT)?;
        let transposed = pencil.ordered.pattern.transposed(&values)?;
        let factors = pencil.ordered.factor(transposed, false, budget.workers)?;
        let mut dual = memory::collect(shape.iter().map(C64::conj))?;
        factors.solve(&mut dual, budget.workers)?;
        // Without absorption the dual is then the conjugate of the shape, on the plain cells.
        let ratio = norm(&on_nodes(&shape)?) / norm(&on_nodes(&dual)?);
        scale(&mut dual, ratio);

        let slope = pencil.slope(wave.phase, &shape)?;
        let lossless = 0.5 * dot(&dual, &slope).norm();
        let flux = match self.is_open(setting) {
            true => lossless,
            false => pencil.flux(wave.phase, &shape, &shape)?.re.abs(),
        };
        // Differentiating `T shape = 0`, where `T` holds `-k^2 m`, gives `d ln k / d phase`.
        let weighted = memory::collect(shape.iter().zip(&self.section.mass).map(|(u, m)| u * m))?;
        let by_phase = I * dot(&dual, &slope) / (2.0 * scene.level() * dot(&dual, &weighted));
        let periodic = self.invariant.axes().filter(|&a| a != self.face.axis);
        let copies: usize = periodic.map(|a| scene.grid.shape.0[a]).product();
        Ok((flux > LEAST_POWER * lossless).then(|| PortMode {
            channel: index,
            order: channel.order,
            phase: wave.phase,
            branch,
            comes_in: wave.goes_up == (self.face.end.outwards() < 0),
            power: flux * copies as f64 * scene.grid.cell_volume(),
            group_velocity: (by_phase * scene.given_k * scene.grid.h).re.abs(),
            shape,
            dual,
            slope,
        }))
    }
}
