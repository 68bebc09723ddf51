//! Each kind of call with no h.

use super::{asking, function};
use crate::support::bodies::*;
use crate::support::{complex, estimate, largest_difference, relative_error, sampled};
use nlpml::{
    C64, End, Excitation, Forcing, Kernel, Method, Problem, Property, ShapeKind, Side, SourceKind,
    Sweep, Value,
};
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

fn radiated(problem: &mut Problem) -> Vec<C64> {
    problem.find_field(Excitation::Sources).unwrap();
    problem.field().unwrap().to_vec()
}

/// `u = exp(-30 |x|^2)` solves Helmholtz's equation with this source, where `m = 1 + exp(-4 |x|^2)`.
fn manufactured(x: &[f64]) -> f64 {
    let square = x[0] * x[0] + x[1] * x[1];
    (120.0 - 3600.0 * square - 25.0 * (1.0 + (-4.0 * square).exp())) * (-30.0 * square).exp()
}

#[test]
fn a_smooth_problem_takes_one_grid() {
    for accuracy in [1e-2, 1e-4, 1e-6] {
        let mut problem = asking(
            body(
                &[(-1.5, 2.3, OPEN), (-1.6, 1.5, OPEN)],
                0.0,
                Kernel::Local,
                5.0,
            ),
            accuracy,
        );
        problem
            .add_source(SourceKind::Gaussian, &[0.0, 0.0, 0.25], &[C64::ONE])
            .unwrap();
        let u = radiated(&mut problem);
        let exact = 0.25 * complex(-libm::y0(10.0), libm::j0(10.0)) * (-0.390_625f64).exp();
        let error = (problem.interpolate(&u, &[2.0, 0.0]).unwrap()[0] / exact - 1.0).norm();
        assert!(
            error < accuracy && problem.grids().len() == 1,
            "{error}, {:?}",
            problem.grids()
        );
    }
}

#[test]
fn a_lens_and_a_source_that_are_functions() {
    for accuracy in [1e-2, 1e-4, 1e-6] {
        let mut problem = asking(
            body(
                &[(-2.0, 2.3, OPEN), (-2.1, 2.0, OPEN)],
                0.0,
                Kernel::Local,
                5.0,
            ),
            accuracy,
        );
        let lens = function(|x| 1.0 + (-4.0 * (x[0] * x[0] + x[1] * x[1])).exp());
        problem
            .set_material(0, Property::Medium, Value::Function(Arc::new(lens)))
            .unwrap();
        problem.add_source_function(function(manufactured)).unwrap();
        let u = radiated(&mut problem);
        let exact = sampled(&mut problem, |x| {
            (-30.0 * (x[0] * x[0] + x[1] * x[1])).exp().into()
        });
        assert!(relative_error(&u, &exact) < accuracy);
    }
}

#[test]
fn a_narrow_source_and_a_sharp_one_are_resolved() {
    // On a line the field beyond a source is its Fourier transform at k, times i / 2k.
    let narrow = |x: &[f64]| (-((x[0] - 0.013) / 0.01).powi(2)).exp();
    let sharp = |x: &[f64]| f64::from((x[0] - 0.013).abs() < 0.21);
    let transforms = [0.01 * PI.sqrt() * (-1e-4f64).exp(), 0.42f64.sin()];
    for (source, transform) in [narrow, sharp].into_iter().zip(transforms) {
        let mut line = asking(body(&[(-3.0, 3.0, OPEN)], 0.0, Kernel::Local, 2.0), 3e-3);
        line.add_source_function(function(source)).unwrap();
        let u = radiated(&mut line);
        let exact = 0.25 * C64::i() * transform * C64::cis(2.0 * (3.0 - 0.013));
        let error = (line.interpolate(&u, &[3.0]).unwrap()[0] / exact - 1.0).norm();
        assert!(error < 6e-3, "{error}, {:?}", line.grids());
    }
}

