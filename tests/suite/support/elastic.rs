//! The exact field of a Gaussian force in a peridynamic solid, from the model's integrals as they
//! stand, and the classical solutions that the model tends to as its horizon vanishes.

use super::complex;
use super::exact::{Exact, Symbol, gauss};
use nlpml::C64;
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};
use std::sync::Arc;

/// `lambda / mu` for Poisson's ratio.
pub fn lambda_for(poisson: f64) -> f64 {
    2.0 * poisson / (1.0 - 2.0 * poisson)
}

/// Those of P and S, for a kernel of any scale that is smooth between the `knots`.
pub fn symbols(
    dim: usize,
    knots: &[f64],
    gamma: impl Fn(f64) -> f64,
    [lambda, mu]: [f64; 2],
) -> [Symbol; 2] {
    let d = dim as f64;
    let edges: Vec<C64> = knots.iter().map(C64::from).collect();
    let angles = gauss(&[0.0, FRAC_PI_4, FRAC_PI_2].map(C64::from));
    // For each bond: its length along the wave, its squared cosine with that, and its weight.
    let mut bonds = Vec::new();
    for (r, of_radius) in gauss(&edges) {
        for (angle, of_angle) in &angles {
            let (sine, cosine) = angle.re.sin_cos();
            let volume = r.re * (r.re * sine).powi(dim as i32 - 2) * of_radius.re * of_angle.re;
            bonds.push([r.re * cosine, cosine * cosine, gamma(r.re) * volume]);
        }
    }
    let moment: f64 = bonds
        .iter()
        .map(|[along, _, w]| 0.5 * along * along * w)
        .sum();
    let bonds = Arc::new(bonds);
    [true, false].map(|is_pressure| {
        let bonds = bonds.clone();
        Arc::new(move |xi: C64| {
            let mut of_bonds = C64::default();
            let mut dilatation = C64::default();
            for &[along, square, weight] in bonds.iter() {
                let half = (0.5 * C64::i() * xi * along).exp();
                let [sine, cosine] = [
                    (half - half.inv()) / complex(0.0, 2.0),
                    0.5 * (half + half.inv()),
                ];
                let share = if is_pressure {
                    square
                } else {
                    (1.0 - square) / (d - 1.0)
                };
                of_bonds += 2.0 * sine * sine * (share * weight / moment);
                dilatation += sine * cosine * (along * weight / moment);
            }
            (d + 2.0) * mu * of_bonds
                + (lambda - mu) * f64::from(is_pressure) * dilatation * dilatation
        }) as Symbol
    })
}

/// The field of the force `exp(-(b r)^2)` times a vector, up to the distance `farthest`.
pub struct ExactSolid([Exact; 2]);

impl ExactSolid {
    pub fn new(dim: usize, symbols: &[Symbol; 2], k: C64, b: f64, farthest: f64) -> Self {
        Self(
            symbols
                .each_ref()
                .map(|own| Exact::new(dim, own, k, b, farthest)),
        )
    }

    pub fn at(&self, x: &[f64], force: &[f64]) -> Vec<C64> {
        let r = super::radius(x);
        let [pressure, shear] = self.0.each_ref().map(|own| own.curvatures(r));
        let plain = self.0[1].at(r) + shear[1] - pressure[1];
        let radial = (shear[0] - shear[1]) - (pressure[0] - pressure[1]);
        let along: f64 = x.iter().zip(force).map(|(x, f)| x * f / (r * r)).sum();
        x.iter()
            .zip(force)
            .map(|(x, f)| plain * f + radial * along * x)
            .collect()
    }
}

/// The first place in a range where a function changes its sign.
pub fn first_root(function: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    for _ in 0..3 {
        let at = |i: i32| low + (high - low) * f64::from(i) / 1000.0;
        let changes = |&i: &i32| function(at(i)) * function(at(i + 1)) <= 0.0;
        let step = (0..1000).find(changes).expect("there is no root");
        [low, high] = [at(step), at(step + 1)];
    }
    low
}

/// Over the S wave's, for this `lambda / mu`.
pub fn rayleigh_speed(lambda: f64) -> f64 {
    let equation = |c: f64| {
        (2.0 - c * c).powi(2) - 4.0 * ((1.0 - c * c) * (1.0 - c * c / (lambda + 2.0))).sqrt()
    };
    first_root(equation, 0.5, 1.0)
}

/// The same for a plate's slowest bending and stretching wave. The S wave turns by `phase` across
/// its thickness.
pub fn lamb_speeds(lambda: f64, phase: f64) -> [f64; 2] {
    [true, false].map(|bends| {
        let equation = |c: f64| {
            let xi = 0.5 * phase / c;
            let [p, s] = [lambda + 2.0, 1.0]
                .map(|own| C64::from(0.25 * phase * phase / own - xi * xi).sqrt());
            let [first, second] = if bends { [p, s] } else { [s, p] };
            let of_faces = (s * s - xi * xi).powu(2) * first.sin() / first * second.cos();
            (of_faces + 4.0 * xi * xi * second * second.sin() * first.cos()).re
        };
        first_root(equation, 0.2, 3.0)
    })
}

