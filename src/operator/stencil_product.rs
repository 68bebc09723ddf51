//! One stencil applied to a whole field: directly while it is narrow, and by Fourier transforms once it is wide.

use crate::grid::{Shape, add};
use crate::linalg::fft::{Convolution, Transforms, fast_length, half_shape};
use crate::plan::domain::{Domain, Piece};
use crate::scheme::stencil::Stencil;
use crate::support::error::Result;
use crate::support::simd::add_multiple_with;
use crate::support::workers::Workers;
use crate::support::{C64, ONE, ZERO, memory};
use std::array::from_fn;
use std::sync::Arc;

/// Vector registers that accumulate together.
const REGISTERS: usize = 8;

/// `(L - shift) x` on the nodes of a region. Elsewhere the result is arbitrary.
pub struct StencilProduct {
    stencil: Arc<Stencil>,
    shift: C64,
    region: Domain,
    convolution: Option<Convolution>,
}

fn is_wide(dim: usize, cells: f64) -> bool {
    cells > [160.0, 10.0, 5.0][dim - 1]
}

/// The period of the transforms for a kernel that reaches `cells` far on a box.
pub fn period(dim: usize, shape: Shape, cells: f64) -> Shape {
    let length =
        |n: usize| fast_length((n + (cells.ceil() as usize).min(n)).max(2 * (cells.ceil() as usize).min(n) + 2));
    Shape(from_fn(|a| if a < dim { length(shape.0[a]) } else { 1 }))
}

/// The eigenvalues of a stencil on the half shape of a period. Entries that cannot join two nodes of `shape` are left out.
pub fn spectrum(stencil: &Stencil, shape: Shape, transforms: &Transforms, workers: Workers) -> Result<Vec<C64>> {
    let half = half_shape(transforms.period);
    let mut values = memory::zeros(half.len())?;
    for offset in Shape(from_fn(|a| stencil.shape.0[a].min(shape.0[a]))).nodes() {
        values[half.flat(offset)] = stencil.entry(offset).into();
    }
    transforms.even(&mut values, workers).map(|()| values)
}

impl StencilProduct {
    /// The bytes that a product holds, and those that each call borrows.
    pub fn memory_need(dim: usize, shape: Shape, cells: f64, threads: usize) -> [f64; 2] {
        if is_wide(dim, cells) { Convolution::memory_need(shape, period(dim, shape, cells), threads) } else { [0.0; 2] }
    }

    pub fn new(stencil: Arc<Stencil>, shift: C64, region: Domain, workers: Workers) -> Result<Self> {
        let (cells, shape) = ((stencil.shape.0[0] - 1) as f64, region.shape);
        let mut convolution = None;
        if is_wide(stencil.dim, cells) {
            let transforms = Transforms::new(period(stencil.dim, shape, cells));
            let mut multiplier = spectrum(&stencil, shape, &transforms, workers)?;
            multiplier.iter_mut().for_each(|value| *value = value.re - shift);
            convolution = Some(Convolution::new(shape, transforms, &multiplier, workers)?);
        }
        Ok(Self { stencil, shift, region, convolution })
    }

    /// Applies the stencil, and then lets `finish` complete each piece of the result while it is in the cache.
    pub fn apply(
        &self,
        x: &[C64],
        y: &mut [C64],
        scratch: &mut Vec<C64>,
        workers: Workers,
        finish: impl Fn(Piece<C64>) + Sync,
    ) -> Result<()> {
        if let Some(convolution) = &self.convolution {
            convolution.apply(x, y, scratch, workers)?;
        }
        self.region.for_each_piece(y, workers, |space: &mut [Vec<C64>; 2], mut piece| {
            if self.convolution.is_none() {
                pulp::Arch::new().dispatch(Directly { product: self, x, piece: &mut piece, space });
            }
            finish(piece);
        })
    }
}

/// One piece of a direct product. Mirror images are added before they are multiplied, across lines and along them.
struct Directly<'a, 'b> {
    product: &'a StencilProduct,
    x: &'a [C64],
    piece: &'a mut Piece<'b, C64>,
    space: &'a mut [Vec<C64>; 2],
}

impl pulp::WithSimd for Directly<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) {
        let Self { product: StencilProduct { stencil, shift, region, .. }, x, piece, space: [folded, sums] } = self;
        let (inside, shape, cells) = (region.within(piece), region.shape, stencil.shape.0[0] - 1);
        if inside.is_empty() {
            return;
        }
        let block = REGISTERS * size_of::<S::f64s>() / size_of::<C64>();
        let (start, count) = (piece.first[0] as usize + inside.start, inside.len().next_multiple_of(block));
        sums.clear();
        sums.resize(count, ZERO);
        add_multiple_with(simd, sums, -shift, &x[piece.flat..][inside.clone()]);
        folded.clear();
        folded.resize(count + 2 * cells, ZERO);
        let (from, to) = (start.saturating_sub(cells), (start + inside.len() + cells).min(shape.0[0]));
        for (line, entries) in stencil.values.chunks(cells + 1).enumerate() {
            let Some(last) = entries.iter().rposition(|&entry| entry != 0.0) else { continue };
            let ([_, j, k], mut filled) = (stencil.shape.line_start(line), false);
            for (image, offset) in [[0, j, k], [0, -j, k], [0, j, -k], [0, -j, -k]].into_iter().enumerate() {
                let node = add([0, piece.first[1], piece.first[2]], offset);
                if shape.contains(node) && (image & 1 == 0 || j > 0) && (image < 2 || k > 0) {
                    let (target, source) =
                        (&mut folded[from + cells - start..][..to - from], &x[shape.flat(node)..][from..to]);
                    if std::mem::replace(&mut filled, true) {
                        add_multiple_with(simd, target, ONE, source);
                    } else {
                        target.copy_from_slice(source);
                    }
                }
            }
            let targets = S::as_mut_simd_f64s(bytemuck::cast_slice_mut(&mut sums[..count * usize::from(filled)])).0;
            for (index, target) in targets.as_chunks_mut::<REGISTERS>().0.iter_mut().enumerate() {
                let (near, mut lanes) = (&folded[index * block..][..block + 2 * cells], *target);
                for (step, &entry) in entries[..=last].iter().enumerate() {
                    let factor = simd.splat_f64s(if step == 0 { 0.5 * entry } else { entry });
                    let before = S::as_simd_f64s(bytemuck::cast_slice(&near[cells - step..][..block])).0;
                    let after = S::as_simd_f64s(bytemuck::cast_slice(&near[cells + step..][..block])).0;
                    for lane in 0..REGISTERS {
                        lanes[lane] =
                            simd.mul_add_e_f64s(factor, simd.add_f64s(before[lane], after[lane]), lanes[lane]);
                    }
                }
                *target = lanes;
            }
        }
        piece.values[inside.clone()].copy_from_slice(&sums[..inside.len()]);
    }
}
