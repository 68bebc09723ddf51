//! Media on which plain GMRES stalls, with the free-space and the lattice method.

use crate::support::local::compass;
use crate::support::{Case, complex, difference, radius, relative_error, scatter, solve};
use nlpml::{C64, Kernel, Method, Problem};
use std::f64::consts::{FRAC_PI_4, PI};

const METHODS: [Method; 2] = [Method::FreeSpace, Method::Lattice];

/// A box with a source that the spacing `h` resolves.
fn boxed(kernel: Kernel, k: impl Into<C64>, lower: &[f64], upper: &[f64], h: f64) -> Case {
    let centre = lower
        .iter()
        .zip(upper)
        .map(|(low, high)| 0.52 * low + 0.48 * high);
    Case {
        method: METHODS[0],
        lower: lower.into(),
        upper: upper.into(),
        centre: centre.collect(),
        b: 0.33 / h,
        ..Case::new(lower.len(), kernel, k)
    }
}

/// The empty medium's exact field also solves the problem with a medium, if the source is less what
/// that field induces. Returns the larger error and iterations of both methods.
fn manufactured(case: &Case, h: f64, m: impl Fn(&[f64]) -> C64) -> (f64, usize) {
    let medium: Vec<C64> = case.points(h).iter().map(|x| m(x)).collect();
    let exact = case.exact(h);
    let mut f = case.source(h);
    for ((f, m), u) in f.iter_mut().zip(&medium).zip(&exact) {
        *f -= case.k * case.k * (m - 1.0) * u;
    }
    let mut problem = case.problem(h).unwrap();
    problem.set_medium(Some(&medium)).unwrap();
    problem.set_option("solver", 2.0).unwrap();
    let [first, second] = METHODS.map(|method| {
        problem.set_method(method).unwrap();
        let error = difference(&solve(&mut problem, &f).unwrap(), &exact);
        let iterations = problem.report().iterations;
        println!(
            "{}D, {method:?}, k = {}: {error:.1e} in {iterations} iterations",
            case.dim(),
            case.k
        );
        (error, iterations)
    });
    (first.0.max(second.0), first.1.max(second.1))
}

fn lens(x: &[f64]) -> C64 {
    let r = (x[0] - 1.0).hypot(x[1]);
    (1.0 + 1.0 / (1.0 + ((r - 5.0) / 0.2).exp())).into()
}

fn kite(x: &[f64]) -> C64 {
    let inside = (1.6 * x[0] + x[1] * x[1]).hypot(x[1]) <= 1.6 && (x[0] + 2.5).hypot(x[1]) <= 2.0;
    C64::from(if inside { 11.0 } else { 1.0 })
}

fn around_kite(wavenumber: f64) -> Case {
    let kernel = Kernel::Fractional { s: 0.6 };
    boxed(
        kernel,
        wavenumber.powf(0.6),
        &[-1.9, -1.6],
        &[-0.42, 1.6],
        0.02,
    )
}

#[test]
fn a_lens_ten_wavelengths_across_takes_a_few_iterations() {
    let h = 0.125;
    let case = boxed(
        Kernel::Constant { delta: 1e-3 },
        2.0 * PI,
        &[-7.0, -8.0],
        &[9.5, 8.0],
        h,
    );
    let (error, iterations) = manufactured(&case, h, lens);
    assert!(error < 1e-6 && iterations <= 6);
}

#[test]
fn a_dense_obstacle_in_a_fractional_medium() {
    for wavenumber in [2.0, 5.0] {
        let (error, iterations) = manufactured(&around_kite(wavenumber), 0.02, kite);
        assert!(error < 1e-5 && iterations <= 35);
    }
}

#[test]
fn its_scattering_matrix_is_unitary_with_the_free_space_method() {
    assert_unitary(Method::FreeSpace, 2.0);
}

#[test]
#[ignore = "slow"]
fn its_scattering_matrix_is_unitary_with_the_lattice_method() {
    assert_unitary(Method::Lattice, 5.0);
}

