//! Unstretched nonlocal rows in a core, and local rows with their layer around it.

use super::Operator;
use super::local_rows::{LocalEquation, LocalRows};
use super::stencil_product::StencilProduct;
use crate::grid::Index;
use crate::linalg::dissection::Dissection;
use crate::linalg::multifrontal::GridMatrix;
use crate::plan::Plan;
use crate::plan::domain::Domain;
use crate::scheme::local::{ISOTROPIC, LocalWave};
use crate::scheme::stencil::Stencil;
use crate::support::error::Result;
use crate::support::simd::vectorised;
use crate::support::workers::Workers;
use crate::support::{C64, ZERO};
use std::sync::Arc;

/// The entries, which can be read without any table the size of the box.
pub struct ExteriorRows {
    domain: Domain,
    core: Domain,
    dissection: Dissection,
    stencil: Arc<Stencil>,
    shift: C64,
    local: Option<LocalRows>,
}

pub struct Exterior {
    rows: ExteriorRows,
    product: StencilProduct,
}

/// The local rows, divided by the residue so that they have the scale of the nonlocal ones.
pub fn local_equation(plan: &Plan, wave: LocalWave) -> LocalEquation {
    let (layer, domain, matched) = (plan.layer, plan.domain, plan.is_matched());
    LocalEquation { layer, domain, tensor: ISOTROPIC, matched, square: wave.square, scale: wave.residue.inv() }
}

impl ExteriorRows {
    pub fn new(plan: &Plan, core: Domain, stencil: Arc<Stencil>, wave: Option<LocalWave>) -> Self {
        let local = wave.map(|wave| LocalRows::on_demand(local_equation(plan, wave)));
        Self { domain: plan.domain, core, dissection: super::dissection(plan), stencil, shift: plan.k * plan.k, local }
    }
}

impl Exterior {
    pub fn new(
        plan: &Plan,
        core: Domain,
        stencil: Arc<Stencil>,
        wave: Option<LocalWave>,
        workers: Workers,
    ) -> Result<Self> {
        let local = wave.map(|wave| LocalRows::new(local_equation(plan, wave), core, workers)).transpose()?;
        let rows = ExteriorRows { local, ..ExteriorRows::new(plan, core, stencil.clone(), None) };
        Ok(Self { product: StencilProduct::new(stencil, rows.shift, core, workers)?, rows })
    }
}

impl GridMatrix for ExteriorRows {
    fn dissection(&self) -> Dissection {
        self.dissection
    }

    fn is_unknown(&self, node: Index) -> bool {
        self.domain.contains(node)
    }

    fn entry(&self, node: Index, offset: Index) -> C64 {
        match &self.local {
            Some(local) if !self.core.contains(node) => local.entry(node, offset),
            _ => self.stencil.entry(offset) - if offset == [0; 3] { self.shift } else { ZERO },
        }
    }
}

impl Operator for Exterior {
    fn entries(&self) -> &dyn GridMatrix {
        &self.rows
    }

    fn apply(&self, x: &[C64], y: &mut [C64], scratch: &mut Vec<C64>, workers: Workers) -> Result<()> {
        let ExteriorRows { domain, core, local, .. } = &self.rows;
        self.product.apply(x, y, scratch, workers, |piece| {
            let ring = domain.around(core, &piece);
            piece.values[..ring[0].start].fill(ZERO);
            piece.values[ring[1].end..].fill(ZERO);
            if let Some(local) = local {
                vectorised!(for range in ring.clone() {
                    local.apply(x, piece.first, range, piece.values);
                });
            }
        })
    }
}
