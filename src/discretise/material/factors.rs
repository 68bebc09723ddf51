//! The factor on a bond. Every method gets its factors here.
//!
//! It is the product of three things: the share of the bond that voids and cracks leave whole, the
//! caller's factor, and `sum V V' 2 e e' / (e + e')` over all that its two nodes stand for.

use super::body::{Body, reach_of};
use super::sites::Site;
use crate::discretise::surfaces::Rider;
use crate::linalg::dissection::Region;
use crate::support::error::Result;
use crate::support::shape::{Index, add, subtract};
use smallvec::SmallVec;

/// How much of a bond's factor is wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Factor {
    Full,
    /// Without the stiffness and the volumes.
    Unweighted,
    /// The share that is whole. It is 0 where the caller's factor is.
    WholeShare,
}

/// A node's own matter or a rider, with the volume of it that the node stands for.
#[derive(Clone, Copy)]
pub struct Constituent<'a> {
    pub site: Site,
    pub volume: f64,
    pub rider: Option<&'a Rider>,
}

impl Constituent<'_> {
    /// It is fixed, though its node is not.
    pub fn is_held(&self) -> bool {
        self.rider.is_some_and(|rider| rider.is_held)
    }

    pub fn joined_to(&self, other: &Self) -> f64 {
        self.volume * other.volume * self.site.joined_to(other.site)
    }
}

pub type Constituents<'a> = SmallVec<[Constituent<'a>; 3]>;

/// The sum of the bonds from what moves with one node to what is held or not at another.
pub fn joined([here, there]: [&[Constituent]; 2], to_held: bool) -> f64 {
    let moving = here.iter().filter(|part| !part.is_held());
    let of_part = |part: &Constituent| -> f64 {
        let others = there.iter().filter(|other| other.is_held() == to_held);
        others.map(|other| part.joined_to(other)).sum()
    };
    moving.map(of_part).sum()
}

impl Body {
    pub fn riders(&self, node: Index) -> &[Rider] {
        match self.has_volumes {
            true => self.surfaces.riders(add(node, self.origin)),
            false => &[],
        }
    }

    /// The node's own matter comes first.
    pub fn constituents(&self, node: Index) -> Constituents<'_> {
        let mut all = Constituents::new();
        all.push(Constituent {
            site: self.site(node),
            volume: self.volume(node),
            rider: None,
        });
        for rider in self.riders(node) {
            all[0].volume -= rider.volume * f64::from(!rider.is_held);
            let stiffness = rider.site.stiffness / self.unit;
            all.push(Constituent {
                site: Site {
                    stiffness,
                    ..rider.site
                },
                volume: rider.volume,
                rider: Some(rider),
            });
        }
        all
    }

    #[inline]
    pub fn leaves_confines(&self, ends: [Index; 2]) -> bool {
        self.confines.is_some_and(|region| {
            !ends
                .iter()
                .all(|&end| region.contains(add(end, self.origin)))
        })
    }

    /// The factor of the stiffness and the volumes on the bond between two `ends`, with their `sites`.
    #[inline]
    fn weight(&self, ends: [Index; 2], sites: [Site; 2]) -> f64 {
        if !self.has_uneven_volumes() || self.leaves_confines(ends) {
            return sites[0].joined_to(sites[1]);
        }
        if ends.iter().all(|&end| self.riders(end).is_empty()) {
            return self.volume(ends[0]) * self.volume(ends[1]) * sites[0].joined_to(sites[1]);
        }
        // Both ends must find the same sum, bit for bit.
        let [first, second] =
            [ends[0].min(ends[1]), ends[0].max(ends[1])].map(|end| self.constituents(end));
        joined([&first, &second], false)
    }

    /// What the fixed riders of the `other` node add to a `node`'s diagonal, over their bond's factor.
    pub fn held_ratio(&self, node: Index, other: Index) -> f64 {
        if !self.riders(other).iter().any(|rider| rider.is_held)
            || self.leaves_confines([node, other])
        {
            return 0.0;
        }
        let [here, there] = [node, other].map(|end| self.constituents(end));
        joined([&here, &there], true) / joined([&here, &there], false).max(f64::MIN_POSITIVE)
    }

    /// For each of the `nodes`, the factor on its bond at each of the `offsets`.
    pub fn factors(&self, wanted: Factor, nodes: &[Index], offsets: &[Index]) -> Result<Vec<f64>> {
        let cells = reach_of(offsets).into_iter().max().unwrap_or(0);
        self.factors_within(wanted, cells, nodes, |_| offsets.iter().copied())
    }

    /// The same where each node has its own `offsets`, which reach at most so many `cells`.
    pub fn factors_within<Offsets: Iterator<Item = Index>>(
        &self,
        wanted: Factor,
        cells: i64,
        nodes: &[Index],
        offsets: impl Fn(Index) -> Offsets,
    ) -> Result<Vec<f64>> {
        let mut factors = Vec::new();
        for &node in nodes {
            let (site, start) = (self.site(node), add(node, self.origin));
            let around = Region {
                low: start,
                high: add(start, [1; 3]),
            };
            let mut cracks = self.surfaces.geometry.cracks.near(around, cells + 1);
            cracks.retain(|crack| crack.is_near(start, cells));
            // Among the caller's springs, an array's void is a missing node and no more.
            let has_shadows =
                self.has_volumes || self.bonds.cracks.is_some() || !self.surfaces.are_on_cells();
            factors.extend(offsets(node).map(|offset| {
                let ends = [node, add(node, offset)];
                let sites = [site, self.site(ends[1])];
                if sites.iter().any(|site| site.is_void()) {
                    return 0.0;
                }
                let copies = self.has_volumes && !self.leaves_confines(ends);
                let share = match has_shadows {
                    true => self
                        .surfaces
                        .whole_share([start, add(start, offset)], &cracks, copies),
                    false => 1.0,
                };
                match share > 0.0 && wanted == Factor::Full {
                    true => share * self.weight(ends, sites),
                    false => share,
                }
            }));
        }
        let bonds = nodes
            .iter()
            .flat_map(|&node| offsets(node).map(move |offset| (node, offset)));
        self.apply_callback(bonds, &mut factors, |factor| match wanted {
            Factor::WholeShare => f64::from(factor != 0.0),
            _ => factor,
        })?;
        Ok(factors)
    }

    /// Multiplies the `factors` of some `bonds`, each a node and an offset, by a `function` of the
    /// caller's. That is asked about the bonds within the grid, and those to its periodic images.
    pub fn apply_callback(
        &self,
        bonds: impl Iterator<Item = (Index, Index)>,
        factors: &mut [f64],
        function: impl Fn(f64) -> f64,
    ) -> Result<()> {
        let Some(callback) = &self.bonds.factor else {
            return Ok(());
        };
        let ends =
            bonds.map(|(node, offset)| [self.wrapped(node), add(self.wrapped(node), offset)]);
        let is_asked = |&(place, [from, to]): &(usize, [Index; 2])| {
            let shape = self.grid.shape;
            factors[place] != 0.0 && shape.contains(from) && shape.contains(self.wrapped(to))
        };
        let (places, bonds): (Vec<usize>, Vec<[Index; 2]>) =
            ends.enumerate().filter(is_asked).unzip();
        let reversed = |[from, to]: [Index; 2]| {
            let start = self.wrapped(to);
            [start, add(start, subtract(from, to))]
        };
        for (place, factor) in places
            .into_iter()
            .zip(callback.on(&self.grid, &bonds, reversed)?)
        {
            factors[place] *= function(factor);
        }
        Ok(())
    }
}
