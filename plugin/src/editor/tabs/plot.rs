//! The selected source's two ears: the measured response, and the parametric model over it.

use std::sync::Arc;

use earfield_dsp::{Direction, Head};
use egui::{Align2, Pos2, Rect, Sense, Stroke, Ui, pos2, remap, remap_clamp, vec2};

use super::super::theme;
use super::super::view::View;

const HZ: (f32, f32) = (100.0, 20_000.0);
const DB: (f32, f32) = (-32.0, 18.0);
const POINTS: usize = 160;

type Ears = Option<[Vec<f32>; 2]>;

/// The curves, kept until the head or the direction changes.
#[derive(Default)]
pub struct Plot {
    subject: Option<(Arc<Head>, Direction)>,
    measured: Ears,
    modelled: Ears,
}

impl Plot {
    pub fn show(&mut self, ui: &mut Ui, view: &View, height: f32) {
        let (whole, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
        response.on_hover_text("What each ear hears of the selected source, in dB: the measurement as a band, and the parametric model as a line.");
        let rect = Rect::from_min_max(whole.min + vec2(26.0, 18.0), whole.max - vec2(2.0, 15.0));
        let x = |hz: f32| remap(hz.ln(), HZ.0.ln()..=HZ.1.ln(), rect.x_range());
        let y = |db: f32| remap_clamp(db, DB.0..=DB.1, rect.bottom()..=rect.top());
        let painter = ui.painter();
        let label = |at: Pos2, anchor, text: &str, colour| {
            painter.text(at, anchor, text, theme::small(), colour)
        };
        painter.rect_filled(rect, 4.0, theme::BACKGROUND);
        for (hz, text) in
            [(200.0, "200"), (500.0, "500"), (1e3, "1k"), (2e3, "2k"), (5e3, "5k"), (1e4, "10k")]
        {
            painter.vline(x(hz), rect.y_range(), Stroke::new(1.0, theme::GRID));
            label(pos2(x(hz), rect.bottom() + 2.0), Align2::CENTER_TOP, text, theme::DIM);
        }
        for db in [-20.0, -10.0, 0.0, 10.0] {
            painter.hline(
                rect.x_range(),
                y(db),
                Stroke::new(1.0, if db == 0.0 { theme::STRONG_GRID } else { theme::GRID }),
            );
            label(
                pos2(rect.left() - 5.0, y(db)),
                Align2::RIGHT_CENTER,
                &db.to_string(),
                theme::DIM,
            );
        }

        let selected =
            view.sources.iter().find(|source| view.session.selected.contains(&source.index));
        let Some((source, head)) =
            selected.or(view.sources.first()).zip(view.status.plotted.as_ref())
        else {
            return;
        };
        let hz: [f32; POINTS] = std::array::from_fn(|point| {
            HZ.0 * (HZ.1 / HZ.0).powf(point as f32 / (POINTS - 1) as f32)
        });
        let hz = &hz[..hz.partition_point(|&hz| f64::from(hz) < 0.49 * head.sample_rate())];
        let direction = view.orientation.hears(source.place.direction);
        if !self
            .subject
            .as_ref()
            .is_some_and(|subject| Arc::ptr_eq(&subject.0, head) && subject.1 == direction)
        {
            *self = Self {
                subject: Some((head.clone(), direction)),
                measured: head.measured_db(direction, hz),
                modelled: head.modelled_db(direction, hz),
            };
        }
        let (band, line) = if self.modelled.is_some() {
            ((4.5, 0.3), (1.3, 1.0))
        } else {
            ((2.0, 1.0), (0.0, 0.0))
        };
        for (ears, (width, opacity)) in [(&self.measured, band), (&self.modelled, line)] {
            for (levels, colour) in ears.iter().flat_map(|ears| ears.iter().zip(theme::EARS).rev())
            {
                painter.line(
                    hz.iter().zip(levels).map(|(&hz, &db)| pos2(x(hz), y(db))).collect(),
                    Stroke::new(width, colour.gamma_multiply(opacity)),
                );
            }
        }

        let mut at = pos2(rect.left(), whole.top());
        for (text, colour) in [
            (&format!("Source {}", source.index + 1)[..], theme::TEXT),
            ("left ear", theme::EARS[0]),
            ("right ear", theme::EARS[1]),
        ] {
            at.x = label(at, Align2::LEFT_TOP, text, colour).right() + 10.0;
        }
        let key =
            if self.modelled.is_some() { "band: measured    line: model" } else { "as measured" };
        label(pos2(rect.right(), whole.top()), Align2::RIGHT_TOP, key, theme::DIM);
    }
}
