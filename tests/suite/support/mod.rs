//! A problem with a Gaussian source, and its error against the exact solution.

pub mod bodies;
pub mod coarse;
pub mod disk;
pub mod elastic;
pub mod exact;
mod kernels;
pub mod local;
pub mod paper;
pub mod rig;
pub mod slab;
pub mod sources;
pub mod tally;

pub use kernels::*;

use exact::{Exact, Symbol};
use nlpml::{C64, ErrorKind, Kernel, Method, Problem, Result, Stretching, WarningKind};
use std::f64::consts::PI;

pub const BOTH: [Stretching; 2] = [Stretching::Cartesian, Stretching::Polar];

/// The dimensions and stretchings that most tests cover.
pub fn geometries() -> [(usize, Stretching); 3] {
    [(1, BOTH[0]), (2, BOTH[0]), (2, BOTH[1])]
}

pub fn complex(re: f64, im: f64) -> C64 {
    C64::new(re, im)
}

#[derive(Clone)]
pub struct Case {
    pub kernel: Kernel,
    pub symbol: Symbol,
    pub k: C64,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// The source is `amplitude exp(-(b |map (x - centre)|)^2)`.
    pub centre: Vec<f64>,
    pub amplitude: f64,
    pub b: f64,
    pub map: [[f64; 3]; 3],
    pub kind: Stretching,
    /// Width, z and power. The layer is automatic without them.
    pub layer: Option<(f64, C64, f64)>,
    /// Of the automatic layer.
    pub tolerance: Option<f64>,
    pub method: Method,
    pub options: Vec<(&'static str, f64)>,
}

pub struct Run {
    pub problem: Problem,
    pub u: Vec<C64>,
    /// The root mean square error over the physical region.
    pub rms: f64,
    pub relative: f64,
}

impl Run {
    pub fn warns(&mut self, kind: WarningKind) -> bool {
        self.problem
            .warnings()
            .unwrap()
            .iter()
            .any(|warning| warning.kind == kind)
    }
}

impl Case {
    /// On `[-1, 1]^dim`, with a central source.
    pub fn new(dim: usize, kernel: Kernel, k: impl Into<C64>) -> Self {
        Self {
            symbol: exact::symbol(dim, &kernel),
            kernel,
            k: k.into(),
            lower: vec![-1.0; dim],
            upper: vec![1.0; dim],
            centre: vec![0.0; dim],
            amplitude: 2.0 * PI.sqrt(),
            b: 2.0 * PI,
            map: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
            kind: Stretching::Cartesian,
            layer: None,
            tolerance: None,
            method: Method::Pml,
            options: Vec::new(),
        }
    }

    /// Unequal sides, away from the origin, with the source off centre.
    pub fn lopsided(self) -> Self {
        let dim = self.dim();
        let [lower, upper, centre] =
            [[0.3, -2.0, 1.0], [2.55, -0.25, 2.5], [1.55, -1.2, 1.78]].map(|v| v[..dim].to_vec());
        Self {
            lower,
            upper,
            centre,
            ..self
        }
    }

    pub fn with_layer(self, kind: Stretching, width: f64, z: C64, power: f64) -> Self {
        Self {
            kind,
            layer: Some((width, z, power)),
            ..self
        }
    }

    pub fn with_option(mut self, name: &'static str, value: f64) -> Self {
        self.options.push((name, value));
        self
    }

