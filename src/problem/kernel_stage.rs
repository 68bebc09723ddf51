//! A kernel, with everything that is cached for as long as it stays the same.

use crate::dispersion::roots::Dispersion;
use crate::dispersion::solid::{Branches, Moduli, Solid};
use crate::dispersion::symbol::Symbol;
use crate::dispersion::waves::{Carried, Waves};
use crate::methods::pml::PmlCache;
use crate::model::kernel::Kernel;
use crate::model::kernel::prepared::PreparedKernel;
use crate::support::C64;
use crate::support::error::Result;
use crate::support::memo::{Lazy, Memo};
use crate::support::workers::lock;
use std::sync::{Arc, Mutex};
use std::time::Instant;

struct KernelAndSymbol {
    kernel: Arc<PreparedKernel>,
    /// Present if the kernel is real and radial.
    symbol: Option<Arc<Symbol>>,
}

pub struct KernelStage {
    given: Kernel,
    dim: usize,
    analysed: Lazy<KernelAndSymbol>,
    /// The roots for the last `k`.
    dispersion: Memo<C64, Dispersion>,
    branches: Memo<Moduli, Branches>,
    solid: Memo<(Moduli, C64), Solid>,
    pub kept: Arc<PmlCache>,
    /// The same for the grid that results are compared with.
    kept_for_second: Arc<PmlCache>,
    /// The time spent here that no session has yet added to its report.
    seconds: Mutex<f64>,
}

impl KernelStage {
    pub fn is_local(&self) -> bool {
        self.given.is_local()
    }

    /// A callback is not called before its first use. Any other kernel is prepared at once, so that
    /// its setter refuses it if it is no good.
    pub fn new(kernel: Kernel, dim: usize) -> Result<Self> {
        kernel.check(dim)?;
        let stage = Self {
            given: kernel,
            dim,
            analysed: Lazy::default(),
            dispersion: Memo::default(),
            branches: Memo::default(),
            solid: Memo::default(),
            kept: Arc::default(),
            kept_for_second: Arc::default(),
            seconds: Mutex::default(),
        };
        if !stage.given.calls_back() {
            stage.analysed()?;
        }
        Ok(stage)
    }

    /// For a problem on another grid, which shares all that no grid has a part in.
    pub fn for_other_grid(&self) -> Self {
        Self {
            given: self.given.clone(),
            dim: self.dim,
            analysed: self.analysed.clone(),
            dispersion: self.dispersion.clone(),
            branches: self.branches.clone(),
            solid: self.solid.clone(),
            kept: self.kept_for_second.clone(),
            kept_for_second: Arc::default(),
            seconds: Mutex::default(),
        }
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

    fn analysed(&self) -> Result<Arc<KernelAndSymbol>> {
        let prepare = || {
            let kernel = PreparedKernel::new(&self.given, self.dim)?;
            Ok(KernelAndSymbol {
                symbol: Symbol::of(&kernel).map(Arc::new),
                kernel: Arc::new(kernel),
            })
        };
        self.analysed.get((), || self.timed(prepare))
    }

    pub fn prepared(&self) -> Result<Arc<PreparedKernel>> {
        Ok(self.analysed()?.kernel.clone())
    }

    pub fn calls_back(&self) -> bool {
        self.given.calls_back()
    }

    pub fn has_springs(&self) -> bool {
        let analysed = self.analysed.latest();
        analysed.is_some_and(|latest| latest.kernel.springs.is_some())
    }

    pub fn symbol(&self) -> Result<Option<Arc<Symbol>>> {
        Ok(self.analysed()?.symbol.clone())
    }

    pub fn branches(&self, moduli: Moduli) -> Result<Arc<Branches>> {
        let KernelAndSymbol { kernel, symbol } = &*self.analysed()?;
        self.branches.get(moduli, || {
            self.timed(|| Branches::new(moduli, kernel, symbol.as_deref()))
        })
    }

    /// The waves at `k` of a solid with these `moduli`, or else of a scalar field.
    pub fn waves(&self, k: C64, moduli: Option<Moduli>) -> Result<Carried> {
        if let Some(moduli) = moduli {
            let branches = self.branches(moduli)?;
            let find = || self.timed(|| branches.at(k));
            let solid = self.solid.get((moduli, k), find)?;
            return Ok(Carried::Solid(Solid::clone(&solid)));
        }
        let Some(symbol) = self.symbol()? else {
            return Ok(Carried::Unknown);
        };
        let find = || self.timed(|| Dispersion::new(&symbol, k));
        let dispersion = self.dispersion.get(k, find)?;
        Ok(Carried::Scalar(Waves { symbol, dispersion }))
    }
}
