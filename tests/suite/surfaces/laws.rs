//! What holds on any grid, for bodies of random shapes.

use super::{
    BRANCHES, CONTINUED, FIXED, FREE, OPEN, PERIODIC, VOID, body, constant, fill, pushed, scatter,
};
use crate::support::tally::seeds;
use crate::support::{difference, sampled, solve};
use fastrand::Rng;
use nlpml::Property::{Medium, Stiffness};
use nlpml::{C64, Kernel, Problem, ShapeKind, Side};
use std::f64::consts::{FRAC_PI_4, PI};

const H: f64 = 0.1;

/// Some shapes and a crack within the distance 0.75 of the origin along each axis. A solid's and the
/// kernel are random too. The shapes may `hold` their nodes, and have the medium 1 unless they do.
fn random_body(random: &mut Rng, sides: &[[Side; 2]], hold: bool) -> Problem {
    let dim = sides.len();
    let half = if dim < 3 { 1.3 } else { 0.6 };
    let axes: Vec<_> = (0..dim)
        .map(|a| (-half - H, half + H * a as f64, sides[a]))
        .collect();
    let kernel = [Kernel::Local, constant(1.6 * H), constant(2.3 * H)]
        [random.usize(..5 - dim.max(2))]
    .clone();
    let mut problem = body(&axes, H, kernel, 2.0 + random.f64());
    if dim > 1 && random.bool() {
        problem
            .set_elastic([1.0, 2.7][random.usize(..2)], 1.0)
            .unwrap();
    }
    for shape in 0..3 {
        let mut within = |low: f64, high: f64| low + (high - low) * random.f64();
        let centre: Vec<f64> = (0..dim).map(|_| within(-0.4, 0.4)).collect();
        let halves: Vec<f64> = (0..dim)
            .map(|a| {
                if a == 0 {
                    within(0.01, 0.2)
                } else {
                    within(0.15, 0.35)
                }
            })
            .collect();
        let corners = [-1.0, 1.0]
            .into_iter()
            .flat_map(|way| (0..dim).map(move |a| (a, way)));
        let (kind, parameters) = match shape % 2 {
            0 => (
                ShapeKind::Ball,
                [&centre[..], &[within(0.12, 0.33)]].concat(),
            ),
            _ => (
                ShapeKind::Box,
                corners
                    .map(|(a, way)| centre[a] + way * halves[a])
                    .collect(),
            ),
        };
        let lump = [
            (Stiffness, 10f64.powf(within(-1.0, 2.0))),
            (Medium, if hold { within(0.3, 2.0) } else { 1.0 }),
        ];
        let choices = [&lump[..], &lump, VOID, FIXED];
        fill(
            &mut problem,
            kind,
            &parameters,
            choices[random.usize(..3 + usize::from(hold))],
        );
    }
    if dim > 1 {
        let vertices: Vec<f64> = (0..dim * dim).map(|_| 1.4 * random.f64() - 0.7).collect();
        problem.set_cracks(&vertices).unwrap();
    }
    problem.set_option("tolerance", 1e-11).unwrap();
    problem
}

#[test]
fn a_rigid_motion_gives_no_force() {
    for seed in seeds(16) {
        let dim = 2 + usize::from(seed % 8 == 1);
        let mut problem = random_body(&mut Rng::with_seed(seed), &[FREE; 3][..dim], false);
        let mut volumes = sampled(&mut problem, |_| 0.0);
        problem.volumes(&mut volumes).unwrap();
        let turn = f64::from(problem.components() > 1);
        let component = |a: usize| {
            let own = sampled(&mut problem, |x| 0.3 + turn * [-x[1], x[0], 0.0][a]);
            own.into_iter()
                .zip(&volumes)
                .map(|(u, &volume)| C64::from(u * f64::from(volume > 0.0)))
        };
        let rigid: Vec<C64> = (0..if turn > 0.0 { dim } else { 1 })
            .flat_map(component)
            .collect();
        // Only inertia resists it, and that hardly bends a body at so low a frequency.
        let k = 0.01;
        problem.set_wavenumber(k.into()).unwrap();
        let f: Vec<C64> = rigid.iter().map(|u| -k * k * u).collect();
        let error = difference(&solve(&mut problem, &f).unwrap(), &rigid);
        assert!(error < 1e-4, "seed {seed}: {error:.1e}");
    }
}

