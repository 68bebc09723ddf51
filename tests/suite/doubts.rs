//! Inputs whose answers are far off although their settings look sound. Each must be right, have
//! an estimate that shows it, or be refused.

use crate::support::local::{compass, crack_pattern};
use crate::support::slab::{Slab, Stack};
use crate::support::{
    BOTH, Case, blob, callback, complex, estimate, factor, radius, relative_error, sampled,
    scatter, solve, unflagged_gaussian, unit_box, warning_kinds,
};
use nlpml::{C64, ErrorKind, Kernel, Method, WarningKind};
use std::f64::consts::PI;

fn on_unit_box(dim: usize, kernel: Kernel, k: f64) -> Case {
    Case {
        lower: vec![-0.5; dim],
        upper: vec![0.5; dim],
        b: 8.0,
        ..Case::new(dim, kernel, k)
    }
}

#[test]
fn a_layer_that_reflects_long_waves_is_measured() {
    let polar = on_unit_box(2, Kernel::Constant { delta: 0.05 }, 1.0).with_layer(
        BOTH[1],
        0.2,
        complex(0.0, 60.0),
        2.0,
    );
    let steep = on_unit_box(2, Kernel::Exponential { c: 0.016 }, 0.55).with_layer(
        BOTH[0],
        0.124,
        complex(13.0, 148.0),
        3.0,
    );
    for (case, h) in [(polar, 1.0 / 40.0), (steep, 1.0 / 44.0)] {
        let mut run = case.run(h);
        let ratio = estimate(&mut run.problem) / run.relative;
        assert!(
            run.relative > 0.1 && (0.95..2.0).contains(&ratio),
            "{}: {ratio}",
            run.relative
        );
    }
}

#[test]
fn a_layer_that_would_only_oscillate_the_kernel_gets_a_real_part() {
    let case = on_unit_box(2, Kernel::Exponential { c: 0.016 }, 0.5).with_layer(
        BOTH[0],
        0.125,
        complex(0.0, 150.0),
        3.0,
    );
    let mut problem = case.problem(1.0 / 44.0).unwrap();
    assert_eq!(
        [
            problem.info("layer_z_re").unwrap(),
            problem.info("layer_z_im").unwrap()
        ],
        [12.0, 150.0]
    );
    problem
        .set_stretching(BOTH[0], 0.125, complex(0.0, 5.0), 3.0)
        .unwrap();
    assert_eq!(problem.info("layer_z_re").unwrap(), 0.0);
}

/// The field of a slab about the origin, by cell means or as a mixture, and whether its estimate
/// is above 2%.
fn slab_field(
    kernel: Kernel,
    k: f64,
    method: Method,
    slab: Slab,
    nodes: usize,
    mixed: bool,
) -> (Vec<C64>, bool) {
    let mut problem = unit_box(1, nodes, kernel, k);
    problem.set_method(method).unwrap();
    let points = sampled(&mut problem, |x| x[0]);
    let stack = Stack {
        c: 0.0,
        k,
        slabs: vec![slab],
    };
    let (m, shares) = stack.mixture(&points, points[1] - points[0]);
    match mixed {
        true => problem
            .set_medium_mixture(&m, Some(&shares), nodes)
            .unwrap(),
        false => problem
            .set_medium(Some(&stack.cell_means(&points, points[1] - points[0])))
            .unwrap(),
    }
    let total = scatter(&mut problem, &[1.0]).unwrap();
    let is_doubted = estimate(&mut problem) > 0.02;
    (
        problem.far_field(None, &total, &[-1.0, 1.0]).unwrap(),
        is_doubted,
    )
}

