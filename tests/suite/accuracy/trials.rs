//! Random bodies with exact solutions, for any spacing or for none.

use crate::support::bodies::*;
use crate::support::disk::Disk;
use crate::support::elastic::{cavity_patterns, lamb_speeds, lambda_for};
use crate::support::local::{compass, crack_pattern, disk_pattern, hole_pattern};
use crate::support::slab::{Slab, Stack};
use crate::support::tally::between;
use crate::support::{complex, largest_difference};
use fastrand::Rng;
use nlpml::{
    Branch, C64, End, ErrorKind, Excitation, Incident, Kernel, Problem, Property, Result,
    ShapeKind, Side, Sweep,
};
use std::f64::consts::{PI, TAU};

/// It fills the values.
type Call = dyn Fn(&mut Problem, &mut [C64]) -> Result<()>;

pub struct Trial {
    pub name: String,
    /// The length that spacings are measured by.
    pub size: f64,
    /// From a spacing, which may be 0.
    pub body: Box<dyn Fn(f64) -> Problem>,
    call: Box<Call>,
    exact: Vec<C64>,
}

impl Trial {
    /// The largest error of a `problem` over the largest value, and whether its call succeeded.
    pub fn run(&self, problem: &mut Problem) -> (f64, bool) {
        let mut values = vec![C64::ZERO; self.exact.len()];
        let result = (self.call)(problem, &mut values);
        if let Err(error) = &result {
            assert_eq!(
                error.kind(),
                ErrorKind::Inaccurate,
                "{}: {error}",
                self.name
            );
        }
        let largest = self
            .exact
            .iter()
            .map(|value| value.norm())
            .fold(0.0, f64::max);
        (
            largest_difference(&values, &self.exact) / largest,
            result.is_ok(),
        )
    }
}

fn at(k: &[f64]) -> Sweep<'_> {
    Sweep { k, tolerance: 1e-6 }
}

/// The far field from a sweep, or else from the field on the last grid.
fn far_field(
    k: f64,
    branch: usize,
    incidence: f64,
    directions: Vec<f64>,
    by_field: bool,
) -> Box<Call> {
    Box::new(move |problem, values| {
        let direction = [incidence.cos(), incidence.sin()];
        let wave = Incident {
            branch: BRANCHES[branch],
            direction: &direction[..problem.dim()],
            polarisation: None,
        };
        if !by_field {
            return problem.sweep_scattered(wave, &directions, at(&[k]), values);
        }
        let result = problem.find_field(Excitation::PlaneWave(wave));
        let total = problem
            .field()
            .map_err(|missing| result.clone().err().unwrap_or(missing))?
            .to_vec();
        values.copy_from_slice(&problem.far_field(None, &total, &directions)?);
        result
    })
}

/// An extent that holds a unit disk with `room` to spare, and lies anywhere about it.
fn around(random: &mut Rng, room: f64) -> impl Fn(f64) -> [(f64, f64, [Side; 2]); 2] + use<> {
    let more: [f64; 4] = [(); 4].map(|()| 0.3 * random.f64());
    move |h: f64| {
        [0, 2].map(|i| {
            (
                -1.0 - room - 4.0 * h - more[i],
                1.0 + room + 4.0 * h + more[i + 1],
                OPEN,
            )
        })
    }
}

