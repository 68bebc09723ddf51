//! Symbols, roots and regimes, and the paper's theory in 1D.

use crate::support::{Case, complex, difference, profile, radial_kernels, solve};
use nlpml::{C64, ErrorKind, Kernel, Method, Problem, Quantity, Regime, Stretching, WarningKind};

fn bare(dim: usize, kernel: Kernel, k: impl Into<C64>) -> Problem {
    Case::new(dim, kernel, k).problem(0.02).unwrap()
}

#[test]
fn symbols_and_roots_match_independent_formulas() {
    for dim in 1..=3 {
        for (index, case) in radial_kernels(dim, 0.12, 9.0).into_iter().enumerate() {
            let mut problem = case.problem(0.1).unwrap();
            for xi in [
                complex(0.3, 0.0),
                complex(9.0, 0.0),
                complex(140.0, 0.0),
                complex(7.0, 2.0),
            ] {
                let (value, slope) = problem.symbol(xi).unwrap();
                let expected =
                    ((case.symbol)(xi * 1.0001) - (case.symbol)(xi * 0.9999)) / (2e-4 * xi);
                assert!(
                    (value / (case.symbol)(xi) - 1.0).norm() < 1e-8,
                    "kernel {index} in {dim}D at {xi}: {value}"
                );
                assert!(
                    ((slope - expected) * xi / value).norm() < 1e-5,
                    "kernel {index} in {dim}D at {xi}: {slope}"
                );
            }
            for k in [case.k, case.k * complex(1.0, 0.1)] {
                problem.set_wavenumber(k).unwrap();
                let root = problem.roots().unwrap()[0];
                assert_eq!(
                    (problem.regime().unwrap(), problem.info("waves").unwrap()),
                    (Regime::OneWave, 1.0)
                );
                assert!(
                    ((case.symbol)(root.wavenumber) / (k * k) - 1.0).norm() < 1e-8,
                    "kernel {index} in {dim}D"
                );
                assert!(root.wavenumber.im >= 0.0 && root.group_velocity.re > 0.0);
            }
        }
    }
}

#[test]
fn the_constant_kernel_changes_regime_where_it_should() {
    for (dim, first, second) in [(1, 2.287, 2.702), (2, 2.736, 3.010)] {
        let height = crate::support::exact::power_scale(dim, 1.0, 0.0);
        for kernel in [
            Kernel::Constant { delta: 1.0 },
            profile(1.0, move |_| height),
        ] {
            let expected = [
                Regime::OneWave,
                Regime::Backward,
                Regime::Backward,
                Regime::Evanescent,
            ];
            for (k, regime) in [first - 0.001, first + 0.001, second - 0.001, second + 0.001]
                .into_iter()
                .zip(expected)
            {
                let mut problem = Case {
                    method: Method::FreeSpace,
                    ..Case::new(dim, Kernel::Constant { delta: 1.0 }, k)
                }
                .restated(kernel.clone())
                .problem(0.1)
                .unwrap();
                assert_eq!(problem.regime().unwrap(), regime, "{dim}D, k = {k}");
                assert!(
                    problem
                        .warnings()
                        .unwrap()
                        .iter()
                        .any(|warning| warning.kind == WarningKind::NearBorder)
                );
                let roots = problem.roots().unwrap();
                assert_eq!(
                    roots
                        .iter()
                        .any(|root| root.wavenumber.im == 0.0 && root.group_velocity.re < 0.0),
                    regime == Regime::Backward
                );
                // Just past a border the nearest complex root is the pair that has left the real
                // axis.
                assert!(
                    regime == Regime::Backward
                        || roots
                            .iter()
                            .any(|root| root.wavenumber.im > 0.0 && root.wavenumber.im < 0.2)
                );
            }
        }
    }
}

#[test]
fn the_exponential_kernel_has_its_closed_form_roots() {
    for (k, expected) in [
        (9.0, complex(9.0 / 0.19f64.sqrt(), 0.0)),
        (11.0, complex(0.0, 11.0 / 0.21f64.sqrt())),
    ] {
        let mut problem = bare(1, Kernel::Exponential { c: 0.1 }, k);
        let found = complex(
            problem.info("wavenumber_re").unwrap(),
            problem.info("wavenumber_im").unwrap(),
        );
        assert!((found - expected).norm() < 1e-10, "{found}");
    }
}

#[test]
fn a_border_is_refused_by_both_methods_unless_there_is_absorption() {
    // The first maximum of 6 (1 - sin x / x), where tan x = x.
    let peak = (6.0 * (1.0 - f64::cos(4.493409457909064))).sqrt();
    for (kernel, k) in [
        (Kernel::Exponential { c: 0.1 }, 10.0),
        (Kernel::Constant { delta: 0.25 }, 4.0 * peak),
    ] {
        for method in [Method::Pml, Method::FreeSpace] {
            let mut problem = bare(1, kernel.clone(), k);
            problem.set_method(method).unwrap();
            assert_eq!(problem.regime().unwrap(), Regime::Border);
            assert!(
                problem
                    .assemble()
                    .unwrap_err()
                    .to_string()
                    .contains("border")
            );
        }
        let absorbing = Case {
            method: Method::FreeSpace,
            ..Case::new(1, kernel, complex(k, 0.5))
        };
        assert!(absorbing.run(1.0 / 64.0).relative < 1e-8);
    }
}

