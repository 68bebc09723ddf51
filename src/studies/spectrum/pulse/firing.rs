//! The steps of one source, and the sums that turn them into responses and snapshots.

use super::recording::{Gauges, Sums};
use super::stepped::Stepped;
use crate::linalg::dissection::Region;
use crate::linalg::vectors::dot;
use crate::studies::spectrum::stack::Firing;
use crate::support::error::{Result, ensure};
use crate::support::workers::Workers;
use crate::support::{C64, ONE, memory};

/// No field of a stable body grows by this factor.
const BLOWN_UP: f64 = 1e9;

impl Stepped<'_> {
    /// Those of the receivers, and then one where a `firing` is strongest.
    fn gauges(&self, firing: &Firing) -> Result<Gauges> {
        let (grid, nodes) = (
            Region::whole(self.scene.grid.shape),
            self.scene.grid.shape.len(),
        );
        let loudest = firing
            .values
            .iter()
            .max_by(|a, b| a.1.re.abs().total_cmp(&b.1.re.abs()));
        let at_source = Vec::from_iter(loudest.map(|(place, _)| (place % nodes, ONE)));
        let points = self.receivers.iter().chain([&at_source]);
        Gauges::new(
            &self.stepper,
            grid,
            points,
            self.pulse.receivers.stack.length / nodes,
        )
    }

    /// The response at each of the gauges, for each harmonic in turn. The `snapshots` are added up on the way.
    pub(super) fn fire(
        &self,
        firing: &Firing,
        snapshots: &mut [f64],
        advance: &(dyn Fn() -> Result<()> + Sync),
        workers: Workers,
    ) -> Result<Vec<C64>> {
        let Self {
            scene,
            stepper,
            band,
            pulse,
            ..
        } = self;
        let (grid, nodes) = (Region::whole(scene.grid.shape), scene.grid.shape.len());
        let peak = firing.peak().max(f64::MIN_POSITIVE);
        let force = |&(place, f): &(usize, C64)| {
            let node = grid.node(place % nodes);
            (node, place / nodes, f.re / peak * scene.body.volume(node))
        };
        let mut state = stepper.start(firing.values.iter().map(force))?;
        let (gauges, cone) = (self.gauges(firing)?, self.cone_of(firing));

        let series = (0..band.len()).map(|j| stepper.series(self.pace * band.signal.wavenumber(j)));
        let series = memory::collect(series)?;
        let first = series
            .iter()
            .map(|[first, _]| first * peak / scene.unit_stiffness);
        let mut weights = memory::collect(first)?;
        let mut at_times = memory::with_capacity(pulse.times.len() * band.len())?;
        at_times.extend(
            pulse
                .times
                .iter()
                .flat_map(|&time| (0..band.len()).map(move |j| band.weight(j, time, firing))),
        );
        let last_steps = memory::collect(
            pulse
                .times
                .iter()
                .map(|&time| self.steps_until(time, firing)),
        )?;
        let mut parts = memory::zeros(2 * band.len() * gauges.len())?;
        let mut responses = Sums::new(&mut parts, gauges.len())?;
        let mut frames = Sums::new(snapshots, pulse.receivers.stack.length)?;
        let (steps, start) = (self.steps_until(band.duration, firing), state.largest());
        for step in 0..=steps {
            let share = if step == 0 { 0.5 } else { 1.0 };
            let of_part = |part: usize| share * bytemuck::cast_slice::<C64, f64>(&weights)[part];
            responses.add(
                of_part,
                |values| gauges.read(&state.current, values),
                workers,
            )?;
            let of_frame = |frame: usize| match step <= last_steps[frame] {
                true => share * dot(&at_times[frame * band.len()..][..band.len()], &weights).re,
                false => 0.0,
            };
            frames.add(of_frame, |field| stepper.copy(&state, grid, field), workers)?;
            weights
                .iter_mut()
                .zip(&series)
                .for_each(|(weight, [_, ratio])| *weight *= ratio);
            if step < steps {
                stepper.advance(&mut state, &cone, steps, workers)?;
                advance()?;
            }
        }
        responses.flush(workers)?;
        frames.flush(workers)?;
        ensure!(
            state.largest() <= BLOWN_UP * start,
            Refused,
            "the motion grows without end, so the body is not stable: check the kernel's sign"
        );
        let count = gauges.len();
        let response = |at: usize| {
            C64::new(
                parts[at + at / count * count],
                parts[at + (at / count + 1) * count],
            )
        };
        memory::collect((0..band.len() * count).map(response))
    }
}
