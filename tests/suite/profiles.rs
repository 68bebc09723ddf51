//! Tables and profiles with kinks, noise and narrow rings, against integrals that share no code
//! with the library.

use crate::support::exact::{self, gauss, sphere_area, spherical_mean};
use crate::support::lenient;
use crate::support::{Case, callback, difference, profile, solve};
use nlpml::{C64, ErrorKind, Kernel, Method, Problem};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

/// The narrowest feature that the manual promises to find, as a share of the horizon.
const NARROWEST: f64 = 1e-3;

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// A 16-point Gauss rule on each interval between the edges, which may come in any order.
fn rule(mut edges: Vec<f64>) -> Vec<(f64, f64)> {
    edges.sort_by(f64::total_cmp);
    edges.dedup();
    gauss(&edges.into_iter().map(C64::from).collect::<Vec<_>>())
        .into_iter()
        .map(|(x, w)| (x.re, w.re))
        .collect()
}

/// A kernel that is smooth between its knots, of which the last is its horizon.
#[derive(Clone)]
struct Radial {
    knots: Vec<f64>,
    gamma: Arc<dyn Fn(f64) -> f64 + Send + Sync>,
}

impl Radial {
    fn horizon(&self) -> f64 {
        self.knots[self.knots.len() - 1]
    }

    fn as_profile(&self) -> Kernel {
        let gamma = self.gamma.clone();
        profile(self.horizon(), move |r| gamma(r))
    }

    /// Distances and weights for integrals of the kernel over all of space.
    fn masses(&self, dim: usize) -> Vec<(f64, f64)> {
        let even = (0..16).map(|i| self.horizon() * f64::from(i) / 16.0);
        let mass = |(r, w): (f64, f64)| {
            (
                r,
                w * (self.gamma)(r) * sphere_area(dim) * r.powi(dim as i32 - 1),
            )
        };
        rule(even.chain(self.knots.iter().copied()).collect())
            .into_iter()
            .map(mass)
            .collect()
    }

    fn moment(&self, dim: usize, power: i32) -> f64 {
        self.masses(dim)
            .iter()
            .map(|(r, mass)| mass * r.powi(power))
            .sum()
    }

    fn symbol(&self, dim: usize) -> exact::Symbol {
        let masses = self.masses(dim);
        Arc::new(move |xi| {
            masses
                .iter()
                .map(|&(r, mass)| mass * (1.0 - spherical_mean(dim, xi * r)))
                .sum()
        })
    }

    /// A k whose wave has this wavenumber, with `kernel` as the way to give this kernel.
    fn case(&self, dim: usize, kernel: Kernel, wavenumber: f64) -> Case {
        let symbol = self.symbol(dim);
        let k = symbol(wavenumber.into()).re.sqrt();
        Case {
            symbol,
            ..Case::new(dim, Kernel::Constant { delta: 1.0 }, k).restated(kernel)
        }
    }
}

#[derive(Clone, Debug)]
struct Table {
    r: Vec<f64>,
    gamma: Vec<f64>,
}

impl Table {
    /// A bell whose values are off by up to the share `noise`.
    fn measured(points: usize, horizon: f64, noise: f64) -> Self {
        let mut random = fastrand::Rng::with_seed(1);
        let r: Vec<f64> = (0..points)
            .map(|i| horizon * i as f64 / (points - 1) as f64)
            .collect();
        let value = |r: &f64| {
            (-(2.5 * r / horizon).powi(2)).exp() * (1.0 + noise * (2.0 * random.f64() - 1.0))
        };
        Self {
            gamma: r.iter().map(value).collect(),
            r,
        }
    }

    fn kernel(&self) -> Kernel {
        Kernel::Table {
            r: self.r.clone(),
            gamma: self.gamma.clone(),
        }
    }

