//! The benchmark's problems. Lengths are in cells, so `h = 1`.

use nlpml::{Branch, C64, End, Kernel, Method, Problem, Result, Side, Stretching};
use std::f64::consts::TAU;
use std::sync::Arc;

/// The wavenumber at which the constant kernel has 15 nodes to a wavelength at `delta = 3.015`,
/// times that horizon.
const K_DELTA: f64 = 1.2216;

#[derive(Clone, Copy, PartialEq)]
pub enum Peer {
    None,
    Mumps,
    Lapack,
    /// One padded FFT and its inverse.
    Transform,
}

/// Sizes are in wavelengths of the empty medium.
#[derive(Clone, Copy)]
pub enum Scatterer {
    None,
    Disk {
        m: f64,
        across: f64,
    },
    Crack {
        length: f64,
    },
    /// A flat round crack in 3D, which is half as wide as the grid.
    Penny,
    /// The grid is a plate with so many rows and free faces, which has a notch.
    Notch {
        rows: usize,
    },
}

#[derive(Clone)]
pub struct Case {
    pub name: String,
    pub title: String,
    pub dim: usize,
    pub side: usize,
    pub kernel: Kernel,
    pub k: f64,
    pub method: Method,
    pub kind: Stretching,
    /// The width, and z over k. The layer is automatic without them.
    pub layer: Option<(f64, C64)>,
    pub direct: bool,
    pub scatterer: Scatterer,
    /// `lambda / mu`, for a solid.
    pub lambda: Option<f64>,
    pub peer: Peer,
}

impl Case {
    fn new(name: &str, title: &str, (dim, side): (usize, usize), kernel: Kernel, k: f64) -> Self {
        let name = name.into();
        let title = title.into();
        let method = Method::Pml;
        let kind = Stretching::Cartesian;
        Self {
            name,
            title,
            dim,
            side,
            kernel,
            k,
            method,
            kind,
            layer: None,
            direct: false,
            scatterer: Scatterer::None,
            lambda: None,
            peer: Peer::None,
        }
    }

    fn against(self, peer: Peer) -> Self {
        Self { peer, ..self }
    }

    /// The same problem for the lattice method, which needs no layer.
    pub fn on_lattice(&self) -> Self {
        Self {
            name: format!("lattice-{}", self.name),
            method: Method::Lattice,
            layer: None,
            ..self.clone()
        }
    }

    pub fn shape(&self) -> Vec<usize> {
        match self.scatterer {
            Scatterer::Notch { rows } => vec![self.side, rows],
            _ => vec![self.side; self.dim],
        }
    }

    pub fn nodes(&self) -> usize {
        self.shape().iter().product()
    }

    /// The notch is a fifth of a wavelength wide, and reaches a third of the way through.
    pub fn is_in_notch(&self, node: usize) -> bool {
        let rows = self.nodes() / self.side;
        (node % self.side).abs_diff(2 * self.side / 3) <= 1 && 3 * (node / self.side) >= 2 * rows
    }

    /// That of the empty medium, and in a solid that of S.
    pub fn wavelength(problem: &mut Problem) -> Result<f64> {
        let branch = [Branch::Pressure, Branch::Shear][usize::from(problem.components() > 1)];
        Ok(TAU / problem.branch_roots(branch)?[0].wavenumber.re)
    }

    /// The ends of a slanted crack of this `length` in cells, in the middle of the grid.
    pub fn crack(&self, length: f64) -> [f64; 4] {
        [-0.4, -0.3, 0.4, 0.3].map(|share| 0.5 * self.side as f64 + share * length)
    }

    /// The triangles of the round crack.
    fn penny(&self) -> Vec<f64> {
        const TRIANGLES: usize = 32;
        let middle = 0.5 * self.side as f64 - 0.3;
        let on_rim = |corner: usize| {
            let (sine, cosine) = (TAU * corner as f64 / TRIANGLES as f64).sin_cos();
            [cosine, sine, 0.0].map(|share| middle + 0.25 * self.side as f64 * share)
        };
        (0..TRIANGLES)
            .flat_map(|i| [[middle; 3], on_rim(i), on_rim(i + 1)].concat())
            .collect()
    }

