//! The Bloch waves of a guide that last over many cells, and which way each one goes.
//!
//! They are the eigenpairs of the guide's [`Pencil`] whose phases are nearly real. In a
//! [`Circuit`], the field halfway round from a source holds nothing but those waves. So
//! [`exponentials`] finds them in the fields of a few random sources, the *probes*, and Newton's
//! method refines them. A *state* is the field across the guide at a few sample nodes along it.

use super::circuit::Circuit;
use super::pencil::Pencil;
use crate::linalg::exponentials::{self, Exponential, StatePair};
use crate::linalg::vectors::{inner, norm};
use crate::support::budget::Budget;
use crate::support::error::{Result, ensure, error};
use crate::support::memory::COMPLEX_BYTES;
use crate::support::shape::Shape;
use crate::support::workers::Workers;
use crate::support::{C64, I, largest_modulus, memory};
use std::f64::consts::TAU;
use std::sync::atomic::{AtomicBool, Ordering};

/// The circuit has at least this many nodes, and this many for each cell that bonds reach. Waves
/// that fall by less than about 0.5 in a cell then count as lasting. A wide guide has more such waves,
/// so without loss its circuit is at least as long as it is wide.
const LEAST_GAP: usize = 128;
const GAP_PER_REACH: usize = 24;
/// So many sources are solved for together, so that the factors are fetched once for all.
const PROBES_AT_ONCE: usize = 3;
/// The field is looked at in at most this share of the circuit, at first at this many nodes.
const WINDOW: f64 = 0.1;
const FIRST_SAMPLE_NODES: usize = 8;
/// The sources at first, and those beyond one for each pair of waves.
const FIRST_PROBES: usize = 12;
const SPARE_PROBES: usize = 2;
/// The sources or the nodes grow at most this often.
const MOST_ATTEMPTS: usize = 10;
/// A term below this share of the field's peak is noise, and so is one below a multiple of what the
/// conditioning of the circuit explains. The first multiple is safe. The others are tried if long
/// waves are lost under it, as in a thin plate that is nearly incompressible.
const NOISE: f64 = 1e-13;
const ROUNDINGS: [f64; 3] = [4.0, 0.1, 3e-3];
/// That can happen where the noise is above this share, to waves with a phase below the second.
const MUCH_NOISE: f64 = 1e-10;
const LONG: f64 = 0.1;
/// A wave lasts if it falls by less than this exponent round the circuit.
const LASTING: f64 = 10.0;
/// Two waves with at least this cosine between them are the two halves of one.
const PARALLEL: f64 = 0.9;

pub struct BlochWave {
    /// In radians for each cell, towards the upper end of the axis.
    pub phase: C64,
    /// The wave's power goes towards the upper end, or the wave falls off that way.
    pub goes_up: bool,
    /// The field across the guide.
    pub shape: Vec<C64>,
    /// Its inner product with a state is the multiple of `shape` at the state's first node.
    pub projector: Vec<C64>,
}

pub struct Guide {
    pub pencil: Pencil,
    pub waves: Vec<BlochWave>,
    /// The nodes of a state, counted from its first.
    sample_nodes: Vec<usize>,
    /// Half this many cells from its source, a field holds no other waves.
    pub gap: usize,
}

impl BlochWave {
    /// One whose power goes the way of its crests, and that needs no projector.
    pub fn forward(phase: C64, shape: Vec<C64>) -> Self {
        Self {
            goes_up: phase.re > 0.0,
            projector: Vec::new(),
            phase,
            shape,
        }
    }
}

/// So many nodes for a state, which are spread out unevenly.
fn sample_nodes(count: usize, gap: usize) -> Vec<usize> {
    let width = (WINDOW * gap as f64 - count as f64).max(0.0);
    let spread = |i: usize| i + (width * (i as f64 / count as f64).powi(2)) as usize;
    (0..count).map(spread).collect()
}

impl Guide {
    /// The number of nodes in a circuit for bonds of this `reach`, and a `section` across the guide.
    pub fn gap_for(reach: i64, section: Shape) -> usize {
        let width = section.0.into_iter().max().unwrap_or(0);
        LEAST_GAP.max(GAP_PER_REACH * reach as usize).max(width)
    }

    /// With `waves` that were found without a circuit, and so cannot be measured in a field.
    pub fn of_waves(pencil: Pencil, waves: Vec<BlochWave>) -> Self {
        Self {
            pencil,
            waves,
            sample_nodes: Vec::new(),
            gap: 0,
        }
    }

