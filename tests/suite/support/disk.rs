//! The far field of a disk in 2D, for the constant kernel at any horizon, with no grid.
//!
//! Each harmonic `exp(i n angle)` obeys an integral equation in the radius. That is collocated on
//! panels, which break at the rim and at whole horizons from it. A few horizons out only the
//! travelling waves are left, and the field is joined to their Bessel functions.

use super::complex;
use super::elastic::{first_root, symbols};
use super::exact::gauss;
use super::local::solve_dense;
use gauss_quad::GaussLegendre;
use nlpml::C64;
use std::f64::consts::{FRAC_PI_4, PI};

/// The nodes of a panel.
const ORDER: usize = 6;
/// The edges of the panels, in horizons from the rim. A shadow grows as a square root there.
const EDGES: [f64; 9] = [0.0, 0.01, 0.1, 0.4, 1.0, 2.0, 3.0, 4.0, 5.0];

/// A scalar's value; or a solid's radial and tangential displacement, and its `theta / v`.
type State = [C64; 3];

#[derive(Clone, Copy, Debug)]
pub struct Disk {
    pub radius: f64,
    pub delta: f64,
    pub k: f64,
    /// 0 is a void.
    pub stiffness: f64,
    pub medium: f64,
    pub is_fixed: bool,
    /// A solid's `lambda`, where `mu` is 1.
    pub lambda: Option<f64>,
}

/// From the point `(r, 0)` to another.
struct Bond {
    direction: [f64; 2],
    length: f64,
    /// The polar coordinates of its far end.
    radius: f64,
    angle: f64,
    /// Its kernel, its factor and its weight in the quadrature.
    weight: f64,
}

struct Panels {
    edges: Vec<f64>,
    nodes: Vec<f64>,
}

impl Panels {
    fn new(disk: &Disk) -> Self {
        let inner = EDGES.map(|horizons| disk.radius - horizons * disk.delta);
        let mut edges: Vec<f64> = inner
            .into_iter()
            .filter(|&r| r > 0.1 * disk.delta)
            .collect();
        let core = edges[edges.len() - 1];
        let count = (core * disk.k).ceil();
        edges.extend((0..count as i32).map(|i| core * f64::from(i) / count));
        edges.extend(
            EDGES[1..]
                .iter()
                .map(|horizons| disk.radius + horizons * disk.delta),
        );
        edges.sort_by(f64::total_cmp);
        let rule = GaussLegendre::new(ORDER.try_into().unwrap());
        let on_panel = |ends: &[f64]| -> Vec<f64> {
            rule.iter()
                .map(|(t, _)| 0.5 * (ends[0] + ends[1] + t * (ends[1] - ends[0])))
                .collect()
        };
        let nodes = edges.windows(2).flat_map(on_panel).collect();
        Self { edges, nodes }
    }

    fn end(&self) -> f64 {
        self.edges[self.edges.len() - 1]
    }

    /// The nodes and weights that interpolate at a radius.
    fn at(&self, r: f64) -> impl Iterator<Item = (usize, f64)> {
        let panel = self.edges[1..self.edges.len() - 1].partition_point(|&edge| edge < r);
        let own = ORDER * panel..ORDER * (panel + 1);
        own.clone().map(move |i| {
            let others = own.clone().filter(|&j| j != i).map(|j| self.nodes[j]);
            (
                i,
                others
                    .map(|other| (r - other) / (self.nodes[i] - other))
                    .product(),
            )
        })
    }
}

fn rule(mut edges: Vec<f64>) -> impl Iterator<Item = (f64, f64)> {
    edges.sort_by(f64::total_cmp);
    let edges: Vec<C64> = edges.into_iter().map(C64::from).collect();
    gauss(&edges).into_iter().map(|(x, w)| (x.re, w.re))
}

impl Disk {
    fn gamma(&self) -> f64 {
        8.0 / (PI * self.delta.powi(4))
    }

