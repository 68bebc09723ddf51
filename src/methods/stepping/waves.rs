//! How fast a body's waves go, and how fast they can swing.

use crate::discretise::network::Network;
use crate::discretise::springs::Springs;
use crate::geometry::grid::norm;
use crate::support::shape::{Index, indices};
use std::f64::consts::PI;

/// The highest frequency is taken to be so much above the highest that was seen.
const HEADROOM: f64 = 1.02;
/// The phases along each ray from the middle of the Brillouin zone to its edge.
const PHASES_A_RAY: usize = 24;
/// Waves with this share of the greatest speed shape the front.
const NEAR_FRONT: f64 = 0.8;
/// No material is more than this many times as stiff for its mass as the unit one.
const STIFFEST: f64 = 1e12;

#[derive(Clone, Copy)]
pub struct Waves {
    /// The top of the spectrum, as far as it is that of plane waves.
    pub highest: f64,
    /// In cells, and as the steps carry them.
    pub speed: f64,
    /// The cube of a front's width, over the distance that it has gone.
    pub spread: f64,
}

/// The frequencies of the fastest branch at evenly spaced phases, from 0 on.
struct Ray {
    step: f64,
    /// That of the longest waves, which are mostly the fastest.
    speed: f64,
    frequencies: Vec<f64>,
}

/// The largest stiffness over the mass, unless some node has next to no mass.
fn stiffest(network: &Network) -> Option<f64> {
    let scene = &network.scene;
    let of_node = |node| {
        let row = network.row(node);
        let springs = 0..network.offsets.len() * usize::from(scene.bonds.factor.is_some());
        let factors = springs.map(|spring| row.factor(spring, [0; 2]));
        let stiffness = factors.fold(scene.body.site(node).stiffness, f64::max);
        if row.moves() {
            stiffness / row.m.re.max(0.0)
        } else {
            0.0
        }
    };
    let is_even = scene.medium.values().is_none()
        && scene.bonds.stiffness.is_none()
        && scene.bonds.factor.is_none();
    let ratio = if is_even {
        1.0
    } else {
        network.domain.nodes().map(of_node).fold(0.0, f64::max)
    };
    (0.0 < ratio && ratio < STIFFEST).then_some(ratio)
}

impl Ray {
    /// To the place on the zone's edge that is so many `quarters` of a turn along each axis.
    fn new(springs: &Springs, ratio: f64, quarters: Index) -> Self {
        let step = quarters.map(|count| 0.5 * PI * count as f64 / PHASES_A_RAY as f64);
        let at = |steps: f64| (ratio * springs.stiffest(step.map(|c| c * steps)).max(0.0)).sqrt();
        Self {
            step: norm(step),
            speed: at(1e-3) / (1e-3 * norm(step)),
            frequencies: (0..=PHASES_A_RAY).map(|steps| at(steps as f64)).collect(),
        }
    }

    /// A step turns a wave of the frequency `w` by `2 asin(w / highest)`, and takes the time `2 / highest`.
    fn stepped(&self, highest: f64) -> Self {
        let frequencies = self
            .frequencies
            .iter()
            .map(|w| highest * (w / highest).asin());
        Self {
            frequencies: frequencies.collect(),
            ..*self
        }
    }

    fn slope(&self, pair: &[f64]) -> f64 {
        (pair[1] - pair[0]).abs() / self.step
    }

    fn fastest(&self) -> f64 {
        self.frequencies
            .windows(2)
            .map(|pair| self.slope(pair))
            .fold(self.speed, f64::max)
    }

    /// By stationary phase it is half the frequency's third derivative, over the front's `speed`.
    fn spread(&self, speed: f64) -> f64 {
        let near_front = self
            .frequencies
            .windows(4)
            .filter(|w| self.slope(w) > NEAR_FRONT * speed);
        let third = near_front.map(|w| (w[3] - w[0] - 3.0 * (w[2] - w[1])).abs());
        third.fold(0.0, f64::max) / (2.0 * speed * self.step.powi(3))
    }
}

impl Waves {
    pub fn of(network: &Network, springs: &Springs) -> Option<Self> {
        let ratio = stiffest(network)?;
        // Springs that are the same in a mirror need only one corner of the zone.
        let first = if springs.span().is_even { 0 } else { -2 };
        let corner =
            |on: i64, off: i64| std::array::from_fn(|a| if a < springs.dim { on } else { off });
        let edges = indices(corner(first, 0), corner(3, 1))
            .filter(|edge| edge.iter().any(|quarters| quarters.abs() == 2));
        let mut rays: Vec<Ray> = edges.map(|edge| Ray::new(springs, ratio, edge)).collect();
        let frequencies = rays.iter().flat_map(|ray| &ray.frequencies);
        let highest = HEADROOM * frequencies.copied().fold(0.0, f64::max);
        // A light spot may shorten the steps, so the waves lie between these two kinds.
        rays.extend(Vec::from_iter(rays.iter().map(|ray| ray.stepped(highest))));
        let speed = rays.iter().map(Ray::fastest).fold(0.0, f64::max);
        let spread = rays.iter().map(|ray| ray.spread(speed)).fold(0.0, f64::max);
        (highest > 0.0 && speed.is_finite()).then_some(Self {
            highest,
            speed,
            spread,
        })
    }
}
