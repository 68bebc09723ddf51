//! Plates and other guides.

use super::springs;
use crate::support::coarse::H;
use crate::support::rig::{
    CONTINUED, FIXED, FREE, Node, OPEN, PERIODIC, Rig, USUAL, bump, content,
};
use crate::support::{difference, relative_error, solve};
use nlpml::{C64, End, Kernel, Problem, Side};
use std::f64::consts::PI;

/// The error and its estimate for a plate that is this many half waves thick, with this many
/// `rows`, against the modal series of the local equation.
fn plate_error(kernel: Kernel, sides: [Side; 2], half_waves: f64, rows: i64) -> [f64; 2] {
    // The plate ends half a cell beyond the last nodes.
    let is_free = sides == FREE;
    let first = 0.5;
    let thickness = (rows as f64 - 1.0 + 2.0 * first) * H;
    let k = half_waves * PI / thickness;
    let rig = Rig::new(kernel, k, &[(-rows..3 * rows, CONTINUED), (0..rows, sides)]);
    let from = 0.3 * thickness - first * H;
    let mut problem = rig.problem();
    let u = solve(&mut problem, &rig.sample(bump([0.0, from / H, 0.0]))).unwrap();
    // Every mode has the wavenumber k, and sees the transform of the source there.
    let strength = 9.0 * PI * H * H * (-(1.5 * k * H).powi(2)).exp();
    let shape = |n: i32, y: f64| {
        let angle = f64::from(n) * PI * (y + first * H) / thickness;
        let own = if is_free { angle.cos() } else { angle.sin() };
        own * (f64::from(1 + n.min(1)) / thickness).sqrt()
    };
    let far = Rig {
        axes: vec![(rows / 2..3 * rows, OPEN), (0..rows, sides)],
        ..rig.clone()
    };
    let series = far.sample(|[x, y, _]| {
        let term = |n: i32| {
            let along = C64::from(k * k - (f64::from(n) * PI / thickness).powi(2)).sqrt();
            shape(n, y as f64 * H)
                * shape(n, from)
                * strength
                * C64::i()
                * (C64::i() * along * x as f64 * H).exp()
                / (2.0 * along)
        };
        (0..40).map(term).sum()
    });
    let error = relative_error(&far.part_of(&rig, &u), &series);
    [error, problem.report().error_estimate.unwrap()]
}

#[test]
fn a_plate_tends_to_its_modal_series_also_near_a_cut_off() {
    for (cells, sides, half_waves, largest) in [
        (1e-6, FREE, 2.6, 1e-3),
        (1e-6, FIXED, 2.01, 2e-3),
        (1e-6, FREE, 0.995, 1e-3),
        (3.015, FREE, 1.5, 4e-2),
        (3.015, FREE, 1.03, 1.5e-2),
    ] {
        let kernel = Kernel::Constant { delta: cells * H };
        let [[coarse, estimate], [fine, _]] =
            [40, 160].map(|rows| plate_error(kernel.clone(), sides, half_waves, rows));
        println!(
            "{sides:?}, {half_waves} half waves, horizon {cells}: {coarse:.1e} and {fine:.1e} ({estimate:.1e})"
        );
        assert!(fine < largest && fine < 0.27 * coarse);
        // With a longer horizon most of the difference belongs to the model, and is no error.
        assert!(cells > 1.0 || (0.5..4.0).contains(&(estimate / coarse)));
    }
}

fn plate() -> Rig {
    Rig::with_wave(USUAL, 15.0, &[(-45..38, CONTINUED), (0..21, FREE)])
}

fn notched(rig: Rig) -> Rig {
    let is_notch = |node: Node| (2..6).contains(&node[0]) && node[1] > 12;
    Rig {
        stiffness: content(move |node| f64::from(!is_notch(node))),
        ..rig
    }
}

fn send(problem: &mut Problem, rig: &Rig, end: End, mode: usize) -> Vec<C64> {
    let mut total = rig.sample(|_| C64::default());
    problem.solve_mode(0, end, mode, &mut total).unwrap();
    total
}

