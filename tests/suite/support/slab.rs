//! The exact field of uniform slabs in 1D, for the exponential kernel.
//!
//! That kernel is the Green's function of `1 - c^2 d^2/dx^2`. So `w = (1 - c^2 k^2 m) u - c^2 f`
//! has a continuous slope and solves the local equation `-w'' = (k^2 m w + f) / (1 - c^2 k^2 m)`.

use super::exact::gauss;
use nlpml::C64;

/// The medium is `m` from `from` to `to`.
#[derive(Clone, Copy, Debug)]
pub struct Slab {
    pub from: f64,
    pub to: f64,
    pub m: C64,
}

/// Slabs that ascend and do not overlap, in the empty medium.
#[derive(Clone, Debug)]
pub struct Stack {
    pub c: f64,
    pub k: f64,
    pub slabs: Vec<Slab>,
}

impl Stack {
    pub fn m(&self, x: f64) -> C64 {
        self.slabs
            .iter()
            .find(|slab| slab.from <= x && x < slab.to)
            .map_or(1.0.into(), |slab| slab.m)
    }

    fn share(&self, m: C64) -> C64 {
        1.0 - (self.c * self.k).powi(2) * m
    }

    pub fn wavenumber(&self) -> C64 {
        self.k / self.share(1.0.into()).sqrt()
    }

    /// The solution that is a pure outgoing wave beyond `start`, which is 1 or -1, and its slope,
    /// at `x`.
    fn leaving(&self, start: f64, x: f64) -> [C64; 2] {
        let faces = self.slabs.iter().flat_map(|slab| [slab.from, slab.to]);
        let mut stops: Vec<f64> = faces
            .filter(|face| (face - x) * start > 0.0)
            .chain([start, x])
            .collect();
        stops.sort_by(|a, b| (start * b).total_cmp(&(start * a)));
        let wave = (C64::i() * self.wavenumber()).exp();
        stops.windows(2).fold(
            [wave, C64::i() * self.wavenumber() * start * wave],
            |[w, slope], ends| {
                let m = self.m(0.5 * (ends[0] + ends[1]));
                let xi = self.k * (m / self.share(m)).sqrt();
                let phase = xi * (ends[1] - ends[0]);
                [
                    w * phase.cos() + slope * phase.sin() / xi,
                    slope * phase.cos() - w * xi * phase.sin(),
                ]
            },
        )
    }

    /// The amplitudes that leave to the left and to the right, less the incident wave `exp(i xi x)`
    /// itself.
    pub fn scattered_amplitudes(&self) -> [C64; 2] {
        let [w, slope] = self.leaving(1.0, -1.0);
        let i_xi = C64::i() * self.wavenumber();
        let incoming = 0.5 * (w + slope / i_xi) * i_xi.exp();
        let reflected = 0.5 * (w - slope / i_xi) * (-i_xi).exp();
        [reflected / incoming, 1.0 / incoming - 1.0]
    }

    /// The field of a source `f` that vanishes outside `[-1/2, 1/2]`, at ascending `points`.
    pub fn field(&self, f: impl Fn(f64) -> f64, points: &[f64]) -> Vec<C64> {
        let faces = self.slabs.iter().flat_map(|slab| [slab.from, slab.to]);
        let mut edges: Vec<f64> = faces.chain(points.iter().copied()).collect();
        edges.sort_by(f64::total_cmp);
        let rule = gauss(&edges.iter().map(C64::from).collect::<Vec<_>>());
        let terms: Vec<(f64, [C64; 2])> = rule
            .iter()
            .map(|(y, weight)| {
                let load = weight * f(y.re) / self.share(self.m(y.re));
                (
                    y.re,
                    [-1.0, 1.0].map(|start| load * self.leaving(start, y.re)[0]),
                )
            })
            .collect();
        let at = |&x: &f64| {
            let [left, right] = [-1.0, 1.0].map(|start| self.leaving(start, x));
            let sum: C64 = terms
                .iter()
                .map(|(y, load)| {
                    if *y < x {
                        load[0] * right[0]
                    } else {
                        load[1] * left[0]
                    }
                })
                .sum();
            (sum / (left[1] * right[0] - left[0] * right[1]) + self.c * self.c * f(x))
                / self.share(self.m(x))
        };
        points.iter().map(at).collect()
    }

    /// The empty medium and then each slab, as fields of `m` and of the share of each cell that it
    /// fills.
    pub fn mixture(&self, points: &[f64], h: f64) -> (Vec<C64>, Vec<f64>) {
        let covered = |slab: &Slab, x: f64| {
            ((slab.to.min(x + 0.5 * h) - slab.from.max(x - 0.5 * h)) / h).max(0.0)
        };
        let empty = points
            .iter()
            .map(|&x| (1.0 - self.slabs.iter().map(|slab| covered(slab, x)).sum::<f64>()).max(0.0));
        let filled = self
            .slabs
            .iter()
            .flat_map(|slab| points.iter().map(move |&x| (slab.m, covered(slab, x))));
        empty
            .map(|share| (C64::from(1.0), share))
            .chain(filled)
            .unzip()
    }

    pub fn cell_means(&self, points: &[f64], h: f64) -> Vec<C64> {
        let (m, shares) = self.mixture(points, h);
        (0..points.len())
            .map(|i| {
                (i..m.len())
                    .step_by(points.len())
                    .map(|at| m[at] * shares[at])
                    .sum()
            })
            .collect()
    }
}
