//! Fields just beyond the open and the continued sides, which the bonds of nearby nodes reach.
//!
//! Out there a field has no source, and its values on the grid are known. So it is the outgoing field
//! of the same body with the whole grid held at those values, plus whatever comes in from afar. That
//! takes many iterations. In the empty medium it is one convolution, if the field's source is known.

use crate::discretise::network::strided::Strided;
use crate::discretise::network::{Network, sensitivity};
use crate::discretise::scene::Scene;
use crate::discretise::springs::Springs;
use crate::linalg::dissection::Region;
use crate::linalg::least_squares;
use crate::linalg::vectors::{add_multiple, norm};
use crate::methods::green::integral::background::Green;
use crate::methods::green::lattice;
use crate::methods::green::lattice::{Request, Tuning};
use crate::methods::green::structure::outflow::{Incoming, Inlet};
use crate::policy::plan::Plan;
use crate::studies::job::{Drive, Role};
use crate::studies::session::{Call, Session};
use crate::support::budget::peak;
use crate::support::error::{Result, without_answer};
use crate::support::memo::Lazy;
use crate::support::{C64, ONE, ZERO, memory};
use std::sync::Arc;

/// A field comes from afar if its source within the grid is below this share of `k^2` times its size
/// on the sides, or below this many times the error of the springs' symbol.
const NO_SOURCE: f64 = 1e-3;
const SYMBOL_ERRORS: f64 = 20.0;
/// Guided modes are what comes in if they leave less than this share of it unexplained.
const UNEXPLAINED: f64 = 1e-4;
/// A source is a field's own if it gives that field up to this share, which covers the rings' error.
/// Where no bond changes, fields do not come from the springs, and the second covers those too.
const SAME_FIELD: [f64; 2] = [1e-5, 1e-3];

pub struct Exterior {
    /// The rows of the body on the padded grid.
    pub network: Network,
    /// The nodes of the caller's grid and of the padded one, counted as the caller's are.
    grid: Region,
    pub padded: Region,
    /// The nodes of the grid whose rows hardly reach beyond it, if there are any.
    inner: Option<Region>,
    no_source: f64,
    same_field: f64,
    /// The body on the caller's grid, and what the lattice method is asked for on the padded one.
    scene: Arc<Scene>,
    request: Request,
    /// The empty medium's Green's function on the padded grid.
    green: Lazy<Green>,
    /// For fields that go outwards, once one has needed it.
    held: Option<Session>,
}

/// How many cells along an `axis` the springs reach, but for some that are weaker together than this.
fn felt_reach(springs: &Springs, axis: usize, negligible: f64) -> i64 {
    let beyond = |cells: i64| -> f64 {
        let longer = springs.offsets().filter(|offset| offset[axis] > cells);
        longer.map(|offset| springs.weights.at(offset).norm()).sum()
    };
    (0..)
        .find(|&cells| beyond(cells) <= negligible)
        .unwrap_or(0)
}

/// A stack of `fields` on one region as it is on another, with zeros beyond the first.
fn moved(fields: &[C64], [from, to]: [Region; 2]) -> Result<Vec<C64>> {
    let count = fields.len() / from.shape().len();
    let mut moved = memory::zeros(count * to.shape().len())?;
    from.copy(fields, to, &mut moved);
    Ok(moved)
}

impl Exterior {
    /// For the fields of a `session`, or with `is_reversed` for those of the opposite Bloch
    /// wavevector.
    pub fn new(session: &Session, is_reversed: bool, call: Call) -> Result<Self> {
        let scene = &session.plan.scene;
        let springs = session.springs(call)?;
        let mut sides = scene.body.sides;
        sides.bloch = sides.bloch.map(|q| if is_reversed { -q } else { q });
        let grid = Region::whole(scene.grid.shape);
        let cells = sensitivity::reach(scene);
        let padded = sides
            .exits()
            .fold(grid, |region, face| face.grown(region, cells));

        let drift = session.plan.relative_drift(call.budget)?;
        let no_source = NO_SOURCE.max(SYMBOL_ERRORS * drift) * scene.level().norm();
        let inner = sides.exits().fold(grid, |region, face| {
            let cells = felt_reach(&springs, face.axis, 0.1 * no_source);
            face.grown(region, -(cells << usize::from(scene.has_pressure())))
        });
        let request = Request {
            tuning: Tuning::Shared(springs.clone()),
            ..session.plan.request.clone()
        };
        let free = Arc::new(scene.padded(padded, sides, false)?);
        Ok(Self {
            network: Network::new(&free, &springs, call.budget)?,
            scene: scene.clone(),
            request,
            green: Lazy::default(),
            held: None,
            inner: inner.overlap(grid),
            grid,
            padded,
            no_source,
            same_field: SAME_FIELD[usize::from(!scene.bonds.change_any())],
        })
    }

    /// A stack of `fields` on the padded grid, with zeros beyond the caller's.
    pub fn with_zeros(&self, fields: &[C64]) -> Result<Vec<C64>> {
        moved(fields, [self.grid, self.padded])
    }

    /// The padded body with the caller's grid fixed.
    fn held(&self, resolves_modes: bool) -> Result<Session> {
        let scene = self
            .scene
            .padded(self.padded, self.network.scene.body.sides, true)?;
        let request = Request {
            resolves_modes,
            ..self.request.clone()
        };
        Ok(Session::new(Plan::auxiliary(Arc::new(scene), request), 0.0))
    }

    fn source_of(&self, field: &[C64], call: Call) -> Result<Vec<C64>> {
        Strided::new(&self.network)?.source_of(field, call.budget.workers)
    }

