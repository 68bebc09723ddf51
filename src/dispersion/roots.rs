//! The roots of the dispersion relation `mu(xi) = k^2`, Du and Zhang's equation (3.2), and the
//! regime that they make.

pub use super::bracket::bracketed_root;
pub use crate::model::kernel::closed_form::Root;

use super::symbol::Symbol;
use super::{complex_roots, real_roots};
use crate::model::kernel::closed_form::ExactRoot;
use crate::support::error::{Result, ensure};
use crate::support::warning::{Warning, warning};
use crate::support::{C64, I};

/// A symbol that is a parabola up to this multiple of `k` is the local one, and has no other root.
const LOCAL_MARGIN: f64 = 1e9;
/// Relative distances of `k^2` from a border, within which the problem is refused or warned of.
pub(super) const ON_BORDER: f64 = 1e-8;
const NEAR_BORDER: f64 = 0.02;
/// A slow wave counts as this many times the square of `d ln mu / d ln xi` from a border.
const SLOW_WAVE_DISTANCE: f64 = 10.0;
/// Within this relative distance of the symbol's limit every wave is slow, and the limit is the
/// border that counts.
const NEAR_LIMIT: f64 = 0.1;
/// The exponent by which a smooth kernel falls over its reach, about `-ln(LOST_MOMENT)`.
const FALL_OVER_REACH: f64 = 18.0;
/// An abrupt kernel's roots are not sought beyond this many inverse widths from the real axis.
const SEARCHED_HEIGHT: f64 = 6.0;
/// A smooth kernel's sampled symbol means nothing beyond this multiple of its own rate of decay.
const TRUSTED_HEIGHT: f64 = 1.3;
/// A root is real if its imaginary part is below this share of it, which is the search's error.
const NEARLY_REAL: f64 = 1e-9;
/// Two roots are one if their squares differ by less than this share, well above that error.
const SAME_ROOT: f64 = 1e-6;

/// What the roots of the dispersion relation are like. The numbers are those of the C interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Regime {
    /// No wave travels, and the field decays by itself.
    Evanescent = 0,
    /// One outgoing wave.
    OneWave = 1,
    /// Several waves, of which some run backward.
    Backward = 2,
    /// Between two regimes, where no outgoing solution exists.
    Border = 3,
}

pub struct Dispersion {
    pub k: C64,
    /// How many real roots there are at `Re k`.
    pub waves: usize,
    /// The real roots, smallest first, each followed to the complex `k` if that succeeds.
    pub travelling: Vec<Root>,
    /// Other roots, with positive imaginary parts, nearest to the real axis first.
    pub evanescent: Vec<Root>,
    /// The rate, for each unit of length, at which everything but the travelling waves decays.
    pub decay_rate: f64,
    /// Every lower wavenumber has one wave too, since the symbol has no turn below `k^2`.
    pub is_below_turns: bool,
    /// The relative distance of `k^2` from the nearest border, or 1 if that is less.
    border: f64,
}

impl Dispersion {
    pub fn new(symbol: &Symbol, k: C64) -> Result<Self> {
        if let Some(closed_form) = &symbol.closed_form
            && let Some(root) = closed_form.exact_root(k)?
        {
            return Ok(Self::of_exact_root(k, root));
        }
        if let Some(c) = symbol
            .parabola(LOCAL_MARGIN * k.norm())
            .filter(|c| *c > LOCAL_MARGIN.recip())
        {
            let root = ExactRoot::Travelling(root_at(symbol, k, k / c.sqrt()));
            return Ok(Self {
                decay_rate: decay_without_roots(symbol),
                ..Self::of_exact_root(k, root)
            });
        }
        let real = real_roots::scan(symbol, k.re * k.re)?;
        let follow = |&xi: &f64| Some(root_at(symbol, k, complex_roots::follow(symbol, k, xi)?));
        let travelling: Vec<Root> = real.roots.iter().filter_map(follow).collect();
        let evanescent = evanescent_roots(symbol, k, &real.extrema, &travelling);
        let rates = evanescent.iter().map(|root| root.wavenumber.im);
        Ok(Self {
            k,
            waves: real.roots.len(),
            is_below_turns: real.roots.len() == 1
                && real.extrema.iter().all(|&xi| xi > real.roots[0]),
            decay_rate: rates.fold(decay_without_roots(symbol), f64::min),
            border: distance_from_border(symbol, k, &real.extrema, &travelling),
            travelling,
            evanescent,
        })
    }

    fn of_exact_root(k: C64, root: ExactRoot) -> Self {
        let (travelling, evanescent) = match root {
            ExactRoot::Travelling(root) => (vec![root], vec![]),
            ExactRoot::Evanescent(root) => (vec![], vec![root]),
            ExactRoot::Absent => (vec![], vec![]),
        };
        Self {
            k,
            waves: 1,
            is_below_turns: !travelling.is_empty(),
            travelling,
            evanescent,
            decay_rate: 0.0,
            border: 1.0,
        }
    }