#[test]
fn sharp_slabs_that_the_grid_does_not_resolve() {
    let slab = |half: f64, m: C64| Slab {
        from: -half,
        to: half,
        m,
    };
    let lossy = slab(0.0335, complex(1.0, 264.0));
    let exact = Stack {
        c: 0.0027,
        k: 25.0,
        slabs: vec![lossy],
    }
    .scattered_amplitudes();
    for (nodes, is_coarse) in [(115, true), (3000, false)] {
        let (pattern, is_doubted) = slab_field(
            Kernel::Exponential { c: 0.0027 },
            25.0,
            Method::Pml,
            lossy,
            nodes,
            !is_coarse,
        );
        assert_eq!(
            (is_doubted, relative_error(&pattern, &exact) > 0.005),
            (is_coarse, is_coarse)
        );
    }
    // The constant kernel has no closed form. The two methods share no discretisation, and agree
    // once neither has doubts.
    for (delta, k, method, slab, nodes) in [
        (0.09, 13.0, Method::Pml, slab(0.266, (-17.0).into()), 83),
        (0.1, 6.0, Method::FreeSpace, slab(0.2031, 20.0.into()), 101),
    ] {
        let run = |method, nodes, mixed| {
            slab_field(Kernel::Constant { delta }, k, method, slab, nodes, mixed)
        };
        let [fine, other] = [Method::Pml, Method::FreeSpace].map(|method| run(method, 3001, true));
        assert!(!fine.1 && !other.1 && relative_error(&fine.0, &other.0) < 0.005);
        let (coarse, is_doubted) = run(method, nodes, false);
        assert!(is_doubted && relative_error(&coarse, &fine.0) > 0.02);
    }
}

#[test]
fn a_cavity_amplifies_the_error_only_at_its_resonance() {
    let wall = |from: f64| Slab {
        from,
        to: from + 0.05,
        m: (-30.0).into(),
    };
    let source = |x: f64| (-(20.0 * (x - 0.03)).powi(2)).exp();
    let mut errors = Vec::new();
    for k in (0..60).map(|i| 3.5 + 0.08 * f64::from(i)) {
        let stack = Stack {
            c: 1e-3,
            k,
            slabs: vec![wall(-0.2513), wall(0.1871)],
        };
        let mut problem = unit_box(1, 101, Kernel::Exponential { c: stack.c }, k);
        let points = sampled(&mut problem, |x| x[0]);
        problem
            .set_medium(Some(&stack.cell_means(&points, 0.01)))
            .unwrap();
        let u = solve(
            &mut problem,
            &points.iter().map(|&x| source(x).into()).collect::<Vec<_>>(),
        )
        .unwrap();
        let error = relative_error(&u, &stack.field(source, &points));
        let is_doubted = estimate(&mut problem) > 0.025;
        assert!(
            if is_doubted {
                error > 0.005
            } else {
                error < 0.03
            },
            "k = {k}: {error}"
        );
        errors.push(error);
    }
    assert!(
        errors.iter().any(|&error| error > 0.05) && errors.iter().any(|&error| error < 0.005),
        "{errors:?}"
    );
}

#[test]
fn a_crack_of_few_cells() {
    let (angles, directions) = compass(24);
    for crack in [[0.007, -0.2, 0.007, 0.21], [0.007, -0.03, 0.007, 0.045]] {
        let mut problem = unit_box(2, 41, Kernel::Constant { delta: 0.01 }, 4.0);
        problem.set_cracks(&crack).unwrap();
        let total = scatter(&mut problem, &[1.0, 0.0]).unwrap();
        let pattern = problem.far_field(None, &total, &directions).unwrap();
        assert!(relative_error(&pattern, &crack_pattern(4.0, crack, 0.0, &angles)) > 0.05);
        assert!(estimate(&mut problem) > 0.05);
    }
}

#[test]
fn a_crack_that_the_grid_resolves_has_a_small_estimate() {
    let (angles, directions) = compass(24);
    let crack = [0.0013, -0.4, 0.0013, 0.397];
    let mut problem = unit_box(2, 401, Kernel::Constant { delta: 1e-6 }, 3.0);
    problem.set_cracks(&crack).unwrap();
    let total = scatter(&mut problem, &[1.0, 0.0]).unwrap();
    let pattern = problem.far_field(None, &total, &directions).unwrap();
    assert!(relative_error(&pattern, &crack_pattern(3.0, crack, 0.0, &angles)) < 0.01);
    assert!(estimate(&mut problem) < 0.02);
}

