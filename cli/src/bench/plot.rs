//! The papers' capacity figure: block time against sources, in a panel for each block length.

use anyhow::Result;
use plotters::prelude::*;

use super::report::Row;
use crate::chart::{self, FONT};

pub fn draw(rows: &[Row]) -> Result<String> {
    let panels: Vec<&[Row]> = rows.chunk_by(|a, b| a.block == b.block).collect();
    chart::page((900, 460 * panels.len().max(1) as u32), |page| {
        page.split_evenly((panels.len().max(1), 1))
            .iter()
            .zip(panels)
            .try_for_each(|(area, rows)| panel(area, rows))
    })
}

fn panel(area: &chart::Area, rows: &[Row]) -> Result<()> {
    let deadline_ms = 1e3 * rows[0].block as f64 / f64::from(rows[0].sample_rate);
    let widest = 1.3 * rows.iter().map(|row| row.realtime_sources).fold(4, usize::max) as f64;
    let title = format!("blocks of {} samples at {} Hz", rows[0].block, rows[0].sample_rate);
    let mut chart =
        chart::framed(area, &title).build_cartesian_2d(0.0..widest, 0.0..2.0 * deadline_ms)?;
    let mut mesh = chart.configure_mesh();
    mesh.x_desc("sources")
        .y_desc("ms for a block")
        .x_label_formatter(&|sources| format!("{sources:.0}"));
    mesh.label_style((FONT, 14)).max_light_lines(0).bold_line_style(chart::GRID).draw()?;

    let curves = rows.iter().enumerate().map(|(index, row)| {
        let visible =
            row.probes.iter().filter(|probe| probe.load <= 2.0 && probe.sources as f64 <= widest);
        (
            row.flags.as_str(),
            visible.map(|probe| (probe.sources as f64, probe.load * deadline_ms)).collect(),
            chart::colour(index).filled().stroke_width(2),
            3,
        )
    });
    let deadline =
        ("deadline", vec![(0.0, deadline_ms), (widest, deadline_ms)], BLACK.stroke_width(2), 0);
    for (name, points, style, dot) in curves.chain([deadline]) {
        let swatch = move |(x, y)| PathElement::new([(x, y), (x + 18, y)], style);
        chart
            .draw_series(LineSeries::new(points, style).point_size(dot))?
            .label(name)
            .legend(swatch);
    }
    Ok(chart
        .configure_series_labels()
        .position(SeriesLabelPosition::LowerRight)
        .label_font((FONT, 14))
        .background_style(WHITE)
        .draw()?)
}
