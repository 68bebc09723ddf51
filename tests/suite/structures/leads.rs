//! What comes in and goes out does not depend on how much of its surroundings the grid holds.

use crate::support::bodies::{FAR, FIXED, body, fill};
use crate::support::coarse::H;
use crate::support::elastic::first_root;
use crate::support::rig::{CONTINUED, FREE, OPEN, PERIODIC, Rig, USUAL, content};
use crate::support::{complex, scatter};
use fastrand::Rng;
use nlpml::{Branch, C64, End, Kernel, Property, ShapeKind, Sweep, Value};
use std::f64::consts::FRAC_PI_2;

const LOCAL: Kernel = Kernel::Constant { delta: 0.1 * H };

/// The rates at which the modes of a local layer fall in the half space beside it, over the
/// wavenumber there. The layer is `phase` radians of that wave thick, has the wavenumber `index` times
/// that and `stiffness` times its stiffness, and is free on its other face. The modes of a slab that
/// are even are those of its half.
fn rates_of_layer(phase: f64, index: f64, stiffness: f64) -> Vec<f64> {
    let most = (index * index - 1.0).sqrt();
    let rate = |across: f64| (most * most - across * across).sqrt();
    let root = |order: f64| {
        let mut bracket = [0.0, most];
        for _ in 0..60 {
            let across = bracket[0].midpoint(bracket[1]);
            let turn = (rate(across) / (stiffness * across)).atan() + 2.0 * FRAC_PI_2 * order;
            bracket[usize::from(across * phase > turn)] = across;
        }
        rate(bracket[0])
    };
    let count = (most * phase / (2.0 * FRAC_PI_2)) as u32 + 1;
    (0..count).map(|order| root(order.into())).collect()
}

/// The same as the rig finds them, beside a wave with this `wavenumber`.
fn rates(rig: &Rig, wavenumber: f64) -> Vec<f64> {
    let modes = rig.problem().guide_modes(0, End::Lower).unwrap();
    let rate = |own: f64| ((own / wavenumber).powi(2) - 1.0).sqrt();
    modes.iter().map(|mode| rate(mode.wavenumber.re)).collect()
}

#[track_caller]
fn assert_near(found: &[f64], exact: &[f64], share: f64) {
    let is_near = |(a, b): (&f64, &f64)| (a / b - 1.0).abs() < share;
    assert!(
        found.len() == exact.len() && found.iter().zip(exact).all(is_near),
        "{found:?} {exact:?}"
    );
}

#[test]
fn a_weak_mode_of_a_slab_is_found_whatever_the_margin() {
    let mut random = Rng::with_seed(1);
    for _ in 0..4 {
        let (k, half) = (1.0 + random.f64(), random.i64(3..8));
        let m = 1.0 + 10f64.powf(-1.7 * random.f64());
        let across = -half - random.i64(1..12)..half + random.i64(1..12);
        let rig = Rig {
            medium: content(move |node| {
                if (-half..half).contains(&node[1]) {
                    m
                } else {
                    1.0
                }
                .into()
            }),
            ..Rig::new(LOCAL, k, &[(0..4, CONTINUED), (across, OPEN)])
        };
        let exact = rates_of_layer(k * half as f64 * H, m.sqrt(), 1.0);
        assert_near(
            &rates(&rig, rig.problem().info("wavenumber_re").unwrap()),
            &exact,
            0.02,
        );
    }
}

#[test]
fn a_long_love_wave_is_found_and_passes_whole() {
    let k = 0.5;
    let rig = Rig {
        stiffness: content(|node| if node[1] < 12 { 9.0 } else { 16.0 }),
        ..Rig::new(
            LOCAL,
            k,
            &[(0..5, CONTINUED), (0..19, [FREE[0], CONTINUED[1]])],
        )
    };
    let exact = rates_of_layer(0.25 * k * 12.0 * H, 4.0 / 3.0, 9.0 / 16.0);
    assert_near(&rates(&rig, 0.25 * k), &exact, 0.02);
    let mut problem = rig.problem();
    let mut total = rig.sample(|_| C64::default());
    problem.solve_mode(0, End::Lower, 0, &mut total).unwrap();
    assert!((problem.transmittance().unwrap() - 1.0).abs() < 1e-7);
}