#[test]
fn in_1d_a_crack_is_exact_only_midway_between_nodes() {
    for (position, is_displaced) in [(0.105, false), (0.1005, true)] {
        let mut problem = unit_box(1, 101, Kernel::Constant { delta: 1e-6 }, 8.0);
        problem.set_cracks(&[position]).unwrap();
        let total = scatter(&mut problem, &[1.0]).unwrap();
        let error = (problem.far_field(None, &total, &[-1.0]).unwrap()[0]
            - C64::cis(16.0 * position))
        .norm();
        assert!(
            if is_displaced {
                error > 0.05
            } else {
                error < 0.005
            },
            "{error}"
        );
        assert!(estimate(&mut problem) > 0.5 * error);
    }
}

#[test]
fn what_reaches_the_edge_is_warned_of_unless_it_continues_or_has_faded() {
    let at_edge = |set: &dyn Fn(&mut nlpml::Problem)| {
        let mut problem = unit_box(2, 41, Kernel::Gaussian { delta: 0.02 }, 3.0);
        set(&mut problem);
        problem.assemble().unwrap();
        warning_kinds(&mut problem).contains(&WarningKind::ContentAtEdge)
    };
    let medium = |problem: &mut nlpml::Problem, m: fn(&[f64]) -> f64| {
        let values = sampled(problem, |x| m(x).into());
        problem.set_medium(Some(&values)).unwrap();
    };
    let guide = |x: &[f64]| if x[1].abs() < 0.1 { 4.0 } else { 1.0 };
    assert!(at_edge(&|problem| medium(problem, guide)));
    assert!(at_edge(&|problem| medium(problem, |_| 2.0)));
    assert!(at_edge(&|problem| medium(problem, |_| 1.001)));
    assert!(at_edge(&|problem| {
        medium(problem, guide);
        problem.set_method(Method::FreeSpace).unwrap();
    }));
    assert!(!at_edge(&|problem| {
        medium(problem, guide);
        problem.set_option("medium_in_layer", 1.0).unwrap();
    }));
    assert!(!at_edge(
        &|problem| medium(problem, |x| 1.0 + (-20.0 * radius(x).powi(2)).exp())
    ));
    let soft = |inside: fn(&[f64]) -> bool| {
        factor(move |x, y| if inside(x) && inside(y) { 0.5 } else { 1.0 })
    };
    assert!(at_edge(&|problem| problem
        .set_bond_factor(soft(|x| x[1] < 0.0), true)
        .unwrap()));
    assert!(!at_edge(&|problem| problem
        .set_bond_factor(soft(|x| radius(x) < 0.4), true)
        .unwrap()));
}

#[test]
fn a_kernel_that_is_not_radial_is_judged_by_its_own_wave() {
    let kinds = |scale: f64, xi: f64| {
        let k = xi * scale.sqrt();
        let mut problem = unit_box(1, 101, unflagged_gaussian(1, 0.002, scale), k);
        problem
            .set_stretching(BOTH[0], 0.5, complex(70.0, 45.0) * k / xi, 2.0)
            .unwrap();
        warning_kinds(&mut problem)
    };
    for scale in [1e-4, 1.0, 1e4] {
        assert_eq!(kinds(scale, 6.0), [], "{scale}");
        for xi in [120.0, 400.0] {
            assert!(
                kinds(scale, xi).contains(&WarningKind::CoarseGrid),
                "{scale}, {xi}"
            );
        }
    }
}

