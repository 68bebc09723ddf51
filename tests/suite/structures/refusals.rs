//! What is refused or warned of, and by which name.

use super::springs;
use crate::support::coarse::H;
use crate::support::exact::symbol;
use crate::support::rig::{CONTINUED, FIXED, FREE, OPEN, PERIODIC, Rig, USUAL, bump, content};
use crate::support::{assert_names, difference, factor, solve, warning_kinds};
use nlpml::{C64, End, ErrorKind, Kernel, Method, Problem, Result, Side, WarningKind};
use std::f64::consts::{PI, TAU};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

fn solved(rig: &Rig) -> Result<Vec<C64>> {
    solve(&mut rig.problem(), &rig.sample(bump([3.3, 4.1, 0.0])))
}

fn incoming(rig: &Rig, end: End) -> Result<()> {
    rig.problem()
        .solve_incoming(end, 0, &mut rig.sample(|_| C64::default()))
}

fn strip(across: [Side; 2]) -> Rig {
    Rig::with_wave(USUAL, 15.0, &[(-20..25, CONTINUED), (0..23, across)])
}

#[test]
fn bad_settings_are_refused_and_change_nothing() {
    let rig = strip(FREE);
    let mut problem = rig.problem();
    let f = rig.sample(bump([0.0, 9.0, 0.0]));
    let before = solve(&mut problem, &f).unwrap();
    let bad = ErrorKind::InvalidArgument;
    assert_names(
        problem.set_stiffness(Some(&[1.0, -0.5])),
        bad,
        "stiffness e[1] is -0.5: it must not be negative",
    );
    assert_names(problem.set_stiffness(Some(&[f64::NAN])), bad, "finite");
    assert_names(
        problem.set_side(2, End::Lower, Side::Free),
        bad,
        "axis is 2",
    );
    assert_names(problem.set_bloch(&[0.0, f64::INFINITY]), bad, "Bloch");
    let unstable = [
        springs(&[([1, 0], 1.0), ([0, 1], 1.0), ([1, 1], -0.51)]),
        springs(&[([1, 0], -0.1), ([2, 0], 1.0), ([0, 1], 1.0)]),
    ];
    for kernel in unstable {
        assert_names(problem.set_kernel(kernel), bad, "springs are unstable");
    }
    assert_names(
        problem.set_kernel(springs(&[([0, 0], 1.0)])),
        bad,
        "must not be zero",
    );
    assert_names(
        problem.set_kernel(springs(&[([i64::MIN, 0], 1.0)])),
        bad,
        "offset",
    );
    assert_names(
        problem.set_kernel(springs::<2>(&[])),
        bad,
        "at least one spring",
    );
    assert_names(
        problem.solve_mode(0, End::Lower, 4, &mut f.clone()),
        bad,
        "mode is 4, but 4 can travel",
    );
    assert_names(
        problem.power_through(&f, 0, -19.0 * H),
        bad,
        "lead out of the grid",
    );
    assert_names(
        problem.reflectance(),
        ErrorKind::Incomplete,
        "solve_incoming",
    );
    assert!(solve(&mut problem, &f).unwrap() == before);
    problem.set_fixed(Some(&[false; 7])).unwrap();
    assert_names(solve(&mut problem, &f), bad, "property \"fixed\" is 7");
    assert!(
        problem
            .set_kernel(springs(&[([1, 0], 1.0), ([2, 0], -0.25), ([0, 1], 1.0)]))
            .is_ok()
    );
}

