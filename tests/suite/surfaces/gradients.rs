//! Gradients by the values of materials, against differences of solves.

use super::{CONTINUED, FIXED, FREE, OPEN, VOID, body, constant, fill, pushed};
use nlpml::Property::{Medium, Stiffness};
use nlpml::{C64, Gradient, Kernel, Problem, ShapeKind, Side, Value};

/// The sum of `|u|^2`, with the field.
fn misfit(problem: &mut Problem) -> (f64, Vec<C64>) {
    let u = pushed(problem, &[-0.73, 0.12], 0);
    (u.iter().map(C64::norm_sqr).sum(), u)
}

fn assert_exact(kernel: Kernel, sides: [[Side; 2]; 2], lambda: Option<f64>) {
    let mut problem = body(
        &[(-1.4, 1.3, sides[0]), (-1.2, 1.2, sides[1])],
        0.1,
        kernel,
        2.3,
    );
    problem.set_option("tolerance", 1e-12).unwrap();
    if let Some(lambda) = lambda {
        problem.set_elastic(lambda, 1.0).unwrap();
    }
    // A sharp and a mild inclusion, and a layer that is thinner than a cell. None is the softest.
    let lumps = [
        (ShapeKind::Ball, &[0.13, 0.21, 0.33][..], [30.0, 2.0]),
        (ShapeKind::Ball, &[-0.21, -0.3, 0.27], [1.2, 1.5]),
        (ShapeKind::Box, &[0.47, -0.5, 0.5, 0.41], [0.6, 0.7]),
    ];
    let materials = lumps.map(|(kind, parameters, [e, m])| {
        fill(
            &mut problem,
            kind,
            parameters,
            &[(Stiffness, e), (Medium, m)],
        )
    });
    fill(&mut problem, ShapeKind::Ball, &[0.3, -0.12, 0.16], VOID);
    fill(
        &mut problem,
        ShapeKind::Box,
        &[-0.3, 0.33, 0.0, 0.52],
        FIXED,
    );
    problem.set_cracks(&[-0.4, 0.03, 0.07, -0.42]).unwrap();

    let u = misfit(&mut problem).1;
    let w: Vec<C64> = u.iter().map(|u| 2.0 * u.conj()).collect();
    let nodes = u.len() / problem.components();
    let (mut by_medium, mut by_stiffness) = (vec![C64::ZERO; nodes], vec![0.0; nodes]);
    let gradient = Gradient {
        by_medium: Some(&mut by_medium),
        by_stiffness: Some(&mut by_stiffness),
    };
    problem.gradient(&u, &w, gradient).unwrap();
    let found = [Stiffness, Medium]
        .map(|property| problem.material_gradient(property, &materials).unwrap());
    for (index, (_, _, values)) in lumps.into_iter().enumerate() {
        for (which, property) in [Stiffness, Medium].into_iter().enumerate() {
            let step = 1e-4 * values[which];
            let [up, down, _] = [step, -step, 0.0].map(|change| {
                let value = Value::Constant((values[which] + change).into());
                problem
                    .set_material(materials[index], property, value)
                    .unwrap();
                misfit(&mut problem).0
            });
            let error = (found[which][index].re * 2.0 * step / (up - down) - 1.0).abs();
            assert!(error < 1e-5, "material {index}, {property:?}: {error:.1e}");
        }
    }
}

#[test]
fn with_the_local_kernel() {
    assert_exact(Kernel::Local, [OPEN; 2], None);
    assert_exact(Kernel::Local, [CONTINUED, FREE], Some(2.0));
}

#[test]
fn with_a_horizon() {
    assert_exact(constant(0.23), [CONTINUED, FREE], None);
    assert_exact(constant(0.23), [OPEN; 2], Some(2.0));
}
