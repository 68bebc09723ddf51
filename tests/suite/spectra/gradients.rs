//! Gradients against central differences.

use super::{cracked, on_lattice};
use crate::support::coarse::H;
use crate::support::rig::{
    CONTINUED, FIXED, FREE, Node, OPEN, PERIODIC, Rig, USUAL, bump, content,
};
use crate::support::{difference, radius, random_vector, sampled, solve, warning_kinds};
use nlpml::{C64, End, Gradient, Kernel, Method, Problem, Stretching};

const STEP: f64 = 1e-5;
const SOURCES: usize = 2;
const DIRECTIONS: [f64; 6] = [0.3, 1.0, -1.0, 0.2, 0.5, -0.7];

#[derive(Clone, Copy, PartialEq)]
enum Misfit {
    Fields,
    /// The same for sources that stay clear of the sides.
    InnerFields,
    Mode,
    FarFields,
}

fn lump(node: Node) -> f64 {
    (bump([1.3, -0.6, 0.4])(node).re - 0.05).max(0.0)
}

fn total_fields(problem: &mut Problem, misfit: Misfit, length: usize) -> Vec<C64> {
    let mut u = random_vector(1, SOURCES * length);
    match misfit {
        Misfit::Fields => u = solve(problem, &u).unwrap(),
        Misfit::InnerFields => {
            let near = sampled(problem, |x| f64::from(radius(x) < 4.0 * H));
            let mask = near.iter().cycle();
            u.iter_mut()
                .zip(mask)
                .for_each(|(own, factor)| *own *= factor);
            u = solve(problem, &u).unwrap();
        }
        Misfit::Mode => {
            u.truncate(length);
            problem.solve_mode(0, End::Lower, 0, &mut u).unwrap();
        }
        Misfit::FarFields => {
            let mut incident = u.clone();
            for (field, direction) in incident
                .chunks_mut(length)
                .zip(DIRECTIONS.chunks(problem.dim()))
            {
                problem.plane_wave(direction, field).unwrap();
            }
            problem.solve_scattered(&incident, &mut u).unwrap();
            u.iter_mut()
                .zip(incident)
                .for_each(|(own, wave)| *own += wave);
        }
    }
    u
}

/// Changes every node that the gradient does not hold, of which there must be so many of the
/// medium.
#[track_caller]
fn check(rig: &Rig, problem: &mut Problem, misfit: Misfit, held: usize) {
    let has_stiffness = problem.method().unwrap() == Method::Lattice
        && !matches!(rig.kernel, Kernel::Fractional { .. });
    let m = rig.sample(|node| 1.0 + C64::new(0.7, 0.05) * lump(node));
    let e = rig.sample(|node| {
        rig.stiffness.as_ref().map_or(1.0, |own| own(node)) * (1.0 + 0.4 * lump(node))
    });
    let length = problem.components() * m.len();
    problem.set_option("tolerance", 1e-12).unwrap();
    let mut read = |m: &[C64], e: &[f64]| {
        problem.set_medium(Some(m)).unwrap();
        problem.set_stiffness(has_stiffness.then_some(e)).unwrap();
        let u = total_fields(problem, misfit, length);
        let far = (misfit == Misfit::FarFields)
            .then(|| problem.far_field(None, &u, &DIRECTIONS).unwrap());
        let readings = far.unwrap_or(u.clone());
        let w = random_vector(2, readings.len());
        let mut by_medium = m.to_vec();
        let mut by_stiffness = vec![0.0; e.len()];
        let gradient = Gradient {
            by_medium: Some(&mut by_medium),
            by_stiffness: has_stiffness.then_some(&mut by_stiffness),
        };
        match misfit {
            Misfit::FarFields => problem
                .far_field_gradient(&u, &DIRECTIONS, &w, gradient)
                .unwrap(),
            _ => problem.gradient(&u, &w, gradient).unwrap(),
        }
        (
            readings.iter().zip(w).map(|(a, b)| (a * b).re).sum::<f64>(),
            by_medium,
            by_stiffness,
        )
    };
    let (_, by_medium, by_stiffness) = read(&m, &e);
    assert_eq!(
        by_medium.iter().filter(|own| own.norm() == 0.0).count(),
        held
    );
    if has_stiffness && misfit != Misfit::FarFields {
        assert!(by_stiffness.iter().filter(|&&own| own == 0.0).count() <= held);
    }
    let random = random_vector(3, m.len());
    for of_medium in [true, false]
        .into_iter()
        .take(1 + usize::from(has_stiffness))
    {
        let dm = |i: usize| {
            C64::new(random[i].re, random[i].im * m[i].im)
                * f64::from(of_medium && by_medium[i].norm() > 0.0)
        };
        let de = |i: usize| random[i].re * f64::from(!of_medium && by_stiffness[i] != 0.0);
        let [up, down] = [STEP, -STEP].map(|step| {
            let medium: Vec<C64> = (0..m.len()).map(|i| m[i] + step * dm(i)).collect();
            read(
                &medium,
                &(0..m.len())
                    .map(|i| e[i] + step * de(i))
                    .collect::<Vec<f64>>(),
            )
            .0
        });
        let slope: f64 = (0..m.len())
            .map(|i| (by_medium[i] * dm(i)).re + by_stiffness[i] * de(i))
            .sum();
        let error = ((up - down) / (2.0 * STEP * slope) - 1.0).abs();
        println!("{}: {error:.1e}", std::panic::Location::caller());
        assert!(error < 1e-6, "{of_medium} {error:e}");
    }
}

