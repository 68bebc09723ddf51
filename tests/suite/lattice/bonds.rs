//! Positive weights, cracks and bond factors.

use super::error_of;
use crate::support::coarse::{H, coarse, with_bonds};
use crate::support::{
    Case, complex, difference, factor, radial_kernels, radius, relative_error, sampled, scatter,
    solve,
};
use nlpml::{C64, Kernel, Method, Problem, Solver};
use std::f64::consts::{PI, TAU};

fn constant(cells: f64) -> Kernel {
    Kernel::Constant { delta: cells * H }
}

fn fitted_error(case: &Case) -> f64 {
    error_of(case, &mut with_bonds(case.problem(H).unwrap()))
}

fn from_centre(case: &Case, x: &[f64]) -> f64 {
    radius(
        &x.iter()
            .zip(&case.centre)
            .map(|(x, c)| x - c)
            .collect::<Vec<_>>(),
    ) / H
}

/// A regular polygon of this radius in cells around the source.
fn polygon(case: &Case, cells: f64, sides: u32) -> Vec<f64> {
    let corner = |i: u32| {
        let (sin, cos) = (TAU * f64::from(i % sides) / f64::from(sides) + 0.3).sin_cos();
        [
            case.centre[0] + cells * H * cos,
            case.centre[1] + cells * H * sin,
        ]
    };
    (0..sides)
        .flat_map(|i| [corner(i), corner(i + 1)])
        .flatten()
        .collect()
}

#[test]
#[ignore = "slow"]
fn four_digits_across_thirty_wavelengths_at_twelve_nodes() {
    for cells in [&[360][..], &[360, 330], &[60, 45, 50]] {
        assert!(fitted_error(&coarse(constant(3.015), 12.0, cells)) < 1e-4);
    }
}

/// A horizon of a cell or two leaves too few weights for the amplitude, but not for the phase.
#[test]
fn horizons_from_a_third_of_a_cell_to_sixteen() {
    for (horizon, nodes, tolerance) in [
        (0.3, 12.0, 0.04),
        (1.2, 7.4, 0.03),
        (2.0, 8.0, 1e-3),
        (3.015, 7.6, 1e-4),
        (8.0, 25.0, 1e-4),
        (16.0, 36.0, 1e-4),
    ] {
        assert!(fitted_error(&coarse(constant(horizon), nodes, &[150, 171])) < tolerance);
    }
}

#[test]
fn every_radial_kernel_has_positive_weights() {
    for cells in [&[80][..], &[37, 44]] {
        for own in radial_kernels(cells.len(), 4.2 * H, TAU / (14.0 * H)) {
            let case = Case {
                kernel: own.kernel,
                symbol: own.symbol,
                k: own.k,
                ..coarse(constant(1.0), 14.0, cells)
            };
            let mut problem = case.problem(H).unwrap();
            problem.set_method(Method::Lattice).unwrap();
            problem.set_bond_factor(factor(|_, _| 1.0), true).unwrap();
            assert!(error_of(&case, &mut problem) < 5e-3);
        }
    }
}

#[test]
fn long_waves_absorption_and_no_wave() {
    for cells in [&[90][..], &[61, 52]] {
        for k in [
            complex(0.002, 0.0),
            complex(1.5, 0.02),
            complex(0.4, 1.5),
            complex(3.6, 0.0),
        ] {
            let case = Case {
                k: k / (4.3 * H),
                ..coarse(constant(4.3), 8.0, cells)
            };
            assert!(fitted_error(&case) < 1e-3);
        }
    }
}

