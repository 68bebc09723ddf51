//! Media, bond factors, cracks and points.

use crate::matrix::assert_applies_its_matrix;
use crate::support::exact::{Exact, gauss};
use crate::support::{
    BOTH, Case, assert_second_order, complex, difference, factor, geometries, scatter, solve,
};
use nlpml::{C64, ErrorKind, Kernel, Method, Problem, Stretching};
use std::f64::consts::PI;

fn distance(x: &[f64], centre: &[f64]) -> f64 {
    x.iter()
        .zip(centre)
        .map(|(x, c)| (x - c).powi(2))
        .sum::<f64>()
        .sqrt()
}

fn bump(case: &Case, h: f64, height: C64) -> Vec<C64> {
    let centre: Vec<f64> = case.centre.iter().map(|c| c - 0.1).collect();
    case.points(h)
        .iter()
        .map(|x| 1.0 + height * (-(6.0 * distance(x, &centre)).powi(2)).exp())
        .collect()
}

/// The local exterior and the stretched kernel.
fn both_routes(dim: usize, kind: Stretching) -> [Case; 2] {
    let stretched = Case::new(dim, Kernel::Gaussian { delta: 0.04 }, 6.0)
        .lopsided()
        .with_layer(kind, 0.5, complex(55.0, 35.0), 2.0);
    [
        Case {
            kind,
            ..Case::new(dim, Kernel::Constant { delta: 0.17 }, 6.0).lopsided()
        },
        stretched,
    ]
}

#[test]
fn second_order_with_a_manufactured_medium() {
    let error = |case: &Case, h: f64| {
        let m = bump(case, h, complex(0.8, 0.2));
        let exact = case.exact(h);
        let mut problem = case.problem(h).unwrap();
        let f: Vec<C64> = case
            .source(h)
            .iter()
            .zip(&m)
            .zip(&exact)
            .map(|((f, m), u)| f - case.k * case.k * (m - 1.0) * u)
            .collect();
        problem.set_medium(Some(&m)).unwrap();
        case.errors(h, &solve(&mut problem, &f).unwrap(), &exact).1
    };
    for (dim, kind) in geometries() {
        for case in both_routes(dim, kind) {
            assert_second_order(
                [16.0, 32.0].map(|cells: f64| error(&case, cells.recip())),
                6e-3,
            );
            assert!(
                error(
                    &Case {
                        method: Method::FreeSpace,
                        kind: BOTH[0],
                        ..case
                    },
                    1.0 / 32.0
                ) < 1e-7
            );
        }
    }
}

#[test]
fn second_order_with_a_manufactured_bond_factor() {
    for (dim, kind) in geometries() {
        let [case, _] = both_routes(dim, kind);
        let centre = case.centre.clone();
        let height = crate::support::exact::power_scale(dim, 0.17, 0.0);
        let beta = move |r: f64| 0.9 * (-(5.0 * r).powi(2)).exp();
        // beta (L(beta u) - u L beta) is the integral of beta(x) beta(y) (u(x) - u(y)) gamma, and
        // is radial here.
        let exact = Exact::new(dim, &case.symbol, case.k, case.b, 2.0);
        let table = exact.at_all(
            &(0..8000).map(|i| f64::from(i) / 4000.0).collect::<Vec<_>>(),
            0.08,
        );
        let u = |r: f64| {
            case.amplitude
                * (table[(4000.0 * r) as usize] * (1.0 - (4000.0 * r).fract())
                    + table[(4000.0 * r) as usize + 1] * (4000.0 * r).fract())
        };
        let radii = gauss(&[0.0.into(), 0.17.into()]);
        let turns = [2, 24][dim - 1];
        let extra = |r: f64| -> C64 {
            let term = |(s, w): (f64, f64), angle: f64| {
                let y = (r + s * angle.cos()).hypot(s * angle.sin());
                (u(r) - u(y))
                    * beta(r)
                    * beta(y)
                    * height
                    * w
                    * if dim == 1 {
                        1.0
                    } else {
                        s * 2.0 * PI / f64::from(turns)
                    }
            };
            radii
                .iter()
                .flat_map(|(s, w)| {
                    (0..turns).map(move |i| {
                        term((s.re, w.re), 2.0 * PI * f64::from(i) / f64::from(turns))
                    })
                })
                .sum()
        };
        let error = |h: f64| {
            let mut problem = case.problem(h).unwrap();
            let centre = centre.clone();
            problem
                .set_bond_factor(
                    factor(move |x, y| {
                        1.0 + beta(distance(x, &centre)) * beta(distance(y, &centre))
                    }),
                    true,
                )
                .unwrap();
            let f: Vec<C64> = case
                .source(h)
                .iter()
                .zip(case.distances(h))
                .map(|(f, r)| f + extra(r))
                .collect();
            case.errors(h, &solve(&mut problem, &f).unwrap(), &case.exact(h))
                .1
        };
        assert_second_order([error(1.0 / 20.0), error(1.0 / 40.0)], 4e-3);
    }
}

