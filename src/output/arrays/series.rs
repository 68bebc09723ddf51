//! A time series for ParaView: one VTK file for each time, and a collection that lists them.

use super::vti::{escaped, write_real};
use crate::geometry::grid::Grid;
use crate::output::atomic;
use crate::support::error::Result;
use crate::support::{C64, memory};
use std::path::Path;

/// The collection is written last, so it never lists a file that is not there.
pub fn write_series(
    path: &Path,
    grid: &Grid,
    name: &str,
    times: &[f64],
    fields: &[f64],
) -> Result<()> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let in_xml = escaped(&stem)?;
    let suffix = |index: usize| format!("_{index:04}.vti");
    for (index, field) in fields.chunks(fields.len() / times.len()).enumerate() {
        let own = path.with_file_name(format!("{stem}{}", suffix(index)));
        write_real(
            &own,
            grid,
            name,
            &memory::collect(field.iter().map(C64::from))?,
        )?;
    }
    atomic::write(path, |file| {
        writeln!(file, r#"<?xml version="1.0"?>"#)?;
        writeln!(
            file,
            r#"<VTKFile type="Collection" version="1.0"><Collection>"#
        )?;
        for (index, time) in times.iter().enumerate() {
            writeln!(
                file,
                r#"<DataSet timestep="{time:?}" file="{in_xml}{}"/>"#,
                suffix(index)
            )?;
        }
        writeln!(file, "</Collection></VTKFile>")
    })
}
