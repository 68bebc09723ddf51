//! Receivers and forces on a surface.

use super::{CONTINUED, FAR, OPEN, VOID, body, constant, fill, pushed, scatter};
use crate::support::local::compass;
use crate::support::{complex, difference};
use nlpml::{C64, Kernel, ShapeKind, Side};
use std::f64::consts::PI;

#[test]
fn a_receiver_on_a_rim_reads_the_material() {
    let (angles, directions) = compass(97);
    let rim: Vec<f64> = directions.iter().map(|own| 0.5 * own).collect();
    // By the Wronskian, each harmonic on a hole's rim is 2i / (pi k R H').
    let harmonic = |n: i32| {
        let hankel = |n: i32| complex(libm::jn(n, 2.0), libm::yn(n, 2.0));
        f64::from(1 + n.min(1)) * C64::i().powi(n + 1) * 2.0
            / (PI * (hankel(n - 1) - hankel(n + 1)))
    };
    let series = |angle: &f64| {
        (0..15)
            .map(|n| harmonic(n) * (f64::from(n) * angle).cos())
            .sum()
    };
    let exact: Vec<C64> = angles.iter().map(series).collect();
    // With a horizon most of the difference belongs to the model.
    for (kernel, most) in [(Kernel::Local, 8e-3), (constant(0.075), 0.15)] {
        let mut problem = body(&[(-1.01, 1.0, OPEN), (-0.9, 1.0, OPEN)], 0.025, kernel, 4.0);
        fill(&mut problem, ShapeKind::Ball, &[0.0, 0.0, 0.5], VOID);
        let total = scatter(&mut problem, 0, &[1.0, 0.0]);
        let error = difference(&problem.interpolate(&total, &rim).unwrap(), &exact);
        println!("on a rim: error {error:.1e}");
        assert!(error < most);
    }
}

#[test]
fn a_force_acts_on_the_surface_of_a_void_as_on_a_free_side() {
    for kernel in [Kernel::Local, constant(0.15075)] {
        let along = (-1.0, 1.0, CONTINUED);
        let with_side = body(
            &[along, (-1.0, 0.0, [Side::Continued, Side::Free])],
            0.05,
            kernel.clone(),
            4.0,
        );
        let mut with_void = body(&[along, (-1.0, 0.5, CONTINUED)], 0.05, kernel, 4.0);
        fill(&mut with_void, ShapeKind::Box, &[-FAR, 0.0, FAR, FAR], VOID);
        let [expected, found] = [with_side, with_void].map(|mut problem| {
            problem.set_elastic(2.0, 1.0).unwrap();
            let u = pushed(&mut problem, &[0.0, 0.0], 1);
            problem
                .interpolate(&u, &[0.71, 0.0, -0.3, -0.01, 0.2, -0.6])
                .unwrap()
        });
        assert!(difference(&found, &expected) < 1e-5);
    }
}