#[test]
fn a_disk_scatters_the_mie_series_as_the_horizon_vanishes() {
    let k = 5.0;
    let radius = 0.5;
    let index = 2f64.sqrt();
    let with_slope =
        |f: &dyn Fn(i32, f64) -> f64, n: i32, x: f64| (f(n, x), 0.5 * (f(n - 1, x) - f(n + 1, x)));
    let coefficient = |n: i32| {
        let (j, dj) = with_slope(&libm::jn, n, k * radius);
        let (y, dy) = with_slope(&libm::yn, n, k * radius);
        let (inner, slope) = with_slope(&libm::jn, n, index * k * radius);
        (index * slope * j - inner * dj) / (inner * complex(dj, dy) - index * slope * complex(j, y))
    };
    let angles: Vec<f64> = (0..12).map(|i| PI * f64::from(i) / 6.0).collect();
    let series = |angle: &f64| {
        (-15..=15)
            .map(|n| coefficient(n) * C64::cis(f64::from(n) * angle - PI / 4.0))
            .sum::<C64>()
            * (2.0 / (PI * k)).sqrt()
    };
    let errors = [24.0, 48.0, 96.0].map(|cells: f64| {
        let h = cells.recip();
        let case = Case::new(2, Kernel::Constant { delta: 2.5 / cells }, k);
        let covered = |x: &[f64]| ((radius - distance(x, &[0.0; 2])) / h + 0.5).clamp(0.0, 1.0);
        let mut problem = case.problem(h).unwrap();
        problem
            .set_medium(Some(
                &case
                    .points(h)
                    .iter()
                    .map(|x| (1.0 + covered(x)).into())
                    .collect::<Vec<_>>(),
            ))
            .unwrap();
        let total = scatter(&mut problem, &[1.0, 0.0]).unwrap();
        let pattern = problem
            .far_field(
                None,
                &total,
                &angles
                    .iter()
                    .flat_map(|angle| [angle.cos(), angle.sin()])
                    .collect::<Vec<_>>(),
            )
            .unwrap();
        difference(&pattern, &angles.iter().map(series).collect::<Vec<_>>())
    });
    assert_second_order([errors[0], errors[1]], 0.02);
    assert_second_order([errors[1], errors[2]], 0.005);
}

#[test]
fn the_two_methods_agree_on_a_smooth_inclusion() {
    let [case, _] = both_routes(2, BOTH[0]);
    let total = |method: Method, h: f64| {
        let mut problem = Case {
            method,
            ..case.clone()
        }
        .problem(h)
        .unwrap();
        problem
            .set_medium(Some(&bump(&case, h, 1.0.into())))
            .unwrap();
        scatter(&mut problem, &[0.6, -0.8]).unwrap()
    };
    assert_second_order(
        [20.0, 40.0].map(|cells: f64| {
            difference(
                &total(Method::Pml, cells.recip()),
                &total(Method::FreeSpace, cells.recip()),
            )
        }),
        3e-3,
    );
}

