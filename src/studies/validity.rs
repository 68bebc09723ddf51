//! Refusing a field that is not what a call takes it for.
//!
//! An incident field must be a wave of the empty medium where the scatterers are. A total field must
//! solve the problem there, which is to say that it differs by such a wave from what the source and
//! the scatterers radiate. Both are tested at some of the nodes that radiate most, so the tests rest
//! on the field alone, and not on which calls came before.

use super::session::{Call, Session};
use crate::discretise::free_wave::{FreeWaveTest, Misfit};
use crate::discretise::springs::Springs;
use crate::linalg::operator::Workspace;
use crate::linalg::vectors::add_multiple;
use crate::policy::convergence::Magnification;
use crate::support::error::{Result, ensure};
use crate::support::shape::{Index, Shape, add};
use crate::support::{C64, ONE, ZERO, largest_modulus, memory};

/// The nodes that are tested radiate at least this share of the most, and there are at most so many.
const LOUD: f64 = 0.1;
const MOST_NODES: usize = 48;
/// A field is refused if it fails at more than this share of them. Others may lie beside a source.
const FAILING: f64 = 0.67;
/// A wave may leave this share of itself in the equation. An endless kernel's near field falls so
/// slowly that it gets the second.
const SLACK: f64 = 5e-3;
const SLACK_OF_ENDLESS: f64 = 3e-2;
/// It may also leave this many times what the scheme's own waves and its tolerance do.
const MARGIN: f64 = 10.0;
/// The noise in any field, relative to its peak, which allows for single precision.
const LEAST_NOISE: f64 = 1e-6;

/// What the nodes of one field are held against.
struct Allowance {
    slack: f64,
    noise: f64,
}

impl Allowance {
    fn is_exceeded(&self, misfit: &Misfit) -> bool {
        misfit.residual
            > (self.slack + misfit.truncation_error) * misfit.size + self.noise * misfit.noise_gain
    }

    fn is_mostly_exceeded(&self, misfits: impl Iterator<Item = Misfit>) -> bool {
        let verdicts: Vec<bool> = misfits.map(|misfit| self.is_exceeded(&misfit)).collect();
        verdicts.iter().filter(|&&fails| fails).count() as f64 > FAILING * verdicts.len() as f64
    }
}

/// Some nodes at which a `source` is large, spread evenly over all of those.
fn loud_nodes(shape: Shape, source: &[C64]) -> Vec<Index> {
    let least = LOUD * largest_modulus(source);
    let loud = || (0..source.len()).filter(|&place| (source[place] / least).norm_sqr() >= 1.0);
    let places = loud().step_by(loud().count().div_ceil(MOST_NODES).max(1));
    places
        .map(|place| shape.node(place % shape.len()))
        .collect()
}

impl Session {
    fn allowance(&self, field: &[C64], call: Call) -> Result<Allowance> {
        let scene = &self.plan.scene;
        let drift = self.plan.relative_drift(call.budget)?;
        let slack = match scene.extent.reach.is_finite() {
            true => SLACK,
            false => SLACK_OF_ENDLESS,
        };
        let contrast = Magnification::new(scene, &self.scatterer(call)?, true).factor();
        // A fixed node pulls with the bulk modulus, so the residual's unit is that much too large.
        let held = scene.solid().filter(|_| scene.body.has_fixed_nodes());
        let unit = held.map_or(1.0, |solid| solid.branches.moduli.ratio().max(1.0));
        let of_solve = unit * call.options.residual_tolerance()
            + f64::EPSILON * contrast.max(scene.hardness());
        Ok(Allowance {
            slack: slack + MARGIN * drift,
            noise: LEAST_NOISE.max(MARGIN * MARGIN * of_solve) * largest_modulus(field),
        })
    }

    /// What `(L - k^2) field = source` leaves at a node, unless its `springs` lead out of the grid.
    fn misfit_of_springs(
        &self,
        springs: &Springs,
        field: &[C64],
        source: &[C64],
        node: Index,
    ) -> Option<Misfit> {
        let (shape, level) = (self.plan.scene.grid.shape, self.plan.scene.level());
        let centre = field[shape.flat(node)];
        let mut sum =
            (springs.grounding - level) * centre - source.get(shape.flat(node)).unwrap_or(&ZERO);
        let mut size = centre.norm();
        for offset in springs.offsets() {
            let other = Some(add(node, offset)).filter(|&other| shape.contains(other))?;
            sum += springs.weights.at(offset) * (centre - field[shape.flat(other)]);
            size = size.max(field[shape.flat(other)].norm());
        }
        Some(Misfit {
            residual: (sum / level).norm(),
            size,
            truncation_error: 0.0,
            noise_gain: 2.0 * self.plan.scene.diagonal_size() / level.norm(),
        })
    }

