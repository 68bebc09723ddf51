//! After any sequence of setters and calls, a result is that of a fresh problem, bit for bit.

use crate::support::lenient;
use crate::support::{BOTH, complex, factor, radius, random_vector, sampled, solve};
use fastrand::Rng;
use nlpml::{
    C64, End, Gradient, Kernel, Method, Problem, Property, Result, ShapeKind, Side, Solver, Sweep,
    Value,
};
use std::f64::consts::PI;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

const K: f64 = 6.0;
const SETTINGS: usize = 13;
const CALLS: usize = 9;

/// A problem, with one of three values for each setting that a kept result could depend on.
struct Trial {
    problem: Problem,
    /// The material of its one shape.
    material: Option<i32>,
}

impl Trial {
    fn new(dim: usize, values: &[usize; SETTINGS]) -> Self {
        let mut trial = Self {
            problem: lenient(dim),
            material: None,
        };
        for (setting, &value) in values.iter().enumerate() {
            trial.set(setting, value).unwrap();
        }
        trial
    }

    fn set_shape(&mut self, value: usize) -> Result<()> {
        let problem = &mut self.problem;
        self.material
            .take()
            .map(|material| problem.remove_material(material))
            .transpose()?;
        if value > 0 {
            let material = *self.material.insert(problem.add_material()?);
            let property = [Property::Medium, Property::Stiffness][value - 1];
            problem.set_material(material, property, Value::Constant(1.7.into()))?;
            let ball = [&[0.03, -0.02, 0.01][..problem.dim()], &[0.13]].concat();
            problem.add_shape(ShapeKind::Ball, &ball, material)?;
        }
        Ok(())
    }

    fn set(&mut self, setting: usize, value: usize) -> Result<()> {
        let problem = &mut self.problem;
        let dim = problem.dim();
        let shape = [&[41][..], &[14, 11], &[11, 10, 9]][dim - 1];
        let h = [0.025, 0.06, 0.09][dim - 1];
        let mut options = problem.options();
        let share = value as f64;
        match setting {
            0 => {
                let first = |&nodes: &usize| h * [-0.5, -0.45, -0.5][value] * (nodes - 1) as f64;
                let lower: Vec<f64> = shape.iter().map(first).collect();
                problem.set_grid(&lower, shape, h * [1.0, 1.0, 0.96][value])
            }
            1 => problem
                .set_wavenumber([complex(K, 0.0), complex(K, 0.6), complex(0.7 / h, 0.0)][value]),
            2 => problem.set_kernel(match value {
                0 => Kernel::Constant {
                    delta: [3.2, 2.1, 1.1][dim - 1] * h,
                },
                1 if dim == 3 => Kernel::Constant { delta: 0.7 * h },
                1 => Kernel::Gaussian { delta: 0.6 * h },
                _ if dim == 1 => Kernel::Fractional { s: 0.9 },
                _ => Kernel::Constant { delta: 1.5 * h },
            }),
            3 if value == 0 => problem.set_stretching_auto(BOTH[0], 1e-3),
            3 => problem.set_stretching(BOTH[0], 0.4, complex(30.0, 12.0 * share), 2.0),
            4 => {
                let nodes: usize = shape.iter().product();
                let is_inside = |place: usize| place.abs_diff(nodes / 2 + shape[0] / 3) < 2;
                let m = |place: usize| C64::from(1.0 + share * f64::from(is_inside(place)));
                let medium: Vec<C64> = (0..nodes).map(m).collect();
                problem.set_medium((value > 0).then_some(&medium))
            }
            5 => {
                let pieces = [
                    &[0.113, -0.087][..],
                    &[0.11, -0.1, 0.07, 0.1, -0.1, 0.02, 0.0, 0.05],
                    &[0.05, -0.1, -0.1, 0.04, 0.1, -0.1, 0.06, 0.0, 0.1].repeat(2),
                ];
                problem.set_cracks(&pieces[dim - 1][..value * dim * dim])
            }
            6 => {
                let is_inside = |x: &[f64], y: &[f64]| radius(x).max(radius(y)) < 0.15;
                let weaker =
                    move |x: &[f64], y: &[f64]| if is_inside(x, y) { 0.3 * share } else { 1.0 };
                problem.set_bond_factor(factor(weaker).filter(|_| value > 0), true)
            }
            // In 3D the PML method takes too long, and what it keeps is the same in any dimension.
            7 if dim == 3 && value == 1 => problem.set_method(Method::Lattice),
            7 => problem.set_method([Method::Automatic, Method::Pml, Method::FreeSpace][value]),
            8 => {
                options.solver = [None, Some(Solver::Direct), Some(Solver::Iterative)][value];
                problem.set_options(options)
            }
            9 => {
                options.quadrature_tolerance = [1e-9, 1e-9, 1e-3][value];
                options.medium_in_layer = value == 1;
                problem.set_options(options)
            }
            10 => {
                // So few iterations make GMRES give way to a factorisation for some sources.
                options.max_iterations = [1000, 12, 6][value];
                problem.set_options(options)
            }
            11 => self.set_shape(value),
            _ => {
                let across = [Side::Open, Side::Free, Side::Periodic][value];
                let along = [Side::Open, Side::Continued, Side::Open][value];
                for axis in 0..dim {
                    let ends = if axis == 0 { [along; 2] } else { [across; 2] };
                    problem.set_side(axis, End::Lower, ends[0])?;
                    problem.set_side(axis, End::Upper, ends[1])?;
                }
                // A half-space has layers, which some sources make it strengthen.
                match (dim, value) {
                    (2, 1) => problem.set_side(1, End::Lower, Side::Open),
                    _ => Ok(()),
                }
            }
        }
    }

