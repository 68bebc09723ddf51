//! Sources that belong to no grid.

use super::{assert_refused, constant, fill, lopsided, nodes};
use crate::support::lenient;
use crate::support::{difference, solve};
use nlpml::SourceKind::{Gaussian, Point};
use nlpml::{C64, End, Kernel, Problem, Property, ShapeKind::Ball, Side};

fn source(problem: &mut Problem) -> nlpml::Result<Vec<C64>> {
    let mut f = vec![C64::default(); nodes(problem) * problem.info("components")? as usize];
    problem.source(&mut f).map(|()| f)
}

#[test]
fn sources_radiate_their_exact_waves_on_any_grid() {
    // For the exponential kernel, mu(xi) = xi^2 / (1 + c^2 xi^2).
    let [c, k, width]: [f64; 3] = [0.1, 4.0, 0.2];
    let xi = k / (1.0 - (c * k).powi(2)).sqrt();
    let green = |r: f64| C64::i() * C64::cis(xi * r) / (2.0 * xi * (1.0 - (c * k).powi(2)).powi(2));
    let amplitude = C64::new(0.5, -2.0);
    let exact = |x: &f64| {
        green(x - 0.3) * (-(0.5 * xi * width).powi(2)).exp() + amplitude * green(x + 0.417)
    };
    let mut problem = lenient(1);
    problem
        .add_source(Gaussian, &[0.3, width], &[1.0.into()])
        .unwrap();
    problem.add_source(Point, &[-0.417], &[amplitude]).unwrap();
    problem.set_kernel(Kernel::Exponential { c }).unwrap();
    problem.set_wavenumber(k.into()).unwrap();
    for h in [0.05, 0.037] {
        problem.set_extent(&[-2.0], &[5.0], h).unwrap();
        let f = source(&mut problem).unwrap();
        let u = solve(&mut problem, &f).unwrap();
        let mut x = vec![0.0; u.len()];
        problem.nodes(&mut x).unwrap();
        let expected: Vec<C64> = x[u.len() / 2 + 20..].iter().map(exact).collect();
        assert!(difference(&u[u.len() / 2 + 20..], &expected) < 1e-5);
    }
}

#[test]
fn a_gaussian_comes_round_a_period_with_the_bloch_phase() {
    let [q, centre, width]: [f64; 3] = [1.3, 0.93, 0.11];
    let mut problem = lenient(1);
    problem.set_extent(&[0.0], &[1.0], 0.05).unwrap();
    for end in [End::Lower, End::Upper] {
        problem.set_side(0, end, Side::Periodic).unwrap();
    }
    problem.set_bloch(&[q]).unwrap();
    problem
        .add_source(Gaussian, &[centre, width], &[1.0.into()])
        .unwrap();
    let f = source(&mut problem).unwrap();
    // Against the Bloch wave, one period has the transform of the whole Gaussian.
    let term = |(node, f): (usize, &C64)| 0.05 * f * C64::cis(-q * 0.05 * (node as f64 + 0.5));
    let transform: C64 = f.iter().enumerate().map(term).sum();
    assert!(
        (transform - C64::cis(-q * centre) * (-(0.5 * q * width).powi(2)).exp()).norm() < 1e-12
    );
}

#[test]
fn a_point_in_a_solid_is_a_force() {
    let mut solid = lopsided(2);
    solid
        .add_source(Point, &[0.11, -0.2], &[1.0.into(), (-2.0).into()])
        .unwrap();
    assert_refused(source(&mut solid), "has 2 components");
    solid.set_elastic(1.0, 1.0).unwrap();
    let mut force = source(&mut solid).unwrap();
    solid
        .point_force(&[0.11, -0.2], &[1.0, -2.0], &mut force)
        .unwrap();
    assert_eq!(source(&mut solid).unwrap(), force);
}

#[test]
fn a_bad_source_is_refused_by_name() {
    let one = [C64::from(1.0)];
    let cases: [(_, &[f64], &str); 5] = [
        (Point, &[0.0], "length"),
        (Point, &[9.0, 0.0], "outside"),
        (Gaussian, &[0.0, 0.0, 0.0], "width"),
        (Gaussian, &[0.0, 0.0, 0.05], "less than h"),
        (Gaussian, &[0.0, f64::NAN, 0.3], "NaN"),
    ];
    let mut problem = lopsided(2);
    for (kind, parameters, word) in cases {
        assert_refused(
            problem
                .add_source(kind, parameters, &one)
                .and_then(|()| source(&mut problem)),
            word,
        );
        problem.clear_sources();
    }
    assert_refused(source(&mut problem), "no source");
    fill(
        &mut problem,
        Ball,
        &[0.0, 0.0, 0.5],
        Property::Stiffness,
        constant(0.0),
    );
    problem.add_source(Point, &[0.03, 0.0], &one).unwrap();
    assert_refused(source(&mut problem), "in a void");
}
