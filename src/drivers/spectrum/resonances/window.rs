//! One part of a search's range, with the samples around it and the poles that they show.

use super::super::bench::{Bench, Stop};
use super::super::sweep::refusal;
use super::plane::Plane;
use super::probing::Recipe;
use super::{Resonance, Search, quality};
use crate::linalg::rational::{Pole, Poles, Snapshot, poles};
use crate::support::C64;
use crate::support::error::Result;
use crate::support::workers::Workers;
use std::f64::consts::PI;
use std::ops::Range;

// Lengths are shares of half of the line that is sampled.

/// The samples lie this far above the axis, where no resonance or cut-off is refused.
const HEIGHT: f64 = 0.1;
/// The line is this many times as long as the part, and half of it at least this share of `k`.
const WIDENING: f64 = 1.1;
const NARROWEST: f64 = 0.01;
/// It has this many gaps between its samples at first, and their number doubles up to the second.
/// From the third on, a part with too many poles is cut instead, if it is not too deep for that.
const FIRST_GAPS: usize = 16;
const MOST_GAPS: usize = 64;
const GAPS_BEFORE_CUT: usize = 32;
/// A part is cut here, off its middle, where a resonance of a regular body could lie. The lines of
/// its halves must be shorter by this factor.
const PLACE_OF_CUT: f64 = 0.4871;
const SHORTER: f64 = 0.8;
/// A doubt leads to at most this many cuts, since none removes that of a cut-off.
const CUTS_FOR_DOUBT: usize = 2;
/// No pole is seen below this depth.
const HORIZON: f64 = 3.0;
/// The sources at first and at most. A pole can be found as often as there are sources.
const FIRST_SOURCES: usize = 4;
const MOST_SOURCES: usize = 64;
/// Each of the two fits sees this many combinations of a field, for each source.
const ROWS_A_SOURCE: usize = 4;
/// The shares of the samples that the poles leave unexplained: if there are far too many poles, at
/// most once the samples have been doubled, and at most before that.
const CROWDED: f64 = 1e-3;
const ACCEPTABLE: f64 = 1e-5;
const SETTLED: f64 = 3e-8;
/// As shares of a pole's distance from the samples: two fits confirm it if they agree to the first,
/// and poles within the second may be one with a multiplicity. What the fits put along a cut-off
/// agrees to no better than ten times the first.
const CONFIRMED: f64 = 1e-3;
const CLUSTER: f64 = 0.02;
/// A confirmed pole is worth more solves until they agree to this.
const PRECISE: f64 = 2e-5;
/// So many unconfirmed poles near the axis are resonances that lie too close, and no cut-off.
const JAM: usize = 6;
/// A pole that is not this many times louder than the noise is noise itself. But if it lies this
/// deep, it shows that a true pole would be lost there.
const AUDIBLE: f64 = 100.0;
const DEEP: f64 = 0.3;
/// A pole is taken as real, or as 0, within this many times its error, which is at least the
/// second.
const ERRORS_FROM_AXIS: f64 = 5.0;
const LEAST_ERROR: f64 = 1e-10;

pub enum Verdict {
    Done {
        resonances: Vec<Resonance>,
        /// The wavenumber with the highest Q that may or may not be one.
        doubt: Option<C64>,
    },
    Cut([Part; 2]),
    OutOfSolves,
}

/// The wavenumbers between which a window's resonances lie.
#[derive(Clone, Copy)]
pub struct Part {
    pub low: f64,
    pub high: f64,
    /// The window is widened to see poles down to this depth at most.
    depth: f64,
    cuts_for_doubt: usize,
}

impl Part {
    pub fn new(low: f64, high: f64) -> Self {
        Self {
            low,
            high,
            depth: f64::INFINITY,
            cuts_for_doubt: CUTS_FOR_DOUBT,
        }
    }

    fn halves(self) -> [Self; 2] {
        let cut = self.low + PLACE_OF_CUT * (self.high - self.low);
        [Self { high: cut, ..self }, Self { low: cut, ..self }]
    }

