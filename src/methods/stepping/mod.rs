//! A lossless [`Network`] in time, by a recurrence that has no error in time.
//!
//! Let `A` be the stiffness over the mass, with its spectrum in `[0, R^2]`, and `X = 1 - 2 A / R^2`. The
//! fields `v_n = T_n(X) v_0` of the Chebyshev polynomials obey `v_(n+1) = 2 X v_n - v_(n-1)`, which is the
//! leapfrog scheme with the time step `2 / R`. Any function of `A` is a sum of those. With
//! `k = R sin(theta / 2)`, their generating function gives the response
//!
//! ```text
//! (A - k^2)^-1 v_0 = 4 i / (R^2 sin theta) (v_0 / 2 + sum over n > 0 of exp(i n theta) v_n)
//! ```
//!
//! A term arrives no sooner than at its step's time, so a record needs only the terms up to its end.

mod cone;
mod layout;
mod patch;
mod product;
mod rows;
mod stencil;
mod terms;
mod waves;

pub use cone::Cone;
pub use waves::Waves;

use crate::discretise::network::Network;
use crate::geometry::sides::Face;
use crate::linalg::dissection::Region;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::shape::Index;
use crate::support::workers::Workers;
use crate::support::{C64, I, memory};
use cone::Active;
use layout::Layout;
use product::{Output, Pass};
use rows::Rows;

/// The term `n` weighs like the Bessel function `J_2n(R t)`, which dies within a few cube roots of `R t`.
const CUBE_ROOTS: f64 = 2.0;
/// A mode that is 1% above `R^2` grows a hundredfold in so many steps, and a random field by less than
/// the second number.
const TRIAL_STEPS: usize = 24;
const NOTICEABLE_GROWTH: f64 = 12.0;
const UNNOTICED: f64 = 1.005;
const MOST_TRIALS: usize = 8;

pub struct Stepper {
    layout: Layout,
    rows: Rows,
    /// The nodes that move. Beyond an exit, a few more have a pressure.
    bounds: Region,
    components: usize,
    /// How far a pressure acts, or 0 if there is none.
    pressure_reach: f64,
    /// Those of one step at a usual node.
    pub multiplications: f64,
    /// `R`.
    pub highest: f64,
}

/// Two successive fields.
pub struct State {
    pub current: Vec<f64>,
    before: Vec<f64>,
    pressure: Vec<f64>,
    steps: usize,
}

impl State {
    pub fn largest(&self) -> f64 {
        largest(&self.current)
    }
}

fn largest(values: &[f64]) -> f64 {
    values.iter().map(|value| value.abs()).fold(0.0, f64::max)
}

/// The terms that a record of this `duration` needs, if the spectrum ends at the frequency `highest`.
pub fn steps_for(duration: f64, highest: f64) -> f64 {
    let turn = highest * duration;
    (0.5 * turn + CUBE_ROOTS * turn.cbrt()).ceil() + 2.0
}

impl Stepper {
    /// For the nodes within some `bounds`, whose spectrum is taken to end at the frequency `highest`.
    pub fn new(network: &Network, bounds: Region, highest: f64, budget: Budget) -> Result<Self> {
        let sides = &network.scene.body.sides;
        let reach = network
            .widest
            .map(|cells| cells * i64::from(network.scene.has_pressure()));
        let grown = |region: Region, face: Face| face.grown(region, reach[face.axis]);
        let layout = Layout::new(sides.exits().fold(bounds, grown), network.widest, sides);
        let rows = Rows::new(network, &layout, budget)?;
        Ok(Self {
            multiplications: rows.multiplications() / layout.region.shape().len() as f64,
            components: network.components.of_field(),
            pressure_reach: reach.into_iter().max().unwrap_or(0) as f64,
            layout,
            rows,
            bounds,
            highest,
        })
    }

    pub fn bytes(&self) -> f64 {
        self.rows.bytes as f64
    }

    /// About those of a [`State`] on a `region` of a `network`.
    pub fn bytes_of_state(network: &Network, region: Region) -> f64 {
        let side = |a: usize| (region.high[a] - region.low[a] + 4 * network.widest[a]) as f64;
        let values = network.components.count + network.components.of_field();
        (size_of::<f64>() * values) as f64 * (side(0) + 24.0) * side(1) * side(2)
    }

    /// That of a node's `component` in a field.
    pub fn place(&self, node: Index, component: usize) -> usize {
        self.layout.place(node, component, self.components)
    }

    /// With the first field that these `forces` on the components of nodes give.
    pub fn start(&self, forces: impl Iterator<Item = (Index, usize, f64)>) -> Result<State> {
        let mut state = State {
            current: memory::zeros(self.layout.length(self.components))?,
            before: memory::zeros(self.layout.length(self.components))?,
            pressure: memory::zeros(self.layout.length(usize::from(self.pressure_reach > 0.0)))?,
            steps: 0,
        };
        for (node, component, force) in forces.filter(|&(node, ..)| self.bounds.contains(node)) {
            let line = self.rows.line(self.layout.line(node));
            state.current[self.place(node, component)] =
                force * line.mobilities[self.layout.column(node[0])];
        }
        self.layout.wrap(&mut state.current, self.components);
        Ok(state)
    }

