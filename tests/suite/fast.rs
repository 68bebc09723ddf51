//! The fast operators and GMRES, against the plain matrix and the factorisation.

use crate::matrix::assert_applies_its_matrix;
use crate::support::{BOTH, Case, callback, complex, difference, geometries, solve};
use nlpml::{C64, ErrorKind, Kernel, Stretching};

const DIRECT: f64 = 1.0;
const ITERATIVE: f64 = 2.0;

/// One case for each form of the operator and of the preconditioner.
fn cases() -> Vec<(Case, f64)> {
    let sheared = callback([0.2, 0.0], false, |x, y, _| {
        2e6 * (-((x[0] - y[0] + 0.4 * (x[1] - y[1])).powi(2) + (x[1] - y[1]).powi(2)) / 9e-4).exp()
    });
    let mut cases = Vec::new();
    for (dim, kind) in geometries() {
        let given = |case: Case| {
            case.clone()
                .lopsided()
                .with_layer(kind, 0.55, complex(6.0, 4.0) * case.k.re, 2.0)
        };
        cases.extend([
            (
                given(Case::new(dim, Kernel::Constant { delta: 0.2 }, 5.0)),
                1.0 / 16.0,
            ),
            (
                given(Case::new(dim, Kernel::Constant { delta: 0.7 }, 4.6)),
                1.0 / 16.0,
            ),
            (
                given(Case::new(
                    dim,
                    Kernel::Power {
                        delta: 0.4,
                        beta: dim as f64 + 1.0,
                    },
                    complex(3.0, 0.3),
                )),
                1.0 / 12.0,
            ),
            (
                given(Case::new(dim, Kernel::Gaussian { delta: 0.05 }, 5.0)),
                1.0 / 16.0,
            ),
            (
                given(Case::new(dim, Kernel::Exponential { c: 0.01 }, 130.0)),
                1.0 / 12.0,
            ),
            (
                given(Case::new(dim, Kernel::Fractional { s: 0.5 }, 2.0)),
                1.0 / 8.0,
            ),
        ]);
    }
    let plane = Case::new(2, Kernel::Gaussian { delta: 0.03 }, 5.0).with_layer(
        Stretching::Cartesian,
        0.5,
        complex(30.0, 18.0),
        2.0,
    );
    cases.push((plane.clone().restated(sheared), 0.1));
    cases.push((
        plane.lopsided().restated(Kernel::Tempered {
            s: 0.7,
            lambda: 1.0,
        }),
        1.0 / 14.0,
    ));
    cases.push((
        Case::new(1, Kernel::Constant { delta: 0.3 }, 5.0),
        1.0 / 600.0,
    ));
    cases
}

#[test]
fn every_fast_operator_equals_the_plain_matrix() {
    for (case, h) in cases() {
        assert_applies_its_matrix(
            &mut case.with_option("solver", ITERATIVE).problem(h).unwrap(),
            1e-8,
        );
    }
}

#[test]
#[ignore = "slow"]
fn gmres_gives_the_field_of_the_factorisation() {
    for (index, (case, h)) in cases().into_iter().enumerate() {
        let mut problem = case
            .clone()
            .with_option("solver", ITERATIVE)
            .problem(h)
            .unwrap();
        let u = solve(&mut problem, &case.source(h)).unwrap();
        let change = difference(&u, &case.with_option("solver", DIRECT).field(h));
        let iterations = problem.info("iterations").unwrap();
        println!("case {index}: {iterations} iterations, {change:.1e}");
        assert!(
            change < 1e-6 && iterations < 45.0 && problem.info("residual").unwrap() <= 1e-8,
            "case {index}"
        );
    }
}

