//! What a layer sends back, by simple models. Wavenumbers are per cell.

use crate::layer::Ramp;
use crate::support::{C64, I, ONE, ZERO};

/// The strength of the wall's mirror image of a source, relative to the source itself, in the continuous problem.
/// The source and the receiver are `inside` the start of the layer by that much together, and `apart` along it.
pub fn from_wall(ramp: &Ramp, xi: C64, inside: f64, apart: f64) -> f64 {
    let across = 2.0 * (ramp.stretched(ramp.wall()) - ramp.start) + inside;
    (xi.im * apart.hypot(inside) - (xi * (across * across + apart * apart).sqrt()).im).exp()
}

/// What the cells of a local layer add to the wall's own reflection, for the wavenumber `xi` across it.
pub fn from_cells(ramp: &Ramp, xi: C64, matched: bool) -> f64 {
    // The result no longer depends on the cells of a very wide layer.
    if ramp.width > 1e5 {
        return 0.0;
    }
    let (square, alpha) = ((2.0 * (0.5 * xi).sin()).powu(2), |depth: f64| ramp.alpha(ramp.start + depth));
    let continuous = (-2.0 * (xi * (ramp.stretched(ramp.wall()) - ramp.start)).im).exp();
    if matched {
        let passed = |alpha: C64| {
            let (stiffness, mass) = (alpha.inv(), Ramp::matching_mass(alpha));
            ((stiffness - square * (0.5 * alpha - mass) + I * xi.sin()) / (stiffness + square * mass)).norm_sqr()
        };
        return ((0..ramp.width as i64).map(|cell| passed(alpha(cell as f64 + 0.5))).product::<f64>() - continuous)
            .max(0.0);
    }
    // The field at a node divided by the flux on its inner side, from the wall inwards.
    let mut impedance = ZERO;
    for node in (0..ramp.width as i64).rev() {
        impedance = ((impedance - alpha(node as f64 + 0.5)).inv() + square * alpha(node as f64)).inv();
    }
    let ratio = ONE - impedance.inv();
    (((ratio - (-I * xi).exp()) / (ratio - (I * xi).exp())).norm() - continuous).abs()
}

/// The same for the wave that meets the wall's mirror image along the most grazing ray.
pub fn when_grazing(ramp: &Ramp, xi: C64, inside: f64, apart: f64, matched: bool) -> f64 {
    let across = 2.0 * (ramp.stretched(ramp.wall()) - ramp.start) + inside;
    let distance = (across * across + apart * apart).sqrt();
    let (normal, along) = (xi * across / distance, xi * apart / distance);
    let travel = if matched { (xi.im * apart - (normal * inside + along * apart).im).exp() } else { 1.0 };
    from_cells(ramp, normal, matched) * travel
}