/// The directions are solved for together, so they share their work.
fn assert_unitary(method: Method, wavenumber: f64) {
    const DIRECTIONS: usize = 72;
    let case = Case {
        method,
        ..around_kite(wavenumber)
    };
    let mut problem = case.problem(0.02).unwrap();
    let medium: Vec<C64> = case.points(0.02).iter().map(|x| kite(x)).collect();
    problem.set_medium(Some(&medium)).unwrap();
    let (_, directions) = compass(DIRECTIONS);
    let mut incident = vec![C64::default(); DIRECTIONS * medium.len()];
    for (wave, direction) in incident.chunks_mut(medium.len()).zip(directions.chunks(2)) {
        problem.plane_wave(direction, wave).unwrap();
    }
    let mut totals = incident.clone();
    problem.solve_scattered(&incident, &mut totals).unwrap();
    assert!(problem.report().residual <= 1e-8);
    totals
        .iter_mut()
        .zip(&incident)
        .for_each(|(total, wave)| *total += wave);
    let alone = scatter(&mut problem, &directions[2..4]).unwrap();
    assert!(difference(&totals[medium.len()..][..medium.len()], &alone) < 1e-5);
    let scale = C64::cis(FRAC_PI_4) * (2.0 * PI * wavenumber).sqrt() / DIRECTIONS as f64;
    let column = |(i, total): (usize, &[C64])| {
        let mut column = problem.far_field(None, total, &directions).unwrap();
        column.iter_mut().for_each(|value| *value *= scale);
        column[i] += 1.0;
        column
    };
    let columns: Vec<Vec<C64>> = totals
        .chunks(medium.len())
        .enumerate()
        .map(column)
        .collect();
    for (i, first) in columns.iter().enumerate() {
        assert!((first[i] - 1.0).norm() > 2.4 / DIRECTIONS as f64);
        for (j, second) in columns.iter().enumerate() {
            let product: C64 = first.iter().zip(second).map(|(a, b)| a.conj() * b).sum();
            assert!(
                (product - f64::from(i == j)).norm() < 1e-5,
                "{i}, {j}: {product}"
            );
        }
    }
}

#[test]
fn media_of_every_kind_in_every_dimension() {
    let media = [
        complex(3.0, 0.0),
        complex(2.5, 0.4),
        complex(-8.0, 0.0),
        complex(0.05, 0.0),
    ];
    for (dim, cells) in [(1, 600.0), (2, 80.0)] {
        let h = 1.0 / cells;
        let kernels = [
            Kernel::Constant { delta: 2.3 * h },
            Kernel::Exponential { c: 0.4 * h },
        ];
        for (kernel, k) in kernels
            .into_iter()
            .zip([complex(0.5, 0.0), complex(0.6, 0.002)])
        {
            let case = boxed(kernel, k / h, &[-0.5, -0.6][..dim], &[0.6, 0.5][..dim], h);
            for m in media {
                let ball = |x: &[f64]| if radius(x) < 0.45 { m } else { 1.0.into() };
                let (error, iterations) = manufactured(&case, h, ball);
                assert!(error < 1e-5 && iterations <= 20, "{dim}D, m = {m}");
            }
        }
    }
    let h = 1.0 / 28.0;
    let case = boxed(
        Kernel::Gaussian { delta: h },
        0.6 / h,
        &[-0.5; 3],
        &[0.5, 0.5, 0.5 + h],
        h,
    );
    let ball = |x: &[f64]| C64::from(if radius(x) < 0.3 { 4.0 } else { 1.0 });
    let (error, iterations) = manufactured(&case, h, ball);
    assert!(error < 1e-5 && iterations <= 20);
}

#[test]
fn without_memory_for_the_factors_plain_gmres_still_solves() {
    let h = 0.01;
    let case = boxed(
        Kernel::Constant { delta: 0.02 },
        12.0,
        &[-0.6; 2],
        &[0.6; 2],
        h,
    );
    let disk = |x: &Vec<f64>| C64::from(if radius(x) < 0.55 { 2.0 } else { 1.0 });
    let medium: Vec<C64> = case.points(h).iter().map(disk).collect();
    let mut problem = case.problem(h).unwrap();
    problem.set_medium(Some(&medium)).unwrap();
    let run = |problem: &mut Problem| {
        let u = solve(problem, &case.source(h)).unwrap();
        (u, problem.report().iterations)
    };
    let (expected, few) = run(&mut problem);
    let mut options = problem.options();
    options.memory_limit = Some(0.99 * problem.info("memory_needed").unwrap());
    problem.set_options(options).unwrap();
    let (u, many) = run(&mut problem);
    assert!(
        many > 3 * few && difference(&u, &expected) < 1e-6,
        "{few} and {many}"
    );
}

/// The medium has no closed form, so a far finer grid stands for the exact field.
#[test]
fn the_estimate_follows_a_smooth_medium_down_to_many_digits() {
    let solved = |h: f64| {
        let case = Case {
            method: Method::Lattice,
            b: 2.0,
            ..boxed(
                Kernel::Constant { delta: 1e-3 },
                2.0 * PI,
                &[-8.0; 2],
                &[9.0, 8.0],
                h,
            )
        };
        let mut problem = case.problem(h).unwrap();
        let medium: Vec<C64> = case.points(h).iter().map(|x| lens(x)).collect();
        problem.set_medium(Some(&medium)).unwrap();
        let u = solve(&mut problem, &case.source(h)).unwrap();
        (
            problem.interpolate(&u, &case.points(0.5).concat()).unwrap(),
            problem.report().error_estimate.unwrap(),
        )
    };
    let (exact, _) = solved(1.0 / 12.0);
    for h in [0.25, 1.0 / 6.0] {
        let (u, estimate) = solved(h);
        let ratio = estimate / relative_error(&u, &exact);
        assert!(
            (1.0..100.0).contains(&ratio),
            "h = {h}: {estimate:e} is {ratio} times the error"
        );
    }
}
