//! Bad input for these calls, by name.

use super::{burst, cracked, on_lattice, resonances, samples, swept, traces};
use crate::support::rig::{FREE, OPEN, PERIODIC, Rig, USUAL, bump};
use crate::support::{assert_names, unflagged_gaussian};
use nlpml::{Branch, C64, End, ErrorKind, Forcing, Gradient, Incident, Kernel, Problem, Sweep};

const BAD: ErrorKind = ErrorKind::InvalidArgument;
const REFUSED: ErrorKind = ErrorKind::Refused;
const AT: [f64; 2] = [0.3, -0.4];

#[test]
fn sweeps() {
    let f = cracked().sample(bump([0.0; 3]));
    let mut problem = on_lattice(&cracked());
    assert_names(
        swept(&mut problem, &f, &AT, &[1.0, 0.0], 1e-3).1,
        BAD,
        "Re k is 0",
    );
    assert_names(
        swept(&mut problem, &f, &AT, &[f64::NAN], 1e-3).1,
        BAD,
        "NaN",
    );
    assert_names(
        swept(&mut problem, &f, &AT, &[], 1e-3).1,
        BAD,
        "0 wavenumbers",
    );
    assert_names(
        swept(&mut problem, &f, &[], &[1.0], 1e-3).1,
        BAD,
        "0 values",
    );
    assert_names(
        swept(&mut problem, &f, &AT, &[1.0], 0.0).1,
        BAD,
        "tolerance",
    );
    assert_names(
        swept(&mut problem, &f, &[9.0, 0.0], &[1.0], 1e-3).1,
        BAD,
        "outside the grid",
    );
    assert_names(
        swept(&mut problem, &f[1..], &AT, &[1.0], 1e-3).1,
        BAD,
        "length of f",
    );
    assert_names(
        swept(&mut Problem::new(2).unwrap(), &f, &AT, &[1.0], 1e-3).1,
        ErrorKind::Incomplete,
        "grid",
    );

    let sweep = Sweep {
        k: &[2.0, 3.0],
        tolerance: 1e-3,
    };
    assert_names(
        problem.sweep_mode(0, End::Lower, 0, sweep, &mut [0.0; 4]),
        REFUSED,
        "every side is open",
    );
    let shear = Incident {
        branch: Branch::Shear,
        direction: &[1.0, 0.0],
        polarisation: None,
    };
    assert_names(
        problem.sweep_cross_sections(shear, sweep, &mut [0.0; 2]),
        BAD,
        "only a solid",
    );
    problem.set_side(1, End::Upper, FREE[1]).unwrap();
    assert_names(
        problem.sweep_far_field(&f, &AT, sweep, &mut [C64::default(); 2]),
        REFUSED,
        "not every side is open",
    );
}

#[test]
fn searches() {
    let mut problem = on_lattice(&cracked());
    for [low, high] in [[-1.0, 2.0], [2.0, 2.0], [f64::NAN, 1.0]] {
        assert_names(resonances(&mut problem, low, high, 1.0), BAD, "the range");
    }
    assert_names(
        resonances(&mut problem, 1.0, f64::INFINITY, 1.0),
        BAD,
        "finite",
    );
    assert_names(resonances(&mut problem, 1.0, 2.0, f64::NAN), BAD, "least_q");
    assert_names(
        resonances(&mut problem, 20.0, 22.0, 10.0),
        REFUSED,
        "backward waves",
    );
    assert_names(
        resonances(&mut problem, 1.0, 1e4, 10.0),
        REFUSED,
        "nodes to a wavelength: end it below",
    );
    let mut u = cracked().sample(|_| C64::default());
    assert_names(
        problem.resonance_field(0, &mut u),
        ErrorKind::Incomplete,
        "call resonances",
    );
    assert_eq!(resonances(&mut problem, 1.0, 1.1, 100.0).unwrap(), []);
    assert_names(
        problem.resonance_field(0, &mut u),
        BAD,
        "there are 0 resonances",
    );
    assert_names(problem.bands(&AT, 1, 2.0, &mut u[..1]), REFUSED, "periodic");
    assert_names(problem.bands(&AT, 0, 2.0, &mut u[..1]), BAD, "0 steps");
    assert_names(
        problem.bands(&[0.0; 4], 2, 2.0, &mut u[..4]),
        BAD,
        "length of k",
    );
}