#[test]
#[ignore = "slow"]
fn the_iterations_stay_flat_as_the_grid_is_refined() {
    let stretched = |case: Case, kind| {
        case.clone()
            .with_layer(kind, 0.5, complex(5.0, 4.0) * case.k.re, 2.0)
    };
    let mut cases = vec![
        (
            stretched(Case::new(1, Kernel::Fractional { s: 0.4 }, 2.0), BOTH[0]),
            [32.0, 512.0],
        ),
        (
            stretched(Case::new(2, Kernel::Fractional { s: 0.5 }, 2.0), BOTH[0]),
            [8.0, 24.0],
        ),
        (
            Case::new(
                1,
                Kernel::Power {
                    delta: 0.3,
                    beta: 2.0,
                },
                5.0,
            ),
            [32.0, 2048.0],
        ),
    ];
    for kind in BOTH {
        cases.push((
            stretched(Case::new(2, Kernel::Gaussian { delta: 0.03 }, 6.0), kind),
            [32.0, 64.0],
        ));
        cases.push((
            stretched(Case::new(2, Kernel::Constant { delta: 0.15 }, 6.0), kind),
            [48.0, 96.0],
        ));
    }
    for (case, cells) in cases {
        let [coarse, fine] = cells.map(|cells| {
            case.clone()
                .with_option("solver", ITERATIVE)
                .run(1.0 / cells)
                .problem
                .info("iterations")
                .unwrap()
        });
        println!(
            "{}D, {:?}: {coarse} and {fine} iterations",
            case.dim(),
            case.kind
        );
        assert!(fine <= coarse + 6.0 && fine <= 25.0);
    }
}

#[test]
fn a_stalled_solve_falls_back_or_leaves_its_best_iterate() {
    let case =
        Case::new(2, Kernel::Constant { delta: 0.15 }, 6.0).with_option("max_iterations", 3.0);
    let h = 1.0 / 24.0;
    let mut problem = case.problem(h).unwrap();
    let f = case.source(h);
    assert_eq!(problem.info("solver").unwrap(), ITERATIVE);
    let expected = solve(&mut problem, &f).unwrap();
    assert_eq!(problem.info("solver").unwrap(), DIRECT);
    problem.set_option("solver", ITERATIVE).unwrap();
    let mut u = f.clone();
    assert_eq!(
        problem.solve(&f, &mut u).unwrap_err().kind(),
        ErrorKind::NotConverged
    );
    assert!(
        problem.info("iterations").unwrap() == 3.0
            && (1e-6..0.05).contains(&difference(&u, &expected))
    );
}

#[test]
fn the_memory_limit_follows_the_forecast() {
    let mut problem = Case::new(2, Kernel::Constant { delta: 0.15 }, 6.0)
        .problem(1.0 / 64.0)
        .unwrap();
    let forecast = problem.info("memory_forecast").unwrap();
    problem.set_option("memory_limit", 0.9 * forecast).unwrap();
    assert_eq!(
        problem.assemble().unwrap_err().kind(),
        ErrorKind::OutOfMemory
    );
    problem.set_option("memory_limit", forecast).unwrap();
    problem.assemble().unwrap();
}

#[test]
fn many_sources_in_one_call_equal_one_call_each_on_any_threads() {
    let case = Case::new(2, Kernel::Constant { delta: 0.15 }, 6.0).lopsided();
    let h = 1.0 / 40.0;
    let sources: Vec<Vec<C64>> = [1e-200, 0.0, 1.0, 3.0, 1e200]
        .iter()
        .zip(4..)
        .map(|(&amplitude, b)| {
            Case {
                amplitude,
                b: b.into(),
                ..case.clone()
            }
            .source(h)
        })
        .collect();
    let mut problem = case.problem(h).unwrap();
    problem.set_threads(2).unwrap();
    let together = solve(&mut problem, &sources.concat()).unwrap();
    for threads in [1, 3] {
        let mut problem = case.problem(h).unwrap();
        problem.set_threads(threads).unwrap();
        assert_eq!(
            together,
            sources
                .iter()
                .flat_map(|f| solve(&mut problem, f).unwrap())
                .collect::<Vec<_>>()
        );
    }
}

#[test]
fn a_new_wavenumber_does_not_sample_the_profile_again() {
    static CALLS: std::sync::atomic::AtomicUsize = std::sync::atomic::AtomicUsize::new(0);
    let count = |step: usize| CALLS.fetch_add(step, std::sync::atomic::Ordering::Relaxed);
    let case = Case::new(1, Kernel::Constant { delta: 0.5 }, 2.0);
    let mut problem = case
        .clone()
        .restated(crate::support::profile(0.5, move |_| (count(1), 24.0).1))
        .problem(0.02)
        .unwrap();
    problem.assemble().unwrap();
    let before = count(0);
    problem.set_wavenumber(3.0.into()).unwrap();
    let u = solve(&mut problem, &case.source(0.02)).unwrap();
    assert!(
        count(0) == before
            && difference(
                &u,
                &Case {
                    k: 3.0.into(),
                    ..case
                }
                .exact(0.02)
            ) < 1e-3
    );
}
