//! Three dimensions, against exact solutions.

use crate::matrix::assert_applies_its_matrix;
use crate::support::{BOTH, Case, assert_second_order, complex, difference, radial_kernels};
use nlpml::{Kernel, Method};

fn broad(case: Case) -> Case {
    Case {
        b: 4.5,
        ..case.lopsided()
    }
}

#[test]
#[ignore = "slow"]
fn second_order_for_every_kernel_of_finite_reach() {
    let ends = |case: &Case| {
        !matches!(
            case.kernel,
            Kernel::Fractional { .. }
                | Kernel::Callback {
                    horizon: f64::INFINITY,
                    ..
                }
        )
    };
    for case in radial_kernels(3, 0.14, 5.0).into_iter().filter(ends) {
        broad(case).assert_second_order(1.0 / 8.0, 0.02);
    }
}

#[test]
#[ignore = "slow"]
fn second_order_with_a_polar_local_exterior() {
    broad(Case::new(3, Kernel::Constant { delta: 0.15 }, 5.0))
        .with_layer(BOTH[1], 0.75, complex(20.0, 25.0), 2.0)
        .assert_second_order(1.0 / 6.0, 0.03);
}

#[test]
#[ignore = "slow"]
fn second_order_in_the_local_limit_with_both_stretchings() {
    for (kind, cells) in BOTH.into_iter().zip([8.0, 6.0]) {
        let case = |h: f64| {
            Case {
                b: 3.5,
                ..Case::new(3, Kernel::Gaussian { delta: h / 8.0 }, 4.0)
            }
            .with_layer(kind, 0.8, complex(30.0, 20.0), 2.0)
        };
        assert_second_order(
            [1.0 / cells, 0.5 / cells].map(|h| case(h).run(h).relative),
            0.04,
        );
    }
}

#[test]
#[ignore = "slow"]
fn second_order_for_the_fractional_kernel() {
    let case = Case {
        b: 2.2,
        ..Case::new(3, Kernel::Fractional { s: 0.75 }, 2.0)
    }
    .with_layer(BOTH[0], 1.0, complex(12.0, 12.0), 1.0);
    case.assert_second_order(1.0 / 3.0, 0.05);
}

#[test]
fn the_free_space_method_is_exact() {
    let mut cases = radial_kernels(3, 0.14, 5.0);
    cases.push(Case::new(3, Kernel::Constant { delta: 0.3 }, 3.2 / 0.3));
    for case in cases {
        let case = Case {
            method: Method::FreeSpace,
            b: 6.3,
            ..case.lopsided()
        };
        assert!(difference(&case.field(1.0 / 20.0), &case.exact(1.0 / 20.0)) < 1e-8);
    }
}

#[test]
fn the_operators_equal_the_plain_matrix() {
    for (kernel, kind) in [
        Kernel::Constant { delta: 0.3 },
        Kernel::Gaussian { delta: 0.07 },
    ]
    .into_iter()
    .flat_map(|kernel| BOTH.map(|kind| (kernel.clone(), kind)))
    {
        let case =
            Case::new(3, kernel, 3.0)
                .lopsided()
                .with_layer(kind, 0.6, complex(9.0, 5.0), 2.0);
        assert_applies_its_matrix(
            &mut case.with_option("solver", 2.0).problem(0.25).unwrap(),
            1e-9,
        );
    }
}
