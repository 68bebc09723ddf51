//! Where the springs end.
//!
//! A very long kernel is faded out beyond the grid's diameter, so gently that no wave notices. What
//! is faded out becomes the springs' grounding.

use crate::discretise::scene::Scene;
use crate::model::kernel::profile::Profile;

/// The fade is an error function. Across its width the longest wave turns by this phase, so that it
/// feels only `exp(-phase^2 / 4)` of the grounding.
const FADE_PHASE: f64 = 7.0;
/// A kernel that is not radial may have waves this many times longer than their mean.
const ANISOTROPY: f64 = 2.0;

/// Lengths are in cells.
#[derive(Clone, Copy)]
pub struct Cutoff {
    /// No spring is longer.
    pub radius: f64,
    fade: Option<Fade>,
}

#[derive(Clone, Copy)]
struct Fade {
    middle: f64,
    width: f64,
}

impl Fade {
    /// Nothing nearer is faded, since a singularity would magnify even a trace of it.
    fn start(self) -> f64 {
        0.5 * self.width
    }
}

impl Cutoff {
    pub fn new(scene: &Scene) -> Self {
        let lengthening = scene.waves.as_ref().map_or(ANISOTROPY, |_| 1.0);
        let width = FADE_PHASE * lengthening / scene.typical_phase();
        let diameter = scene.grid.diameter() / scene.grid.h;
        // The fade is at a half well away from the centre and beyond the grid. Four widths further
        // out, less than 1e-8 of the kernel is left.
        let middle = (4.0 * width).max(diameter + 2.0 * width);
        let radius = middle + 4.0 * width;
        let reach = if scene.is_local {
            1.0
        } else {
            scene.extent.reach
        };
        // A wave feels an edge of the kernel however far out it lies.
        let has_edge = reach.is_finite() && scene.waves.as_ref().is_some_and(|w| !w.symbol.smooth);
        let is_whole = reach <= radius || has_edge || scene.kernel.springs.is_some();
        Self {
            radius: if is_whole { reach } else { radius },
            fade: (!is_whole).then_some(Fade { middle, width }),
        }
    }

    pub fn fades(self) -> bool {
        self.fade.is_some()
    }

    /// The share of the kernel that the springs keep at a distance.
    pub fn kept(self, r: f64) -> f64 {
        match self.fade {
            _ if r > self.radius => 0.0,
            Some(fade) if r > fade.start() => 0.5 * libm::erfc((r - fade.middle) / fade.width),
            _ => 1.0,
        }
    }

    /// The integral of what is faded out of a radial kernel, on a grid with the spacing `h`.
    pub fn grounding(self, profile: &Profile, h: f64) -> f64 {
        self.fade.map_or(0.0, |fade| {
            let rule = profile.moment_rule(fade.start() * h, self.radius * h, fade.width * h);
            let lost = rule.map(|(r, moment)| moment * (1.0 - self.kept(r / h)) / (r * r));
            lost.sum::<f64>() + profile.mass_beyond(self.radius * h)
        })
    }

    /// The share of the grounding that a wave with this phase feels.
    pub fn felt_by(self, phase: f64) -> f64 {
        let felt = |fade: Fade| (-(0.5 * phase * fade.width).powi(2)).exp();
        self.fade.map_or(0.0, felt)
    }
}