/// The moduli of the P and the S wave that a free surface sends back, for an incident wave of unit
/// amplitude. `along` is their wavenumber along the surface, over that of S.
pub fn free_reflection(lambda: f64, is_pressure: bool, along: f64) -> [f64; 2] {
    let ratio = (lambda + 2.0).sqrt();
    let double = |sine: f64| 2.0 * sine * (1.0 - sine * sine).sqrt();
    let cosine = 1.0 - 2.0 * along * along;
    let [first, second] = [
        double(ratio * along) * double(along),
        (ratio * cosine).powi(2),
    ];
    let same = (first - second) / (first + second);
    let converted = 2.0 * ratio * cosine / (first + second);
    match is_pressure {
        true => [same, converted * double(ratio * along)],
        false => [converted * double(along), same],
    }
    .map(f64::abs)
}

/// The patterns of a circular cavity in plane strain: of P along each direction, and of S to its
/// left. The incident wave travels along x, and `wavenumbers` are those of P and S.
pub fn cavity_patterns(
    wavenumbers: [f64; 2],
    radius: f64,
    incident: usize,
    angles: &[f64],
) -> [Vec<C64>; 2] {
    let i = C64::i();
    // The normal and the tangential traction of a potential of the order n.
    let traction = |branch: usize, n: i32, outgoing: f64| {
        let x = wavenumbers[branch] * radius;
        let [lower, own] = [n - 1, n].map(|n| complex(libm::jn(n, x), outgoing * libm::yn(n, x)));
        let n = f64::from(n);
        let even = (n * n + n - 0.5 * (wavenumbers[1] * radius).powi(2)) * own - x * lower;
        let odd = i * n * (x * lower - (n + 1.0) * own);
        [[even, odd], [odd, -even]][branch]
    };
    // A potential times this is the displacement of its wave.
    let lever = |branch: usize| i * wavenumbers[branch] * [1.0, -1.0][branch];
    let orders = (wavenumbers[1] * radius) as i32 + 12;
    let of_order = |branch: usize, n: i32| {
        let given = traction(incident, n, 0.0).map(|own| -own / lever(incident));
        let [own, other] = [branch, 1 - branch].map(|which| traction(which, n, 1.0));
        let cross = |a: [C64; 2]| a[0] * other[1] - a[1] * other[0];
        cross(given) / cross(own)
            * lever(branch)
            * C64::cis(-FRAC_PI_4)
            * (2.0 / (PI * wavenumbers[branch])).sqrt()
    };
    [0, 1].map(|branch| {
        let at = |&angle: &f64| {
            (-orders..=orders)
                .map(|n| of_order(branch, n) * C64::cis(f64::from(n) * angle))
                .sum()
        };
        angles.iter().map(at).collect()
    })
}

/// Lamb's problem: the motion along and across a half-space's surface, at a `distance` from a force that
/// pulls on it with a `signal`. The S wave has the speed 1.
///
/// The transforms in space and time are sums, at frequencies whose imaginary part hides the period.
pub fn lambs_traces(lambda: f64, distance: f64, signal: &[f64], dt: f64) -> Vec<f64> {
    let period = 2.0 * dt * signal.len() as f64;
    let (damping, speed) = (10.0 / period, (lambda + 2.0).sqrt());
    let step = 2.0 * PI / (distance + speed * period);
    let mut traces = vec![0.0; 2 * signal.len()];
    let mut loudest = 0.0f64;
    for harmonic in 0..signal.len() {
        let k = C64::new(2.0 * PI * harmonic as f64 / period, damping);
        let turn = |n: usize| (C64::I * k * dt * n as f64).exp();
        let amplitude: C64 = signal
            .iter()
            .enumerate()
            .map(|(n, value)| value * turn(n))
            .sum();
        loudest = loudest.max(amplitude.norm());
        if amplitude.norm() < 1e-7 * loudest {
            continue;
        }
        // Waves this short cancel at the receiver, so they are faded out.
        let shortest = 4.0 * k.re + 150.0 / distance;
        let mut motion = [C64::ZERO; 2];
        for n in 0..(2.0 * shortest / step) as usize {
            let xi = (n as f64 + 0.5) * step;
            let [p, s] = [k / speed, k].map(|own| (xi * xi - own * own).sqrt());
            let sum = 2.0 * xi * xi - k * k;
            let weight =
                -step / PI * (-(xi / shortest).powi(8)).exp() / (sum * sum - 4.0 * xi * xi * p * s);
            motion[0] += weight * xi * (sum - 2.0 * p * s) * (xi * distance).sin();
            motion[1] += weight * p * k * k * (xi * distance).cos();
        }
        let share = if harmonic == 0 { 1.0 } else { 2.0 } * dt / period;
        for (place, value) in traces.iter_mut().enumerate() {
            *value += share * (motion[place % 2] * amplitude / turn(place / 2)).re;
        }
    }
    traces
}
