//! The exact field of a Gaussian source, as a Fourier integral. It shares no code with the library:
//! it has its own symbols, and goes round the poles on a complex path.

use gauss_quad::GaussLegendre;
use nlpml::{C64, Kernel};
use std::f64::consts::PI;
use std::sync::Arc;

pub type Symbol = Arc<dyn Fn(C64) -> C64 + Send + Sync>;

/// Gauss-Legendre nodes and weights on the segments between `edges`.
pub fn gauss(edges: &[C64]) -> Vec<(C64, C64)> {
    let rule = GaussLegendre::new(16.try_into().unwrap());
    let segment = |e: &[C64]| {
        rule.iter()
            .map(|(t, w)| {
                (
                    0.5 * (e[0] + e[1] + (e[1] - e[0]) * t),
                    0.5 * w * (e[1] - e[0]),
                )
            })
            .collect::<Vec<_>>()
    };
    edges.windows(2).flat_map(segment).collect()
}

fn bessel(order: f64, z: C64) -> C64 {
    match (z.im, order) {
        (0.0, 0.0) => libm::j0(z.re).into(),
        (0.0, 1.0) => libm::j1(z.re).into(),
        _ => complex_bessel::besselj(order, z).unwrap(),
    }
}

/// The mean of a plane wave over a sphere.
pub fn spherical_mean(dim: usize, z: C64) -> C64 {
    match dim {
        1 => z.cos(),
        2 => bessel(0.0, z),
        _ if z.norm() < 1e-8 => 1.0.into(),
        _ => z.sin() / z,
    }
}

pub fn sphere_area(dim: usize) -> f64 {
    [2.0, 2.0 * PI, 4.0 * PI][dim - 1]
}

/// The symbol of a kernel that is smooth between `knots`, apart from a power at 0.
pub fn symbol_by_quadrature(dim: usize, knots: &[f64], gamma: impl Fn(f64) -> f64) -> Symbol {
    let mut edges: Vec<C64> = (1..=30)
        .rev()
        .map(|i| (knots[0] / 6.0 * 0.3f64.powi(i)).into())
        .collect();
    for (from, to) in std::iter::once(&0.0).chain(knots).zip(knots) {
        edges.extend((1..=6).map(|i| C64::from(from + (to - from) * f64::from(i) / 6.0)));
    }
    let weight = |(r, w): (C64, C64)| {
        (
            r.re,
            w.re * gamma(r.re) * sphere_area(dim) * r.re.powi(dim as i32 - 1),
        )
    };
    let rule: Vec<(f64, f64)> = gauss(&edges).into_iter().map(weight).collect();
    let d = dim as f64;
    let drop = move |z: C64| match z * z {
        square if square.norm_sqr() < 1e-7 => {
            square / (2.0 * d) * (1.0 - square / (4.0 * (d + 2.0)))
        }
        _ => 1.0 - spherical_mean(dim, z),
    };
    Arc::new(move |xi| rule.iter().map(|&(r, w)| w * drop(xi * r)).sum())
}

/// The factor that gives `r^-beta` on `[0, delta]` the second moment of the Laplacian.
pub fn power_scale(dim: usize, delta: f64, beta: f64) -> f64 {
    let power = dim as f64 + 2.0 - beta;
    2.0 * dim as f64 * power / (sphere_area(dim) * delta.powf(power))
}

pub fn fractional_scale(dim: usize, s: f64) -> f64 {
    4f64.powf(s) * s * libm::tgamma(s + 0.5 * dim as f64)
        / (PI.powf(0.5 * dim as f64) * libm::tgamma(1.0 - s))
}

