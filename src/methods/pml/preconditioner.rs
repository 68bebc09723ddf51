//! An approximate inverse of the system: local operators with the layer for the wave, and a local or short-range
//! part for everything faster.

use super::analysis::Analysis;
use super::rational::Rational;
use crate::grid::{Index, add};
use crate::linalg::dissection::Dissection;
use crate::linalg::fft::{Convolution, Transforms, half_shape};
use crate::linalg::multifrontal::{self, Factors, GridMatrix};
use crate::linalg::separable::Separable;
use crate::linalg::vectors::{add_multiple, blockwise};
use crate::operator::local_rows::{LocalEquation, LocalRows};
use crate::operator::stencil_product::{period, spectrum};
use crate::plan::domain::Domain;
use crate::plan::{Plan, Route};
use crate::scheme::discrete_symbol::laplacian;
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, ONE, ZERO, memory};
use std::f64::consts::PI;

/// What the preconditioner will be made of.
pub struct Blueprint {
    equation: LocalEquation,
    /// The shift and the weight of each local operator that is inverted.
    shifts: Vec<(C64, C64)>,
    rational: Rational,
    /// The nonlocal rows.
    core: Domain,
    /// The rest is a convolution over the core, not a multiple of the residual.
    convolved: bool,
    /// The local operators include the medium.
    with_medium: bool,
    /// The `c` of `tempering`.
    medium_constant: C64,
}

enum LocalInverse {
    Separable(Box<Separable>),
    Factored(Vec<(Factors, C64)>),
}

enum Near {
    /// A factor for each node.
    Scaled(Vec<C64>),
    Constant(C64),
    Convolved(Box<Convolution>),
}

pub struct Preconditioner {
    domain: Domain,
    core: Domain,
    local: LocalInverse,
    near: Near,
    /// With the medium: the factor that goes before and after the rest, for each node.
    tempering: Option<Vec<C64>>,
}

/// Memory for one application.
#[derive(Default)]
pub struct Workspace {
    fields: Vec<C64>,
    inner: Vec<C64>,
}

/// A local operator, less a potential on its diagonal.
pub struct LocalMatrix<'a>(LocalEquation, LocalRows, Box<dyn Fn(Index) -> C64 + Sync + 'a>);

fn local_dissection(equation: &LocalEquation) -> Dissection {
    Dissection { shape: equation.domain.shape, bandwidth: std::array::from_fn(|a| i64::from(a < equation.layer.dim)) }
}

impl GridMatrix for LocalMatrix<'_> {
    fn dissection(&self) -> Dissection {
        local_dissection(&self.0)
    }

    fn is_unknown(&self, node: Index) -> bool {
        self.0.domain.contains(node)
    }

    fn entry(&self, node: Index, offset: Index) -> C64 {
        self.1.entry(node, offset) - if offset == [0; 3] { self.2(node) } else { ZERO }
    }
}

impl Blueprint {
    pub fn new(plan: &Plan, analysis: &Analysis, workers: Workers) -> Result<Self> {
        let (layer, domain, matched) = (plan.layer, plan.domain, plan.is_matched());
        let equation = LocalEquation { layer, domain, tensor: analysis.tensor, matched, square: ZERO, scale: ONE };
        // A pole costs one more sweep where the operator separates, and otherwise a convolution or a factorisation.
        let cheap_poles = matches!(plan.route, Route::Stretched { .. }) && !equation.is_mixed();
        let rational = Rational::fit(analysis, plan.k, if cheap_poles { 0.3 } else { 0.65 }, workers)?;
        let mut shifts: Vec<(C64, C64)> = analysis.wave.iter().map(|wave| (wave.square, wave.residue)).collect();
        let (core, convolved) = match plan.route {
            Route::Exterior { core, gap } => (core, gap.is_none() || !rational.poles.is_empty()),
            _ => (domain, false),
        };
        shifts.extend(rational.poles.iter().filter(|_| !convolved));
        // The empty medium's inverse costs iterations in proportion to the phase that the medium adds. In 3D that is
        // still cheaper than any factorisation.
        let added =
            analysis.wave.map_or(0.0, |wave| wave.square.norm().sqrt() * plan.slowing.size * plan.slowing.contrast);
        let with_medium =
            analysis.wave.is_some() && (added > 16.0 || plan.continued) && (plan.grid.dim < 3 || equation.is_mixed());
        let medium_constant = rational.constant_for(analysis, plan.k, plan.slowing.densest);
        Ok(Self { equation, shifts, rational, core, convolved, with_medium, medium_constant })
    }

