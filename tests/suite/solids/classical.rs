//! The solutions of classical elasticity, which the solid tends to as its horizon vanishes.

use super::{BRANCHES, blank, is_within, scatter, wavenumber};
use crate::support::coarse::H;
use crate::support::elastic::{
    cavity_patterns, free_reflection, lamb_speeds, lambda_for, rayleigh_speed,
};
use crate::support::local::compass;
use crate::support::relative_error;
use crate::support::rig::{CONTINUED, FREE, OPEN, PERIODIC, Rig, content};
use nlpml::{Branch, C64, End, Side};
use std::f64::consts::TAU;

const HALF_SPACE: [Side; 2] = [Side::Continued, Side::Free];

/// Those of the modes along the first axis, the slowest first, over that of S.
fn speeds(rig: &Rig) -> Vec<f64> {
    let modes = rig.problem().guide_modes(0, End::Lower).unwrap();
    modes
        .iter()
        .map(|mode| rig.k.re / mode.wavenumber.re)
        .collect()
}

#[test]
#[ignore = "slow"]
fn a_free_surface_carries_rayleighs_wave() {
    assert!((rayleigh_speed(1.0) - 0.9194).abs() < 1e-4);
    for (poisson, most) in [(0.25, 0.0065), (0.4, 0.003)] {
        let lambda = lambda_for(poisson);
        let rig = |horizons: f64| {
            Rig::solid(
                lambda,
                TAU * 3.015 / horizons,
                &[(0..8, CONTINUED), (0..12, HALF_SPACE)],
            )
        };
        let error = |rig: Rig| match speeds(&rig)[..] {
            [speed] => (speed / rayleigh_speed(lambda) - 1.0).abs(),
            _ => panic!("a surface has one wave"),
        };
        let [coarse, fine] = [0.18, 0.045].map(|horizons| error(rig(horizons)));
        let corrected = error(rig(0.18).with_option("volume_correction", 1.0));
        println!(
            "Rayleigh, nu = {poisson}: {coarse:.1e} and {fine:.1e}, corrected {corrected:.1e}"
        );
        assert!(coarse < most && fine < 0.26 * coarse && corrected < 0.004);
    }
}

#[test]
fn a_free_surface_reflects_p_and_s_into_each_other() {
    for (lambda, dim) in [(1.0, 2), (2.3, 2), (0.4, 3)] {
        for (branch, along) in [(Branch::Pressure, 0.3), (Branch::Shear, 0.37)] {
            let error = |nodes: f64| {
                let axes = [(0..2, PERIODIC), (-12..0, HALF_SPACE), (0..2, PERIODIC)];
                let mut rig = Rig::solid(lambda, nodes, &axes[..dim]);
                // In 3D the plane of incidence is turned away from the axes.
                let bloch = if dim == 2 {
                    vec![1.0, 0.0]
                } else {
                    vec![0.6, 0.0, -0.8]
                };
                rig.bloch = bloch.iter().map(|own| own * along * rig.k.re).collect();
                let mut problem = rig.problem();
                let mut total = blank(&mut problem);
                problem
                    .solve_incoming(End::Lower, branch as usize, &mut total)
                    .unwrap();
                let shares = BRANCHES.map(|own| problem.branch_reflectance(own).unwrap());
                assert!((shares[0] + shares[1] - 1.0).abs() < 1e-6 && shares[0] * shares[1] > 0.01);
                let waves = problem.outgoing_waves(1, End::Lower).unwrap();
                let modulus = |own: Branch| {
                    let of_branch = waves.iter().filter(|wave| wave.mode.branch == Some(own));
                    of_branch.fold(0.0, |sum: f64, wave| sum.hypot(wave.amplitude.norm()))
                };
                let exact = free_reflection(lambda, branch == Branch::Pressure, along);
                (modulus(Branch::Pressure) - exact[0]).hypot(modulus(Branch::Shear) - exact[1])
            };
            let [coarse, fine] = [100.0, 1000.0].map(error);
            println!(
                "reflection of {branch:?} in {dim}D, lambda = {lambda}: {coarse:.1e} and {fine:.1e}"
            );
            assert!(coarse < 5e-3 && fine < 1e-4);
        }
    }
}

#[test]
fn a_plate_carries_lambs_first_two_waves() {
    let phase = 2.0;
    for lambda in [1.0, lambda_for(0.35)] {
        let errors = |rows: i64| {
            let found = speeds(&Rig::solid(
                lambda,
                TAU * rows as f64 / phase,
                &[(0..4, CONTINUED), (0..rows, FREE)],
            ));
            assert_eq!(found.len(), 2);
            [0, 1].map(|i| (found[i] / lamb_speeds(lambda, phase)[i] - 1.0).abs())
        };
        let [coarse, fine] = [30, 120].map(errors);
        println!(
            "Lamb, lambda = {lambda:.2}: {:.1e} and {:.1e} to bend, {:.1e} and {:.1e} to stretch",
            coarse[0], fine[0], coarse[1], fine[1]
        );
        assert!((0..2).all(|i| coarse[i] < 0.03 && fine[i] < 0.28 * coarse[i]));
    }
}

/// Of the patterns of both branches, for a cavity whose radius has this many cells.
fn cavity_error(cells: f64, incident: Branch) -> f64 {
    let half = cells as i64 + 10;
    let centre = [0.3, -0.2, 0.0];
    let rig = Rig {
        stiffness: content(move |node| f64::from(!is_within(node, centre, cells))),
        ..Rig::solid(
            lambda_for(0.3),
            TAU * cells / 2.5,
            &[(-half..half + 3, OPEN), (-half..half, OPEN)],
        )
    };
    let mut problem = rig.problem();
    let total = scatter(&mut problem, incident, &[1.0, 0.0]);
    let (angles, directions) = compass(24);
    let wavenumbers = BRANCHES.map(|own| wavenumber(&mut problem, own).re);
    let exact = cavity_patterns(wavenumbers, cells * H, incident as usize, &angles);
    let mut found = Vec::new();
    for branch in BRANCHES {
        let patterns = problem
            .branch_far_field(branch, None, &total, &directions)
            .unwrap();
        for (pattern, unit) in patterns.chunks(2).zip(directions.chunks(2)) {
            let [x, y] = [[unit[0], unit[1]], [-unit[1], unit[0]]][branch as usize];
            // The series is for a cavity at the origin.
            let outwards =
                wavenumbers[branch as usize] * (unit[0] * centre[0] + unit[1] * centre[1]);
            let shift = C64::cis(H * (outwards - wavenumbers[incident as usize] * centre[0]));
            found.push((pattern[0] * x + pattern[1] * y) * shift);
        }
    }
    relative_error(&found, &exact.concat())
}

#[test]
#[ignore = "slow"]
fn a_cavity_scatters_as_its_series_says() {
    for incident in BRANCHES {
        let [coarse, fine] = [20.3, 81.2].map(|cells| cavity_error(cells, incident));
        println!("a cavity in {incident:?}: {coarse:.1e} and {fine:.1e}");
        assert!(coarse < 0.15 && fine < 0.33 * coarse);
    }
}