#[test]
fn a_source_and_a_receiver_can_be_swapped() {
    let mixed = [Side::Fixed, Side::Free];
    let sides: [&[[Side; 2]]; 5] = [
        &[OPEN; 2],
        &[CONTINUED, mixed],
        &[OPEN, PERIODIC],
        &[mixed, FREE],
        &[mixed],
    ];
    for seed in seeds(20) {
        let mut problem = random_body(&mut Rng::with_seed(seed), sides[seed as usize % 5], true);
        let dim = problem.dim();
        let points = [[-0.83, 0.31], [if dim == 1 { -1.1 } else { 0.8 }, -0.77]];
        let last = problem.components() - 1;
        let [there, back] = [(0, 0), (1, last)].map(|(from, axis)| {
            let u = pushed(&mut problem, &points[from][..dim], axis);
            problem.interpolate(&u, &points[1 - from][..dim]).unwrap()[last - axis]
        });
        assert!(
            (there / back - 1.0).norm() < 1e-6,
            "seed {seed}: {there} {back}"
        );
    }
}

#[test]
fn the_optical_theorem_holds() {
    for seed in seeds(10) {
        let mut problem = random_body(&mut Rng::with_seed(seed), &[OPEN; 2], true);
        let (branch, direction) = (BRANCHES[problem.components() - 1], [0.6, 0.8]);
        let total = scatter(&mut problem, branch as usize, &direction);
        let forward = match problem
            .branch_far_field(branch, None, &total, &direction)
            .unwrap()[..]
        {
            [x, y] => 0.6 * y - 0.8 * x,
            ref scalar => scalar[0],
        };
        let xi = problem.branch_roots(branch).unwrap()[0].wavenumber.re;
        let extinction = (8.0 * PI / xi).sqrt() * (forward * C64::cis(-FRAC_PI_4)).im;
        let scattered: f64 = problem
            .cross_sections(branch, None, &total)
            .unwrap()
            .iter()
            .sum();
        let error = (scattered / extinction - 1.0).abs();
        println!("the optical theorem: error {error:.1e}");
        // The local kernel's waves have their amplitude only to about (k h)^2 / 12.
        let is_local = (xi / problem.info("k_re").unwrap() - 1.0).abs() < 1e-9;
        assert!(
            error
                < if is_local {
                    (xi * H).powi(2) / 10.0
                } else {
                    1e-3
                },
            "seed {seed}"
        );
    }
}

#[test]
fn the_volumes_integrate_a_linear_function_over_the_material() {
    for dim in 1..=3 {
        let mut problem = body(&[(-1.0, 1.0, FREE); 3][..dim], H, Kernel::Local, 1.0);
        let ball = [&[0.113, -0.07, 0.02][..dim], &[0.53]].concat();
        fill(&mut problem, ShapeKind::Ball, &ball, VOID);
        let mut volumes = sampled(&mut problem, |_| 0.0);
        problem.volumes(&mut volumes).unwrap();
        let terms = sampled(&mut problem, |x| 1.0 + 3.0 * x[0])
            .into_iter()
            .zip(volumes);
        let missing =
            2f64.powi(dim as i32) - terms.map(|(value, volume)| value * volume).sum::<f64>();
        let exact =
            [2.0, PI, 4.0 / 3.0 * PI][dim - 1] * 0.53f64.powi(dim as i32) * (1.0 + 3.0 * 0.113);
        println!("the volume in {dim}D: error {:.1e}", missing / exact - 1.0);
        assert!((missing / exact - 1.0).abs() < [1e-5, 2e-3, 5e-3][dim - 1]);
    }
}