    /// Writes the current field on a `region` as one whole box for each component.
    pub fn copy(&self, state: &State, region: Region, field: &mut [f64]) {
        let starts = region.slab(0, region.low[0], region.low[0] + 1).nodes();
        let places = (0..self.components)
            .flat_map(|component| starts.clone().map(move |node| self.place(node, component)));
        for (line, place) in field.chunks_mut(region.shape().0[0]).zip(places) {
            line.copy_from_slice(&state.current[place..][..line.len()]);
        }
    }

    fn advance_on(&self, active: Active, state: &mut State, workers: Workers) -> Result<()> {
        let pass = Pass {
            layout: &self.layout,
            rows: &self.rows,
            active,
            motion: &state.current,
            components: self.components,
            output: Output::Pressure,
            multiplications: self.multiplications,
        };
        if self.pressure_reach > 0.0 {
            let active = active.grown(self.pressure_reach + 1.0, self.layout.region);
            Pass { active, ..pass }.run(&mut state.pressure, workers)?;
        }
        // The first step is `v_1 = X v_0`.
        let twice = if state.steps == 0 { 1.0 } else { 2.0 };
        let output = Output::Motion {
            blend: [twice, -1.0, -2.0 * twice / self.highest.powi(2)],
            pressure: &state.pressure,
        };
        Pass { output, ..pass }.run(&mut state.before, workers)?;
        std::mem::swap(&mut state.current, &mut state.before);
        state.steps += 1;
        Ok(())
    }

    /// Takes one of so many `steps`, on the nodes of a `cone`.
    pub fn advance(
        &self,
        state: &mut State,
        cone: &Cone,
        steps: usize,
        workers: Workers,
    ) -> Result<()> {
        let times = [state.steps + 1, steps - state.steps - 1]
            .map(|count| 2.0 * count as f64 / self.highest);
        self.advance_on(
            cone.active(self.bounds, times, self.layout.is_periodic),
            state,
            workers,
        )
    }

    /// The factor by which a random field on a `region` grows in a step, if it does.
    fn growth(&self, region: Region, workers: Workers) -> Result<Option<f64>> {
        // The seed is fixed, so the bits are too.
        let mut random = fastrand::Rng::with_seed(0);
        let mut state = self.start(std::iter::empty())?;
        for node in region.nodes() {
            let moves = self.rows.line(self.layout.line(node)).mobilities
                [self.layout.column(node[0])]
                > 0.0;
            for component in (0..self.components).filter(|_| moves) {
                state.current[self.place(node, component)] = 2.0 * random.f64() - 1.0;
            }
        }
        self.layout.wrap(&mut state.current, self.components);
        let lines = region.corners().map(|corner| self.place(corner, 0));
        let largest = |field: &[f64]| {
            largest(&field[lines[0]..=lines[1] + (self.components - 1) * self.layout.width])
        };
        for step in 1..=TRIAL_STEPS {
            self.advance_on(Active::whole(region), &mut state, workers)?;
            let enough = NOTICEABLE_GROWTH * if step < TRIAL_STEPS { 1e3 } else { 1.0 };
            if step.is_multiple_of(4) && largest(&state.current) > enough {
                return Ok(Some(
                    (largest(&state.current) / largest(&state.before)).max(1.2),
                ));
            }
        }
        Ok(None)
    }

    /// Raises the highest frequency to that of any light or stiff spot in a `region`. It says whether
    /// that was found, and is below the `most`.
    pub fn cover_spectrum(&mut self, region: Region, most: f64, workers: Workers) -> Result<bool> {
        let Some(region) = region.overlap(self.bounds) else {
            return Ok(true);
        };
        for _ in 0..MOST_TRIALS {
            let growth = self.growth(region, workers)?;
            // A mode at `-X = cosh(2 a)` grows by `exp(2 a)`, and has the frequency `R cosh(a)`.
            self.highest *= UNNOTICED * growth.map_or(1.0, |growth| (0.5 * growth.ln()).cosh());
            if growth.is_none() || !self.highest.is_finite() || self.highest > most {
                return Ok(growth.is_none());
            }
        }
        Ok(false)
    }

    /// The weight of the first term in the response at a wavenumber `k`, twice over, and the ratio of each
    /// further one to the last.
    pub fn series(&self, k: C64) -> [C64; 2] {
        let angle = 2.0 * (k / self.highest).asin();
        [
            4.0 * I / (self.highest.powi(2) * angle.sin()),
            (I * angle).exp(),
        ]
    }
}
