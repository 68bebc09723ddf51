//! The linear peridynamic solid: its moduli, and the waves of its two branches.

use super::branch::{Branch, Strengths};

use super::symbol::Symbol;
use super::waves::{Waves, why_not_radial};
use crate::model::kernel::prepared::PreparedKernel;
use crate::support::C64;
use crate::support::error::{Result, ensure, error};
use std::sync::Arc;

/// Within this factor of 1, no product of the shear modulus and a kernel overflows.
const MODULUS_RANGE: f64 = 1e50;
/// Beyond this `lambda / mu`, rounding in the P wave's stiffness takes the S wave's digits.
const LARGEST_RATIO: f64 = 1e6;
/// A `lambda` within this share of `mu` is taken as rounded from it, as from Poisson's ratio 1/4.
const SAME_MODULUS: f64 = 1e-12;

/// The Lamé moduli.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moduli {
    pub lambda: f64,
    pub mu: f64,
}

impl Moduli {
    /// `lambda / mu`.
    pub fn ratio(self) -> f64 {
        self.lambda / self.mu
    }

    /// Checks the moduli. `None` if both are 0, which stands for a scalar field.
    pub fn new(lambda: f64, mu: f64, dim: usize) -> Result<Option<Self>> {
        ensure!(
            lambda.is_finite() && mu.is_finite(),
            InvalidArgument,
            "the moduli are lambda = {lambda:?} and mu = {mu:?}: they must be finite"
        );
        if mu == 0.0 && lambda == 0.0 {
            return Ok(None);
        }
        ensure!(
            mu < 0.0 || lambda <= LARGEST_RATIO * mu,
            InvalidArgument,
            "the moduli lambda = {lambda:?} and mu = {mu:?} make a fluid, and a solid's lambda may \
             be at most {LARGEST_RATIO:e} mu: for sound, make both moduli 0 and take the pressure as \
             the scalar field, with 1 / density as the stiffness and 1 / lambda as the medium"
        );
        ensure!(
            dim > 1,
            InvalidArgument,
            "a solid needs 2 or 3 dimensions, and this problem is 1D: for a bar use the scalar \
             field, with Young's modulus as the stiffness"
        );
        ensure!(
            mu > 0.0 && dim as f64 * lambda + 2.0 * mu > 0.0,
            InvalidArgument,
            "the moduli lambda = {lambda:?} and mu = {mu:?} are not stable: mu and {dim} lambda + \
             2 mu must be positive"
        );
        ensure!(
            (MODULUS_RANGE.recip()..=MODULUS_RANGE).contains(&mu),
            InvalidArgument,
            "the shear modulus mu is {mu:?}: rescale it into [1e-50, 1e50]"
        );
        let is_same = (lambda - mu).abs() <= SAME_MODULUS * mu;
        Ok(Some(Self {
            lambda: if is_same { mu } else { lambda },
            mu,
        }))
    }

    /// The energy has a term in the dilatation. Otherwise the model is bond-based.
    pub fn is_state_based(self) -> bool {
        self.lambda != self.mu
    }
}

/// A solid with one kernel, at any wavenumber.
#[derive(Clone)]
pub struct Branches {
    pub moduli: Moduli,
    pub strengths: Strengths,
    /// The symbol of each [`Branch`].
    pub symbols: [Arc<Symbol>; 2],
}

impl Branches {
    /// `symbol` is the kernel's scalar one, which it has if it is real and radial.
    pub fn new(moduli: Moduli, kernel: &PreparedKernel, symbol: Option<&Symbol>) -> Result<Self> {
        let symbol = symbol.ok_or_else(|| {
            let remedy = why_not_radial(kernel);
            error!(Refused, "a solid needs a real radial kernel, and {remedy}")
        })?;
        let moment = symbol.profile.second_moment();
        ensure!(
            moment.is_finite(),
            Refused,
            "a solid needs a kernel with a finite second moment, and this one has none: use one \
             that ends or falls faster than r^-{}, such as the tempered or the power kernel",
            symbol.dim + 2
        );
        let strengths = Strengths {
            of_bonds: moduli.mu / moment,
            of_dilatation: (moduli.lambda - moduli.mu) / moment / moment,
        };
        ensure!(
            strengths.of_bonds.is_normal() && strengths.of_dilatation.is_finite(),
            Refused,
            "the kernel's second moment is {moment:e}, and cannot be rescaled to 1: scale the \
             kernel towards that"
        );
        Ok(Self {
            moduli,
            strengths,
            symbols: Branch::BOTH.map(|branch| Arc::new(symbol.of_branch(branch, strengths))),
        })
    }

    pub fn at(&self, k: C64) -> Result<Solid> {
        let waves = |branch: usize| Waves::new(self.symbols[branch].clone(), k);
        Ok(Solid {
            waves: [waves(0)?, waves(1)?],
            branches: self.clone(),
        })
    }
}

/// A solid at one wavenumber.
#[derive(Clone)]
pub struct Solid {
    pub branches: Branches,
    /// The waves of each [`Branch`].
    pub waves: [Waves; 2],
}

impl Solid {
    pub fn of(&self, branch: Branch) -> &Waves {
        &self.waves[branch as usize]
    }

    pub fn is_state_based(&self) -> bool {
        self.branches.moduli.is_state_based()
    }
}

/// The unit vector along which a wave of a branch moves the material, unless the caller says.
///
/// For S it is the `direction` turned left in 2D. In 3D it lies in the plane of the direction and
/// a `reference` axis, which is the same for a direction across z and the reference x.
pub fn polarisation(branch: Branch, direction: [f64; 3], reference: usize, dim: usize) -> [f64; 3] {
    if branch == Branch::Pressure {
        return direction;
    }
    if dim == 2 {
        return [-direction[1], direction[0], 0.0];
    }
    let [next, last] = [1, 2].map(|steps| (reference + steps) % 3);
    let sine = direction[next].hypot(direction[last]);
    // The unit vector across the reference axis, towards the direction or against it.
    let mut across = [0.0; 3];
    let sign = if direction[next] < 0.0 { -1.0 } else { 1.0 };
    [across[next], across[last]] = match sine > 0.0 {
        true => [next, last].map(|a| sign * direction[a] / sine),
        false => [1.0, 0.0],
    };
    let mut unit = across.map(|c| c * direction[reference]);
    unit[reference] = -sign * sine;
    unit
}

/// In 3D, the unit vector across both the `direction` and the S wave's [`polarisation`].
pub fn third_polarisation(direction: [f64; 3], reference: usize) -> [f64; 3] {
    let across = polarisation(Branch::Shear, direction, reference, 3);
    std::array::from_fn(|a| {
        let [next, last] = [1, 2].map(|steps| (a + steps) % 3);
        direction[next] * across[last] - direction[last] * across[next]
    })
}
