//! Mixtures, hard obstacles, and faint or lossy media that continue into the layer.

use crate::support::local::{compass, disk_pattern};
use crate::support::slab::{Slab, Stack};
use crate::support::{
    Case, blob, complex, difference, radius, relative_error, sampled, scatter, solve,
    unflagged_gaussian, unit_box, warning_kinds,
};
use nlpml::{C64, ErrorKind, Kernel, Method, Problem, Stretching, WarningKind};

/// The worst error of the far field over positions of the faces within their cells.
fn slab_error(method: Method, nodes: usize, mixed: bool) -> f64 {
    let h = 1.0 / (nodes - 1) as f64;
    let error = |shift: f64| {
        let slab = Slab {
            from: -0.2 + shift * h,
            to: 0.25 + 0.7 * shift * h,
            m: 2.0.into(),
        };
        let stack = Stack {
            c: 0.05,
            k: 8.0,
            slabs: vec![slab],
        };
        let mut problem = unit_box(1, nodes, Kernel::Exponential { c: stack.c }, 3.0);
        problem.set_method(method).unwrap();
        let points = sampled(&mut problem, |x| x[0]);
        let (m, shares) = stack.mixture(&points, h);
        match mixed {
            true => problem
                .set_medium_mixture(&m, Some(&shares), nodes)
                .unwrap(),
            false => problem
                .set_medium(Some(&stack.cell_means(&points, h)))
                .unwrap(),
        }
        // A mixture is averaged anew for each k.
        problem
            .assemble()
            .and_then(|()| problem.set_wavenumber(stack.k.into()))
            .unwrap();
        let total = scatter(&mut problem, &[1.0]).unwrap();
        relative_error(
            &problem.far_field(None, &total, &[-1.0, 1.0]).unwrap(),
            &stack.scattered_amplitudes(),
        )
    };
    [0.0, 0.2, 0.4, 0.6, 0.8]
        .map(error)
        .into_iter()
        .fold(0.0, f64::max)
}

#[test]
fn a_mixture_is_second_order_where_cell_means_are_first() {
    for method in [Method::Pml, Method::FreeSpace] {
        let order =
            |mixed| (slab_error(method, 401, mixed) / slab_error(method, 1601, mixed)).log2() / 2.0;
        assert!(
            order(true) > 1.9 && order(false) < 1.3,
            "{} and {}",
            order(true),
            order(false)
        );
        assert!(slab_error(method, 401, true) < 5e-4);
    }
}

#[test]
fn samples_count_equally_and_a_callback_saturates_like_its_formula() {
    let diagonal = |kernel: Kernel, m: &[C64], shares: Option<&[f64]>| {
        let mut problem = unit_box(2, 9, kernel, 8.0);
        problem
            .set_stretching(Stretching::Cartesian, 0.25, complex(20.0, 5.0), 2.0)
            .unwrap();
        let entry = |problem: &mut Problem| *problem.matrix(60, 1).unwrap().get(0, 60).unwrap();
        let empty = entry(&mut problem);
        problem.set_medium_mixture(m, shares, 81).unwrap();
        1.0 - (entry(&mut problem) - empty) / 64.0
    };
    let fields = |values: &[f64]| {
        values
            .iter()
            .flat_map(|&value| [value; 81])
            .collect::<Vec<f64>>()
    };
    let complex_fields = |values: &[f64]| fields(values).iter().map(C64::from).collect::<Vec<_>>();
    // The Gaussian's integral is 400, and 1 / (400 - 64 m) is what adds up.
    let expected = (400.0 - 1.0 / (0.75 / (400.0 - 64.0) + 0.25 / (400.0 - 256.0))) / 64.0;
    let gaussian = Kernel::Gaussian { delta: 0.1 };
    for found in [
        diagonal(
            gaussian.clone(),
            &complex_fields(&[1.0, 4.0, 1.0, 1.0]),
            None,
        ),
        diagonal(
            gaussian,
            &complex_fields(&[1.0, 4.0]),
            Some(&fields(&[6.0, 2.0])),
        ),
        diagonal(
            unflagged_gaussian(2, 0.1, 1.0),
            &complex_fields(&[1.0, 4.0, 1.0, 1.0]),
            None,
        ),
    ] {
        assert!((found - expected).norm() < 1e-6, "{found}");
    }
}

#[test]
fn bad_mixtures_are_refused() {
    let mut problem = unit_box(1, 3, Kernel::Constant { delta: 0.1 }, 1.0);
    let m = [C64::from(2.0); 6];
    for (m, shares, nodes, word) in [
        (&m[..5], &[1.0; 6][..5], 3, "multiple"),
        (&m[..], &[1.0; 6][..], 0, "multiple"),
        (&m[..], &[1.0; 6][..3], 3, "length"),
        (&m[..], &[1.0, 1.0, 1.0, 1.0, -0.1, 1.0][..], 3, "negative"),
        (&m[..], &[1.0, 0.0, 1.0, 1.0, 0.0, 1.0][..], 3, "node 1"),
        (&m[..], &[f64::NAN; 6][..], 3, "finite"),
        (&m[..], &[1.0; 6][..], 2, "length"),
    ] {
        let error = problem
            .set_medium_mixture(m, Some(shares), nodes)
            .and_then(|()| problem.assemble())
            .unwrap_err();
        assert!(
            error.kind() == ErrorKind::InvalidArgument && error.to_string().contains(word),
            "{error}"
        );
    }
}

