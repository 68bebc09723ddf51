//! The local kernel against Helmholtz's equation and classical elasticity.

use super::{CONTINUED, FIXED, FREE, OPEN, VOID, blank, body, constant, fill, pushed, scatter};
use crate::support::elastic::{lambda_for, rayleigh_speed};
use crate::support::exact::gauss;
use crate::support::{complex, relative_error, sampled};
use nlpml::{C64, End, Kernel, ShapeKind, Side};
use std::f64::consts::{PI, TAU};

#[test]
fn a_fixed_wall_stands_on_the_edge_of_the_extent() {
    let along = (16.0 - PI * PI).sqrt();
    for kernel in [Kernel::Local, constant(1e-4)] {
        let mut duct = body(
            &[(-3.0, 3.0, CONTINUED), (0.0, 1.0, [Side::Fixed; 2])],
            0.05,
            kernel,
            4.0,
        );
        let found = duct.guide_modes(0, End::Lower).unwrap()[0].wavenumber;
        let mut u = blank(&mut duct);
        duct.solve_mode(0, End::Lower, 0, &mut u).unwrap();
        let exact = sampled(&mut duct, |x| (PI * x[1]).sin() * C64::cis(along * x[0]));
        assert!((found - along).norm() < 1e-3 && relative_error(&u, &exact) < 5e-3);
    }
}

/// The pattern of a unit ball on which the field vanishes, or else its slope.
fn ball_pattern(k: f64, is_fixed: bool, cosine: f64) -> C64 {
    let (mut sum, mut legendre) = (C64::ZERO, [0.0, 1.0]);
    for n in (0..15).map(f64::from) {
        let at_rim = |bessel: &dyn Fn(f64) -> C64| match is_fixed {
            true => bessel(n + 0.5),
            false => n / k * bessel(n + 0.5) - bessel(n + 1.5),
        };
        let regular = at_rim(&|order| complex_bessel::besselj(order, k.into()).unwrap());
        let outgoing = at_rim(&|order| complex_bessel::hankel1(order, k.into()).unwrap());
        sum += (2.0 * n + 1.0) * legendre[1] * regular / outgoing * C64::i() / k;
        legendre = [
            legendre[1],
            ((2.0 * n + 1.0) * cosine * legendre[1] - n * legendre[0]) / (n + 1.0),
        ];
    }
    sum
}

#[test]
#[ignore = "slow"]
fn a_ball_converges_to_second_order() {
    let (k, along) = (2.0, [0.6, 0.0, 0.8]);
    let directions = [
        0.6, 0.0, 0.8, 1.0, 0.0, 0.0, 0.0, 0.6, -0.8, -0.6, 0.0, -0.8, 0.0, 1.0, 0.0,
    ];
    for (values, is_fixed) in [(VOID, false), (FIXED, true)] {
        let cosine = |to: &[f64]| (0..3).map(|a| to[a] * along[a]).sum();
        let exact: Vec<C64> = directions
            .chunks(3)
            .map(|to| ball_pattern(k, is_fixed, cosine(to)))
            .collect();
        let [coarse, fine] = [8.0, 16.0].map(|cells: f64| {
            let axes = [4.3, 4.9, 5.6].map(|more| (-1.0 - more / cells, 1.0 + 4.0 / cells, OPEN));
            let mut problem = body(&axes, cells.recip(), Kernel::Local, k);
            fill(&mut problem, ShapeKind::Ball, &[0.0, 0.0, 0.0, 1.0], values);
            let total = scatter(&mut problem, 0, &along);
            relative_error(
                &problem.far_field(None, &total, &directions).unwrap(),
                &exact,
            )
        });
        println!("a ball, fixed: {is_fixed}: errors {coarse:.1e} and {fine:.1e}");
        assert!(coarse < 3e-2 && fine < 0.3 * coarse);
    }
}

/// The displacement of the surface of the half plane `y < 0`, at `x > 0`, for a unit force along `y` at
/// the origin. The S wave has the wavenumber 1, and `mu` is 1.
fn lambs_solution(lambda: f64, x: f64) -> [C64; 2] {
    let transform = |xi: C64| {
        let [p, s] = [1.0 / (lambda + 2.0), 1.0].map(|square| (xi * xi - square).sqrt());
        let even = 2.0 * xi * xi - 1.0;
        [xi * (even - 2.0 * p * s), p]
            .map(|own| -own / (PI * (even * even - 4.0 * xi * xi * p * s)))
    };
    // The path passes below the singularities. Beyond them each exponential turns to where it decays.
    let below: Vec<C64> = (0..=40)
        .map(|i| f64::from(i) / 40.0)
        .map(|t| complex(2.0 * t, -0.15 * (PI * t).sin()))
        .collect();
    let mut sums = [C64::ZERO; 2];
    for sign in [1.0, -1.0] {
        let away = (1..=10).map(|i| complex(2.0, sign * 3.0 * f64::from(i) / x));
        for (xi, weight) in gauss(&below.iter().copied().chain(away).collect::<Vec<_>>()) {
            let wave = 0.5 * weight * (C64::i() * sign * xi * x).exp();
            sums[0] += transform(xi)[0] * wave * sign / C64::i();
            sums[1] += transform(xi)[1] * wave;
        }
    }
    sums
}

