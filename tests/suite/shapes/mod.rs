//! Shapes, materials and sources that belong to no grid.

mod materials;
mod meshes;
mod sizes;
mod sources;

use crate::support::lenient;
use nlpml::{C64, Problem, Property, ShapeKind, Value};

const H: f64 = 0.1;

/// With unequal axes, and no face at a whole number of cells from the origin.
fn lopsided(dim: usize) -> Problem {
    let mut problem = lenient(dim);
    let [lower, upper] = [[-1.03, -0.91, -0.82], [1.27, 1.09, 0.68]];
    problem.set_extent(&lower[..dim], &upper[..dim], H).unwrap();
    problem
}

fn nodes(problem: &mut Problem) -> usize {
    problem.info("nodes").unwrap() as usize
}

fn constant(value: f64) -> Value {
    Value::Constant(value.into())
}

/// Fills a shape with a new material that sets one property.
fn fill(
    problem: &mut Problem,
    kind: ShapeKind,
    parameters: &[f64],
    property: Property,
    value: Value,
) -> i32 {
    let material = problem.add_material().unwrap();
    problem.set_material(material, property, value).unwrap();
    problem.add_shape(kind, parameters, material).unwrap();
    material
}

fn property(problem: &mut Problem, property: Property) -> Vec<C64> {
    let mut values = vec![C64::default(); nodes(problem)];
    problem.property(property, &mut values).unwrap();
    values
}

/// The share of each cell of the lopsided grid that some shapes of one kind cover together.
fn coverage(dim: usize, kind: ShapeKind, shapes: &[&[f64]]) -> nlpml::Result<Vec<f64>> {
    let mut problem = lopsided(dim);
    let material = problem.add_material()?;
    for parameters in shapes {
        problem.add_shape(kind, parameters, material)?;
    }
    let mut shares = vec![0.0; nodes(&mut problem)];
    problem.coverage(material, &mut shares)?;
    Ok(shares)
}

fn volume(dim: usize, kind: ShapeKind, parameters: &[f64]) -> f64 {
    coverage(dim, kind, &[parameters])
        .unwrap()
        .iter()
        .sum::<f64>()
        * H.powi(dim as i32)
}

/// NaN if any value is.
fn largest_gap(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    let gaps = a.iter().zip(b).map(|(a, b)| (a - b).abs());
    gaps.max_by(f64::total_cmp).unwrap()
}

#[track_caller]
fn assert_refused<T>(result: nlpml::Result<T>, word: &str) {
    let message = result.err().expect("it was accepted").to_string();
    assert!(message.contains(word), "{message}");
}
