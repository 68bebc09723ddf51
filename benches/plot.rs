//! Plots and tables for the docs.

use plotters::prelude::*;
use std::error::Error;
use std::path::Path;

/// A label, and points with positive coordinates.
pub type Curve = (String, Vec<(f64, f64)>);

pub struct Panel {
    pub title: String,
    pub axes: [&'static str; 2],
    pub curves: Vec<Curve>,
}

const COLOURS: [(u8, u8, u8); 6] = [
    (0, 114, 178),
    (213, 94, 0),
    (0, 158, 115),
    (204, 121, 167),
    (230, 159, 0),
    (70, 70, 70),
];

/// Draws the panels on logarithmic axes, three to a row.
pub fn draw(path: &Path, panels: &[Panel]) -> Result<(), Box<dyn Error>> {
    let rows = panels.len().div_ceil(3);
    let columns = panels.len().min(3);
    let root = SVGBackend::new(path, (420 * columns as u32, 340 * rows as u32)).into_drawing_area();
    root.fill(&WHITE)?;
    for (area, panel) in root.split_evenly((rows, columns)).iter().zip(panels) {
        let range = |pick: fn(&(f64, f64)) -> f64| {
            let values = panel.curves.iter().flat_map(|curve| &curve.1).map(pick);
            (0.7 * values.clone().fold(f64::MAX, f64::min)..1.4 * values.fold(0.0, f64::max))
                .log_scale()
        };
        let mut builder = ChartBuilder::on(area);
        builder
            .caption(&panel.title, ("sans-serif", 17))
            .margin(10)
            .x_label_area_size(36)
            .y_label_area_size(52);
        let mut chart =
            builder.build_cartesian_2d(range(|point| point.0), range(|point| point.1))?;
        let label = |value: &f64| format!("{value:.0e}");
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(panel.axes[0])
            .y_desc(panel.axes[1])
            .x_label_formatter(&label)
            .y_label_formatter(&label)
            .max_light_lines(0)
            .draw()?;
        for ((name, points), &(red, green, blue)) in panel.curves.iter().zip(COLOURS.iter().cycle())
        {
            let style = RGBColor(red, green, blue).stroke_width(2);
            let series =
                chart.draw_series(LineSeries::new(points.iter().copied(), style).point_size(2))?;
            series
                .label(name)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 16, y)], style));
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::LowerRight)
            .background_style(WHITE.mix(0.8))
            .draw()?;
    }
    Ok(root.present()?)
}

/// Replaces what stands between `<!-- name -->` and the next `<!-- end -->` of a page.
pub fn replace_section(page: &Path, name: &str, content: &str) -> Result<(), Box<dyn Error>> {
    let text = std::fs::read_to_string(page)?;
    let marker = format!("<!-- {name} -->\n");
    let (before, rest) = text
        .split_once(&marker)
        .ok_or(format!("{} has no section {name}", page.display()))?;
    let after = &rest[rest.find("<!-- end -->").ok_or("a section has no end")?..];
    Ok(std::fs::write(
        page,
        format!("{before}{marker}{content}{after}"),
    )?)
}