    /// All that one call gives: its values, and what can be read about it afterwards.
    fn call(&mut self, call: usize) -> Result<(Vec<C64>, String)> {
        let problem = &mut self.problem;
        let dim = problem.dim();
        let smooth = sampled(problem, |x| (-60.0 * radius(x).powi(2)).exp().into());
        let mut random = Rng::with_seed(1);
        let rough: Vec<C64> = smooth.iter().map(|_| (random.f64() - 0.5).into()).collect();
        let mut u = smooth.clone();
        match call {
            0 => u = solve(problem, &smooth)?,
            1 => u = solve(problem, &rough)?,
            2 => {
                let shifted = |source: usize| [&rough[source..], &smooth[..source]].concat();
                u = solve(problem, &(0..24).flat_map(shifted).collect::<Vec<_>>())?;
            }
            3 => {
                let mut incident = smooth;
                problem.plane_wave(&[0.6, 0.8, 0.1][..dim], &mut incident)?;
                problem.solve_scattered(&incident, &mut u)?;
            }
            4 => problem.solve_mode(0, End::Lower, 0, &mut u)?,
            5 => {
                let sweep = Sweep {
                    k: &[K, 1.1 * K],
                    tolerance: 1e-3,
                };
                u.truncate(2);
                problem.sweep(&smooth, &[0.1; 3][..dim], sweep, &mut u)?;
            }
            6 => {
                let modes = problem.guide_modes(0, End::Upper)?;
                return Ok((
                    modes.iter().map(|mode| mode.wavenumber).collect(),
                    String::new(),
                ));
            }
            7 => {
                let gradient = Gradient {
                    by_medium: Some(&mut u),
                    by_stiffness: None,
                };
                problem.gradient(&smooth, &rough, gradient)?;
                return Ok((u, String::new()));
            }
            _ => {
                return Ok((
                    problem.far_field(Some(&rough), &smooth, &[1.0; 3][..dim])?,
                    String::new(),
                ));
            }
        }
        let report = problem.report();
        let told = (
            report.iterations,
            report.residual,
            report.error_estimate,
            problem.warnings()?,
        );
        Ok((u, format!("{told:?}")))
    }
}

