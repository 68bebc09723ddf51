//! Seeded sweeps over layers set by hand, and over arrays and cracks with each method: whatever is wrong
//! must be an error. `NLPML_SWEEP=1000 cargo test sweeps -- --include-ignored --nocapture` runs longer ones.

use crate::support::local::{compass, crack_pattern, disk_pattern};
use crate::support::slab::{Slab, Stack};
use crate::support::tally::{Tally, between, seeds};
use crate::support::{
    BOTH, Case, complex, relative_error, scatter, solve, unflagged_gaussian, unit_box,
    verdict_on_source, verdict_on_wave,
};
use fastrand::Rng;
use nlpml::{C64, ErrorKind, Kernel, Method};
use std::f64::consts::PI;

/// Long and short waves, in layers from too weak to too steep.
fn layered_case(random: &mut Rng, dim: usize, kernel: Kernel, xi: f64) -> Case {
    let k = crate::support::exact::symbol(dim, &kernel)(xi.into())
        .re
        .sqrt();
    let width = between(random, 0.1, [0.6, 0.35][dim - 1]);
    let power = [0.0, 1.0, 2.0, 2.0, 3.0][random.usize(..5)];
    let damping = between(random, 1.0, 12.0);
    let steepest = if matches!(kernel, Kernel::Gaussian { .. }) {
        32.0
    } else {
        85.0
    };
    let angle = (20.0 + (steepest - 20.0) * random.f64()).to_radians();
    let z = C64::from_polar(
        damping * (power + 1.0) * k / (xi * width * angle.sin()),
        angle,
    );
    let centre = (0..dim).map(|_| 0.12 * (random.f64() - 0.5)).collect();
    let case = Case {
        lower: vec![-0.5; dim],
        upper: vec![0.5; dim],
        centre,
        b: 7.0,
        ..Case::new(dim, kernel, k)
    };
    case.with_layer(
        BOTH[usize::from(dim == 2 && random.bool())],
        width,
        z,
        power,
    )
}

#[test]
#[ignore = "slow"]
fn layers_set_by_hand() {
    let mut tally = Tally::default();
    for seed in seeds(60) {
        let mut random = Rng::with_seed(seed);
        let dim = 1 + usize::from(seed % 3 > 0);
        let h = between(&mut random, 36.0, [200.0, 50.0][dim - 1])
            .round()
            .recip();
        let delta = between(&mut random, 0.5 * h, 2.5 * h);
        let kernel = match random.usize(..4) {
            0 => Kernel::Exponential { c: 0.1 * delta },
            1 => Kernel::Gaussian { delta: 0.3 * delta },
            2 if dim == 1 => Kernel::Fractional {
                s: 0.3 + 0.6 * random.f64(),
            },
            _ => Kernel::Constant { delta },
        };
        let xi = between(&mut random, 0.3, 8.0);
        let case = layered_case(&mut random, dim, kernel, xi);
        let mut run = case.run(h);
        tally.add(
            seed,
            run.relative,
            verdict_on_source(&mut run.problem, &case.source(h)),
        );
    }
    tally.assert_honest();
}

/// The field of these cannot be checked against a Green's function. Their scale is not that of the
/// built-in kernels.
#[test]
#[ignore = "slow"]
fn layers_set_by_hand_on_a_kernel_that_is_not_flagged_radial() {
    let mut tally = Tally::default();
    for seed in seeds(40) {
        let mut random = Rng::with_seed(seed);
        let dim = 1 + usize::from(seed % 16 == 0);
        let h = between(&mut random, 30.0, [200.0, 36.0][dim - 1])
            .round()
            .recip();
        let delta = between(&mut random, 0.1 * h, 0.3 * h);
        let xi = between(&mut random, 0.3, [60.0, 8.0][dim - 1]);
        let mut case = layered_case(&mut random, dim, Kernel::Gaussian { delta }, xi);
        case.b = case.b.max(0.4 * xi);
        let exact = case.exact(h);
        let scale = between(&mut random, 1e-4, 1e4);
        let (width, z, power) = case.layer.unwrap();
        let kernel = unflagged_gaussian(dim, delta, scale);
        let scaled = Case {
            k: case.k * scale.sqrt(),
            layer: Some((width, z * scale.sqrt(), power)),
            kernel,
            ..case.clone()
        };
        let mut problem = scaled.problem(h).unwrap();
        let u: Vec<C64> = solve(&mut problem, &case.source(h))
            .unwrap()
            .iter()
            .map(|u| u * scale)
            .collect();
        tally.add(
            seed,
            case.errors(h, &u, &exact).1,
            verdict_on_source(&mut problem, &case.source(h)),
        );
    }
    tally.assert_honest();
}

