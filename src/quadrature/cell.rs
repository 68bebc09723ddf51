//! What is to be integrated: a weight on unit cells of offsets `s`, times a kernel at a midpoint.

/// A sphere in the offset, across which the kernel is not smooth.
#[derive(Clone, Copy)]
pub struct Sphere {
    pub centre: [f64; 3],
    pub radius: f64,
}

/// How the stretching shrinks the kernel: by a factor along each axis, and by more along `radial`.
#[derive(Clone, Copy)]
pub struct Metric {
    pub axes: [f64; 3],
    pub radial: [f64; 3],
}

impl Metric {
    pub const PLAIN: Self = Self { axes: [1.0; 3], radial: [0.0; 3] };

    pub fn length(&self, s: [f64; 3]) -> f64 {
        let radial: f64 = (0..3).map(|a| self.radial[a] * s[a]).sum();
        ((0..3).map(|a| (self.axes[a] * s[a]).powi(2)).sum::<f64>() + radial * radial).sqrt()
    }

    /// The length of a unit step along an axis.
    pub fn step(&self, axis: usize) -> f64 {
        (self.axes[axis].powi(2) + self.radial[axis].powi(2)).sqrt()
    }
}

/// One integral: a sum over cells.
#[derive(Clone)]
pub struct Integral {
    pub midpoint: [f64; 3],
    /// The absolute error allowed in each patch.
    pub tolerance: f64,
    pub metric: Metric,
    /// Strongest first.
    pub spheres: Vec<Sphere>,
    /// For each axis, the `|s|` of a face at which the kernel has a fractional power, or NaN.
    pub rough_faces: [f64; 3],
}

/// A unit cell, mirrored into the positive orthant, with the weight
/// `w(s) (multilinear interpolant of the corners) + quadratic s_a s_b`, where `w = |s|_2^2 / |s|_1`.
#[derive(Clone, Copy)]
pub struct Cell {
    pub integral: usize,
    pub low: [f64; 3],
    pub signs: [f64; 3],
    /// Bit `a` of the index says that the corner is at the far end of axis `a`.
    pub corners: [f64; 8],
    pub quadratic: f64,
    pub quadratic_axes: [usize; 2],
}

impl Cell {
    /// The weight divided by `w`, at the mirrored offset `t`.
    #[inline(always)]
    pub fn factor(&self, t: [f64; 3], inverse_w: f64) -> f64 {
        let mix = |a: f64, b: f64, axis: usize| a + (b - a) * (t[axis] - self.low[axis]);
        let c = &self.corners;
        let near = mix(mix(c[0], c[1], 0), mix(c[2], c[3], 0), 1);
        let far = mix(mix(c[4], c[5], 0), mix(c[6], c[7], 0), 1);
        let [a, b] = self.quadratic_axes.map(|axis| {
            if axis == 0 {
                t[0]
            } else if axis == 1 {
                t[1]
            } else {
                t[2]
            }
        });
        mix(near, far, 2) + self.quadratic * a * b * inverse_w
    }
}

/// Midpoints and offsets at which the kernel is wanted, one array for each axis.
#[derive(Default)]
pub struct Points {
    pub midpoint: [Vec<f64>; 3],
    pub offset: [Vec<f64>; 3],
}

impl Points {
    pub fn len(&self) -> usize {
        self.offset[0].len()
    }
}