/// A void, a fixed disk or an inclusion, in a scalar or in a solid.
pub fn disk(random: &mut Rng, is_local: bool, by_field: bool) -> Trial {
    let (angles, directions) = compass(12);
    let kind = random.usize(..if is_local { 4 } else { 5 });
    let disk = Disk {
        radius: 1.0,
        delta: if is_local {
            0.0
        } else {
            between(random, 0.25, 0.45)
        },
        k: between(random, 1.0, 3.0),
        stiffness: match kind {
            0 | 3 => 0.0,
            2 | 4 if !is_local => between(random, 0.5, 4.0),
            _ => 1.0,
        },
        medium: if kind == 2 || kind == 4 {
            between(random, 1.3, 2.0)
        } else {
            1.0
        },
        is_fixed: kind == 1,
        lambda: (kind > 2).then(|| between(random, 1.0, 3.0)),
    };
    let (k, branch) = (disk.k, usize::from(kind > 2 && random.bool()));
    let exact = match (is_local, kind, disk.lambda) {
        (false, ..) => disk.pattern(branch, &angles),
        (true, _, Some(lambda)) => {
            let [p, s] = cavity_patterns([k / (lambda + 2.0).sqrt(), k], 1.0, branch, &angles);
            p.into_iter().zip(s).flat_map(<[C64; 2]>::from).collect()
        }
        (true, 0, _) => hole_pattern(k, 1.0, &angles),
        (true, ..) => disk_pattern(k, 1.0, (kind == 2).then_some(disk.medium.into()), &angles),
    };
    let as_vector = |(angle, both): (&f64, &[C64])| {
        let (sin, cos) = angle.sin_cos();
        [both[0] * cos - both[1] * sin, both[0] * sin + both[1] * cos]
    };
    let extent = around(random, 2.0 * disk.delta);
    Trial {
        name: format!("{disk:.2?}"),
        size: 1.0,
        exact: match disk.lambda {
            Some(_) => angles
                .iter()
                .zip(exact.chunks(2))
                .flat_map(as_vector)
                .collect(),
            None => exact,
        },
        call: far_field(k, branch, 0.0, directions, by_field),
        body: Box::new(move |h| {
            let kernel = if is_local {
                Kernel::Local
            } else {
                constant(disk.delta)
            };
            let mut problem = body(&extent(h), h, kernel, k);
            let values = [
                (Property::Stiffness, disk.stiffness),
                (Property::Medium, disk.medium),
            ];
            let values: Vec<_> = values
                .into_iter()
                .filter(|(_, value)| *value != 1.0)
                .collect();
            fill(
                &mut problem,
                ShapeKind::Ball,
                &[0.0, 0.0, 1.0],
                if disk.is_fixed { FIXED } else { &values },
            );
            if let Some(lambda) = disk.lambda {
                problem.set_elastic(lambda, 1.0).unwrap();
            }
            problem
        }),
    }
}

pub fn crack(random: &mut Rng, by_field: bool) -> Trial {
    let (angles, directions) = compass(12);
    let (k, tilt) = (
        between(random, 0.7, 4.0),
        PI * random.f64() * f64::from(random.u8(..4) > 0),
    );
    let incidence = tilt + between(random, 0.5, 1.6);
    let crack = [-tilt.cos(), -tilt.sin(), tilt.cos(), tilt.sin()];
    let extent = around(random, 0.1);
    Trial {
        name: format!("a crack at the angle {tilt:.2}, k = {k:.2}"),
        size: 1.0,
        exact: crack_pattern(k, crack, incidence, &angles),
        call: far_field(k, 0, incidence, directions, by_field),
        body: Box::new(move |h| {
            let mut problem = body(&extent(h), h, Kernel::Local, k);
            problem.set_cracks(&crack).unwrap();
            problem
        }),
    }
}

/// Up to five layers with the exponential kernel.
pub fn stack(random: &mut Rng, by_field: bool) -> Trial {
    let k = between(random, 3.0, 20.0);
    let mut edges: Vec<f64> = (0..random.usize(2..7))
        .map(|_| 0.8 * (random.f64() - 0.5))
        .collect();
    edges.sort_by(f64::total_cmp);
    let slab = |pair: &[f64]| Slab {
        from: pair[0],
        to: pair[1],
        m: between(random, 0.3, 6.0).into(),
    };
    let slabs: Vec<Slab> = edges.windows(2).map(slab).collect();
    let c = between(random, 0.02, 0.2) / k;
    Trial {
        name: format!("{} layers, k = {k:.1}", slabs.len()),
        size: 1.0 / k,
        exact: Stack {
            c,
            k,
            slabs: slabs.clone(),
        }
        .scattered_amplitudes()
        .into(),
        call: far_field(k, 0, 0.0, vec![-1.0, 1.0], by_field),
        body: Box::new(move |h| {
            let mut problem = body(&[(-0.5, 0.5, OPEN)], h, Kernel::Exponential { c }, k);
            for slab in &slabs {
                fill(
                    &mut problem,
                    ShapeKind::Box,
                    &[slab.from, slab.to],
                    &[(Property::Medium, slab.m.re)],
                );
            }
            problem
        }),
    }
}

