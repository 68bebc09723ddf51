//! The far fields of disks, which lie anywhere among the nodes.

use super::{FIXED, OPEN, body, constant, fill, pattern};
use crate::support::disk::Disk;
use crate::support::elastic::cavity_patterns;
use crate::support::local::{compass, disk_pattern, hole_pattern};
use crate::support::{complex, relative_error};
use fastrand::Rng;
use nlpml::{C64, Kernel, Property, ShapeKind};

const VOID: Disk = Disk {
    radius: 1.0,
    delta: 0.3,
    k: 2.5,
    stiffness: 0.0,
    medium: 1.0,
    is_fixed: false,
    lambda: None,
};
const HELD: Disk = Disk {
    stiffness: 1.0,
    is_fixed: true,
    ..VOID
};
const STIFF: Disk = Disk {
    stiffness: 3.0,
    medium: 2.0,
    ..VOID
};
const CAVITY: Disk = Disk {
    lambda: Some(2.0),
    ..VOID
};
const SOFT: Disk = Disk {
    stiffness: 0.33,
    medium: 0.5,
    ..CAVITY
};

/// Each with its name in the table, the incident branch, and its largest error at 8.8 cells to the horizon.
const CASES: [(&str, Disk, usize, f64); 7] = [
    ("void", VOID, 0, 3e-3),
    ("fixed", HELD, 0, 2e-3),
    ("stiff", STIFF, 0, 1e-3),
    ("cavity", CAVITY, 0, 3e-3),
    ("cavity", CAVITY, 1, 3e-3),
    ("soft", SOFT, 0, 2e-3),
    ("soft", SOFT, 1, 2e-3),
];

/// The angles and the pattern of a case, which an independent program found to 2e-6.
fn tabulated(name: &str, incident: usize) -> (Vec<f64>, Vec<C64>) {
    let start = format!("{name},{incident},");
    let lines = include_str!("../../data/disk.csv")
        .lines()
        .filter_map(|line| line.strip_prefix(&start));
    let rows: Vec<Vec<f64>> = lines
        .map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect())
        .collect();
    let angles = rows
        .iter()
        .filter(|row| row[1] == 0.0)
        .map(|row| row[0].to_radians());
    (
        angles.collect(),
        rows.iter().map(|row| complex(row[2], row[3])).collect(),
    )
}

/// On a grid that is moved at `random` by a part of a cell.
fn computed(
    disk: Disk,
    kernel: Kernel,
    h: f64,
    incident: usize,
    angles: &[f64],
    random: &mut Rng,
) -> Vec<C64> {
    let reach = disk.radius + 2.0 * disk.delta + 4.0 * h;
    let axes = [1.0, 3.0].map(|more| (-reach - h * (more + random.f64()), reach, OPEN));
    let mut problem = body(&axes, h, kernel, disk.k);
    let values = [
        (Property::Stiffness, disk.stiffness),
        (Property::Medium, disk.medium),
    ];
    fill(
        &mut problem,
        ShapeKind::Ball,
        &[0.0, 0.0, disk.radius],
        if disk.is_fixed { FIXED } else { &values },
    );
    if let Some(lambda) = disk.lambda {
        problem.set_elastic(lambda, 1.0).unwrap();
    }
    pattern(&mut problem, incident, angles)
}

/// On two grids with so many `cells` to the horizon, which also must not differ by more.
fn assert_within(
    disk: Disk,
    incident: usize,
    (angles, exact): &(Vec<f64>, Vec<C64>),
    cells: f64,
    most: f64,
) {
    let mut random = Rng::with_seed(disk.k.to_bits());
    let found = [(); 2].map(|()| {
        computed(
            disk,
            constant(disk.delta),
            disk.delta / cells,
            incident,
            angles,
            &mut random,
        )
    });
    let errors = [
        relative_error(&found[0], exact),
        relative_error(&found[1], exact),
        relative_error(&found[0], &found[1]),
    ];
    println!(
        "{disk:.2?}, branch {incident}, {cells} cells: errors {:.1e} and {:.1e}, moved {:.1e}",
        errors[0], errors[1], errors[2]
    );
    assert!(errors.iter().all(|&error| error < most));
}

#[test]
fn a_coarse_grid_has_two_digits() {
    for (name, disk, incident, _) in CASES {
        assert_within(disk, incident, &tabulated(name, incident), 4.4, 1e-2);
    }
}

#[test]
#[ignore = "slow"]
fn a_finer_grid_has_nearly_three() {
    for (name, disk, incident, most) in CASES {
        assert_within(disk, incident, &tabulated(name, incident), 8.8, most);
    }
}

#[test]
#[ignore = "slow"]
fn the_exact_solver_gives_the_table() {
    for (name, disk, incident, _) in CASES {
        let (angles, exact) = tabulated(name, incident);
        let error = relative_error(&disk.pattern(incident, &angles), &exact);
        println!("{name}, branch {incident}: {error:.1e}");
        assert!(error < 2e-4);
    }
}

#[test]
#[ignore = "slow"]
fn other_radii_horizons_and_wavenumbers_do_as_well() {
    for (radius, delta, k) in [(0.63, 0.23, 3.7), (1.9, 0.41, 1.1)] {
        for (_, disk, incident, most) in CASES {
            let disk = Disk {
                radius,
                delta,
                k,
                ..disk
            };
            let angles = compass(9).0;
            let exact = disk.pattern(incident, &angles);
            let both = (angles, exact);
            assert_within(disk, incident, &both, 4.4, 1e-2);
            assert_within(disk, incident, &both, 8.8, most);
        }
    }
}

#[test]
#[ignore = "slow"]
fn so_does_a_rigid_disk() {
    let angles = compass(9).0;
    let disk = Disk {
        stiffness: 1e6,
        medium: 1.0,
        delta: 0.15075,
        k: 2.0,
        ..VOID
    };
    let exact = disk.pattern(0, &angles);
    assert_within(disk, 0, &(angles, exact), 4.4, 1e-2);
}

#[test]
fn the_local_kernel_gives_the_classical_series_to_second_order() {
    let angles = compass(9).0;
    let cavity = |incident: usize| -> Vec<C64> {
        let [p, s] = cavity_patterns([1.25, 2.5], 1.0, incident, &angles);
        p.into_iter().zip(s).flat_map(|(p, s)| [p, s]).collect()
    };
    let mut random = Rng::with_seed(3);
    for (disk, incident, exact, most) in [
        (VOID, 0, hole_pattern(2.5, 1.0, &angles), 3e-3),
        (HELD, 0, disk_pattern(2.5, 1.0, None, &angles), 3e-3),
        (CAVITY, 0, cavity(0), 3e-3),
        (CAVITY, 1, cavity(1), 1e-2),
    ] {
        let [coarse, fine] = [20.0, 40.0].map(|cells| {
            let disk = Disk { delta: 0.0, ..disk };
            relative_error(
                &computed(
                    disk,
                    Kernel::Local,
                    1.0 / cells,
                    incident,
                    &angles,
                    &mut random,
                ),
                &exact,
            )
        });
        println!("local {disk:?}, branch {incident}: errors {coarse:.1e} and {fine:.1e}");
        assert!(coarse < most && fine < 0.3 * coarse);
    }
}
