//! How wide and how strong a kernel is on a grid.

mod claims;
mod invariance;
mod rays;
mod shells;

pub use invariance::{about_origin, place_of_change};
pub use rays::{RealBond, along_ray, directions, on_bonds};
pub(super) use shells::FARTHEST_DIAMETERS;

use super::SpringList;
use super::analytic::Analytic;
use super::prepared::{LOST_MOMENT, PreparedKernel};
use super::profile::Profile;
use crate::geometry::grid::Grid;
use crate::support::C64;
use crate::support::error::{Result, ensure};
use crate::support::shape::{Index, squared_length};
use crate::support::warning::Warning;
use claims::EDGE_SHELLS;

/// A kernel that is wider than this many cells in every direction cannot hide between the nodes of
/// any rule, so its widths count as infinite.
const WIDEST: f64 = 1e3;
/// A kernel is treated as local if its root mean square radius and its reach are below these, in
/// cells. For the constant kernel the first is at `delta = 0.7 h`, where the kernel's own surface
/// effect is as far from none as from that of bonds to the nearest nodes.
pub const LOCAL_WIDTH: f64 = 0.57;
const LOCAL_REACH: f64 = 4.0;
/// A callback in complex arithmetic may leave this share of a real value as its imaginary part.
const NEARLY_REAL: f64 = 1e-9;

/// The size of a kernel on a grid. Lengths are in cells, and the kernel is times a cell's volume.
#[derive(Clone)]
pub struct Extent {
    pub reach: f64,
    /// The least and greatest root mean square radius of the second moment over the directions.
    pub widths: [f64; 2],
    pub warning: Option<Warning>,
    /// The kernel is real at real distances, so it absorbs nothing.
    pub is_real: bool,
    radii: Vec<f64>,
    /// The second moment of `|gamma|` inside each radius.
    moments: Vec<f64>,
}

impl Extent {
    /// Also refuses a callback that is not what it claims to be.
    pub fn new(kernel: &PreparedKernel, grid: &Grid) -> Result<Self> {
        match (&kernel.analytic, &kernel.profile) {
            (Some(analytic @ Analytic::Callback { .. }), _) | (Some(analytic), None) => {
                Self::of_callback(kernel, analytic, grid)
            }
            (_, Some(profile)) => Self::of_profile(profile, grid),
            (None, None) => Self::of_springs(kernel.springs.iter().flat_map(SpringList::both_ways)),
        }
    }

    /// Each spring counts as a shell of its own.
    fn of_springs(springs: impl Iterator<Item = (Index, f64)>) -> Result<Self> {
        let shell = |(offset, weight): (Index, f64)| [squared_length(offset).sqrt(), weight.abs()];
        let mut shells: Vec<[f64; 2]> = springs.map(shell).collect();
        shells.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let radii: Vec<f64> = shells.iter().map(|[r, _]| *r).collect();
        let ray = shells.iter().map(|[r, weight]| weight * r * r).collect();
        Self::of_rays(radii.last().copied().unwrap_or(0.0), &[ray], radii)
    }

    pub fn of_profile(profile: &Profile, grid: &Grid) -> Result<Self> {
        let reach = profile.reach(LOST_MOMENT) / grid.h;
        let radii = shells::radii(reach, grid);
        let moment = |&r: &f64| shells::moment(profile, grid, r);
        let ray = radii.iter().map(moment).collect();
        Self::of_rays(reach, &[ray], radii)
    }

    /// The extent of `factor` times the kernel.
    pub fn times(mut self, factor: f64) -> Self {
        self.moments.iter_mut().for_each(|moment| *moment *= factor);
        self
    }

    /// It is too short for bonds between nodes.
    pub fn is_local(&self) -> bool {
        self.widths[1] < LOCAL_WIDTH && self.reach < LOCAL_REACH
    }

    pub fn moment_within(&self, radius: f64) -> f64 {
        let shell = self.radii.partition_point(|&r| r < radius);
        self.moments[shell.min(self.radii.len() - 1)]
    }

    /// The radius and the second moment of each shell.
    fn shells(&self) -> impl Iterator<Item = (f64, f64)> {
        let inner = std::iter::once(&0.0).chain(&self.moments);
        let moments = self.moments.iter().zip(inner).map(|(to, from)| to - from);
        self.radii.iter().copied().zip(moments)
    }

