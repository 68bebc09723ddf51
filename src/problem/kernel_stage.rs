//! A kernel, with all that is kept for as long as it stays.

use crate::methods::pml::Kept;
use crate::physics::dispersion::roots::Dispersion;
use crate::physics::dispersion::symbol::Symbol;
use crate::physics::kernel::Kernel;
use crate::physics::kernel::model::Model;
use crate::physics::solid::{Branches, Moduli, Solid};
use crate::physics::waves::{Carried, Waves};
use crate::support::C64;
use crate::support::error::Result;
use crate::support::memo::{Lazy, Memo};
use crate::support::workers::lock;
use std::sync::{Arc, Mutex};
use std::time::Instant;

struct Prepared {
    model: Arc<Model>,
    /// Present if the kernel is real and radial.
    symbol: Option<Arc<Symbol>>,
}

pub struct KernelStage {
    kernel: Kernel,
    dim: usize,
    prepared: Lazy<Prepared>,
    /// By wavenumber.
    dispersion: Memo<C64, Dispersion>,
    branches: Memo<Moduli, Branches>,
    solid: Memo<(Moduli, C64), Solid>,
    pub kept: Arc<Kept>,
    /// Spent here since a session last took it over.
    seconds: Mutex<f64>,
}

impl KernelStage {
    /// A callback is not called before its first use. Any other kernel is prepared at once, so that
    /// its setter refuses it if it is no good.
    pub fn new(kernel: Kernel, dim: usize) -> Result<Self> {
        kernel.check(dim)?;
        let stage = Self {
            kernel,
            dim,
            prepared: Lazy::default(),
            dispersion: Memo::default(),
            branches: Memo::default(),
            solid: Memo::default(),
            kept: Arc::default(),
            seconds: Mutex::default(),
        };
        if !stage.kernel.calls_back() {
            stage.prepared()?;
        }
        Ok(stage)
    }

    fn timed<T>(&self, step: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        let start = Instant::now();
        let value = step()?;
        *lock(&self.seconds) += start.elapsed().as_secs_f64();
        Ok(Arc::new(value))
    }

    pub fn take_seconds(&self) -> f64 {
        std::mem::take(&mut lock(&self.seconds))
    }

    fn prepared(&self) -> Result<Arc<Prepared>> {
        let prepare = || {
            let model = Model::new(&self.kernel, self.dim)?;
            Ok(Prepared {
                symbol: Symbol::of(&model).map(Arc::new),
                model: Arc::new(model),
            })
        };
        self.prepared.get((), || self.timed(prepare))
    }

    pub fn model(&self) -> Result<Arc<Model>> {
        Ok(self.prepared()?.model.clone())
    }

    pub fn calls_back(&self) -> bool {
        self.kernel.calls_back()
    }

    pub fn has_springs(&self) -> bool {
        let prepared = self.prepared.latest();
        prepared.is_some_and(|own| own.model.springs.is_some())
    }

    pub fn symbol(&self) -> Result<Option<Arc<Symbol>>> {
        Ok(self.prepared()?.symbol.clone())
    }

    pub fn branches(&self, moduli: Moduli) -> Result<Arc<Branches>> {
        let Prepared { model, symbol } = &*self.prepared()?;
        self.branches.get(moduli, || {
            self.timed(|| Branches::new(moduli, model, symbol.as_deref()))
        })
    }

    /// For a solid with these `moduli`, or else for a scalar field.
    pub fn waves(&self, k: C64, moduli: Option<Moduli>) -> Result<Carried> {
        if let Some(moduli) = moduli {
            let branches = self.branches(moduli)?;
            let solid = self
                .solid
                .get((moduli, k), || self.timed(|| branches.at(k)))?;
            return Ok(Carried::Solid(Solid::clone(&solid)));
        }
        let Some(symbol) = self.symbol()? else {
            return Ok(Carried::Unknown);
        };
        let dispersion = self
            .dispersion
            .get(k, || self.timed(|| Dispersion::new(&symbol, k)))?;
        Ok(Carried::Scalar(Waves { symbol, dispersion }))
    }
}
