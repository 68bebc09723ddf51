//! Pulses against sums over the waves of a uniform medium, each of which is an oscillator.

use super::{ROUTES, burst, complex, cracked, on_lattice, samples, traces};
use crate::support::coarse::H;
use crate::support::elastic::symbols;
use crate::support::exact::{spherical_mean, symbol};
use crate::support::rig::{CONTINUED, Node, OPEN, PERIODIC, Rig, USUAL, bump};
use crate::support::{difference, warning_kinds};
use nlpml::{C64, End, Forcing, Kernel, Problem, Side, WarningKind};
use std::f64::consts::{PI, TAU};

const DT: f64 = 0.02;
/// The source of `bump` is `exp(-(r / WIDTH)^2)`, and has no waves above this many inverse widths.
const WIDTH: f64 = 3.0 * H;
const SHORTEST: f64 = 9.0;

/// The motion `y'' + level y = signal` from rest, by Simpson's rule on Duhamel's integral.
fn oscillator(level: f64, signal: impl Fn(f64) -> f64, count: usize) -> Vec<f64> {
    let frequency = level.max(1e-12).sqrt();
    let term = |t: f64| signal(t) * C64::cis(-frequency * t);
    let mut sum = C64::default();
    let next = |n: usize| {
        let t = n as f64 * DT;
        let value = (sum * C64::cis(frequency * t)).im / frequency;
        sum += (term(t) + 4.0 * term(t + 0.5 * DT) + term(t + DT)) * DT / 6.0;
        value
    };
    (0..count).map(next).collect()
}

/// The sum of some waves, each with its level and its amplitude at each of the receivers.
fn motion(
    waves: impl Iterator<Item = (f64, Vec<f64>)>,
    signal: impl Fn(f64) -> f64 + Copy,
    count: usize,
) -> Vec<f64> {
    let mut sum = Vec::new();
    for (level, amplitudes) in waves {
        sum.resize(count * amplitudes.len(), 0.0);
        for (values, y) in sum
            .chunks_mut(amplitudes.len())
            .zip(oscillator(level, signal, count))
        {
            values
                .iter_mut()
                .zip(&amplitudes)
                .for_each(|(value, own)| *value += own * y);
        }
    }
    sum
}

/// The Fourier integral on a line, or the series on a ring of this `period`.
fn on_line(
    kernel: &Kernel,
    period: f64,
    positions: &[f64],
    signal: impl Fn(f64) -> f64 + Copy,
    count: usize,
) -> Vec<f64> {
    let symbol = symbol(1, kernel);
    let wave = |n: usize| {
        let xi = TAU * n as f64 / period;
        let weight = if n == 0 { 1.0 } else { 2.0 }
            * PI.sqrt()
            * WIDTH
            * (-(0.5 * xi * WIDTH).powi(2)).exp()
            / period;
        (
            symbol(xi.into()).re,
            positions.iter().map(|x| weight * (xi * x).cos()).collect(),
        )
    };
    motion(
        (0..(SHORTEST / WIDTH * period / TAU) as usize).map(wave),
        signal,
        count,
    )
}

fn real(field: Vec<C64>) -> Vec<f64> {
    field.iter().map(|own| own.re).collect()
}

fn line(kernel: Kernel, sides: [Side; 2]) -> (Problem, Vec<f64>) {
    let rig = Rig::new(kernel, 1.0, &[(-20..95, sides)]);
    (rig.problem(), real(rig.sample(bump([0.0; 3]))))
}

