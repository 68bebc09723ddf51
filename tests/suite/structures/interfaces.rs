//! Plane waves on layers and gratings.

use crate::support::coarse::H;
use crate::support::rig::{CONTINUED, Node, OPEN, PERIODIC, Rig, USUAL, content};
use crate::support::{complex, difference};
use nlpml::{C64, End, Kernel, Problem, Side};
use std::f64::consts::TAU;

/// Beyond the plane half a cell before the origin lies another material.
fn step(rig: Rig, m: C64, stiffness: f64) -> Rig {
    Rig {
        medium: content(move |node| if node[0] >= 0 { m } else { 1.0.into() }),
        stiffness: content(move |node| if node[0] >= 0 { stiffness } else { 1.0 }),
        ..rig
    }
}

/// The amplitude of the order 0 at one end, in that plane.
fn amplitude(problem: &mut Problem, end: End) -> Option<C64> {
    let waves = problem.outgoing_waves(0, end).unwrap();
    let wave = waves.iter().find(|wave| wave.mode.order == [0; 3])?;
    let direction = if end == End::Upper { 1.0 } else { -1.0 };
    Some(wave.amplitude * (-0.5 * H * direction * C64::i() * wave.mode.wavenumber).exp())
}

fn power_is_kept(problem: &mut Problem) -> bool {
    let sum = problem.info("reflectance").unwrap() + problem.info("transmittance").unwrap();
    (sum - 1.0).abs() < 1e-7
}

/// The largest error of the coefficients of a step, with this many nodes to a wavelength.
fn fresnel_error(nodes: f64, m: C64, stiffness: f64, degrees: f64) -> f64 {
    let k = TAU / (nodes * H);
    let along = k * degrees.to_radians().sin();
    let rig = Rig {
        bloch: vec![0.0, along],
        ..Rig::new(USUAL, k, &[(-9..6, CONTINUED), (3..6, PERIODIC)])
    };
    let (mut problem, _) = step(rig, m, stiffness).incoming(End::Lower);
    let before = (k * k - along * along).sqrt();
    let after = stiffness * (k * k * m / stiffness - along * along).sqrt();
    let reflection = (before - after) / (before + after);
    let incoming = C64::cis(-0.5 * H * before);
    assert!(power_is_kept(&mut problem));
    let transmitted = amplitude(&mut problem, End::Upper);
    assert_eq!(transmitted.is_some(), after.re > after.im.abs());
    let errors = [
        (amplitude(&mut problem, End::Lower).unwrap() / incoming - reflection).norm(),
        transmitted.map_or(0.0, |own| (own / incoming - 1.0 - reflection).norm()),
        (problem.reflectance().unwrap() - reflection.norm_sqr()).abs(),
    ];
    errors.into_iter().fold(0.0, f64::max)
}

#[test]
fn a_step_tends_to_fresnels_coefficients_at_a_slant() {
    let cases = [
        (complex(2.5, 0.0), 1.0, 50.0),
        (complex(1.0, 0.0), 0.3, 35.0),
        (complex(1.5, 0.0), 4.0, 20.0),
        (complex(1.5, 0.0), 4.0, 62.0),
        (complex(0.4, 0.0), 1.0, 71.0),
        (complex(2.0, 0.7), 0.8, 44.0),
        (complex(-3.0, 0.4), 1.0, 10.0),
    ];
    for (m, stiffness, degrees) in cases {
        let errors = [100.0, 1000.0].map(|nodes| fresnel_error(nodes, m, stiffness, degrees));
        println!(
            "m = {m}, e = {stiffness}, {degrees} degrees: {:.1e} and {:.1e}",
            errors[0], errors[1]
        );
        assert!(errors[1] < 2e-3 && errors[1] < 0.12 * errors[0]);
    }
}

