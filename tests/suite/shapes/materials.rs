//! What materials, images and functions come to on a grid, and on the next one.

use super::{H, assert_refused, constant, fill, lopsided, nodes, property};
use crate::support::lenient;
use crate::support::{difference, scatter};
use nlpml::Property::{Fixed, Medium, Stiffness};
use nlpml::ShapeKind::{Ball, Box};
use nlpml::{C64, End, Function, Gradient, Image, Kernel, Problem, Side, Value};
use std::f64::consts::PI;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const BASE: i32 = 0;

fn line(cells: usize) -> Problem {
    let mut problem = lenient(1);
    problem
        .set_extent(&[0.0], &[1.0], 1.0 / cells as f64)
        .unwrap();
    problem
}

#[track_caller]
fn assert_values(problem: &mut Problem, of: nlpml::Property, expected: &[f64]) {
    let found = property(problem, of);
    let is_near = |(found, expected): (&C64, &f64)| (found - expected).norm() < 1e-12;
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_near),
        "{found:?}"
    );
}

fn image(lower: &[f64], upper: &[f64], pixels: &[usize], values: &[f64]) -> Value {
    let values: Vec<C64> = values.iter().map(C64::from).collect();
    Value::Image(Arc::new(Image::new(lower, upper, pixels, &values).unwrap()))
}

/// Of the first coordinate in 1D.
fn function(formula: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Value {
    let sample = move |_, x: &[f64], values: &mut [C64]| {
        values
            .iter_mut()
            .zip(x)
            .for_each(|(value, &x)| *value = formula(x).into());
        Ok(())
    };
    Value::Function(Arc::new(Function::new(Arc::new(sample), 1)))
}

#[test]
fn what_a_material_leaves_unset_comes_from_beneath() {
    let mut problem = line(4);
    problem
        .set_medium(Some(&[1.0, 2.0, 3.0, 4.0].map(C64::from)))
        .unwrap();
    let lower = fill(&mut problem, Box, &[0.125, 0.75], Medium, constant(10.0));
    problem
        .set_material(lower, Stiffness, constant(3.0))
        .unwrap();
    let upper = fill(&mut problem, Box, &[0.5, 2.0], Stiffness, constant(0.5));
    assert_values(&mut problem, Medium, &[5.5, 10.0, 10.0, 4.0]);
    assert_values(&mut problem, Stiffness, &[3.0, 3.0, 0.5, 0.5]);

    problem.set_material(upper, Fixed, constant(1.0)).unwrap();
    problem.set_material(BASE, Medium, constant(2.0)).unwrap();
    assert_values(&mut problem, Fixed, &[0.0, 0.0, 1.0, 1.0]);
    assert_values(&mut problem, Medium, &[6.0, 10.0, 10.0, 2.0]);

    problem.remove_material(lower).unwrap();
    problem.set_medium(None).unwrap();
    assert_values(&mut problem, Medium, &[1.0; 4]);
    assert_values(&mut problem, Stiffness, &[1.0, 1.0, 0.5, 0.5]);
    assert_refused(
        problem.set_material(lower, Medium, constant(1.0)),
        "does not exist",
    );
}

#[test]
fn an_image_is_averaged_over_the_cells_of_any_grid() {
    let mut problem = line(4);
    problem
        .set_material(
            BASE,
            Medium,
            image(&[0.125], &[0.875], &[3], &[2.0, 4.0, 8.0]),
        )
        .unwrap();
    assert_values(&mut problem, Medium, &[1.5, 3.0, 6.0, 4.5]);
    problem.set_extent(&[0.0], &[1.0], 0.125).unwrap();
    assert_values(
        &mut problem,
        Medium,
        &[1.0, 2.0, 2.0, 4.0, 4.0, 8.0, 8.0, 1.0],
    );

    // The same pixels as boxes, with the first axis fastest. In 2D a stiffness has the geometric mean.
    let values = [2.0, 3.0, 4.0, 0.5];
    for (of, averaged) in [(Medium, (|m| m) as fn(f64) -> f64), (Stiffness, f64::ln)] {
        let [mut pictured, mut boxed] = [lopsided(2), lopsided(2)];
        let pixels = image(&[-3.03, -4.1], &[2.97, 4.96], &[2, 2], &values);
        pictured.set_material(BASE, of, pixels).unwrap();
        for (pixel, &value) in values.iter().enumerate() {
            let [x, y] = [
                -3.03 + 3.0 * (pixel % 2) as f64,
                -4.1 + 4.53 * (pixel / 2) as f64,
            ];
            let corners = [x, y, x + 3.0, y + 4.53];
            fill(&mut boxed, Box, &corners, Medium, constant(averaged(value)));
        }
        let found = property(&mut pictured, of).into_iter();
        let found: Vec<C64> = found.map(|value| averaged(value.re).into()).collect();
        assert!(difference(&found, &property(&mut boxed, Medium)) < 1e-12);
    }
}

#[test]
fn a_function_is_called_once_for_each_grid_and_counts_only_in_its_shape() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let root = function(move |x| {
        counter.fetch_add(1, Relaxed);
        (x - 0.5).sqrt()
    });
    let mut problem = line(2);
    let material = fill(&mut problem, Box, &[0.5, 1.0], Medium, root);
    assert_values(&mut problem, Medium, &[1.0, 0.5]);
    problem.set_side(0, End::Lower, Side::Free).unwrap();
    assert_values(&mut problem, Medium, &[1.0, 0.5]);
    assert_eq!(calls.load(Relaxed), 2);
    problem.set_extent(&[0.0], &[1.0], 0.25).unwrap();
    assert_values(
        &mut problem,
        Medium,
        &[1.0, 1.0, 0.125f64.sqrt(), 0.375f64.sqrt()],
    );
    problem.add_shape(Box, &[0.0, 0.1], material).unwrap();
    assert_refused(problem.property(Medium, &mut []), "at [0.125] is NaN");
}

