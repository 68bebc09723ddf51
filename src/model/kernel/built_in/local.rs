//! The limit of a vanishing horizon: minus the Laplacian, or classical elasticity.
//!
//! It is the constant kernel with a horizon that no grid and no wave can tell from 0.

use super::constant;
use crate::model::kernel::Kernel;
use crate::model::kernel::catalogue::Entry;

const HORIZON: f64 = 1e-30;

pub const ENTRY: Entry = Entry {
    kind: 8,
    count: 0,
    parameters: |kernel| matches!(kernel, Kernel::Local).then(Vec::new),
    check: |_, _| Ok(()),
    prepare: |_, dim| constant::prepare(HORIZON, dim),
};

impl Kernel {
    pub(crate) fn is_local(&self) -> bool {
        matches!(self, Kernel::Local)
            || matches!(self, Kernel::BuiltIn { kind, .. } if *kind == ENTRY.kind)
    }
}
