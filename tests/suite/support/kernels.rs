//! Kernels that are given through callbacks and tables.

use super::Case;
use super::exact::{fractional_scale, power_scale, symbol};
use nlpml::{BondFn, C64, Kernel};
use std::f64::consts::PI;
use std::sync::Arc;

/// A thread-safe callback from a function of the two points and their distance.
pub fn callback(
    [horizon, singularity]: [f64; 2],
    radial: bool,
    gamma: impl Fn(&[C64], &[C64], C64) -> C64 + Send + Sync + 'static,
) -> Kernel {
    let function = Arc::new(move |x: &[C64], y: &[C64], r: &[C64], values: &mut [C64]| {
        let pairs = x
            .chunks(x.len() / r.len())
            .zip(y.chunks(y.len() / r.len()))
            .zip(r);
        values
            .iter_mut()
            .zip(pairs)
            .for_each(|(value, ((x, y), &r))| *value = gamma(x, y, r));
        Ok(())
    });
    Kernel::Callback {
        function,
        horizon,
        singularity,
        decay: singularity,
        thread_safe: true,
        radial,
    }
}

pub fn profile(horizon: f64, gamma: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Kernel {
    let function = Arc::new(move |r: &[f64], values: &mut [f64]| {
        values
            .iter_mut()
            .zip(r)
            .for_each(|(value, &r)| *value = gamma(r));
        Ok(())
    });
    Kernel::Profile {
        function,
        horizon,
        singularity: 0.0,
    }
}

/// A bond factor from a function of the two ends.
pub fn factor(b: impl Fn(&[f64], &[f64]) -> f64 + Send + Sync + 'static) -> Option<Arc<BondFn>> {
    Some(Arc::new(move |x: &[f64], y: &[f64], values: &mut [f64]| {
        let dim = x.len() / values.len();
        values
            .iter_mut()
            .zip(x.chunks(dim).zip(y.chunks(dim)))
            .for_each(|(value, (x, y))| *value = b(x, y));
        Ok(())
    }))
}

/// The built-in Gaussian times `scale`, as a callback that is not flagged radial.
pub fn unflagged_gaussian(dim: usize, delta: f64, scale: f64) -> Kernel {
    let peak = scale * 4.0 / (PI.powf(0.5 * dim as f64) * delta.powi(dim as i32 + 2));
    callback([5.0 * delta, 0.0], false, move |_, _, r| {
        peak * (-(r / delta).powi(2)).exp()
    })
}

fn cone_height(dim: usize, delta: f64) -> f64 {
    (dim as f64 + 3.0) * power_scale(dim, delta, 0.0)
}

/// `1 - r / delta`, with the second moment of the Laplacian.
pub fn cone(dim: usize, delta: f64) -> Kernel {
    profile(delta, move |r| cone_height(dim, delta) * (1.0 - r / delta))
}

pub fn cone_table(dim: usize, delta: f64) -> Kernel {
    Kernel::Table {
        r: vec![0.0, delta],
        gamma: vec![cone_height(dim, delta), 0.0],
    }
}

/// Every kind of radial kernel, about `delta` wide, each with the k at which its wave has this
/// wavenumber.
pub fn radial_kernels(dim: usize, delta: f64, wavenumber: f64) -> Vec<Case> {
    let case = |kernel: Kernel| {
        Case::new(
            dim,
            kernel.clone(),
            symbol(dim, &kernel)(wavenumber.into()).re.sqrt(),
        )
    };
    let height = power_scale(dim, delta, 0.0);
    let width = 0.6 * delta;
    let power = dim as f64 + 1.2;
    let peak = 4.0 / (PI.powf(0.5 * dim as f64) * width.powi(dim as i32 + 2));
    let scale = fractional_scale(dim, 0.6);
    vec![
        case(Kernel::Exponential { c: 0.2 * delta }),
        case(Kernel::Gaussian { delta: width }),
        case(Kernel::Constant { delta }),
        case(Kernel::SmoothedConstant {
            delta,
            tol: 0.01,
            epsilon: 0.05,
        }),
        case(Kernel::Power { delta, beta: 1.0 }),
        case(Kernel::Power {
            delta,
            beta: dim as f64 + 1.0,
        }),
        case(Kernel::Fractional { s: 0.3 }),
        case(Kernel::Fractional { s: 0.8 }),
        case(Kernel::Tempered {
            s: 0.4,
            lambda: 3.0 / delta,
        }),
        case(Kernel::Table {
            r: [0.0, 0.3, 0.7, 1.0].map(|r| r * delta).into(),
            gamma: [3.0, 2.9, 1.0, 0.5].map(|g| g * height).into(),
        }),
        case(cone_table(dim, delta)).restated(cone(dim, delta)),
        case(Kernel::Gaussian { delta: width }).restated(callback(
            [6.5 * width, 0.0],
            true,
            move |_, _, r| peak * (-(r / width).powi(2)).exp(),
        )),
        case(Kernel::Fractional { s: 0.6 }).restated(callback(
            [f64::INFINITY, power],
            true,
            move |_, _, r| scale * r.powf(-power),
        )),
    ]
}
