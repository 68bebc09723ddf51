//! The examples of Du and Zhang, with the errors that they print and those expected of their
//! scheme.

use super::{Case, complex};
use nlpml::{C64, Kernel, Stretching};
use std::f64::consts::PI;

pub struct Example {
    pub number: &'static str,
    pub name: String,
    /// With the paper's layer.
    pub case: Case,
    pub spacings: [f64; 4],
    /// The paper's table. Except in Example 1.1 it was measured against a finer grid.
    pub printed: [f64; 4],
    /// Root mean square errors against the exact solution, from an independent prototype.
    pub expected: [f64; 4],
}

fn example(
    number: &'static str,
    name: String,
    case: Case,
    [half, b]: [f64; 2],
    z: C64,
    errors: [[f64; 4]; 2],
) -> Example {
    let dim = case.dim();
    let kind = case.kind;
    let case = Case {
        lower: vec![-half; dim],
        upper: vec![half; dim],
        amplitude: b / PI.sqrt(),
        b,
        ..case
    };
    let spacings =
        [1.0, 2.0, 4.0, 8.0].map(|factor| half / factor / if dim == 1 { 32.0 } else { 2.0 });
    Example {
        number,
        name,
        case: case.with_layer(kind, half, z, 1.0),
        spacings,
        printed: errors[0],
        expected: errors[1],
    }
}

#[rustfmt::skip]
pub fn examples() -> Vec<Example> {
    let smoothed = |delta| Kernel::SmoothedConstant { delta, tol: 0.01, epsilon: 0.01 };
    let exponential = |ck: f64, m: f64, errors| {
        let case = Case::new(1, Kernel::Exponential { c: ck / (m * PI) }, m * PI);
        example("1.1", format!("ck = {ck}, k = {m}π"), case, [1.0, m * PI], complex(0.0, 40.0), errors)
    };
    let fractional = |s: f64, m: f64, errors| {
        let case = Case::new(1, Kernel::Fractional { s }, m * PI);
        example("1.2", format!("s = {s}, k = {m}π"), case, [10.0, m * PI], complex(150.0, 10.0), errors)
    };
    let constant = |m: f64, errors| {
        let case = Case::new(1, Kernel::Constant { delta: 0.25 }, m * PI).restated(smoothed(0.25));
        example("1.3", format!("k = {m}π"), case, [1.0, m * PI], complex(400.0, 40.0), errors)
    };
    let plane = |number: &'static str, m: f64, kind, errors| {
        let (case, half, z) = match number {
            "2.1" => (Case::new(2, Kernel::Exponential { c: 0.05 / PI }, m * PI), 1.0, 20.0),
            "2.2" => (Case::new(2, Kernel::Constant { delta: 0.5 }, m * PI).restated(smoothed(0.5)), 1.0, 40.0),
            _ => (Case::new(2, Kernel::Fractional { s: 0.5 }, m * PI), 10.0, 10.0),
        };
        example(number, format!("k = {m}π, {kind:?}"), Case { kind, ..case }, [half, 2.0 * PI / half], complex(0.0, z), errors)
    };
    let cartesian = Stretching::Cartesian;
    let polar = Stretching::Polar;
    let none = [f64::NAN; 4];
    vec![
        exponential(0.9, 2.0, [[2.05e-2, 5.29e-3, 1.35e-3, 3.54e-4], [2.21e-2, 5.56e-3, 1.41e-3, 3.66e-4]]),
        exponential(0.9, 4.0, [[8.14e-2, 2.02e-2, 4.92e-3, 1.22e-3], [1.03e-1, 2.50e-2, 6.09e-3, 1.51e-3]]),
        exponential(1.1, 2.0, [[2.52e-4, 6.33e-5, 1.58e-5, 3.96e-6], [2.50e-4, 6.31e-5, 1.58e-5, 3.95e-6]]),
        exponential(1.1, 4.0, [[3.43e-4, 8.87e-5, 2.23e-5, 5.60e-6], [3.41e-4, 8.84e-5, 2.23e-5, 5.59e-6]]),
        fractional(0.25, 0.2, [[2.11e-1, 5.35e-3, 1.35e-3, 2.80e-4], [2.66e-1, 1.07e-2, 3.44e-3, 8.74e-4]]),
        fractional(0.25, 3.2, [[2.53e-5, 4.51e-6, 9.71e-7, 1.89e-7], [8.74e-5, 2.55e-5, 4.61e-6, 1.04e-6]]),
        fractional(0.5, 0.2, [[1.62e-1, 1.32e-2, 3.22e-3, 8.62e-4], [8.74e-1, 1.80e-1, 6.71e-3, 1.71e-3]]),
        fractional(0.5, 3.2, [[1.61e-4, 4.97e-5, 9.28e-6, 2.09e-6], [6.69e-4, 2.75e-4, 7.04e-5, 1.57e-5]]),
        constant(2.0, [[5.05e-2, 6.46e-3, 2.55e-4, 7.78e-5], [3.63e-4, 9.01e-5, 2.24e-5, 5.60e-6]]),
        constant(4.0, [[2.34e-4, 5.91e-5, 1.46e-5, 3.48e-6], [2.90e-4, 7.42e-5, 1.94e-5, 5.81e-6]]),
        plane("2.1", 2.0, cartesian, [[7.27e-2, 2.24e-2, 2.60e-3, 5.60e-4], [4.57e-2, 2.51e-2, 2.87e-3, 7.58e-4]]),
        plane("2.1", 2.0, polar, [[3.23e-2, 1.34e-2, 1.72e-3, 4.72e-4], [6.14e-2, 2.30e-2, 2.78e-3, 7.14e-4]]),
        plane("2.1", 20.0, cartesian, [[1.04e-5, 3.19e-6, 6.25e-7, 1.01e-7], [6.34e-6, 2.54e-6, 5.82e-7, 1.23e-7]]),
        plane("2.1", 20.0, polar, [[4.46e-6, 1.49e-6, 3.02e-7, 4.96e-8], [8.79e-6, 3.26e-6, 7.05e-7, 1.44e-7]]),
        plane("2.2", 2.0, cartesian, [[1.67e-1, 1.78e-2, 4.16e-3, 1.09e-3], [7.68e-2, 2.73e-2, 1.32e-2, 7.67e-3]]),
        plane("2.2", 2.0, polar, [[7.54e-2, 9.82e-3, 1.42e-3, 3.26e-4], none]),
        plane("2.2", 20.0, cartesian, [[2.37e-6, 2.11e-7, 3.67e-8, 7.13e-9], [7.38e-7, 8.66e-8, 1.74e-8, 4.49e-9]]),
        plane("2.2", 20.0, polar, [[1.02e-6, 9.82e-8, 1.78e-8, 3.51e-9], [1.02e-6, 1.11e-7, 2.10e-8, 5.25e-9]]),
        plane("2.3", 0.2, cartesian, [[2.63, 3.84e-1, 6.48e-2, 1.57e-2], [7.31, 3.36e-1, 7.66e-2, 2.73e-2]]),
        plane("2.3", 0.2, polar, [[1.24, 1.04e-1, 2.45e-2, 6.89e-3], [5.46, 2.74e-1, 7.98e-2, 3.05e-2]]),
        plane("2.3", 3.2, cartesian, [[8.71e-6, 2.08e-6, 3.22e-7, 5.82e-8], [5.29e-6, 1.65e-6, 3.02e-7, 7.20e-8]]),
        plane("2.3", 3.2, polar, [[3.73e-6, 9.71e-7, 1.56e-7, 2.86e-8], [7.34e-6, 2.13e-6, 3.66e-7, 8.42e-8]]),
    ]
}
