//! Radial kernels with no changed bonds, against exact solutions.

use super::error;
use crate::support::coarse::{H, coarse};
use crate::support::{Case, complex, radial_kernels};
use nlpml::Kernel;
use std::f64::consts::TAU;

/// A hundredth of what the method promises.
const EXACT: f64 = 1e-7;

fn constant(cells: f64) -> Kernel {
    Kernel::Constant { delta: cells * H }
}

#[test]
fn sixty_wavelengths_at_eight_nodes() {
    let kernels = [
        constant(0.3),
        constant(3.015),
        Kernel::Exponential { c: 0.4 * H },
        Kernel::Fractional { s: 0.1 },
        Kernel::Fractional { s: 0.95 },
    ];
    for kernel in kernels {
        assert!(error(&coarse(kernel.clone(), 8.0, &[480])) < EXACT);
        assert!(error(&coarse(kernel, 8.0, &[480, 131])) < EXACT);
    }
}

#[test]
fn wide_kernels_close_to_backward_waves() {
    for cells in [&[700][..], &[190, 151], &[41, 37, 35]] {
        let case = Case {
            k: (2.2 / (16.0 * H)).into(),
            ..coarse(constant(16.0), 40.0, cells)
        };
        assert!(error(&case) < EXACT);
    }
}

#[test]
fn every_radial_kernel_on_grids_from_a_hundredth_of_a_wavelength_up() {
    for cells in [&[50][..], &[37, 44], &[33, 36, 31]] {
        for nodes in [8.0, 4000.0] {
            let kernels = radial_kernels(cells.len(), 2.6 * H, TAU / (nodes * H));
            for own in kernels.into_iter().step_by([1, 1, 3][cells.len() - 1]) {
                let case = Case {
                    kernel: own.kernel,
                    symbol: own.symbol,
                    k: own.k,
                    ..coarse(constant(1.0), nodes, cells)
                };
                assert!(error(&case) < 10.0 * EXACT);
            }
        }
    }
}

#[test]
fn absorption_and_fields_that_only_decay() {
    for cells in [&[90][..], &[61, 52]] {
        for k in [complex(1.5, 0.02), complex(0.4, 1.5), complex(3.3, 0.0)] {
            let case = Case {
                k: k / (4.3 * H),
                ..coarse(constant(4.3), 8.0, cells)
            };
            assert!(error(&case) < EXACT);
        }
    }
}

/// A long line is solved in blocks, and a shorter one whole.
#[test]
fn a_long_line_has_the_field_of_a_short_one_and_then_its_wave() {
    use crate::support::coarse::with_bonds;
    use crate::support::{difference, solve};
    for (loss, has_bonds) in [
        (0.0, false),
        (1e-4, false),
        (0.3, false),
        (0.0, true),
        (1e-3, true),
    ] {
        let mut short = coarse(constant(3.015), 11.0, &[400]);
        short.k *= complex(1.0, loss);
        let before = 17_000;
        let long = Case {
            lower: vec![short.lower[0] - H * before as f64],
            upper: vec![short.upper[0] + H * 9001.0],
            ..short.clone()
        };
        let problem = long.problem(H).unwrap();
        let mut problem = if has_bonds {
            with_bonds(problem)
        } else {
            problem
        };
        let u = solve(&mut problem, &long.source(H)).unwrap();
        let mut exact = short.exact(H);
        let step = (complex(0.0, H) * problem.roots().unwrap()[0].wavenumber).exp();
        let onwards =
            |edge, count| std::iter::successors(Some(edge * step), |u| Some(u * step)).take(count);
        exact.extend(onwards(exact[400], 9001));
        exact.reverse();
        exact.extend(onwards(exact[9401], before));
        exact.reverse();
        let error = difference(&u, &exact);
        println!("{loss}, {has_bonds}: {error:.1e}");
        assert!(error < if has_bonds { 1e-3 } else { EXACT });
    }
}