#[test]
fn a_pulse_on_a_line_is_its_fourier_integral() {
    let positions = [0.413, 3.3];
    let signals: [(&str, &dyn Fn(f64) -> f64); 3] = [
        ("a burst", &burst(6.0, 0.8)),
        ("a push that stays", &|t| 0.5 * libm::erfc(8.0 - 3.0 * t)),
        ("a tone that stays", &|t| {
            (5.0 * t).sin() * libm::erfc(4.0 - 1.3 * t)
        }),
    ];
    let [steps, solves] = ROUTES;
    let kernels = [
        (USUAL, OPEN, solves),
        (USUAL, CONTINUED, solves),
        (USUAL, CONTINUED, steps),
        (Kernel::Exponential { c: H }, OPEN, solves),
        (Kernel::Fractional { s: 0.8 }, OPEN, solves),
    ];
    for (kernel, sides, route) in kernels {
        let is_fractional = matches!(kernel, Kernel::Fractional { .. });
        // A fractional medium has no fastest wave, so only a signal with no mean leaves no trace of
        // the period.
        for (name, signal) in signals.into_iter().take(if is_fractional { 1 } else { 3 }) {
            let (mut problem, f) = line(kernel.clone(), sides);
            problem.set_option("stepping", route).unwrap();
            let forcing = Forcing {
                f: &f,
                signal: &samples(signal, 500, DT),
                dt: DT,
            };
            let found = traces(&mut problem, forcing, &positions).unwrap();
            let period = if is_fractional { 200.0 } else { 40.0 };
            let exact = on_line(&kernel, period, &positions, signal, 500);
            let error = difference(&complex(&found), &complex(&exact));
            println!(
                "{name}, {sides:?}: {} solves, error {error:.1e}",
                problem.report().solves
            );
            assert!(error < 1e-4 && error < 3.0 * problem.info("error_estimate").unwrap());
            assert_eq!(warning_kinds(&mut problem), []);
            assert_eq!(problem.report().steps > 0, route == steps);
        }
    }
}

#[test]
fn a_ring_that_never_falls_silent_does_not_wrap_round_and_nothing_comes_early() {
    ROUTES.into_iter().for_each(on_a_ring);
}

fn on_a_ring(route: f64) {
    let (mut problem, f) = line(USUAL, PERIODIC);
    problem.set_option("stepping", route).unwrap();
    let signal = burst(4.0, 0.8);
    let positions = [2.31];
    let forcing = Forcing {
        f: &f,
        signal: &samples(signal, 1500, DT),
        dt: DT,
    };
    let exact = on_line(&USUAL, 115.0 * H, &positions, signal, 1500);
    let peak = |values: &[f64]| {
        values
            .iter()
            .fold(0.0, |most: f64, own| most.max(own.abs()))
    };
    assert!(peak(&exact[1300..]) > 0.5 * peak(&exact));
    let found = traces(&mut problem, forcing, &positions).unwrap();
    let error = difference(&complex(&found), &complex(&exact));
    let early = peak(&found[..100]) / peak(&exact);
    println!(
        "a ring: {} solves, error {error:.1e}, early {early:.1e}",
        problem.report().solves
    );
    assert!(error < 1e-4 && early < 1e-5);

    // A snapshot may lie between the samples.
    let times = [700.0 * DT, 1499.0 * DT, 0.5 * DT];
    let mut again = found.clone();
    let mut snapshots = vec![0.0; 3 * f.len()];
    problem
        .pulse_snapshots(forcing, &positions, &mut again, &times, &mut snapshots)
        .unwrap();
    assert!(difference(&complex(&again), &complex(&found)) < 1e-5);
    for (snapshot, expected) in snapshots
        .chunks(f.len())
        .zip([exact[700], exact[1499], 0.0])
    {
        let value = problem.interpolate(&complex(snapshot), &positions).unwrap()[0];
        assert!((value - expected).norm() < 1e-4 * peak(&exact));
    }
}

#[test]
fn a_solid_sends_out_p_and_then_s() {
    let rig = Rig::solid(2.0, 15.0, &[(-14..45, OPEN), (-14..15, OPEN)]);
    let signal = burst(4.0, 0.8);
    let distance = 1.33;
    let [pressure, shear] = symbols(2, &[0.0, 3.015 * H], |_| 1.0, [2.0, 1.0]);
    // Along the force, a P wave at an angle counts by its squared cosine, and an S wave by its
    // squared sine.
    let step = 0.02;
    let waves = (0..(SHORTEST / WIDTH / step) as usize).flat_map(|n| {
        let xi = (n as f64 + 0.5) * step;
        let weight = 0.5 * WIDTH * WIDTH * (-(0.5 * xi * WIDTH).powi(2)).exp() * xi * step;
        let across = libm::j1(xi * distance) / (xi * distance);
        let along = spherical_mean(2, (xi * distance).into()).re - across;
        [
            (pressure(xi.into()).re, vec![weight * along, 0.0]),
            (shear(xi.into()).re, vec![weight * across, 0.0]),
        ]
    });
    let exact = motion(waves, signal, 400);
    let f = real(rig.force([0.0; 3], [1.0, 0.0, 0.0]));
    let forcing = Forcing {
        f: &f,
        signal: &samples(signal, 400, DT),
        dt: DT,
    };
    for route in ROUTES {
        let mut problem = rig.clone().with_option("stepping", route).problem();
        // Only a body with sides or surfaces has springs to step with.
        if route == ROUTES[0] {
            problem.set_side(0, End::Upper, Side::Continued).unwrap();
        }
        let found = traces(&mut problem, forcing, &[distance, 0.0]).unwrap();
        let error = difference(&complex(&found), &complex(&exact));
        println!(
            "a solid, {} steps: error {error:.1e}",
            problem.report().steps
        );
        assert!(error < 1e-4);
        assert_eq!(problem.report().steps > 0, route == ROUTES[0]);
    }
}