#[test]
fn a_medium_that_continues_into_the_layer_is_a_new_wavenumber() {
    let m = complex(1.7, 0.05);
    for (dim, layered) in [(1, false), (2, false), (2, true)] {
        let [exterior, stretched] =
            both_routes(dim, BOTH[0]).map(|case| case.with_option("medium_in_layer", 1.0));
        let case = Case {
            layer: stretched.layer.filter(|_| layered),
            ..stretched
        };
        let field = |case: &Case, h: f64| {
            let mut problem = case.problem(h).unwrap();
            let f = case.source(h);
            problem.set_medium(Some(&vec![m; f.len()])).unwrap();
            solve(&mut problem, &f)
        };
        let error = |h: f64| {
            case.errors(
                h,
                &field(&case, h).unwrap(),
                &Case {
                    k: case.k * m.sqrt(),
                    ..case.clone()
                }
                .exact(h),
            )
            .1
        };
        assert_second_order([error(1.0 / 16.0), error(1.0 / 32.0)], 0.012);
        assert!(
            field(&exterior, 0.125)
                .unwrap_err()
                .to_string()
                .contains("local exterior")
        );
    }
}

#[test]
fn a_closed_crack_keeps_the_inside_at_zero_even_through_nodes() {
    for dim in 1..=3 {
        // The surface |x|_1 = 1/2 passes through nodes, as do its edges and corners.
        let vertex = |signs: usize, a: usize| {
            (0..dim).map(move |b| {
                if a != b {
                    0.0
                } else if signs >> a & 1 == 0 {
                    0.5
                } else {
                    -0.5
                }
            })
        };
        let vertices: Vec<f64> = (0..1 << dim)
            .flat_map(|signs| (0..dim).flat_map(move |a| vertex(signs, a)))
            .collect();
        let case =
            Case::new(dim, Kernel::Constant { delta: 0.3 }, 3.0).with_option("tolerance", 1e-11);
        let h = 0.125;
        let mut problem = case.problem(h).unwrap();
        let mut f = case.source(h);
        problem.set_cracks(&vertices).unwrap();
        problem
            .point_source(&[0.71, 0.3, -0.2][..dim], &mut f)
            .unwrap();
        let u = solve(&mut problem, &f).unwrap();
        let largest = u.iter().map(|u| u.norm()).fold(0.0, f64::max);
        for (x, u) in case.points(h).iter().zip(&u) {
            // A node on the crack counts as moved along the first axis.
            let inside = (x[0] + 1e-3).abs() + x[1..].iter().map(|c| c.abs()).sum::<f64>() < 0.5;
            assert!(
                dim == 1 && x[0] < 0.0 || inside == (u.norm() < 1e-8 * largest),
                "{x:?}: {u}"
            );
        }
    }
}

#[test]
fn the_optical_theorem_holds_to_second_order() {
    for (dim, cracked, cells) in [
        (1, false, 32.0),
        (2, false, 20.0),
        (2, true, 20.0),
        (3, false, 8.0),
    ] {
        let defect = |h: f64| {
            let case = Case::new(dim, Kernel::Constant { delta: 0.2 }, 4.0).lopsided();
            let direction = &[0.8, 0.5, -0.3][..dim];
            let mut problem = case.problem(h).unwrap();
            if cracked {
                problem.set_cracks(&[1.3, -1.5, 1.6, -0.8]).unwrap();
            } else {
                problem
                    .set_medium(Some(&bump(&case, h, 2.0.into())))
                    .unwrap();
            }
            let total = scatter(&mut problem, direction).unwrap();
            let xi = problem.info("wavenumber_re").unwrap();
            let forward = problem.far_field(None, &total, direction).unwrap()[0];
            let extinction = [
                -2.0 * forward.re,
                -(8.0 * PI / xi).sqrt() * (C64::cis(PI / 4.0) * forward).re,
                4.0 * PI / xi * forward.im,
            ][dim - 1];
            (problem.scattered_power(None, &total).unwrap() / extinction - 1.0).abs()
        };
        assert_second_order([defect(1.0 / cells), defect(0.5 / cells)], 0.01);
    }
}

