//! Sources that share a call and fire one at a time.

use super::{ROUTES, burst, complex, evenly, samples, swept, traces};
use crate::support::bodies::{CONTINUED, FREE, VOID, blank, body, constant, fill};
use crate::support::difference;
use nlpml::{C64, Forcing, Problem, ShapeKind, Sweep};

const DT: f64 = 0.05;
const SAMPLES: usize = 150;
/// On the upper face.
const ELEMENTS: [f64; 6] = [-0.61, 0.3, 0.02, 0.3, 0.53, 0.3];
/// The last source is so weak that it would drown in the others' tolerance.
const STRENGTHS: [f64; 3] = [1.0, -3.0, 1e-7];

/// With a force at each element.
fn plate(strengths: [f64; 3]) -> (Problem, Vec<C64>) {
    let mut problem = body(
        &[(-0.8, 0.7, CONTINUED), (-0.4, 0.3, FREE)],
        0.05,
        constant(0.11),
        1.0,
    );
    problem.set_elastic(2.0, 1.0).unwrap();
    fill(&mut problem, ShapeKind::Ball, &[0.2, -0.1, 0.13], VOID);
    let force = |(position, strength): (&[f64], f64)| {
        let mut f = blank(&mut problem);
        problem
            .point_force(position, &[0.0, strength], &mut f)
            .map(|()| f)
            .unwrap()
    };
    let stack = ELEMENTS.chunks(2).zip(strengths).flat_map(force).collect();
    (problem, stack)
}

fn real(values: &[C64]) -> Vec<f64> {
    values.iter().map(|value| value.re).collect()
}

fn fire(problem: &mut Problem, f: &[C64], delays: &[f64]) -> Vec<f64> {
    let forcing = Forcing {
        f: &real(f),
        signal: &samples(burst(4.0, 0.7), SAMPLES, DT),
        dt: DT,
    };
    let mut found = vec![0.0; delays.len() * SAMPLES * 6];
    problem
        .pulse_many(forcing, delays, &ELEMENTS, &mut found, &[], &mut [])
        .unwrap();
    found
}

#[test]
fn each_firing_is_the_pulse_of_its_delayed_signal() {
    let delays = [0.0, 0.37, 1.9];
    for route in ROUTES {
        let (mut problem, f) = plate(STRENGTHS);
        problem.set_option("stepping", route).unwrap();
        let together = fire(&mut problem, &f, &delays);
        problem.set_option("stepping", ROUTES[0]).unwrap();
        for ((found, f), delay) in together
            .chunks(6 * SAMPLES)
            .zip(f.chunks(f.len() / 3))
            .zip(delays)
        {
            let signal = &samples(|t| burst(4.0, 0.7)(t - delay), SAMPLES, DT);
            let alone = traces(
                &mut problem,
                Forcing {
                    f: &real(f),
                    signal,
                    dt: DT,
                },
                &ELEMENTS,
            )
            .unwrap();
            let error = difference(&complex(found), &complex(&alone));
            assert!(
                error < 1e-4,
                "{error:e} with the delay {delay} on route {route}"
            );
        }
    }
}

#[test]
fn a_full_matrix_is_reciprocal_whatever_the_threads_and_a_firing_after_the_end_is_silent() {
    let (mut problem, f) = plate([1.0; 3]);
    let [one, two] = [1, 2].map(|threads| {
        problem.set_threads(threads).unwrap();
        fire(&mut problem, &f, &[0.0; 3])
    });
    assert!(one == two);
    let heard = |from: usize, at: usize| {
        Vec::from_iter((0..SAMPLES).map(|n| C64::from(one[(from * SAMPLES + n) * 6 + 2 * at + 1])))
    };
    for (a, b) in [(0, 1), (0, 2), (1, 2)] {
        assert!(difference(&heard(a, b), &heard(b, a)) < 1e-4);
    }
    let late = fire(&mut problem, &f, &[0.0, 0.0, 1e300]);
    assert!(
        late[..12 * SAMPLES] == one[..12 * SAMPLES]
            && late[12 * SAMPLES..].iter().all(|&value| value == 0.0)
    );
}

#[test]
fn a_sweep_holds_its_tolerance_for_each_source() {
    let (mut problem, f) = plate(STRENGTHS);
    let (k, delays) = (evenly(1.0, 3.5, 60), [0.0, -0.8, 2.0]);
    let mut together = vec![C64::ZERO; 3 * 6 * k.len()];
    problem
        .sweep_many(
            &f,
            &delays,
            &ELEMENTS,
            Sweep {
                k: &k,
                tolerance: 1e-3,
            },
            &mut together,
        )
        .unwrap();
    for ((found, f), delay) in together
        .chunks(6 * k.len())
        .zip(f.chunks(f.len() / 3))
        .zip(delays)
    {
        let (alone, result) = swept(&mut problem, f, &ELEMENTS, &k, 1e-4);
        result.unwrap();
        let late = alone
            .iter()
            .enumerate()
            .map(|(place, value)| value * C64::cis(k[place / 6] * delay));
        assert!(difference(found, &late.collect::<Vec<_>>()) < 1e-3);
    }
}
