//! The roots of `mu(xi) = k^2`, and the regime that they make.

use super::symbol::{Form, Symbol};
use crate::support::error::{Result, ensure};
use crate::support::warning::{Warning, warning};
use crate::support::{C64, I, ONE};
use std::f64::consts::PI;

/// Relative distances of `k^2` from a border, within which the problem is refused or warned of.
const ON_BORDER: f64 = 1e-8;
const NEAR_BORDER: f64 = 0.02;
/// The real axis is searched up to this phase at the horizon of an abrupt kernel.
const LAST_PHASE: f64 = 600.0;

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

/// A root of `mu(xi) = k^2`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Root {
    /// The root `xi`.
    pub wavenumber: C64,
    /// `dk / dxi`, which is negative for a backward wave.
    pub group_velocity: C64,
}

pub struct Dispersion {
    pub k: C64,
    /// How many real roots there are at `Re k`.
    pub waves: usize,
    /// Those roots, smallest first, each followed to the complex `k` if that succeeds.
    pub travelling: Vec<Root>,
    /// Other roots, with positive imaginary parts, nearest to the real axis first.
    pub evanescent: Vec<Root>,
    /// The rate at which everything but the travelling waves decays.
    pub decay_rate: f64,
    /// The relative distance of `k^2` from the nearest border.
    border: f64,
}

/// A root of `f` between two points where its signs differ, by the Illinois method.
pub fn bracketed_root(f: impl Fn(f64) -> f64, mut a: f64, mut b: f64) -> f64 {
    let (mut at_a, mut at_b) = (f(a), f(b));
    for _ in 0..100 {
        let x = (a * at_b - b * at_a) / (at_b - at_a);
        if !(a.min(b) < x && x < a.max(b)) {
            return if x.is_finite() { x } else { b };
        }
        let at_x = f(x);
        (a, at_a) = if (at_x > 0.0) == (at_b > 0.0) { (a, 0.5 * at_a) } else { (b, at_b) };
        (b, at_b) = (x, at_x);
    }
    b
}

/// The real roots and the extrema of the symbol, as far out as they can matter.
fn scan(symbol: &Symbol, level: f64) -> Result<(Vec<f64>, Vec<f64>)> {
    let endless = symbol.profile.has_power_tail();
    let (mut xi, least, last) = match (endless, symbol.smooth) {
        (true, _) => (1e-14, 1e14, 1e14),
        (_, true) => (0.1 / symbol.width, 30.0 / symbol.width, 1e12 / symbol.width),
        _ => (0.1 / symbol.width, 30.0 / symbol.reach, LAST_PHASE / symbol.reach),
    };
    while symbol.real(xi).0 >= level && xi > 1e-100 {
        xi *= 0.25;
    }
    let (mut roots, mut extrema, mut settled_from) = (Vec::new(), Vec::new(), xi);
    let (mut value, mut slope) = symbol.real(xi);
    while xi < last && (xi < least || xi < 1.5 * settled_from) {
        let growth = if endless || xi * symbol.width < 0.1 { 0.3 } else { 0.08 };
        let next = xi + (growth * xi).min(if symbol.smooth { xi } else { 0.5 / symbol.reach });
        let (next_value, next_slope) = symbol.real(next);
        let mut stops = vec![(xi, value), (next, next_value)];
        if slope * next_slope < 0.0 && (slope - next_slope).abs() * xi > 1e-9 * value.abs() {
            let turn = bracketed_root(|x| symbol.real(x).1, xi, next);
            stops.insert(1, (turn, symbol.real(turn).0));
            extrema.push(turn);
        }
        for pair in stops.windows(2).filter(|pair| (pair[0].1 > level) != (pair[1].1 > level)) {
            roots.push(bracketed_root(|x| symbol.real(x).0 - level, pair[0].0, pair[1].0));
        }
        let settled = match symbol.limit {
            f64::INFINITY => next_value > 1.05 * level,
            limit => (next_value - limit).abs() < 0.5 * (level - limit).abs(),
        };
        (xi, value, slope, settled_from) = (next, next_value, next_slope, if settled { settled_from } else { next });
    }
    ensure!(
        !roots.is_empty() || level >= symbol.limit * (1.0 - ON_BORDER),
        Refused,
        "at k = {} this kernel's wave is too short to find, with a wavenumber above {last:.1e}: lower k",
        level.sqrt()
    );
    Ok((roots, extrema))
}