#[test]
fn a_mode_passes_through_a_whole_plate_unchanged() {
    let rig = plate();
    let mut problem = rig.problem();
    let modes = problem.guide_modes(0, End::Upper).unwrap();
    assert_eq!(modes.len(), 3);
    for (index, mode) in modes.iter().enumerate() {
        let total = send(&mut problem, &rig, End::Upper, index);
        let wave = rig.sample(|[x, y, _]| {
            total[rig.place([0, y, 0])] * (-C64::i() * mode.wavenumber * x as f64 * H).exp()
        });
        assert!(difference(&total, &wave) < 1e-9);
        let peak = (0..21)
            .map(|y| total[rig.place([0, y, 0])].re)
            .fold(0.0, f64::max);
        assert!((peak - 1.0).abs() < 1e-9);
        assert!(problem.reflectance().unwrap() < 1e-18);
        let through = problem.outgoing_waves(0, End::Lower).unwrap()[index];
        assert!((through.amplitude - 1.0).norm() < 1e-9 && (through.power - 1.0).abs() < 1e-9);
        // The energy moves at the group velocity.
        let energy: f64 = (0..21)
            .map(|y| total[rig.place([0, y, 0])].norm_sqr() * H)
            .sum();
        let power = problem.power_through(&total, 0, 0.3).unwrap();
        assert!((power / (rig.k.re * energy * mode.group_velocity) + 1.0).abs() < 1e-8);
    }
}

#[test]
fn a_notch_converts_modes_reciprocally_and_keeps_their_power() {
    let rig = notched(plate());
    let mut problem = rig.problem();
    let mut scattering = Vec::new();
    for mode in 0..3 {
        send(&mut problem, &rig, End::Lower, mode);
        let sum = problem.reflectance().unwrap() + problem.transmittance().unwrap();
        assert!((sum - 1.0).abs() < 1e-7);
        scattering.push(problem.outgoing_waves(0, End::Lower).unwrap());
    }
    for (from, to) in [(0, 1), (0, 2), (1, 2)] {
        let power = scattering[from][to].power;
        assert!(power > 1e-3 && (power - scattering[to][from].power).abs() < 1e-7);
    }
}

#[test]
fn a_defect_scatters_the_wave_of_its_background() {
    let whole = plate();
    let incident = send(&mut whole.problem(), &whole, End::Lower, 1);
    let rig = notched(whole);
    let mut problem = rig.problem();
    let mut scattered = incident.clone();
    problem.solve_scattered(&incident, &mut scattered).unwrap();
    let total: Vec<C64> = incident
        .iter()
        .zip(&scattered)
        .map(|(a, b)| a + b)
        .collect();
    assert!(difference(&total, &send(&mut problem, &rig, End::Lower, 1)) < 1e-7);
}

#[test]
fn a_pit_in_a_surface_scatters_a_wave_that_comes_in_at_a_slant() {
    let axes = [(-40..6, [Side::Continued, Side::Free]), (-30..37, PERIODIC)];
    let flat = Rig {
        bloch: vec![0.0, 4.3],
        ..Rig::with_wave(USUAL, 15.0, &axes)
    };
    let scattered = |rig: &Rig| {
        let (_, incident) = rig.incoming(End::Lower);
        let mut pitted = Rig {
            stiffness: content(|[x, y, _]| f64::from(x < 1 || y.abs() > 3)),
            ..rig.clone()
        };
        pitted.axes[1].1 = CONTINUED;
        let mut field = incident.clone();
        pitted
            .problem()
            .solve_scattered(&incident, &mut field)
            .unwrap();
        field
    };
    let mut wider = flat.clone();
    wider.axes[1].0 = -51..44;
    let field = scattered(&flat);
    assert!(field[flat.place([-30, 20, 0])].norm() > 0.05);
    assert!(difference(&field, &flat.part_of(&wider, &scattered(&wider))) < 1e-5);
}

