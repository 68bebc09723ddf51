//! Bodies and results on which two coarse grids would agree, and both be wrong.

use super::{asking, function, inaccurate};
use crate::support::bodies::*;
use crate::support::local::{compass, disk_pattern};
use crate::support::{largest_difference, relative_error};
use nlpml::{
    Branch, C64, End, Excitation, Incident, Kernel, Property, ShapeKind, SourceKind, Sweep, Value,
};
use std::f64::consts::PI;
use std::sync::Arc;

const ALONG_X: Incident = Incident {
    branch: Branch::Pressure,
    direction: &[1.0, 0.0],
    polarisation: None,
};

#[test]
fn a_small_body_that_is_a_function() {
    let mut problem = asking(body(&[(-1.0, 1.0, OPEN); 2], 0.0, Kernel::Local, 3.0), 0.03);
    let pin = function(|x| f64::from(x[0].hypot(x[1]) < 0.03));
    problem
        .set_material(0, Property::Fixed, Value::Function(Arc::new(pin)))
        .unwrap();
    let ((angles, directions), mut pattern) = (compass(12), [C64::ZERO; 12]);
    let sweep = Sweep {
        k: &[3.0],
        tolerance: 1e-4,
    };
    problem
        .sweep_scattered(ALONG_X, &directions, sweep, &mut pattern)
        .unwrap();
    assert!(relative_error(&pattern, &disk_pattern(3.0, 0.03, None, &angles)) < 0.03);
}

/// Its Q is 9,000. These grids have it elsewhere, and their cross sections are all half the true one.
#[test]
fn a_sweep_that_meets_a_sharp_resonance() {
    let mut problem = asking(body(&[(-0.6, 0.6, OPEN); 2], 0.0, Kernel::Local, 1.0), 0.01);
    fill(
        &mut problem,
        ShapeKind::Ball,
        &[0.0, 0.0, 0.5],
        &[(Property::Medium, 9.0)],
    );
    problem.set_option("max_unknowns", 2e4).unwrap();
    let sweep = Sweep {
        k: &[6.551_289_7],
        tolerance: 1e-4,
    };
    inaccurate(problem.sweep_cross_sections(ALONG_X, sweep, &mut [0.0]));
}

/// A long wave passes a slit of the width `w` in a guide of the width 1 with the amplitude
/// `1 / (1 - i k c)`, where `c = -(1 / pi) ln sin(pi w / 2)`, by conformal mapping.
#[test]
fn a_bridge_between_two_cracks() {
    let axes = [(-0.2, 0.2, CONTINUED), (0.0, 1.0, FREE)];
    let mut guide = asking(body(&axes, 0.0, Kernel::Local, 0.5), 0.02);
    guide
        .set_cracks(&[0.0, 0.0, 0.0, 0.494, 0.0, 0.506, 0.0, 1.0])
        .unwrap();
    guide
        .find_field(Excitation::Mode(0, End::Lower, 0))
        .unwrap();
    let blockage = -(0.006 * PI).sin().ln() / PI;
    let passed = guide.info("transmittance").unwrap().sqrt();
    assert!(
        (passed - 1.0f64.hypot(0.5 * blockage).recip()).abs() < 0.02,
        "{passed}"
    );
}

#[test]
fn a_result_that_is_zero_by_symmetry_is_no_error() {
    let mut line = asking(body(&[(-1.0, 1.0, OPEN)], 0.0, Kernel::Local, 1.0), 0.01);
    fill(
        &mut line,
        ShapeKind::Box,
        &[-0.1, 0.1],
        &[(Property::Medium, 2.0)],
    );
    for sign in [1.0, -1.0] {
        line.add_source(SourceKind::Point, &[0.3 * sign], &[sign.into()])
            .unwrap();
    }
    let (sweep, mut values) = (
        Sweep {
            k: &[5.0, 6.0],
            tolerance: 1e-4,
        },
        [C64::ONE; 2],
    );
    line.sweep(&[], &[0.0], sweep, &mut values).unwrap();
    assert!(largest_difference(&values, &[C64::ZERO; 2]) < 1e-8);
}

#[test]
fn twin_modes_of_a_square_duct_are_the_same_on_both_grids() {
    let axes = [(-0.5, 0.5, CONTINUED), (0.0, 1.0, FREE), (0.0, 1.0, FREE)];
    let mut duct = asking(body(&axes, 0.1, Kernel::Local, 4.0), 0.05);
    duct.find_field(Excitation::Mode(0, End::Lower, 1)).unwrap();
    assert!((duct.info("transmittance").unwrap() - 1.0).abs() < 1e-6);
}