/// Newton's method, with steps no longer than `stride`.
fn newton(symbol: &Symbol, target: C64, start: C64, stride: f64) -> Option<C64> {
    let mut xi = start;
    for _ in 0..25 {
        let (value, slope) = symbol.at(xi);
        let step = (value - target).fdiv(slope);
        if !step.is_finite() || (xi - start).norm() > 12.0 * stride {
            return None;
        }
        xi -= step * (stride / step.norm()).min(1.0);
        if step.norm() < 1e-8 * xi.norm() {
            let (value, slope) = symbol.at(xi);
            return Some(xi - (value - target).fdiv(slope));
        }
    }
    None
}

/// Follows a root at `Re k` as the absorption grows.
fn follow(symbol: &Symbol, k: C64, root: f64) -> Option<C64> {
    let (mut xi, mut done, mut step) = (C64::from(root), 0.0, k.im);
    for _ in 0..400 {
        if done == k.im {
            return Some(xi);
        }
        let next = k.im.min(done + step);
        let (target, (value, slope)) = (C64::new(k.re, next).powu(2), symbol.at(xi));
        let predicted = (target - value).fdiv(slope);
        // A root that lands far from its prediction may be a different one.
        let found = (predicted.norm() < 0.3 * xi.norm())
            .then(|| newton(symbol, target, xi + predicted, 0.3 * xi.norm()))
            .flatten();
        match found.filter(|found| (found - xi - predicted).norm() <= 0.2 * predicted.norm() + 1e-10 * root) {
            Some(found) => (xi, done, step) = (found, next, 2.0 * step),
            None => step *= 0.25,
        }
    }
    None
}

/// Where to start looking for complex roots.
fn starts(symbol: &Symbol, k: C64, extrema: &[f64]) -> Vec<C64> {
    let (rest, unit) = (ONE - k * k / symbol.limit, symbol.width.recip());
    let turns = [-2.0, -1.0, 0.0, 1.0, 2.0].map(|n| rest.ln() + I * (2.0 * PI * n));
    match symbol.form {
        Form::Exponential(c) => {
            turns.map(|log| ((log * (-2.0 / (symbol.dim as f64 + 1.0))).exp() - 1.0).sqrt() / c).into()
        }
        Form::Gaussian(delta) => turns.map(|log| 2.0 * (-log).sqrt() / delta).into(),
        _ if symbol.profile.has_power_tail() => Vec::new(),
        _ => {
            let mut nearest = extrema.to_vec();
            nearest.sort_by_cached_key(|&xi| (symbol.real(xi).0 - k * k).norm().to_bits());
            let beside = nearest.iter().take(3).flat_map(|&xi| [0.2, 1.5].map(|height| C64::new(xi, height * unit)));
            let spread = [(0.0, 2.5), (2.0, 2.0), (4.0, 2.0), (6.0, 3.0), (8.0, 2.0), (11.0, 3.0), (15.0, 2.0)];
            let upper: Vec<C64> = beside.chain(spread.map(|(x, y)| C64::new(x, y) * unit)).collect();
            upper.iter().copied().chain(upper.iter().map(C64::conj).filter(|_| k.im > 0.0)).collect()
        }
    }
}

