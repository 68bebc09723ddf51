//! Warnings about the layer and the resolution that follow from the settings alone.

use super::design::{Design, ROUNDING, cell_error};
use super::{Plan, Route, reflection};
use crate::support::C64;
use crate::support::warning::{Warning, either, warning};
use std::f64::consts::PI;

/// Reflections above this are worth a warning.
pub const NOTICEABLE: f64 = 0.01;

pub fn resolution_of_radial(plan: &Plan) -> Option<Warning> {
    let roots = plan.waves.iter().flat_map(|waves| &waves.dispersion.travelling);
    // A wave that dies within a wavelength does not need to be resolved as one.
    let lasting = roots.map(|root| root.wavenumber).filter(|xi| xi.im < xi.re);
    resolution(plan, lasting.map(|xi| xi.re).reduce(f64::max)?)
}

/// `shortest` is the largest wavenumber of the empty medium.
pub fn resolution(plan: &Plan, shortest: f64) -> Option<Warning> {
    let wavenumber = plan.slowing.index * shortest;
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

/// What to do about a radial kernel's layer that was set by hand or frozen, and is no good.
pub fn better_layer(plan: &Plan) -> &'static str {
    if !plan.options.stretch_smoothed {
        "use the automatic layer (set_stretching_auto, Cartesian)"
    } else {
        "unset stretch_smoothed, and use the automatic layer"
    }
}

pub fn layer(plan: &Plan, design: &Design) -> Vec<Warning> {
    let given = plan.given_layer;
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
        let remedies = either([
            given.then(|| better_layer(plan).into()),
            (!given && estimate < 0.3).then(|| format!("accept that with a tolerance of {:.0e}", 3.0 * estimate)),
            plan.layer.is_polar().then(|| "use a Cartesian layer".into()),
            Some(
                if plan.suits_free_space() { "use the free-space method" } else { "set a wider layer by hand" }.into(),
            ),
        ]);
        warnings.push(warning!(
            ToleranceMissed,
            "the layer and its buffer cannot meet the tolerance {:.1e} at a reasonable size, and leave an error of about \
             {estimate:.1e}: {remedies}",
            design.tolerance
        ));
    }
    if plan.edge.is_some_and(|edge| edge.vanishes()) {
        warnings.push(warning!(
            WeakLayer,
            "the medium that continues into the layer is 0 there, so its field neither travels nor decays, and no layer \
             absorbs it: use |m| >= 1e-6 at the edge"
        ));
    }
    let outgoing = plan.waves.as_ref().and_then(|waves| waves.dispersion.outgoing());
    if let Some(wavenumbers) = plan.edge_waves.or(outgoing.map(|root| [root.wavenumber; 2])).filter(|_| given) {
        warnings.extend(absorption(plan, wavenumbers.map(|xi| xi * plan.grid.h)));
    }
    warnings
}

/// `xi` is the longest wave that meets the layer, and `shortest` the other extreme. Both are per cell.
pub fn absorption(plan: &Plan, [xi, shortest]: [C64; 2]) -> impl Iterator<Item = Warning> + use<> {
    let (layer, half) = (plan.layer, plan.grid.half_sides());
    let from_wall = |a: usize| {
        let apart =
            if layer.is_polar() { 0.0 } else { (0..3).filter(|&b| b != a).map(|b| half[b]).fold(0.0, f64::max) };
        let buffer = layer.ramps[a].start - if layer.is_polar() { plan.grid.inner_radius() } else { half[a] };
        // An absorbing medium has damped the wave before it meets the layer.
        reflection::from_wall(&layer.ramps[a], xi, layer.ramps[a].start + buffer, apart) * (-xi.im * half[a]).exp()
    };
    let from_cells = |a: usize| {
        let ramp = &layer.ramps[a];
        let head_on = reflection::from_cells(ramp, shortest, plan.is_matched());
        // Where the field cannot be checked afterwards, every wave that may reach the layer has to be allowed for.
        let any_wave = |xi: C64| cell_error(&plan.grid, xi, ramp, layer.kind, 0.0, false);
        let worst =
            if plan.measures_reflection() { head_on } else { head_on.max(any_wave(xi)).max(any_wave(shortest)) };
        worst * (-xi.im * half[a]).exp()
    };
    let [weak, steep] =
        [&from_wall as &dyn Fn(usize) -> f64, &from_cells].map(|f| (0..layer.dim).map(f).fold(0.0, f64::max));
    let weak = (weak > NOTICEABLE).then(|| {
        warning!(
            WeakLayer,
            "the layer absorbs too little, and its wall reflects {:.1}% of the wave: {}",
            100.0 * weak,
            if plan.waves.is_some() { better_layer(plan) } else { "double the width, or raise both parts of z" }
        )
    });
    let steep = (steep > NOTICEABLE && xi.re < 2.0).then(|| {
        warning!(
            SteepLayer,
            "the layer is too steep for its cells, which reflect about {:.1}% of the wave: {}",
            100.0 * steep.min(1.0),
            if plan.waves.is_some() {
                better_layer(plan)
            } else {
                "double the width and halve z, with a Cartesian layer of power 2 or 3"
            }
        )
    });
    weak.into_iter().chain(steep)
}
