//! Callbacks that depend only on `x - y`.

use super::{error, error_of};
use crate::support::coarse::{H, coarse, turned, turning, with_bonds};
use crate::support::{Case, callback, complex, difference, radius, sampled, solve};
use nlpml::{C64, ErrorKind, Kernel};
use std::f64::consts::PI;
use std::sync::Arc;

fn gaussian(cells: f64) -> Kernel {
    Kernel::Gaussian { delta: cells * H }
}

/// The source is as long as the kernel, so it needs more room.
fn turned_plane(kernel: Kernel, nodes: f64, ratio: f64, degrees: f64, cells: [usize; 2]) -> Case {
    turned(
        coarse(kernel, nodes, &cells),
        turning(2, ratio, [degrees, 0.0]),
    )
}

#[test]
fn a_turned_gaussian() {
    for (width, nodes, ratio, degrees, cells) in [
        (1.0, 8.0, 3.0, 20.0, [130, 101]),
        (0.2, 8.0, 3.0, 45.0, [90, 120]),
        (2.5, 20.0, 1.5, 117.0, [61, 70]),
        (1.0, 9.0, 2.0, 0.0, [50, 70]),
        (1.0, 9000.0, 3.0, 30.0, [90, 95]),
    ] {
        assert!(error(&turned_plane(gaussian(width), nodes, ratio, degrees, cells)) < 1e-6);
    }
}

#[test]
#[ignore = "slow"]
fn across_sixty_wavelengths_and_five_times_as_long_as_wide() {
    assert!(error(&turned_plane(gaussian(1.0), 8.0, 3.0, 30.0, [480, 440])) < 1e-6);
    assert!(error(&turned_plane(gaussian(0.7), 8.0, 5.0, 40.0, [150, 140])) < 1e-6);
}

#[test]
fn a_very_narrow_kernel_far_from_the_origin() {
    let mut case = turned_plane(gaussian(1e-3), 8.0, 2.0, 30.0, [60, 71]);
    for coordinates in [&mut case.lower, &mut case.upper, &mut case.centre] {
        coordinates[0] += 1e7 * H;
    }
    assert!(error(&case) < 1e-6);
}

#[test]
fn in_three_dimensions() {
    let case = coarse(gaussian(0.8), 8.0, &[34, 38, 41]);
    assert!(error(&turned(case, turning(3, 1.5, [25.0, 35.0]))) < 1e-6);
}

#[test]
fn a_cusp_absorption_and_no_wave() {
    let cusp = turned_plane(Kernel::Exponential { c: 0.4 * H }, 9.0, 2.0, 30.0, [60, 71]);
    assert!(error(&cusp) < 1e-6);
    for k in [complex(0.5, 0.02), complex(0.2, 0.7), complex(1.3, 0.0)] {
        let case = Case {
            k: k / H,
            ..turned_plane(gaussian(2.0), 8.0, 2.0, 30.0, [60, 71])
        };
        assert!(error(&case) < 1e-6);
    }
}

#[test]
fn a_singular_kernel_that_never_ends() {
    for s in [0.3, 0.9] {
        let line = turned(
            coarse(Kernel::Fractional { s }, 8.0, &[100]),
            turning(1, 1.0, [0.0; 2]),
        );
        assert!(error(&line) < 1e-5);
    }
    assert!(
        error(&turned_plane(
            Kernel::Fractional { s: 0.7 },
            8.0,
            1.5,
            25.0,
            [44, 50]
        )) < 1e-5
    );
}

/// A kernel `z gamma` at the level `z k^2` has the field of `gamma` over `z`.
#[test]
fn a_complex_kernel() {
    let z = complex(1.0, -0.05);
    let real = coarse(gaussian(2.0), 12.0, &[70, 61]);
    let peak = z * 4.0 / (PI * (2.0 * H).powi(4));
    let symbol = real.symbol.clone();
    let case = Case {
        kernel: callback([10.0 * H, 0.0], true, move |_, _, r| {
            peak * (-(r / (2.0 * H)).powi(2)).exp()
        }),
        symbol: Arc::new(move |xi| z * symbol(xi)),
        ..real
    };
    assert!(error(&case) < 1e-6);
    assert!(error_of(&case, &mut with_bonds(case.problem(H).unwrap())) < 1e-4);
}

#[test]
fn positive_weights_for_a_turned_kernel() {
    for (width, tolerance) in [(1.5, 1e-4), (0.1, 0.05)] {
        let case = turned_plane(gaussian(width), 12.0, 2.0, 25.0, [100, 81]);
        assert!(error_of(&case, &mut with_bonds(case.problem(H).unwrap())) < tolerance);
    }
}

/// The empty medium's field also solves the problem with a medium, for a source that is less what
/// it induces.
#[test]
fn a_strong_medium_converges() {
    let case = turned_plane(gaussian(0.4), 8.0, 1.5, 30.0, [90, 84]);
    let mut problem = case.problem(H).unwrap();
    let disk = |r: &f64| C64::from(if *r < 26.0 * H { 2.5 } else { 1.0 });
    let medium: Vec<C64> = case.distances(H).iter().map(disk).collect();
    problem.set_medium(Some(&medium)).unwrap();
    let exact = case.exact(H);
    let mut f = case.source(H);
    for ((f, m), u) in f.iter_mut().zip(&medium).zip(&exact) {
        *f -= case.k * case.k * (m - 1.0) * u;
    }
    assert!(difference(&solve(&mut problem, &f).unwrap(), &exact) < 1e-5);
}

