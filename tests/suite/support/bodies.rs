//! Bodies made of shapes, on any grid.

use super::lenient;
use nlpml::{Branch, C64, End, Kernel, Problem, Property, ShapeKind, Side, Value};

pub const OPEN: [Side; 2] = [Side::Open; 2];
pub const CONTINUED: [Side; 2] = [Side::Continued; 2];
pub const FREE: [Side; 2] = [Side::Free; 2];
pub const PERIODIC: [Side; 2] = [Side::Periodic; 2];
pub const VOID: &[(Property, f64)] = &[(Property::Stiffness, 0.0)];
pub const FIXED: &[(Property, f64)] = &[(Property::Fixed, 1.0)];
pub const FAR: f64 = f64::INFINITY;
pub const BRANCHES: [Branch; 2] = [Branch::Pressure, Branch::Shear];

/// Each of the `axes` has its two ends and its sides.
pub fn body(axes: &[(f64, f64, [Side; 2])], h: f64, kernel: Kernel, k: f64) -> Problem {
    let mut problem = lenient(axes.len());
    let (lower, upper): (Vec<f64>, Vec<f64>) = axes.iter().map(|axis| (axis.0, axis.1)).unzip();
    problem.set_extent(&lower, &upper, h).unwrap();
    problem.set_kernel(kernel).unwrap();
    problem.set_wavenumber(k.into()).unwrap();
    for (axis, (_, _, sides)) in axes.iter().enumerate() {
        problem.set_side(axis, End::Lower, sides[0]).unwrap();
        problem.set_side(axis, End::Upper, sides[1]).unwrap();
    }
    problem
}

pub fn constant(delta: f64) -> Kernel {
    Kernel::Constant { delta }
}

/// Returns the number of the new material.
pub fn fill(
    problem: &mut Problem,
    kind: ShapeKind,
    parameters: &[f64],
    values: &[(Property, f64)],
) -> i32 {
    let material = problem.add_material().unwrap();
    for &(property, value) in values {
        problem
            .set_material(material, property, Value::Constant(value.into()))
            .unwrap();
    }
    problem.add_shape(kind, parameters, material).unwrap();
    material
}

pub fn blank(problem: &mut Problem) -> Vec<C64> {
    vec![C64::ZERO; problem.components() * problem.info("nodes").unwrap() as usize]
}

/// The total field for a plane wave.
pub fn scatter(problem: &mut Problem, branch: usize, direction: &[f64]) -> Vec<C64> {
    let [mut incident, mut scattered] = [blank(problem), blank(problem)];
    problem
        .branch_wave(BRANCHES[branch], direction, None, &mut incident)
        .unwrap();
    problem.solve_scattered(&incident, &mut scattered).unwrap();
    scattered.iter().zip(incident).map(|(a, b)| a + b).collect()
}

/// In 2D, for a wave along x. At each angle a solid has P along it, and then S to its left.
pub fn pattern(problem: &mut Problem, incident: usize, angles: &[f64]) -> Vec<C64> {
    let total = scatter(problem, incident, &[1.0, 0.0]);
    let directions: Vec<f64> = angles
        .iter()
        .flat_map(|angle| [angle.cos(), angle.sin()])
        .collect();
    if problem.components() == 1 {
        return problem.far_field(None, &total, &directions).unwrap();
    }
    let [p, s] = BRANCHES.map(|branch| {
        problem
            .branch_far_field(branch, None, &total, &directions)
            .unwrap()
    });
    let both = |i: usize| {
        let [x, y] = [directions[i], directions[i + 1]];
        [p[i] * x + p[i + 1] * y, s[i + 1] * x - s[i] * y]
    };
    (0..directions.len()).step_by(2).flat_map(both).collect()
}

/// The field of a unit point source, or of a solid's unit force along an `axis`.
pub fn pushed(problem: &mut Problem, position: &[f64], axis: usize) -> Vec<C64> {
    let mut f = blank(problem);
    let force: Vec<f64> = (0..position.len()).map(|a| f64::from(a == axis)).collect();
    match problem.components() {
        1 => problem.point_source(position, &mut f).unwrap(),
        _ => problem.point_force(position, &force, &mut f).unwrap(),
    }
    super::solve(problem, &f).unwrap()
}