    fn radial(&self) -> Radial {
        let Self { r, gamma } = self.clone();
        let linear = move |x: f64| match r.partition_point(|&knot| knot < x) {
            0 => gamma[0],
            i if i == r.len() => 0.0,
            i => gamma[i - 1] + (gamma[i] - gamma[i - 1]) * (x - r[i - 1]) / (r[i] - r[i - 1]),
        };
        Radial {
            knots: self.r.clone(),
            gamma: Arc::new(linear),
        }
    }
}

/// Tables that end at 1, whose steps span four decades and whose values span three, with gaps of
/// zeros.
fn tables(most_points: usize) -> impl Strategy<Value = Table> {
    let value = || (-3.0..0.0).prop_map(|power| 10f64.powf(power));
    let step = (-4.0..0.0).prop_map(|power| 10f64.powf(power));
    let points = prop::collection::vec(
        (step, prop_oneof![1 => Just(0.0), 3 => value()]),
        1..most_points,
    );
    (any::<bool>(), points, value()).prop_map(|(from_zero, points, last)| {
        let mut r = vec![if from_zero { 0.0 } else { 0.1 }];
        points
            .iter()
            .for_each(|(step, _)| r.push(r[r.len() - 1] + step));
        let gamma = points
            .iter()
            .map(|&(_, value)| value)
            .chain([last])
            .collect();
        Table {
            r: r.iter().map(|x| x / r[points.len()]).collect(),
            gamma,
        }
    })
}

#[derive(Clone, Copy, Debug)]
enum Outline {
    Box,
    Triangle,
    Bell,
}

/// A ring on a cone of height `background`, within the horizon 1.
#[derive(Clone, Copy, Debug)]
struct Ring {
    outline: Outline,
    start: f64,
    width: f64,
    height: f64,
    background: f64,
}

impl Ring {
    fn radial(self) -> Radial {
        let gamma = move |r: f64| {
            let x = (2.0 * (r - self.start) / self.width - 1.0).abs();
            let shape = match self.outline {
                _ if x >= 1.0 => 0.0,
                Outline::Box => 1.0,
                Outline::Triangle => 1.0 - x,
                Outline::Bell => (-36.0 * x * x).exp(),
            };
            self.height * shape + self.background * (1.0 - r)
        };
        let knots = (0..=8)
            .map(|i| self.start + self.width * f64::from(i) / 8.0)
            .chain([1.0])
            .collect();
        Radial {
            knots,
            gamma: Arc::new(gamma),
        }
    }
}

fn rings() -> impl Strategy<Value = Ring> {
    let outline = prop_oneof![
        Just(Outline::Box),
        Just(Outline::Triangle),
        Just(Outline::Bell)
    ];
    let width = prop_oneof![3 => Just(NARROWEST), 1 => NARROWEST..0.05];
    let background = prop_oneof![Just(0.0), Just(1.0)];
    (outline, 0.002..1.0, width, -3.0..3.0, background).prop_map(
        |(outline, place, width, power, background)| Ring {
            outline,
            start: place * (1.0 - width),
            width,
            height: 10f64.powf(power),
            background,
        },
    )
}

fn bare(dim: usize, kernel: Kernel) -> Problem {
    let mut problem = lenient(dim);
    problem.set_kernel(kernel).unwrap();
    problem
}

#[track_caller]
fn assert_symbol(dim: usize, kernel: Kernel, radial: &Radial) {
    let mut problem = bare(dim, kernel);
    let expected = radial.symbol(dim);
    let size = |xi: f64| radial.moment(dim, 0).min(xi * xi * radial.moment(dim, 2));
    for xi in [0.5, 7.0, 150.0].map(|phase| phase / radial.horizon()) {
        let error = (problem.symbol(xi.into()).unwrap().0 - expected(xi.into())).norm() / size(xi);
        assert!(error < 1e-9, "{dim}D at xi = {xi}: {error:e}");
    }
}

/// An entry of the central row beside the diagonal, with its sign changed.
struct Coefficient {
    /// The modulus of each component.
    offset: Vec<f64>,
    value: f64,
}

