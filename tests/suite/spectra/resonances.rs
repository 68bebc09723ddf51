//! Resonances and bands against closed forms.

use super::{ball, resonances};
use crate::support::coarse::H;
use crate::support::elastic::symbols;
use crate::support::exact::symbol;
use crate::support::rig::{CONTINUED, FIXED, FREE, OPEN, PERIODIC, Rig, USUAL, content};
use crate::support::{assert_names, difference, sampled, warning_kinds};
use complex_bessel::{besselj, hankel1};
use nlpml::{C64, ErrorKind, Kernel, Method, WarningKind};
use std::f64::consts::{PI, TAU};

/// The largest distance between two lists that have the same length, each value with its partner.
#[track_caller]
fn distance(found: &[C64], exact: &[C64]) -> f64 {
    assert_eq!(found.len(), exact.len(), "{found:?} {exact:?}");
    assert!(found.is_sorted_by(|a, b| a.re <= b.re));
    let mut left = found.to_vec();
    let to_nearest = |k: &C64| {
        left.sort_by(|a, b| (b - k).norm().total_cmp(&(a - k).norm()));
        (left.pop().unwrap() - k).norm()
    };
    exact.iter().map(to_nearest).fold(0.0, f64::max)
}

fn is_wanted(k: C64, [low, high, least_q]: [f64; 3]) -> bool {
    (low..=high).contains(&k.re) && k.re >= 2.0 * least_q * k.im.abs()
}

#[test]
fn a_slab_has_those_of_its_closed_form() {
    for (m, bounds) in [
        (4.0f64, [0.0, 6.0, 1.0]),
        (4.0, [2.0, 20.0, 10.0]),
        (1.2, [0.5, 6.0, 1.0]),
        (4.0, [3.0, 3.3, 50.0]),
    ] {
        let index = m.sqrt();
        let closed_form = |n: i32| {
            C64::new(PI * f64::from(n), ((index - 1.0) / (index + 1.0)).ln()) / (2.0 * index)
        };
        let exact: Vec<C64> = (1..40)
            .map(closed_form)
            .filter(|&k| is_wanted(k, bounds))
            .collect();
        let errors = [
            (Method::Lattice, 201.0),
            (Method::Lattice, 401.0),
            (Method::Pml, 801.0),
        ]
        .map(|(method, cells)| {
            let mut problem = ball(1, m, cells);
            problem.set_method(method).unwrap();
            let found = resonances(&mut problem, bounds[0], bounds[1], bounds[2]).unwrap();
            // The PML method's layer changes with k, and that noise can raise a doubt in vain.
            let is_excused = |kind: &WarningKind| {
                method == Method::Pml && *kind == WarningKind::UnconfirmedResonance
            };
            assert!(warning_kinds(&mut problem).iter().all(is_excused));
            distance(&found, &exact) / bounds[1]
        });
        println!(
            "a slab with m = {m}: {} resonances, errors {errors:?}",
            exact.len()
        );
        assert!(errors[1] <= 0.5 * errors[0] && errors.iter().all(|&own| own < 1e-3));
    }
}

/// Each as often as it has fields, by Newton's method from many starts.
fn of_disk(index: f64, bounds: [f64; 3]) -> Vec<C64> {
    let mut all = Vec::new();
    for order in 0..14 {
        let n = f64::from(order);
        let mismatch = |k: C64| {
            let inside = |n: f64| besselj(n, index * k).ok();
            let outside = |n: f64| hankel1(n, k).ok();
            Some(index * inside(n + 1.0)? * outside(n)? - inside(n)? * outside(n + 1.0)?)
        };
        let root = |mut k: C64| {
            for _ in 0..30 {
                k -= mismatch(k)? * 2e-6 / (mismatch(k + 1e-6)? - mismatch(k - 1e-6)?);
            }
            (mismatch(k)?.norm() < 1e-10 && is_wanted(k, bounds)).then_some(k)
        };
        let starts =
            (1..24).flat_map(|i| [0.05, 1.0].map(|depth| C64::new(0.25 * f64::from(i), -depth)));
        let mut roots: Vec<C64> = starts.filter_map(root).collect();
        roots.sort_by(|a, b| a.re.total_cmp(&b.re));
        roots.dedup_by(|a, b| (*a - *b).norm() < 1e-6);
        all.extend(roots.repeat(if order == 0 { 1 } else { 2 }));
    }
    all
}

