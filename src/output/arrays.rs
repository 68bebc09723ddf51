//! Fields as VTK image data and as NumPy arrays.

use super::atomic;
use crate::grid::Grid;
use crate::support::C64;
use crate::support::error::{Result, ensure};
use std::path::Path;

/// The name as an XML attribute's value.
fn escaped(name: &str) -> Result<String> {
    let plain = !name.is_empty() && !name.chars().any(|c| c.is_control() || matches!(c, '\u{fffd}'..='\u{ffff}'));
    ensure!(
        plain,
        InvalidArgument,
        "the name is {name:?}: it must be UTF-8 text that is not empty and has no control characters"
    );
    Ok(name.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;"))
}

/// Three point arrays: the name followed by `_re`, `_im` and `_abs`.
pub fn write_vti(path: &Path, name: &str, grid: &Grid, field: &[C64]) -> Result<()> {
    type Part = (&'static str, fn(&C64) -> f64);
    let parts: [Part; 3] = [("re", |u| u.re), ("im", |u| u.im), ("abs", |u| u.norm())];
    let (name, [x, y, z], h, bytes) = (escaped(name)?, grid.lower, grid.h, 8 * field.len() as u64);
    let extent = grid.shape.0.map(|n| format!("0 {}", n - 1)).join(" ");
    atomic::write(path, |file| {
        writeln!(file, r#"<?xml version="1.0"?>"#)?;
        writeln!(file, r#"<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">"#)?;
        writeln!(file, r#"<ImageData WholeExtent="{extent}" Origin="{x:?} {y:?} {z:?}" Spacing="{h:?} {h:?} {h:?}">"#)?;
        writeln!(file, r#"<Piece Extent="{extent}"><PointData Scalars="{name}_re">"#)?;
        for ((suffix, _), offset) in parts.iter().zip([0, bytes + 8, 2 * bytes + 16]) {
            writeln!(
                file,
                r#"<DataArray type="Float64" Name="{name}_{suffix}" format="appended" offset="{offset}"/>"#
            )?;
        }
        write!(file, "</PointData></Piece>\n</ImageData>\n<AppendedData encoding=\"raw\">\n_")?;
        for (_, part) in parts {
            file.write_all(&bytes.to_le_bytes())?;
            field.iter().try_for_each(|value| file.write_all(&part(value).to_le_bytes()))?;
        }
        writeln!(file, "\n</AppendedData>\n</VTKFile>")
    })
}

/// A complex array that is indexed by axis, as `[i, j, k]`.
pub fn write_npy(path: &Path, grid: &Grid, field: &[C64]) -> Result<()> {
    let shape: String = grid.shape.0[..grid.dim].iter().map(|n| format!("{n}, ")).collect();
    let header = format!("{{'descr': '<c16', 'fortran_order': True, 'shape': ({shape}), }}");
    // The format asks for the data to start on a multiple of 64 bytes.
    let width = (header.len() + 11).next_multiple_of(64) - 11;
    atomic::write(path, |file| {
        file.write_all(b"\x93NUMPY\x01\x00")?;
        file.write_all(&(width as u16 + 1).to_le_bytes())?;
        writeln!(file, "{header:width$}")?;
        field.iter().flat_map(|value| [value.re, value.im]).try_for_each(|part| file.write_all(&part.to_le_bytes()))
    })
}
