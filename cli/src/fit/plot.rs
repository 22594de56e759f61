//! The papers' two figures: responses with their single sections, and where the sections go.

use anyhow::{Context, Result};
use earfield_dsp::{Direction, Head};
use plotters::prelude::*;

use crate::chart::{self, Area, FONT, GRID};

const MODEL: RGBColor = RGBColor(214, 39, 40);
const SECTION: RGBColor = RGBColor(90, 140, 200);
const LOWEST_DB: f32 = -35.0;
const HIGHEST_DB: f32 = 20.0;
const TICKS_HZ: [f32; 7] = [200.0, 500.0, 1000.0, 2000.0, 5000.0, 10_000.0, 20_000.0];

fn kilohertz(hz: &f32) -> String {
    (hz / 1000.0).to_string()
}

/// `head` has both measurements and a model.
pub fn draw(head: &Head, title: &str) -> Result<String> {
    chart::page((1000, 1020), |page| {
        let (above, below) = page.titled(title, (FONT, 26))?.split_vertically(600);
        for (area, azimuth) in above.split_evenly((2, 2)).iter().zip([0.0, 90.0, 180.0, -90.0]) {
            responses(area, head, Direction::new(azimuth, 0.0))?;
        }
        frequencies(&below, head)
    })
}

fn responses(area: &Area, head: &Head, direction: Direction) -> Result<()> {
    let hz: Vec<f32> = (0..=240_u8)
        .map(|step| 150.0 * (20_000.0_f32 / 150.0).powf(f32::from(step) / 240.0))
        .collect();
    let [measured, _] = head.measured_db(direction, &hz).context("the head has no measurements")?;
    let [modelled, _] = head.modelled_db(direction, &hz).context("the head has no model")?;
    let [sections, _] = head.sections(direction, &hz).context("the head has no model")?;

    let mut chart = chart::framed(area, &format!("azimuth {}°", direction.azimuth()))
        .build_cartesian_2d(
            (150.0_f32..20_000.0).log_scale().with_key_points(TICKS_HZ.into()),
            LOWEST_DB..HIGHEST_DB,
        )?;
    let mut mesh = chart.configure_mesh();
    mesh.x_desc("kHz")
        .y_desc("dB")
        .x_label_formatter(&kilohertz)
        .y_label_formatter(&|db| format!("{db:.0}"));
    mesh.label_style((FONT, 14)).y_labels(6).max_light_lines(0).bold_line_style(GRID).draw()?;

    let line = |levels: &[f32]| -> Vec<(f32, f32)> {
        hz.iter().zip(levels).map(|(&hz, &db)| (hz, db.clamp(LOWEST_DB, HIGHEST_DB))).collect()
    };
    for section in &sections {
        let points = line(&section.levels_db).into_iter().filter(|point| point.1 > LOWEST_DB);
        // As in the papers, a section that subtracts is dashed.
        if section.gain < 0.0 {
            chart.draw_series(DashedLineSeries::new(points, 4, 3, SECTION.into()))?;
        } else {
            chart.draw_series(LineSeries::new(points, SECTION))?;
        }
    }
    for (name, points, style) in [
        ("measured", line(&measured), BLACK.stroke_width(3)),
        ("model", line(&modelled), MODEL.stroke_width(2)),
        ("single sections", Vec::new(), SECTION.into()),
    ] {
        let swatch = move |(x, y)| PathElement::new([(x, y), (x + 18, y)], style);
        chart.draw_series(LineSeries::new(points, style))?.label(name).legend(swatch);
    }
    if direction == Direction::default() {
        let mut legend = chart.configure_series_labels();
        legend
            .position(SeriesLabelPosition::UpperLeft)
            .label_font((FONT, 14))
            .background_style(WHITE)
            .draw()?;
    }
    Ok(())
}

fn frequencies(area: &Area, head: &Head) -> Result<()> {
    let azimuths: Vec<f32> = (-90..=90_i8).map(|step| 2.0 * f32::from(step)).collect();
    let sections = azimuths
        .iter()
        .map(|&azimuth| Some(head.sections(Direction::new(azimuth, 0.0), &[])?[0].clone()));
    let sections: Vec<_> = sections.collect::<Option<_>>().context("the head has no model")?;

    let mut chart = chart::framed(area, "section frequencies at ear height").build_cartesian_2d(
        -180.0_f32..180.0,
        (150.0_f32..21_000.0).log_scale().with_key_points(TICKS_HZ.into()),
    )?;
    let mut mesh = chart.configure_mesh();
    mesh.x_desc("azimuth, degrees to the left").y_desc("kHz").y_label_formatter(&kilohertz);
    mesh.x_label_formatter(&|degrees| format!("{degrees:.0}")).label_style((FONT, 14));
    mesh.max_light_lines(0).bold_line_style(GRID).draw()?;
    for index in 0..sections[0].len() {
        let points = azimuths
            .iter()
            .zip(&sections)
            .map(|(&azimuth, sections)| (azimuth, sections[index].frequency_hz));
        let colour = chart::colour(index);
        chart.draw_series(LineSeries::new(points, colour.stroke_width(2)))?;
    }
    Ok(())
}