    pub fn regime(&self) -> Regime {
        match self.waves {
            _ if self.border < ON_BORDER => Regime::Border,
            0 => Regime::Evanescent,
            1 => Regime::OneWave,
            _ => Regime::Backward,
        }
    }

    /// The wavenumbers of all roots, the travelling ones first.
    pub fn wavenumbers(&self) -> impl Iterator<Item = C64> + '_ {
        let roots = self.travelling.iter().chain(&self.evanescent);
        roots.map(|root| root.wavenumber)
    }

    /// The smallest travelling root, or else the complex one nearest to the real axis, or else only
    /// the decay.
    pub fn wavenumber(&self) -> C64 {
        self.wavenumbers().next().unwrap_or(I * self.decay_rate)
    }

    /// The wave that a layer has to absorb, unless absorption already makes it decay as fast as the
    /// rest.
    pub fn outgoing(&self) -> Option<Root> {
        let root = *self.travelling.first()?;
        let xi = root.wavenumber;
        let outlasts_the_rest = self.decay_rate == 0.0 || xi.im < self.decay_rate;
        (xi.re > 0.0 && xi.im >= 0.0 && outlasts_the_rest).then_some(root)
    }

    /// Refuses a border, and warns near one.
    pub fn check_border(&self) -> Result<Option<Warning>> {
        ensure!(
            self.regime() != Regime::Border,
            Refused,
            "k = {} is on a border between regimes, where no outgoing solution exists: change k, \
             or add absorption (Im k > 0)",
            self.k.re
        );
        Ok((self.border < NEAR_BORDER).then(|| {
            warning!(
                NearBorder,
                "k = {} is near a border between regimes, so the field is sensitive to k, to the \
                 kernel and to the grid: move k away or add absorption",
                self.k.re
            )
        }))
    }
}

/// A root with its group velocity: `mu(xi) = k^2` gives `dk / dxi = mu' / (2 k)`.
fn root_at(symbol: &Symbol, k: C64, wavenumber: C64) -> Root {
    let (_, slope) = symbol.at(wavenumber);
    Root {
        wavenumber,
        group_velocity: slope / (2.0 * k),
    }
}

/// The rate at which the field is taken to decay where no root is slower: that of a smooth kernel's
/// own tail, or as far as an abrupt kernel's roots are sought.
fn decay_without_roots(symbol: &Symbol) -> f64 {
    if symbol.profile.has_power_tail() {
        0.0
    } else if symbol.smooth {
        FALL_OVER_REACH / symbol.reach
    } else {
        SEARCHED_HEIGHT / symbol.width
    }
}

/// The roots above the real axis that are not `travelling`, each once, the lowest first.
fn evanescent_roots(symbol: &Symbol, k: C64, extrema: &[f64], travelling: &[Root]) -> Vec<Root> {
    let holds_everywhere = symbol.closed_form.is_some() || !symbol.smooth;
    let highest = TRUSTED_HEIGHT * decay_without_roots(symbol);
    let mut roots: Vec<Root> = Vec::new();
    for found in complex_roots::search(symbol, k, extrema) {
        // The symbol is even, and without absorption the conjugate of a root is one too.
        let xi = if k.im == 0.0 {
            C64::new(found.re.abs(), found.im.abs())
        } else {
            found * found.im.signum()
        };
        let is_same =
            |other: &Root| (other.wavenumber.powu(2) - xi * xi).norm() < SAME_ROOT * xi.norm_sqr();
        let is_new = !travelling.iter().chain(&roots).any(is_same);
        let is_trusted = holds_everywhere || xi.im < highest;
        if is_new && is_trusted && xi.im > NEARLY_REAL * xi.norm() {
            roots.push(root_at(symbol, k, xi));
        }
    }
    roots.sort_by(|a, b| a.wavenumber.im.total_cmp(&b.wavenumber.im));
    roots
}

/// The relative distance of `k^2` from the nearest level at which the regime changes: an extremum
/// of the symbol, or its limit.
fn distance_from_border(symbol: &Symbol, k: C64, extrema: &[f64], travelling: &[Root]) -> f64 {
    let distance = |level: f64| (k * k - level).norm() / k.norm_sqr();
    let levels = extrema.iter().map(|&xi| symbol.real(xi).0);
    let nearest = levels
        .chain([symbol.limit])
        .map(distance)
        .fold(1.0, f64::min);
    if (k * k - symbol.limit).norm() < NEAR_LIMIT * k.norm_sqr() {
        return nearest;
    }
    // A wave that stands still is a border too, also where the symbol only flattens.
    let from_standing = |root: &Root| {
        let log_slope = 2.0 * root.group_velocity * root.wavenumber / k;
        SLOW_WAVE_DISTANCE * log_slope.norm().powi(2)
    };
    travelling.iter().map(from_standing).fold(nearest, f64::min)
}
