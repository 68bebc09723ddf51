//! The waves of a medium that continues into the layer.

use super::Waves;
use crate::dispersion::roots::{Dispersion, Regime};
use crate::grid::{Grid, Index, add};
use crate::material::Material;
use crate::material::saturation::Saturation;
use crate::support::error::{Result, ensure};
use crate::support::{C64, ONE};
use std::f64::consts::FRAC_PI_2;

/// No layer is made for a medium fainter than this, whose waves are 10,000 times as long as the empty medium's.
pub const FAINTEST: f64 = 1e-8;

/// The extremes among the values of `m` at the edge of the grid.
#[derive(Clone, Copy)]
pub struct EdgeMedium {
    /// It has the least strength, and is as little damped as any.
    pub weakest: C64,
    /// The largest real part, or the weakest if that is stronger.
    pub densest: C64,
}

impl EdgeMedium {
    pub fn new(material: &Material, grid: &Grid, k: C64, saturation: Saturation) -> Self {
        let strength = |node: Index| saturation.strength(k * k * (ONE + material.contrast(grid, node, true)));
        let edge = material.edge_nodes(grid);
        // A value that m only passes through on its way along the edge carries no wave of its own.
        let with_neighbours = |node: Index| {
            let steps =
                (0..grid.dim).flat_map(|axis| [-1, 1].map(|c| std::array::from_fn(|a| if a == axis { c } else { 0 })));
            let along_edge = steps.map(|step| add(node, step)).filter(|&other| grid.is_edge(other));
            along_edge.chain([node]).map(|other| strength(other).norm()).fold(0.0, f64::max)
        };
        let least = edge.clone().map(|(node, _)| with_neighbours(node)).fold(f64::INFINITY, f64::min);
        let angle = edge.clone().map(|(node, _)| strength(node).arg().abs()).fold(f64::INFINITY, f64::min);
        let weakest = saturation.level(C64::from_polar(least.max(FAINTEST * k.norm_sqr()), angle)).fdiv(k * k);
        let densest = edge.map(|(_, m)| m.re).fold(0.0, f64::max);
        Self { weakest, densest: if densest > weakest.norm() { densest.into() } else { weakest } }
    }

    pub fn vanishes(&self) -> bool {
        self.weakest.norm() < 2.0 * FAINTEST
    }

    /// The wavenumbers of the longest and of the shortest wave. A field that decays has an imaginary one.
    pub fn wavenumbers(&self, waves: &Waves, saturation: Saturation) -> Result<[C64; 2]> {
        Ok([wavenumber(self.weakest, waves, saturation)?, wavenumber(self.densest, waves, saturation)?])
    }
}

/// Exact for a real wave. Any other is turned from the real wave of equal strength, as if the strength were a power of
/// the wavenumber.
fn wavenumber(m: C64, waves: &Waves, saturation: Saturation) -> Result<C64> {
    let level = waves.dispersion.k.powu(2) * m;
    if m.re > 0.0 {
        let regime =
            Dispersion::new(&waves.symbol, (waves.dispersion.k.re * m.re.sqrt()).into()).map(|own| own.regime());
        ensure!(
            !matches!(regime, Ok(Regime::Backward | Regime::Border)),
            Refused,
            "the medium m = {} at the edge carries backward waves or is on a border, so it cannot continue into the layer: \
             change k or m",
            m.re
        );
    }
    let real_k = saturation.equivalent_level(level).sqrt();
    let real = Dispersion::new(&waves.symbol, real_k.into())?;
    let Some(root) = real.travelling.first() else { return Ok(real.wavenumber()) };
    let symbol_power = 2.0 * root.wavenumber.re * root.group_velocity.re / real_k;
    let power = symbol_power / saturation.continuous_share((real_k * real_k).into()).re;
    let angle = saturation.strength(level).arg().abs() / power;
    Ok(C64::from_polar(root.wavenumber.re, angle.clamp(0.0, FRAC_PI_2)))
}