    /// What the PML method's own rows leave at the `nodes`. They miss the field beyond the grid,
    /// which is taken as no larger than its peak.
    fn misfits_of_rows(
        &self,
        f: &[C64],
        total: &[C64],
        nodes: &[Index],
        call: Call,
    ) -> Result<Vec<Misfit>> {
        let (scene, space) = (&self.plan.scene, self.plan.space());
        let operator = self.operator(call)?;
        let product = |mut field: Vec<C64>| {
            let mut image = memory::zeros(field.len())?;
            space.clear_outside(&mut field, call.budget.workers)?;
            operator.apply(
                &field,
                &mut image,
                &mut Workspace::default(),
                call.budget.workers,
            )?;
            space.restricted(image)
        };
        let mut residual = product(space.extend(total)?)?;
        add_multiple(&mut residual, -ONE, f);
        let mut beyond = space.extend(&memory::collect(total.iter().map(|_| ONE))?)?;
        beyond.iter_mut().for_each(|value| *value = ONE - *value);
        let missed = product(beyond)?;
        let (size, level) = (largest_modulus(total), scene.level().norm());
        let at = |node: &Index| Misfit {
            residual: residual[scene.grid.shape.flat(*node)].norm() / level,
            size,
            truncation_error: 2.0 * missed[scene.grid.shape.flat(*node)].norm() / level,
            noise_gain: 2.0 * scene.diagonal_size() / level,
        };
        Ok(nodes.iter().map(at).collect())
    }

    /// What a `field` leaves at the `nodes`, in the empty medium's equation with a `source`. That may
    /// be empty. Nodes that cannot be tested are left out.
    fn misfits(
        &self,
        field: &[C64],
        source: &[C64],
        nodes: &[Index],
        call: Call,
    ) -> Result<Vec<Misfit>> {
        let scene = &self.plan.scene;
        let mut misfits = memory::with_capacity(nodes.len())?;
        let mut add_all = |misfit: &dyn Fn(Index) -> Option<Misfit>| {
            nodes.iter().enumerate().try_for_each(|(step, &node)| {
                misfits.extend(misfit(node));
                call.budget.workers.checkpoint_at(step)
            })
        };
        if let Some(equation) = FreeWaveTest::of(scene) {
            let mut wave = memory::copy(field)?;
            if !source.is_empty() {
                self.operator(call)?;
                let radiated = self
                    .plan
                    .method
                    .field_in_empty_medium(source, call.budget)?;
                add_multiple(&mut wave, -ONE, &radiated.unwrap_or_default());
            }
            add_all(&|node| equation.misfit(&wave, node))?;
        } else if scene.waves.is_none() && self.plan.method.rows().is_none() {
            let springs = self.springs(call)?;
            add_all(&|node| self.misfit_of_springs(&springs, field, source, node))?;
        }
        Ok(misfits)
    }

    /// For a stack of `incident` fields. A structure tests them by its leads.
    pub(super) fn check_incident(&self, incident: &[C64], call: Call) -> Result<()> {
        let scene = &self.plan.scene;
        if self.plan.method.leads().is_some() {
            return Ok(());
        }
        for field in incident.chunks(scene.field_length()) {
            let nodes = loud_nodes(scene.grid.shape, &self.induced(field, call)?);
            let misfits = self.misfits(field, &[], &nodes, call)?;
            ensure!(
                !self
                    .allowance(field, call)?
                    .is_mostly_exceeded(misfits.into_iter()),
                Refused,
                "the incident field is no wave of the empty medium, whose wavenumber {} k: take it \
                 from plane_wave",
                match &scene.waves {
                    Some(waves) => format!("is {:.6e} and not", waves.dispersion.wavenumber().re),
                    None => "need not be".into(),
                }
            );
        }
        Ok(())
    }

    /// For one `total` field and its source `f`, which may be empty.
    pub fn check_total(&self, f: &[C64], total: &[C64], call: Call) -> Result<()> {
        self.check_radiates()?;
        let scene = &self.plan.scene;
        let shape = scene.grid.shape;
        let allowance = self.allowance(total, call)?;
        let induced = self.induced(total, call)?;
        let nodes = loud_nodes(shape, &induced);
        if nodes.is_empty() && f.iter().all(|&value| value == ZERO) {
            let everywhere = memory::collect((0..shape.len()).map(|place| shape.node(place)))?;
            let misfits = self.misfits(total, &[], &everywhere, call)?;
            ensure!(
                !misfits.iter().any(|misfit| allowance.is_exceeded(misfit)),
                Refused,
                "nothing scatters this field, and it is no plane wave at this k: if it is the field \
                 of a source, pass that source as f"
            );
            return Ok(());
        }
        let misfits = match self.plan.method.rows() {
            _ if nodes.is_empty() => Vec::new(),
            Some(_) => self.misfits_of_rows(f, total, &nodes, call)?,
            None => self.misfits(total, &self.with_source(induced, f)?, &nodes, call)?,
        };
        ensure!(
            !allowance.is_mostly_exceeded(misfits.into_iter()),
            Refused,
            "the field is no total field of this problem: add the incident wave to a scattered \
             field, pass the source f if there was one, and solve again after any setter"
        );
        Ok(())
    }
}
