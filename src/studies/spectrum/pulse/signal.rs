//! A signal as a damped Fourier series, and the way back: a numerical Laplace transform by the FFT.
//!
//! The signal times `exp(-damping t)` is repeated with a long period `T` and alternating signs, so
//!
//! ```text
//! signal(t) = Re sum_j a_j exp(-i k_j t),    k_j = (j + 1/2) 2 pi / T + i damping,
//! ```
//!
//! and no harmonic lies at 0. What rings on into the next period is damped by `exp(-damping T)`.
//! Undoing the damping magnifies every error, so the period is several times as long as the signal.

use crate::linalg::fft::fast_length;
use crate::linalg::prediction::predicted;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::memory::COMPLEX_BYTES;
use crate::support::workers::Workers;
use crate::support::{C64, I, ZERO, largest_modulus, memory};
use rustfft::{Fft, FftPlanner};
use std::f64::consts::PI;
use std::ops::Range;
use std::sync::Arc;

/// The period over the signal's duration. A longer one magnifies errors less, and has more
/// harmonics.
const PERIOD: usize = 3;
/// The fewest samples in a period.
const LEAST_LENGTH: usize = 512;
/// What wraps round from the next period is damped to this share of the tolerance.
const WRAPPED_SHARE: f64 = 0.1;
/// The signal is continued by linear prediction from at most this many samples. That cannot change
/// the past, and a sudden end would spread the signal over all frequencies.
const HISTORY: usize = 4096;
/// A band is tapered over this many harmonics, or over this share of itself if that is more. A
/// shorter taper would ring for longer than the damping hides.
const LEAST_TAPER: f64 = 24.0;
const TAPER_SHARE: f64 = 0.15;

pub struct Signal<'a> {
    /// Divided by their `peak`.
    samples: Vec<f64>,
    pub peak: f64,
    dt: f64,
    /// The imaginary part of every frequency, in 1 / time.
    damping: f64,
    /// The `a_j`, up to the Nyquist frequency.
    amplitudes: Vec<C64>,
    transform: Arc<dyn Fft<f64>>,
    workers: Workers<'a>,
}

/// A smooth step from 1 at 0 to 0 at 1. It meets both to within `erfc(4) / 2 < 1e-8`.
fn taper(share: f64) -> f64 {
    0.5 * libm::erfc(8.0 * (share - 0.5))
}

impl<'a> Signal<'a> {
    /// The `samples` must not all be 0. The period lasts at least the `duration`.
    pub fn new(
        samples: &[f64],
        dt: f64,
        duration: f64,
        tolerance: f64,
        budget: Budget<'a>,
    ) -> Result<Self> {
        let least = (PERIOD * samples.len())
            .max(LEAST_LENGTH)
            .max((duration / dt) as usize);
        // Six vectors of a period's length are held at once, with those of the transform.
        budget.require(6.0 * COMPLEX_BYTES * least as f64, 0.0)?;
        let length = 2 * fast_length(least.div_ceil(2));
        let peak = samples.iter().copied().map(f64::abs).fold(0.0, f64::max);
        let samples = memory::collect(samples.iter().map(|value| value / peak))?;
        let damping = -(WRAPPED_SHARE * tolerance).ln() / (length as f64 * dt);

        let future = length / PERIOD;
        let history = &samples[samples.len().saturating_sub(HISTORY)..];
        let predictions = predicted(history).take(future).enumerate();
        let tail = predictions.map(|(n, value)| value * taper(n as f64 / future as f64));
        let mut amplitudes: Vec<C64> = memory::zeros(length)?;
        for (n, value) in samples.iter().copied().chain(tail).enumerate() {
            let exponent = C64::new(-damping * dt, -PI / length as f64) * n as f64;
            amplitudes[n] = 2.0 / length as f64 * value * exponent.exp();
        }
        let transform = FftPlanner::new().plan_fft_forward(length);
        transform.process(&mut amplitudes);
        amplitudes.truncate(length / 2);
        amplitudes.iter_mut().for_each(|a| *a = a.conj());
        Ok(Self {
            samples,
            peak,
            dt,
            damping,
            amplitudes,
            transform,
            workers: budget.workers,
        })
    }

    /// The number of harmonics.
    pub fn len(&self) -> usize {
        self.amplitudes.len()
    }

