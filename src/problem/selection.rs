//! The calls that only the PML method has, on a problem whose method is not set.
//!
//! A call that uses the matrix or the extended box selects that method, so that later solves are of
//! the same system. A call that only asks about them answers for that method and selects nothing,
//! since a caller sizes its buffers by such answers before it has used either.

use super::Problem;
use crate::policy::plan::Plan;
use crate::support::error::{ErrorKind, Result, has_answer};

impl Problem {
    /// Runs `work` with the PML method, which stays selected unless `work` fails.
    pub(super) fn selecting_pml<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.with_pml(work, has_answer)
    }

    /// Answers a `question` for the PML method, and selects nothing.
    pub(super) fn asking_pml<T>(
        &mut self,
        question: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.with_pml(question, |_| false)
    }

    /// Reads about the extended box. Every method has one, so a problem that the PML method refuses
    /// has that of the method in use.
    pub(super) fn about_extended_box<T>(&mut self, read: fn(&Plan) -> Result<T>) -> Result<T> {
        match self.asking_pml(|problem| read(problem.plan()?)) {
            Err(cause) if cause.kind() == ErrorKind::Refused => read(self.plan()?),
            answer => answer,
        }
    }

    fn with_pml<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T>,
        is_kept: fn(&Result<T>) -> bool,
    ) -> Result<T> {
        let was_selected = self.settings.is_pml_selected;
        let method_before = self.settings.method();
        self.settings.is_pml_selected = true;
        let earlier = (self.settings.method() != method_before).then(|| {
            (
                self.session.take(),
                self.summary.take(),
                self.resonances.take(),
                self.verdict.take(),
                self.second.take(),
            )
        });
        let result = work(self);
        if !is_kept(&result) {
            self.settings.is_pml_selected = was_selected;
            if let Some(earlier) = earlier {
                (
                    self.session,
                    self.summary,
                    self.resonances,
                    self.verdict,
                    self.second,
                ) = earlier;
            }
        }
        result
    }
}
