//! Sweeps, resonances, pulses and gradients.

mod gradients;
mod host;
mod invariance;
mod pulses;
mod refusals;
mod resonances;
mod stacks;
mod stepping;
mod sweeps;

use crate::support::lenient;
use crate::support::rig::{OPEN, Rig, USUAL};
use crate::support::sampled;
use nlpml::{C64, Forcing, Kernel, Method, Problem, Result, Sweep};

/// The values of the option `stepping` that make a pulse step, and solve.
const ROUTES: [f64; 2] = [1.0, 2.0];

fn evenly(low: f64, high: f64, count: usize) -> Vec<f64> {
    (0..count)
        .map(|i| low + (high - low) * i as f64 / (count - 1) as f64)
        .collect()
}

fn complex(values: &[f64]) -> Vec<C64> {
    values.iter().map(C64::from).collect()
}

/// With the lattice method, whatever the settings.
fn on_lattice(rig: &Rig) -> Problem {
    let mut problem = rig.problem();
    problem.set_method(Method::Lattice).unwrap();
    problem
}

fn cracked() -> Rig {
    Rig {
        cracks: vec![-6.3, -2.2, 7.4, 3.1],
        ..Rig::new(USUAL, 5.0, &[(-17..19, OPEN), (-15..16, OPEN)])
    }
}

/// A ball of the radius 1 with this `m`, in the local limit, and with so many `cells` to its
/// radius. It has no wavenumber.
fn ball(dim: usize, m: f64, cells: f64) -> Problem {
    let h = cells.recip();
    let mut problem = lenient(dim);
    let shape = [2.4, 2.3].map(|side| (side * cells) as usize);
    problem
        .set_grid(&[-1.17, -1.11][..dim], &shape[..dim], h)
        .unwrap();
    problem
        .set_kernel(Kernel::Constant { delta: 0.1 * h })
        .unwrap();
    problem.set_method(Method::Lattice).unwrap();
    let inside = |x: &[f64]| (0.5 + (1.0 - crate::support::radius(x)) / h).clamp(0.0, 1.0);
    let medium = sampled(&mut problem, |x| C64::from(1.0 + (m - 1.0) * inside(x)));
    problem.set_medium(Some(&medium)).unwrap();
    problem
}

/// The values, whatever the result.
fn swept(
    problem: &mut Problem,
    f: &[C64],
    positions: &[f64],
    k: &[f64],
    tolerance: f64,
) -> (Vec<C64>, Result<()>) {
    let each = problem.components() * positions.len() / problem.dim();
    let mut values = vec![C64::default(); each * k.len()];
    let result = problem.sweep(f, positions, Sweep { k, tolerance }, &mut values);
    (values, result)
}

fn resonances(problem: &mut Problem, low: f64, high: f64, least_q: f64) -> Result<Vec<C64>> {
    problem
        .find_resonances(low, high, least_q)
        .map(|()| problem.resonances())
}

fn traces(problem: &mut Problem, forcing: Forcing, positions: &[f64]) -> Result<Vec<f64>> {
    let each = problem.components() * positions.len() / problem.dim();
    let mut traces = vec![0.0; each * forcing.signal.len()];
    problem
        .pulse(forcing, positions, &mut traces)
        .map(|()| traces)
}

/// A tone of this `frequency` under a Gaussian, which peaks after four of its `width`s.
fn burst(frequency: f64, width: f64) -> impl Fn(f64) -> f64 + Copy {
    move |t| (frequency * t).sin() * (-(t / width - 4.0).powi(2)).exp()
}

fn samples(signal: impl Fn(f64) -> f64, count: usize, dt: f64) -> Vec<f64> {
    (0..count).map(|n| signal(n as f64 * dt)).collect()
}