    /// Those of the scalar, or of P and S.
    pub fn wavenumbers(&self) -> Vec<f64> {
        let root = |symbol: &dyn Fn(f64) -> f64| {
            first_root(
                |xi| symbol(xi) - self.k * self.k,
                1e-3 * self.k,
                2.0 * self.k,
            )
        };
        let scalar = |x: f64| 8.0 * (1.0 - 2.0 * libm::j1(x) / x) / self.delta.powi(2);
        match self.lambda {
            None => vec![root(&|xi| scalar(xi * self.delta))],
            Some(lambda) => symbols(2, &[0.0, self.delta], |_| 1.0, [lambda, 1.0])
                .map(|symbol| root(&|xi| symbol(xi.into()).re))
                .to_vec(),
        }
    }

    fn bonds(&self, r: f64) -> Vec<Bond> {
        let Self { radius, delta, .. } = *self;
        // The integrand has kinks where a bond grazes the rim, and where the horizon crosses it.
        let kinks = [
            (radius * radius - r * r - delta * delta) / (2.0 * r * delta),
            -(1.0 - (radius / r).powi(2)).sqrt(),
            0.0,
        ];
        let kinks = kinks
            .into_iter()
            .filter(|cosine| cosine.abs() < 1.0)
            .map(f64::acos);
        let mut bonds = Vec::new();
        for (turn, of_turn) in rule(
            kinks
                .flat_map(|turn| [turn, -turn])
                .chain([-PI, PI])
                .collect(),
        ) {
            let (sine, cosine) = turn.sin_cos();
            let half_chord = (radius * radius - (r * sine).powi(2)).sqrt();
            let crossings = [-half_chord, half_chord].map(|way| way - r * cosine);
            let crossings: Vec<f64> = crossings
                .into_iter()
                .filter(|at| (0.0..delta).contains(at))
                .collect();
            for (length, of_length) in rule([&crossings[..], &[0.0, delta]].concat()) {
                let [x, y] = [r + length * cosine, length * sine];
                let [e, other] =
                    [r, x.hypot(y)].map(|r| if r < radius { self.stiffness } else { 1.0 });
                if e > 0.0 && (self.stiffness > 0.0 || crossings.iter().all(|&at| length < at)) {
                    bonds.push(Bond {
                        direction: [cosine, sine],
                        length,
                        radius: x.hypot(y),
                        angle: y.atan2(x),
                        weight: self.gamma() * 2.0 * e * other / (e + other)
                            * length
                            * of_length
                            * of_turn,
                    });
                }
            }
        }
        bonds
    }

    /// One harmonic of a `branch`'s wave, which is regular or `outgoing`.
    fn wave(&self, branch: usize, xi: f64, n: i32, outgoing: bool, r: f64) -> State {
        let x = xi * r;
        let bessel = |n: i32| complex(libm::jn(n, x), if outgoing { libm::yn(n, x) } else { 0.0 });
        let (value, i) = (bessel(n), C64::i());
        let [slope, turning] = [
            bessel(n - 1) - value * f64::from(n) / x,
            i * value * f64::from(n) / x,
        ];
        let dilatation =
            8.0 * libm::jn(2, xi * self.delta) / (xi * self.delta).powi(2) * i * xi * value;
        match (self.lambda, branch) {
            (None, _) => [value, C64::ZERO, C64::ZERO],
            (_, 0) => [slope / i, turning / i, dilatation],
            _ => [-turning / i, slope / i, C64::ZERO],
        }
    }

    /// What a `bond` adds to each equation, for the state at its near and at its far end.
    fn blocks(&self, bond: &Bond) -> [[[f64; 3]; 3]; 2] {
        let Some(lambda) = self.lambda else {
            return [1.0, -1.0].map(|sign| [[sign * bond.weight; 3]; 3]);
        };
        let [x, y] = bond.direction;
        [(1.0, 0.0), (-1.0, bond.angle)].map(|(sign, angle): (f64, f64)| {
            let (sine, cosine) = angle.sin_cos();
            let stretch = [x * cosine + y * sine, y * cosine - x * sine].map(|share| sign * share);
            let pull = |along: f64| {
                [
                    4.0 * stretch[0],
                    4.0 * stretch[1],
                    -0.5 * (lambda - 1.0) * bond.length,
                ]
                .map(|own| own * along)
            };
            let volume = f64::from(sign > 0.0) * 0.25 * bond.length;
            let swelling =
                [0.5 * stretch[0], 0.5 * stretch[1], volume].map(|own| own * bond.length);
            [pull(x), pull(y), swelling].map(|row| row.map(|entry| entry * bond.weight))
        })
    }

