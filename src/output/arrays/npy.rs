//! NumPy's array format, version 1.0.

use crate::geometry::grid::Grid;
use crate::output::atomic;
use crate::support::C64;
use crate::support::error::Result;
use std::path::Path;

const MAGIC_AND_VERSION: &[u8] = b"\x93NUMPY\x01\x00";

/// The format asks for the data to start on a multiple of this many bytes.
const ALIGNMENT: usize = 64;

/// A complex array that is indexed by axis, as `[i, j, k]`, and then by the component if there are
/// several.
pub fn write_npy(path: &Path, grid: &Grid, field: &[C64]) -> Result<()> {
    let mut sides = grid.shape.0[..grid.dim].to_vec();
    sides.extend(Some(field.len() / grid.shape.len()).filter(|&components| components > 1));
    atomic::write(path, |file| {
        file.write_all(&header(&sides))?;
        for value in field {
            file.write_all(&value.re.to_le_bytes())?;
            file.write_all(&value.im.to_le_bytes())?;
        }
        Ok(())
    })
}

/// The magic bytes, the length of the description, and the description as one padded line.
fn header(sides: &[usize]) -> Vec<u8> {
    let shape: String = sides.iter().map(|n| format!("{n}, ")).collect();
    let description = format!("{{'descr': '<c16', 'fortran_order': True, 'shape': ({shape}), }}");
    let framing = MAGIC_AND_VERSION.len() + size_of::<u16>() + "\n".len();
    let width = (framing + description.len()).next_multiple_of(ALIGNMENT) - framing;
    let line = format!("{description:width$}\n");
    let length = (line.len() as u16).to_le_bytes();
    [MAGIC_AND_VERSION, &length, line.as_bytes()].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_header_is_aligned_and_states_its_own_length() {
        let header = header(&[3, 20]);
        assert_eq!(header.len(), 128);
        assert_eq!(header[8..10], [118, 0]);
        assert_eq!(header.last(), Some(&b'\n'));
    }
}