    /// If the inverse is `c + R / (lambda - s)` without a potential `q`, then with it it is
    /// `t c + t^2 R / (lambda - s - R q t)`. This is `t = 1 / (1 - c q)`, kept bounded.
    fn tempering(&self, plan: &Plan, node: Index) -> C64 {
        let potential = plan.potential(node);
        if potential == ZERO {
            return ONE;
        }
        let rest = ONE - self.medium_constant * potential / plan.layer.jacobian(plan.domain.shape.position(node));
        if rest.norm() > 0.2 { rest.inv() } else { C64::new(0.0, 5.0) }
    }

    fn is_separable(&self) -> bool {
        !self.equation.is_mixed() && !self.shifts.is_empty() && !self.with_medium
    }

    fn period(&self, plan: &Plan) -> crate::grid::Shape {
        period(plan.grid.dim, plan.domain.shape, plan.extent.reach)
    }

    /// The bytes that are held, the most that the set-up holds, and those that each application borrows.
    pub fn memory_need(&self, plan: &Plan, threads: usize) -> [f64; 3] {
        let (shape, count, field) =
            (plan.domain.shape, self.shifts.len() as f64, 16.0 * plan.domain.shape.len() as f64);
        let [held, peak, borrowed] = if self.is_separable() {
            Separable::memory_need(shape, self.shifts.len(), threads)
        } else {
            let (dissection, used) = (local_dissection(&self.equation), count.min(1.0));
            let rows = LocalRows::memory_need(plan.grid.dim, shape.len() as f64);
            let each = multifrontal::memory_need(dissection, threads, plan.domain.share());
            [count * each[0], (count - used) * each[0] + used * (each[1] + rows), if count > 1.0 { field } else { 0.0 }]
        };
        let near = match plan.route {
            _ if self.convolved => {
                let [held, borrowed] = Convolution::memory_need(shape, self.period(plan), threads);
                [held, borrowed + 2.0 * field]
            }
            Route::Exterior { .. } => [0.0; 2],
            _ => [field, 0.0],
        };
        let near = [
            near[0] + if self.with_medium { field } else { 0.0 },
            near[1] + if self.with_medium { field } else { 0.0 },
        ];
        [held + near[0], peak + 2.0 * near[0], borrowed + near[1]]
    }

    /// The multiplications of the set-up and of one application, scaled to the speed of a matrix product.
    pub fn work(&self) -> [f64; 2] {
        if self.is_separable() {
            return Separable::work(self.equation.domain.shape);
        }
        let cost = local_dissection(&self.equation).cost();
        [cost.multiplications + 1e5 * cost.fronts, 10.0 * cost.factors].map(|work| work * self.shifts.len() as f64)
    }