impl Dispersion {
    pub fn new(symbol: &Symbol, k: C64) -> Result<Self> {
        if let Form::Fractional(s) = symbol.form {
            let wavenumber = k.powf(s.recip());
            let size = wavenumber.norm();
            ensure!(size.is_normal(), Refused, "the wavenumber k^(1/s) is {size:e}, out of range: rescale the lengths");
            // Past a right angle the wave is gone within a wavelength, and past a half turn there is no root.
            let root = (k.arg() < PI * s).then_some(Root { wavenumber, group_velocity: s * k / wavenumber });
            let (travelling, evanescent) = root.into_iter().partition(|_| k.arg() < 0.5 * PI * s);
            return Ok(Self { k, waves: 1, travelling, evanescent, decay_rate: 0.0, border: 1.0 });
        }
        let root = |wavenumber: C64| Root { wavenumber, group_velocity: symbol.at(wavenumber).1 / (2.0 * k) };
        let (real, extrema) = scan(symbol, k.re * k.re)?;
        let travelling: Vec<Root> = real.iter().filter_map(|&xi| follow(symbol, k, xi)).map(root).collect();
        // A smooth kernel's own tail decays at this rate, and the sampled symbol means nothing far above it.
        let strip = match (symbol.profile.has_power_tail(), symbol.smooth) {
            (true, _) => 0.0,
            (_, true) => 18.0 / symbol.reach,
            _ => 6.0 / symbol.width,
        };
        let mut evanescent: Vec<Root> = Vec::new();
        for xi in starts(symbol, k, &extrema)
            .into_iter()
            .filter_map(|start| newton(symbol, k * k, start, symbol.width.recip()))
        {
            let xi = if k.im == 0.0 { C64::new(xi.re.abs(), xi.im.abs()) } else { xi * xi.im.signum() };
            let same = |other: &Root| (other.wavenumber.powu(2) - xi * xi).norm() < 1e-6 * xi.norm_sqr();
            let trusted = symbol.form != Form::Sampled || !symbol.smooth || xi.im < 1.3 * strip;
            if trusted && xi.im > 1e-9 * xi.norm() && !travelling.iter().chain(&evanescent).any(same) {
                evanescent.push(root(xi));
            }
        }
        evanescent.sort_by(|a, b| a.wavenumber.im.total_cmp(&b.wavenumber.im));
        let decay_rate = evanescent.first().map_or(strip, |root| root.wavenumber.im.min(strip));
        let levels = extrema.iter().map(|&xi| symbol.real(xi).0).chain([symbol.limit]);
        // A wave that stands still is a border too, also where the symbol only flattens and does not turn.
        let slowness =
            travelling.iter().map(|root| (2.0 * root.group_velocity * root.wavenumber / k).norm().powi(2) * 10.0);
        let near_limit = (k * k - symbol.limit).norm() < 0.1 * k.norm_sqr();
        let border = levels
            .map(|level| (k * k - level).norm() / k.norm_sqr())
            .chain(slowness.filter(|_| !near_limit))
            .fold(1.0, f64::min);
        Ok(Self { k, waves: real.len(), travelling, evanescent, decay_rate, border })
    }

    pub fn regime(&self) -> Regime {
        match self.waves {
            _ if self.border < ON_BORDER => Regime::Border,
            0 => Regime::Evanescent,
            1 => Regime::OneWave,
            _ => Regime::Backward,
        }
    }

    /// The smallest travelling root, or else the complex one nearest to the real axis, or else only the decay.
    pub fn wavenumber(&self) -> C64 {
        self.travelling.first().or(self.evanescent.first()).map_or(I * self.decay_rate, |root| root.wavenumber)
    }

    /// The wave that a layer has to absorb, unless absorption already makes it decay as fast as the rest.
    pub fn outgoing(&self) -> Option<Root> {
        let lasts = |xi: C64| xi.re > 0.0 && xi.im >= 0.0 && (self.decay_rate == 0.0 || xi.im < self.decay_rate);
        self.travelling.first().copied().filter(|root| lasts(root.wavenumber))
    }

    /// Refuses a border, and warns near one.
    pub fn check_border(&self) -> Result<Option<Warning>> {
        ensure!(
            self.regime() != Regime::Border,
            Refused,
            "k = {} is on a border between regimes, where no outgoing solution exists: change k, or add absorption (Im k > 0)",
            self.k.re
        );
        Ok((self.border < NEAR_BORDER).then(|| {
            warning!(
                NearBorder,
                "k = {} is near a border between regimes, so the field is sensitive to k, to the kernel and to the grid: \
                 move k away or add absorption",
                self.k.re
            )
        }))
    }
}