    /// Another way to give the same kernel.
    pub fn restated(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    pub fn dim(&self) -> usize {
        self.lower.len()
    }

    pub fn shape(&self, h: f64) -> Vec<usize> {
        self.lower
            .iter()
            .zip(&self.upper)
            .map(|(a, b)| ((b - a) / h).round() as usize + 1)
            .collect()
    }

    pub fn points(&self, h: f64) -> Vec<Vec<f64>> {
        let shape = self.shape(h);
        let coordinate = |i: usize, a: usize| {
            self.lower[a] + h * (i / shape[..a].iter().product::<usize>() % shape[a]) as f64
        };
        (0..shape.iter().product())
            .map(|i| (0..self.dim()).map(|a| coordinate(i, a)).collect())
            .collect()
    }

    pub fn distances(&self, h: f64) -> Vec<f64> {
        let mapped = |x: &[f64], row: &[f64; 3]| {
            (0..self.dim())
                .map(|a| row[a] * (x[a] - self.centre[a]))
                .sum::<f64>()
        };
        self.points(h)
            .iter()
            .map(|x| {
                self.map
                    .iter()
                    .map(|row| mapped(x, row).powi(2))
                    .sum::<f64>()
                    .sqrt()
            })
            .collect()
    }

    pub fn source(&self, h: f64) -> Vec<C64> {
        self.distances(h)
            .iter()
            .map(|r| (self.amplitude * (-(self.b * r).powi(2)).exp()).into())
            .collect()
    }

    pub fn exact(&self, h: f64) -> Vec<C64> {
        let distances = self.distances(h);
        let exact = Exact::new(
            self.dim(),
            &self.symbol,
            self.k,
            self.b,
            distances.iter().fold(0.0, |a, &b| b.max(a)),
        );
        exact
            .at_all(&distances, 0.5 / self.b)
            .iter()
            .map(|u| u * self.amplitude)
            .collect()
    }

    pub fn problem(&self, h: f64) -> Result<Problem> {
        let mut problem = lenient(self.dim());
        problem.set_grid(&self.lower, &self.shape(h), h)?;
        problem.set_kernel(self.kernel.clone())?;
        problem.set_wavenumber(self.k)?;
        problem.set_method(self.method)?;
        if let Some((width, z, power)) = self.layer {
            problem.set_stretching(self.kind, width, z, power)?;
        } else if self.tolerance.is_some() || self.kind == Stretching::Polar {
            problem.set_stretching_auto(self.kind, self.tolerance.unwrap_or(1e-4))?;
        }
        self.options
            .iter()
            .try_for_each(|&(name, value)| problem.set_option(name, value))?;
        Ok(problem)
    }

    pub fn field(&self, h: f64) -> Vec<C64> {
        solve(&mut self.problem(h).unwrap(), &self.source(h)).unwrap()
    }

    /// The root mean square error of `u` over the physical region, and that relative to the exact
    /// field's.
    pub fn errors(&self, h: f64, u: &[C64], exact: &[C64]) -> (f64, f64) {
        let half: Vec<f64> = self
            .shape(h)
            .iter()
            .map(|&n| 0.5 * h * (n - 1) as f64)
            .collect();
        let radius = half.iter().fold(f64::MAX, |a, &b| a.min(b)) * (1.0 + 1e-12);
        let from_centre = |x: &[f64]| {
            (0..self.dim())
                .map(|a| (x[a] - self.lower[a] - half[a]).powi(2))
                .sum::<f64>()
                .sqrt()
        };
        let mut error = 0.0;
        let mut size = 0.0;
        let mut count = 0.0;
        for ((x, u), exact) in self.points(h).iter().zip(u).zip(exact) {
            if self.kind == Stretching::Cartesian || from_centre(x) <= radius {
                (error, size, count) = (
                    error + (u - exact).norm_sqr(),
                    size + exact.norm_sqr(),
                    count + 1.0,
                );
            }
        }
        ((error / count).sqrt(), (error / size).sqrt())
    }

    pub fn try_run(&self, h: f64) -> Result<Run> {
        let mut problem = self.problem(h)?;
        let u = solve(&mut problem, &self.source(h))?;
        let (rms, relative) = self.errors(h, &u, &self.exact(h));
        Ok(Run {
            problem,
            u,
            rms,
            relative,
        })
    }

    pub fn run(&self, h: f64) -> Run {
        self.try_run(h).unwrap()
    }

    /// Checks the order from `h` to `h / 2`, and the error at `h / 2`.
    #[track_caller]
    pub fn assert_second_order(&self, h: f64, largest: f64) {
        assert_second_order([h, 0.5 * h].map(|h| self.run(h).relative), largest);
    }
}

#[track_caller]
pub fn assert_second_order([coarse, fine]: [f64; 2], largest: f64) {
    let order = (coarse / fine).log2();
    println!(
        "{}: errors {coarse:.3e} and {fine:.3e}, order {order:.2}",
        std::panic::Location::caller()
    );
    assert!(
        order > 1.8 && fine < largest,
        "errors {coarse:.3e} and {fine:.3e}, order {order:.2}"
    );
}

#[track_caller]
pub fn assert_names<T>(result: Result<T>, kind: ErrorKind, name: &str) {
    let error = result.err().expect("it was accepted");
    assert!(
        error.kind() == kind && error.to_string().contains(name),
        "{error}"
    );
}

pub fn solve(problem: &mut Problem, f: &[C64]) -> Result<Vec<C64>> {
    let mut u = vec![C64::default(); f.len()];
    problem.solve(f, &mut u).map(|()| u)
}

/// The largest difference, relative to the largest value of `b`.
pub fn difference(a: &[C64], b: &[C64]) -> f64 {
    assert!(a.len() == b.len() && a.iter().chain(b).all(|value| value.is_finite()));
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).norm())
        .fold(0.0, f64::max)
        / b.iter().map(|b| b.norm()).fold(0.0, f64::max)
}

pub fn random_vector(seed: u64, length: usize) -> Vec<C64> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..length)
        .map(|_| complex(random.f64() - 0.5, random.f64() - 0.5))
        .collect()
}

