//! The free-space method against exact solutions.

use crate::support::{Case, complex, difference, radial_kernels};
use nlpml::{ErrorKind, Kernel, Method};

#[track_caller]
fn assert_exact(case: Case, h: f64) {
    let case = Case {
        method: Method::FreeSpace,
        b: 7.5,
        ..case.lopsided()
    };
    let error = difference(&case.field(h), &case.exact(h));
    println!("{}D, k = {}, h = {h:.4}: {error:.1e}", case.dim(), case.k);
    assert!(error < 1e-8, "{}D, k = {}: {error:e}", case.dim(), case.k);
}

#[test]
fn every_radial_kernel_is_exact_on_small_and_large_grids() {
    for (dim, h) in [
        (1, 1.0 / 28.0),
        (1, 1.0 / 400.0),
        (2, 1.0 / 28.0),
        (2, 1.0 / 100.0),
    ] {
        for case in radial_kernels(dim, 0.12, 9.0) {
            assert_exact(case, h);
        }
    }
}

#[test]
fn backward_waves_absorption_and_evanescence() {
    for (dim, backward, none) in [(1, 2.5, 2.9), (2, 2.85, 3.2)] {
        for k in [
            complex(backward, 0.0),
            complex(backward, 0.02),
            complex(none, 0.0),
            complex(0.002, 0.0),
            complex(1.5, 0.4),
        ] {
            for (delta, h) in [(0.25, 1.0 / 28.0), (0.15, 1.0 / 160.0)] {
                assert_exact(Case::new(dim, Kernel::Constant { delta }, k / delta), h);
            }
        }
    }
}

#[test]
fn the_layer_refuses_backward_waves_and_points_here() {
    for (dim, k) in [(1, 10.0), (2, 11.4)] {
        let error = Case::new(dim, Kernel::Constant { delta: 0.25 }, k)
            .problem(0.05)
            .unwrap()
            .assemble()
            .unwrap_err();
        assert!(error.kind() == ErrorKind::Refused && error.to_string().contains("free-space"));
    }
}
