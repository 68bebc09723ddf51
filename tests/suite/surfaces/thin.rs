//! Layers, slots and walls that are thinner than a cell, and great contrasts.

use super::{
    CONTINUED, FAR, FREE, OPEN, PERIODIC, VOID, blank, body, constant, fill, pattern, scatter,
};
use crate::support::local::{compass, crack_pattern};
use crate::support::{assert_names, relative_error, warning_kinds};
use nlpml::Property::{Medium, Stiffness};
use nlpml::{C64, End, ErrorKind, Kernel, Problem, ShapeKind, WarningKind};
use std::f64::consts::PI;

/// Of a layer between two planes, in a period of this `width`.
fn transmittance(dim: usize, kernel: Kernel, k: f64, [from, to]: [f64; 2], stiffness: f64) -> f64 {
    let axes = [
        (-1.0, 1.0, OPEN),
        (0.0, 0.2, PERIODIC),
        (0.0, 0.06, PERIODIC),
    ];
    let mut problem = body(&axes[..dim], 0.02, kernel, k);
    let corners = [&[from, -FAR, -FAR][..dim], &[to, FAR, FAR][..dim]].concat();
    fill(
        &mut problem,
        ShapeKind::Box,
        &corners,
        &[(Stiffness, stiffness)],
    );
    let mut u = blank(&mut problem);
    problem.solve_incoming(End::Lower, 0, &mut u).unwrap();
    problem.transmittance().unwrap()
}

#[test]
fn a_glue_line_acts_with_its_true_thickness_wherever_it_lies() {
    for (planes, e, most) in [
        ([0.002, 0.008], 1e-3, 0.015),
        ([0.007, 0.013], 1e-3, 0.015),
        ([-0.004, 0.002], 1e-3, 0.015),
        ([0.005, 0.035], 0.05f64, 0.03),
    ] {
        let (phase, impedance) = (6.0 * (planes[1] - planes[0]) / e.sqrt(), e.sqrt());
        let exact = 1.0 / (1.0 + (0.5 * (impedance - 1.0 / impedance) * phase.sin()).powi(2));
        for dim in 1..=3 {
            let found = transmittance(dim, constant(2e-4), 6.0, planes, e);
            println!("a glue line in {dim}D: {found:.4e} for {exact:.4e}");
            assert!((found / exact - 1.0).abs() < most);
        }
    }
}

#[test]
fn a_slot_cuts_a_body_however_thin_it_is() {
    for kernel in [constant(0.09), Kernel::Local] {
        for (dim, planes) in [(1, [0.001, 0.002]), (2, [0.0, 0.04]), (2, [0.001, 0.002])] {
            let found = transmittance(dim, kernel.clone(), 4.0, planes, 0.0);
            assert!(found < 1e-6, "{dim}D, {planes:?}: {found}");
        }
    }
}

#[test]
fn so_does_a_slanted_one() {
    for kernel in [constant(0.0202), constant(0.0603), Kernel::Local] {
        for (cells, is_solid) in [(1.3, false), (0.3, false), (0.3, true)] {
            let mut plate = body(
                &[(-1.0, 1.0, CONTINUED), (0.0, 0.3, FREE)],
                0.02,
                kernel.clone(),
                4.0,
            );
            let width = cells * 0.02 * 0.7f64.hypot(1.0);
            let corners = [
                -0.07,
                -0.1,
                -0.07 + width,
                -0.1,
                0.28 + width,
                0.4,
                0.28,
                0.4,
            ];
            fill(&mut plate, ShapeKind::Polygon, &corners, VOID);
            if is_solid {
                plate.set_elastic(2.0, 1.0).unwrap();
            }
            let mut u = blank(&mut plate);
            plate.solve_mode(0, End::Lower, 0, &mut u).unwrap();
            assert!(
                plate.transmittance().unwrap() < 1e-10
                    && (plate.reflectance().unwrap() - 1.0).abs() < 1e-5
            );
        }
    }
}

#[test]
fn steel_in_air_has_no_false_bands() {
    let bands = |kernel: Kernel, high: f64| -> Vec<f64> {
        let mut cell = body(&[(0.0, 1.0, PERIODIC); 2], 1.0 / 32.0, kernel, 1.0);
        let e = 1.2 / 7800.0;
        fill(
            &mut cell,
            ShapeKind::Ball,
            &[0.5, 0.5, 0.3],
            &[(Stiffness, e), (Medium, e * (343.0f64 / 5900.0).powi(2))],
        );
        let mut k = [C64::ZERO; 64];
        cell.bands(&[PI, 0.0], 1, high, &mut k).unwrap();
        k.iter().map(|k| k.re).filter(|k| k.is_finite()).collect()
    };
    assert!(bands(constant(3.015 / 32.0), 1.0).is_empty());
    // These are from finite elements of a high order, on a mesh that follows the rim.
    let [found, exact] = [bands(Kernel::Local, 4.0), vec![2.2335, 3.7206]];
    assert!(found.len() == 2 && (0..2).all(|i| (found[i] / exact[i] - 1.0).abs() < 1e-3));
}

