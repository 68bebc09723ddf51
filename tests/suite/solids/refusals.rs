//! What is refused or warned of in a solid, and by which name.

use super::{blank, is_within, scatter};
use crate::support::coarse::H;
use crate::support::rig::{CONTINUED, FREE, OPEN, PERIODIC, Rig, content};
use crate::support::{assert_names, solve, unflagged_gaussian, warning_kinds};
use nlpml::{Branch, C64, End, ErrorKind, Kernel, Method, Problem, Regime, WarningKind};

const BAD: ErrorKind = ErrorKind::InvalidArgument;
const REFUSED: ErrorKind = ErrorKind::Refused;

fn plain() -> Rig {
    Rig::solid(2.0, 15.0, &[(-15..16, OPEN), (-14..14, OPEN)])
}

#[test]
fn bad_moduli_are_refused_and_change_nothing() {
    let mut problem = plain().problem();
    let before = problem.symbol(1.0.into()).unwrap();
    for [lambda, mu] in [[1.0, -1.0], [-1.0, 1.0], [-5.0, 2.0]] {
        assert_names(problem.set_elastic(lambda, mu), BAD, "are not stable");
    }
    assert_names(problem.set_elastic(f64::NAN, 1.0), BAD, "must be finite");
    assert_names(problem.set_elastic(1e-80, 1e-80), BAD, "rescale");
    assert_names(problem.set_elastic(1e9, 1.0), BAD, "make a fluid");
    assert_names(problem.set_elastic(2.25, 0.0), BAD, "1 / density");
    assert_eq!(problem.symbol(1.0.into()).unwrap(), before);
    problem.set_elastic(-0.9, 1.0).unwrap();
    assert_names(
        Problem::new(3).unwrap().set_elastic(-0.9, 1.0),
        BAD,
        "3 lambda + 2 mu",
    );
    let mut line = Problem::new(1).unwrap();
    assert_names(line.set_elastic(1.0, 1.0), BAD, "this problem is 1D");
    line.set_elastic(0.0, 0.0).unwrap();
}

#[test]
fn kernels_and_methods_that_cannot_make_a_solid_are_refused() {
    let springs = Kernel::Springs {
        offsets: vec![1, 0, 0, 1],
        weights: vec![1.0; 2],
    };
    for (kernel, name) in [
        (Kernel::Fractional { s: 0.9 }, "finite second moment"),
        (springs, "radial kernel, and springs are not one"),
        (unflagged_gaussian(2, H, 1.0), "flag it as radial"),
    ] {
        let mut problem = Rig { kernel, ..plain() }.problem();
        assert_names(problem.assemble(), REFUSED, name);
        assert_names(problem.branch_roots(Branch::Shear), REFUSED, name);
    }
    let mut problem = plain().problem();
    for method in [Method::Pml, Method::FreeSpace] {
        problem.set_method(method).unwrap();
        assert_names(
            problem.assemble(),
            REFUSED,
            "only the lattice method can take a solid",
        );
    }
    problem.set_method(Method::Automatic).unwrap();
    assert_eq!(problem.method().unwrap(), Method::Lattice);
    assert_names(problem.matrix(0, 1), REFUSED, "no matrix");
    let dense = Rig {
        medium: content(|_| 2.0.into()),
        ..plain().with_option("medium_in_layer", 1.0)
    };
    assert_names(
        dense.problem().assemble(),
        REFUSED,
        "make the sides continued",
    );
}

#[test]
fn backward_waves_on_either_branch_are_refused() {
    // A shell of bonds has an S symbol that falls again, and a large lambda gives P a hump.
    let shell = Kernel::Power {
        delta: 8.0 * H,
        beta: -16.0,
    };
    for (kernel, lambda, horizons, name) in [
        (shell, 9.0, 2.93, "backward P and S waves"),
        (
            Kernel::Constant { delta: 8.0 * H },
            9.0,
            4.4,
            "backward P waves",
        ),
    ] {
        let rig = Rig {
            kernel,
            moduli: [lambda, 1.0],
            k: (horizons / (8.0 * H)).into(),
            ..plain()
        };
        let mut problem = rig.problem();
        assert_eq!(problem.regime().unwrap(), Regime::Backward);
        assert_names(problem.assemble(), REFUSED, name);
    }
}

