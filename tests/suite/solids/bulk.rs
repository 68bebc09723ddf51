//! The solid with no flaw and no surface, against its exact field.

use super::{BRANCHES, blank, wavenumber};
use crate::support::coarse::H;
use crate::support::elastic::{ExactSolid, lambda_for, symbols};
use crate::support::exact::Symbol;
use crate::support::lenient;
use crate::support::rig::{CONTINUED, OPEN, Rig, content};
use crate::support::{complex, difference, factor, relative_error, solve, warning_kinds};
use nlpml::{Branch, C64, Kernel, Problem};
use std::f64::consts::TAU;
use std::sync::Arc;

const HORIZON: f64 = 3.015 * H;

/// One case of the reference values.
struct Reference {
    dim: usize,
    delta: f64,
    beta: f64,
    moduli: [f64; 2],
    k: f64,
    b: f64,
    positions: Vec<f64>,
    values: Vec<C64>,
}

fn references() -> Vec<Reference> {
    let lines = include_str!("../../data/elastic.csv").lines().skip(1);
    let rows: Vec<Vec<f64>> = lines
        .map(|line| line.split(',').map(|own| own.parse().unwrap()).collect())
        .collect();
    let case = |rows: &[Vec<f64>]| {
        let dim = rows[0][0] as usize;
        Reference {
            dim,
            delta: rows[0][1],
            beta: rows[0][2],
            moduli: [rows[0][3], rows[0][4]],
            k: rows[0][5],
            b: rows[0][6],
            positions: rows
                .iter()
                .step_by(dim)
                .flat_map(|row| row[7..7 + dim].to_vec())
                .collect(),
            values: rows.iter().map(|row| complex(row[11], row[12])).collect(),
        }
    };
    let cases: Vec<Reference> = rows.chunk_by(|a, b| a[..7] == b[..7]).map(case).collect();
    assert_eq!(cases.len(), 4);
    cases
}

#[test]
fn the_exact_solver_matches_the_reference_values() {
    for case in references() {
        let dim = case.dim;
        let symbols = symbols(dim, &[0.0, case.delta], |r| r.powf(-case.beta), case.moduli);
        let exact = ExactSolid::new(dim, &symbols, case.k.into(), case.b, 1.0);
        let points = case.positions.chunks(dim);
        let found: Vec<C64> = points
            .flat_map(|x| exact.at(x, &[1.0, 0.0, 0.0][..dim]))
            .collect();
        let error = difference(&found, &case.values);
        println!(
            "the exact solver in {dim}D, beta = {}: {error:.1e}",
            case.beta
        );
        assert!(error < 1e-8);
    }
}

#[test]
fn receivers_and_radiated_fields_match_the_reference_values() {
    for case in references() {
        let Reference {
            dim, delta, beta, ..
        } = case;
        let h = delta / 3.015;
        let mut problem = lenient(dim);
        let shape = [2.3, 2.1, 2.0].map(|length| (length / h) as usize + 1);
        problem
            .set_grid(&[-1.3, -1.02, -0.97][..dim], &shape[..dim], h)
            .unwrap();
        problem.set_kernel(Kernel::Power { delta, beta }).unwrap();
        problem.set_elastic(case.moduli[0], case.moduli[1]).unwrap();
        problem.set_wavenumber(case.k.into()).unwrap();
        let bump = |x: &[f64]| C64::from((-(case.b * crate::support::radius(x)).powi(2)).exp());
        let mut f = crate::support::sampled(&mut problem, bump);
        f.resize(dim * f.len(), C64::default());
        let u = solve(&mut problem, &f).unwrap();
        let read = problem.interpolate(&u, &case.positions).unwrap();
        let radiated = problem
            .radiated_field(Some(&f), &u, &case.positions)
            .unwrap();
        assert!(difference(&read, &case.values) < 1e-7);
        assert!(difference(&radiated, &case.values) < 1e-8);
    }
}

const CENTRE: [f64; 3] = [1.3, -0.6, 0.4];
const FORCE: [f64; 3] = [0.8, -0.5, 0.3];

/// A lopsided grid of about so many S wavelengths across, which have this many `nodes`.
fn around_source(dim: usize, symbols: &[Symbol; 2], nodes: f64, wavelengths: f64) -> Rig {
    let half = (0.5 * nodes * wavelengths) as i64;
    let axes = [-half..half + 4, -half - 3..half - 2, -half + 2..half].map(|own| (own, OPEN));
    Rig {
        k: symbols[1]((TAU / (nodes * H)).into()).sqrt(),
        ..Rig::solid(1.0, nodes, &axes[..dim])
    }
}

