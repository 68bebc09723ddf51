//! Doing what a message says must cure what it complains of, and it must offer nothing that is
//! refused.

use crate::support::{
    BOTH, blob, callback, complex, judged, radius, sampled, scatter, solve, unflagged_gaussian,
    unit_box,
};
use nlpml::{C64, Kernel, Method, Problem, WarningKind};

/// A phrase of a message, and how a caller would follow it. The number after the phrase is passed,
/// if there is one.
type Remedy<'a> = (&'a str, &'a dyn Fn(&mut Problem, f64) -> nlpml::Result<()>);

/// Every remedy that needs no knowledge of the problem. A message that has one of these phrases is
/// held to it.
const COMMON: [Remedy; 10] = [
    ("use the automatic layer", &|problem, _| {
        problem.set_stretching_auto(BOTH[0], 1e-3)
    }),
    ("use the free-space method", &|problem, _| {
        problem.set_method(Method::FreeSpace)
    }),
    (": use the PML method", &|problem, _| {
        problem.set_method(Method::Pml)
    }),
    ("or use the PML method", &|problem, _| {
        problem
            .set_option("solver", 0.0)
            .and_then(|()| problem.set_method(Method::Pml))
    }),
    ("raise max_iterations", &|problem, _| {
        problem.set_option("max_iterations", 5000.0)
    }),
    ("set the option solver to direct", &|problem, _| {
        problem.set_option("solver", 1.0)
    }),
    ("accept a tolerance of ", &|problem, tolerance| {
        problem.set_option("tolerance", tolerance)
    }),
    ("raise the limit to ", &|problem, megabytes| {
        problem.set_option("memory_limit", 1e6 * megabytes)
    }),
    ("set the limit to 0", &|problem, _| {
        problem.set_option("memory_limit", 0.0)
    }),
    ("unfreeze it", &|problem, _| problem.freeze_layer(false)),
];

/// The error of a solve, or else its first warning of this kind.
fn complaint(problem: &mut Problem, kind: Option<WarningKind>) -> Option<String> {
    let f = blob(problem);
    if let Err(error) = solve(problem, &f) {
        return Some(error.to_string());
    }
    problem
        .warnings()
        .unwrap()
        .into_iter()
        .find(|warning| Some(warning.kind) == kind)
        .map(|warning| warning.message)
}

fn number_after(message: &str, phrase: &str) -> f64 {
    let word = message
        .split_once(phrase)
        .unwrap()
        .1
        .split([' ', ','])
        .next()
        .unwrap();
    word.parse().unwrap_or(f64::NAN)
}

/// The message must offer all of its `own` remedies, and at least one in all.
#[track_caller]
fn assert_curable(make: impl Fn() -> Problem, kind: Option<WarningKind>, own: &[Remedy]) {
    let message = complaint(&mut make(), kind).expect("there is a complaint");
    let offered: Vec<&Remedy> = COMMON
        .iter()
        .filter(|remedy| message.contains(remedy.0))
        .chain(own)
        .collect();
    assert!(!offered.is_empty() && message.len() < 512, "{message}");
    for (phrase, follow) in offered {
        assert!(message.contains(phrase), "{message}");
        let mut problem = make();
        complaint(&mut problem, kind);
        follow(&mut problem, number_after(&message, phrase)).unwrap();
        assert_eq!(
            complaint(&mut problem, kind),
            None,
            "after \"{phrase}\" in: {message}"
        );
    }
}

fn with(mut problem: Problem, change: impl Fn(&mut Problem) -> nlpml::Result<()>) -> Problem {
    change(&mut problem).unwrap();
    problem
}

fn plate(k: f64) -> Problem {
    unit_box(2, 41, Kernel::Constant { delta: 0.08 }, k)
}

fn set_medium(problem: &mut Problem, m: impl Fn(&[f64]) -> f64) -> nlpml::Result<()> {
    let values = sampled(problem, |x| C64::from(m(x)));
    problem.set_medium(Some(&values))
}

fn lens(problem: &mut Problem) -> nlpml::Result<()> {
    set_medium(problem, |x| 1.0 + 2.0 * (-40.0 * radius(x).powi(2)).exp())
}

#[test]
fn a_missed_tolerance() {
    for method in [Method::Pml, Method::FreeSpace] {
        let make = || {
            with(plate(6.0), |problem| {
                lens(problem)?;
                problem.set_method(method)?;
                problem.set_option("solver", 2.0)?;
                problem.set_option("max_iterations", 3.0)
            })
        };
        assert_curable(make, None, &[]);
    }
    assert_curable(
        || with(plate(6.0), |problem| problem.set_option("tolerance", 1e-19)),
        None,
        &[],
    );
}