#[test]
fn a_step_in_density_matches_the_closed_form_of_the_exponential_kernel() {
    // The field times `1 - c^2 k^2 m` solves a local equation, and has a continuous slope.
    let error = |cells: f64| {
        let c = cells * H;
        let k = 0.4 / c;
        let m = 2.5;
        let shares = [1.0, m].map(|m| 1.0 - (c * k).powi(2) * m);
        let before = k / shares[0].sqrt();
        let after = k * (m / shares[1]).sqrt();
        let reflection = (before - after) / (before + after);
        let rig = step(
            Rig::new(Kernel::Exponential { c }, k, &[(-23..31, CONTINUED)]),
            m.into(),
            1.0,
        );
        let (mut problem, total) = rig.incoming(End::Lower);
        assert!(power_is_kept(&mut problem));
        let exact = rig.sample(|node| {
            let x = (node[0] as f64 + 0.5) * H;
            let own = match x < 0.0 {
                true => C64::cis(before * x) + reflection * C64::cis(-before * x),
                false => (1.0 + reflection) * C64::cis(after * x) * shares[0] / shares[1],
            };
            own * C64::cis(-0.5 * H * before)
        });
        difference(&total, &exact)
            .max((problem.reflectance().unwrap() - reflection * reflection).abs())
    };
    let errors = [2.0, 4.0, 8.0].map(error);
    println!("{errors:?}");
    assert!(errors[2] < 3e-4 && errors[2] < 0.3 * errors[1] && errors[1] < 0.3 * errors[0]);
}

fn grating(dim: usize) -> Rig {
    let axes = [
        (-14..11, [Side::Open, Side::Continued]),
        (2..33, PERIODIC),
        (-5..13, PERIODIC),
    ];
    let is_ridge = |node: Node| node[0] >= -6 + (node[1] - 9).abs() / 2 + node[2].abs() / 3;
    let is_solid = move |node: Node| node[0] > 3 || is_ridge(node);
    Rig {
        bloch: [0.0, 3.7, -2.2][..dim].to_vec(),
        medium: content(move |node| if is_solid(node) { 1.9 } else { 1.0 }.into()),
        stiffness: content(move |node| if is_solid(node) { 0.8 } else { 1.0 }),
        ..Rig::with_wave(USUAL, 14.0, &axes[..dim])
    }
}

fn check_grating(rig: &Rig) {
    let dim = rig.axes.len();
    for end in [End::Lower, End::Upper] {
        let (mut problem, total) = rig.incoming(end);
        assert!(power_is_kept(&mut problem));
        let back = problem.outgoing_waves(0, End::Lower).unwrap();
        let through = problem.outgoing_waves(0, End::Upper).unwrap();
        assert!(back.len() >= 4 && through.len() > back.len());
        let sum: f64 = back.iter().chain(&through).map(|wave| wave.power).sum();
        assert!((sum - 1.0).abs() < 1e-7);
        for wave in &back {
            let period = |a: usize| rig.range(a).count() as f64 * H;
            let across =
                (1..dim).map(|a| rig.bloch[a] + TAU * wave.mode.order[a] as f64 / period(a));
            let length = across.fold(wave.mode.wavenumber.re, f64::hypot);
            assert!((length * 14.0 * H / TAU - 1.0).abs() < 1e-4);
        }
        let [below, above] = [-0.37, 0.25].map(|x| problem.power_through(&total, 0, x).unwrap());
        assert!((below / above - 1.0).abs() < 1e-7 && (below > 0.0) == (end == End::Lower));
    }
}

#[test]
fn a_grating_shares_the_power_out_among_its_orders() {
    check_grating(&grating(2).with_option("solver", 1.0));
    check_grating(&grating(2).with_option("solver", 2.0));
}

#[test]
#[ignore = "slow"]
fn a_crossed_grating_does_so_too() {
    check_grating(&grating(3));
}

#[test]
fn the_orders_add_up_to_the_field_far_from_a_grating() {
    let rig = grating(2).enlarged([260, 0]);
    let (mut problem, total) = rig.incoming(End::Lower);
    let incoming = problem.guide_modes(0, End::Lower).unwrap();
    let incoming = incoming
        .iter()
        .find(|mode| mode.order == [0; 3])
        .unwrap()
        .wavenumber;
    let waves = problem.outgoing_waves(0, End::Lower).unwrap();
    let far = Rig {
        axes: vec![(-274..-260, OPEN), rig.axes[1].clone()],
        ..rig.clone()
    };
    let expected = far.sample(|[x, y, _]| {
        let wave = |along: C64, order: i64| {
            (C64::i()
                * (along * H * x as f64
                    + (rig.bloch[1] * H + TAU * order as f64 / 31.0) * y as f64))
                .exp()
        };
        let back = waves
            .iter()
            .map(|own| own.amplitude * wave(-own.mode.wavenumber, own.mode.order[1]));
        wave(incoming, 0) + back.sum::<C64>()
    });
    assert!(difference(&far.part_of(&rig, &total), &expected) < 1e-7);
}
