//! Warnings about the layer that follow from models of it.

use crate::discretise::analysis::Analysis;
use crate::discretise::scene::Scene;
use crate::dispersion::waves::Extremes;
use crate::methods::pml::layer::reflection;
use crate::methods::pml::layer::reflection::Surroundings;
use crate::methods::pml::layer::{LayerPlan, NOTICEABLE, ROUNDING};
use crate::policy::plan::Plan;
use crate::policy::remedies::{TOLERANCE_MARGIN, automatic_layer, either, suits_free_space};
use crate::policy::settings::{Method, Settings};
use crate::support::warning::{Warning, warning};

/// No field is nearer than this to that of a perfect layer.
const LEAST_ERROR: f64 = 10.0 * ROUNDING;
/// An estimate may exceed its tolerance by this factor, which is rounding in the design.
const SLACK: f64 = 1.01;
/// A tolerance must be below 1, also once it has been rounded to one digit.
const LOOSEST_ADVICE: f64 = 0.9;
/// The model of the cells holds for waves below this wavenumber per cell.
const MODELLED_WAVENUMBER: f64 = 2.0;

pub fn of_settings(scene: &Scene, layer: &LayerPlan) -> Vec<Warning> {
    let mut warnings = Vec::from_iter(missed_tolerance(scene, layer));
    if scene.edge.is_some_and(|edge| edge.vanishes()) {
        warnings.push(warning!(
            WeakLayer,
            "the medium that continues into the layer is 0 there, so its field neither travels nor \
             decays, and no layer absorbs it: use |m| >= 1e-6 at the edge"
        ));
    }
    let outgoing = scene
        .waves
        .as_ref()
        .and_then(|waves| waves.dispersion.outgoing());
    let in_layer = scene
        .edge
        .and_then(|edge| edge.waves)
        .or(outgoing.map(|root| Extremes::single(root.wavenumber)));
    if let Some(waves) = in_layer.filter(|_| layer.is_given) {
        warnings.extend(absorption(scene, layer, waves.times(scene.grid.h)));
    }
    if layer.is_literal {
        warnings.push(warning!(
            PaperMethod,
            "the smoothed kernel is stretched as in the paper, which can return the incoming wave: \
             unset stretch_smoothed"
        ));
    }
    if !layer.is_corrected {
        warnings.push(warning!(
            PaperMethod,
            "the paper's scheme has no moment correction, and may converge to a wrong field: set \
             moment_correction"
        ));
    }
    warnings
}

/// What is left of the evanescent field where the nonlocal rows end, or after its way to the wall
/// and back.
fn buffer_error(scene: &Scene, layer: &LayerPlan) -> f64 {
    let design = &layer.design;
    let Some(waves) = scene.waves.as_ref().filter(|_| design.is_local) else {
        return 0.0;
    };
    let cells = layer
        .gap
        .map_or(2.0 * (design.buffer + design.widths[0] - 1.0), |gap| {
            design.buffer - gap
        });
    (-waves.dispersion.decay_rate * scene.grid.h * cells).exp()
}

/// What the PML method's buffer leaves in a field, and its layer if that is automatic.
pub fn expected_error(scene: &Scene, layer: &LayerPlan) -> f64 {
    let design = &layer.design;
    let of_layer = if layer.is_given { 0.0 } else { design.estimate };
    let floor = if design.tolerance <= ROUNDING {
        LEAST_ERROR
    } else {
        0.0
    };
    of_layer.max(buffer_error(scene, layer)).max(floor)
}

fn missed_tolerance(scene: &Scene, layer: &LayerPlan) -> Option<Warning> {
    let (design, estimate) = (&layer.design, expected_error(scene, layer));
    if estimate
        <= if layer.is_given {
            NOTICEABLE
        } else {
            SLACK * design.tolerance
        }
    {
        return None;
    }
    let acceptable = TOLERANCE_MARGIN * estimate;
    let remedies = either([
        automatic_layer(scene, layer)
            .filter(|_| layer.is_given)
            .map(String::from),
        (!layer.is_given && acceptable < LOOSEST_ADVICE)
            .then(|| format!("accept that with a tolerance of {acceptable:.0e}")),
        (!layer.space.layer.separates()).then(|| "use a Cartesian layer".into()),
        Some(
            if suits_free_space(scene) {
                "use the free-space method"
            } else {
                "set a wider layer by hand"
            }
            .into(),
        ),
    ]);
    Some(warning!(
        ToleranceMissed,
        "the layer and its buffer cannot meet the tolerance {:.1e} at a reasonable size, and leave \
         an error of about {estimate:.1e}: {remedies}",
        design.tolerance
    ))
}

