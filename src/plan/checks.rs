//! Warnings about the layer and the resolution that follow from the settings alone.

use super::design::{Design, ROUNDING};
use super::{Plan, Route, reflection};
use crate::support::C64;
use crate::support::warning::{Warning, warning};
use std::f64::consts::PI;

/// Reflections above this are worth a warning.
pub const NOTICEABLE: f64 = 0.01;

pub fn resolution(plan: &Plan) -> Option<Warning> {
    let roots = plan.waves.iter().flat_map(|waves| &waves.dispersion.travelling);
    // A wave that dies within a wavelength does not need to be resolved as one.
    let lasting = roots.map(|root| root.wavenumber).filter(|xi| xi.im < xi.re);
    let wavenumber =
        plan.slowing.index * if plan.waves.is_some() { lasting.map(|xi| xi.re).reduce(f64::max)? } else { plan.k.re };
    let (nodes, least) =
        (2.0 * PI / (wavenumber * plan.grid.h), if matches!(plan.route, Route::FreeSpace) { 2.2 } else { 6.0 });
    (nodes < least).then(|| {
        warning!(
            CoarseGrid,
            "the grid has only {nodes:.2} nodes to the wavelength {:.3e}: use h <= {:.3e}",
            2.0 * PI / wavenumber,
            plan.grid.h * nodes / (2.0 * least)
        )
    })
}

/// `given` says that the layer was not chosen for this wavenumber and kernel.
pub fn layer(plan: &Plan, design: &Design, indices: [f64; 2], given: bool) -> Vec<Warning> {
    let mut warnings = Vec::new();
    let mut estimate = if given { 0.0 } else { design.estimate };
    if let (Route::Exterior { gap, .. }, Some(waves)) = (&plan.route, &plan.waves) {
        let cells = gap.map_or(2.0 * (design.buffer + design.widths[0] - 1.0), |gap| design.buffer - gap);
        estimate = estimate.max((-waves.dispersion.decay_rate * plan.grid.h * cells).exp());
    }
    if design.tolerance <= ROUNDING {
        estimate = estimate.max(10.0 * ROUNDING);
    }
    if estimate > if given { NOTICEABLE } else { 1.01 * design.tolerance } {
        warnings.push(warning!(
            ToleranceMissed,
            "the layer and its buffer cannot meet the tolerance {:.1e} at a reasonable size, and leave an error of about \
             {estimate:.1e}: loosen the tolerance, set a wider layer, or use the free-space method",
            design.tolerance
        ));
    }
    let wavenumber =
        plan.waves.as_ref().map_or(Some(plan.k), |waves| waves.dispersion.outgoing().map(|root| root.wavenumber));
    if let Some(wavenumber) = wavenumber.filter(|_| given) {
        warnings.extend(absorption(plan, indices.map(|index| index * wavenumber * plan.grid.h)));
    }
    warnings
}

/// `xi` is the longest wave that meets the layer, and `shortest` the other extreme.
fn absorption(plan: &Plan, [xi, shortest]: [C64; 2]) -> impl Iterator<Item = Warning> {
    let (layer, half) = (plan.layer, plan.grid.half_sides());
    let from_wall = |a: usize| {
        let apart =
            if layer.is_polar() { 0.0 } else { (0..3).filter(|&b| b != a).map(|b| half[b]).fold(0.0, f64::max) };
        let buffer = layer.ramps[a].start - if layer.is_polar() { plan.grid.inner_radius() } else { half[a] };
        // An absorbing medium has damped the wave before it meets the layer.
        reflection::from_wall(&layer.ramps[a], xi, layer.ramps[a].start + buffer, apart) * (-xi.im * half[a]).exp()
    };
    let from_cells =
        |a: usize| reflection::from_cells(&layer.ramps[a], shortest, plan.is_matched()) * (-xi.im * half[a]).exp();
    let [weak, steep] =
        [&from_wall as &dyn Fn(usize) -> f64, &from_cells].map(|f| (0..layer.dim).map(f).fold(0.0, f64::max));
    let weak = (weak > NOTICEABLE).then(|| {
        warning!(
            WeakLayer,
            "the layer absorbs too little, and its wall reflects {:.1}% of the wave: raise Im z or the width, or use the automatic layer",
            100.0 * weak
        )
    });
    let steep = (steep > NOTICEABLE && xi.re < 2.0).then(|| {
        warning!(
            SteepLayer,
            "the layer is too steep for its cells, which reflect about {:.1}% of the wave: lower |z| and widen it, or use the automatic layer",
            100.0 * steep.min(1.0)
        )
    });
    weak.into_iter().chain(steep)
}