    pub fn build(&self, plan: &Plan, analysis: &Analysis, workers: Workers) -> Result<Preconditioner> {
        let local = if self.is_separable() { self.separable(workers)? } else { self.factored(plan, workers)? };
        let near = match plan.route {
            _ if self.convolved => Near::Convolved(Box::new(self.convolution(plan, analysis, workers)?)),
            Route::Exterior { .. } => Near::Constant(self.rational.constant),
            _ => {
                let (shape, mut factors) = (plan.domain.shape, memory::zeros(plan.domain.shape.len())?);
                plan.domain.for_each_piece(&mut factors, workers, |(), piece| {
                    let jacobian = |i: i64| plan.layer.jacobian(shape.position(add(piece.first, [i, 0, 0])));
                    piece
                        .values
                        .iter_mut()
                        .zip(0..)
                        .for_each(|(factor, i)| *factor = self.rational.constant / jacobian(i));
                })?;
                Near::Scaled(factors)
            }
        };
        let shape = plan.domain.shape;
        let tempering = self
            .with_medium
            .then(|| memory::collect((0..shape.len()).map(|flat| self.tempering(plan, shape.node(flat)))));
        Ok(Preconditioner { domain: plan.domain, core: self.core, local, near, tempering: tempering.transpose()? })
    }

    fn separable(&self, workers: Workers) -> Result<LocalInverse> {
        let (dim, shape, lines) = (self.equation.layer.dim, self.equation.domain.shape, self.equation.lines()?);
        // The inverse is about as large as the side of the box over the wavenumber.
        let (xi, side) = (self.shifts[0].0.norm().sqrt(), shape.0.into_iter().max().unwrap_or(1) as f64);
        let noise = xi * xi.min(side.recip()) * if dim == 3 { 3e-3 } else { 1e-4 };
        Ok(LocalInverse::Separable(Box::new(Separable::new(lines, &self.shifts, noise, workers)?)))
    }

    fn factored(&self, plan: &Plan, workers: Workers) -> Result<LocalInverse> {
        let factor = |&(square, weight): &(C64, C64)| {
            let equation = LocalEquation { square, ..self.equation };
            let rows = LocalRows::new(equation, equation.domain.nothing(), workers)?;
            let has_medium = self.with_medium && square == self.shifts[0].0;
            let potential =
                move |node| if has_medium { weight * plan.potential(node) * self.tempering(plan, node) } else { ZERO };
            Ok((Factors::new(&LocalMatrix(equation, rows, Box::new(potential)), workers)?, weight))
        };
        self.shifts.iter().map(factor).collect::<Result<_>>().map(LocalInverse::Factored)
    }

    /// With no wave this is the whole inverse, apart from the wall. With one, it is all but the wave's pole.
    fn convolution(&self, plan: &Plan, analysis: &Analysis, workers: Workers) -> Result<Convolution> {
        let (shape, transforms) = (plan.domain.shape, Transforms::new(self.period(plan)));
        let (period, k2) = (transforms.period, plan.k * plan.k);
        let multiplier = match analysis.stencil.as_ref().filter(|_| analysis.wave.is_none()) {
            Some(stencil) => {
                let mut values = spectrum(stencil, shape, &transforms, workers)?;
                // The damping guards against a grid that carries a wave although the kernel does not.
                values.iter_mut().for_each(|value| *value = (value.re - k2 - C64::new(0.0, 1e-3 * k2.norm())).finv());
                values
            }
            None => {
                let half = half_shape(period);
                memory::collect((0..half.len()).map(|flat| {
                    let lambda =
                        laplacian(std::array::from_fn(|a| 2.0 * PI * half.node(flat)[a] as f64 / period.0[a] as f64));
                    self.rational.constant
                        + self.rational.poles.iter().map(|(shift, weight)| weight / (lambda - shift)).sum::<C64>()
                }))?
            }
        };
        Convolution::new(shape, transforms, &multiplier, workers)
    }
}

/// The empty medium's preconditioner in its simplest form, `r -> diagonal r + matrix^-1 r`, for other solvers.
pub struct SparseForm {
    pub matrix: LocalMatrix<'static>,
    pub mixed: bool,
    constant: C64,
    core: Domain,
}