/// What the wall and what the cells reflect, of a layer that was not chosen for these `waves`. Those are
/// per cell.
fn reflections(scene: &Scene, layer: &LayerPlan, waves: Extremes) -> [f64; 2] {
    // An absorbing medium has damped the wave before it meets the layer.
    let worst = |along: &dyn Fn(usize) -> f64| {
        let damped = |a: usize| along(a) * (-waves.longest.im * scene.grid.half_sides()[a]).exp();
        (0..scene.grid.dim).map(damped).fold(0.0, f64::max)
    };
    [
        worst(&|axis| from_wall(layer, axis, waves)),
        worst(&|axis| from_cells(scene, layer, axis, waves)),
    ]
}

/// What a layer sends back, for a kernel whose waves are known only from the `analysis` of its scheme. The
/// model of the cells is for the worst wave, and the usual one has less. Opposite walls add up.
pub fn modelled_error(scene: &Scene, layer: &LayerPlan, analysis: &Analysis) -> f64 {
    let in_layer = |empty| scene.edge.map_or(empty, |edge| edge.scaled_from(empty));
    let waves = analysis.extremes.map(in_layer);
    let [of_wall, of_cells] = waves.map_or([0.0; 2], |waves| reflections(scene, layer, waves));
    (2.0 * of_wall).hypot(0.7 * of_cells)
}

/// For a layer that was not chosen for these `waves`, which are per cell.
pub fn absorption(scene: &Scene, layer: &LayerPlan, waves: Extremes) -> Vec<Warning> {
    let [from_wall, from_cells] = reflections(scene, layer, waves);
    let automatic = automatic_layer(scene, layer);
    let mut warnings = Vec::new();
    if from_wall > NOTICEABLE {
        warnings.push(warning!(
            WeakLayer,
            "the layer absorbs too little, and its wall reflects {:.1}% of the wave: {}",
            100.0 * from_wall,
            automatic.unwrap_or("double the width, or raise both parts of z")
        ));
    }
    if from_cells > NOTICEABLE && waves.longest.re < MODELLED_WAVENUMBER {
        warnings.push(warning!(
            SteepLayer,
            "the layer is too steep for its cells, which reflect about {:.1}% of the wave: {}",
            100.0 * from_cells.min(1.0),
            automatic
                .unwrap_or("double the width and halve z, with a Cartesian layer of power 2 or 3")
        ));
    }
    warnings
}

/// For a source at the centre, and a receiver at the edge or in a corner of the physical region.
fn from_wall(layer: &LayerPlan, axis: usize, waves: Extremes) -> f64 {
    let space = &layer.space;
    let ramp = space.layer.ramp(axis);
    let others = (0..3).filter(|&a| a != axis && space.layer.separates());
    let apart = others
        .map(|a| space.grid.half_sides()[a])
        .fold(0.0, f64::max);
    reflection::from_wall(ramp, waves.longest, ramp.start + layer.design.buffer, apart)
}

fn from_cells(scene: &Scene, layer: &LayerPlan, axis: usize, waves: Extremes) -> f64 {
    let ramp = layer.space.layer.ramp(axis);
    let head_on = reflection::from_cells(ramp, waves.shortest, layer.is_matched);
    if layer.is_measured(scene) {
        return head_on;
    }
    // The field cannot be checked afterwards, so every wave that may reach the layer is allowed
    // for.
    let surroundings = Surroundings {
        grid: scene.grid,
        kind: layer.design.kind,
        buffer: 0.0,
        is_matched: false,
    };
    [waves.longest, waves.shortest]
        .map(|xi| surroundings.cell_error(ramp, xi))
        .into_iter()
        .fold(head_on, f64::max)
}

/// The lattice method was asked for together with a layer that it has no use for.
pub fn unused(settings: &Settings) -> Option<Warning> {
    (settings.method() == Method::Lattice && settings.has_own_layer()).then(|| {
        warning!(
            UnusedSetting,
            "the lattice method makes its own layer, so the one that was set by hand or frozen is \
             not used: call set_stretching_auto, or use the PML method"
        )
    })
}

/// What the lattice method's layer was measured to leave, in every field and in the last ones.
pub fn of_lattice(plan: &Plan, of_fields: f64) -> Option<Warning> {
    let error = plan.method.layer_error().max(of_fields);
    (error > plan.request.tolerance).then(|| {
        warning!(
            ToleranceMissed,
            "the layer leaves an error of {error:.1e}, above its tolerance of {:.1e}: accept a \
             tolerance of {:.0e} (set_stretching_auto), or add absorption",
            plan.request.tolerance,
            (TOLERANCE_MARGIN * error).min(LOOSEST_ADVICE)
        )
    })
}