/// The scheme's weight.
fn weight(s: &[f64]) -> f64 {
    s.iter().map(|c| c * c).sum::<f64>() / s.iter().map(|c| c.abs()).sum::<f64>()
}

fn central_row(dim: usize, kernel: Kernel, radial: &Radial, h: f64) -> Vec<Coefficient> {
    let side = 2 * (radial.horizon() / h).ceil() as usize + 3;
    let wavenumber = 0.3 / radial.horizon().max(h);
    // The row needs a k without backward waves. In 1D a thin ring has them for every k² below twice
    // its mass.
    let square = match dim {
        1 => 3.0 * radial.moment(dim, 0),
        _ => wavenumber * wavenumber * radial.moment(dim, 2) / (2 * dim) as f64,
    };
    let mut problem = bare(dim, kernel);
    problem
        .set_grid(&vec![0.0; dim], &vec![side; dim], h)
        .unwrap();
    problem.set_wavenumber(square.sqrt().into()).unwrap();
    let shape = problem.layout().unwrap().shape;
    let centre = problem.info("unknowns").unwrap() as usize / 2;
    let matrix = problem.matrix(centre, 1).unwrap();
    let mut coefficient = |(&column, value): (&i64, &C64)| {
        let mut place = [0];
        problem.unknown_nodes(column as usize, &mut place).unwrap();
        let along = |a: usize| {
            (place[0] as usize / shape[..a].iter().product::<usize>() % shape[a])
                .abs_diff(shape[a] / 2)
        };
        Coefficient {
            offset: (0..dim).map(|a| along(a) as f64 * h).collect(),
            value: -value.re,
        }
    };
    let entries = matrix.indices().iter().zip(matrix.data());
    entries
        .filter(|&(&column, _)| column as usize != centre)
        .map(&mut coefficient)
        .collect()
}

/// The hat functions reproduce a product of the moduli of the first few components, so the row has
/// to keep the kernel's moment with that product times the weight.
#[track_caller]
fn assert_moments(dim: usize, row: &[Coefficient], radial: &Radial) {
    let angles = rule((0..=4).map(|i| FRAC_PI_2 * f64::from(i) / 4.0).collect());
    let on_circle = |&(phi, w): &(f64, f64)| (vec![phi.cos(), phi.sin()], w);
    let on_sphere = |&(theta, v): &(f64, f64)| {
        let (sin, cos) = theta.sin_cos();
        angles
            .iter()
            .map(move |&(phi, w)| (vec![sin * phi.cos(), sin * phi.sin(), cos], v * w * sin))
    };
    let directions: Vec<(Vec<f64>, f64)> = match dim {
        1 => vec![(vec![1.0], 1.0)],
        2 => angles.iter().map(on_circle).collect(),
        _ => angles.iter().flat_map(on_sphere).collect(),
    };
    let area: f64 = directions.iter().map(|(_, w)| w).sum();
    for factors in 1..=dim {
        let test = |s: &[f64]| weight(s) * s[..factors].iter().product::<f64>();
        let mean = directions
            .iter()
            .map(|(direction, w)| w * test(direction))
            .sum::<f64>()
            / area;
        let found: f64 = row
            .iter()
            .map(|coefficient| coefficient.value * test(&coefficient.offset))
            .sum();
        let error = found / (mean * radial.moment(dim, factors as i32 + 1)) - 1.0;
        // A kernel may be cut where it loses 1e-8 of its second moment.
        assert!(error.abs() < 1e-7, "{dim}D, {factors} factors: {error:e}");
    }
}