fn wander(dim: usize, steps: usize, seed: u64) {
    // These settings mostly keep their first value, since the others exclude many calls.
    let rare = [3, 5, 6, 7, 9];
    let mut random = Rng::with_seed(seed);
    let mut values = [0; SETTINGS];
    let mut trial = Trial::new(dim, &values);
    let mut answered = 0;
    for step in 0..steps {
        for _ in 0..random.usize(..2) * random.usize(1..4) {
            let setting = random.usize(..SETTINGS);
            values[setting] =
                random.usize(..3) * usize::from(!rare.contains(&setting) || random.usize(..3) == 0);
            trial.set(setting, values[setting]).unwrap();
        }
        let reports_left = AtomicUsize::new(random.usize(..16));
        let cancel = move |_, _| reports_left.fetch_sub(1, Ordering::Relaxed) != 0;
        trial.problem.set_progress(Some(Arc::new(cancel)));
        trial.call(random.usize(..CALLS)).ok();
        trial.problem.set_progress(None);

        let call = random.usize(..CALLS - 1);
        let outcome = |trial: &mut Trial| trial.call(call).map_err(|error| error.to_string());
        let [found, fresh] = [&mut trial, &mut Trial::new(dim, &values)].map(outcome);
        let told = [&found, &fresh].map(|outcome| outcome.as_ref().map(|(_, told)| told));
        assert!(
            found == fresh,
            "step {step}, call {call}, settings {values:?}: {told:#?}"
        );
        answered += usize::from(found.is_ok());
    }
    assert!(answered > steps / 3, "{answered} of {steps}");
}

#[test]
fn on_a_line() {
    wander(1, 400, 11);
}

#[test]
fn in_a_plane() {
    wander(2, 120, 12);
}

#[test]
#[ignore = "slow"]
fn in_space() {
    wander(3, 60, 13);
}

/// The field of a point source and its report, after solving for each of the `earlier` sources.
fn after(mut problem: Problem, earlier: &[&[C64]]) -> (Vec<C64>, Solver, Option<f64>) {
    earlier
        .iter()
        .for_each(|f| drop(solve(&mut problem, f).unwrap()));
    let mut f = sampled(&mut problem, |_| C64::default());
    problem.point_source(&[0.0, -0.1], &mut f).unwrap();
    let u = solve(&mut problem, &f).unwrap();
    (
        u,
        problem.solver().unwrap(),
        problem.report().error_estimate,
    )
}

fn plane(upper: [f64; 2], h: f64, k: f64) -> Problem {
    let mut problem = lenient(2);
    problem.set_extent(&[-1.0; 2], &upper, h).unwrap();
    problem
        .set_kernel(Kernel::Constant { delta: 2.3 * h })
        .unwrap();
    problem.set_wavenumber(k.into()).unwrap();
    problem
}

#[test]
fn the_factors_of_a_batch_do_not_serve_a_later_source() {
    let cracked = || {
        let mut problem = plane([1.0; 2], 0.025, 8.0);
        problem.set_cracks(&[-0.5, 0.0, 0.5, 0.2]).unwrap();
        problem
    };
    let mut problem = cracked();
    let batch = random_vector(1, 200 * 80 * 80);
    solve(&mut problem, &batch).unwrap();
    assert_eq!(problem.solver().unwrap(), Solver::Direct);
    let fresh = after(cracked(), &[]);
    assert!(fresh.1 == Solver::Iterative && after(problem, &[]) == fresh);
}

#[test]
fn what_the_layers_left_of_one_field_does_not_count_for_the_next() {
    let half_space = || {
        let mut problem = plane([1.0, 0.0], 0.1, 3.0);
        problem.set_side(1, End::Upper, Side::Free).unwrap();
        problem
    };
    let rough_at_a_side = |x: &[f64]| C64::from((10.0 * PI * x[1]).sin() * f64::from(x[0] < -0.9));
    let earlier = sampled(&mut half_space(), rough_at_a_side);
    assert!(after(half_space(), &[&earlier]) == after(half_space(), &[]));
}
