//! A field that is not what a call takes it for is refused, and the right one is not.

use crate::support::coarse::H;
use crate::support::rig::{OPEN, Rig, bump, content};
use crate::support::{assert_names, solve};
use nlpml::{C64, ErrorKind, Kernel, Method};

fn disk(kernel: Kernel, k: f64) -> Rig {
    Rig {
        medium: content(|[i, j, _]| if i * i + j * j < 60 { 1.6 } else { 1.0 }.into()),
        ..Rig::new(kernel, k, &[(-22..21, OPEN), (-20..23, OPEN)])
    }
}

#[test]
fn far_fields_take_only_a_total_field_of_the_problem_as_it_is() {
    let kernel = Kernel::Constant { delta: 3.015 * H };
    for method in [Method::Lattice, Method::FreeSpace, Method::Pml] {
        let rig = disk(kernel.clone(), 5.0);
        let mut problem = rig.problem();
        problem.set_method(method).unwrap();
        let mut incident = rig.sample(|_| C64::default());
        let mut scattered = incident.clone();
        problem.plane_wave(&[0.6, 0.8], &mut incident).unwrap();
        problem.solve_scattered(&incident, &mut scattered).unwrap();
        let total: Vec<C64> = incident
            .iter()
            .zip(&scattered)
            .map(|(a, b)| a + b)
            .collect();
        assert!(problem.scattered_power(None, &total).unwrap() > 0.0);
        let refused = |result| assert_names(result, ErrorKind::Refused, "no total field");
        refused(problem.scattered_power(None, &scattered));
        problem.set_wavenumber(6.0.into()).unwrap();
        refused(problem.scattered_power(None, &total));
        let at_point = problem.radiated_field(None, &total, &[3.0, 1.0]);
        assert_names(at_point, ErrorKind::Refused, "no total field");
    }
}

#[test]
fn the_field_of_a_source_needs_that_source() {
    let rig = Rig {
        medium: None,
        ..disk(Kernel::Gaussian { delta: H }, 5.0)
    };
    let f = rig.sample(bump([1.3, -2.0, 0.0]));
    let mut problem = rig.problem();
    let u = solve(&mut problem, &f).unwrap();
    assert!(problem.far_field(Some(&f), &u, &[1.0, 0.0]).unwrap()[0].norm() > 0.0);
    let without = problem.far_field(None, &u, &[1.0, 0.0]);
    assert_names(without, ErrorKind::Refused, "pass that source as f");
}

#[test]
fn an_incident_field_must_be_a_wave_of_the_medium() {
    let k = 6.0;
    let rig = disk(Kernel::Constant { delta: 7.5 * H }, k);
    let local = rig.sample(|node| C64::cis(k * node[0] as f64 * H));
    let result = rig.problem().solve_scattered(&local, &mut local.clone());
    assert_names(result, ErrorKind::Refused, "plane_wave");
}