fn plane() -> Problem {
    body(&[(-1.0, 1.0, OPEN); 2], 0.05, Kernel::Local, 3.0)
}

#[test]
fn a_void_between_the_nodes_is_refused() {
    let mut problem = plane();
    fill(&mut problem, ShapeKind::Ball, &[0.0, 0.0, 0.01], VOID);
    let f = blank(&mut problem);
    assert_names(
        crate::support::solve(&mut problem, &f),
        ErrorKind::InvalidArgument,
        "between the nodes",
    );
}

#[test]
fn a_wall_between_two_voids_that_holds_no_node_is_warned_of() {
    let mut problem = plane();
    fill(&mut problem, ShapeKind::Box, &[-0.4, -0.4, 0.4, 0.4], VOID);
    fill(
        &mut problem,
        ShapeKind::Box,
        &[-0.01, -0.5, 0.01, 0.5],
        &[(Stiffness, 1.0)],
    );
    scatter(&mut problem, 0, &[1.0, 0.0]);
    assert!(warning_kinds(&mut problem).contains(&WarningKind::UnresolvedScatterer));
    assert!(
        problem
            .warnings()
            .unwrap()
            .iter()
            .any(|own| own.message.contains("left out"))
    );
}

#[test]
fn a_wall_with_one_row_of_nodes_carries_its_long_wave_and_is_warned_of() {
    for (lambda, speed) in [(None, 1.0), (Some(2.0), 3f64.sqrt())] {
        let mut problem = body(
            &[(-0.3, 0.3, CONTINUED), (-0.3, 0.3, FREE)],
            0.05,
            Kernel::Local,
            0.5,
        );
        fill(&mut problem, ShapeKind::Box, &[-FAR, -FAR, FAR, FAR], VOID);
        fill(
            &mut problem,
            ShapeKind::Box,
            &[-FAR, -0.02, FAR, 0.07],
            &[(Stiffness, 1.0)],
        );
        lambda.inspect(|&lambda| problem.set_elastic(lambda, 1.0).unwrap());
        let wave = problem.guide_modes(0, End::Lower).unwrap()[0].wavenumber;
        assert!((0.5 / wave.re / speed - 1.0).abs() < 1e-3);
        assert!(
            problem
                .warnings()
                .unwrap()
                .iter()
                .any(|own| own.message.contains("one row"))
        );
    }
}

#[test]
fn a_dense_coat_has_its_mass_whether_or_not_it_holds_nodes() {
    for top in [0.2249, 0.2251, 0.234, 0.26f64] {
        let mut plate = body(
            &[(-0.5, 0.5, CONTINUED), (-0.2, 0.4, FREE)],
            0.05,
            Kernel::Local,
            0.2,
        );
        fill(&mut plate, ShapeKind::Box, &[-FAR, top, FAR, FAR], VOID);
        fill(
            &mut plate,
            ShapeKind::Box,
            &[-FAR, top - 0.01, FAR, top],
            &[(Medium, 20.0)],
        );
        let wave = plate.guide_modes(0, End::Lower).unwrap()[0].wavenumber;
        assert!((wave.re / 0.2 / (1.0 + 0.19 / (top + 0.2)).sqrt() - 1.0).abs() < 3e-4);
    }
}

#[test]
fn a_stiff_lining_of_a_hole_is_right_at_any_thickness_in_cells() {
    // By the series of Bessel functions, for the radii 0.4 and 0.41.
    let exact = 0.6258;
    for h in [0.05, 0.02, 0.0125, 0.01, 0.008] {
        let mut problem = body(&[(-0.6, 0.6, OPEN); 2], h, Kernel::Local, 3.0);
        fill(
            &mut problem,
            ShapeKind::Ball,
            &[0.0, 0.0, 0.41],
            &[(Stiffness, 50.0)],
        );
        fill(&mut problem, ShapeKind::Ball, &[0.0, 0.0, 0.4], VOID);
        let total = scatter(&mut problem, 0, &[0.6, 0.8]);
        assert!((problem.scattered_power(None, &total).unwrap() / exact - 1.0).abs() < 0.03);
    }
}

#[test]
fn a_narrow_slot_scatters_as_a_crack() {
    let mut problem = plane();
    fill(
        &mut problem,
        ShapeKind::Box,
        &[0.005, -0.5, 0.006, 0.5],
        VOID,
    );
    let angles = compass(7).0;
    let exact = crack_pattern(3.0, [0.0055, -0.5, 0.0055, 0.5], 0.0, &angles);
    assert!(relative_error(&pattern(&mut problem, 0, &angles), &exact) < 1e-2);
}