pub fn symbol(dim: usize, kernel: &Kernel) -> Symbol {
    let d = dim as f64;
    match *kernel {
        Kernel::Exponential { c } => Arc::new(move |xi| {
            2.0 / ((d + 1.0) * c * c) * (1.0 - (1.0 + c * c * xi * xi).powf(-0.5 * (d + 1.0)))
        }),
        Kernel::Gaussian { delta } => Arc::new(move |xi| {
            4.0 / (delta * delta) * (1.0 - (-0.25 * delta * delta * xi * xi).exp())
        }),
        Kernel::Fractional { s } => Arc::new(move |xi| xi.powf(2.0 * s)),
        Kernel::Constant { delta } => Arc::new(move |xi| match xi * delta {
            x if x.norm() < 0.02 => {
                xi * xi * (1.0 - x * x / (4.0 * (d + 4.0)) * (1.0 - x * x / (6.0 * (d + 6.0))))
            }
            x => {
                2.0 * (d + 2.0) / (delta * delta)
                    * (1.0
                        - libm::tgamma(0.5 * d + 1.0)
                            * (2.0 / x).powf(0.5 * d)
                            * bessel(0.5 * d, x))
            }
        }),
        Kernel::Power { delta, beta } => symbol_by_quadrature(dim, &[delta], |r| {
            power_scale(dim, delta, beta) * r.powf(-beta)
        }),
        Kernel::SmoothedConstant {
            delta,
            tol,
            epsilon,
        } => {
            let knots = [
                1.0 - 6.0 * epsilon,
                1.0 - epsilon,
                1.0 + epsilon,
                1.0 + 7.0 * epsilon,
            ]
            .map(|x| x * delta);
            let step =
                |r: f64| 0.5 * (1.0 - (-tol.ln() / epsilon * (r / delta - 1.0) / 2.0).tanh());
            symbol_by_quadrature(dim, &knots, |r| power_scale(dim, delta, 0.0) * step(r))
        }
        Kernel::Tempered { s, lambda } => {
            // Along each direction the radial integral is a difference of powers; s = 1/2 is not
            // covered.
            let angles = gauss(&[0.0, 1.0, 1.4, 1.53, PI / 2.0].map(C64::from));
            let directions: Vec<(f64, f64)> = match dim {
                1 => vec![(1.0, 2.0)],
                _ => angles
                    .iter()
                    .map(|(t, w)| {
                        (
                            t.re.cos(),
                            w.re * if dim == 2 { 4.0 } else { 4.0 * PI * t.re.sin() },
                        )
                    })
                    .collect(),
            };
            let scale = fractional_scale(dim, s) * libm::tgamma(-2.0 * s);
            let ray = move |x: C64| {
                lambda.powf(2.0 * s)
                    - 0.5
                        * ((lambda + C64::i() * x).powf(2.0 * s)
                            + (lambda - C64::i() * x).powf(2.0 * s))
            };
            Arc::new(move |xi| {
                directions
                    .iter()
                    .map(|(cosine, w)| scale * w * ray(xi * cosine))
                    .sum()
            })
        }
        Kernel::Table { ref r, ref gamma } => symbol_by_quadrature(dim, &r[1..], |x| {
            let i = r.partition_point(|&knot| knot < x);
            gamma[i - 1] + (gamma[i] - gamma[i - 1]) * (x - r[i - 1]) / (r[i] - r[i - 1])
        }),
        _ => panic!("a callback needs a symbol of its own"),
    }
}

/// The outgoing field of the source `exp(-(b r)^2)`, up to the distance `farthest`.
pub struct Exact {
    dim: usize,
    terms: Vec<(C64, C64)>,
}