#[test]
fn the_layer_meets_any_tolerance_or_says_so() {
    let case = coarse(constant(8.0), 22.0, &[50, 43]);
    let field = |tolerance: f64| {
        let case = Case {
            tolerance: Some(tolerance),
            ..case.clone()
        };
        let mut problem = with_bonds(case.problem(H).unwrap());
        let u = solve(&mut problem, &case.source(H)).unwrap();
        assert_eq!(problem.info("layer_tolerance").unwrap(), tolerance);
        (u, problem.warnings().unwrap().len())
    };
    let (best, doubts) = field(1e-15);
    assert!(doubts == 1 && difference(&best, &case.exact(H)) < 1e-4);
    for tolerance in [1e-2, 1e-4, 1e-6, 1e-9] {
        let (u, doubts) = field(tolerance);
        let error = relative_error(&u, &best);
        assert!(
            doubts == 0 && error < tolerance && error > 1e-3 * tolerance,
            "{tolerance}: {error:e}"
        );
    }
}

#[test]
fn a_closed_crack_isolates_its_inside() {
    for (horizon, solver) in [
        (0.4, Solver::Direct),
        (3.015, Solver::Direct),
        (3.015, Solver::Iterative),
    ] {
        let case = coarse(constant(horizon), 12.0, &[70, 64]);
        let mut problem = case.problem(H).unwrap();
        problem.set_cracks(&polygon(&case, 22.0, 7)).unwrap();
        problem
            .set_option("solver", f64::from(solver as i32))
            .unwrap();
        let u = solve(&mut problem, &case.source(H)).unwrap();
        assert_eq!(problem.solver().unwrap(), solver);
        let distances = sampled(&mut problem, |x| from_centre(&case, x));
        let inside: Vec<C64> = u
            .iter()
            .zip(&distances)
            .map(|(u, &r)| u * f64::from(r < 22.0))
            .collect();
        assert!(
            difference(&u, &inside) < 1e-7,
            "{}",
            difference(&u, &inside)
        );
    }
}

/// With the factor `b` everywhere near it, a field that decays is that of the kernel times `b`.
#[test]
fn a_bond_factor_scales_the_kernel() {
    let b = 0.6;
    let case = Case {
        k: complex(0.2, 0.9) / H,
        ..coarse(constant(3.3), 12.0, &[66, 60])
    };
    let softer = Case {
        k: case.k / f64::sqrt(b),
        amplitude: case.amplitude / b,
        ..case.clone()
    };
    let centre = case.clone();
    let mut problem = case.problem(H).unwrap();
    let is_near = move |x: &[f64]| from_centre(&centre, x) < 24.0;
    problem
        .set_bond_factor(
            factor(move |x, y| if is_near(x) && is_near(y) { b } else { 1.0 }),
            true,
        )
        .unwrap();
    assert!(
        difference(
            &solve(&mut problem, &case.source(H)).unwrap(),
            &softer.exact(H)
        ) < 1e-4
    );
}

/// A slanted crack beside a dense disk.
fn cracked_disk(method: Method, refinement: f64) -> Problem {
    let case = Case {
        method,
        ..coarse(constant(4.0), 20.0, &[64, 56])
    };
    let mut problem = case.problem(H / refinement).unwrap();
    let crack = [-12.3, -17.1, 16.2, -6.4];
    let vertices: Vec<f64> = (0..4).map(|i| case.centre[i % 2] + H * crack[i]).collect();
    problem.set_cracks(&vertices).unwrap();
    let bump = |x: &[f64]| C64::from(1.0 + 0.8 * (-(from_centre(&case, x) / 9.0).powi(4)).exp());
    let medium = sampled(&mut problem, bump);
    problem.set_medium(Some(&medium)).unwrap();
    problem
}

#[test]
fn a_crack_and_a_medium_obey_the_optical_theorem_and_agree_with_the_pml_method() {
    let direction = [0.6, 0.8];
    let (_, directions) = crate::support::local::compass(12);
    let mut problem = cracked_disk(Method::Lattice, 1.0);
    let total = scatter(&mut problem, &direction).unwrap();
    let forward = problem.far_field(None, &total, &direction).unwrap()[0];
    let xi = problem.info("wavenumber_re").unwrap();
    let extinction = -(8.0 * PI / xi).sqrt() * (forward * C64::cis(0.25 * PI)).re;
    assert!((problem.scattered_power(None, &total).unwrap() / extinction - 1.0).abs() < 1e-5);

    let [lattice, pml] = [Method::Lattice, Method::Pml].map(|method| {
        let mut problem = cracked_disk(method, 3.0);
        let total = scatter(&mut problem, &direction).unwrap();
        problem.far_field(None, &total, &directions).unwrap()
    });
    assert!(relative_error(&lattice, &pml) < 0.01);
}