fn flawed(rig: Rig) -> Rig {
    Rig {
        stiffness: content(|node| f64::from(node[..2] != [-3, 3])),
        fixed: content(|node| node[..2] == [4, -2]),
        cracks: vec![-4.3, -2.2, 3.4, 1.1],
        ..rig
    }
}

#[test]
#[ignore = "slow"]
fn every_kind_of_side_has_its_gradient() {
    for moduli in [[0.0; 2], [2.5, 1.0]] {
        let rig = |x, y| {
            flawed(Rig {
                moduli,
                ..Rig::new(USUAL, 6.0, &[(-14..15, x), (-13..13, y)])
            })
        };
        let half_space =
            rig(CONTINUED, [CONTINUED[0], FREE[1]]).with_option("volume_correction", 1.0);
        let grating = Rig {
            bloch: vec![1.3, 0.0],
            ..rig(PERIODIC, CONTINUED)
        };
        let cases = [
            (rig(OPEN, OPEN), Misfit::Fields, 0),
            (rig(OPEN, OPEN), Misfit::InnerFields, 0),
            (rig(OPEN, OPEN), Misfit::FarFields, 0),
            (half_space, Misfit::Fields, 2 * 26 + 27),
            (rig(CONTINUED, [FIXED[0], FREE[1]]), Misfit::Mode, 2 * 26),
            (rig(FIXED, FREE), Misfit::Fields, 0),
            (grating, Misfit::Fields, 2 * 29),
        ];
        for (rig, misfit, on_sides) in cases {
            check(&rig, &mut rig.problem(), misfit, on_sides + 2);
        }
    }
}

#[test]
fn one_and_three_dimensions_have_theirs() {
    let line = Rig::new(USUAL, 6.0, &[(-20..25, [OPEN[0], FREE[1]])]);
    check(&line, &mut line.problem(), Misfit::Fields, 0);
    let block = Rig {
        bloch: vec![0.5, 0.0, 0.0],
        ..Rig::solid(
            2.0,
            15.0,
            &[(-3..4, PERIODIC), (-2..3, FREE), (-1..3, FIXED)],
        )
    };
    check(&block, &mut block.problem(), Misfit::Fields, 0);
}

#[test]
fn a_kernel_that_reaches_across_the_grid_has_its_gradient_by_the_stiffness() {
    let rig = Rig::new(Kernel::Exponential { c: H }, 3.0, &[(-20..20, OPEN)]);
    check(&rig, &mut on_lattice(&rig), Misfit::Fields, 0);
}