#[test]
fn a_plane_wave_or_a_far_field_out_of_range_is_refused() {
    let mut problem = unit_box(1, 101, Kernel::Constant { delta: 0.02 }, complex(6.0, 1.0));
    problem.set_grid(&[1000.0], &[101], 0.01).unwrap();
    let mut field = vec![C64::from(7.0); 101];
    for direction in [1.0, -1.0] {
        let error = problem.plane_wave(&[direction], &mut field).unwrap_err();
        assert!(
            error.to_string().contains("origin") && field.iter().all(|&value| value == 7.0.into())
        );
    }
    assert_eq!(
        problem
            .far_field(Some(&field), &field, &[1.0])
            .unwrap_err()
            .kind(),
        ErrorKind::Refused
    );
    assert_eq!(
        problem
            .scattered_power(Some(&field), &field)
            .unwrap_err()
            .kind(),
        ErrorKind::Refused
    );
}

#[test]
fn a_field_that_is_not_finite_is_an_error_for_both_methods() {
    for method in [Method::Pml, Method::FreeSpace] {
        let mut problem = unit_box(1, 101, Kernel::Constant { delta: 0.02 }, 1e-3);
        problem.set_method(method).unwrap();
        let f: Vec<C64> = blob(&mut problem).iter().map(|f| f * 1e308).collect();
        assert!(
            solve(&mut problem, &f)
                .unwrap_err()
                .to_string()
                .contains("not finite")
        );
    }
}

/// `gamma(x, y) = b(x) b(y) g(x - y)` gives `L u = b (L_g(b u) - u L_g b)`, which is a closed form
/// for Gaussians.
#[test]
#[ignore = "slow"]
fn a_kernel_that_depends_on_position_is_second_order() {
    const DELTA: f64 = 0.05;
    for dim in [1, 2] {
        let squared = |x: &[C64], centre: f64| x.iter().map(|c| (c - centre).powi(2)).sum::<C64>();
        let b = move |x: &[C64]| 1.0 + 0.6 * (-30.0 * squared(x, 0.06)).exp();
        let peak = 4.0 / (PI.powf(0.5 * dim as f64) * DELTA.powi(dim as i32 + 2));
        let kernel = callback([5.0 * DELTA, 0.0], false, move |x, y, r| {
            peak * b(x) * b(y) * (-(r / DELTA).powi(2)).exp()
        });
        // The Gaussian exp(-a |x - centre|^2), and its image under L_g.
        let gaussian = |x: &[C64], a: f64, centre: f64| (-a * squared(x, centre)).exp();
        let image = |x: &[C64], a: f64, centre: f64| {
            let spread = 1.0 + a * DELTA * DELTA;
            4.0 / (DELTA * DELTA)
                * (gaussian(x, a, centre)
                    - gaussian(x, a / spread, centre) / spread.powf(0.5 * dim as f64))
        };
        let error = |nodes: usize| {
            let mut problem = unit_box(dim, nodes, kernel.clone(), 5.0);
            problem
                .set_stretching(BOTH[0], 0.1, complex(40.0, 15.0), 2.0)
                .unwrap();
            let pairs = sampled(&mut problem, |x| {
                let x: Vec<C64> = x.iter().map(C64::from).collect();
                let u = gaussian(&x, 50.0, -0.02);
                // The product of both Gaussians is one of width 80 about their weighted centre.
                let product = 0.6
                    * (-(dim as f64) * 30.0 * 50.0 / 80.0 * 0.08 * 0.08).exp()
                    * image(&x, 80.0, 0.01);
                (
                    b(&x) * (image(&x, 50.0, -0.02) + product - u * 0.6 * image(&x, 30.0, 0.06))
                        - 25.0 * u,
                    u,
                )
            });
            let (f, exact): (Vec<C64>, Vec<C64>) = pairs.into_iter().unzip();
            relative_error(&solve(&mut problem, &f).unwrap(), &exact)
        };
        crate::support::assert_second_order([21, 41].map(error), 0.02);
    }
}