#[test]
#[ignore = "slow"]
fn a_force_on_a_half_plane_gives_lambs_solution() {
    for poisson in [0.25, 0.45] {
        let lambda = lambda_for(poisson);
        let wavelength = TAU * rayleigh_speed(lambda);
        let [coarse, fine] = [20.0, 40.0].map(|nodes| {
            let axes = [
                (-0.31 * wavelength, 2.3 * wavelength, CONTINUED),
                (-0.5 * wavelength, 0.0, [Side::Continued, Side::Free]),
            ];
            let mut problem = body(&axes, wavelength / nodes, Kernel::Local, 1.0);
            problem.set_elastic(lambda, 1.0).unwrap();
            let u = pushed(&mut problem, &[0.0, 0.0], 1);
            let read = problem.interpolate(&u, &[2.0 * wavelength, 0.0]).unwrap();
            relative_error(&read, &lambs_solution(lambda, 2.0 * wavelength))
        });
        println!("Lamb's problem, nu = {poisson}: errors {coarse:.1e} and {fine:.1e}");
        assert!(fine < 0.04 && fine < 0.4 * coarse);
    }
}

/// The error in the speed of the longest wave, in a guide that has so many `cells` across each other axis.
fn long_wave_error(dim: usize, cells: f64, poisson: f64, exact: f64) -> f64 {
    let axes = [
        (0.0, 4.0 / cells, CONTINUED),
        (0.0, 1.0, FREE),
        (0.0, 1.0, FREE),
    ];
    let mut guide = body(&axes[..dim], cells.recip(), Kernel::Local, 0.05);
    guide.set_elastic(lambda_for(poisson), 1.0).unwrap();
    let modes = guide.guide_modes(0, End::Lower).unwrap();
    assert_eq!(modes.len(), 2 * dim - 2);
    let error = (0.05 / modes[modes.len() - 1].wavenumber.re / exact - 1.0).abs();
    println!("the long wave in {dim}D, nu = {poisson}: error {error:.1e}");
    error
}

#[test]
fn a_plate_has_its_long_wave_even_if_it_is_nearly_incompressible() {
    for poisson in [-0.5, 0.0, 0.3, 0.45, 0.4995] {
        assert!(long_wave_error(2, 32.0, poisson, (2.0 / (1.0 - poisson)).sqrt()) < 4e-3);
    }
}

#[test]
#[ignore = "slow"]
fn so_has_a_bar() {
    for poisson in [0.3, 0.4995] {
        assert!(long_wave_error(3, 8.0, poisson, (2.0 * (1.0 + poisson)).sqrt()) < 4e-3);
    }
}

/// A0 at 0.5 MHz meets a notch in 2 mm of aluminium. The moduli of the A0 and S0 waves that go back and
/// through are from finite elements of a high order, on a mesh that is refined at the corners.
#[test]
fn the_corners_of_a_notch_leave_a_small_error() {
    let (poisson, exact) = (0.33, [0.4508, 0.3415, 0.7168, 0.4080]);
    for (rows, most) in [(16.0, 5e-3), (32.0, 1e-3), (37.0, 5e-3)] {
        let axes = [(-0.75, 0.75, CONTINUED), (0.0, 2.0, FREE)];
        let mut plate = body(&axes, 2.0 / rows, Kernel::Local, PI * 2.7f64.sqrt());
        let mu = 35.0 / (1.0 + poisson);
        plate.set_elastic(mu * lambda_for(poisson), mu).unwrap();
        fill(&mut plate, ShapeKind::Box, &[-0.25, 1.0, 0.25, 3.0], VOID);
        let mut u = blank(&mut plate);
        plate.solve_mode(0, End::Lower, 0, &mut u).unwrap();
        let waves = [End::Lower, End::Upper].map(|end| plate.outgoing_waves(0, end).unwrap());
        let errors = waves
            .iter()
            .flatten()
            .zip(exact)
            .map(|(wave, exact)| (wave.power.sqrt() - exact).abs());
        let error = errors.fold(0.0, f64::max);
        println!("a notch with {rows} rows: error {error:.1e}");
        assert!(error < most && waves.iter().all(|own| own.len() == 2));
    }
}

#[test]
fn a_fixed_disk_in_rubber_has_a_far_field() {
    let [coarse, fine] = [0.05, 0.025].map(|h| {
        let mut problem = body(&[(-0.6, 0.6, OPEN); 2], h, Kernel::Local, 3.0);
        problem.set_elastic(100.0, 1.0).unwrap();
        fill(&mut problem, ShapeKind::Ball, &[0.0, 0.0, 0.4], FIXED);
        let total = scatter(&mut problem, 0, &[0.6, 0.8]);
        problem.scattered_power(None, &total).unwrap()
    });
    assert!((coarse / fine - 1.0).abs() < 0.02);
}
