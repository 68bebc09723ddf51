//! The stretched kernel against exact solutions.

use crate::support::exact::fractional_scale;
use crate::support::{
    BOTH, Case, assert_second_order, callback, complex, difference, geometries, solve,
};
use nlpml::{C64, Kernel, Stretching};
use std::f64::consts::PI;

#[test]
#[ignore = "slow"]
fn second_order_on_a_lopsided_grid() {
    for (dim, kind) in geometries() {
        for (kernel, k, power) in [
            (Kernel::Exponential { c: 0.013 }, complex(6.0, 0.0), 2.0),
            (Kernel::Gaussian { delta: 0.07 }, complex(6.0, 0.8), 1.5),
            (
                Kernel::Tempered {
                    s: 0.7,
                    lambda: 50.0,
                },
                complex(1.3, 0.0),
                2.0,
            ),
        ] {
            let z = complex(55.0, 35.0) * (k.re / 6.0);
            Case::new(dim, kernel, k)
                .lopsided()
                .with_layer(kind, 0.5, z, power)
                .assert_second_order(1.0 / 16.0, 0.012);
        }
    }
}

#[test]
fn each_axis_may_have_its_own_layer() {
    let case = Case::new(2, Kernel::Exponential { c: 0.01 }, 6.0).lopsided();
    let error = |h: f64| {
        let mut problem = case.problem(h).unwrap();
        problem
            .set_stretching_axes(
                &[0.74, 0.5],
                &[complex(20.0, 25.0), complex(30.0, 40.0)],
                2.0,
            )
            .unwrap();
        assert_eq!(
            problem.layout().unwrap().offset,
            [0.75, 0.5].map(|width| (width / h) as usize - 1)
        );
        case.errors(
            h,
            &solve(&mut problem, &case.source(h)).unwrap(),
            &case.exact(h),
        )
        .1
    };
    assert_second_order([error(1.0 / 16.0), error(1.0 / 32.0)], 0.01);
}

#[test]
#[ignore = "slow"]
fn second_order_for_an_anisotropic_callback() {
    let map = [[1.2, 0.3, 0.0], [-0.1, 0.85, 0.0], [0.0; 3]];
    let delta = 0.04;
    let scale = 4.0 / (PI * f64::powi(delta, 4)) * (map[0][0] * map[1][1] - map[0][1] * map[1][0]);
    let kernel = callback([5.6 * delta, 0.0], false, move |x, y, _| {
        let squared: C64 = map[..2]
            .iter()
            .map(|row| (row[0] * (x[0] - y[0]) + row[1] * (x[1] - y[1])).powi(2))
            .sum();
        scale * (-squared / (delta * delta)).exp()
    });
    for kind in BOTH {
        let case = Case {
            map,
            ..Case::new(2, Kernel::Gaussian { delta }, 5.0)
        }
        .lopsided()
        .restated(kernel.clone());
        case.with_layer(kind, 0.5, complex(45.0, 25.0), 2.0)
            .assert_second_order(1.0 / 12.0, 0.02);
    }
}

#[test]
fn second_order_in_the_local_limit_where_the_papers_scheme_stalls() {
    for (kind, corrected, literal) in [
        (Stretching::Cartesian, 0.0021, 0.107),
        (Stretching::Polar, 0.0018, 0.21),
    ] {
        let case = |h: f64| {
            Case::new(2, Kernel::Exponential { c: h / 24.0 }, 2.0 * PI).with_layer(
                kind,
                0.5,
                complex(30.0, 30.0),
                1.0,
            )
        };
        assert_second_order(
            [1.0 / 16.0, 1.0 / 32.0].map(|h| case(h).run(h).relative),
            4.1 * corrected,
        );
        let stalled = case(1.0 / 32.0)
            .with_option("moment_correction", 0.0)
            .run(1.0 / 32.0)
            .relative;
        assert!((stalled / literal - 1.0).abs() < 0.1, "{stalled}");
    }
}

#[test]
fn second_order_for_the_fractional_kernel() {
    for (s, largest) in [(0.5, 0.015), (0.9, 0.013)] {
        let k = 4f64.powf(s);
        let case = Case::new(2, Kernel::Fractional { s }, k).with_layer(
            Stretching::Cartesian,
            1.0,
            complex(3.0, 3.0) * k,
            1.0,
        );
        case.assert_second_order(1.0 / 8.0, largest);
    }
}

#[test]
#[ignore = "slow"]
fn refining_the_quadrature_changes_no_field() {
    let steep = |degrees: f64| C64::from_polar(99.0 * 0.3, degrees.to_radians());
    for (dim, kind) in geometries() {
        for (kernel, k, z, power) in [
            (Kernel::Exponential { c: 0.005 }, 0.3, steep(40.0), 2.0),
            (Kernel::Exponential { c: 0.04 }, 0.3, steep(60.0), 1.0),
            (Kernel::Gaussian { delta: 0.08 }, 0.3, steep(25.0), 2.0),
            (
                Kernel::Gaussian { delta: 0.1 },
                4.0,
                complex(20.0, 12.0),
                0.5,
            ),
            (Kernel::Fractional { s: 0.9 }, 0.3, steep(40.0), 1.0),
        ] {
            let case = Case::new(dim, kernel, k)
                .with_layer(kind, 0.75, z, power)
                .with_option("tolerance", 1e-10);
            let field = case.field(0.125);
            let change = difference(
                &field,
                &case.with_option("quadrature_tolerance", 1e-12).field(0.125),
            );
            println!("{dim}D, {kind:?}, z = {z:.1}: {change:.1e}");
            assert!(change < 1e-6, "{dim} {kind:?} {z}: {change:e}");
        }
    }
}

#[test]
#[ignore = "slow"]
fn a_callback_that_restates_a_kernel_gives_the_same_field() {
    for (dim, kind, radial) in [
        (1, BOTH[0], false),
        (1, BOTH[0], true),
        (2, BOTH[0], false),
        (2, BOTH[0], true),
        (2, BOTH[1], true),
    ] {
        let c = 0.03;
        let power = dim as f64 + 1.5;
        let scale = fractional_scale(dim, 0.75);
        let height = [0.5 / f64::powi(c, 3), 1.0 / (3.0 * PI * f64::powi(c, 4))][dim - 1];
        for (kernel, restated) in [
            (
                Kernel::Exponential { c },
                callback([30.0 * c, 0.0], radial, move |_, _, r| {
                    height * (-r / c).exp()
                }),
            ),
            (
                Kernel::Fractional { s: 0.75 },
                callback([f64::INFINITY, power], radial, move |_, _, r| {
                    scale * r.powf(-power)
                }),
            ),
            (
                Kernel::Tempered {
                    s: 0.75,
                    lambda: 0.7,
                },
                callback([f64::INFINITY, power], radial, move |_, _, r| {
                    scale * r.powf(-power) * (-0.7 * r).exp()
                }),
            ),
        ] {
            let case = Case::new(dim, kernel, 2.0).lopsided().with_layer(
                kind,
                1.0,
                complex(9.0, 8.0),
                2.0,
            );
            let change = difference(
                &case.clone().restated(restated).field(0.25),
                &case.field(0.25),
            );
            assert!(change < 1e-6, "{dim} {kind:?} {radial}: {change:e}");
        }
    }
}