    fn in_plane(self, plane: Plane) -> [f64; 2] {
        [self.low, self.high].map(|k| plane.of_wavenumber(k))
    }
}

pub struct Window<'a> {
    search: &'a Search,
    part: Part,
    /// Of the sampled line, in the search's plane.
    middle: f64,
    half: f64,
    sources: usize,
    /// At the Chebyshev points of that line: for each source, the sketch of its field.
    samples: Vec<Vec<Vec<C64>>>,
}

/// A pole of the first fit.
struct Candidate {
    pole: Pole,
    /// Its distance from the nearest pole of the second.
    error: f64,
}

/// How a window's fit has turned out.
#[derive(Clone, Copy)]
struct State {
    gaps: usize,
    /// The share of the samples that it leaves unexplained.
    floor: f64,
    /// Some pole is in doubt, or is not precise.
    is_open: bool,
    is_jammed: bool,
}

impl Candidate {
    fn is_precise(&self) -> bool {
        self.error <= PRECISE * self.distance_from_samples()
    }

    fn distance_from_samples(&self) -> f64 {
        HEIGHT + self.pole.place.im.abs()
    }

    fn is_confirmed(&self) -> bool {
        self.error <= CONFIRMED * self.distance_from_samples()
    }
}

/// A sample's place on the line from -1 to 1.
fn point(index: usize, gaps: usize) -> C64 {
    C64::new((PI * index as f64 / gaps as f64).cos(), HEIGHT)
}

/// Each third sample is on the left of a fit, and the two fits take different ones.
fn is_left(index: usize, fit: usize) -> bool {
    index % 3 == 1 + fit
}

impl<'a> Window<'a> {
    pub fn new(search: &'a Search, part: Part) -> Self {
        let plane = search.plane;
        let [low, high] = part.in_plane(plane);
        let half = (0.5 * WIDENING * (high - low))
            .max(plane.depth_in_reach(high).min(part.depth))
            .max(NARROWEST * high);
        let top = 0.5 * (low + high) + half;
        let mut bottom = top - 2.0 * half;
        if !plane.is_squared {
            bottom = bottom.max(NARROWEST * high);
        }
        Self {
            search,
            part,
            middle: 0.5 * (bottom + top),
            half: 0.5 * (top - bottom),
            sources: FIRST_SOURCES,
            samples: Vec::new(),
        }
    }

    fn in_plane(&self, place: C64) -> C64 {
        self.middle + self.half * place
    }

    fn wavenumber(&self, place: C64) -> C64 {
        self.search.plane.wavenumber(self.in_plane(place))
    }

    pub fn examine(
        mut self,
        bench: &mut Bench,
        most_solves: usize,
        fractions: Range<f64>,
    ) -> Result<Verdict> {
        let mut gaps = FIRST_GAPS;
        // Each round takes half of what is left, since nothing tells how many will follow.
        let mut done = fractions.start;
        loop {
            if bench.tally.solves() + gaps + 1 - self.samples.len() > most_solves {
                return Ok(Verdict::OutOfSolves);
            }
            let next = 0.5 * (done + fractions.end);
            self.sample(bench, gaps, done..next)?;
            done = next;
            let (candidates, floor) = self.candidates(bench.budget.workers)?;
            let doubts = self.doubts(&candidates);
            let is_rough = candidates
                .iter()
                .any(|own| self.is_wanted(own) && !own.is_precise());
            let state = State {
                gaps,
                floor,
                is_open: is_rough || !doubts.is_empty(),
                is_jammed: doubts.iter().filter(|place| -place.im < HEIGHT).count() >= JAM,
            };
            if self.may_hide_twins(&candidates) && self.sources < MOST_SOURCES {
                self.sources *= 2;
                self.samples.clear();
            } else if let Some(part) = self.part_to_cut(state) {
                return Ok(Verdict::Cut(part.halves()));
            } else if gaps < MOST_GAPS
                && (floor > SETTLED || state.is_open && gaps < GAPS_BEFORE_CUT)
            {
                gaps *= 2;
            } else {
                return Ok(self.conclusion(candidates, doubts, floor));
            }
        }
    }