#[test]
fn a_lossy_lead_reflects_as_at_its_step_whatever_its_length() {
    let mut random = Rng::with_seed(2);
    for _ in 0..6 {
        let m = complex(1.5 + 3.0 * random.f64(), 0.3 * random.f64());
        let rig = Rig {
            medium: content(move |node| if node[0] < 0 { m } else { 1.0.into() }),
            ..Rig::new(
                LOCAL,
                0.6,
                &[(-random.i64(3..400)..4, [CONTINUED[0], OPEN[1]])],
            )
        };
        let found = rig.incoming(End::Lower).0.reflectance().unwrap();
        let exact = ((m.sqrt() - 1.0) / (m.sqrt() + 1.0)).norm_sqr();
        assert_near(&[found], &[exact], 2e-3);
    }
}

#[test]
fn a_slab_between_open_sides_transmits_as_airy_says() {
    let mut random = Rng::with_seed(3);
    for end in [End::Lower, End::Upper, End::Lower] {
        let (k, m, cells) = (0.4, 2.0 + 3.0 * random.f64(), random.i64(60..140));
        let rig = Rig {
            medium: content(move |node| {
                if (0..cells).contains(&node[0]) {
                    m
                } else {
                    1.0
                }
                .into()
            }),
            ..Rig::new(
                LOCAL,
                k,
                &[(-random.i64(2..30)..cells + random.i64(2..30), OPEN)],
            )
        };
        let swing = (k * m.sqrt() * cells as f64 * H).sin().powi(2);
        let exact = 1.0 / (1.0 + swing * (m - 1.0).powi(2) / (4.0 * m));
        let mut problem = rig.incoming(end).0;
        let found = [problem.transmittance(), problem.reflectance()].map(Result::unwrap);
        assert_near(&[found[0], found[0] + found[1]], &[exact, 1.0], 1e-3);
    }
}

#[test]
fn a_slant_is_the_angle_in_the_medium_that_the_wave_comes_from() {
    let sine = 0.6f64;
    // The media before and after the step, and the first one's stiffness.
    for [before, after, stiffness] in [[1.0, 2.0, 1.0], [3.0, 2.0, 1.0], [1.0, 1.0, 2.5]] {
        let rig = Rig {
            medium: content(move |node| if node[0] < 0 { before } else { after }.into()),
            stiffness: content(move |node| if node[0] < 0 { stiffness } else { 1.0 }),
            ..Rig::new(LOCAL, 1.0, &[(-5..6, CONTINUED), (0..3, PERIODIC)])
        };
        let sweep = Sweep {
            k: &[0.7],
            tolerance: 1e-3,
        };
        let mut shares = [0.0; 2];
        rig.problem()
            .sweep_incoming(
                End::Lower,
                Branch::Pressure,
                Some(&[0.0, sine]),
                sweep,
                &mut shares,
            )
            .unwrap();
        let index = (before / stiffness).sqrt();
        let first = stiffness * index * (1.0 - sine * sine).sqrt();
        let second = (after - (index * sine).powi(2)).sqrt();
        assert_near(
            &shares[..1],
            &[((first - second) / (first + second)).powi(2)],
            5e-3,
        );
    }
}

#[test]
fn a_cross_section_depends_neither_on_the_margin_nor_on_how_rigid_is_rigid() {
    let mut random = Rng::with_seed(4);
    let power = |stiffness: f64, by: [i64; 2], tolerance: f64| {
        let rig = Rig {
            stiffness: content(move |[i, j, _]| {
                if i * i + 2 * j * j < 50 {
                    stiffness
                } else {
                    1.0
                }
            }),
            ..Rig::new(USUAL, 4.0, &[(-11..12, OPEN), (-9..10, OPEN)])
        };
        let mut problem = rig.enlarged(by).problem();
        if tolerance > 0.0 {
            problem.set_option("tolerance", tolerance).unwrap();
        }
        let total = scatter(&mut problem, &[0.8, 0.6]).unwrap();
        problem.scattered_power(None, &total).unwrap()
    };
    for stiffness in [30.0, 1e6, 1e9] {
        let by = [random.i64(1..9), random.i64(1..9)];
        let tight = power(stiffness, [0; 2], 1e-13);
        assert_near(&[power(stiffness, by, 0.0)], &[tight], 1e-3);
    }
}