#[test]
#[ignore = "slow"]
fn a_disk_has_those_of_its_series() {
    for (bounds, sizes) in [
        ([1.0, 2.9, 1.5], [12.0, 24.0]),
        ([0.0, 5.2, 20.0], [14.0, 34.0]),
    ] {
        let exact = of_disk(2.0, bounds);
        let errors = sizes.map(|cells| {
            let mut problem = ball(2, 4.0, cells);
            let found = resonances(&mut problem, bounds[0], bounds[1], bounds[2]).unwrap();
            assert_eq!(warning_kinds(&mut problem), []);
            distance(&found, &exact) / bounds[1]
        });
        println!("a disk: {} resonances, errors {errors:?}", exact.len());
        assert!(exact.len() >= 6 && errors[1] < 0.4 * errors[0] && errors[1] < 2e-3);
    }
}

#[test]
fn a_field_is_that_of_its_resonance() {
    let mut problem = ball(1, 4.0, 200.0);
    let k = resonances(&mut problem, 1.0, 2.0, 1.0).unwrap()[0];
    let mut u = sampled(&mut problem, |_| C64::default());
    problem.resonance_field(0, &mut u).unwrap();
    let even = |x: f64| match x.abs() < 1.0 {
        true => (2.0 * k * x).cos(),
        false => (2.0 * k).cos() * (C64::i() * k * (x.abs() - 1.0)).exp(),
    };
    let exact = sampled(&mut problem, |x| even(x[0]) * u[234]);
    assert!(difference(&u, &exact) < 1e-3);
    assert!((u.iter().map(|own| own.norm()).fold(0.0, f64::max) - 1.0).abs() < 1e-12);
    assert_eq!(problem.resonances(), [k]);
}

type Level<'a> = dyn Fn(f64) -> f64 + 'a;

fn chain() -> Kernel {
    Kernel::Springs {
        offsets: vec![1],
        weights: vec![1.0],
    }
}

fn square_net() -> Kernel {
    Kernel::Springs {
        offsets: vec![1, 0, 0, 1],
        weights: vec![1.0; 2],
    }
}

#[test]
fn a_closed_body_has_each_eigenvalue_as_often_as_its_fields() {
    // Its waves come in fours and eights, and a uniform absorption turns them all alike.
    for m in [C64::from(1.0), C64::new(2.0, 0.3)] {
        let rig = Rig {
            medium: content(move |_| m),
            ..Rig::new(square_net(), 1.0, &[(0..12, PERIODIC), (0..12, PERIODIC)])
        };
        let along = |n: i64| 2.0 * (PI * n as f64 / 12.0).sin();
        let bounds = [0.0, 1.2 / m.re.sqrt(), 1.0];
        let mut exact = rig.sample(|node| along(node[0]).hypot(along(node[1])) / m.sqrt());
        exact.retain(|&k| is_wanted(k, bounds));
        let mut problem = rig.problem();
        let found = resonances(&mut problem, bounds[0], bounds[1], bounds[2]).unwrap();
        assert!(found.len() == 21 && distance(&found, &exact) < 1e-6);
        assert!(m.im != 0.0 || found.iter().all(|k| k.im == 0.0));

        let [first, second] = [1, 2].map(|index| {
            let mut u = rig.sample(|_| C64::default());
            problem.resonance_field(index, &mut u).unwrap();
            let at = |i: i64, j: i64| u[rig.place([i.rem_euclid(12), j.rem_euclid(12), 0])];
            let force = rig.sample(|[i, j, _]| {
                4.0 * at(i, j) - at(i - 1, j) - at(i + 1, j) - at(i, j - 1) - at(i, j + 1)
            });
            let inertia: Vec<C64> = u.iter().map(|own| found[index].powu(2) * m * own).collect();
            assert!(difference(&force, &inertia) < 1e-5);
            u
        });
        assert!(difference(&first, &second) > 0.1);
    }
}