/// A lens or a soft disk four wavelengths across, with a crack through it.
fn cracked_lens(m: f64, b: f64, solver: Option<Solver>) -> (Vec<C64>, usize) {
    let case = coarse(constant(3.015), 18.0, &[96, 90]);
    let mut problem = case.problem(H).unwrap();
    let vertices: Vec<f64> = (0..4)
        .map(|i| case.centre[i % 2] + H * [9.3, -25.1, 21.2, 19.4][i])
        .collect();
    problem.set_cracks(&vertices).unwrap();
    let profile =
        |x: &[f64]| C64::from(1.0 + (m - 1.0) * (-(from_centre(&case, x) / 34.0).powi(16)).exp());
    let medium = sampled(&mut problem, profile);
    problem.set_medium(Some(&medium)).unwrap();
    let centre = case.clone();
    let soft = move |x: &[f64], y: &[f64]| {
        if from_centre(&centre, x).max(from_centre(&centre, y)) < 36.0 {
            b
        } else {
            1.0
        }
    };
    problem.set_bond_factor(factor(soft), true).unwrap();
    let mut options = problem.options();
    options.solver = solver;
    problem.set_options(options).unwrap();
    let u = solve(&mut problem, &case.source(H)).unwrap();
    println!(
        "m = {m}, b = {b}, {:?}: {} iterations",
        problem.solver().unwrap(),
        problem.report().iterations
    );
    (u, problem.report().iterations)
}

#[test]
fn strong_media_and_bond_factors_converge_beside_a_crack() {
    for (m, b) in [(2.0, 1.0), (1.0, 3.0), (1.0, 0.6)] {
        let (iterated, iterations) = cracked_lens(m, b, Some(Solver::Iterative));
        let (factorised, refinements) = cracked_lens(m, b, Some(Solver::Direct));
        assert!(iterations < 60 && refinements < 20 && difference(&iterated, &factorised) < 1e-5);
    }
}

/// No compact stencil has the waves of this disk, so a stalled GMRES gives way to the
/// factorisation.
#[test]
#[ignore = "slow"]
fn a_very_soft_disk_is_solved_too() {
    assert!(cracked_lens(1.0, 0.14, None).1 < 20);
}

#[test]
fn many_sources_share_one_factorisation() {
    let mut problem = cracked_disk(Method::Lattice, 1.0);
    problem.set_medium(None).unwrap();
    problem.set_option("solver", 2.0).unwrap();
    let nodes = problem.info("nodes").unwrap() as usize;
    let mut incident = vec![C64::default(); 40 * nodes];
    for (i, wave) in incident.chunks_mut(nodes).enumerate() {
        problem
            .plane_wave(&[(i as f64).cos(), (i as f64).sin()], wave)
            .unwrap();
    }
    let mut alone = vec![C64::default(); nodes];
    problem
        .solve_scattered(&incident[7 * nodes..][..nodes], &mut alone)
        .unwrap();
    assert!(problem.report().iterations > 10);
    problem.set_option("solver", 0.0).unwrap();
    let mut all = incident.clone();
    problem.solve_scattered(&incident, &mut all).unwrap();
    assert!(problem.solver().unwrap() == Solver::Direct && problem.report().iterations == 0);
    assert!(difference(&all[7 * nodes..][..nodes], &alone) < 1e-6);
}

#[test]
fn the_bits_do_not_depend_on_the_threads() {
    let [serial, parallel] = [1, 3].map(|threads| {
        let mut problem = cracked_disk(Method::Lattice, 2.0);
        problem.set_threads(threads).unwrap();
        scatter(&mut problem, &[1.0, 0.3]).unwrap()
    });
    assert!(serial == parallel);
}