#[test]
fn a_material_in_cut_cells_has_its_exact_gradient() {
    let rig = Rig::new(
        Kernel::Constant { delta: 3.0 * H },
        7.5,
        &[(-9..10, OPEN), (-8..10, OPEN)],
    );
    let inside = rig.sample(|[i, j, _]| (5.7 - (i as f64 - 0.3).hypot(j as f64)).clamp(0.0, 1.0));
    let nodes = inside.len();
    let shares: Vec<f64> = inside
        .iter()
        .copied()
        .chain(inside.iter().map(|own| 1.0 - own))
        .collect();
    let (f, w) = (rig.sample(bump([-4.0, 2.0, 0.0])), random_vector(7, nodes));
    let mut problem = rig.with_option("tolerance", 1e-12).problem();
    let mut misfit = |materials: [f64; 2]| {
        let m = materials.map(|own| vec![C64::from(own); nodes]).concat();
        problem
            .set_medium_mixture(&m, Some(&shares), nodes)
            .unwrap();
        let u = solve(&mut problem, &f).unwrap();
        let (mut by_medium, mut by_parts) = (u.clone(), m.clone());
        let gradient = Gradient {
            by_medium: Some(&mut by_medium),
            by_stiffness: None,
        };
        problem.gradient(&u, &w, gradient).unwrap();
        problem
            .mixture_gradient(&m, Some(&shares), &by_medium, &mut by_parts)
            .unwrap();
        let by_coverage = by_medium
            .iter()
            .zip(&inside)
            .map(|(own, share)| own.re * share);
        (
            u.iter().zip(&w).map(|(a, b)| (a * b).re).sum::<f64>(),
            by_parts[..nodes].iter().map(|own| own.re).sum::<f64>(),
            by_coverage.sum::<f64>(),
        )
    };
    for around in [1.0, 1.2] {
        let slope =
            (misfit([3.0 + STEP, around]).0 - misfit([3.0 - STEP, around]).0) / (2.0 * STEP);
        let (_, by_parts, by_coverage) = misfit([3.0, around]);
        assert!((by_parts / slope - 1.0).abs() < 1e-5, "{by_parts} {slope}");
        assert!(around != 1.0 || (by_coverage / slope - 1.0).abs() < 1e-5);
    }
}

#[test]
fn every_method_has_a_gradient_by_the_medium() {
    let whole = Rig {
        cracks: Vec::new(),
        ..cracked()
    };
    let fractional = Rig {
        kernel: Kernel::Fractional { s: 0.7 },
        ..whole.clone()
    };
    for (rig, method) in [
        (cracked(), Method::Pml),
        (fractional.clone(), Method::Pml),
        (whole.clone(), Method::FreeSpace),
        (fractional, Method::Lattice),
    ] {
        let mut problem = rig.problem();
        problem.set_method(method).unwrap();
        check(&rig, &mut problem, Misfit::Fields, 0);
        check(&rig, &mut problem, Misfit::FarFields, 0);
    }
    // The grid's corners lie in this layer.
    let rig = Rig {
        kernel: Kernel::Gaussian { delta: 2.0 * H },
        ..whole
    };
    let mut problem = rig.problem();
    problem
        .set_stretching(Stretching::Polar, 12.0 * H, C64::new(20.0, 9.0), 1.0)
        .unwrap();
    check(&rig, &mut problem, Misfit::Fields, 0);
}

#[test]
fn a_gradient_leaves_the_report_of_the_solve_and_far_fields_take_a_stack() {
    let rig = cracked();
    let mut problem = on_lattice(&rig);
    let length = rig.nodes().len();
    let u = total_fields(&mut problem, Misfit::FarFields, length);
    let before = (problem.report(), warning_kinds(&mut problem));
    let gradient = Gradient {
        by_medium: Some(&mut vec![C64::default(); length]),
        by_stiffness: None,
    };
    problem
        .gradient(&u, &random_vector(4, u.len()), gradient)
        .unwrap();
    assert_eq!(problem.report().error_estimate, before.0.error_estimate);
    assert_eq!(warning_kinds(&mut problem), before.1);

    let f = random_vector(5, u.len());
    let u = solve(&mut problem, &f).unwrap();
    let stacked = problem.far_field(Some(&f), &u, &DIRECTIONS).unwrap();
    let second = problem
        .far_field(Some(&f[length..]), &u[length..], &DIRECTIONS)
        .unwrap();
    assert_eq!(difference(&stacked[3..], &second), 0.0);
}