#[test]
fn bad_tables_and_moments_are_refused() {
    let table = |r: &[f64], gamma: &[f64]| Kernel::Table {
        r: r.into(),
        gamma: gamma.into(),
    };
    for (kernel, word) in [
        (table(&[0.0, 0.2, 0.1], &[1.0; 3]), "not sorted"),
        (table(&[0.0, 0.1, 0.1], &[1.0; 3]), "not sorted"),
        (table(&[0.1], &[1.0]), "too short"),
        (table(&[0.0, 0.1], &[1.0, f64::NAN]), "finite"),
        (table(&[0.0, f64::INFINITY], &[1.0; 2]), "finite"),
        (table(&[0.0, 0.1], &[0.0; 2]), "second moment"),
        (table(&[0.0, 0.1], &[1.0, -1.0]), "second moment"),
        (profile(0.1, |_| -1.0), "second moment"),
        (profile(0.1, |r| r.powf(-1.5)), "singularity"),
    ] {
        let error = Case::new(1, Kernel::Constant { delta: 0.1 }, 1.0)
            .restated(kernel)
            .try_run(0.1)
            .err()
            .unwrap();
        assert!(
            error.kind() == ErrorKind::InvalidArgument && error.to_string().contains(word),
            "{error}"
        );
    }
}

/// The convolution of the source with the library's Green's function, by the trapezoidal rule.
fn convolved(problem: &mut Problem, quantity: Quantity, f: &[C64], h: f64) -> Vec<C64> {
    let (distances, mut green): (Vec<f64>, _) =
        ((0..f.len()).map(|i| i as f64 * h).collect(), f.to_vec());
    let delta = problem
        .green_function(quantity, &distances, &mut green)
        .unwrap();
    (0..f.len())
        .map(|i| {
            delta * f[i]
                + f.iter()
                    .enumerate()
                    .map(|(j, f)| green[i.abs_diff(j)] * f * h)
                    .sum::<C64>()
        })
        .collect()
}

#[test]
fn the_greens_function_gives_the_computed_field() {
    for k in [6.0, 22.0] {
        let case = Case::new(1, Kernel::Exponential { c: 0.05 }, k).lopsided();
        let h = 1.0 / 1024.0;
        let expected = convolved(
            &mut case.problem(h).unwrap(),
            Quantity::Field,
            &case.source(h),
            h,
        );
        assert!(difference(&case.field(h), &expected) < 2e-3);
    }
}

#[test]
fn the_weighted_average_solves_the_local_equation() {
    for kernel in [
        Kernel::Constant { delta: 0.25 },
        Kernel::Gaussian { delta: 0.06 },
        Kernel::Power {
            delta: 0.25,
            beta: 1.5,
        },
    ] {
        let case = Case::new(1, kernel, 6.0).lopsided();
        let h = 1.0 / 256.0;
        let mut run = case.run(h);
        let f = case.source(h);
        let mut average = f.clone();
        run.problem.weighted_average(&run.u, &mut average).unwrap();
        let expected = convolved(&mut run.problem, Quantity::Average, &f, h);
        let inner = 80..f.len() - 80;
        assert!(difference(&average[inner.clone()], &expected[inner.clone()]) < 5e-4);
        assert!(difference(&run.u[inner.clone()], &expected[inner]) > 0.02);
    }
}

#[test]
fn the_field_in_the_layer_keeps_the_decay_bound() {
    for (k, z) in [
        (complex(6.0, 0.0), complex(0.0, 40.0)),
        (complex(6.0, 0.0), complex(30.0, 20.0)),
        (complex(6.0, 1.0), complex(20.0, 20.0)),
    ] {
        let case = Case::new(1, Kernel::Exponential { c: 0.03 }, k).with_layer(
            Stretching::Cartesian,
            1.0,
            z,
            1.0,
        );
        let h = 1.0 / 256.0;
        let mut problem = case.problem(h).unwrap();
        let f = case.source(h);
        let count = problem.info("extended_nodes").unwrap() as usize;
        let mut b = vec![C64::default(); count];
        let mut bound = vec![0.0; count];
        problem.extend(&f, &mut b).unwrap();
        let mut u = b.clone();
        problem.solve_extended(&b, &mut u).unwrap();
        problem
            .decay_bound(Quantity::Field, &f, &mut bound)
            .unwrap();
        assert!(u.iter().zip(&bound).all(|(u, &bound)| u.norm() <= bound));
        // The bound has the right rate, so it stays near the field until the wall is felt.
        assert!((60..250).all(|i| bound[i] < 10.0 * u[i].norm()) && bound[60] < 0.01 * bound[250]);
        assert_eq!(solve(&mut problem, &f).unwrap(), u[255..count - 255]);
    }
}