#[test]
fn a_shape_follows_a_new_grid_and_new_sides() {
    let area = |problem: &mut Problem| {
        let excess: f64 = property(problem, Medium).iter().map(|m| m.re - 1.0).sum();
        excess * problem.info("spacing").unwrap().powi(2) / (PI * 0.09)
    };
    let mut problem = lenient(2);
    fill(&mut problem, Ball, &[0.1, 1.0, 0.3], Medium, constant(2.0));
    problem.set_extent(&[-1.0, 0.0], &[1.0, 1.0], H).unwrap();
    assert!((area(&mut problem) - 0.5).abs() < 1e-12);
    for end in [End::Lower, End::Upper] {
        problem.set_side(1, end, Side::Periodic).unwrap();
    }
    assert!((area(&mut problem) - 1.0).abs() < 1e-12);
    problem.set_grid(&[-0.5, 0.02], &[20, 20], 0.07).unwrap();
    assert!((area(&mut problem) - 1.0).abs() < 1e-12);
}

#[test]
fn a_material_has_the_gradient_by_its_values() {
    let solved = |m: f64, e: f64| {
        let mut problem = lopsided(2);
        problem
            .set_kernel(Kernel::Constant { delta: 0.27 })
            .unwrap();
        problem.set_wavenumber(3.0.into()).unwrap();
        problem.set_option("tolerance", 1e-12).unwrap();
        let coat = fill(&mut problem, Ball, &[0.1, 0.05, 0.47], Medium, constant(m));
        problem.set_material(coat, Stiffness, constant(e)).unwrap();
        // Where the medium is densest it sets the weights, and must not move.
        fill(
            &mut problem,
            Ball,
            &[0.13, 0.0, 0.31],
            Medium,
            constant(3.0),
        );
        let u = scatter(&mut problem, &[0.6, 0.8]).unwrap();
        (problem, coat, u)
    };
    let misfit = |m: f64, e: f64| solved(m, e).2.iter().map(C64::norm_sqr).sum::<f64>();
    let (mut problem, coat, u) = solved(1.4, 1.5);
    let w: Vec<C64> = u.iter().map(|u| 2.0 * u.conj()).collect();
    let mut by_medium = vec![C64::default(); nodes(&mut problem)];
    let mut by_stiffness = vec![0.0; by_medium.len()];
    let gradient = Gradient {
        by_medium: Some(&mut by_medium),
        by_stiffness: Some(&mut by_stiffness),
    };
    problem.gradient(&u, &w, gradient).unwrap();
    let step = 1e-5;
    let by_m = (misfit(1.4 + step, 1.5) - misfit(1.4 - step, 1.5)) / (2.0 * step);
    let by_e = (misfit(1.4, 1.5 + step) - misfit(1.4, 1.5 - step)) / (2.0 * step);
    let found = [
        problem.material_gradient(Medium, &[coat]).unwrap()[0].re / by_m,
        problem.material_gradient(Stiffness, &[coat]).unwrap()[0].re / by_e,
    ];
    assert!(
        found.iter().all(|ratio| (ratio - 1.0).abs() < 1e-5),
        "{found:?}"
    );
}

#[test]
fn a_bad_material_is_refused_by_name() {
    let mut problem = line(4);
    let material = problem.add_material().unwrap();
    let cases = [
        (Stiffness, constant(-1.0), "negative"),
        (Stiffness, Value::Constant(C64::new(1.0, 0.1)), "real"),
        (Medium, constant(f64::NAN), "NaN"),
        (
            Stiffness,
            image(&[0.0], &[1.0], &[2], &[1.0, -2.0]),
            "pixel 1",
        ),
        (
            Medium,
            image(&[0.0; 2], &[1.0; 2], &[1, 1], &[1.0]),
            "is 2D",
        ),
    ];
    for (of, value, word) in cases {
        assert_refused(problem.set_material(material, of, value), word);
    }
    assert_refused("density".parse::<nlpml::Property>(), "\"medium\"");
    assert_refused(problem.add_shape(Box, &[0.0, 1.0], BASE), "does not exist");
    assert_refused(Image::new(&[0.0], &[1.0], &[0], &[]), "needs a pixel");

    fill(&mut problem, Box, &[0.0, 1.0], Medium, constant(2.0));
    problem.set_medium(Some(&[C64::from(1.0); 3])).unwrap();
    assert_refused(problem.property(Medium, &mut []), "length of the array");
}