/// The norm of the difference, relative to that of `exact`.
pub fn relative_error(values: &[C64], exact: &[C64]) -> f64 {
    assert_eq!(values.len(), exact.len());
    let squares: f64 = values
        .iter()
        .zip(exact)
        .map(|(value, exact)| (value - exact).norm_sqr())
        .sum();
    (squares / exact.iter().map(C64::norm_sqr).sum::<f64>()).sqrt()
}

/// A problem with `nodes` nodes along each axis of `[-1/2, 1/2]^dim`, and the PML method.
pub fn unit_box(dim: usize, nodes: usize, kernel: Kernel, k: impl Into<C64>) -> Problem {
    let mut problem = lenient(dim);
    problem
        .set_grid(
            &vec![-0.5; dim],
            &vec![nodes; dim],
            1.0 / (nodes - 1) as f64,
        )
        .unwrap();
    problem.set_kernel(kernel).unwrap();
    problem.set_wavenumber(k.into()).unwrap();
    problem.set_method(Method::Pml).unwrap();
    problem
}

/// The total field for a plane wave along `direction`.
pub fn scatter(problem: &mut Problem, direction: &[f64]) -> Result<Vec<C64>> {
    let mut incident = vec![C64::default(); problem.info("nodes")? as usize];
    problem.plane_wave(direction, &mut incident)?;
    let mut scattered = incident.clone();
    problem.solve_scattered(&incident, &mut scattered)?;
    Ok(scattered
        .iter()
        .zip(&incident)
        .map(|(scattered, incident)| scattered + incident)
        .collect())
}

/// A function of the position at each node of the grid.
pub fn sampled<T>(problem: &mut Problem, value: impl Fn(&[f64]) -> T) -> Vec<T> {
    let mut x = vec![0.0; problem.dim() * problem.info("nodes").unwrap() as usize];
    problem.nodes(&mut x).unwrap();
    x.chunks(problem.dim()).map(value).collect()
}

pub fn radius(x: &[f64]) -> f64 {
    x.iter().map(|c| c * c).sum::<f64>().sqrt()
}

/// A source for `unit_box` that is off centre, smooth, and negligible at the edge.
pub fn blob(problem: &mut Problem) -> Vec<C64> {
    sampled(problem, |x| {
        (-60.0 * x.iter().map(|c| (c - 0.04).powi(2)).sum::<f64>())
            .exp()
            .into()
    })
}

pub fn warning_kinds(problem: &mut Problem) -> Vec<WarningKind> {
    problem
        .warnings()
        .unwrap()
        .iter()
        .map(|warning| warning.kind)
        .collect()
}

/// An empty problem that accepts any error, for tests that measure that themselves.
pub fn lenient(dim: usize) -> Problem {
    let mut problem = Problem::new(dim).unwrap();
    problem.set_option("accuracy", f64::INFINITY).unwrap();
    problem
}

/// The same problem with the default accuracy.
pub fn judged(mut problem: Problem) -> Problem {
    let mut options = problem.options();
    options.accuracy = None;
    problem.set_options(options).unwrap();
    problem
}

/// The estimate that a `call` gets under the default accuracy, whose status must agree with it.
pub fn verdict(problem: &mut Problem, call: impl FnOnce(&mut Problem) -> nlpml::Result<()>) -> f64 {
    let before = problem.options();
    let mut options = before;
    options.accuracy = None;
    problem.set_options(options).unwrap();
    let status = call(problem).map_err(|error| error.kind());
    let found = estimate(problem);
    assert_eq!(
        status,
        if found > 0.05 {
            Err(nlpml::ErrorKind::Inaccurate)
        } else {
            Ok(())
        }
    );
    problem.set_options(before).unwrap();
    found
}

/// The [`verdict`] on the field of `f`.
pub fn verdict_on_source(problem: &mut Problem, f: &[C64]) -> f64 {
    verdict(problem, |problem| problem.solve(f, &mut f.to_vec()))
}

/// The [`verdict`] on the field that is scattered from a plane wave.
pub fn verdict_on_wave(problem: &mut Problem, direction: &[f64]) -> f64 {
    let mut incident = bodies::blank(problem);
    problem.plane_wave(direction, &mut incident).unwrap();
    verdict(problem, |problem| {
        problem.solve_scattered(&incident, &mut incident.clone())
    })
}

pub fn estimate(problem: &mut Problem) -> f64 {
    problem.info("error_estimate").unwrap()
}

pub fn largest_difference(values: &[C64], exact: &[C64]) -> f64 {
    assert_eq!(values.len(), exact.len());
    let differences = values.iter().zip(exact).map(|(a, b)| (a - b).norm());
    differences.max_by(f64::total_cmp).unwrap()
}

/// The spacing that a message names.
pub fn advised(message: &str) -> f64 {
    let number = message.split("use h <= ").nth(1).expect(message);
    let number = number.split([' ', ',']).next().unwrap();
    number.parse().unwrap()
}