#[test]
fn settings_that_do_not_go_together_are_refused() {
    let refused = ErrorKind::Refused;
    assert_names(
        solved(&strip([Side::Periodic, Side::Free])),
        refused,
        "is periodic, but the opposite side is free",
    );
    for method in [Method::Pml, Method::FreeSpace] {
        let mut problem = strip(FREE).problem();
        problem.set_method(method).unwrap();
        assert_names(problem.assemble(), refused, "only the lattice method");
    }
    assert_names(
        solved(&Rig {
            kernel: Kernel::Fractional { s: 0.7 },
            ..strip(FREE)
        }),
        refused,
        "never ends",
    );
    assert_names(
        solved(&Rig {
            k: 1e-8.into(),
            ..strip(FREE)
        }),
        refused,
        "rounding",
    );
    let roton = springs(&[([1, 0], 1.0), ([3, 0], 2.0), ([0, 1], 1.0)]);
    assert_names(
        solved(&Rig::new(roton, 2.3, &strip(OPEN).axes)),
        refused,
        "backward",
    );
    assert_names(
        incoming(&strip(FREE), End::Lower),
        refused,
        "use solve_mode",
    );
    assert_names(
        strip(FREE).problem().guide_modes(1, End::Upper),
        refused,
        "is free",
    );
    let field = solved(&strip(FREE)).unwrap();
    assert_names(
        strip(FREE).problem().scattered_power(None, &field),
        refused,
        "not every side is open",
    );
    let mut problem = strip(PERIODIC).problem();
    problem
        .set_bond_factor(factor(|x, y| 1.0 + x[1] * y[1]), true)
        .unwrap();
    assert_names(problem.assemble(), ErrorKind::Callback, "periodic");
}

#[test]
fn backward_waves_that_the_bulk_does_not_show_along_its_axes_are_refused() {
    let half_space = [(0..30, CONTINUED), (0..20, [Side::Continued, Side::Free])];
    let along_surface = Rig::new(USUAL, 2.1 / (3.015 * H), &half_space);
    assert_names(solved(&along_surface), ErrorKind::Refused, "backward");

    // The symbol has a valley of 1.1551 in no special direction.
    let lattice = springs(&[([1, 0], 0.47), ([0, 1], 0.45), ([3, 2], 0.51)]);
    for sides in [OPEN, CONTINUED] {
        let rig = Rig::new(
            lattice.clone(),
            1.1556f64.sqrt(),
            &[(0..9, sides), (0..12, sides)],
        );
        assert_names(solved(&rig), ErrorKind::Refused, "backward");
    }
}

#[test]
fn a_wave_that_cannot_come_in_is_refused() {
    let wavenumber = TAU / (15.0 * H);
    let step = |along: f64| Rig {
        bloch: vec![0.0, along],
        medium: content(|node| if node[0] < 0 { 1.0 } else { 2.0 }.into()),
        ..strip(PERIODIC)
    };
    assert_names(
        incoming(&step(1.1 * wavenumber), End::Lower),
        ErrorKind::Refused,
        "can travel in the medium beyond the lower",
    );
    assert!(incoming(&step(1.1 * wavenumber), End::Upper).is_ok());
    assert_names(
        incoming(&step(90.0), End::Upper),
        ErrorKind::Refused,
        "can travel",
    );
    let grazing = wavenumber - TAU / (23.0 * H);
    assert_names(
        incoming(&step(grazing), End::Lower),
        ErrorKind::Refused,
        "grazing order",
    );
    assert!(incoming(&step(1.003 * grazing), End::Lower).is_ok());

    let rig = step(0.0);
    let plane = rig.sample(|node| C64::cis(wavenumber * H * node[0] as f64));
    let scattered = rig.problem().solve_scattered(&plane, &mut plane.clone());
    assert_names(scattered, ErrorKind::Refused, "no wave of what goes on");
}

#[test]
fn a_long_bloch_wavevector_is_its_shortest_alias_or_is_refused() {
    let with_turns = |turns: f64| {
        solved(&Rig {
            bloch: vec![0.0, (0.23 + turns) * TAU / (23.0 * H)],
            ..strip(PERIODIC)
        })
    };
    let shortest = with_turns(0.0).unwrap();
    assert!(difference(&with_turns(-1e5).unwrap(), &shortest) < 1e-7);
    assert_names(with_turns(1e15), ErrorKind::Refused, "lost in rounding");
}

