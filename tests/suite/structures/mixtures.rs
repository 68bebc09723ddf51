//! Random sides and contents, against the model's equations as they are defined.

use crate::support::coarse::H;
use crate::support::rig::{Node, PERIODIC, Rig, content};
use crate::support::{complex, difference, solve};
use fastrand::Rng;
use nlpml::{C64, Kernel, Side};

const ENDS: [Side; 4] = [Side::Open, Side::Continued, Side::Free, Side::Fixed];

/// What any node holds.
struct Site {
    m: C64,
    stiffness: f64,
    is_fixed: bool,
    /// The node of the grid whose field it has, with a factor. `None` beyond an end.
    image: Option<(Node, C64)>,
}

fn site(rig: &Rig, node: Node) -> Site {
    let mut own = node;
    let mut factor = Some(C64::from(1.0));
    let mut beyond = Vec::new();
    for (a, (range, sides)) in rig.axes.iter().enumerate() {
        if *sides == PERIODIC {
            own[a] = range.start + (node[a] - range.start).rem_euclid(range.end - range.start);
            factor = factor.map(|c| c * C64::cis(rig.bloch[a] * H * (node[a] - own[a]) as f64));
        } else if !range.contains(&node[a]) {
            own[a] = node[a].clamp(range.start, range.end - 1);
            beyond.push(sides[usize::from(node[a] > own[a])]);
            factor = None;
        }
    }
    let is_empty = beyond.contains(&Side::Open);
    let stiffness = rig
        .stiffness
        .as_ref()
        .filter(|_| !is_empty)
        .map_or(1.0, |e| e(own));
    Site {
        m: rig
            .medium
            .as_ref()
            .filter(|_| !is_empty)
            .map_or(1.0.into(), |m| m(own)),
        stiffness: if beyond.contains(&Side::Free) {
            0.0
        } else {
            stiffness
        },
        is_fixed: beyond.contains(&Side::Fixed)
            || !is_empty && rig.fixed.as_ref().is_some_and(|f| f(own)),
        image: factor.map(|factor| (own, factor)),
    }
}

fn is_live(site: &Site) -> bool {
    site.stiffness > 0.0 && !site.is_fixed
}

/// `L u - k^2 m u`, for a field that is zero beyond the ends of the grid.
fn apply(rig: &Rig, u: &[C64]) -> Vec<C64> {
    let Kernel::Springs { offsets, weights } = &rig.kernel else {
        unreachable!()
    };
    let value = |site: &Site| {
        site.image
            .map_or(C64::default(), |(node, factor)| u[rig.place(node)] * factor)
    };
    rig.sample(|node| {
        let own = site(rig, node);
        let mut sum = -rig.k * rig.k * own.m * value(&own);
        for (offset, weight) in offsets.chunks(rig.axes.len()).zip(weights) {
            for sign in [1, -1] {
                let other = site(
                    rig,
                    std::array::from_fn(|a| node[a] + sign * offset.get(a).unwrap_or(&0)),
                );
                let factor =
                    2.0 * own.stiffness * other.stiffness / (own.stiffness + other.stiffness);
                sum += weight * factor * (value(&own) - value(&other));
            }
        }
        if is_live(&own) { sum } else { C64::default() }
    })
}

/// Springs to the neighbours along the axes, to those twice as far, and to the diagonal ones.
fn lattice(dim: usize, random: &mut Rng) -> Kernel {
    let mut offsets = Vec::new();
    let mut weights = Vec::new();
    for a in 0..dim {
        for (cells, weight) in [(1, 1.0 + random.f64()), (2, 0.1 * random.f64())] {
            offsets.extend((0..dim).map(|own| cells * i64::from(own == a)));
            weights.push(weight);
        }
    }
    for sign in [1, -1].into_iter().filter(|_| dim > 1) {
        offsets.extend(&[1, sign, 0][..dim]);
        weights.push(0.2);
    }
    Kernel::Springs { offsets, weights }
}

