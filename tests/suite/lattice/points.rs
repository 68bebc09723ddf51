//! Sources and receivers between the nodes, and the field outside the grid.

use crate::support::coarse::{H, coarse, turned, turning};
use crate::support::exact::Exact;
use crate::support::{Case, complex, difference, factor, radius, sampled, scatter, solve};
use nlpml::{C64, ErrorKind, Kernel, Method, Problem};
use std::f64::consts::PI;

fn kernels() -> [Kernel; 3] {
    [
        Kernel::Constant { delta: 2.3 * H },
        Kernel::Exponential { c: 0.3 * H },
        Kernel::Fractional { s: 0.4 },
    ]
}

/// Random points in the case's box, after that has been scaled about its centre.
fn random_points(case: &Case, scale: f64, count: usize) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(1);
    let along = |i: usize| {
        let [lower, upper] = [&case.lower, &case.upper].map(|ends| ends[i % case.dim()]);
        0.5 * (lower + upper) + scale * (upper - lower) * (random.f64() - 0.5)
    };
    (0..count * case.dim()).map(along).collect()
}

fn exact_at(case: &Case, points: &[f64]) -> Vec<C64> {
    let dim = case.dim();
    let distance = |x: &[f64]| {
        radius(
            &case
                .map
                .map(|row| (0..dim).map(|a| row[a] * (x[a] - case.centre[a])).sum()),
        )
    };
    let farthest = points.chunks(dim).map(distance).fold(0.0, f64::max);
    let exact = Exact::new(dim, &case.symbol, case.k, case.b, farthest);
    points
        .chunks(dim)
        .map(|x| case.amplitude * exact.at(distance(x)))
        .collect()
}

fn point_field(problem: &mut Problem, position: &[f64]) -> Vec<C64> {
    let mut f = vec![C64::default(); problem.info("nodes").unwrap() as usize];
    problem.point_source(position, &mut f).unwrap();
    solve(problem, &f).unwrap()
}

#[test]
fn receivers_anywhere_in_the_grid_keep_five_digits() {
    for cells in [&[70][..], &[50, 61], &[33, 36, 34]] {
        let case = coarse(Kernel::Constant { delta: 2.3 * H }, 8.0, cells);
        let mut problem = case.problem(H).unwrap();
        let u = solve(&mut problem, &case.source(H)).unwrap();
        let points = random_points(&case, 1.0, 200);
        let error = difference(
            &problem.interpolate(&u, &points).unwrap(),
            &exact_at(&case, &points),
        );
        assert!(error < 1e-5, "{}D: {error:e}", case.dim());
    }
}

/// In the local limit the Green's function has a closed form.
#[test]
fn a_point_source_on_or_between_nodes_radiates_the_green_s_function() {
    for cells in [&[90][..], &[80, 91], &[56, 60, 58]] {
        let mut case = coarse(Kernel::Gaussian { delta: 1e-6 * H }, 8.0, cells);
        for is_on_node in [false, true] {
            for (centre, lower) in case
                .centre
                .iter_mut()
                .zip(&case.lower)
                .filter(|_| is_on_node)
            {
                *centre = lower + H * ((*centre - lower) / H).round();
            }
            let mut problem = case.problem(H).unwrap();
            let u = point_field(&mut problem, &case.centre);
            let k = case.k.re;
            let green = |r: f64| match case.dim() {
                1 => C64::i() * C64::cis(k * r) / (2.0 * k),
                2 => 0.25 * complex(-libm::y0(k * r), libm::j0(k * r)),
                _ => C64::cis(k * r) / (4.0 * PI * r),
            };
            let distant = u
                .iter()
                .zip(case.distances(H))
                .filter(|(_, r)| *r > 22.0 * H);
            let error = distant
                .map(|(u, r)| (u / green(r) - 1.0).norm())
                .fold(0.0, f64::max);
            assert!(error < 1e-5, "{}D: {error:e}", case.dim());
        }
    }
}

#[test]
fn beside_a_crack_a_point_stays_on_its_side_and_can_be_swapped() {
    let case = coarse(Kernel::Constant { delta: 3.015 * H }, 12.0, &[60, 54]);
    let at = |x: f64, y: f64| [case.lower[0] + x * H, case.lower[1] + y * H];
    let [a, b, c] = [at(10.2, 9.1), at(49.6, 14.3), at(25.5, 44.7)];
    let mut problem = case.problem(H).unwrap();
    problem.set_cracks(&[a, b, b, c, c, a].concat()).unwrap();
    let [near_wall, at_wall, outside] = [at(30.3, 14.6), at(20.4, 10.7), at(30.6, 10.2)];
    let mut read = |from: [f64; 2], to: [f64; 2]| {
        let u = point_field(&mut problem, &from);
        problem.interpolate(&u, &to).unwrap()[0]
    };
    let forth = read(near_wall, at_wall);
    assert!((read(at_wall, near_wall) / forth - 1.0).norm() < 1e-6);
    assert!(read(at_wall, outside).norm() < 1e-6 * forth.norm());
}