#[test]
fn a_closed_body_at_a_resonance_is_refused() {
    let chain = |sides, phase: f64| {
        Rig::new(
            springs(&[([1], 1.0)]),
            2.0 * (0.5 * phase).sin(),
            &[(0..40, sides)],
        )
    };
    let cell = |factor: f64| {
        let wavenumber = factor * TAU * (1.0 / 30.0f64).hypot(1.0 / 20.0) / H;
        Rig::new(
            USUAL,
            symbol(2, &USUAL)(wavenumber.into()).sqrt(),
            &[(0..30, PERIODIC), (0..20, PERIODIC)],
        )
    };
    let pocket = Rig {
        cracks: vec![-0.5, 39.5],
        axes: vec![(-9..50, OPEN)],
        ..chain(OPEN, 3.0 * PI / 40.0)
    };
    let bodies = [
        chain(FREE, 3.0 * PI / 40.0),
        chain(FIXED, 3.0 * PI / 41.0),
        chain(PERIODIC, 4.0 * PI / 40.0),
        cell(1.0),
        pocket,
    ];
    for rig in bodies {
        assert_names(solved(&rig), ErrorKind::Refused, "resonance");
        assert!(
            solved(&Rig {
                k: 1.001 * rig.k,
                ..rig
            })
            .is_ok()
        );
    }
}

#[test]
fn what_ends_at_an_open_side_is_warned_of_until_the_side_is_continued() {
    let source = |rig: &Rig| rig.sample(bump([0.0, 11.0, 0.0]));
    let contents = [
        Rig {
            stiffness: content(|node| if node[1] < 9 { 0.5 } else { 1.0 }),
            ..strip(PERIODIC)
        },
        Rig {
            medium: content(|node| if node[1] < 9 { 1.5 } else { 1.0 }.into()),
            ..strip(PERIODIC)
        },
        Rig {
            fixed: content(|node| node[1] == 2),
            ..strip(PERIODIC)
        },
        Rig {
            cracks: vec![-20.0, 2.5, 9.0, 2.5],
            ..strip(PERIODIC)
        },
    ];
    for mut rig in contents {
        for sides in [OPEN, CONTINUED] {
            rig.axes[0].1 = sides;
            let mut problem = rig.problem();
            solve(&mut problem, &source(&rig)).unwrap();
            let kinds = warning_kinds(&mut problem);
            assert_eq!(kinds.contains(&WarningKind::ContentAtEdge), sides == OPEN);
            assert!(!kinds.contains(&WarningKind::SourceAtEdge));
        }
    }
}

#[test]
fn a_structure_keeps_to_the_memory_limit_and_can_be_cancelled_at_any_stage() {
    let rig = Rig {
        stiffness: content(|node| f64::from(node != [9, 9, 0])),
        ..strip([Side::Free, Side::Open]).enlarged([40, 40])
    };
    let f = rig.sample(bump([0.0, 11.0, 0.0]));
    let whole = solve(&mut rig.problem(), &f).unwrap();
    let mut problem: Problem = rig.problem();
    problem.set_option("memory_limit", 7e6).unwrap();
    assert_names(
        solve(&mut problem, &f),
        ErrorKind::OutOfMemory,
        "memory_limit",
    );
    for allowed in 0..4 {
        let mut problem = rig.problem();
        let calls = AtomicUsize::new(0);
        problem.set_progress(Some(Arc::new(move |_, _| {
            calls.fetch_add(1, Relaxed) < allowed
        })));
        assert_names(solve(&mut problem, &f), ErrorKind::Cancelled, "cancelled");
        problem.set_progress(None);
        assert!(solve(&mut problem, &f).unwrap() == whole);
    }
}

#[test]
fn a_material_in_units_of_its_own_needs_continued_sides() {
    let aluminium = |sides: [Side; 2]| Rig {
        stiffness: content(|_| 2.6e10),
        medium: content(|_| 2700.0.into()),
        ..Rig::new(USUAL, 3e3 / (4.0 * H), &[(-30..40, sides)])
    };
    assert_names(
        solved(&aluminium(OPEN)),
        ErrorKind::Refused,
        "make the open sides continued",
    );
    assert!(solved(&aluminium(CONTINUED)).is_ok());
}