    fn conclusion(&self, candidates: Vec<Candidate>, doubts: Vec<C64>, floor: f64) -> Verdict {
        let unseen = C64::new(
            0.0,
            if floor > ACCEPTABLE {
                -HEIGHT
            } else {
                -HORIZON
            },
        );
        let unseen = Some(unseen).filter(|&own| floor > ACCEPTABLE || self.is_shallow_enough(own));
        let all = doubts
            .into_iter()
            .chain(unseen)
            .map(|place| self.wavenumber(place));
        Verdict::Done {
            doubt: all.max_by(|&a, &b| quality(a).total_cmp(&quality(b))),
            resonances: candidates
                .into_iter()
                .filter_map(|own| self.resonance(own))
                .collect(),
        }
    }

    /// What its halves are to be made from, if shorter lines would do better than more samples.
    fn part_to_cut(&self, state: State) -> Option<Part> {
        let helps =
            |part: &Part| Self::new(self.search, part.halves()[1]).half < SHORTER * self.half;
        let is_doubled = state.gaps >= GAPS_BEFORE_CUT;
        let is_crowded = state.floor > if is_doubled { ACCEPTABLE } else { CROWDED };
        let mut part = self.part;
        if is_crowded || state.is_jammed && is_doubled {
            // In the end the sharp resonances count for more than the deep ones.
            if state.gaps == MOST_GAPS || state.is_jammed {
                part.depth = 0.5 * self.half;
            }
        } else {
            let is_worth_it = state.is_open && is_doubled;
            part.cuts_for_doubt = part.cuts_for_doubt.checked_sub(1).filter(|_| is_worth_it)?;
        }
        Some(part).filter(helps)
    }

    /// Those that it has are every second one of the new samples.
    fn sample(&mut self, bench: &mut Bench, gaps: usize, fractions: Range<f64>) -> Result<()> {
        let earlier = std::mem::take(&mut self.samples);
        let is_fresh = earlier.is_empty();
        let is_new = |index: &usize| is_fresh || index % 2 == 1;
        let stop = |index: usize| Stop {
            k: self.wavenumber(point(index, gaps)),
            is_heeded: true,
        };
        let stops: Vec<Stop> = (0..=gaps).filter(is_new).map(stop).collect();
        bench.fields = 2 * self.sources;
        let rows = 2 * ROWS_A_SOURCE * self.sources;
        let found = bench.visit_all(&stops, fractions, |_, session, call| {
            self.search
                .probing
                .sketches(self.sources, rows, session, call)
        })?;
        let mut earlier = earlier.into_iter().map(Ok);
        let mut found = found.into_iter();
        let all = (0..=gaps).filter_map(|index| {
            if is_new(&index) {
                found.next()
            } else {
                earlier.next()
            }
        });
        self.samples = all
            .collect::<Result<_>>()
            .map_err(|cause| refusal(&cause))?;
        Ok(())
    }

    fn fit(&self, fit: usize, workers: Workers) -> Result<Poles> {
        let rows = ROWS_A_SOURCE * self.sources;
        let gaps = self.samples.len() - 1;
        let snapshot = |index: usize| Snapshot {
            point: point(index, gaps),
            columns: self.samples[index]
                .iter()
                .map(|own| &own[fit * rows..][..rows])
                .collect(),
        };
        let [left, right]: [Vec<Snapshot>; 2] = [true, false].map(|side| {
            (0..=gaps)
                .filter(|&index| is_left(index, fit) == side)
                .map(snapshot)
                .collect()
        });
        poles(&left, &right, workers)
    }

