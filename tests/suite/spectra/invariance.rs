//! A result depends neither on the range that was asked for nor on what a signal does later.

use super::{burst, complex, resonances, samples, traces};
use crate::support::coarse::H;
use crate::support::difference;
use crate::support::rig::{CONTINUED, FIXED, FREE, OPEN, PERIODIC, Rig, USUAL, bump, content};
use fastrand::Rng;
use nlpml::{C64, Forcing, Kernel};
use std::f64::consts::TAU;

/// A bar with a gap that its bonds reach across, so that each weight counts.
fn flawed_bar(random: &mut Rng) -> Rig {
    let sides = [FREE, FIXED, [FREE[0], CONTINUED[1]]][random.usize(0..3)];
    let start = random.i64(14..26);
    let gap = start..start + random.i64(1..3);
    let kernel = Kernel::Constant {
        delta: (3.0 + random.f64()) * H,
    };
    Rig {
        stiffness: content(move |node| f64::from(!gap.contains(&node[0]))),
        ..Rig::new(kernel, 1.0, &[(0..random.i64(40..56), sides)])
    }
}

#[test]
fn a_resonance_is_the_same_in_every_range_that_holds_it() {
    let mut random = Rng::with_seed(1);
    for _ in 0..4 {
        let mut problem = flawed_bar(&mut random).problem();
        let narrow = resonances(&mut problem, 0.3, 5.0, 2.0).unwrap();
        let wide = resonances(&mut problem, 0.1, 6.0 + 5.0 * random.f64(), 2.0).unwrap();
        assert!(!narrow.is_empty());
        for own in narrow {
            let is_same = |other: &C64| (own - other).norm() < 1e-7 * own.norm();
            assert!(wide.iter().any(is_same), "{own} {wide:?}");
        }
    }
}

#[test]
fn the_bands_of_a_chain_are_its_symbol_however_high_the_range_ends() {
    let mut random = Rng::with_seed(2);
    for high in [3e2, 1e4, 1e6, 1e9] {
        let (nodes, weight) = (random.i64(6..12), (0.5 + random.f64()) / (H * H));
        let chain = Kernel::Springs {
            offsets: vec![1],
            weights: vec![weight],
        };
        let period = nodes as f64 * H;
        let q = (0.05 + 0.4 * random.f64()) * TAU / period;
        let mut found = [C64::default(); 3];
        let mut problem = Rig::new(chain, 1.0, &[(0..nodes, PERIODIC)]).problem();
        problem.bands(&[q], 1, high, &mut found).unwrap();
        let folded = [q, TAU / period - q, TAU / period + q];
        let exact = folded.map(|xi| 2.0 * weight.sqrt() * (0.5 * xi * H).sin());
        assert!(
            difference(&found, &complex(&exact)) < 1e-9,
            "{found:?} {exact:?}"
        );
    }
}

#[test]
fn a_trace_does_not_depend_on_what_the_signal_does_later() {
    const DT: f64 = 0.04;
    let mut random = Rng::with_seed(3);
    for _ in 0..3 {
        let wall = random.i64(8..20);
        let rig = Rig {
            fixed: content(move |node| node[0] == wall),
            ..Rig::new(USUAL, 1.0, &[(-20..50, OPEN)])
        };
        let f = rig.sample(|node| bump([0.0; 3])(node).re);
        let (first, later) = (
            burst(2.0 + random.f64(), 1.4),
            burst(7.0 + 4.0 * random.f64(), 1.0),
        );
        let [alone, followed] = [0.0, 1e-3].map(|loudness| {
            let forcing = Forcing {
                f: &f,
                signal: &samples(|t| first(t) + loudness * later(t - 16.0), 650, DT),
                dt: DT,
            };
            complex(&traces(&mut rig.problem(), forcing, &[1.5]).unwrap()[..400])
        });
        let change = difference(&followed, &alone);
        assert!(change < 1e-4, "{change:e}");
    }
}
