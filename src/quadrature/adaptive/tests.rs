//! One cell against closed forms.

use super::*;
use crate::quadrature::cell::Metric;
use crate::support::ZERO;
use std::f64::consts::PI;

const POWER_LAW: Traits = Traits {
    dim: 2,
    singularity: 0.0,
    narrowest: f64::INFINITY,
    widest: f64::INFINITY,
    reach: f64::INFINITY,
    relative_tolerance: 1e-12,
    rough_spheres: false,
    budget: 10_000_000,
    forgiving: false,
};

/// The integral of `x^2 kernel(r)` over the unit cell at the origin.
fn second_moment(
    traits: Traits,
    spheres: &[Sphere],
    tolerance: f64,
    kernel: impl Fn(f64) -> f64,
) -> Result<f64> {
    let integral = Integral {
        midpoint: [0.0; 3],
        tolerance,
        metric: Metric::PLAIN,
        spheres: spheres.to_vec(),
        rough_faces: [f64::NAN; 3],
    };
    let cell = Cell {
        integral: 0,
        low: [0.0; 3],
        signs: [1.0; 3],
        corners: [0.0; 8],
        quadratic: 1.0,
        quadratic_axes: [0, 0],
    };
    let mut fill = |points: &Points, values: &mut [C64]| {
        for (i, value) in values.iter_mut().enumerate() {
            let squared: f64 = points.offset.iter().map(|s| s[i] * s[i]).sum();
            *value = kernel(squared.sqrt()).into();
        }
        Ok(())
    };
    let mut sums = [ZERO];
    let mut space = Workspace::default();
    Scheme::new(traits).integrate(&[integral], &[cell], &mut fill, &mut space, &mut sums)?;
    Ok(sums[0].re)
}

#[test]
fn a_kernel_far_narrower_than_a_cell_is_found() {
    let width = 1e-3;
    for dim in 1..=3 {
        let traits = Traits {
            dim,
            narrowest: width,
            widest: width,
            reach: 8.0 * width,
            ..POWER_LAW
        };
        let exact = 0.5 * width * width * (0.5 * PI.sqrt() * width).powi(dim as i32);
        let kernel = |r: f64| (-(r / width).powi(2)).exp();
        let found = second_moment(traits, &[], 1e-13 * exact, kernel).unwrap();
        assert!(
            (found / exact - 1.0).abs() < 1e-10,
            "{dim}D: {found}, {exact}"
        );
    }
}

#[test]
fn a_singular_kernel_that_ends_inside_the_cell_is_integrated() {
    let radius = 0.7;
    let horizon = Sphere {
        centre: [0.0; 3],
        radius,
    };
    // The integral of `(x / r)^2` over the directions of an orthant.
    for (dim, angular) in [(1, 1.0), (2, PI / 4.0), (3, PI / 6.0)] {
        let singularity = dim as f64 + 1.5;
        let traits = Traits {
            dim,
            singularity,
            reach: radius,
            ..POWER_LAW
        };
        let kernel = |r: f64| {
            if r < radius {
                r.powf(-singularity)
            } else {
                0.0
            }
        };
        let found = second_moment(traits, &[horizon], 1e-12, kernel).unwrap();
        let exact = angular * 2.0 * radius.sqrt();
        assert!(
            (found / exact - 1.0).abs() < 1e-9,
            "{dim}D: {found}, {exact}"
        );
    }
}

#[test]
fn a_spent_budget_is_refused_unless_forgiven() {
    let step = |r: f64| if r < 0.7 { 1.0 } else { 0.0 };
    let strict = Traits {
        budget: 20_000,
        ..POWER_LAW
    };
    assert!(second_moment(strict, &[], 1e-12, step).is_err());
    let forgiving = Traits {
        forgiving: true,
        ..strict
    };
    let found = second_moment(forgiving, &[], 1e-12, step).unwrap();
    assert!((found / (PI / 16.0 * 0.7f64.powi(4)) - 1.0).abs() < 0.05);
}