/// At some nodes all over the grid, the largest error over the largest value. It is checked against
/// the library's own estimate.
fn error_of(
    rig: &Rig,
    problems: impl IntoIterator<Item = Problem>,
    symbols: &[Symbol; 2],
) -> Vec<f64> {
    let dim = rig.axes.len();
    let all = rig.nodes();
    let near = [[2, 0, 0], [-1, 1, 0], [4, -3, 0]].map(|node| rig.place(node));
    let places: Vec<usize> = (0..all.len())
        .step_by(all.len() / 23 + 1)
        .chain(near)
        .collect();
    let offset = |place: usize| {
        (0..dim)
            .map(|a| (all[place][a] as f64 - CENTRE[a]) * H)
            .collect::<Vec<f64>>()
    };
    let exact = ExactSolid::new(
        dim,
        symbols,
        rig.k,
        1.0 / (3.0 * H),
        1.2 * crate::support::radius(&offset(0)),
    );
    let expected: Vec<C64> = places
        .iter()
        .flat_map(|&place| exact.at(&offset(place), &FORCE[..dim]))
        .collect();
    let mut centre = CENTRE;
    centre[dim..].fill(0.0);
    let error = |mut problem: Problem| {
        let u = solve(&mut problem, &rig.force(centre, FORCE)).unwrap();
        let at = |&place: &usize| u[place..].iter().step_by(all.len()).copied();
        let found: Vec<C64> = places.iter().flat_map(at).collect();
        assert_eq!(warning_kinds(&mut problem), []);
        assert!(relative_error(&found, &expected) < 3.0 * problem.report().error_estimate.unwrap());
        difference(&found, &expected)
    };
    problems.into_iter().map(error).collect()
}

fn check_poisson_ratios(dim: usize, ratios: &[f64], wavelengths: f64) {
    for &poisson in ratios {
        let moduli = [2.5 * lambda_for(poisson), 2.5];
        let symbols = symbols(dim, &[0.0, HORIZON], |_| 1.0, moduli);
        let rig = Rig {
            moduli,
            ..around_source(dim, &symbols, 15.0, wavelengths)
        };
        let with_bonds = Rig {
            stiffness: content(|_| 1.0),
            ..rig.clone()
        };
        let errors = error_of(&rig, [rig.problem(), with_bonds.problem()], &symbols);
        println!(
            "{dim}D, nu = {poisson}: {:.1e} by the symbols, {:.1e} by bonds",
            errors[0], errors[1]
        );
        assert!(errors[0] < 1e-7 && errors[1] < 1e-4);
    }
}

#[test]
fn fifteen_nodes_to_an_s_wave_give_four_digits() {
    check_poisson_ratios(2, &[0.0, 0.25, 0.45], 6.0);
    check_poisson_ratios(3, &[0.35], 2.2);
}

#[test]
#[ignore = "slow"]
fn they_do_so_for_every_poisson_ratio_on_larger_grids() {
    let ratios = [-0.3, 0.0, 0.1, 0.25, 0.35, 0.45];
    check_poisson_ratios(2, &ratios, 20.0);
    check_poisson_ratios(3, &ratios, 4.0);
}

#[test]
fn absorption_a_bond_factor_and_continued_sides_leave_the_field_as_it_is() {
    let moduli = [1.7, 1.0];
    let symbols = symbols(2, &[0.0, HORIZON], |_| 1.0, moduli);
    let mut rig = around_source(2, &symbols, 14.0, 3.0);
    rig.moduli = moduli;
    for absorption in [0.0, 0.03, 0.6] {
        rig.k.im = absorption * rig.k.re;
        let mut with_factor = rig.problem();
        with_factor
            .set_bond_factor(factor(|_, _| 1.0), true)
            .unwrap();
        let mut continued = rig.clone();
        continued.axes[0].1 = CONTINUED;
        let errors = error_of(
            &rig,
            [rig.problem(), with_factor, continued.problem()],
            &symbols,
        );
        assert!(
            errors[0] < 1e-7 && errors[1] < 1e-4 && errors[2] < 1e-4,
            "{errors:?}"
        );
    }
}