/// It has boxes of other materials, each of which may reach a side.
fn random_rig(dim: usize, seed: u64) -> Rig {
    let mut random = Rng::with_seed(seed);
    let axis = |_| {
        let sides = match random.u32(..5) {
            0 => PERIODIC,
            1 => [ENDS[random.usize(..2)]; 2],
            _ => [(); 2].map(|()| ENDS[random.usize(..4)]),
        };
        let least = if sides == PERIODIC { 2 } else { 7 };
        let start = random.i64(-9..4);
        (
            start..start + random.i64(least..[40, 22, 10][dim - 1]),
            sides,
        )
    };
    let axes: Vec<_> = (0..dim).map(axis).collect();
    let mut rig = Rig::new(lattice(dim, &mut random), 0.5 + 0.3 * random.f64(), &axes);
    rig.bloch = (0..dim).map(|_| (random.f64() - 0.5) / H).collect();
    let mut inside = |is_present: bool| {
        let span = |a: usize| {
            let range = rig.range(a);
            let first = random.i64(range.start - 3..range.end);
            first..first + random.i64(1..2 * (range.end - range.start))
        };
        let spans: [_; 3] = std::array::from_fn(span);
        let spans: Vec<_> = spans.into_iter().take(dim).collect();
        move |node: Node| {
            is_present
                && spans
                    .iter()
                    .zip(node)
                    .all(|(span, own)| span.contains(&own))
        }
    };
    let [dense, soft, void, held] = [1, 2, 4, 8].map(|bit| inside(seed & bit != 0));
    rig.medium = content(move |node| {
        if dense(node) {
            complex(1.7, 0.0)
        } else {
            1.0.into()
        }
    });
    rig.stiffness =
        content(move |node| f64::from(!void(node)) * if soft(node) { 0.6 } else { 1.0 });
    rig.fixed = content(held);
    rig
}

/// The same structure on a larger grid, whose sides are open or continued as they were.
fn grown(rig: &Rig, by: [i64; 2]) -> Rig {
    let [first, second, third] = [(); 3].map(|()| rig.clone());
    Rig {
        medium: content(move |node| site(&first, node).m),
        stiffness: content(move |node| site(&second, node).stiffness),
        fixed: content(move |node| site(&third, node).is_fixed),
        ..rig.enlarged(by)
    }
}

fn noise(rig: &Rig, seed: u64, is_wanted: impl Fn(Node) -> bool) -> Vec<C64> {
    let values = crate::support::random_vector(seed, rig.nodes().len());
    rig.sample(|node| {
        values[rig.place(node)] * f64::from(is_wanted(node) && is_live(&site(rig, node)))
    })
}

fn check(dim: usize, seed: u64) {
    let rig = random_rig(dim, seed).with_option("solver", (seed % 3) as f64);
    let open_axes = rig
        .axes
        .iter()
        .filter(|own| own.1.iter().any(|side| ENDS[..2].contains(side)))
        .count();
    if open_axes == 3 {
        return;
    }
    let is_inner = |node: Node| {
        let is_clear = |(a, (range, sides)): (usize, &(std::ops::Range<i64>, [Side; 2]))| {
            let depths = [node[a] - range.start, range.end - 1 - node[a]];
            (0..2).all(|end| depths[end] >= 2 || !ENDS[..2].contains(&sides[end]))
        };
        rig.axes.iter().enumerate().all(is_clear)
    };
    let made = noise(&rig, seed, is_inner);
    let mut problem = rig.problem();
    let found = solve(&mut problem, &apply(&rig, &made)).unwrap();
    let of_made = if made.iter().all(|u| u.norm() == 0.0) {
        0.0
    } else {
        difference(&found, &made)
    };

    let f = noise(&rig, seed + 1, |_| true);
    let field = solve(&mut problem, &f).unwrap();
    let larger = grown(&rig, [3, 6]);
    let is_in_rig = |node: Node| (0..3).all(|a| rig.range(a).contains(&node[a]));
    let wider = larger.field(|node| {
        if is_in_rig(node) {
            f[rig.place(node)]
        } else {
            C64::default()
        }
    });
    let of_growth = if f.iter().all(|f| f.norm() == 0.0) {
        0.0
    } else {
        difference(&field, &rig.part_of(&larger, &wider))
    };
    let tolerance = if open_axes > 1 { 1e-5 } else { 1e-6 };
    assert!(
        of_made < tolerance && of_growth < tolerance,
        "{dim}D, seed {seed}: {of_made:e}, {of_growth:e}"
    );
}

#[test]
fn any_mixture_of_sides_gives_a_made_up_field_and_does_not_mind_a_larger_grid() {
    (0..48).for_each(|seed| check(1, seed));
    (0..32).for_each(|seed| check(2, seed));
}

#[test]
#[ignore = "slow"]
fn any_mixture_of_sides_does_so_in_3d() {
    (0..16).for_each(|seed| check(3, seed));
}