#[test]
fn a_strip_of_rotons_has_backward_modes_that_carry_their_power_away() {
    let kernel = springs(&[
        ([1, 0], 1.0),
        ([3, 0], 2.0),
        ([0, 1], 1.0),
        ([1, 1], 0.3),
        ([1, -1], 0.3),
    ]);
    let rig = Rig {
        fixed: content(|node| node == [2, 1, 0]),
        ..Rig::new(kernel, 2.6, &[(-20..25, CONTINUED), (0..4, FREE)])
    };
    let mut problem = rig.problem();
    let modes = problem.guide_modes(0, End::Lower).unwrap();
    assert!(modes.iter().any(|mode| mode.wavenumber.re < 0.0));
    // The outgoing field is the limit of those with absorption.
    let source = |node: Node| f64::from(node == [-3, 2, 0]).into();
    let absorbed = Rig {
        k: rig.k + C64::new(0.0, 1e-3),
        ..rig.clone()
    };
    assert!(difference(&rig.field(source), &absorbed.field(source)) < 0.05);
    for mode in 0..modes.len() {
        send(&mut problem, &rig, End::Lower, mode);
        assert!(
            (problem.reflectance().unwrap() + problem.transmittance().unwrap() - 1.0).abs() < 1e-8
        );
    }
}

#[test]
fn the_twin_modes_of_a_square_bar_carry_their_power_independently() {
    let axes = [(-8..9, CONTINUED), (0..7, FREE), (0..7, FREE)];
    let rig = Rig {
        stiffness: content(|node| f64::from(node != [1, 1, 2])),
        ..Rig::with_wave(Kernel::Constant { delta: 1.5 * H }, 11.0, &axes)
    };
    let mut problem = rig.problem();
    let modes = problem.guide_modes(0, End::Lower).unwrap();
    assert!((modes[1].wavenumber / modes[2].wavenumber - 1.0).norm() < 1e-9);
    for mode in 0..modes.len() {
        send(&mut problem, &rig, End::Lower, mode);
        let waves = [End::Lower, End::Upper].map(|end| problem.outgoing_waves(0, end).unwrap());
        assert!((waves.iter().flatten().map(|wave| wave.power).sum::<f64>() - 1.0).abs() < 1e-7);
    }
}

#[test]
fn the_power_that_leaves_a_source_crosses_the_planes_around_it() {
    let rig = notched(plate());
    let mut problem = rig.problem();
    let f = rig.sample(bump([-20.0, 7.0, 0.0]));
    let u = solve(&mut problem, &f).unwrap();
    let given: f64 = f
        .iter()
        .zip(&u)
        .map(|(f, u)| (f.conj() * u).im * H * H)
        .sum();
    let [before, notch, after] =
        [-41.0, 3.5, 30.2].map(|cells| problem.power_through(&u, 0, cells * H).unwrap());
    assert!(((after - before) / given - 1.0).abs() < 1e-7 && (notch / after - 1.0).abs() < 1e-7);
}

#[test]
#[ignore = "slow"]
fn a_guide_in_an_open_medium_has_the_modes_of_a_slab() {
    let k = 2.0 * PI / (60.0 * H);
    let slab = |is_cut: bool| Rig {
        medium: content(move |[x, y, _]| {
            if (-20..20).contains(&y) && !(is_cut && (0..9).contains(&x)) {
                2.0
            } else {
                1.0
            }
            .into()
        }),
        ..Rig::new(
            Kernel::Constant { delta: 0.5 * H },
            k,
            &[(-15..25, CONTINUED), (-50..41, OPEN)],
        )
    };
    let rig = slab(false);
    let mut problem = rig.problem();
    let modes = problem.guide_modes(0, End::Lower).unwrap();
    assert_eq!(modes.len(), 2);
    for (index, mode) in modes.iter().enumerate() {
        let along = mode.wavenumber.re;
        let inside = (2.0 * k * k - along * along).sqrt();
        let turns = (40.0 * H * inside - 2.0 * (along * along - k * k).sqrt().atan2(inside)) / PI;
        assert!((turns - index as f64).abs() < 5e-3, "{turns}");
        send(&mut problem, &rig, End::Lower, index);
        let [back, through] = [
            problem.reflectance().unwrap(),
            problem.transmittance().unwrap(),
        ];
        assert!(
            back < 1e-10 && (through - 1.0).abs() < 1e-5,
            "{back} {through}"
        );
    }
    let rig = slab(true);
    let mut problem = rig.problem();
    send(&mut problem, &rig, End::Lower, 0);
    let radiated = 1.0 - problem.reflectance().unwrap() - problem.transmittance().unwrap();
    assert!((1e-3..0.1).contains(&radiated), "{radiated}");
}
