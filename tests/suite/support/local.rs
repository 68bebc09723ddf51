//! Exact far fields of the local equation in 2D, which the nonlocal ones tend to as the horizon
//! vanishes.

use super::complex;
use super::exact::gauss;
use nlpml::C64;
use std::f64::consts::PI;

/// Evenly spaced angles, and their unit vectors one after the other.
pub fn compass(count: usize) -> (Vec<f64>, Vec<f64>) {
    let angles: Vec<f64> = (0..count)
        .map(|i| 2.0 * PI * (i as f64 + 0.3) / count as f64)
        .collect();
    let directions = angles
        .iter()
        .flat_map(|angle| [angle.cos(), angle.sin()])
        .collect();
    (angles, directions)
}

/// The pattern of a disk at the origin, for a wave along the first axis. With no `m`, the field
/// vanishes on the disk.
pub fn disk_pattern(k: f64, radius: f64, m: Option<C64>, angles: &[f64]) -> Vec<C64> {
    let slope = |n: i32| {
        let index = m?.sqrt();
        let inside = |n: i32| complex_bessel::besselj(f64::from(n), index * k * radius).unwrap();
        Some(index * 0.5 * (inside(n - 1) - inside(n + 1)) / inside(n))
    };
    round_pattern(k, radius, slope, angles)
}

/// The same for a hole, at whose edge the field has no slope.
pub fn hole_pattern(k: f64, radius: f64, angles: &[f64]) -> Vec<C64> {
    round_pattern(k, radius, |_| Some(C64::default()), angles)
}

/// At the edge, each harmonic has a `slope` over `k` times itself, or else vanishes.
fn round_pattern(
    k: f64,
    radius: f64,
    slope: impl Fn(i32) -> Option<C64>,
    angles: &[f64],
) -> Vec<C64> {
    let outside = |f: fn(i32, f64) -> f64, n: i32| {
        (
            f(n, k * radius),
            0.5 * (f(n - 1, k * radius) - f(n + 1, k * radius)),
        )
    };
    let coefficient = |n: i32| {
        let (j, dj) = outside(libm::jn, n);
        let (y, dy) = outside(libm::yn, n);
        let Some(slope) = slope(n) else {
            return -j / complex(j, y);
        };
        (slope * j - dj) / (complex(dj, dy) - slope * complex(j, y))
    };
    let orders = (k * radius) as i32 + 12;
    let terms: Vec<(f64, C64)> = (-orders..=orders)
        .map(|n| (f64::from(n), coefficient(n.abs())))
        .collect();
    let series = |angle: &f64| {
        terms
            .iter()
            .map(|(n, c)| c * C64::cis(n * angle - PI / 4.0))
            .sum::<C64>()
    };
    angles
        .iter()
        .map(|angle| series(angle) * (2.0 / (PI * k)).sqrt())
        .collect()
}

pub fn solve_dense(mut rows: Vec<Vec<C64>>) -> Vec<C64> {
    for i in 0..rows.len() {
        let best = (i..rows.len())
            .max_by(|&a, &b| rows[a][i].norm().total_cmp(&rows[b][i].norm()))
            .unwrap();
        rows.swap(i, best);
        let pivot: Vec<C64> = rows[i].iter().map(|entry| entry / rows[i][i]).collect();
        for row in &mut rows {
            let factor = row[i];
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(entry, above)| *entry -= factor * above);
        }
        rows[i] = pivot;
    }
    rows.iter().map(|row| row[rows.len()]).collect()
}

/// The pattern of a straight crack between two points, for a wave that travels at the angle
/// `incidence`.
///
/// The jump across the crack is a Chebyshev series with square roots at the tips, and Galerkin's
/// equations for it are integrals of Bessel functions over the wavenumber along the crack.
pub fn crack_pattern(
    k: f64,
    [x0, y0, x1, y1]: [f64; 4],
    incidence: f64,
    angles: &[f64],
) -> Vec<C64> {
    let half = 0.5 * (x1 - x0).hypot(y1 - y0);
    let tilt = (y1 - y0).atan2(x1 - x0);
    let count = (k * half) as usize + 8;
    let basis = |along: f64| -> Vec<f64> {
        let x = if along == 0.0 { 1e-30 } else { half * along };
        (0..count).map(|n| libm::jn(n as i32 + 1, x) / x).collect()
    };
    let panels = |to: f64, count: usize| {
        gauss(
            &(0..=count)
                .map(|i| (to * i as f64 / count as f64).into())
                .collect::<Vec<_>>(),
        )
    };
    // The static part, with `along` for the root, is diagonal. Substitutions take the branch point
    // out of the rest.
    let travelling = panels(0.5 * PI, count).into_iter().map(|(t, w)| {
        let along = k * t.re.sin();
        let across = k * t.re.cos();
        (along, w * across * complex(-along, -across))
    });
    let last = (150.0 / half + k).sqrt();
    let evanescent = panels(last, 120).into_iter().map(|(t, w)| {
        let along = k + t.re * t.re;
        (
            along,
            w * 2.0 * t.re * ((along * along - k * k).sqrt() - along),
        )
    });
    let samples: Vec<(Vec<f64>, C64)> = travelling
        .chain(evanescent)
        .map(|(along, w)| (basis(along), w))
        .collect();
    let entry = |m: usize, n: usize| {
        let fixed = if m == n {
            0.5 / ((n + 1) as f64 * half * half)
        } else {
            0.0
        };
        let rest: C64 = samples
            .iter()
            .map(|(values, weight)| weight * values[m] * values[n])
            .sum();
        if (m + n).is_multiple_of(2) {
            (rest + fixed) / (2.0 * PI)
        } else {
            0.0.into()
        }
    };
    let load = basis(k * (incidence - tilt).cos());
    let row = |m: usize| {
        (0..count)
            .map(|n| entry(m, n))
            .chain([complex(0.0, k * (incidence - tilt).sin() * load[m])])
            .collect()
    };
    let jump = solve_dense((0..count).map(row).collect());
    let at_centre = |angle: f64| 0.5 * k * ((x0 + x1) * angle.cos() + (y0 + y1) * angle.sin());
    let pattern = |&angle: &f64| {
        let transform: C64 = basis(k * (angle - tilt).cos())
            .iter()
            .zip(&jump)
            .map(|(b, c)| b * c)
            .sum();
        transform
            * (angle - tilt).sin()
            * (k / (8.0 * PI)).sqrt()
            * C64::cis(at_centre(incidence) - at_centre(angle) - PI / 4.0)
    };
    angles.iter().map(pattern).collect()
}
