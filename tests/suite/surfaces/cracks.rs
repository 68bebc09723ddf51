//! Cracks at any angle to the grid.

use super::{OPEN, body, constant, pattern};
use crate::support::local::{compass, crack_pattern};
use crate::support::relative_error;
use nlpml::{C64, Kernel};

fn crack(degrees: f64) -> [f64; 4] {
    let (sine, cosine) = degrees.to_radians().sin_cos();
    [
        0.013 - 0.5 * sine,
        -0.021 - 0.5 * cosine,
        0.013 + 0.5 * sine,
        -0.021 + 0.5 * cosine,
    ]
}

/// With so many `cells` to the crack's length.
fn computed(kernel: Kernel, degrees: f64, cells: f64) -> Vec<C64> {
    let mut problem = body(
        &[(-1.0, 1.1, OPEN), (-1.05, 1.0, OPEN)],
        cells.recip(),
        kernel,
        3.0,
    );
    problem.set_cracks(&crack(degrees)).unwrap();
    pattern(&mut problem, 0, &compass(7).0)
}

#[test]
fn a_classical_crack_is_of_second_order_in_spite_of_its_tips() {
    for degrees in [0.0, 10.0, 30.0, 45.0] {
        let exact = crack_pattern(3.0, crack(degrees), 0.0, &compass(7).0);
        let scaled = [17.0, 20.0, 23.0, 27.0, 31.0, 36.0, 43.0, 50.0].map(|cells| {
            cells * cells * relative_error(&computed(Kernel::Local, degrees, cells), &exact)
        });
        println!("at {degrees} degrees, the errors times the squared cells: {scaled:.2?}");
        assert!(scaled.iter().all(|own| (0.5..3.0).contains(own)));
    }
}

/// The pattern of a crack that is turned with the wave and the angles is the same, and so is known
/// from the finest grid at another angle.
#[test]
#[ignore = "slow"]
fn a_crack_with_a_horizon_converges_to_one_pattern_at_every_angle() {
    let turned = |degrees: f64, cells: f64| {
        let mut problem = body(
            &[(-1.0, 1.1, OPEN), (-1.05, 1.0, OPEN)],
            cells.recip(),
            constant(0.2),
            3.0,
        );
        problem.set_cracks(&crack(degrees)).unwrap();
        let towards = |angle: f64| {
            [
                (angle - degrees.to_radians()).cos(),
                (angle - degrees.to_radians()).sin(),
            ]
        };
        let total = super::scatter(&mut problem, 0, &towards(0.3));
        let directions: Vec<f64> = compass(7).0.into_iter().flat_map(towards).collect();
        let pattern = problem.far_field(None, &total, &directions).unwrap();
        // The phases depend on the crack's centre.
        pattern
            .iter()
            .map(|own| own.norm().into())
            .collect::<Vec<C64>>()
    };
    let finest = turned(21.0, 90.0);
    for degrees in [0.0, 10.0, 30.0, 45.0] {
        let errors =
            [17.0, 24.0, 34.0, 48.0].map(|cells| relative_error(&turned(degrees, cells), &finest));
        println!("at {degrees} degrees: errors {errors:.4?}");
        assert!(errors[0] < 3e-2 && errors[3] < 2.5e-3 && errors.is_sorted_by(|a, b| a > b));
    }
}