    fn length(&self) -> usize {
        self.network.scene.field_length()
    }

    /// The largest modulus of a padded field within a `region`.
    fn peak_in(&self, field: &[C64], region: Region) -> f64 {
        let components = field.chunks(self.padded.shape().len());
        let values =
            components.flat_map(|values| region.nodes().map(|node| values[self.padded.flat(node)]));
        values.map(|value| value.l1_norm()).fold(0.0, f64::max)
    }

    /// The source of a `field` that is padded with zeros, as far as its values on the grid tell. The
    /// result is on that grid, and 0 near its sides. `None` if the field comes from afar.
    pub fn inner_source(&self, field: &[C64], call: Call) -> Result<Option<Vec<C64>>> {
        let source = self.source_of(field, call)?;
        let exits = self.network.scene.body.sides.exits();
        let on_sides = exits.map(|face| self.peak_in(field, face.of(self.grid)));
        let least = self.no_source * on_sides.fold(0.0, f64::max);
        let Some(inner) = self
            .inner
            .filter(|&region| self.peak_in(&source, region) >= least)
        else {
            return Ok(None);
        };
        let within = moved(&source, [self.padded, inner])?;
        moved(&within, [inner, self.grid]).map(Some)
    }

    /// Replaces the zeros around a `field` by what a `source` on the grid radiates into the empty
    /// medium. It returns false, and changes nothing, if that is another field.
    pub fn add_radiated(
        &self,
        plan: &Plan,
        field: &mut [C64],
        source: &[C64],
        call: Call,
    ) -> Result<bool> {
        let shape = self.padded.shape();
        let green = self.green.get((), || {
            // Where no bond changes, the fields come from the symbol, which is also quicker.
            let scene = &self.network.scene;
            let medium = match self.scene.bonds.change_any() {
                true => lattice::background(scene, &self.request),
                false => plan.lattice_on(scene.grid)?,
            };
            let footprint = medium.forecast(shape, shape, call.budget)?.whole;
            call.budget
                .unlimited()
                .require_part(peak(footprint, 1), 0.0)?;
            medium.green(shape, call.budget).map(Arc::new)
        })?;
        let mut radiated = memory::zeros(field.len())?;
        let source = self.with_zeros(source)?;
        green
            .propagator
            .apply(&source, &mut radiated, &mut Vec::new(), call.budget.workers)?;
        let mut excess = self.with_zeros(&moved(&radiated, [self.padded, self.grid])?)?;
        add_multiple(&mut excess, -ONE, field);
        let is_same = norm(&excess) <= self.same_field * norm(field);
        if is_same {
            field.copy_from_slice(&radiated);
            add_multiple(field, -ONE, &excess);
        }
        Ok(is_same)
    }

    /// Replaces the zeros around a `field` by what it sends outwards.
    pub fn add_outgoing(&mut self, field: &mut [C64], call: Call) -> Result<()> {
        let sources = self.source_of(field, call)?;
        let mut outside = memory::zeros(field.len())?;
        let held = match self.held.take() {
            Some(held) => held,
            None => self.held(false)?,
        };
        let held = self.held.insert(held);
        let sources = held.on_grid(&sources, Drive::Forces).with_role(Role::Probe);
        held.solve(sources, &mut outside, call)
            .map_err(without_answer)?;
        // The solve divides by the unit of stiffness, in which the network's rows are already.
        add_multiple(field, -ONE * self.network.scene.unit_stiffness, &outside);
        Ok(())
    }

    /// What a padded `field` needs as a source on the caller's grid.
    fn source_on_grid(&self, field: &[C64], call: Call) -> Result<Vec<C64>> {
        let source = self.source_of(field, call)?;
        moved(&source, [self.padded, self.grid])
    }

    /// The fields of the held body for each mode that can come in.
    pub fn incoming_modes(&self, call: Call) -> Result<Vec<Vec<C64>>> {
        let sides = self.network.scene.body.sides;
        let mut held = self.held(sides.open_axes().len() > 1)?;
        let mut fields = Vec::new();
        for face in sides
            .exits()
            .filter(|_| sides.dim == 1 || !sides.are_all_open())
        {
            for mode in 0..held.modes(face, call)?.len() {
                let mut field = memory::zeros(self.length())?;
                let wave = Incoming::Mode(mode);
                held.send_in(Inlet { face, wave }, &mut field, call)
                    .map_err(without_answer)?;
                fields.push(field);
            }
        }
        Ok(fields)
    }

    /// Adds to a `field` from afar those of the `modes` that leave it with no source. It returns
    /// whether there are such.
    pub fn add_incoming(&self, field: &mut [C64], modes: &[Vec<C64>], call: Call) -> Result<bool> {
        let mut rest = self.source_on_grid(field, call)?;
        let size = norm(&rest);
        let columns = modes.iter().map(|mode| self.source_on_grid(mode, call));
        let columns = columns.collect::<Result<Vec<_>>>()?;
        let entry = |i: usize, j: usize| columns[j].get(i).copied().unwrap_or(ZERO);
        let Some(amplitudes) = least_squares::solve(rest.len(), modes.len(), entry, &rest)? else {
            return Ok(false);
        };
        for ((mode, column), amplitude) in modes.iter().zip(&columns).zip(amplitudes) {
            add_multiple(field, -amplitude, mode);
            add_multiple(&mut rest, -amplitude, column);
        }
        Ok(norm(&rest) <= UNEXPLAINED * size)
    }
}