#[test]
fn any_radial_kernel_serves_whatever_its_scale() {
    type Gamma = fn(f64) -> f64;
    let graded = |end: f64| {
        [0.0, 1e-6, 1e-4, 1e-3, 0.01, 0.05, 0.2, 0.45, 0.7, 1.0]
            .map(|share| share * end * H)
            .to_vec()
    };
    let tent: Gamma = |r| 7e-9 * (1.0 - r / (4.2 * H));
    let cases: [(Kernel, Gamma, Vec<f64>); 5] = [
        (
            Kernel::Gaussian { delta: 1.4 * H },
            |r| (-(r / (1.4 * H)).powi(2)).exp(),
            graded(8.0),
        ),
        (
            Kernel::Exponential { c: 0.6 * H },
            |r| (-r / (0.6 * H)).exp(),
            graded(17.0),
        ),
        (
            Kernel::Tempered {
                s: 0.25,
                lambda: 0.9 / H,
            },
            |r| r.powf(-2.5) * (-0.9 * r / H).exp(),
            graded(25.0),
        ),
        (
            Kernel::Table {
                r: vec![0.0, 4.2 * H],
                gamma: vec![tent(0.0), 0.0],
            },
            tent,
            vec![0.0, 4.2 * H],
        ),
        (
            Kernel::Profile {
                function: Arc::new(|r, gamma| {
                    gamma.iter_mut().zip(r).for_each(|(own, r)| *own = 3e5 / r);
                    Ok(())
                }),
                horizon: 3.6 * H,
                singularity: 1.0,
            },
            |r| r.recip(),
            vec![0.0, 3.6 * H],
        ),
    ];
    for (kernel, gamma, knots) in cases {
        let moduli = [1.2e11, 8e10];
        let symbols = symbols(2, &knots, gamma, moduli);
        let rig = Rig {
            kernel,
            moduli,
            ..around_source(2, &symbols, 16.0, 2.5)
        };
        let with_bonds = Rig {
            stiffness: content(|_| 1.0),
            ..rig.clone()
        };
        let errors = error_of(&rig, [rig.problem(), with_bonds.problem()], &symbols);
        println!(
            "{:.1e} by the symbols, {:.1e} by bonds",
            errors[0], errors[1]
        );
        assert!(errors[0] < 2e-7 && errors[1] < 1e-4);
    }
}

#[test]
fn both_symbols_have_their_slopes_and_their_roots() {
    for dim in [2, 3] {
        let moduli = [5.0, 2.0];
        let exact = symbols(dim, &[0.0, 0.5 * HORIZON, HORIZON], |_| 1.0, moduli);
        let mut rig = around_source(dim, &exact, 12.0, 1.0);
        rig.moduli = moduli;
        rig.k.im = 0.02 * rig.k.re;
        let mut problem = rig.problem();
        for (branch, symbol) in BRANCHES.into_iter().zip(&exact) {
            for phase in [
                complex(1e-3, 0.0),
                complex(0.7, 0.0),
                complex(2.1, 0.4),
                complex(5.5, -0.2),
            ] {
                let xi = phase / H;
                let (value, slope) = problem.branch_symbol(branch, xi).unwrap();
                let rise = (symbol(xi * 1.0001) - symbol(xi * 0.9999)) / (2e-4 * xi);
                assert!((value / symbol(xi) - 1.0).norm() < 1e-10);
                assert!(((slope - rise) * xi / value).norm() < 1e-6);
            }
            let roots = problem.branch_roots(branch).unwrap();
            assert!(roots.len() > 1 && roots[0].wavenumber.im > 0.0);
            for root in roots {
                assert!((symbol(root.wavenumber) / rig.k.powu(2) - 1.0).norm() < 1e-7);
            }
        }
        assert_eq!(
            problem.roots().unwrap()[0].wavenumber,
            wavenumber(&mut problem, Branch::Pressure)
        );
    }
}

#[test]
fn a_point_force_radiates_the_patterns_of_both_branches() {
    for dim in [2, 3] {
        let rig = Rig::solid(
            2.0,
            12.0,
            &[(-9..11, OPEN), (-10..9, OPEN), (-9..10, OPEN)][..dim],
        );
        let mut problem = rig.problem();
        let mut f = blank(&mut problem);
        problem
            .point_force(&[0.013, -0.02, 0.007][..dim], &FORCE[..dim], &mut f)
            .unwrap();
        let u = solve(&mut problem, &f).unwrap();
        let direction = &[0.6, -0.8, 0.0][..dim];
        let r = 4e4;
        let far: Vec<f64> = direction.iter().map(|own| own * r).collect();
        let mut expected = vec![C64::default(); dim];
        let mut sum = expected.clone();
        for branch in BRANCHES {
            let wave = (C64::i() * wavenumber(&mut problem, branch) * r).exp()
                / r.sqrt().powi(dim as i32 - 1);
            let pattern = problem
                .branch_far_field(branch, Some(&f), &u, direction)
                .unwrap();
            for a in 0..dim {
                expected[a] += pattern[a] * wave;
                sum[a] += pattern[a];
            }
        }
        assert!(
            difference(
                &problem.radiated_field(Some(&f), &u, &far).unwrap(),
                &expected
            ) < 2e-5
        );
        assert!(difference(&problem.far_field(Some(&f), &u, direction).unwrap(), &sum) < 1e-14);
        // What the force gives off arrives in the two branches.
        let given: f64 = f
            .iter()
            .zip(&u)
            .map(|(f, u)| (f.conj() * u).im)
            .sum::<f64>()
            * H.powi(dim as i32);
        let intensity = rig.k.re * problem.info("group_velocity").unwrap();
        let radiated = intensity * problem.scattered_power(Some(&f), &u).unwrap();
        assert!((radiated / given - 1.0).abs() < 1e-7);
    }
}