#[test]
fn pulses() {
    let rig = Rig::new(USUAL, 1.0, &[(-9..9, PERIODIC)]);
    let mut problem = rig.problem();
    let good = Forcing {
        f: &[1.0; 18],
        signal: &samples(burst(3.0, 0.9), 99, 0.1),
        dt: 0.1,
    };
    assert_names(
        traces(&mut problem, Forcing { dt: 0.0, ..good }, &[0.0]),
        BAD,
        "dt",
    );
    assert_names(
        traces(
            &mut problem,
            Forcing {
                signal: &[1.0],
                ..good
            },
            &[0.0],
        ),
        BAD,
        "1 samples",
    );
    assert_names(
        traces(
            &mut problem,
            Forcing {
                signal: &[0.0, f64::NAN],
                ..good
            },
            &[0.0],
        ),
        BAD,
        "signal",
    );
    assert_names(traces(&mut problem, good, &[]), BAD, "0 receivers");
    assert_names(
        problem.pulse_snapshots(good, &[], &mut [], &[9.9], &mut [0.0; 18]),
        BAD,
        "times[0]",
    );
    assert_eq!(
        traces(
            &mut problem,
            Forcing {
                signal: &[0.0; 3],
                ..good
            },
            &[0.0]
        )
        .unwrap(),
        [0.0; 3]
    );
    assert_names(
        problem.set_option("pulse_tolerance", 0.5),
        BAD,
        "pulse_tolerance",
    );
    for m in [C64::new(1.0, 0.1), C64::from(-2.0)] {
        problem.set_medium(Some(&[m; 18])).unwrap();
        assert_names(traces(&mut problem, good, &[0.0]), REFUSED, "make m real");
    }
    problem.set_medium(None).unwrap();
    problem.set_bloch(&[0.3]).unwrap();
    assert_names(traces(&mut problem, good, &[0.0]), REFUSED, "Bloch");
    problem.set_bloch(&[0.0]).unwrap();
    let Kernel::Callback {
        function, horizon, ..
    } = unflagged_gaussian(1, 0.05, 1.0)
    else {
        unreachable!()
    };
    let lossy = move |x: &[C64], y: &[C64], r: &[C64], gamma: &mut [C64]| {
        function(x, y, r, gamma)
            .map(|()| gamma.iter_mut().for_each(|own| *own *= C64::new(1.0, -0.1)))
    };
    let function = std::sync::Arc::new(lossy);
    problem
        .set_kernel(Kernel::Callback {
            function,
            horizon,
            singularity: 0.0,
            decay: 0.0,
            thread_safe: true,
            radial: false,
        })
        .unwrap();
    assert_names(traces(&mut problem, good, &[0.0]), REFUSED, "make it real");
    let never = std::path::Path::new("never.pvd");
    assert_names(
        problem.write_series(never, "u", &[1.0, 1.0], &[0.0; 36]),
        BAD,
        "do not ascend",
    );
}

#[test]
fn gradients() {
    let line = |kernel: Kernel| Rig::new(kernel, 3.0, &[(0..9, OPEN)]);
    let u = [C64::from(1.0); 9];
    let by_stiffness = |problem: &mut Problem, w: &[C64]| {
        problem.gradient(
            &u,
            w,
            Gradient {
                by_medium: None,
                by_stiffness: Some(&mut [0.0; 9]),
            },
        )
    };
    let mut with_pml = line(USUAL).problem();
    with_pml.set_method(nlpml::Method::Pml).unwrap();
    assert_names(
        by_stiffness(&mut with_pml, &u),
        REFUSED,
        "only the lattice method",
    );
    assert_names(
        by_stiffness(&mut on_lattice(&line(Kernel::Fractional { s: 0.5 })), &u),
        REFUSED,
        "never ends",
    );
    assert_names(
        by_stiffness(&mut on_lattice(&line(USUAL)), &u[1..]),
        BAD,
        "length of w",
    );
    assert_names(
        by_stiffness(&mut on_lattice(&line(USUAL)), &[f64::NAN.into(); 9]),
        BAD,
        "finite",
    );
}

#[test]
fn a_gradient_whose_solve_stalls_is_no_gradient() {
    let mut problem = super::ball(2, 4.0, 12.0);
    problem.set_wavenumber(5.0.into()).unwrap();
    problem.set_option("solver", 2.0).unwrap();
    problem.set_option("max_iterations", 1.0).unwrap();
    let u = crate::support::sampled(&mut problem, |x| C64::cis(5.0 * x[0]));
    let mut by_medium = u.clone();
    for is_far in [false, true] {
        let gradient = Gradient {
            by_medium: Some(&mut by_medium),
            by_stiffness: None,
        };
        let result = match is_far {
            true => problem.far_field_gradient(&u, &AT, &u[..1], gradient),
            false => problem.gradient(&u, &u, gradient),
        };
        assert_names(result, REFUSED, "iterations");
    }
}
