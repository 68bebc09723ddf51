//! The system matrix and a sparse preconditioner, for callers with solvers of their own.

use super::Pml;
use super::layout::Form;
use super::preconditioner::LocalMatrix;
use crate::discretise::bonds::BondChanges;
use crate::discretise::material::factors::Factor;
use crate::discretise::rows::Sparsity;
use crate::discretise::scatterer::Scatterer;
use crate::geometry::numbering::Numbering;
use crate::methods::pml::operator::export::Pattern;
use crate::methods::pml::operator::local::{LocalPattern, LocalRows};
use crate::methods::pml::operator::system::SystemEntries;
use crate::methods::{Matrix, RowBuffers, SparseRows};
use crate::support::budget::Budget;
use crate::support::error::{Result, ensure};
use crate::support::{C64, ZERO};
use std::ops::Range;
use std::sync::Arc;

impl Pml {
    fn pattern<'a>(
        &self,
        matrix: Matrix,
        numbering: &'a Numbering,
        rows: Range<usize>,
        budget: Budget,
    ) -> Result<Pattern<'a>> {
        let sparsity = self.layout.sparsity;
        if matrix == Matrix::Local {
            let all_local = Sparsity {
                core: sparsity.core.nothing(),
                ..sparsity
            };
            return Pattern::new(
                all_local,
                self.blueprint(budget)?.sparse_form().equation.pattern(),
                numbering,
                rows,
            );
        }
        let local = LocalPattern {
            is_mixed: !sparsity.space.layer.separates(),
            is_matched: self.layout.is_matched(),
        };
        Pattern::new(sparsity, local, numbering, rows)
    }

    /// The entries of some rows. They come from the assembled stiffness if there is a plain one.
    fn some_rows(
        &self,
        numbering: &Numbering,
        rows: Range<usize>,
        budget: Budget,
    ) -> Result<SystemEntries> {
        let sparsity = self.layout.sparsity;
        let nodes = rows.map(|row| numbering.node(row));
        let stiffness = match self.assembly.stiffness.peek(&Form::Plain) {
            Some(stiffness) => stiffness,
            None => self
                .layout
                .rows_of(nodes.clone(), || self.stencil(budget), budget)?,
        };
        let bonds = match self
            .assembly
            .bonds
            .peek(&(Form::Plain, self.scene.bonds.clone()))
        {
            Some(bonds) => bonds,
            None => Arc::new(BondChanges::new(
                &self.scene,
                &sparsity,
                (&*stiffness, Factor::Full),
                nodes,
                budget,
            )?),
        };
        let local = match sparsity.core == sparsity.space.unknowns {
            true => None,
            false => self
                .layout
                .local_equation(&*self.plane_waves(budget)?)
                .map(LocalRows::on_demand),
        };
        Ok(SystemEntries {
            sparsity,
            stiffness,
            scatterer: Scatterer::new(self.mass(), bonds),
            local,
        })
    }
}

impl SparseRows for Pml {
    fn fill(
        &self,
        matrix: Matrix,
        numbering: &Numbering,
        rows: Range<usize>,
        buffers: RowBuffers,
        budget: Budget,
    ) -> Result<()> {
        let RowBuffers {
            offsets,
            columns,
            values,
        } = buffers;
        let workers = budget.workers;
        let pattern = self.pattern(matrix, numbering, rows.clone(), budget)?;
        pattern.fill_offsets(offsets, workers)?;
        let Some(columns) = columns else {
            return Ok(());
        };
        let entries = offsets[rows.len()] as usize;
        ensure!(
            entries <= columns.len(),
            InvalidArgument,
            "the capacity is {}: these rows need {entries}",
            columns.len()
        );
        pattern.fill_columns(offsets, columns, workers)?;
        let Some(values) = values else { return Ok(()) };
        if matrix == Matrix::Local {
            let rows = LocalRows::on_demand(self.blueprint(budget)?.sparse_form().equation);
            return pattern.fill_values(
                &LocalMatrix {
                    rows,
                    potential: None,
                },
                offsets,
                values,
                workers,
            );
        }
        match self.system.peek(&Form::Plain) {
            Some(system) => pattern.fill_values(&system.entries, offsets, values, workers),
            None => pattern.fill_values(
                &self.some_rows(numbering, rows, budget)?,
                offsets,
                values,
                workers,
            ),
        }
    }

    fn local_diagonal(
        &self,
        numbering: &Numbering,
        first: usize,
        diagonal: &mut [C64],
        budget: Budget,
    ) -> Result<()> {
        let constant = self.blueprint(budget)?.sparse_form().constant;
        let mass = self.mass();
        for (value, row) in diagonal.iter_mut().zip(first..) {
            let node = numbering.node(row);
            *value = if self.layout.sparsity.core.contains(node) {
                constant / mass.jacobian(node)
            } else {
                ZERO
            };
        }
        Ok(())
    }
}
