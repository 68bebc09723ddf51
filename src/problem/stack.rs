//! A call's sources, which fire one at a time, on whichever grid a study has come to.

use super::Problem;
use super::accuracy::Demand;
use super::loads::Load;
use crate::estimate::Estimate;
use crate::studies::spectrum::stack::{Firing, Stack};
use crate::support::error::{Result, ensure, finite, length};
use crate::support::{C64, memory};

/// The delays of a call with one source.
pub(super) const AT_ONCE: &[f64] = &[0.0];

#[derive(Clone, Copy)]
pub(super) struct Loads<'a, T> {
    /// Fields that follow each other, or else nothing, which stands for the problem's sources.
    pub f: &'a [T],
    /// One for each source. The problem's own fire together if there is only one.
    pub delays: &'a [f64],
}

pub(super) fn check_delays(delays: &[f64]) -> Result<()> {
    ensure!(
        !delays.is_empty(),
        InvalidArgument,
        "there are 0 sources: give at least one"
    );
    finite("the delays", delays)
}

impl<T: Copy + Into<C64>> Loads<'_, T> {
    pub fn len(self) -> usize {
        self.delays.len()
    }

    fn with<R>(self, number: usize, work: impl FnOnce(Load) -> Result<R>) -> Result<R> {
        let each = self.f.len() / self.len();
        let f = &memory::collect(
            self.f[number * each..][..each]
                .iter()
                .map(|&value| value.into()),
        )?;
        work(Load {
            f,
            only: (self.len() > 1).then_some(number),
        })
    }

    pub fn demand(self, points: &[f64]) -> Demand<'_> {
        let is_tied = !self.f.is_empty();
        Demand {
            points,
            has_sources: !is_tied,
            is_tied,
            ..Demand::default()
        }
    }

    pub fn check(self, problem: &Problem) -> Result<()> {
        check_delays(self.delays)?;
        let (count, own) = (self.len(), problem.settings.model.sources.len());
        if count > 1 && !self.f.is_empty() {
            length(
                "the stack f",
                self.f.len(),
                count * problem.settings.field_length()?,
            )?;
        }
        ensure!(
            !self.f.is_empty() || count == 1 || own == 0 || count == own,
            InvalidArgument,
            "there are {count} delays, and the problem has {own} sources: give one delay for each"
        );
        (0..count).try_for_each(|number| self.with(number, |load| load.check(problem)))
    }

    /// On the grid of a `problem`, which is a second one if the `given` one is another.
    pub fn on(self, problem: &mut Problem, given: Option<&Problem>) -> Result<Stack> {
        let mut firings = memory::with_capacity(self.len())?;
        for (number, &delay) in self.delays.iter().enumerate() {
            firings.push(self.with(number, |load| Firing::new(&load.on(problem, given)?, delay))?);
        }
        Ok(Stack::new(firings, problem.settings.field_length()?))
    }

    /// [Judges](Load::judge) each source of their `stack`.
    pub fn judge(
        self,
        problem: &Problem,
        stack: &Stack,
        receivers: &[f64],
        estimate: &mut Estimate,
    ) -> Result<()> {
        for (number, firing) in stack.firings.chunks(1).enumerate() {
            if number == 0 || !estimate.needs_second_grid {
                self.with(number, |load| {
                    load.judge(problem, &stack.fields(firing)?, receivers, estimate)
                })?;
            }
        }
        Ok(())
    }
}
