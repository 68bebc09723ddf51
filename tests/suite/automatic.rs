//! The automatic layer and the warnings.

use crate::support::tally::{Tally, seeds};
use crate::support::{
    BOTH, Case, advised, callback, complex, estimate, judged, radial_kernels, solve,
    verdict_on_source,
};
use nlpml::{ErrorKind, Kernel, Method, Stretching, WarningKind};
use std::f64::consts::PI;

/// A random problem and its spacing. Lengths are multiplied by `unit`.
fn random_case(seed: u64, unit: f64) -> (Case, f64) {
    let mut random = fastrand::Rng::with_seed(seed);
    let plane = random.bool();
    let pick = random.usize(..13);
    // The kernels that never end make a dense matrix, which takes seconds in 2D.
    let dense = [6, 7, 12].contains(&pick);
    let dim = 1 + usize::from(plane && (!dense || pick < 12 && seed % 4 == 1));
    let mut between = |low: f64, high: f64| low * (high / low).powf(random.f64());
    let waves = between(0.05, 50.0);
    let shortness = between(0.01, 2.2);
    let cells = between([32.0, 24.0][dim - 1], [3000.0, 110.0][dim - 1])
        .max(between(3.0, [30.0, 8.0][dim - 1]) * waves);
    let wavenumber = PI * waves / unit;
    let mut kernels = radial_kernels(dim, (shortness / wavenumber).min(0.3 * unit), wavenumber);
    let case = kernels.swap_remove(pick);
    let h = 2.0 * unit
        / cells
            .min(if dense { [300.0, 20.0][dim - 1] } else { 1e9 })
            .round();
    let upper: Vec<f64> = (0..dim)
        .map(|a| {
            -unit + h * (2.0 * unit / h * if a == 0 { 1.0 } else { between(0.75, 1.0) }).round()
        })
        .collect();
    let centre = upper
        .iter()
        .map(|upper| 0.5 * (upper - unit) + unit * (between(1.0, 1.3) - 1.15))
        .collect();
    let b = between(5.0 / unit, (0.5 / h).max(5.1 / unit)).max(0.4 * wavenumber);
    let kind = BOTH[usize::from(dim == 2 && !dense && seed.is_multiple_of(3))];
    (
        Case {
            lower: vec![-unit; dim],
            upper,
            centre,
            b,
            kind,
            tolerance: (kind == Stretching::Polar).then_some(1e-3),
            ..case
        },
        h,
    )
}