#[test]
fn the_bands_of_a_chain_and_of_a_solid_are_their_symbols() {
    let weights = [1.0, -0.15, 0.4];
    let springs = Kernel::Springs {
        offsets: vec![1, 2, 3],
        weights: weights.to_vec(),
    };
    let of_springs = |xi: f64| {
        (1..=3)
            .map(|j| 2.0 * weights[j - 1] * (1.0 - (xi * H * j as f64).cos()))
            .sum::<f64>()
    };
    let of_kernel = |xi: f64| symbol(1, &USUAL)(xi.abs().into()).re;
    let cases: [(Kernel, &Level, f64, f64); 2] = [
        (springs, &of_springs, 3.0, 1e-7),
        (USUAL, &of_kernel, 13.0, 1e-4),
    ];
    for (kernel, symbol, high, most) in cases {
        let period = 17.0 * H;
        let mut k = vec![C64::default(); 20 * 5];
        Rig::new(kernel, 1.0, &[(0..17, PERIODIC)])
            .problem()
            .bands(&[0.0, PI / period], 4, high, &mut k)
            .unwrap();
        for (point, own) in k.chunks(20).enumerate() {
            let folded = |n: i32| {
                C64::from(
                    symbol((0.25 * PI * point as f64 + TAU * f64::from(n)) / period)
                        .max(0.0)
                        .sqrt(),
                )
            };
            let exact: Vec<C64> = (-8..=8).map(folded).filter(|k| k.re < high).collect();
            let error = distance(&own[..exact.len()], &exact) / high;
            println!("{} bands, error {error:.1e}", exact.len());
            assert!(error < most && own[exact.len()..].iter().all(|k| k.is_nan()));
        }
    }

    let mut problem = Rig::solid(2.0, 15.0, &[(0..3, PERIODIC), (0..2, PERIODIC)]).problem();
    let mut k = [C64::default(); 2 * 2];
    problem
        .bands(&[3.0, 0.0, 3.0, 4.0], 1, 10.5, &mut k)
        .unwrap();
    let [pressure, shear] = symbols(2, &[0.0, 3.015 * H], |_| 1.0, [2.0, 1.0]);
    let exact = [3.0, 5.0].map(|xi| [shear(xi.into()).sqrt(), pressure(xi.into()).sqrt()]);
    assert!(
        difference(&k, exact.as_flattened()) < 1e-4,
        "{k:?} {exact:?}"
    );
}

#[test]
fn a_mode_that_is_trapped_in_a_guide_is_real_and_a_cut_off_is_named() {
    // One heavy row across a net between fixed sides binds each mode of the section.
    let heavy = 3.0;
    let rig = Rig {
        medium: content(move |node| if node[0] == 0 { heavy } else { 1.0 }.into()),
        ..Rig::new(square_net(), 1.0, &[(-5..7, CONTINUED), (0..9, FIXED)])
    };
    let cut_off = 2.0 * (PI / 20.0).sin();
    let mismatch = |k: f64| {
        2.0 * (1.0 + 0.5 * (cut_off * cut_off - k * k)).acosh().sinh() - (heavy - 1.0) * k * k
    };
    let exact = crate::support::elastic::first_root(mismatch, 0.1, cut_off - 1e-9);
    let mut problem = rig.problem();
    let found = resonances(&mut problem, 0.2, 0.305, 5.0).unwrap();
    assert!(
        distance(&found, &[exact.into()]) < 1e-6 && found[0].im == 0.0,
        "{found:?} {exact}"
    );
    let found = resonances(&mut problem, 0.2, 0.4, 5.0).unwrap();
    assert!(
        distance(&found, &[exact.into()]) < 1e-5,
        "{found:?} {exact}"
    );
    problem
        .resonance_field(0, &mut rig.sample(|_| C64::default()))
        .unwrap();
    let warning = &problem.warnings().unwrap()[0];
    assert!(
        warning.kind == WarningKind::UnconfirmedResonance && warning.message.contains("k = 3.1"),
        "{warning:?}"
    );
}

#[test]
fn resonances_that_crowd_towards_the_edge_of_a_band_are_all_found() {
    let [m, nodes] = [5.93, 44.0];
    let rig = Rig {
        medium: content(move |node| if (0..44).contains(&node[0]) { m } else { 1.0 }.into()),
        ..Rig::new(chain(), 1.0, &[(-2..46, OPEN)])
    };
    // A wave with the phase `inside` comes back to itself after it has been reflected at both ends.
    let closed_form = |n: i32| {
        let step = |inside: C64, _| {
            let outside = (2.0 * C64::i() * ((0.5 * inside).sin() / m.sqrt()).asin()).exp();
            let turn = (C64::i() * inside).exp();
            (PI * f64::from(n) + C64::i() * ((turn - outside) / (1.0 - turn * outside)).ln())
                / nodes
        };
        2.0 * (0.5 * (0..200).fold(C64::from(PI * f64::from(n - 1) / (nodes + 1.0)), step)).sin()
            / m.sqrt()
    };
    let bounds = [0.0, 1.45, 3.0];
    let exact: Vec<C64> = (2..45)
        .map(closed_form)
        .filter(|&k| is_wanted(k, bounds))
        .collect();
    let mut problem = rig.problem();
    let found = resonances(&mut problem, bounds[0], bounds[1], bounds[2]).unwrap();
    assert!(exact.len() > 40 && distance(&found, &exact) < 1e-5);
    assert_eq!(warning_kinds(&mut problem), []);
}