/// In the mapped coordinates the medium is radial, so its plane waves and far fields are known.
#[test]
fn plane_waves_and_far_fields_are_those_of_the_mapped_medium() {
    for (cells, ratio) in [(&[60, 70][..], 2.0), (&[32, 34, 40], 1.4)] {
        let dim = cells.len();
        let mut radial = coarse(gaussian(0.9), 9.0, cells);
        for a in 0..dim {
            radial.lower[a] -= radial.centre[a];
            radial.upper[a] -= radial.centre[a];
            radial.centre[a] = 0.0;
        }
        radial.k *= complex(1.0, if dim == 2 { 0.01 } else { 0.0 });
        let case = turned(
            radial.clone(),
            turning(dim, ratio, [25.0, if dim == 2 { 0.0 } else { 35.0 }]),
        );
        let mapped = |x: &[f64]| -> Vec<f64> {
            let row = |row: &[f64; 3]| (0..dim).map(|a| row[a] * x[a]).sum();
            case.map[..dim].iter().map(row).collect()
        };
        let mut problem = case.problem(H).unwrap();
        let mut reference = radial.problem(H).unwrap();
        let xi = reference.roots().unwrap()[0].wavenumber;
        let [f, radial_f] = [&case, &radial].map(|case| case.source(H));
        let zeros = vec![C64::default(); f.len()];
        for direction in [[0.6, -0.8, 0.0], [-1.0, 0.0, 0.0], [0.28, 0.96, 0.0]] {
            let direction = &direction[..dim];
            let stretch = radius(&mapped(direction));
            let expected = reference
                .far_field(Some(&radial_f), &zeros, direction)
                .unwrap()[0];
            let found = problem.far_field(Some(&f), &zeros, direction).unwrap()[0];
            let error = (found * stretch.powf(0.5 * (dim - 1) as f64) / expected - 1.0).norm();
            assert!(error < 1e-6, "{dim}D along {direction:?}: {error:e}");

            // The wave along `d` in the mapped coordinates has the wavevector `map' d`.
            let wavevector: Vec<f64> = (0..dim)
                .map(|a| (0..dim).map(|i| case.map[i][a] * direction[i]).sum())
                .collect();
            let exact = sampled(&mut problem, |x| {
                (C64::i() * xi * x.iter().zip(&wavevector).map(|(x, w)| x * w).sum::<f64>()).exp()
            });
            let mut wave = zeros.clone();
            problem.plane_wave(&wavevector, &mut wave).unwrap();
            assert!(difference(&wave, &exact) < 1e-6);
        }
    }
}

#[test]
fn a_kernel_that_changes_anywhere_is_refused() {
    let case = coarse(gaussian(1.0), 8.0, &[120, 100]);
    let spot = [case.lower[0] + 17.0 * H, case.lower[1] + 80.0 * H];
    let kernel = callback([5.0 * H, 0.0], false, move |x, y, r| {
        let square: C64 = (0..2)
            .map(|a| (0.5 * (x[a] + y[a]) - spot[a]).powu(2))
            .sum();
        (1.0 + 0.01 * (-square / (H * H)).exp()) * (-(r / H).powi(2)).exp() / H.powi(4)
    });
    // This one is flat, and varies only in where it ends.
    let widening = callback([9.0 * H, 0.0], false, |x, y, r| {
        (-(r / (H * (5.0 + 0.05 * (x[0] + y[0])))).powu(60)).exp() / H.powi(4)
    });
    for kernel in [kernel, widening] {
        let error = case
            .clone()
            .restated(kernel)
            .problem(H)
            .unwrap()
            .assemble()
            .unwrap_err();
        assert!(error.kind() == ErrorKind::Refused && error.to_string().contains("only on x - y"));
    }
}

#[test]
fn backward_waves_of_a_callback_are_refused() {
    let ring = callback([12.0 * H, 0.0], false, |_, _, r| {
        (-((r / H).powi(2) / 36.0 - 1.0).powi(2) * 4.0).exp() / H.powi(3)
    });
    // The kernel's integral is about 5.3, and its symbol swings widely around that.
    let case = Case {
        k: (5.8f64.sqrt() / H).into(),
        ..coarse(gaussian(1.0), 8.0, &[80]).restated(ring)
    };
    let error = case.problem(H).unwrap().assemble().unwrap_err();
    assert!(error.kind() == ErrorKind::Refused && error.to_string().contains("backward"));
}

#[test]
fn a_jump_in_a_callback_shows_in_the_estimate() {
    let delta = 3.0 * H;
    for (cells, scale) in [(&[400][..], 3.0), (&[90, 70], 8.0 / PI)] {
        let value = scale / delta.powi(cells.len() as i32 + 2);
        let cut = callback([1.37 * delta, 0.0], false, move |_, _, r| {
            C64::from(if r.re < delta { value } else { 0.0 })
        });
        let case = coarse(Kernel::Constant { delta }, 12.0, cells).restated(cut);
        let mut problem = case.problem(H).unwrap();
        let error = error_of(&case, &mut problem);
        let estimate = problem.info("error_estimate").unwrap();
        assert!(error < estimate && estimate < 0.1);
    }
}
