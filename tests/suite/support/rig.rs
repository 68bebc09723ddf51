//! Structures that are given by functions of the position in cells, so that their grids can grow.

use super::coarse::H;
use super::exact::symbol;
use super::solve;
use crate::support::lenient;
use nlpml::{C64, End, Kernel, Problem, Side};
use std::f64::consts::TAU;
use std::ops::Range;
use std::rc::Rc;

pub const OPEN: [Side; 2] = [Side::Open; 2];
pub const CONTINUED: [Side; 2] = [Side::Continued; 2];
pub const FREE: [Side; 2] = [Side::Free; 2];
pub const FIXED: [Side; 2] = [Side::Fixed; 2];
pub const PERIODIC: [Side; 2] = [Side::Periodic; 2];

/// The usual horizon of peridynamics.
pub const USUAL: Kernel = Kernel::Constant { delta: 3.015 * H };

pub type Node = [i64; 3];
pub type Content<T> = Option<Rc<dyn Fn(Node) -> T>>;

/// The node `n` lies at `n H`.
#[derive(Clone)]
pub struct Rig {
    pub axes: Vec<(Range<i64>, [Side; 2])>,
    pub kernel: Kernel,
    pub k: C64,
    pub bloch: Vec<f64>,
    pub medium: Content<C64>,
    pub stiffness: Content<f64>,
    pub fixed: Content<bool>,
    /// In cells.
    pub cracks: Vec<f64>,
    pub options: Vec<(&'static str, f64)>,
    /// `lambda` and `mu`, for a solid.
    pub moduli: [f64; 2],
}

pub fn content<T>(value: impl Fn(Node) -> T + 'static) -> Content<T> {
    Some(Rc::new(value))
}

/// A source that is three cells wide.
pub fn bump(centre: [f64; 3]) -> impl Fn(Node) -> C64 + Copy {
    move |node| {
        let square: f64 = (0..3).map(|a| (node[a] as f64 - centre[a]).powi(2)).sum();
        (-square / 9.0).exp().into()
    }
}

impl Rig {
    pub fn new(kernel: Kernel, k: impl Into<C64>, axes: &[(Range<i64>, [Side; 2])]) -> Self {
        Self {
            axes: axes.to_vec(),
            kernel,
            k: k.into(),
            bloch: vec![0.0; axes.len()],
            medium: None,
            stiffness: None,
            fixed: None,
            cracks: Vec::new(),
            options: Vec::new(),
            moduli: [0.0; 2],
        }
    }

    /// The empty medium's wave has this many `nodes` to a wavelength.
    pub fn with_wave(kernel: Kernel, nodes: f64, axes: &[(Range<i64>, [Side; 2])]) -> Self {
        let level = symbol(axes.len(), &kernel)((TAU / (nodes * H)).into());
        Self::new(kernel, level.re.sqrt(), axes)
    }

    /// A solid with `mu = 1` and the usual horizon, whose S wave has about this many `nodes`.
    pub fn solid(lambda: f64, nodes: f64, axes: &[(Range<i64>, [Side; 2])]) -> Self {
        Self {
            moduli: [lambda, 1.0],
            ..Self::new(USUAL, TAU / (nodes * H), axes)
        }
    }

    /// A solid's field, from its components at each node.
    pub fn vectors(&self, value: impl Fn(Node) -> [C64; 3]) -> Vec<C64> {
        let components = 0..self.axes.len();
        components
            .flat_map(|a| self.sample(|node| value(node)[a]))
            .collect()
    }

    /// A force that is three cells wide.
    pub fn force(&self, centre: [f64; 3], along: [f64; 3]) -> Vec<C64> {
        self.vectors(|node| along.map(|part| part * bump(centre)(node)))
    }

    pub fn with_option(mut self, name: &'static str, value: f64) -> Self {
        self.options.push((name, value));
        self
    }

    pub fn range(&self, axis: usize) -> Range<i64> {
        self.axes.get(axis).map_or(0..1, |own| own.0.clone())
    }

    pub fn nodes(&self) -> Vec<Node> {
        let plane = |k| {
            self.range(1)
                .flat_map(move |j| self.range(0).map(move |i| [i, j, k]))
        };
        self.range(2).flat_map(plane).collect()
    }

    pub fn place(&self, node: Node) -> usize {
        let inner = |place, a: usize| {
            place * self.range(a).count() + (node[a] - self.range(a).start) as usize
        };
        (0..3).rev().fold(0, inner)
    }

    pub fn sample<T>(&self, value: impl Fn(Node) -> T) -> Vec<T> {
        self.nodes().into_iter().map(value).collect()
    }

    /// With so many more nodes beyond each side that is open or continued.
    pub fn enlarged(&self, by: [i64; 2]) -> Self {
        let mut larger = self.clone();
        for (range, sides) in &mut larger.axes {
            let [before, after] = [0, 1]
                .map(|end| by[end] * i64::from(matches!(sides[end], Side::Open | Side::Continued)));
            *range = range.start - before..range.end + after;
        }
        larger
    }

    pub fn problem(&self) -> Problem {
        let mut problem = lenient(self.axes.len());
        let lower: Vec<f64> = self.axes.iter().map(|own| own.0.start as f64 * H).collect();
        let shape: Vec<usize> = self.axes.iter().map(|own| own.0.clone().count()).collect();
        problem.set_grid(&lower, &shape, H).unwrap();
        problem.set_kernel(self.kernel.clone()).unwrap();
        problem.set_wavenumber(self.k).unwrap();
        problem.set_bloch(&self.bloch).unwrap();
        problem.set_elastic(self.moduli[0], self.moduli[1]).unwrap();
        for (axis, (_, [lower, upper])) in self.axes.iter().enumerate() {
            problem.set_side(axis, End::Lower, *lower).unwrap();
            problem.set_side(axis, End::Upper, *upper).unwrap();
        }
        let medium = self.medium.as_ref().map(|own| self.sample(&**own));
        problem.set_medium(medium.as_deref()).unwrap();
        let stiffness = self.stiffness.as_ref().map(|own| self.sample(&**own));
        problem.set_stiffness(stiffness.as_deref()).unwrap();
        let fixed = self.fixed.as_ref().map(|own| self.sample(&**own));
        problem.set_fixed(fixed.as_deref()).unwrap();
        let cracks: Vec<f64> = self.cracks.iter().map(|cells| cells * H).collect();
        problem.set_cracks(&cracks).unwrap();
        for &(name, value) in &self.options {
            problem.set_option(name, value).unwrap();
        }
        problem
    }

    pub fn field(&self, source: impl Fn(Node) -> C64) -> Vec<C64> {
        solve(&mut self.problem(), &self.sample(source)).unwrap()
    }

    /// The part of a field on a `larger` rig that lies on this one.
    pub fn part_of(&self, larger: &Self, field: &[C64]) -> Vec<C64> {
        let components = field.chunks(larger.nodes().len());
        components
            .flat_map(|own| self.sample(|node| own[larger.place(node)]))
            .collect()
    }

    /// The problem after a plane wave has been sent in, with its field.
    pub fn incoming(&self, end: End) -> (Problem, Vec<C64>) {
        let mut problem = self.problem();
        let mut total = self.sample(|_| C64::default());
        problem.solve_incoming(end, 0, &mut total).unwrap();
        (problem, total)
    }
}