#[test]
fn a_source_and_a_receiver_can_be_swapped() {
    let points = [[1.07, -1.52], [1.93, -0.81]];
    for (case, allowed) in BOTH
        .into_iter()
        .flat_map(|kind| both_routes(2, kind).into_iter().zip([2e-3, 1e-7]))
    {
        let h = 1.0 / 24.0;
        let mut problem = case.problem(h).unwrap();
        let mut f = case.source(h);
        problem
            .set_medium(Some(&bump(&case, h, complex(0.7, 0.3))))
            .unwrap();
        problem.set_cracks(&[1.2, -0.9, 1.6, -1.3]).unwrap();
        assert_applies_its_matrix(&mut problem, 1e-10);
        let [there, back] = [0, 1].map(|i| {
            problem.point_source(&points[i], &mut f).unwrap();
            let u = solve(&mut problem, &f).unwrap();
            problem.interpolate(&u, &points[1 - i]).unwrap()[0]
        });
        assert!(
            (there / back - 1.0).norm() < allowed,
            "{:e}",
            (there / back - 1.0).norm()
        );
    }
}

#[test]
fn a_point_source_has_unit_strength_and_its_far_field() {
    let case = Case::new(2, Kernel::Constant { delta: 0.01 }, 5.0);
    let h = 1.0 / 64.0;
    let at = [0.113, -0.271];
    let mut problem = case.problem(h).unwrap();
    let mut f = case.source(h);
    problem.point_source(&at, &mut f).unwrap();
    let u = solve(&mut problem, &f).unwrap();
    let r = 5.0 * distance(&at, &[-0.6, 0.555]);
    assert!(
        (problem.interpolate(&u, &[-0.6, 0.555]).unwrap()[0]
            / complex(-0.25 * libm::y0(r), 0.25 * libm::j0(r))
            - 1.0)
            .norm()
            < 3e-3
    );
    assert!((problem.scattered_power(Some(&f), &u).unwrap() * 4.0 * 5.0 - 1.0).abs() < 3e-3);
}

#[test]
fn bad_scatterers_and_points_are_refused() {
    let case = Case::new(2, Kernel::Constant { delta: 0.2 }, 3.0);
    let h = 0.125;
    let ones = vec![C64::from(1.0); case.source(h).len()];
    let with = |place: usize, value: C64| {
        ones.iter()
            .enumerate()
            .map(|(i, &one)| if i == place { value } else { one })
            .collect::<Vec<_>>()
    };
    type Attempt<'a> = &'a dyn Fn(&mut Problem) -> nlpml::Result<()>;
    let attempts: [(Attempt, &str); 10] = [
        (
            &|p| p.set_medium(Some(&with(40, f64::NAN.into()))),
            "finite",
        ),
        (&|p| p.set_medium(Some(&ones[1..])), "length"),
        (
            &|p| p.set_medium(Some(&with(3, complex(1.0, -0.1)))),
            "gain",
        ),
        (
            &|p| p.set_bond_factor(factor(|x, y| if x[0] < y[0] { 1.0 } else { 0.5 }), false),
            "symmetric",
        ),
        (
            &|p| p.set_bond_factor(factor(|_, _| f64::NAN), false),
            "finite",
        ),
        (&|p| p.set_cracks(&[0.0, 0.0, 1.2, 0.0]), "outside the grid"),
        (&|p| p.set_cracks(&[0.1, 0.0, 0.1, 0.0]), "no length"),
        (
            &|p| {
                p.set_cracks(&[0.0, 0.0, 0.5, 0.0])
                    .and_then(|()| p.set_method(Method::FreeSpace))
            },
            "PML",
        ),
        (
            &|p| p.point_source(&[0.0, -1.01], &mut ones.clone()),
            "outside the grid",
        ),
        (
            &|p| p.interpolate(&ones, &[0.0, f64::NAN]).map(drop),
            "outside the grid",
        ),
    ];
    for (attempt, word) in attempts {
        let mut problem = case.problem(h).unwrap();
        let error = attempt(&mut problem)
            .and_then(|()| problem.assemble())
            .unwrap_err();
        assert!(
            error.kind() != ErrorKind::Internal && error.to_string().contains(word),
            "{error}"
        );
    }
}