impl Exact {
    pub fn new(dim: usize, symbol: &Symbol, k: C64, b: f64, farthest: f64) -> Self {
        let end = 12.5 * b;
        let step = (2.0 / farthest).min(0.25 * b);
        let above = |xi: f64| symbol(xi.into()).re > k.re * k.re;
        let mut scan: Vec<f64> = (1..=12)
            .rev()
            .map(|i| 0.5 * step * 0.5f64.powi(i))
            .collect();
        scan.extend((1..=(2.0 * end / step) as usize).map(|i| 0.5 * step * i as f64));
        let mut roots = vec![0.0];
        for pair in scan
            .windows(2)
            .filter(|pair| above(pair[0]) != above(pair[1]))
        {
            let middle = |(low, high): (f64, f64)| 0.5 * (low + high);
            let halve = |span: (f64, f64), _| {
                if above(middle(span)) == above(span.0) {
                    (middle(span), span.1)
                } else {
                    (span.0, middle(span))
                }
            };
            roots.push(middle((0..30).fold((pair[0], pair[1]), halve)));
        }
        roots.push(2.0 * end);
        let mut corners = vec![C64::from(0.0)];
        for (near, side) in roots.windows(3).zip([-1.0, 1.0].into_iter().cycle()) {
            // Rising and falling branches alternate. The path passes below the first and above the
            // second.
            let radius = (0.2 * (near[1] - near[0]).min(near[2] - near[1])).min(0.5 * step);
            corners.extend(
                [(-radius, 0.0), (0.0, side * radius), (radius, 0.0)]
                    .map(|(x, y)| C64::new(near[1] + x, y)),
            );
        }
        corners.push((end + step).into());
        let response = |xi: C64| {
            (-xi * xi / (4.0 * b * b)).exp() * xi.powi(dim as i32 - 1) / (symbol(xi) - k * k)
        };
        let mut pending: Vec<[C64; 2]> =
            corners.windows(2).map(|pair| [pair[0], pair[1]]).collect();
        let weigh = |edges: &[C64]| -> Vec<(C64, C64)> {
            gauss(edges)
                .into_iter()
                .map(|(xi, w)| (xi, w * response(xi)))
                .collect()
        };
        let total = |terms: &[(C64, C64)]| terms.iter().map(|term| term.1).sum::<C64>();
        let size: f64 = weigh(&corners).iter().map(|term| term.1.norm()).sum();
        let mut terms = Vec::new();
        while let Some([from, to]) = pending.pop() {
            let middle = 0.5 * (from + to);
            let length = (to - from).norm();
            let halves = if length < 8.0 * step {
                weigh(&[from, middle, to])
            } else {
                Vec::new()
            };
            if !halves.is_empty()
                && ((total(&halves) - total(&weigh(&[from, to]))).norm() < 1e-12 * size
                    || length < 1e-9 * step)
            {
                terms.extend(halves);
            } else {
                pending.extend([[from, middle], [middle, to]]);
            }
        }
        let scale = sphere_area(dim) * (PI.sqrt() / (2.0 * PI * b)).powi(dim as i32);
        Self {
            dim,
            terms: terms
                .into_iter()
                .map(|(xi, term)| (xi, term * scale))
                .collect(),
        }
    }

    pub fn at(&self, r: f64) -> C64 {
        self.terms
            .iter()
            .map(|&(xi, term)| term * spherical_mean(self.dim, xi * r))
            .sum()
    }

    /// The second derivatives along the radius and across it, of the field over `xi^2`.
    pub fn curvatures(&self, r: f64) -> [C64; 2] {
        let d = self.dim as f64;
        let mut sums = [C64::default(); 2];
        for &(xi, term) in &self.terms {
            let z = xi * r;
            let across = match self.dim {
                _ if z.norm() < 1e-3 => (z * z / (2.0 * (d + 2.0)) - 1.0) / d,
                2 => -bessel(1.0, z) / z,
                _ => (z * z.cos() - z.sin()) / z.powu(3),
            };
            sums[0] -= term * (spherical_mean(self.dim, z) + (d - 1.0) * across);
            sums[1] += term * across;
        }
        sums
    }

    /// The field at many distances, through a table of polynomials over lengths of `step`.
    pub fn at_all(&self, distances: &[f64], step: f64) -> Vec<C64> {
        let nodes: Vec<f64> = (0..14)
            .map(|i| 0.5 - 0.5 * (PI * (f64::from(i) + 0.5) / 14.0).cos())
            .collect();
        let panels = (distances.iter().fold(0.0, |a: f64, &b| a.max(b)) / step) as usize + 1;
        if panels * nodes.len() > distances.len() {
            return distances.iter().map(|&r| self.at(r)).collect();
        }
        let others = |i: usize, t: f64| {
            (0..14)
                .filter(|&j| j != i)
                .map(|j| t - nodes[j])
                .product::<f64>()
        };
        let row = |panel: usize| {
            (0..14)
                .map(|i| self.at((panel as f64 + nodes[i]) * step) / others(i, nodes[i]))
                .collect()
        };
        let table: Vec<Vec<C64>> = (0..panels).map(row).collect();
        let value = |x: f64| {
            table[x as usize]
                .iter()
                .enumerate()
                .map(|(i, u)| u * others(i, x.fract()))
                .sum()
        };
        distances.iter().map(|r| value(r / step)).collect()
    }
}