    /// The spacing `2 pi / T` of the frequencies.
    pub fn step(&self) -> f64 {
        PI / (self.len() as f64 * self.dt)
    }

    pub fn wavenumber(&self, j: usize) -> C64 {
        C64::new((j as f64 + 0.5) * self.step(), self.damping)
    }

    /// The most by which undoing the damping magnifies an error.
    pub fn magnification(&self) -> f64 {
        (self.damping * self.dt * self.samples.len() as f64).exp()
    }

    /// The frequencies within 1.5 standard deviations of the mean of the power spectrum.
    pub fn main_band(&self) -> Range<f64> {
        let moment = |power: i32| -> f64 {
            let term = |(j, a): (usize, &C64)| a.norm_sqr() * self.wavenumber(j).re.powi(power);
            self.amplitudes.iter().enumerate().map(term).sum()
        };
        let mean = moment(1) / moment(0);
        let spread = 1.5 * (moment(2) / moment(0) - mean * mean).abs().sqrt();
        (mean - spread).max(0.5 * mean)..mean + spread
    }

    /// The first `band` amplitudes, tapered towards the end.
    pub fn within(&self, band: usize) -> Result<Vec<C64>> {
        let width = LEAST_TAPER.max(TAPER_SHARE * band as f64);
        let kept = |j: usize| self.amplitudes[j] * taper(1.0 - (band - j) as f64 / width);
        memory::collect((0..band).map(kept))
    }

    /// The series with these first `amplitudes`, at the times of the samples.
    pub fn sum(&self, amplitudes: impl Iterator<Item = C64>) -> Result<Vec<f64>> {
        self.workers.checkpoint()?;
        let mut values = memory::with_capacity(2 * self.len())?;
        values.extend(amplitudes);
        values.resize(2 * self.len(), ZERO);
        self.transform.process(&mut values);
        let at = |n: usize| (values[n] * self.phasor(0, n as f64 * self.dt)).re;
        memory::collect((0..self.samples.len()).map(at))
    }

    /// `exp(-i k_j t)`.
    pub fn phasor(&self, j: usize, time: f64) -> C64 {
        (-I * self.wavenumber(j) * time).exp()
    }

    /// The largest error of the signal if only `band` harmonics are kept, relative to its peak.
    pub fn loss(&self, band: usize) -> Result<f64> {
        let kept = self.sum(self.within(band)?.into_iter())?;
        let pairs = kept.iter().zip(&self.samples);
        Ok(pairs.map(|(a, b)| (a - b).abs()).fold(0.0, f64::max))
    }

    /// The same for the signal's integral. A body follows that more nearly than the signal itself, and is
    /// hardly moved by what a jump or a kink loses.
    pub fn loss_of_integral(&self, band: usize) -> Result<f64> {
        let kept = self.sum(self.within(band)?.into_iter())?;
        let (mut sums, mut peaks) = ([0.0; 2], [0.0f64; 2]);
        for (kept, sample) in kept.iter().zip(&self.samples) {
            sums = [sums[0] + kept - sample, sums[1] + sample];
            peaks = [0, 1].map(|i| peaks[i].max(sums[i].abs()));
        }
        Ok(peaks[0] / peaks[1])
    }

    /// The narrowest band with at most this `loss`, or else the `widest`.
    pub fn band_for(&self, loss: f64, widest: usize) -> Result<usize> {
        self.narrowest(Self::loss, loss, widest)
    }

    /// By bisection, for a loss that is so `measured`.
    pub fn narrowest(
        &self,
        measured: fn(&Self, usize) -> Result<f64>,
        loss: f64,
        widest: usize,
    ) -> Result<usize> {
        let [mut narrow, mut wide] = [0, widest];
        while wide - narrow > 1 {
            let middle = narrow.midpoint(wide);
            match measured(self, middle)? > loss {
                true => narrow = middle,
                false => wide = middle,
            }
        }
        Ok(wide)
    }

    /// The largest amplitude that even the widest band tapers, relative to the largest of all.
    pub fn level_at_top(&self) -> f64 {
        let first = ((1.0 - TAPER_SHARE) * self.len() as f64) as usize;
        largest_modulus(&self.amplitudes[first..]) / largest_modulus(&self.amplitudes)
    }

    /// The first sample, relative to the peak.
    pub fn start(&self) -> f64 {
        self.samples[0].abs()
    }
}