/// The scheme's integral for one offset, along a ray. Between the edges the integrand is smooth.
fn along_ray(radial: &Radial, offset: &[f64], h: f64, direction: &[f64]) -> f64 {
    let crossings = offset
        .iter()
        .zip(direction)
        .flat_map(|(x, c)| [x - h, *x, x + h].map(|x| x / c));
    let inside = crossings.filter(|&r| 0.0 < r && r < radial.horizon());
    let integrand = |r: f64| {
        let hat: f64 = offset
            .iter()
            .zip(direction)
            .map(|(x, c)| (1.0 - (r * c - x).abs() / h).max(0.0))
            .product();
        hat * (radial.gamma)(r) * r.powi(offset.len() as i32)
    };
    let edges = inside
        .chain([0.0])
        .chain(radial.knots.iter().copied())
        .collect();
    rule(edges)
        .into_iter()
        .map(|(r, w)| w * integrand(r))
        .sum::<f64>()
        * weight(direction)
        / weight(offset)
}

/// The same over all directions of the plane, cut wherever a ray meets a node, or a knot on a line
/// of the grid.
fn over_plane(radial: &Radial, offset: &[f64], h: f64) -> f64 {
    let [xs, ys] = [offset[0], offset[1]].map(|x| [x - h, x, x + h]);
    let mut edges: Vec<f64> = (-16..=32).map(|i| PI * f64::from(i) / 32.0).collect();
    edges.extend(xs.iter().flat_map(|&x| ys.map(|y| y.atan2(x))));
    for r in &radial.knots {
        edges.extend(xs.iter().flat_map(|x| [(x / r).acos(), -(x / r).acos()]));
        edges.extend(
            ys.iter()
                .flat_map(|y| [(y / r).asin(), PI - (y / r).asin()]),
        );
    }
    edges.retain(|angle| (-FRAC_PI_2..=PI).contains(angle));
    rule(edges)
        .into_iter()
        .map(|(angle, w)| w * along_ray(radial, offset, h, &[angle.cos(), angle.sin()]))
        .sum()
}

/// Compares one entry, which is chosen by `pick`, in 1D or 2D.
#[track_caller]
fn assert_entry(row: &[Coefficient], pick: prop::sample::Index, radial: &Radial, h: f64) {
    let Coefficient { offset, value } = pick.get(row);
    let dim = offset.len();
    let expected = if dim == 1 {
        along_ray(radial, offset, h, &[1.0])
    } else {
        over_plane(radial, offset, h)
    };
    let error =
        (value - expected) * offset.iter().map(|c| c * c).sum::<f64>() / radial.moment(dim, 2);
    assert!(
        error.abs() < 1e-10 || *value == 0.0 && error.abs() < 1e-7,
        "{offset:?}: {error:e}"
    );
}

proptest! {
    #![proptest_config(config(96))]

    #[test]
    fn a_table_has_its_exact_symbol(dim in 1..=3usize, table in tables(200)) {
        assert_symbol(dim, table.kernel(), &table.radial());
    }

    #[test]
    fn a_narrow_ring_is_found_anywhere(dim in 1..=3usize, ring in rings()) {
        assert_symbol(dim, ring.radial().as_profile(), &ring.radial());
    }
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn a_table_has_its_exact_row(
        dim in 1..=3usize,
        table in tables(12),
        cells in 0.5..6.0,
        pick in any::<prop::sample::Index>(),
    ) {
        let h = 1.0 / cells;
        let row = central_row(dim, table.kernel(), &table.radial(), h);
        assert_moments(dim, &row, &table.radial());
        if dim < 3 {
            assert_entry(&row, pick, &table.radial(), h);
        }
    }

    #[test]
    fn a_narrow_ring_has_its_exact_row(
        dim in 1..=3usize,
        ring in rings(),
        cells in 0.5..6.0,
        pick in any::<prop::sample::Index>(),
    ) {
        let h = 1.0 / cells;
        let row = central_row(dim, ring.radial().as_profile(), &ring.radial(), h);
        assert_moments(dim, &row, &ring.radial());
        if dim < 3 {
            assert_entry(&row, pick, &ring.radial(), h);
        }
    }
}