#[test]
fn a_crack_changes_nothing_before_its_echo_can_arrive() {
    let far = Rig {
        cracks: vec![62.3, -6.2, 63.1, 7.1],
        axes: vec![(-14..72, OPEN), (-13..14, OPEN)],
        ..cracked()
    };
    let none = Rig {
        cracks: Vec::new(),
        ..far.clone()
    };
    let f = real(far.sample(|node: Node| bump([0.0; 3])(node)));
    let forcing = Forcing {
        f: &f,
        signal: &samples(burst(6.0, 0.6), 500, DT),
        dt: DT,
    };
    let [with, without] = [far, none]
        .map(|rig| complex(&traces(&mut on_lattice(&rig), forcing, &[0.2, 0.1]).unwrap()));
    assert!(difference(&with[..240], &without[..240]) < 1e-4 && difference(&with, &without) > 1e-2);
}

/// The number that follows these `words` in the problem's warning of this `kind`.
fn advised(problem: &mut Problem, kind: WarningKind, words: &str) -> f64 {
    let warnings = problem.warnings().unwrap();
    let message = &warnings
        .iter()
        .find(|own| own.kind == kind)
        .expect("no warning")
        .message;
    assert!(message.len() < 512);
    message
        .split(words)
        .nth(1)
        .expect(message)
        .split(' ')
        .next()
        .unwrap()
        .parse()
        .unwrap()
}

#[test]
fn the_advised_step_resolves_the_signal() {
    let (mut problem, f) = line(USUAL, OPEN);
    for (signal, dt) in [(burst(7.0, 0.7), 0.4), (burst(2.0, 0.6), 0.5)] {
        let mut run = |dt: f64| {
            let forcing = Forcing {
                f: &f,
                signal: &samples(signal, (8.0 / dt) as usize, dt),
                dt,
            };
            traces(&mut problem, forcing, &[1.0]).unwrap();
            let is_rough = warning_kinds(&mut problem).contains(&WarningKind::RoughSignal);
            is_rough.then(|| advised(&mut problem, WarningKind::RoughSignal, "dt <= "))
        };
        let finer = run(dt).unwrap();
        assert_eq!(run(finer), None);
    }
}

#[test]
fn the_advised_spacing_resolves_the_signal() {
    let signal = samples(burst(40.0, 0.1), 200, 0.005);
    // The first is too coarse for the waves, and the horizon of the second is too long for them.
    for (cells, sides) in [(0.1, OPEN), (3.015, CONTINUED)] {
        let run = |h: f64| {
            let (mut problem, f) = line(Kernel::Constant { delta: cells * h }, sides);
            problem.set_grid(&[0.0], &[f.len()], h).unwrap();
            traces(
                &mut problem,
                Forcing {
                    f: &f,
                    signal: &signal,
                    dt: 0.005,
                },
                &[h],
            )
            .unwrap();
            let is_coarse = warning_kinds(&mut problem).contains(&WarningKind::CoarseGrid);
            is_coarse.then(|| advised(&mut problem, WarningKind::CoarseGrid, "h <= "))
        };
        assert_eq!(run(run(H).unwrap()), None);
    }
}

#[test]
fn a_loose_tolerance_of_the_solves_does_not_reach_a_pulse() {
    let mut problem = super::ball(1, 4.0, 40.0);
    problem.set_option("solver", 2.0).unwrap();
    let f = real(crate::support::sampled(&mut problem, |x| {
        (-50.0 * x[0] * x[0]).exp().into()
    }));
    let forcing = Forcing {
        f: &f,
        signal: &samples(burst(4.0, 0.9), 200, 0.05),
        dt: 0.05,
    };
    let usual = traces(&mut problem, forcing, &[0.7]).unwrap();
    problem.set_option("tolerance", 1e-2).unwrap();
    assert_eq!(traces(&mut problem, forcing, &[0.7]).unwrap(), usual);
}