    /// Finds the waves. Refuses two that merge, with phases that differ by less than `closeness`.
    pub fn new(pencil: Pencil, closeness: f64, budget: Budget) -> Result<Self> {
        Self::with_only(pencil, |_, _| true, closeness, budget)
    }

    /// [`Self::new`] with only the waves that are wanted, by their phase and their shape.
    pub fn with_only(
        pencil: Pencil,
        is_wanted: impl Fn(C64, &[C64]) -> bool,
        closeness: f64,
        budget: Budget,
    ) -> Result<Self> {
        // A lossy mode would fade away round a long circuit.
        let section = if pencil.is_lossy {
            Shape([1; 3])
        } else {
            pencil.ordered.pattern.shape
        };
        let circuit = Circuit::new(&pencil, Self::gap_for(pencil.reach, section), budget)?;
        let gap = circuit.len();
        let mut guide = Self {
            gap,
            ..Self::of_waves(pencil, Vec::new())
        };
        let across = guide.pencil.len();
        let reach = guide.pencil.reach as usize;
        let mut probes = FIRST_PROBES.min(across);
        let mut count = FIRST_SAMPLE_NODES;
        let mut retries = 0;
        for _ in 0..MOST_ATTEMPTS {
            // A run of `2 reach` nodes shows any wave, and a longer one tells long waves apart.
            let enough = (2 * reach + 1).max(FIRST_SAMPLE_NODES * usize::from(retries > 0));
            guide.sample_nodes = sample_nodes(count.min(enough), gap);
            let (terms, noise) = guide.terms(&circuit, probes, ROUNDINGS[retries], budget)?;
            let found = terms.as_ref().map_or(probes * count, Vec::len);
            let wanted = (found / 2 + SPARE_PROBES).min(across);
            let has_room = found + SPARE_PROBES <= probes * count || count > 2 * reach;
            match terms {
                Some(mut terms) if probes >= wanted && has_room => {
                    terms.retain(|term| is_wanted(-I * term.factor.ln(), &term.state[..across]));
                    let is_lost = guide.refine(&mut terms, budget.workers)?
                        && (noise > MUCH_NOISE || retries > 0);
                    if is_lost && retries + 1 < ROUNDINGS.len() {
                        retries += 1;
                        continue;
                    }
                    guide.set_waves(terms, closeness)?;
                    guide.check_none_stands(closeness)?;
                    ensure!(
                        !is_lost,
                        Refused,
                        "the waves along the open axis are so long that they are lost in rounding: \
                         raise k, or use a coarser grid"
                    );
                    return Ok(guide);
                }
                Some(_) if probes < wanted => probes = (wanted + wanted / 4).min(across),
                _ if probes < across => probes = (2 * probes).min(across),
                _ => count *= 2,
            }
        }
        Err(error!(
            Refused,
            "the waves along the open axis could not be told apart: change k a little, or add \
             absorption (Im k > 0)"
        ))
    }

    /// The state of a field on a circuit of this `length`, from the node `first` on.
    pub fn state(&self, lines: &[C64], length: usize, first: usize) -> Result<Vec<C64>> {
        let across = self.pencil.len();
        let value =
            |at: usize| lines[at % across * length + first + self.sample_nodes[at / across]];
        memory::collect((0..across * self.sample_nodes.len()).map(value))
    }

    /// The distance in cells from the first node of a state to its last.
    pub fn width(&self) -> usize {
        self.sample_nodes.last().copied().unwrap_or(0)
    }