#[test]
fn a_memory_limit_that_is_met_early_or_late() {
    let limited = |bytes: f64| {
        move || {
            with(plate(6.0), |problem| {
                problem.set_option("memory_limit", bytes)
            })
        }
    };
    assert_curable(limited(10.0), None, &[]);
    assert_curable(limited(1e6), None, &[]);
    let with_every_bond_changed = || {
        with(
            unit_box(2, 101, Kernel::Constant { delta: 0.06 }, 6.0),
            |problem| {
                problem.set_bond_factor(crate::support::factor(|_, _| 0.9), true)?;
                let needed = problem.info("memory_needed")?;
                problem.set_option("memory_limit", needed)
            },
        )
    };
    assert_curable(with_every_bond_changed, None, &[]);
}

#[test]
fn a_bad_layer() {
    let layered = |kernel: Kernel, width: f64, z: f64| {
        with(unit_box(1, 101, kernel, 6.0), |problem| {
            problem.set_stretching(BOTH[0], width, complex(z, 0.5 * z), 2.0)
        })
    };
    let doubled = |width: f64, z: f64| {
        move |problem: &mut Problem, _| {
            problem.set_stretching(BOTH[0], 2.0 * width, complex(z, 0.5 * z), 2.0)
        }
    };
    let radial = || Kernel::Gaussian { delta: 0.01 };
    assert_curable(
        || layered(radial(), 0.3, 30.0),
        Some(WarningKind::WeakLayer),
        &[],
    );
    assert_curable(|| judged(layered(radial(), 0.3, 20.0)), None, &[]);
    assert_curable(
        || layered(radial(), 0.05, 800.0),
        Some(WarningKind::SteepLayer),
        &[],
    );
    let unflagged = || unflagged_gaussian(1, 0.01, 1.0);
    assert_curable(
        || layered(unflagged(), 0.3, 30.0),
        Some(WarningKind::WeakLayer),
        &[("double the width", &doubled(0.3, 30.0))],
    );
    let gentler = doubled(0.05, 300.0);
    assert_curable(
        || layered(unflagged(), 0.05, 600.0),
        Some(WarningKind::SteepLayer),
        &[("double the width and halve z", &gentler)],
    );
    let by_hand = doubled(0.3, 60.0);
    assert_curable(
        || unit_box(1, 101, unflagged(), 6.0),
        None,
        &[("call set_stretching", &by_hand)],
    );
    let lossy = callback([0.06, 0.0], true, |_, _, r| {
        complex(2e6, -1e4) * (-(r / 0.01).powi(2)).exp()
    });
    assert!(
        !complaint(&mut unit_box(1, 101, lossy, 6.0), None)
            .unwrap()
            .contains("flag")
    );
}

#[test]
#[ignore = "slow"]
fn a_tolerance_that_the_layer_cannot_meet() {
    for cracked in [false, true] {
        let make = || {
            with(plate(1.0), |problem| {
                problem.set_cracks(if cracked { &[0.0, 0.0, 0.1, 0.1] } else { &[] })?;
                problem.set_stretching_auto(BOTH[1], 1e-7)
            })
        };
        let own: [Remedy; 2] = [
            ("with a tolerance of ", &|problem, tolerance| {
                problem.set_stretching_auto(BOTH[1], tolerance)
            }),
            ("use a Cartesian layer", &|problem, _| {
                problem.set_stretching_auto(BOTH[0], 1e-7)
            }),
        ];
        assert_curable(make, Some(WarningKind::ToleranceMissed), &own);
    }
}

#[test]
fn backward_waves() {
    assert_curable(|| plate(35.5), None, &[]);
    let cracked = |method| {
        move || {
            with(plate(35.5), |problem| {
                problem
                    .set_cracks(&[0.0, 0.0, 0.1, 0.1])
                    .and_then(|()| problem.set_method(method))
            })
        }
    };
    let lower = |problem: &mut Problem, _| {
        problem
            .set_wavenumber(9.0.into())
            .and_then(|()| problem.set_method(Method::Pml))
    };
    for method in [Method::Pml, Method::FreeSpace] {
        assert_curable(cracked(method), None, &[("lower k", &lower)]);
    }
}