/// Dense, thin, negative or lossy.
fn random_medium(random: &mut Rng) -> C64 {
    let size = between(random, 0.1, 300.0);
    [
        complex(1.0 + size, 0.0),
        complex(1.0 - size, 0.0),
        complex(1.0, size),
        complex(1.0 + 0.1 * size, 0.0),
    ][random.usize(..4)]
}

/// One slab, or two that make a cavity.
fn random_stack(random: &mut Rng) -> Stack {
    let k = between(random, 2.0, 30.0);
    let c = between(random, 0.005, 0.6) / k;
    let m = random_medium(random);
    let from = -0.3 * random.f64();
    let to = from + between(random, 0.03, 0.4).min(30.0 / (k * m.norm().sqrt()));
    let gap = 0.4 * (to - from);
    let slabs = match random.usize(..3) {
        0 => vec![
            Slab {
                from,
                to: from + gap,
                m,
            },
            Slab {
                from: 0.35 - gap,
                to: 0.35,
                m,
            },
        ],
        _ => vec![Slab { from, to, m }],
    };
    Stack { c, k, slabs }
}

#[test]
#[ignore = "slow"]
fn sharp_media_in_1d() {
    sweep_stacks(|seed| {
        if seed % 3 == 0 {
            Method::FreeSpace
        } else {
            Method::Pml
        }
    });
    sweep_stacks(|_| Method::Lattice);
}

fn sweep_stacks(method: fn(u64) -> Method) {
    let mut tally = Tally::default();
    for seed in seeds(300) {
        let mut random = Rng::with_seed(seed);
        let stack = random_stack(&mut random);
        let nodes = between(&mut random, 70.0, 500.0) as usize;
        let h = 1.0 / (nodes - 1) as f64;
        let points: Vec<f64> = (0..nodes).map(|i| -0.5 + i as f64 * h).collect();
        let mut problem = unit_box(1, nodes, Kernel::Exponential { c: stack.c }, stack.k);
        problem.set_method(method(seed)).unwrap();
        let (m, shares) = stack.mixture(&points, h);
        let mixed = random.bool();
        match mixed {
            true => problem
                .set_medium_mixture(&m, Some(&shares), nodes)
                .unwrap(),
            false => problem
                .set_medium(Some(&stack.cell_means(&points, h)))
                .unwrap(),
        }
        let centre = 0.7 * (random.f64() - 0.5);
        let source = |x: f64| (-(25.0 * (x - centre)).powi(2)).exp();
        let f: Vec<C64> = points.iter().map(|&x| source(x).into()).collect();
        let u = match solve(&mut problem, &f) {
            Err(error) if error.kind() == ErrorKind::NotConverged => continue,
            other => other.unwrap(),
        };
        // The field jumps with the medium, so it has no one value in a cell that an interface cuts.
        let whole = |field: Vec<C64>| -> Vec<C64> {
            field
                .into_iter()
                .zip(&shares)
                .filter(|(_, share)| (*share - 0.5).abs() > 0.4999)
                .map(|(u, _)| u)
                .collect()
        };
        let error = relative_error(&whole(u), &whole(stack.field(source, &points)));
        tally.add(seed, error, verdict_on_source(&mut problem, &f));
    }
    tally.assert_honest_on_arrays();
}

#[test]
fn sharp_disks() {
    sweep_disks(|seed| {
        if seed % 4 == 1 {
            Method::FreeSpace
        } else {
            Method::Pml
        }
    });
}

#[test]
#[ignore = "slow"]
fn sharp_disks_on_the_lattice() {
    sweep_disks(|_| Method::Lattice);
}