#[test]
fn a_ring_beyond_a_gap_counts_in_the_symbol() {
    let table = Table {
        r: vec![0.0, 1.0, 1.5, 2.67, 2.7, 2.73, 4.0],
        gamma: vec![1.0, 1.0, 0.0, 0.0, 100.0, 0.0, 0.0],
    };
    for kernel in [table.kernel(), table.radial().as_profile()] {
        assert!((bare(1, kernel.clone()).symbol(0.3.into()).unwrap().0.re - 1.924).abs() < 1e-3);
        assert_symbol(1, kernel, &table.radial());
    }
}

#[test]
fn a_table_of_narrow_peaks_has_its_second_moment() {
    let r = vec![0.0, 0.9995, 1.0, 1.0005, 2.9995, 3.0, 3.0005, 4.0];
    let table = Table {
        r,
        gamma: vec![0.0, 0.0, 2000.0, 0.0, 0.0, 6000.0, 0.0, 0.0],
    };
    let radial = table.radial();
    assert!((radial.moment(1, 2) - 56.0).abs() < 1e-4);
    for dim in 1..=3 {
        let case = Case {
            method: Method::FreeSpace,
            ..radial.case(dim, table.kernel(), 0.1)
        };
        assert!(case.problem(0.25).unwrap().warnings().is_ok());
        assert_symbol(dim, table.kernel(), &radial);
        assert_moments(
            dim,
            &central_row(dim, table.kernel(), &radial, 0.7),
            &radial,
        );
    }
}

#[test]
fn a_ring_on_a_sphere_through_nodes_has_its_exact_row() {
    for (dim, squared) in [
        (2, 1.0),
        (2, 2.0),
        (2, 25.0),
        (3, 1.0),
        (3, 2.0),
        (3, 3.0),
        (3, 9.0),
    ] {
        let r = f64::sqrt(squared);
        let table = Table {
            r: vec![r - 1e-4, r, r + 1e-4],
            gamma: vec![0.0, 1.0, 0.0],
        };
        assert_moments(
            dim,
            &central_row(dim, table.kernel(), &table.radial(), 1.0),
            &table.radial(),
        );
    }
}

#[test]
fn a_radial_callback_keeps_its_narrow_ring() {
    let horizon = 0.4;
    let width = NARROWEST * horizon / 12.0;
    for (centre, background) in [(0.1234, 0.0), (0.2, 1.0), (0.2971, 1.0)] {
        let gamma = move |r: C64| {
            50.0 * (-((r - centre) / width).powi(2)).exp()
                + background * (-(6.0 * r / horizon).powi(2)).exp()
        };
        let knots = (-6..=6)
            .map(|i| centre + width * f64::from(i))
            .chain([horizon])
            .collect();
        let radial = Radial {
            knots,
            gamma: Arc::new(move |r| gamma(r.into()).re),
        };
        let kernel = callback([horizon, 0.0], true, move |_, _, r| gamma(r));
        assert_symbol(2, kernel.clone(), &radial);
        assert_moments(2, &central_row(2, kernel.clone(), &radial, 0.07), &radial);
        let case = radial.case(2, kernel, 4.0);
        assert!(
            Case {
                method: Method::FreeSpace,
                ..case.clone()
            }
            .run(1.0 / 32.0)
            .relative
                < 1e-8
        );
        // Off the real axis such a ring is astronomically large, so a stretched kernel has to be
        // refused.
        let stretched =
            case.with_layer(nlpml::Stretching::Cartesian, 0.5, C64::new(20.0, 10.0), 2.0);
        let error = stretched.try_run(1.0 / 16.0).err().unwrap();
        assert!(
            matches!(error.kind(), ErrorKind::Refused | ErrorKind::Callback),
            "{error}"
        );
    }
}

