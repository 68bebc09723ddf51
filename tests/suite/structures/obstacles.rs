//! Holes, inclusions and fixed obstacles in the empty medium.

use crate::support::coarse::H;
use crate::support::local::{compass, disk_pattern, hole_pattern};
use crate::support::rig::{Node, OPEN, Rig, USUAL, content};
use crate::support::{relative_error, scatter};
use nlpml::{C64, Kernel};
use std::f64::consts::PI;

/// The product of the wavenumber and the radius.
const SIZE: f64 = 3.0;

/// The errors of the cross section and of the pattern, for a disk with a radius of so many `cells`.
fn disk_errors(kernel: &Kernel, is_fixed: bool, cells: f64) -> [f64; 2] {
    let half = cells as i64 + 7;
    let k = SIZE / (cells * H);
    let is_inside = move |node: Node| (node[0] as f64).hypot(node[1] as f64) < cells;
    let mut rig = Rig::new(
        kernel.clone(),
        k,
        &[(-half..half + 3, OPEN), (-half - 1..half, OPEN)],
    );
    match is_fixed {
        true => rig.fixed = content(is_inside),
        false => rig.stiffness = content(move |node| f64::from(!is_inside(node))),
    }
    let mut problem = rig.problem();
    let total = scatter(&mut problem, &[1.0, 0.0]).unwrap();
    assert!(
        rig.nodes()
            .into_iter()
            .all(|node| is_inside(node) == (total[rig.place(node)] == C64::default()))
    );
    let (angles, directions) = compass(64);
    let series = match is_fixed {
        true => disk_pattern(k, cells * H, None, &angles),
        false => hole_pattern(k, cells * H, &angles),
    };
    let exact: f64 = series
        .iter()
        .map(|own| own.norm_sqr() * 2.0 * PI / 64.0)
        .sum();
    let section = problem.scattered_power(None, &total).unwrap();
    let pattern = problem.far_field(None, &total, &directions).unwrap();
    let errors = [
        (section / exact - 1.0).abs(),
        relative_error(&pattern, &series),
    ];
    println!(
        "fixed: {is_fixed}, {cells} cells: {:.1e} and {:.1e}",
        errors[0], errors[1]
    );
    errors
}

#[test]
fn a_fixed_disk_and_a_hole_tend_to_their_series() {
    for kernel in [USUAL, Kernel::Constant { delta: 0.3 * H }] {
        for is_fixed in [true, false] {
            let [coarse, fine] = [20.3, 81.2].map(|cells| disk_errors(&kernel, is_fixed, cells));
            assert!(fine[0] < 0.028 && fine[0] < 0.3 * coarse[0]);
            assert!(fine[1] < 0.036 && fine[1] < 0.33 * coarse[1]);
        }
    }
}
