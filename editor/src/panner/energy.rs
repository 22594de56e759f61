//! Shows where a sound field's energy comes from: a glow on the map, and round the head in the view from above.

use earfield_dsp::{Direction, Orientation};
use earfield_project::playing::FieldSamples;
use egui::epaint::Mesh;
use egui::{Color32, Pos2, Rect, Sense, Ui, WidgetInfo};

use super::super::sources::ShownSource;
use super::projection::{Projection, heading};

const STEP_DEGREES: f32 = 10.0;
/// The grid spans azimuths from 180° to -180°, and elevations from -90° to 90°.
const COLUMNS: usize = 37;
const ROWS: usize = 19;

/// The power of a beam at each point of a grid, column after column, relative to the strongest.
pub struct Energy {
    shares: Vec<f32>,
    colour: Color32,
}

fn direction(point: usize) -> Direction {
    let [column, row] = [point / ROWS, point % ROWS].map(|steps| steps as f32 * STEP_DEGREES);
    Direction::new(180.0 - column, row - 90.0)
}

impl Energy {
    /// `None` unless `source` is a sound field with signal.
    pub fn of(source: &ShownSource, samples: &FieldSamples) -> Option<Self> {
        let (format, frames) = (source.field.filter(|_| source.level > 0.0)?, samples.frames());
        let front = Orientation::new(source.direction.azimuth(), source.direction.elevation(), 0.0);
        let power = |point| {
            let beam = format.beam(front.hears(direction(point)));
            let heard = frames.iter().map(|frame| {
                beam.iter().zip(frame).map(|(gain, sample)| gain * sample).sum::<f32>()
            });
            heard.map(|sample| sample * sample).sum()
        };
        let powers: Vec<f32> = (0..COLUMNS * ROWS).map(power).collect();
        let most = powers.iter().copied().reduce(f32::max).filter(|&most| most > 0.0)?;
        let colour = source.colour.gamma_multiply(0.8 * (2.0 * source.level).min(1.0));
        Some(Self { shares: powers.iter().map(|power| power / most).collect(), colour })
    }

    /// Also tells a screen reader the loudest direction.
    pub fn draw_on_map(&self, ui: &Ui, map: Rect) {
        let points = self
            .shares
            .iter()
            .enumerate()
            .map(|(point, &share)| (Projection::Map(map).point(direction(point), 1.0), share));
        ui.painter().add(self.mesh(points, ROWS));
        let strongest = direction(self.shares.iter().position(|&share| share == 1.0).unwrap_or(0));
        ui.interact(map, ui.scope_id().with("energy"), Sense::hover()).widget_info(|| {
            let text = format!(
                "The field is loudest at azimuth {:.0}°, elevation {:.0}°",
                strongest.azimuth(),
                strongest.elevation()
            );
            WidgetInfo::labeled(egui::Role::Label, true, text)
        });
    }

    pub fn draw_above(&self, ui: &Ui, centre: Pos2, radius: f32) {
        let points = self.shares.chunks(ROWS).enumerate().flat_map(|(column, shares)| {
            let (way, most) = (
                radius * heading(direction(column * ROWS).azimuth()),
                shares.iter().copied().fold(0.0, f32::max),
            );
            [(centre + 0.3 * way, 0.0), (centre + way, most)]
        });
        ui.painter().add(self.mesh(points, 2));
    }

    /// `points` are in columns of `rows` points each.
    fn mesh(&self, points: impl Iterator<Item = (Pos2, f32)>, rows: usize) -> Mesh {
        let mut mesh = Mesh::default();
        for (number, (point, share)) in points.enumerate() {
            mesh.colored_vertex(point, self.colour.gamma_multiply(share));
            if number > rows && number % rows > 0 {
                let (here, beside) = (number as u32, (number - rows) as u32);
                mesh.add_triangle(here, here - 1, beside);
                mesh.add_triangle(here - 1, beside, beside - 1);
            }
        }
        mesh
    }
}