#[test]
fn a_singular_profile_keeps_its_narrow_ring() {
    let ring = Ring {
        outline: Outline::Triangle,
        start: 0.6123,
        width: NARROWEST,
        height: 500.0,
        background: 0.0,
    };
    let shape = ring.radial().gamma;
    let radial = Radial {
        gamma: Arc::new(move |r| shape(r) + r.powi(-2)),
        ..ring.radial()
    };
    let Kernel::Profile {
        function, horizon, ..
    } = radial.as_profile()
    else {
        unreachable!()
    };
    let kernel = Kernel::Profile {
        function,
        horizon,
        singularity: 2.0,
    };
    assert_symbol(3, kernel.clone(), &radial);
    assert_moments(3, &central_row(3, kernel, &radial, 0.3), &radial);
}

#[test]
fn a_profile_in_single_precision_is_accepted() {
    let radial = Radial {
        knots: vec![1.0],
        gamma: Arc::new(|r| (-9.0 * r * r).exp()),
    };
    let rounded = profile(1.0, |r| f64::from((-9.0 * (r as f32).powi(2)).exp()));
    let found = bare(2, rounded).symbol(2.0.into()).unwrap().0;
    assert!((found / radial.symbol(2)(2.0.into()) - 1.0).norm() < 1e-6);
}

#[test]
fn a_profile_that_interpolates_measurements_is_accepted() {
    for points in [100, 1000] {
        let radial = Table::measured(points, 1.0, 0.05).radial();
        let found = bare(2, radial.as_profile()).symbol(2.0.into()).unwrap().0;
        assert!((found / radial.symbol(2)(2.0.into()) - 1.0).norm() < 1e-5);
    }
}

#[test]
fn measured_tables_have_their_exact_rows() {
    for (dim, points, noise, cells) in [
        (1, 1000, 0.05, 400.0),
        (2, 1000, 0.05, 6.3),
        (3, 50, 0.0, 3.45),
    ] {
        let table = Table::measured(points, 1.0, noise);
        assert_moments(
            dim,
            &central_row(dim, table.kernel(), &table.radial(), 1.0 / cells),
            &table.radial(),
        );
    }
}

#[test]
fn a_table_of_100_000_points_is_exact() {
    let table = Table::measured(100_000, 1.0, 0.05);
    let radial = table.radial();
    let row = central_row(2, table.kernel(), &radial, 0.16);
    assert_moments(2, &row, &radial);
    let found = bare(1, table.kernel()).symbol(40.0.into()).unwrap().0;
    assert!((found / radial.symbol(1)(40.0.into()) - 1.0).norm() < 1e-10);
}

#[test]
fn a_noisy_table_gives_its_field_by_both_methods() {
    let table = Table::measured(60, 0.3, 0.05);
    for (dim, h) in [(1, 1.0 / 1000.0), (2, 1.0 / 32.0)] {
        let case = table.radial().case(dim, table.kernel(), 5.0);
        let exact = case.exact(h);
        assert!(
            difference(
                &Case {
                    method: Method::FreeSpace,
                    ..case.clone()
                }
                .field(h),
                &exact
            ) < 1e-8
        );
        assert!(difference(&case.field(h), &exact) < 20.0 * h * h + 1e-4);
    }
}

#[test]
fn a_wide_gaussian_is_exact_on_a_long_line() {
    let case = Case::new(1, Kernel::Gaussian { delta: 0.04 }, 1.5);
    let case = Case {
        method: Method::FreeSpace,
        lower: vec![-0.5],
        upper: vec![0.5],
        b: 12.0,
        ..case
    };
    assert!(case.run(1.0 / 1999.0).relative < 1e-8);
}

#[test]
fn a_table_gives_the_same_bits_on_any_number_of_threads() {
    let table = Table::measured(300, 0.4, 0.05);
    for method in [Method::Pml, Method::FreeSpace] {
        let case = Case {
            method,
            ..table.radial().case(2, table.kernel(), 5.0)
        };
        let h = 1.0 / 32.0;
        let [one, three] = [1, 3].map(|threads| {
            let mut problem = case.problem(h).unwrap();
            problem.set_threads(threads).unwrap();
            solve(&mut problem, &case.source(h)).unwrap()
        });
        assert!(one == three);
    }
}