#[test]
fn a_free_solid_has_three_rigid_motions() {
    let rig = Rig::solid(1.5, 15.0, &[(0..14, FREE), (0..9, FREE)]);
    let found = resonances(&mut rig.problem(), 0.0, 8.0, 1.0).unwrap();
    assert!(
        found[..3] == [C64::default(); 3] && found[3].re > 2.0,
        "{found:?}"
    );
}

#[test]
fn a_search_that_runs_out_of_solves_keeps_the_lower_resonances() {
    let mut problem = Rig::new(square_net(), 1.0, &[(0..17, FREE), (0..13, FIXED)]).problem();
    let all = resonances(&mut problem, 0.0, 1.9, 1.0).unwrap();
    let solves = problem.report().solves;
    problem
        .set_option("max_solves", (solves - 1) as f64)
        .unwrap();
    assert_names(
        problem.find_resonances(0.0, 1.9, 1.0),
        ErrorKind::NotConverged,
        "max_solves",
    );
    let kept = problem.resonances();
    assert!(!kept.is_empty() && kept.len() < all.len() && all.starts_with(&kept));
}

#[test]
fn an_infinite_q_asks_for_those_that_lose_nothing() {
    let mut slab = ball(1, 400.0, 200.0);
    assert!(resonances(&mut slab, 0.05, 2.0, 1.0).unwrap().len() > 20);
    assert_eq!(resonances(&mut slab, 0.05, 2.0, f64::INFINITY).unwrap(), []);
    for (m, count) in [(C64::from(1.0), 4), (C64::new(1.0, 1e-3), 0)] {
        let ring = Rig {
            medium: content(move |_| m),
            ..Rig::new(square_net(), 1.0, &[(0..12, PERIODIC), (0..12, PERIODIC)])
        };
        let found = resonances(&mut ring.problem(), 0.4, 0.6, f64::INFINITY).unwrap();
        assert_eq!(found.len(), count);
    }
}

#[test]
#[ignore = "slow"]
fn more_fields_than_can_be_listed_are_warned_of() {
    // Each free pair of nodes rings at k^2 = 2.
    let rig = |pairs: i64| Rig {
        stiffness: content(|node| f64::from(node[0] % 3 != 2)),
        ..Rig::new(chain(), 1.0, &[(0..3 * pairs - 1, FREE)])
    };
    for (pairs, warnings) in [(20, &[][..]), (70, &[WarningKind::UnconfirmedResonance])] {
        let mut problem = rig(pairs).problem();
        let found = resonances(&mut problem, 1.0, 1.7, 1.0).unwrap();
        let exact = vec![2f64.sqrt().into(); pairs.min(64) as usize];
        assert!(distance(&found, &exact) < 1e-6);
        assert_eq!(warning_kinds(&mut problem), warnings);
    }

    let mut problem = rig(70).problem();
    problem.set_option("memory_limit", 3e7).unwrap();
    assert_names(
        problem.find_resonances(1.0, 1.7, 1.0),
        ErrorKind::OutOfMemory,
        "memory_limit",
    );
}

#[test]
fn a_search_tells_its_method_and_outlives_one_that_fails() {
    let mut problem = Rig::new(USUAL, 1.0, &[(0..40, OPEN)]).problem();
    problem.set_medium(Some(&[4.0.into(); 40])).unwrap();
    // At this k the kernel has backward waves.
    problem.set_wavenumber((2.5 / (3.015 * H)).into()).unwrap();
    assert_eq!(problem.method().unwrap(), Method::FreeSpace);
    let found = resonances(&mut problem, 1.0, 3.0, 1.0).unwrap();
    assert_eq!(problem.method().unwrap(), Method::Lattice);
    problem.set_progress(Some(std::sync::Arc::new(|_, _| false)));
    assert_names(
        problem.find_resonances(2.0, 4.0, 1.0),
        ErrorKind::Cancelled,
        "cancelled",
    );
    assert!(!found.is_empty() && problem.resonances() == found);
}