#[test]
fn a_medium_at_the_edge() {
    let guide = |kernel: Kernel, continued: f64| {
        with(unit_box(2, 25, kernel, 4.0), |problem| {
            set_medium(problem, |x| if x[1].abs() < 0.1 { 2.0 } else { 1.0 })?;
            problem.set_option("medium_in_layer", continued)
        })
    };
    let gaussian = || Kernel::Gaussian { delta: 0.01 };
    let constant = || Kernel::Constant { delta: 0.08 };
    let stretchable = |problem: &mut Problem, _| {
        problem
            .set_kernel(gaussian())
            .and_then(|()| problem.set_option("medium_in_layer", 1.0))
    };
    let at_edge = Some(WarningKind::ContentAtEdge);
    assert_curable(
        || guide(gaussian(), 0.0),
        at_edge,
        &[("set medium_in_layer;", &stretchable)],
    );
    assert_curable(
        || guide(constant(), 0.0),
        at_edge,
        &[("a kernel that can be stretched", &stretchable)],
    );
    assert_curable(
        || guide(constant(), 1.0),
        None,
        &[("this kernel cannot be stretched", &stretchable)],
    );
    assert_curable(
        || {
            with(guide(gaussian(), 1.0), |problem| {
                problem.set_method(Method::FreeSpace)
            })
        },
        None,
        &[],
    );
    let polar = || {
        with(guide(gaussian(), 1.0), |problem| {
            problem.set_stretching_auto(BOTH[1], 1e-2)
        })
    };
    assert_curable(
        polar,
        None,
        &[("use a Cartesian one", &|problem, _| {
            problem.set_stretching_auto(BOTH[0], 1e-2)
        })],
    );
    let frozen = || {
        with(guide(gaussian(), 0.0), |problem| {
            problem
                .freeze_layer(true)
                .and_then(|()| problem.set_option("medium_in_layer", 1.0))
        })
    };
    assert_curable(frozen, None, &[]);
}

#[test]
fn a_crack_at_the_edge() {
    let surface = || {
        with(plate(4.0), |problem| {
            problem.set_cracks(&[-0.5, 0.21, 0.5, 0.21])
        })
    };
    let closed = |problem: &mut Problem, room: f64| {
        let x = 0.5 - room;
        problem.set_cracks(&[
            -x, 0.21, x, 0.21, x, 0.21, x, -x, x, -x, -x, -x, -x, -x, -x, 0.21,
        ])
    };
    assert_curable(
        surface,
        Some(WarningKind::ContentAtEdge),
        &[("keep every crack ", &closed)],
    );
    let endless = || {
        with(
            unit_box(1, 61, Kernel::Fractional { s: 0.6 }, 2.0),
            |problem| problem.set_cracks(&[0.01]),
        )
    };
    let finite = |problem: &mut Problem, _| problem.set_kernel(Kernel::Constant { delta: 0.05 });
    assert_curable(
        endless,
        Some(WarningKind::ContentAtEdge),
        &[("a kernel of finite reach", &finite)],
    );
}

#[test]
fn a_coarse_grid() {
    let refine = |problem: &mut Problem, h: f64| {
        let cells = h.recip().ceil();
        problem.set_grid(
            &vec![-0.5; problem.dim()],
            &vec![cells as usize + 1; problem.dim()],
            cells.recip(),
        )
    };
    let line =
        |nodes: usize, k: f64| move || unit_box(1, nodes, Kernel::Constant { delta: 0.01 }, k);
    assert_curable(
        line(21, 30.0),
        Some(WarningKind::CoarseGrid),
        &[("use h <= ", &refine)],
    );
    assert_curable(|| judged(line(21, 15.0)()), None, &[("use h <= ", &refine)]);
    assert_curable(
        line(7, 2.0),
        Some(WarningKind::RoughSource),
        &[("use h <= ", &refine)],
    );
    let cracked = || {
        with(unit_box(2, 21, Kernel::Local, 9.0), |problem| {
            problem
                .set_cracks(&[0.157, -0.2, 0.157, 0.21])
                .and_then(|()| problem.set_method(Method::Pml))
        })
    };
    assert_curable(|| judged(cracked()), None, &[("use h <= ", &refine)]);
}

#[test]
fn a_medium_too_hard_for_the_far_field() {
    let power = |m: f64| {
        let mut problem = with(plate(6.0), |problem| {
            set_medium(problem, |x| if radius(x) < 0.2 { m } else { 1.0 })
        });
        scatter(&mut problem, &[1.0, 0.0]).and_then(|total| problem.scattered_power(None, &total))
    };
    let advised = number_after(&power(-1e30).unwrap_err().to_string(), "<= ");
    assert!((power(-advised).unwrap() / power(-1e8).unwrap() - 1.0).abs() < 1e-4);
}