fn hard_disk(nodes: usize, delta: f64, m: C64) -> Problem {
    let mut problem = unit_box(2, nodes, Kernel::Constant { delta }, 10.0);
    problem
        .set_grid(&[-1.0; 2], &[nodes; 2], 2.0 / (nodes - 1) as f64)
        .unwrap();
    let medium = sampled(
        &mut problem,
        |x| if radius(x) < 0.3 { m } else { 1.0.into() },
    );
    problem.set_medium(Some(&medium)).unwrap();
    problem
}

#[test]
fn a_huge_contrast_is_a_hard_obstacle_however_huge() {
    let power = |m: C64| {
        let mut problem = hard_disk(129, 0.05, m);
        let total = scatter(&mut problem, &[1.0, 0.0])?;
        problem.scattered_power(None, &total)
    };
    for m in [complex(-1e6, 0.0), complex(-1e12, 0.0), complex(1.0, 1e12)] {
        assert!(
            (power(m).unwrap() - 1.4147).abs() < 1e-3,
            "{m}: {:?}",
            power(m)
        );
    }
    assert!(
        power((-1e20).into())
            .unwrap_err()
            .to_string()
            .contains("as hard")
    );
    let (angles, directions) = compass(24);
    let mut local = hard_disk(257, 1e-6, (-1e12).into());
    let total = scatter(&mut local, &[1.0, 0.0]).unwrap();
    let pattern = local.far_field(None, &total, &directions).unwrap();
    assert!(relative_error(&pattern, &disk_pattern(10.0, 0.3, None, &angles)) < 0.05);
}

#[test]
fn a_huge_source_inside_a_hard_obstacle_does_not_hide_the_field_outside() {
    for (method, dim) in [(Method::Pml, 2), (Method::FreeSpace, 1)] {
        let field = |m: f64| {
            let mut problem = unit_box(dim, 61, Kernel::Constant { delta: 0.05 }, 6.0);
            problem.set_method(method).unwrap();
            let medium = sampled(&mut problem, |x| {
                C64::from(if radius(x) < 0.11 { m } else { 1.0 })
            });
            problem.set_medium(Some(&medium)).unwrap();
            solve(
                &mut problem,
                &medium.iter().map(|m| 36.0 * (1.0 - m)).collect::<Vec<_>>(),
            )
            .unwrap()
        };
        // Such a source holds the field at 1 on the obstacle.
        let hard = field(-1e7);
        assert!(
            (hard[hard.len() / 2] - 1.0).norm() < 1e-5 && difference(&field(-1e13), &hard) < 1e-4
        );
    }
}

#[test]
fn a_faint_or_lossy_medium_that_continues_is_absorbed() {
    let media = [
        complex(-0.001, 0.0),
        complex(0.0, 0.01),
        complex(1e-4, 0.0),
        complex(-3.0, 0.1),
        complex(0.02, 0.02),
    ];
    let line = media.map(|m| (1, 100.0, Kernel::Exponential { c: 0.008 }, m));
    let others = [
        (2, 32.0, Kernel::Gaussian { delta: 0.005 }, media[1]),
        (1, 100.0, Kernel::Fractional { s: 0.8 }, media[1]),
    ];
    for (dim, cells, kernel, m) in line.into_iter().chain(others) {
        let case = Case {
            lower: vec![-0.5; dim],
            upper: vec![0.5; dim],
            b: 7.0,
            ..Case::new(dim, kernel, 2.0)
        };
        let h = 1.0 / cells;
        let mut problem = case
            .clone()
            .with_option("medium_in_layer", 1.0)
            .problem(h)
            .unwrap();
        let f = case.source(h);
        problem.set_medium(Some(&vec![m; f.len()])).unwrap();
        let error = relative_error(
            &solve(&mut problem, &f).unwrap(),
            &Case {
                k: 2.0 * m.sqrt(),
                ..case
            }
            .exact(h),
        );
        assert!(error < 0.01, "{dim}D, m = {m}: {error}");
        assert_eq!(warning_kinds(&mut problem), [], "{dim}D, m = {m}");
    }
}

#[test]
fn a_medium_that_continues_as_zero_is_warned_of() {
    let mut problem = unit_box(1, 101, Kernel::Exponential { c: 0.008 }, 2.0);
    problem.set_option("medium_in_layer", 1.0).unwrap();
    problem.set_medium(Some(&[C64::default(); 101])).unwrap();
    let f = blob(&mut problem);
    solve(&mut problem, &f).unwrap();
    assert!(warning_kinds(&mut problem).contains(&WarningKind::WeakLayer));
}