/// With `u` and `w` the wave's phase across the core's radius and its decay over the same length outside.
fn fibres_mode(radius: f64, k: f64, m: f64) -> f64 {
    let whole = radius * k * (m - 1.0).sqrt();
    let mismatch = |u: f64| {
        let w = (whole * whole - u * u).sqrt();
        let [first, second] =
            [0.0, 1.0].map(|order| complex_bessel::besselk(order, C64::from(w)).unwrap().re);
        u * libm::j1(u) * first - w * second * libm::j0(u)
    };
    (m * k * k - (first_root(mismatch, 0.1, whole.min(2.4) - 1e-6) / radius).powi(2)).sqrt()
}

#[test]
#[ignore = "slow"]
fn a_round_fibre_has_its_exact_mode() {
    let mut problem = body(
        &[(0.0, 0.2, CONTINUED), (-0.5, 0.45, OPEN), (-0.4, 0.5, OPEN)],
        0.05,
        Kernel::Local,
        5.0,
    );
    fill(
        &mut problem,
        ShapeKind::Cylinder,
        &[-9.0, 0.01, 0.03, 9.0, 0.01, 0.03, 0.3],
        &[(Property::Medium, 3.0)],
    );
    let modes = problem.guide_modes(0, End::Lower).unwrap();
    assert_eq!(modes.len(), 1);
    assert!((modes[0].wavenumber / fibres_mode(0.3, 5.0, 3.0) - 1.0).norm() < 1e-2);
}

/// Its modes are longer than the wave outside, so only its walls guide them.
#[test]
fn a_walled_duct_in_an_open_medium_keeps_its_modes() {
    let mut problem = body(
        &[(0.0, 0.2, CONTINUED), (-0.9, 0.8, OPEN)],
        0.025,
        Kernel::Local,
        8.0,
    );
    for [low, high] in [[-0.7, -0.52], [0.41, 0.6]] {
        fill(&mut problem, ShapeKind::Box, &[-FAR, low, FAR, high], FIXED);
    }
    let modes = problem.guide_modes(0, End::Lower).unwrap();
    let exact = [1.0, 2.0].map(|n: f64| (64.0 - (n * std::f64::consts::PI / 0.93).powi(2)).sqrt());
    assert_near(
        &Vec::from_iter(modes.iter().map(|mode| mode.wavenumber.re)),
        &exact,
        1e-2,
    );
}

#[test]
fn a_very_lossy_slab_keeps_its_modes() {
    let (k, m) = (6.0, complex(3.0, 4.0));
    let mut problem = body(
        &[(0.0, 0.1, CONTINUED), (-1.0, 1.0, OPEN)],
        0.025,
        Kernel::Local,
        k,
    );
    let core = fill(&mut problem, ShapeKind::Box, &[-FAR, -0.3, FAR, 0.3], &[]);
    problem
        .set_material(core, Property::Medium, Value::Constant(m))
        .unwrap();
    let modes = problem.guide_modes(0, End::Lower).unwrap();
    assert_eq!(modes.len(), 2);
    for (order, mode) in modes.iter().enumerate() {
        let mut inside = C64::from(5.0);
        for _ in 0..200 {
            let outside = ((m - 1.0) * k * k - inside * inside).sqrt();
            inside = ((outside / inside).atan() + FRAC_PI_2 * order as f64) / 0.3;
        }
        let exact = (m * k * k - inside * inside).sqrt();
        assert!((mode.wavenumber / exact - 1.0).norm() < 1e-2);
    }
}