#[test]
fn receivers_of_a_point_source_may_lie_on_the_edge_of_the_extent() {
    for method in [Method::Automatic, Method::Pml] {
        let mut problem = asking(
            body(
                &[(-1.0, 1.0, OPEN), (-0.7, 1.0, OPEN)],
                0.0,
                Kernel::Local,
                1.0,
            ),
            1e-3,
        );
        problem.set_method(method).unwrap();
        problem
            .add_source(SourceKind::Point, &[0.1, 0.2], &[C64::ONE])
            .unwrap();
        let (k, receivers) = ([2.0, 3.0, 5.0], [1.0, 1.0, 0.1, -0.7, 0.4, 0.3]);
        let mut values = [C64::ZERO; 9];
        problem
            .sweep(
                &[],
                &receivers,
                Sweep {
                    k: &k,
                    tolerance: 1e-4,
                },
                &mut values,
            )
            .unwrap();
        let at = |k: f64| {
            receivers
                .chunks(2)
                .map(move |x| k * (x[0] - 0.1).hypot(x[1] - 0.2))
        };
        let green = |phase: f64| 0.25 * complex(-libm::y0(phase), libm::j0(phase));
        let exact: Vec<C64> = k.into_iter().flat_map(at).map(green).collect();
        assert!(relative_error(&values, &exact) < 1e-3, "{method:?}");
    }
}

#[test]
fn lamb_waves_at_a_notch() {
    let mu = 70.0 / 2.66;
    let axes = [(-1.0, 1.0, CONTINUED), (0.0, 2.0, FREE)];
    let mut plate = asking(body(&axes, 0.0, Kernel::Local, PI * 2.7f64.sqrt()), 5e-3);
    plate.set_elastic(0.66 * mu / 0.34, mu).unwrap();
    fill(&mut plate, ShapeKind::Box, &[-0.25, 1.0, 0.25, 2.0], VOID);
    plate
        .find_field(Excitation::Mode(0, End::Lower, 0))
        .unwrap();
    assert_eq!(plate.guide_modes(0, End::Lower).unwrap().len(), 2);
    let waves = [End::Lower, End::Upper]
        .map(|end| plate.outgoing_waves(0, end).unwrap())
        .concat();
    // From finite elements of a high order.
    for (wave, exact) in waves.iter().zip([0.4508, 0.3415, 0.7168, 0.4080]) {
        assert!((wave.power.sqrt() - exact).abs() < 5e-3, "{wave:?}");
    }
}

#[test]
fn the_bands_of_two_layers() {
    let mut cell = asking(body(&[(0.0, 1.0, PERIODIC)], 0.0, Kernel::Local, 1.0), 1e-4);
    fill(
        &mut cell,
        ShapeKind::Box,
        &[0.1, 0.473],
        &[(Property::Medium, 4.0)],
    );
    let mut bands = [C64::ZERO; 9];
    cell.bands(&[0.5, 3.0], 2, 9.0, &mut bands).unwrap();
    // Kronig and Penney's relation, and its slope, give the error of each k.
    let trace = |k: f64| {
        (0.746 * k).cos() * (0.627 * k).cos() - 1.25 * (0.746 * k).sin() * (0.627 * k).sin()
    };
    for (point, q) in bands.chunks(3).zip([0.5, 1.75, 3.0f64]) {
        for k in point.iter().map(|k| k.re) {
            let slope = (trace(k + 1e-6) - trace(k - 1e-6)) / 2e-6;
            assert!(
                ((trace(k) - q.cos()) / (slope * k)).abs() < 1e-4,
                "{q}: {k}"
            );
        }
    }
}

