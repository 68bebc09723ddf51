//! The waves that a layer would take for incoming ones, and so let in instead of out.
//!
//! A layer damps a wave in the direction in which its crests move. If its power goes the other way
//! the field looks as well absorbed as any, so such waves must be found beforehand.

use super::guide::{Guide, Wave};
use super::section::{Cut, Pins, Section};
use crate::geometry::frame::Frame;
use crate::geometry::ring::Ring;
use crate::geometry::sides::Face;
use crate::linalg::taps::Span;
use crate::methods::lattice::rings::{PROBES, difference};
use crate::methods::lattice::spectrum::Spectrum;
use crate::operator::network::{Network, Row};
use crate::scheme::springs::Springs;
use crate::scheme::springs::slowness::Slowness;
use crate::support::budget::Budget;
use crate::support::error::{Result, ensure};
use crate::support::shape::Shape;
use crate::support::{C64, ZERO};
use std::f64::consts::PI;

/// A wave that falls by less than this share of its phase travels.
pub const TRAVELS: f64 = 0.1;
/// A node can carry short waves once `k^2 m` is this share of the sum of its bonds. At a plain free
/// surface they begin at 0.7.
const SHORT_WAVES: f64 = 0.4;
/// A strip that stands for a lead may be at a cut-off, so only rounding counts as close.
const CLOSENESS: f64 = 1e-9;
/// A phase within this share of the zone's edge lies on it, and so has no sign.
const AT_EDGE: f64 = 1e-6;

/// Refuses a `wave` along an `axis` that runs backward, unless it falls at least at the rate
/// `fast`.
pub fn check_wave(wave: &Wave, axis: usize, fast: f64) -> Result<()> {
    let C64 { re, im } = wave.phase;
    let lasts = im.abs() < TRAVELS * re.abs() && im < fast;
    let is_backward = wave.goes_up && re < 0.0 && re > (AT_EDGE - 1.0) * PI;
    ensure!(
        !(lasts && is_backward),
        Refused,
        "a backward wave runs along axis {axis}, and with more than one open axis no layer absorbs \
         it: lower k, or make the other axes periodic"
    );
    Ok(())
}

/// The same for the waves that are bound to the surfaces and the guides beyond a `face`. They are
/// those of the strip that a `frame` without layers cuts out.
pub fn check_lead(
    network: &Network,
    frame: &Frame,
    face: Face,
    fast: f64,
    budget: Budget,
) -> Result<()> {
    let scene = &network.scene;
    let mut pins = Pins::default().with(face.axis, network.lead(face));
    // In 3D a thin strip will do for a flat surface, and has far fewer waves.
    for axis in scene.body.sides.open_axes() {
        if axis != face.axis && network.repeats_along(axis, pins.cut(frame.region())) {
            pins = pins.with(axis, 0);
        }
    }
    let rows = || {
        pins.cut(frame.region())
            .nodes()
            .map(|node| network.row(node))
    };
    let is_soft = rows().filter(Row::moves).any(|row| {
        let mass = scene.level() * row.m;
        let bonds = |component: usize| network.diagonal(row, [component; 2]) + mass;
        (0..network.components.of_field()).any(|own| mass.re > SHORT_WAVES * bonds(own).re)
    });
    let has_long_springs = scene.is_discrete() && network.reach[face.axis] > 1;
    let is_uniform = rows().nth(1).is_none();
    if is_uniform || !(is_soft || has_long_springs) {
        return Ok(());
    }
    let section = Section::new(
        Cut {
            network,
            frame,
            pins,
        },
        budget,
    )?;
    let strip = Guide::new(section.pencil(face.axis, [ZERO; 3])?, CLOSENESS, budget)?;
    let waves = strip.genuine()?;
    waves
        .into_iter()
        .try_for_each(|wave| check_wave(wave, face.axis, fast))
}

/// Refuses springs that are even along each axis, if a wave of their `slowness` surface runs
/// backward along one.
pub fn check_bulk(springs: &Springs, slowness: &Slowness) -> Result<()> {
    for point in &slowness.0 {
        let gradient = springs.jet(point.map(C64::from)).gradient;
        ensure!(
            (0..3).all(|a| gradient[a].re * point[a] >= 0.0),
            Refused,
            "the kernel's wave with the phases {:.2?} runs backward along an axis, and with more \
             than one open axis no layer absorbs it: lower k, or make the other axes periodic",
            &point[..springs.dim]
        );
    }
    Ok(())
}

/// How far the Green's function on some `rings` is from that on `longer` ones, for a grid of this
/// `shape`. It is infinite if their layers amplify a wave.
pub fn ring_error(
    springs: &Springs,
    level: C64,
    [rings, longer]: [&[Ring]; 2],
    shape: Shape,
    budget: Budget,
) -> Result<f64> {
    let whole = Span::across(shape, springs.span().is_even);
    let probes = Span {
        reach: whole.reach.map(|cells| cells.min(PROBES)),
        ..whole
    };
    budget.require_part(Spectrum::bytes(longer, springs, probes), 0.0)?;
    let taps = |rings: &[Ring]| {
        let spectrum = Spectrum::new(springs, level, rings, budget.workers)?;
        spectrum
            .map(|own| own.taps(probes, [1.0; 3], budget.workers))
            .transpose()
    };
    let Some(found) = taps(rings)? else {
        return Ok(f64::INFINITY);
    };
    Ok(taps(longer)?.map_or(f64::INFINITY, |better| difference(&found, &better)))
}