    /// The exponentials in the fields of this many `probes`, unless the states cannot tell them
    /// apart, with the share of the fields that counts as noise.
    fn terms(
        &self,
        circuit: &Circuit,
        probes: usize,
        roundings: f64,
        budget: Budget,
    ) -> Result<(Option<Vec<Exponential>>, f64)> {
        let across = self.pencil.len();
        let values = 2 * probes * across * self.sample_nodes.len().pow(2);
        let length = circuit.len();
        let fields = PROBES_AT_ONCE * budget.threads() * across * length;
        budget.require_part(COMPLEX_BYTES * (2 * values + fields) as f64, 0.0)?;
        let workers = budget.workers;
        let of_probes = |batch: usize| {
            let numbers = batch * PROBES_AT_ONCE..probes.min((batch + 1) * PROBES_AT_ONCE);
            let mut fields = memory::zeros(numbers.len() * across * length)?;
            for (probe, lines) in numbers.zip(fields.chunks_mut(across * length)) {
                // The seeds are fixed, so the bits are too.
                let mut random = fastrand::Rng::with_seed(probe as u64);
                lines
                    .chunks_mut(length)
                    .for_each(|line| line[0] = C64::cis(TAU * random.f64()));
            }
            circuit.solve(&mut fields, workers.serial())?;
            let mut pairs = Vec::new();
            for lines in fields.chunks(across * length) {
                for node in &self.sample_nodes {
                    let first = length / 2 - self.width() + node;
                    pairs.push(StatePair {
                        before: self.state(lines, length, first)?,
                        after: self.state(lines, length, first + 1)?,
                    });
                }
            }
            Ok((pairs, largest_modulus(&fields)))
        };
        let (pairs, peaks): (Vec<Vec<StatePair>>, Vec<f64>) = workers
            .map(probes.div_ceil(PROBES_AT_ONCE), of_probes)?
            .into_iter()
            .unzip();
        let peak = peaks.into_iter().fold(0.0, f64::max);
        let condition = length as f64 * self.pencil.size() * peak;
        let share = NOISE.max(roundings * f64::EPSILON * condition);
        let noise = share * peak * ((across * self.sample_nodes.len()) as f64).sqrt();
        Ok((
            exponentials::fit(pairs.into_iter().flatten().collect(), noise, workers)?,
            share,
        ))
    }

    /// Refines each wave that lasts round the circuit. It may go on for millions of cells, so it
    /// needs every digit. Returns whether a long one could not be refined.
    fn refine(&self, terms: &mut [Exponential], workers: Workers) -> Result<bool> {
        let is_lost = AtomicBool::new(false);
        let across = self.pencil.len();
        let lasts =
            |term: &&mut Exponential| term.factor.norm().ln().abs() * (self.gap as f64) < LASTING;
        workers.for_each(terms.iter_mut().filter(lasts), |term| {
            let (phase, shape) = (-I * term.factor.ln(), &term.state[..across]);
            if let Some((phase, shape)) = self.pencil.refined(phase, shape, workers.serial())? {
                term.factor = (I * phase).exp();
                for (at, value) in term.state.iter_mut().enumerate() {
                    let node = self.sample_nodes[at / across];
                    *value = shape[at % across] * (I * phase * node as f64).exp();
                }
            } else if phase.norm() < LONG {
                is_lost.store(true, Ordering::Relaxed);
            }
            Ok(())
        })?;
        exponentials::biorthogonalise(terms, workers)?;
        Ok(is_lost.into_inner())
    }

    /// A wave that hardly decays goes the way of its power, which is the limit of vanishing
    /// absorption.
    fn set_waves(&mut self, terms: Vec<Exponential>, closeness: f64) -> Result<()> {
        for term in terms {
            let phase = -I * term.factor.ln();
            let mut shape = term.state;
            shape.truncate(self.pencil.len());
            let goes_up = match phase.im.abs() < 0.5 * closeness {
                true => (I * inner(&shape, &self.pencil.slope(phase, &shape)?)).re > 0.0,
                false => phase.im > 0.0,
            };
            self.waves.push(BlochWave {
                phase,
                goes_up,
                shape,
                projector: term.projector,
            });
        }
        Ok(())
    }

    /// Refuses a double root: two waves with one phase that go opposite ways, or have one shape.
    fn check_none_stands(&self, closeness: f64) -> Result<()> {
        let lasting = || self.waves.iter().filter(|w| w.phase.im.abs() < closeness);
        for (index, first) in lasting().enumerate() {
            for second in lasting().take(index) {
                let distance = ((I * (first.phase - second.phase)).exp() - 1.0).norm();
                let cosine = inner(&first.shape, &second.shape).norm()
                    / (norm(&first.shape) * norm(&second.shape));
                // With absorption, two that fall off the same way may merge, and still go somewhere.
                let both_fall = first.phase.im.abs().min(second.phase.im.abs()) > 0.5 * closeness;
                ensure!(
                    distance > closeness
                        || first.goes_up == second.goes_up && (cosine < PARALLEL || both_fall),
                    Refused,
                    "a wave stands still along the open axis, so no outgoing field exists: it is a \
                     grazing order, a mode at its cut-off or the edge of a band; change k or the \
                     Bloch wavevector a little, or add absorption (Im k > 0)"
                );
            }
        }
        Ok(())
    }

    /// The waves that are known to many digits. The others fall too fast to matter.
    pub fn genuine(&self) -> Result<Vec<&BlochWave>> {
        let mut found = Vec::new();
        for wave in &self.waves {
            found.extend(self.pencil.has(wave.phase, &wave.shape)?.then_some(wave));
        }
        Ok(found)
    }
}