    /// Roughly the symbol for a wave with this `phase` in a cell. The mean of `1 - cos` over a
    /// shell is taken as `(phase r)^2 / (2 dim)`, but at most 1.
    pub fn rough_symbol(&self, dim: usize, phase: f64) -> f64 {
        let parabola = phase * phase / (2 * dim) as f64;
        let of_shell = |(r, moment): (f64, f64)| moment * parabola.min((r * r).recip());
        self.shells().map(of_shell).sum()
    }

    fn of_callback(kernel: &PreparedKernel, analytic: &Analytic, grid: &Grid) -> Result<Self> {
        let horizon = kernel.outline.horizon;
        let reach = kernel.reach() / grid.h;
        let radii = shells::radii(reach, grid);
        let rays = claims::probe(analytic, kernel.is_radial(), grid, &radii)?;
        // The rays could step over a narrow ring, which the profile has found.
        if let Some(profile) = &kernel.profile
            && profile.has_located_features()
        {
            let edge = horizon * (-(EDGE_SHELLS as f64) / shells::PER_OCTAVE).exp2();
            let at_edge = profile.absolute_moment(edge, horizon);
            let warning = claims::check_horizon(at_edge / profile.absolute_moment(0.0, horizon))?;
            return Ok(Self {
                warning,
                ..Self::of_profile(profile, grid)?
            });
        }
        claims::check_positive(&rays)?;
        let modulus = |ray: &Vec<C64>| ray.iter().map(|moment| moment.norm()).collect();
        let moduli: Vec<Vec<f64>> = rays.iter().map(modulus).collect();
        let is_real = |moment: &C64| moment.im.abs() <= NEARLY_REAL * moment.norm();
        let extent = Self {
            is_real: kernel.profile.is_some() || rays.iter().flatten().all(is_real),
            ..Self::of_rays(reach, &moduli, radii)?
        };
        if horizon.is_infinite() {
            return Ok(extent);
        }
        let last = extent.moments.len() - 1;
        let inside = extent.moments[last - EDGE_SHELLS] / extent.moments[last];
        Ok(Self {
            warning: claims::check_horizon(1.0 - inside)?,
            ..extent
        })
    }

    /// Each of the `rays` has the second moment of the shell at each of the `radii`, as its
    /// direction sees it.
    fn of_rays(reach: f64, rays: &[Vec<f64>], radii: Vec<f64>) -> Result<Self> {
        let mut moments = Vec::new();
        let mut total = 0.0;
        for shell in 0..radii.len() {
            total += rays.iter().map(|ray| ray[shell]).sum::<f64>() / rays.len() as f64;
            moments.push(total);
        }
        ensure!(
            total > 0.0 && total.is_finite(),
            InvalidArgument,
            "the kernel's second moment is {total:e} at the centre of the grid: it must be \
             positive and finite"
        );
        Ok(Self {
            reach,
            widths: widths(rays, &radii),
            warning: None,
            is_real: true,
            radii,
            moments,
        })
    }
}

fn widths(rays: &[Vec<f64>], radii: &[f64]) -> [f64; 2] {
    let mut least = f64::INFINITY;
    let mut greatest: f64 = 0.0;
    for ray in rays {
        let second: f64 = ray.iter().sum();
        let fourth: f64 = ray.iter().zip(radii).map(|(m, r)| m * r * r).sum();
        let width = (fourth / second).sqrt();
        least = least.min(width);
        greatest = greatest.max(width);
    }
    if least > WIDEST {
        [f64::INFINITY; 2]
    } else {
        [least, greatest]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::kernel::Kernel;

    #[test]
    fn a_gaussian_has_its_width_and_the_laplacians_moment() {
        let h = 0.1;
        let grid = Grid::new(2, &[0.0; 2], &[9; 2], h).unwrap();
        let kernel = PreparedKernel::new(&Kernel::Gaussian { delta: 3.0 * h }, 2).unwrap();
        let extent = Extent::new(&kernel, &grid).unwrap();
        assert!((extent.widths[0] - 3.0 * 2f64.sqrt()).abs() < 1e-5);
        assert!((extent.moment_within(extent.reach) * h * h - 4.0).abs() < 1e-6);
    }
}