    pub fn problem(&self, threads: usize) -> Result<Problem> {
        let mut problem = Problem::new(self.dim)?;
        problem.set_threads(threads)?;
        problem.set_option("accuracy", f64::INFINITY)?;
        problem.set_grid(&[0.0; 3][..self.dim], &self.shape(), 1.0)?;
        problem.set_kernel(self.kernel.clone())?;
        problem.set_wavenumber(self.k.into())?;
        problem.set_method(self.method)?;
        if let Some(lambda) = self.lambda {
            problem.set_elastic(lambda, 1.0)?;
        }
        problem.set_option("tolerance", 1e-8)?;
        problem.set_option("solver", self.direct.into())?;
        match self.layer {
            Some((width, strength)) => problem.set_stretching(
                self.kind,
                width,
                strength * self.k,
                if self.peer == Peer::Lapack { 1.0 } else { 2.0 },
            )?,
            None if self.kind == Stretching::Polar => {
                problem.set_stretching_auto(self.kind, 1e-3)?
            }
            None if self.dim == 3 && self.peer == Peer::Mumps => {
                problem.set_stretching_auto(self.kind, 1e-2)?
            }
            None => {}
        }
        if matches!(self.scatterer, Scatterer::None) {
            return Ok(problem);
        }
        let wavelength = Self::wavelength(&mut problem)?;
        let middle = 0.5 * self.side as f64;
        match self.scatterer {
            Scatterer::Disk { m, across } => {
                let radius = |node: usize| {
                    ((node % self.side) as f64 - middle).hypot((node / self.side) as f64 - middle)
                };
                let value = |node: usize| {
                    C64::from(if 2.0 * radius(node) < across * wavelength {
                        m
                    } else {
                        1.0
                    })
                };
                problem.set_medium(Some(&(0..self.nodes()).map(value).collect::<Vec<_>>()))?;
            }
            Scatterer::Crack { length } => problem.set_cracks(&self.crack(length * wavelength))?,
            Scatterer::Penny => problem.set_cracks(&self.penny())?,
            Scatterer::Notch { .. } => {
                for end in [End::Lower, End::Upper] {
                    problem.set_side(0, end, Side::Continued)?;
                    problem.set_side(1, end, Side::Free)?;
                }
                let stiffness = (0..self.nodes()).map(|node| f64::from(!self.is_in_notch(node)));
                problem.set_stiffness(Some(&stiffness.collect::<Vec<_>>()))?;
            }
            Scatterer::None => {}
        }
        Ok(problem)
    }

    /// A Gaussian five cells wide, off centre so that no solver can profit from a symmetry. In a
    /// solid it is a force along a diagonal.
    pub fn source(&self) -> Vec<C64> {
        let shape = self.shape();
        let along = |node: usize, a: usize| {
            (node / self.side.pow(a as u32) % shape[a]) as f64
                - [0.42, 0.55, 0.47][a] * shape[a] as f64
        };
        let width = (self.side as f64 / 8.0).min(5.0);
        let exponent = |node: usize| {
            (0..self.dim)
                .map(|a| (along(node, a) / width).powi(2))
                .sum::<f64>()
        };
        (0..self.nodes())
            .map(exponent)
            .map(|exponent| {
                if exponent < 60.0 {
                    (-exponent).exp()
                } else {
                    0.0
                }
                .into()
            })
            .collect::<Vec<C64>>()
            .repeat(self.lambda.map_or(1, |_| self.dim))
    }
}

fn constant(name: &str, title: &str, size: (usize, usize), delta: f64, k_delta: f64) -> Case {
    Case::new(
        name,
        title,
        size,
        Kernel::Constant { delta },
        k_delta / delta,
    )
}

fn scattering(scatterer: Scatterer) -> Case {
    let (name, title, size) = match scatterer {
        Scatterer::Disk { m, across } => (
            format!("disk-{m}-{across}"),
            format!("δ/h = 8, disk with m = {m}, {across}λ across"),
            across,
        ),
        Scatterer::Crack { length } => (
            format!("crack-{length}"),
            format!("δ/h = 8, crack, {length}λ long"),
            length,
        ),
        _ => unreachable!("every scattering case has a disk or a crack"),
    };
    Case {
        scatterer,
        ..constant(&name, &title, (2, (50.0 * size) as usize + 20), 8.0, 1.0)
    }
}

