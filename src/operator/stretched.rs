//! The stretched operator applied from its shared rows.

use super::Operator;
use super::shared_rows::SharedRows;
use super::stencil_product::StencilProduct;
use crate::grid::{Shape, add, subtract};
use crate::linalg::multifrontal::GridMatrix;
use crate::plan::domain::{Domain, Piece};
use crate::plan::window::Reach;
use crate::scheme::Stretched;
use crate::scheme::stencil::Stencil;
use crate::support::error::Result;
use crate::support::workers::Workers;
use crate::support::{C64, ZERO, memory};
use std::ops::Range;
use std::sync::Arc;

/// All the rows, with one stencil for those that the layer does not touch.
pub struct StretchedOperator {
    rows: SharedRows,
    interior: Option<(Domain, StencilProduct)>,
}

impl StretchedOperator {
    /// The nodes whose rows are not stretched, and the stencil's reach, if there are enough to share one.
    fn interior(stretched: Stretched) -> Option<(Domain, f64)> {
        let plan = stretched.plan;
        let Reach::Ball(cells) = plan.reach else { return None };
        let range = cells.ceil().max(0.5 * stretched.recipe().correction_cells() as f64) + 1.0;
        let range = range * if plan.layer.is_polar() { (plan.grid.dim as f64).sqrt() } else { 1.0 };
        (plan.waves.is_some() && plan.grid.inner_radius() > 1.5 * range)
            .then(|| (plan.domain.short_of(&plan.layer, range), cells))
    }

    /// The bytes that the operator holds, and those that each product borrows.
    pub fn memory_need(stretched: Stretched, threads: usize) -> [f64; 2] {
        let (dim, shape) = (stretched.plan.grid.dim, stretched.plan.domain.shape);
        let stencil = Self::interior(stretched)
            .map_or([0.0; 2], |(_, cells)| StencilProduct::memory_need(dim, shape, cells, threads));
        [
            SharedRows::memory_need(stretched, shape.len()) + stencil[0],
            32.0 * stretched.summed().len() as f64 + stencil[1],
        ]
    }

    pub fn new(stretched: Stretched, workers: Workers) -> Result<Self> {
        let (plan, shape) = (stretched.plan, stretched.plan.domain.shape);
        let rows =
            SharedRows::new(stretched, shape.nodes().filter(|&node| plan.domain.contains(node)), shape.len(), workers)?;
        let share = |(region, cells): (Domain, f64)| -> Result<_> {
            let stencil = Stencil::from_entries(plan.grid.dim, cells, |offset| {
                rows.entry(shape.end().map(|n| n / 2), offset).re
            })?;
            Ok((region, StencilProduct::new(Arc::new(stencil), plan.k * plan.k, region, workers)?))
        };
        Ok(Self { interior: Self::interior(stretched).map(share).transpose()?, rows })
    }
}

impl Operator for StretchedOperator {
    fn entries(&self) -> &dyn GridMatrix {
        &self.rows
    }

    fn apply(&self, x: &[C64], y: &mut [C64], scratch: &mut Vec<C64>, workers: Workers) -> Result<()> {
        let (rows, domain) = (&self.rows, self.rows.domain);
        if let Some((_, product)) = &self.interior {
            product.apply(x, y, scratch, workers, |_| {})?;
        }
        let padded = domain.shape.padded(rows.window.margin);
        let (forward, reversed) = memory::scratch(scratch, 2 * padded.len())?.split_at_mut(padded.len());
        let lines = forward.chunks_mut(padded.0[0]).zip(reversed.chunks_mut(padded.0[0])).enumerate();
        workers.for_each(lines, |(line, (forward, reversed))| {
            let (margin, length) = (rows.window.margin[0], domain.shape.0[0]);
            let node = subtract(add(padded.line_start(line), [margin as i64, 0, 0]), domain.shape.offset_in(padded));
            forward.fill(ZERO);
            if domain.shape.contains(node) {
                forward[margin..][..length].copy_from_slice(&x[domain.shape.flat(node)..][..length]);
            }
            reversed.iter_mut().rev().zip(&*forward).for_each(|(to, from)| *to = *from);
            Ok(())
        })?;
        let hole = self.interior.as_ref().map_or(domain.nothing(), |interior| interior.0);
        domain.for_each_piece(y, workers, |(), piece| {
            let ranges = domain.around(&hole, &piece);
            piece.values[..ranges[0].start].fill(ZERO);
            piece.values[ranges[1].end..].fill(ZERO);
            pulp::Arch::new().dispatch(PieceProducts { rows, padded, fields: [forward, reversed], piece, ranges });
        })
    }
}

struct PieceProducts<'a> {
    rows: &'a SharedRows,
    padded: Shape,
    fields: [&'a [C64]; 2],
    piece: Piece<'a, C64>,
    ranges: [Range<usize>; 2],
}

impl pulp::WithSimd for PieceProducts<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) {
        for i in self.ranges.into_iter().flatten() {
            self.piece.values[i] =
                self.rows.product(simd, add(self.piece.first, [i as i64, 0, 0]), self.padded, self.fields);
        }
    }
}