impl SparseForm {
    pub fn new(plan: &Plan, analysis: &Analysis, workers: Workers) -> Result<Self> {
        let Blueprint { equation, core, .. } = Blueprint::new(plan, analysis, workers)?;
        let constant = Rational::fit(analysis, plan.k, f64::INFINITY, workers)?.constant;
        // With no wave the inverse is near a constant, which a heavily shifted operator then supplies.
        let (square, scale, constant) = analysis
            .wave
            .map_or((C64::from(-1e3), 1e-3 / constant, ZERO), |wave| (wave.square, wave.residue.inv(), constant));
        let equation = LocalEquation { square, scale, ..equation };
        let matrix = LocalMatrix(equation, LocalRows::on_demand(equation), Box::new(|_| ZERO));
        Ok(Self { matrix, mixed: equation.is_mixed(), constant, core })
    }

    pub fn diagonal(&self, node: Index) -> C64 {
        if self.core.contains(node) {
            self.constant / self.matrix.0.layer.jacobian(self.core.shape.position(node))
        } else {
            ZERO
        }
    }
}

impl Preconditioner {
    pub fn apply(&self, r: &[C64], z: &mut [C64], space: &mut Workspace, workers: Workers) -> Result<()> {
        let Some(tempering) = &self.tempering else {
            return self.local_part(r, z, space, workers).and_then(|()| self.near_part(r, z, space, workers));
        };
        let temper = |field: &mut [C64]| {
            blockwise(field, workers, |block, range| block.iter_mut().zip(&tempering[range]).for_each(|(v, t)| *v *= t))
        };
        let mut tempered = memory::copy(r)?;
        temper(&mut tempered)?;
        self.local_part(&tempered, z, space, workers)?;
        self.near_part(r, z, space, workers)?;
        temper(z)
    }

    fn local_part(&self, r: &[C64], z: &mut [C64], space: &mut Workspace, workers: Workers) -> Result<()> {
        blockwise(z, workers, |z, range| z.copy_from_slice(&r[range]))?;
        match &self.local {
            LocalInverse::Separable(separable) => separable.solve(z, &mut space.inner, workers)?,
            LocalInverse::Factored(terms) if terms.len() == 1 => {
                blockwise(z, workers, |z, _| z.iter_mut().for_each(|z| *z *= terms[0].1))?;
                terms[0].0.solve(z, workers)?;
            }
            LocalInverse::Factored(terms) => {
                z.fill(ZERO);
                for (factors, weight) in terms {
                    let part = memory::scratch(&mut space.inner, r.len())?;
                    part.copy_from_slice(r);
                    factors.solve(part, workers)?;
                    add_multiple(z, *weight, part);
                }
            }
        }
        Ok(())
    }

    fn near_part(&self, r: &[C64], z: &mut [C64], space: &mut Workspace, workers: Workers) -> Result<()> {
        match &self.near {
            Near::Scaled(factors) => blockwise(z, workers, |z, range| {
                z.iter_mut().zip(&factors[range.clone()]).zip(&r[range]).for_each(|((z, factor), r)| *z += factor * r);
            }),
            Near::Constant(constant) => self.add_in_core(z, *constant, r, workers),
            Near::Convolved(convolution) => {
                let (masked, image) = memory::scratch(&mut space.fields, 2 * r.len())?.split_at_mut(r.len());
                if self.core != self.domain {
                    masked.fill(ZERO);
                    self.add_in_core(masked, ONE, r, workers)?;
                }
                convolution.apply(
                    if self.core == self.domain { r } else { masked },
                    image,
                    &mut space.inner,
                    workers,
                )?;
                self.add_in_core(z, ONE, image, workers)
            }
        }
    }

    fn add_in_core(&self, target: &mut [C64], factor: C64, source: &[C64], workers: Workers) -> Result<()> {
        self.core.for_each_piece(target, workers, |(), piece| {
            let inside = self.core.within(&piece);
            add_multiple(&mut piece.values[inside.clone()], factor, &source[piece.flat..][inside]);
        })
    }
}