/// The two Lamb waves of a plate whose thickness is 1.
pub fn guide(random: &mut Rng) -> Trial {
    let (k, lambda) = (
        between(random, 0.5, 2.8),
        lambda_for(between(random, 0.2, 0.4)),
    );
    Trial {
        name: format!("a plate, k = {k:.2}"),
        size: 0.5,
        exact: lamb_speeds(lambda, k)
            .map(|speed| (k / speed).into())
            .into(),
        call: Box::new(|problem, values| {
            for (value, mode) in values.iter_mut().zip(problem.guide_modes(0, End::Lower)?) {
                *value = mode.wavenumber;
            }
            Ok(())
        }),
        body: Box::new(move |h| {
            let mut problem = body(
                &[(0.0, 1.0, CONTINUED), (0.0, 1.0, FREE)],
                h,
                Kernel::Local,
                k,
            );
            problem.set_elastic(lambda, 1.0).unwrap();
            problem
        }),
    }
}

/// The lowest resonances of a dense slab in the open, or of a box with fixed and free sides.
pub fn resonator(random: &mut Rng) -> Trial {
    let (length, index) = (between(random, 1.05, 1.7), between(random, 2.0, 5.0));
    let is_slab = random.bool();
    let of_slab =
        |n: f64| complex(n * PI, -((index + 1.0) / (index - 1.0)).ln()) / (index * length);
    let of_box = |n: f64| C64::from(PI.hypot(n * PI / length));
    let all: Vec<C64> = match is_slab {
        true => (1..6).map(f64::from).map(of_slab).collect(),
        false => [0.0, 1.0]
            .map(of_box)
            .into_iter()
            .chain([of_box(2.0).re.min(TAU).into()])
            .collect(),
    };
    let high = all[all.len() - 1].re.midpoint(all[all.len() - 2].re);
    Trial {
        name: format!("a resonator of the length {length:.3}, open: {is_slab}"),
        size: 0.5,
        exact: all[..all.len() - 1].into(),
        call: Box::new(move |problem, values| {
            let result = problem.find_resonances(0.1, high, 1.0);
            values
                .iter_mut()
                .zip(problem.resonances())
                .for_each(|(value, k)| *value = k);
            result
        }),
        body: Box::new(move |h| {
            if !is_slab {
                return body(
                    &[(0.0, length, FREE), (0.0, 1.0, [Side::Fixed; 2])],
                    h,
                    Kernel::Local,
                    1.0,
                );
            }
            let mut problem = body(&[(-0.2, 2.0, OPEN)], h, Kernel::Local, 1.0);
            fill(
                &mut problem,
                ShapeKind::Box,
                &[0.0, length],
                &[(Property::Medium, index * index)],
            );
            problem
        }),
    }
}

/// The reflectance and the transmittance of a layer with its own stiffness, at many wavenumbers.
pub fn layer(random: &mut Rng) -> Trial {
    let (thickness, stiffness) = (between(random, 0.2, 0.9), between(random, 0.15, 8.0));
    let k: Vec<f64> = (0..30).map(|i| 1.0 + 0.2 * f64::from(i)).collect();
    let shares = |k: &f64| {
        let impedance = stiffness.sqrt();
        let mismatch = 0.5 * (impedance - impedance.recip()) * (k * thickness / impedance).sin();
        let passed = (1.0 + mismatch * mismatch).recip();
        [C64::from(1.0 - passed), passed.into()]
    };
    Trial {
        name: format!("a layer of the stiffness {stiffness:.2}"),
        size: thickness,
        exact: k.iter().flat_map(shares).collect(),
        call: Box::new(move |problem, values| {
            let mut shares = vec![0.0; values.len()];
            let result =
                problem.sweep_incoming(End::Lower, Branch::Pressure, None, at(&k), &mut shares);
            values
                .iter_mut()
                .zip(shares)
                .for_each(|(value, share)| *value = share.into());
            result
        }),
        body: Box::new(move |h| {
            let mut problem = body(&[(-0.3, 1.2, CONTINUED)], h, Kernel::Local, 1.0);
            fill(
                &mut problem,
                ShapeKind::Box,
                &[0.0, thickness],
                &[(Property::Stiffness, stiffness)],
            );
            problem
        }),
    }
}