    /// The outgoing wave of each branch, for the regular wave of the `incident` one.
    fn harmonic(
        &self,
        panels: &Panels,
        bonds: &[Vec<Bond>],
        wavenumbers: &[f64],
        n: i32,
        incident: usize,
    ) -> Vec<C64> {
        let branches = wavenumbers.len();
        let count = 2 * branches - 1;
        let inner = count * panels.nodes.len();
        // The columns after the panels' are those of the outgoing waves, and the right side.
        let waves = |r: f64| {
            let outgoing = (0..branches).map(move |b| self.wave(b, wavenumbers[b], n, true, r));
            outgoing.chain([self
                .wave(incident, wavenumbers[incident], n, false, r)
                .map(|own| -own)])
        };
        let mut rows = vec![vec![C64::ZERO; inner + branches + 1]; inner + branches];
        for (node, (&r, own)) in panels.nodes.iter().zip(rows.chunks_mut(count)).enumerate() {
            for bond in &bonds[node] {
                let [near, far] = self.blocks(bond);
                let phase = C64::cis(f64::from(n) * bond.angle);
                let mut add = |column: usize, value: &dyn Fn(usize) -> C64| {
                    own.iter_mut()
                        .enumerate()
                        .for_each(|(a, row)| row[column] += value(a));
                };
                (0..count).for_each(|b| add(count * node + b, &|a| near[a][b].into()));
                if bond.radius < panels.end() {
                    for (other, weight) in panels.at(bond.radius) {
                        (0..count).for_each(|b| {
                            add(count * other + b, &|a| phase * (weight * far[a][b]))
                        });
                    }
                    continue;
                }
                for (column, wave) in (inner..).zip(waves(bond.radius)) {
                    add(column, &|a| {
                        phase * (0..count).map(|b| far[a][b] * wave[b]).sum::<C64>()
                    });
                }
            }
            for (a, row) in own.iter_mut().enumerate() {
                let is_inside = r < self.radius;
                if is_inside && (self.stiffness == 0.0 || self.is_fixed && a < branches) {
                    row.fill(C64::ZERO);
                    row[count * node + a] = C64::ONE;
                } else if a < branches {
                    row[count * node + a] -=
                        self.k * self.k * if is_inside { self.medium } else { 1.0 };
                }
            }
        }
        for (a, row) in rows[inner..].iter_mut().enumerate() {
            panels
                .at(panels.end())
                .for_each(|(node, weight)| row[count * node + a] = (-weight).into());
            (inner..)
                .zip(waves(panels.end()))
                .for_each(|(column, wave)| row[column] = wave[a]);
        }
        solve_dense(rows).split_off(inner)
    }

    /// For a unit wave along x: at each angle the pattern of P along it, and of S to its left.
    pub fn pattern(&self, incident: usize, angles: &[f64]) -> Vec<C64> {
        let (panels, wavenumbers) = (Panels::new(self), self.wavenumbers());
        let bonds: Vec<_> = panels.nodes.iter().map(|&r| self.bonds(r)).collect();
        let branches = wavenumbers.len();
        let mut pattern = vec![C64::ZERO; branches * angles.len()];
        for n in 0..(wavenumbers[branches - 1] * (self.radius + self.delta)) as i32 + 6 {
            let outgoing = self.harmonic(&panels, &bonds, &wavenumbers, n, incident);
            for (place, sum) in pattern.iter_mut().enumerate() {
                let (branch, turn) = (
                    place % branches,
                    C64::cis(f64::from(n) * angles[place / branches]),
                );
                // The harmonic -n is the mirror image, which turns a converted wave over.
                let mirrored = f64::from(n.min(1)) * if branch == incident { 1.0 } else { -1.0 };
                *sum += outgoing[branch]
                    * (turn + mirrored * turn.conj())
                    * C64::cis(-FRAC_PI_4)
                    * (2.0 / (PI * wavenumbers[branch])).sqrt();
            }
        }
        pattern
    }
}