#[test]
fn nor_does_it_cross_a_wall_that_a_bond_factor_makes() {
    let case = coarse(Kernel::Constant { delta: 2.3 * H }, 12.0, &[60]);
    let wall = case.lower[0] + 30.5 * H;
    let mut problem = case.problem(H).unwrap();
    let is_whole = move |x: &[f64], y: &[f64]| f64::from((x[0] < wall) == (y[0] < wall));
    problem.set_bond_factor(factor(is_whole), false).unwrap();
    let u = point_field(&mut problem, &[wall - 3.2 * H]);
    let [before, behind] = problem
        .interpolate(&u, &[wall - 1.1 * H, wall + 1.1 * H])
        .unwrap()[..]
    else {
        panic!("two values were asked for");
    };
    assert!(behind.norm() < 1e-7 * before.norm());
}

/// With absorption only the kernel's tail reaches far.
#[test]
fn the_field_outside_the_grid_of_a_callback_that_never_ends() {
    let mut case = coarse(Kernel::Fractional { s: 0.4 }, 8.0, &[40]);
    case.k *= complex(1.0, 0.05);
    let case = turned(case, turning(1, 1.0, [0.0; 2]));
    let f = case.source(H);
    let points = [case.upper[0] + 300.3 * H];
    let found = case
        .problem(H)
        .unwrap()
        .radiated_field(Some(&f), &f, &points)
        .unwrap();
    // That is a millionth of the field at the source.
    let error = difference(&found, &exact_at(&case, &points));
    assert!(error < 0.03, "{error}");
}

#[test]
fn the_field_outside_the_grid_near_and_far() {
    for cells in [&[70][..], &[40, 47], &[31, 33, 32]] {
        for kernel in kernels() {
            let case = coarse(kernel, 8.0, cells);
            let mut problem = case.problem(H).unwrap();
            let f = case.source(H);
            let u = solve(&mut problem, &f).unwrap();
            for scale in [1.6, 25.0] {
                let points = random_points(&case, scale, 12);
                let found = problem.radiated_field(Some(&f), &u, &points).unwrap();
                let error = difference(&found, &exact_at(&case, &points));
                assert!(error < 1e-6, "{}D, {scale}: {error:e}", case.dim());
            }
        }
    }
}

#[test]
fn what_a_scatterer_radiates_tends_to_its_far_field() {
    for method in [Method::Lattice, Method::FreeSpace, Method::Pml] {
        let case = Case {
            method,
            ..coarse(Kernel::Constant { delta: 2.3 * H }, 12.0, &[40, 47])
        };
        let mut problem = case.problem(H).unwrap();
        let bump = |x: &[f64]| (-(x[0] - 1.1).powi(2) * 40.0 - (x[1] + 1.0).powi(2) * 30.0).exp();
        let medium = sampled(&mut problem, |x| C64::from(1.0 + bump(x)));
        problem.set_medium(Some(&medium)).unwrap();
        let total = scatter(&mut problem, &[1.0, 0.0]).unwrap();
        let r = 1e8;
        let far = problem
            .radiated_field(None, &total, &[0.6 * r, 0.8 * r])
            .unwrap()[0];
        let pattern = problem.far_field(None, &total, &[0.6, 0.8]).unwrap()[0];
        let wave = C64::cis(problem.info("wavenumber_re").unwrap() * r) / r.sqrt();
        assert!((far / (pattern * wave) - 1.0).norm() < 1e-5);
        let error = problem
            .radiated_field(None, &total, &[1e300, 0.0])
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidArgument);
    }
}

#[test]
fn the_field_outside_the_grid_of_a_turned_kernel() {
    let case = coarse(Kernel::Gaussian { delta: H }, 8.0, &[54, 60]);
    let case = turned(case, turning(2, 2.0, [30.0, 0.0]));
    let mut problem = case.problem(H).unwrap();
    let f = case.source(H);
    let points = random_points(&case, 2.5, 12);
    let found = problem.radiated_field(Some(&f), &f, &points).unwrap();
    assert!(difference(&found, &exact_at(&case, &points)) < 1e-5);
    let error = problem
        .radiated_field(Some(&f), &f, &[1e5, 1e5])
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OutOfMemory);
}
