//! Compact and real-only kernels with the local exterior, against exact solutions.

use crate::support::{
    BOTH, Case, assert_second_order, complex, cone, cone_table, difference, geometries, profile,
};
use nlpml::{C64, Kernel};
use std::f64::consts::PI;

fn constant(dim: usize, delta: f64, k: impl Into<C64>) -> Case {
    Case::new(dim, Kernel::Constant { delta }, k)
}

#[test]
fn the_constant_kernel_gives_the_outgoing_wave_to_second_order() {
    for (dim, cells, expected) in [
        (1, 16.0, 2.0e-2),
        (1, 64.0, 1.2e-3),
        (1, 1024.0, 4.6e-6),
        (2, 16.0, 2.3e-2),
        (2, 64.0, 1.3e-3),
    ] {
        let case = constant(dim, 0.25, 2.0 * PI);
        let h = 1.0 / cells;
        let run = case.run(h);
        assert!(
            run.relative < 1.1 * expected,
            "{dim}D, h = 1/{cells}: {:e}",
            run.relative
        );
        let incoming: Vec<C64> = case.exact(h).iter().map(C64::conj).collect();
        assert!(case.errors(h, &run.u, &incoming).1 > 1.0);
    }
}

#[test]
#[ignore = "slow"]
fn second_order_for_every_compact_kernel() {
    for (dim, kind) in geometries() {
        let conical = Case::new(dim, cone_table(dim, 0.27), 5.0);
        for case in [
            constant(dim, 0.23, 5.0),
            conical.clone().restated(cone(dim, 0.27)),
            conical,
            Case::new(
                dim,
                Kernel::Power {
                    delta: 0.23,
                    beta: 1.0,
                },
                5.0,
            ),
            Case::new(
                dim,
                Kernel::SmoothedConstant {
                    delta: 0.23,
                    tol: 0.01,
                    epsilon: 0.01,
                },
                5.0,
            ),
        ] {
            Case {
                kind,
                ..case.lopsided()
            }
            .assert_second_order(1.0 / 20.0, 6e-3);
        }
    }
}

#[test]
fn second_order_with_a_given_layer() {
    for kind in BOTH {
        constant(2, 0.2, 6.0)
            .lopsided()
            .with_layer(kind, 0.6, complex(30.0, 30.0), 2.0)
            .assert_second_order(1.0 / 16.0, 0.01);
    }
}

#[test]
fn second_order_at_a_fixed_ratio_of_horizon_to_spacing() {
    for (dim, kind) in geometries() {
        for ratio in [0.7, 2.5, 3.015] {
            let error = |h: f64| {
                Case {
                    kind,
                    ..constant(dim, ratio * h, 6.0).lopsided()
                }
                .run(h)
                .relative
            };
            assert_second_order([error(1.0 / 20.0), error(1.0 / 40.0)], 6e-3);
        }
    }
}

#[test]
#[ignore = "slow"]
fn second_order_from_long_waves_to_the_border_and_beyond() {
    for dim in [1, 2] {
        let near_border = [2.25, 2.7][dim - 1];
        let no_wave = [2.9, 3.3][dim - 1];
        for k in [
            complex(0.04, 0.0),
            complex(7.0, 1.0),
            complex(3.0, 9.0),
            (4.0 * near_border).into(),
            (4.0 * no_wave).into(),
        ] {
            constant(dim, 0.25, k)
                .lopsided()
                .assert_second_order(1.0 / 48.0, 0.02);
        }
    }
}

#[test]
fn the_error_has_no_spike_as_k_varies() {
    for (dim, steps, h) in [(1, 300, 1.0 / 64.0), (2, 40, 1.0 / 24.0)] {
        let errors: Vec<f64> = (0..steps)
            .map(|i| {
                constant(dim, 0.25, 2.0 + 6.5 * f64::from(i) / f64::from(steps))
                    .run(h)
                    .relative
            })
            .collect();
        assert!(
            errors.windows(3).all(|e| e[1] < 1.15 * e[0].max(e[2])),
            "{errors:?}"
        );
        assert!(errors.iter().all(|&error| error < 0.06), "{errors:?}");
    }
}

#[test]
fn the_field_is_continuous_where_the_horizon_passes_a_node() {
    for (dim, cells) in [(1, 3.0), (2, 3.0), (2, 8f64.sqrt()), (2, 1.0)] {
        let field = |nudge: f64| constant(dim, (cells + nudge) / 16.0, 5.0).field(1.0 / 16.0);
        assert!(difference(&field(1e-6), &field(-1e-6)) < 1e-4);
    }
}

#[test]
fn a_profile_may_jump_inside_its_horizon() {
    for dim in [1, 2] {
        let case = constant(dim, 0.2, 6.0);
        let height = crate::support::exact::power_scale(dim, 0.2, 0.0);
        let step = case
            .clone()
            .restated(profile(0.33, move |r| if r < 0.2 { height } else { 0.0 }));
        assert!(step.run(1.0 / 24.0).relative < 1.02 * case.run(1.0 / 24.0).relative);
    }
}

#[test]
fn the_papers_smoothing_returns_the_incoming_wave_and_warns() {
    let example = crate::support::paper::examples()
        .into_iter()
        .find(|example| example.number == "1.3")
        .unwrap();
    let case = example.case.with_option("stretch_smoothed", 1.0);
    let h = 1.0 / 256.0;
    let mut run = case.run(h);
    let incoming: Vec<C64> = case.exact(h).iter().map(C64::conj).collect();
    assert!(
        run.relative > 1.0 && case.errors(h, &run.u, &incoming).1 < 0.1,
        "{}",
        run.relative
    );
    assert!(run.warns(nlpml::WarningKind::PaperMethod));
}
