//! How two points hang together, and which interfaces count as sharp.

use crate::discretise::material::sites::Site;
use crate::model::kernel::extent::Extent;

/// The least and the greatest ratio of stiffnesses at which an interface begins to count as sharp.
/// They are no round numbers, since the field takes a small step there.
const RATIOS: [f64; 2] = [1.37, 9.3];
/// Between those, the ratio's logarithm times the kernel's root mean square radius in cells. It is
/// where both ways leave the same error in the far field of a disk.
const CROSSOVER: f64 = 3.7;

#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
pub enum Link {
    /// A void or a crack lies between them.
    Broken,
    /// Material joins them, through a sharp surface.
    Bonded,
    /// The field is smooth between them.
    Smooth,
}

/// The ratio of stiffnesses above which the two sides of an interface have fields of their own.
///
/// That makes the error of second order, but leaves some however alike the sides are. One field
/// through both leaves an error of first order, which goes as the square of the contrast.
#[derive(Clone, Copy, PartialEq)]
pub struct SharpRatio(f64);

impl Default for SharpRatio {
    fn default() -> Self {
        Self(RATIOS[0])
    }
}

impl SharpRatio {
    pub fn for_kernel(extent: &Extent) -> Self {
        match extent.is_local() {
            true => Self::default(),
            false => Self(
                (CROSSOVER / extent.widths[0])
                    .exp()
                    .clamp(RATIOS[0], RATIOS[1]),
            ),
        }
    }

    /// No sharp surface lies between two sites.
    pub fn are_alike(self, [a, b]: [Site; 2]) -> bool {
        a.stiffness.max(b.stiffness) <= self.0 * a.stiffness.min(b.stiffness)
            && (a.is_fixed == b.is_fixed || a.is_void())
    }

    /// Between two sites that touch.
    pub fn link(self, sites: [Site; 2]) -> Link {
        match self.are_alike(sites) {
            _ if sites.iter().any(|site| site.is_void()) => Link::Broken,
            true => Link::Smooth,
            false => Link::Bonded,
        }
    }
}