fn sweep_disks(method: fn(u64) -> Method) {
    let (angles, directions) = compass(24);
    let mut tally = Tally::default();
    for seed in seeds(40) {
        let mut random = Rng::with_seed(seed);
        let nodes = between(&mut random, 20.0, 90.0) as usize;
        let h = 1.0 / (nodes - 1) as f64;
        let k = between(&mut random, 1.0, 12.0);
        let radius = between(&mut random, 0.08, 0.35);
        let m = (seed % 8 > 0).then(|| random_medium(&mut random));
        let mut problem = unit_box(2, nodes, Kernel::Constant { delta: 1e-7 }, k);
        problem.set_method(method(seed)).unwrap();
        let distance =
            |i: usize| ((i % nodes) as f64 * h - 0.5).hypot((i / nodes) as f64 * h - 0.5);
        let covered = |i: usize| ((radius - distance(i)) / h + 0.5).clamp(0.0, 1.0);
        let medium: Vec<C64> = (0..nodes * nodes)
            .map(|i| 1.0 + (m.unwrap_or((-1e9).into()) - 1.0) * covered(i))
            .collect();
        problem.set_medium(Some(&medium)).unwrap();
        let Ok(total) = scatter(&mut problem, &[1.0, 0.0]) else {
            continue;
        };
        let pattern = problem.far_field(None, &total, &directions).unwrap();
        let error = relative_error(&pattern, &disk_pattern(k, radius, m, &angles));
        let estimate = verdict_on_wave(&mut problem, &[1.0, 0.0]);
        match m {
            Some(_) => tally.add(seed, error, estimate),
            // Every cell that a hard disk touches is hard, and no estimate knows its true edge.
            None => tally.add_uncertain(seed, error, estimate),
        }
    }
    tally.assert_honest_on_arrays();
}

/// Along an axis or a diagonal, where the errors add up, or at any other angle.
fn random_crack(random: &mut Rng) -> [f64; 4] {
    let tilt = [
        0.0,
        0.5 * PI,
        0.25 * PI,
        PI * random.f64(),
        PI * random.f64(),
    ][random.usize(..5)];
    let half = between(random, 0.03, 0.35);
    let [x, y] = [(); 2].map(|()| 0.1 * (random.f64() - 0.5));
    [
        x - half * tilt.cos(),
        y - half * tilt.sin(),
        x + half * tilt.cos(),
        y + half * tilt.sin(),
    ]
}

#[test]
fn cracks() {
    sweep_cracks(Method::Pml);
}

#[test]
fn cracks_on_the_lattice() {
    sweep_cracks(Method::Lattice);
}

fn sweep_cracks(method: Method) {
    let (angles, directions) = compass(24);
    let mut tally = Tally::default();
    for seed in seeds(30) {
        let mut random = Rng::with_seed(seed);
        let (nodes, k, crack) = match (method, seed % 5) {
            // The lattice method is wrong only where a crack or a wave has few cells.
            (Method::Lattice, 0 | 1) => (
                between(&mut random, 16.0, 40.0) as usize,
                between(&mut random, 5.0, 25.0),
                random_crack(&mut random),
            ),
            // The PML method is of first order, so only a long crack along an axis is accurate.
            (_, 0) => {
                let half = between(&mut random, 0.44, 0.46);
                (440, between(&mut random, 1.0, 3.0), [-half, 0.0, half, 0.0])
            }
            _ => (
                between(&mut random, 40.0, 200.0) as usize,
                between(&mut random, 1.0, 15.0),
                random_crack(&mut random),
            ),
        };
        let incidence = 2.0 * PI * random.f64();
        let mut problem = unit_box(2, nodes, Kernel::Constant { delta: 1e-7 }, k);
        problem.set_method(method).unwrap();
        problem.set_cracks(&crack).unwrap();
        let total = scatter(&mut problem, &[incidence.cos(), incidence.sin()]).unwrap();
        let pattern = problem.far_field(None, &total, &directions).unwrap();
        let error = relative_error(&pattern, &crack_pattern(k, crack, incidence, &angles));
        let direction = [incidence.cos(), incidence.sin()];
        tally.add(seed, error, verdict_on_wave(&mut problem, &direction));
    }
    tally.assert_honest();
}