/// Scatterers of growing contrast and size.
pub fn scatterers() -> Vec<Case> {
    let of_size = |size: f64| {
        [1.2, 2.0, 4.0]
            .map(|m| Scatterer::Disk { m, across: size })
            .into_iter()
            .chain([Scatterer::Crack { length: size }])
    };
    [1.0, 3.0, 10.0]
        .into_iter()
        .flat_map(of_size)
        .map(scattering)
        .collect()
}

/// The cases that stand beside direct solvers, and some that are too large for those.
pub fn direct() -> Vec<Case> {
    let exponential =
        |name, title, side| Case::new(name, title, (2, side), Kernel::Exponential { c: 0.5 }, 0.3);
    let stretched = |case: Case| Case {
        layer: Some((16.0, C64::new(5.0, 4.0))),
        ..case
    };
    let polar = |case: Case| Case {
        kind: Stretching::Polar,
        ..case
    };
    // The grid is [-1, 1]^2 with a layer of width 1, k = 4^(1/2) and z = (4 + 4i) k, in units of
    // cells.
    let fractional = |name, side: usize| Case {
        layer: Some(((side / 2) as f64, C64::new(4.0, 4.0))),
        ..Case::new(
            name,
            "fractional, s = ½, z/k = 4+4i",
            (2, side),
            Kernel::Fractional { s: 0.5 },
            (8.0 / (side - 1) as f64).sqrt(),
        )
    };
    vec![
        constant(
            "constant-8",
            "constant, δ/h = 8, kδ = 1",
            (2, 160),
            8.0,
            1.0,
        )
        .against(Peer::Mumps),
        constant(
            "constant-3",
            "constant, δ/h = 3.015, kδ = 0.5",
            (2, 443),
            3.015,
            0.5,
        )
        .against(Peer::Mumps),
        exponential(
            "exponential",
            "exponential, c = h/2, ck = 0.15, automatic layer",
            187,
        )
        .against(Peer::Mumps),
        stretched(exponential("stretched", "the same, stretched kernel", 215)).against(Peer::Mumps),
        polar(exponential(
            "polar",
            "the same, polar, automatic layer",
            201,
        ))
        .against(Peer::Mumps),
        stretched(polar(exponential(
            "polar-stretched",
            "the same, polar, stretched kernel",
            245,
        )))
        .against(Peer::Mumps),
        fractional("fractional-127", 65).against(Peer::Lapack),
        fractional("fractional-511", 257),
        constant(
            "100-waves",
            "constant, δ/h = 8, 100 wavelengths",
            (2, 1901),
            8.0,
            2.28,
        ),
        Case {
            method: Method::FreeSpace,
            ..constant(
                "free-space",
                "free-space method, constant, δ/h = 8",
                (2, 1024),
                8.0,
                1.0,
            )
        }
        .against(Peer::Transform),
        constant(
            "space",
            "3D, constant, δ/h = 3, kδ = 1, layer for 1e-2",
            (3, 17),
            3.0,
            1.0,
        )
        .against(Peer::Mumps),
        constant(
            "space-128",
            "3D, constant, δ/h = 3, kδ = 1, 128³ nodes",
            (3, 128),
            3.0,
            1.0,
        ),
        scattering(Scatterer::Disk {
            m: 2.0,
            across: 3.0,
        })
        .against(Peer::Mumps),
        scattering(Scatterer::Crack { length: 3.0 }).against(Peer::Mumps),
        Case {
            direct: true,
            ..stretched(exponential(
                "direct",
                "exponential, c = h/2, 129² nodes, factored",
                129,
            ))
        },
    ]
}

/// A Gaussian of 1 by 2 cells, turned by 30 degrees.
fn turned_gaussian() -> Kernel {
    let (sin, cos) = 30f64.to_radians().sin_cos();
    let function = move |x: &[C64], y: &[C64], _: &[C64], gamma: &mut [C64]| {
        for (value, (x, y)) in gamma.iter_mut().zip(x.chunks(2).zip(y.chunks(2))) {
            let along = cos * (x[0] - y[0]) + sin * (x[1] - y[1]);
            let across = cos * (x[1] - y[1]) - sin * (x[0] - y[0]);
            *value = std::f64::consts::FRAC_2_PI * (-0.25 * along * along - across * across).exp();
        }
        Ok(())
    };
    Kernel::Callback {
        function: Arc::new(function),
        horizon: 9.0,
        singularity: 0.0,
        decay: 0.0,
        thread_safe: true,
        radial: false,
    }
}

