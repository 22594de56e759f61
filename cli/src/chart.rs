//! The look that all plots share.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

pub const FONT: &str = "sans-serif";
pub const GRID: RGBColor = RGBColor(230, 230, 230);

/// An SVG file of `size` with what `draw` puts on it.
pub fn page(size: (u32, u32), draw: impl FnOnce(&Area) -> Result<()>) -> Result<String> {
    let mut svg = String::new();
    {
        let page = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        page.fill(&WHITE)?;
        draw(&page)?;
        page.present()?;
    }
    Ok(svg)
}

/// A chart with a caption, and with room for its axes.
pub fn framed<'a, 'svg>(
    area: &'a Area<'svg>,
    caption: &str,
) -> ChartBuilder<'a, 'static, SVGBackend<'svg>> {
    let mut chart = ChartBuilder::on(area);
    chart.caption(caption, (FONT, 18)).margin(12).x_label_area_size(36).y_label_area_size(44);
    chart
}

/// Neighbours are far apart in hue.
pub fn colour(index: usize) -> HSLColor {
    HSLColor((index as f64 * 0.382).fract(), 0.6, 0.42)
}
