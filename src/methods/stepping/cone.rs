//! The nodes that matter at some time: those that the wave has reached, and from which it can still reach
//! a receiver. Nothing comes back from beyond those in time, so no layer is needed. Lengths are in cells.

use super::waves::Waves;
use crate::geometry::sides::{End, Sides};
use crate::linalg::dissection::Region;
use crate::support::shape::Index;
use std::ops::Range;

/// What is cut off a point source's front adds up, to an error that grows like the cube of the distance
/// and equals the cut at this one. `cargo test stepping` holds it against that of solves.
const EVEN_DISTANCE: f64 = 500.0;

#[derive(Clone, Copy)]
pub struct Cone {
    /// Boxes around all sources, and around all receivers.
    pub ends: [Region; 2],
    pub waves: Waves,
    /// How far the force on a node depends on the field.
    pub reach: f64,
    /// The relative error that cutting the field off may leave.
    pub tolerance: f64,
}

/// The nodes of a box that lie within some distance of each of two others.
#[derive(Clone, Copy)]
pub struct Active {
    pub bounds: Region,
    near: [(Region, f64); 2],
}

impl Cone {
    /// How far anything gets in this `time`. Ahead of a front the field is the Airy function of `x / width`,
    /// which falls like `exp(-2/3 (x / width)^1.5)`.
    fn radius(&self, time: f64) -> f64 {
        let distance = self.waves.speed * time;
        let width = (self.waves.spread * distance).cbrt();
        let exponent = 3.0 * (1.0 + distance / EVEN_DISTANCE).ln() - self.tolerance.ln();
        distance + (1.5 * exponent).powf(2.0 / 3.0) * width + self.reach
    }

    /// All that matters in a record of this `duration`, for a body with a `domain` between its `sides`.
    pub fn region(&self, duration: f64, domain: Region, sides: &Sides) -> Region {
        let mut region = domain;
        // The margin is widest half way.
        let radius = self.radius(0.5 * duration).min(1e9);
        for face in sides.exits() {
            let outwards = face.end.outwards();
            let [a, b] = self.ends.map(|end| outwards * face.of(end).low[face.axis]);
            let last = outwards * (a.midpoint(b) + radius.ceil() as i64).max(a).max(b);
            match face.end {
                End::Lower => region.low[face.axis] = last,
                End::Upper => region.high[face.axis] = last + 1,
            }
        }
        region
    }

    /// Within some `bounds`, when these `times` have gone by and are left.
    pub fn active(&self, bounds: Region, times: [f64; 2], is_periodic: [bool; 3]) -> Active {
        let around = |end: usize| {
            let periodic = (0..3).filter(|&axis| is_periodic[axis]);
            let whole = |ends: Region, a: usize| ends.slab(a, bounds.low[a], bounds.high[a]);
            (
                periodic.fold(self.ends[end], whole),
                self.radius(times[end]),
            )
        };
        Active {
            bounds,
            near: [0, 1].map(around),
        }
    }
}

impl Active {
    pub fn whole(bounds: Region) -> Self {
        Self {
            bounds,
            near: [(bounds, 0.0); 2],
        }
    }

    /// With the nodes up to so many `cells` away, within some `bounds`.
    pub fn grown(self, cells: f64, bounds: Region) -> Self {
        let near = self.near.map(|(region, radius)| (region, radius + cells));
        Self { bounds, near }
    }

    /// A box around them, unless there are none.
    pub fn hull(&self) -> Option<Region> {
        self.near
            .iter()
            .try_fold(self.bounds, |hull, &(region, radius)| {
                hull.overlap(Region {
                    low: region.low.map(|x| x - radius as i64),
                    high: region.high.map(|x| x + radius as i64),
                })
            })
    }

    /// Those on the line through a `node`, by their first coordinate.
    pub fn on_line(&self, node: Index) -> Range<i64> {
        let gap = |region: Region, a: usize| {
            (region.low[a] - node[a])
                .max(node[a] + 1 - region.high[a])
                .max(0)
        };
        let is_inside = gap(self.bounds, 1) + gap(self.bounds, 2) == 0;
        let mut range = self.bounds.low[0]..self.bounds.high[0];
        for (region, radius) in self.near {
            let square = radius * radius - (gap(region, 1).pow(2) + gap(region, 2).pow(2)) as f64;
            if square < 0.0 || !is_inside {
                return 0..0;
            }
            let half = square.sqrt() as i64;
            range = range.start.max(region.low[0] - half)..range.end.min(region.high[0] + half);
        }
        range
    }
}
