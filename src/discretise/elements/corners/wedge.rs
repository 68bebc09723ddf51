//! The wedges of material at which a field in 2D is singular, and the fields that it has there.

use crate::discretise::surfaces::geometry::{Geometry, link_along};
use crate::discretise::surfaces::links::Link;
use crate::dispersion::roots::bracketed_root;
use crate::model::shape::Vector;
use crate::support::C64;
use std::f64::consts::{FRAC_PI_4, PI, TAU};

/// A wedge must look the same at these two distances from its apex, in cells, to within an angle.
const RADII: [f64; 2] = [0.4, 1.5];
const SAME_ANGLE: f64 = 0.3;
/// A field that grows with a higher power of the distance is too mild to need a correction.
const MILDEST: f64 = 0.85;
/// A void that fills a smaller angle is a crack.
const NARROWEST_GAP: f64 = 0.05;
/// A ring round the apex is a polygon with so many sides.
const SIDES: usize = 7;

/// Material between two free faces. Points are in cells.
#[derive(Clone, Copy)]
pub struct Wedge {
    pub apex: Vector,
    /// The angle of one face, and that anticlockwise from there to the other.
    pub start: f64,
    pub opening: f64,
}

/// A singular field. A scalar's is the real part of `r^power exp(i power angle)` times the `phase`.
#[derive(Clone, Copy)]
pub struct Mode {
    power: f64,
    /// 1 for the field that is even about the bisector, and `i` for the odd one.
    phase: C64,
}

pub fn direction(angle: f64) -> Vector {
    Vector::new(angle.cos(), angle.sin(), 0.0)
}

/// A face that runs through nodes must do so on the patch too, in spite of rounding.
fn snapped(angle: f64) -> f64 {
    let nearest = (angle / FRAC_PI_4).round() * FRAC_PI_4;
    if (angle - nearest).abs() < 1e-5 {
        nearest
    } else {
        angle
    }
}

impl Wedge {
    /// The one wedge that is wider than a half plane, as a ring of this `radius` shows it.
    fn at_radius(geometry: &Geometry, apex: Vector, radius: f64) -> Option<Self> {
        let corner = |i: usize| radius * direction(0.1 + TAU * i as f64 / SIDES as f64);
        // The angle of each sharp surface on the ring, with its link, and whether material follows.
        let mut surfaces = Vec::new();
        for side in 0..SIDES {
            let [from, to] = [side, (side + 1) % SIDES].map(corner);
            let path = geometry.between([apex + from, apex + to]);
            for pair in path.windows(2).filter(|pair| pair[0].link < Link::Smooth) {
                let point = from.lerp(to, pair[0].end.at);
                let sites = [pair[0].matter.site, pair[1].matter.site];
                let is_free =
                    pair[0].link == Link::Broken && sites.iter().all(|site| !site.is_fixed);
                surfaces.push((snapped(point.y.atan2(point.x)), is_free, sites[1].is_live()));
            }
        }
        let next = surfaces.iter().cycle().skip(1);
        surfaces
            .iter()
            .zip(next)
            .find_map(|(&(start, is_free, is_live), &(end, ends_free, _))| {
                let gap = (start - end).rem_euclid(TAU);
                let opening = TAU - if gap < NARROWEST_GAP { 0.0 } else { gap };
                (is_free && ends_free && is_live && opening > PI / MILDEST).then_some(Self {
                    apex,
                    start,
                    opening,
                })
            })
    }

    /// The wedge at a point, if the grid resolves one there.
    pub fn at(geometry: &Geometry, apex: Vector) -> Option<Self> {
        let near = Self::at_radius(geometry, apex, RADII[0])?;
        let far = Self::at_radius(geometry, apex, RADII[1])?;
        let faces = |wedge: Self| [wedge.start, wedge.start + wedge.opening].map(direction);
        let is_same = |(a, b): (Vector, Vector)| a.distance(b) < SAME_ANGLE;
        faces(near)
            .into_iter()
            .zip(faces(far))
            .all(is_same)
            .then_some(far)
    }

    pub fn bisector(&self) -> f64 {
        self.start + 0.5 * self.opening
    }

    /// A solid's powers solve `sin(power opening) = -+ power sin(opening)`, as [`field`](Self::field)
    /// shows. A crack also has the uniform strain along it, which its tip would couple to the others.
    pub fn modes(&self, is_solid: bool) -> Vec<Mode> {
        let of_phase = |phase: C64| {
            let sign = phase.powu(2).re;
            let equation =
                |power: f64| (power * self.opening).sin() + sign * power * self.opening.sin();
            let power = match is_solid {
                true => {
                    (equation(MILDEST) < 0.0).then(|| bracketed_root(equation, 0.4, MILDEST))?
                }
                false => (sign < 0.0).then_some(PI / self.opening)?,
            };
            Some(Mode { power, phase })
        };
        let uniform = Mode {
            power: 1.0,
            phase: C64::ONE,
        };
        let singular = [C64::ONE, C64::I].into_iter().filter_map(of_phase);
        singular.chain(self.is_crack().then_some(uniform)).collect()
    }

    pub fn is_crack(&self) -> bool {
        self.opening == TAU
    }

    /// The angle of a `point` from the bisector. On a crack the `geometry` tells its face.
    fn angle(&self, geometry: &Geometry, point: Vector) -> f64 {
        let turned =
            C64::new(point.x - self.apex.x, point.y - self.apex.y) * C64::cis(-self.bisector());
        if turned.im.abs() > 1e-3 || turned.re > 0.0 {
            return turned.arg();
        }
        let beside = point + 0.01 * direction(self.bisector() + 0.5 * PI);
        let is_parted = link_along(&geometry.between([point, beside])) == Link::Broken;
        if is_parted { -PI } else { PI }
    }

    /// A `mode` at a `point`: a scalar's value, or the displacement of a solid with this `ratio` of
    /// `lambda` to `mu`.
    ///
    /// With Kolosov's potentials `A z^p` and `B z^p`, the displacement is `kappa A z^p - conj(p A z^(p - 1))
    /// z - conj(B z^p)`. With `-1` for `kappa` that is the force on a face, and `B` makes it vanish.
    pub fn field(
        &self,
        geometry: &Geometry,
        mode: Mode,
        ratio: Option<f64>,
        point: Vector,
    ) -> [f64; 2] {
        let Mode { power, phase } = mode;
        let (angle, size) = (
            self.angle(geometry, point),
            point.distance(self.apex).powf(power),
        );
        let terms = |angle: f64| {
            [
                phase * C64::cis(power * angle),
                power * phase.conj() * C64::cis((2.0 - power) * angle),
            ]
        };
        let Some(ratio) = ratio else {
            return [size * terms(angle)[0].re, 0.0];
        };
        let kappa = (ratio + 3.0) / (ratio + 1.0);
        let face = 0.5 * self.opening;
        let of_b = (terms(face)[0] + terms(face)[1]) * C64::cis(power * (face - angle));
        let moved =
            size * (kappa * terms(angle)[0] - terms(angle)[1] + of_b) * C64::cis(self.bisector());
        [moved.re, moved.im]
    }
}
