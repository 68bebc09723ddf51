//! The system matrix, for callers with solvers of their own.

use super::{Engine, Problem};
use crate::methods::pml;
use crate::methods::pml::preconditioner::SparseForm;
use crate::operator::Operator;
use crate::operator::export::Pattern;
use crate::plan::domain::Numbering;
use crate::support::error::{Result, ensure, error, finite_field, length};
use crate::support::{C64, memory};
use sprs::CsMatI;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub enum Matrix {
    System,
    /// The sparse part of the empty medium's preconditioner.
    Local,
}

pub(super) fn row_range(numbering: &Numbering, first: usize, count: usize) -> Result<Range<usize>> {
    ensure!(
        first.checked_add(count).is_some_and(|end| end <= numbering.len()),
        InvalidArgument,
        "{count} rows from row {first} are out of range: there are {} unknowns",
        numbering.len()
    );
    Ok(first..first + count)
}

impl Problem {
    /// The rows `first..first + rows` of the system matrix. Other rows are not assembled for this.
    pub fn matrix(&mut self, first: usize, rows: usize) -> Result<CsMatI<C64, i64>> {
        let unknowns = self.check_rows(first, rows)?;
        let mut offsets = memory::zeros(rows + 1)?;
        self.fill_matrix(Matrix::System, first, &mut offsets, None, None)?;
        memory::require(24.0 * offsets[rows] as f64, self.settings.options.memory_limit, 1)?;
        let (mut columns, mut values) =
            (memory::zeros(offsets[rows] as usize)?, memory::zeros(offsets[rows] as usize)?);
        self.fill_matrix(Matrix::System, first, &mut offsets, Some(&mut columns), Some(&mut values))?;
        CsMatI::try_new((rows, unknowns), offsets, columns, values).map_err(|(.., cause)| error!(Internal, "{cause}"))
    }

    /// Returns the number of unknowns.
    pub(crate) fn check_rows(&mut self, first: usize, rows: usize) -> Result<usize> {
        self.design()?;
        let numbering = Numbering::new(self.plan()?.domain)?;
        row_range(&numbering, first, rows).map(|_| numbering.len())
    }

    pub(crate) fn fill_matrix(
        &mut self,
        which: Matrix,
        first: usize,
        offsets: &mut [i64],
        columns: Option<&mut [i64]>,
        values: Option<&mut [C64]>,
    ) -> Result<()> {
        let plan = self.plan()?;
        let numbering = Numbering::new(plan.domain)?;
        let rows = row_range(&numbering, first, offsets.len() - 1)?;
        self.with_workers(|problem, workers| {
            let limit = problem.settings.options.memory_limit;

            let local = (which == Matrix::Local)
                .then(|| SparseForm::new(&plan, &*problem.analysis(workers)?, workers))
                .transpose()?;
            let mut pattern = Pattern::new(&plan, &numbering, rows.clone())?;
            pattern.all_local = local.as_ref().map(|local| local.mixed);
            pattern.fill_offsets(offsets, workers)?;
            let Some(columns) = columns else { return Ok(()) };
            let entries = offsets[rows.len()] as usize;
            ensure!(
                entries <= columns.len(),
                InvalidArgument,
                "the capacity is {}: these rows need {entries}",
                columns.len()
            );
            pattern.fill_columns(offsets, columns, workers)?;
            let Some(values) = values else { return Ok(()) };
            if let Some(local) = local {
                return pattern.fill_values(&local.matrix, offsets, values, workers);
            }
            if let Some(system) = problem.system()
                && !system.strategy.compressed
            {
                return pattern.fill_values(system.operator.entries(), offsets, values, workers);
            }
            let entries = pml::some_rows(&plan, || problem.analysis(workers), pattern.nodes(), limit, workers)?;
            pattern.fill_values(&*entries, offsets, values, workers)
        })
    }

    pub(crate) fn local_diagonal(&mut self, first: usize, diagonal: &mut [C64]) -> Result<()> {
        self.check_rows(first, diagonal.len())?;
        let plan = self.plan()?;
        let numbering = Numbering::new(plan.domain)?;
        let form =
            self.with_workers(|problem, workers| SparseForm::new(&plan, &*problem.analysis(workers)?, workers))?;
        diagonal.iter_mut().zip(first..).for_each(|(value, row)| *value = form.diagonal(numbering.node(row)));
        Ok(())
    }

    /// `y = A x`, for vectors with one value for each unknown.
    pub fn apply(&mut self, x: &[C64], y: &mut [C64]) -> Result<()> {
        let domain = self.plan()?.domain;
        let unknowns = self.check_rows(0, 0)?;
        length("x", x.len(), unknowns)?;
        length("y", y.len(), unknowns)?;
        finite_field("x", x)?;
        self.with_workers(|problem, workers| {
            let Engine::Pml(pml::System { operator, .. }) = &problem.assembly(workers)?.engine else {
                return Err(error!(Internal, "a plan with a layer has no matrix"));
            };
            let places = || {
                (0..domain.shape.lines()).flat_map(|line| domain.span(line).map(move |i| i + line * domain.shape.0[0]))
            };
            let (mut field, mut image) = (memory::zeros(domain.shape.len())?, memory::zeros(domain.shape.len())?);
            places().zip(x).for_each(|(place, &value)| field[place] = value);
            operator.apply(&field, &mut image, &mut Vec::new(), workers)?;
            places().zip(y).for_each(|(place, value)| *value = image[place]);
            Ok(())
        })
    }
}
