//! VTK's image data: a description in XML, with the arrays appended as raw bytes.

use crate::geometry::grid::Grid;
use crate::output::atomic;
use crate::output::picture::Part;
use crate::support::C64;
use crate::support::error::{Result, ensure};
use std::io::{self, Write};
use std::path::Path;

/// One array of the file.
struct Array {
    suffix: &'static str,
    part: Part,
}

const ARRAYS: [Array; 3] = [
    Array {
        suffix: "re",
        part: Part::Real,
    },
    Array {
        suffix: "im",
        part: Part::Imaginary,
    },
    Array {
        suffix: "abs",
        part: Part::Modulus,
    },
];

/// Three point arrays for each field: its name followed by `_re`, `_im` and `_abs`.
pub fn write_vti(path: &Path, grid: &Grid, fields: &[(&str, &[C64])]) -> Result<()> {
    let mut names: Vec<String> = Vec::new();
    for (given, _) in fields {
        let name = escaped(given)?;
        ensure!(
            !names.contains(&name),
            InvalidArgument,
            "two fields have the name {given:?}: give each its own"
        );
        names.push(name);
    }
    let array_bytes = (size_of::<f64>() * grid.shape.len()) as u64;
    atomic::write(path, |file| {
        describe(file, &names, grid, array_bytes)?;
        write!(file, "<AppendedData encoding=\"raw\">\n_")?;
        for (_, field) in fields {
            for array in ARRAYS {
                file.write_all(&array_bytes.to_le_bytes())?;
                for &value in *field {
                    file.write_all(&array.part.of(value).to_le_bytes())?;
                }
            }
        }
        writeln!(file, "\n</AppendedData>\n</VTKFile>")
    })
}

/// Everything before the appended data.
fn describe(
    file: &mut dyn Write,
    names: &[String],
    grid: &Grid,
    array_bytes: u64,
) -> io::Result<()> {
    let [x, y, z] = grid.lower;
    let h = grid.h;
    let extent = grid.shape.0.map(|n| format!("0 {}", n - 1)).join(" ");
    writeln!(file, r#"<?xml version="1.0"?>"#)?;
    write!(file, r#"<VTKFile type="ImageData" version="1.0" "#)?;
    writeln!(file, r#"byte_order="LittleEndian" header_type="UInt64">"#)?;
    write!(file, r#"<ImageData WholeExtent="{extent}" "#)?;
    writeln!(
        file,
        r#"Origin="{x:?} {y:?} {z:?}" Spacing="{h:?} {h:?} {h:?}">"#
    )?;
    writeln!(
        file,
        r#"<Piece Extent="{extent}"><PointData Scalars="{}_re">"#,
        names[0]
    )?;
    let mut offset = 0;
    for (name, suffix) in names
        .iter()
        .flat_map(|name| ARRAYS.map(|array| (name, array.suffix)))
    {
        write!(file, r#"<DataArray type="Float64" Name="{name}_{suffix}" "#)?;
        writeln!(file, r#"format="appended" offset="{offset}"/>"#)?;
        // Each array comes after its own length.
        offset += size_of::<u64>() as u64 + array_bytes;
    }
    writeln!(file, "</PointData></Piece>\n</ImageData>")
}

/// The name as an XML attribute's value.
fn escaped(name: &str) -> Result<String> {
    // U+FFFD stands for bytes that were not UTF-8, and XML forbids the two after it.
    let is_unfit = |c: char| c.is_control() || matches!(c, '\u{fffd}'..='\u{ffff}');
    ensure!(
        !name.is_empty() && !name.contains(is_unfit),
        InvalidArgument,
        "the name is {name:?}: it must be UTF-8 text that is not empty and has no control \
         characters"
    );
    Ok(name
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_break_the_xml() {
        assert_eq!(escaped("<\"é\"&>").unwrap(), "&lt;&quot;é&quot;&amp;&gt;");
        assert!(escaped("").is_err() && escaped("a\nb").is_err());
    }
}
