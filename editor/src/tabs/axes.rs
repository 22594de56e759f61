//! The axes of a frequency-response plot.

use egui::{
    Align2, Color32, Painter, Pos2, Rect, Sense, Stroke, Ui, pos2, remap, remap_clamp, vec2,
};

use super::super::theme;

const HIGHEST_HZ: f32 = 20_000.0;
const POINTS: usize = 160;
const MARKS: [(f32, &str); 8] = [
    (50.0, "50"),
    (100.0, "100"),
    (200.0, "200"),
    (500.0, "500"),
    (1e3, "1k"),
    (2e3, "2k"),
    (5e3, "5k"),
    (1e4, "10k"),
];

pub struct Axes {
    painter: Painter,
    rect: Rect,
    lowest_hz: f32,
    db: (f32, f32),
}

impl Axes {
    /// Takes the width of `ui`, and draws the grid.
    pub fn new(ui: &mut Ui, height: f32, (lowest_hz, db): (f32, (f32, f32)), help: &str) -> Self {
        let (whole, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
        response.on_hover_text(help);
        let rect = Rect::from_min_max(whole.min + vec2(26.0, 18.0), whole.max - vec2(2.0, 15.0));
        let axes = Self { painter: ui.painter().clone(), rect, lowest_hz, db };
        axes.painter.rect_filled(rect, 4.0, theme::BACKGROUND);
        for (hz, text) in MARKS.into_iter().filter(|mark| mark.0 > lowest_hz) {
            let x = axes.point(hz, 0.0).x;
            axes.painter.vline(x, rect.y_range(), Stroke::new(1.0, theme::GRID));
            axes.label(pos2(x, rect.bottom() + 2.0), Align2::CENTER_TOP, text, theme::DIM);
        }
        for level in
            [-20.0, -10.0, 0.0, 10.0].into_iter().filter(|level| (db.0..db.1).contains(level))
        {
            let y = axes.point(lowest_hz, level).y;
            axes.painter.hline(
                rect.x_range(),
                y,
                Stroke::new(1.0, if level == 0.0 { theme::STRONG_GRID } else { theme::GRID }),
            );
            axes.label(
                pos2(rect.left() - 5.0, y),
                Align2::RIGHT_CENTER,
                &level.to_string(),
                theme::DIM,
            );
        }
        axes
    }

    /// The frequencies at which to sample a curve.
    pub fn frequencies(&self, sample_rate: f64) -> Vec<f32> {
        let hz = |point: usize| {
            self.lowest_hz * (HIGHEST_HZ / self.lowest_hz).powf(point as f32 / (POINTS - 1) as f32)
        };
        (0..POINTS).map(hz).take_while(|&hz| f64::from(hz) < 0.49 * sample_rate).collect()
    }

    pub fn draw_ears(
        &self,
        hz: &[f32],
        ears: &Option<[Vec<f32>; 2]>,
        (width, opacity): (f32, f32),
    ) {
        for (levels, colour) in ears.iter().flat_map(|ears| ears.iter().zip(theme::EARS).rev()) {
            let points = hz.iter().zip(levels).map(|(&hz, &db)| self.point(hz, db));
            self.painter.line(points.collect(), Stroke::new(width, colour.gamma_multiply(opacity)));
        }
    }

    /// Over the plot: a `title` and the ears' colours on the left, and a `key` on the right.
    pub fn legend(&self, title: &str, key: &str) {
        let mut at = self.rect.left_top() - vec2(0.0, 18.0);
        for (text, colour) in
            [(title, theme::TEXT), ("left ear", theme::EARS[0]), ("right ear", theme::EARS[1])]
        {
            at.x = self.label(at, Align2::LEFT_TOP, text, colour).right() + 10.0;
        }
        self.label(pos2(self.rect.right(), at.y), Align2::RIGHT_TOP, key, theme::DIM);
    }

    fn point(&self, hz: f32, db: f32) -> Pos2 {
        let x = remap(hz.ln(), self.lowest_hz.ln()..=HIGHEST_HZ.ln(), self.rect.x_range());
        pos2(x, remap_clamp(db, self.db.0..=self.db.1, self.rect.bottom()..=self.rect.top()))
    }

    fn label(&self, at: Pos2, anchor: Align2, text: &str, colour: Color32) -> Rect {
        self.painter.text(at, anchor, text, theme::small(), colour)
    }
}
