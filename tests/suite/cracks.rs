//! Properties of the bonds that cracks break, for random pieces whose vertices often lie on nodes
//! and bonds.

use crate::support::lenient;
use nlpml::Kernel;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::collections::BTreeSet;

const NODES: usize = 8;
/// Vertices are multiples of this, so that ties are common.
const QUARTER: f64 = 0.25;

type Bond = (Vec<f64>, Vec<f64>);

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// The bonds between the grid's nodes, as pairs of points, that are whole and that are broken. The
/// spacing is 1.
fn bonds(dim: usize, vertices: &[f64]) -> [BTreeSet<(Vec<i64>, Vec<i64>)>; 2] {
    let mut problem = lenient(dim);
    problem
        .set_grid(&vec![0.0; dim], &vec![NODES; dim], 1.0)
        .unwrap();
    problem
        .set_kernel(Kernel::Constant {
            delta: [0.0, 2.6, 1.2][dim - 1],
        })
        .unwrap();
    problem.set_wavenumber(0.3.into()).unwrap();
    problem
        .set_stretching(nlpml::Stretching::Cartesian, 1.0, 1.0.into(), 1.0)
        .unwrap();
    let layout = problem.layout().unwrap();
    let node = |place: usize| -> Vec<i64> {
        let side = layout.shape[0];
        (0..dim)
            .map(|a| (place / side.pow(a as u32) % side) as i64 - layout.offset[a] as i64)
            .collect()
    };
    let count = layout.shape.iter().product();
    let empty = problem.matrix(0, count).unwrap();
    problem.set_cracks(vertices).unwrap();
    let cracked = problem.matrix(0, count).unwrap();
    let mut sets = [BTreeSet::new(), BTreeSet::new()];
    for ((before, (row, column)), after) in empty.iter().zip(cracked.data()) {
        let ends = (node(row as usize), node(column as usize));
        let in_grid = ends
            .0
            .iter()
            .chain(&ends.1)
            .all(|c| (0..NODES as i64).contains(c));
        if in_grid && row != column && before.norm() > 0.0 {
            assert!(after == before || after.norm() == 0.0);
            sets[usize::from(after != before)].insert(ends);
        }
    }
    sets
}

/// A node, moved as the rule for ties says.
fn nudged(node: &[i64]) -> Vec<f64> {
    node.iter()
        .zip([1e-4, 1e-7, 1e-10])
        .map(|(&c, step)| c as f64 + step)
        .collect()
}

fn vertices(count: usize) -> impl Strategy<Value = Vec<f64>> {
    prop::collection::vec(
        (0..=4 * (NODES as u32 - 1)).prop_map(|steps| QUARTER * f64::from(steps)),
        count,
    )
}

/// The signed area or volume of a triangle or a tetrahedron.
fn orientation(points: &[&[f64]]) -> f64 {
    let edge = |i: usize, a: usize| points[i][a] - points[0][a];
    let minor = |a: usize, b: usize| edge(1, a) * edge(2, b) - edge(1, b) * edge(2, a);
    if points.len() == 3 {
        minor(0, 1)
    } else {
        minor(1, 2) * edge(3, 0) + minor(2, 0) * edge(3, 1) + minor(0, 1) * edge(3, 2)
    }
}

/// A triangle or a tetrahedron, each of whose faces is a crack.
fn check_simplex(dim: usize, corners: &[f64]) -> Result<(), TestCaseError> {
    let corners: Vec<&[f64]> = corners.chunks(dim).collect();
    prop_assume!(orientation(&corners) != 0.0);
    let face = |opposite: usize| {
        corners
            .iter()
            .enumerate()
            .filter(move |(i, _)| *i != opposite)
            .map(|(_, c)| *c)
    };
    let is_inside = |node: &[i64]| {
        let point = nudged(node);
        (0..=dim).all(|i| {
            let with =
                |last: &[f64]| orientation(&[&face(i).collect::<Vec<_>>()[..], &[last]].concat());
            with(&point) * with(corners[i]) > 0.0
        })
    };
    let [whole, broken] = bonds(
        dim,
        &(0..=dim)
            .flat_map(face)
            .flatten()
            .copied()
            .collect::<Vec<_>>(),
    );
    for (from, to) in whole {
        prop_assert_eq!(
            is_inside(&from),
            is_inside(&to),
            "the bond from {:?} to {:?} leaks",
            from,
            to
        );
    }
    for (from, to) in &broken {
        prop_assert!(
            !(is_inside(from) && is_inside(to)) && broken.contains(&(to.clone(), from.clone()))
        );
    }
    Ok(())
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_segment_breaks_exactly_the_bonds_that_cross_it(ends in vertices(4)) {
        let (a, b) = ends.split_at(2);
        prop_assume!(a != b);
        let crosses = |(p, q): Bond| {
            orientation(&[a, b, &p]) * orientation(&[a, b, &q]) < 0.0
                && orientation(&[&p, &q, a]) * orientation(&[&p, &q, b]) < 0.0
        };
        for (set, is_broken) in bonds(2, &ends).into_iter().zip([false, true]) {
            for (from, to) in set {
                let bond = (nudged(&from), nudged(&to));
                prop_assert_eq!(crosses(bond), is_broken, "from {:?} to {:?}", from, to);
            }
        }
    }

    #[test]
    fn splitting_or_reversing_a_segment_changes_nothing(ends in vertices(4)) {
        let (a, b) = ends.split_at(2);
        prop_assume!(a != b);
        let middle = [0, 1].map(|i| 0.5 * (a[i] + b[i]));
        prop_assert_eq!(bonds(2, &ends), bonds(2, &[b, &middle, a, &middle].concat()));
    }

    #[test]
    fn a_triangle_of_cracks_isolates_its_inside(corners in vertices(6)) {
        check_simplex(2, &corners)?;
    }

    #[test]
    fn a_tetrahedron_of_cracks_isolates_its_inside(corners in vertices(12)) {
        check_simplex(3, &corners)?;
    }
}