/// `NLPML_SWEEP=2000 cargo test sweep -- --include-ignored --nocapture` runs a longer sweep.
#[test]
#[ignore = "slow"]
fn no_case_of_a_random_sweep_is_silently_wrong() {
    let (mut tally, mut faults) = (Tally::default(), Vec::new());
    for seed in seeds(80) {
        let (case, h) = random_case(seed, 1.0);
        let mut run = case.run(h);
        let (error, estimate) = (
            run.relative,
            verdict_on_source(&mut run.problem, &case.source(h)),
        );
        tally.add(seed, error, estimate);
        if estimate > 0.02 || !run.problem.warnings().unwrap().is_empty() {
            continue;
        }
        // The same route, with a layer so wide and gentle that only the grid's own error is left.
        let mut info = |name| run.problem.info(name).unwrap();
        let width = info("layer_width");
        let z = complex(info("layer_z_re"), info("layer_z_im"));
        let tolerance = info("layer_tolerance");
        let factor = [4.0, 1.5][case.dim() - 1];
        let wide = match info("local_exterior") {
            1.0 => Case {
                tolerance: Some(if case.kind == Stretching::Polar {
                    3e-5
                } else {
                    1e-9
                }),
                ..case.clone()
            },
            _ => case.clone().with_layer(
                case.kind,
                factor * width,
                1.2 * z / factor,
                info("layer_power"),
            ),
        };
        let best = wide.run(h).relative;
        if error > (1.5 * best).max(tolerance) {
            faults.push(format!(
                "seed {seed}, width {}, tolerance {tolerance:e}: {error:.2e}, and {best:.2e} with \
                 a wide layer",
                width / h
            ));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
    tally.assert_honest();
}

#[test]
#[ignore = "slow"]
fn the_unit_of_length_changes_no_relative_error() {
    for seed in 100..116 {
        let [plain, small, large] = [1.0, 1e-6, 1e6]
            .map(|unit| random_case(seed, unit))
            .map(|(case, h)| case.run(h).relative);
        assert!(
            (small / plain - 1.0).abs() < 1e-2 && (large / plain - 1.0).abs() < 1e-2,
            "seed {seed}: {plain:e} {small:e} {large:e}"
        );
    }
}

#[test]
fn the_layer_meets_its_tolerance_or_says_so() {
    let case = Case::new(2, Kernel::Constant { delta: 0.1 }, 2.0).lopsided();
    let h = 1.0 / 64.0;
    let with = |tolerance: f64| Case {
        tolerance: Some(tolerance),
        ..case.clone()
    };
    let mut previous = 0.0;
    let best = with(1e-9).field(h);
    for tolerance in [1e-2, 1e-3, 1e-4] {
        let mut run = with(tolerance).run(h);
        assert!(
            case.errors(h, &run.u, &best).1 < tolerance
                && run.problem.warnings().unwrap().is_empty()
        );
        assert!(
            run.problem.info("unknowns").unwrap()
                > std::mem::replace(&mut previous, run.problem.info("unknowns").unwrap())
        );
    }
    let mut fractional = Case {
        tolerance: Some(1e-12),
        ..Case::new(2, Kernel::Fractional { s: 0.3 }, 1.5)
    }
    .problem(h)
    .unwrap();
    assert!(
        fractional
            .warnings()
            .unwrap()
            .iter()
            .any(|warning| warning.kind == WarningKind::ToleranceMissed)
    );
    let unflagged = case.restated(callback([0.5, 0.0], false, |_, _, r| {
        (-100.0 * r * r).exp()
    }));
    for method in [Method::Pml, Method::FreeSpace] {
        let error = Case {
            method,
            ..unflagged.clone()
        }
        .try_run(h)
        .err()
        .unwrap();
        assert!(error.kind() == ErrorKind::Refused && error.to_string().contains("radial"));
    }
}

#[test]
fn a_frozen_layer_keeps_its_numbering_through_a_sweep() {
    let case = Case::new(2, Kernel::Constant { delta: 0.15 }, 4.0).lopsided();
    let h = 1.0 / 32.0;
    let mut problem = case.problem(h).unwrap();
    let layout = problem.layout().unwrap();
    problem.freeze_layer(true).unwrap();
    for k in [2.0, 5.0, 8.0] {
        problem.set_wavenumber(k.into()).unwrap();
        let u = solve(&mut problem, &case.source(h)).unwrap();
        let case = Case {
            k: k.into(),
            ..case.clone()
        };
        assert_eq!(problem.layout().unwrap(), layout);
        assert!(case.errors(h, &u, &case.exact(h)).1 < 1.2 * case.run(h).relative);
    }
    let z = |problem: &mut nlpml::Problem| problem.info("layer_z_im").unwrap();
    let fresh = z(&mut Case {
        k: 8.0.into(),
        ..case
    }
    .problem(h)
    .unwrap());
    assert_ne!(z(&mut problem), fresh);
    problem.freeze_layer(false).unwrap();
    assert_eq!(z(&mut problem), fresh);
}

#[test]
fn each_fault_gets_its_warning() {
    let sound = |dim: usize, k: f64| Case::new(dim, Kernel::Gaussian { delta: 0.02 }, k);
    let layered = |k: f64, width: f64, z: f64| {
        sound(1, k).with_layer(Stretching::Cartesian, width, complex(z, 0.5 * z), 1.0)
    };
    let evanescent = Case::new(1, Kernel::Gaussian { delta: 0.8 }, 2.6).with_layer(
        Stretching::Cartesian,
        0.05,
        complex(0.0, 0.0),
        1.0,
    );
    let drifting = Case {
        b: 20.0,
        ..sound(1, 40.0)
    };
    for (case, h) in [
        (drifting, 1.0 / 128.0),
        (layered(6.0, 0.5, 4.0), 1.0 / 64.0),
        (evanescent, 1.0 / 64.0),
    ] {
        let mut run = case.run(h);
        assert!(
            run.relative > 0.02 && estimate(&mut run.problem) > 0.5 * run.relative.min(1.0),
            "{}",
            run.relative
        );
    }
    for (case, h, kind) in [
        (sound(1, 25.0), 1.0 / 16.0, WarningKind::CoarseGrid),
        (layered(6.0, 0.5, 4.0), 1.0 / 64.0, WarningKind::WeakLayer),
        (
            layered(6.0, 0.05, 4000.0),
            1.0 / 64.0,
            WarningKind::SteepLayer,
        ),
        (
            Case {
                centre: vec![0.9],
                ..sound(1, 6.0)
            },
            1.0 / 64.0,
            WarningKind::SourceAtEdge,
        ),
        (
            Case {
                centre: vec![0.6, 0.6],
                kind: Stretching::Polar,
                ..sound(2, 6.0)
            },
            1.0 / 32.0,
            WarningKind::SourceAtEdge,
        ),
        (
            Case {
                b: 100.0,
                ..sound(1, 6.0)
            },
            1.0 / 64.0,
            WarningKind::RoughSource,
        ),
        (
            sound(2, 6.0).with_option("moment_correction", 0.0),
            1.0 / 32.0,
            WarningKind::PaperMethod,
        ),
    ] {
        assert!(case.run(h).warns(kind), "{kind:?}");
    }
    assert!(
        layered(6.0, 0.5, 80.0)
            .run(1.0 / 64.0)
            .problem
            .warnings()
            .unwrap()
            .is_empty()
    );
}

#[test]
fn the_phase_estimate_is_right_and_its_advice_works() {
    let case = Case {
        b: 20.0,
        centre: vec![-0.8],
        ..Case::new(1, Kernel::Constant { delta: 0.03 }, 40.0)
    };
    let h = 1.0 / 128.0;
    let mut run = case.run(h);
    let measured = (run.u[256] / case.exact(h)[256]).arg().abs() * 2.0 / 1.8;
    assert!(
        (run.problem.info("phase_error").unwrap() / measured - 1.0).abs() < 0.1,
        "{measured}"
    );
    let message = solve(&mut judged(run.problem), &case.source(h))
        .unwrap_err()
        .to_string();
    let mut advised = case.run(2.0 / (2.0 / advised(&message)).ceil());
    assert!(advised.relative < 0.025 && advised.problem.warnings().unwrap().is_empty());
}