    /// With the share of the samples that they leave unexplained.
    fn candidates(&self, workers: Workers) -> Result<(Vec<Candidate>, f64)> {
        let mut fits = workers.map(2, |fit| self.fit(fit, workers.serial()))?;
        let first = fits.swap_remove(0);
        let mut others: Vec<C64> = fits[0].found.iter().map(|own| own.place).collect();
        let candidate = |pole: Pole| {
            let distances = others
                .iter()
                .map(|other| (other - pole.place).norm())
                .enumerate();
            let (nearest, error) = distances
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .unwrap_or((0, f64::INFINITY));
            let candidate = Candidate { pole, error };
            // One pole cannot confirm two.
            if candidate.is_confirmed() {
                others.swap_remove(nearest);
            }
            candidate
        };
        Ok((
            first.found.into_iter().map(candidate).collect(),
            first.floor,
        ))
    }

    /// Its real part lies in the part, or at most this far from it.
    fn is_in_part(&self, place: C64, margin: f64) -> bool {
        let [low, high] = self.part.in_plane(self.search.plane);
        (low - margin * self.half..=high + margin * self.half).contains(&self.in_plane(place).re)
    }

    /// It lies no deeper than a wanted pole, or than the samples lie high.
    fn is_shallow_enough(&self, place: C64) -> bool {
        let z = self.in_plane(place);
        z.im.abs() <= self.search.plane.depth(z.re).max(HEIGHT * self.half)
    }

    /// The places of the poles that may or may not be wanted resonances.
    fn doubts(&self, candidates: &[Candidate]) -> Vec<C64> {
        let is_doubtful = |own: &&Candidate| {
            let Pole {
                place, loudness, ..
            } = own.pole;
            let matters = match -place.im {
                DEEP.. => place.re.abs() <= 1.0,
                depth => depth >= -HEIGHT && loudness > AUDIBLE && self.is_in_part(place, 0.0),
            };
            matters && !own.is_confirmed() && self.is_shallow_enough(place)
        };
        candidates
            .iter()
            .filter(is_doubtful)
            .map(|own| own.pole.place)
            .collect()
    }

    /// It is confirmed, and lies about where resonances are sought.
    fn is_wanted(&self, candidate: &Candidate) -> bool {
        let place = candidate.pole.place;
        candidate.is_confirmed() && self.is_in_part(place, CLUSTER) && self.is_shallow_enough(place)
    }

    /// Some pole is there as often as there are sources, so it may be there more often.
    fn may_hide_twins(&self, candidates: &[Candidate]) -> bool {
        candidates
            .iter()
            .filter(|own| self.is_wanted(own))
            .any(|own| {
                let radius = CLUSTER * own.distance_from_samples();
                let twins = candidates
                    .iter()
                    .filter(|other| (other.pole.place - own.pole.place).norm() <= radius);
                twins.count() >= self.sources
            })
    }

    fn resonance(&self, candidate: Candidate) -> Option<Resonance> {
        let Search {
            bounds,
            plane,
            probing,
        } = self.search;
        let slack = ERRORS_FROM_AXIS * candidate.error.max(LEAST_ERROR) * self.half;
        let mut z = self.in_plane(candidate.pole.place);
        if plane.is_lossless() || z.im.abs() <= slack {
            z.im = 0.0;
        }
        if z.norm() <= slack {
            // A closed body can move as a whole. In any other, 0 is where the waves begin.
            z.re = plane.is_squared.then_some(0.0)?;
        }
        let k = plane.wavenumber(z);
        let Part { low, high, .. } = self.part;
        let is_wanted = (low..=high).contains(&k.re)
            && quality(k) >= bounds.least_q
            && !(k.re == 0.0 && k.im != 0.0);
        let gaps = self.samples.len() - 1;
        let right = (0..=gaps).filter(|&index| !is_left(index, 0));
        let places = right.map(|index| self.wavenumber(point(index, gaps)));
        let factors = candidate
            .pole
            .mixture
            .chunks(self.sources)
            .map(<[C64]>::to_vec);
        (is_wanted && candidate.is_confirmed()).then(|| Resonance {
            k,
            recipe: Recipe {
                probing: probing.clone(),
                terms: places.zip(factors).collect(),
            },
        })
    }
}