/// The PML method's cases that the lattice method is timed against, with the lead to reach.
pub fn rivals() -> Vec<Case> {
    let fractional = Kernel::Fractional { s: 0.5 };
    let turned = Case {
        layer: Some((16.0, C64::new(4.0, 2.0))),
        ..Case::new(
            "turned",
            "turned Gaussian callback, 128² nodes",
            (2, 128),
            turned_gaussian(),
            0.4,
        )
    };
    vec![
        constant(
            "plane",
            "constant, δ/h = 8, 2000² nodes",
            (2, 2000),
            8.0,
            2.28,
        ),
        constant(
            "cube",
            "3D, constant, δ/h = 3, 128³ nodes",
            (3, 128),
            3.0,
            1.0,
        ),
        scattering(Scatterer::Crack { length: 10.0 }),
        Case::new(
            "fractional-200",
            "fractional, s = ½, 200² nodes",
            (2, 200),
            fractional,
            0.5,
        ),
        turned,
    ]
}

/// Series in which the unknowns grow tenfold at the same δ/h and kh.
pub fn scaling() -> [Vec<Case>; 2] {
    let case = |dim: usize, side: usize| {
        constant(
            &format!("scaling-{dim}d-{side}"),
            &format!("{dim}D"),
            (dim, side),
            8.0,
            1.0,
        )
        .on_lattice()
    };
    [
        [10_000, 100_000, 1_000_000, 10_000_000]
            .map(|side| case(1, side))
            .into(),
        [200, 632, 2000].map(|side| case(2, side)).into(),
    ]
}

/// Plates a hundred wavelengths long, with 15 nodes to a wavelength.
pub fn plates() -> Vec<Case> {
    const NODES: usize = 15;
    let plate = |thickness: usize| Case {
        method: Method::Lattice,
        scatterer: Scatterer::Notch {
            rows: thickness * NODES,
        },
        ..constant(
            &format!("plate-{thickness}"),
            &format!("{thickness}λ"),
            (2, 100 * NODES),
            3.015,
            K_DELTA,
        )
    };
    [1, 2, 4]
        .map(|thickness| plate(thickness).against(Peer::Mumps))
        .into()
}

/// Each problem as a scalar, as a bond-based solid, and as a state-based one with the Poisson's
/// ratio of steel. All have about 15 nodes to the shortest wavelength.
pub fn solids() -> Vec<[Case; 3]> {
    let crack = Scatterer::Crack { length: 5.0 };
    let problems = [
        ("300² nodes", (2, 300), Scatterer::None),
        ("the same, with a crack", (2, 300), crack),
        ("1000² nodes", (2, 1000), Scatterer::None),
        ("the same, with a crack", (2, 1000), crack),
        ("128³ nodes", (3, 128), Scatterer::None),
        ("the same, with a crack", (3, 128), Scatterer::Penny),
    ];
    let versions = |(index, (title, size, scatterer)): (usize, (&str, _, _))| {
        [None, Some(1.0), Some(1.5)].map(|lambda| Case {
            method: Method::Lattice,
            scatterer,
            lambda,
            ..constant(
                &format!("solid-{index}-{lambda:?}"),
                title,
                size,
                3.015,
                K_DELTA,
            )
        })
    };
    problems.into_iter().enumerate().map(versions).collect()
}

pub fn named(name: &str) -> std::result::Result<Case, String> {
    all()
        .flat_map(|case| [case.on_lattice(), case])
        .find(|case| case.name == name)
        .ok_or(format!("no case is named {name}"))
}

pub fn all() -> impl Iterator<Item = Case> {
    direct()
        .into_iter()
        .chain(scaling().into_iter().flatten())
        .chain(scatterers())
        .chain(rivals())
        .chain(plates())
        .chain(solids().into_iter().flatten())
}