#[test]
fn calls_that_do_not_fit_the_kind_of_field_are_refused() {
    let mut solid = plain().problem();
    let mut vector = blank(&mut solid);
    let mut scalar = vec![C64::default(); vector.len() / 2];
    assert_names(solve(&mut solid, &scalar), BAD, "times the components");
    assert_names(
        solid.point_source(&[0.0; 2], &mut vector),
        REFUSED,
        "use point_force",
    );
    assert_names(
        solid.point_force(&[0.0; 2], &[f64::NAN; 2], &mut vector),
        BAD,
        "the force",
    );
    assert_names(
        solid.branch_wave(Branch::Shear, &[1.0, 2.0], Some(&[-2.0, -4.0]), &mut vector),
        BAD,
        "lies along the direction",
    );
    assert_names(
        solid.solve_incoming(End::Lower, 2, &mut vector),
        BAD,
        "the branch is 2",
    );
    let mut other = Rig {
        moduli: [0.0; 2],
        ..plain()
    }
    .problem();
    assert_names(
        other.point_force(&[0.0; 2], &[1.0; 2], &mut scalar),
        REFUSED,
        "set_elastic",
    );
    assert_names(
        other.dilatation(&vector, &mut scalar),
        REFUSED,
        "only a solid has a dilatation",
    );
    assert_names(
        other.branch_roots(Branch::Shear),
        BAD,
        "only a solid has S waves",
    );
    // Beyond the critical angle only S travels.
    let mut slanted = Rig::solid(2.0, 15.0, &[(-5..5, CONTINUED), (0..2, PERIODIC)]);
    slanted.bloch[1] = 0.7 * slanted.k.re;
    let mut problem = slanted.problem();
    let mut total = blank(&mut problem);
    assert_names(
        problem.solve_incoming(End::Lower, 0, &mut total),
        REFUSED,
        "no P wave",
    );
    problem.solve_incoming(End::Lower, 1, &mut total).unwrap();
}

#[test]
fn a_wave_is_not_scattered_by_bonds_whose_pressure_needs_it_outside_the_grid() {
    for tip in [7.4, 14.2] {
        let mut problem = Rig {
            cracks: vec![3.0, 0.5, tip, 1.5],
            kernel: Kernel::Constant { delta: 5.5 * H },
            ..plain()
        }
        .problem();
        let mut incident = blank(&mut problem);
        problem.plane_wave(&[0.0, 1.0], &mut incident).unwrap();
        assert_names(
            problem.solve_scattered(&incident, &mut incident.clone()),
            REFUSED,
            "enlarge the grid",
        );
    }
}

#[test]
fn a_grid_that_is_too_coarse_is_warned_of() {
    let short = |nodes: f64| Rig {
        kernel: Kernel::Constant { delta: 0.5 * H },
        ..Rig::solid(9.0, nodes, &plain().axes)
    };
    // The P wave is resolved, and S is not.
    assert!(warning_kinds(&mut short(2.6).problem()).contains(&WarningKind::CoarseGrid));
    let mut plate = short(6.0);
    plate.axes[1].1 = FREE;
    assert!(plate.problem().info("phase_error").unwrap() > 0.04);
    let pore = Rig {
        stiffness: content(|node| f64::from(!is_within(node, [0.3, 0.2, 0.0], 3.0))),
        kernel: Kernel::Constant { delta: 1.3 * H },
        ..plain()
    };
    let mut problem = pore.problem();
    scatter(&mut problem, Branch::Shear, &[1.0, 0.3]);
    assert!(problem.info("error_estimate").unwrap() > 0.05);
    // Only the second component is cut off.
    let rig = plain();
    let mut problem = rig.problem();
    solve(&mut problem, &rig.force([13.0, 0.0, 0.0], [0.0, 1.0, 0.0])).unwrap();
    assert!(warning_kinds(&mut problem).contains(&WarningKind::SourceAtEdge));
}

#[test]
fn a_memory_limit_is_kept_by_a_refusal() {
    let mut problem = Rig::solid(2.0, 15.0, &[(0..900, OPEN), (0..800, OPEN)]).problem();
    let of_solid = problem.info("memory_forecast").unwrap();
    problem.set_option("memory_limit", 0.7 * of_solid).unwrap();
    assert_names(problem.assemble(), ErrorKind::OutOfMemory, "memory");
    problem.set_elastic(0.0, 0.0).unwrap();
    problem.set_method(Method::Lattice).unwrap();
    assert!(problem.info("memory_forecast").unwrap() < 0.6 * of_solid);
}