#[test]
fn a_pulse_comes_back_from_a_free_end() {
    let mut line = asking(
        body(
            &[(-3.0, 0.0, [Side::Open, Side::Free])],
            0.0,
            Kernel::Local,
            1.0,
        ),
        1e-3,
    );
    line.add_source(SourceKind::Point, &[-1.03], &[C64::ONE])
        .unwrap();
    // d'Alembert: each path brings half of the signal's integral.
    let integral = |t: f64| (-((t - 1.5) / 0.35).powi(2)).exp();
    let (dt, count) = (0.04, 150);
    let times = || (0..count).map(|i| dt * f64::from(i));
    let signal: Vec<f64> = times()
        .map(|t| -2.0 * (t - 1.5) / 0.1225 * integral(t))
        .collect();
    let exact =
        |x: f64, t: f64| C64::from(0.5 * (integral(t - (x + 1.03).abs()) + integral(t + x - 1.03)));
    let forcing = Forcing {
        f: &[],
        signal: &signal,
        dt,
    };
    let mut traces = vec![0.0; signal.len()];
    line.pulse(forcing, &[-2.5], &mut traces).unwrap();
    let found: Vec<C64> = traces.iter().map(C64::from).collect();
    assert!(largest_difference(&found, &Vec::from_iter(times().map(|t| exact(-2.5, t)))) < 5e-4);
    line.pulse_snapshots(forcing, &[], &mut [], &[4.0], &mut [])
        .unwrap();
    let mut snapshot = vec![0.0; blank(&mut line).len()];
    line.pulse_snapshots(forcing, &[], &mut [], &[4.0], &mut snapshot)
        .unwrap();
    let found: Vec<C64> = snapshot.iter().map(C64::from).collect();
    assert!(relative_error(&found, &sampled(&mut line, |x| exact(x[0], 4.0))) < 1e-3);
}

#[test]
fn a_body_whose_sides_share_no_spacing_is_fitted_to_the_accuracy() {
    let height = 3f64.sqrt();
    let mut cell = asking(
        body(
            &[(0.0, 1.0, PERIODIC), (0.0, height, PERIODIC)],
            0.0,
            Kernel::Local,
            1.0,
        ),
        1e-3,
    );
    cell.find_resonances(3.0, 4.0, 1.0).unwrap();
    assert!(largest_difference(&cell.resonances(), &[(TAU / height).into(); 2]) < 3.6e-3);
}

#[test]
fn what_reaches_a_side_of_the_extent_does_so_on_every_grid() {
    // A half-space that starts in the extent, and a slab that ends with it.
    for (sides, passed) in [
        (CONTINUED, 8.0 / 9.0),
        (OPEN, 1.0 / (1.0 + (0.75 * 4.38f64.sin()).powi(2))),
    ] {
        let mut line = asking(body(&[(-1.0, 1.0, sides)], 0.0, Kernel::Local, 3.0), 1e-3);
        let end = if sides == OPEN { FAR } else { 1.0 };
        fill(
            &mut line,
            ShapeKind::Box,
            &[0.27, end],
            &[(Property::Medium, 4.0)],
        );
        line.find_field(Excitation::Incoming(End::Lower, BRANCHES[0]))
            .unwrap();
        assert!(
            (line.transmittance().unwrap() - passed).abs() < 2e-3,
            "{sides:?}"
        );
    }
}

#[test]
fn a_field_on_an_earlier_grid_can_be_used_again_and_no_result_depends_on_those_before() {
    let mut problem = asking(body(&[(-1.2, 1.2, OPEN); 2], 0.0, Kernel::Local, 2.0), 1e-2);
    fill(&mut problem, ShapeKind::Ball, &[0.0, 0.0, 1.0], VOID);
    let wave = Excitation::PlaneWave(nlpml::Incident {
        branch: BRANCHES[0],
        direction: &[1.0, 0.0],
        polarisation: None,
    });
    problem.find_field(wave).unwrap();
    let (first, grid) = (
        problem.field().unwrap().to_vec(),
        problem.grid_layout().unwrap(),
    );
    let (h, of_first) = (problem.info("spacing").unwrap(), estimate(&mut problem));
    let power = problem.scattered_power(None, &first).unwrap();
    problem.set_option("accuracy", 1e-3).unwrap();
    problem.find_field(wave).unwrap();
    assert!(problem.scattered_power(None, &first).is_err());
    assert!(problem.use_grid(&[0.0, 0.0], &grid.shape, h).is_err());
    problem.use_grid(&grid.lower, &grid.shape, h).unwrap();
    assert_eq!(problem.scattered_power(None, &first).unwrap(), power);
    problem.set_option("accuracy", 1e-2).unwrap();
    problem.find_field(wave).unwrap();
    assert_eq!(
        (estimate(&mut problem), problem.field().unwrap()),
        (of_first, &first[..])
    );
}
