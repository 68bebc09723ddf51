//! Cases for the lattice method, which are given in wavelengths and cells.

use super::exact::{fractional_scale, symbol};
use super::{Case, callback, factor};
use nlpml::{C64, Kernel, Method, Problem};
use std::f64::consts::{PI, TAU};

/// The spacing of all these cases. It is not 1, so that a missing power of it shows.
pub const H: f64 = 0.04;

pub type Map = [[f64; 3]; 3];

/// A box with these numbers of cells, away from the origin, with a resolved source off its centre.
/// The wave has `nodes` nodes to a wavelength.
pub fn coarse(kernel: Kernel, nodes: f64, cells: &[usize]) -> Case {
    let dim = cells.len();
    let k = symbol(dim, &kernel)((TAU / (nodes * H)).into()).re.sqrt();
    let lower = [0.3, -2.0, 1.0][..dim].to_vec();
    let at = |shares: [f64; 3]| {
        (0..dim)
            .map(|a| lower[a] + shares[a] * H * cells[a] as f64)
            .collect()
    };
    Case {
        method: Method::Lattice,
        upper: at([1.0; 3]),
        centre: at([0.47, 0.54, 0.49]),
        lower: lower.clone(),
        b: 0.33 / H,
        ..Case::new(dim, kernel, k)
    }
}

/// Gives a problem the fitted weights, though no bond changes.
pub fn with_bonds(mut problem: Problem) -> Problem {
    problem.set_bond_factor(factor(|_, _| 1.0), true).unwrap();
    problem
}

/// Lengthens the last axis by `ratio` after turning by these angles about the third and the first.
pub fn turning(dim: usize, ratio: f64, [first, second]: [f64; 2]) -> Map {
    let (sin, cos) = first.to_radians().sin_cos();
    let (tilt_sin, tilt_cos) = second.to_radians().sin_cos();
    let mut map = [
        [cos, sin, 0.0],
        [-sin * tilt_cos, cos * tilt_cos, tilt_sin],
        [sin * tilt_sin, -cos * tilt_sin, tilt_cos],
    ];
    map[dim - 1] = map[dim - 1].map(|c| c / ratio);
    map
}

/// The same case in the coordinates `map x`, with its kernel as a callback. The `map` is a turning,
/// so the field is that of the radial case at the mapped point.
pub fn turned(case: Case, map: Map) -> Case {
    let dim = case.dim();
    let shrinking = map[dim - 1].iter().map(|c| c * c).sum::<f64>().sqrt();
    let d = dim as f64;
    let (outline, gamma): ([f64; 2], Box<dyn Fn(C64) -> C64 + Send + Sync>) = match case.kernel {
        Kernel::Gaussian { delta } => {
            let peak = 4.0 / (PI.powf(0.5 * d) * delta.powf(d + 2.0));
            (
                [5.0 * delta, 0.0],
                Box::new(move |square| peak * (-square / (delta * delta)).exp()),
            )
        }
        Kernel::Exponential { c } => {
            let peak = 2.0 * d
                / (super::exact::sphere_area(dim) * libm::tgamma(d + 2.0) * c.powf(d + 2.0));
            (
                [28.0 * c, 0.0],
                Box::new(move |square| peak * (-square.sqrt() / c).exp()),
            )
        }
        Kernel::Fractional { s } => {
            let scale = fractional_scale(dim, s);
            (
                [f64::INFINITY, d + 2.0 * s],
                Box::new(move |square| scale * square.powf(-0.5 * d - s)),
            )
        }
        _ => panic!("this kernel has no turned form"),
    };
    let kernel = callback(
        [outline[0] / shrinking, outline[1]],
        false,
        move |x, y, _| {
            let mapped = |row: &[f64; 3]| {
                (0..dim)
                    .map(|a| (x[a] - y[a]) * row[a])
                    .sum::<C64>()
                    .powu(2)
            };
            shrinking * gamma(map[..dim].iter().map(mapped).sum())
        },
    );
    Case {
        kernel,
        map,
        ..case
    }
}
